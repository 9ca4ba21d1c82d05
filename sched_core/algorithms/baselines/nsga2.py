"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002) on permutations.

Its operators keep the direction and the neighbours of most jobs, as asymmetric setups and due
times need: linear order crossover, and moving a block or swapping two jobs.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, offer
from sched_core.algorithms.crossover import cross
from sched_core.algorithms.randomness import RandomState, below, make_random, shuffle, uniform
from sched_core.algorithms.run import Run
from sched_core.jit import kernel, shared_kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem, score
from sched_core.model.settings import Setting, Settings

SWAP_SHARE = 0.2
LONGEST_BLOCK = 12


@dataclass(frozen=True)
class Nsga2Parameters(Settings):
    population: int = Setting(
        100, "Population", "Raising it gives fewer, broader generations.", 2, 2000, 10
    ).field()
    crossover: float = Setting(
        0.9, "Crossover rate", "Raising it makes more children mix two parents.", 0, 1, 0.05
    ).field()
    mutation: float = Setting(
        0.8, "Mutation rate", "Raising it changes more children at random.", 0, 1, 0.05
    ).field()


class Population(NamedTuple):
    """Parents and children together. The first half of `members` names the parents' rows."""

    orders: Order
    twt: Floats
    energy: Floats
    rank: Ints
    crowding: Floats
    members: Ints
    taken: Order  # This and the rest are scratch space: making arrays takes seconds to compile.
    keys: Floats  # What `_sort_members` sorts by.
    spare: Ints
    links: Ints  # The heads and tails of the fronts, and each row's left and right neighbour.


def make_population(jobs: int, parents: int) -> Population:
    rows = 2 * parents
    return Population(
        np.tile(np.arange(jobs, dtype=np.uint16), (rows, 1)),
        np.full(rows, np.inf),
        np.full(rows, np.inf),
        np.zeros(rows, np.int64),
        np.zeros(rows),
        np.arange(rows, dtype=np.int64),
        np.zeros(jobs, np.uint16),
        np.zeros((rows, 2)),
        np.zeros(rows, np.int64),
        np.zeros((4, rows), np.int64),
    )


def search(run: Run, parameters: Nsga2Parameters) -> None:
    population = make_population(run.problem.size, parameters.population)
    random = make_random(run.budget.seed)
    rates = float(parameters.crossover), float(parameters.mutation)
    for generations in run.slices():
        last = min(run.iterations + generations, run.iteration_limit)
        evolve(run.problem, population, run.archive, random, *rates, run.iterations, last)
        run.iterations, run.evaluations = last, last * parameters.population


@shared_kernel
def _reverse(order: Order, first: int, stop: int) -> None:
    for step in range((stop - first) // 2):
        left, right = first + step, stop - 1 - step
        order[left], order[right] = order[right], order[left]


@shared_kernel
def mutate(order: Order, random: RandomState) -> None:
    one, other = below(random, len(order)), below(random, len(order))
    first, stop = min(one, other), max(one, other) + 1
    if uniform(random) < SWAP_SHARE:
        order[one], order[other] = order[other], order[one]
        return
    length = 1 + below(random, min(LONGEST_BLOCK, stop - first - 1))
    cut = first + length if one < other else stop - length
    _reverse(order, first, cut)  # Three reversals move the block to the span's other end.
    _reverse(order, cut, stop)
    _reverse(order, first, stop)


@shared_kernel
def _tournament(population: Population, random: RandomState) -> int:
    parents = len(population.members) // 2
    one: int = population.members[below(random, parents)]
    other: int = population.members[below(random, parents)]
    if population.rank[one] != population.rank[other]:
        return one if population.rank[one] < population.rank[other] else other
    return one if population.crowding[one] >= population.crowding[other] else other


@shared_kernel
def _sort_members(members: Ints, keys: Floats, spare: Ints) -> None:
    """A merge sort of all rows by their first key, then their second, then their number."""
    count, width = len(members), 1
    for row in range(count):
        members[row] = row
    while width < count:
        for first in range(0, count, 2 * width):
            left, middle = first, min(first + width, count)
            right, stop = middle, min(first + 2 * width, count)
            for place in range(first, stop):
                takes_right = left == middle
                if left < middle and right < stop:
                    one, other = members[left], members[right]
                    deciding = 1 if keys[one, 0] == keys[other, 0] else 0
                    takes_right = keys[other, deciding] < keys[one, deciding]
                if takes_right:
                    spare[place], right = members[right], right + 1
                else:
                    spare[place], left = members[left], left + 1
        for place in range(count):
            members[place] = spare[place]
        width *= 2


@shared_kernel
def select(population: Population) -> None:
    """Sort `members` by front, then by crowding distance. Copies of a point come last.

    With two objectives, one sweep by tardiness finds the fronts and each point's neighbours.
    """
    twt, energy = population.twt, population.energy
    rank, crowding, count = population.rank, population.crowding, len(population.members)
    members, keys, links = population.members, population.keys, population.links
    heads, tails, left, right = links[0], links[1], links[2], links[3]
    for row in range(count):
        keys[row, 0], keys[row, 1], left[row], right[row] = twt[row], energy[row], -1, -1
    _sort_members(members, keys, population.spare)
    fronts, previous = 0, -1
    for row in members:
        if previous >= 0 and twt[row] == twt[previous] and energy[row] == energy[previous]:
            rank[row] = count
            continue
        front = 0
        while front < fronts and energy[tails[front]] <= energy[row]:
            front += 1
        if front == fronts:
            heads[front] = row
            fronts += 1
        else:
            left[row], right[tails[front]] = tails[front], row
        rank[row], tails[front], previous = front, row, row
    for row in range(count):
        if rank[row] == count:
            crowding[row] = 0.0
        elif left[row] < 0 or right[row] < 0:
            crowding[row] = np.inf
        else:
            head, tail = heads[rank[row]], tails[rank[row]]
            across = (twt[right[row]] - twt[left[row]]) / (twt[tail] - twt[head])
            down = (energy[left[row]] - energy[right[row]]) / (energy[head] - energy[tail])
            crowding[row] = across + down
        keys[row, 0], keys[row, 1] = rank[row], -crowding[row]
    _sort_members(members, keys, population.spare)


@kernel
def evolve(
    problem: Problem,
    population: Population,
    archive: Archive,
    random: RandomState,
    crossover: float,
    mutation: float,
    first: int,
    stop: int,
) -> None:
    """Run the generations `first` to `stop` − 1. Generation 0 is random."""
    orders, taken = population.orders, population.taken
    for generation in range(first, stop):
        for row in population.members[len(orders) // 2 :]:
            child = orders[row]
            if generation == 0:
                shuffle(random, child)
            else:
                mother = father = _tournament(population, random)
                if uniform(random) < crossover:
                    father = _tournament(population, random)
                one, other = below(random, problem.size), below(random, problem.size)
                block = min(one, other), max(one, other) + 1
                cross(orders[mother], orders[father], block, child, taken)
                if uniform(random) < mutation:
                    mutate(child, random)
            population.twt[row], population.energy[row], breach = score(problem, child)
            if breach == 0:
                offer(archive, population.twt[row], population.energy[row], child)
        select(population)
