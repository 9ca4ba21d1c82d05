"""Exchanging two blocks of a sequence: its exact effect, and an O(1) bound on it.

Positions count from 1; the depot stands at 0 and at n + 1. A move (a, b, c, d) with
a ≤ b < c ≤ d exchanges the jobs at a..b with those at c..d. It covers swapping two jobs,
moving one, and swapping neighbouring blocks.
"""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel, shared_kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.evaluation import Problem

Move = tuple[int, int, int, int]
# How much later these end: the block a..b, the jobs between, the block c..d, the jobs after.
Shifts = tuple[float, float, float, float]


class Tour(NamedTuple):
    """A sequence with what moves need to know of each position. Sums run up to the position."""

    jobs: Order
    position: Order  # Of each job; the depot's is n + 1.
    spare: Order
    end: Floats
    lateness: Floats  # End minus due time; negative when early.
    weight: Floats
    twt_sum: Floats
    energy_sum: Floats
    late_weight_sum: Floats
    weight_sum: Floats
    weighted_lateness_sum: Floats


def make_tour(problem: Problem) -> Tour:
    length = problem.size + 2
    # Rows are padded so that no two threads' tours share a cache line.
    jobs, position, spare = np.full((3, length + 64), problem.size, np.uint16)[:, :length]
    position[problem.size] = problem.size + 1
    return Tour(jobs, position, spare, *np.zeros((8, length + 16))[:, :length])


@inline_kernel
def copy_order(source: Order, target: Order) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@inline_kernel
def _refresh(problem: Problem, tour: Tour, first: int) -> None:
    before, end = tour.jobs[first - 1], tour.end[first - 1]
    twt, energy = tour.twt_sum[first - 1], tour.energy_sum[first - 1]
    late_weight, all_weight = tour.late_weight_sum[first - 1], tour.weight_sum[first - 1]
    weighted_lateness = tour.weighted_lateness_sum[first - 1]
    for at in range(np.uint64(first), np.uint64(problem.size + 1)):
        job = tour.jobs[at]
        end += problem.setup[before, job] + problem.minutes[job]
        lateness, weight = end - problem.due[job], problem.weight[job]
        twt += weight * max(lateness, 0.0)
        energy += problem.energy[before, job]
        late_weight += weight * (lateness > 0)
        all_weight += weight
        weighted_lateness += weight * lateness
        tour.position[job] = at
        tour.end[at], tour.lateness[at], tour.weight[at] = end, lateness, weight
        tour.twt_sum[at], tour.energy_sum[at] = twt, energy
        tour.late_weight_sum[at], tour.weight_sum[at] = late_weight, all_weight
        tour.weighted_lateness_sum[at] = weighted_lateness
        before = job


@shared_kernel
def load(problem: Problem, tour: Tour, order: Order) -> None:
    copy_order(order, tour.jobs[1:])
    _refresh(problem, tour, 1)


@inline_kernel
def apply(problem: Problem, tour: Tour, move: Move) -> None:
    """Make the move. O(n); every figure is summed anew, so no rounding error builds up."""
    a, b, c, d = move
    at = a
    for first, last in ((c, d), (b + 1, c - 1), (a, b)):
        for source in range(first, last + 1):
            tour.spare[np.uint64(at)] = tour.jobs[np.uint64(source)]
            at += 1
    for at in range(np.uint64(a), np.uint64(d + 1)):
        tour.jobs[at] = tour.spare[at]
    _refresh(problem, tour, a)


@inline_kernel
def _at(values: Floats, position: int) -> float:
    return float(values[np.uint64(position)])  # Unsigned spares the test for a negative index.


@inline_kernel
def _arc(costs: Floats, tour: Tour, tail: int, head: int) -> float:
    cost: float = costs[tour.jobs[np.uint64(tail)], tour.jobs[np.uint64(head)]]
    return cost


