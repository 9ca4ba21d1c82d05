"""Drawing moves: a block of jobs goes to another place or line, and perhaps trades with one there.

A block is one job, a few, a campaign (jobs with no setup between them) or the rest of a line.
The block that it trades with may be the one that takes about as long.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.candidates import CANDIDATE_BITS
from sched_core.algorithms.randomness import RandomState, below, bits_at, random_bits, uniform
from sched_core.algorithms.shop.floor import (
    END,
    SETUPS,
    WAITS,
    Floor,
    job_at,
    position_at,
    sum_at,
    sum_over,
)
from sched_core.algorithms.shop.trials import (
    BEGIN,
    CUT,
    FIRST,
    HOLDS,
    LAST,
    LINE,
    STOP,
    TARGET,
    Trial,
    add_piece,
    begin_side,
)
from sched_core.jit import inline_kernel, signed
from sched_core.model.arrays import Ints, Order
from sched_core.model.plant import DUE, LATEST, MINUTES, RELEASE, Plant

# Where a block goes: after a job that it follows cheaply, before one that follows it cheaply,
# nearby on its line, to about the same time on any line, or to where it would end by its due time.
AFTER_CANDIDATE, BEFORE_CANDIDATE, NEARBY, SAME_TIME, TO_DUE = range(5)
CAMPAIGN, TAIL, TO_CANDIDATE, AS_LONG = -1, -2, -3, -4
LONGEST_CAMPAIGN = 40


class Proposer(NamedTuple):
    """Each mix has 16 entries. A length is a number of jobs, or one of the names above."""

    candidates: Order  # (job, CANDIDATES): successors worth trying.
    focus: Order  # The jobs at which moves begin.
    places: Ints
    lengths: Ints
    traded_lengths: Ints
    random: RandomState


def make_proposer(
    plant: Plant, candidates: Order, has_campaigns: bool, random: RandomState
) -> Proposer:
    has_setups, has_lines = plant.setup.any() or plant.setup_energy.any(), len(plant.lines) > 1
    across, tail, matched = (SAME_TIME, TAIL, AS_LONG) if has_lines else (NEARBY, 6, 0)
    campaign = CAMPAIGN if has_campaigns else 0
    if has_setups:
        places = [NEARBY, across, *[AFTER_CANDIDATE, BEFORE_CANDIDATE] * (2 - plant.is_priced)]
        places = [*((places + [SAME_TIME] * has_lines) * 4)[:15], TO_DUE]
        lengths = [1] * 6 + [2, 2, 3, 4, tail] + [campaign or 1] * 3 + [TO_CANDIDATE] * 2
        traded = [0] * 7 + [matched] * 2 + [1, 1, 1, 1, 2, campaign or 2, 3]
    else:
        places = [across] * 10 + [NEARBY] * 4 + [TO_DUE] * 2
        lengths = [1] * 9 + [2, 2, 2, 3, 5, tail, tail]
        traded = [0] * 3 + [matched] * 7 + [1] * 6
    places_mix, lengths_mix, traded_mix = np.array([places, lengths, traded])
    focus = np.zeros(plant.size + 64, np.uint16)
    return Proposer(candidates.copy(), focus, places_mix, lengths_mix, traded_mix, random)


@inline_kernel
def _far_end(floor: Floor, line: int, at: int, length: int, direction: int) -> int:
    """The other end of a block that has one at position `at`."""
    count = floor.counts[np.uint64(line)]
    if length == CAMPAIGN:
        for _ in range(LONGEST_CAMPAIGN):
            entered = at + (direction > 0)
            if not 1 < entered <= count or sum_over(floor, line, entered - 1, entered, SETUPS) > 0:
                break
            at += direction
        return at
    return min(max(at + direction * ((count if length == TAIL else length) - 1), 1), count)


@inline_kernel
def _draw_blocks(
    plant: Plant, floor: Floor, proposer: Proposer, focused: int
) -> tuple[int, int, int, int, int, int]:
    """The block c..d of the line `source` goes to position a of `line`, and a..b, if any, to c."""
    bits, more = random_bits(proposer.random), random_bits(proposer.random)
    job = np.uint64(proposer.focus[np.uint64(bits_at(bits, 0, 16) * focused >> 16)])
    place, length = proposer.places[bits_at(bits, 16, 4)], proposer.lengths[bits_at(bits, 20, 4)]
    traded = proposer.traded_lengths[bits_at(bits, 24, 4)]
    source, at = signed(floor.line_of[job]), signed(floor.position[job])
    line, direction = source, 1 - 2 * bits_at(bits, 28, 1)
    if place <= BEFORE_CANDIDATE:
        other = np.uint64(proposer.candidates[job, np.uint64(bits_at(bits, 32, CANDIDATE_BITS))])
        line, a = signed(floor.line_of[other]), signed(floor.position[other])
        if place == AFTER_CANDIDATE:
            line, a, source, at, direction = source, at + 1, line, a, 1
        else:
            direction = -1
    elif place == NEARBY:
        reach = min(floor.counts[np.uint64(line)], 80)
        distance = 1 + (bits_at(more, 0, 8) * bits_at(more, 8, 8) * reach >> 16)
        a = at + distance if bits_at(bits, 32, 1) else at - distance
        a, direction = a + (a > at and traded == 0), -1 if a > at else 1
    else:
        line = bits_at(more, 0, 16) * len(plant.lines) >> 16
        time = sum_at(floor, source, at - 1, END)
        if place == TO_DUE:
            task = plant.tasks[np.uint64(line), job]
            latest = min(
                task[DUE] - task[MINUTES],
                task[LATEST],
                sum_at(floor, line, floor.counts[line], END),
            )
            time = latest - max(latest - task[RELEASE], 0.0) * (bits_at(more, 16, 8) / 256) ** 3
        else:
            line = (source + 1 + (bits_at(more, 0, 16) * (len(plant.lines) - 1) >> 16)) % len(
                plant.lines
            )
        a, direction = position_at(floor, line, time) + _NUDGES[bits_at(bits, 32, 4)], 1
    count = floor.counts[np.uint64(line)]
    a = min(max(a, 1), count + 1)
    if length == TO_CANDIDATE:  # The gap that the block leaves closes cheaply too.
        closing = np.uint64(
            job_at(floor, source, at - 1 if direction > 0 else a - 1 if source == line else at)
        )
        other = np.uint64(
            proposer.candidates[closing, np.uint64(bits_at(more, 32, CANDIDATE_BITS))]
        )
        far = signed(floor.position[other]) - (direction > 0)
        far, traded = (
            far if floor.line_of[other] == source and (far - at) * direction >= 0 else at,
            0,
        )
    else:
        far = _far_end(floor, source, at, length, direction)
    if length == TAIL and line != source:
        return line, a, count, source, at + (direction < 0), floor.counts[np.uint64(source)]
    if traded == 0:
        b = a - 1
    elif traded == AS_LONG:  # What follows on both lines then hardly moves.
        time = sum_at(floor, line, a - 1, END) + sum_over(
            floor, source, min(at, far) - 1, max(at, far), END
        )
        b = max(position_at(floor, line, time), a - 1)  # Time runs back after a breach.
        b += b < count and 2 * time > sum_at(floor, line, b, END) + sum_at(floor, line, b + 1, END)
    elif place == BEFORE_CANDIDATE:
        a, b = _far_end(floor, line, a - 1, traded, -1) if a > 1 else a, a - 1
    else:
        b = _far_end(floor, line, a, traded, 1) if a <= count else a - 1
    return line, a, b, source, min(at, far), max(at, far)


_NUDGES = np.array([1, 1, 1, 1, 1, 2, 2, 2, 2, 0, 0, 3, 3, -1, 4, -3])


@inline_kernel
def propose(plant: Plant, floor: Floor, trial: Trial, proposer: Proposer, focused: int) -> int:
    """Put a move into the trial. Returns the number of its sides; 0 if it is no move."""
    line, a, b, source, c, d = _draw_blocks(plant, floor, proposer, focused)
    count = floor.counts[np.uint64(line)]
    if line != source:
        begin_side(trial, 0, line, a - 1)
        add_piece(trial, 0, source, c, d)
        add_piece(trial, 0, line, b + 1, count)
        begin_side(trial, 1, source, c - 1)
        add_piece(trial, 1, line, a, b)
        add_piece(trial, 1, source, d + 1, floor.counts[np.uint64(source)])
        return 2
    if a > c:
        a, b, c, d = c, d, a, b
    if b >= c or (b + 1 == c and (a > b or c > d)):
        return 0
    begin_side(trial, 0, line, a - 1)
    add_piece(trial, 0, line, c, d)
    add_piece(trial, 0, line, b + 1, c - 1)
    add_piece(trial, 0, line, a, b)
    add_piece(trial, 0, line, d + 1, count)
    return 1


@inline_kernel
def deal_waits(floor: Floor, trial: Trial, sides: int, random: RandomState) -> None:
    """Waits go with the job after them, with the one before, or stay at their positions.

    The rest of each line holds, so that the move is paid for by the nearest wait after it.
    """
    bits = random_bits(random)
    manner, all_hold = bits_at(bits, 0, 8) % 3, bits_at(bits, 8, 2) == 0
    for side in range(sides):
        line, place = trial.sides[side, TARGET], trial.sides[side, CUT] + 1
        count, after = floor.counts[line], floor.waits[line, place]
        for piece in range(1, trial.sides[side, STOP]):
            source, first, last = (
                trial.pieces[side, piece, LINE],
                trial.pieces[side, piece, FIRST],
                trial.pieces[side, piece, LAST],
            )
            is_rest = (
                source == line
                and last == count
                and piece == trial.sides[side, STOP] - 1
                and piece + sides > 2
            )
            wait = floor.waits[source, first]
            if manner == 1:
                wait = after
            elif manner == 2 and not is_rest:
                wait = floor.waits[line, min(place, count + 1)]
            if is_rest and bits_at(bits, 10 + 3 * side, 3) < (1 if sides == 1 else 4):
                wait = 1.0  # It holds from its first job on.
            trial.waits[side, piece] = wait
            trial.pieces[side, piece, HOLDS] = is_rest or (
                all_hold and source == line and piece > 1
            )
            place, after = place + last - first + 1, floor.waits[source, last + 1]


@inline_kernel
def take_from_wait_before(floor: Floor, trial: Trial, minutes: float) -> None:
    """Pay for the move's first side with the nearest wait before it, and not with one after it."""
    line, cut = trial.sides[0, TARGET], trial.sides[0, CUT]
    if trial.waits[0, 1] > 0:
        trial.waits[0, 1] = max(trial.waits[0, 1] - minutes, 0.0)
    elif sum_at(floor, line, cut, WAITS) > 0:
        first = cut
        while floor.waits[line, first] == 0:
            first -= 1
        trial.pieces[0, 0, LINE], trial.pieces[0, 0, FIRST], trial.pieces[0, 0, LAST] = (
            line,
            first,
            cut,
        )
        trial.waits[0, 0] = max(floor.waits[line, first] - minutes, 0.0)
        trial.sides[0, CUT], trial.sides[0, BEGIN] = first - 1, 0


