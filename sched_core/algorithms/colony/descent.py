"""IACO+'s local search. It only ever improves, and looks only where the sequence has changed."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, offer
from sched_core.algorithms.colony.trails import FAVOURITES, PlusSettings
from sched_core.algorithms.goals import SequenceGoal, cost_of
from sched_core.jit import inline_kernel, shared_kernel, signed
from sched_core.model.arrays import Flags, Ints, Order
from sched_core.model.evaluation import Problem

MOST_LOOKS = 1500  # For one ant, so that Stop never waits long.
CLOSING_FAVOURITES = 4  # Tried for the gap that a block leaves.
LONGEST_BLOCK = 3


class Descent(NamedTuple):
    tour: moves.Tour
    pending: Ints  # A stack of the jobs after which a cut is still to be looked at.
    pending_count: Ints  # One cell.
    is_pending: Flags  # By job.
    batch: Ints


def make_descent(problem: Problem, reach: int) -> Descent:
    by_favourites = FAVOURITES * (CLOSING_FAVOURITES + 2 * LONGEST_BLOCK)
    by_reach = 2 * (2 * min(reach, problem.size) + 1)
    return Descent(
        tour=moves.make_tour(problem),
        pending=np.zeros(problem.size + 1, np.int64),
        pending_count=np.zeros(1, np.int64),
        is_pending=np.zeros(problem.size + 1, bool),
        batch=moves.make_batch(by_favourites + by_reach + 1),
    )


@inline_kernel
def _push(descent: Descent, job: int) -> None:
    if not descent.is_pending[job]:
        descent.is_pending[job] = True
        descent.pending[descent.pending_count[0]] = job
        descent.pending_count[0] += 1


@inline_kernel
def _pop(descent: Descent) -> int:
    descent.pending_count[0] -= 1
    job: int = descent.pending[descent.pending_count[0]]
    descent.is_pending[job] = False
    return job


@inline_kernel
def _add_if_valid(batch: Ints, count: int, i: int, j: int, k: int, size: int) -> int:
    """Add `moves.move_between_cuts`, and return the new count."""
    move, is_valid = moves.move_between_cuts(i, j, k, size)
    moves.write_move(batch, np.uint64(count), move)
    return count + int(is_valid)


@inline_kernel
def _list_moves(
    descent: Descent, settings: PlusSettings, favourites: Order, cut: int, size: int
) -> int:
    """Swaps and insertions within r places, and blocks that bring a favourite successor after the
    cut. Returns how many."""
    batch, tour, count = descent.batch, descent.tour, 0
    for other in range(max(cut + 1 - settings.reach, 1), min(cut + 1 + settings.reach, size) + 1):
        low, high = min(cut + 1, other), max(cut + 1, other)
        moves.write_move(batch, np.uint64(count), (low, low, high, high))
        count += int(low < high <= size)
        if settings.insertions:
            count = _add_if_valid(batch, count, cut, cut + 1, other - (other <= cut), size)
    if not settings.insertions:
        return count
    for rank in range(FAVOURITES):
        j = signed(tour.position[favourites[tour.jobs[cut], rank]]) - 1
        for length in range(1, settings.longest_block + 1):
            count = _add_if_valid(batch, count, cut, j, j + length, size)
            count = _add_if_valid(batch, count, cut, j, cut - length, size)
        if settings.longest_block > 1:
            for closing in range(CLOSING_FAVOURITES):
                k = signed(tour.position[favourites[tour.jobs[j], closing]]) - 1
                count = _add_if_valid(batch, count, cut, j, k, size)
    return count


@inline_kernel
def _best_move(
    problem: Problem, descent: Descent, count: int, goal: SequenceGoal, is_weighted: bool
) -> int:
    """The row of the batch that gains most, or −1. Unless it `is_weighted`, a move must lower the
    tardiness and not raise the energy."""
    tour, best, best_gain = descent.tour, -1, problem.twt_noise
    energy = tour.energy_sum[problem.size]
    for row in range(count):
        move = moves.read_move(descent.batch, np.uint64(row))
        new_energy = energy + moves.energy_change(problem, tour, move)
        saved = cost_of(goal, 0.0, energy) - cost_of(goal, 0.0, new_energy)
        limit = saved - best_gain  # On the change in tardiness.
        if not is_weighted:
            limit = min(limit, 0.0) if saved >= 0 else -np.inf
        shifts = moves.shifts_of(problem, tour, move)
        if moves.twt_change_bound(problem, tour, move, shifts) < limit:
            change = moves.twt_change(problem, tour, move, shifts, limit)
            if change < limit:
                best, best_gain = row, saved - change
    return best


@shared_kernel
def descend(
    problem: Problem,
    settings: PlusSettings,
    descent: Descent,
    favourites: Order,
    archive: Archive,
    goal: SequenceGoal,
    guide: Order,
    order: Order,
) -> int:
    """Improve `order` around the arcs in which it differs from `guide`; with an empty one, all
    over. Every sequence on the way is offered to the archive. Returns the moves tried."""
    tour, size, tried = descent.tour, problem.size, 0
    moves.load(problem, tour, order)
    for position in range(size):
        if not len(guide):
            _push(descent, signed(tour.jobs[position]))
            continue
        before = signed(guide[position - 1]) if position else size
        if tour.jobs[tour.position[guide[position]] - 1] != before:
            _push(descent, before)
    for _ in range(MOST_LOOKS):
        if not descent.pending_count[0]:
            break
        cut = signed(tour.position[_pop(descent)]) % (size + 1)  # The depot's is cut 0.
        count = _list_moves(descent, settings, favourites, cut, size)
        tried += count
        best = _best_move(problem, descent, count, goal, settings.weighted)
        if best >= 0:
            a, b, c, d = move = moves.read_move(descent.batch, np.uint64(best))
            for changed in (a - 1, b, c - 1, d):
                _push(descent, signed(tour.jobs[changed]))
            moves.apply(problem, tour, move)
            offer(archive, tour.twt_sum[size], tour.energy_sum[size], tour.jobs[1 : size + 1])
    moves.copy_order(tour.jobs[1 : size + 1], order)
    return tried
