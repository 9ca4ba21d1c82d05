"""One thread of the search on tied plans."""

import numpy as np

from sched_core.algorithms.archive import Archive, Figures, row_at
from sched_core.algorithms.shop.breeding import PlanBreeder, Tuning
from sched_core.algorithms.shop.current_plan import CurrentPlan
from sched_core.algorithms.shop.goals import (
    Penalties,
    PlanGoal,
    overall_spent_per_twt,
    steepest_of,
    uncapped,
)
from sched_core.algorithms.shop.plans import offer_figures, parts_of
from sched_core.algorithms.shop.searcher import Effort, Searcher, SearchSetup
from sched_core.algorithms.shop.tied.by_orders import anneal_orders, make_order_sequence
from sched_core.algorithms.shop.tied.crossing import crossed, successors_in
from sched_core.algorithms.shop.tied.review import review
from sched_core.algorithms.shop.tied.state import TiedPlan, load_tied, make_tied_plan
from sched_core.jit import kernel
from sched_core.model.arrays import Order
from sched_core.model.plant import Plant

REVIEW_WORK = 0.3  # For each job.
CHAIN_FOCUS_SHARE = 0.7  # Of the anneals with a focus have it on the chain.
# What a minute of work costs under the makespan, in typical changes of cost for a job's length.
WORK_COST = 0.15
# The share of anneals that move whole orders.
ORDER_MOVES_FOR_TARDINESS, ORDER_MOVES_FOR_MAKESPAN = 0.8, 0.2
OTHER_ROOM_SHARE = 0.15  # Of the anneals change whether jobs keep room for idling lines.
SLOWER = 50  # So many times fewer anneals fit a run than where lines are independent.
AMPLE_ANNEALS, LEAST_FACTOR = 8, 0.1  # With time for fewer, they are shorter, down to that factor.
MOST_MOVES = 45_000  # Of an anneal, as Stop waits for it.
# Under a meter a move lays out all later jobs again. So many moves fit an anneal, over the jobs².
METERED_MOVES = 150_000_000

FOR_TARDINESS = Tuning(
    most_jobs=300, focus=150, moves_a_job=300.0, distinct=0.3, crossed=0.4,
    filling_heat=2.0, most_heat=2.5, least_heat=0.7, last_heat=0.3,
)  # fmt: skip
FOR_MAKESPAN = FOR_TARDINESS._replace(
    focus=600,
    distinct=0.1,
    crossed=0.6,
    filling_heat=0.3,
    most_heat=0.25,
    least_heat=0.04,
    last_heat=0.02,
)
# In a larger job shop, one long search from the best plan gets further than a pool does.
MOST_JOBS_IN_POOL = 120
WITHOUT_POOL = FOR_TARDINESS._replace(
    most_jobs=0, focus=300, most_heat=4.0, least_heat=2.0, last_heat=0.2
)
# The sequence of whole orders has been annealed first, and more heat would lose that.
AFTER_ORDERS = FOR_TARDINESS._replace(
    moves_a_job=150.0,
    distinct=0.05,
    filling_heat=0.3,
    most_heat=0.7,
    least_heat=0.1,
    last_heat=0.03,
)
# Under a power cap, a job that moves shifts all later ones against the metering intervals. Costs
# are then rugged, and a small problem has the time for long and hot anneals.
SMALL_UNDER_CAP = AFTER_ORDERS._replace(
    moves_a_job=600.0, distinct=0.3, filling_heat=4.0, most_heat=3.0, least_heat=0.7, last_heat=0.2
)
MOST_JOBS_SMALL_UNDER_CAP = 30

# The sequence of orders has this first share of a run, in which it cools. On a front it then has
# some anneals more, each towards a goal of its own.
ORDERS_SHARE, LATER_ORDERS_SHARE = 0.55, 0.25
ORDERS_HEAT, ORDERS_LAST_HEAT = 1.0, 0.1
MOST_CHOICES_BY_ORDERS = 4000  # Jobs × their lines. One trial would take too long with more.
CHOICES_AN_ANNEAL = 250_000


