"""One step of the shop search: choose a plan and an aim, anneal, and keep what came of it.

A step is long enough to be led from Python. A kernel that did so would compile the anneal again.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.randomness import make_random
from sched_core.algorithms.shop.aims import aim_at_front, choose_focus, front_slope
from sched_core.algorithms.shop.annealing import STAGES, Aim, Annealer, Heating, anneal
from sched_core.algorithms.shop.floor import BREACH, LATE_WEIGHT, load, make_floor
from sched_core.algorithms.shop.plans import Figures, offer_plan
from sched_core.algorithms.shop.pool import admit_plan, make_plan_pool, mate
from sched_core.algorithms.shop.proposals import make_proposer
from sched_core.algorithms.shop.scales import ShopScales
from sched_core.algorithms.shop.timing import NEVER_LATER, make_timer, retime
from sched_core.algorithms.shop.trials import make_trial
from sched_core.model.arrays import Order
from sched_core.model.plant import Plant

MOST_JOBS_TO_BREED = 200
# Prices of tardiness, as multiples of the front's overall slope.
GROUP_PRICES = np.array([1000, 8, 2.5, 1, 0.4, 0.1, 0.003])
FOCUS = 64  # The most jobs that an anneal from the front works on.
MOVES_A_JOB, PRICED_MOVES_A_JOB = 130.0, 320.0
# In typical steps of cost: the range in which an anneal begins, and where it ends.
HEAT_LOW, HEAT_HIGH, LAST_HEAT = 0.3, 2.0, 0.1
PRICED_LOW, PRICED_HIGH, PRICED_LAST = 0.02, 0.7, 0.04
SPREADING = (0.4, 2.5)  # An annealed sequence is also timed at these factors on its price.
ANNEALS_AT_LEISURE = 3750  # With room for fewer, priced anneals are shorter and colder.
TWT_SHARE = 0.03  # Of a job's moving by its own length, as a step of tardiness.
FRONT_SHARE = 0.7  # Of the anneals at the run's end; none at its start.
END_SHARE = 0.2  # Of those from the front aim at its least-late end.
DISTINCT = 0.35  # The share of arcs in which a group's members differ. It falls to 0 over the run.
# A group's size, over the root of its anneals: one of several, and the only one.
MEMBERS, ONLY_MEMBERS = 0.42, 0.7
# Without setups the step of cost is small, and which jobs are late changes only when it is hot.
FOUNDING_HEAT, BARE_FOUNDING_HEAT, BARE_HEAT_HIGH = 6.0, 60.0, 5.0


class Goal(NamedTuple):
    """The first three of an `Aim`."""

    price: float
    cap: float = math.inf
    excess_price: float = 0.0


class Opening(NamedTuple):
    """What all threads of a search begin with."""

    plant: Plant
    scales: ShopScales
    candidates: Order
    first: Order  # Where they start while the archive is empty.
    anneals: float  # About how many each will make.
    only_tardiness: bool


class Searcher(ABC):
    """One thread's annealer. `closest` is the plan with the least breach that it has met."""

    def __init__(self, opening: Opening, seed: int, thread: int) -> None:
        plant, scales, first = opening.plant, opening.scales, opening.first
        self._plant, self._scales = plant, scales
        self._random = np.random.default_rng([seed, thread])
        self._plan, met, self.closest = np.tile(np.pad(first, (0, 64)), (3, 1))[:, : len(first)]
        proposer = make_proposer(
            plant, opening.candidates, scales.has_campaigns, make_random(seed, thread)
        )
        mean_price = max(float(plant.rates[:, 0].mean()), 0.0)
        self._annealer = Annealer(
            make_floor(plant), make_trial(plant), proposer, met, scales.spent, mean_price
        )
        self._end_share = 1.0 if opening.only_tardiness else END_SHARE
        self._strictness, self.least_breach = 1.0, math.inf
        self.moves = 0

    def steps(self, archive: Archive, progress: float, count: int) -> int:
        return sum(self.step(archive, progress) for _ in range(count))

    @abstractmethod
    def step(self, archive: Archive, progress: float) -> int:
        """Returns the moves tried."""

    def _chance(self, share: float) -> bool:
        return self._random.random() < share

    def _between(self, low: float, high: float) -> float:
        """Evenly spread on a logarithmic scale."""
        return float(low * (high / low) ** self._random.random())

    def _start_from_front(self, archive: Archive) -> Goal:
        if not archive.size[0]:
            self._plan[:] = self.closest
            return Goal(0.0)
        point, *goal = aim_at_front(
            archive, self._scales, self._annealer.proposer.random, self._end_share
        )
        self._plan[:] = archive.orders[archive.slots[point]]
        return Goal(*goal)

    def _twt_step(self, focused: int) -> float:
        """A minute of setup costs about the weight of the late jobs after it."""
        floor, scales = self._annealer.floor, self._scales
        lines = len(floor.jobs)
        late = float(floor.sums[np.arange(lines), floor.counts[:lines], LATE_WEIGHT].sum()) / lines
        most = focused * scales.twt / scales.minutes
        return TWT_SHARE * scales.twt + 0.5 * scales.setup * min(late, most)

    def _anneal(
        self, archive: Archive, goal: Goal, heat: float, last: float, focus: int, effort: float
    ) -> Figures:
        """The price of a breach follows how often an anneal ends with one."""
        plant, annealer, scales = self._plant, self._annealer, self._scales
        load(plant, annealer.floor, self._plan)
        focused = choose_focus(
            annealer.floor, annealer.proposer.focus, focus, annealer.proposer.random
        )
        twt_step = 0.1 * scales.twt if plant.is_priced else self._twt_step(focused)
        scale = scales.spent + (goal.price + goal.excess_price) * twt_step
        breaks_ties = plant.setup_share == 0 and not plant.is_priced
        setup_price = self._between(1e-4, 0.1) * scales.spent / (scales.setup or 1) * breaks_ties
        breach_price = self._strictness * self._between(0.5, 2) * scale / scales.minutes
        self.moves = STAGES + int(effort * focused * min(focused / 50, 1.0))
        heating = Heating(scale * heat, scale * min(last, 0.4 * heat), self.moves, focused)
        aim = Aim(*goal, setup_price, breach_price)
        figures = anneal(plant, annealer, archive, aim, heating, self._plan)
        self._strictness *= 1.2 if annealer.floor.totals[BREACH] else 0.96
        self._strictness = min(max(self._strictness, 0.1), 100.0)
        if figures[BREACH] <= self.least_breach:
            self.least_breach, self.closest[:] = figures[BREACH], self._plan
        return figures


