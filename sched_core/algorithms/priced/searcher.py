"""The searcher under prices: it anneals a plan of the front, and then re-times it exactly."""

import numpy as np

from sched_core.algorithms.archive import Archive, row_at
from sched_core.algorithms.priced.timing import make_timer, retime
from sched_core.algorithms.shop.goals import overall_spent_per_twt, steepest_of, uncapped
from sched_core.algorithms.shop.plans import offer_plan, parts_of
from sched_core.algorithms.shop.searcher import FOCUS, Effort, Searcher, SearchSetup

MOVES_A_JOB = 320.0
LEAST_HEAT, MOST_HEAT, LAST_HEAT = 0.02, 0.7, 0.04
# With time for fewer anneals than this, they are shorter and colder, down to that factor.
AMPLE_ANNEALS, LEAST_FACTOR = 3750, 0.12
OTHER_SLOPES = (0.4, 2.5)  # An annealed sequence is also timed at about these multiples of its own.
FURTHEST_SWAP = 8  # Positions.


class PricedSearcher(Searcher):
    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        super().__init__(setup, seed, thread)
        self._timer, self._starts = make_timer(setup.plant), np.zeros(setup.plant.size)
        self._factor = min(max(setup.anneals / AMPLE_ANNEALS, LEAST_FACTOR), 1.0)

    def _iterate(self, archive: Archive, progress: float) -> None:  # noqa: ARG002
        goal, size = self._start_from_front(archive), self._plant.size
        # The fewer the jobs, the more a perturbation gains, and the less it costs.
        if archive.size[0] and self._chance(1 / max(size, 6)):
            # The cheapest plan of a few jobs may be like no other on the front.
            self._plan[:] = row_at(archive, archive.size[0] - 1)
            goal = uncapped(1e-4 * overall_spent_per_twt(archive, self._scales))
            self._perturb(archive, goal.spent_per_twt, most_swaps=8)
        elif self._chance(4 / size):
            self._perturb(archive, steepest_of(goal), most_swaps=3)
        heat = self._factor * self._log_uniform(LEAST_HEAT, MOST_HEAT)
        self._anneal(archive, goal, Effort(heat, LAST_HEAT, FOCUS, self._factor * MOVES_A_JOB))

        self._offer_retimed(archive, self._timer.never_later, keeps_lateness=True)
        self._offer_retimed(archive, goal.spent_per_twt or self._timer.never_later)
        if goal.spent_per_twt:
            for factor in OTHER_SLOPES:
                slope = goal.spent_per_twt * factor * self._log_uniform(0.7, 1.4)
                self._offer_retimed(archive, slope)

    def _offer_retimed(
        self, archive: Archive, spent_per_twt: float, *, keeps_lateness: bool = False
    ) -> None:
        retime(self._plant, self._timer, self._plan, spent_per_twt, keeps_lateness)
        offer_plan(archive, self._plant, self._plan, self._starts)

    def _perturb(self, archive: Archive, spent_per_twt: float, most_swaps: int) -> None:
        """Swap a few jobs of one line and re-time, which reaches patterns of waiting that no one
        move does. It is undone if it breaks a rule."""
        plant, plan, below = self._plant, self._plan.copy(), self._random.integers
        all_jobs, _, counts = parts_of(plan, plant.size)
        line = below(len(counts))
        jobs = all_jobs[counts[:line].sum() :][: counts[line]]
        swaps = below(most_swaps + 1) if len(jobs) else 0
        for _swap in range(swaps):
            one = int(below(len(jobs)))
            other = min(one + 1 + int(below(FURTHEST_SWAP)), len(jobs) - 1)
            jobs[one], jobs[other] = jobs[other], jobs[one]
        retime(plant, self._timer, plan, spent_per_twt, False)
        if offer_plan(archive, plant, plan, self._starts).breach == 0:
            self._plan[:] = plan
