"""Doubts about which rows are orders to plan."""

from collections.abc import Iterator

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.recipe.answers import accepting, flags_of
from sched_core.files.orders.tidy.placing import MOST_DROPPED_BY_NAME
from sched_core.files.orders.tidy.selection import REPEAT_ANSWERS, rows_by_name
from sched_core.files.orders.values import Values, items_of
from sched_core.files.orders.vocabulary import (
    is_value,
    meaning_of_status,
    priority_levels,
    says,
)

MOST_STATUSES = 8


def doubts_about_orders(evidence: Evidence) -> Iterator[Doubt]:
    yield from _unknown_statuses(evidence)
    yield from _unnoticed_status(evidence)
    yield from _flags(evidence)
    yield from _past_dates(evidence)
    yield from _begun(evidence)
    yield from _repeated_orders(evidence)
    yield from _other_orders_named(evidence)
    yield from _names(evidence)
    yield from _priorities(evidence)


def _unknown_statuses(evidence: Evidence) -> Iterator[Doubt]:
    orders, status = evidence.orders, evidence.orders.roles.get("status")
    if not status or status in orders.given.keep:
        return
    planned = evidence.planned.different(status)
    unknown = [v for v in planned if not meaning_of_status(v) and evidence.is_open(f"status:{v}")]
    if unknown and len(set(evidence.planned.keys(status))) > 1:
        drops = [
            Answer(f"Leave out {value}", orders.flags.drop(status, value))
            for value in unknown[:MOST_STATUSES]
        ]
        yield Doubt(
            f"Orders whose '{status}' is {listing(unknown)} are planned, but it is not known what "
            "that status means. Are some finished, cancelled or on hold?",
            (*drops, accepting("They are all to be planned", *(f"status:{v}" for v in unknown))),
            Impact.WHICH_ORDERS,
        )


def has_few_values(values: Values, most: int) -> bool:
    """Some that recur, as the names of lines or statuses do."""
    count = len(values.labels)
    return 1 <= count <= most and count < len(values.filled) and not values.holds_dates


