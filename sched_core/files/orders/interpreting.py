"""Reading an order book as a problem, step by step."""

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.table import Row, Table
from sched_core.files.orders.assembly import Assembly
from sched_core.files.orders.columns.column_questions import check_columns
from sched_core.files.orders.columns.job_columns import Layout, find_layout, named_roles
from sched_core.files.orders.columns.unused_columns import note_unused
from sched_core.files.orders.job_cells import JobCells
from sched_core.files.orders.job_rows import job_rows
from sched_core.files.orders.job_times import TIME_ROLES, JobTimes, MissingStartError
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.order_book import OrderBook, Reading
from sched_core.files.orders.plan_times import make_calendar, with_stated_times
from sched_core.files.orders.priorities import priority_weights
from sched_core.files.orders.selection import kept_rows, orders_of
from sched_core.files.orders.sides.changeovers import changeover_shape
from sched_core.files.orders.sides.lines import line_names
from sched_core.files.orders.sides.sorting import (
    SIDES,
    job_sheet,
    one_sheet,
    sheets_by_side,
    side_of,
)
from sched_core.files.prices.choices import holds_prices
from sched_core.model.instance import MAX_JOBS


def interpret(book: OrderBook, options: ReadOptions) -> Reading:
    reading = Reading(options, Findings(notes=list(book.notes)))
    findings = reading.findings
    with findings.collecting():
        _interpret(book, reading)
    if reading.layout:
        note_unused(reading.layout, findings)
    findings.notes, findings.faults = (
        list(dict.fromkeys(each)) for each in (findings.notes, findings.faults)
    )
    if reading.instance:
        reading.instance = reading.instance.with_notes(findings.notes)
    return reading


def _interpret(book: OrderBook, reading: Reading) -> None:
    findings, layout = reading.findings, _lay_out(book, reading)
    options = reading.options = with_stated_times(reading.options, layout)
    rows = job_rows(layout, findings)
    reading.all_orders = len({layout.cell(row, "name") for row in rows} - {""}) or len(rows)
    reading.machines = layout.values("machine", rows)
    try:
        check_columns(layout, options, "products" in reading.sides, findings)
    except InputError:
        _refuse_other_content(layout.table, options)
        raise
    rows = _with_something_left(layout, kept_rows(layout, rows, options, findings), reading)
    orders = orders_of(layout, rows, options.repeats, findings)
    reading.planned_orders = len(orders)
    if len(orders) > MAX_JOBS:
        raise InputError(
            f"{layout.table.name} has more than {MAX_JOBS:,} jobs, which is the limit: it has "
            f"{len(orders):,}. Plan a shorter period, or choose rows (--keep COLUMN=VALUE)."
        )
    reading.priorities = priority_weights(layout.values("priority", rows), options.priorities)
    if not options.start:
        _ask_for_start(layout, rows, reading)
    calendar = make_calendar(options)
    if calendar and not options.timezone:
        findings.notes.append(f"No time zone is given, so times are in {calendar.start.tzinfo}.")
    reading.instance = Assembly(reading, layout, orders, calendar).instance(book.name)


def _lay_out(book: OrderBook, reading: Reading) -> Layout:
    options, sides = reading.options, reading.sides
    sides |= book.sides
    table = job_sheet(book.name, book.tables, options.sheet)
    sheets = sheets_by_side(book.tables, table)

    def fill(side: str, jobs: Layout | None) -> None:
        products = each if isinstance(each := sides.get("products"), Table) else None
        if side not in sides and (
            found := one_sheet(book.name, side, sheets.get(side, []), jobs, products)
            or book.remembered.get(side)
        ):
            sides[side] = found

    fill("lines", None)
    known = line_names(lines, options) if isinstance(lines := sides.get("lines"), Table) else []
    layout = reading.layout = find_layout(table, options.columns, options.line_columns, known)
    fill("products", layout)
    for side in ("setups", "setup_energy"):
        fill(side, layout)
    used = {id(each): side for side, each in sides.items()}
    notes = reading.findings.notes
    notes += [
        f"The sheet {t.sheet} holds the {SIDES[used[id(t)]]}."
        for t in book.tables
        if used.get(id(t)) in ("lines", "products")
    ]
    if unused := [t.sheet for t in book.tables if t is not table and id(t) not in used]:
        notes.append(f"Sheets not used: {listing(unused, 50)}.")
    return layout


def _ask_for_start(layout: Layout, rows: list[Row], reading: Reading) -> None:
    """Before anything else that needs one, as the dates suggest a day."""
    mark = JobCells(layout, rows, reading.options, Findings()).mark
    clock = JobTimes(layout, rows, mark, reading.options.dates, None, Findings())
    for role in filter(clock.holds_dates, TIME_ROLES):
        try:
            clock.read(role, 1)
        except MissingStartError as error:
            reading.first_due_day = error.first_day
            if reading.options.shifts or "lines" in reading.sides:
                raise
            return
        except InputError:
            return


def _refuse_other_content(table: Table, options: ReadOptions) -> None:
    if options.columns or len(table.rows) < 2:
        return
    side, shape, roles = side_of(table), changeover_shape(table), named_roles(table)
    # Names with one time each could as well be jobs that lack a due column.
    if side and not (shape and shape.source is None) and not {"name", "duration"} <= roles:
        raise InputError(
            f"{table.name} holds {SIDES[side]}, and is no job list. Give it beside one "
            f"(--{side.replace('_', '-')} FILE)."
        )
    if not side and not {"name", "duration", "quantity"} & roles and holds_prices([table]):
        raise InputError(
            f"{table.name} holds prices, and is no job list. Give it beside one (--prices FILE)."
        )


def _with_something_left(layout: Layout, rows: list[Row], reading: Reading) -> list[Row]:
    if not {"remaining", "done"} & layout.columns.keys():
        return rows
    left = JobCells(layout, rows, reading.options, Findings()).quantities()
    kept = [row for row, count in zip(rows, left, strict=True) if count != 0]
    if not kept:
        raise InputError(
            f"No order of {layout.table.name} has a quantity left to make. Export the open ones."
        )
    if len(kept) < len(rows):
        reading.findings.notes.append(
            f"Left out as finished, with nothing left to make: {len(rows) - len(kept):,} of "
            f"{len(rows):,} rows."
        )
    return kept
