"""Working minutes on a chart's axis: hours from the start, or with a calendar the local clock."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sched_core.model.arrays import Floats, Ints
from sched_core.model.calendar import DAY, Calendar
from sched_core.model.schedule import Schedule

MOST_BREAKS_SHADED = 60
DAY_TICKS = 86_400_000  # Milliseconds.
CLOSED_COLOUR = "rgba(128, 132, 149, 0.14)"
_ONE_DAY = np.timedelta64(1, "D")
Moments = NDArray[np.datetime64]


def _elapsed(calendar: Calendar, minutes: ArrayLike, ending: bool = False) -> Floats:
    # What ends at the plan's start is not drawn back into the break before it.
    return calendar.to_elapsed(np.maximum(np.asarray(minutes, float), 1e-6), ending=ending)


def _local(calendar: Calendar, elapsed: Floats) -> Moments:
    """What the plant's clocks show so many minutes after the start."""
    seconds = np.round(calendar.start.timestamp() + 60 * elapsed).astype(np.int64)
    moments = pd.DatetimeIndex(seconds.astype("datetime64[s]"), tz="UTC")
    return np.asarray(moments.tz_convert(calendar.start.tzinfo).tz_localize(None))


def as_places(moments: Moments) -> list[str]:
    return [text.replace("T", " ") for text in np.datetime_as_string(moments, "s").tolist()]


def lines_by_hours(calendars: Iterable[Calendar | None]) -> dict[Calendar, list[int]]:
    """Many lines share a few patterns of shifts, and each pattern is worked out once."""
    lines: dict[Calendar, list[int]] = {}
    for line, calendar in enumerate(calendars):
        if calendar:
            lines.setdefault(calendar, []).append(line)
    return lines


def _pieces(calendar: Calendar, begins: Floats, ends: Floats) -> tuple[Ints, Floats, Floats]:
    spans, begins, ends = calendar.split(begins, ends)
    return spans, _elapsed(calendar, begins), _elapsed(calendar, ends, ending=True)


