"""Moving a whole order, which its operations could not do one by one: each step would cost much.

The move leaves gaps and clashes. Cold moves repair those, and only then is it judged.
"""

from sched_core.algorithms.randomness import RandomState, below, uniform
from sched_core.algorithms.shop.current_plan import CurrentPlan, count_ended, count_on, job_at
from sched_core.algorithms.shop.plans import parts_of
from sched_core.algorithms.shop.tied.chain import any_line
from sched_core.algorithms.shop.tied.state import TiedPlan, write_tied
from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Order
from sched_core.model.plant import NEVER, Plant, line_minute
from sched_core.model.ties.timetable import slot_of

INSTANT = 1e-3  # Minutes: it sets a job's key just before or after another's.
LONG_ENOUGH, JUST_BEGUN = 0.6, 0.3  # Shares of a job's length.
TRADES = 0.15  # The share of moves in which two orders trade their times.
LINES_TRIED = 3


@inline_kernel
def _first_start(tied: TiedPlan, order: int) -> float:
    for job in tied.turns:
        if tied.orders[job] == order:
            return float(tied.keys[job])
    return 0.0


@inline_kernel
def _opening(
    plant: Plant,
    current: CurrentPlan,
    tied: TiedPlan,
    line: int,
    job: int,
    time: float,
    moving: tuple[int, int],
    haste: float,
    random: RandomState,
) -> tuple[float, float]:
    """A start from `time` on, and a key for it: in a gap of the line that is about long enough, or
    with the chance `haste` ahead of a job that has just begun. It does not see `moving` orders."""
    minutes = plant.tasks[unsigned(line), unsigned(job)]["minutes"]
    first = count_ended(current, line, line_minute(plant, line, time)) + 1
    for position in range(first, count_on(current, line) + 1):
        other = job_at(current, line, position)
        slot = slot_of(tied.timetable, other)
        if tied.orders[other] in moving:
            continue
        fits = slot["begin"] >= time + LONG_ENOUGH * minutes
        has_just_begun = time - slot["begin"] <= JUST_BEGUN * (slot["finish"] - slot["begin"])
        if fits or (has_just_begun and uniform(random) < haste):
            return time, min(time, tied.keys[other] - INSTANT)
        time = max(time, slot["finish"])
    return time, time


@shared_kernel
def move_orders(
    plant: Plant, current: CurrentPlan, tied: TiedPlan, focus: Order, random: RandomState
) -> None:
    """Write the current plan to the row `moved`, with the order of a job in focus begun at another
    time, or traded for another. The current plan's keys and slots are spoilt."""
    ties, keys = tied.timetable.ties, tied.keys
    latest = 0.0
    for job in tied.turns:  # Or a plan that breaks a rule might not sort into valid turns.
        latest = keys[job] = max(latest, keys[job])
    one = tied.orders[focus[below(random, len(focus))]]
    other_job = signed(focus[below(random, len(focus))])
    other, one_begins = tied.orders[other_job], _first_start(tied, one)
    other_begins = _first_start(tied, other)
    if uniform(random) >= TRADES:
        other, other_begins = one, (other_begins if below(random, 2) else keys[other_job])
    haste = uniform(random)

    write_tied(tied, tied.moved)
    turns, _, lines = parts_of(tied.moved, plant.size)
    for turn in range(plant.size):
        job = signed(turns[turn])
        if tied.orders[job] not in (one, other):
            continue
        links, slot = ties.links[job], slot_of(tied.timetable, job)
        time, least_key = other_begins if tied.orders[job] == one else one_begins, -1.0
        for earlier in ties.jobs[links["first_predecessor"] : links["stop_predecessor"]]:
            handover = tied.timetable.slots[earlier]["finish"] + ties.links[earlier]["wait_after"]
            time, least_key = max(time, handover), max(least_key, keys[earlier] + INSTANT)
        slot["finish"] = NEVER
        for attempt in range(min(signed(tied.timetable.ties.choices[job, 0]), LINES_TRIED)):
            line = any_line(tied, job, random) if attempt else signed(lines[turn])
            moving = one, other
            start, key = _opening(plant, current, tied, line, job, time, moving, haste, random)
            finish = start + plant.tasks[line, job]["minutes"]
            if finish < slot["finish"]:
                slot["finish"], keys[job], lines[turn] = finish, max(key, least_key), line

    for turn in range(1, plant.size):  # An insertion sort, as few are out of place.
        job, line, at = signed(turns[turn]), signed(lines[turn]), turn
        while at and keys[turns[at - 1]] > keys[job]:
            turns[at], lines[at], at = turns[at - 1], lines[at - 1], at - 1
        turns[at], lines[at] = job, line
