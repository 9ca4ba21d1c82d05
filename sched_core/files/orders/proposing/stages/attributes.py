"""Proposing how a table of changeovers by attribute is read."""

from collections.abc import Sequence

from sched_core.files.cells.headers import header_of
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.tidy.stages.attributes import column_for
from sched_core.files.orders.vocabulary import says

MOST_COLUMNS, MOST_ATTRIBUTES = 10, 40


def attribute_column(table: TableProposal, holders: Sequence[TableProposal]) -> str | None:
    """One that is headed so, or whose cells are all headers of the orders or the products."""
    headers = [h for t in holders for h in t.frame.first_headers if h not in t.line_columns]
    for header in table.free if len(table.frame.headers) <= MOST_COLUMNS else ():
        values, words = table.frame.values(header), header_of(header)
        is_side = says(words, "from") or says(words, "to") or header in table.fitting("machine")
        if not 0 < len(values.labels) <= MOST_ATTRIBUTES or values.numbers or is_side:
            continue
        if says(words, "attribute") or all(column_for(each, headers) for each in values.labels):
            return header
    return None


def time_column(table: TableProposal) -> str | None:
    """By its header."""
    figures = [header for header in table.free if table.frame.values(header).numbers >= 0.5]
    named = [h for h in figures if header_of(h).minutes or says(header_of(h), "setup")]
    return next(iter(named), None)


def propose_attributes(table: TableProposal, holders: Sequence[TableProposal]) -> None:
    """Before its other columns. The columns that it names are no unused ones."""
    table.fill("attribute", attribute_column(table, holders))
    if (header := table.roles.get("attribute")) is None:
        return
    for name in table.frame.different(header)[:MOST_ATTRIBUTES]:
        for holder in holders:
            holder.referred.update(filter(None, [column_for(name, holder.frame.first_headers)]))
    sides = {side: [h for h in table.free if says(header_of(h), side)] for side in ("from", "to")}
    if not all(sides.values()):  # With both, it is read as any list of changes is.
        for side, headers in sides.items():
            table.fill(side, next((h for h in headers if not header_of(h).minutes), None))
        figures = [each for each in table.free if table.frame.values(each).numbers >= 0.5]
        table.fill("time", time_column(table) or next(iter(figures), None))
