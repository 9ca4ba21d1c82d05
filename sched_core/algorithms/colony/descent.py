"""IACO+'s local search. It only ever improves, and looks only where the sequence has changed."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, offer
from sched_core.algorithms.colony.trails import FAVOURITES, Ways
from sched_core.algorithms.goals import Goal, cost_of
from sched_core.algorithms.randomness import RandomState, below
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Flags, Ints, Order
from sched_core.model.dispatching import Dispatcher
from sched_core.model.evaluation import Problem, score

MOST_LOOKS = 1500  # For one ant, so that Stop never waits long.
SHOP_TRIALS = 30
CLOSING_FAVOURITES = 4  # Tried for the gap that a block leaves.


class Descent(NamedTuple):
    tour: moves.Tour
    waiting: (
        Ints  # The jobs after which a cut is still to be looked at; the first cell counts them.
    )
    is_waiting: Flags
    batch: Ints


def make_descent(problem: Problem, reach: int) -> Descent:
    size = problem.size
    batch = np.zeros(
        (FAVOURITES * (CLOSING_FAVOURITES + 6) + 4 * min(reach, size) + 16, 4), np.int64
    )
    return Descent(
        moves.make_tour(problem),
        np.zeros(size + 2, np.int64),
        np.zeros(size + 1, bool),
        batch,
    )


@inline_kernel
def _wake(descent: Descent, job: int) -> None:
    if not descent.is_waiting[job]:
        descent.is_waiting[job] = True
        descent.waiting[0] += 1
        descent.waiting[descent.waiting[0]] = job


@inline_kernel
def _add_cuts(batch: Ints, count: int, i: int, j: int, k: int, size: int) -> int:
    """The move that puts what follows cut j after cut i, if three cuts in cyclic order allow it."""
    first, last = min(i, j, k), max(i, j, k)
    middle, row = i + j + k - first - last, np.uint64(count)
    batch[row, 0], batch[row, 1], batch[row, 2], batch[row, 3] = first + 1, middle, middle + 1, last
    return count + int((int(i < j) + int(j < k) + int(k < i) == 2) & (first >= 0) & (last <= size))


@inline_kernel
def _list_moves(descent: Descent, ways: Ways, favourites: Order, cut: int, size: int) -> int:
    """Swaps and insertions within r places, and blocks that bring a favourite successor after the
    cut."""
    batch, tour, count = descent.batch, descent.tour, 0
    for other in range(max(cut + 1 - ways.reach, 1), min(cut + 1 + ways.reach, size) + 1):
        low, high = min(cut + 1, other), max(cut + 1, other)
        batch[count, 0], batch[count, 1], batch[count, 2], batch[count, 3] = low, low, high, high
        count += int(low < high <= size)
        if ways.insertions:
            count = _add_cuts(batch, count, cut, cut + 1, other - (other <= cut), size)
    for rank in range(FAVOURITES if ways.insertions else 0):
        j = signed(tour.position[favourites[tour.jobs[cut], rank]]) - 1
        for length in range(1, ways.longest_block + 1):
            count = _add_cuts(batch, count, cut, j, j + length, size)
            count = _add_cuts(batch, count, cut, j, cut - length, size)
        for second in range(CLOSING_FAVOURITES if ways.longest_block > 1 else 0):
            count = _add_cuts(
                batch,
                count,
                cut,
                j,
                signed(tour.position[favourites[tour.jobs[j], second]]) - 1,
                size,
            )
    return count


@inline_kernel
def _descend_in_shop(
    problem: Problem,
    ways: Ways,
    archive: Archive,
    goal: Goal,
    order: Order,
    spare: Order,
    random: RandomState,
) -> int:
    """Each trial is dispatched in full, so only a few are made, within r places."""
    size, least = problem.size, np.inf
    for trial in range(SHOP_TRIALS if size > 1 else 1):
        moves.copy_order(order, spare)
        source = below(random, size)
        target = min(
            max(source + (2 * below(random, 2) - 1) * (1 + below(random, ways.reach)), 0), size - 1
        )
        step = 1 if target > source else -1
        for at in range(
            source,
            target if trial else source,
            step if ways.insertions and trial & 1 else (target - source) or 1,
        ):
            other = at + step if ways.insertions and trial & 1 else target
            spare[at], spare[other] = spare[other], spare[at]
        twt, energy, breach = score(problem, spare)
        if breach == 0:
            offer(archive, twt, energy, spare)
        if cost_of(goal, twt, energy) < least:
            least = cost_of(goal, twt, energy)
            moves.copy_order(spare, order)
    return SHOP_TRIALS


@kernel
def descend(
    problem: Problem,
    dispatcher: Dispatcher | None,
    ways: Ways,
    descent: Descent,
    favourites: Order,
    archive: Archive,
    goal: Goal,
    guide: Order,
    order: Order,
    random: RandomState,
) -> int:
    """Improve `order` around the arcs in which it differs from `guide`; with an empty one, all
    over. Every sequence on the way is offered to the archive. Returns the moves tried."""
    tour, batch, size, tried = descent.tour, descent.batch, problem.size, 0
    if dispatcher is not None:
        return _descend_in_shop(problem, ways, archive, goal, order, tour.spare[:size], random)
    moves.load(problem, tour, order)
    for position in range(size):
        before = size if position == 0 or not len(guide) else signed(guide[position - 1])
        if not len(guide):
            _wake(descent, signed(tour.jobs[position]))
        elif tour.jobs[tour.position[guide[position]] - 1] != before:
            _wake(descent, before)
    for _ in range(MOST_LOOKS):
        if not descent.waiting[0]:
            break
        job = descent.waiting[descent.waiting[0]]
        descent.waiting[0], descent.is_waiting[job] = descent.waiting[0] - 1, False
        count = _list_moves(
            descent, ways, favourites, signed(tour.position[job]) % (size + 1), size
        )
        best, gain, energy = -1, problem.twt_noise, tour.energy_sum[size]
        tried += count
        for row in range(count):
            move = (batch[row, 0], batch[row, 1], batch[row, 2], batch[row, 3])
            changed = energy + moves.energy_change(problem, tour, move)
            saved = cost_of(goal, 0.0, energy) - cost_of(goal, 0.0, changed)
            limit = (
                saved - gain if ways.weighted else min(saved - gain, 0.0) if saved >= 0 else -np.inf
            )
            shifts = moves.shifts_of(problem, tour, move)
            if moves.twt_change_bound(problem, tour, move, shifts) < limit:
                change = moves.twt_change(problem, tour, move, shifts, limit)
                if change < limit:
                    best, gain = row, saved - change
        if best >= 0:
            a, b, c, d = batch[best, 0], batch[best, 1], batch[best, 2], batch[best, 3]
            for cut in (a - 1, b, c - 1, d):
                _wake(descent, signed(tour.jobs[cut]))
            moves.apply(problem, tour, (a, b, c, d))
            offer(archive, tour.twt_sum[size], tour.energy_sum[size], tour.jobs[1 : size + 1])
    moves.copy_order(tour.jobs[1 : size + 1], order)
    return tried
