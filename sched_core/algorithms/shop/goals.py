"""Where on the front an anneal of a plan starts and aims.

Its costs are in units of the second objective, and it caps the tardiness. The search on sequences
turns that round; see `algorithms.goals`.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, Figures
from sched_core.algorithms.randomness import RandomState, below, log_uniform, uniform
from sched_core.algorithms.shop.scales import ShopScales
from sched_core.jit import inline_kernel, kernel

LEAST_LATE_POINTS = 7  # From which an anneal for that end may start.
WIDEST_SLOPE = 24  # The most points on each side that give the front's slope at one.
CHEAPEST_SHARE = 0.04  # Of the goals lie at the front's other end.
BELOW_CAP = 0.3  # A capped goal values tardiness at this multiple of the slope, and excess in full.


class PlanGoal(NamedTuple):
    """Minimise spent + spent_per_twt · TWT + spent_per_excess · max(0, TWT − twt_cap)."""

    spent_per_twt: float
    twt_cap: float
    spent_per_excess: float


class Penalties(NamedTuple):
    """Added to the goal's cost, in its units."""

    per_setup_minute: float  # It is small, and breaks ties.
    per_breach_minute: float
    per_work_minute: float  # In a tied plan, less work leaves room that a later move can use.


@inline_kernel
def uncapped(spent_per_twt: float) -> PlanGoal:
    return PlanGoal(spent_per_twt, np.inf, 0.0)


@inline_kernel
def twt_cost(goal: PlanGoal, twt: float) -> float:
    return goal.spent_per_twt * twt + goal.spent_per_excess * max(twt - goal.twt_cap, 0.0)


@inline_kernel
def cost_of(figures: Figures, goal: PlanGoal, penalties: Penalties) -> float:
    cost = figures.spent + twt_cost(goal, figures.twt) + penalties.per_setup_minute * figures.setups
    return cost + penalties.per_breach_minute * figures.breach


@inline_kernel
def twt_within(goal: PlanGoal, cost: float) -> float:
    """The most tardiness whose `twt_cost` is no more than that."""
    at_cap = goal.spent_per_twt * goal.twt_cap if goal.spent_per_twt else 0.0
    if cost >= at_cap and goal.spent_per_excess:
        return goal.twt_cap + (cost - at_cap) / (goal.spent_per_twt + goal.spent_per_excess)
    if goal.spent_per_twt:
        return cost / goal.spent_per_twt
    return np.inf if cost >= 0 else -np.inf


def steepest_of(goal: PlanGoal) -> float:
    """What a unit of tardiness costs above the cap."""
    return goal.spent_per_twt + goal.spent_per_excess


@kernel
def overall_spent_per_twt(archive: Archive, scales: ShopScales) -> float:
    """The slope between the front's ends. It is never zero, even for one point or none."""
    last = max(archive.size[0] - 1, 0)
    saved = max(archive.spent[0] - archive.spent[last], scales.spent)
    return float(saved / max(archive.twt[last] - archive.twt[0], scales.twt, 1e-9))


@kernel
def goal_near_front(
    archive: Archive, scales: ShopScales, random: RandomState, least_late_share: float
) -> tuple[int, PlanGoal]:
    """A point of the archive to start from, and a goal: at an end of the front, or along it."""
    twt, spent, last = archive.twt, archive.spent, archive.size[0] - 1
    slope, choice = overall_spent_per_twt(archive, scales), uniform(random)
    if scales.twt == 0:
        return last, uncapped(0.0)
    if choice < least_late_share:  # Spend less, and be no later than the least-late plan.
        spent_per_excess = log_uniform(random, 0.1, 10) * scales.spent / scales.twt
        point = below(random, 2) * below(random, min(last + 1, LEAST_LATE_POINTS))
        return point, PlanGoal(0.0, twt[0], spent_per_excess)
    if choice < least_late_share + CHEAPEST_SHARE:
        return last, uncapped(slope * log_uniform(random, 1e-4, 0.1))

    # A place along the front's length, more often near the least-late end, and the slope there.
    length = slope * (twt[last] - twt[0]) + spent[0] - spent[last]
    target, point = slope * twt[0] - spent[0] + length * uniform(random) ** 2, 0
    while point < last and slope * twt[point + 1] - spent[point + 1] < target:
        point += 1
    reach = 1 + below(random, WIDEST_SLOPE)
    left, right = max(point - reach, 0), min(point + reach, last)
    if left < right:
        slope = (spent[left] - spent[right]) / (twt[right] - twt[left])
    slope *= log_uniform(random, 0.5, 2)
    after = min(point + 1, last)
    if below(random, 2):
        return after, uncapped(slope)
    # A cap between two points reaches the hollows of a front where no weighted sum leads.
    cap = twt[point] + uniform(random) * (twt[after] - twt[point])
    return after if below(random, 2) else point, PlanGoal(BELOW_CAP * slope, cap, slope)
