"""The due column of a job list: dates, dates with times, or lengths of time from the start."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.dates import (
    EXCEL_EPOCH,
    end_of_day,
    find_day_first,
    in_zone,
    parse_date,
    plain_date,
)
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import header_of
from sched_core.files.cells.numbers import has_own_unit, parse_figure, parse_minutes
from sched_core.files.cells.table import Cell, Row, text_of
from sched_core.files.orders.job_rows import Layout
from sched_core.model.calendar import MOST_DAYS, Calendar

_DATE = re.compile(
    r"[0-9]+([./-]) ?[0-9]{1,2}\1 ?[0-9]|[0-9]{2}.*[^\W\d]{3}.*[0-9]|[^\W\d]{3}.*[0-9]{4}"
    r"|[0-9][-/][^\W\d]{3,}[-/][0-9]{2}"
)
_JOINED_DATE = re.compile(r"20[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9]")
_DATE_WORDS = ("date", "datum", "termin", "deadline")
_WEEK_WORDS = {"kw", "cw", "wk", "week", "weeks", "woche", "wochen", "kalenderwoche", "lieferwoche"}


class Due(NamedTuple):
    minutes: float
    moment: datetime | None


class MissingStartError(InputError):
    """The due times are dates, and nothing says when the plan starts."""

    def __init__(self, place: str, first_day: date) -> None:
        super().__init__(
            f"{place}: the due times are dates, so the plan needs a start. Give it, such as "
            f"--start '{first_day} 06:00'."
        )
        self.first_day = first_day


def holds_dates(layout: Layout, rows: list[Row], mark: str, calendar: Calendar | None) -> bool:
    cells = [cell for row in rows if (cell := layout.cell(row, "due")) != ""]
    written = [
        isinstance(cell, date)
        or _DATE.search(text := plain_date(text_of(cell)))
        or _JOINED_DATE.fullmatch(text)
        for cell in cells
    ]
    if 2 * sum(map(bool, written)) >= len(cells) > 0:
        return True
    # Excel's dates lose their format easily, and then are days since 1900.
    header = header_of(layout.title("due"))
    days = [_number(cell, mark) for cell in cells]
    if header.minutes or not days:
        return False
    if calendar:
        today = (calendar.start.date() - EXCEL_EPOCH.date()).days
        return all(isinstance(day, float) and abs(day - today) < 1100 for day in days)
    is_named_date = any(word in header.key for word in _DATE_WORDS)
    return is_named_date and all(isinstance(day, float) and 40_000 < day < 55_000 for day in days)


def _number(cell: Cell, mark: str) -> Cell:
    with suppress(ValueError):
        value, unit = parse_figure(cell, mark)
        return cell if unit else value
    return cell


def read_due_lengths(
    layout: Layout, rows: list[Row], mark: str, duration_unit: float, findings: Findings
) -> list[Due | None]:
    title = layout.title("due")
    unit = header_of(title).minutes
    if unit is None and _WEEK_WORDS.intersection(header_of(title).words):
        raise InputError(
            f"{layout.table.name}, column '{title}': weeks give no day on which a job is due. "
            "Enter dates, such as each week's Friday, or choose another column (--map due=HEADER)."
        )
    if unit is None and not all(has_own_unit(layout.cell(row, "due")) for row in rows):
        findings.notes.append(f"'{title}' counts from the start, in the unit of the durations.")

    def parse(cell: Cell) -> Due:
        if unit is None and (isinstance(cell, time) or re.fullmatch(r"\d\d?:\d\d", text_of(cell))):
            raise ValueError("could be a time of day. Add its date, or put (h:mm) in the header")
        return Due(parse_minutes(cell, mark, unit or duration_unit, signed=True), None)

    return [
        findings.parse(layout.table, row, title, layout.cell(row, "due"), parse) for row in rows
    ]


def read_due_dates(
    layout: Layout,
    rows: list[Row],
    mark: str,
    order: str | None,
    calendar: Calendar | None,
    findings: Findings,
) -> list[Due | None]:
    title, cells = layout.title("due"), [layout.cell(row, "due") for row in rows]
    day_first = find_day_first(layout.table, cells, order)
    zone = calendar.start.tzinfo or UTC if calendar else UTC
    bare_rows = []

    def moment_of(row: Row) -> datetime | None:
        def parse(cell: Cell) -> datetime:
            value, clock = parse_date(_number(cell, mark), day_first), layout.cell(row, "due_time")
            if clock != "":
                if isinstance(clock, float) and 0 <= clock < 1:
                    clock = timedelta(minutes=round(1440 * clock))
                value = parse_date(f"{value:%Y-%m-%d} {text_of(clock)}")
            if not isinstance(value, datetime):
                bare_rows.append(row)
            moment = (
                in_zone(value, zone) if isinstance(value, datetime) else end_of_day(value, zone)
            )
            if calendar and abs((moment - calendar.start).days) >= MOST_DAYS:
                raise ValueError("is over 100 years from the plan's start. Enter a real date")
            return moment

        return findings.parse(layout.table, row, title, layout.cell(row, "due"), parse)

    moments = [moment_of(row) for row in rows]
    known = [moment for moment in moments if moment]
    if day_first is not None:
        findings.notes.append(f"Dates are read with the {'day' if day_first else 'month'} first.")
    if bare_rows:
        findings.notes.append(
            f"A due date with no time means the day's end ({len(bare_rows):,} in all)."
        )
    if not calendar:
        if known:
            first_day = (min(known) - timedelta(seconds=1)).date()
            raise MissingStartError(f"{layout.table.name}, column '{title}'", first_day)
        return [None] * len(rows)
    if overdue := sum(moment < calendar.start for moment in known):
        findings.notes.append(f"{overdue:,} of the jobs are due before the plan starts.")
    minutes = iter(calendar.to_minutes(known).tolist())
    return [Due(next(minutes), moment) if moment else None for moment in moments]
