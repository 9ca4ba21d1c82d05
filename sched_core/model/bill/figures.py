"""A plan's bill in its parts, its CO₂ and its peak."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.bill.draws import Draws, draws_of
from sched_core.model.bill.meter import Window
from sched_core.model.bill.reading import MeterReading
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.prices import Prices, Series, Tariff
from sched_core.model.pricing import Pricing
from sched_core.model.rates import Timeline


class DemandPart(NamedTuple):
    """One demand charge in one billing period. The plan's peak there lies in that interval."""

    window: Window
    interval: int
    peak_kw: float

    @property
    def cost(self) -> float:
        return self.window.cost(self.peak_kw)


class Bill:
    """What the site pays with the plan, less what it would without. A figure is None where its
    prices are not given, and InputError names a time that has no price, load or sun."""

    def __init__(
        self,
        timeline: Timeline,
        instance: Instance,
        machine: Machine,
        pricing: Pricing | None,
        draws: Draws | None = None,
    ) -> None:
        self._timeline, self._instance, self._machine = timeline, instance, machine
        self._pricing, self._draws = pricing or Pricing(objective="energy"), draws

    def under(self, pricing: Pricing) -> "Bill":
        """For the same plan and machine, which spares laying its draws on the clock again."""
        return Bill(self._timeline, self._instance, self._machine, pricing, self.draws)

    @property
    def draws(self) -> Draws:
        if self._draws is None:
            self._draws = draws_of(self._timeline, self._instance, self._machine)
        return self._draws

    @cached_property
    def unchecked_reading(self) -> MeterReading:
        """Where the files end, the load goes on as it was and there is no sun."""
        return MeterReading(self._pricing.meter(self._instance, self.draws.end), self.draws)

    @cached_property
    def reading(self) -> MeterReading:
        self.unchecked_reading.meter.check_known_until(self.draws.end)
        return self.unchecked_reading

    @property
    def notes(self) -> tuple[str, ...]:
        """What is assumed of the load, the sun and the peak so far."""
        pricing = self._pricing
        if not pricing.has_own_power and pricing.site.peak_so_far is None:
            return ()
        notes = self.reading.meter.notes_until(self.draws.end)
        begins = [each.window.period_begins for each in self.demand_parts]
        later = [each for each in begins if each > self.reading.meter.start]
        if later and pricing.site.peak_so_far is not None:
            notes += (
                f"The peak so far holds until {min(later).day} {min(later):%b %Y}, when a new "
                "billing period begins. That one pays anyway only for the other load's own peak.",
            )
        return notes + self._note_on_default_peak()

    def _note_on_default_peak(self) -> tuple[str, ...]:
        load, site = self._pricing.site.other_load, self._pricing.site
        if not (load and isinstance(load.source, Series) and site.peak_so_far is None):
            return ()
        begins = [each.window.period_begins for each in self.demand_parts]
        if not (begins and min(begins) < load.source.start <= self.reading.meter.start):
            return ()
        return (
            f"{load.name} begins after the billing period does, so the peak so far is taken from "
            "the days that it has. If an earlier one was higher, give it (--peak-so-far).",
        )

    @cached_property
    def energy_cost(self) -> float | None:
        return self._total(self._pricing.prices, self._pricing.feed_in)

    @property
    def sun_saving(self) -> float:
        """How much lower the `energy_cost` is for the sun that the lines use."""
        prices = self._pricing.prices
        return self._sun_saving(prices, self._pricing.feed_in) if prices else 0.0

    @cached_property
    def demand_parts(self) -> list[DemandPart]:
        """Those in whose intervals a line draws."""
        if not (charges := self._pricing.demand_charges):
            return []
        reading, parts = self.reading, []
        for window in reading.meter.windows(charges, self._pricing.site.peak_so_far, len(reading)):
            if reading.is_drawing[window.intervals].any():
                highest = int(window.intervals[reading.plan_demand_kw[window.intervals].argmax()])
                parts.append(DemandPart(window, highest, float(reading.plan_demand_kw[highest])))
        return parts

    @property
    def demand_cost(self) -> float | None:
        return sum((each.cost for each in self.demand_parts), 0.0) if self._pricing.prices else None

    @property
    def cost(self) -> float | None:
        return None if self.energy_cost is None else self.energy_cost + (self.demand_cost or 0.0)

    @property
    def co2_kg(self) -> float | None:
        return self._total(self._pricing.carbon, None)

    @property
    def energy_costs(self) -> Floats:
        """By position: each job's part of the `energy_cost`, with the gap before it."""
        pricing = self._pricing
        assert pricing.prices
        costs = self._timeline.charges(pricing.prices, self._instance, self._machine)
        if not pricing.has_own_power:
            return costs
        values = self.reading.meter.values_of_sun(pricing.prices, pricing.feed_in)
        return np.asarray(costs - self.reading.sun_savings(values, len(costs)))

    def _total(self, curve: Prices | None, feed_in: Tariff | None) -> float | None:
        """A kWh costs its price, unless it would have been fed in."""
        if curve is None:
            return None
        from_grid = float(self._timeline.charges(curve, self._instance, self._machine).sum())
        return from_grid - self._sun_saving(curve, feed_in)

    def _sun_saving(self, curve: Prices, feed_in: Tariff | None) -> float:
        if not self._pricing.has_own_power:
            return 0.0
        return self.reading.sun_saving(self.reading.meter.values_of_sun(curve, feed_in))