class TiedSearcher(Searcher):
    _tied: TiedPlan

    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        self._limiter = setup.limiter.copy() if setup.limiter else None
        metering = self._limiter.metering if self._limiter else None
        self._tied = make_tied_plan(setup.instance, setup.plant, metering)
        super().__init__(setup, seed, thread)
        self._mix = self._tied.mix[0]
        self._mix["review_work"] = REVIEW_WORK * setup.plant.size
        self._by_makespan = self._tied.timetable.ties.by_makespan

    def _load(self, most_jobs: int) -> int:
        """The focus is a run of turns, around a job that breaks a rule or else makes one late."""
        tied, size, progress = self._tied, self._plant.size, self._tied.progress[0]
        tied.in_focus[:] = True
        if self._limiter:
            self._limiter.apply(self._plan)
            self._annealer.spare_row[:] = self._plan  # Kernels do not write its terms.
        _load(self._plant, self._annealer.current, tied, self._plan)
        progress["settled_cost"] = progress["repaired_cost"] = np.inf
        first, count = 0, min(most_jobs, size)
        if count < size:
            first = min(max(tied.turn_of[self._centre()] - count // 2, 0), size - count)
            tied.in_focus[:] = False
            tied.in_focus[tied.turns[first : first + count]] = True
            progress["is_reviewed"], progress["work"] = False, self._mix["review_work"]
        self._annealer.proposer.focus[:count] = tied.turns[first : first + count]
        return count

    def _anneal(self, archive: Archive, goal: PlanGoal, effort: Effort) -> Figures:
        if self._limiter:
            size = self._plant.size
            most = METERED_MOVES / size**2 / min(effort.most_jobs, size)
            effort = effort._replace(moves_a_job=min(effort.moves_a_job, most))
        return super()._anneal(archive, goal, effort)

    def _vary_room(self) -> None:
        if self._limiter and self._limiter.has_idling and self._chance(OTHER_ROOM_SHARE):
            self._limiter.toggle_room(self._plan)

    def _centre(self) -> int:
        tied = self._tied
        breaking = np.flatnonzero(tied.timetable.slots["breach"])
        on_chain = tied.chain[: tied.progress[0]["chain"]]
        if len(breaking):
            return int(self._random.choice(breaking))
        is_aimed = len(on_chain) and self._chance(CHAIN_FOCUS_SHARE)
        return int(self._random.choice(on_chain if is_aimed else tied.turns))

    def _typical_twt(self, focused: int) -> float:  # noqa: ARG002
        return self._scales.twt


class TiedBreeder(TiedSearcher, PlanBreeder):
    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        super().__init__(setup, seed, thread)
        self._only_time, self._has_orders = (
            setup.only_tardiness,
            any(setup.instance.network.predecessors),
        )
        self._mix["on_chain"] = 6 if setup.scales.setup else 14
        self._mix["repair_heat"] = 0.1 if setup.scales.setup else 0.001
        self._iterations, self._iteration_limit = 0, setup.iterations
        self._sequence, self._is_sequence_begun = None, False
        if _gains_by_orders(setup):
            self._sequence = make_order_sequence(setup.instance, setup.plant)
        choices, orders = int(setup.instance.allowed.sum()), int(self._tied.orders.max()) + 1
        self._order_moves = min(CHOICES_AN_ANNEAL // choices, 4 * orders**2)

    def _tuning_for(self, setup: SearchSetup) -> Tuning:
        size = setup.plant.size
        tuning = AFTER_ORDERS if _gains_by_orders(setup) else FOR_TARDINESS
        if setup.instance.time_objective == "makespan":
            tuning = FOR_MAKESPAN
        elif setup.limiter and size <= MOST_JOBS_SMALL_UNDER_CAP:
            tuning = SMALL_UNDER_CAP
        elif not any(setup.instance.network.predecessors):
            tuning = AFTER_ORDERS._replace(distinct=0.3, filling_heat=1.0)
        elif tuning == FOR_TARDINESS and MOST_JOBS_IN_POOL < size <= WITHOUT_POOL.focus:
            tuning = WITHOUT_POOL
        moves_a_job = tuning.moves_a_job * min(max(setup.anneals / AMPLE_ANNEALS, LEAST_FACTOR), 1)
        return tuning._replace(
            moves_a_job=min(
                moves_a_job,
                MOST_MOVES / (size if size <= tuning.most_jobs else min(size, tuning.focus)),
            )
        )

    def _iterate(self, archive: Archive, progress: float) -> None:
        if self._iteration_limit:  # The run's progress stands still for a whole round.
            progress = self._iterations / self._iteration_limit
        self._iterations += 1
        if self._sequence and progress < ORDERS_SHARE:
            if not self._is_sequence_begun:
                self._plan[:] = row_at(archive, 0) if archive.size[0] else self.closest
                self._take_sequence()
            goal = uncapped(
                1000 * overall_spent_per_twt(archive, self._scales) if self._scales.twt else 0.0
            )
            cooling = (ORDERS_LAST_HEAT / ORDERS_HEAT) ** (progress / ORDERS_SHARE)
            self._anneal_orders(archive, goal, ORDERS_HEAT * cooling)
        elif self._sequence and not self._only_time and self._chance(LATER_ORDERS_SHARE):
            goal = self._start_from_front(archive)
            self._take_sequence()
            self._anneal_orders(archive, goal, ORDERS_LAST_HEAT)
        else:
            super()._iterate(archive, progress)

    def _take_sequence(self) -> None:
        """The orders by the turns of their first jobs in `_plan`."""
        assert self._sequence
        turns, orders, jobs = self._plan[: self._plant.size], self._tied.orders, self._sequence.jobs
        first_turns = np.unique(orders[turns], return_index=True)[1]
        jobs[:] = jobs[np.lexsort((np.argsort(turns)[jobs], first_turns[orders[jobs]]))]
        self._is_sequence_begun = True

    def _anneal_orders(self, archive: Archive, goal: PlanGoal, heat: float) -> None:
        assert self._sequence
        dispatcher, moves = self._sequence.dispatcher, self._order_moves
        assert dispatcher.tied
        typical_cost = self._scales.spent + steepest_of(goal) * self._scales.twt
        penalties = Penalties(0.0, 100 * typical_cost / self._scales.minutes, 0.0)
        anneal_orders(
            self._sequence, dispatcher.tied, goal, penalties, heat * typical_cost, moves,
            self._kernel_random,
        )  # fmt: skip
        self._moves_tried += moves
        turns, waits, lines = parts_of(self._plan, self._plant.size)
        turns[:], waits[:], lines[:] = dispatcher.placed, 0, dispatcher.lines
        totals, setups = dispatcher.totals[0], dispatcher.tied.timetable.slots["setup"].sum()
        figures = Figures(*map(float, (totals["twt"], totals["spent"], setups, totals["breach"])))
        offer_figures(archive, figures, self._plan)
        if figures.breach <= self.least_breach:
            self.least_breach, self.closest[:] = figures.breach, self._plan

    def _anneal(self, archive: Archive, goal: PlanGoal, effort: Effort) -> Figures:
        share = ORDER_MOVES_FOR_MAKESPAN if self._by_makespan else ORDER_MOVES_FOR_TARDINESS
        self._mix["moves_orders"] = self._has_orders and self._chance(share)
        self._vary_room()
        return super()._anneal(archive, goal, effort)

    def _draw_penalties(self, typical_cost: float) -> Penalties:
        penalties = super()._draw_penalties(typical_cost)
        if not self._by_makespan:
            return penalties
        per_work_minute = (
            2 * self._random.random() * WORK_COST * typical_cost / self._scales.minutes
        )
        return penalties._replace(per_work_minute=per_work_minute)

    def _note_successors(self, successors: Order) -> None:
        successors[:] = successors_in(self._plan[: 3 * self._plant.size])

    def _cross_with_relative(self, group: int) -> None:
        rows, random = self._pool.rows, self._random
        group = min(max(group + int(random.integers(-1, 2)), 0), len(rows) - 1)
        plan = self._plan[: 3 * self._plant.size]
        relative = rows[group, random.integers(self._members), : len(plan)]
        plan[:] = crossed(plan, relative, self._tied.orders, random)


def _gains_by_orders(setup: SearchSetup) -> bool:
    """A job shop does not: without setups or a choice of lines, its orders must interleave."""
    instance, choices = setup.instance, setup.instance.allowed.sum()
    has_choice = choices > len(instance) and instance.time_objective == "tardiness"
    has_orders = any(instance.network.predecessors) and instance.network.orders.any()
    if setup.limiter:  # Whole orders are dispatched, with no regard to power.
        return False
    return bool(
        has_orders and (setup.scales.setup or has_choice) and choices <= MOST_CHOICES_BY_ORDERS
    )


@kernel
def _load(plant: Plant, current: CurrentPlan, tied: TiedPlan, plan: Order) -> None:
    load_tied(plant, current, tied, plan)
    review(plant, current, tied)
