"""Changeover tables: a labelled square, a from/to/time list, or one time a job or family."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import MINUTES_IN, MOST_TITLE_ROWS, header_of, same_name
from sched_core.files.cells.numbers import find_decimal_mark, parse_minutes
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.job_columns import ROLES
from sched_core.files.orders.job_rows import TOTAL
from sched_core.files.orders.options import ReadOptions
from sched_core.model.arrays import Floats
from sched_core.model.instance import MAX_JOBS

_FROM = {"from", "von", "previous", "prev", "predecessor", "vorganger", "before", "vorher"}
_TO = {"to", "nach", "zu", "auf", "next", "successor", "nachfolger", "after", "nachher"}
_TIME = re.compile("setup|changeover|rust|time|zeit|dauer|duration|wechsel")
_NO_NAME = "belongs to no product. Add the missing name."
_TWO_TIMES = "differs from an earlier time for the same change. Keep one."
_NO_VALUE = {"", "-", "–", "—", "x", "X", "n/a", "N/A", "/"}
_LABEL_HEADERS = {
    header_of(name).key for role in ("name", "family") for name in ROLES[role].names.split(",")
}


@dataclass(frozen=True, eq=False)
class Changeovers:
    """Minutes from the row's label to the column's; NaN where the table gives none."""

    name: str
    labels: list[str]
    minutes: Floats
    before_any: Floats | None = None  # Given if the time does not depend on what ran before.


class Shape(NamedTuple):
    """Where a table has what. A square has no `to` column, and one time each has no `source`."""

    header: int  # −1 for a list without one.
    source: int | None
    to: int | None
    time: int | None = None


def find_shape(table: Table) -> Shape | None:
    for index, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        below = table.rows[index + 1 : index + 2 + MAX_JOBS]
        if not below:
            break
        filled = [at for at, cell in enumerate(row.cells) if cell != ""]
        headers = {at: header_of(row.cells[at]) for at in filled[:20]}
        froms, tos = (
            [at for at, h in headers.items() if h.words[:1] and h.words[0] in words]
            for words in (_FROM, _TO)
        )
        rest = [at for at in headers if at not in froms + tos]
        times = [at for at in rest if headers[at].minutes or _TIME.search(headers[at].key)]
        if froms and tos and (times or len(rest) == 1):
            return Shape(index, froms[0], tos[0], (times or rest)[0])
        if len(row.cells) == 3 and _is_list_row(row) and _is_list_row(below[0]):
            return Shape(index - 1, 0, 1, 2)
        if (column := _label_column(row, below)) is not None:
            return Shape(index, column, None)
        labels = [at for at, h in headers.items() if h.key in _LABEL_HEADERS]
        if labels and len(times) == 1 and len(filled) <= 3:
            return Shape(index, None, labels[0], times[0])
    return None


def _is_list_row(row: Row) -> bool:
    """Two names and a time."""
    is_time = [text_of(row.at(at))[:1].isdigit() or row.at(at) in _NO_VALUE for at in range(3)]
    return is_time == [False, False, True] and row.at(2) != ""


def _label_column(header: Row, below: list[Row]) -> int | None:
    """The first or last column, if the names in it are mostly the header's."""
    first = next(at for at, cell in enumerate(below[0].cells) if cell != "")
    for column in (first, len(header.cells) - 1):
        across = {same_name(cell) for at, cell in enumerate(header.cells) if at != column} - {""}
        down = {same_name(row.at(column)) for row in below} - {""}
        if across and 2 * len(across & down) >= max(len(across), min(len(down) - 1, 3)):
            return column
    return None


