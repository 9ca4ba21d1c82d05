"""Of sequences that are equal in both objectives, the one with less changeover time.

Above the break-even time every gap costs one restart, so energy alone cannot tell them apart.
"""

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import row_at
from sched_core.algorithms.run import Run
from sched_core.jit import kernel
from sched_core.model.arrays import Order
from sched_core.model.evaluation import Problem
from sched_core.model.machine import TIME_NOISE

TRIES_A_SECOND, MOST_TRIES = 2e6, 1e7  # Of the budget; a try takes a few nanoseconds.
LONGEST_BLOCK, FURTHEST = 4, 150


def break_ties(run: Run) -> None:
    """Both ends first, as far as its small share of the budget reaches."""
    archive, tour = run.archive, moves.make_tour(run.problem)
    tries = int(min(TRIES_A_SECOND * (run.budget.seconds or np.inf), MOST_TRIES))
    last = archive.size[0] - 1
    for point in dict.fromkeys([0, last, *range(last)]):
        if tries > 0:
            tries = _shorten(run.problem, tour, row_at(archive, point), tries)


@kernel
def _shorten(problem: Problem, tour: moves.Tour, order: Order, tries: int) -> int:
    """Move short blocks, or swap two jobs, while that changes only the setups. Returns the tries
    left."""
    moves.load(problem, tour, order)
    size, a, since_gain = problem.size, 0, 0
    same_twt, same_energy = problem.twt_noise / 4, problem.energy_noise / 4
    while since_gain < size and tries > 0:
        a, since_gain = a % size + 1, since_gain + 1
        for d in range(a + 1, min(a + FURTHEST, size) + 1):
            for length in range(-LONGEST_BLOCK, LONGEST_BLOCK + 1):
                if length > 0:  # So many jobs from a on go after d.
                    b, c = a + length - 1, a + length
                elif length < 0:  # So many up to d go before a.
                    b, c = d + length, d + length + 1
                else:
                    b, c = a, d
                move, tries = (a, b, c, d), tries - 1
                if not a <= b < d or abs(moves.energy_change(problem, tour, move)) > same_energy:
                    continue
                shifts = moves.shifts_of(problem, tour, move)
                if shifts[-1] >= -TIME_NOISE:  # The jobs after it move by the change in setups.
                    continue
                if abs(moves.twt_change(problem, tour, move, shifts, same_twt)) <= same_twt:
                    moves.apply(problem, tour, move)
                    since_gain = 0
    moves.copy_order(tour.jobs[1 : size + 1], order)
    return tries
