"""`auto` on long sequences: anneal one window at a time, as a small problem of its own.

A move then costs the same at any length. The jobs after the window enter as one fixed last job
that carries their late weight. Now and then the whole sequence is annealed, briefly and cold, so
that jobs can also travel far.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, make_archive, offer
from sched_core.algorithms.auto.annealing import anneal, cooling_for
from sched_core.algorithms.auto.proposals import Annealer, make_annealer
from sched_core.algorithms.candidates import CANDIDATES
from sched_core.algorithms.goals import Goal, Scales, cheapest_point, goal_near_front, overall_slope
from sched_core.algorithms.randomness import below, uniform
from sched_core.jit import inline_kernel, kernel, shared_kernel, signed
from sched_core.model.arrays import Floats, Order
from sched_core.model.evaluation import Problem, gap_energy, weighted_tardiness

WINDOW = 50
HEAT, LAST_HEAT = 0.6, 0.2


class Effort(NamedTuple):
    window_batches: int
    whole_batches: int
    whole_share: float
    cold: float  # A factor on the temperature of the whole.
    front_share: float  # Of the anneals at the run's end; none at its start.


class Polisher(NamedTuple):
    slopes: Floats
    whole: Annealer
    part: Problem
    part_annealer: Annealer
    part_archive: Archive
    order: Order
    local: Order
    scales: Scales
    effort: Effort


def make_polisher(
    problem: Problem, scales: Scales, slopes: Floats, whole: Annealer, effort: Effort
) -> Polisher:
    cells = WINDOW + 2  # With the fixed last job and the depot.
    (minutes, due, weight), (setup, energy) = np.zeros((3, cells)), np.zeros((2, cells, cells))
    part = problem._replace(
        size=WINDOW + 1, minutes=minutes, due=due, weight=weight, setup=setup, energy=energy
    )
    style = whole.style._replace(margin=0.0)  # A window's archive is not kept.
    part_annealer = make_annealer(part, whole.candidates[:cells], whole.random, style)
    order = np.zeros(problem.size, np.uint16)
    local, archive = np.zeros(WINDOW + 1, np.uint16), make_archive(part, 2)
    return Polisher(slopes, whole, part, part_annealer, archive, order, local, scales, effort)


@shared_kernel
def cut_window(problem: Problem, tour: moves.Tour, first: int, part: Problem) -> None:
    """Fill `part` with the window from position `first` on; the job before it is the depot."""
    after = first + WINDOW
    for row in range(WINDOW + 2):
        job = tour.jobs[first + row if row <= WINDOW else first - 1]
        part.minutes[row], part.weight[row] = problem.minutes[job], problem.weight[job]
        part.due[row] = problem.due[job] - tour.end[first - 1]
        for column in range(WINDOW + 1):
            other = tour.jobs[first + column]
            part.setup[row, column] = problem.setup[job, other]
            part.energy[row, column] = problem.energy[job, other]
    part.weight[WINDOW] = tour.late_weight_sum[problem.size] - tour.late_weight_sum[after - 1]
    part.due[WINDOW] = 0.0


@shared_kernel
def _list_candidates(part: Problem, annealer: Annealer) -> None:
    """Each job's 16 cheapest successors, the cheapest most often."""
    ranked, costs = annealer.tour.spare, annealer.tour.end
    for job in range(WINDOW + 2):
        for other in range(WINDOW + 1):
            cost = part.setup[job, other] + 1e-6 * uniform(annealer.random)
            cost, at = cost if other != job else np.inf, min(other, 16)
            while at and costs[at - 1] > cost:
                ranked[at], costs[at], at = ranked[at - 1], costs[at - 1], at - 1
            ranked[at], costs[at] = other, cost
        for column in range(CANDIDATES):
            annealer.candidates[job, column] = ranked[16 * column * column // CANDIDATES**2]
    costs[0] = 0  # The tour's start.


@inline_kernel
def _polish_one(problem: Problem, polisher: Polisher, archive: Archive, progress: float) -> int:
    slopes, whole, part, part_annealer, part_archive, order, local, scales, effort = polisher
    random, size, factor = whole.random, problem.size, effort.cold
    group = below(random, len(slopes))
    # The first group aims at tardiness alone, so that the front's end is not left behind.
    goal = Goal(overall_slope(archive, scales) * slopes[group] * (1 if group else 1e-3), 0.0, 0.0)
    point = cheapest_point(archive, goal)
    if len(slopes) > 1 and uniform(random) < effort.front_share * progress:
        point, capped = goal_near_front(archive, scales, random)
        goal = Goal(capped.excess_price / 2, 0.0, 0.0)
    moves.copy_order(archive.orders[archive.slots[point]], order)
    if uniform(random) < effort.whole_share:
        cold = Scales(scales.setup * factor, scales.energy * factor, scales.twt * max(factor, 0.1))
        cooling = cooling_for(goal, cold, HEAT, LAST_HEAT, effort.whole_batches, random)
        return anneal(problem, whole, archive, goal, cooling, size, order)
    first = 1 + min(max(below(random, size) - WINDOW // 2, 0), size - WINDOW)
    moves.load(problem, whole.tour, order)
    cut_window(problem, whole.tour, first, part)
    _list_candidates(part, part_annealer)
    for position in range(WINDOW + 1):
        local[position] = position
    cooling = cooling_for(goal, scales, HEAT, LAST_HEAT, effort.window_batches, random)
    part_archive.size[0] = 0
    tried = anneal(part, part_annealer, part_archive, goal, cooling, signed(WINDOW), local)
    for position in range(WINDOW):
        order[first - 1 + position] = whole.tour.jobs[first + local[position]]
    offer(archive, weighted_tardiness(problem, order), gap_energy(problem, order), order)
    return tried


@kernel
def polish(
    problem: Problem, polisher: Polisher, archive: Archive, progress: float, count: int
) -> int:
    """Anneal parts of so many sequences of the archive. Returns the moves tried."""
    tried = 0
    for _ in range(count):
        tried += _polish_one(problem, polisher, archive, progress)
    return tried
