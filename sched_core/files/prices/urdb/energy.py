"""What a kWh costs, and what it earns when it is fed in."""

import math
from collections import Counter

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer
from sched_core.files.cells.findings import Findings
from sched_core.files.prices.doubts import PLAUSIBLE
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.urdb.entries import Entry
from sched_core.files.prices.urdb.structures import (
    MONTHS,
    Block,
    months_by_value,
    read_schedule,
    read_structure,
    spans_of,
)
from sched_core.model.arrays import Floats
from sched_core.model.prices import Period, Season, Tariff


def read_energy(
    entry: Entry, options: PriceOptions, findings: Findings
) -> tuple[Tariff, Tariff | None]:
    """The price, and the feed-in price if it has one."""
    if not (periods := read_structure(entry, "energyratestructure")):
        text = "It has demand charges but no energy charges, so a kWh counts as free."
        findings.doubts += options.doubt("free", text, as_read="That is right")
        return Tariff(0.0), None
    schedule = read_schedule(entry, "energy", len(periods), findings)
    used = np.unique(schedule).tolist()
    tier = _choose_tier([periods[at] for at in used], options, findings)
    blocks = [each[min(tier, len(each)) - 1] for each in periods]
    if unpriced := [at for at in used if blocks[at].price is None]:
        text = f"Its energy period {unpriced[0]} has no rate, so a kWh counts as free then."
        findings.doubts += options.doubt("free", text, as_read="That is right")
    prices = np.array([each.price or 0.0 for each in blocks])[schedule]
    prices = (prices + _fuel_adjustments(entry, options, findings)[:, None, None]).round(10)
    if (typical := np.median(prices)) > PLAUSIBLE[1]:
        text = (
            f"A typical price is {typical:,.4g} USD a kWh, which is implausible. Check its rates."
        )
        findings.doubts += options.doubt("unit", text, as_read="They are right")
    sells = np.array([each.sell for each in blocks])[schedule]
    return _tariff(prices), _tariff(sells) if sells.any() else None


def _tariff(prices: Floats) -> Tariff:
    """From prices by month, weekday and hour. Those of the most months are the usual ones."""
    months = months_by_value([_week(each) for each in prices])
    usual = max(months, key=lambda each: len(months[each]))
    seasons = tuple(Season(own, each) for each, own in months.items() if each != usual)
    return Tariff(usual.base, usual.periods, seasons)


def _week(prices: Floats) -> Tariff:
    base = Counter(prices.ravel().tolist()).most_common(1)[0][0]
    spans = spans_of(prices.tolist())
    return Tariff(base, tuple(Period(*span, price) for span, price in spans if price != base))


def _choose_tier(periods: list[list[Block]], options: PriceOptions, findings: Findings) -> int:
    """From 1. A period with fewer tiers takes its last."""
    most = max(periods, key=len)
    if options.tier and options.tier > len(most):
        raise InputError(
            f"There is no energy tier {options.tier}: the tariff's last is {len(most)}. Choose "
            "another (--tier)."
        )
    if all(len({(each.price, each.sell) for each in tiers}) == 1 for tiers in periods):
        return 1
    names = [f"tier {at + 1}{_reach(most, at)}" for at in range(len(most))]
    if options.tier:
        findings.notes.append(f"Every kWh is priced in {names[options.tier - 1]}, as you asked.")
        return options.tier
    answers = [
        Answer(name[0].upper() + name[1:], ("--tier", str(at)))
        for at, name in enumerate(names, start=1)
    ]
    is_by_peak = "/" in most[0].unit  # Such as kWh/kW.
    by_peak = " That a higher peak widens the tiers is left out." if is_by_peak else ""
    findings.doubts += options.doubt(
        "tiers",
        "Its energy prices have tiers by the month's use, which a plan does not know. Every kWh "
        f"is priced in {names[0]}.{by_peak} Choose the tier in which your month usually ends.",
        *answers[1:],
        as_read="Tier 1 is right",
    )
    return 1


def _reach(tiers: list[Block], at: int) -> str:
    is_open = math.isinf(tiers[at].up_to)
    bound = tiers[max(at - 1, 0)] if is_open else tiers[at]
    if math.isinf(bound.up_to):
        return ""
    return f", {'above' if is_open else 'up to'} {bound.up_to:,.10g} {bound.unit or 'kWh'}"


def _fuel_adjustments(entry: Entry, options: PriceOptions, findings: Findings) -> Floats:
    """By month. Whether a tier's `adj` already holds them differs from tariff to tariff."""
    key = "fueladjustmentsmonthly"
    if not any(monthly := entry.numbers(key)):
        return np.zeros(MONTHS)
    amounts = f"monthly fuel adjustments of {min(monthly):g} to {max(monthly):g} USD a kWh"
    if not options.add_fuel:
        findings.doubts += options.doubt(
            "fuel",
            f"It lists {amounts} beside its rates. They are left out.",
            Answer("Add them", ("--add-fuel",)),
            as_read="The rates hold them",
        )
        return np.zeros(MONTHS)
    if len(monthly) != MONTHS:
        raise entry.fault(key, "does not have a figure for each of 12 months")
    findings.notes.append(f"The {amounts} are added.")
    return np.array(monthly)
