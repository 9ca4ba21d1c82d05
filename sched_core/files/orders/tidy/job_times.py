"""A job list's due times, releases and fixed starts: dates, weeks, or lengths from the start."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sched_core.files.cells.dates import end_of_day, in_zone, parse_date, start_of_day
from sched_core.files.cells.doubts import Answer, Doubt, QuestionError
from sched_core.files.cells.numbers import parse_minutes
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.recipe import units
from sched_core.files.orders.roles import MOMENTS
from sched_core.files.orders.tidy.dates import DateReader
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.values import DOTTED_CLOCK, is_never
from sched_core.files.orders.vocabulary import is_blank
from sched_core.model.calendar import MOST_DAYS, Calendar

USUAL_START = "06:00"


class Time(NamedTuple):
    minutes: float
    moment: datetime | None


class MissingStartError(QuestionError):
    """There are dates, and nothing says when the plan starts."""

    def __init__(self, place: str, first_day: date, last_day: date) -> None:
        today = date.today()
        is_current = last_day >= today
        self.start = f"{today if is_current else first_day} {USUAL_START}"
        label = "Today" if is_current else "On the first of those days"
        doubt = Doubt(
            f"{place} holds dates, so the plan needs a start. When is it?",
            (Answer(label, ("--start", self.start)),),
            typed=("start",),
        )
        super().__init__(doubt.message, doubts=[doubt])


@dataclass
class JobTimes:
    """An empty cell gives None, as one at fault does."""

    jobs: TidyTable
    calendar: Calendar | None

    def read(self, role: str) -> list[Time | None]:
        header = self.jobs.header(role)
        if header is None or all(map(is_blank, self.jobs.cells(role))):
            return [None] * len(self.jobs)
        if self.jobs.unit(role) in units.DATE_UNITS:
            return self._dates(role, header)
        return self._lengths(role, header)

    def _lengths(self, role: str, header: str) -> list[Time | None]:
        def parse(given: tuple[Cell, float | None]) -> Time | None:
            cell, unit = given
            if is_blank(cell):
                return None
            is_clock = isinstance(cell, time) or re.fullmatch(r"\d\d?:\d\d", text_of(cell))
            if unit is None and is_clock:
                raise ValueError(
                    "could be a time of day. Add its date, or put (h:mm) in the header"
                )
            signed = role not in ("fixed_start", "frozen_until")
            return Time(parse_minutes(cell, self.jobs.mark, unit or 1, signed=signed), None)

        pairs = zip(self.jobs.cells(role), self.jobs.time_units(header), strict=True)
        return self.jobs.each(header, list(pairs), parse)

    @cached_property
    def _reader(self) -> DateReader:
        today = self.calendar.start.date() if self.calendar else datetime.now(UTC).date()
        reader = DateReader(self.jobs, MOMENTS, today)
        if reader.day_first is not None:
            first = "day" if reader.day_first else "month"
            self.jobs.findings.notes.append(f"Dates are read with the {first} first.")
        return reader

    def _dates(self, role: str, header: str) -> list[Time | None]:
        jobs, calendar, reader = self.jobs, self.calendar, self._reader
        zone = (calendar.start.tzinfo if calendar else None) or UTC
        unit, is_due, periods = jobs.unit(role), role == "due", set[str]()

        def parse(given: tuple[Cell, Cell]) -> datetime | None:
            cell, clock = given
            if is_blank(cell) or is_never(cell):
                return None
            value = reader.parse(cell, unit, ending=is_due)
            if reader.monday_of(cell, unit):
                periods.add("calendar week")
            elif clock != "":
                value = at_time_of_day(value, clock)
            elif not isinstance(value, datetime):
                periods.add("month" if unit == units.MONTHS else "date with no time")
            if isinstance(value, datetime):
                moment = in_zone(value, zone)
            else:
                moment = end_of_day(value, zone) if is_due else start_of_day(value, zone)
            if calendar:
                is_exact_start = role == "fixed_start" and isinstance(value, datetime)
                _check_moment(calendar, moment, is_exact_start)
            return moment

        clocks = jobs.cells("due_time") if is_due else jobs.frame.cells(None)
        moments = jobs.each(header, list(zip(jobs.cells(role), clocks, strict=True)), parse)
        known, notes = [moment for moment in moments if moment], jobs.findings.notes
        for cell in filter(is_never, dict.fromkeys(jobs.cells(role))):
            notes.append(f"In '{header}', {text_of(cell)} stands for no date.")
        for period in sorted(periods):
            notes.append(f"In '{header}', a {period} means its {'end' if is_due else 'start'}.")
        if not calendar:
            if known:
                first_day = (min(known) - timedelta(seconds=1 if is_due else 0)).date()
                raise MissingStartError(
                    f"{jobs.name}, column '{header}'", first_day, max(known).date()
                )
            return [None] * len(jobs)
        if is_due and (overdue := sum(moment < calendar.start for moment in known)):
            notes.append(f"{overdue:,} of the jobs are due before the plan starts.")
        minutes = iter(calendar.to_minutes(known).tolist())
        return [Time(next(minutes), moment) if moment else None for moment in moments]


def at_time_of_day(day: date, clock: Cell) -> date | datetime:
    if isinstance(clock, float) and 0 <= clock < 1:  # A share of the day, as Excel keeps it.
        clock = timedelta(minutes=round(1440 * clock))
    elif isinstance(clock, str) and (found := DOTTED_CLOCK.fullmatch(clock)):
        clock = f"{found[1]}:{found[2] or '00'}"
    return parse_date(f"{day:%Y-%m-%d} {text_of(clock)}")


def _check_moment(calendar: Calendar, moment: datetime, must_be_open: bool) -> None:
    if abs((moment - calendar.start).days) >= MOST_DAYS:
        raise ValueError("is over 100 years from the plan's start. Enter a real date")
    if must_be_open:
        elapsed = np.array([moment.timestamp() - calendar.start.timestamp()]) / 60
        if (
            elapsed[0] < 0
            or abs(calendar.to_elapsed(calendar.to_working(elapsed)) - elapsed)[0] > 1e-3
        ):
            raise ValueError("is before the plan's start, or outside the working hours. Move it")