class Breeder(Searcher):
    """Without prices: it anneals a child of the pool, or a plan of the front."""

    def __init__(self, opening: Opening, seed: int, thread: int) -> None:
        super().__init__(opening, seed, thread)
        has_one_aim = opening.only_tardiness or not opening.scales.twt
        self._prices: list[float] = GROUP_PRICES[: 1 if has_one_aim else None].tolist()
        share = ONLY_MEMBERS if opening.only_tardiness else MEMBERS
        members = round(share * math.sqrt(opening.anneals / len(self._prices)))
        self._members = min(max(members, 2), 100) * (opening.plant.size <= MOST_JOBS_TO_BREED)
        self._pool = make_plan_pool(opening.plant, len(self._prices), self._members, opening.first)
        self._born = 0

    def step(self, archive: Archive, progress: float) -> int:
        size, groups, members = self._plant.size, len(self._prices), self._members
        slope, group = front_slope(archive, self._scales), self._born % groups
        goal, focus = Goal(slope * self._prices[group] * (self._scales.twt > 0)), size
        heat = self._between(HEAT_LOW, HEAT_HIGH if self._scales.setup else BARE_HEAT_HIGH)
        effort = MOVES_A_JOB
        if is_founder := self._born < groups * members:
            self._start_from_front(archive)
            heat = FOUNDING_HEAT if self._scales.setup else BARE_FOUNDING_HEAT
            effort *= 2
        elif not members or self._chance(FRONT_SHARE * progress * (1.0 if groups > 1 else 0.5)):
            aimed, focus = self._start_from_front(archive), FOCUS
            if groups > 1 and (members or group):
                goal = aimed
            if not members:
                heat *= self._between(0.1, 1.0)
                if not group and archive.size[0]:
                    self._plan[:] = archive.orders[archive.slots[0]]
            most = 1.7 * (goal.price + goal.excess_price)
            group = sum(slope * price > most for price in self._prices[:-1])
            if members and self._chance(0.5):
                self._mate(group)
                focus = size
        else:
            self._plan[:] = self._pool.plans[group, self._random.integers(members)]
            self._mate(group)
        figures = self._anneal(archive, goal, heat, LAST_HEAT, focus, effort)
        reach, distance = int(not is_founder), DISTINCT * size * (1 - progress)
        for near in range(max(group - reach, 0), min(group + reach + 1, groups) if members else 0):
            admit_plan(self._pool, near, slope * self._prices[near], self._plan, figures, distance)
        self._born += 1
        return self.moves

    def _mate(self, group: int) -> None:
        annealer = self._annealer
        mate(self._plant, self._pool, annealer.floor, annealer.proposer, group, self._plan)


