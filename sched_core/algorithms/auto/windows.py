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
from sched_core.algorithms.candidates import CANDIDATES, RANKED
from sched_core.algorithms.goals import (
    ABOVE_CAP,
    best_point_for,
    goal_near_front,
    overall_twt_per_energy,
    uncapped,
)
from sched_core.algorithms.randomness import below, uniform
from sched_core.algorithms.scales import Scales
from sched_core.jit import inline_kernel, kernel, shared_kernel, signed
from sched_core.model.arrays import Floats, Order
from sched_core.model.evaluation import Problem, gap_energy, weighted_tardiness

WINDOW = 50
HEAT, LAST_HEAT = 0.6, 0.2


class WindowSettings(NamedTuple):
    window_batches: int
    whole_batches: int
    whole_share: float  # Of the anneals are of the whole sequence,
    whole_heat: float  # with this factor on their temperature.
    front_share: float  # Of the anneals at the run's end; none at its start.


class WindowSearch(NamedTuple):
    slopes: Floats  # Each goal's `twt_per_energy`, as a multiple of the front's overall slope.
    scales: Scales
    settings: WindowSettings
    whole: Annealer
    order: Order
    part: Problem  # The window. Its jobs are numbered by their positions in it.
    part_annealer: Annealer
    part_archive: Archive  # An anneal needs one, but it is not kept.
    part_order: Order


def make_window_search(
    problem: Problem, scales: Scales, slopes: Floats, whole: Annealer, settings: WindowSettings
) -> WindowSearch:
    cells = WINDOW + 2  # With the fixed last job and the depot.
    (minutes, due, weight), (setup, energy) = np.zeros((3, cells)), np.zeros((2, cells, cells))
    part = problem._replace(
        size=WINDOW + 1, minutes=minutes, due=due, weight=weight, setup=setup, energy=energy
    )
    no_margin = whole.settings._replace(margin=0.0)
    return WindowSearch(
        slopes=slopes,
        scales=scales,
        settings=settings,
        whole=whole,
        order=np.zeros(problem.size, np.uint16),
        part=part,
        part_annealer=make_annealer(part, whole.candidates[:cells], whole.random, no_margin),
        part_archive=make_archive(part, capacity=2),
        part_order=np.zeros(WINDOW + 1, np.uint16),
    )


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
    """Each job's RANKED cheapest successors, the cheapest most often, by an insertion sort. The
    tour is not loaded yet, and lends it two arrays."""
    ranked, costs = annealer.tour.spare, annealer.tour.end
    for job in range(WINDOW + 2):
        for other in range(WINDOW + 1):
            cost = part.setup[job, other] + 1e-6 * uniform(annealer.random)
            cost, at = cost if other != job else np.inf, min(other, RANKED)
            while at and costs[at - 1] > cost:
                ranked[at], costs[at], at = ranked[at - 1], costs[at - 1], at - 1
            ranked[at], costs[at] = other, cost
        for column in range(CANDIDATES):
            annealer.candidates[job, column] = ranked[RANKED * column * column // CANDIDATES**2]
    costs[0] = 0  # Loading a tour relies on the depot's end being 0.


@inline_kernel
def _anneal_one(problem: Problem, search: WindowSearch, archive: Archive, progress: float) -> int:
    slopes, scales, settings, whole, order, part, part_annealer, part_archive, part_order = search
    random, size = whole.random, problem.size
    group = below(random, len(slopes))
    twt_per_energy = overall_twt_per_energy(archive, scales) * slopes[group]
    if group == 0:  # It aims at tardiness alone, so that the front's end is not left behind.
        twt_per_energy *= 1e-3
    goal = uncapped(twt_per_energy)
    point = best_point_for(archive, goal)
    if len(slopes) > 1 and uniform(random) < settings.front_share * progress:
        point, capped = goal_near_front(archive, scales, random)
        goal = uncapped(
            capped.twt_per_excess / ABOVE_CAP
        )  # A window cannot see a cap on the whole.
    moves.copy_order(archive.rows[archive.slots[point]], order)
    if uniform(random) < settings.whole_share:
        factor = settings.whole_heat
        cold = Scales(scales.setup * factor, scales.energy * factor, scales.twt * max(factor, 0.1))
        cooling = cooling_for(goal, cold, HEAT, LAST_HEAT, settings.whole_batches, random)
        return anneal(problem, whole, archive, goal, cooling, size, order)
    first = 1 + min(max(below(random, size) - WINDOW // 2, 0), size - WINDOW)
    moves.load(problem, whole.tour, order)
    cut_window(problem, whole.tour, first, part)
    _list_candidates(part, part_annealer)
    for position in range(WINDOW + 1):
        part_order[position] = position
    cooling = cooling_for(goal, scales, HEAT, LAST_HEAT, settings.window_batches, random)
    part_archive.size[0] = 0
    tried = anneal(part, part_annealer, part_archive, goal, cooling, signed(WINDOW), part_order)
    for position in range(WINDOW):
        order[first - 1 + position] = whole.tour.jobs[first + part_order[position]]
    offer(archive, weighted_tardiness(problem, order), gap_energy(problem, order), order)
    return tried


@kernel
def anneal_windows(
    problem: Problem, search: WindowSearch, archive: Archive, progress: float, count: int
) -> int:
    """Anneal parts of so many sequences of the archive. Returns the moves tried."""
    tried = 0
    for _ in range(count):
        tried += _anneal_one(problem, search, archive, progress)
    return tried
