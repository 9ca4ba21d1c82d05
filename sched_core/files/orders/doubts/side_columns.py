"""Doubts about the columns of the tables beside the orders."""

from collections.abc import Iterator

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.orders.doubts.evidence import Evidence, as_role, clearing
from sched_core.files.orders.doubts.how_long import holds_small_counts, names_a_time
from sched_core.files.orders.doubts.where import columns_of_marks
from sched_core.files.orders.order_book import rows_with
from sched_core.files.orders.proposing.lines import holds_shares
from sched_core.files.orders.proposing.table_proposal import TableProposal, header_fits
from sched_core.files.orders.vocabulary import says
from sched_core.model.arrays import Floats

TIME_ROLES = {
    "rate": "is the rate",
    "cycle": "is the time of a piece",
    "duration": "is the time of a whole order",
}


def doubts_about_side_columns(evidence: Evidence) -> Iterator[Doubt]:
    tables = evidence.proposal.tables
    for table in tables.of_kind("products"):
        yield from _stages(evidence, table)
        yield from _assumed_line(evidence, table)
        yield from _may_run(evidence, table)
        yield from _figures_of_products(evidence, table)
    for table in tables.of_kind("lines"):
        yield from _figures_of_lines(evidence, table)
        yield from _out_of_service(evidence, table)
        yield from _products_on_lines(evidence, table)
    for table in tables.of_kind("hours", "downtime"):
        yield from _of_calendar(evidence, table)


def unused_amounts(evidence: Evidence, table: TableProposal) -> list[str]:
    frame = table.frame
    numbering = [title for title, fit in header_fits(frame, "orders").items() if fit.role == "name"]
    return [
        header
        for header in evidence.unexplained(table)
        if frame.values(header).holds_amounts
        and not frame.values(header).holds_flags
        and header not in numbering
    ]


def as_times(table: TableProposal, header: str) -> list[Answer]:
    """The ways in which a column of a table of lines or of products can give the orders' times."""
    roles = [role for role in TIME_ROLES if role != "duration" or table.kind == "products"]
    return [
        as_role(table, role, header, TIME_ROLES[role]).with_(
            *clearing(table, *(other for other in roles if other != role))
        )
        for role in roles
    ]


def _as_figures(evidence: Evidence, table: TableProposal, header: str) -> list[Answer]:
    """What a column of amounts could be, the likeliest first."""
    words, figures = header_of(header), table.frame.values(header).known_figures
    setup = as_role(table, "setup", header, "is the setup before each order")
    if says(words, "setup"):
        return [setup] if table.is_open("setup") else []
    meanings, is_of_lines = {}, table.kind == "lines"
    if holds_shares(table, header):
        role = "availability" if is_of_lines and "efficiency" in table.roles else "efficiency"
        meanings[role] = "is the share of its speed that is reached"
    if is_of_lines and words.minutes in (None, 60) and 4 <= figures.min() <= figures.max() <= 24:
        meanings["day_hours"] = "is the hours that it works a day"
    if is_of_lines and not words.minutes and 0.2 <= figures.min() < figures.max() <= 3:
        meanings["speed"] = "is how much faster it is"
    answers = [
        as_role(table, role, header, label)
        for role, label in meanings.items()
        if role not in table.roles
    ]
    if table.is_open("setup") and not answers and (words.minutes == 1 or not is_of_lines):
        answers.append(setup)
    if not evidence.orders.recipe.has_own_times and figures.min() > 0:
        answers += as_times(table, header)[:2]
    return answers[:4]


