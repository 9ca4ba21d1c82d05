"""Which of an export's orders are planned, and what an order in several rows means."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.order_book import rows_with
from sched_core.files.orders.tidy.quantities import has_nothing_left
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.values import is_date, is_error, is_never
from sched_core.files.orders.vocabulary import is_value
from sched_core.plurals import counted

MOST_ANSWERS = 6
REPEAT_ANSWERS = {
    "separate": "Each row is a job of its own",
    "add": "Their times add up",
    "first": "Only an order's first row counts",
    "last": "Only an order's last row counts",
    "lines": "Each row is a line that could run it",
}
_AS_OPERATIONS = Answer("They are its operations, one after another", ("--all-operations",))


class Order(NamedTuple):
    name: str
    rows: list[int]  # Several, if their times add up or are each for a line.
    whole: str = ""  # The order's name in the file, where this job is only a part of it.
    operation: str = ""


def operation_name(order: str, operation: str) -> str:
    return f"{order}-{operation}"


def has_happened(cell: Cell) -> bool:
    return (is_date(cell) or is_value(cell, "yes")) and not is_never(cell)


def open_rows(orders: TidyTable) -> TidyTable:
    """Those that the recipe plans. What is left out is noted."""
    if not len(orders):
        raise InputError(f"{orders.name} has no jobs below its header. Add a row for each job.")
    return _with_something_left(_for_one_machine(_kept(_not_dropped(orders))))


def _not_dropped(orders: TidyTable) -> TidyTable:
    reasons: list[str | None] = [None] * len(orders)
    for header, values in orders.recipe.drop.items():
        labels, texts = set(map(same_name, values)), orders.texts_in(header)
        what = "the status" if header == orders.header("status") else f"'{header}'"
        for at, key in enumerate(orders.frame.keys(header)):
            if key in labels and not reasons[at]:
                reasons[at] = f"with {what} {texts[at] or 'empty'}"
    for role in ("finished", "hold"):
        happened = set(filter(has_happened, set(orders.cells(role))))
        for at, cell in enumerate(orders.cells(role) if happened else ()):
            if cell in happened and not reasons[at]:
                reasons[at] = f"by '{orders.header(role)}'"
    counts = Counter(filter(None, reasons))
    why = listing([f"{count:,} {reason}" for reason, count in counts.most_common()])
    if counts.total() == len(orders):
        keeps = [
            Answer(f"Plan those that are {value}", orders.flags.keep(status, value))
            for status in filter(None, [orders.header("status")])
            for value in orders.different("status")[:MOST_ANSWERS]
        ]
        keeps += [
            Answer(f"Set '{orders.header(role)}' aside", orders.flags.role(role))
            for role in filter(orders.has, ("finished", "hold"))
        ]
        raise question(
            f"All orders of {orders.name} are finished, on hold or left out: {why}. Export the "
            "open ones, or choose rows to plan.",
            *keeps,
        )
    if counts:
        orders.findings.notes.append(
            f"Left out as finished, on hold or not to be planned: {counts.total():,} of "
            f"{len(orders):,} rows ({why})."
        )
    return orders.where(reason is None for reason in reasons)


def _kept(orders: TidyTable) -> TidyTable:
    for header, values in orders.recipe.keep.items():
        kept, shown = (
            rows_with(orders.frame, header, values),
            listing([v or "empty" for v in values]),
        )
        if not len(kept):
            raise InputError(
                f"{orders.name} has no open order whose '{header}' is {shown}. Choose from "
                f"{listing(orders.frame.different(header))} (--keep COLUMN=VALUE)."
            )
        orders.findings.notes.append(
            f"Only the {len(kept):,} of {len(orders):,} rows whose '{header}' is {shown} are used."
        )
        orders = replace(orders, frame=kept)
    return orders


def _for_one_machine(orders: TidyTable) -> TidyTable:
    wanted, machines = orders.options.only_machine, orders.different("machine")
    if not wanted:
        return orders
    if same_name(wanted) not in map(same_name, machines):
        known = f"It has {listing(machines)}." if machines else "It has no machine column."
        raise InputError(f"{orders.name} has no jobs for the machine '{wanted}'. {known}")
    if len(machines) == 1:
        return orders
    _require(orders, "machine", "the job's machine")
    kept = orders.where(key == same_name(wanted) for key in orders.keys("machine"))
    orders.findings.notes.append(
        f"Only the {len(kept):,} of {len(orders):,} jobs for {wanted} are used."
    )
    return kept


def _require(orders: TidyTable, role: str, what: str) -> None:
    if empty := [at for at, cell in enumerate(orders.cells(role)) if cell == ""]:
        orders.fault(empty, orders.header(role) or "", f"is empty. Enter {what}")


def _with_something_left(orders: TidyTable) -> TidyTable:
    if not orders.has("remaining", "done", "progress"):
        return orders
    kept = orders.where(not is_made for is_made in has_nothing_left(orders))
    if not len(kept):
        role = next(filter(orders.has, ("remaining", "done", "progress")))
        raise question(
            f"By '{orders.header(role)}', no order of {orders.name} has a quantity left to make. "
            "Export the open ones.",
            Answer("That column means something else", orders.flags.role(role)),
        )
    if len(kept) < len(orders):
        orders.findings.notes.append(
            f"Left out as finished, with nothing left to make: {len(orders) - len(kept):,} of "
            f"{len(orders):,} rows."
        )
    return kept


def _refuse_error(cell: Cell) -> None:
    if is_error(cell):
        raise ValueError("is a formula's error, and no name. Correct the formula")


def rows_by_name(orders: TidyTable) -> list[list[int]]:
    groups: dict[str | int, list[int]] = {}
    for at, name in enumerate(orders.keys("name")):
        groups.setdefault(name or at, []).append(at)
    return list(groups.values())


def orders_of(orders: TidyTable) -> list[Order]:
    notes, repeats = orders.findings.notes, orders.options.repeats
    for role in ("name", "machine", "allowed_lines"):
        orders.parsed(role, _refuse_error)
    if not orders.has("name"):
        notes.append("No column names the jobs, so they are numbered from 1.")
        return [Order(str(at + 1), [at]) for at in range(len(orders))]
    _require(orders, "name", "the job's name")
    groups, names = rows_by_name(orders), list(map(text_of, orders.cells("name")))
    if len(groups) == len(orders):
        return [Order(name, [at]) for at, name in enumerate(names)]
    contents = list(zip(*map(orders.frame.keys, _telling_headers(orders)), strict=True))
    found, differing = [], []
    for group in groups:
        name, firsts = names[group[0]], dict[tuple[str, ...], int]()
        for at in group:
            firsts.setdefault(contents[at], at)
        unlike = list(firsts.values())
        if repeats == "separate" and len(group) > 1:
            found += [Order(f"{name} ({n})", [at], name) for n, at in enumerate(group, start=1)]
        else:
            counting = {"add": group, "lines": unlike, "last": group[-1:]}
            found.append(Order(name, counting.get(repeats or "", group[:1])))
        if len(unlike) > 1 and not repeats:
            differing.append(unlike)
    if differing:
        with orders.findings.collecting():
            raise _question_about(orders, differing)
    elif repeats:
        meaning = REPEAT_ANSWERS[repeats]
        notes.append(
            f"An order is repeated in {len(orders) - len(groups):,} of {len(orders):,} rows. "
            f"{meaning}."
        )
    return found


def _telling_headers(orders: TidyTable) -> list[str]:
    """Those in which the rows of one order must agree to be the same job."""
    roles = orders.recipe.roles
    used = [roles[role] for role in roles if role not in ("status", "finished", "hold")]
    return [*filter(None, used), *orders.recipe.line_columns]


def _repeat_answers(orders: TidyTable) -> list[Answer]:
    return [
        Answer(label, ("--repeats", meaning))
        for meaning, label in REPEAT_ANSWERS.items()
        if meaning != "lines" or orders.has("machine")
    ]


def _choosing(orders: TidyTable, role: str, stage: str) -> tuple[str, ...]:
    if role == "machine":
        return "--only-machine", stage
    return orders.flags.keep(orders.header(role) or "", stage)


def _question_about(orders: TidyTable, groups: list[list[int]]) -> InputError:
    names, frame = orders.cells("name"), orders.frame
    for role in filter(
        orders.has, () if orders.options.all_operations else ("operation", "machine")
    ):
        header, keys = orders.header(role) or "", orders.keys(role)
        example = next((rows for rows in groups if len({keys[at] for at in rows}) > 1), None)
        if example is None:
            continue
        stages = orders.different(role)[:MOST_ANSWERS]
        others = f" In all, {len(groups):,} orders have several rows." if len(groups) > 1 else ""
        return question(
            f"{orders.name}: order {text_of(names[example[0]])} has several operations "
            f"('{header}' {listing(frame.taking(example).different(header))}).{others} Are all "
            "operations to be planned, or one stage?",
            Answer("Plan all operations, one after another", ("--all-operations",)),
            *(
                Answer(f"Plan only {header} {each}", _choosing(orders, role, each))
                for each in stages
            ),
            *_repeat_answers(orders),
        )
    one, other, *_ = groups[0]
    header = next(h for h in _telling_headers(orders) if frame.keys(h)[one] != frame.keys(h)[other])
    before, here = (text_of(frame.cells(header)[at]) or "empty" for at in (one, other))
    return question(
        f"{frame.place(other, orders.header('name'))}: '{text_of(names[other])}' is also in row "
        f"{frame.rows[one].number}, with another '{header}' ({before}, here {here}). Rows differ "
        f"like that for {counted(len(groups), 'order')}. What does a repeated order mean?",
        *_repeat_answers(orders),
        *([] if orders.options.all_operations else [_AS_OPERATIONS]),
        Answer(f"'{orders.header('name')}' does not name the orders", orders.flags.role("name")),
    )
