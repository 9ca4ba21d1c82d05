"""What a search has found: its archive, and how the archive's rows are read as schedules."""

from abc import ABC, abstractmethod

import numpy as np

from sched_core.algorithms.archive import Archive, make_archive, offer_order, rows_of
from sched_core.model.arrays import Order
from sched_core.model.evaluation import Problem
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule


class Findings(ABC):
    """A row is a sequence of all jobs, or in `shop.plans.PlanFindings` a whole plan."""

    archive: Archive
    closest: Order | None  # The row that comes nearest to keeping the rules.

    @abstractmethod
    def schedule_of(self, row: Order) -> Schedule: ...

    def front(self) -> tuple[Schedule, ...]:
        return tuple(map(self.schedule_of, rows_of(self.archive)))


class SequenceFindings(Findings):
    def __init__(
        self, problem: Problem, instance: Instance, machine: Machine, pricing: Pricing | None
    ) -> None:
        self.archive = make_archive(problem)
        self.closest = problem.dispatcher.closest if problem.dispatcher else None
        self._problem, self._instance = problem, instance
        self._machine, self._pricing = machine, pricing

    def offer_schedule(self, schedule: Schedule) -> None:
        by_time = schedule.order[np.argsort(schedule.starts, kind="stable")]
        offer_order(self.archive, self._problem, by_time.astype(np.uint16))

    def schedule_of(self, row: Order) -> Schedule:
        instance, machine, pricing = self._instance, self._machine, self._pricing
        dispatcher = self._problem.dispatcher
        if dispatcher is None:
            return Schedule(instance, row, machine, None, pricing)
        # Offered again, it changes nothing but leaves its plan in the dispatcher. A kernel just for
        # that would add seconds to a first start.
        offer_order(self.archive, self._problem, row.copy())
        jobs, lines, starts = dispatcher.placed, dispatcher.lines, None
        if dispatcher.tied and not dispatcher.totals[0]["breach"]:
            starts = dispatcher.tied.timetable.slots["start"][jobs]
        return Schedule.in_turns(instance, jobs, lines, machine, pricing, starts)
