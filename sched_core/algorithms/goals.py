"""Where on the front a step of a search on sequences aims.

Its costs are in units of tardiness, and it caps the energy. The search on plans turns that round;
see `shop.goals`.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.randomness import RandomState, below, uniform
from sched_core.algorithms.scales import Scales
from sched_core.jit import inline_kernel, shared_kernel

NEIGHBOURS = 4  # The points on each side that give the front's slope at one.
# A capped goal values energy at these multiples of that slope: all of it, and what exceeds the cap.
BELOW_CAP, ABOVE_CAP = 0.4, 2.0


class SequenceGoal(NamedTuple):
    """Minimise TWT + twt_per_energy · energy + twt_per_excess · max(0, energy − energy_cap)."""

    twt_per_energy: float
    energy_cap: float
    twt_per_excess: float


@inline_kernel
def uncapped(twt_per_energy: float) -> SequenceGoal:
    return SequenceGoal(twt_per_energy, 0.0, 0.0)


@inline_kernel
def cost_of(goal: SequenceGoal, twt: float, energy: float) -> float:
    excess = max(energy - goal.energy_cap, 0.0)
    return twt + goal.twt_per_energy * energy + goal.twt_per_excess * excess


@inline_kernel
def overall_twt_per_energy(archive: Archive, scales: Scales) -> float:
    """The slope between the front's ends. It is never zero, even for one point."""
    last = archive.size[0] - 1
    twt = max(archive.twt[last] - archive.twt[0], scales.twt)
    energy = max(archive.spent[0] - archive.spent[last], scales.energy, archive.spent_noise)
    return float(twt / energy)


@shared_kernel
def goal_near_front(
    archive: Archive, scales: Scales, random: RandomState
) -> tuple[int, SequenceGoal]:
    """A point of the archive, drawn evenly along the front's length, and a goal just beyond it.

    The goal caps the energy, which reaches the hollows of a front where no weighted sum leads.
    """
    twt, energy, last = archive.twt, archive.spent, archive.size[0] - 1
    slope = overall_twt_per_energy(archive, scales)
    length = twt[last] - twt[0] + slope * (energy[0] - energy[last])
    target = twt[0] - slope * energy[0] + uniform(random) * length
    point = 0
    while point < last and twt[point] - slope * energy[point] < target:
        point += 1
    point = max(0, point - below(random, 2))
    left, right = max(point - NEIGHBOURS, 0), min(point + NEIGHBOURS, last)
    if left < right:
        slope = (twt[right] - twt[left]) / (energy[left] - energy[right])
    slope *= np.exp(uniform(random) - 0.5)
    cap = energy[point]
    if point < last and below(random, 2):
        cap -= min(cap - energy[point + 1], 0.5 * scales.energy)
    return point, SequenceGoal(BELOW_CAP * slope, cap, ABOVE_CAP * slope)


@shared_kernel
def best_point_for(archive: Archive, goal: SequenceGoal) -> int:
    best, least = 0, np.inf
    for point in range(archive.size[0]):
        cost = cost_of(goal, archive.twt[point], archive.spent[point])
        if cost < least:
            best, least = point, cost
    return best
