"""The plan that an anneal stands on, with running sums along each line. Positions count from 1."""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel, kernel, signed, unsigned
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.plant import DUE, WEIGHT, Plant, cost_of_step, step

# Columns of `Floor.sums`, each up to its position but END. The first four are also `Floor.totals`.
TWT, SPENT, SETUPS, BREACH, ENERGY, END, IDLE, WAITS, LATE_WEIGHT, ALL_WEIGHT, LATENESS = range(11)


class Floor(NamedTuple):
    jobs: Order  # (line, position); the depot stands at 0.
    waits: Floats  # (line, position); 0 after the last job.
    counts: Ints
    line_of: Order  # By job.
    position: Order
    sums: Floats  # (line, position, column)
    totals: Floats


def make_floor(plant: Plant) -> Floor:
    lines, length = len(plant.lines), plant.size + 2
    # Short arrays are padded, so that no two threads share a cache line.
    line_of, position = np.zeros((2, length + 64), np.uint16)
    return Floor(
        np.full((lines, length), plant.size, np.uint16),
        np.zeros((lines, length)),
        np.zeros(lines + 16, np.int64),
        line_of,
        position,
        np.zeros((lines, length, LATENESS + 1)),
        np.zeros(16),
    )


@inline_kernel
def job_at(floor: Floor, line: int, position: int) -> int:
    return signed(floor.jobs[np.uint64(line), np.uint64(position)])


@inline_kernel
def sum_at(floor: Floor, line: int, position: int, column: int) -> float:
    return float(floor.sums[np.uint64(line), np.uint64(position), column])


@inline_kernel
def sum_over(floor: Floor, line: int, after: int, last: int, column: int) -> float:
    return sum_at(floor, line, last, column) - sum_at(floor, line, after, column)


@inline_kernel
def position_at(floor: Floor, line: int, time: float) -> int:
    """How many of the line's jobs have ended by then."""
    low, high = 0, floor.counts[np.uint64(line)]
    while low < high:
        middle = (low + high + 1) >> 1
        has_ended = sum_at(floor, line, middle, END) <= time
        low, high = middle if has_ended else low, high if has_ended else middle - 1
    return low


@kernel
def refresh(plant: Plant, floor: Floor, line: int, cut: int) -> None:
    """Sum the line anew after position `cut`, so that no rounding error builds up. O(n)."""
    sums, before = floor.sums[line], job_at(floor, line, cut)
    for at in range(np.uint64(cut + 1), np.uint64(floor.counts[line] + 1)):
        job, wait, last = signed(floor.jobs[line, at]), floor.waits[line, at], at - np.uint64(1)
        free = sums[last, END]
        made = step(plant, line, before, free, job, wait, 0.0)
        spent = (
            cost_of_step(plant, line, before, free, job, made) if plant.is_priced else made.energy
        )
        weight = plant.tasks[line, unsigned(job), WEIGHT]
        lateness = made.end - plant.tasks[line, unsigned(job), DUE]
        sums[at, TWT], sums[at, SPENT] = sums[last, TWT] + made.twt, sums[last, SPENT] + spent
        sums[at, SETUPS] = sums[last, SETUPS] + made.setup
        sums[at, BREACH] = sums[last, BREACH] + made.breach
        sums[at, ENERGY], sums[at, END] = sums[last, ENERGY] + made.energy, made.end
        sums[at, IDLE] = sums[last, IDLE] + max(made.start - free - made.setup - wait, 0.0)
        sums[at, WAITS] = sums[last, WAITS] + wait
        sums[at, LATE_WEIGHT] = sums[last, LATE_WEIGHT] + weight * (made.twt > 0)
        sums[at, ALL_WEIGHT] = sums[last, ALL_WEIGHT] + weight
        sums[at, LATENESS] = sums[last, LATENESS] + weight * lateness
        floor.line_of[job], floor.position[job], before = line, at, job
    floor.waits[line, floor.counts[line] + 1] = 0
    floor.jobs[line, floor.counts[line] + 1] = plant.size
    for column in range(BREACH + 1):
        total = 0.0
        for each in range(len(plant.lines)):
            total += sum_at(floor, each, floor.counts[each], column)
        floor.totals[column] = total


@kernel
def load(plant: Plant, floor: Floor, plan: Order) -> None:
    size, at = plant.size, 0
    for line in range(len(plant.lines)):
        floor.counts[line] = plan[2 * size + line]
        for position in range(1, floor.counts[line] + 1):
            floor.jobs[line, position], floor.waits[line, position] = plan[at], plan[size + at]
            at += 1
        refresh(plant, floor, line, signed(0))


@kernel
def write_plan(floor: Floor, plan: Order) -> None:
    size, at = floor.jobs.shape[1] - 2, 0
    for line in range(len(floor.jobs)):
        plan[2 * size + line] = floor.counts[line]
        for position in range(1, floor.counts[line] + 1):
            plan[at], plan[size + at] = floor.jobs[line, position], floor.waits[line, position]
            at += 1
