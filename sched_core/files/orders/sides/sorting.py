"""Telling by its content what a sheet or a file holds."""

from sched_core.errors import InputError
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Table
from sched_core.files.orders.columns.column_values import is_number
from sched_core.files.orders.columns.job_columns import (
    QUANTITIES,
    Layout,
    find_layout,
    is_job_list,
    named_roles,
)
from sched_core.files.orders.sides.changeover_shapes import ANY, by_line, find_shape
from sched_core.files.orders.sides.changeovers import changeover_shape, holds_energy

# By the name of its flag, and of its argument in Python.
SIDES = {
    "setups": "changeovers",
    "setup_energy": "changeover energy",
    "lines": "lines",
    "products": "products",
}
_SETUP_SHEETS = ("setup", "changeover", "rüst", "ruest", "wechsel")
LONGEST_HEADER = 60
_TIMES = {"duration", *QUANTITIES}


def _is_named_setups(table: Table) -> bool:
    return any(stem in same_name(table.sheet or "") for stem in _SETUP_SHEETS)


def side_of(table: Table) -> str | None:
    if not table.rows or is_job_list(table):
        return None
    shape, is_named = changeover_shape(table), _is_named_setups(table)
    if not (shape and (shape.source is not None or is_named)):
        if _holds_lines(table):
            return "lines"
        if _holds_products(table):
            return "products"
    if shape or is_named:
        return "setup_energy" if holds_energy(table) else "setups"
    return None


def _holds_lines(table: Table) -> bool:
    """A row for each line, below headers: not a list of terms of which one is Machine."""
    layout, roles = find_layout(table, {}, kind="lines"), named_roles(table)
    names, own = layout.values("machine"), layout.columns.keys() - {"machine"}
    is_headed = all(len(title) <= LONGEST_HEADER for title in layout.headers) and (
        own or layout.header == 0
    )
    is_by_product = (
        "family" in roles
        and "product" in named_roles(table, "products")
        and not {"current", "allowed"} & own
    )
    return bool(
        is_headed
        and len(names) == len(layout.body) > 0
        and (own or len(layout.headers) < 3)
        and ("machine" in roles or "idle_kw" in own)
        and not is_by_product
    )


def _holds_products(table: Table) -> bool:
    roles, layout = named_roles(table), find_layout(table, {}, kind="products")
    own = named_roles(table, "products")
    if "name" in roles and {"quantity", "duration"} & roles:
        return False
    has_figures = {"rate", "cycle", "power", "family"} & own or {"machine", "duration"} <= own
    return bool(
        ({"product", "family"} & own and len(own) > 1 and has_figures)
        or ("product" in own and layout.lines)
    )


def side_sheet(tables: list[Table], side: str) -> Table:
    """Of a file that was given as that side."""
    return next((table for table in tables if side_of(table) == side), tables[0])


def job_sheet(name: str, tables: tuple[Table, ...], sheet: str | None) -> Table:
    if sheet:
        for table in tables:
            if same_name(table.sheet or "") == same_name(sheet):
                return table
        sheets = listing([table.sheet for table in tables if table.sheet])
        raise InputError(f"{name} has no sheet '{sheet}'. It has: {sheets or 'none'}.")
    if len(tables) == 1:
        return tables[0]
    lists = [table for table in tables if is_job_list(table)]
    timed = [t for t in lists or tables if _TIMES & named_roles(t) and (lists or not side_of(t))]
    lists = timed or lists
    if len(lists) > 1:
        raise InputError(
            f"{name} has jobs in the sheets {listing([table.sheet for table in lists])}. "
            "Choose one (--sheet)."
        )
    return (lists or [table for table in tables if table.rows])[0]


def sheets_by_side(tables: tuple[Table, ...], jobs: Table) -> dict[str, list[Table]]:
    found: dict[str, list[Table]] = {}
    for table in tables:
        if table is not jobs and (side := side_of(table)):
            found.setdefault(side, []).append(table)
    return found


def one_sheet(
    name: str, side: str, tables: list[Table], jobs: Layout | None, products: Table | None
) -> Table | None:
    """Sheets that name no product of the `jobs`, and no family among the `products`, are left
    alone, unless they are named as setups."""
    named = [table for table in tables if _is_named_setups(table)]
    listed = (
        {same_name(cell) for row in products.rows[1:] for cell in row.cells if not is_number(cell)}
        if products
        else set()
    )
    found = named or [
        t for t in tables if jobs is None or _is_about(_labels(t, side), jobs, listed)
    ]
    if len(found) > 1:
        raise InputError(
            f"{name} has {SIDES[side]} in the sheets {listing([t.sheet for t in found])}. Keep "
            "one, "
            f"or give the right one as a file of its own (--{side.replace('_', '-')})."
        )
    return found[0] if found else None


def _labels(table: Table, side: str) -> set[str]:
    if side == "products":
        fits = find_layout(table, {}, kind=side).fits
        columns: list[int | None] = [
            at for role in ("product", "family") for _, at in fits.get(role, [])
        ]
    else:
        table = next(iter(by_line(table).values()))
        columns = [shape.source, shape.to] if (shape := find_shape(table)) else []
    return {same_name(row.at(at)) for row in table.rows[1:] for at in columns} - {""}


def _is_about(labels: set[str], jobs: Layout, listed: set[str]) -> bool:
    usual = [jobs.columns[role] for role in ("name", "family") if role in jobs.columns]
    return (
        bool(labels & {ANY, *listed}) or jobs.column_holding(labels, jobs.body, usual) is not None
    )
