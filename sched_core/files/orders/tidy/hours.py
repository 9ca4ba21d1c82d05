"""Working hours from a table with a row for each date or weekday."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells import numbers
from sched_core.files.cells.shifts import Closed, parse_shifts
from sched_core.files.cells.table import Cell, narrow, text_of
from sched_core.files.cells.weekdays import weekdays_in
from sched_core.files.orders.recipe import units
from sched_core.files.orders.tidy.dates import DateReader
from sched_core.files.orders.tidy.downtime import start_for
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.values import CLOCK, DOTTED_CLOCK, SPAN, is_date
from sched_core.model.arrays import Flags
from sched_core.model.calendar import DAY, Calendar, Shift

Span = tuple[int, int]  # Minutes after a day's midnight; past 1440 is the next day.
Spans = tuple[Span, ...]
Day = date | int  # A date, or a weekday.
WEEK = range(7)
MOST_LISTED_DAYS = 730
DAYS_PAST_THE_TABLE = 182  # So long, one date's overtime is kept from recurring each week.


class Entry(NamedTuple):
    """A row. With None for its `spans`, it only says that the usual hours are worked."""

    days: tuple[Day, ...]
    spans: Spans | None


def daily_shifts(lines: TidyTable, calendar: Calendar | None) -> list[tuple[Shift, ...] | None]:
    """From each line's hours a day: on the plant's working days, from when those begin."""

    def parse(cell: Cell) -> tuple[Shift, ...] | None:
        if not 0 < (hours := numbers.parse_amount(cell, lines.mark)) <= 24:
            raise ValueError("is no number of hours a day. Enter one above 0, up to 24")
        if hours == 24 and not (calendar and calendar.shifts):
            return None
        start_for(lines, calendar)
        assert calendar
        begins = {day: spans[0][0] for day, spans in _by_weekday(calendar.shifts).items() if spans}
        begins = begins or dict.fromkeys(WEEK, _minute_of(calendar.start))
        return tuple(Shift(day, begin, begin + round(60 * hours)) for day, begin in begins.items())

    return lines.parsed("day_hours", parse)


def _minute_of(moment: datetime | time) -> int:
    return 60 * moment.hour + moment.minute


def _by_weekday(shifts: Iterable[Shift]) -> dict[int, Spans]:
    ordered = sorted(shifts)
    return {day: tuple((b, e) for weekday, b, e in ordered if weekday == day) for day in WEEK}


def read_entries(table: TidyTable, calendar: Calendar | None) -> list[Entry]:
    if not (table.has("shifts", "length", "open") or (table.has("from") and table.has("until"))):
        raise InputError(
            f"{table.name} does not say when work begins and ends. Choose those columns, or the "
            f"hours worked (--map {table.key}::from=HEADER, until or length)."
        )
    start = start_for(table, calendar)
    reader = DateReader(table, ("day", "from", "until"), start.date())

    weekdays = weekdays_in(set(table.cells("day")))

    def days_of(cell: Cell) -> tuple[Day, ...]:
        if is_date(cell) or (isinstance(cell, float) and cell > 7):
            day = reader.parse(cell, units.DATES)
            return (date(day.year, day.month, day.day),)
        if cell not in weekdays:
            raise ValueError("is no date or weekday. Write it like 2025-05-06 or Mon")
        return weekdays[cell]

    def clock_of(cell: Cell) -> int:
        if is_date(cell) and isinstance(moment := reader.parse(cell, units.DATES), datetime):
            return _minute_of(moment)
        return _parse_clock(cell, table.mark)

    if table.has("day") or any(map(is_date, table.cells("from"))):
        days = table.parsed("day" if table.has("day") else "from", days_of)
    else:
        usual = tuple({shift.weekday for shift in calendar.shifts}) if calendar else ()
        days = [usual or tuple(WEEK)] * len(table)
    roles = ("from", "until", "break_from", "break_until")
    clocks = zip(*(table.parsed(role, clock_of) for role in roles), strict=True)
    header = table.header("open")
    works = table.permissions(header) if header else [True] * len(table)
    written = table.parsed("shifts", _parse_spans)
    lengths, entries = table.minutes("length").tolist(), []
    for at, (begin, end, *pause) in enumerate(clocks):
        spans: Spans | None = ()
        if lengths[at] > DAY:
            table.fault([at], table.header("length") or "", "is more than a day. Check its unit")
        elif works[at] and written[at]:
            spans = tuple(part for span in written[at] or () for part in _less_break(span, *pause))
        elif works[at] and begin is not None and end is not None and lengths[at] != 0:
            spans = _less_break((begin, end if end > begin else end + DAY), *pause)
        elif works[at] and lengths[at] > 0:
            begin = _minute_of(start) if begin is None else begin
            spans = _less_break((begin, begin + round(lengths[at])), *pause)
        elif works[at] and not table.has("from", "shifts", "length"):
            spans = None
        entries.append(Entry(days[at] or (), spans))
    return entries


def _parse_spans(cell: Cell) -> Spans:
    """A word such as 'closed' is no hours."""
    if not SPAN.search(narrow(text_of(cell))) and not text_of(cell).strip("0").isdigit():
        return ()
    try:
        return tuple((begin, end) for _, begin, end in parse_shifts(f"Mon {text_of(cell)}"))
    except InputError:
        raise ValueError("are no hours. Write them like 06:00-14:00") from None


def _parse_clock(cell: Cell, mark: str) -> int:
    if found := CLOCK.fullmatch(narrow(text_of(cell))):
        hour = int(found[1])
        if found[3]:
            hour = hour % 12 + (12 if found[3].lower() == "p" else 0)
        return 60 * hour + int(found[2])
    if isinstance(cell, str) and (found := DOTTED_CLOCK.fullmatch(cell)):
        return 60 * int(found[1]) + int(found[2] or 0)
    hours = numbers.parse_amount(cell, mark)
    if hours > 24:
        raise ValueError("is no time of day. Write it like 06:00")
    return round(DAY * hours if hours < 1 else 60 * hours)  # Excel keeps a share of the day.


def _less_break(span: Span, begin: int | None, end: int | None) -> Spans:
    if begin is None or end is None:
        return (span,)
    if begin < span[0] and begin + DAY < span[1]:  # In the night shift's morning.
        begin += DAY
    end = begin + (end - begin) % DAY
    parts = (span[0], min(begin, span[1])), (max(end, span[0]), span[1])
    return tuple(part for part in parts if part[0] < part[1])


def working_hours(
    entries: Sequence[Entry], start: datetime, usual: Sequence[Shift]
) -> tuple[tuple[Shift, ...], Closed]:
    """Weekly shifts that cover all that is listed, and the periods in which they are not worked.

    A date that is not listed has the `usual` shifts. Without such, it is closed if it lies
    between listed ones, and else has the hours that its weekday has most often.
    """
    listed: dict[Day, Spans] = {}
    for its_days, spans in entries:
        for day in its_days:
            weekday = day if isinstance(day, int) else day.weekday()
            own = (_by_weekday(usual)[weekday] or ((0, DAY),)) if spans is None else spans
            listed[day] = tuple(sorted({*listed.get(day, ()), *own}))
    dated = {day: spans for day, spans in listed.items() if isinstance(day, date)}
    week = _usual_week(listed, usual)
    is_complete = not usual and len(dated) == len(listed) and any(dated.values())
    first, last = min(dated, default=start.date()), max(dated, default=start.date())

    def spans_on(day: date) -> Spans:
        if day in dated or (is_complete and first < day < last):
            return dated.get(day, ())
        return week[day.weekday()]

    weekly = {_shift(day, span) for day in WEEK for span in week[day]}
    shifts = weekly | {_shift(day.weekday(), span) for day in dated for span in dated[day]}
    count = min(max((last - start.date()).days, 0), MOST_LISTED_DAYS) + 2
    if shifts != weekly:
        count += DAYS_PAST_THE_TABLE
    days = [start.date() + timedelta(step) for step in range(-1, count)]
    offered = _by_weekday(shifts)
    is_closed = _minutes(offered[day.weekday()] for day in days) & ~_minutes(map(spans_on, days))
    is_closed[:DAY] = is_closed[len(days) * DAY :] = False
    edges = np.flatnonzero(np.diff(is_closed, prepend=False)).reshape(-1, 2).tolist()
    midnight = datetime.combine(days[0], time(), start.tzinfo)
    periods = ((midnight + timedelta(minutes=b), midnight + timedelta(minutes=e)) for b, e in edges)
    real = tuple(each for each in periods if each[0].timestamp() < each[1].timestamp())
    return tuple(sorted(shifts)), Closed(periods=real)


def _usual_week(listed: Mapping[Day, Spans], usual: Sequence[Shift]) -> dict[int, Spans]:
    if any(isinstance(day, int) for day in listed):
        return {day: listed.get(day, ()) for day in WEEK}
    if usual:
        return _by_weekday(usual)
    if not any(listed.values()):
        return dict.fromkeys(WEEK, ((0, DAY),))
    dates = sorted(day for day in listed if isinstance(day, date))
    counts: dict[int, Counter[Spans]] = {day: Counter() for day in WEEK}
    for step in range(min((dates[-1] - dates[0]).days + 1, MOST_LISTED_DAYS)):
        day = dates[-1] - timedelta(step)
        counts[day.weekday()][listed.get(day, ())] += 1
    commonest = Counter(filter(None, listed.values())).most_common(1)[0][0]
    # Of a weekday that a short table does not reach, only a weekend is taken to be free.
    unseen = {day: commonest if day < 5 else () for day in WEEK}
    return {
        day: max(seen, key=lambda spans: (seen[spans], spans == commonest), default=unseen[day])
        for day, seen in counts.items()
    }


def _shift(weekday: int, span: Span) -> Shift:
    days, begin = divmod(span[0], DAY)
    return Shift((weekday + days) % 7, begin, begin + span[1] - span[0])


def _minutes(spans_by_day: Iterable[Spans]) -> Flags:
    """Whether each minute from the first day's midnight is in a span."""
    days = list(spans_by_day)
    is_open = np.zeros((len(days) + 3) * DAY, bool)
    for at, spans in enumerate(days):
        for begin, end in spans:
            is_open[at * DAY + begin : at * DAY + end] = True
    return is_open
