"""A price on the highest kW of a billing period."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from sched_core.errors import InputError, check_number
from sched_core.model.arrays import Flags
from sched_core.model.calendar import DAY, Shift

BILLING_PERIODS = ("month", "year")
USUAL_METER_MINUTES = 15
METER_MINUTES = tuple(minutes for minutes in range(1, 61) if 60 % minutes == 0)


class Tier(NamedTuple):
    """Each kW above that many costs this price."""

    above_kw: float
    price: float


@dataclass(frozen=True)
class DemandCharge:
    """`price` is for each kW up to the first of the `tiers`. It covers the metering intervals that
    begin in its `hours` and `months` (1 is January); with none given, all of them."""

    price: float
    hours: tuple[Shift, ...] = ()
    months: tuple[int, ...] = ()
    period: str = "month"
    tiers: tuple[Tier, ...] = ()
    name: str = "Demand charge"

    def __post_init__(self) -> None:
        object.__setattr__(self, "hours", tuple(Shift(*each) for each in self.hours))
        object.__setattr__(self, "months", tuple(self.months))
        object.__setattr__(self, "tiers", tuple(Tier(*each) for each in self.tiers))
        check_billing_period(self.period)
        for tier in self.all_tiers:
            check_number("A demand charge", tier.price, 0)
            check_number("The kW at which a tier begins", tier.above_kw, 0)
        if (np.diff([tier.above_kw for tier in self.all_tiers]) <= 0).any():
            raise InputError("A demand charge's tiers must begin at rising kW, above 0.")
        for month in self.months:
            check_number("A demand charge's month", month, 1, 12, whole=True)
        for weekday, begin, end in self.hours:
            if not (0 <= weekday < 7 and 0 <= begin < DAY and begin < end <= begin + DAY):
                raise InputError(
                    "A demand charge's hours need a weekday from 0 to 6, and last up to 24 hours."
                )

    @property
    def all_tiers(self) -> tuple[Tier, ...]:
        return Tier(0.0, self.price), *self.tiers

    def amount(self, kw: float) -> float:
        """What a billing period with this peak pays."""
        ends = [*(tier.above_kw for tier in self.tiers), np.inf]
        return sum(
            tier.price * max(min(kw, end) - tier.above_kw, 0.0)
            for tier, end in zip(self.all_tiers, ends, strict=True)
        )

    def scaled(self, factor: float) -> "DemandCharge":
        tiers = tuple(Tier(above_kw, price * factor) for above_kw, price in self.tiers)
        return replace(self, price=self.price * factor, tiers=tiers)

    def covers(self, moments: pd.DatetimeIndex) -> Flags:
        week = np.full(7 * DAY, not self.hours)
        for weekday, begin, end in self.hours:
            week[(weekday * DAY + np.arange(begin, end)) % len(week)] = True
        in_hours = week[np.asarray(moments.day_of_week * DAY + moments.hour * 60 + moments.minute)]
        return np.asarray(in_hours & np.isin(moments.month, self.months or range(1, 13)))


def billing_period(moment: datetime, period: str) -> tuple[datetime, datetime]:
    """The begin and end of the month or year in which it lies, by its own clock."""
    year, month = moment.year, moment.month if period == "month" else 1
    later_years, later_month = divmod(month - 1 + (1 if period == "month" else 12), 12)
    return (
        datetime(year, month, 1, tzinfo=moment.tzinfo),
        datetime(year + later_years, later_month + 1, 1, tzinfo=moment.tzinfo),
    )


def check_billing_period(period: str) -> None:
    if period not in BILLING_PERIODS:
        raise InputError(f"A billing period is a {' or a '.join(BILLING_PERIODS)}, not {period!r}.")


def check_meter_minutes(minutes: int | None) -> None:
    if minutes is None:
        return
    check_number("The metering interval in minutes", minutes, whole=True)
    if minutes not in METER_MINUTES:
        raise InputError(
            "Metering intervals count from the full hour, so their minutes must divide 60, as 15 "
            f"and 30 do. {minutes} does not."
        )
