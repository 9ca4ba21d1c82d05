"""Orders of several operations, from their own rows or from their products' routings."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Cell
from sched_core.files.orders.tidy.lines import Lines
from sched_core.files.orders.tidy.products import listed_lines, product_keys, read_making
from sched_core.files.orders.tidy.selection import Order, operation_name, orders_of
from sched_core.files.orders.tidy.stages.lists import without_point
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.vocabulary import is_blank
from sched_core.plurals import counted

# Exports often give these in only one of an order's rows.
_OF_THE_ORDER = ("due", "due_time", "weight", "priority", "firm", "quantity", "product", "family")
_OF_ITS_START = ("release", "fixed_start", "started", "running", "after")
_NUMBERED = re.compile(r"(\D*)([0-9]{1,9}(?:\.[0-9]{1,9})?)")
Stages = list[list[int]]  # Of one order: the jobs of each of its operations, in their order.


def has_operations(orders: TidyTable) -> bool:
    """Whether its rows are operations."""
    return orders.has("name") and (orders.options.all_operations or orders.has("order"))


def _rows_by_order(rows: TidyTable) -> list[list[int]]:
    groups: dict[str | int, list[int]] = defaultdict(list)
    for at, key in enumerate(rows.keys("order" if rows.has("order") else "name")):
        groups[key or at].append(at)
    return list(groups.values())


def with_order_cells(rows: TidyTable) -> TidyTable:
    """Each operation with what any row of its order says about the whole, be that row done."""
    if not has_operations(rows):
        return rows
    groups = _rows_by_order(rows)
    for role in filter(rows.has, _OF_THE_ORDER):
        cells = list(rows.cells(role))
        for group in groups:
            given = next((cells[at] for at in reversed(group) if not is_blank(cells[at])), "")
            for at in group:
                cells[at] = given if is_blank(cells[at]) else cells[at]
        rows = rows.with_cells(role, cells)
    return rows


def numbers_of(operations: Iterable[str]) -> dict[str, float] | None:
    """Of '10' and '20 Paint', or 'Op 1' and 'Op 2'. Not of 'Saw 2' and 'Paint 1'."""
    found = {each: _NUMBERED.match(each) for each in operations}
    numbers = {each: float(match[2]) for each, match in found.items() if match}
    prefixes = {same_name(match[1]) for match in found.values() if match}
    return numbers if len(numbers) == len(found) and len(prefixes) <= 1 else None


def _in_order(operations: Iterable[str], table: TidyTable) -> list[str]:
    listed = list(dict.fromkeys(operations))
    if numbers := numbers_of(listed):
        return sorted(listed, key=numbers.__getitem__)
    if len(listed) > 1:
        table.findings.notes.append(
            f"The operations in {table.name} have no numbers, so they go in the order of the rows."
        )
    return listed


def operations_of(planned: TidyTable) -> list[Order]:
    """A job for each operation, order by order."""
    groups = _rows_by_order(planned)
    operations = _operation_labels(planned, groups)
    wholes = [text or "" for text in planned.texts("order" if planned.has("order") else "name")]
    named = planned
    if not planned.has("order"):
        names: list[Cell] = [
            operation_name(whole, operation) if whole and operation else whole
            for whole, operation in zip(wholes, operations, strict=True)
        ]
        named = _with_alternatives(planned.with_cells("name", names))
    places: dict[int, tuple[int, int]] = {}
    for number, group in enumerate(groups):
        listed = [operations[at] for at in group]
        in_order = _in_order(listed, planned) if planned.has("operation") else listed
        ranks = {operation: rank for rank, operation in enumerate(in_order)}
        places |= {at: (number, ranks[operations[at]]) for at in group}
    return [
        job._replace(whole=wholes[at], operation=operations[at]) if operations[at] else job
        for job in sorted(orders_of(named), key=lambda job: places[job.rows[0]])
        for at in job.rows[:1]
    ]


def _operation_labels(rows: TidyTable, groups: list[list[int]]) -> list[str]:
    """With no column for them, an order's rows go by their lines, or else are counted."""
    if header := rows.header("operation"):
        labels = [without_point(text or "") for text in rows.texts("operation")]
        if empty := [at for group in groups if len(group) > 1 for at in group if not labels[at]]:
            rows.fault(empty, header, "is empty, in an order of several rows. Enter the operation")
        return labels
    labels, lines = [""] * len(rows), rows.texts("machine")
    for group in groups if len(groups) < len(rows) else ():
        visits = Counter[str]()
        for at in group:
            visits[line := lines[at] or ""] += 1
            labels[at] = line if line and visits[line] == 1 else f"{line} {visits[line]}".strip()
    return labels


def _with_alternatives(rows: TidyTable) -> TidyTable:
    """Rows of one operation that each name another line are lines to choose from."""
    names = rows.keys("name")
    are_lines = (
        len(set(names)) < len(set(zip(names, rows.keys("machine"), strict=True))) == len(rows)
    )
    if are_lines and not rows.options.repeats:
        return replace(rows, options=replace(rows.options, repeats="lines"))
    return rows


