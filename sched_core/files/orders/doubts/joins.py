"""Ways to join a table whose names match no column of the orders as it stands."""

import re
from collections.abc import Iterator
from itertools import islice, product

from sched_core.files.cells.doubts import Answer
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence
from sched_core.files.orders.proposing.keys import MOST_KEY_COLUMNS, naming_columns
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import FirstPart, LookUp, WithoutZeros, without_zeros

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
