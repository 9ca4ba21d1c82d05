"""Proposing which rows do not count: totals, remarks, and orders that are finished or on hold."""

import re
from contextlib import suppress

from sched_core.files.cells.headers import same_name
from sched_core.files.cells.numbers import parse_figure
from sched_core.files.cells.table import Cell, Row, text_of
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.recipe import ORDERS
from sched_core.files.orders.values import is_error
from sched_core.files.orders.vocabulary import is_total, meaning_of_status

MOST_STATUSES = 500


def propose_rows(table: TableProposal) -> None:
    if table.given.skip_rows is not None:
        table.skip_rows = table.given.skip_rows
    else:
        skipped = _of_orders(table) if table.kind == ORDERS else _of_other_table(table)
        table.skip_rows = tuple(dict.fromkeys(table.frame.rows[at].number for at in skipped))
    if table.kind == ORDERS:
        _leave_out_finished(table)


def finished_statuses(values: list[str]) -> list[str]:
    """Those of orders that are not to be planned: finished, cancelled or on hold."""
    judged = values[:MOST_STATUSES]
    return [each for each in judged if meaning_of_status(each) in ("finished", "hold")]


def _leave_out_finished(orders: TableProposal) -> None:
    """Unless the planner has chosen rows by their status."""
    status, keep = orders.roles.get("status"), orders.given.keep
    if status in keep or orders.roles.get("finished") in keep:
        orders.withdraw("finished")
    elif status:
        over = finished_statuses(orders.frame.different(status))
        if over := list(dict.fromkeys([*orders.drop.get(status, ()), *over])):
            orders.drop[status] = tuple(over)
    if orders.roles.get("hold") in keep:
        orders.withdraw("hold")


def _of_other_table(table: TableProposal) -> list[int]:
    """Totals and rules of dashes. A product may be called Total, and then stands twice."""
    frame, skipped = table.frame, []
    labels = [table.roles[role] for role in ("from", "to") if role in table.roles]
    if table.kind not in ("setups", "setup_energy"):
        labels = frame.headers[:1]
    for header in labels:
        cells = frame.cells(header)
        totals = {
            cell for cell in set(cells) if is_total(cell, alone=True) and cell not in frame.places
        }
        if len(labels) > 1:
            totals = {
                cell for cell in totals if sum(frame.cells(h).count(cell) for h in labels) == 1
            }
        skipped += [at for at, cell in enumerate(cells) if cell in totals]
    skipped += [at for at, row in enumerate(frame.rows) if _is_rule(row)]
    return sorted(set(skipped))


def _is_rule(row: Row) -> bool:
    """Of dashes, as a printed list has."""
    return all(isinstance(cell, str) and not cell.strip("-=_+|─ ") for cell in row.cells)


def _of_orders(orders: TableProposal) -> list[int]:
    frame, roles = orders.frame, orders.roles
    titles = frame.table.rows[frame.header] if frame.header >= 0 else None
    # A grid gives even a row of totals a due date.
    due = frame.cells(None if roles.get("due") in frame.made else roles.get("due"))
    names = frame.cells(roles.get("name"))
    kept: list[int] = []
    skipped, since_total = [], 0
    for at, row in enumerate(frame.rows):
        is_sum = False
        if due[at] == "" or at == len(frame) - 1:
            is_sum = _is_total(orders, at, kept, since_total, has_due=due[at] != "")
        is_remark = False
        may_be_remark = due[at] == "" or names[at] == "" or roles.get("due") == roles.get("name")
        if may_be_remark and row.cells.count("") == len(row.cells) - 1:
            text = same_name(row.cells[-1])
            above = frame.rows[kept[-1]] if kept else titles or row
            is_remark = text.startswith("#") or (row.number > above.number + 1 and " " in text)
        # Formulas are often filled down further than the orders reach.
        is_void = names[at] == due[at] == "" and all(c == "" or is_error(c) for c in row.cells)
        if (
            is_sum
            or is_remark
            or is_void
            or _is_rule(row)
            or (titles and row.cells == titles.cells)
        ):
            skipped.append(at)
            since_total = len(kept) if is_sum else since_total
        else:
            kept.append(at)
    return skipped


def _is_total(orders: TableProposal, at: int, above: list[int], since: int, has_due: bool) -> bool:
    """It says so, or has no name and holds a sum. With a due time, it must do both."""
    frame, roles = orders.frame, orders.roles
    filled = [cell for cell in frame.rows[at].cells if cell != ""]
    is_labelled = any(is_total(cell) or cell in ("*", "**") for cell in filled[:3])
    is_last = at == len(frame) - 1
    if is_labelled and not has_due:
        return True
    if not is_labelled:
        if has_due or frame.cells(roles.get("name"))[at] != "":
            return False
        has_text = bool(re.search(r"[^\W\d]", "".join(map(text_of, filled))))
        if "name" in roles and not has_text and is_last:
            return True
        if "name" not in roles and (has_text or len(above) < 2 or not is_last):
            return False
    groups = [above[since:] or above] if is_last or len(above) - since < 1000 else []
    if is_last:
        groups.append(above)
    amounts = [roles[role] for role in ("duration", "quantity", "remaining") if role in roles]
    return any(
        _is_sum(cells[at], [cells[each] for each in group])
        for cells in map(frame.cells, [*amounts, *orders.line_columns])
        for group in groups
    )


def _is_sum(total: Cell, cells: list[Cell]) -> bool:
    for mark in ".,":
        with suppress(ValueError):
            whole = parse_figure(total, mark)[0]
            parts = sum(parse_figure(cell, mark)[0] for cell in cells if text_of(cell) not in "x-")
            if parts and abs(whole - parts) <= 1e-3 * parts:
                return True
    return False
