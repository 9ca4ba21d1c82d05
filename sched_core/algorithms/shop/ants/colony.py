"""The ants' walks on a shop. A walk follows a guide, departs from it, and ends with a short anneal.

Ant k gives energy the share (k + ½) / ants, which places it in the range of slopes. Its guide is
its own route or, more often as the run goes on, a plan of the front.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, Figures, points_of, row_at
from sched_core.algorithms.colony.trails import MATRICES, PlusSettings
from sched_core.algorithms.shop.ants.pheromone import Route, ShopPheromone
from sched_core.algorithms.shop.departing import (
    STRICTNESS,
    Choosing,
    Departure,
    depart,
    make_builder,
    scaled,
)
from sched_core.algorithms.shop.goals import (
    PlanGoal,
    overall_spent_per_twt,
    steepest_of,
    uncapped,
)
from sched_core.algorithms.shop.plans import PlanFindings, parts_of
from sched_core.algorithms.shop.searcher import FOCUS, Effort, Searcher, SearchSetup
from sched_core.model.arrays import Order
from sched_core.model.plant import Plant

# The range of the ants' `spent_per_twt`, as multiples of the front's overall slope.
HIGHEST_SLOPE, LOWEST_SLOPE = 30.0, 0.03
PLACES_A_REACH = 8  # A job goes back within so many times r places of the time that it had.


class Habits(NamedTuple):
    """Heat and scale are in typical changes of the goal's cost."""

    most_jobs: int  # With more, there is no time for each ant to improve a route of its own.
    first_front_share: float  # Of the walks follow the front as the run begins; all do at its end.
    departure: Departure
    route_heat: float  # An ant also takes a route that is so much worse than its own.
    cooling: float  # Each heat begins at this multiple of itself, and ends at its inverse.
    anneal: Effort


ON_INDEPENDENT_LINES = Habits(
    most_jobs=200, first_front_share=0.1, route_heat=2.0, cooling=3.0,
    departure=Departure(
        repeats=4, most_jobs=30, longest_block=15, same_time_share=0.15, cost_scale=0.15,
        temperature=3.0,
    ),
    anneal=Effort(heat=0.4, last_heat=0.1, most_jobs=FOCUS, moves_a_job=35.0),
)  # fmt: skip


def choosing_by(settings: PlusSettings) -> Choosing:
    reach = PLACES_A_REACH * settings.reach
    return Choosing(settings.alpha, settings.beta, settings.q0, reach, settings.by_arcs)


@dataclass
class Ant:
    share: float
    plan: Order
    figures: Figures | None = None  # Until it has walked.


