"""A plan as one row of an archive: the jobs line by line, the whole minutes that each waits for a
better price, and each line's number of jobs.

Jobs 2 and 0 on the first line, of which job 0 waits 15 minutes, and job 1 on the second line are
the row [2, 0, 1,  0, 15, 0,  2, 1].
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sched_core.algorithms.archive import (
    SMALL_JOBS,
    Archive,
    Figures,
    empty_archive,
    insert,
    usual_capacity,
    would_keep,
)
from sched_core.algorithms.findings import Findings
from sched_core.algorithms.shop.charges import cost_of_step
from sched_core.algorithms.shop.metered.levels import Limiter
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Floats, Order
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import Plant, step
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import sequences_of

CAPACITY_UNDER_PRICES, LEAST_CAPACITY = 400, 60
MOST_LINES_OF_PLANS = 1600  # Working out a front's schedules takes about a millisecond for each.
PRICED_ALIKE_FACTOR = 3  # It is quicker where all lines work the same hours.


@inline_kernel
def parts_of(plan: Order, size: int) -> tuple[Order, Order, Order]:
    """Views of its jobs, its waits and its counts; of a tied plan, the last are its lines."""
    return plan[:size], plan[size : 2 * size], plan[2 * size :]


def plan_width(plant: Plant) -> int:
    return 2 * plant.size + len(plant.lines)


def plan_of(plant: Plant, order: ArrayLike, lines: ArrayLike) -> Order:
    """With no waiting."""
    jobs = np.asarray(order)[np.argsort(lines, kind="stable")]
    counts = np.bincount(np.asarray(lines), minlength=len(plant.lines))
    return np.concatenate([jobs, np.zeros_like(jobs), counts]).astype(np.uint16)


def make_plan_archive(plant: Plant, width: int) -> Archive:
    capacity = CAPACITY_UNDER_PRICES if plant.is_priced else usual_capacity(plant.size)
    if plant.size > SMALL_JOBS:
        most = MOST_LINES_OF_PLANS * (
            PRICED_ALIKE_FACTOR if plant.is_priced and not len(plant.offsets) else 1
        )
        capacity = min(capacity, max(most // len(plant.lines), LEAST_CAPACITY))
    return empty_archive(capacity, width, plant.twt_noise, plant.spent_noise)


class PlanFindings(Findings):
    """For lines that are independent. `tied.rows.TiedFindings` has other rows."""

    limiter: Limiter | None = None  # A meter ties the lines.

    def __init__(
        self, plant: Plant, instance: Instance, machine: Machine, pricing: Pricing | None
    ) -> None:
        self.plant, self.closest = plant, None
        self.archive = make_plan_archive(plant, self.width)
        self.instance, self._machine, self._pricing = instance, machine, pricing
        self._starts = np.zeros(plant.size)

    @property
    def width(self) -> int:
        return plan_width(self.plant)

    def row_of(self, turns: ArrayLike, lines: ArrayLike) -> Order:
        """From the jobs in the order in which they are placed, and their lines. None waits."""
        return plan_of(self.plant, turns, lines)

    def row_from(self, sequences: list[list[int]], starts: Floats) -> Order:  # noqa: ARG002
        """From each line's jobs, and about when each job starts. None waits."""
        jobs, counts = [job for each in sequences for job in each], list(map(len, sequences))
        return np.array(jobs + [0] * len(jobs) + counts, np.uint16)

    def row_like(self, schedule: Schedule) -> Order:
        return self.row_from(sequences_of(schedule), schedule.by_job(schedule.starts))

    def evaluate(self, plan: Order) -> Figures:
        return evaluate(self.plant, plan, self._starts)

    def offer(self, plan: Order) -> Figures:
        figures = self.evaluate(plan)
        offer_figures(self.archive, figures, plan)
        return figures

    def begin_with(self, plans: Iterable[Order]) -> None:
        """Offer them all, and note which breaks the rules least."""
        least_breach = np.inf
        for plan in plans:
            if (breach := self.offer(plan).breach) < least_breach:
                least_breach, self.closest = breach, plan

    def schedule_of(self, row: Order) -> Schedule:
        """A plan that breaks a rule is shown without its waits."""
        plant, instance, machine, pricing = self.plant, self.instance, self._machine, self._pricing
        order, _, counts = parts_of(row, plant.size)
        lines, starts = np.repeat(np.arange(len(counts)), counts), np.empty(plant.size)
        earliest = Schedule(instance, order, machine, None, pricing, lines)
        if not plant.most_waiting or evaluate(plant, row, starts).breach:
            return earliest
        return Schedule(instance, order, machine, earliest.in_plant_minutes(starts), pricing, lines)


@kernel
def evaluate(plant: Plant, plan: Order, starts: Floats) -> Figures:
    """Fills `starts`, in the plan's order and the lines' own minutes. O(n)."""
    jobs, waits, counts = parts_of(plan, plant.size)
    twt = spent = setups = breach = 0.0
    first = 0
    for line in range(len(counts)):
        before, free = plant.size, 0.0
        for at in range(first, first + counts[line]):
            job = signed(jobs[at])
            made = step(plant, line, before, free, job, np.float64(waits[at]), 0.0)
            if plant.is_priced:
                spent += cost_of_step(plant, line, before, free, job, made)
            else:
                spent += made.blind_spent
            twt, setups, breach = twt + made.twt, setups + made.setup, breach + made.breach
            before, free, starts[at] = job, made.end, made.start
        first += counts[line]
    return Figures(twt, spent, setups, breach)


@kernel
def offer_figures(archive: Archive, figures: Figures, plan: Order) -> None:
    """Only a plan that keeps every rule gets in."""
    if figures.breach == 0 and would_keep(archive, figures.twt, figures.spent, figures.setups):
        insert(archive, figures.twt, figures.spent, figures.setups, plan)


def offer_plan(archive: Archive, plant: Plant, plan: Order, starts: Floats) -> Figures:
    """`starts` is filled as by `evaluate`."""
    figures = evaluate(plant, plan, starts)
    offer_figures(archive, figures, plan)
    return figures
