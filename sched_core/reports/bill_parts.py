"""A plan's bill in its parts, its peak and its site. A plan with only a price has none of this."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from sched_core.metrics.choice import known
from sched_core.metrics.what_if import is_metered
from sched_core.model.bill.cap import KW_NOISE
from sched_core.model.bill.figures import DemandPart
from sched_core.model.bill.site import Site
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule
from sched_core.wording.amounts import money, number, rounded
from sched_core.wording.descriptions import describe_power, describe_prices
from sched_core.wording.meter import describe_peak, kw, when_metered
from sched_core.wording.tariffs import describe_terms


def has_site(pricing: Pricing | None) -> bool:
    return bool(pricing and pricing.site != Site())


def has_meter_reading(schedule: Schedule) -> bool:
    return is_metered(schedule.pricing) and known(schedule, "peak_kw") is not None


def has_bill_parts(schedule: Schedule) -> bool:
    pricing = schedule.pricing
    if not (pricing and (pricing.demand_charges or pricing.site.generation)):
        return False
    return has_meter_reading(schedule) and known(schedule, "cost") is not None


def describe_meter(schedule: Schedule) -> list[str]:
    """Sentences on the bill's parts, the peak, the cap and the sun."""
    if not has_meter_reading(schedule):
        return []
    texts = _parts(schedule), describe_peak(schedule), _cap(schedule), _sun(schedule)
    return list(filter(None, texts))


def meter_notes(schedule: Schedule) -> list[str]:
    """What is assumed for this plan's dates."""
    if not (schedule.pricing and has_meter_reading(schedule)):
        return []
    notes, pricing = list(schedule.bill.notes), schedule.pricing
    if pricing.site.peak_so_far is not None and not pricing.demand_charges:
        notes.append("With no demand charge, the peak so far has no effect.")
    return notes


def notes_of(pricing: Pricing | None) -> list[str]:
    """How its files were read."""
    if pricing is None:
        return []
    curves = filter(None, (pricing.prices, pricing.carbon))
    powers = filter(None, (pricing.site.other_load, pricing.site.generation))
    named = [f"{power.name}: {note}" for power in powers for note in power.notes]
    return [*(note for curve in curves for note in curve.notes), *named]


def currency_of(schedule: Schedule) -> str:
    assert schedule.pricing and schedule.pricing.prices
    return schedule.pricing.prices.currency


def _to_the_cent(amount: float, schedule: Schedule) -> str:
    """For the bill's table, whose rows must add up."""
    return f"{round(amount, 2) + 0.0:,.2f} {currency_of(schedule)}"


def _parts(schedule: Schedule) -> str:
    if not (has_bill_parts(schedule) and schedule.pricing and schedule.pricing.demand_charges):
        return ""
    bill, currency = schedule.bill, currency_of(schedule)
    if not bill.demand_cost:
        return "All of the bill is for energy: the plan raises no peak that is charged for."
    text = (
        f"Of the bill, {money(bill.energy_cost or 0.0, currency)} is for energy and "
        f"{money(bill.demand_cost, currency)} for demand"
    )
    paid = [part for part in bill.demand_parts if part.cost]
    if len(paid) > 1:
        return f"{text}, on {len(paid)} peaks."
    period, before = paid[0].window.charge.period, paid[0].window.peak_so_far
    rise = f"from {number(before, 1)} to {kw(paid[0].peak_kw)}"
    return f"{text}, as the plan raises the {period}'s charged peak {rise}."


def _cap(schedule: Schedule) -> str:
    if not schedule.pricing or (cap := schedule.pricing.site.power_cap) is None:
        return ""
    if not (spare := round(cap - schedule.peak_kw, 1)):
        return f"That is at the cap of {kw(cap)}."
    return f"That is {kw(abs(spare))} {'below' if spare > 0 else 'above'} the cap of {kw(cap)}."


def _sun(schedule: Schedule) -> str:
    if not (schedule.pricing and schedule.pricing.site.generation):
        return ""
    reading = schedule.bill.reading
    if not round(reading.surplus_kwh, 1):
        return "While the plan runs, no sun is left over for the lines."
    text = (
        f"The lines use {rounded(reading.sun_used_kwh)} of the {rounded(reading.surplus_kwh)} "
        "kWh of sun that would else be fed in"
    )
    if not has_bill_parts(schedule):
        return f"{text}."
    saving = schedule.bill.sun_saving
    verb = "saves" if saving >= 0 else "costs"
    return f"{text}, which {verb} {money(abs(saving), currency_of(schedule))}."


class _Row(NamedTuple):
    part: str
    basis: str
    amount: float
    figures: dict[str, float]  # Those in `basis`, for a spreadsheet.