def _unnoticed_status(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders

    def over(header: str) -> list[str]:
        values = evidence.values(header)
        if len(values.labels) > 3 * MOST_STATUSES or values.holds_flags:
            return []
        texts = (text for text in map(text_of, values.different) if len(text) < 40)
        return [text for text in texts if meaning_of_status(text) in ("finished", "hold")]

    def could_be(header: str) -> bool:
        values = evidence.values(header)
        is_mixed = len(values.labels) > 1 or len(values.filled) < len(values.cells)
        is_few = is_mixed and has_few_values(values, MOST_STATUSES) and not values.holds_two_marks
        is_word = values.share(lambda cell: not any(map(str.isdigit, text_of(cell)))) == 1
        is_named = "stat" in header_of(header).key
        is_other = says(header_of(header), "unit") or _holds_priorities(values)
        return "status" not in orders.roles and is_few and (is_named or (is_word and not is_other))

    def answers(header: str) -> list[Answer]:
        if "status" not in orders.roles:
            return [as_role(orders, "status", header)]
        drops = flags_of(orders.flags.drop(header, value) for value in over(header))
        return [Answer(f"Leave out {listing(over(header), 3)} in '{header}'", drops)]

    free = [header for header in orders.free if header not in {*orders.drop, *orders.given.keep}]
    columns = [header for header in free if over(header)]
    text = "Some of the words there say that an order is finished or on hold, yet all are planned."
    if not columns:
        columns = [h for h in evidence.unexplained(orders) if h in free and could_be(h)]
        columns = [h for h in columns if h not in orders.fitting("family", "priority", "machine")]
        text = "A few words that recur could be a status, and then some orders may be finished."
    yield from evidence.about_columns("status", Impact.WHICH_ORDERS, orders, columns, text, answers)


def _flags(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders

    def answers(header: str) -> Iterator[Answer]:
        values = evidence.values(header)
        marks = [
            text_of(c) for c in values.different if not values.holds_flags or is_value(c, "yes")
        ]
        for mark in marks:
            yield Answer(
                f"Leave out those with {mark} in '{header}'", orders.flags.drop(header, mark)
            )
        if len(marks) == 1:
            label = f"Plan only those with {marks[0]} in '{header}'"
            yield Answer(label, orders.flags.keep(header, marks[0]))
        if values.holds_flags and "firm" not in orders.roles:
            yield as_role(orders, "firm", header, "says that the due time is firm")

    others = {*orders.fitting("family", "priority"), *orders.drop, *orders.given.keep}
    names = orders.labels(orders.roles.get("name"))
    columns = [
        header
        for header in evidence.unexplained(orders)
        if evidence.values(header).holds_two_marks
        and header not in others
        and (evidence.values(header).holds_flags or not evidence.values(header).labels <= names)
        and not says(header_of(header), "unit")
    ]
    text = "Such marks could say that an order is done, blocked or firm."
    yield from evidence.about_columns("flag", Impact.WHICH_ORDERS, orders, columns, text, answers)


def is_past(evidence: Evidence, header: str) -> bool:
    """Whether all its dates are up to the plan's start."""
    known = list(filter(None, evidence.values(header).moments))
    return bool(known and evidence.start and max(known) <= evidence.start)


def _past_dates(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders

    def has_happened_to_some(header: str) -> bool:
        values = evidence.values(header)
        is_partly = sum(map(bool, values.moments)) < len(values.cells)
        is_actual = says(header_of(header), "actual") or says(header_of(header), "done")
        return values.holds_dates and is_partly and (is_actual or is_past(evidence, header))

    def answers(header: str) -> Iterator[Answer]:
        if "started" not in orders.roles:
            yield as_role(orders, "started", header, "says when an order was begun")
        if not says(header_of(header), "start"):
            role = "hold" if "finished" in orders.roles else "finished"
            yield as_role(orders, role, header, "says that an order is over")

    yield from evidence.about_columns(
        "past",
        Impact.WHICH_ORDERS,
        orders,
        [header for header in evidence.unexplained(orders) if has_happened_to_some(header)],
        "Some orders have a date in the past there, and may be finished or running.",
        answers,
        "Plan them like the others",
    )


def _begun(evidence: Evidence) -> Iterator[Doubt]:
    orders, names = evidence.orders, evidence.assembly.begun_only
    if not (names and evidence.is_open("begun")):
        return
    header, answers = orders.roles["started"], []
    if (name := orders.roles.get("name")) and len(names) <= MOST_DROPPED_BY_NAME:
        drops = flags_of(orders.flags.drop(name, each) for each in names)
        answers.append(Answer("They are finished", drops))
    yield Doubt(
        f"By '{header}', work on {listing(names)} has begun, but it is not known to be running: a "
        "later order has begun on the line, no line is named, or its time is used up. It is "
        "planned like other work, less what a column says is done.",
        (*answers, accepting("Plan them like the others", "begun")),
        Impact.WHICH_ORDERS,
    )


def _repeated_orders(evidence: Evidence) -> Iterator[Doubt]:
    planned, orders = evidence.assembly.planned, evidence.assembly.orders
    counting = {row for order in orders for row in order.rows}
    if (
        not (planned and evidence.instance)
        or evidence.recipe.repeats
        or len(counting) == len(planned)
    ):
        return
    rows, frame = (
        next(r for r in rows_by_name(planned) if not counting.issuperset(r)),
        planned.frame,
    )
    differing = [h for h in evidence.orders.free if len({frame.cells(h)[at] for at in rows}) > 1]
    but = f", but for {listing([repr(each) for each in differing], 3)}" if differing else ""
    example = text_of(planned.cells("name")[rows[0]])
    yield Doubt(
        f"An order, such as {example}, is repeated in {len(planned) - len(counting):,} of "
        f"{len(planned):,} rows. Its rows agree{but}, so the order counts once.",
        (
            *(Answer(REPEAT_ANSWERS[each], ("--repeats", each)) for each in ("separate", "add")),
            Answer("An order counts once", ("--repeats", "first")),
        ),
        Impact.WHICH_ORDERS,
    )


def _other_orders_named(evidence: Evidence) -> Iterator[Doubt]:
    orders, name = evidence.orders, evidence.orders.roles.get("name")
    if not name:
        return
    names, own = orders.labels(name), evidence.planned.sample.keys(name)

    headed = [h for h in orders.fitting("after", "before") if not evidence.values(h).holds_dates]
    links = {"after": "names those that come first", "before": "names those that follow"}

    def names_others(header: str) -> bool:
        values = evidence.values(header)
        lists = [
            [key] if key in names else list(map(same_name, items_of(key)))
            for key in evidence.planned.sample.keys(header)
        ]
        items = [
            item for each, mine in zip(lists, own, strict=True) for item in each if item != mine
        ]
        # Where orders are numbered from 1, any small numbers are among their names.
        is_chance = values.holds_figures and len(values.filled) == len(values.cells)
        is_chance = (
            is_chance and values.known_figures.min() > 0 and values.known_figures.max() < 1000
        )
        items = [item for item in items if item not in ("0", "-1") or item in names]
        return bool(items) and not is_chance and sum(i in names for i in items) >= 0.7 * len(items)

    yield from evidence.about_columns(
        "follows",
        Impact.WHEN,
        orders,
        [h for h in orders.free if evidence.values(h).filled and (h in headed or names_others(h))],
        "The values could be other orders that these must follow, yet any may come first.",
        lambda header: [
            as_role(orders, role, header, label)
            for role, label in links.items()
            if role not in orders.roles
        ],
        "Plan them in any order",
    )


def _names(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders
    if not orders.is_open("name"):
        return
    columns = [
        header
        for header in dict.fromkeys([*evidence.unexplained(orders), *orders.fitting("operation")])
        if (values := evidence.values(header)).is_unique
        and len(values.cells) > 1
        and not (values.holds_dates or values.holds_amounts)
    ]
    yield from evidence.about_columns(
        "name",
        Impact.NAMES,
        orders,
        columns,
        "Each order has a value of its own there, yet the jobs are numbered from 1.",
        lambda header: [as_role(orders, "name", header, "names the orders")],
        "Number the jobs",
    )


def _holds_priorities(values: Values) -> bool:
    def is_level(cell: object) -> bool:
        return len(str(cell)) > 1 and header_of(str(cell)).key in priority_levels()

    return values.share(is_level) >= 0.6


def _priorities(evidence: Evidence) -> Iterator[Doubt]:
    orders = evidence.orders
    if orders.is_open("priority") and "weight" not in orders.roles:

        def could_be(header: str) -> bool:
            values = evidence.values(header)
            is_rank = values.holds_whole_numbers and values.labels <= set("12345")
            is_rank = is_rank and 1 < len(values.labels) < len(values.filled) / 2
            return is_rank or (_holds_priorities(values) and len(set(values.cells)) > 1)

        yield from evidence.about_columns(
            "priority",
            Impact.WHEN,
            orders,
            list(filter(could_be, evidence.unexplained(orders))),
            "The values look like priorities, yet all orders count alike.",
            lambda header: [as_role(orders, "priority", header)],
        )
