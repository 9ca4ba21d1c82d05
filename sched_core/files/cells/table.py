"""A table as it was saved, and the reader of delimited text."""

import csv
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from typing import NamedTuple

from sched_core.errors import InputError

Cell = str | float | datetime | date | time | timedelta
MOST_COLUMNS = 16_384
ROWS_BETWEEN_CHECKS = 2000
MOST_KNOWN = 200_000  # Different cells that a reader remembers; a larger table is slow to search.
_DELIMITERS = "\t;,|"
_END = "\ue000"  # A private character, as a last line: if it is swallowed, a quote was left open.
# Where a spreadsheet could begin a cell, whichever separator it assumes, and find a formula.
FORMULA_PLACE = r"(?:^|(?<=[;\t\r\n])){}(?=[ '\"]*[=+\-@])"
_PROTECTION = re.compile(FORMULA_PLACE.format("'"))
_CLEAN = re.compile(r"[\w.,:/-]+(?: [\w.,:/-]+)*")
_AS_TEXT = re.compile(r'="(.*)"', re.DOTALL)
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
STRAY_DISTANCE = 200  # Empty rows or columns before a lone cell that is no part of the table.


class Row(NamedTuple):
    number: int  # As a spreadsheet shows it.
    cells: list[Cell]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass
class Table:
    """The rows that are not empty. Text stays text, so that 007 and NA keep their spelling."""

    name: str
    rows: list[Row] = field(default_factory=list)
    delimiter: str | None = None
    sheet: str | None = None
    strays: list[str] = field(default_factory=list)  # The places of lone cells that are left out.

    def place(self, row: Row, column: str | None = None) -> str:
        return f"{self.name}, row {row.number}" + (f", column '{column}'" if column else "")


# Sees a table as it grows, and may refuse it before the rest is read.
Watcher = Callable[[Table], None]


def text_of(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds" if cell.second else "minutes")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return str(cell)


def narrow(text: str) -> str:
    """Full-width digits and signs, as East Asian keyboards type them, become ordinary ones."""
    return text if text.isascii() else text.translate(_NARROW)


def narrow_cell(cell: Cell) -> Cell:
    return narrow(cell) if isinstance(cell, str) else cell


def clean(value: object) -> Cell:
    if isinstance(value, str):
        text = " ".join(value.replace("\u200b", "").replace("\ufeff", "").split())
        return sys.intern(text)  # A large matrix repeats few values.
    if isinstance(value, datetime | date | time | timedelta):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def fill(
    table: Table, rows: Iterable[tuple[int, list[Cell]]], watch: Watcher | None = None
) -> Table:
    """`rows` come with their numbers."""
    for number, cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            table.rows.append(Row(number, cells))
            if watch and len(table.rows) % ROWS_BETWEEN_CHECKS == 0:
                watch(table)
    _drop_stray_rows(table)
    return table


def _drop_stray_rows(table: Table) -> None:
    rows, first = table.rows, len(table.rows)
    for at in range(len(rows) - 1, 0, -1):
        if rows[at].cells.count("") < len(rows[at].cells) - 1:
            break
        first = at if rows[at].number - rows[at - 1].number > STRAY_DISTANCE else first
    table.strays += [f"row {row.number} ('{text_of(row.cells[-1])[:30]}')" for row in rows[first:]]
    del rows[first:]


def table_of(name: str, rows: Iterable[list[Cell]]) -> Table:
    return fill(Table(name), enumerate(rows, start=1))


def parse_delimited(text: str, name: str, watch: Watcher | None = None) -> Table:
    declared = re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE)
    if declared and declared[1] in _DELIMITERS + ":":
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = _find_delimiter(text)
    return fill(Table(name, delimiter=delimiter), _rows(text, delimiter, name), watch)


def _lines(text: str) -> Iterator[str]:
    return (found[0] for found in re.finditer(r".*\n|.+", text))


def _find_delimiter(text: str) -> str:
    """The one that cuts the most lines into the same number of cells."""
    lines = list(islice((line[:20_000] for line in _lines(text) if line.strip()), 60))

    def agreeing_lines(delimiter: str) -> int:
        rows = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines
        )
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    return max(_DELIMITERS, key=agreeing_lines)


class _Cleaned(dict[str, Cell]):
    """Each different text of a file is cleaned once, and kept once."""

    def __missing__(self, raw: str) -> Cell:
        value: Cell = raw
        if not _CLEAN.fullmatch(raw):
            # '=x is how we keep a name from becoming a formula, ="007" how others keep zeros.
            as_text = _AS_TEXT.fullmatch(raw.strip())
            value = clean(as_text[1] if as_text else _PROTECTION.sub("", raw.strip()))
        self[raw] = value
        return value


def _rows(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[Cell]]]:
    count, is_between_rows = 0, True

    def trimmed(lines: Iterable[str]) -> Iterator[str]:
        """Without the empty cells and rows that a spreadsheet saves for a styled range."""
        nonlocal count, is_between_rows
        for line in lines:
            if len(line) > MOST_COLUMNS and line.count(delimiter) > MOST_COLUMNS:
                raise InputError(f"{name} has more than {MOST_COLUMNS:,} columns, the limit.")
            if is_between_rows and '"' not in line:
                line = line.removesuffix("\n").rstrip(delimiter)
            if line:
                is_between_rows = False
                yield line
            else:
                count += 1

    cleaned = _Cleaned()
    lines = trimmed(chain(_lines(text), [_END]))
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                break
            count, is_between_rows = count + 1, True
            if len(cleaned) > MOST_KNOWN:
                cleaned.clear()
            yield count, list(map(cleaned.__getitem__, row)) if any(row) else []
    except csv.Error:
        pass
    raise InputError(
        f"{name}, row {count + 1}: a quotation mark is never closed, or a cell is too long. "
        "Correct it, or save the file again from a spreadsheet."
    )
