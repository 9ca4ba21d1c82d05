"""The rows of an xlsx sheet.

Apart from its place, most cells are spelt like an earlier one. So the places are cut off, and each
different rest is parsed once. openpyxl takes ten times as long. calamine shows no number formats,
errors or formulas without a value, and lays a sheet out as a full rectangle.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, filterfalse
from typing import IO

from openpyxl.utils import column_index_from_string

from sched_core.files.cells.table import MOST_KNOWN, Cell
from sched_core.files.cells.workbooks.markup import Items
from sched_core.files.cells.workbooks.rows import LAST_ROW, Rows
from sched_core.files.cells.workbooks.xlsx_values import Values

_CELL = re.compile(r'<c(?: r="([A-Z]+)[0-9]+"|\b)')
_PLACE = re.compile(r"""\sr\s*=\s*["']\$?([A-Za-z]*)\$?([0-9.]+)["']""")
Cut = tuple[int, list[int], list[str]]  # A row's number, and its cells' columns and rests.


def sheet_rows(stream: IO[bytes], values: Values) -> Rows:
    known: dict[str, Cell] = {}
    items = Items(stream, "sheetData", "row")
    for rows in _cut(items):
        if len(known) > MOST_KNOWN:
            known.clear()
        new = set(filterfalse(known.__contains__, chain.from_iterable(row[2] for row in rows)))
        for rest, cell in items.parse("<c", new):
            known[rest] = values.of(cell)
        for number, columns, rests in rows:
            if number > LAST_ROW:
                return
            yield number, dict(zip(columns, map(known.__getitem__, rests), strict=True))


def _cut(items: Items) -> Iterator[list[Cut]]:
    """Cells that have only a style need no closing tag, so a search for one passes over them."""
    number = 0
    for piece in items:
        rows, done = [], 0
        while (first := piece.find("</c", done)) >= 0:
            start, end = piece.rindex("<row", done, first), piece.index("</row", first)
            place = _PLACE.search(piece, start, piece.index(">", start))
            number = int(float(place[2])) if place else number + piece.count("<row", done, first)
            last = piece.index(">", piece.rindex("</c", first, end))
            rows.append((number, *_cells(piece[start : last + 1])))
            done = end
        number += piece.count("<row", done)
        yield rows


def _cells(row: str) -> tuple[list[int], list[str]]:
    parts = _CELL.split(row)
    letters, rests = parts[1::2], parts[2::2]
    if all(letters):
        return list(map(_column, letters)), rests
    if not any(letters) and not _PLACE.search(row, len(parts[0])):
        return list(range(len(rests))), rests
    # A place may be left out, or stand after other attributes.
    columns = [-1]
    for at, rest in enumerate(rests):
        if place := _PLACE.search(rest, 0, rest.index(">")):
            letters[at], rests[at] = place[1], rest.replace(place[0], "", 1)
        columns.append(_column(letters[at]) if letters[at] else columns[-1] + 1)
    return columns[1:], rests


@cache
def _column(letters: str) -> int:
    return int(column_index_from_string(letters)) - 1
