"""Proposing the columns that number an order's operations, or a product's."""

from sched_core.files.cells.headers import header_of
from sched_core.files.orders.proposing.table_proposal import TableProposal, header_fits
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.tidy.stages.operations import numbers_of
from sched_core.files.orders.vocabulary import VAGUE, says


def has_several(table: TableProposal, key: str, header: str) -> bool:
    """Whether some value of the column `key` stands with several of the other."""
    rows = table.counted_rows
    pairs = {pair for pair in zip(rows.keys(key), rows.keys(header), strict=True) if all(pair)}
    return len(pairs) > len(dict(pairs))


def _numbering(table: TableProposal, headed: list[str]) -> list[str]:
    """Of the columns headed like operations or a sequence, those that hold numbers."""
    sequences = [header for header in table.free if says(header_of(header), "sequence")]
    return [
        header
        for header in [*headed, *sequences]
        if not header_of(header).minutes and numbers_of(table.frame.values(header).labels)
    ]


def propose_operations(orders: TableProposal, answers: Recipe) -> None:
    """A column of numbers is preferred to one of names. Where each row has a name of its own,
    another column may say which rows are one order."""
    name = orders.roles.get("name")
    if name is None:
        return
    numbering = _numbering(orders, orders.fitting("operation"))
    telling = next((header for header in numbering if has_several(orders, name, header)), None)
    if telling and "operation" not in orders.given.roles:
        orders.roles["operation"] = telling
    operation = orders.roles.get("operation")
    is_plain = operation in numbering and orders.rank("name") < VAGUE
    if (
        operation
        and (is_plain or answers.all_operations)
        and not has_several(orders, name, operation)
    ):
        wholes = (h for h in orders.fitting("name") if h in orders.free)
        orders.fill("order", next((h for h in wholes if has_several(orders, h, operation)), None))


def routing_column(products: TableProposal) -> str | None:
    fits = header_fits(products.frame, "orders")
    headed = [h for h, fit in fits.items() if fit.role == "operation" and h in products.free]
    return next(iter([*_numbering(products, headed), *headed]), None) if headed else None


def propose_routing(products: TableProposal, orders: TableProposal, answers: Recipe) -> None:
    """Before the table's other columns. Orders that say where they run or how long they take may
    be for one stage only, so then the planner is asked."""
    speaks_of_a_stage = {"machine", "operation", "duration", "rate", "cycle"} & orders.roles.keys()
    is_of_one_stage = speaks_of_a_stage or orders.line_columns or answers.only_machine
    header = routing_column(products)
    is_wanted = answers.all_operations or "order" in orders.roles or not is_of_one_stage
    if header and is_wanted and f"stages:{header}" not in answers.accept:
        products.fill("operation", header)


def judge_routing(products: TableProposal) -> None:
    """After them. A routing with no lines names its operations for them, as Saw and Paint."""
    header, key = products.roles.get("operation"), products.roles.get("product")
    if not (header and key and has_several(products, key, header)):
        products.withdraw("operation")
    elif not ({"machine", "allowed_lines"} & products.roles.keys() or products.line_columns):
        products.fill("machine", header)
