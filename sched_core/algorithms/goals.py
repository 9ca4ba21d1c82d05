"""Where on the front a step of a search aims, and the typical sizes of the objectives' changes."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.randomness import RandomState, below, uniform
from sched_core.jit import inline_kernel, shared_kernel
from sched_core.model.evaluation import Problem

# Prices of energy, as multiples of the front's overall slope.
SLOPES = np.geomspace(0.035, 12, 7)
NEIGHBOURS = 4
# Jobs of a family trade places at no setup cost, so such problems need less heat to move.
FAMILY_COLD, FAMILY_TWT = 0.22, 0.5


class Goal(NamedTuple):
    """Minimise TWT + price · energy + excess_price · max(0, energy − cap)."""

    price: float
    cap: float
    excess_price: float


@inline_kernel
def cost_of(goal: Goal, twt: float, energy: float) -> float:
    return twt + goal.price * energy + goal.excess_price * max(energy - goal.cap, 0.0)


class Scales(NamedTuple):
    """Typical steps of the objectives, from which temperatures are set."""

    setup: float
    energy: float
    twt: float


def campaign_setup(problem: Problem) -> float:
    """The longest setup that counts as none, if a typical job has several such successors but not
    mostly such; else −1. A run of jobs with no more between them is a campaign."""
    sample = problem.setup[: min(problem.size, 100), : problem.size]
    short = 0.15 * float(sample.mean())
    is_short = sample <= short
    is_mutual = is_short & (short >= problem.setup[: problem.size, : len(sample)].T)
    has_families = (
        short > 0 and is_short.sum() > 2.5 * len(sample) and is_mutual.sum() > 0.7 * is_short.sum()
    )
    return short if has_families else -1.0


def make_scales(problem: Problem) -> Scales:
    """The steps are a fifth of how much dearer a successor is than a job's cheapest, on average."""
    size = problem.size
    steps = []
    for costs in (problem.setup, problem.energy):
        sample = costs[: min(size, 100), :size]
        cheapest = np.partition(sample, min(1, size - 1), axis=1)[:, min(1, size - 1)]
        steps.append(float(np.maximum(sample - cheapest[:, None], 0).mean()) / 5)
    weight = float(problem.weight[:size].mean())
    job_cost = float(problem.minutes[:size].mean()) * weight
    if campaign_setup(problem) >= 0:
        return Scales(
            FAMILY_COLD * steps[0], FAMILY_COLD * steps[1], FAMILY_TWT * steps[0] * weight or 1.0
        )
    # Without setups, this alone sets the temperature.
    share = 0.01 if steps[0] else 0.03
    return Scales(steps[0], steps[1], share * job_cost or 1.0)


@inline_kernel
def overall_slope(archive: Archive, scales: Scales) -> float:
    """Tardiness for energy between the front's ends. It is never zero, even for one point."""
    last = archive.size[0] - 1
    twt = max(archive.twt[last] - archive.twt[0], scales.twt)
    energy = max(archive.energy[0] - archive.energy[last], scales.energy, archive.energy_noise)
    return float(twt / energy)


@shared_kernel
def goal_near_front(archive: Archive, scales: Scales, random: RandomState) -> tuple[int, Goal]:
    """A point of the archive, drawn evenly along the front's length, and a goal just beyond it.

    The goal caps the energy, which reaches the hollows of a front where no price leads.
    """
    last, slope = archive.size[0] - 1, overall_slope(archive, scales)
    length = archive.twt[last] - archive.twt[0] + slope * (archive.energy[0] - archive.energy[last])
    target = archive.twt[0] - slope * archive.energy[0] + uniform(random) * length
    point = 0
    while point < last and archive.twt[point] - slope * archive.energy[point] < target:
        point += 1
    point = max(0, point - below(random, 2))
    left, right = max(point - NEIGHBOURS, 0), min(point + NEIGHBOURS, last)
    if left < right:
        drop = archive.energy[left] - archive.energy[right]
        slope = (archive.twt[right] - archive.twt[left]) / drop
    slope *= np.exp(uniform(random) - 0.5)
    cap = archive.energy[point]
    if point < last and below(random, 2):
        cap -= min(cap - archive.energy[point + 1], 0.5 * scales.energy)
    return point, Goal(0.4 * slope, cap, 2 * slope)


@shared_kernel
def cheapest_point(archive: Archive, goal: Goal) -> int:
    best, least = 0, np.inf
    for point in range(archive.size[0]):
        cost = cost_of(goal, archive.twt[point], archive.energy[point])
        if cost < least:
            best, least = point, cost
    return best
