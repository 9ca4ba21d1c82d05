"""Exchanging two blocks of a sequence: its exact effect, and an O(1) bound on it.

Positions count from 1; the depot stands at 0 and at n + 1. A move (a, b, c, d) with
a ≤ b < c ≤ d exchanges the jobs at a..b with those at c..d. It covers swapping two jobs,
moving one, and swapping neighbouring blocks. Cut k lies after position k.
"""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel, shared_kernel
from sched_core.model.arrays import Floats, Ints, Order, thread_zeros
from sched_core.model.evaluation import Problem, end_after

Move = tuple[int, int, int, int]
# How much later these end: the block a..b, the jobs between, the block c..d, the jobs after.
Shifts = tuple[float, float, float, float]


class Tour(NamedTuple):
    """A sequence with what moves need to know of each position. Sums run up to the position."""

    jobs: Order
    position: Order  # Of each job; the depot's is n + 1.
    spare: Order  # Scratch space.
    end: Floats
    lateness: Floats  # End minus due time; negative when early.
    weight: Floats
    twt_sum: Floats
    energy_sum: Floats
    late_weight_sum: Floats  # The weight of the jobs that are late.
    weight_sum: Floats
    weighted_lateness_sum: Floats


def make_tour(problem: Problem) -> Tour:
    length = problem.size + 2
    # Rows are padded so that no two threads' tours share a cache line.
    jobs, position, spare = np.full((3, length + 64), problem.size, np.uint16)[:, :length]
    position[problem.size] = problem.size + 1
    figures = np.zeros((len(Tour._fields) - 3, length + 16))[:, :length]
    return Tour(jobs, position, spare, *figures)


def make_batch(room: int) -> Ints:
    """A list of moves, for `read_move` and `write_move`."""
    return thread_zeros((room, 4), np.int64)


@inline_kernel
def read_move(batch: Ints, row: int | np.uint64) -> Move:
    return batch[row, 0], batch[row, 1], batch[row, 2], batch[row, 3]


@inline_kernel
def write_move(batch: Ints, row: int | np.uint64, move: Move) -> None:
    batch[row, 0], batch[row, 1], batch[row, 2], batch[row, 3] = move


@inline_kernel
def move_between_cuts(i: int, j: int, k: int, movable: int) -> tuple[Move, bool]:
    """The move that puts what follows cut j after cut i, and whether it is a valid one within the
    first `movable` positions. Three new arcs keep one sequence only if i, j, k are in cyclic order.
    """
    first, last = min(i, j, k), max(i, j, k)
    middle = i + j + k - first - last
    is_cyclic = int(i < j) + int(j < k) + int(k < i) == 2
    return (first + 1, middle, middle + 1, last), is_cyclic & (first >= 0) & (last <= movable)


@inline_kernel
def copy_order(source: Order, target: Order) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@inline_kernel
def _refresh(problem: Problem, tour: Tour, first: int) -> None:
    """Work out everything anew from position `first` on."""
    before, end = tour.jobs[first - 1], tour.end[first - 1]
    twt, energy = tour.twt_sum[first - 1], tour.energy_sum[first - 1]
    late_weight, all_weight = tour.late_weight_sum[first - 1], tour.weight_sum[first - 1]
    weighted_lateness = tour.weighted_lateness_sum[first - 1]
    for at in range(np.uint64(first), np.uint64(problem.size + 1)):
        job = tour.jobs[at]
        end = end_after(problem, before, end, job)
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
    """The part of a running sum that the positions first..last add."""
    return _at(sums, last) - _at(sums, first - 1)


@inline_kernel
def _block_bound(tour: Tour, first: int, last: int, shift: float) -> float:
    """A block's tardiness is convex in its shift, so it lies above three lines: its tangent,
    zero, and the line on which all its jobs are late."""
    twt = _between(tour.twt_sum, first, last)
    tangent = shift * _between(tour.late_weight_sum, first, last)
    lateness = _between(tour.weighted_lateness_sum, first, last)
    all_late = lateness + shift * _between(tour.weight_sum, first, last)
    return max(tangent, max(all_late, 0.0) - twt)


@inline_kernel
def twt_change_bound(problem: Problem, tour: Tour, move: Move, shifts: Shifts) -> float:
    """No more than `twt_change`, in O(1)."""
    (a, b, c, d), (first, middle, second, rest) = move, shifts
    return (
        _block_bound(tour, a, b, first)
        + middle * _between(tour.late_weight_sum, b + 1, c - 1)
        + _block_bound(tour, c, d, second)
        + rest * _between(tour.late_weight_sum, d + 1, problem.size)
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
    (a, b, c, d), (first, middle, second, rest) = move, shifts
    middle_bound = middle * _between(tour.late_weight_sum, b + 1, c - 1)
    rest_bound = rest * _between(tour.late_weight_sum, d + 1, problem.size)
    change = _block_change(tour, a, b, first) + _block_change(tour, c, d, second)
    if change + middle_bound + rest_bound > limit:
        return change + middle_bound + rest_bound
    change += _block_change(tour, b + 1, c - 1, middle)
    if change + rest_bound > limit or rest == 0:
        return change + rest_bound
    return change + _block_change(tour, d + 1, problem.size, rest)
