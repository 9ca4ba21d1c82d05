"""Power that runs on the clock, whatever the plan: a site's other load, or its own generation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo

import numpy as np
import pandas as pd

from sched_core.errors import InputError, check_number
from sched_core.model.arrays import Floats, Ints
from sched_core.model.calendar import DAY, clock
from sched_core.model.prices import Series

SMALLEST_KWP = 0.001
YEAR_DAYS = 365.25
# For a date, the days of a series that may stand for it, the best first.
Likes = Callable[[date, list[date]], list[date]]


@dataclass(frozen=True)
class Power:
    """Steps of kW, or a constant. `kwp` is the size of the solar plant that gives it, if known."""

    source: Series | float
    name: str = "Power"
    kwp: float | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.source, Series):
            check_number("A constant power in kW", self.source)
            object.__setattr__(self, "source", float(self.source))
        elif self.source.repeats:
            raise InputError("A series of power does not repeat. Lay it onto the plan's dates.")
        if self.kwp is not None:
            check_number("A solar plant's kWp", self.kwp, SMALLEST_KWP)

    @property
    def mean_kw(self) -> float:
        """Weighted by time, without the gaps."""
        return self.source.mean if isinstance(self.source, Series) else self.source

    @property
    def max_kw(self) -> float:
        return self.source.range[1] if isinstance(self.source, Series) else self.source

    @property
    def min_kw(self) -> float:
        return self.source.range[0] if isinstance(self.source, Series) else self.source

    def kw_by_minute(self, start: datetime, end: datetime) -> Floats:
        """The mean of each minute from `start`; the last may run past `end`.

        InputError names the first moment before `end` that has no value.
        """
        self.check_known(start, end)
        return self.kw_or_nan(start, end)

    def kw_or_nan(self, start: datetime, end: datetime) -> Floats:
        """The same, with NaN for a minute that has no value."""
        minutes = _minutes(start, end)
        if not isinstance(series := self.source, Series):
            return np.full(len(minutes), series)
        return _means(series, minutes, np.minimum(minutes + 60, _seconds(end)))

    def check_known(self, start: datetime, end: datetime, laid: "Power | None" = None) -> None:
        """Raise InputError for the first moment that has no value, even as it is `laid`."""
        series, values = self.source, (laid or self).source
        if not (isinstance(series, Series) and isinstance(values, Series)):
            return
        if (missing := _first_missing(values, _seconds(start), _seconds(end))) is None:
            return
        moment = clock(datetime.fromtimestamp(missing, start.tzinfo), with_year=True)
        if series.edges[0] <= missing < series.edges[-1]:
            raise InputError(
                f"{self.name} has a gap: no value for {moment}. Fill it in the file, or carry "
                "the last value over it (--fill-gaps)."
            )
        first, last = (
            clock(each.astimezone(start.tzinfo), with_year=True)
            for each in (series.start, series.end)
        )
        raise InputError(
            f"{self.name} has no value for {moment}: it runs from {first} to {last}. Give a "
            "file that covers the plan, or check the plan's start (--start)."
        )

    def scaled_to(self, kwp: float) -> "Power":
        """What a solar plant of another size would give in the same place."""
        check_number("A solar plant's kWp", kwp, SMALLEST_KWP)
        if self.kwp is None:
            raise InputError(
                f"{self.name} does not state the size of its solar plant, so it cannot be scaled. "
                "Give that size in kWp (--file-kwp)."
            )
        factor, source = kwp / self.kwp, self.source
        if isinstance(source, Series):
            source = replace(source, values=source.values * factor)
        else:
            source *= factor
        note = f"It is scaled from {self.kwp:,g} to {kwp:,g} kWp."
        return replace(self, source=source, kwp=kwp, notes=(*self.notes, note))

    def laid_as_generation(self, start: datetime, end: datetime) -> "Power":
        """Where it does not reach, with the same date and solar time of its nearest year.

        The sun ignores summer time, so the days are those of UTC.
        """
        return self._laid(start, end, UTC, _same_date, "date and solar time")

    def laid_as_load(self, start: datetime, end: datetime) -> "Power":
        """Where it does not reach, with the same weekday that is nearest in the seasons, by the
        clock of `start`'s zone. Holidays are not known."""
        return self._laid(start, end, start.tzinfo or UTC, _same_weekday, "weekday and clock time")

    def _laid(self, start: datetime, end: datetime, zone: tzinfo, likes: Likes, by: str) -> "Power":
        """Itself if no day is needed, or if none will do; `kw_by_minute` then names the moment."""
        minutes = _minutes(start, end)
        if not isinstance(series := self.source, Series):
            return self
        outside = np.flatnonzero((minutes < series.edges[0]) | (minutes + 60 > series.edges[-1]))
        kw = _means(series, minutes, minutes + 60)
        taken = []
        for day, like, places, values in _from_other_days(series, minutes[outside], zone, likes):
            kw[outside[places]] = values
            taken.append((day, like))
        if not taken:
            return self
        changes = np.flatnonzero(np.r_[True, kw[1:] != kw[:-1]])
        laid = Series(np.r_[minutes[changes], minutes[-1] + 60], kw[changes], start.tzinfo or UTC)
        first, source = (f"{each:%a} {each.day} {each:%b %Y}" for each in taken[0])
        note = (
            f"{self.name} does not cover the plan, so it is laid onto the plan's dates by {by}: "
            f"{first} takes the values of {source}{', and so on' if len(taken) > 1 else ''}."
        )
        return replace(self, source=laid, notes=(*self.notes, note))


