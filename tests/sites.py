"""Random sites with every part of the bill, and a plain meter that goes minute by minute."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

import sched_core as sc
from sched_core.model.calendar import Calendar
from sched_core.model.prices import CARBON_UNIT, Series
from tests.shops import BERLIN, HORIZON, START, PlainShop

# The clocks go forward in the first night, and both a month and a year end in the second.
STARTS = (
    START,
    datetime(2024, 3, 31, 0, 7, tzinfo=BERLIN),
    datetime(2025, 12, 31, 22, 20, tzinfo=BERLIN),
    datetime(2025, 5, 31, 22, tzinfo=BERLIN),
)
FILES_BEGIN = datetime(2024, 1, 1, tzinfo=BERLIN)
FILES_DAYS = 3 * 366


def starting(instance, start):
    """At another moment. The lines' closed periods move with it."""
    by = start - START
    lines = [
        replace(line, closed_periods=[(a + by, b + by) for a, b in line.closed_periods])
        for line in instance.lines
    ]
    return instance.changed(calendar=Calendar(start), lines=lines)


def steps(random, minutes, low, high):
    count = FILES_DAYS * 1440 // minutes
    edges = int(FILES_BEGIN.timestamp()) + 60 * minutes * np.arange(count + 1)
    return Series(edges, random.uniform(low, high, count).round(2), BERLIN)


def random_pricing(seed, objective="cost", **site):
    random = np.random.default_rng([seed, 2])
    evenings = [(day, 21 * 60, 26 * 60) for day in range(7)]
    charges = (
        sc.DemandCharge(0.3, hours=evenings, tiers=[(20, 0.5), (35, 0.1)]),
        sc.DemandCharge(0.2, months=(3, 6, 10, 12), period="year"),
    )
    sun = steps(random, 20, -25, 30)
    given = {
        "demand_charge": 0.4,
        "peak_so_far": (None, 15.0)[seed % 2],
        "meter_minutes": (None, 30, 5)[seed % 3],
        "load": sc.Power(steps(random, 60, 0, 12)),
        "solar": sc.Power(replace(sun, values=sun.values.clip(0))),
        "feed_in": 0.05,
    }
    return sc.Pricing(
        sc.Prices(steps(random, 60, -0.05, 0.4), demand_charges=charges),
        sc.Prices(steps(random, 60, 0.1, 0.6), CARBON_UNIT),
        objective,
        site=sc.Site(**given | site),
    )


class Metered(NamedTuple):
    energy_cost: float
    demand_cost: float
    peak_kw: float
    co2_kg: float


def _values(series, stamps):
    return series.values[series.edges.searchsorted(stamps, side="right") - 1]


def _amount(charge, kw):
    tiers = [(0, charge.price), *charge.tiers, (np.inf, 0)]
    return sum(
        tiers[at][1] * max(min(kw, tiers[at + 1][0]) - tiers[at][0], 0)
        for at in range(len(tiers) - 1)
    )


def _covers(charge, at):
    minute = 1440 * at.weekday() + 60 * at.hour + at.minute
    in_hours = any((minute - 1440 * d - b) % (7 * 1440) < e - b for d, b, e in charge.hours)
    return (in_hours or not charge.hours) and at.month in (charge.months or [at.month])


def _period_of(charge, at):
    return at.replace(month=at.month if charge.period == "month" else 1, day=1, hour=0, minute=0)


class PlainMeter:
    """For a pricing as `random_pricing` gives them, and plans on whole minutes."""

    def __init__(self, instance, pricing):
        self.shop, self.pricing, self.start = PlainShop(instance), pricing, instance.calendar.start
        self.length = pricing.site.meter_minutes or 15
        self.lead = self.start.minute % self.length
        self.stamps = self.start.timestamp() + 60 * (np.arange(HORIZON) - self.lead)
        self.own_peaks = {}

    def own(self, stamps):
        site = self.pricing.site
        return _values(site.load.source, stamps) - _values(site.solar.source, stamps)

    def peak_so_far(self, charge, begin):
        given = self.pricing.site.peak_so_far
        if given is not None and begin <= self.start:
            return given
        if (charge, begin) not in self.own_peaks:
            later = begin + timedelta(days=32 if charge.period == "month" else 367)
            stamps = np.arange(begin.timestamp(), _period_of(charge, later).timestamp(), 60)
            demands = np.maximum(self.own(stamps), 0).reshape(-1, self.length).mean(axis=1)
            self.own_peaks[charge, begin] = next(
                demands[at]
                for at in np.argsort(-demands)
                if _covers(charge, datetime.fromtimestamp(stamps[at * self.length], BERLIN))
            )
        return self.own_peaks[charge, begin]

    def read(self, schedule):
        drawn = np.zeros(HORIZON + self.lead)
        for at, part in schedule.parts():
            on_line = drawn[self.lead :]
            assert self.shop.line(at, schedule.order[part], schedule.starts[part], drawn=on_line)
        return self.read_power(drawn[:HORIZON])

    def read_power(self, drawn):
        pricing, own = self.pricing, self.own(self.stamps)
        grid, prices = drawn + own, _values(pricing.prices.source, self.stamps)

        def charge_for(kw):
            return (prices * np.maximum(kw, 0) - pricing.site.feed_in * np.maximum(-kw, 0)).sum()

        more_bought = np.maximum(grid, 0) - np.maximum(own, 0)
        demands = np.maximum(grid, 0).reshape(-1, self.length).mean(axis=1)
        drawing = np.flatnonzero(drawn.reshape(-1, self.length).any(axis=1))
        peaks = defaultdict(float)
        for interval in drawing:
            at = datetime.fromtimestamp(self.stamps[interval * self.length], BERLIN)
            for each in (
                *pricing.prices.demand_charges,
                sc.DemandCharge(pricing.site.demand_charge),
            ):
                if _covers(each, at):
                    key = each, _period_of(each, at).replace(fold=0)
                    peaks[key] = max(peaks[key], demands[interval])
        return Metered(
            energy_cost=(charge_for(grid) - charge_for(own)) / 60,
            demand_cost=sum(
                max(_amount(each, kw) - _amount(each, self.peak_so_far(each, begin)), 0)
                for (each, begin), kw in peaks.items()
            ),
            peak_kw=demands[drawing].max(),
            co2_kg=(more_bought * _values(pricing.carbon.source, self.stamps)).sum() / 60,
        )
