"""Proposing the roles in a table of products, and how it joins the orders."""

from sched_core.files.cells.headers import header_of
from sched_core.files.orders.proposing.keys import (
    column_among,
    column_of_lines,
    naming_columns,
    shared_key,
    telling_apart,
)
from sched_core.files.orders.proposing.line_columns import propose_line_columns
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.roles import ROLES
from sched_core.files.orders.vocabulary import GUESSED, says

FIGURES = ("rate", "cycle", "duration", "efficiency", "power", "at_once", "setup")


def propose_products(products: TableProposal, orders: TableProposal, lines: set[str]) -> None:
    """`lines` are the compared names that other tables have for them."""
    frame = products.frame
    propose_line_columns(products, lines)
    products.fill_by_headers()
    for role in (*FIGURES, "capable"):
        if title := products.roles.get(role):
            is_sure = role in ("rate", "cycle", "power") and products.rank(role) < GUESSED
            if not is_sure and not frame.values(title).suits(ROLES["products"][role].holds):
                products.withdraw(role)
    _join(products, orders)
    if "machine" not in products.given.roles and not products.line_columns:
        _propose_lines(products, lines)


def _join(products: TableProposal, orders: TableProposal) -> None:
    """By the columns that are headed like products, or else by any that match."""
    theirs = [each for each in naming_columns(orders) if each != orders.roles.get("machine")]
    if chosen := products.by or orders.given.roles.get("product"):
        theirs = [orders.frame.find(chosen) or chosen]
    theirs = [each for each in theirs if orders.frame.find(each)]
    own = products.fitting("product", "family")
    if chosen_key := products.given.roles.get("product"):
        own = [chosen_key]
    best = 0, "", ""
    for header in own:
        if column := column_among(orders, products.labels(header), theirs):
            count = orders.count_among(column, products.labels(header))
            best = max(best, (count, header, column), key=lambda each: each[0])
    is_weak = 2 * best[0] < len(orders.frame.sample)
    if (
        is_weak
        and not chosen_key
        and (match := shared_key(products, orders, products.free, theirs))
    ):
        count = orders.count_among(match.of_orders, products.labels(match.own))
        best = max(best, (count, match.own, match.of_orders), key=lambda each: each[0])
    if best[0] and "product" not in products.given.roles:
        products.roles["product"] = best[1]
    products.fill("product", next(iter(own), None))
    usual = (orders.roles[role] for role in ("product", "family", "name") if role in orders.roles)
    products.by = products.by or best[2] or next(usual, None)


def is_joined(products: TableProposal, orders: TableProposal) -> bool:
    key, theirs = products.roles.get("product"), orders.frame.find(products.by)
    return bool(key and theirs and orders.count_among(theirs, products.labels(key)))


def _propose_lines(products: TableProposal, lines: set[str]) -> None:
    if named := column_of_lines(products, lines):
        products.roles["machine"] = named
    elif (listed := column_of_lines(products, lines, as_lists=True)) in products.free:
        products.fill("allowed_lines", listed)
    if "machine" not in products.roles and "product" in products.roles:
        header = telling_apart(products, [products.roles["product"]])
        products.fill("machine", header)
        if header and not says(header_of(header), "line"):
            products.assumed_roles.add("machine")
