"""The searcher without prices: it changes a plan of its pool or of the front, and anneals that.

The change is a departure or a crossing with a relative. The first anneals fill the pool. As the run
goes on, more and more start from the front.
"""

import math
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, Figures, row_at
from sched_core.algorithms.pool import (
    GROUP_MATCH,
    Pool,
    admit,
    draw_relative,
    inherit_candidates,
    make_pool,
)
from sched_core.algorithms.randomness import uniform
from sched_core.algorithms.shop.current_plan import CurrentPlan, end_at, load, place_of
from sched_core.algorithms.shop.departing import (
    NO_SCENT,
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
from sched_core.algorithms.shop.plans import parts_of
from sched_core.algorithms.shop.proposals import Proposer
from sched_core.algorithms.shop.searcher import FOCUS, Effort, Searcher, SearchSetup
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.plant import Plant

# Each group's `spent_per_twt`, as a multiple of the front's overall slope.
GROUP_SLOPES = (1000.0, 8.0, 2.5, 1.0, 0.4, 0.1, 0.003)
# A group's size, over the root of its anneals: as one of several, and as the only one.
BREADTH, ONLY_GROUP_BREADTH = 0.42, 0.7
LEAST_MEMBERS, MOST_MEMBERS = 2, 100
# Of the anneals at the run's end start from the front; none do at its start.
FRONT_SHARE, ONLY_GROUP_FRONT_FACTOR = 0.7, 0.5
INHERITED_EVERY = 2  # Of the candidate successors.
BY_COST = Choosing(alpha=0.0, beta=1.0, q0=0.9, reach=32, by_arcs=True)
DEPARTURE = Departure(
    repeats=4, most_jobs=20, longest_block=15, same_time_share=0.15, cost_scale=0.1, temperature=2.0
)
AFTER_DEPARTURE = Effort(heat=0.4, last_heat=0.1, most_jobs=FOCUS, moves_a_job=45.0)
COOLING = 3.0  # Their heats begin at this multiple of themselves, and end at its inverse.


class Tuning(NamedTuple):
    most_jobs: int  # To breed. A larger shop has no pool, and only anneals plans of the front.
    focus: int  # The most jobs that an anneal from the front works on.
    moves_a_job: float
    distinct: float  # The share of arcs in which a group's members differ. It falls to 0.
    crossed: float  # The share of the pool's children that have two parents.
    filling_heat: float
    most_heat: float  # After the pool is filled.
    least_heat: float
    last_heat: float
    departing: float = 0.0  # The share of the anneals that follow a departure.


WITH_SETUPS = Tuning(
    most_jobs=200, focus=FOCUS, moves_a_job=130.0, distinct=0.35, crossed=1.0,
    filling_heat=6.0, most_heat=2.0, least_heat=0.3, last_heat=0.1, departing=0.6,
)  # fmt: skip
# The typical change of cost is then small, and which jobs are late changes only when it is hot.
# Jobs that are early trade places for nothing, so members must differ in more of their arcs.
WITHOUT_SETUPS = WITH_SETUPS._replace(
    distinct=0.75, filling_heat=60.0, most_heat=4.0, least_heat=0.1, last_heat=0.04, departing=0.0
)


class PlanBreeder(Searcher):
    def __init__(self, setup: SearchSetup, seed: int, thread: int) -> None:
        super().__init__(setup, seed, thread)
        self._tuning = self._tuning_for(setup)
        size, has_one_goal = setup.plant.size, setup.only_tardiness or not setup.scales.twt
        self._slopes = GROUP_SLOPES[:1] if has_one_goal else GROUP_SLOPES
        self._members = 0
        if size <= self._tuning.most_jobs:
            breadth = ONLY_GROUP_BREADTH if setup.only_tardiness else BREADTH
            members = round(breadth * math.sqrt(setup.anneals / len(self._slopes)))
            self._members = min(max(members, LEAST_MEMBERS), MOST_MEMBERS)
        no_successors = np.zeros(size, np.uint16)
        self._pool = make_pool(
            len(self._slopes),
            self._members,
            setup.first_plan,
            no_successors,
            fills_worst_vacancy=True,
        )
        self._lines, self._times = np.zeros(size, np.int64), np.zeros(size)  # For `_cross`.
        self._builder = make_builder(setup.plant, setup.candidates, self._kernel_random)
        self._children = 0

    def _tuning_for(self, setup: SearchSetup) -> Tuning:
        return WITH_SETUPS if setup.scales.setup else WITHOUT_SETUPS

    def _iterate(self, archive: Archive, progress: float) -> None:
        size, groups, members = self._plant.size, len(self._slopes), self._members
        slope, group = overall_spent_per_twt(archive, self._scales), self._children % groups
        goal = uncapped(slope * self._slopes[group] if self._scales.twt else 0.0)
        tuning = self._tuning
        heat = self._log_uniform(tuning.least_heat, tuning.most_heat)
        effort = Effort(heat, tuning.last_heat, size, tuning.moves_a_job)
        is_filling = self._children < groups * members
        self._children += 1
        departs = bool(tuning.departing) and not is_filling and self._chance(tuning.departing)

        front_share = FRONT_SHARE * progress * (1.0 if groups > 1 else ONLY_GROUP_FRONT_FACTOR)
        if not members:
            goal = self._start_without_pool(archive, group, goal)
            effort = effort._replace(
                heat=heat * self._log_uniform(0.1, 1.0), most_jobs=tuning.focus
            )
        elif is_filling:
            self._start_from_front(archive)
            effort = Effort(tuning.filling_heat, tuning.last_heat, size, 2 * tuning.moves_a_job)
        elif self._chance(front_share):
            goal_there = self._start_from_front(archive)
            if groups > 1:
                goal, group = goal_there, self._group_for(goal_there, slope)
            if not departs and self._chance(0.5):
                self._cross_with_relative(group)
            else:
                effort = effort._replace(most_jobs=tuning.focus)
        else:
            self._plan[:] = self._pool.rows[group, self._random.integers(members)]
            if not departs and (tuning.crossed == 1 or self._chance(tuning.crossed)):
                self._cross_with_relative(group)
        if departs:
            effort = self._depart_by_cost(goal, progress)
        figures = self._anneal(archive, goal, effort)
        if not members:
            return

        reach, least_distance = 0 if is_filling else 1, tuning.distinct * size * (1 - progress)
        self._note_successors(self._pool.child_successors)
        for near in range(max(group - reach, 0), min(group + reach + 1, groups)):
            spent_per_twt = slope * self._slopes[near]
            _admit_plan(self._pool, near, spent_per_twt, self._plan, figures, least_distance)

    def _depart_by_cost(self, goal: PlanGoal, progress: float) -> Effort:
        """Change `_plan`. Returns what the anneal after it needs."""
        plant, warmth = self._plant, COOLING ** (1 - 2 * progress)
        typical_cost = self._typical_cost(goal, self._load(plant.size))
        departure = scaled(DEPARTURE, typical_cost, warmth)
        penalties = self._draw_penalties(STRICTNESS * typical_cost)
        self._moves_tried += depart(
            plant, self._builder, BY_COST, NO_SCENT, goal, penalties, departure, self._plan
        )
        return AFTER_DEPARTURE._replace(heat=warmth * AFTER_DEPARTURE.heat)

    def _note_successors(self, successors: Order) -> None:
        """Those of `_plan`. A line's last job counts as its own."""
        _note_successors(self._plan, successors)

    def _start_without_pool(self, archive: Archive, group: int, goal: PlanGoal) -> PlanGoal:
        """The first group's turns go to the least-late plan, and the others' to the whole front."""
        goal_there = self._start_from_front(archive)
        if group > 0:
            return goal_there
        if archive.size[0]:
            self._plan[:] = row_at(archive, 0)
        return goal

    def _group_for(self, goal: PlanGoal, slope: float) -> int:
        """The first that is not steeper than the goal, or else the last."""
        most = GROUP_MATCH * steepest_of(goal)
        return sum(slope * each > most for each in self._slopes[:-1])

    def _cross_with_relative(self, group: int) -> None:
        current, proposer = self._annealer.current, self._annealer.proposer
        _cross(
            self._plant, self._pool, group, current, proposer, self._lines, self._times, self._plan
        )


@kernel
def _note_successors(plan: Order, successors: Order) -> None:
    (jobs, _, counts), first = parts_of(plan, len(successors)), 0
    for count in counts:
        for at in range(first, first + count):
            successors[jobs[at]] = jobs[min(at + 1, first + count - 1)]
        first += count


@kernel
def _admit_plan(
    pool: Pool,
    group: int,
    spent_per_twt: float,
    plan: Order,
    figures: Figures,
    least_distance: float,
) -> None:
    admit(pool, group, spent_per_twt, 1.0, plan, figures, least_distance)


@inline_kernel
def _line_and_time(current: CurrentPlan, job: int) -> tuple[int, float]:
    """Its end, a little later with each position, so that jobs of no length keep their order."""
    line, position = place_of(current, job)
    return line, end_at(current, line, position) + 1e-6 * position


@kernel
def _cross(
    plant: Plant,
    pool: Pool,
    group: int,
    current: CurrentPlan,
    proposer: Proposer,
    lines: Ints,
    times: Floats,
    child: Order,
) -> None:
    """Cross `child` with a relative: the jobs that the relative ends within a span of time take
    its lines and order, and the others keep their own. `lines` and `times` are scratch space."""
    size, random, horizon = plant.size, proposer.random, 0.0
    load(plant, current, pool.rows[draw_relative(pool, group, random)])
    for job in range(size):
        lines[job], times[job] = _line_and_time(current, job)
        horizon = max(horizon, end_at(current, *place_of(current, job)))
    length = horizon * (0.2 + 0.4 * uniform(random))
    begin = uniform(random) * (horizon - 0.6 * length) - 0.2 * length  # It may jut out at an end.

    load(plant, current, child)
    jobs, _, counts = parts_of(child, size)
    for line in range(len(counts)):
        counts[line] = 0
    for job in range(size):
        if not begin <= times[job] <= begin + length:
            lines[job], time = _line_and_time(current, job)
            # The relative's jobs stay together: the others go before or after them.
            times[job] = time + (horizon if time > begin + length / 2 else -horizon)
        at = job  # An insertion sort, by line and then by time.
        while at and (lines[jobs[at - 1]], times[jobs[at - 1]]) > (lines[job], times[job]):
            jobs[at], at = jobs[at - 1], at - 1
        jobs[at] = job
        counts[lines[job]] += 1
    inherit_candidates(pool, group, proposer.candidates, INHERITED_EVERY, random)
