"""A job list's due times, releases and fixed starts: dates, weeks, or lengths from the start."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.dates import (
    EXCEL_EPOCH,
    end_of_day,
    find_day_first,
    in_zone,
    parse_date,
    start_of_day,
)
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import header_of
from sched_core.files.cells.numbers import has_own_unit, parse_figure, parse_minutes
from sched_core.files.cells.table import Cell, Row, narrow, text_of
from sched_core.files.orders.columns.column_values import WEEK, is_date
from sched_core.files.orders.columns.job_columns import Layout
from sched_core.files.orders.columns.vocabulary import is_blank, says
from sched_core.model.calendar import MOST_DAYS, Calendar

TIME_ROLES = ("due", "release", "fixed_start")
_DATE_WORDS = ("date", "datum", "termin", "deadline")
_BARE_WEEK = re.compile(r"(?:(20[0-9]{2})[./-]?)?([0-9]{1,2})(?:[./-]((?:20)?[0-9]{2}))?")


class Time(NamedTuple):
    minutes: float
    moment: datetime | None


class MissingStartError(InputError):
    """There are dates, and nothing says when the plan starts."""

    def __init__(self, place: str, first_day: date, what: str = "due times") -> None:
        super().__init__(
            f"{place}: the {what} are dates, so the plan needs a start. Give it, such as "
            f"--start '{first_day} 06:00'."
        )
        self.first_day = first_day


@dataclass
class JobTimes:
    """An empty cell gives None, as one at fault does."""

    layout: Layout
    rows: list[Row]
    mark: str
    date_order: str | None
    calendar: Calendar | None
    findings: Findings

    def read(self, role: str, duration_unit: float) -> list[Time | None]:
        if not self._filled(role):
            return [None] * len(self.rows)
        return self._dates(role) if self.holds_dates(role) else self._lengths(role, duration_unit)

    def _filled(self, role: str) -> list[Cell]:
        return [cell for row in self.rows if not is_blank(cell := self.layout.cell(row, role))]

    def _holds_weeks(self, role: str) -> bool:
        header = header_of(self.layout.title(role))
        return says(header, "week") and not header.minutes

    def holds_dates(self, role: str) -> bool:
        cells = list(dict.fromkeys(self._filled(role)))
        if 2 * sum(map(is_date, cells)) >= len(cells) > 0 or self._holds_weeks(role):
            return True
        # Excel's dates lose their format easily, and then are days since 1900.
        header, days = header_of(self.layout.title(role)), list(map(self._number, cells))
        if header.minutes or not days:
            return False
        if self.calendar:
            today = (self.calendar.start.date() - EXCEL_EPOCH.date()).days
            return all(isinstance(day, float) and abs(day - today) < 1100 for day in days)
        is_named_date = any(word in header.key for word in _DATE_WORDS)
        return is_named_date and all(
            isinstance(day, float) and 40_000 < day < 55_000 for day in days
        )

    def _number(self, cell: Cell) -> Cell:
        with suppress(ValueError):
            value, unit = parse_figure(cell, self.mark)
            return cell if unit else value
        return cell

    def _lengths(self, role: str, duration_unit: float) -> list[Time | None]:
        layout, title = self.layout, self.layout.title(role)
        unit, place = header_of(title).minutes, f"{layout.table.name}, column '{title}'"
        if unit is None and {"weeks", "wochen"}.intersection(header_of(title).words):
            raise InputError(
                f"{place}: a number of weeks gives no day. Enter dates or calendar weeks such as "
                f"2025-W20, or choose another column (--map {role}=HEADER)."
            )
        if unit is None and not all(map(has_own_unit, self._filled(role))):
            if role != "due" and self.holds_dates("due"):
                self.findings.notes.append(
                    f"'{title}' is not applied: it holds plain numbers, where the due times are "
                    "dates. "
                    f"Add (min) or (h) to the header, or choose none (--map {role}=)."
                )
                return [None] * len(self.rows)
            self.findings.notes.append(
                f"'{title}' counts from the start, in the unit of the durations."
            )

        def parse(cell: Cell) -> Time | None:
            if is_blank(cell):
                return None
            if unit is None and (
                isinstance(cell, time) or re.fullmatch(r"\d\d?:\d\d", text_of(cell))
            ):
                raise ValueError(
                    "could be a time of day. Add its date, or put (h:mm) in the header"
                )
            return Time(
                parse_minutes(cell, self.mark, unit or duration_unit, signed=role != "fixed_start"),
                None,
            )

        return [
            self.findings.parse(layout.table, row, title, layout.cell(row, role), parse)
            for row in self.rows
        ]

    def _dates(self, role: str) -> list[Time | None]:
        layout, title, calendar, notes = (
            self.layout,
            self.layout.title(role),
            self.calendar,
            self.findings.notes,
        )
        cells = [cell for each in TIME_ROLES for cell in self._filled(each)]
        day_first, holds_weeks = (
            find_day_first(layout.table, cells, self.date_order),
            self._holds_weeks(role),
        )
        zone, today = (
            (calendar.start.tzinfo or UTC, calendar.start.date())
            if calendar
            else (UTC, datetime.now(UTC).date())
        )
        bare, weeks = [], []

        def moment_of(row: Row) -> datetime | None:
            def parse(cell: Cell) -> datetime | None:
                if is_blank(cell):
                    return None
                if monday := _monday_of(cell, today, holds_weeks):
                    weeks.append(row)
                    return start_of_day(monday + timedelta(7 * (role == "due")), zone)
                value = parse_date(self._number(cell), day_first)
                if role == "due" and (clock := layout.cell(row, "due_time")) != "":
                    if isinstance(clock, float) and 0 <= clock < 1:
                        clock = timedelta(minutes=round(1440 * clock))
                    value = parse_date(f"{value:%Y-%m-%d} {text_of(clock)}")
                if isinstance(value, datetime):
                    moment = in_zone(value, zone)
                else:
                    bare.append(row)
                    moment = (end_of_day if role == "due" else start_of_day)(value, zone)
                if calendar:
                    _check_moment(
                        calendar, moment, role == "fixed_start" and isinstance(value, datetime)
                    )
                return moment

            return self.findings.parse(layout.table, row, title, layout.cell(row, role), parse)

        moments = [moment_of(row) for row in self.rows]
        known, edge = [moment for moment in moments if moment], "end" if role == "due" else "start"
        order = f"Dates are read with the {'day' if day_first else 'month'} first."
        notes += [order] * (day_first is not None and order not in notes)
        what = "A due date" if role == "due" else f"In '{title}', a date"
        notes += [f"{what} with no time means the day's {edge} ({len(bare):,} in all)."] * bool(
            bare
        )
        notes += [f"In '{title}', a calendar week means the week's {edge}."] * bool(weeks)
        if not calendar:
            if known:
                first_day = (min(known) - timedelta(seconds=role == "due")).date()
                raise MissingStartError(
                    f"{layout.table.name}, column '{title}'",
                    first_day,
                    "due times" if role == "due" else "times",
                )
            return [None] * len(self.rows)
        if role == "due" and (overdue := sum(moment < calendar.start for moment in known)):
            notes.append(f"{overdue:,} of the jobs are due before the plan starts.")
        minutes = iter(calendar.to_minutes(known).tolist())
        return [Time(next(minutes), moment) if moment else None for moment in moments]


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


def _monday_of(cell: Cell, today: date, may_be_bare: bool) -> date | None:
    """Of an ISO week. With no year, it is the one nearest to today."""
    text = narrow(text_of(cell))
    found = WEEK.fullmatch(text) or (_BARE_WEEK.fullmatch(text) if may_be_bare else None)
    if not found:
        return None
    year, mondays = found[1] or found[3], []
    for each in [2000 + int(year) % 2000] if year else range(today.year - 1, today.year + 2):
        with suppress(ValueError):
            mondays.append(date.fromisocalendar(each, int(found[2]), 1))
    if not mondays:
        raise ValueError("is no calendar week. Write it like 2025-W20")
    return min(mondays, key=lambda monday: abs(monday - today))
