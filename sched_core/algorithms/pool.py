"""The population of both annealers: groups of good members that are kept unlike each other.

Each group ranks its members by one trade-off of the objectives, and neighbouring groups have
neighbouring trade-offs. A member is a row as the archive has them. The distance of two members is
the number of jobs whose successors differ.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.candidates import CANDIDATES
from sched_core.algorithms.moves import copy_order
from sched_core.algorithms.randomness import RandomState, below
from sched_core.jit import inline_kernel
from sched_core.model.arrays import Flags, Order, Records, record_type, thread_zeros

MEMBER = record_type(twt=float, spent=float, breach=float)  # A vacant place's breach is infinite.
# An anneal that starts from the front joins the group whose trade-off is next to its own times
# this, since a goal with a cap is steeper than the front around it.
GROUP_MATCH = 1.7


class Pool(NamedTuple):
    """A displaced member leaves its place vacant, but serves as a parent until that is filled."""

    rows: Order  # (group, member, cell)
    successors: Order  # (group, member, job)
    figures: Records  # MEMBER by (group, member).
    fills_worst_vacancy: bool  # Or else the first.
    child_successors: Order  # Of the row that is to be admitted.
    is_near: Flags  # By member; scratch space.


def make_pool(
    groups: int, members: int, row: Order, successors: Order, *, fills_worst_vacancy: bool
) -> Pool:
    """All places are vacant, and hold `row`."""
    return Pool(
        rows=np.tile(row, (groups, members, 1)),
        successors=np.tile(successors, (groups, members, 1)),
        figures=np.full((groups, members), np.inf, MEMBER),
        fills_worst_vacancy=fills_worst_vacancy,
        child_successors=successors.copy(),
        is_near=thread_zeros(members, bool),
    )


@inline_kernel
def admit(
    pool: Pool,
    group: int,
    twt_factor: float,
    spent_factor: float,
    child: Order,
    figures: Figures,
    least_distance: float,
) -> None:
    """The child replaces all members within `least_distance` of it if it is no worse than any of
    them; with none so near, it replaces the worst. Fill `child_successors` first.

    Members rank by breach, and then by the objectives' sum under the two factors.
    """
    rank = figures.breach, twt_factor * figures.twt + spent_factor * figures.spent
    members, place, worst = pool.figures.shape[1], 0, (-np.inf, 0.0)
    for member in range(members):
        other, distance = pool.figures[group, member], 0
        theirs = other["breach"], twt_factor * other["twt"] + spent_factor * other["spent"]
        for job in range(len(pool.child_successors)):
            distance += pool.successors[group, member, job] != pool.child_successors[job]
        pool.is_near[member] = distance <= least_distance
        if pool.is_near[member]:
            if theirs < rank:
                return
            place, worst = member, (np.inf, np.inf)
        elif theirs > worst:
            place, worst = member, theirs
    if rank > worst:
        return
    for member in range(members):
        if pool.is_near[member]:
            pool.figures[group, member]["breach"] = np.inf
            if not pool.fills_worst_vacancy:
                pool.figures[group, member]["twt"] = np.inf
    taken = pool.figures[group, place]
    taken["twt"], taken["spent"], taken["breach"] = figures.twt, figures.spent, figures.breach
    copy_order(child, pool.rows[group, place])
    copy_order(pool.child_successors, pool.successors[group, place])


@inline_kernel
def draw_relative(pool: Pool, group: int, random: RandomState) -> tuple[int, int]:
    """A member of the group or of one beside it."""
    groups, members = pool.figures.shape
    return min(max(group + below(random, 3) - 1, 0), groups - 1), below(random, members)


@inline_kernel
def inherit_candidates(
    pool: Pool, group: int, candidates: Order, every: int, random: RandomState
) -> None:
    """Fill `every` so many columns of a candidate table with a relative's successors, so that
    good arcs spread faster than by chance."""
    for column in range(0, CANDIDATES, every):
        successors = pool.successors[draw_relative(pool, group, random)]
        for job in range(len(successors)):
            candidates[job, column] = successors[job]
