"""Departing from a plan: some jobs are taken out, and each is put back by τ^α · η^β.

The choice is among the places on all lines that may run the job. η falls exponentially with what
the place adds to the goal's cost. τ is an ant's pheromone for the job on that line, times the
geometric mean of that on its two new arcs; `auto` has none.

The jobs that are out stand on a spare line after the plant's own, which no figure counts. Putting
one back is so a move like any other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sched_core.algorithms.candidates import CANDIDATES
from sched_core.algorithms.randomness import RandomState, below, shuffle, uniform
from sched_core.algorithms.shop.current_plan import (
    CurrentPlan,
    count_ended,
    count_on,
    end_at,
    figures_of,
    job_at,
    load,
    make_current_plan,
    place_of,
    refresh,
    write_plan,
)
from sched_core.algorithms.shop.goals import Penalties, PlanGoal, cost_of, twt_cost
from sched_core.algorithms.shop.moves import (
    ESTIMATE,
    EXACT,
    PlanMove,
    add_segment,
    begin_side,
    change_of,
    make_plan_move,
)
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Floats, Order
from sched_core.model.plant import Plant

STRICTNESS = 10  # A breach costs so much more in a departure than as an anneal begins.


class Departure(NamedTuple):
    """How far to depart. Costs are in the goal's units."""

    repeats: int
    most_jobs: int  # That each takes out,
    longest_block: int  # in blocks of up to so many.
    same_time_share: float  # Of the blocks lie at the first's time; the rest around its candidates.
    cost_scale: float  # A place that costs so much more has 1/e of the η.
    temperature: float  # A departure that costs more than its threshold is taken back.


def scaled(departure: Departure, typical_cost: float, warmth: float) -> Departure:
    """From one whose costs are in typical changes of the goal's."""
    return departure._replace(
        cost_scale=departure.cost_scale * typical_cost,
        temperature=departure.temperature * warmth * typical_cost,
    )


class Choosing(NamedTuple):
    """How a job's place is chosen."""

    alpha: float
    beta: float
    q0: float  # The chance that it is the best one, and not drawn.
    reach: int  # It lies within so many places of the time that the job had.
    by_arcs: bool


class Scent(NamedTuple):
    """The pheromone that one ant reads."""

    arcs: NDArray[np.float32]  # (the job before or the position on its line, job)
    lines: NDArray[np.float32]  # (job, line)


NO_SCENT = Scent(np.ones((0, 0), np.float32), np.ones((0, 0), np.float32))  # For α = 0.


class Builder(NamedTuple):
    current: CurrentPlan  # With the spare line.
    move: PlanMove
    candidates: Order
    ends: Floats  # By job that is out: when it ended.
    random: RandomState


def make_builder(plant: Plant, candidates: Order, random: RandomState) -> Builder:
    current = make_current_plan(plant, spare_lines=1)
    return Builder(current, make_plan_move(plant), candidates, np.zeros(plant.size), random)


@inline_kernel
def _take_out_block(plant: Plant, builder: Builder, line: int, first: int, length: int) -> None:
    current, spare = builder.current, len(plant.lines)
    for at in range(first, first + length):
        job = job_at(current, line, at)
        current.counts[spare] += 1
        current.jobs[spare, count_on(current, spare)], current.line_of[job] = job, spare
        builder.ends[job] = end_at(current, line, at)
    current.counts[line] -= length
    for at in range(first, count_on(current, line) + 1):
        current.jobs[line, at] = current.jobs[line, at + length]
    refresh(plant, current, line, first - 1)


@inline_kernel
def _take_out(plant: Plant, builder: Builder, departure: Departure) -> int:
    """A block around one job, and others that could trade with it. Returns how many jobs."""
    current, random, spare = builder.current, builder.random, len(plant.lines)
    current.counts[spare] = 0
    wanted, job = 1 + below(random, departure.most_jobs), below(random, plant.size)
    line, at = place_of(current, job)
    time = end_at(current, line, at)
    for _ in range(wanted):
        count = count_on(current, line)
        length = 1 + below(random, departure.longest_block)
        length = min(length, count, wanted - count_on(current, spare))
        if line != spare and length:
            first = min(max(at - below(random, length), 1), count - length + 1)
            _take_out_block(plant, builder, line, first, length)
        line, at = place_of(current, signed(builder.candidates[job, below(random, CANDIDATES)]))
        if uniform(random) < departure.same_time_share:
            line = below(random, spare)
            at = count_ended(current, line, time) + 1
    return count_on(current, spare)