def _figures_of_products(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    has_rate = {"rate", "cycle"} & table.roles.keys() and not evidence.orders.recipe.has_own_times

    def could_matter(header: str) -> bool:
        ratios = _ratios_to_rate(table, header)
        if has_rate and holds_small_counts(table.frame.values(header), header):
            return False  # They are asked about as cavities.
        if _is_rate_times_efficiency(table, ratios):
            return False
        is_like_the_rate = len(ratios) > 0 and ((ratios > 0.3) & (ratios < 3)).all()
        is_named = names_a_time(header) or says(header_of(header), "setup")
        return bool(is_named or is_like_the_rate or holds_shares(table, header))

    yield from evidence.about_columns(
        "figures",
        Impact.HOW_LONG,
        table,
        list(filter(could_matter, unused_amounts(evidence, table))),
        "Such figures could change how long orders take.",
        lambda header: _as_figures(evidence, table, header),
    )


def _ratios_to_rate(table: TableProposal, header: str) -> Floats:
    if (rate := table.roles.get("rate") or table.roles.get("cycle")) is None:
        return np.empty(0)
    with np.errstate(all="ignore"):
        ratios = table.frame.values(header).figures / table.frame.values(rate).figures
    return np.asarray(ratios[np.isfinite(ratios)])


def _is_rate_times_efficiency(table: TableProposal, ratios: Floats) -> bool:
    """Then it says nothing new, as both are applied."""
    if "efficiency" not in table.roles:
        return False
    shares = table.frame.values(table.roles["efficiency"]).figures
    are_equal = (np.allclose(ratios * scale, shares, rtol=0.01) for scale in (1, 100))
    return len(ratios) == len(shares) and any(are_equal)


def _figures_of_lines(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    yield from evidence.about_columns(
        "figures",
        Impact.HOW_LONG,
        table,
        unused_amounts(evidence, table),
        "Such figures could say how fast a line is, how long it works, or how many orders it "
        "takes at once. In the plan, a line runs one order at a time.",
        lambda header: _as_figures(evidence, table, header),
    )


def _keeping_one(table: TableProposal, header: str) -> list[Answer]:
    return [
        Answer(f"Use only the rows with {value}", table.flags.keep(header, value))
        for value in table.frame.different(header)[:4]
    ]


def _stages(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """A routing lists the lines that a product passes, and not those to choose from."""
    key, frame = table.roles.get("product"), table.frame
    if not key or len(table.labels(key)) == len(frame):
        return

    def counts_in_tens(header: str) -> bool:
        values = frame.values(header)
        is_few = 2 * len(values.labels) <= len(values.filled)
        return is_few and values.labels >= {"10", "20"} and values.counts_in_tens

    named = [
        title for title, fit in header_fits(frame, "orders").items() if fit.role == "operation"
    ]
    columns = [*named, *filter(counts_in_tens, table.free)]
    header = next((each for each in columns if each not in table.given.keep), None)
    if header and len(set(zip(frame.keys(key), frame.keys(header), strict=True))) > len(
        table.labels(key)
    ):
        yield from evidence.doubt(
            f"stages:{header}",
            Impact.WHERE,
            f"In {table.key}, a product has several operations in {frame.shown(header)}. One "
            "stage is planned, and its rows are read as lines to choose from.",
            _keeping_one(table, header),
            "Any one of them makes the product",
        )


def _assumed_line(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    if "machine" in table.assumed_roles:
        line = table.roles["machine"]
        yield from evidence.doubt(
            f"line of products:{line}",
            Impact.WHERE,
            f"In {table.key}, {table.frame.shown(line)} is read as the line, as it tells a "
            "product's rows apart.",
            [each.with_(*table.flags.role("machine")) for each in _keeping_one(table, line)],
            "They are lines",
        )


def _may_run(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    if "machine" in table.roles and table.is_open("capable"):
        marks = columns_of_marks(evidence, table)
        yield from evidence.about_columns(
            "capable",
            Impact.WHERE,
            table,
            [
                header
                for header in evidence.unexplained(table)
                if table.frame.values(header).holds_yes_and_no and header not in marks
            ],
            "Yes and no could say what may run where, yet each product may run on all its lines.",
            lambda header: [as_role(table, "capable", header, "says whether it may run there")],
        )


def _out_of_service(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    frame = table.frame

    def could_close(header: str) -> bool:
        values = frame.values(header)
        is_status = "stat" in header_of(header).key and 1 < len(values.labels) <= 4
        is_chosen_by = header in table.drop or header in table.given.keep
        return not is_chosen_by and (values.holds_yes_and_no or values.holds_dates or is_status)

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


def _of_calendar(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    frame = table.frame

    def could_matter(header: str) -> bool:
        values = frame.values(header)
        is_line = "machine" not in table.roles and says(header_of(header), "line")
        is_time = values.holds_clocks or (table.kind == "hours" and names_a_time(header))
        return header not in table.drop and (values.holds_yes_and_no or is_line or is_time)

    def answers(header: str) -> Iterator[Answer]:
        values = frame.values(header)
        if values.holds_flags:
            if table.kind == "hours":
                yield as_role(table, "open", header, "says whether work is done")
            for value in frame.different(header):
                label = f"Leave out the rows with {value} in '{header}'"
                yield Answer(label, table.flags.drop(header, value))
        elif not (values.holds_clocks or names_a_time(header)):
            yield as_role(table, "machine", header)

    yield from evidence.about_columns(
        "calendar",
        Impact.WHEN,
        table,
        list(filter(could_matter, evidence.unexplained(table))),
        "It could say when, or on which line, these times hold.",
        answers,
    )
