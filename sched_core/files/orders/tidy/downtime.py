"""When lines stand still: from a table of stops, or from columns of the table of lines."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import TypeVar

from sched_core.errors import InputError
from sched_core.files.cells.dates import end_of_day, in_zone, start_of_day
from sched_core.files.cells.doubts import question
from sched_core.files.cells.shifts import Closed, parse_closed
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.recipe import units
from sched_core.files.orders.tidy.dates import DateReader
from sched_core.files.orders.tidy.job_times import at_time_of_day
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.vocabulary import is_blank
from sched_core.model.calendar import Calendar
from sched_core.model.line import Line

Hours = TypeVar("Hours", Line, Calendar)
LONGEST_STOP = timedelta(days=3660)


def with_closed(hours: Hours, closed: Closed) -> Hours:
    if closed == Closed():
        return hours
    return replace(
        hours,
        closed_days=tuple(sorted({*hours.closed_days, *closed.days})),
        closed_periods=tuple(sorted({*hours.closed_periods, *closed.periods})),
    )


def as_periods(stops: list[Closed], calendar: Calendar) -> tuple[tuple[datetime, datetime], ...]:
    zone = calendar.start.tzinfo or UTC
    days = {(start_of_day(day, zone), end_of_day(day, zone)) for each in stops for day in each.days}
    return tuple(sorted(days.union(*(each.periods for each in stops))))


def start_for(table: TidyTable, calendar: Calendar | None) -> datetime:
    if calendar is None:
        raise question(
            f"The times in {table.name} need the plan's start. Give it (--start).", typed=("start",)
        )
    return calendar.start


def read_downtime(table: TidyTable, calendar: Calendar | None) -> list[Closed]:
    """Each row's stop. One that ended before the plan's start is none."""
    if not table.has("from", "day"):
        raise InputError(
            f"{table.name} does not say when the stops begin. Choose that column "
            f"(--map {table.key}::from=HEADER)."
        )
    start = start_for(table, calendar)
    reader = DateReader(table, ("day", "from", "until"), start.date())
    days = table.parsed("day", lambda cell: reader.parse(cell, units.DATES))
    begins, ends = (_moments(table, role, reader, start, days) for role in ("from", "until"))
    header, stops = table.header("until") or table.header("from") or table.header("day"), []
    for at, minutes in enumerate(table.minutes("length").tolist()):
        begin, end = begins[at] or days[at], ends[at]
        if end is None and begin is not None and minutes == minutes:
            if not isinstance(begin, datetime):  # With no time of day, it begins the working day.
                begin = datetime.combine(begin, start.timetz())
            end = _after(in_zone(begin, start.tzinfo or UTC), minutes)
        elif isinstance(begin, datetime) and isinstance(end, datetime) and days[at] and end < begin:
            end += timedelta(days=1)
        try:
            stops.append(_stop(begin, end, start))
        except ValueError as error:
            table.fault([at], header or "", str(error))
            stops.append(Closed())
    return stops


def closed_times_of_lines(table: TidyTable, calendar: Calendar | None) -> list[Closed]:
    """By the row of a table of lines. A line with only 'closed until' is closed from the start."""
    roles = ("closed", "closed_from", "closed_until")
    if all(is_blank(cell) for role in roles for cell in table.cells(role)):
        return [Closed()] * len(table)
    start = start_for(table, calendar)
    zone = start.tzinfo or UTC

    def parse(cell: Cell) -> Closed:
        try:
            return parse_closed(text_of(cell), zone)
        except InputError:
            raise ValueError("is no closed time. Write it like 2025-05-06 10:00-14:00") from None

    reader, no_days = DateReader(table, roles[1:], start.date()), [None] * len(table)
    begins, ends = (_moments(table, role, reader, start, no_days) for role in roles[1:])
    found = []
    for at, listed in enumerate(table.parsed("closed", parse)):
        begin, end, stop = begins[at], ends[at], Closed()
        try:
            if begin is None and end is not None:
                opens = end if isinstance(end, datetime) else start_of_day(end, zone)
                stop = _stop(start, max(opens, start), start)
            elif begin is not None:
                stop = _stop(begin, end or _day_of(begin), start)
        except ValueError as error:
            table.fault([at], table.header("closed_until") or "", str(error))
        days, periods = listed or Closed()
        found.append(Closed((*days, *stop.days), (*periods, *stop.periods)))
    return found


def _day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def _after(moment: datetime, minutes: float) -> datetime:
    """By the clock's real minutes, also across a clock change."""
    minutes = min(minutes, LONGEST_STOP / timedelta(minutes=1))
    return (moment.astimezone(UTC) + timedelta(minutes=minutes)).astimezone(moment.tzinfo)


def _moments(
    table: TidyTable,
    role: str,
    reader: DateReader,
    start: datetime,
    days: list[date | None] | list[None],
) -> list[date | None]:
    """Dates; times of day on `days`; or lengths of time from the plan's start."""
    header, unit = table.header(role), table.unit(role)
    if header is None:
        return [None] * len(table)
    if unit not in units.DATE_UNITS and not any(days):
        return [None if m != m else _after(start, m) for m in table.minutes(role).tolist()]

    def parse(given: tuple[Cell, date | None]) -> date | None:
        cell, day = given
        if is_blank(cell):
            return None
        if day and unit not in units.DATE_UNITS:
            value = at_time_of_day(day, cell)
        else:
            value = reader.parse(cell, unit, ending=role.endswith("until"))
        return in_zone(value, start.tzinfo or UTC) if isinstance(value, datetime) else value

    return table.each(header, list(zip(table.cells(role), days, strict=True)), parse)


def _stop(begin: date | None, end: date | None, start: datetime) -> Closed:
    """Bare dates are whole days, the last one included."""
    if begin is None and end is None:
        return Closed()
    if end is None and isinstance(begin, datetime):
        raise ValueError("has no end. Enter when the line works again")
    first, last, zone = begin or start, end or begin or start, start.tzinfo or UTC
    closes = first if isinstance(first, datetime) else start_of_day(first, zone)
    opens = last if isinstance(last, datetime) else end_of_day(last, zone)
    if begin is not None and opens < closes:
        raise ValueError("ends before it begins. Correct one of the two")
    if opens - closes > LONGEST_STOP:
        raise ValueError("ends a stop of over ten years. Enter a real date")
    if opens <= closes or opens <= start:
        return Closed()
    if isinstance(first, datetime) or isinstance(last, datetime):
        return Closed(periods=((closes, opens),))
    return Closed(tuple(first + timedelta(step) for step in range((last - first).days + 1)))
