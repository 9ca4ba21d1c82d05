"""Groups of good, unlike plans, each for one price of tardiness. Two of them make a child."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.candidates import CANDIDATES
from sched_core.algorithms.moves import copy_order
from sched_core.algorithms.randomness import RandomState, below, uniform
from sched_core.algorithms.shop.floor import END, Floor, load, sum_at
from sched_core.algorithms.shop.plans import Figures
from sched_core.algorithms.shop.proposals import Proposer
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.plant import Plant


class PlanPool(NamedTuple):
    plans: Order  # (group, member, cell)
    successors: Order  # (group, member, job); the last row is the child's.
    figures: Floats  # (group, member, as `Figures`); the breach is infinite at a free place.
    keys: Floats  # For crossing: each job's line and time.


def make_plan_pool(plant: Plant, groups: int, members: int, first: Order) -> PlanPool:
    shape = groups, members
    successors = np.zeros((groups, members + 1, plant.size), np.uint16)
    figures, keys = np.full((*shape, 4), np.inf), np.zeros((2, max(plant.size, members)))
    return PlanPool(np.tile(first, (*shape, 1)), successors, figures, keys)


@inline_kernel
def _rank(figures: Floats, price: float) -> tuple[float, float]:
    return figures[3], figures[1] + price * figures[0]


@kernel
def admit_plan(
    pool: PlanPool, group: int, price: float, plan: Order, figures: Figures, distance: float
) -> None:
    """The plan replaces all members within `distance` arcs of it if it is no worse than any of
    them; with none so near, it replaces the worst."""
    members, size = pool.figures.shape[1], pool.successors.shape[2]
    own, first = pool.successors[group, members], 0
    for count in plan[2 * size :]:
        for at in range(first, first + count):
            own[plan[at]] = plan[at + 1] if at + 1 < first + count else plan[at]
        first += count
    rank, place, worst, near = (
        (figures[3], figures[1] + price * figures[0]),
        0,
        (-np.inf, 0.0),
        pool.keys[0],
    )
    for member in range(members):
        theirs, differences = _rank(pool.figures[group, member], price), 0
        for job in range(size):
            differences += pool.successors[group, member, job] != own[job]
        near[member] = differences <= distance
        if near[member] and theirs < rank:
            return
        if near[member] or theirs > worst:
            place, worst = member, (np.inf, np.inf) if near[member] else theirs
    if rank <= worst:
        for member in range(members):
            if near[member]:
                pool.figures[group, member, 3] = np.inf
        for column in range(4):
            pool.figures[group, place, column] = figures[column]
        copy_order(plan, pool.plans[group, place])
        copy_order(own, pool.successors[group, place])


@inline_kernel
def relative_of(pool: PlanPool, group: int, random: RandomState) -> tuple[int, int]:
    """A member of the group or of one beside it."""
    groups, members = pool.figures.shape[:2]
    return min(max(group + below(random, 3) - 1, 0), groups - 1), below(random, members)


@kernel
def mate(
    plant: Plant, pool: PlanPool, floor: Floor, proposer: Proposer, group: int, child: Order
) -> None:
    """Within a span of time the child takes a relative's lines and times, and outside it keeps its
    own. Half of the candidate successors become the relatives'."""
    size, random, lines, times = plant.size, proposer.random, pool.keys[0], pool.keys[1]
    load(plant, floor, pool.plans[relative_of(pool, group, random)])
    horizon = 0.0
    for job in range(size):
        lines[job], times[job] = (
            floor.line_of[job],
            sum_at(floor, floor.line_of[job], floor.position[job], END),
        )
        horizon = max(horizon, times[job])
        times[job] += 1e-6 * floor.position[job]
    length = horizon * (0.2 + 0.4 * uniform(random))
    begin = uniform(random) * (horizon - 0.6 * length) - 0.2 * length
    load(plant, floor, child)
    for line in range(len(plant.lines)):
        child[2 * size + line] = 0
    for job in range(size):
        if not begin <= times[job] <= begin + length:
            time = (
                sum_at(floor, floor.line_of[job], floor.position[job], END)
                + 1e-6 * floor.position[job]
            )
            # The relative's jobs stay together: the others go before or after them.
            lines[job], times[job] = (
                floor.line_of[job],
                time + (horizon if time > begin + length / 2 else -horizon),
            )
        at = job
        while at and (lines[child[at - 1]], times[child[at - 1]]) > (lines[job], times[job]):
            child[at], at = child[at - 1], at - 1
        child[at] = job
        child[2 * size + int(lines[job])] += 1
    for column in range(0, CANDIDATES, 2):
        successors = pool.successors[relative_of(pool, group, random)]
        for job in range(size):
            proposer.candidates[job, column] = successors[job]