def read_changeovers(table: Table, options: ReadOptions, findings: Findings) -> Changeovers:
    shape = find_shape(table)
    if shape is None:
        raise InputError(
            f"{table.name} is not a changeover table. Use a square with the same names across and "
            "down, the columns From, To and Minutes, or the columns Job and Setup."
        )
    header = table.rows[shape.header] if shape.header >= 0 else Row(0, [])
    body, columns = _body(table, shape, header, findings)
    names = [row.at(at) for row in body for at in (shape.source, shape.to)]
    across = [header.at(at) for at in columns] if shape.to is None else []
    spelling: dict[str, str] = {}
    for name in dict.fromkeys([*across, *names]):
        spelling.setdefault(same_name(name), text_of(name))
    spelling.pop("", None)
    if len(spelling) > MAX_JOBS + 1:
        raise InputError(f"{table.name} names more than {MAX_JOBS:,} products, which is the limit.")
    index = {name: at for at, name in enumerate(spelling)}
    place_of = {name: index.get(same_name(name), -1) for name in {*across, *names}}

    cells = dict.fromkeys(row.at(at) for row in body for at in columns)
    mark = find_decimal_mark(table, cells, options.decimal)
    unit = _unit(table, shape, options, findings)
    values = {cell: _value(cell, mark, unit) for cell in cells}
    minutes = np.full((1 if shape.source is None else len(index), len(index)), np.nan)
    for row in body:
        source = 0 if shape.source is None else place_of[row.at(shape.source)]
        for at, to in zip(columns, across or [row.at(shape.to)], strict=False):
            cell, target = row.at(at), place_of[to]
            if (value := values[cell]) is None:
                continue
            if value < 0:
                column = text_of(header.at(at))
                findings.parse(table, row, column, cell, lambda bad: parse_minutes(bad, mark, unit))
                minutes[source, target] = 0  # So that it is not also reported as missing.
            elif source < 0 or target < 0 or abs(minutes[source, target] - value) > 0:
                fault = _NO_NAME if min(source, target) < 0 else _TWO_TIMES
                place = table.place(row, text_of(header.at(at)))
                findings.fault(f"{place}: '{text_of(cell)}' {fault}")
            else:
                minutes[source, target] = value

    labels = list(spelling.values())
    if shape.source is None:
        square = np.broadcast_to(minutes, (len(labels), len(labels)))
        return Changeovers(table.name, labels, square, minutes[0])
    corner = [word for word in header_of(header.at(shape.source)).words if word in _FROM | _TO]
    if shape.to is None and len(corner) == 2 and corner[0] in _TO:
        findings.notes.append(f"As its corner says, the rows of {table.name} are the next product.")
        minutes = minutes.T
    np.fill_diagonal(minutes, np.nan_to_num(minutes.diagonal()))
    return Changeovers(table.name, labels, minutes)


def _body(
    table: Table, shape: Shape, header: Row, findings: Findings
) -> tuple[list[Row], list[int]]:
    """The rows and columns that hold times, without totals and remarks."""
    body = table.rows[shape.header + 1 :]
    if shape.time is not None:
        names = [shape.source, shape.to] if shape.source is not None else [shape.to]
        others = {same_name(row.at(at)) for row in body[:-1] for at in names}
        last = [same_name(body[-1].at(at)) for at in names]
        has_total = any(TOTAL.fullmatch(name.rstrip(":")) and name not in others for name in last)
        columns, rows = [shape.time], body[:-1] if has_total else body
    else:
        across, down = (
            set(map(same_name, header.cells)),
            [same_name(r.at(shape.source)) for r in body],
        )
        rows = [
            r for r, name in zip(body, down, strict=True) if name in across or not TOTAL.match(name)
        ]
        known = set(down)
        columns = [
            at
            for at, name in enumerate(map(same_name, header.cells))
            if at != shape.source
            and (name in known or any(text_of(row.at(at))[:1].isdigit() for row in rows))
        ]
    for row in rows if shape.to is None or table.delimiter == "," else []:
        if len(row.cells) > max(len(header.cells), 3 * (shape.header < 0)):
            findings.fault(
                f"{table.place(row)}: '{text_of(row.cells[-1])}' stands beyond the last header. "
                "Name its column, or remove it."
            )
    if len(rows) < len(body):
        findings.notes.append(f"The totals in {table.name} are skipped.")
    return rows, columns


def _value(cell: Cell, mark: str, unit: float) -> float | None:
    """None for a cell that gives no time, and −1 for one at fault."""
    try:
        return None if cell in _NO_VALUE else parse_minutes(cell, mark, unit)
    except ValueError:
        return -1.0


def _unit(table: Table, shape: Shape, options: ReadOptions, findings: Findings) -> float:
    if options.setup_unit:
        return MINUTES_IN[options.setup_unit]

    def places() -> Iterator[Cell]:
        if shape.header >= 0:
            yield table.rows[shape.header].at(shape.source if shape.time is None else shape.time)
        titles = [cell for row in table.rows[: max(shape.header, 0)] for cell in row.cells[:5]]
        for title in map(text_of, [*titles, table.sheet or ""]):
            # In a title, a word is a unit only where one is expected: 'Line D' is not in days.
            yield from re.findall(
                r"[(\[]\w+[)\]]|\bin \w+|\b(?i:hours|stunden|sekunden|seconds)", title
            )

    for cell in places():
        if unit := header_of(cell).minutes:
            if unit != 1:
                findings.notes.append(f"Changeovers are read in the unit of '{text_of(cell)}'.")
            return unit
    findings.notes.append(f"{table.name} gives no unit, and is read as minutes.")
    return 1.0
