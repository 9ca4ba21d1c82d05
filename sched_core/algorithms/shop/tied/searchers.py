"""One thread of the search on tied plans."""

import os

import numpy as np

from sched_core.algorithms.shop.breeding import PlanBreeder, Tuning
from sched_core.algorithms.shop.current_plan import CurrentPlan
from sched_core.algorithms.shop.goals import Penalties
from sched_core.algorithms.shop.plans import parts_of
from sched_core.algorithms.shop.searcher import Searcher, SearchSetup
from sched_core.algorithms.shop.tied.review import review
from sched_core.algorithms.shop.tied.state import TiedPlan, load_tied, make_tied_plan
from sched_core.jit import kernel
from sched_core.model.arrays import Order
from sched_core.model.plant import Plant


def P(name: str, default: float) -> float:
    return float(os.environ.get(name, default))


class TiedSearcher(Searcher):
    _tied: TiedPlan

    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        self._tied = make_tied_plan(setup.instance, setup.plant)
        super().__init__(setup, seed, thread)
        mix = self._tied.mix[0]
        mix["on_chain"] = P("CH", 8 if setup.scales.setup else 13)
        mix["repair_heat"] = P("RH", 0.001)
        mix["p1"], mix["p2"], mix["p3"], mix["p4"] = P("P1", 0.15), P("P2", 0.6), P("P3", 0.3), P("P4", 0)
        mix["review_work"] = P("RW", 0.5) * setup.plant.size

    def _load(self, most_jobs: int) -> int:
        """The focus is a run of turns, around a job that breaks a rule or else makes one late."""
        tied, size, annealer = self._tied, self._plant.size, self._annealer
        tied.in_focus[:] = True
        _load(self._plant, annealer.current, tied, self._plan)
        tied.progress[0]["settled_cost"] = tied.progress[0]["repaired_cost"] = np.inf
        first, count = 0, min(most_jobs, size)
        if count < size:
            centres: np.ndarray = np.flatnonzero(tied.timetable.slots["breach"])
            if not len(centres):
                on_chain = tied.chain[: tied.progress[0]["chain"]]
                centres = on_chain if len(on_chain) and self._chance(0.7) else tied.turns
            centre = tied.turn_of[self._random.choice(centres)]
            first = min(max(centre - count // 2, 0), size - count)
            tied.in_focus[:] = False
            tied.in_focus[tied.turns[first : first + count]] = True
            tied.progress[0]["is_reviewed"], tied.progress[0]["work"] = False, 100 * size
        annealer.proposer.focus[:count] = tied.turns[first : first + count]
        return count

    def _typical_twt(self, focused: int) -> float:  # noqa: ARG002
        return self._scales.twt

    def _draw_penalties(self, typical_cost: float) -> Penalties:
        per_work_minute = P("WK", 0.0) * typical_cost / self._scales.minutes
        return super()._draw_penalties(typical_cost)._replace(per_work_minute=per_work_minute)


class TiedBreeder(TiedSearcher, PlanBreeder):
    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        super().__init__(setup, seed, thread)
        self._orders = setup.instance.network.orders

    def _anneal(self, archive, goal, effort):
        moves_orders = self._chance(P("OS", 0))
        self._tied.mix[0]["repair_moves"] = P("RM", 3) if moves_orders else 0
        if not moves_orders:
            effort = effort._replace(heat=effort.heat * P("PH", 1), last_heat=effort.last_heat * P("PH", 1))
        return super()._anneal(archive, goal, effort)

    def _tuning_for(self, setup: SearchSetup) -> Tuning:  # noqa: ARG002
        return Tuning(
            most_jobs=int(P("MJ", 600)),
            focus=int(P("FO", 150)),
            moves_a_job=P("MV", 300),
            distinct=P("DI", 0.2),
            crossed=P("CR", 0.4),
            filling_heat=P("FH", 1.0),
            most_heat=P("MH", 0.5),
            least_heat=P("LH", 0.15),
            last_heat=P("EH", 0.05),
        )

    def _note_successors(self, successors: Order) -> None:
        turns, _, lines = parts_of(self._plan, self._plant.size)
        by_line = np.argsort(lines, kind="stable")
        jobs, has_next = turns[by_line], np.diff(lines[by_line], append=np.uint16(-1 % 2**16)) == 0
        successors[jobs] = np.where(has_next, np.roll(jobs, -1), jobs)

    def _cross_with_relative(self, group: int) -> None:
        """Each way of mixing two parents' turns keeps every job after those that it follows."""
        size, random, pool = self._plant.size, self._random, self._pool
        group = min(max(group + int(random.integers(-1, 2)), 0), len(pool.rows) - 1)
        relative = pool.rows[group, random.integers(self._members)]
        (own, own_lines), (other, other_lines) = map(self._by_job, (self._plan, relative))
        way = random.random()
        if way < P("X1", 0.35):  # Some orders are as the relative has them.
            is_others = (random.random(size) < random.uniform(0.2, 0.5))[self._orders]
            keys = np.where(is_others, other, own)
        elif way < P("X2", 0.65):  # All jobs lie between their two turns.
            share = random.uniform(0.3, 0.5)
            is_others, keys = random.random(size) < share, own + share * (other - own)
        else:  # The relative's plan up to some turn, or from one on.
            cut = random.uniform(0.2, 0.8) * size
            is_others = other < cut if self._chance(0.5) else other >= cut
            keys = np.where(is_others, other + np.where(other < cut, -size, size), own)
        turns, _, lines = parts_of(self._plan, size)
        turns[:] = np.argsort(keys, kind="stable")
        lines[:] = np.where(is_others, other_lines, own_lines)[turns]

    def _by_job(self, plan: Order) -> tuple[np.ndarray, Order]:
        """Each job's turn and line."""
        turns, _, lines = parts_of(plan, self._plant.size)
        turn_of = np.argsort(turns)
        return turn_of, lines[turn_of]


@kernel
def _load(plant: Plant, current: CurrentPlan, tied: TiedPlan, plan: Order) -> None:
    load_tied(plant, current, tied, plan)
    review(plant, current, tied)
