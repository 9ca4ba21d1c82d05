"""Drawing moves: a block of jobs goes to another place or line, and perhaps trades with one there.

A move is three choices, each from a mix of 16 entries in which the likelier ones stand more often:
the destination, the block's length, and the length of the block that it trades with. All choices
of a move are cut from two random words, `bits` and `more`, as a draw for each would be slower.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.candidates import CANDIDATE_BITS
from sched_core.algorithms.randomness import RandomState, bits_at, random_bits
from sched_core.algorithms.shop.current_plan import (
    CurrentPlan,
    count_ended,
    count_on,
    end_at,
    job_at,
    place_of,
    sums_at,
)
from sched_core.algorithms.shop.moves import PlanMove, add_segment, begin_side
from sched_core.jit import inline_kernel, signed
from sched_core.model.arrays import Ints, Order, thread_zeros
from sched_core.model.plant import Plant

# Destinations. A move begins with drawing a job.
AFTER_JOB = 0  # The block begins with a candidate successor of the job, and goes after the job.
BEFORE_CANDIDATE = 1  # It ends with the job, and goes before a candidate successor.
NEARBY = 2  # On the job's line.
SAME_TIME = 3  # On another line.
BY_DUE_TIME = 4  # On any line, mostly just in time.
# A length is a number of jobs, or one of these.
NO_TRADE = 0
CAMPAIGN = -1  # As far as there is no setup between the jobs.
TAIL = -2  # To the end of the line. Two lines trade their tails.
TO_CANDIDATE = -3  # So far that the gap which it leaves closes with a candidate successor.
AS_LONG = -4  # For the traded block: it takes about as long, so that what follows hardly moves.

LONGEST_CAMPAIGN, FURTHEST_NEARBY = 40, 80
# Added to the number of jobs that have ended by a time, for a position at about that time.
_POSITION_OFFSETS = np.array([1, 1, 1, 1, 1, 2, 2, 2, 2, 0, 0, 3, 3, -1, 4, -3])


class Proposer(NamedTuple):
    candidates: Order  # (job, CANDIDATES): successors worth trying.
    focus: Order  # The jobs that are drawn; the first `focused` of them count.
    destinations: Ints  # The three mixes.
    lengths: Ints
    traded_lengths: Ints
    random: RandomState


class Route(NamedTuple):
    """Where a block comes from and goes to, before its length is known."""

    source: int  # Its line now.
    anchor: int  # The position of one of its ends,
    direction: int  # from which it extends to later positions (1) or to earlier ones (−1).
    line: int
    position: int  # It goes before the job that stands there now.


def make_proposer(
    plant: Plant, candidates: Order, has_campaigns: bool, random: RandomState
) -> Proposer:
    has_lines = len(plant.lines) > 1
    if has_lines:
        across, tail, matched = SAME_TIME, TAIL, AS_LONG
    else:
        across, tail, matched = NEARBY, 6, NO_TRADE
    if plant.setup.any() or plant.setup_energy.any():
        cycle = [NEARBY, across, AFTER_JOB, BEFORE_CANDIDATE]
        if not plant.is_priced:  # Short setups matter more than when a job runs.
            cycle += [AFTER_JOB, BEFORE_CANDIDATE]
        if has_lines:
            cycle.append(SAME_TIME)
        campaign, traded_campaign = (CAMPAIGN, CAMPAIGN) if has_campaigns else (1, 2)
        destinations = [*np.resize(cycle, 15), BY_DUE_TIME]
        lengths = [1] * 6 + [2, 2, 3, 4, tail] + [campaign] * 3 + [TO_CANDIDATE] * 2
        traded = [NO_TRADE] * 7 + [matched] * 2 + [1, 1, 1, 1, 2, traded_campaign, 3]
    else:
        destinations = [across] * 10 + [NEARBY] * 4 + [BY_DUE_TIME] * 2
        lengths = [1] * 9 + [2, 2, 2, 3, 5, tail, tail]
        traded = [NO_TRADE] * 3 + [matched] * 7 + [1] * 6
    return Proposer(
        candidates=candidates.copy(),
        focus=thread_zeros(plant.size, np.uint16),
        destinations=np.array(destinations, np.int64),
        lengths=np.array(lengths, np.int64),
        traded_lengths=np.array(traded, np.int64),
        random=random,
    )


@inline_kernel
def _candidate_after(proposer: Proposer, job: int, bits: np.uint64) -> int:
    column = bits_at(bits, 32, CANDIDATE_BITS)
    return signed(proposer.candidates[np.uint64(job), np.uint64(column)])


@inline_kernel
def _draw_route(
    plant: Plant,
    current: CurrentPlan,
    proposer: Proposer,
    job: int,
    destination: int,
    trades: bool,
    bits: np.uint64,
    more: np.uint64,
) -> Route:
    source, anchor = place_of(current, job)
    line, direction, lines = source, 1, len(plant.lines)
    if destination in (AFTER_JOB, BEFORE_CANDIDATE):
        line, position = place_of(current, _candidate_after(proposer, job, bits))
        if destination == AFTER_JOB:  # It is the candidate that moves.
            source, anchor, line, position = line, position, source, anchor + 1
        else:
            direction = -1
    elif destination == NEARBY:
        reach = min(count_on(current, line), FURTHEST_NEARBY)
        distance = 1 + (bits_at(more, 0, 8) * bits_at(more, 8, 8) * reach >> 16)  # Mostly short.
        position = anchor - distance
        if bits_at(bits, 32, 1):  # Forwards: it trades with the job there, or else goes after it.
            position, direction = anchor + distance + (0 if trades else 1), -1
    else:
        if destination == SAME_TIME:
            line = (source + 1 + (bits_at(more, 0, 16) * (lines - 1) >> 16)) % lines
            time = end_at(current, source, anchor - 1)
        else:
            line = bits_at(more, 0, 16) * lines >> 16
            task = plant.tasks[np.uint64(line), np.uint64(job)]
            line_ends = end_at(current, line, count_on(current, line))
            latest = min(task["due"] - task["minutes"], task["latest_start"], line_ends)
            time = latest - max(latest - task["release"], 0.0) * (bits_at(more, 16, 8) / 256) ** 3
        position = count_ended(current, line, time) + _POSITION_OFFSETS[bits_at(bits, 32, 4)]
    position = min(max(position, 1), count_on(current, line) + 1)
    return Route(source, anchor, direction, line, position)


@inline_kernel
def _far_end(current: CurrentPlan, line: int, anchor: int, length: int, direction: int) -> int:
    """The other end of a block that has one at position `anchor`."""
    count = count_on(current, line)
    if length != CAMPAIGN:
        jobs = count if length == TAIL else length
        return min(max(anchor + direction * (jobs - 1), 1), count)
    at = anchor
    for _ in range(LONGEST_CAMPAIGN):
        later = max(at, at + direction)
        if not 1 < later <= count:
            break
        if sums_at(current, line, later)["setups"] > sums_at(current, line, later - 1)["setups"]:
            break
        at += direction
    return at


@inline_kernel
def _far_end_by_candidate(
    current: CurrentPlan, proposer: Proposer, route: Route, more: np.uint64
) -> int:
    """For TO_CANDIDATE. If the candidate is not on that side, the block is one job."""
    if route.direction > 0:  # The job before the block gets the job after it as its successor.
        before = route.anchor - 1
    elif route.source == route.line:  # The job before the destination gets the block's first.
        before = route.position - 1
    else:
        before = route.anchor
    candidate = _candidate_after(proposer, job_at(current, route.source, before), more)
    line, far = place_of(current, candidate)
    if route.direction > 0:
        far -= 1
    is_on_that_side = line == route.source and (far - route.anchor) * route.direction >= 0
    return far if is_on_that_side else route.anchor


@inline_kernel
def _last_within(current: CurrentPlan, line: int, first: int, minutes: float) -> int:
    """The last position of the block from `first` on that comes nearest to taking that long."""
    time = end_at(current, line, first - 1) + minutes
    last = max(count_ended(current, line, time), first - 1)  # Time runs back after a breach.
    if last < count_on(current, line):
        last += 2 * time > end_at(current, line, last) + end_at(current, line, last + 1)
    return last


@inline_kernel
def _draw_blocks(
    plant: Plant, current: CurrentPlan, proposer: Proposer, focused: int
) -> tuple[int, int, int, int, int, int]:
    """(line, a, b, source, c, d): the positions a..b of `line` trade places with the positions c..d
    of `source`. With no trade, b is a − 1."""
    bits, more = random_bits(proposer.random), random_bits(proposer.random)
    job = signed(proposer.focus[np.uint64(bits_at(bits, 0, 16) * focused >> 16)])
    destination = proposer.destinations[bits_at(bits, 16, 4)]
    length = proposer.lengths[bits_at(bits, 20, 4)]
    traded = proposer.traded_lengths[bits_at(bits, 24, 4)]
    route = _draw_route(plant, current, proposer, job, destination, traded != NO_TRADE, bits, more)
    source, anchor, direction, line, a = route
    count = count_on(current, line)

    if length == TAIL and line != source:
        first = anchor if direction > 0 else anchor + 1
        return line, a, count, source, first, count_on(current, source)
    if length == TO_CANDIDATE:
        far, traded = _far_end_by_candidate(current, proposer, route, more), NO_TRADE
    else:
        far = _far_end(current, source, anchor, length, direction)
    c, d, b = min(anchor, far), max(anchor, far), a - 1

    if traded == AS_LONG:
        b = _last_within(
            current, line, a, end_at(current, source, d) - end_at(current, source, c - 1)
        )
    elif traded != NO_TRADE:
        if destination == BEFORE_CANDIDATE:  # The candidate stays, so the jobs before it go.
            if a > 1:
                a = _far_end(current, line, b, traded, -1)
        elif a <= count:
            b = _far_end(current, line, a, traded, 1)
    return line, a, b, source, c, d


@inline_kernel
def propose(
    plant: Plant, current: CurrentPlan, move: PlanMove, proposer: Proposer, focused: int
) -> int:
    """Draw a move into `move`. Returns the number of its sides; 0 if it would change nothing."""
    line, a, b, source, c, d = _draw_blocks(plant, current, proposer, focused)
    return trade(current, move, line, a, b, source, c, d)


@inline_kernel
def trade(
    current: CurrentPlan, move: PlanMove, line: int, a: int, b: int, source: int, c: int, d: int
) -> int:
    """Write down the move that `_draw_blocks` describes, and return its sides."""
    count = count_on(current, line)
    if line != source:
        begin_side(move, 0, line, a - 1)
        add_segment(move, 0, source, c, d)
        add_segment(move, 0, line, b + 1, count)
        begin_side(move, 1, source, c - 1)
        add_segment(move, 1, line, a, b)
        add_segment(move, 1, source, d + 1, count_on(current, source))
        return 2
    if a > c:
        a, b, c, d = c, d, a, b
    is_in_place = b + 1 == c and (a > b or c > d)
    if b >= c or is_in_place:
        return 0
    begin_side(move, 0, line, a - 1)
    add_segment(move, 0, line, c, d)
    add_segment(move, 0, line, b + 1, c - 1)
    add_segment(move, 0, line, a, b)
    add_segment(move, 0, line, d + 1, count)
    return 1