class TimeAxis(NamedTuple):
    calendar: Calendar | None
    until: float

    def longer_by(self, days: int) -> "TimeAxis":
        if self.calendar is None:
            return TimeAxis(None, self.until + days * DAY)
        end = _elapsed(self.calendar, [self.until], ending=True) + days * DAY
        return TimeAxis(self.calendar, float(self.calendar.to_working(end)[0]) + 1)

    def places(self, minutes: ArrayLike, *, ending: bool = False) -> list[Any]:
        if self.calendar is None:
            return list((np.asarray(minutes) / 60).tolist())
        return as_places(_local(self.calendar, _elapsed(self.calendar, minutes, ending)))

    def days(self, minutes: ArrayLike, *, ending: bool = False) -> Floats:
        """Since the midnight before the start; without a calendar, since the start."""
        if self.calendar is None:
            return np.asarray(np.divide(minutes, DAY))
        moments = _local(self.calendar, _elapsed(self.calendar, minutes, ending))
        return np.asarray((moments - np.datetime64(self.calendar.start.date())) / _ONE_DAY)

    def places_of_days(self, days: Sequence[int]) -> list[Any]:
        """Where each begins. The first one does so with the plan."""
        if self.calendar is None:
            return [24 * day for day in days]
        midnights = np.datetime64(self.calendar.start.date()) + np.array(days) * _ONE_DAY
        return as_places(np.maximum(midnights, _local(self.calendar, np.zeros(1))))

    def clock_bars(self, begins: Floats, ends: Floats) -> tuple[list[Any], Floats]:
        """Bases and widths, from minutes on the clock since the start, breaks included."""
        assert self.calendar
        first, last = _local(self.calendar, begins), _local(self.calendar, ends)
        return as_places(first), ((last - first) / np.timedelta64(1, "ms")).clip(0)

    def bars(self, begins: Floats, ends: Floats) -> tuple[Ints, list[Any], Floats]:
        """Each bar's span, base and width. A span has a bar in each shift that it touches."""
        if self.calendar is None:
            return np.arange(len(begins)), self.places(begins), (ends - begins) / 60
        spans, begins, ends = _pieces(self.calendar, begins, ends)
        return spans, *self.clock_bars(begins, ends)

    def bars_on_lines(
        self, schedule: Schedule, rows: Ints, begins: Floats, ends: Floats
    ) -> tuple[Ints, list[Any], Floats]:
        """For these positions, from times in their lines' own minutes: a line has its own
        breaks."""
        clocks = schedule.instance.clocks
        if not clocks[0].is_own:
            return self.bars(begins[rows], ends[rows])
        pieces = []
        for calendar, lines in lines_by_hours(each.calendar for each in clocks).items():
            here = np.flatnonzero(np.isin(schedule.line_of[rows], lines))
            spans, first, last = _pieces(calendar, begins[rows[here]], ends[rows[here]])
            pieces.append((here[spans], first, last))
        spans, first, last = map(np.concatenate, zip(*pieces, strict=True))
        in_order = np.argsort(spans, kind="stable")
        return spans[in_order], *self.clock_bars(first[in_order], last[in_order])

    def breaks(self, calendar: Calendar) -> tuple[Floats, Floats]:
        """When the plant, or some of its lines, close and open again along the axis. They are
        minutes on the clock since the start."""
        assert self.calendar
        end = _elapsed(self.calendar, [self.until], ending=True)
        _, opens, closes = _pieces(calendar, np.zeros(1), calendar.to_working(end))
        closes, opens = np.append(0.0, closes), np.append(opens, end).clip(max=end)
        lasts = opens - closes > 1e-3
        return closes[lasts], opens[lasts]

    def steps(self, times: Floats, values: Floats) -> tuple[list[Any], Floats]:
        """A step curve that falls to zero in the breaks."""
        if self.calendar is None:
            return self.places(times), values
        spans, begins, ends = self.calendar.split(times[:-1], times[1:])
        places = np.column_stack([self.places(begins), self.places(ends, ending=True)]).ravel()
        levels = np.column_stack([values[spans], np.zeros(len(spans))]).ravel()
        lasts = np.append(places[:-1] != places[1:], True)[: len(places)]
        return places[lasts].tolist(), levels[lasts]

    def samples(self, calendar: Calendar) -> tuple[pd.DatetimeIndex, Any]:
        """Moments all along the axis, breaks included, and their places on it."""
        last = calendar.to_clock([self.until], ending=True)[0]
        step = pd.Timedelta(minutes=1 + (last - calendar.start) // pd.Timedelta(days=30))
        moments = pd.date_range(calendar.start, max(last, calendar.start), freq=step)
        if self.calendar is None:
            return moments, np.asarray((moments - moments[0]).total_seconds() / 3600)
        return moments, moments.tz_localize(None)

    def closed_shapes(self, most: float = MOST_BREAKS_SHADED) -> list[dict[str, Any]]:
        if self.calendar is None:
            return []
        breaks = self.calendar.split(np.zeros(1), np.array([self.until]))[1][1:]
        if len(breaks) > most:
            return []
        closings = zip(self.places(breaks, ending=True), self.places(breaks), strict=True)
        return [
            {
                "type": "rect", "x0": closes, "x1": opens, "yref": "paper", "y0": 0, "y1": 1,
                "fillcolor": CLOSED_COLOUR, "line": {"width": 0}, "layer": "below",
                "name": "Closed", "showlegend": index == 0,
            }
            for index, (closes, opens) in enumerate(closings)
        ]  # fmt: skip

    def layout(self) -> dict[str, Any]:
        if self.calendar is None:
            hours = self.until / 60
            return {
                "title": {"text": "Time from the start (h)"},
                "range": [-0.01 * hours, 1.01 * hours],
            }
        first = pd.Timestamp(self.places([0])[0])
        last = pd.Timestamp(self.places([self.until], ending=True)[0])
        margin = (last - first) / 100
        return {
            "title": {"text": f"Local time ({self.calendar.start.tzinfo})"},
            "type": "date",
            "tickformatstops": [
                {"dtickrange": [None, DAY_TICKS - 1], "value": "%H:%M<br>%a %-d %b"},
                {"dtickrange": [DAY_TICKS, None], "value": "%a %-d %b"},
            ],
            "tickangle": 0,
            "range": [str(first - margin), str(last + margin)],
        }
