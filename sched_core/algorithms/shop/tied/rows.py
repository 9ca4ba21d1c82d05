"""A tied plan as one row of an archive: the jobs in their turns, the whole minutes that each waits
for a better price, and each one's line. Under a meter, the terms of `metered.levels` follow."""

import numpy as np
from numpy.typing import ArrayLike

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.shop.charges import cost_of_step
from sched_core.algorithms.shop.metered.arrays import Metering
from sched_core.algorithms.shop.metered.fitting import Fit, first_fit
from sched_core.algorithms.shop.metered.levels import Limiter
from sched_core.algorithms.shop.metered.profiles import billed_spent, clear, rebill, stack_up_to
from sched_core.algorithms.shop.plans import PlanFindings, parts_of
from sched_core.jit import inline_kernel, kernel, shared_kernel, signed
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import Plant
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule
from sched_core.model.ties.timetable import (
    NO_JOB,
    Timetable,
    make_timetable,
    rewind,
    slot_of,
    take,
    tied_step,
)


class TiedFindings(PlanFindings):
    def __init__(
        self,
        plant: Plant,
        instance: Instance,
        machine: Machine,
        pricing: Pricing | None,
        limiter: Limiter | None = None,
    ) -> None:
        self.limiter, self.timetable = limiter, make_timetable(instance)
        self._last_jobs = np.zeros(len(plant.lines), np.int64)
        super().__init__(plant, instance, machine, pricing)

    @property
    def width(self) -> int:
        return 3 * self.plant.size + (self.limiter.width if self.limiter else 0)

    def row_of(self, turns: ArrayLike, lines: ArrayLike) -> Order:
        row, size = np.zeros(self.width, np.uint16), self.plant.size
        row[:size], row[2 * size : 3 * size] = turns, lines
        return row

    def row_from(self, sequences: list[list[int]], starts: Floats) -> Order:
        """Jobs take their turns by their `starts`, as far as the sequences allow. Sequences that
        contradict the jobs' links are changed."""
        network = self.instance.network.with_sequences(sequences)
        if network.circle():
            network = self.instance.network
        keys, lines = np.empty(self.plant.size), np.empty(self.plant.size)
        for line, jobs in enumerate(sequences):
            keys[jobs], lines[jobs] = np.sort(starts[jobs]), line
        turns = network.sorted_by(keys)
        return self.row_of(turns, lines[turns])

    def evaluate(self, plan: Order) -> Figures:
        if self.limiter:
            self.limiter.apply(plan)
        metering = self.limiter.metering if self.limiter else None
        return _evaluate(self.plant, self.timetable, metering, plan, self._last_jobs)

    def schedule_of(self, row: Order) -> Schedule:
        turns, _, lines = parts_of(row[: 3 * self.plant.size], self.plant.size)
        is_valid, slots = not self.evaluate(row).breach, self.timetable.slots
        starts = slots["start"][turns] if is_valid else None
        plan = Schedule.in_turns(self.instance, turns, lines, self._machine, self._pricing, starts)
        if is_valid or not self.limiter:
            return plan
        # So that it shows only the breaches that no waiting could mend.
        holds = plan.by_job(plan.in_plant_minutes(slots["start"][plan.order]))
        return plan.held(holds, np.argsort(turns).astype(float))


def plan_findings(
    plant: Plant, instance: Instance, machine: Machine, pricing: Pricing | None
) -> PlanFindings:
    """Of the kind that the instance needs."""
    return (TiedFindings if instance.is_tied else PlanFindings)(plant, instance, machine, pricing)


@inline_kernel
def place(
    plant: Plant,
    timetable: Timetable,
    metering: Metering | None,
    line: int,
    before: int,
    job: int,
    wait: float,
    not_before: float,
) -> None:
    """`tied_step` within the meter's limits, and what the job then costs under prices."""
    slot, fit = slot_of(timetable, job), Fit(0.0, NO_JOB, 0.0)
    while True:  # A resource may hold it back further, so that it must be fitted again.
        made = tied_step(plant, timetable, line, before, job, wait, not_before, fit.start)
        if metering is None:
            break
        if fit.start and made.start <= fit.start:
            slot["blocker"] = fit.blocker if fit.blocker != job else NO_JOB
            break
        fit = first_fit(plant, metering, timetable.slots, job)
        if fit.start == made.start:
            break
    slot["breach"] += fit.breach
    if plant.is_priced:
        free = slot_of(timetable, before)["end"]
        slot["spent"] = cost_of_step(plant, line, before, free, job, made)


@inline_kernel
def figures_in(timetable: Timetable, metering: Metering | None) -> Figures:
    twt = setups = breach = makespan = 0.0
    spent = billed_spent(metering)
    for slot in timetable.slots:
        twt, spent = twt + slot["twt"], spent + slot["spent"]
        setups, breach = setups + slot["setup"], breach + slot["breach"]
        makespan = max(makespan, slot["finish"])
    return Figures(makespan if timetable.ties.by_makespan else twt, spent, setups, breach)


@shared_kernel
def lay_out(
    plant: Plant, timetable: Timetable, metering: Metering | None, plan: Order, last_jobs: Ints
) -> Figures:
    """Fill the timetable. `last_jobs` is scratch space, by line."""
    turns, waits, lines = parts_of(plan, plant.size)
    rewind(timetable, 0)
    clear(metering)
    for line in range(len(last_jobs)):
        last_jobs[line] = plant.size
    for turn in range(plant.size):
        job, line = signed(turns[turn]), signed(lines[turn])
        stack_up_to(plant, metering, timetable.slots, turns, turn)
        place(plant, timetable, metering, line, last_jobs[line], job, np.float64(waits[turn]), 0.0)
        take(timetable, job, turn)
        last_jobs[line] = job
    rebill(plant, metering, timetable.slots, turns)
    return figures_in(timetable, metering)


@kernel
def _evaluate(
    plant: Plant, timetable: Timetable, metering: Metering | None, plan: Order, last_jobs: Ints
) -> Figures:
    return lay_out(plant, timetable, metering, plan, last_jobs)
