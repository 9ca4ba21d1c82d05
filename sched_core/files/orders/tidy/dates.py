"""A column of dates, calendar weeks or months, as the days and moments that they mean."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from sched_core.files.cells.dates import YEAR_FIRST, find_day_first, parse_date
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.numbers import parse_figure
from sched_core.files.cells.table import Cell, narrow, text_of
from sched_core.files.orders.recipe import units
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.values import CENTURY_DATE, WEEK, YEAR_AND_PART

_BARE_WEEK = re.compile(r"(?:(20[0-9]{2})[./-]?)?([0-9]{1,2})(?:[./-]((?:20)?[0-9]{2}))?")
_SHORT_DATE = re.compile(r"([0-9]{2})([./-])([0-9]{1,2})\2([0-9]{1,2})(?![0-9])")
# An open order is overdue by weeks, but can be due most of a year ahead.
LONGEST_OVERDUE = timedelta(weeks=18)
BUDDHIST_ERA = 543


class DateReader:
    """For the columns of one table that share an order of day and month."""

    def __init__(self, table: TidyTable, roles: tuple[str, ...], today: date) -> None:
        self._table, self._today = table, today
        cells = dict.fromkeys(cell for role in roles for cell in table.cells(role))
        order, self._year_first = table.options.dates, table.options.dates == YEAR_FIRST
        if self._year_first:
            order, cells = None, dict.fromkeys(map(_with_century, cells))
        self.day_first = find_day_first(table.frame.table, cells, order)
        if not table.options.dates:
            self._ask_if_year_may_be_first(cells)

    def _ask_if_year_may_be_first(self, cells: Iterable[Cell]) -> None:
        """25-05-06 is a date either way, so it is asked if that lies nearer to the plan."""
        short = [cell for cell in cells if _with_century(cell) != cell]
        try:
            others = [_day_of(_with_century(cell), None) for cell in short]
            usual = [_day_of(cell, self.day_first) for cell in short]
        except ValueError:
            return

        def distance(days: list[date]) -> int:
            return sum(abs((day - self._today).days) for day in days)

        if distance(others) < distance(usual):
            at = next(at for at in range(len(short)) if others[at] != usual[at])
            first = "month" if self.day_first is False else "day"
            raise question(
                f"{self._table.name}: '{short[at]}' could have the year or the {first} first.",
                Answer(f"The year comes first: {others[at]}", ("--dates", YEAR_FIRST)),
                Answer(f"The {first} comes first: {usual[at]}", ("--dates", f"{first}-first")),
            )

    def parse(self, cell: Cell, unit: str | None, *, ending: bool = False) -> date | datetime:
        """A week or a month gives its first day, or its last if something is `ending` then."""
        cell = _with_century(cell) if self._year_first else cell
        if monday := self.monday_of(cell, unit):
            return monday + timedelta(6 if ending else 0)
        if unit == units.MONTHS:
            first = _month_of(cell, self.day_first)
            next_first = (first + timedelta(31)).replace(day=1)
            return next_first - timedelta(1) if ending else first
        if found := CENTURY_DATE.fullmatch(text_of(cell)):
            return parse_date(f"20{found[1]}-{found[2]}-{found[3]}")
        with suppress(ValueError):  # Excel's dates lose their format easily, and then count days.
            days, suffix = parse_figure(cell, self._table.mark)
            cell = cell if suffix else days
        value = parse_date(cell, self.day_first)
        if unit == units.WHOLE_DAYS and isinstance(value, datetime):
            value = value.date()
        if abs(value.year - BUDDHIST_ERA - self._today.year) < 10:  # As Thailand counts years.
            return value.replace(year=value.year - BUDDHIST_ERA)
        return value

    def monday_of(self, cell: Cell, unit: str | None) -> date | None:
        """Of an ISO week. With no year, it is the first that is not long past."""
        text = narrow(text_of(cell))
        found = WEEK.fullmatch(text)
        if not found and unit == units.WEEKS:
            found = _BARE_WEEK.fullmatch(text)
        if not found:
            return None
        year, mondays = found[1] or found[3], []
        years = range(self._today.year - 1, self._today.year + 2)
        for each in [2000 + int(year) % 2000] if year else years:
            with suppress(ValueError):
                mondays.append(date.fromisocalendar(each, int(found[2]), 1))
        if not mondays:
            raise ValueError("is no calendar week. Write it like 2025-W20")
        return next((day for day in mondays if day >= self._today - LONGEST_OVERDUE), mondays[-1])


def _with_century(cell: Cell) -> Cell:
    """As if its first two digits were the year."""
    if isinstance(cell, str) and (found := _SHORT_DATE.match(text := narrow(cell))):
        return f"20{found[1]}-{found[3]:0>2}-{found[4]:0>2}{text[found.end() :]}"
    return cell


def _day_of(cell: Cell, day_first: bool | None) -> date:
    value = parse_date(cell, day_first)
    return value.date() if isinstance(value, datetime) else value


def _month_of(cell: Cell, day_first: bool | None) -> date:
    """Its first day."""
    if found := YEAR_AND_PART.fullmatch(narrow(text_of(cell))):
        with suppress(ValueError):
            return date(int(found[1] or found[4]), int(found[2] or found[3]), 1)
    for text in (cell, f"1 {text_of(cell)}"):
        with suppress(ValueError):
            day = parse_date(text, day_first)
            return date(day.year, day.month, 1)
    raise ValueError("is no month. Write it like 2025-05")