class ShopColony(Searcher):
    """One of its anneals is one ant's walk. After the last ant's, pheromone is laid."""

    _habits = ON_INDEPENDENT_LINES

    def __init__(
        self, setup: SearchSetup, seed: int, plans: PlanFindings, settings: PlusSettings, ants: int
    ) -> None:
        super().__init__(setup, seed, 0)
        self._plans, self._settings = plans, settings
        self._ants = [Ant((at + 0.5) / ants, setup.first_plan.copy()) for at in range(ants)]
        self._builder = make_builder(setup.plant, setup.candidates, self._kernel_random)
        self._choosing = choosing_by(settings)
        self._most_walks = setup.iterations and setup.iterations * ants
        self._has_routes = settings.memory and setup.plant.size <= self._habits.most_jobs
        self.pheromone = ShopPheromone(settings, len(setup.plant.lines), setup.candidates)
        self.walks = 0
        proposer = self._annealer.proposer
        if settings.longest_block == 1:
            proposer.lengths[:] = 1
            proposer.traded_lengths[proposer.traded_lengths != 0] = 1
        if not settings.insertions:
            proposer.lengths[:] = proposer.traded_lengths[:] = 1

    def route_of(self, plan: Order) -> Route:
        jobs, _, counts = parts_of(plan, self._plant.size)
        return Route(jobs, np.repeat(np.arange(len(counts)), counts))

    def _iterate(self, archive: Archive, progress: float) -> None:
        if self._most_walks:  # The run's progress depends on where it is cut.
            progress = self.walks / self._most_walks
        ant, slope = self._ants[self.walks % len(self._ants)], self._slope_of(archive)
        own_goal = uncapped(slope * HIGHEST_SLOPE * (LOWEST_SLOPE / HIGHEST_SLOPE) ** ant.share)
        goal, share = own_goal, ant.share
        follows_front = ant.figures is not None and self._follows_front(progress)
        if follows_front:
            goal = self._start_from_front(archive)
            share = _share_of(steepest_of(goal) / slope) if slope else share
        elif ant.figures is None and archive.size[0]:
            costs = points_of(archive) @ (own_goal.spent_per_twt, 1.0)
            self._plan[:] = row_at(archive, int(np.argmin(costs)))
        else:
            self._plan[:] = ant.plan

        warmth = self._habits.cooling ** (1 - 2 * progress)
        typical_cost = self._typical_cost(goal, self._load(self._plant.size))
        self._depart(goal, share, typical_cost, warmth)
        self._annealer.proposer.candidates[:] = self.pheromone.candidates_for(share)
        figures = self._improve(archive, goal, warmth)

        allowance = 0.0 if follows_front else self._habits.route_heat * warmth * typical_cost
        if not self._settings.memory or self._is_as_good(figures, ant, own_goal, allowance):
            ant.plan[:], ant.figures = self._plan, figures
        self.walks += 1
        if ant is self._ants[-1]:
            self._lay_pheromone()

    def _slope_of(self, archive: Archive) -> float:
        return overall_spent_per_twt(archive, self._scales) if self._scales.twt else 0.0

    def _follows_front(self, progress: float) -> bool:
        first = self._habits.first_front_share if self._has_routes else 1.0
        return self._settings.guided and self._chance(first + (1 - first) * progress)

    def _is_as_good(self, figures: Figures, ant: Ant, goal: PlanGoal, allowance: float) -> bool:
        own = ant.figures
        if own is None or figures.breach != own.breach:
            return own is None or figures.breach < own.breach
        if not self._settings.weighted:
            return figures.twt <= own.twt and figures.spent <= own.spent
        return figures.spent - own.spent + goal.spent_per_twt * (figures.twt - own.twt) <= allowance

    def _depart(self, goal: PlanGoal, share: float, typical_cost: float, warmth: float) -> None:
        """Change `_plan`, which is loaded."""
        self._depart_on(self._plant, self._plan, goal, share, typical_cost, warmth)
        self._plans.offer(self._plan)

    def _depart_on(
        self,
        plant: Plant,
        plan: Order,
        goal: PlanGoal,
        share: float,
        typical_cost: float,
        warmth: float,
    ) -> None:
        departure = scaled(self._habits.departure, typical_cost, warmth)
        scent = self.pheromone.scent_for(share)
        penalties = self._draw_penalties(STRICTNESS * typical_cost)
        self._moves_tried += depart(
            plant, self._builder, self._choosing, scent, goal, penalties, departure, plan
        )

    def _improve(self, archive: Archive, goal: PlanGoal, warmth: float) -> Figures:
        effort = self._habits.anneal
        return self._anneal(archive, goal, effort._replace(heat=warmth * effort.heat))

    def _lay_pheromone(self) -> None:
        ants, pheromone = self._ants, self.pheromone
        pheromone.evaporate()
        for ant in ants:
            pheromone.lay(self.route_of(ant.plan), ant.share, len(MATRICES) / len(ants))
        pheromone.choose_favourites(self.walks // len(ants) % len(MATRICES), self._random)


def _share_of(multiple: float) -> float:
    """That of an ant whose slope is this multiple of the front's."""
    multiple = min(max(multiple, LOWEST_SLOPE), HIGHEST_SLOPE)
    return math.log(HIGHEST_SLOPE / multiple) / math.log(HIGHEST_SLOPE / LOWEST_SLOPE)
