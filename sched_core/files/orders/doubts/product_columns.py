"""Doubts about the columns of a table of products."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.doubts.how_long import holds_small_counts, names_a_time
from sched_core.files.orders.doubts.side_columns import (
    TIME_ROLES,
    as_figures,
    as_times,
    leaving_out,
    unused_amounts,
)
from sched_core.files.orders.doubts.where import columns_of_marks
from sched_core.files.orders.proposing.line_columns import LINE_COLUMNS
from sched_core.files.orders.proposing.lines import holds_shares
from sched_core.files.orders.proposing.stages.operations import has_several, routing_column
from sched_core.files.orders.proposing.table_proposal import TableProposal, header_fits
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import Compute, LookUp
from sched_core.files.orders.vocabulary import says
from sched_core.model.arrays import Floats


def doubts_about_products(evidence: Evidence) -> Iterator[Doubt]:
    for table in evidence.proposal.tables.of_kind("products"):
        yield from _stages(evidence, table)
        yield from _assumed_line(evidence, table)
        yield from _assumed_line_columns(evidence, table)
        yield from _may_run(evidence, table)
        yield from _validity(evidence, table)
        yield from _time_for_any_quantity(evidence, table)
        yield from _figures_of_products(evidence, table)


def _figures_of_products(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    has_rate = TIME_ROLES.keys() & table.roles.keys() and not evidence.orders.recipe.has_own_times

    def likeliness(header: str) -> tuple[bool, bool]:
        ratios = _ratios_to_rate(table, header)
        is_like_the_rate = len(ratios) > 0 and ((ratios > 0.3) & (ratios < 3)).all()
        return not (names_a_time(header) or holds_shares(table, header)), not is_like_the_rate

    def could_matter(header: str) -> bool:
        ratios = _ratios_to_rate(table, header)
        is_count = holds_small_counts(table.frame.values(header), header)
        if has_rate and is_count and "duration" not in table.roles:
            return False  # They are asked about as cavities.
        if _is_rate_times_efficiency(table, ratios):
            return False
        is_named = names_a_time(header) or says(header_of(header), "setup")
        return bool(has_rate or is_named or holds_shares(table, header))

    yield from evidence.about_columns(
        "figures",
        Impact.HOW_LONG,
        table,
        sorted(filter(could_matter, unused_amounts(evidence, table)), key=likeliness),
        "Such figures could change how long orders take.",
        lambda header: [*_as_lot(evidence, table, header), *as_figures(evidence, table, header)],
    )


def _as_lot(evidence: Evidence, table: TableProposal, header: str) -> list[Answer]:
    """That the table's time is for so many pieces, as for a base quantity or a batch."""
    orders, quantity = evidence.orders, evidence.quantity
    time = table.roles.get("cycle") or table.roles.get("duration")
    is_count = table.frame.values(header).holds_whole_numbers and not names_a_time(header)
    if not (time and quantity and is_count and table.by) or "product" not in table.roles:
        return []
    for_each = flags_of([table.flags.role("duration"), table.flags.role("cycle", time)])
    look_up = LookUp(header, table.key, table.roles["product"], table.by)
    batches = Compute(quantity, f"ceil([{quantity}] ÷ [{look_up.made_in(orders.frame)}])")
    steps = flags_of(map(orders.flags.step, (look_up, batches)))
    return [
        as_role(table, "at_once", header, f"is the number of pieces that '{time}' is for").with_(
            *for_each
        ),
        Answer(
            f"'{header}' is a batch, which takes '{time}' even if it is not full",
            (*steps, *for_each, *table.flags.ignore(header)),
        ),
    ]


