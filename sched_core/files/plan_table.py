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
from sched_core.files.cells.table import Cell, Table, text_of
from sched_core.files.orders.frame import Frame
from sched_core.files.orders.proposing.headers import find_header
from sched_core.files.orders.proposing.orders import propose_orders
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.values import is_date
from sched_core.files.orders.vocabulary import is_blank, says
from sched_core.planning.named_plan import NamedPlan, Placed
from sched_core.planning.times import Time


def _with_roles(table: Table) -> TableProposal:
    plan = TableProposal(table.name, "orders", Frame.below(table, find_header(table)))
    propose_orders(plan, ())
    return plan


def _start_column(plan: TableProposal) -> str | None:
    headers = {title: header_of(title) for title in plan.free}
    starts = (title for title, each in headers.items() if says(each, "start"))
    return next((title for title in starts if not says(headers[title], "setup")), None)


def parse_plan_table(file: File) -> NamedPlan:
    plans = [_with_roles(table) for table in read_tables(file)[0] if table.rows]
    plan = max(plans, key=lambda each: ("name" in each.roles, _start_column(each) is not None))
    table, findings, name = plan.frame.table, Findings(), plan.roles.get("name")
    if name is None:
        if any(len(row.cells) > 1 for row in table.rows) and len(table.rows) > 1:
            raise InputError(
                f"{file.name} has no column of job names. Name one Job, or list the names alone."
            )
        return NamedPlan.of(
            [text_of(cell) for row in table.rows for cell in row.cells if cell != ""]
        )
    frame, column = (
        plan.frame.where(cell != "" for cell in plan.frame.cells(name)),
        _start_column(plan),
    )
    cells, title = frame.cells(column), column or ""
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

    names, lines = frame.cells(name), frame.cells(plan.roles.get("machine"))
    entries = [
        Placed(text_of(job), text_of(line) or None, findings.parse(table, row, title, cell, parse))
        for row, job, line, cell in zip(frame.rows, names, lines, cells, strict=True)
    ]
    if findings.faults:
        raise InputError(*findings.all_faults())
    with suppress(TypeError):  # Starts that are missing, or of two kinds, leave the table's order.
        entries = sorted(entries, key=attrgetter("start"))
    return NamedPlan(tuple(entries))
