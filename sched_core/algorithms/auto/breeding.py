"""`auto` up to a few hundred jobs: cross two good sequences, anneal the child, keep it if fit.

The first children fill the pool. As the run goes on, more and more have a father from the front.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, Figures
from sched_core.algorithms.auto.annealing import anneal, cooling_for
from sched_core.algorithms.auto.proposals import INHERITED_EVERY, Annealer
from sched_core.algorithms.crossover import cross
from sched_core.algorithms.goals import (
    NEIGHBOURS,
    SequenceGoal,
    best_point_for,
    goal_near_front,
    overall_twt_per_energy,
    uncapped,
)
from sched_core.algorithms.moves import copy_order
from sched_core.algorithms.pool import (
    GROUP_MATCH,
    Pool,
    admit,
    draw_relative,
    inherit_candidates,
    make_pool,
)
from sched_core.algorithms.randomness import RandomState, below, log_uniform, shuffle, uniform
from sched_core.algorithms.scales import Scales
from sched_core.jit import inline_kernel, kernel, shared_kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem, gap_energy, weighted_tardiness

INHERITED_NEWNESS = 0.2  # A factor for each parent that has the arc.


class BreedingSettings(NamedTuple):
    batches: int  # Of one anneal.
    filling_heat: float  # While the pool is being filled.
    heat: float
    last_heat: float
    front_share: float  # Of the anneals at the run's end; hardly any at its start.
    gap_share: float  # Of those: into the gap between two points, from its frugal side.
    polishing_share: float  # Of those: no crossing, and only as much heat as tardiness needs.
    distinct: float  # The share of arcs in which a group's members differ. It falls to 0.
    fills_at_random: bool  # From random sequences, or else from the archive's.


class Breeder(NamedTuple):
    pool: Pool
    slopes: Floats  # Each group's `twt_per_energy`, as a multiple of the front's overall slope.
    annealer: Annealer
    scales: Scales
    settings: BreedingSettings
    child: Order
    scratch: Order
    children: Ints  # One cell, which counts them.


def make_breeder(
    problem: Problem,
    scales: Scales,
    slopes: Floats,
    members: int,
    annealer: Annealer,
    settings: BreedingSettings,
) -> Breeder:
    listed = np.arange(problem.size, dtype=np.uint16)
    successors = np.roll(np.arange(problem.size + 1, dtype=np.uint16), -1)
    return Breeder(
        pool=make_pool(len(slopes), members, listed, successors, fills_worst_vacancy=False),
        slopes=slopes,
        annealer=annealer,
        scales=scales,
        settings=settings,
        child=listed,
        scratch=np.zeros(problem.size, np.uint16),
        children=np.zeros(1, np.int64),
    )


@inline_kernel
def _list_successors(order: Order, successors: Order) -> None:
    before = depot = len(order)
    for job in order:
        successors[before] = job
        before = job
    successors[before] = depot


@shared_kernel
def _cross_with_relative(
    pool: Pool, annealer: Annealer, group: int, father: Order, child: Order, scratch: Order
) -> None:
    """Arcs that the child inherits count as less new, so that moves begin at its seams."""
    size, random = len(father), annealer.random
    length = int(size * (0.2 + 0.45 * uniform(random)))
    first = below(random, size - length + 1)
    mother = pool.rows[draw_relative(pool, group, random)]
    cross(mother, father, (first, first + length), child, scratch)
    _list_successors(child, pool.child_successors)
    for parent in (mother, father):
        before = size
        for job in parent:
            if pool.child_successors[before] == job:
                annealer.newness[before] *= INHERITED_NEWNESS
            before = job
    inherit_candidates(pool, group, annealer.candidates, INHERITED_EVERY, random)


@inline_kernel
def _goal_in_gap(
    archive: Archive, point: int, near: SequenceGoal, random: RandomState
) -> SequenceGoal:
    """The least tardiness for some energy between the point's and the next one's."""
    gap = archive.spent[point] - archive.spent[point + 1]
    cap = archive.spent[point + 1] + gap * uniform(random)
    return SequenceGoal(0.1 * near.twt_per_energy, cap, 2 * near.twt_per_excess)


@inline_kernel
def _make_child(problem: Problem, breeder: Breeder, archive: Archive, progress: float) -> int:
    """Returns the moves tried."""
    pool, slopes, annealer, scales, settings, child, scratch, children = breeder
    random, (groups, members) = annealer.random, pool.figures.shape
    slope, group = overall_twt_per_energy(archive, scales), children[0] % groups
    goal = uncapped(slope * slopes[group])
    heat, last_heat = settings.heat, settings.last_heat
    is_filling, is_polishing = children[0] < groups * members, False
    children[0] += 1

    father = pool.rows[group, below(random, members)]
    if is_filling:
        point = best_point_for(archive, goal)
        father, heat = archive.rows[archive.slots[point]], settings.filling_heat
    elif uniform(random) < settings.front_share * (0.06 + progress):
        point = below(random, min(archive.size[0], NEIGHBOURS))  # One group is for the end.
        if groups > 1:
            point, goal = goal_near_front(archive, scales, random)
            if point + 1 < archive.size[0] and uniform(random) < settings.gap_share:
                point, goal = point + 1, _goal_in_gap(archive, point, goal, random)
        father, group = archive.rows[archive.slots[point]], 0
        while group < groups - 1 and slope * slopes[group] < GROUP_MATCH * goal.twt_per_energy:
            group += 1
        is_polishing = uniform(random) < settings.polishing_share
        if is_polishing:
            colder = log_uniform(random, 0.1, 1.0)
            heat, last_heat = colder * heat, colder * last_heat

    for job in range(problem.size + 1):
        annealer.newness[job] = 1.0
    if is_filling or is_polishing:
        copy_order(father, child)
    else:
        _cross_with_relative(pool, annealer, group, father, child, scratch)
    if is_filling and settings.fills_at_random:
        shuffle(random, child)
    heated_for = uncapped(0.0) if is_polishing else goal
    cooling = cooling_for(heated_for, scales, heat, last_heat, settings.batches, random)
    tried = anneal(problem, annealer, archive, goal, cooling, problem.size, child)

    _list_successors(child, pool.child_successors)
    figures = Figures(weighted_tardiness(problem, child), gap_energy(problem, child), 0.0, 0.0)
    reach, least_distance = (
        0 if is_filling else 1,
        settings.distinct * problem.size * (1 - progress),
    )
    for near in range(max(group - reach, 0), min(group + reach + 1, groups)):
        admit(pool, near, 1.0, slope * slopes[near], child, figures, least_distance)
    return tried


@kernel
def breed(problem: Problem, breeder: Breeder, archive: Archive, progress: float, count: int) -> int:
    """Make so many children. Returns the moves tried."""
    tried = 0
    for _ in range(count):
        tried += _make_child(problem, breeder, archive, progress)
    return tried