@inline_kernel
def _log_trail(
    current: CurrentPlan, scent: Scent, by_arcs: bool, job: int, line: int, cut: int
) -> float:
    """log τ, for the job after that position."""
    into = onwards = scent.arcs[cut, job]
    if by_arcs:
        into = scent.arcs[job_at(current, line, cut), job]
        onwards = scent.arcs[job, job_at(current, line, cut + 1)]
    return float(np.log(scent.lines[job, line] * np.sqrt(into * onwards)))


@inline_kernel
def _choose_place(
    plant: Plant,
    builder: Builder,
    choosing: Choosing,
    scent: Scent,
    goal: PlanGoal,
    penalties: Penalties,
    departure: Departure,
    taken: int,
) -> tuple[int, int, int]:
    """For the job at position `taken` of the spare line: a line, a cut, and the places tried.

    To draw in proportion to τ^α · η^β is to take the best after dividing each by an exponential
    number. That is known before a place is costed, so an estimate rules out most.
    """
    current, move, spare = builder.current, builder.move, len(plant.lines)
    job, twt = job_at(current, spare, taken), figures_of(current).twt
    is_greedy, reach = uniform(builder.random) < choosing.q0, choosing.reach
    least, best_line, best_cut, tried = np.inf, -1, 0, 0
    for line in range(spare):
        if not plant.tasks[line, job]["is_allowed"]:
            continue
        count, middle = count_on(current, line), count_ended(current, line, builder.ends[job])
        for cut in range(max(middle - reach, 0), min(middle + reach, count) + 1):
            begin_side(move, 0, line, cut)
            add_segment(move, 0, spare, taken, taken)
            add_segment(move, 0, line, cut + 1, count)
            handicap = 0.0
            if choosing.alpha:
                trail = _log_trail(current, scent, choosing.by_arcs, job, line, cut)
                handicap = -choosing.alpha * trail
            if not is_greedy:
                handicap += np.log(1e-300 - np.log(1 - uniform(builder.random)))
            tried += 1
            for stage in range(ESTIMATE, EXACT + 1):
                change = change_of(plant, current, move, 0, stage, np.inf)
                cost = change.spent + twt_cost(goal, twt + change.twt) - twt_cost(goal, twt)
                cost = choosing.beta * (cost + penalties.per_setup_minute * change.setups)
                # The rules count at any β.
                cost += max(choosing.beta, 1.0) * penalties.per_breach_minute * change.breach
                rank = handicap + cost / departure.cost_scale
                if rank >= least and best_line >= 0:
                    break
                if stage == EXACT:
                    least, best_line, best_cut = rank, line, cut
    return best_line, best_cut, tried


@inline_kernel
def _put_in(plant: Plant, current: CurrentPlan, job: int, line: int, cut: int) -> None:
    current.counts[line] += 1
    for at in range(count_on(current, line), cut + 1, -1):
        current.jobs[line, at] = current.jobs[line, at - 1]
    current.jobs[line, cut + 1] = job
    refresh(plant, current, line, cut)


@kernel
def depart(
    plant: Plant,
    builder: Builder,
    choosing: Choosing,
    scent: Scent,
    goal: PlanGoal,
    penalties: Penalties,
    departure: Departure,
    plan: Order,
) -> int:
    """Change `plan`, in which no job waits. Returns the places tried."""
    current, random, spare, tried = builder.current, builder.random, len(plant.lines), 0
    for _ in range(departure.repeats):
        load(plant, current, plan)
        most_cost = cost_of(figures_of(current), goal, penalties)
        most_cost -= departure.temperature * np.log(1 - uniform(random))
        count = _take_out(plant, builder, departure)
        if below(random, 2):
            shuffle(random, current.jobs[spare, 1 : count + 1])
        for taken in range(1, count + 1):
            line, cut, places = _choose_place(
                plant, builder, choosing, scent, goal, penalties, departure, taken
            )
            _put_in(plant, current, job_at(current, spare, taken), line, cut)
            tried += places
        if cost_of(figures_of(current), goal, penalties) <= most_cost:
            write_plan(current, plan)
    return tried
