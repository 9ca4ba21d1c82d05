"""Working hours: the map between the clock and the working minutes that the model counts."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sched_core.errors import InputError
from sched_core.model.arrays import Floats, Ints
from sched_core.model.machine import TIME_NOISE

DAY = 1440
MOST_DAYS = 36_500  # Before or after the start.


def clock(moment: datetime, *, with_year: bool = False) -> str:
    year = f" {moment.year}" if with_year else ""
    return f"{moment:%a} {moment.day} {moment:%b}{year} {moment:%H:%M}"


class Shift(NamedTuple):
    """Weekday 0 is Monday. Times are minutes after its midnight; past 1440 is the next day."""

    weekday: int
    begin: int
    end: int


class _Opening(NamedTuple):
    """Open periods in minutes from the start, and the working minute at which each begins."""

    begins: Floats
    ends: Floats
    worked: Floats


@dataclass(frozen=True)
class Calendar:
    """Without shifts, work goes on around the clock. No shift begins on a closed day.

    With `lines`, it is open whenever one of them is; its own hours are then only the usual ones.
    A line's `downtime` closes that line, but not the plant, whose clock counts lateness.
    """

    start: datetime
    shifts: tuple[Shift, ...] = ()
    closed_days: tuple[date, ...] = ()
    closed_periods: tuple[tuple[datetime, datetime], ...] = ()
    lines: tuple["Calendar", ...] = ()
    # Stored studies know a problem by its calendar's repr.
    downtime: tuple[tuple[datetime, datetime], ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if self.start.tzinfo is None:
            raise InputError("The plan's start needs a time zone.")
        if not 1900 <= self.start.year <= 2150:
            raise InputError(f"The plan's start must be in 1900 to 2150, not {self.start.year}.")
        for weekday, begin, end in self.shifts:
            if not (0 <= weekday < 7 and 0 <= begin < DAY and begin < end <= begin + DAY):
                raise InputError("A shift needs a weekday from 0 to 6, and lasts up to 24 hours.")
        for closes, opens in self.stops:
            if not (closes.tzinfo and opens.tzinfo and closes.timestamp() < opens.timestamp()):
                raise InputError("A closed period needs two times with a zone, the earlier first.")

    @property
    def stops(self) -> tuple[tuple[datetime, datetime], ...]:
        return self.closed_periods + self.downtime

    @cached_property
    def _hash(self) -> int:
        return hash(
            (
                self.start.timestamp(),
                self.shifts,
                self.closed_days,
                len(self.stops),
                self.lines,
            )
        )

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def has_unlike_lines(self) -> bool:
        """Whether some line is closed while the plant is open."""
        return len(set(self.lines)) > 1 or any(each.downtime for each in self.lines)

    def to_minutes(self, moments: list[datetime]) -> Floats:
        """The working minutes from the start to each moment; negative before the start."""
        return self.to_working(
            np.array([at.timestamp() - self.start.timestamp() for at in moments]) / 60
        )

    def to_working(self, elapsed: Floats) -> Floats:
        """From minutes on the clock since the start."""
        begins, ends, worked = self._opening(np.abs(elapsed).max(initial=0) / DAY)
        period = begins[1:].searchsorted(elapsed, side="right")
        within = np.maximum(np.minimum(elapsed, ends[period]) - begins[period], 0)
        return np.asarray(np.round(worked[period] + within, 6))

    def to_clock(self, minutes: ArrayLike, *, ending: bool = False) -> pd.DatetimeIndex:
        """At a break, what begins does so after it, and what is `ending` before it."""
        seconds = np.round(
            60 * self.to_elapsed(np.atleast_1d(np.asarray(minutes, float)), ending=ending)
        )
        return pd.Timestamp(self.start).as_unit("s") + pd.to_timedelta(seconds.astype(int), "s")

    def to_elapsed(self, working: Floats, *, ending: bool = False) -> Floats:
        begins, _, worked = self._opening_for(working)
        at = working - TIME_NOISE if ending else working + TIME_NOISE
        period = worked[1:].searchsorted(at)
        return np.asarray(begins[period] + working - worked[period])

    def split(self, begins: Floats, ends: Floats) -> tuple[Ints, Floats, Floats]:
        """Cut spans of working minutes at the breaks: each piece's span, begin and end."""
        breaks = self._opening_for(ends).worked
        first = np.searchsorted(breaks, begins + TIME_NOISE)
        counts = 1 + (np.searchsorted(breaks, ends - TIME_NOISE) - first).clip(0)
        spans = np.repeat(np.arange(len(begins)), counts)
        periods = first[spans] + np.arange(len(spans)) - np.repeat(counts.cumsum() - counts, counts)
        edges = np.concatenate([[-np.inf], breaks, [np.inf]])
        return (
            spans,
            np.maximum(begins[spans], edges[periods]).clip(max=ends[spans]),
            np.minimum(ends[spans], edges[periods + 1]),
        )

    def _opening_for(self, working: Floats) -> _Opening:
        days = 64.0
        while True:
            opening = self._opening(days)
            begins, ends, worked = opening
            last = worked[-1] + ends[-1] - begins[-1]
            if worked[0] < working.min(initial=0) and working.max(initial=0) < last:
                return opening
            if days >= MOST_DAYS:
                raise InputError(
                    "In these working hours the plan would take over 100 years. Check the unit of "
                    "the durations, and the shifts."
                )
            days = min(4 * days, MOST_DAYS)

    @cached_property
    def _days_closed(self) -> int:
        if self.lines:
            return max(each._days_closed for each in self.lines)
        periods = sum((opens - closes).days + 7 for closes, opens in self.stops)
        return min(7 * len(self.closed_days) + periods, MOST_DAYS)

    def _opening(self, days: float) -> _Opening:
        # Closed days could swallow a short stretch whole.
        needed = min(days, MOST_DAYS) + self._days_closed + 9
        return _open_periods(self, str(self.start.tzinfo), 64 * int(needed // 64 + 1))


@lru_cache(maxsize=256)
def _open_periods(calendar: Calendar, _zone: str, days: int) -> _Opening:
    """`_zone` is part of the cache's key: one moment in two zones compares equal."""
    regular = {replace(each, downtime=()) for each in calendar.lines}
    spans = [_open_spans(each, days) for each in regular or [calendar]]
    begins, ends = _merged(*np.concatenate(spans, axis=1))
    before_start = (np.minimum(ends, 0) - np.minimum(begins, 0)).sum()
    return _Opening(begins, ends, np.cumsum(ends - begins) - (ends - begins) - before_start)


def _merged(begins: Floats, ends: Floats) -> Floats:
    by_begin = np.argsort(begins)
    begins, ends = begins[by_begin], np.maximum.accumulate(ends[by_begin])
    after_break = np.append(True, begins[1:] > ends[:-1])
    return np.array([begins[after_break], ends[np.append(after_break[1:], True)]])


def _open_spans(calendar: Calendar, days: int) -> Floats:
    """Two rows: when each begins and ends, in minutes on the clock since the start."""
    start = calendar.start
    dates = pd.date_range(start.date() - timedelta(days), periods=2 * days + 1, unit="s")
    dates = dates[~dates.isin(pd.to_datetime(list(calendar.closed_days)))]
    shifts = calendar.shifts or tuple(Shift(weekday, 0, DAY) for weekday in range(7))

    def elapsed(weekday: int, minute: int) -> Floats:
        local = dates[dates.day_of_week == weekday] + timedelta(minutes=minute)
        moments = local.tz_localize(
            start.tzinfo, ambiguous=np.ones(len(local), bool), nonexistent="shift_forward"
        )
        return np.asarray((moments - pd.Timestamp(start)).total_seconds() / 60)

    begins = np.concatenate([elapsed(shift.weekday, shift.begin) for shift in shifts])
    ends = np.concatenate([elapsed(shift.weekday, shift.end) for shift in shifts])
    begins, ends = _merged(begins, ends)
    shut = [[(at.timestamp() - start.timestamp()) / 60 for at in each] for each in calendar.stops]
    # The time outside the shifts and the closed periods together are all that is closed.
    closed = np.concatenate(
        [[np.append(-np.inf, ends), np.append(begins, np.inf)], np.reshape(shut, (-1, 2)).T], axis=1
    )
    closes, opens = _merged(*closed)
    return np.array([opens[:-1], closes[1:]])
