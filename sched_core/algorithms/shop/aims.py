"""Where on a shop's front an anneal starts and aims, and on which of its jobs it works."""

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.randomness import RandomState, below, log_uniform, uniform
from sched_core.algorithms.shop.floor import BREACH, END, Floor, position_at, sum_at, sum_over
from sched_core.algorithms.shop.scales import ShopScales
from sched_core.jit import kernel, signed
from sched_core.model.arrays import Order

NEIGHBOURS = 6
CHEAPEST_SHARE = 0.04


@kernel
def front_slope(archive: Archive, scales: ShopScales) -> float:
    """The second objective for tardiness, between the front's ends. It is never zero."""
    last = max(archive.size[0] - 1, 0)
    saved = max(archive.energy[0] - archive.energy[last], scales.spent)
    return float(saved / max(archive.twt[last] - archive.twt[0], scales.twt, 1e-9))


@kernel
def aim_at_front(
    archive: Archive, scales: ShopScales, random: RandomState, least_late_share: float
) -> tuple[int, float, float, float]:
    """An end of the front or a point drawn along it, and the price, cap and excess price of an
    aim."""
    twt, cost, last = archive.twt, archive.energy, archive.size[0] - 1
    slope, choice = front_slope(archive, scales), uniform(random)
    if scales.twt == 0:
        return last, 0.0, np.inf, 0.0
    if choice < least_late_share:
        price = log_uniform(random, 0.1, 10) * scales.spent / scales.twt
        return below(random, 2) * below(random, min(last, NEIGHBOURS) + 1), 0.0, twt[0], price
    if choice < least_late_share + CHEAPEST_SHARE:
        return last, slope * log_uniform(random, 1e-4, 0.1), np.inf, 0.0
    length = slope * (twt[last] - twt[0]) + cost[0] - cost[last]
    target, point = slope * twt[0] - cost[0] + length * uniform(random) ** 2, 0
    while point < last and slope * twt[point + 1] - cost[point + 1] < target:
        point += 1
    reach = 1 + below(random, 4 * NEIGHBOURS)
    left, right = max(point - reach, 0), min(point + reach, last)
    if left < right:
        slope = (cost[left] - cost[right]) / (twt[right] - twt[left])
    slope *= log_uniform(random, 0.5, 2)
    after = min(point + 1, last)
    if below(random, 2):
        return after, slope, np.inf, 0.0
    cap = twt[point] + uniform(random) * (twt[after] - twt[point])
    return after if below(random, 2) else point, 0.3 * slope, cap, slope


@kernel
def choose_focus(floor: Floor, focus: Order, most: int, random: RandomState) -> int:
    """Up to `most` jobs around one time, so that an anneal costs the same at any size. Returns how
    many. It is drawn to a breach if there is one."""
    lines, size = len(floor.jobs), floor.jobs.shape[1] - 2
    if size <= most:
        for job in range(size):
            focus[job] = job
        return int(size)
    job = below(random, size)
    for _ in range(size if floor.totals[BREACH] else 0):
        job, at = (job + 1) % size, floor.position[(job + 1) % size]
        if sum_over(floor, floor.line_of[job], at - 1, at, BREACH):
            break
    line, count = signed(floor.line_of[job]), 0
    time, each = sum_at(floor, line, floor.position[job], END), max(most // lines, 10)
    for _ in range(lines):
        first = max(min(position_at(floor, line, time) - each // 2, floor.counts[line] - each), 0)
        for position in range(first + 1, min(first + each, floor.counts[line]) + 1):
            if count < most:
                focus[count], count = floor.jobs[line, position], count + 1
        line = (line + 1) % lines
    return count