class PricedSearcher(Searcher):
    """It anneals a plan of the front, and re-times it exactly."""

    def __init__(self, opening: Opening, seed: int, thread: int) -> None:
        super().__init__(opening, seed, thread)
        self._timer, self._starts = make_timer(opening.plant), np.zeros(opening.plant.size)
        self._leisure = min(max(opening.anneals / ANNEALS_AT_LEISURE, 0.12), 1.0)

    def step(self, archive: Archive, progress: float) -> int:  # noqa: ARG002
        goal = self._start_from_front(archive)
        if archive.size[0] and self._chance(1 / max(self._plant.size, 6)):
            # The cheapest plan of a few jobs may be like no other on the front.
            self._plan[:] = archive.orders[archive.slots[archive.size[0] - 1]]
            goal = Goal(1e-4 * front_slope(archive, self._scales))
            self._kick(archive, goal.price, most_swaps=8)
        elif self._chance(4 / self._plant.size):
            self._kick(archive, goal.price + goal.excess_price, most_swaps=3)
        heat = self._leisure * self._between(PRICED_LOW, PRICED_HIGH)
        self._anneal(archive, goal, heat, PRICED_LAST, FOCUS, self._leisure * PRICED_MOVES_A_JOB)
        never_later = NEVER_LATER * self._timer.minute_cost
        others = [goal.price * each * self._between(0.7, 1.4) for each in SPREADING if goal.price]
        for turn, price in enumerate([never_later, goal.price or never_later, *others]):
            retime(self._plant, self._timer, self._plan, price, turn == 0)
            offer_plan(archive, self._plant, self._plan, self._starts)
        return self.moves

    def _kick(self, archive: Archive, price: float, most_swaps: int) -> None:
        """Swap a few jobs and re-time, which reaches patterns of waiting that no one move does."""
        plant, trial, below = self._plant, self._plan.copy(), self._random.integers
        counts = trial[2 * plant.size :].tolist()
        line = below(len(counts))
        jobs = trial[sum(counts[:line]) :][: counts[line]]
        for _ in range(below(most_swaps + 1) if len(jobs) else 0):
            i = below(len(jobs))
            j = min(i + 1 + below(8), len(jobs) - 1)
            jobs[i], jobs[j] = jobs[j], jobs[i]
        retime(plant, self._timer, trial, price, False)
        if offer_plan(archive, plant, trial, self._starts)[BREACH] == 0:
            self._plan[:] = trial
