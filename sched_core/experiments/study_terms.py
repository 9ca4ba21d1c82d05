"""A study file's prices and site. Its keys are named as the flags of `solve` are."""

from collections.abc import Callable
from dataclasses import fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import pandas as pd

from sched_core.errors import InputError
from sched_core.files.power.series import read_power
from sched_core.files.prices.given import flat_carbon, named_prices, usual_objective
from sched_core.files.prices.series import read_prices
from sched_core.files.prices.tariffs import presets
from sched_core.model.bill.demand import DemandCharge
from sched_core.model.bill.site import Site
from sched_core.model.power import Power
from sched_core.model.prices import CARBON_UNIT, Prices, Series, Tariff
from sched_core.model.pricing import Pricing

Given = float | str | dict[str, Any] | None
Value = TypeVar("Value")
SITE_KEYS = [each.name for each in fields(Site) if each.name not in ("load", "solar")]
# What a table of prices may set, beside its file and the options by which that is read.
PRICE_KEYS: dict[str, Any] = {
    "source": Tariff,
    "name": str,
    "currency": str,
    **dict.fromkeys(["surcharge", "level", "peak", "demand_level"], float),
    "demand_charges": tuple[DemandCharge, ...],
    "feed_in": Tariff,
    "meter_minutes": int,
}


class Terms(msgspec.Struct, kw_only=True):
    objective: str | None = None
    prices: Given = None
    carbon: Given = None
    finish_by: float | datetime | None = None
    waiting: bool = True
    demand_charge: float = 0.0
    billing_period: str = "month"
    peak_so_far: float | None = None
    power_cap: float | None = None
    meter_minutes: int | None = None
    site_load: Given = None
    solar: Given = None
    solar_kwp: float | None = None
    feed_in: float | None = None


def read_terms(terms: Terms, folder: Path, zone: str | None) -> Pricing:
    """`zone` is that of the plans, for files that name none."""
    prices = _prices(terms.prices, named_prices, folder, zone)
    carbon = _prices(terms.carbon, flat_carbon, folder, zone)
    load, solar = (_power(each, folder, zone) for each in (terms.site_load, terms.solar))
    site = Site(**{key: getattr(terms, key) for key in SITE_KEYS}, load=load, solar=solar)
    objective = terms.objective or usual_objective(prices, carbon)
    return Pricing(prices, carbon, objective, terms.finish_by, terms.waiting, site)


def _prices(
    given: Given, named: Callable[[str | float], Prices | None], folder: Path, zone: str | None
) -> Prices | None:
    if given is None:
        return None
    options = dict(given) if isinstance(given, dict) else {"file": given}
    repeats = options.pop("repeat", False)
    own = {key: _converted(key, options.pop(key)) for key in PRICE_KEYS if key in options}
    found = named(options["file"]) if isinstance(options.get("file"), str | int | float) else None
    if not found and "source" in own:
        found = Prices(own["source"])
    if found and (unknown := options.keys() - {"file"}):
        raise InputError(f"Prices that come from no file take no {min(unknown)!r}. Leave it out.")
    return replace(found or _read(read_prices, options, folder, zone), **own).repeating(
        bool(repeats)
    )


def _converted(key: str, value: object) -> Any:
    try:
        return msgspec.convert(value, PRICE_KEYS[key])
    except msgspec.ValidationError as error:
        raise InputError(f"The {key} of the prices cannot be read: {error}.") from None


def _power(given: Given, folder: Path, zone: str | None) -> Power | float | None:
    if not isinstance(given, str | dict):
        return given
    options: dict[str, Any] = dict(given) if isinstance(given, dict) else {"file": given}
    name = options.pop("name", None)
    if "kw" in options:
        return Power(options["kw"], str(name or "Power"), options.get("file_kwp"))
    power = _read(read_power, options, folder, zone)
    return replace(power, name=str(name or power.name))


def _read(
    reader: Callable[..., Value], options: dict[str, Any], folder: Path, zone: str | None
) -> Value:
    if not isinstance(file := options.pop("file", None), str):
        raise InputError(
            'Prices, load and sun are a number, a path, or a table such as { file = "meter.csv", '
            'unit = "kW" }.'
        )
    try:
        return reader(folder / file, **{"plan_zone": zone} | options)
    except (TypeError, AttributeError):
        raise InputError(f"An option of {file} has the wrong type. Put texts in quotes.") from None


def write_terms(pricing: Pricing) -> tuple[dict[str, Any], dict[str, Series]]:
    """The keys that differ from their defaults, and the series of the files that they name."""
    site, files = pricing.site, dict[str, Series]()

    def file_for(key: str, series: Series, unit: str) -> dict[str, Any]:
        files[f"the {key}.csv"] = series  # No problem's file has a space in its name.
        return {"file": f"the {key}.csv", "unit": unit, "timezone": str(series.zone)}

    def prices_table(key: str, prices: Prices | None) -> Given:
        if prices is None:
            return None
        if preset := next((name for name, each in presets().items() if each == prices), None):
            return preset
        source, usual = prices.source, Prices(Tariff(0.0))
        own = [name for name in PRICE_KEYS if getattr(prices, name) != getattr(usual, name)]
        table = {name: getattr(prices, name) for name in ["name", *own] if name != "source"}
        if isinstance(source, Tariff):
            return _plain(table | {"source": source})
        unit = "kg/kWh" if prices.currency == CARBON_UNIT else "EUR/kWh"
        return _plain(table | file_for(key, source, unit) | {"repeat": source.repeats})

    def power_table(key: str, power: Power | float | None) -> Given:
        if not isinstance(power, Power):
            return power
        source = power.source
        table = file_for(key, source, "kW") if isinstance(source, Series) else {"kw": source}
        return table | {"name": power.name} | ({"file_kwp": power.kwp} if power.kwp else {})

    terms = Terms(
        objective=pricing.objective,
        prices=prices_table("prices", pricing.prices),
        carbon=prices_table("carbon", pricing.carbon),
        finish_by=pricing.finish_by,
        waiting=pricing.waiting,
        site_load=power_table("load", site.load),
        solar=power_table("sun", site.solar),
        **{key: getattr(site, key) for key in SITE_KEYS},
    )
    defaults = msgspec.structs.asdict(Terms())
    return {k: v for k, v in msgspec.structs.asdict(terms).items() if v != defaults[k]}, files


def _plain(table: dict[str, Any]) -> dict[str, Any]:
    """As TOML can hold it, with no NumPy number."""
    plain: dict[str, Any] = msgspec.to_builtins(table, enc_hook=lambda number: number.item())
    return plain


def series_csv(series: Series) -> str:
    """A gap is an empty cell."""
    times = [each.isoformat() for each in series.times]
    table = pd.DataFrame({"Start": times[:-1], "End": times[1:], "Value": series.values})
    return str(table.to_csv(index=False, lineterminator="\n"))
