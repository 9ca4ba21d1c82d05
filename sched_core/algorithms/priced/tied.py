"""The searchers under prices where the lines are tied, so that none can be re-timed alone."""

from sched_core.algorithms.archive import Archive, empty_archive
from sched_core.algorithms.shop.goals import uncapped
from sched_core.algorithms.shop.searcher import FOCUS, Effort, SearchSetup
from sched_core.algorithms.shop.tied.searchers import TiedSearcher
from sched_core.algorithms.shop.tied.state import TiedPlan, write_tied
from sched_core.jit import kernel
from sched_core.model.arrays import Order

MOVES_A_JOB = 150.0
LEAST_HEAT, MOST_HEAT, LAST_HEAT = 0.01, 0.5, 0.005
TWT_SHARE = 0.3  # A move's typical change in tardiness, as a share of `ShopScales.twt`.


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
        heat = self._log_uniform(LEAST_HEAT, MOST_HEAT)
        self._anneal(archive, goal, Effort(heat, LAST_HEAT, FOCUS, MOVES_A_JOB))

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
