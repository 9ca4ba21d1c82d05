"""Proposing the roles of the orders' columns."""

from collections.abc import Collection

from sched_core.files.cells.headers import header_of
from sched_core.files.orders.proposing.line_columns import (
    holds_marks,
    is_rate_header,
    propose_line_columns,
)
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.roles import QUANTITIES
from sched_core.files.orders.vocabulary import is_blank, says

RATE_ROLES = (*QUANTITIES, "rate", "cycle")


def propose_orders(orders: TableProposal, known_lines: Collection[str]) -> None:
    propose_line_columns(orders, known_lines)
    orders.fill_by_headers()
    _fill_by_values(orders)
    _withdraw_needless(orders)


def _fill_by_values(orders: TableProposal) -> None:
    """Where a word of the header and the values agree."""
    frame, roles = orders.frame, orders.roles
    if orders.is_open("due"):
        if "due_time" in roles and "due_time" not in orders.given.roles:
            roles["due"] = roles.pop("due_time")
        elif week := next((each for each in frame.first_headers if each in ("KW", "CW")), None):
            orders.withdraw(*[role for role in roles if roles[role] == week])
            orders.fill("due", week)
    for title in orders.free:
        header, values = header_of(title), frame.values(title)
        is_name = not (values.holds_dates or values.holds_amounts)
        if says(header, "order") and values.is_unique and is_name and not says(header, "remark"):
            orders.fill("name", title)


def _withdraw_needless(orders: TableProposal) -> None:
    roles, given = orders.roles, orders.given.roles
    if "weight" in roles:
        orders.withdraw("priority")
    timed = [title for title in orders.line_columns if not holds_marks(orders, title)]
    if timed:
        orders.withdraw("duration", "rate", "cycle")
    has_times = "duration" in roles or not all(map(is_rate_header, timed))
    if has_times and not any(given.get(role) for role in RATE_ROLES):
        orders.withdraw(*RATE_ROLES, "at_once", "efficiency")
    elif {"quantity", "remaining"} & roles.keys() and {"rate", "cycle"} & roles.keys():
        orders.withdraw("duration")
    is_rest = "duration" in roles and says(header_of(roles["duration"]), "remaining")
    if is_rest or {"remaining", "done"} & roles.keys():
        orders.withdraw("progress")


def propose_rates_for_gaps(orders: TableProposal, has_other_rates: bool) -> None:
    """An order whose duration is empty takes its quantity at a rate, if there are such."""
    header = orders.roles.get("duration")
    has_rates = has_other_rates or orders.fitting("rate", "cycle")
    if not (header and has_rates and orders.fitting("quantity")):
        return
    if any(map(is_blank, set(orders.counted_rows.cells(header)))):
        for role in ("quantity", "rate", "cycle", "at_once"):
            orders.fill(role, next((h for h in orders.fitting(role) if h in orders.free), None))
