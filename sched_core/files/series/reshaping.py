"""Bringing other shapes of table to a row for each step, with a column of dates."""

import re
from dataclasses import replace
from datetime import date
from itertools import pairwise

from sched_core.files.cells.dates import parse_date
from sched_core.files.cells.headers import words_of
from sched_core.files.cells.table import Cell, Row, Table, narrow, narrow_cell, text_of
from sched_core.files.series.timing.stamps import parse_time_of_day, stamp_of

SAMPLE_ROWS = 80
MOST_COLUMNS = 300
END_WORDS = {"to", "bis", "end", "ending", "ende", "until", "till", "he"}
_MOMENT_WORDS = {"date", "datum", "day", "tag", "time", "zeit", "timestamp", "datetime", "utc"}
_MOMENT_WORDS |= {"zeitstempel", "start", "beginn", "from", "von", *END_WORDS}
_EXCEL_DAY = re.compile(r"[3-6][0-9]{4}([.,][0-9]+)?")  # From 1982 to 2091.
_DATE_PARTS = ({"year", "jahr", "ano"}, {"month", "monat", "mes"}, {"day", "tag", "dia"})

_THREE_PARTS = re.compile(r"(19|20)[0-9]{2}-(0?[1-9]|1[0-2])-[0-3]?[0-9]")
_WRITTEN_DATE = re.compile(r"[0-9]{1,4}[./-][0-9]{1,2}[./-][0-9]{2,4}")
VALIDITY = re.compile(r"valid|effective|tarif|gültig|vigen|执行|分时", re.IGNORECASE)
FEWEST_PERIODS = 23


def with_narrow_digits(table: Table) -> Table:
    if all(
        text_of(cell) == narrow(text_of(cell))
        for row in table.rows[:SAMPLE_ROWS]
        for cell in row.cells[:MOST_COLUMNS]
    ):
        return table
    return replace(
        table, rows=[Row(row.number, list(map(narrow_cell, row.cells))) for row in table.rows]
    )


def date_parts(table: Table) -> tuple[int, tuple[int | None, int, int]] | None:
    """The first row and the columns of years, months and days; without headers, the first three."""
    for index, row in enumerate(table.rows[:SAMPLE_ROWS]):
        keys = ["".join(words_of(text_of(cell))) for cell in row.cells[:MOST_COLUMNS]]
        years, months, days = (
            next((at for at, key in enumerate(keys) if key in words), None) for words in _DATE_PARTS
        )
        if months is not None and days is not None:
            below = table.rows[min(index + 1, len(table.rows) - 1)]
            is_numbered = all(text_of(below.at(at)).isdecimal() for at in (months, days))
            if years is not None or (is_numbered and not any(map(stamp_of, below.cells[:12]))):
                return index, (years, months, days)
        if _THREE_PARTS.fullmatch("-".join(text_of(row.at(at)) for at in range(3))):
            return index, (0, 1, 2)
    return None


def with_joined_dates(table: Table, first: int, parts: list[int], year: int | None) -> Table:
    """Turn the columns `parts` into one of dates, in `year` if they have none. The others keep
    their places."""
    rows = table.rows[:first]
    for row in table.rows[first:]:
        cells = ["" if at in parts else cell for at, cell in enumerate(row.cells)]
        if len(cells) > parts[0]:
            day = "-".join(text_of(row.at(at)) for at in parts)
            if not day[:1].isdigit():
                day = "Date"
            elif year:
                day = f"{year}-{day}"
            cells[parts[0]] = day
        rows.append(Row(row.number, cells))
    return replace(table, rows=rows)


def only_date(rows: list[Row]) -> Cell | None:
    """The day that a title names. A cell that is a date wins over one that mentions one."""
    cells = [cell for row in rows for cell in row.cells[:MOST_COLUMNS]]
    if any(VALIDITY.search(text_of(cell)) for cell in cells):
        return None  # A tariff says from when it holds.
    whole = {cell for cell in cells if isinstance(stamp_of(cell), date)}
    mentioned = {found for cell in cells for found in _WRITTEN_DATE.findall(text_of(cell))}
    return next(iter(whole or mentioned)) if len(whole or mentioned) == 1 else None


