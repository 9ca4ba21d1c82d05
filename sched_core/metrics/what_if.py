"""Re-pricing schedules that are already found, with no new search."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from sched_core.errors import check_number
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.bill.cap import KW_NOISE
from sched_core.model.bill.draws import Draws, draws_of
from sched_core.model.bill.reading import MeterReading
from sched_core.model.bill.site import Site
from sched_core.model.machine import Machine
from sched_core.model.prices import Prices
from sched_core.model.pricing import Pricing
from sched_core.model.rates import Timeline
from sched_core.model.schedule import Schedule

LATENESS_COST = 10.0
LEVERS = {"level": "Price level", "peak": "Peak price", "demand_level": "Demand charge"}
MOST_FACTOR = 4
MOST_KEPT = 16  # Pricings of one front: a page asks for the same few many times.


def is_metered(pricing: Pricing | None) -> bool:
    """Whether more counts than kWh at their prices: the peak, other load or sun."""
    if pricing is None:
        return False
    has_charges = bool(pricing.prices and pricing.prices.demand_charges)
    return has_charges or pricing.site != Site() or pricing.objective == "peak"


@dataclass(frozen=True)
class Scenario:
    """`lateness_cost` is for one job of weight 1 that is an hour late, or for an hour of the
    makespan where that is the first objective."""

    name: str
    prices: Prices
    carbon: Prices | None
    idle_kw: float
    lateness_cost: float = LATENESS_COST
    site: Site = field(default_factory=Site)

    def __post_init__(self) -> None:
        check_number("The idle power", self.idle_kw, 0, 1e9)
        check_number("The cost of lateness", self.lateness_cost, 0)
        self.pricing()

    def pricing(self, objective: str = "cost") -> Pricing:
        return Pricing(self.prices, self.carbon, objective, site=self.site)

    @property
    def has_demand_charge(self) -> bool:
        """Also while a slider holds it at nothing."""
        return bool(self.prices.demand_charges or self.site.demand_charge)

    @property
    def is_metered(self) -> bool:
        return is_metered(self.pricing())

    @property
    def levers(self) -> list[str]:
        return [each for each in LEVERS if each != "demand_level" or self.has_demand_charge]

    def scaled(self, **factors: float) -> "Scenario":
        """With other values for some of the `LEVERS`."""
        return replace(self, prices=replace(self.prices, **factors))  # type: ignore[arg-type]

    def with_site(self, **changes: Any) -> "Scenario":
        return replace(self, site=replace(self.site, **changes))

    def applied_to(self, schedule: Schedule, objective: str = "cost") -> Schedule:
        """The same jobs at the same times."""
        machine = replace(schedule.machine, idle_kw=self.idle_kw)
        return schedule.under(machine, self.pricing(objective))


class Switches(NamedTuple):
    """From each factor on a price until the next, that schedule is the cheapest overall."""

    factors: Floats
    schedules: Ints


class Metered(NamedTuple):
    """What the meter adds to the kWh at their prices, by schedule."""

    sun_savings: Floats
    demand_costs: Floats
    peaks_kw: Floats


class Repricer:
    """Schedules of one problem, stacked so that all are priced at once.

    Each step is kept by what it depends on, so a slider repeats only the steps that it changes.
    """

    def __init__(self, schedules: Sequence[Schedule]) -> None:
        self.schedules, self._instance = schedules, schedules[0].instance
        self.time_scores = np.array([each.time_score for each in schedules])
        parts = zip(*(each.timeline for each in schedules), strict=True)
        self._timeline = Timeline(*map(np.array, parts))
        self._kept_draws = lru_cache(2)(self._draws)
        self._kept_charges = lru_cache(MOST_KEPT)(self._charges)
        self._kept_metered = lru_cache(MOST_KEPT)(self._metered)

    def _machine(self, scenario: Scenario) -> Machine:
        return replace(self.schedules[0].machine, idle_kw=scenario.idle_kw)

    def _charges(self, prices: Prices, machine: Machine) -> Floats:
        return np.asarray(self._timeline.charges(prices, self._instance, machine).sum(axis=1))

    def _draws(self, machine: Machine) -> list[Draws]:
        """All are laid on the clock as one long plan, and then parted again."""
        joined = Timeline(*(part.ravel() for part in self._timeline))  # type: ignore[arg-type]
        draws = draws_of(joined, self._instance, machine)
        owners, positions = np.divmod(draws.positions, len(self._instance))
        by_owner = np.argsort(owners, kind="stable")
        cuts = owners[by_owner].searchsorted(np.arange(1, len(self.schedules)))
        return [
            Draws(draws.begins[own], draws.ends[own], draws.kw[own], positions[own])
            for own in np.split(by_owner, cuts)
        ]

    def _metered(self, prices: Prices, site: Site, machine: Machine) -> Metered:
        """As `Bill` has them, but with the meter, the sun's worth and the billing periods worked
        out once for all."""
        pricing, all_draws = Pricing(prices, site=site), self._kept_draws(machine)
        end = max(draws.end for draws in all_draws)
        meter = pricing.meter(self._instance, end)
        meter.check_known_until(end)
        sun_values = meter.values_of_sun(prices, pricing.feed_in)
        sun_savings, demand_costs = np.zeros((2, len(all_draws)))
        demands = np.zeros((len(all_draws), meter.intervals_until(end)))
        for at, draws in enumerate(all_draws):
            reading = MeterReading(meter, draws)
            sun_savings[at] = reading.sun_saving(sun_values)
            demands[at, : len(reading)] = reading.plan_demand_kw
        for window in meter.windows(pricing.demand_charges, site.peak_so_far, demands.shape[1]):
            peaks = demands[:, window.intervals].max(axis=1)
            demand_costs += [window.cost(peak) for peak in peaks.tolist()]
        return Metered(sun_savings, demand_costs, demands.max(axis=1))

    def metered(self, scenario: Scenario) -> Metered:
        prices, site = scenario.prices, replace(scenario.site, power_cap=None)
        found = self._kept_metered(replace(prices, demand_level=1.0), site, self._machine(scenario))
        return found._replace(demand_costs=found.demand_costs * prices.demand_level)

    def bills(self, scenario: Scenario) -> Floats:
        prices = replace(scenario.prices, demand_level=1.0)
        charges = self._kept_charges(prices, self._machine(scenario))
        if not scenario.is_metered:
            return charges.copy()
        metered = self.metered(scenario)
        return charges - metered.sun_savings + metered.demand_costs

    def keep_cap(self, scenario: Scenario) -> Flags:
        if (cap := scenario.site.power_cap) is None:
            return np.ones(len(self.schedules), bool)
        return self.metered(scenario).peaks_kw <= cap + KW_NOISE

    def totals(self, scenario: Scenario) -> Floats:
        """The bill and the cost of lateness."""
        return np.asarray(self.bills(scenario) + scenario.lateness_cost * self.time_scores / 60)

    def cheapest(self, scenario: Scenario) -> int | None:
        """Of those that keep the cap, if any does."""
        if not len(allowed := np.flatnonzero(self.keep_cap(scenario))):
            return None
        return int(allowed[np.argmin(self.totals(scenario)[allowed].round(6))])

    def lateness_cost_to_switch(self, scenario: Scenario) -> float:
        """Below this cost of lateness, a later schedule is cheaper overall; 0 if none ever is."""
        if (at := self.cheapest(scenario)) is None:
            return 0.0
        bills, scores = self.bills(scenario), self.time_scores
        later = (scores > scores[at]) & self.keep_cap(scenario)
        return float(
            (60 * (bills[at] - bills[later]) / (scores[later] - scores[at])).max(initial=0)
        )

    def switches(self, scenario: Scenario, lever: str) -> Switches:
        """Totals are linear in each lever, so two pricings give them all, in steps of 1 %. Some
        schedule must keep the cap."""
        allowed = np.flatnonzero(self.keep_cap(scenario))
        at_zero, at_one = (
            self.totals(scenario.scaled(**{lever: at}))[allowed] for at in (0.0, 1.0)
        )
        factors = np.arange(100 * MOST_FACTOR + 1) / 100
        best = np.argmin((at_zero + factors[:, None] * (at_one - at_zero)).round(6), axis=1)
        changes = np.append(True, np.diff(best) != 0)
        return Switches(factors[changes], allowed[best[changes]])
