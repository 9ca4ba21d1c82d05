"""A planner's own sequence: job names in order, with lines and starts where the table has them."""

from contextlib import suppress
from datetime import datetime, time
from operator import attrgetter

from sched_core.errors import InputError
from sched_core.files.cells.dates import find_day_first, parse_date
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import header_of
from sched_core.files.cells.numbers import find_decimal_mark, parse_figure, parse_minutes
from sched_core.files.cells.opening import File, read_tables
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.columns.column_values import is_date
from sched_core.files.orders.columns.job_columns import Layout, find_layout
from sched_core.files.orders.columns.vocabulary import is_blank, says
from sched_core.planning.carrying import NamedPlan, Placed, Time


def _start_column(layout: Layout) -> int | None:
    headers = {at: header_of(layout.headers[at]) for at in layout.unused}
    return next(
        (at for at, each in headers.items() if says(each, "start") and not says(each, "setup")),
        None,
    )


def parse_plan_table(file: File) -> NamedPlan:
    layouts = [find_layout(table, {}) for table in read_tables(file)[0] if table.rows]
    layout = max(
        layouts, key=lambda each: ("name" in each.columns, _start_column(each) is not None)
    )
    table, findings = layout.table, Findings()
    if "name" not in layout.columns:
        if any(len(row.cells) > 1 for row in table.rows) and len(table.rows) > 1:
            raise InputError(
                f"{file.name} has no column of job names. Name one Job, or list the names alone."
            )
        return NamedPlan.of(
            [text_of(cell) for row in table.rows for cell in row.cells if cell != ""]
        )
    rows, column = (
        [row for row in layout.body if layout.cell(row, "name") != ""],
        _start_column(layout),
    )
    cells, title = (
        [row.at(column) for row in rows],
        "" if column is None else layout.headers[column],
    )
    day_first, mark = find_day_first(table, cells, None), find_decimal_mark(table, cells, None)

    def parse(cell: Cell) -> Time | None:
        if is_blank(cell):
            return None
        if (
            not is_date(cell)
            and not header_of(title).minutes
            and 40_000 < (day := parse_figure(cell, mark)[0]) < 55_000
        ):
            cell = day  # A date from Excel that has lost its format.
        elif not is_date(cell):
            return parse_minutes(cell, mark, header_of(title).minutes or 1)
        value = parse_date(cell, day_first)
        return value if isinstance(value, datetime) else datetime.combine(value, time())

    entries = [
        Placed(
            text_of(layout.cell(row, "name")),
            text_of(layout.cell(row, "machine")) or None,
            findings.parse(table, row, title, cell, parse),
        )
        for row, cell in zip(rows, cells, strict=True)
    ]
    if findings.faults:
        raise InputError(*findings.all_faults())
    with suppress(TypeError):  # Starts that are missing, or of two kinds, leave the table's order.
        entries = sorted(entries, key=attrgetter("start"))
    return NamedPlan(tuple(entries))
