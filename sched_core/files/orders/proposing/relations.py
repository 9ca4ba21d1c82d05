"""Whether a table that nobody has named belongs to the orders, and as what."""

from sched_core.files.orders.frame import Frame
from sched_core.files.orders.proposing.calendars import (
    propose_downtime,
    propose_hours,
    times_of_day,
    weekday_columns,
)
from sched_core.files.orders.proposing.changeovers import (
    best_key,
    is_named_setups,
    labels_of,
    propose_changeovers,
)
from sched_core.files.orders.proposing.content import Content
from sched_core.files.orders.proposing.keys import column_of_lines
from sched_core.files.orders.proposing.lines import labels_for_lines, name_columns, propose_lines
from sched_core.files.orders.proposing.products import is_joined, propose_products
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.proposing.tables import Tables
from sched_core.files.orders.square import ANY
from sched_core.files.orders.values import items_of

_OF_PRODUCTS = {"rate", "cycle", "power", "family", "capable", "allowed_lines"}


def is_of_products(content: Content, orders: TableProposal, lines: set[str]) -> bool:
    """It must name the orders' products, and say something of them that its headers make plain."""
    if content.kind not in (None, "products"):
        return False
    products = content.read_as("products")
    propose_products(products, orders, lines)
    if not is_joined(products, orders):
        return False
    if content.kind == "products":
        return True
    has_lines = "machine" in products.roles and "machine" not in products.assumed_roles
    is_named = _OF_PRODUCTS & products.roles.keys() or products.line_columns
    is_by_order = products.by == orders.roles.get("name")
    return not is_by_order and bool(is_named or (has_lines and "duration" in products.roles))


def lines_in(content: Content) -> set[str]:
    lines = content.read_as("lines")
    propose_lines(lines)
    return labels_for_lines(lines)


def is_of_lines(
    content: Content, orders: TableProposal, named: set[str], is_given_so: bool
) -> bool:
    """It has one row for each of the lines that other tables have `named`. A list of stops names
    only some, or names them again and again."""
    if content.kind == "lines":
        return True
    lines = content.read_as("lines")
    propose_lines(lines)
    columns = [
        header
        for header in name_columns(lines)
        if all(_is_among(name, lines.labels(header)) for name in named)
        and (header in lines.fitting("machine") or not lines.frame.values(header).holds_figures)
    ]
    if content.kind == "downtime":
        return bool(columns) and (is_given_so or "closed_until" in lines.roles)
    is_calendar = _has_spans(content) or times_of_day(lines) or weekday_columns(lines)
    is_other = content.kind or _names_orders(lines, orders) or is_calendar
    return bool(columns and named and not is_other)


def _is_among(name: str, lines: set[str]) -> bool:
    return name in lines or lines.issuperset(items_of(name))


def _names_orders(table: TableProposal, orders: TableProposal) -> bool:
    """As a plan of them does."""
    names = orders.labels(orders.roles.get("name"))
    texts = (header for header in table.free[:20] if not table.frame.values(header).holds_amounts)
    return any(2 * len(table.labels(h) & names) > max(len(table.labels(h)), 2) for h in texts)


def _has_spans(content: Content) -> bool:
    downtime = content.read_as("downtime")
    propose_downtime(downtime, set())
    return "until" in downtime.roles


def calendar_by_values(content: Content, known: Tables) -> str | None:
    """For a table with no known header, whose rows each name a line and a span of time."""
    hours, lines = content.read_as("hours"), known.line_names()
    if not column_of_lines(hours, lines) or _names_orders(hours, known.orders):
        return None
    propose_hours(hours, lines)
    if "day" in hours.roles and {"until", "shifts"} & hours.roles.keys():
        return "hours"
    return "downtime" if _has_spans(content) else None


def as_changeovers(content: Content, lines: set[str]) -> TableProposal | None:
    if content.shape is None:
        return None
    table = TableProposal(content.key, "setups", Frame.below(content.table, content.shape.header))
    propose_changeovers(table, lines)
    return table


def is_of_changeovers(content: Content, known: Tables) -> bool:
    """Not so a table of distances between towns."""
    if is_named_setups(content.table):
        return True
    table = as_changeovers(content, known.line_names())
    labels = labels_of(table) if table else set()
    return ANY in labels or best_key(labels, known.orders, known.of_kind("products"))[1] > 0
