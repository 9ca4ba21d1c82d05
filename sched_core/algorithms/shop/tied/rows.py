"""A tied plan as one row of an archive: the jobs in their turns, the whole minutes that each waits
for a better price, and each one's line."""

import numpy as np
from numpy.typing import ArrayLike

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.shop.charges import cost_of_step
from sched_core.algorithms.shop.plans import PlanFindings, parts_of
from sched_core.jit import inline_kernel, kernel, shared_kernel, signed
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import Plant
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule
from sched_core.model.ties.timetable import (
    Timetable,
    make_timetable,
    rewind,
    slot_of,
    take,
    tied_step,
)


class TiedFindings(PlanFindings):
    def __init__(
        self, plant: Plant, instance: Instance, machine: Machine, pricing: Pricing | None
    ) -> None:
        super().__init__(plant, instance, machine, pricing)
        self.timetable = make_timetable(instance)
        self._last_jobs = np.zeros(len(plant.lines), np.int64)

    @property
    def width(self) -> int:
        return 3 * self.plant.size

    def row_of(self, turns: ArrayLike, lines: ArrayLike) -> Order:
        return np.concatenate([turns, np.zeros(self.plant.size), lines]).astype(np.uint16)

    def row_from(self, sequences: list[list[int]], starts: Floats) -> Order:
        """Jobs take their turns by their `starts`, as far as the sequences allow. Sequences that
        contradict the jobs' links are changed."""
        network = self._instance.network.with_sequences(sequences)
        if network.circle():
            network = self._instance.network
        keys, lines = np.empty(self.plant.size), np.empty(self.plant.size)
        for line, jobs in enumerate(sequences):
            keys[jobs], lines[jobs] = np.sort(starts[jobs]), line
        turns = network.sorted_by(keys)
        return self.row_of(turns, lines[turns])

    def evaluate(self, plan: Order) -> Figures:
        return _evaluate(self.plant, self.timetable, plan, self._last_jobs)

    def schedule_of(self, row: Order) -> Schedule:
        turns, _, lines = parts_of(row, self.plant.size)
        starts = None if self.evaluate(row).breach else self.timetable.slots["start"][turns]
        return Schedule.in_turns(self._instance, turns, lines, self._machine, self._pricing, starts)


def plan_findings(
    plant: Plant, instance: Instance, machine: Machine, pricing: Pricing | None
) -> PlanFindings:
    """Of the kind that the instance needs."""
    return (TiedFindings if instance.is_tied else PlanFindings)(plant, instance, machine, pricing)


@inline_kernel
def place(
    plant: Plant,
    timetable: Timetable,
    line: int,
    before: int,
    job: int,
    wait: float,
    not_before: float,
) -> None:
    """`tied_step`, with what the job costs under prices."""
    made = tied_step(plant, timetable, line, before, job, wait, not_before)
    if plant.is_priced:
        free = slot_of(timetable, before)["end"]
        slot_of(timetable, job)["spent"] = cost_of_step(plant, line, before, free, job, made)


@inline_kernel
def figures_in(timetable: Timetable) -> Figures:
    twt = spent = setups = breach = makespan = 0.0
    for slot in timetable.slots:
        twt, spent = twt + slot["twt"], spent + slot["spent"]
        setups, breach = setups + slot["setup"], breach + slot["breach"]
        makespan = max(makespan, slot["finish"])
    return Figures(makespan if timetable.ties.by_makespan else twt, spent, setups, breach)


@shared_kernel
def lay_out(plant: Plant, timetable: Timetable, plan: Order, last_jobs: Ints) -> Figures:
    """Fill the timetable. `last_jobs` is scratch space, by line."""
    turns, waits, lines = parts_of(plan, plant.size)
    rewind(timetable, 0)
    for line in range(len(last_jobs)):
        last_jobs[line] = plant.size
    for turn in range(plant.size):
        job, line = signed(turns[turn]), signed(lines[turn])
        place(plant, timetable, line, last_jobs[line], job, np.float64(waits[turn]), 0.0)
        take(timetable, job, turn)
        last_jobs[line] = job
    return figures_in(timetable)


@kernel
def _evaluate(plant: Plant, timetable: Timetable, plan: Order, last_jobs: Ints) -> Figures:
    return lay_out(plant, timetable, plan, last_jobs)
