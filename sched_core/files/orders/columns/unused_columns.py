"""Saying which columns are not used, and which of them look as if they should be."""

from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.columns.job_columns import MOST_NAMED_COLUMNS, Layout
from sched_core.files.orders.columns.vocabulary import says


def note_unused(layout: Layout, findings: Findings, where: str = "") -> None:
    unused = layout.unused
    if unused:
        names = listing([layout.headers[at] for at in unused], MOST_NAMED_COLUMNS)
        findings.notes.append(f"Columns not used{where}: {names}.")
    rules = [
        f"'{layout.headers[at]}' (such as {layout.sample(at).examples(2)})"
        for at in unused[:MOST_NAMED_COLUMNS]
        if says(header_of(layout.headers[at]), "rule") and layout.sample(at).cells
    ]
    if rules:
        looks = "looks like a rule" if len(rules) == 1 else "look like rules"
        findings.notes.append(
            f"{listing(rules)}{where} {looks} that the plan does not apply."
            + " If it has a role here, choose that (--map ROLE=HEADER)." * (not where)
        )
