"""IACO+'s pheromone: how an ant builds a sequence from it, and how the colony lays it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sched_core.algorithms.atcs import Atcs, log_index
from sched_core.algorithms.randomness import RandomState, below, uniform
from sched_core.jit import inline_kernel, shared_kernel, signed
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem, end_after

MATRICES = ("tardiness", "the balance", "energy")
LEAST_PHEROMONE = 0.01
# An ant departs from its guide at one position, and with this chance at each of the next few.
DEPARTURE_CHANCE, DEPARTURE_SPAN = 0.3, 12
TAKE_ALONG = 0.9  # The chance that the next job of the guide comes with one that is moved.
# A job's favourites are the successors that local search tries. Less pheromone than this counts as
# none, and a successor that is not among its cheapest has this rank.
FAVOURITES, LEAST_TO_FAVOUR = 6, 10 * LEAST_PHEROMONE
UNRANKED = 20.0
WIDEST_CHOICE = 64  # Of the jobs that the guide has next.


class PlusSettings(NamedTuple):
    """`IacoPlusParameters`, as kernels take them."""

    alpha: float
    beta: float
    rho: float
    q0: float
    reach: int
    weighted: bool
    insertions: bool
    longest_block: int
    by_arcs: bool
    guided: bool
    memory: bool


class Trails(NamedTuple):
    pheromone: NDArray[np.float32]  # (matrix, the job before or the position, job)
    favourites: Order  # (matrix, job, rank): the successors that local search tries.
    ranks: NDArray[np.uint8]  # (job, successor): 1 for its cheapest, up to 16; else 0.
    places: Ints  # Of each job in the guide; −1 once it is placed.
    choices: Ints  # The jobs that an ant chooses from,
    scores: Floats  # and log(τ^α · η^β) of each.


def make_trails(successors: Order) -> Trails:
    """`successors` has a row for each job and the depot, the cheapest first."""
    cells, count = successors.shape
    ranks = np.zeros((cells, cells), np.uint8)
    np.put_along_axis(
        ranks, successors.astype(int), np.arange(1, count + 1, dtype=np.uint8)[None], axis=1
    )
    cheapest = successors[:, np.arange(FAVOURITES + 1) % count]  # The last is room for sorting.
    return Trails(
        pheromone=np.ones((len(MATRICES), cells, cells), np.float32),
        favourites=np.ascontiguousarray(np.tile(cheapest, (len(MATRICES), 1, 1))),
        ranks=ranks,
        places=np.zeros(cells, np.int64),
        choices=np.zeros(WIDEST_CHOICE, np.int64),
        scores=np.zeros(WIDEST_CHOICE),
    )


@inline_kernel
def blend(share: float) -> tuple[int, float]:
    """An ant that gives this share to energy reads the matrix, and so much of the next one."""
    matrix = min(int(share * (len(MATRICES) - 1)), len(MATRICES) - 2)
    return matrix, share * (len(MATRICES) - 1) - matrix


@inline_kernel
def _choose(trails: Trails, count: int, q0: float, random: RandomState) -> int:
    """The best-looking choice, or one in proportion to exp(score)."""
    scores, best, total = trails.scores, 0, 0.0
    for at in range(count):
        best = at if scores[at] > scores[best] else best
    if uniform(random) >= q0:
        top = scores[best]
        for at in range(count):
            total += np.exp(scores[at] - top)
            scores[at] = total
        target, best = uniform(random) * total, 0
        while best < count - 1 and scores[best] <= target:
            best += 1
    return int(trails.choices[best])


@shared_kernel
def build_route(
    problem: Problem,
    atcs: Atcs,
    settings: PlusSettings,
    trails: Trails,
    guide: Order,
    is_free: bool,
    share: float,
    typical_energy: float,
    random: RandomState,
    order: Order,
) -> None:
    """Follow the guide, but in one stretch depart from it by τ^α · η^β. A free ant chooses so at
    every step. After a departure an ant may take along the jobs that follow in the guide."""
    size, places = problem.size, trails.places
    matrix, next_share = blend(share)
    for position in range(size):
        places[guide[position]] = position
    begin = below(random, max(size - 1, 1))
    # Places in the guide: its first job that is left, and the one after the job just taken.
    first_left, following = 0, size
    before, time = size, 0.0
    for position in range(size):
        while places[guide[first_left]] < 0:
            first_left += 1
        job = signed(guide[first_left])
        departs = position == begin or (
            begin < position < begin + DEPARTURE_SPAN and uniform(random) < DEPARTURE_CHANCE
        )
        if is_free or (departs and position < size - 1):
            row, count = before if settings.by_arcs else position, 0
            at = first_left if is_free else first_left + 1  # To depart is to take another job.
            while at < size and count < WIDEST_CHOICE:
                other, at = guide[at], at + 1
                if places[other] >= 0:
                    trail = (1 - next_share) * trails.pheromone[matrix, row, other]
                    trail += next_share * trails.pheromone[matrix + 1, row, other]
                    heuristic = (1 - share) * log_index(problem, atcs, before, other, time)
                    heuristic -= share * problem.energy[before, other] / typical_energy
                    trails.choices[count] = other
                    trails.scores[count] = (
                        settings.alpha * np.log(trail) + settings.beta * heuristic
                    )
                    count += 1
            job = _choose(trails, count, settings.q0, random)
        elif following < size and places[guide[following]] >= 0 and uniform(random) < TAKE_ALONG:
            job = signed(guide[following])
        following, places[job], order[position] = places[job] + 1, -1, job
        time = end_after(problem, before, time, job)
        before = job


@shared_kernel
def lay_pheromone(settings: PlusSettings, trails: Trails, routes: Order) -> None:
    """All of it evaporates by ρ. Each ant then lays on its route, in the matrices that it reads."""
    cells, ants, keep = trails.pheromone.flat, len(routes), np.float32(1 - settings.rho)
    for cell in range(trails.pheromone.size):
        cells[cell] = max(cells[cell] * keep, np.float32(LEAST_PHEROMONE))
    amount = len(MATRICES) / ants
    for ant in range(ants):
        (matrix, next_share), before = blend((ant + 0.5) / ants), routes.shape[1]
        for position in range(routes.shape[1]):
            row, job = before if settings.by_arcs else position, routes[ant, position]
            trails.pheromone[matrix, row, job] += amount * (1 - next_share)
            trails.pheromone[matrix + 1, row, job] += amount * next_share
            before = signed(job)
        if settings.by_arcs:
            trails.pheromone[matrix, before, routes.shape[1]] += amount * (1 - next_share)
            trails.pheromone[matrix + 1, before, routes.shape[1]] += amount * next_share


@shared_kernel
def choose_favourites(settings: PlusSettings, trails: Trails, matrix: int) -> None:
    """Each job's successors with the most τ^α / rank². Those that no ant has used for long count
    by their rank alone."""
    scores = trails.scores
    for job in range(len(trails.ranks)):
        favourites, ranks = trails.favourites[matrix, job], trails.ranks[job]
        pheromone = trails.pheromone[matrix, job]
        scores[:FAVOURITES] = -np.inf
        for other in range(len(ranks)):
            if other != job and (ranks[other] or pheromone[other] > LEAST_TO_FAVOUR):
                trail = max(pheromone[other], LEAST_TO_FAVOUR)
                rank = float(ranks[other]) if ranks[other] else UNRANKED
                score = settings.alpha * np.log(trail) - 2 * np.log(rank)
                at = FAVOURITES
                while at and scores[at - 1] < score:
                    at -= 1
                    scores[at + 1] = scores[at]
                    favourites[at + 1] = favourites[at]
                scores[at], favourites[at] = score, other
