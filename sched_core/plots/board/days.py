"""The days of a plan that a board shows at a time."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from sched_core.model.arrays import Floats, Ints
from sched_core.model.schedule import Schedule
from sched_core.plots.time_axis import TimeAxis

DAY, WEEK, BUSY_DAYS, ALL = "Day", "Week", "Busy days", "All"
MOST_BARS_ACROSS = 90  # Of a usual length. More are too thin to take hold of.
BULK = 0.9  # The share of the jobs that makes the busy days.
FEWEST_JOBS_FOR_A_BULK = 20


class Window(NamedTuple):
    span: str
    first_day: int


@dataclass(frozen=True, eq=False)
class PlanDays:
    """All times are days, as `TimeAxis.days` counts them."""

    starts: Floats  # By job.
    ends: Floats
    usual_length: float  # Of a job, without breaks.
    worked: Ints  # The days on which the plant is open and some job is under way.

    @classmethod
    def of(cls, schedule: Schedule) -> Self:
        axis = TimeAxis(schedule.instance.calendar, schedule.end)
        by_job = np.argsort(schedule.order)
        starts, ends = schedule.starts[by_job], schedule.ends[by_job]
        begins, stops = axis.calendar.split(starts, ends)[1:] if axis.calendar else (starts, ends)
        firsts = np.floor(axis.days(begins)).astype(int)
        afters = np.maximum(np.ceil(axis.days(stops, ending=True)).astype(int), firsts + 1)
        size = afters.max() + 1
        under_way = np.cumsum(np.bincount(firsts, None, size) - np.bincount(afters, None, size))
        usual = float(np.median(schedule.minutes)) / (24 * 60)
        return cls(
            axis.days(starts), axis.days(ends, ending=True), usual, np.flatnonzero(under_way)
        )

    @cached_property
    def lengths(self) -> dict[str, int]:
        """The spans that are worth offering, the shortest first."""
        whole = int(self.worked[-1]) + 1
        lengths = {name: days for name, days in ((DAY, 1), (WEEK, 7)) if days < whole}
        busy = math.ceil(np.quantile(self.ends, BULK)) - self._first_busy_day(7)
        if len(self.ends) >= FEWEST_JOBS_FOR_A_BULK and 0 < busy <= whole / 2:
            lengths.setdefault({1: DAY, 7: WEEK}.get(busy, BUSY_DAYS), busy)
        return dict(sorted(lengths.items(), key=lambda each: each[1])) | {ALL: whole}

    def _first_busy_day(self, length: int) -> int:
        """A stray early job does not count: from this day on, at least a quarter as many jobs
        start in so many days as ever do."""
        starts = np.sort(self.starts)
        counts = starts.searchsorted(self.worked + length) - starts.searchsorted(self.worked)
        return int(self.worked[np.argmax(4 * counts >= counts.max())])

    @cached_property
    def opening(self) -> Window:
        """The longest span in which jobs can be told apart, and which a few stragglers do not
        stretch."""
        lengths = self.lengths | {ALL: float(self.ends.max() - self.starts.min())}
        bulk = np.quantile(self.ends, BULK) - self.starts.min()
        is_stretched = len(self.ends) >= FEWEST_JOBS_FOR_A_BULK and 2 * bulk <= lengths[ALL]
        fitting = [
            span
            for span, days in lengths.items()
            if days <= MOST_BARS_ACROSS * self.usual_length and not (span == ALL and is_stretched)
        ]
        span = fitting[-1] if fitting else next(iter(lengths))
        return Window(span, self._first_busy_day(1 if span == DAY else 7))

    def bounds(self, window: Window) -> tuple[int, int] | None:
        """Its first day, and the one after its last. None is the whole plan."""
        if window.span == ALL:
            return None
        return window.first_day, window.first_day + self.lengths[window.span]

    def later(self, window: Window) -> Window | None:
        """Days on which nothing runs are passed over."""
        days = self.worked[self.worked >= window.first_day + self.lengths[window.span]]
        return window._replace(first_day=int(days[0])) if len(days) else None

    def earlier(self, window: Window) -> Window | None:
        days = self.worked[self.worked < window.first_day]
        if not len(days):
            return None
        within = days[days > days[-1] - self.lengths[window.span]]
        return window._replace(first_day=int(within[0]))

    def showing(self, window: Window, job: int) -> Window:
        """The same one, if some of the job is in it."""
        first, after = window.first_day, window.first_day + self.lengths[window.span]
        start, end = self.starts[job], self.ends[job]
        if window.span != ALL and start < after and (end > first or start >= first):
            return window
        return window._replace(first_day=int(start))
