"""Which jobs each job follows, by the columns that name other orders."""

from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches

from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.recipe.answers import accepting
from sched_core.files.orders.tidy.selection import Order, operation_name
from sched_core.files.orders.tidy.stages.lists import names_in
from sched_core.files.orders.tidy.table import TidyTable

LINKS = ("after", "before")


def read_predecessors(
    jobs: TidyTable, orders: Sequence[Order], all_rows: TidyTable
) -> list[list[int]]:
    """By job. `jobs` has a row for each of `orders`, and `all_rows` also those that are left out.
    An order's name stands for its last operation as a predecessor, and its first as a successor."""
    predecessors: list[list[int]] = [[] for _ in orders]
    for role in filter(jobs.has, LINKS):
        for job, others in enumerate(_linked(jobs, role, orders, all_rows)):
            for other in others:
                earlier, later = (other, job) if role == "after" else (job, other)
                predecessors[later].append(earlier)
    return predecessors


def _jobs_by_name(orders: Sequence[Order], role: str) -> dict[str, list[int]]:
    called: dict[str, list[int]] = defaultdict(list)
    for at, order in enumerate(orders):
        own = called[same_name(order.whole or order.name)]
        if not own or orders[own[0]].operation == order.operation:
            own.append(at)
        elif role == "after":
            own[:] = [at]
    return {**called, **{same_name(order.name): [at] for at, order in enumerate(orders)}}


def _names_of(rows: TidyTable) -> set[str]:
    pairs = zip(rows.keys("name"), rows.keys("operation"), strict=True)
    of_operations = {operation_name(name, operation) for name, operation in pairs if operation}
    return {*rows.keys("name"), *rows.keys("order"), *of_operations} - {""}


def _linked(
    jobs: TidyTable, role: str, orders: Sequence[Order], all_rows: TidyTable
) -> list[list[int]]:
    called = _jobs_by_name(orders, role)
    known = called.keys() | _names_of(all_rows)
    linked: list[list[int]] = [[] for _ in orders]
    dropped, unknown = dict[str, None](), dict[str, int]()
    for at, (cell, order) in enumerate(zip(jobs.cells(role), orders, strict=True)):
        for name in names_in(cell, lambda text: same_name(text) in known):
            # A bare number is first of all an operation of the same order.
            own = same_name(operation_name(order.whole, name)) if order.operation else ""
            key = own if own in known else same_name(name)
            if key in called:
                linked[at] += called[key]
            elif key in known:
                dropped[name] = None
            else:
                unknown.setdefault(name, at)
    header = jobs.header(role) or ""
    if unknown and f"absent:{header}" not in jobs.options.accept:
        _ask_about(unknown, jobs, role, [order.name for order in orders])
    if gone := [*dropped, *unknown]:
        jobs.findings.notes.append(
            f"'{header}' names {listing(gone)}, done or left out, so those links are dropped."
        )
    return linked


def _ask_about(unknown: dict[str, int], jobs: TidyTable, role: str, names: list[str]) -> None:
    header, (first, row) = jobs.header(role) or "", next(iter(unknown.items()))
    close = get_close_matches(first, names, n=1, cutoff=0.75)
    with jobs.findings.collecting():
        raise question(
            f"{jobs.frame.place(row, header)}: there is no job {listing(list(unknown))}. Correct "
            f"the name{f', perhaps to {close[0]}' if close else ''}, or take it out if it is done.",
            accepting("The orders that the file lacks are done", f"absent:{header}"),
            Answer(f"'{header}' does not name other orders", jobs.flags.role(role)),
        )
