"""A tariff's seasons and demand charges, in words."""

from dataclasses import replace
from datetime import date

from sched_core.files.cells.shifts import format_shifts
from sched_core.model.bill.demand import DemandCharge
from sched_core.model.prices import Prices, Season, Tariff
from sched_core.wording.amounts import number

ALL_MONTHS = range(1, 13)


def seasons_of(tariff: Tariff) -> list[Season]:
    """With the months that are in none of its own as the first."""
    others = tuple(month for month in ALL_MONTHS if tariff.in_month(month) is tariff)
    return [*([Season(others, replace(tariff, seasons=()))] if others else []), *tariff.seasons]


def name_months(months: tuple[int, ...]) -> str:
    """Such as "Oct-May" or "Jan, Jun-Sep". None stands for all."""
    if len(set(months)) in (0, len(ALL_MONTHS)):
        return "all year"
    spans = []
    for first in (month for month in sorted(months) if (month - 2) % 12 + 1 not in months):
        last = first
        while last % 12 + 1 in months:
            last = last % 12 + 1
        spans.append("-".join(f"{date(2000, at, 1):%b}" for at in dict.fromkeys((first, last))))
    return ", ".join(spans)


def name_hours(charge: DemandCharge) -> str:
    return format_shifts(charge.hours) or "all hours"


def name_rate(charge: DemandCharge, currency: str) -> str:
    tiers = (f", {number(price, 4)} above {number(kw)} kW" for kw, price in charge.tiers)
    return f"{number(charge.price, 4)} {currency}/kW{''.join(tiers)}"


def describe_terms(prices: Prices) -> list[str]:
    """A sentence for each term beyond the price of a kWh."""
    terms = [
        f"The {each.period}'s peak in {name_hours(each)}, {name_months(each.months)}, costs "
        f"{name_rate(each, prices.currency)}."
        for each in prices.demand_charges
    ]
    if prices.meter_minutes:
        terms.append(f"Demand is metered over {prices.meter_minutes} minutes.")
    if prices.feed_in:
        amounts = " to ".join(dict.fromkeys(number(each, 4) for each in prices.feed_in.range))
        terms.append(f"A kWh that is fed in earns {amounts} {prices.currency}.")
    return terms
