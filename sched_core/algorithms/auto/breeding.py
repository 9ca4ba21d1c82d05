"""`auto` up to a few hundred jobs: cross two good sequences, anneal the child, keep it if fit.

Each price of energy has a group of sequences that are kept unlike each other. A third of the
annealer's candidate successors are those of the group, so good arcs spread faster than chance.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.auto.annealing import anneal, cooling_for
from sched_core.algorithms.auto.proposals import Annealer
from sched_core.algorithms.candidates import CANDIDATES
from sched_core.algorithms.crossover import cross
from sched_core.algorithms.goals import (
    NEIGHBOURS,
    Goal,
    Scales,
    cheapest_point,
    goal_near_front,
    overall_slope,
)
from sched_core.algorithms.moves import copy_order
from sched_core.algorithms.randomness import RandomState, below, log_uniform, shuffle, uniform
from sched_core.jit import inline_kernel, kernel, shared_kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem, gap_energy, weighted_tardiness

INHERITED_NEWNESS = 0.2  # A factor for each parent that has the arc.


class Pool(NamedTuple):
    slopes: Floats  # (group,)
    orders: Order  # (group, member, position)
    successors: Order  # (group, member, job)
    twt: Floats  # (group, member); infinite for a free place.
    energy: Floats
    child: Order
    child_successors: Order
    scratch: Order
    born: Ints


class Pace(NamedTuple):
    batches: int  # Of one anneal.
    founding_heat: float
    heat: float
    last_heat: float
    front_share: float  # Of the anneals at the run's end; hardly any at its start.
    gap_share: float  # Of those: into the gap between two points, from its frugal side.
    polishing_share: float  # Of those: no crossing, and only as much heat as tardiness needs.
    distinct: float  # The share of arcs in which a group's members differ. It falls to 0.
    founds_afresh: bool  # From random sequences, or else from the archive's.


class Breeder(NamedTuple):
    pool: Pool
    annealer: Annealer
    scales: Scales
    pace: Pace


def make_breeder(
    problem: Problem,
    scales: Scales,
    slopes: Floats,
    members: int,
    annealer: Annealer,
    pace: Pace,
) -> Breeder:
    size, shape = problem.size, (len(slopes), members)
    listed = np.arange(size + 1, dtype=np.uint16)
    pool = Pool(
        slopes,
        np.tile(listed[:-1], (*shape, 1)),
        np.tile(np.roll(listed, -1), (*shape, 1)),
        np.full(shape, np.inf),
        np.zeros(shape),
        listed[:-1].copy(),
        listed.copy(),
        np.zeros(max(size, members), np.uint16),
        np.zeros(1, np.int64),
    )
    return Breeder(pool, annealer, scales, pace)


@shared_kernel
def admit(pool: Pool, group: int, price: float, twt: float, energy: float, distance: float) -> None:
    """The child replaces all members within `distance` arcs of it if it is no worse than any of
    them; with none so near, it replaces the worst."""
    cost = twt + price * energy
    place, worst, near = 0, -np.inf, pool.scratch
    for member in range(pool.twt.shape[1]):
        theirs = pool.twt[group, member] + price * pool.energy[group, member]
        differences = 0
        for job in range(len(pool.child_successors)):
            differences += pool.successors[group, member, job] != pool.child_successors[job]
        near[member] = differences <= distance
        if near[member]:
            if theirs < cost:
                return
            theirs = np.inf
        if theirs > worst or near[member]:
            place, worst = member, theirs
    if cost <= worst:
        for member in range(pool.twt.shape[1]):
            if near[member]:
                pool.twt[group, member] = np.inf
        pool.twt[group, place], pool.energy[group, place] = twt, energy
        copy_order(pool.child, pool.orders[group, place])
        copy_order(pool.child_successors, pool.successors[group, place])


@inline_kernel
def _relative(pool: Pool, group: int, random: RandomState) -> tuple[int, int]:
    """A member of the group or of one beside it."""
    groups, members = pool.twt.shape
    return min(max(group + below(random, 3) - 1, 0), groups - 1), below(random, members)


@inline_kernel
def _list_successors(pool: Pool) -> None:
    before = len(pool.child)
    for job in pool.child:
        pool.child_successors[before] = job
        before = job
    pool.child_successors[before] = len(pool.child)


@shared_kernel
def _mate(pool: Pool, annealer: Annealer, group: int, father: Order) -> None:
    """Make the child from the father and a relative, and the relatives' arcs its candidates."""
    size, random = len(father), annealer.random
    length = int(size * (0.2 + 0.45 * uniform(random)))
    first = below(random, size - length + 1)
    mother = pool.orders[_relative(pool, group, random)]
    cross(mother, father, (first, first + length), pool.child, pool.scratch)
    _list_successors(pool)
    for parent in (mother, father):
        before = size
        for job in parent:
            if pool.child_successors[before] == job:
                annealer.newness[before] *= INHERITED_NEWNESS
            before = job
    for column in range(0, CANDIDATES, 3):
        successors = pool.successors[_relative(pool, group, random)]
        for job in range(size + 1):
            annealer.candidates[job, column] = successors[job]


