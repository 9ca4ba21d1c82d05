"""The site's meter without any plan: its intervals, and the other load and the sun in them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from sched_core.errors import InputError
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.bill.demand import DemandCharge, billing_period
from sched_core.model.calendar import DAY
from sched_core.model.power import Power
from sched_core.model.prices import Prices, Series, Tariff

MOST_METER_MINUTES = 2**23  # On the clock: about 16 years.


class Supply(NamedTuple):
    """What a meter depends on, besides its span."""

    load: Power | None
    sun: Power | None
    interval_minutes: int

    def laid(self, start: datetime, end: datetime) -> "Supply":
        """With series of other dates laid onto these."""
        load = self.load and self.load.laid_as_load(start, end)
        return self._replace(load=load, sun=self.sun and self.sun.laid_as_generation(start, end))


class Window(NamedTuple):
    """The intervals of one billing period that a demand charge covers."""

    charge: DemandCharge
    period_begins: datetime
    intervals: Ints
    peak_so_far: float

    def cost(self, peak_kw: float) -> float:
        return max(self.charge.amount(peak_kw) - self.charge.amount(self.peak_so_far), 0.0)


@dataclass(frozen=True, eq=False)
class Meter:
    """Times are minutes on the clock since `start`, in the first interval of which it begins.

    An interval is one cell, unless the site exports in it. Each of its minutes is then a cell, as
    import and export do not cancel out.
    """

    supply: Supply
    start: datetime
    edges: Floats  # Of the cells.
    first_cells: Ints  # By interval, and one more.
    surplus: Floats  # By cell: the kW·min that are exported.
    load_kw: Floats  # These three by interval.
    sun_kw: Floats
    demand_kw: Floats
    known_until: float  # From here on, the load or the sun has no value.

    @property
    def minutes(self) -> int:
        return self.supply.interval_minutes

    @cached_property
    def begins(self) -> pd.DatetimeIndex:
        """Of the intervals."""
        return self.moments(self.edges[self.first_cells[:-1]])

    @cached_property
    def sunny_cells(self) -> Ints:
        return np.flatnonzero(self.surplus)

    def moments(self, times: Floats) -> pd.DatetimeIndex:
        seconds = pd.to_timedelta(np.round(60 * times).astype(np.int64), "s")
        return pd.Timestamp(self.start).as_unit("s") + seconds

    def intervals_until(self, time: float) -> int:
        """How many begin before it; at least one."""
        return max(math.ceil(round((time - self.edges[0]) / self.minutes, 5)), 1)

    def check_known_until(self, time: float) -> None:
        """InputError names the first moment for which the load or the sun has no value."""
        if time <= self.known_until + 1e-5:
            return
        end = _after(self.start, time)
        for given, laid in zip(self.supply[:2], self.supply.laid(self.start, end)[:2], strict=True):
            if given and laid:
                given.check_known(self.start, end, laid)

    def notes_until(self, time: float) -> tuple[str, ...]:
        """On what had to be laid onto the plan's dates."""
        laid = self.supply.laid(self.start, _after(self.start, time))
        pairs = zip(self.supply[:2], laid[:2], strict=True)
        return tuple(new.notes[-1] for old, new in pairs if new and new is not old)

    def windows(
        self, charges: tuple[DemandCharge, ...], peak_so_far: float | None, intervals: int
    ) -> Iterator[Window]:
        """Those that reach into so many first intervals. A given `peak_so_far` is for the billing
        period in which the plan starts."""
        for charge in charges:
            timing = DemandCharge(1.0, charge.hours, charge.months, charge.period)
            for begins, covered in _periods(self, timing):
                if len(inside := covered[: covered.searchsorted(intervals)]):
                    is_given = peak_so_far is not None and begins <= self.start
                    kw = peak_so_far if is_given else _own_peak(self.supply, timing, begins)
                    yield Window(charge, begins, inside, kw or 0.0)

    def values_of_sun(self, curve: Prices, feed_in: Tariff | None) -> Floats:
        """By sunny cell: what a kWh is worth more when it is used than when it is fed in."""
        values = curve.adjusted(*_in_sunny_cells(self, curve.source))
        if feed_in:
            values = values - _in_sunny_cells(self, feed_in)[0]
        return np.nan_to_num(values)  # A plan that runs where prices are missing is refused.


