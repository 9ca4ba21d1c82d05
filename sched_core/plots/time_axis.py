"""Working minutes on a chart's axis: hours from the start, or with a calendar the local clock."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sched_core.model.arrays import Floats, Ints
from sched_core.model.calendar import Calendar
from sched_core.model.schedule import Schedule

MOST_BREAKS_SHADED = 60
DAY_TICKS = 86_400_000  # Milliseconds.


def _local(calendar: Calendar, minutes: ArrayLike, ending: bool = False) -> pd.DatetimeIndex:
    # What ends at the plan's start is not drawn back into the break before it.
    at = np.maximum(np.asarray(minutes, float), 1e-6)
    return calendar.to_clock(at, ending=ending).tz_localize(None)


class TimeAxis(NamedTuple):
    calendar: Calendar | None
    until: float

    def places(self, minutes: ArrayLike, *, ending: bool = False) -> list[Any]:
        if self.calendar is None:
            return list((np.asarray(minutes) / 60).tolist())
        return list(_local(self.calendar, minutes, ending).strftime("%Y-%m-%d %H:%M:%S"))

    def bars(self, begins: Floats, ends: Floats) -> tuple[Ints, list[Any], Floats]:
        """Each bar's span, base and width. A span has a bar in each shift that it touches."""
        if self.calendar is None:
            return np.arange(len(begins)), self.places(begins), (ends - begins) / 60
        spans, begins, ends = self.calendar.split(begins, ends)
        widths = _local(self.calendar, ends, ending=True) - _local(self.calendar, begins)
        return spans, self.places(begins), 1000 * np.asarray(widths.total_seconds()).clip(0)

    def bars_on_lines(
        self, schedule: Schedule, rows: Ints, begins: Floats, ends: Floats
    ) -> tuple[Ints, list[Any], Floats]:
        """For these positions, from times in their lines' own minutes: a line has its own
        breaks."""
        clocks = schedule.instance.clocks
        if not clocks[0].is_own:
            return self.bars(begins[rows], ends[rows])
        spans, bases, widths = [], [], []
        for line in np.unique(schedule.line_of[rows]):
            here = np.flatnonzero(schedule.line_of[rows] == line)
            own = TimeAxis(clocks[line].calendar, self.until).bars(
                begins[rows[here]], ends[rows[here]]
            )
            spans.append(here[own[0]])
            bases += own[1]
            widths.append(own[2])
        return np.concatenate(spans), bases, np.concatenate(widths)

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

    def closed_shapes(self) -> list[dict[str, Any]]:
        if self.calendar is None:
            return []
        breaks = self.calendar.split(np.zeros(1), np.array([self.until]))[1][1:]
        if len(breaks) > MOST_BREAKS_SHADED:
            return []
        closings = zip(self.places(breaks, ending=True), self.places(breaks), strict=True)
        return [
            {
                "type": "rect", "x0": closes, "x1": opens, "yref": "paper", "y0": 0, "y1": 1,
                "fillcolor": "rgba(128, 132, 149, 0.14)", "line": {"width": 0}, "layer": "below",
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
        first = _local(self.calendar, [0])[0]
        last = _local(self.calendar, [self.until], ending=True)[0]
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
