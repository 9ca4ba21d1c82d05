"""Proposing the columns that name other orders, and those that name resources."""

from collections.abc import Sequence

from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.cells.table import text_of
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.units import HELD
from sched_core.files.orders.tidy.stages.after import LINKS
from sched_core.files.orders.tidy.stages.lists import amounts_in, names_in
from sched_core.files.orders.tidy.stages.needs import named_by_header
from sched_core.files.orders.vocabulary import says


def judge_links(orders: TableProposal) -> None:
    """Under After, an unknown name is a fault. Under another header it makes a doubt, as exports
    often name orders that are long done."""
    known = {*orders.labels(orders.roles.get("name")), *orders.labels(orders.roles.get("order"))}
    known |= orders.labels(orders.roles.get("operation"))
    for role in orders.roles.keys() & LINKS:
        header = orders.roles[role]
        cells = set(orders.frame.cells(header))
        named = (name for c in cells for name in names_in(c, lambda t: same_name(t) in known))
        is_stated = header_of(header).key == "after" and not orders.frame.values(header).holds_dates
        if not (is_stated or known.issuperset(map(same_name, named))):
            orders.withdraw(role)


def judge_needs(table: TableProposal) -> None:
    """Needs are names. Figures or dates under such a header are what is needed, or when."""
    if header := table.roles.get("needs"):
        values = table.frame.values(header)
        is_amount = values.holds_figures and header_of(header).key != "needs"
        if is_amount or values.holds_dates or (values.different and values.holds_yes_and_no):
            table.withdraw("needs")


def resources_in(table: TableProposal, header: str, known: set[str]) -> set[str]:
    """The compared names that a column's cells would need."""
    cells = table.frame.values(header).different
    return {same_name(name) for cell in cells for name, _ in amounts_in(cell, known)}


def propose_resources(resources: TableProposal) -> None:
    frame = resources.frame
    resources.fill_by_headers()
    count = resources.roles.get("capacity")
    if count and not frame.values(count).share(lambda cell: text_of(cell)[:1].isdigit()):
        resources.withdraw("capacity")
    names = [h for h in resources.free if frame.values(h).filled and not frame.values(h).numbers]
    resources.fill("resource", next(iter(names), None))
    counts = [header for header in resources.free if frame.values(header).holds_amounts]
    if len(frame.headers) == 2 and counts:
        resources.fill("capacity", counts[0])


def _count(table: TableProposal, header: str) -> None:
    if table.kind == "lines":
        table.fill("changeover_needs", header)
    elif "crew" in table.roles:
        table.units.setdefault(header, HELD)
    else:
        table.fill("crew", header)


def propose_holders(table: TableProposal, resources: Sequence[TableProposal]) -> None:
    """Of orders, products or lines: a column of any header that names the listed resources, or
    that is headed with one and holds its units."""
    listed = [name for t in resources for name in t.frame.different(t.roles.get("resource"))]
    known = set(map(same_name, listed))
    naming = [table.roles[role] for role in ("family", "product") if role in table.roles]
    for header in dict.fromkeys([*table.free, *sorted(table.referred), *naming]) if listed else ():
        values = table.frame.values(header)
        if values.holds_figures and not says(header_of(header), "tool"):
            if not header_of(header).minutes and named_by_header(header, listed):
                _count(table, header)
            continue
        names = resources_in(table, header, known)
        if not names & known or (2 * len(names & known) < len(names) and header in naming[1:]):
            continue
        if table.kind == "lines":
            table.fill("changeover_needs", header)
        else:
            is_tool = says(header_of(header), "tool") and "tool" not in table.roles
            table.fill("tool" if is_tool or "needs" in table.roles else "needs", header)
