"""Prices on a plan's axis of working minutes, and what schedules pay at them."""

import math
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.calendar import Calendar, clock
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.prices import Prices, Series, Tariff

MOST_MINUTES = 2**21  # About four years of work.


class Timeline(NamedTuple):
    """When jobs run, in their own lines' minutes, and what they draw. The last axis is the
    sequence; a first one, schedules."""

    begins: Floats  # Of the gap before each job.
    starts: Floats
    ends: Floats
    powers: Floats
    setups: Floats
    setup_kwh: Floats
    lines: Ints
    is_first: Flags  # On its line.

    def switched_off(self, machine: Machine) -> Flags:
        return machine.is_off_during(self.starts - self.begins) & ~self.is_first

    def charges(self, prices: Prices, instance: Instance, machine: Machine) -> Floats:
        """What each job costs with the gap before it."""
        charges = np.zeros(self.ends.shape)
        for index, line in enumerate(instance.all_lines):
            here = self.lines == index if instance.has_lines else ...
            own = Timeline(*(part[here] for part in self))  # type: ignore[arg-type]
            if own.ends.size:
                rates = rates_for(prices, instance, own.ends.max(), index)
                charges[here] = rates.charges(own, line.machine_from(machine))
        return charges


class Rates(NamedTuple):
    per_kwh: Floats  # In each working minute.
    paid: Floats  # By 1 kW from the start to each minute, in price × kW·min.

    def paid_until(self, times: Floats) -> Floats:
        minutes = times.astype(np.int64).clip(0)
        return np.asarray(self.paid[minutes] + (times - minutes) * self.per_kwh[minutes])

    def restart(self, machine: Machine, starts: Floats) -> Floats:
        """What switching on costs for jobs with these starts, in price × kW·min."""
        return 60 * machine.switch_kwh * self.mean_before(starts, machine.switch_minutes)

    def mean_before(self, starts: Floats, lengths: Floats | float) -> Floats:
        """The mean price over so many minutes up to each start; for none, the price at the
        start."""
        paid = self.paid_until(starts) - self.paid_until(starts - lengths)
        at_start = self.per_kwh[(starts + TIME_NOISE).astype(np.int64)]
        return np.divide(paid, lengths, out=at_start, where=np.greater(lengths, 0))

    def charges(self, timeline: Timeline, machine: Machine) -> Floats:
        """For the jobs of one line."""
        begins, starts, ends = map(self.paid_until, timeline[:3])
        gaps = np.where(
            timeline.switched_off(machine),
            self.restart(machine, timeline.starts),
            machine.idle_kw * (starts - begins),
        )
        if timeline.setup_kwh.any():
            gaps += 60 * timeline.setup_kwh * self.mean_before(timeline.starts, timeline.setups)
        return np.asarray(timeline.powers * (ends - starts) + gaps) / 60


def calendar_for(prices: Prices, instance: Instance) -> Calendar:
    """A problem with no start of its own begins where the prices begin."""
    return instance.calendar or Calendar(prices.source.start)


def rates_for(prices: Prices, instance: Instance, until: float, line: int = 0) -> Rates:
    """Rates for a line that may run `until` that minute of its own. A minute with no price is an
    error."""
    if until >= MOST_MINUTES - 2:
        raise InputError(
            "Under prices, a plan may span about four years. Check the unit of the durations, or "
            "set an earlier finish-by time."
        )
    calendar = instance.clocks[line].calendar or calendar_for(prices, instance)
    minutes = 2 ** math.ceil(math.log2(max(until + 2, 1024)))
    rates, known = _rates(prices, calendar, str(calendar.start.tzinfo), minutes)
    if until > known + TIME_NOISE:
        assert isinstance(prices.source, Series)
        missing = calendar.to_clock(known)[0]
        last = calendar.to_clock(until, ending=True)[0]
        raise InputError(_describe_missing(prices.name, prices.source, missing, last))
    return rates


# The zone is part of both caches' keys: one moment in two zones compares equal.
@lru_cache(maxsize=64)
def _rates(prices: Prices, calendar: Calendar, zone: str, minutes: int) -> tuple[Rates, int]:
    values = prices.adjusted(*_unadjusted(prices.source, calendar, zone, minutes))
    known = int(np.argmax(np.append(np.isnan(values), True)))
    # A restart that takes no time may fall on the very end of the last known minute.
    values[known:] = values[known - 1] if known else 0
    return Rates(values, np.append(0.0, np.cumsum(values))), known


@lru_cache(maxsize=56)
def _unadjusted(
    source: Tariff | Series, calendar: Calendar, _zone: str, minutes: int
) -> tuple[Floats, Flags]:
    return source.at(calendar.to_clock(np.arange(minutes) + 0.5))


def _describe_missing(name: str, series: Series, missing: datetime, last: datetime) -> str:
    def shown(moment: datetime) -> str:
        return clock(moment.astimezone(missing.tzinfo), with_year=True)

    repeat = "or choose to repeat the series (--repeat-prices)"
    if not series.repeats and missing < series.start:
        return (
            f"{name} begins on {shown(series.start)}, but the plan starts on {shown(missing)}. "
            f"Start later, give a series for those days, {repeat}."
        )
    if not series.repeats and missing >= series.end:
        return (
            f"{name} ends on {shown(series.end)}, but the plan may run until {shown(last)}. "
            f"Finish earlier, give a series for those days, {repeat}."
        )
    return (
        f"{name} has a gap: no value for {shown(missing)}, and the plan may run until "
        f"{shown(last)}. Fill the gap in the file, keep the plan clear of it, or carry the last "
        "value forward (--fill-gaps)."
    )
