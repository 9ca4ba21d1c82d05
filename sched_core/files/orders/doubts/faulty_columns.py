"""Cells at fault can mean that a column is not what it was taken for."""

from collections.abc import Iterator

from sched_core.files.cells.doubts import Answer, Doubt
from sched_core.files.cells.findings import listing
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.doubts.questions import MOST_DROPPED, could_be_due
from sched_core.files.orders.doubts.ways_to_time import asking_for_times
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import FillDown, Replace
from sched_core.files.orders.roles import QUANTITIES, ROLES, Holds
from sched_core.files.orders.tidy.table import TidyTable

MOST_REPLACED = 3
_TIMES = ("duration", "rate", "cycle", *QUANTITIES)
_NEEDED = ("from", "to", "time", "product", "duration", "quantity")


def faulty_columns(evidence: Evidence) -> Iterator[Doubt]:
    for tables in evidence.assembly.tables.values():
        for table in tables:
            for role, header in table.recipe.roles.items():
                if header in table.faulty:
                    yield _about(evidence, table, role, header)
            yield from _words_for_no(table)


def _words_for_no(table: TidyTable) -> Iterator[Doubt]:
    """In a line's own column, a word in any language likely says that it cannot run there."""
    columns = [header for header in table.recipe.line_columns if header in table.faulty]
    steps = [Replace(text_of(c), header, "") for header in columns for c in table.faulty[header]]
    words = sorted({text_of(cell) for header in columns for cell in table.faulty[header]})
    if 0 < len(words) <= MOST_REPLACED and not any(map(str.isdigit, "".join(words))):
        flags = flags_of(sorted(map(table.flags.step, steps)))
        yield Doubt(
            f"In {table.name}, {listing(words)} stands where a line's time or mark is expected.",
            (Answer("That line cannot run it", flags),),
        )


def _about(evidence: Evidence, table: TidyTable, role: str, header: str) -> Doubt:
    proposed, cells = evidence.proposal.tables[table.key], table.faulty[header]
    texts = sorted(map(text_of, cells))
    share = sum(cell in cells for cell in table.frame.cells(header)) / len(table)
    is_time = table.kind == "orders" and role in _TIMES
    answers = _other_readings(evidence, proposed, role) if share > 0.3 and not is_time else []
    answers += _for_those_cells(proposed, role, texts, share)
    if role == "product":
        answers += _choosing_rows(proposed)
    if role not in _NEEDED:
        answers.append(Answer(f"'{header}' means something else", table.flags.role(role)))
    if table.kind != "orders":
        answers.append(Answer(f"Do not use {table.key}", table.flags.kind("unused")))
    misfits = [f"'{each}'" if each else "empty cells" for each in texts]
    text = (
        f"In {table.name}, the column '{header}' is taken for '{ROLES[table.kind][role].title}', "
        f"which does not fit {listing(misfits, 3)}. Correct those cells, or choose an answer."
    )
    return asking_for_times(evidence, text, answers) if is_time else Doubt(text, tuple(answers))


def _other_readings(evidence: Evidence, table: TableProposal, role: str) -> list[Answer]:
    """Another column in its place, or another unit for it."""
    holds, header, frame = ROLES[table.kind][role].holds, table.roles[role], table.frame
    others = [h for h in table.free if frame.values(h).filled and frame.values(h).suits(holds)]
    if role == "due":
        others = could_be_due(evidence)
    elif holds is Holds.TEXT and role != "machine":
        others = []
    answers = [as_role(table, role, other) for other in others[:4]]
    if holds is Holds.MOMENT and frame.values(header).holds_figures:
        answers += [
            Answer(f"They are {unit}", table.flags.unit(header, unit))
            for unit in (*units.DATE_UNITS, "hours", "days")
            if unit != table.units.get(header)
        ]
    return answers


def _for_those_cells(
    table: TableProposal, role: str, texts: list[str], share: float
) -> list[Answer]:
    header, answers = table.roles[role], []
    if texts == [""] and table.frame.cells(header)[0] != "":
        label = "An empty cell is like the one above it"
        answers.append(Answer(label, table.flags.step(FillDown(header))))
    if "" not in texts and len(texts) <= MOST_REPLACED and role not in (*_NEEDED, "name"):
        steps = flags_of(table.flags.step(Replace(text, header, "")) for text in texts)
        answers.append(Answer("They count as empty cells", steps))
    if share < 0.5 and len(texts) <= MOST_DROPPED and role != "product":
        drops = flags_of(table.flags.drop(header, text) for text in texts)
        answers.append(Answer("Leave those rows out", drops))
    return answers


def _choosing_rows(table: TableProposal) -> list[Answer]:
    """A product's rows may differ by plant or by version."""
    return [
        Answer(f"Use only the rows whose '{header}' is {value}", table.flags.keep(header, value))
        for header in table.free[:30]
        if 1 < len(table.labels(header)) <= 4 and not table.frame.values(header).holds_dates
        for value in table.frame.different(header)
    ][:8]
