"""Re-pricing schedules that are already found, with no new search."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sched_core.errors import check_number
from sched_core.metrics.energy import power_steps
from sched_core.model.arrays import Floats, Ints
from sched_core.model.prices import Prices
from sched_core.model.pricing import Pricing
from sched_core.model.rates import Timeline
from sched_core.model.schedule import Schedule

LATENESS_COST = 10.0
LEVERS = {"level": "Price level", "peak": "Peak price"}
MOST_FACTOR = 4


@dataclass(frozen=True)
class Scenario:
    """`lateness_cost` is for one job of weight 1 that is an hour late, or for an hour of the
    makespan where that is the first objective."""

    name: str
    prices: Prices
    carbon: Prices | None
    idle_kw: float
    lateness_cost: float = LATENESS_COST

    def __post_init__(self) -> None:
        check_number("The idle power", self.idle_kw, 0, 1e9)
        check_number("The cost of lateness", self.lateness_cost, 0)
        Pricing(self.prices, self.carbon)

    def scaled(self, **factors: float) -> "Scenario":
        """With another `level` or `peak`."""
        return replace(self, prices=replace(self.prices, **factors))  # type: ignore[arg-type]

    def applied_to(self, schedule: Schedule, objective: str = "cost") -> Schedule:
        """The same jobs at the same times."""
        machine = replace(schedule.machine, idle_kw=self.idle_kw)
        return schedule.under(machine, Pricing(self.prices, self.carbon, objective))


class Switches(NamedTuple):
    """From each factor on a price until the next, that schedule is the cheapest overall."""

    factors: Floats
    schedules: Ints


class Repricer:
    """Schedules of one problem, stacked so that all are priced at once."""

    def __init__(self, schedules: Sequence[Schedule]) -> None:
        self.schedules = schedules
        self.time_scores = np.array([each.time_score for each in schedules])
        parts = zip(*(each.timeline for each in schedules), strict=True)
        self._timeline = Timeline(*map(np.array, parts))

    def bills(self, scenario: Scenario) -> Floats:
        first = self.schedules[0]
        machine = replace(first.machine, idle_kw=scenario.idle_kw)
        return np.asarray(
            self._timeline.charges(scenario.prices, first.instance, machine).sum(axis=1)
        )

    def totals(self, scenario: Scenario) -> Floats:
        """The bill and the cost of lateness."""
        return np.asarray(self.bills(scenario) + scenario.lateness_cost * self.time_scores / 60)

    def cheapest(self, scenario: Scenario) -> int:
        return int(np.argmin(self.totals(scenario).round(6)))

    def lateness_cost_to_switch(self, scenario: Scenario) -> float:
        """Below this cost of lateness, a later schedule is cheaper overall; 0 if none ever is."""
        at, bills = self.cheapest(scenario), self.bills(scenario)
        later = self.time_scores > self.time_scores[at]
        return float(
            (
                60 * (bills[at] - bills[later]) / (self.time_scores[later] - self.time_scores[at])
            ).max(initial=0)
        )

    def switches(self, scenario: Scenario, lever: str) -> Switches:
        """Totals are linear in either lever, so two pricings give them all, in steps of 1 %."""
        at_zero, at_one = (self.totals(scenario.scaled(**{lever: at})) for at in (0.0, 1.0))
        factors = np.arange(100 * MOST_FACTOR + 1) / 100
        best = np.argmin((at_zero + factors[:, None] * (at_one - at_zero)).round(6), axis=1)
        changes = np.append(True, np.diff(best) != 0)
        return Switches(factors[changes], best[changes])


def peak_kw(schedule: Schedule) -> float:
    return float(power_steps(schedule)[1].max())
