"""What an unused column of a table beside the orders could be."""

from sched_core.files.cells.doubts import Answer
from sched_core.files.cells.headers import header_of
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role, clearing
from sched_core.files.orders.doubts.how_long import names_a_time
from sched_core.files.orders.proposing.lines import holds_shares
from sched_core.files.orders.proposing.table_proposal import TableProposal, header_fits
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import Grid, Replace
from sched_core.files.orders.vocabulary import says

TIME_ROLES = {
    "rate": "is the rate",
    "cycle": "is the time of a piece",
    "duration": "is the time of a whole order",
}


def unused_amounts(evidence: Evidence, table: TableProposal) -> list[str]:
    frame = table.frame
    fits = header_fits(frame, "orders")
    numbering = [title for title in fits if fits[title].role == "name" and not names_a_time(title)]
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


def as_whole_times(table: TableProposal) -> list[Answer]:
    """That the lines' columns in a table of products hold whole orders' times, and not pieces'."""
    first = next(iter(table.line_columns), "")
    unit = table.units.get(first)
    if table.kind != "products" or not table.recipe.has_line_times or units.is_rate(unit):
        return []
    if table.given.line_columns:  # The step would take them away.
        return []
    kept = tuple(header for header in table.frame.headers if header not in table.line_columns)
    flags = [table.flags.step(Grid(kept, "Line", "Time of an order"))]
    flags += [
        table.flags.step(Replace(header, "Line", name))
        for header, name in table.line_columns.items()
        if name != header
    ]
    flags += [table.flags.role("machine", "Line"), table.flags.role("duration", "Time of an order")]
    flags += [table.flags.unit("Time of an order", unit)] if unit else []
    return [Answer(f"{table.key} gives the time of a whole order on each line", flags_of(flags))]


def as_figures(evidence: Evidence, table: TableProposal, header: str) -> list[Answer]:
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
    is_count = table.frame.values(header).holds_whole_numbers and 1 < figures.max() <= 20
    if is_of_lines and is_count and not words.minutes:
        meanings["count"] = "is how many like lines there are"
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


def leaving_out(table: TableProposal, header: str) -> list[Answer]:
    return [
        Answer(
            f"Leave out the rows with {value or 'nothing'} in '{header}'",
            table.flags.drop(header, value),
        )
        for value in dict.fromkeys(map(text_of, table.frame.values(header).cells))
    ]