@shared_kernel
def _settle(problem: Problem, pool: Pool, groups: range, slope: float, distance: float) -> None:
    _list_successors(pool)
    twt, energy = weighted_tardiness(problem, pool.child), gap_energy(problem, pool.child)
    for group in groups:
        admit(pool, group, slope * pool.slopes[group], twt, energy, distance)


@inline_kernel
def _goal_in_gap(archive: Archive, point: int, near: Goal, random: RandomState) -> Goal:
    """The least tardiness for some energy between the point's and the next one's."""
    gap = archive.energy[point] - archive.energy[point + 1]
    cap = archive.energy[point + 1] + gap * uniform(random)
    return Goal(0.1 * near.price, cap, 2 * near.excess_price)


@inline_kernel
def _make_child(problem: Problem, breeder: Breeder, archive: Archive, progress: float) -> int:
    """The first fill the pool."""
    pool, annealer, scales, pace = breeder
    random, (groups, members) = annealer.random, pool.twt.shape
    slope, group = overall_slope(archive, scales), pool.born[0] % groups
    goal = heated = Goal(slope * pool.slopes[group], 0.0, 0.0)
    heat, last, is_founder = pace.heat, pace.last_heat, pool.born[0] < groups * members
    father, is_crossed = pool.orders[group, below(random, members)], not is_founder
    if is_founder:
        father, heat = (
            archive.orders[archive.slots[cheapest_point(archive, goal)]],
            pace.founding_heat,
        )
    elif uniform(random) < pace.front_share * (0.06 + progress):
        point = below(random, min(archive.size[0], NEIGHBOURS))
        if groups > 1:
            point, goal = goal_near_front(archive, scales, random)
            if point + 1 < archive.size[0] and uniform(random) < pace.gap_share:
                point, goal = point + 1, _goal_in_gap(archive, point, goal, random)
            heated, group = goal, 0
        while group < groups - 1 and slope * pool.slopes[group] < 1.7 * goal.price:
            group += 1
        father = archive.orders[archive.slots[point]]
        if uniform(random) < pace.polishing_share:
            cold = log_uniform(random, 0.1, 1.0)
            heated, heat, last, is_crossed = Goal(0.0, 0.0, 0.0), cold * heat, cold * last, False
    for job in range(problem.size + 1):
        annealer.newness[job] = 1.0
    if is_crossed:
        _mate(pool, annealer, group, father)
    else:
        copy_order(father, pool.child)
    if is_founder and pace.founds_afresh:
        shuffle(random, pool.child)
    cooling = cooling_for(heated, scales, heat, last, pace.batches, random)
    tried = anneal(problem, annealer, archive, goal, cooling, problem.size, pool.child)
    reach = 0 if is_founder else 1
    nearby = range(max(group - reach, 0), min(group + reach + 1, groups))
    _settle(problem, pool, nearby, slope, pace.distinct * problem.size * (1 - progress))
    pool.born[0] += 1
    return tried


@kernel
def breed(problem: Problem, breeder: Breeder, archive: Archive, progress: float, count: int) -> int:
    """Make so many children. Returns the moves tried."""
    tried = 0
    for _ in range(count):
        tried += _make_child(problem, breeder, archive, progress)
    return tried
