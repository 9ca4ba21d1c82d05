"""The colony where lines are tied.

An ant departs as if they were not: each job is released when its guide has it ready, and is due in
time for the jobs that follow it. The plan that comes of that is then timed under all rules.
"""

import numpy as np

from sched_core.algorithms.archive import Archive, Figures
from sched_core.algorithms.colony.trails import PlusSettings
from sched_core.algorithms.shop.ants.colony import ON_INDEPENDENT_LINES, ShopColony
from sched_core.algorithms.shop.ants.pheromone import Route
from sched_core.algorithms.shop.departing import scaled
from sched_core.algorithms.shop.goals import PlanGoal, twt_cost
from sched_core.algorithms.shop.plans import PlanFindings, parts_of, plan_of
from sched_core.algorithms.shop.searcher import Effort, SearchSetup
from sched_core.algorithms.shop.tied.searchers import TiedBreeder
from sched_core.model.arrays import Order
from sched_core.model.instance import Instance
from sched_core.model.plant import NEVER, Plant
from sched_core.model.ties.urgency import operation_due_times, operation_weights

ON_TIED_LINES = ON_INDEPENDENT_LINES._replace(
    most_jobs=0,
    departure=ON_INDEPENDENT_LINES.departure._replace(repeats=1, most_jobs=16, longest_block=8),
)
ANNEAL_SHARE = 0.15  # Of the moves that `auto` gives an anneal.
# Where whole orders gain by it, so many of the walks anneal their sequence instead, at that heat.
ORDERS_SHARE, ORDERS_HEAT = 0.3, 0.5


class TiedColony(ShopColony, TiedBreeder):
    """Its local search is the breeder's, without the pool."""

    _habits = ON_TIED_LINES

    def __init__(
        self, setup: SearchSetup, seed: int, plans: PlanFindings, settings: PlusSettings, ants: int
    ) -> None:
        super().__init__(setup, seed, plans, settings, ants)
        self._clocks = setup.instance.clocks
        self._untied = _with_urgency(setup.plant, setup.instance)

    def route_of(self, plan: Order) -> Route:
        turns, _, lines = parts_of(plan, self._plant.size)
        by_line = np.argsort(lines, kind="stable")
        return Route(turns[by_line], lines[by_line].astype(np.int64))

    def _depart(self, goal: PlanGoal, share: float, typical_cost: float, warmth: float) -> None:
        plant, untied, slots = self._plant, self._untied, self._tied.timetable.slots[:-1]
        ready = {clock: clock.to_line(slots["ready"]) for clock in set(self._clocks)}
        releases = np.maximum(plant.tasks["release"][:, :-1], [ready[c] for c in self._clocks])
        untied.tasks["release"][:, :-1] = releases
        plan = plan_of(untied, *self.route_of(self._plan))
        self._depart_on(untied, plan, goal, share, typical_cost, warmth)

        jobs, _, counts = parts_of(plan, plant.size)
        sequences = [each.tolist() for each in np.split(jobs, np.cumsum(counts[:-1]))]
        row = self._plans.row_from(sequences, slots["setup_end"])
        old, new = self._plans.evaluate(self._plan), self._plans.offer(row)
        rise = new.spent - old.spent + twt_cost(goal, new.twt) - twt_cost(goal, old.twt)
        allowed = scaled(self._habits.departure, typical_cost, warmth).temperature
        if (new.breach, rise) <= (old.breach, allowed):
            self._plan[:] = row

    def _improve(self, archive: Archive, goal: PlanGoal, warmth: float) -> Figures:
        if self._sequence and self._chance(ORDERS_SHARE):
            self._take_sequence()
            self._anneal_orders(archive, goal, ORDERS_HEAT * warmth)
            return self._plans.evaluate(self._plan)
        tuning = self._tuning
        heat, moves_a_job = warmth * tuning.least_heat, ANNEAL_SHARE * tuning.moves_a_job
        effort = Effort(heat, tuning.last_heat, tuning.focus, moves_a_job)
        return self._anneal(archive, goal, effort)


def _with_urgency(plant: Plant, instance: Instance) -> Plant:
    """A copy in which every operation has a due time and a weight of its own."""
    tasks, due = plant.tasks.copy(), operation_due_times(instance)
    for line, clock in enumerate(instance.clocks):
        tasks["due"][line, :-1] = clock.to_line(due).clip(max=NEVER)
    tasks["plant_due"][:, :-1] = due.clip(max=NEVER)
    tasks["weight"][:, :-1] = operation_weights(instance) * np.isfinite(due)
    return plant._replace(tasks=tasks)
