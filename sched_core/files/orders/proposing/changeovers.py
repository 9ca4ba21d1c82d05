"""Proposing the roles in a table of changeovers, and what its labels name."""

import re
from collections.abc import Iterator, Sequence

from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.cells.table import Table
from sched_core.files.orders.proposing.changeover_shapes import find_shape, is_energy
from sched_core.files.orders.proposing.keys import column_of_lines, naming_columns, telling_apart
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.flags import OF_TABLE
from sched_core.files.orders.recipe.recipe import BY_FAMILY, BY_JOB
from sched_core.files.orders.vocabulary import is_value, says

_SETUP_SHEETS = ("setup", "changeover", "rüst", "ruest", "wechsel")


def is_named_setups(table: Table) -> bool:
    return any(stem in same_name(table.sheet or "") for stem in _SETUP_SHEETS)


def holds_energy(table: Table) -> bool:
    """Of a changeover table: whether its only figures are kWh."""
    shape = find_shape(table)
    if shape and shape.energy is not None:
        return shape.time is None
    above = table.rows[: (shape.header if shape else 0) + 1]
    titles = [cell for row in above for cell in row.cells[:3]]
    return any(is_energy(header_of(cell)) for cell in [*titles, table.sheet or ""])


def propose_changeovers(table: TableProposal, lines: set[str]) -> None:
    frame, shape = table.frame, find_shape(table.frame.table)
    if shape and shape.header == frame.header and not {"from", "to"} & table.roles.keys():
        headers = {at: header for header, at in frame.places.items() if header in table.free}
        columns = {"from": shape.source, "to": shape.to}
        if shape.is_square and _is_turned_round(headers.get(shape.source or 0, "")):
            columns = {"to": shape.source}
        columns |= {"time": shape.time, "energy": shape.energy, "machine": shape.line}
        for role, at in columns.items():
            table.fill(role, None if at is None else headers.get(at))
        if shape.allowed is not None and (title := headers.get(shape.allowed)):
            table.fill("forbidden" if is_value(title, "forbidden") else "allowed", title)
        if not shape.is_square and not shape.is_named and shape.header >= 0:
            table.assumed_roles.add("from")
    elif {"from", "to"} <= table.roles.keys():
        figures = [header for header in table.free if frame.values(header).holds_amounts]
        if len(figures) == 1 and "energy" not in table.roles:
            table.fill("time", figures[0])
    if {"from", "to"} <= table.roles.keys() or "time" in table.roles:
        table.fill("machine", column_of_lines(table, lines))
        labels = [table.roles[role] for role in ("attribute", "from", "to") if role in table.roles]
        if table.is_open("machine") and (header := telling_apart(table, labels)):
            table.fill("machine", header)
    if "machine" not in table.roles and table.line is None:
        table.line = line_in_title(table.key, lines)


def _is_turned_round(corner: str) -> bool:
    """'To / from' says that the rows are the next product."""
    words = map(header_of, header_of(corner).words)
    return [says(w, "to") for w in words if says(w, "to") or says(w, "from")] == [True, False]


def line_in_title(key: str, lines: set[str]) -> str | None:
    """The one line that the table's name holds, as 'Changes_Unit1' does."""
    title = same_name(key)
    found = [
        name
        for name in lines
        if len(name) > 1 and re.search(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", title)
    ]
    return found[0] if len(found) == 1 and len(lines) > 1 else None


def labels_of(table: TableProposal) -> set[str]:
    return table.labels(table.roles.get("from")) | table.labels(table.roles.get("to"))


def key_choices(
    orders: TableProposal, products: Sequence[TableProposal]
) -> Iterator[tuple[str, list[str]]]:
    """What changeovers could go by, the likeliest first, with the labels of some orders."""
    some, roles = orders.frame.sample, orders.roles
    numbers = [str(at + 1) for at in range(len(some))]
    yield BY_JOB, some.keys(roles["name"]) if "name" in roles else numbers
    joined = [
        (table, some.keys(some.find(table.by))) for table in products if "product" in table.roles
    ]

    def looked_up(table: TableProposal, header: str, keys: list[str]) -> list[str]:
        pairs = zip(table.frame.keys(table.roles["product"]), table.frame.keys(header), strict=True)
        found = {key: label for key, label in pairs if key and label}
        return [found.get(key, "") for key in keys]

    families = some.keys(roles.get("family"))
    for table, keys in reversed(joined):
        if "family" in table.roles and roles.get("family") in (None, table.by):
            listed = looked_up(table, table.roles["family"], keys)
            families = [theirs or own for theirs, own in zip(listed, families, strict=True)]
    yield BY_FAMILY, families
    has_chosen = "family" in orders.given.roles
    for header in naming_columns(orders):
        if header == roles.get("product") or not has_chosen:
            yield header, some.keys(header)
    for table, keys in joined:
        for header in naming_columns(table)[:40]:
            yield f"{table.key}{OF_TABLE}{header}", looked_up(table, header, keys)


def best_key(
    labels: set[str], orders: TableProposal, products: Sequence[TableProposal]
) -> tuple[str, float]:
    """What the labels name for the most orders, and for which share of them."""
    best, most, count = BY_FAMILY, 0, max(len(orders.frame.sample), 1)
    for by, keys in key_choices(orders, products):
        if (known := sum(key in labels for key in keys)) > most:
            best, most = by, known
        if most == count:
            break
    return best, most / count
