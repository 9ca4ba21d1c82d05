"""The part of the stored format that holds prices and the site. The rules of `format` apply."""

from msgspec import Struct

from sched_core.storage.array_format import Array
from sched_core.storage.event_format import Moment


class Season(Struct):
    months: list[int]
    base: float
    periods: list[tuple[int, int, int, float]]


class Tariff(Struct, tag="tariff"):
    base: float
    periods: list[tuple[int, int, int, float]]
    seasons: list[Season] = []


class Series(Struct, tag="series"):
    edges: Array
    values: Array
    zone: str
    repeats: bool


class DemandCharge(Struct):
    price: float
    hours: list[tuple[int, int, int]]
    months: list[int]
    period: str
    tiers: list[tuple[float, float]]
    name: str


class Prices(Struct):
    source: Tariff | Series
    currency: str
    name: str
    surcharge: float
    level: float
    peak: float
    notes: list[str]
    demand_charges: list[DemandCharge] = []
    demand_level: float = 1.0
    feed_in: Tariff | None = None
    meter_minutes: int | None = None


class Power(Struct):
    source: Series | float
    name: str
    kwp: float | None
    notes: list[str]


class Site(Struct):
    demand_charge: float
    peak_so_far: float | None
    power_cap: float | None
    meter_minutes: int | None
    load: Power | None
    solar: Power | None  # At the size of its file.
    solar_kwp: float | None
    feed_in: float | None
    billing_period: str


class Pricing(Struct):
    prices: Prices | None
    carbon: Prices | None
    objective: str
    finish_by: Moment | float | None
    waiting: bool
    site: Site | None = None