def _seconds(moment: datetime) -> int:
    if moment.tzinfo is None:
        raise InputError(f"{clock(moment, with_year=True)} needs a time zone.")
    return round(moment.timestamp())


def _minutes(start: datetime, end: datetime) -> Ints:
    return np.arange(_seconds(start), _seconds(end), 60)


def _first_missing(series: Series, start: int, end: int) -> int | None:
    edges = series.edges
    if start >= end:
        return None
    if not edges[0] <= start < edges[-1]:
        return start
    gaps = np.flatnonzero(np.isnan(series.values) & (edges[1:] > start) & (edges[:-1] < end))
    if len(gaps):
        return max(start, int(edges[gaps[0]]))
    return int(edges[-1]) if end > edges[-1] else None


def _means(series: Series, starts: Ints, ends: Ints) -> Floats:
    """The mean over each short span, or NaN where a part of it has no value."""
    values = np.r_[np.nan, series.values, np.nan]
    first = np.searchsorted(series.edges, starts, side="right")
    last = np.searchsorted(series.edges, ends, side="left")
    means: Floats = values[first]
    for at in np.flatnonzero(first < last):
        cuts = np.r_[starts[at], series.edges[first[at] : last[at]], ends[at]]
        means[at] = np.average(values[first[at] : last[at] + 1], weights=np.diff(cuts))
    return means


def _from_other_days(
    series: Series, minutes: Ints, zone: tzinfo, likes: Likes
) -> Iterator[tuple[date, date, Ints, Floats]]:
    """Each day of `minutes`, the day that stands for it, its places in `minutes`, and their kW."""
    first, last = (each.astimezone(zone).date() for each in (series.start, series.end))
    offered = [first + timedelta(days) for days in range((last - first).days + 1)]
    wall = pd.to_datetime(minutes, unit="s", utc=True).tz_convert(zone).tz_localize(None)
    days, into_day = np.divmod(wall.as_unit("s").asi8, 60 * DAY)
    for number in np.unique(days):
        day = date(1970, 1, 1) + timedelta(int(number))
        missing = np.flatnonzero(days == number)
        # A year in local time begins or ends within a day of UTC, which then needs two others.
        for like in likes(day, offered):
            begin, end = (
                _seconds(datetime.combine(like + timedelta(ahead), time(), zone))
                for ahead in (0, 1)
            )
            if end - begin != 60 * DAY:  # The clock changes.
                continue
            starts = begin + into_day[missing]
            values = _means(series, starts, starts + 60)
            if (known := ~np.isnan(values)).any():
                yield day, like, missing[known], values[known]
            if not len(missing := missing[~known]):
                break


def _same_date(day: date, offered: list[date]) -> list[date]:
    """28 February stands in for the 29th."""
    wanted = {(day.month, day.day)} | ({(2, 28)} if (day.month, day.day) == (2, 29) else set())
    fitting = [each for each in offered if (each.month, each.day) in wanted]
    return sorted(fitting, key=lambda each: (each.day != day.day, abs(each - day)))


def _same_weekday(day: date, offered: list[date]) -> list[date]:
    def distance(other: date) -> tuple[int, int]:
        days = abs((other - day).days)
        in_seasons = min(days % YEAR_DAYS, -days % YEAR_DAYS)
        return round(in_seasons / 7), days

    return sorted((each for each in offered if each.weekday() == day.weekday()), key=distance)