@inline_kernel
def propose_wait(plant: Plant, floor: Floor, trial: Trial, proposer: Proposer, focused: int) -> int:
    """Move some or all of a wait to another gap, which shifts the jobs between the two. The time
    left after a line's last job counts as one more wait."""
    random = proposer.random
    job = proposer.focus[below(random, focused)]
    line = signed(floor.line_of[job])
    count, waits = floor.counts[line], floor.waits[line]
    source = floor.position[job] + below(random, 2)
    while source <= count and waits[source] == 0:
        source += 1
    direction, manner = 2 * below(random, 2) - 1, below(random, 4)
    target = (
        1 + below(random, count + 1) if manner == 0 else source + direction * (1 + below(random, 3))
    )
    while manner == 1 and 1 < target <= count and waits[target] == 0:
        target += direction
    target, amount = min(max(target, 1), count + 1), waits[source]
    if source > count:
        task = plant.tasks[line, floor.jobs[line, count]]
        amount = np.floor(
            min(task[LATEST] + task[MINUTES] - sum_at(floor, line, count, END), plant.most_waiting)
        )
    if below(random, 3) and amount > 1:
        amount = np.floor((amount + 1.0) ** uniform(random))
    if amount <= 0 or source == target:
        return 0
    low, high, added = (
        min(source, target),
        max(source, target),
        amount if target < source else -amount,
    )
    begin_side(trial, 0, line, low - 1)
    add_piece(trial, 0, line, low, high - 1)
    add_piece(trial, 0, line, high, count)
    trial.waits[0, 1], trial.waits[0, 2] = waits[low] + added, waits[high] - added
    trial.pieces[0, 1, HOLDS] = trial.pieces[0, 2, HOLDS] = 0
    return 1