def _rows(schedule: Schedule) -> list[_Row]:
    """The last is the sum of the others. `has_bill_parts` must hold."""
    assert schedule.pricing
    bill, kwh = schedule.bill, schedule.energy_kwh
    bought = (bill.energy_cost or 0.0) + bill.sun_saving
    basis = f"{number(kwh, 0)} kWh, each minute at its own price"
    rows = [_Row("Energy", basis, bought, {"kWh": kwh})]
    if schedule.pricing.site.generation:
        used = bill.reading.sun_used_kwh
        basis = f"{number(used, 0)} kWh of it come from the roof instead of being fed in"
        rows.append(_Row("Own sun", basis, -bill.sun_saving, {"kWh": -used}))
    by_period = sorted(bill.demand_parts, key=lambda part: part.window.period_begins)
    rows += [_demand_row(schedule, part) for part in by_period]
    return [*rows, _Row("The plan's bill", "", bill.cost or 0.0, {})]


def _demand_row(schedule: Schedule, part: DemandPart) -> _Row:
    charge, begins, _, so_far = part.window
    period = f"{begins:%B %Y}" if charge.period == "month" else f"{begins:%Y}"
    basis = f"{kw(part.peak_kw)} {when_metered(schedule, part.interval)}"
    if (rise := part.peak_kw - so_far) > KW_NOISE:
        basis += f", {kw(rise)} above the peak so far" if so_far else ""
        price = _to_the_cent(part.cost / rise, schedule)
        basis += f", at {price} a kW{' on average' if charge.tiers else ''}"
    elif so_far:
        basis += f", within the {kw(so_far)} that are paid for anyway"
    figures = {"Peak (kW)": part.peak_kw, "Peak so far (kW)": so_far}
    return _Row(f"{charge.name}, {period}", basis, part.cost, figures)


def bill_texts(schedule: Schedule) -> pd.DataFrame:
    return pd.DataFrame(
        [(row.part, row.basis, _to_the_cent(row.amount, schedule)) for row in _rows(schedule)],
        columns=["Part", "For", "Amount"],
    )


def bill_table(schedule: Schedule) -> pd.DataFrame:
    """The same with numbers."""
    assert schedule.pricing and schedule.pricing.prices
    rows, title = _rows(schedule), f"Amount ({schedule.pricing.prices.currency})"
    table = pd.DataFrame({"Part": row.part, "For": row.basis, **row.figures} for row in rows)
    table[title] = [row.amount for row in rows]
    return table.round(2)


def meter_table(schedule: Schedule) -> pd.DataFrame:
    """A row for each metering interval. `has_meter_reading` must hold."""
    reading = schedule.bill.reading
    begins: dict[str, object] = {"From": reading.begins.tz_localize(None)}
    if not schedule.instance.calendar:
        begins = {
            "From (min)": range(0, len(reading) * reading.meter.minutes, reading.meter.minutes)
        }
    powers = {
        "Lines (kW)": reading.lines_kw,
        "Other load (kW)": reading.load_kw,
        "Sun (kW)": reading.sun_kw,
        "From the grid (kW)": reading.demand_kw,
    }
    return pd.DataFrame(begins | {name: each.round(3) + 0.0 for name, each in powers.items()})


def meter_tables(schedule: Schedule) -> dict[str, Callable[[Schedule], pd.DataFrame]]:
    """Those that it has, by title, for export."""
    bill = {"Bill": bill_table} if has_bill_parts(schedule) else {}
    return {**bill, **({"Meter": meter_table} if has_meter_reading(schedule) else {})}


def pricing_settings(pricing: Pricing | None) -> dict[str, str]:
    """The prices and the site, by title."""
    if pricing is None:
        return {}
    found, site = {}, pricing.site
    for title, curve in (("Prices", pricing.prices), ("Carbon intensity", pricing.carbon)):
        if curve:
            found[title] = " ".join([describe_prices(curve), *describe_terms(curve), *curve.notes])
    if is_metered(pricing):
        found["Meter"] = " ".join(_meter_terms(pricing))
    for title, power in (("Other load", site.other_load), ("Sun", site.generation)):
        if power:
            found[title] = " ".join([describe_power(power), *power.notes])
    return found


def _meter_terms(pricing: Pricing) -> list[str]:
    site, currency = pricing.site, pricing.prices.currency if pricing.prices else ""
    terms = [f"A peak is the mean of {pricing.meter_minutes} minutes."]
    if site.power_cap is not None:
        terms.append(f"The cap is {kw(site.power_cap)}.")
    if site.demand_charge:
        terms.append(
            f"Each kW of the {site.billing_period}'s peak costs {number(site.demand_charge, 4)} "
            f"{currency}."
        )
    if site.peak_so_far is not None:
        terms.append(f"The peak so far is {kw(site.peak_so_far)}.")
    elif pricing.demand_charges:
        terms.append(
            "No peak so far is given, so the plan pays for "
            + ("what it adds to the other load's own peak." if site.load else "all of its peak.")
        )
    if site.feed_in is not None and currency:
        terms.append(f"A kWh that is fed in earns {number(site.feed_in, 4)} {currency}.")
    elif site.generation and currency and not pricing.feed_in:
        terms.append("A kWh that is fed in earns nothing.")
    return terms
