"""Doubts about what a file holds and no plan can keep to: materials, stock and split orders."""

from collections.abc import Iterator

from sched_core.files.cells.doubts import Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.doubts.evidence import Evidence
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.vocabulary import says

_LEFT_OUT = {
    "supplies": "materials or stock, which stay out of the plan: each order is made in full, and "
    "what it is made of is taken to be there. Give an order that waits for material a release.",
    "splitting": "splitting orders, which stays out of the plan: each operation runs in one piece "
    "on one line. Give each part a row and a name of its own.",
}


def doubts_about_what_stays_out(evidence: Evidence) -> Iterator[Doubt]:
    tables = evidence.proposal.tables.values()
    for topic, text in _LEFT_OUT.items():
        if places := [each for table in tables for each in _places(evidence, table, topic)]:
            verb = "seems" if len(places) == 1 else "seem"
            yield from evidence.doubt(
                topic,
                Impact.WHEN,
                f"{listing(places, 4)} {verb} to be about {text}",
                [],
                "Plan without that",
            )


def _places(evidence: Evidence, table: TableProposal, topic: str) -> list[str]:
    frame = evidence.frame_of(table)
    columns = [
        header
        for header in table.free
        if says(header_of(header), topic)
        and frame.values(header).filled
        and header not in table.named_in_steps
    ]
    if table.kind == "unused" and not table.given.kind:
        return [table.key] if columns or says(header_of(table.key), topic) else []
    if table.kind not in ("orders", "products"):
        return []
    where = "" if table is evidence.orders else f" in {table.key}"
    return [f"'{header}'{where}" for header in columns]
