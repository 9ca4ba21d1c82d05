"""Changeover tables: a labelled square, a from/to/time list, or one time a job or family."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.files.findings import Findings
from sched_core.files.headers import MINUTES_IN, header_of, same_name
from sched_core.files.job_columns import MOST_TITLE_ROWS, ROLES
from sched_core.files.numbers import find_decimal_mark, parse_minutes
from sched_core.files.options import ReadOptions
from sched_core.files.table import Cell, Row, Table, text_of
from sched_core.model.arrays import Floats
from sched_core.model.instance import MAX_JOBS

_FROM = {"from", "von", "previous", "prev", "predecessor", "vorganger", "before", "vorher"}
_TO = {"to", "nach", "zu", "auf", "next", "successor", "nachfolger", "after", "nachher"}
_TIME_STEMS = ("setup", "changeover", "rust", "time", "zeit", "dauer", "duration", "wechsel")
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
    """`columns` are (from, to, time) in a list, (label, time) for one time each, and (label,) in
    a square."""

    header: int  # −1 for a list without one.
    columns: tuple[int, ...]


def find_shape(table: Table) -> Shape | None:
    for index, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        filled = [at for at, cell in enumerate(row.cells) if cell != ""]
        below = table.rows[index + 1 : index + 2 + MAX_JOBS]
        if not below:
            break
        first = next(at for at, cell in enumerate(below[0].cells) if cell != "")
        across = {same_name(cell) for cell in row.cells[first + 1 :]} - {""}
        down = {same_name(other.at(first)) for other in below} - {""}
        headers = {at: header_of(row.cells[at]) for at in filled[:20]}
        froms, tos = (
            [at for at, h in headers.items() if h.words[:1] and h.words[0] in words]
            for words in (_FROM, _TO)
        )
        times = [
            at
            for at, h in headers.items()
            if (h.minutes or any(stem in h.key for stem in _TIME_STEMS)) and at not in froms + tos
        ]
        rest = [at for at in filled if at not in froms + tos]
        if froms and tos and (times or len(rest) == 1):
            return Shape(index, (froms[0], tos[0], (times or rest)[0]))
        if across and 2 * len(across & down) >= max(len(across), min(len(down) - 1, 3)):
            is_pair = len(row.cells) == 3 and not any(c.isdigit() for c in text_of(below[0].at(1)))
            if not (is_pair and text_of(row.at(2))[:1].isdigit()):
                return Shape(index, (first,))
            return Shape(index - 1, (0, 1, 2))
        labels = [at for at, h in headers.items() if h.key in _LABEL_HEADERS]
        if labels and len(times) == 1 and len(filled) <= 3:
            return Shape(index, (labels[0], times[0]))
    return None


def shape_of(table: Table) -> Shape:
    if shape := find_shape(table):
        return shape
    raise InputError(
        f"{table.name} is not a changeover table. Use a square with the same names across and "
        "down, the columns From, To and Minutes, or the columns Job and Setup."
    )


def read_changeovers(table: Table, options: ReadOptions, findings: Findings) -> Changeovers:
    shape = shape_of(table)
    header = table.rows[shape.header] if shape.header >= 0 else Row(0, [])
    body = table.rows[shape.header + 1 :]
    is_square, first = len(shape.columns) == 1, shape.columns[0]
    names = [row.at(at) for row in body for at in shape.columns[: max(1, len(shape.columns) - 1)]]
    spelling: dict[str, str] = {}
    for name in dict.fromkeys([*header.cells[first + 1 :], *names] if is_square else names):
        spelling.setdefault(same_name(name), text_of(name))
    spelling.pop("", None)
    if len(spelling) > MAX_JOBS + 1:
        raise InputError(f"{table.name} names more than {MAX_JOBS:,} products, which is the limit.")
    index = {name: at for at, name in enumerate(spelling)}

    def times_in(row: Row) -> list[Cell]:
        width = len(header.cells)
        return (
            [row.at(at) for at in range(first + 1, width)]
            if is_square
            else [row.at(shape.columns[-1])]
        )

    cells = dict.fromkeys(cell for row in body for cell in times_in(row))
    mark = find_decimal_mark(table, cells, options.decimal)
    unit = _unit(table, shape, options, findings)
    values = {cell: _value(cell, mark, unit) for cell in cells}
    minutes = np.full((1 if len(shape.columns) == 2 else len(index), len(index)), np.nan)
    across = [index.get(same_name(cell), -1) for cell in header.cells[first + 1 :]]
    for row in body:
        labels = [index.get(same_name(row.at(at)), -1) for at in shape.columns[:2]]
        source = 0 if len(shape.columns) == 2 else labels[0]
        targets = across if is_square else [labels[len(shape.columns) - 2]]
        if is_square and len(row.cells) > len(header.cells):
            findings.fault(
                f"{table.place(row)}: '{text_of(row.cells[-1])}' stands beyond the last header. "
                "Name its column, or remove it."
            )
        for offset, (target, cell) in enumerate(zip(targets, times_in(row), strict=True)):
            value = values[cell]
            if value is None:
                continue
            if (
                value >= 0
                and min(source, target) >= 0
                and not abs(minutes[source, target] - value) > 0
            ):
                minutes[source, target] = value
                continue
            column = text_of(header.at(first + 1 + offset if is_square else shape.columns[-1]))
            place = f"{table.place(row, column)}: '{text_of(cell)}'"
            if value < 0:
                findings.parse(table, row, column, cell, lambda bad: parse_minutes(bad, mark, unit))
                minutes[source, target] = 0  # So that it is not also reported as missing.
            elif min(source, target) < 0:
                findings.fault(f"{place} belongs to no product. Add the missing name.")
            else:
                findings.fault(
                    f"{place} differs from an earlier time for the same change. Keep one."
                )
    corner = [w for w in header_of(header.at(first)).words if w in _FROM | _TO] if is_square else []
    if len(corner) == 2 and corner[0] in _TO:
        findings.notes.append(f"As its corner says, the rows of {table.name} are the next product.")
        minutes = minutes.T
    if len(shape.columns) == 2:
        square = np.broadcast_to(minutes, (len(index), len(index)))
        return Changeovers(table.name, list(spelling.values()), square, minutes[0])
    return Changeovers(table.name, list(spelling.values()), minutes)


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
            yield table.rows[shape.header].at(shape.columns[-1])
        for row in table.rows[: max(shape.header, 0)]:
            yield from row.cells[:5]
        yield table.sheet or ""

    for cell in places():
        if unit := header_of(cell).minutes:
            if unit != 1:
                findings.notes.append(f"Changeovers are read in the unit of '{text_of(cell)}'.")
            return unit
    findings.notes.append(f"{table.name} gives no unit, and is read as minutes.")
    return 1.0
