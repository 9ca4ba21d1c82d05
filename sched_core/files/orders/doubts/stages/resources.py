"""Doubts about tools, crews and other things that lines share."""

from collections.abc import Iterator

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.answers import accepting
from sched_core.files.orders.vocabulary import named_role, says


def doubts_about_resources(evidence: Evidence) -> Iterator[Doubt]:
    yield from _unlisted(evidence)
    for table in evidence.proposal.tables.of_kind("resources"):
        yield from _uncounted(evidence, table)
        yield from _needed_by_none(evidence, table)
    if evidence.instance and evidence.instance.has_lines:  # One machine competes with none.
        for table in evidence.proposal.tables.of_kind("orders", "products"):
            yield from _tools(evidence, table)
            yield from _crews(evidence, table)


def _unlisted(evidence: Evidence) -> Iterator[Doubt]:
    ties = evidence.assembly.ties
    if not (ties and ties.resources.tables and evidence.instance):
        return
    if names := [each for each in ties.resources.unlisted if evidence.is_open(f"one:{each}")]:
        yield Doubt(
            f"{ties.resources.tables[0].key} does not list {listing(names)}, so there is taken to "
            "be one of each, which one job at a time can hold.",
            (
                *(
                    Answer(f"There are two of {name}", ("--capacity", f"{name}=2"))
                    for name in names[:3]
                ),
                accepting("There is one of each", *(f"one:{name}" for name in names)),
            ),
            Impact.WHEN,
            typed=("capacities",),
        )


def _uncounted(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    if table.is_open("capacity"):
        yield from evidence.about_columns(
            "capacity",
            Impact.WHEN,
            table,
            [h for h in evidence.unexplained(table) if table.frame.values(h).holds_amounts],
            "Such figures could say how many there are, yet there is taken to be one of each.",
            lambda header: [as_role(table, "capacity", header, "says how many there are")],
        )


def _needed_by_none(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    orders = evidence.orders
    has_column = any(
        {"needs", "tool", "crew", "changeover_needs"} & each.roles.keys()
        for each in evidence.proposal.tables.used
    )
    if evidence.instance and not has_column:
        yield from evidence.doubt(
            "needed by none",
            Impact.WHEN,
            f"No column says what needs the resources in {table.key}, so they limit nothing. Add "
            "a column Needs to the orders.",
            [
                as_role(orders, "crew" if evidence.values(h).holds_amounts else "needs", h, "does")
                for h in evidence.unexplained(orders)[:4]
                if not evidence.values(h).holds_dates
            ],
            "Nothing needs them",
        )


def _tools(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """The column may already give the families, and is then no unused one."""
    frame, naming = evidence.frame_of(table), (table.roles.get(r) for r in ("family", "product"))

    def could_be_shared(header: str) -> bool:
        values, words = frame.values(header), header_of(header)
        is_shared = table.kind == "products" or len(values.labels) < len(values.filled)
        is_named = says(words, "tool") and not (words.minutes or says(words, "setup"))
        is_amount = values.holds_amounts and not named_role(words)  # As a mould's cavities are.
        is_name = not (values.holds_dates or values.holds_flags or is_amount)
        return bool(values.filled) and is_named and is_name and is_shared

    columns = filter(could_be_shared, [*filter(None, naming), *sorted(table.referred), *table.free])
    if table.is_open("tool") and (header := next(columns, None)):
        where = "" if table is evidence.orders else f" in {table.key}"
        yield from evidence.doubt(
            f"tool:{header}",
            Impact.WHEN,
            f"{frame.shown(header)}{where} could be tools that the lines share, yet two orders "
            "with the same one may be planned at the same time.",
            [Answer("Each serves one order at a time", table.flags.role("tool", header))],
            "There are enough of each",
        )


def _crews(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    def counts_people(header: str) -> bool:
        values, words = evidence.frame_of(table).values(header), header_of(header)
        return says(words, "crew") and not words.minutes and values.holds_amounts

    if table.is_open("crew"):
        yield from evidence.about_columns(
            "crew",
            Impact.WHEN,
            table,
            list(filter(counts_people, evidence.unexplained(table))),
            "It could count people whom the lines share, yet the plan takes them to be enough.",
            lambda header: [as_role(table, "crew", header, "is the people that an order holds")],
        )
