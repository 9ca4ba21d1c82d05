"""What a kWh costs at each moment. Carbon intensity is the same thing in kg CO₂."""

from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, tzinfo
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from sched_core.errors import InputError, check_number
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.bill.demand import DemandCharge, check_meter_minutes
from sched_core.model.calendar import DAY

WEEK = 7 * DAY
CARBON_UNIT = "kg CO₂"


class Period(NamedTuple):
    """Weekday 0 is Monday. Times are minutes after its midnight; past 1440 is the next day."""

    weekday: int
    begin: int
    end: int
    price: float


def _peak_of_day(values: Floats, minutes: Floats) -> Flags:
    """The day's dearest price, and the next dearest that fit with it into a quarter of the day.

    Its lowest price is never a peak, so a flat day has none.
    """
    levels, level_of = np.unique(-values, return_inverse=True)
    is_peak = np.cumsum(np.bincount(level_of, minutes)) <= DAY / 4
    is_peak[0], is_peak[-1] = True, False
    return np.asarray((is_peak & (levels < 0))[level_of])


class Season(NamedTuple):
    """Other prices for some months; 1 is January."""

    months: tuple[int, ...]
    tariff: "Tariff"


@dataclass(frozen=True)
class Tariff:
    """Prices per kWh by weekday and local time; `base` applies outside all `periods`. In the months
    of one of its `seasons`, that one's prices apply instead."""

    base: float
    periods: tuple[Period, ...] = ()
    seasons: tuple[Season, ...] = ()
    # A problem with no start of its own begins on a Monday at midnight.
    start = datetime(2024, 1, 1, tzinfo=UTC)

    def __post_init__(self) -> None:
        object.__setattr__(self, "periods", tuple(Period(*each) for each in self.periods))
        check_number("The price outside the periods", self.base)
        for weekday, begin, end, price in self.periods:
            check_number("A period's price", price)
            if not (0 <= weekday < 7 and 0 <= begin < DAY and begin < end <= begin + DAY):
                raise InputError("A period needs a weekday from 0 to 6, and lasts up to 24 hours.")
        seasons = tuple(Season(tuple(months), tariff) for months, tariff in self.seasons)
        object.__setattr__(self, "seasons", seasons)
        months = [month for season in seasons for month in season.months]
        if len(set(months) & set(range(1, 13))) < len(months):
            raise InputError("Seasons need months from 1 to 12, each in one season at most.")
        if any(not isinstance(each, Tariff) or each.seasons for _, each in seasons):
            raise InputError("A season needs a Tariff, with no seasons of its own.")
        _ = self.week

    @cached_property
    def week(self) -> Floats:
        """The price of each minute from Monday 00:00, outside the seasons."""
        week = np.full(WEEK, np.nan)
        for weekday, begin, end, price in self.periods:
            minutes = (weekday * DAY + np.arange(begin, end)) % WEEK
            if len(clashes := minutes[~np.isnan(week[minutes]) & (week[minutes] != price)]):
                when = self.start + pd.Timedelta(minutes=int(clashes[0]))
                raise InputError(
                    f"Two periods give {when:%a %H:%M} different prices, {week[clashes[0]]:g} and "
                    f"{price:g}. Shorten one of them."
                )
            week[minutes] = price
        return np.where(np.isnan(week), self.base, week)

    def in_month(self, month: int) -> "Tariff":
        """The one whose `week` applies."""
        return next((tariff for months, tariff in self.seasons if month in months), self)

    @property
    def _weeks(self) -> Floats:
        months = range(1, 13) if self.seasons else [1]
        return np.array([self.in_month(month).week for month in months])

    @property
    def is_flat(self) -> bool:
        return not (self.periods or self.seasons)

    @property
    def mean(self) -> float:
        return float(self._weeks.mean())

    @property
    def range(self) -> tuple[float, float]:
        return float(self._weeks.min()), float(self._weeks.max())

    def at(self, moments: pd.DatetimeIndex) -> tuple[Floats, Flags]:
        """Each moment's price, and whether it is a peak."""
        peak = np.concatenate([_peak_of_day(day, np.ones(DAY)) for day in self.week.reshape(7, -1)])
        minutes = np.asarray(moments.day_of_week * DAY + moments.hour * 60 + moments.minute)
        values, is_peak = self.week[minutes], peak[minutes]
        for months, tariff in self.seasons:
            inside = np.isin(moments.month, months)
            values[inside], is_peak[inside] = tariff.at(moments[inside])
        return values, is_peak


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    """`values[k]` holds per kWh from `edges[k]` to `edges[k + 1]`, in Unix seconds. NaN is a gap.

    If it `repeats`, times outside it take the price of whole weeks earlier or later, or of whole
    days if it is shorter than a week.
    """

    edges: Ints
    values: Floats
    zone: tzinfo = UTC
    repeats: bool = False

    def __post_init__(self) -> None:
        edges, values = np.array(self.edges, np.int64), np.array(self.values, np.float64)
        if values.ndim != 1 or edges.shape != (len(values) + 1,) or (np.diff(edges) <= 0).any():
            raise InputError("A series needs rising times, one more than it has values.")
        if np.isnan(values).all() or np.isinf(values).any() or np.abs(edges).max() > 9e9:
            raise InputError("A series needs finite values at real dates.")
        edges.flags.writeable = values.flags.writeable = False
        object.__setattr__(self, "edges", edges)
        object.__setattr__(self, "values", values)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return self.edges.tobytes(), self.values.tobytes(), str(self.zone), self.repeats

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Series) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @cached_property
    def times(self) -> pd.DatetimeIndex:
        return pd.to_datetime(self.edges, unit="s", utc=True).tz_convert(self.zone)

    @property
    def start(self) -> datetime:
        return datetime.fromtimestamp(self.edges[0], self.zone)

    @property
    def end(self) -> datetime:
        return datetime.fromtimestamp(self.edges[-1], self.zone)

    @property
    def mean(self) -> float:
        """Weighted by time, without the gaps."""
        known = ~np.isnan(self.values)
        return float(np.average(self.values[known], weights=np.diff(self.edges)[known]))

    @property
    def range(self) -> tuple[float, float]:
        return float(np.nanmin(self.values)), float(np.nanmax(self.values))

    @cached_property
    def _peak(self) -> Flags:
        cuts = 1 + np.flatnonzero(np.diff(_wall_seconds(self.times[:-1]) // (60 * DAY)))
        days = np.split(self.values, cuts), np.split(np.diff(self.edges) / 60, cuts)
        return np.concatenate(list(map(_peak_of_day, *days)))

    def at(self, moments: pd.DatetimeIndex) -> tuple[Floats, Flags]:
        """Each moment's price, or NaN, and whether it is a peak."""
        steps = np.searchsorted(self.edges, moments.as_unit("s").asi8, side="right") - 1
        outside = (steps < 0) | (steps >= len(self.values))
        if self.repeats:  # By the wall clock, so that noon stays noon across a clock change.
            wall = np.maximum.accumulate(_wall_seconds(self.times))
            length = max(wall[-1] - wall[0], 1)
            unit = next(unit for unit in (60 * WEEK, 60 * DAY, 1) if unit <= length)
            within = (_wall_seconds(moments.tz_convert(self.zone)) - wall[0]) % (
                length // unit * unit
            )
            again = np.searchsorted(wall, wall[0] + within, side="right") - 1
            steps, outside = np.where(outside, again, steps), np.zeros_like(outside)
        steps = steps.clip(0, len(self.values) - 1)
        return np.where(outside, np.nan, self.values[steps]), self._peak[steps]


def _wall_seconds(moments: pd.DatetimeIndex) -> Ints:
    return np.asarray(moments.tz_localize(None).as_unit("s").asi8)


@dataclass(frozen=True)
class Prices:
    """A tariff or a series, in `currency` per kWh.

    `level` scales all its prices and `peak` those of each day's dearest hours; the `surcharge`
    comes on top of both. A utility's tariff may also have `demand_charges`, which `demand_level`
    scales, a `feed_in` price, and the `meter_minutes` over which it measures demand.
    """

    source: Tariff | Series
    currency: str = "EUR"
    name: str = "Prices"
    surcharge: float = 0.0
    level: float = 1.0
    peak: float = 1.0
    notes: tuple[str, ...] = field(default=(), compare=False)
    demand_charges: tuple[DemandCharge, ...] = ()
    demand_level: float = 1.0
    feed_in: Tariff | None = None
    meter_minutes: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.source, Tariff | Series):
            raise InputError(f"Prices need a Tariff or a Series, not {self.source!r}.")
        if not 0 < len(self.currency.strip()) <= 12:
            raise InputError("The currency needs a short name, such as EUR.")
        check_number("The surcharge", self.surcharge)
        check_number("The price level", self.level, 0, 1000)
        check_number("The factor on the peak price", self.peak, 0, 1000)
        check_number("The factor on the demand charges", self.demand_level, 0, 1000)
        check_meter_minutes(self.meter_minutes)
        object.__setattr__(self, "demand_charges", tuple(self.demand_charges))
        if not all(isinstance(each, DemandCharge) for each in self.demand_charges):
            raise InputError("Each of the demand_charges must be a DemandCharge.")
        if not isinstance(self.feed_in, Tariff | None):
            raise InputError(f"The feed_in of prices is a Tariff, not {self.feed_in!r}.")

    def repeating(self, repeats: bool = True) -> "Prices":
        """With a series that is, or is not, repeated outside its span. A tariff always is."""
        if isinstance(self.source, Series):
            return replace(self, source=replace(self.source, repeats=repeats))
        return self

    def adjusted(self, values: Floats, is_peak: Flags) -> Floats:
        return values * self.level * np.where(is_peak, self.peak, 1.0) + self.surcharge
