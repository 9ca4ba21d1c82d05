"""Reading a table of changeovers: their minutes, or their energy."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import MINUTES_IN, header_of, same_name
from sched_core.files.cells.numbers import KWH_IN, find_decimal_mark, parse_kwh, parse_minutes
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.columns.vocabulary import is_blank, is_value, parse_yes, says
from sched_core.files.orders.job_rows import TOTAL
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.sides.changeover_shapes import (
    ANY,
    Shape,
    by_line,
    find_shape,
    is_energy,
)
from sched_core.model.arrays import Floats
from sched_core.model.instance import MAX_JOBS

_NO_NAME = "belongs to no product. Add the missing name."
_TWO_TIMES = "differs from an earlier time for the same change. Keep one."
FORBIDDEN = np.inf
Parser = Callable[[Cell, str, float], float]


@dataclass(frozen=True, eq=False)
class Changeovers:
    """Minutes or kWh from the row's label to the column's; NaN where the table gives none."""

    name: str
    labels: list[str]
    minutes: Floats
    before_any: Floats | None = None  # Given if the time does not depend on what ran before.
    is_energy: bool = False
    only_forbids: bool = False  # It holds no figure.


def changeover_shape(table: Table) -> Shape | None:
    return find_shape(next(iter(by_line(table).values())))


def holds_energy(table: Table) -> bool:
    """Of a changeover table: whether its only figures are kWh."""
    part = next(iter(by_line(table).values()))
    shape = find_shape(part)
    if shape and shape.energy is not None:
        return shape.time is None
    titles = [
        cell for row in part.rows[: (shape.header if shape else 0) + 1] for cell in row.cells[:3]
    ]
    return any(is_energy(header_of(cell)) for cell in [*titles, table.sheet or ""])


def read_by_line(
    table: Table, options: ReadOptions, findings: Findings, *, energy: bool = False
) -> dict[str, Changeovers]:
    """By the compared name of the line; the table for all lines is under ""."""
    return {line: _read(part, options, findings, energy) for line, part in by_line(table).items()}


def _read(table: Table, options: ReadOptions, findings: Findings, energy: bool) -> Changeovers:
    shape = find_shape(table)
    if shape is None:
        raise InputError(
            f"{table.name} is not a changeover table. Use a square with the same names across and "
            "down, the columns From, To and Minutes, or the columns Job and Setup."
        )
    header = table.rows[shape.header] if shape.header >= 0 else Row(0, [])
    if shape.source is not None and shape.to is not None:
        _note_columns(table, shape, header, findings)
        figures = shape.energy if energy and shape.energy is not None else shape.time
        shape = shape._replace(time=len(header.cells) + 1 if figures is None else figures)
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
    mark, has_figures = (
        find_decimal_mark(table, cells, options.decimal),
        any(text_of(cell)[:1].isdigit() for cell in cells),
    )
    unit = (
        _kwh_unit(header, shape)
        if energy
        else _unit(table, shape, options, findings)
        if has_figures
        else 1.0
    )
    parser = parse_kwh if energy else parse_minutes
    values = {cell: _value(cell, mark, unit, parser) for cell in cells}
    minutes = np.full((1 if shape.source is None else len(index), len(index)), np.nan)
    for row in body:
        source = 0 if shape.source is None else place_of[row.at(shape.source)]
        is_forbidden = _is_ruled_out(table, row, header, shape.allowed, findings)
        for at, to in zip(columns, across or [row.at(shape.to)], strict=False):
            cell, target = row.at(at), place_of[to]
            if (value := FORBIDDEN if is_forbidden else values[cell]) is None:
                continue
            if value < 0:
                findings.parse(
                    table, row, text_of(header.at(at)), cell, lambda bad: parser(bad, mark, unit)
                )
                minutes[source, target] = 0  # So that it is not also reported as missing.
            elif (
                source < 0
                or target < 0
                or minutes[source, target] < value
                or minutes[source, target] > value
            ):
                fault = _NO_NAME if min(source, target) < 0 else _TWO_TIMES
                findings.fault(
                    f"{table.place(row, text_of(header.at(at)))}: '{text_of(cell)}' {fault}"
                )
            else:
                minutes[source, target] = value
    found = Changeovers(table.name, list(spelling.values()), minutes, None, energy, not has_figures)
    if shape.source is None:
        return replace(
            found, minutes=np.broadcast_to(minutes, (len(index),) * 2), before_any=minutes[0]
        )
    corner = [
        says(header_of(word), "to")
        for word in header_of(header.at(shape.source)).words
        if says(header_of(word), "to") or says(header_of(word), "from")
    ]
    if shape.to is None and corner == [True, False]:
        findings.notes.append(f"As its corner says, the rows of {table.name} are the next product.")
        return replace(found, minutes=minutes.T)
    return found


def _note_columns(table: Table, shape: Shape, header: Row, findings: Findings) -> None:
    source, to = (text_of(header.at(at)) for at in (shape.source, shape.to))
    notes = []
    if header.cells and not (says(header_of(source), "from") and says(header_of(to), "to")):
        notes.append(f"{table.name} is read as changes from '{source}' to '{to}'.")
    if unused := [
        text_of(cell) for at, cell in enumerate(header.cells) if at not in shape[1:] and cell != ""
    ]:
        notes.append(f"Columns not used in {table.name}: {listing(unused, 50)}.")
    findings.notes += notes


def _is_ruled_out(
    table: Table, row: Row, header: Row, column: int | None, findings: Findings
) -> bool:
    """By a list's column Allowed, or Forbidden."""
    if column is None or is_blank(row.at(column)):
        return False
    title = text_of(header.at(column))
    return findings.parse(table, row, title, row.at(column), parse_yes) == is_value(
        title, "forbidden"
    )


def _value(cell: Cell, mark: str, unit: float, parser: Parser) -> float | None:
    """None for a cell that gives no figure, and −1 for one at fault."""
    try:
        return parser(cell, mark, unit)
    except ValueError:
        if is_value(cell, "forbidden"):
            return FORBIDDEN
        return None if is_blank(cell) or cell == "/" else 0.0 if is_value(cell, "yes") else -1.0


def _kwh_unit(header: Row, shape: Shape) -> float:
    words = header_of(header.at(shape.source if shape.time is None else shape.time)).words
    return next((KWH_IN[word] for word in words if word in KWH_IN), 1.0)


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
            and (
                name in known
                or name == ANY
                or any(text_of(row.at(at))[:1].isdigit() for row in rows)
            )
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
