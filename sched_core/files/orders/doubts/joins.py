"""Names that do not match as they stand: ways to join a table, and lines that are spelt twice."""

import re
from collections.abc import Iterator
from itertools import islice, product

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence
from sched_core.files.orders.proposing.keys import MOST_KEY_COLUMNS, naming_columns
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import (
    FirstPart,
    LookUp,
    Replace,
    WithoutZeros,
    without_zeros,
)
from sched_core.files.orders.values import items_of

MOST_JOINS = 4
_SEPARATOR = re.compile(r"[/\-_ .:|]")


def ways_to_join(evidence: Evidence, table: TableProposal, keys: list[str]) -> list[Answer]:
    """`keys` are the table's columns that hold its names."""
    labels = {label for header in keys for label in table.labels(header)}
    ways = (
        answer
        for find in (_without_zeros, _by_first_part, _through_another_table)
        for answer in find(evidence, table, keys, labels)
    )
    return list(islice(ways, MOST_JOINS))


def _mostly_among(names: set[str], labels: set[str]) -> bool:
    return 2 * len(names & labels) > len(names)


def _without_zeros(
    evidence: Evidence, table: TableProposal, keys: list[str], labels: set[str]
) -> Iterator[Answer]:
    """A spreadsheet takes 004711 for the number 4711."""
    orders, trimmed = evidence.orders, set(map(without_zeros, labels))
    for header in naming_columns(orders):
        names = evidence.values(header).labels
        is_new = len(set(map(without_zeros, names)) & trimmed) > len(names & labels)
        if is_new and _mostly_among(set(map(without_zeros, names)), trimmed):
            steps = [table.flags.step(WithoutZeros(key)) for key in keys]
            flags = flags_of([orders.flags.step(WithoutZeros(header)), *steps])
            yield Answer(f"It goes by '{header}', without leading zeros", flags)


def _by_first_part(
    evidence: Evidence, table: TableProposal, _: list[str], labels: set[str]
) -> Iterator[Answer]:
    for header in naming_columns(evidence.orders):
        values = evidence.values(header)
        signs = {sign for cell in values.different for sign in _SEPARATOR.findall(text_of(cell))}
        for sign in sorted(signs) if not _mostly_among(values.labels, labels) else ():
            if _mostly_among({key.split(sign)[0].strip() for key in values.labels}, labels):
                step = FirstPart(header, sign)
                yield Answer(
                    f"It goes by the part of '{header}' before the first '{sign}'",
                    (*evidence.orders.flags.step(step), *table.flags.by(step.made)),
                )


def _through_another_table(
    evidence: Evidence, table: TableProposal, _: list[str], labels: set[str]
) -> Iterator[Answer]:
    """As an item master gives each item's mould, by which the cycle times go."""
    orders = evidence.orders
    named = [each for each in naming_columns(orders) if not evidence.values(each).holds_flags]
    for other in evidence.proposal.tables.of_kind("unused", "lookup", "products"):
        own = [] if other is table else other.frame.first_headers[:MOST_KEY_COLUMNS]
        columns = [
            header
            for header in own
            if 2 * len(other.labels(header) & labels) > min(len(labels), len(other.labels(header)))
        ]
        for column, key, header in product(columns, own, named):
            if key != column and _mostly_among(evidence.values(header).labels, other.labels(key)):
                step = LookUp(column, other.key, key, header)
                flags = [orders.flags.step(step), table.flags.by(step.made_in(orders.frame))]
                if other.kind == "unused":
                    flags.append(other.flags.kind("lookup"))
                label = f"It goes by the '{column}' that {other.key} gives for '{header}'"
                yield Answer(label, flags_of(flags))


def doubts_about_spellings(evidence: Evidence) -> Iterator[Doubt]:
    """'Line 1', 'Line1' and 'Line-01' are likely one line."""
    if evidence.proposal.tables.of_kind("lines"):
        return  # The plant's own list says which lines there are.
    alike: dict[tuple[str, ...], list[str]] = {}
    for each in evidence.assembly.lines:
        alike.setdefault(_bare(each.line.name), []).append(each.line.name)
    tables = evidence.proposal.tables.used
    headed = {name for table in tables for name in table.line_columns.values()}
    for names in alike.values():
        # A step changes cells, so a spelling that heads a column is the one to keep.
        if len(names) > 1 and len(headed.intersection(names)) < 2:
            kept = max(names, key=headed.__contains__)
            yield from evidence.doubt(
                f"spellings:{listing(names)}",
                Impact.WHERE,
                f"{listing([repr(name) for name in names])} are read as different lines, though "
                "their names are nearly the same.",
                [Answer(f"They are one line, {kept}", flags_of(_respelling(evidence, kept)))],
                "They are different lines",
            )


def _bare(name: str) -> tuple[str, ...]:
    """Without spaces, dashes and leading zeros. 'L1-1' is still not 'L11', nor 'L1+' 'L1'."""
    parts = re.split(r"([0-9]+)", same_name(name))
    return tuple(re.sub(r"^0+(?=[0-9])|[\s_.#–-]", "", part) for part in parts)


def _respelling(evidence: Evidence, kept: str) -> Iterator[tuple[str, ...]]:
    for table in evidence.proposal.tables.used:
        for role in filter(table.roles.__contains__, ("machine", "allowed_lines")):
            header = table.roles[role]
            is_list = role == "allowed_lines" or table.units.get(header) == units.LIST
            for text in table.frame.different(header):
                items = items_of(text) if is_list else [text]
                mended = [kept if _bare(item) == _bare(kept) else item for item in items]
                if mended != items:
                    yield table.flags.step(Replace(text, header, ", ".join(mended)))
