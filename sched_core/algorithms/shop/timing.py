"""The best start times for a fixed sequence, by dynamic programming."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.shop.market import Market, paid_until
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.machine import TIME_NOISE

NEVER_LATER = 1e9  # As a price of tardiness, in typical minutes of work.
# Of two equally cheap starts, the earlier wins by this much a minute.
HASTE = 1e-10


class Timer(NamedTuple):
    """`least[k, d]` is the least cost of the first k + 1 jobs if the last is delayed d minutes."""

    least: Floats
    earliest: Floats  # Each position's start without waiting.
    allowed: Floats  # The delay up to which it gets no later.
    spare: Floats


def make_timer(market: Market) -> Timer:
    size, width = market.problem.size, market.most_waiting + 1
    return Timer(np.empty((size, width)), np.empty(size), np.empty(size), np.empty((2, width)))


@inline_kernel
def _arrive(market: Market, timer: Timer, position: int, free: float, width: int) -> None:
    """Fill the position's row with the cheapest way through the gap before it.

    Gaps up to the break-even time idle: a sliding-window minimum, which van Herk's blocks give
    without a branch. Longer ones are switched off: a running minimum.
    """
    start, whole = int(timer.earliest[position]), int(free)
    previous, row = timer.least[position - 1], timer.least[position]
    paid, restart = market.paid[start:], market.restart[start:]
    paid_free, rate_free = market.paid[whole:], market.per_kwh[whole:]
    window = int(min(max(np.floor(market.break_even - (start - free)) + 1, 0), width))
    rising, falling = timer.spare[0], timer.spare[1]
    if window:
        for d in range(np.uint64(width)):
            falling[d] = previous[d] - market.idle_kw * (
                paid_free[d] + (free - whole) * rate_free[d]
            )
        for first in range(0, width, window):
            last, forward, backward = min(first + window, width) - 1, np.inf, np.inf
            for step in range(last - first + 1):
                forward = min(forward, falling[np.uint64(first + step)])
                rising[np.uint64(first + step)] = forward
            for step in range(last - first + 1):
                backward = min(backward, falling[np.uint64(last - step)])
                falling[np.uint64(last - step)] = backward
        covered = rising[window - 1 :]
        for d in range(np.uint64(width - window + 1)):
            covered[d] = min(covered[d], falling[d])
        for d in range(np.uint64(width)):
            row[d] = rising[d] + market.idle_kw * paid[d]
    else:
        row[:width] = np.inf
    running, later, restart = np.inf, row[window:], restart[window:]
    for d in range(np.uint64(width - window)):
        running = min(running, previous[d])
        later[d] = min(later[d], running + restart[d])


@inline_kernel
def _process(
    market: Market, timer: Timer, position: int, job: int, price: float, width: int
) -> None:
    start, row = int(timer.earliest[position]), timer.least[position]
    end = start + market.problem.minutes[job]
    paid, paid_end, rate_end = (
        market.paid[start:],
        market.paid[int(end) :],
        market.per_kwh[int(end) :],
    )
    power, part, allowed = market.power[job], end - int(end), timer.allowed[position]
    haste, price = HASTE * market.minute_cost, price * market.problem.weight[job]
    for d in range(np.uint64(width)):
        delay = float(np.int32(d))
        row[d] += power * (paid_end[d] + part * rate_end[d] - paid[d]) + haste * delay
        row[d] += price * max(delay - allowed, 0.0)


@inline_kernel
def _delay_before(market: Market, timer: Timer, position: int, free: float, delay: int) -> int:
    """The delay of the job before, on the cheapest way to this one's."""
    start = timer.earliest[position] + delay
    best, best_cost = 0, np.inf
    for d in range(delay + 1):
        gap = market.restart[int(start)]
        if start - (free + d) <= market.break_even:
            gap = market.idle_kw * (market.paid[int(start)] - paid_until(market, free + d))
        if timer.least[position - 1, d] + gap < best_cost:
            best, best_cost = d, timer.least[position - 1, d] + gap
    return best


@kernel
def retime(market: Market, timer: Timer, plan: Order, price: float, keeps_lateness: bool) -> None:
    """Give the plan the waits that minimise cost + price · TWT. O(n · minutes of slack).

    If it `keeps_lateness`, the price applies only to lateness beyond what each job has now. A
    sequence that cannot end in time gets no waits.
    """
    problem, size = market.problem, market.problem.size
    waits = plan[size:]
    before, end, delay = size, 0.0, 0
    for position in range(size):
        job = int(plan[position])
        timer.earliest[position] = np.rint(end + problem.setup[before, job])
        before, end = job, timer.earliest[position] + problem.minutes[job]
        delay += int(waits[position]) * keeps_lateness
        timer.allowed[position] = max(problem.due[job] - end + TIME_NOISE, delay)
        waits[position] = 0
    width = int(min(market.finish_by - end, market.most_waiting)) + 1
    if width <= 1:
        return
    for d in range(width):
        start = timer.earliest[0] + d
        setup_begins = max(start - market.first_setup[plan[0]], 0.0)
        timer.least[0, d] = market.idle_kw * (
            market.paid[int(start)] - paid_until(market, setup_begins)
        )
    for position in range(size):
        if position:
            free = timer.earliest[position - 1] + problem.minutes[plan[position - 1]]
            _arrive(market, timer, position, free, width)
        _process(market, timer, position, int(plan[position]), price, width)
    delay = 0
    for d in range(width):
        delay = d if timer.least[size - 1, d] < timer.least[size - 1, delay] else delay
    for position in range(size - 1, 0, -1):
        free = timer.earliest[position - 1] + problem.minutes[plan[position - 1]]
        earlier = _delay_before(market, timer, position, free, delay)
        waits[position], delay = delay - earlier, earlier
    waits[0] = delay