def meter_for(supply: Supply, start: datetime, until: float) -> Meter:
    """It reaches at least that far. Plans of about one length share it."""
    if until >= MOST_METER_MINUTES:
        raise InputError(
            "At the meter, a plan may span about 16 years. Check the unit of the durations."
        )
    days = 2 ** math.ceil(math.log2((until + 120) / DAY + 1))
    return _meter(supply, start, str(start.tzinfo), days)


def _after(start: datetime, minutes: float) -> datetime:
    """In elapsed time, which differs from that on the wall where the clock changes."""
    return (start.astimezone(UTC) + timedelta(minutes=minutes)).astimezone(start.tzinfo)


def _by_minute(supply: Supply, start: datetime, end: datetime) -> Floats:
    """Two rows, of load and of sun, in kW. NaN is unknown."""
    nothing = Power(0.0)
    laid = supply.laid(start, end)
    return np.array([(each or nothing).kw_or_nan(start, end) for each in (laid.load, laid.sun)])


# The zone is part of the key: one moment in two zones compares equal.
@lru_cache(maxsize=16)
def _meter(supply: Supply, start: datetime, _zone: str, days: int) -> Meter:
    length = supply.interval_minutes
    lead = start.minute % length + (start.second + start.microsecond / 1e6) / 60
    powers = _by_minute(supply, _after(start, -lead), _after(start, days * DAY - lead))
    unknown = np.flatnonzero(np.isnan(powers[:, math.ceil(lead) :]).any(axis=0))
    # The first and last intervals reach beyond the plan, and perhaps beyond the files.
    load = pd.Series(powers[0]).ffill().bfill().fillna(0).to_numpy().reshape(-1, length)
    sun = np.nan_to_num(powers[1]).reshape(-1, length)
    surplus = np.maximum(sun - load, 0)
    begins_cell = np.repeat(surplus.any(axis=1, keepdims=True), length, axis=1)
    begins_cell[:, 0] = True
    return Meter(
        supply=supply,
        start=start,
        edges=np.round(np.append(np.flatnonzero(begins_cell), begins_cell.size) - lead, 6),
        first_cells=np.append(0, begins_cell.sum(axis=1).cumsum()),
        surplus=surplus[begins_cell],
        load_kw=load.mean(axis=1),
        sun_kw=sun.mean(axis=1),
        demand_kw=np.maximum(load - sun, 0).mean(axis=1),
        known_until=float(unknown[0] + math.ceil(lead) - lead) if len(unknown) else np.inf,
    )


@lru_cache(maxsize=32)
def _in_sunny_cells(meter: Meter, source: Tariff | Series) -> tuple[Floats, Flags]:
    return source.at(meter.moments(meter.edges[meter.sunny_cells] + 0.5))


@lru_cache(maxsize=128)
def _periods(meter: Meter, charge: DemandCharge) -> list[tuple[datetime, Ints]]:
    """Each billing period's begin, and the intervals that the charge covers in it."""
    moments = meter.begins
    numbers = np.asarray(12 * moments.year + (moments.month if charge.period == "month" else 0))
    covered = np.flatnonzero(charge.covers(moments))
    return [
        (billing_period(moments[each[0]].to_pydatetime(), charge.period)[0], each)
        for each in np.split(covered, 1 + np.flatnonzero(np.diff(numbers[covered])))
        if len(each)
    ]


def _own_peak(supply: Supply, charge: DemandCharge, begins: datetime) -> float:
    """The site's without any plan, in the charge's intervals of a whole billing period."""
    return _cached_own_peak(supply, charge, begins, str(begins.tzinfo)) if supply.load else 0.0


@lru_cache(maxsize=128)
def _cached_own_peak(supply: Supply, charge: DemandCharge, begins: datetime, zone: str) -> float:
    moments, demand = _own_demand(supply, *billing_period(begins, charge.period), zone)
    return float(demand[charge.covers(moments)].max(initial=0))


@lru_cache(maxsize=8)
def _own_demand(
    supply: Supply, begin: datetime, end: datetime, _zone: str
) -> tuple[pd.DatetimeIndex, Floats]:
    """By interval. Load and sun count as 0 where they are unknown."""
    load, sun = np.nan_to_num(_by_minute(supply, begin, end))
    length = supply.interval_minutes
    demand = np.add.reduceat(np.maximum(load - sun, 0), np.arange(0, len(load), length)) / length
    return pd.date_range(begin, periods=len(demand), freq=f"{length}min"), demand
