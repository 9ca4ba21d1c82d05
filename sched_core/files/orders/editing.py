"""Changing a draft's cells, and starting the tables that it lacks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Cell, Row, Table, clean, table_of
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.frame import headers_of
from sched_core.files.orders.problem_tables import (
    TABLE_NAMES,
    lines_table,
    resources_table,
    square_table,
)
from sched_core.files.orders.square import ANY, Changeovers
from sched_core.files.orders.tidy.lines import ONE_MACHINE
from sched_core.model.line import Line

Cells = Mapping[int, object]  # By column.


def editable(draft: Draft, key: str) -> tuple[Table, int]:
    """That table and the index of its header, which is −1 if it has none. The key of a square that
    came from no table is its kind."""
    if key not in draft.book.sources:
        return square_table(draft.book.squares[key]), 0
    proposed = draft.reading.proposal.tables.get(key)
    return draft.book.sources[key].table, proposed.frame.header if proposed else 0


def keys_of_kind(draft: Draft, kind: str) -> list[str]:
    keys = [key for key, each in draft.reading.proposal.kinds.items() if each == kind]
    return keys or ([kind] if kind in draft.book.squares else [])


def edit_cells(
    draft: Draft,
    key: str,
    changed: Mapping[int, Cells],
    added: Sequence[Cells] = (),
    removed: Sequence[int] = (),
) -> None:
    """Rows count from 0 below the header."""
    table, header = editable(draft, key)
    body = [
        _with_cells(row, changed[at]) if at in changed else row
        for at, row in enumerate(table.rows[header + 1 :])
        if at not in removed
    ]
    first_new = table.rows[-1].number + 1
    body += [_with_cells(Row(first_new + at, []), cells) for at, cells in enumerate(added)]
    rows = table.rows[: header + 1] + [row for row in body if row.cells]
    _use(draft, key, replace(table, rows=rows or table.rows))


def _use(draft: Draft, key: str, table: Table) -> None:
    if key in draft.book.sources:
        draft.use_table(key, table)
    else:
        draft.use_table(draft.book.free_key(table), table, key)


def _with_cells(row: Row, cells: Cells) -> Row:
    width = max(len(row.cells), max(cells, default=-1) + 1)
    values = [clean(cells[at]) if at in cells else row.at(at) for at in range(width)]
    while values and values[-1] == "":
        values.pop()
    return Row(row.number, values)


def add_column(draft: Draft, key: str, title: str) -> None:
    table, at = editable(draft, key)
    titles = table.rows[at]
    header = Row(titles.number, [*map(titles.at, range(len(headers_of(table, at)))), title])
    _use(draft, key, replace(table, rows=[*table.rows[:at], header, *table.rows[at + 1 :]]))


def start_table(draft: Draft, kind: str) -> None:
    """One to fill in, which changes nothing until then."""
    assembly = draft.reading.assembly
    products = assembly.setups.needed if assembly and assembly.setups else []
    if kind == "lines":
        names = [each.line.name for each in assembly.lines] if assembly else []
        table = lines_table(
            [Line(name) for name in names if name != ONE_MACHINE] or [Line("Line 1")]
        )
        table.rows[0].cells.extend(["Speed", "Current product", "Allowed products"])
    elif kind == "resources":
        table = resources_table(draft.instance.capacities if draft.instance else {})
    elif kind == "products":
        rows: list[list[Cell]] = [["Product", "Family", "Rate (pcs/h)", "Power (kW)"]]
        rows += ([name] for name in draft.reading.unrated or products)
        table = table_of(TABLE_NAMES[kind], rows)
    else:
        zeros = np.zeros((len(products), len(products)))
        square = Changeovers(TABLE_NAMES[kind], products, zeros, None, kind == "setup_energy")
        table = square_table(square)
    _use(draft, kind, table)


def missing_products(draft: Draft) -> list[str]:
    """Those that the one table of changeovers lacks."""
    setups = draft.reading.assembly.setups if draft.reading.assembly else None
    if setups is None:
        return []
    labels = set(map(same_name, setups.shown.labels if setups.shown else []))
    tables = setups.tables["setups"]
    if ANY in labels or len(tables) > 1 or any(t.has("machine", "attribute") for t in tables):
        return []
    return [name for name in setups.needed if same_name(name) not in labels]


def add_missing_products(draft: Draft) -> None:
    """Widen the changeovers by cells to fill in."""
    setups = draft.reading.assembly.setups if draft.reading.assembly else None
    if not (setups and setups.shown):
        return
    key, missing = keys_of_kind(draft, "setups")[0], missing_products(draft)
    if setups.shown.before_any is not None:
        edit_cells(draft, key, {}, [{0: name} for name in missing])
        return
    # The square is in minutes, and has other columns than the table that it replaces.
    tables = {at: each for at, each in draft.answers.tables.items() if at != key}
    if key in draft.answers.tables:
        old = draft.answers.tables[key]
        tables[key] = type(old)(kind=old.kind, by=old.by, line=old.line)
    draft.answers = replace(draft.answers, setup_unit=None, tables=tables)
    _use(draft, key, square_table(setups.shown, missing))
