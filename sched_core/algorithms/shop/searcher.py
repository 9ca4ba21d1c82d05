"""One thread of the search on plans: choose a plan and a goal, anneal, and keep what came of it.

An anneal is long enough to be led from Python. A kernel that did so would compile it again.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, Figures, row_at
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.shop.annealing import (
    LEVELS,
    PlanAnnealer,
    PlanCooling,
    anneal,
    choose_focus,
)
from sched_core.algorithms.shop.current_plan import load, make_current_plan
from sched_core.algorithms.shop.goals import (
    Penalties,
    PlanGoal,
    goal_near_front,
    steepest_of,
    uncapped,
)
from sched_core.algorithms.shop.metered.levels import Limiter
from sched_core.algorithms.shop.moves import make_plan_move
from sched_core.algorithms.shop.proposals import make_proposer
from sched_core.algorithms.shop.scales import ShopScales
from sched_core.algorithms.shop.tied.state import TiedPlan
from sched_core.model.arrays import Order, thread_zeros
from sched_core.model.instance import Instance
from sched_core.model.plant import Plant

FOCUS = 64  # The most jobs that an anneal from the front works on.
FULL_EFFORT_JOBS = 50  # An anneal of fewer has fewer moves for each, in proportion.
LEAST_LATE_SHARE = 0.2  # Of the anneals from the front aim at that end.
LAST_HEAT_SHARE = 0.4  # An anneal cools to at most this share of its first heat.
# A move's typical change in tardiness, as a share of `ShopScales.twt`.
TWT_SHARE, PRICED_TWT_SHARE = 0.03, 0.1
# The penalty on breaches rises after an anneal that ends with one, and else falls, within limits.
STRICTER, LAXER, LEAST_STRICTNESS, MOST_STRICTNESS = 1.2, 0.96, 0.1, 100.0


class SearchSetup(NamedTuple):
    """What all threads of a search begin with."""

    instance: Instance
    plant: Plant
    scales: ShopScales
    candidates: Order
    first_plan: Order  # Where they start while the archive is empty.
    anneals: float  # About how many each will make.
    only_tardiness: bool
    iterations: int | None  # The budget, if it is given in those.
    limiter: Limiter | None = None


class Effort(NamedTuple):
    """Of one anneal. Heat is temperature, in typical changes of the goal's cost."""

    heat: float
    last_heat: float
    most_jobs: int  # At which moves begin.
    moves_a_job: float


class Searcher(ABC):
    """`closest` is the plan with the least breach that it has met."""

    _tied: TiedPlan | None = None

    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        plant, scales = setup.plant, setup.scales
        self._plant, self._scales = plant, scales
        self._random = np.random.default_rng([seed, thread])
        self._kernel_random = make_random(seed, thread)
        # An anneal starts from this plan, and leaves its best in it.
        self._plan = thread_zeros(len(setup.first_plan), np.uint16)
        self._annealer = PlanAnnealer(
            current=make_current_plan(plant),
            move=make_plan_move(plant),
            proposer=make_proposer(
                plant, setup.candidates, scales.has_campaigns, self._kernel_random
            ),
            spare_row=thread_zeros(len(setup.first_plan), np.uint16),
            typical_spent=scales.spent,
            mean_price=max(float(plant.rates["per_kwh"].mean()), 0.0),
            tied=self._tied,
        )
        self._least_late_share = 1.0 if setup.only_tardiness else LEAST_LATE_SHARE
        self._strictness = 1.0
        self._moves_tried = 0
        self.closest, self.least_breach = setup.first_plan.copy(), math.inf

    def work(self, archive: Archive, progress: float, count: int) -> int:
        """As a `team.Worker`."""
        self._moves_tried = 0
        for _ in range(count):
            self._iterate(archive, progress)
        return self._moves_tried

    @abstractmethod
    def _iterate(self, archive: Archive, progress: float) -> None:
        """One anneal, with what comes before and after it."""

    def _chance(self, share: float) -> bool:
        return self._random.random() < share

    def _log_uniform(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._random.random())

    def _start_from_front(self, archive: Archive) -> PlanGoal:
        """Draw a plan to start from, and return a goal that suits it."""
        if not archive.size[0]:
            self._plan[:] = self.closest
            return uncapped(0.0)
        point, goal = goal_near_front(
            archive, self._scales, self._kernel_random, self._least_late_share
        )
        self._plan[:] = row_at(archive, point)
        return goal

    def _anneal(self, archive: Archive, goal: PlanGoal, effort: Effort) -> Figures:
        plant, annealer, current = self._plant, self._annealer, self._annealer.current
        focused = self._load(effort.most_jobs)
        typical_cost = self._typical_cost(goal, focused)
        penalties = self._draw_penalties(typical_cost)
        moves = effort.moves_a_job * focused * min(focused / FULL_EFFORT_JOBS, 1.0)
        cooling = PlanCooling(
            first=typical_cost * effort.heat,
            last=typical_cost * min(effort.last_heat, LAST_HEAT_SHARE * effort.heat),
            moves=LEVELS + int(moves),
        )
        figures = anneal(plant, annealer, archive, goal, penalties, cooling, focused, self._plan)
        self._moves_tried += cooling.moves
        self._strictness *= STRICTER if current.totals[0]["breach"] else LAXER
        self._strictness = min(max(self._strictness, LEAST_STRICTNESS), MOST_STRICTNESS)
        if figures.breach <= self.least_breach:
            self.least_breach, self.closest[:] = figures.breach, self._plan
        return figures

    def _load(self, most_jobs: int) -> int:
        """Make `_plan` the current plan, and choose the jobs in focus. Returns how many."""
        current, focus = self._annealer.current, self._annealer.proposer.focus
        load(self._plant, current, self._plan)
        return choose_focus(current, focus, most_jobs, self._kernel_random)

    def _typical_cost(self, goal: PlanGoal, focused: int) -> float:
        """What a move changes in the goal's cost, on the current plan."""
        return self._scales.spent + steepest_of(goal) * self._typical_twt(focused)

    def _typical_twt(self, focused: int) -> float:
        """What a move changes. A minute of setup costs about the weight of the late jobs after it,
        which on average are half of those on its line."""
        current, scales = self._annealer.current, self._scales
        if self._plant.is_priced:
            return PRICED_TWT_SHARE * scales.twt
        lines = len(current.counts)
        late_weight = current.sums["late_weight"][np.arange(lines), current.counts].sum()
        weight_in_focus = focused * scales.twt / scales.minutes
        late_a_line = min(float(late_weight) / lines, weight_in_focus)
        return TWT_SHARE * scales.twt + 0.5 * scales.setup * late_a_line

    def _draw_penalties(self, typical_cost: float) -> Penalties:
        plant, scales = self._plant, self._scales
        per_setup_minute = self._log_uniform(1e-4, 0.1) * scales.spent / (scales.setup or 1)
        if plant.setup_factor or plant.is_priced:  # Only energy leaves ties in changeover time.
            per_setup_minute = 0.0
        strictness = self._strictness * self._log_uniform(0.5, 2)
        return Penalties(per_setup_minute, strictness * typical_cost / scales.minutes, 0.0)