def _time_for_any_quantity(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    orders, header = evidence.orders, table.roles.get("duration")
    if header and evidence.quantity and not orders.recipe.has_own_times:
        is_only_time = not {"rate", "cycle"} & table.roles.keys()
        if is_only_time and "duration" not in table.given.roles:
            piece = as_role(table, "cycle", header, TIME_ROLES["cycle"])
            yield Doubt(
                f"{table.frame.shown(header)} in {table.key} is read as the time of a whole order, "
                f"whatever its '{evidence.quantity}'.",
                (
                    piece.with_(*table.flags.role("duration")),
                    as_role(table, "duration", header, TIME_ROLES["duration"]),
                ),
                Impact.HOW_LONG,
            )


def _validity(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    frame, start = table.frame, evidence.start
    dated = [h for h in evidence.unexplained(table) if frame.values(h).holds_dates]
    if not start or len(table.labels(table.roles.get("product"))) == len(frame):
        return

    def earliest(header: str) -> datetime:
        return min(filter(None, frame.values(header).moments), default=datetime.max)

    if 0 < len(dated := sorted(dated, key=earliest)) <= 2:
        pairs = zip(("valid_from", "valid_until"), dated, strict=False)
        flags = flags_of(table.flags.role(role, header) for role, header in pairs)
        yield from evidence.about_columns(
            "valid",
            Impact.HOW_LONG,
            table,
            dated,
            "Such dates could say when each row is valid.",
            lambda _: [Answer("Use the rows that are valid at the plan's start", flags)],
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


def _keeping_one(table: TableProposal, header: str) -> list[Answer]:
    return [
        Answer(f"Use only the rows with {value}", table.flags.keep(header, value))
        for value in table.frame.different(header)[:4]
    ]


def _stages(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """A routing lists the lines that a product passes, and not those to choose from."""
    key, frame = table.roles.get("product"), table.frame
    if not key or len(table.labels(key)) == len(frame) or "operation" in table.roles:
        return

    def counts_in_tens(header: str) -> bool:
        values = frame.values(header)
        is_few = 2 * len(values.labels) <= len(values.filled)
        return is_few and values.labels >= {"10", "20"} and values.counts_in_tens

    fits = header_fits(frame, "orders")
    named = [routing_column(table), *(h for h in fits if fits[h].role == "operation")]
    columns = [*named, *filter(counts_in_tens, table.free)]
    header = next((each for each in columns if each and each not in table.given.keep), None)
    if header and has_several(table, key, header):
        routing = table.flags.role("operation", header)
        yield from evidence.doubt(
            f"stages:{header}",
            Impact.WHERE,
            f"In {table.key}, a product has several operations in {frame.shown(header)}. One "
            "stage is planned, and its rows are read as lines to choose from.",
            [
                Answer("Plan all operations, one after another", routing),
                *_keeping_one(table, header),
            ],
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


def _assumed_line_columns(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """A run time and a setup time have the same unit too. Numbered names are lines."""
    headers = list(table.line_columns)
    are_numbered = all(name[-1].isdigit() for name in table.line_columns.values())
    if LINE_COLUMNS in table.assumed_roles and not are_numbered:
        yield from evidence.doubt(
            f"line columns:{headers[0]}",
            Impact.WHERE,
            f"In {table.key}, {listing(list(map(repr, headers)), 4)} are read as the times on "
            f"{len(headers)} lines, as they have the same unit.",
            [answer for header in headers[:3] for answer in as_times(table, header)],
            "They are lines",
        )


def _may_run(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    if not {"machine", "product"} <= table.roles.keys() or not table.is_open("capable"):
        return
    some, marks = table.frame.sample, columns_of_marks(evidence, table)

    def follows_from(header: str, role: str) -> bool:
        pairs = set(zip(some.keys(table.roles[role]), some.keys(header), strict=True))
        return len(pairs) == len(dict(pairs))

    def could_say(header: str) -> bool:
        values = table.frame.values(header)
        is_few = len(set(values.cells)) <= 3 and not (values.holds_figures or values.holds_dates)
        is_by_pair = not (follows_from(header, "product") or follows_from(header, "machine"))
        is_chosen_by = header in table.drop or header in table.given.keep
        return not is_chosen_by and (values.holds_two_marks or (is_few and is_by_pair))

    def answers(header: str) -> list[Answer]:
        if table.frame.values(header).holds_flags:
            return [as_role(table, "capable", header, "says whether it may run there")]
        return leaving_out(table, header)

    yield from evidence.about_columns(
        "capable",
        Impact.WHERE,
        table,
        [h for h in evidence.unexplained(table) if h not in marks and could_say(h)],
        "Such marks could say what may run where, yet each product may run on all its lines.",
        answers,
    )
