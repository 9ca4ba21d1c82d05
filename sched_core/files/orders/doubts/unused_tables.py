"""Doubts about what the tables are."""

from collections.abc import Iterator

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.orders.doubts.evidence import Evidence
from sched_core.files.orders.doubts.joins import ways_to_join
from sched_core.files.orders.doubts.plant_columns import as_week
from sched_core.files.orders.order_book import BESIDE
from sched_core.files.orders.proposing import relations
from sched_core.files.orders.proposing.calendars import times_of_day
from sched_core.files.orders.proposing.keys import (
    Match,
    column_of_lines,
    naming_columns,
    shared_key,
)
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.answers import FlagsFor, flags_of
from sched_core.files.orders.recipe.steps import LookUp
from sched_core.files.orders.roles import CALENDARS, KINDS
from sched_core.files.orders.vocabulary import says

MOST_UNUSED_TABLES = 30
MOST_LOOKED_UP = 6


def doubts_about_tables(evidence: Evidence) -> Iterator[Doubt]:
    proposal = evidence.proposal
    for key in sorted(proposal.assumed_kinds):
        yield _assumed_kind(evidence, proposal.tables[key])
    in_use = {table.frame.name for table in proposal.tables.values() if table.kind != "unused"}
    for table in proposal.tables.of_kind("unused")[:MOST_UNUSED_TABLES]:
        is_outdated = proposal.book.sources[table.key].is_remembered
        if not (table.given.kind or is_outdated or table.frame.name in in_use):
            yield from _unused_table(evidence, table)


def _as_kind(table: TableProposal, kind: str, label: str = "") -> Answer:
    return Answer(label or f"It holds {KINDS[kind]}", FlagsFor(table.key).kind(kind))


def _assumed_kind(evidence: Evidence, table: TableProposal) -> Doubt:
    if table.kind == "orders":
        others = [each for each in evidence.proposal.tables.values() if each is not table]
        others.sort(key=lambda each: -evidence.proposal.contents[each.key].likeness_to_orders)
        answers = [_as_kind(each, "orders", f"{each.key} holds the orders") for each in others[:3]]
    else:
        kinds = CALENDARS if table.kind in CALENDARS else ("products",)
        answers = [_as_kind(table, kind) for kind in kinds if kind != table.kind]
        answers.append(_as_kind(table, "unused", "Do not use it"))
    return Doubt(
        f"{table.key} is taken for the {KINDS[table.kind]}, by its values alone.",
        (*answers, _as_kind(table, table.kind, "That is right")),
        Impact.WHICH_ORDERS if table.kind == "orders" else Impact.WHEN,
    )


def _unused_table(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    """A file that was added on purpose is asked about, and a sheet only if it shares a key or holds
    times of day."""
    orders, frame = evidence.orders, table.frame
    theirs = [each for each in naming_columns(orders) if each != orders.roles.get("machine")]
    match, line = shared_key(table, orders, table.free, theirs), _line_in(evidence, table)
    has_dates = any(frame.values(header).holds_dates for header in table.free[:30])
    has_times = bool(times_of_day(table))
    calendars = CALENDARS if has_dates or has_times else ()
    answers = _as_changeovers(evidence, table, match)
    if (has_times or line) and (week := as_week(table)):
        why, answers, line = "but its columns are weekdays", week, None
    elif match:
        why = f"but its {frame.shown(match.own)} matches the orders' '{match.of_orders}'"
        if match.of_orders != orders.roles.get("name"):
            answers.append(_as_kind(table, "products"))
        answers += _looking_up(evidence, table, match)
    else:
        why = f"but its '{line}' names the plant's lines"
        answers = answers or _as_joined_products(evidence, table)
        if answers:
            why = "but it can be joined to the orders"
    if line:
        answers += [_as_kind(table, kind) for kind in calendars or ("lines",)]
    source = evidence.proposal.book.sources[table.key]
    if not answers and not match:
        if not has_times and (source.given_as != BESIDE or source.table.sheet):
            return
        why = f"as it has nothing in common with the orders. It has {listing(frame.headers, 6)}"
        answers = [_as_kind(table, kind) for kind in calendars or ("lines", "products")]
    yield Doubt(
        f"{table.key} is not used, {why}. What does it hold?",
        (*answers, _as_kind(table, "unused", "Nothing for the plan")),
        Impact.HOW_LONG,
    )


def _line_in(evidence: Evidence, table: TableProposal) -> str | None:
    """A column that holds the names of the plant's lines, or is headed with one."""
    lines = evidence.proposal.tables.line_names()
    headed = (header for header in table.free if same_name(header) in lines)
    return column_of_lines(table, lines) or next(headed, None)


def _as_changeovers(evidence: Evidence, table: TableProposal, match: Match | None) -> list[Answer]:
    content = evidence.proposal.contents[table.key]
    read = relations.as_changeovers(content, evidence.proposal.tables.line_names())
    if read is None or not (content.shape and content.shape.source is not None):
        return []
    kind = _as_kind(table, "setup_energy" if content.kind == "setup_energy" else "setups")
    keys = [read.roles[role] for role in ("from", "to") if role in read.roles]
    joins = [each.with_(*kind.args) for each in ways_to_join(evidence, read, keys)]
    return [kind] if match else joins


def _as_joined_products(evidence: Evidence, table: TableProposal) -> list[Answer]:
    return [
        answer.with_(*table.flags.kind("products"), *table.flags.role("product", header))
        for header in table.frame.first_headers[:3]
        if not table.frame.values(header).holds_dates
        for answer in ways_to_join(evidence, table, [header])
    ]


def _looking_up(evidence: Evidence, table: TableProposal, match: Match) -> list[Answer]:
    """Once they stand beside the orders, its columns are proposed and doubted like any other."""
    orders = evidence.orders
    columns = [
        header
        for header in table.free
        if header != match.own
        and table.frame.values(header).filled
        and not orders.frame.find(header)
        and not says(header_of(header), "remark")
    ][:MOST_LOOKED_UP]
    if not columns or len(table.labels(match.own)) < len(table.frame):
        return []
    steps = (LookUp(header, table.key, match.own, match.of_orders) for header in columns)
    flags = flags_of([table.flags.kind("lookup"), *map(orders.flags.step, steps)])
    return [Answer(f"Add its {listing(list(map(repr, columns)), 3)} to the orders", flags)]