def with_periods_down(table: Table) -> Table:
    """Turn a table round that has a column for each period and a row for each series."""
    for index, header in enumerate(table.rows[:SAMPLE_ROWS]):
        periods = [at for at, cell in enumerate(header.cells) if at and parse_time_of_day(cell)]
        if len(periods) < FEWEST_PERIODS:
            continue
        series = [row for row in table.rows[index + 1 :] if row.at(periods[0]) != ""][:MOST_COLUMNS]
        if not series or any(map(stamp_of, series[0].cells[: periods[0]])):
            break
        names = [" ".join(map(text_of, row.cells[: periods[0]])).strip() for row in series]
        steps = [Row(header.number, [header.at(at), *(r.at(at) for r in series)]) for at in periods]
        return replace(
            table, rows=[*table.rows[:index], Row(header.number, ["Hour", *names]), *steps]
        )
    return table


def _without_margin(rows: list[Row]) -> list[Row]:
    margin = next((at for at in range(12) if any(row.at(at) != "" for row in rows)), 0)
    return [Row(row.number, row.cells[margin:]) for row in rows] if margin else rows


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def _with_merged_hours(rows: list[Row]) -> list[Row]:
    """An hour that heads a row of prices and one of volumes is written only in the first."""
    filled = rows[:1]
    for row in rows[1:]:
        is_merged = row.at(0) == "" and _is_label(row.at(1)) and parse_time_of_day(filled[-1].at(0))
        filled.append(Row(row.number, [filled[-1].at(0), *row.cells[1:]]) if is_merged else row)
    return filled


def with_days_down(table: Table, values: str) -> Table:
    """Give each row its date, where the days stand across the top or the only one in the title."""
    rows = _with_merged_hours(_without_margin(table.rows))
    timed = [bool(parse_time_of_day(row.at(0))) for row in rows[:SAMPLE_ROWS]]
    first = next((at for at in range(1, len(timed) - 2) if all(timed[at : at + 3])), 0)
    if not first or any(map(stamp_of, rows[first].cells[:12])):
        return table
    header, titles, body = rows[first - 1], rows[: first - 1], rows[first:]
    titles = [Row(row.number, [" ".join(map(text_of, row.cells))]) for row in titles]
    days = {at: cell for at, cell in enumerate(header.cells) if at and stamp_of(cell)}
    if days:
        labels = range(1, min(days))
        names: list[Cell] = ["Date", header.at(0) or "Hour", *map(header.at, labels), values]
        steps = [
            Row(row.number, [day, row.at(0), *map(row.at, labels), row.at(at)])
            for at, day in days.items()
            for row in body
        ]
    elif day := only_date(rows[:first]):
        names = ["Date", *header.cells]
        steps = [Row(row.number, [day, *row.cells]) for row in body]
    else:
        return table
    return replace(table, rows=[*titles, Row(header.number, names), *steps])


def with_excel_days(table: Table) -> Table:
    """Turn Excel's day numbers into dates, in columns whose headers say that they hold times."""

    def is_day(cell: Cell) -> bool:
        return bool(_EXCEL_DAY.fullmatch(text_of(cell)))

    def dated(cell: Cell) -> Cell:
        return parse_date(float(text_of(cell).replace(",", "."))) if is_day(cell) else cell

    for header, first in pairwise(table.rows[:SAMPLE_ROWS]):
        columns = {
            at
            for at, name in enumerate(header.cells[:MOST_COLUMNS])
            if is_day(first.at(at)) and _MOMENT_WORDS.intersection(words_of(text_of(name)))
        }
        if columns:
            rows = [
                Row(
                    row.number, [dated(c) if at in columns else c for at, c in enumerate(row.cells)]
                )
                for row in table.rows
            ]
            return replace(table, rows=rows)
    return table
