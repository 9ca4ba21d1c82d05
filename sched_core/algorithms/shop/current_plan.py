"""The plan that is being annealed, with running sums along each line.

Positions count from 1; the depot stands at 0 and after each line's last job. What any stretch of a
line adds to a figure is the difference of two sums, so a move need not walk over it.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.shop.charges import cost_of_step
from sched_core.algorithms.shop.plans import parts_of
from sched_core.jit import inline_kernel, kernel, signed, unsigned
from sched_core.model.arrays import Floats, Ints, Order, Records, Row, record_type, thread_zeros
from sched_core.model.plant import Plant, step

TOTALS = record_type(twt=float, spent=float, setups=float, breach=float)
# Over a line's jobs up to a position.
SUMS = record_type(
    end=float,  # Of the job at the position; it alone is no sum.
    twt=float,
    spent=float,
    setups=float,
    breach=float,
    # The rest serves to estimate what shifting a stretch would change.
    blind_spent=float,
    forced_idle=float,  # Minutes spent waiting for releases,
    waits=float,  # and for better prices.
    weight=float,
    late_weight=float,  # Of the jobs that are late.
    weighted_lateness=float,  # An early job's is negative.
)


class CurrentPlan(NamedTuple):
    jobs: Order  # These three by (line, position).
    waits: Floats  # Before the job; 0 after the last.
    sums: Records  # SUMS
    counts: Ints  # Of each line's jobs.
    line_of: Order  # These two by job.
    position_of: Order
    totals: Records  # One TOTALS, over all lines.


def make_current_plan(plant: Plant, spare_lines: int = 0) -> CurrentPlan:
    """No figure counts the jobs on a spare line."""
    lines, positions = len(plant.lines) + spare_lines, plant.size + 2
    return CurrentPlan(
        jobs=np.full((lines, positions), plant.size, np.uint16),
        waits=np.zeros((lines, positions)),
        sums=np.zeros((lines, positions), SUMS),
        counts=thread_zeros(lines, np.int64),
        line_of=thread_zeros(plant.size + 1, np.uint16),
        position_of=thread_zeros(plant.size + 1, np.uint16),
        totals=thread_zeros(1, TOTALS),
    )


@inline_kernel
def count_on(current: CurrentPlan, line: int) -> int:
    return signed(current.counts[np.uint64(line)])


@inline_kernel
def job_at(current: CurrentPlan, line: int, position: int) -> int:
    return signed(current.jobs[np.uint64(line), np.uint64(position)])


@inline_kernel
def place_of(current: CurrentPlan, job: int) -> tuple[int, int]:
    """Its line and position."""
    return signed(current.line_of[np.uint64(job)]), signed(current.position_of[np.uint64(job)])


@inline_kernel
def sums_at(current: CurrentPlan, line: int, position: int) -> Row:
    return current.sums[np.uint64(line), np.uint64(position)]


@inline_kernel
def end_at(current: CurrentPlan, line: int, position: int) -> float:
    return float(sums_at(current, line, position)["end"])


@inline_kernel
def figures_of(current: CurrentPlan) -> Figures:
    totals = current.totals[0]
    return Figures(totals["twt"], totals["spent"], totals["setups"], totals["breach"])


@inline_kernel
def count_ended(current: CurrentPlan, line: int, time: float) -> int:
    """How many of the line's jobs have ended by then. O(log n)."""
    low, high = 0, count_on(current, line)
    while low < high:
        middle = (low + high + 1) >> 1
        has_ended = end_at(current, line, middle) <= time
        low = middle if has_ended else low
        high = high if has_ended else middle - 1
    return low


@kernel
def refresh(plant: Plant, current: CurrentPlan, line: int, cut: int) -> None:
    """Sum the line anew after position `cut`, so that no rounding error builds up. O(n)."""
    count, before = count_on(current, line), job_at(current, line, cut)
    for at in range(cut + 1, count + 1):
        job, wait = job_at(current, line, at), current.waits[unsigned(line), unsigned(at)]
        sums, so_far = sums_at(current, line, at), sums_at(current, line, at - 1)
        task, free = plant.tasks[unsigned(line), unsigned(job)], so_far["end"]
        made = step(plant, line, before, free, job, wait, 0.0)
        spent = made.blind_spent
        if plant.is_priced:
            spent = cost_of_step(plant, line, before, free, job, made)
        weight, lateness = task["weight"], made.end - task["due"]
        forced_idle = max(made.start - free - made.setup - wait, 0.0)
        sums["end"] = made.end
        sums["twt"] = so_far["twt"] + made.twt
        sums["spent"] = so_far["spent"] + spent
        sums["setups"] = so_far["setups"] + made.setup
        sums["breach"] = so_far["breach"] + made.breach
        sums["blind_spent"] = so_far["blind_spent"] + made.blind_spent
        sums["forced_idle"] = so_far["forced_idle"] + forced_idle
        sums["waits"] = so_far["waits"] + wait
        sums["weight"] = so_far["weight"] + weight
        sums["late_weight"] = so_far["late_weight"] + (weight if made.twt > 0 else 0.0)
        sums["weighted_lateness"] = so_far["weighted_lateness"] + weight * lateness
        current.line_of[unsigned(job)], current.position_of[unsigned(job)] = line, at
        before = job
    current.jobs[line, count + 1], current.waits[line, count + 1] = plant.size, 0.0

    twt = spent = setups = breach = 0.0
    for each in range(len(plant.lines)):
        whole = sums_at(current, each, count_on(current, each))
        twt, spent = twt + whole["twt"], spent + whole["spent"]
        setups, breach = setups + whole["setups"], breach + whole["breach"]
    totals = current.totals[0]
    totals["twt"], totals["spent"], totals["setups"], totals["breach"] = twt, spent, setups, breach


@kernel
def load(plant: Plant, current: CurrentPlan, plan: Order) -> None:
    (jobs, waits, counts), at = parts_of(plan, plant.size), 0
    for line in range(len(counts)):
        current.counts[line] = counts[line]
        for position in range(1, current.counts[line] + 1):
            current.jobs[line, position], current.waits[line, position] = jobs[at], waits[at]
            at += 1
        refresh(plant, current, line, signed(0))


@kernel
def write_plan(current: CurrentPlan, plan: Order) -> None:
    (jobs, waits, counts), at = parts_of(plan, len(current.line_of) - 1), 0
    for line in range(len(counts)):
        counts[line] = current.counts[line]
        for position in range(1, current.counts[line] + 1):
            jobs[at], waits[at] = current.jobs[line, position], current.waits[line, position]
            at += 1
