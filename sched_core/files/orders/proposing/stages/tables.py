"""Telling a table of resources, which by its headers could as well be one of lines."""

from collections.abc import Iterable, Sequence

from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.orders.proposing.content import Content
from sched_core.files.orders.proposing.stages.attributes import attribute_column, time_column
from sched_core.files.orders.proposing.stages.columns import propose_resources, resources_in
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.tidy.stages.attributes import column_for
from sched_core.files.orders.tidy.stages.needs import named_by_header
from sched_core.files.orders.vocabulary import says

MOST_RESOURCE_COLUMNS = 6


def is_of_resources(content: Content, others: Iterable[Content], lines: set[str]) -> bool:
    """It counts things that another table needs."""
    if len(content.frame.headers) > MOST_RESOURCE_COLUMNS or content.kind == "orders":
        return False
    table = content.read_as("resources")
    propose_resources(table)
    names = content.frame.different(table.roles.get("resource"))
    if "capacity" not in table.roles or not names:
        return False
    is_counted = table.roles["capacity"] in table.fitting("capacity")
    is_counted &= lines.isdisjoint(map(same_name, names))
    return any(_needs_any(each, names, is_counted) for each in others if each is not content)


def _needs_any(content: Content, names: list[str], is_counted: bool) -> bool:
    """Unless they are evidently counted, and no lines, only a column headed like Needs tells."""
    orders, lines = content.read_as("orders"), content.read_as("lines")
    if _names_any(orders, [*orders.fitting("needs"), *lines.fitting("changeover_needs")], names):
        return True
    headers = content.frame.first_headers if is_counted else []
    crews = [header for header in headers if says(header_of(header), "crew")]
    tools = [header for header in headers if says(header_of(header), "tool")]
    return any(named_by_header(each, names) for each in crews) or _names_any(orders, tools, names)


def _names_any(table: TableProposal, headers: list[str], names: list[str]) -> bool:
    known = set(map(same_name, names))
    return any(resources_in(table, header, known) & known for header in headers)


def is_by_attribute(content: Content, holders: Sequence[TableProposal]) -> bool:
    """Not so a sheet that explains the orders' columns, which has no times."""
    table = content.read_as("setups")
    header = attribute_column(table, holders)
    is_named = header and (says(header_of(header), "attribute") or content.is_named_changeovers)
    names = [each for holder in holders for each in holder.frame.first_headers]
    is_known = any(column_for(each, names) for each in table.labels(header))
    return bool(is_named and is_known and (time_column(table) or content.shape))
