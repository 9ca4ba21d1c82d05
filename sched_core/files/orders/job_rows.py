"""Which rows of a job list are jobs to plan."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.job_columns import find_header, headers_of, is_job_list, map_columns
from sched_core.model.instance import MAX_JOBS

MOST_ROWS_FOR_ALL_MACHINES = 10 * MAX_JOBS
TOTAL = re.compile(r"(grand |sub-?|zwischen|gesamt|end)?(totals?|sum|summe|gesamt|ergebnis)\b|σ|∑")


class Layout(NamedTuple):
    """A job list with its header found and its columns known."""

    table: Table
    header: int
    headers: list[str]
    columns: dict[str, int]

    def cell(self, row: Row, role: str) -> Cell:
        return row.at(self.columns.get(role))

    def title(self, role: str) -> str:
        return self.headers[self.columns[role]] if role in self.columns else ""

    def values(self, role: str, rows: list[Row] | None = None) -> list[str]:
        """The column's different values, each as it is first spelt."""
        found: dict[str, str] = {}
        for row in self.table.rows[self.header + 1 :] if rows is None else rows:
            found.setdefault(same_name(self.cell(row, role)), text_of(self.cell(row, role)))
        return [text for text in found.values() if text]


def find_layout(table: Table, chosen: Mapping[str, str]) -> Layout:
    header = find_header(table, chosen)
    return Layout(table, header, headers_of(table, header), map_columns(table, header, chosen))


def _too_many(table: Table) -> InputError:
    return InputError(
        f"{table.name} has more than {MAX_JOBS:,} jobs, which is the limit. Plan a shorter period."
    )


def refuse_long_list(table: Table) -> None:
    """A watcher for a table that is still being read."""
    if is_job_list(table):
        for_several = "machine" in find_layout(table, {}).columns
        if len(table.rows) > (MOST_ROWS_FOR_ALL_MACHINES if for_several else MAX_JOBS + 500):
            raise _too_many(table)


def job_rows(layout: Layout, findings: Findings) -> list[Row]:
    """The rows below the header, less totals, remarks and repeats of the header."""
    table, header = layout.table, layout.table.rows[layout.header]
    rows: list[Row] = []
    skipped = []
    for row in table.rows[layout.header + 1 :]:
        filled = [cell for cell in row.cells if cell != ""]
        first, has_due = same_name(filled[0]), layout.cell(row, "due") != ""
        stands_apart = row.number > (rows[-1] if rows else header).number + 1
        is_total = not has_due and any(TOTAL.match(same_name(cell)) for cell in filled[:3])
        is_bare_total = (
            row is table.rows[-1]
            and not has_due
            and "name" in layout.columns
            and not re.search(r"[^\W\d]", "".join(map(text_of, filled)))
            and layout.cell(row, "name") == ""
        )
        is_remark = len(filled) == 1 and (first.startswith("#") or (stands_apart and " " in first))
        if is_total or is_bare_total or is_remark or row.cells == header.cells:
            skipped.append(f"{row.number} ('{text_of(filled[0])[:30]}')")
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


def for_one_machine(
    layout: Layout, rows: list[Row], wanted: str | None, findings: Findings
) -> list[Row]:
    table, machines = layout.table, layout.values("machine", rows)
    if wanted and same_name(wanted) not in map(same_name, machines):
        known = f"It has {listing(machines)}." if machines else "It has no machine column."
        raise InputError(f"{table.name} has no jobs for the machine '{wanted}'. {known}")
    if len(machines) > 1:
        if not wanted:
            raise InputError(
                f"{table.name}, column '{layout.title('machine')}': the jobs are for "
                f"{listing(machines)}. Choose the machine to plan (--only-machine)."
            )
        for row in rows:
            if layout.cell(row, "machine") == "":
                place = table.place(row, layout.title("machine"))
                findings.fault(f"{place}: the cell is empty. Enter the job's machine.")
        kept = [row for row in rows if same_name(layout.cell(row, "machine")) == same_name(wanted)]
        findings.notes.append(
            f"Only the {len(kept):,} of {len(rows):,} jobs for {wanted} are used."
        )
        rows = kept
    if not rows:
        raise InputError(f"{table.name} has no jobs below its header. Add a row for each job.")
    if len(rows) > MAX_JOBS:
        raise _too_many(table)
    return rows
