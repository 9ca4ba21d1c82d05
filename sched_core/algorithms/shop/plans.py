"""A plan as one row of an archive: the jobs line by line, the whole minutes that each waits, and
each line's number of jobs."""

import numpy as np
from numpy.typing import ArrayLike

from sched_core.algorithms.archive import (
    CAPACITY,
    SMALL_JOBS,
    Archive,
    insert,
    make_archive,
    welcomes,
)
from sched_core.jit import kernel, signed
from sched_core.model.arrays import Floats, Order
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import Plant, cost_of_step, step
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule

CAPACITY_UNDER_PRICES, LEAST_CAPACITY = 400, 60
MOST_LINES_OF_PLANS = 1600  # Working out a front's schedules takes about a millisecond for each.
Figures = tuple[float, float, float, float]  # TWT, the second objective, changeover time, breach.


def plan_width(plant: Plant) -> int:
    return 2 * plant.size + len(plant.lines)


def make_plan_archive(plant: Plant) -> Archive:
    room = CAPACITY_UNDER_PRICES if plant.is_priced else None
    if plant.size > SMALL_JOBS:
        room = min(room or CAPACITY, max(MOST_LINES_OF_PLANS // len(plant.lines), LEAST_CAPACITY))
    return make_archive(plant, room, plan_width(plant))


def plan_of(plant: Plant, order: ArrayLike, lines: ArrayLike) -> Order:
    """With no waiting."""
    jobs = np.asarray(order)[np.argsort(lines, kind="stable")]
    counts = np.bincount(np.asarray(lines), minlength=len(plant.lines))
    return np.concatenate([jobs, np.zeros_like(jobs), counts]).astype(np.uint16)


def schedule_of(
    plant: Plant, plan: Order, instance: Instance, machine: Machine, pricing: Pricing | None
) -> Schedule:
    order, lines = (
        plan[: plant.size],
        np.repeat(np.arange(len(plant.lines)), plan[2 * plant.size :]),
    )
    earliest = Schedule(instance, order, machine, None, pricing, lines)
    starts = np.empty(plant.size)
    if not plant.most_waiting or evaluate(plant, plan, starts)[3]:
        return earliest
    return Schedule(instance, order, machine, earliest.in_plant_minutes(starts), pricing, lines)


@kernel
def evaluate(plant: Plant, plan: Order, starts: Floats) -> Figures:
    """Fills `starts`, in the lines' own minutes. O(n)."""
    twt = spent = setups = breach = 0.0
    size, first = plant.size, 0
    for line in range(len(plant.lines)):
        before, free = size, 0.0
        for at in range(first, first + plan[2 * size + line]):
            job = signed(plan[at])
            made = step(plant, line, before, free, job, np.float64(plan[size + at]), 0.0)
            spent += (
                cost_of_step(plant, line, before, free, job, made)
                if plant.is_priced
                else made.energy
            )
            twt, setups, breach = twt + made.twt, setups + made.setup, breach + made.breach
            before, free, starts[at] = job, made.end, made.start
        first += plan[2 * size + line]
    return twt, spent, setups, breach


@kernel
def offer_plan(archive: Archive, plant: Plant, plan: Order, starts: Floats) -> Figures:
    """Only one that keeps every rule gets in."""
    twt, spent, setups, breach = evaluate(plant, plan, starts)
    if breach == 0 and welcomes(archive, twt, spent, setups):
        insert(archive, twt, spent, setups, plan)
    return twt, spent, setups, breach
