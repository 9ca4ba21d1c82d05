"""Where jobs may wait for better prices: moving waits, and what becomes of them when jobs move."""

import numpy as np

from sched_core.algorithms.randomness import RandomState, below, bits_at, random_bits, uniform
from sched_core.algorithms.shop.current_plan import (
    CurrentPlan,
    count_on,
    end_at,
    job_at,
    place_of,
    sums_at,
)
from sched_core.algorithms.shop.moves import FIRST_SEGMENT, PlanMove, add_segment, begin_side
from sched_core.algorithms.shop.proposals import Proposer
from sched_core.jit import inline_kernel, signed
from sched_core.model.plant import Plant

# What the wait between two jobs does when a move parts them.
GOES_WITH_NEXT_JOB, GOES_WITH_JOB_BEFORE, STAYS_AT_POSITION = range(3)
# Where a wait is moved to; the other two of four draws take a gap nearby.
ANYWHERE, TO_ANOTHER_WAIT = range(2)


@inline_kernel
def assign_waits(current: CurrentPlan, move: PlanMove, sides: int, random: RandomState) -> None:
    """Give each segment of a drawn move its first wait, and say whether it keeps its starts.

    The rest of each line does, so that the nearest wait after the move absorbs what it shifts, and
    the jobs beyond stay in their cheap hours.
    """
    bits = random_bits(random)
    manner, all_keep_starts = bits_at(bits, 0, 8) % 3, bits_at(bits, 8, 2) == 0
    for side in range(sides):
        own = move.sides[side]
        line, position, stop = own["line"], own["cut"] + 1, own["stop_segment"]
        count, wait_after_previous = count_on(current, line), current.waits[line, position]
        for index in range(FIRST_SEGMENT, stop):
            segment = move.segments[side, index]
            source, first, last = segment["line"], segment["first"], segment["last"]
            stays, is_first = source == line, index == FIRST_SEGMENT
            is_rest = stays and last == count and index == stop - 1 and (sides == 2 or not is_first)
            wait = current.waits[source, first]
            if manner == GOES_WITH_JOB_BEFORE:
                wait = wait_after_previous
            elif manner == STAYS_AT_POSITION and not is_rest:
                wait = current.waits[line, min(position, count + 1)]
            if is_rest and bits_at(bits, 10 + 3 * side, 3) < (1 if sides == 1 else 4):
                wait = 1.0  # With any wait, its very first job keeps its start.
            segment["first_wait"] = wait
            segment["keeps_starts"] = is_rest or (all_keep_starts and stays and not is_first)
            position += last - first + 1
            wait_after_previous = current.waits[source, last + 1]


@inline_kernel
def shorten_earlier_wait(current: CurrentPlan, move: PlanMove, minutes: float) -> None:
    """Take the minutes that the move's first side needs from the nearest wait before it, so that
    none after it must give them. The jobs from that wait to the cut become one more segment."""
    own, leading = move.sides[0], move.segments[0, FIRST_SEGMENT]
    line, cut = own["line"], own["cut"]
    if leading["first_wait"] > 0:
        leading["first_wait"] = max(leading["first_wait"] - minutes, 0.0)
    elif sums_at(current, line, cut)["waits"] > 0:
        first = cut
        while current.waits[line, first] == 0:
            first -= 1
        own["cut"], own["first_segment"] = first - 1, FIRST_SEGMENT - 1
        added = move.segments[0, FIRST_SEGMENT - 1]
        added["line"], added["first"], added["last"] = line, first, cut
        added["first_wait"] = max(current.waits[line, first] - minutes, 0.0)


@inline_kernel
def propose_wait(
    plant: Plant, current: CurrentPlan, move: PlanMove, proposer: Proposer, focused: int
) -> int:
    """Move some or all of a wait to another gap, which shifts the jobs between the two. The time
    left after a line's last job counts as one more wait. Returns the sides, as `propose` does."""
    random = proposer.random
    line, source = place_of(current, signed(proposer.focus[below(random, focused)]))
    count, waits = count_on(current, line), current.waits[line]
    source += below(random, 2)
    while source <= count and waits[source] == 0:
        source += 1

    direction, manner = 2 * below(random, 2) - 1, below(random, 4)
    if manner == ANYWHERE:
        target = 1 + below(random, count + 1)
    else:
        target = source + direction * (1 + below(random, 3))
    while manner == TO_ANOTHER_WAIT and 1 < target <= count and waits[target] == 0:
        target += direction
    target = min(max(target, 1), count + 1)

    amount = waits[source]
    if source > count:
        task = plant.tasks[line, job_at(current, line, count)]
        time_left = task["latest_start"] + task["minutes"] - end_at(current, line, count)
        amount = np.floor(min(time_left, plant.most_waiting))
    if below(random, 3) and amount > 1:  # A part of it, evenly spread on a logarithmic scale.
        amount = np.floor((amount + 1.0) ** uniform(random))
    if amount <= 0 or source == target:
        return 0

    low, high = min(source, target), max(source, target)
    shift = amount if target < source else -amount
    begin_side(move, 0, line, low - 1)
    add_segment(move, 0, line, low, high - 1)
    add_segment(move, 0, line, high, count)
    shifted, rest = move.segments[0, FIRST_SEGMENT], move.segments[0, FIRST_SEGMENT + 1]
    shifted["first_wait"], rest["first_wait"] = waits[low] + shift, waits[high] - shift
    shifted["keeps_starts"] = rest["keeps_starts"] = False
    return 1


@inline_kernel
def propose_no_wait(current: CurrentPlan, move: PlanMove, proposer: Proposer, focused: int) -> int:
    """The first job that waits, from a drawn one on, no longer does. Later waits take that up."""
    line, at = place_of(current, signed(proposer.focus[below(proposer.random, focused)]))
    count = count_on(current, line)
    while at <= count and current.waits[line, at] == 0:
        at += 1
    if at > count:
        return 0
    begin_side(move, 0, line, at - 1)
    add_segment(move, 0, line, at, count)
    rest = move.segments[0, FIRST_SEGMENT]
    rest["first_wait"], rest["keeps_starts"] = 0.0, True
    return 1
