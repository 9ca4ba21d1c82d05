"""Moves on a sequence and its waits. Each is written into a trial copy, which is costed over
the positions that it changes, and then kept or taken back.

Positions count from 1, as in `moves`. The wait at n + 1 is the time left before finish-by.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.randomness import RandomState, below, uniform
from sched_core.algorithms.shop.market import Market, job_cost
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Ints, Order

Span = tuple[int, int]


class Timed(NamedTuple):
    """The tour's `energy_sum` holds cost here, and its `spare` the trial's jobs."""

    tour: moves.Tour
    wait: Ints
    trial_wait: Ints
    cost_sum: Floats


def make_timed(tour: moves.Tour) -> Timed:
    wait, trial_wait = np.zeros((2, len(tour.jobs) + 16), np.int64)
    return Timed(tour, wait, trial_wait, tour.energy_sum)


@kernel
def keep(market: Market, timed: Timed, first: int) -> None:
    """Make the trial the state, from position `first`. O(n)."""
    problem, tour, size = market.problem, timed.tour, market.problem.size
    before, end = tour.jobs[first - 1], tour.end[first - 1]
    twt, cost = tour.twt_sum[first - 1], timed.cost_sum[first - 1]
    for at in range(np.uint64(first), np.uint64(size + 1)):
        job = tour.spare[at]
        start = end + problem.setup[before, job] + timed.trial_wait[at]
        cost += job_cost(market, before, end, job, start)
        before, end = job, start + problem.minutes[job]
        twt += problem.weight[job] * max(end - problem.due[job], 0.0)
        tour.jobs[at], tour.position[job], timed.wait[at] = job, at, timed.trial_wait[at]
        tour.end[at], tour.twt_sum[at], timed.cost_sum[at] = end, twt, cost
    left = int(min(market.finish_by - end, market.most_waiting))
    timed.wait[size + 1] = timed.trial_wait[size + 1] = left


@inline_kernel
def load(market: Market, timed: Timed, plan: Order) -> None:
    size = market.problem.size
    for position in range(size):
        timed.tour.spare[position + 1] = plan[position]
        timed.trial_wait[position + 1] = plan[size + position]
    keep(market, timed, 1)


@inline_kernel
def write_plan(timed: Timed, plan: Order) -> None:
    size = len(plan) // 2
    for position in range(size):
        plan[position] = timed.tour.jobs[position + 1]
        plan[size + position] = timed.wait[position + 1]


@inline_kernel
def take_back(timed: Timed, span: Span) -> None:
    for at in range(np.uint64(span[0]), np.uint64(span[1] + 1)):
        timed.tour.spare[at], timed.trial_wait[at] = timed.tour.jobs[at], timed.wait[at]


@inline_kernel
def try_out(market: Market, timed: Timed, span: Span, most_twt: float) -> tuple[float, float]:
    """The trial's tardiness and cost; infinite if it ends too late or exceeds `most_twt`.

    Tardiness comes first, as it is the cheaper to sum and rejects most trials.
    """
    problem, tour, size = market.problem, timed.tour, market.problem.size
    first, last = span[0], min(span[1], size)
    twt = tour.twt_sum[size] - (tour.twt_sum[last] - tour.twt_sum[first - 1])
    cost = timed.cost_sum[size] - (timed.cost_sum[last] - timed.cost_sum[first - 1])
    before, end = tour.jobs[first - 1], tour.end[first - 1]
    for at in range(np.uint64(first), np.uint64(last + 1)):
        job, wait = tour.spare[at], timed.trial_wait[at]
        end += problem.setup[before, job] + wait + problem.minutes[job]
        twt += problem.weight[job] * max(end - problem.due[job], 0.0)
        if twt > most_twt or wait > market.most_waiting:
            return np.inf, np.inf
        before = job
    if end > market.finish_by:
        return np.inf, np.inf
    before, end = tour.jobs[first - 1], tour.end[first - 1]
    for at in range(np.uint64(first), np.uint64(last + 1)):
        job = tour.spare[at]
        start = end + problem.setup[before, job] + timed.trial_wait[at]
        cost += job_cost(market, before, end, job, start)
        before, end = job, start + problem.minutes[job]
    return twt, cost


@inline_kernel
def exchange(market: Market, timed: Timed, move: moves.Move, random: RandomState) -> Span:
    """Exchange two blocks. Waits go with the job after them, with the one before, or stay.

    The change in setup time is taken from the nearest waits after the blocks or before them, so
    that the rest of the plan keeps its times.
    """
    a, b, c, d = move
    tour, size, wait = timed.tour, market.problem.size, timed.trial_wait
    manner = below(random, 6)
    offset, at = manner & 1, a
    for begin, end in ((c, d), (b + 1, c - 1), (a, b)):
        for source in range(begin, end + 1):
            tour.spare[np.uint64(at)] = tour.jobs[np.uint64(source)]
            if manner < 4 and (d < size or offset == 0):
                wait[np.uint64(at + offset)] = timed.wait[np.uint64(source + offset)]
            at += 1
    added = int(np.ceil(moves.shifts_of(market.problem, tour, move)[3] - 1e-6))
    if market.most_waiting == 0:
        return a, size + 1
    first, last = a, d + 1
    if added and below(random, 3) == 0:
        for at in range(d, 0, -1):
            if wait[at] and added:
                taken = min(wait[at], added)
                wait[at], added, first = wait[at] - taken, added - taken, min(at, a)
    while added and last <= size:
        taken = min(wait[last], added) if wait[last] else 0
        wait[last], added = wait[last] - taken, added - taken
        last += added != 0
    return first, last


@inline_kernel
def move_wait(market: Market, timed: Timed, random: RandomState) -> Span:
    """Move some or all of a wait to another gap, which shifts the jobs between the two."""
    size, wait = market.problem.size, timed.trial_wait
    source = 1 + below(random, size + 1)
    while source <= size and wait[source] == 0:
        source += 1
    step, manner = 2 * below(random, 2) - 1, below(random, 4)
    target = source + step * (1 + below(random, 3))
    if manner == 0:
        target = 1 + below(random, size + 1)
    while manner == 1 and 1 < target <= size and wait[target] == 0:
        target += step
    target = min(max(target, 1), size + 1)
    amount = wait[source]
    if below(random, 3) and amount > 1:
        amount = int((amount + 1.0) ** uniform(random))
    wait[source] -= amount
    wait[target] += amount
    return min(source, target), max(source, target)
