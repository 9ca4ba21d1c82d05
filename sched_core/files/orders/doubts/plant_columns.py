"""Doubts about the columns of the tables of lines, of working hours and of downtime."""

from collections.abc import Iterator

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.cells.weekdays import weekdays_in
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.doubts.how_long import names_a_time
from sched_core.files.orders.doubts.side_columns import (
    as_figures,
    leaving_out,
    unused_amounts,
)
from sched_core.files.orders.order_book import rows_with
from sched_core.files.orders.proposing.calendars import times_of_day, weekday_columns
from sched_core.files.orders.proposing.keys import MOST_KEY_COLUMNS
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import Grid
from sched_core.files.orders.vocabulary import says


def doubts_about_the_plant(evidence: Evidence) -> Iterator[Doubt]:
    tables = evidence.proposal.tables
    for table in tables.of_kind("lines"):
        yield from _figures_of_lines(evidence, table)
        yield from _hours_of_lines(evidence, table)
        yield from _out_of_service(evidence, table)
        yield from _products_on_lines(evidence, table)
    for table in tables.of_kind("hours", "downtime"):
        yield from _of_calendar(evidence, table)
    for table in tables.of_kind("hours"):
        yield from _no_days(evidence, table)


def _figures_of_lines(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    yield from evidence.about_columns(
        "figures",
        Impact.HOW_LONG,
        table,
        unused_amounts(evidence, table),
        "Such figures could say how fast a line is, how long it works, or how many orders it "
        "takes at once. In the plan, a line runs one order at a time.",
        lambda header: as_figures(evidence, table, header),
    )


def _hours_of_lines(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    as_hours = Answer(f"{table.key} holds working hours", table.flags.kind("hours"))
    yield from evidence.about_columns(
        "hours",
        Impact.WHEN,
        table,
        [header for header in times_of_day(table) if header in evidence.unexplained(table)],
        "Such times of day could be the lines' working hours.",
        lambda _: as_week(table) or [as_hours],
    )


def _out_of_service(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    frame = table.frame

    def could_close(header: str) -> bool:
        values = frame.values(header)
        is_status = "stat" in header_of(header).key and 1 < len(values.labels) <= 4
        is_chosen_by = header in table.drop or header in table.given.keep
        return not is_chosen_by and (values.holds_two_marks or values.holds_dates or is_status)

    def answers(header: str) -> Iterator[Answer]:
        if frame.values(header).holds_flags:
            yield as_role(table, "in_service", header, "says whether the line is in service")
        elif frame.values(header).holds_dates:
            yield as_role(table, "closed_until", header, "says from when the line is free")
            yield as_role(table, "closed", header, "is a day on which it is closed")
        else:
            for value in frame.different(header):
                names = rows_with(frame, header, [value]).different(table.roles.get("machine"))
                label = f"Leave out those that are {value}: {listing(names, 3)}"
                yield Answer(label, table.flags.drop(header, value))

    yield from evidence.about_columns(
        "service",
        Impact.WHERE,
        table,
        list(filter(could_close, evidence.unexplained(table))),
        "It could say that a line is out of service, yet all are planned from the start.",
        answers,
    )


def _products_on_lines(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    setups, orders = evidence.assembly.setups, evidence.orders
    if not (setups and setups.shown and table.is_open("current")):
        return
    labels = set(map(same_name, setups.shown.labels)) | orders.labels(orders.roles.get("product"))

    def holds_products(header: str) -> bool:
        values = table.frame.values(header)
        return not values.holds_flags and 2 * table.count_among(header, labels) >= len(values.keys)

    yield from evidence.about_columns(
        "current",
        Impact.CHANGEOVERS,
        table,
        list(filter(holds_products, evidence.unexplained(table))),
        "The values are products, perhaps those now on the lines.",
        lambda header: [
            as_role(table, "current", header),
            as_role(table, "allowed", header, "is all that it may run"),
        ],
    )


def as_week(table: TableProposal) -> list[Answer]:
    """The answer for a table that has a column for each weekday."""
    days = weekday_columns(table)
    kept = tuple(header for header in table.frame.headers if header not in days)
    if not (days and kept):
        return []
    flags = [table.flags.kind("hours"), table.flags.step(Grid(kept, "Weekday", "Hours"))]
    return [Answer("It holds working hours, with a column for each weekday", flags_of(flags))]


def _no_days(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    begins = table.roles.get("from")
    if "day" in table.roles or (begins and table.frame.values(begins).holds_dates):
        return
    week = as_week(table)
    if evidence.recipe.shifts and not week:  # Those name the days.
        return
    cells = {header: table.frame.values(header).different for header in table.free}
    named = [h for h in cells if len(weekdays_in(cells[h])) == len(cells[h]) > 0]
    workdays = Answer("They hold from Monday to Friday", ("--shifts", "Mon-Fri 00:00-24:00"))
    yield from evidence.doubt(
        f"days:{table.key}",
        Impact.WHEN,
        f"No column of {table.key} is read as dates or weekdays, so the same hours hold on every "
        "day of the week.",
        week or [*(as_role(table, "day", header) for header in named), workdays],
        "They hold on every day",
    )


def _of_calendar(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    frame = table.frame
    others = [each for each in evidence.proposal.tables.used if each is not table]

    def could_be_line(header: str) -> bool:
        """By its header, or as another table has the same names."""
        values = frame.values(header)
        is_name = not (values.holds_figures or values.holds_dates or values.holds_flags)
        is_shared = is_name and any(
            2 * len(values.labels & other.frame.values(theirs).labels) > len(values.labels)
            for other in others
            for theirs in other.free[:MOST_KEY_COLUMNS]
        )
        return "machine" not in table.roles and (is_shared or says(header_of(header), "line"))

    def could_matter(header: str) -> bool:
        values = frame.values(header)
        is_length = names_a_time(header) or (
            values.holds_amounts and values.known_figures.max() > 7
        )
        is_time = values.holds_clocks or (table.kind == "hours" and is_length)
        return header not in table.drop and (
            values.holds_two_marks or is_time or could_be_line(header)
        )

    def answers(header: str) -> Iterator[Answer]:
        values = frame.values(header)
        if could_be_line(header):
            yield as_role(table, "machine", header)
        if values.holds_two_marks:
            if table.kind == "hours" and values.holds_flags:
                yield as_role(table, "open", header, "says whether work is done")
            yield from leaving_out(table, header)

    yield from evidence.about_columns(
        "calendar",
        Impact.WHEN,
        table,
        [
            h
            for h in evidence.unexplained(table)
            if h not in weekday_columns(table) and could_matter(h)
        ],
        "It could say when, or on which line, these times hold.",
        answers,
    )
