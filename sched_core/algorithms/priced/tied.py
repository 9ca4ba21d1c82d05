"""The searchers under prices where rules or the meter tie the lines together."""

import numpy as np

from sched_core.algorithms.archive import Archive, empty_archive
from sched_core.algorithms.shop.goals import uncapped
from sched_core.algorithms.shop.metered.levels import Limiter
from sched_core.algorithms.shop.plans import parts_of
from sched_core.algorithms.shop.searcher import FOCUS, FULL_EFFORT_JOBS, Effort, SearchSetup
from sched_core.algorithms.shop.tied.searchers import TiedSearcher
from sched_core.algorithms.shop.tied.state import TiedPlan, write_tied
from sched_core.jit import kernel
from sched_core.model.arrays import Order

MOVES_A_JOB = 150.0
LEAST_HEAT, MOST_HEAT, LAST_HEAT = 0.01, 0.5, 0.005
TWT_SHARE = 0.3  # A move's typical change in tardiness, as a share of `ShopScales.twt`.
SAME_LEVELS_SHARE, NO_WAITS_SHARE = 0.3, 0.25  # Of the anneals.
# The chances that a new level is below the plan's peak, at it, above it, or none.
LEVEL_CHANGES = (0.5, 0.1, 0.3, 0.1)
LEAST_LEVEL_STEP, MOST_LEVEL_STEP = 0.002, 0.4  # As shares of the peak.
# Under a meter, fewer jobs than this are annealed hotter, up to that factor, and for so many moves.
FEW_JOBS, MOST_HOTTER, LEAST_MOVES = 30, 60.0, 500
SETTLED_JOBS, MOST_SHIFT = 5, 3  # Over the jobs: the share of anneals with no levels; minutes.


class TiedPricedSearcher(TiedSearcher):
    """It anneals a plan of the front, with its lines, sequences and waits together."""

    _WAIT_MOVES, _CHAIN_MOVES, _DROPPING_MOVES = 6, 3, 1  # Of every 16.

    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        super().__init__(setup, seed, thread)
        mix = self._mix
        mix["on_chain"] = self._CHAIN_MOVES
        if setup.plant.most_waiting or not self._CHAIN_MOVES:
            mix["of_waits"], mix["dropping_waits"] = self._WAIT_MOVES, self._DROPPING_MOVES

    def _iterate(self, archive: Archive, progress: float) -> None:  # noqa: ARG002
        goal = self._start_from_front(archive)
        effort = Effort(self._log_uniform(LEAST_HEAT, MOST_HEAT), LAST_HEAT, FOCUS, MOVES_A_JOB)
        if self._limiter:
            self._vary_terms(self._limiter)
            effort = self._metered(effort)
        self._anneal(archive, goal, effort)

    def _metered(self, effort: Effort) -> Effort:
        """The best plans of a few jobs lie far apart, and their anneals would be very short."""
        size = self._plant.size
        hotter = min(max((FEW_JOBS / size) ** 2, 1.0), MOST_HOTTER) ** self._random.random()
        moves_a_job = max(effort.moves_a_job, LEAST_MOVES * FULL_EFFORT_JOBS / size**2)
        return effort._replace(heat=effort.heat * hotter, moves_a_job=moves_a_job)

    def _vary_terms(self, limiter: Limiter) -> None:
        self._vary_room()
        if not self._plant.most_waiting:
            return
        if self._chance(min(SETTLED_JOBS / self._plant.size, 0.5)):
            self._settle_waits(limiter)
        elif limiter.windows:
            self._change_levels(limiter)

    def _settle_waits(self, limiter: Limiter) -> None:
        """Jobs keep their times by waits of their own and not by levels, so that a move can take
        one a little above the peak. Half of the time, all from some turn on shift together."""
        size, random = self._plant.size, self._random
        self._load(size)
        turns, waits, lines = parts_of(self._plan[: 3 * size], size)
        slots = self._tied.timetable.slots[turns]
        wanted = slots["wait"] + slots["start"] - slots["wanted"]
        if self._chance(0.5):
            first = random.integers(size)
            leading = first + np.unique(lines[first:], return_index=True)[1]
            wanted[leading] += random.choice([-1, 1]) * random.integers(1, MOST_SHIFT + 1)
        waits[:] = np.rint(wanted).clip(0, self._plant.most_waiting)
        limiter.set_levels(self._plan, np.full(limiter.windows, np.inf))

    def _change_levels(self, limiter: Limiter) -> None:
        """Those of `_plan`, to about its peaks: in one window, or in all."""
        if self._chance(SAME_LEVELS_SHARE):
            return
        self._load(self._plant.size)
        peaks, levels = limiter.peaks, limiter.levels_of(self._plan)
        is_changed = peaks > 0
        if is_changed.any() and self._chance(0.6):
            is_changed = np.arange(len(peaks)) == self._random.choice(np.flatnonzero(is_changed))
        step = self._log_uniform(LEAST_LEVEL_STEP, MOST_LEVEL_STEP)
        factor = self._random.choice([1 - step, 1.0, 1 + step, np.inf], p=LEVEL_CHANGES)
        others = np.where(peaks > 0, peaks, levels) if self._chance(0.5) else levels
        limiter.set_levels(self._plan, np.where(is_changed, peaks.clip(1e-9) * factor, others))
        if self._chance(NO_WAITS_SHARE):  # Waits that were made for other levels are in the way.
            self._plan[self._plant.size : 2 * self._plant.size] = 0

    def _typical_twt(self, focused: int) -> float:  # noqa: ARG002
        return TWT_SHARE * self._scales.twt


class WaitSearcher(TiedPricedSearcher):
    """It keeps another algorithm's lines and sequences."""

    _WAIT_MOVES, _CHAIN_MOVES = 16, 0


class WaitDropper(WaitSearcher):
    _DROPPING_MOVES = 16

    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        super().__init__(setup, seed, thread)
        self._unused = empty_archive(2, len(setup.first_plan), 0.0, 0.0)

    def tidy(self, plan: Order) -> None:
        """Drop the waits that save nothing."""
        self._plan[:], size = plan, self._plant.size
        if plan[size : 2 * size].any():
            self._anneal(self._unused, uncapped(0.0), Effort(1e-9, 1e-9, size, 3.0))
            _write(self._tied, plan)


@kernel
def _write(tied: TiedPlan, plan: Order) -> None:
    write_tied(tied, plan)
