"""Prices and sites to the stored format and back."""

from collections.abc import Iterable
from datetime import datetime

from sched_core.files.cells.dates import find_zone
from sched_core.model.bill.demand import DemandCharge, Tier
from sched_core.model.bill.site import Site
from sched_core.model.calendar import Shift
from sched_core.model.power import Power
from sched_core.model.prices import Period, Prices, Season, Series, Tariff
from sched_core.model.pricing import Pricing
from sched_core.storage import pricing_format as stored
from sched_core.storage.array_format import Array
from sched_core.storage.event_format import Moment
from sched_core.storage.events import pack_moment, unpack_moment


def optional_float(value: float | None) -> float | None:
    """NumPy's numbers have no stored form."""
    return None if value is None else float(value)


def _optional_int(value: int | None) -> int | None:
    return None if value is None else int(value)


def _pack_periods(tariff: Tariff) -> list[tuple[int, int, int, float]]:
    return [(int(day), int(a), int(b), float(price)) for day, a, b, price in tariff.periods]


def _unpack_periods(data: Iterable[tuple[int, int, int, float]]) -> tuple[Period, ...]:
    return tuple(Period(*each) for each in data)


def _pack_tariff(tariff: Tariff) -> stored.Tariff:
    seasons = [
        stored.Season(list(map(int, months)), float(each.base), _pack_periods(each))
        for months, each in tariff.seasons
    ]
    return stored.Tariff(float(tariff.base), _pack_periods(tariff), seasons)


def _unpack_tariff(data: stored.Tariff) -> Tariff:
    seasons = tuple(
        Season(tuple(each.months), Tariff(each.base, _unpack_periods(each.periods)))
        for each in data.seasons
    )
    return Tariff(data.base, _unpack_periods(data.periods), seasons)


def _pack_series(series: Series) -> stored.Series:
    edges, values = Array.of(series.edges, "<i8"), Array.of(series.values)
    return stored.Series(edges, values, str(series.zone), series.repeats)


def _unpack_series(data: stored.Series) -> Series:
    return Series(data.edges.values(), data.values.values(), find_zone(data.zone), data.repeats)


def _pack_charge(charge: DemandCharge) -> stored.DemandCharge:
    return stored.DemandCharge(
        float(charge.price),
        [(int(day), int(begin), int(end)) for day, begin, end in charge.hours],
        list(map(int, charge.months)),
        charge.period,
        [(float(above_kw), float(price)) for above_kw, price in charge.tiers],
        charge.name,
    )


def _unpack_charge(data: stored.DemandCharge) -> DemandCharge:
    hours = tuple(Shift(*each) for each in data.hours)
    tiers = tuple(Tier(*each) for each in data.tiers)
    return DemandCharge(data.price, hours, tuple(data.months), data.period, tiers, data.name)


def pack_prices(prices: Prices) -> stored.Prices:
    source = prices.source
    return stored.Prices(
        _pack_series(source) if isinstance(source, Series) else _pack_tariff(source),
        prices.currency,
        prices.name,
        float(prices.surcharge),
        float(prices.level),
        float(prices.peak),
        list(prices.notes),
        list(map(_pack_charge, prices.demand_charges)),
        float(prices.demand_level),
        _pack_tariff(prices.feed_in) if prices.feed_in else None,
        _optional_int(prices.meter_minutes),
    )


def unpack_prices(data: stored.Prices) -> Prices:
    source = data.source
    return Prices(
        _unpack_series(source) if isinstance(source, stored.Series) else _unpack_tariff(source),
        data.currency,
        data.name,
        data.surcharge,
        data.level,
        data.peak,
        tuple(data.notes),
        tuple(map(_unpack_charge, data.demand_charges)),
        data.demand_level,
        _unpack_tariff(data.feed_in) if data.feed_in else None,
        data.meter_minutes,
    )


def pack_power(power: Power) -> stored.Power:
    source = _pack_series(power.source) if isinstance(power.source, Series) else power.source
    return stored.Power(source, power.name, optional_float(power.kwp), list(power.notes))


def unpack_power(data: stored.Power) -> Power:
    source = _unpack_series(data.source) if isinstance(data.source, stored.Series) else data.source
    return Power(source, data.name, data.kwp, tuple(data.notes))


def pack_site(site: Site) -> stored.Site:
    load, solar = (
        pack_power(each) if isinstance(each, Power) else None for each in (site.load, site.solar)
    )
    return stored.Site(
        float(site.demand_charge),
        optional_float(site.peak_so_far),
        optional_float(site.power_cap),
        _optional_int(site.meter_minutes),
        load,
        solar,
        optional_float(site.solar_kwp),
        optional_float(site.feed_in),
        site.billing_period,
    )


def unpack_site(data: stored.Site | None) -> Site:
    """What was stored before there were sites has None."""
    if data is None:
        return Site()
    return Site(
        data.demand_charge,
        data.peak_so_far,
        data.power_cap,
        data.meter_minutes,
        unpack_power(data.load) if data.load else None,
        unpack_power(data.solar) if data.solar else None,
        data.solar_kwp,
        data.feed_in,
        data.billing_period,
    )


def pack_pricing(pricing: Pricing) -> stored.Pricing:
    finish_by = pricing.finish_by
    return stored.Pricing(
        pack_prices(pricing.prices) if pricing.prices else None,
        pack_prices(pricing.carbon) if pricing.carbon else None,
        pricing.objective,
        pack_moment(finish_by) if isinstance(finish_by, datetime) else optional_float(finish_by),
        pricing.waiting,
        pack_site(pricing.site),
    )


def unpack_pricing(data: stored.Pricing) -> Pricing:
    return Pricing(
        unpack_prices(data.prices) if data.prices else None,
        unpack_prices(data.carbon) if data.carbon else None,
        data.objective,
        unpack_moment(data.finish_by) if isinstance(data.finish_by, Moment) else data.finish_by,
        data.waiting,
        unpack_site(data.site),
    )