def routed(orders: list[Order], planned: TidyTable, products: Sequence[TidyTable]) -> list[Order]:
    """A job for each operation of an order's product, where a table of products is a routing."""
    table = next((each for each in products if each.has("operation")), None)
    if table is None or any(order.operation for order in orders):
        return orders
    keys, listed = product_keys(table, planned), defaultdict[str, list[str]](list)
    for key, operation in zip(table.keys("product"), table.texts("operation"), strict=True):
        listed[key] += [without_point(operation)] if operation else []
    routings = {key: _in_order(listed[key], table) for key in set(keys) - {""}}
    return [
        Order(operation_name(order.name, step), order.rows, order.name, step) if step else order
        for order in orders
        for step in routings.get(keys[order.rows[0]]) or [""]
    ]


def job_names_in(rows: TidyTable, products: Sequence[TidyTable]) -> list[str]:
    """Those that all its rows would have, were they planned."""
    aside = Findings()  # Rows that are left out may have faults, which do not matter.
    rows = replace(rows, findings=aside, faulty={})
    if not rows.has("name"):
        return []
    orders = operations_of(rows) if has_operations(rows) else []
    firsts = {name: at for at, name in reversed(list(enumerate(rows.texts("name")))) if name}
    orders = orders or [Order(name, [firsts[name]]) for name in rows.different("name")]
    with aside.collecting():
        orders = routed(orders, rows, [replace(each, findings=aside) for each in products])
    return [order.name for order in orders]


def stages_of(orders: Sequence[Order]) -> list[Stages]:
    """Of each order that has operations."""
    numbered = [at for at, order in enumerate(orders) if order.operation and order.whole]
    return [
        [list(jobs) for _, jobs in groupby(own, key=lambda at: orders[at].operation)]
        for _, own in groupby(numbered, key=lambda at: orders[at].whole)
    ]


def chained(orders: Sequence[Order]) -> list[list[int]]:
    """By job, those of its order's operation before."""
    predecessors: list[list[int]] = [[] for _ in orders]
    for stages in stages_of(orders):
        for earlier, later in pairwise(stages):
            for job in later:
                predecessors[job] = earlier
    return predecessors


def rows_of(
    orders: Sequence[Order], planned: TidyTable, products: Sequence[TidyTable], lines: Lines
) -> TidyTable:
    """Those of `orders`, one after another. What is said of a whole order's start stays with its
    first operation, and what is said of its end with its last."""
    rows = planned.taking(at for order in orders for at in order.rows)
    if not (all_stages := stages_of(orders)):
        return rows
    owners = [job for job, order in enumerate(orders) for _ in order.rows]
    has_own_rows = len({order.rows[0] for order in orders}) == len(orders)
    if not (has_own_rows and has_operations(planned) and planned.has("operation")):
        rows = rows.with_cells("operation", [orders[job].operation for job in owners])
    first_of = {job: stages[0][0] for stages in all_stages for each in stages[1:] for job in each}
    for role in filter(rows.has, _OF_ITS_START):
        cells = [planned.cells(role)[order.rows[0]] for order in orders]
        repeating = {job for job, first in first_of.items() if cells[job] == cells[first]}
        rows = _without(rows, role, [job in repeating for job in owners])
    unfinished = {job for stages in all_stages for each in stages[:-1] for job in each}
    for role in filter(rows.has, ("due",) if has_own_rows else ("due", "before", "wait_after")):
        rows = _without(rows, role, [job in unfinished for job in owners])
    rows.findings.notes.append(
        f"{counted(sum(map(len, all_stages)), 'operation')} of {counted(len(all_stages), 'order')}"
        ": each follows the one before, and the last has the order's due time and weight."
    )
    if not has_own_rows:
        rows = _with_lines_where_they_fit(rows, [orders[j].whole for j in owners], products, lines)
    return rows


def _without(rows: TidyTable, role: str, are_emptied: Iterable[bool]) -> TidyTable:
    pairs = zip(rows.cells(role), are_emptied, strict=True)
    return rows.with_cells(role, ["" if is_emptied else cell for cell, is_emptied in pairs])


def _with_lines_where_they_fit(
    rows: TidyTable, wholes: list[str], products: Sequence[TidyTable], lines: Lines
) -> TidyTable:
    """An order for Press 2 is moulded there, and packed wherever its routing says."""
    for role in filter(rows.has, ("machine", "allowed_lines")):
        may_run = read_making(products, rows, lines).may_run != 0
        fits = np.any(listed_lines(rows, role, lines) & may_run, axis=0).tolist()
        placed = {whole for whole, fit in zip(wholes, fits, strict=True) if fit}
        pairs = zip(wholes, fits, strict=True)
        rows = _without(rows, role, [whole in placed and not fit for whole, fit in pairs])
    return rows
