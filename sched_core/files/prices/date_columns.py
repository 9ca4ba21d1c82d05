"""Making a column of dates where a price table has numbers for them."""

import re
from dataclasses import replace
from itertools import pairwise

from sched_core.files.cells.dates import parse_date
from sched_core.files.cells.headers import words_of
from sched_core.files.cells.table import Cell, Row, Table, text_of

SAMPLE_ROWS = 80
MOST_COLUMNS = 300
END_WORDS = {"to", "bis", "end", "ending", "ende", "until", "till", "he"}
_MOMENT_WORDS = {"date", "datum", "day", "tag", "time", "zeit", "timestamp", "datetime", "utc"}
_MOMENT_WORDS |= {"zeitstempel", "start", "beginn", "from", "von", *END_WORDS}
_EXCEL_DAY = re.compile(r"[3-6][0-9]{4}([.,][0-9]+)?")  # From 1982 to 2091.
_DATE_PARTS = ({"year", "jahr", "ano"}, {"month", "monat", "mes"}, {"day", "tag", "dia"})


def with_joined_dates(table: Table) -> Table:
    """Turn columns of years, months and days into one of dates."""
    for index, header in enumerate(table.rows[:SAMPLE_ROWS]):
        keys = ["".join(words_of(text_of(cell))) for cell in header.cells[:MOST_COLUMNS]]
        parts = [next((at for at, key in enumerate(keys) if key in p), -1) for p in _DATE_PARTS]
        if min(parts) >= 0:
            rows = table.rows[:index]
            for row in table.rows[index:]:
                day = "Date" if row is header else "-".join(text_of(row.at(at)) for at in parts)
                others = [cell for at, cell in enumerate(row.cells) if at not in parts]
                rows.append(Row(row.number, [day, *others]))
            return Table(table.name, rows, table.delimiter, table.sheet)
    return table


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