@inline_kernel
def _arc_changes(costs: Floats, tour: Tour, move: Move) -> tuple[float, float, float, float]:
    """How the cost of the arc into each of the four parts changes, in the order of `Shifts`."""
    a, b, c, d = move
    into_second = _arc(costs, tour, a - 1, c) - _arc(costs, tour, c - 1, c)
    into_rest = _arc(costs, tour, b, d + 1) - _arc(costs, tour, d, d + 1)
    if c == b + 1:
        return _arc(costs, tour, d, a) - _arc(costs, tour, a - 1, a), 0.0, into_second, into_rest
    into_first = _arc(costs, tour, c - 1, a) - _arc(costs, tour, a - 1, a)
    into_middle = _arc(costs, tour, d, b + 1) - _arc(costs, tour, b, b + 1)
    return into_first, into_middle, into_second, into_rest


@inline_kernel
def energy_change(problem: Problem, tour: Tour, move: Move) -> float:
    first, middle, second, rest = _arc_changes(problem.energy, tour, move)
    return (first + middle) + (second + rest)


@inline_kernel
def shifts_of(problem: Problem, tour: Tour, move: Move) -> Shifts:
    a, b, c, d = move
    first, middle, second, rest = _arc_changes(problem.setup, tour, move)
    before, after_first = _at(tour.end, a - 1), _at(tour.end, b)
    after_middle, after_second = _at(tour.end, c - 1), _at(tour.end, d)
    added = first + middle + second
    return (
        added + after_second - after_first,
        second + middle + (after_second - after_middle) - (after_first - before),
        second + before - after_middle,
        added + rest,
    )


@inline_kernel
def _between(sums: Floats, first: int, last: int) -> float:
    return _at(sums, last) - _at(sums, first - 1)


@inline_kernel
def _block_bound(tour: Tour, first: int, last: int, shift: float) -> float:
    """A block's tardiness is convex in its shift, so it lies above three lines: its tangent,
    zero, and the line on which all its jobs are late."""
    twt = _between(tour.twt_sum, first, last)
    tangent = shift * _between(tour.late_weight_sum, first, last)
    all_late = _between(tour.weighted_lateness_sum, first, last) + shift * _between(
        tour.weight_sum, first, last
    )
    return max(tangent, max(all_late, 0.0) - twt)


@inline_kernel
def twt_change_bound(problem: Problem, tour: Tour, move: Move, shifts: Shifts) -> float:
    """No more than `twt_change`, in O(1)."""
    a, b, c, d = move
    return (
        _block_bound(tour, a, b, shifts[0])
        + shifts[1] * _between(tour.late_weight_sum, b + 1, c - 1)
        + _block_bound(tour, c, d, shifts[2])
        + shifts[3] * _between(tour.late_weight_sum, d + 1, problem.size)
    )


@inline_kernel
def _block_change(tour: Tour, first: int, last: int, shift: float) -> float:
    twt = 0.0
    for at in range(np.uint64(first), np.uint64(last + 1)):
        twt += tour.weight[at] * max(tour.lateness[at] + shift, 0.0)
    return twt - _between(tour.twt_sum, first, last)


@inline_kernel
def twt_change(problem: Problem, tour: Tour, move: Move, shifts: Shifts, limit: float) -> float:
    """The change in tardiness; as soon as it is sure to exceed `limit`, any value above that."""
    a, b, c, d = move
    middle_bound = shifts[1] * _between(tour.late_weight_sum, b + 1, c - 1)
    rest_bound = shifts[3] * _between(tour.late_weight_sum, d + 1, problem.size)
    change = _block_change(tour, a, b, shifts[0]) + _block_change(tour, c, d, shifts[2])
    if change + middle_bound + rest_bound > limit:
        return change + middle_bound + rest_bound
    change += _block_change(tour, b + 1, c - 1, shifts[1])
    if change + rest_bound > limit or shifts[3] == 0:
        return change + rest_bound
    return change + _block_change(tour, d + 1, problem.size, shifts[3])
