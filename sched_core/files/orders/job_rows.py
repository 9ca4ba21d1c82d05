"""Which rows of a job list are orders: not its totals, remarks and repeated headers."""

import re
from contextlib import suppress

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.numbers import parse_figure
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.columns.job_columns import Layout, is_job_list
from sched_core.model.instance import MAX_JOBS

MOST_ROWS = 20 * MAX_JOBS  # An export also holds finished orders, and other lines'.
TOTAL = re.compile(
    r"(grand |sub-?|zwischen|gesamt|end|sous-)?"
    r"(totals?|totale|totaux|sum|summe|gesamt|ergebnis)\b|σ|∑|合计|总计|小计"
)


def refuse_long_list(table: Table) -> None:
    """A watcher for a table that is still being read."""
    if len(table.rows) > MOST_ROWS and is_job_list(table):
        raise InputError(
            f"{table.name} has more than {MOST_ROWS:,} rows, and a plan takes up to {MAX_JOBS:,} "
            "jobs. Export a shorter period."
        )


def job_rows(layout: Layout, findings: Findings) -> list[Row]:
    table, header = layout.table, layout.table.rows[layout.header]
    due, name = layout.columns.get("due"), layout.columns.get("name")
    rows: list[Row] = []
    skipped, since_total = [], 0
    for row in layout.body:
        has_due = row.at(due) != ""
        is_total = not has_due and _is_total(layout, row, rows, since_total)
        is_remark = False
        if (not has_due or row.at(name) == "" or due == name) and row.cells.count("") == len(
            row.cells
        ) - 1:
            text = same_name(row.cells[-1])
            stands_apart = row.number > (rows[-1] if rows else header).number + 1
            is_remark = text.startswith("#") or (stands_apart and " " in text)
        if is_total or is_remark or row.cells == header.cells:
            first = next(cell for cell in row.cells if cell != "")
            skipped.append(f"{row.number} ('{text_of(first)[:30]}')")
            since_total = len(rows) if is_total else since_total
            continue
        if table.delimiter == "," and len(row.cells) > len(header.cells):
            findings.fault(
                f"{table.place(row)}: '{text_of(row.cells[-1])}' stands beyond the last header. "
                "Put quotation marks around a value that holds a comma, or name the column."
            )
        rows.append(row)
    if skipped:
        findings.notes.append(f"Skipped as totals or remarks: row {listing(skipped)}.")
    return rows


def _is_total(layout: Layout, row: Row, above: list[Row], since: int) -> bool:
    """Of a row with no due time: it says so, or has no name and holds a sum."""
    filled = [cell for cell in row.cells if cell != ""]
    if any(TOTAL.match(same_name(cell)) for cell in filled[:3]):
        return True
    if layout.cell(row, "name") != "":
        return False
    has_text = bool(re.search(r"[^\W\d]", "".join(map(text_of, filled))))
    if "name" in layout.columns and not has_text and row is layout.body[-1]:
        return True
    if "name" not in layout.columns and (has_text or len(above) < 2 or row is not layout.body[-1]):
        return False
    amounts = [
        layout.columns[role]
        for role in ("duration", "quantity", "remaining")
        if role in layout.columns
    ]
    return any(
        _is_sum(row.at(at), [each.at(at) for each in group])
        for at in [*amounts, *layout.lines.values()]
        for group in ([above[since:]] if above[since:] else [above])
        + [above] * (row is layout.body[-1])
    )


def _is_sum(total: Cell, cells: list[Cell]) -> bool:
    for mark in ".,":
        with suppress(ValueError):
            parts = sum(parse_figure(cell, mark)[0] for cell in cells if cell != "")
            if parts and abs(parse_figure(total, mark)[0] - parts) <= 1e-3 * parts:
                return True
    return False
