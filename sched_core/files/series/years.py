"""Giving a year to dates that have none, and dates to a year of bare values."""

import re
from calendar import isleap
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sched_core.files.cells.dates import parse_date
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.series.layout import is_number
from sched_core.files.series.reshaping import (
    MOST_COLUMNS,
    SAMPLE_ROWS,
    date_parts,
    only_date,
    with_joined_dates,
)
from sched_core.files.series.timing.stamps import stamp_of

# Years that stand in for a typical one. Both begin on a Monday, as simulated loads mostly do.
COMMON_YEAR, LEAP_YEAR = 2018, 2024
_WEEKDAY, _CLOCK = r"(?P<weekday>[^\W\d]{2,10}\.?,? )?", r"(?P<clock>,? [0-9]{1,2}:[0-9]{2}.*)?"
_IN_FIGURES = re.compile(
    rf"{_WEEKDAY}(?P<one>[0-3]?[0-9])(?P<mark>[./])(?P<other>[0-3]?[0-9])(?P<dot>\.)?{_CLOCK}"
)
_IN_WORDS = re.compile(
    rf"{_WEEKDAY}(?P<day>[0-3]?[0-9]\.?[ -][^\W\d]{{3,9}}|[^\W\d]{{3,9}} [0-3]?[0-9]){_CLOCK}"
)


class _Yearless(NamedTuple):
    numbers: tuple[int, int]  # Day and month, in the order in which they are written.
    clock: str
    is_day_first: bool = False  # Whether that is certain, as the month has a name.


def with_whole_dates(table: Table, year: int | None, order: str | None) -> tuple[Table, bool]:
    """Also whether a year had to stand in, as neither the file nor `year` gives one."""
    if found := date_parts(table):
        first, (years, months, days) = found
        if years is not None:
            return with_joined_dates(table, first, [years, months, days], None), False
        pairs = {(text_of(row.at(months)), text_of(row.at(days))) for row in table.rows[first:]}
        is_leap = not pairs.isdisjoint({("2", "29"), ("02", "29")})
        return with_joined_dates(table, first, [months, days], year or _stand_in(is_leap)), not year
    head = (cell for row in table.rows[:SAMPLE_ROWS] for cell in row.cells[:MOST_COLUMNS])
    if table.rows and not _has_dated_rows(table) and _has_several_days(head):
        return _with_years(table, year, order)
    return table, False


def _stand_in(is_leap: bool) -> int:
    return LEAP_YEAR if is_leap else COMMON_YEAR


def _has_several_days(cells: Iterable[Cell]) -> bool:
    return len(set(filter(None, map(_day_and_month, cells)))) > 1


def _has_dated_rows(table: Table) -> bool:
    return any(map(stamp_of, table.rows[len(table.rows) // 2].cells[:12]))


def _day_and_month(cell: Cell) -> _Yearless | None:
    """13.05 alone is a number; 'Tue 13.05', '13.05.', '13/05' and '13 May 14:00' are dates."""
    if not isinstance(cell, str):
        return None
    found = _IN_FIGURES.fullmatch(cell)
    if found and (found["weekday"] or found["dot"] or found["clock"] or found["mark"] == "/"):
        return _Yearless((int(found["one"]), int(found["other"])), found["clock"] or "")
    if found := _IN_WORDS.fullmatch(cell):
        with suppress(ValueError):
            day = parse_date(f"{found['day']} {LEAP_YEAR}")
            return _Yearless((day.day, day.month), found["clock"] or "", is_day_first=True)
    return None


def _with_years(table: Table, year: int | None, order: str | None) -> tuple[Table, bool]:
    found = {cell: m for row in table.rows for cell in row.cells if (m := _day_and_month(cell))}
    pairs = list(dict.fromkeys(each.numbers for each in found.values()))
    if any(each.is_day_first for each in found.values()):
        order = "day-first"
    first = next(at for at, row in enumerate(table.rows) if not found.keys().isdisjoint(row.cells))
    titled = None if year else stamp_of(only_date(table.rows[:first]) or "")
    near = titled if isinstance(titled, date) else None
    begins = year or _stand_in((29, 2) in pairs or (2, 29) in pairs)
    orders = [order == "day-first"] if order else [True, False]
    readings = [days for each in orders if (days := _dates(pairs, each, begins, near))]
    if not readings:
        return table, False
    # Read the wrong way round, neighbouring days lie a month apart.
    days = min(readings, key=lambda each: max(each.values()) - min(each.values()))
    if (max(days.values()) - min(days.values())).days > 7 * len(days):
        return table, False  # These are a tariff's seasons, or no dates at all.

    def dated(cell: Cell) -> Cell:
        each = found.get(cell)
        return f"{days[each.numbers]}{each.clock.lstrip(',')}" if each else cell

    rows = [Row(row.number, list(map(dated, row.cells))) for row in table.rows]
    return replace(table, rows=rows), not (year or near)


def _dates(
    pairs: list[tuple[int, int]], day_first: bool, year: int, near: date | None
) -> dict[tuple[int, int], date] | None:
    """Each is in the year that brings it nearest to the one before, so January follows December."""
    days = {}
    for pair in pairs:
        day, month = pair if day_first else pair[::-1]
        possible = []
        for each in range(near.year - 1, near.year + 2) if near else [year]:
            with suppress(ValueError):
                possible.append(date(each, month, day))
        if not possible:
            return None
        distances = {abs(each - (near or each)): each for each in possible}
        days[pair] = near = distances[min(distances)]
    return days


def as_year_of_steps(table: Table, year: int | None) -> Table | None:
    """8,760 rows of numbers are a year's hours, and 35,040 its quarter hours."""
    body = [row for row in table.rows if all(map(is_number, row.cells))]
    for days in (365, 366):
        per_hour, rest = divmod(len(body), 24 * days)
        if per_hour in (1, 2, 4) and not rest and (not year or isleap(year) == (days == 366)):
            break
    else:
        return None
    begin, step = datetime(year or _stand_in(days == 366), 1, 1), timedelta(hours=1 / per_hour)
    above = [row for row in table.rows[:SAMPLE_ROWS] if row.number < body[0].number]
    header = [Row(row.number, [*_padded(row, body[0]), "Time"]) for row in above[-1:]]
    steps = [
        Row(row.number, [*_padded(row, body[0]), begin + at * step]) for at, row in enumerate(body)
    ]
    return replace(table, rows=[*above[:-1], *header, *steps])


def _padded(row: Row, like: Row) -> list[Cell]:
    return [row.at(at) for at in range(len(like.cells))]
