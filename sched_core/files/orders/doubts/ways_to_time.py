"""The ways in which orders that have no times could get them."""

from collections.abc import Iterable

from sched_core.files.cells.doubts import Answer, Doubt
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.doubts.how_long import as_duration, names_a_time
from sched_core.files.orders.doubts.side_columns import (
    TIME_ROLES,
    as_times,
    as_whole_times,
    unused_amounts,
)
from sched_core.files.orders.proposing.line_columns import line_name, line_unit
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.steps import MOST_STEPS, Grid, Replace
from sched_core.files.orders.recipe.units import time_unit
from sched_core.files.orders.roles import Holds
from sched_core.files.orders.values import YEAR_AND_PART, is_date
from sched_core.files.orders.vocabulary import is_total, says

MOST_ANSWERS = 12
_COUNTS = {"quantity", "remaining"}


def asking_for_times(evidence: Evidence, text: str, more: Iterable[Answer] = ()) -> Doubt:
    """`text` says what is wrong. The columns that could help, and their answers, are added."""
    orders, amounts = evidence.orders, _amounts(evidence)
    answers, shown = [], []
    for table in evidence.proposal.tables.of_kind("products", "lines"):
        answers += as_whole_times(table)
        if not table.gives_times:
            columns = unused_amounts(evidence, table)
            columns.sort(key=lambda header: not names_a_time(header))
            shown += [f"{table.frame.shown(header)} in {table.key}" for header in columns]
            answers += _as_line_columns(table, columns)
            answers += [each for header in columns[:3] for each in as_times(table, header)]
    durations = [as_duration(orders, header) for header in amounts[:4]]
    if _COUNTS & orders.roles.keys():
        answers += durations
        for header in amounts[:3]:
            answers += [
                as_role(orders, role, header, TIME_ROLES[role]).with_(*orders.flags.role(other))
                for role, other in (("rate", "cycle"), ("cycle", "rate"))
            ]
    else:
        counts = [as_role(orders, "quantity", header) for header in _likely_counts(evidence)]
        has_rate = evidence.recipe.rate or any(t.gives_times for t in evidence.proposal.tables.used)
        answers = [*counts, *answers, *durations] if has_rate or answers else [*durations, *counts]
    if shown := [*shown, *map(evidence.planned.shown, amounts)]:
        text += f" Does {listing(shown, 5)} say how long an order takes?"
    return Doubt(
        text,
        (*answers[:MOST_ANSWERS], *_as_line_columns(orders, amounts), *more),
        typed=("rate", "rates") if _COUNTS & orders.roles.keys() else (),
    )


def _amounts(evidence: Evidence) -> list[str]:
    """The orders' free columns that could be times or quantities, the likeliest times first."""

    def likeliness(header: str) -> tuple[bool, ...]:
        values = evidence.values(header)
        is_full = len(values.filled) == len(values.cells) and values.known_figures.min() > 0
        return not values.holds_amounts, not names_a_time(header), not is_full, values.holds_flags

    found = [
        header
        for header in evidence.orders.free
        if evidence.values(header).holds_figures
        and evidence.values(header).known_figures.any()
        and not says(header_of(header), "money")
    ]
    return sorted(found, key=likeliness)


def _likely_counts(evidence: Evidence) -> list[str]:
    """Whole numbers, and the largest first: what is ordered is more than what is done."""

    def likeliness(header: str) -> tuple[bool, bool, bool, float]:
        values = evidence.values(header)
        is_count, size = values.holds_whole_numbers, float(values.known_figures.mean())
        return not values.holds_amounts, names_a_time(header), not is_count, -size

    return sorted(_amounts(evidence), key=likeliness)[:4]


def _as_line_columns(table: TableProposal, amounts: list[str]) -> list[Answer]:
    """Columns that have a unit of time, or that stand side by side and are alike in size."""
    frame = table.frame
    columns = [header for header in frame.headers if header in amounts and line_unit(header)]
    if len(columns) < 2:
        sizes = {header: abs(frame.values(header).known_figures).mean() for header in amounts}
        runs: list[list[str]] = [[]]
        for header in frame.first_headers:
            is_amount = header in sizes and frame.values(header).holds_amounts
            if not is_amount or (runs[-1] and not 0.2 < sizes[header] / sizes[runs[-1][0]] < 5):
                runs.append([])
            if is_amount:
                runs[-1].append(header)
        columns = max(runs, key=len)
    if len(columns) < 2 or table.kind == "lines":
        return []
    label = f"Each of {listing(list(map(repr, columns)), 4)} is the time on another line"
    answers = [Answer(label, flags_of(map(table.flags.line_column, columns)))]
    return answers + (_as_stages(table, columns) if table.kind == "orders" else [])


def _as_stages(orders: TableProposal, columns: list[str]) -> list[Answer]:
    """A column for each stage, such as Cutting and Painting, becomes a row for each."""
    frame, units_given = orders.frame, {line_unit(header) for header in columns}
    if len(units_given) > 1 or "name" not in orders.roles or len(columns) >= MOST_STEPS // 2:
        return []
    kept = tuple(header for header in frame.headers if header not in columns)
    steps = [Grid(kept, "Stage", "Stage time")]
    renamed = [Replace(h, "Stage", line_name(h)) for h in columns if line_name(h) != h]
    flags = [*map(orders.flags.step, [*steps, *renamed]), orders.flags.role("machine", "Stage")]
    flags += [orders.flags.role("duration", "Stage time"), ("--all-operations",)]
    if unit := time_unit(units_given.pop()):
        flags.append(orders.flags.unit("Stage time", unit))
    return [Answer("Each of them is a stage, which an order passes in turn", flags_of(flags))]


def no_times(evidence: Evidence) -> Doubt:
    text = (
        f"No column of {evidence.orders.frame.name} is known as a duration, or as a quantity to "
        "go with a rate (--map duration=HEADER, or --map quantity=HEADER)."
    )
    return asking_for_times(evidence, text)


def demand_grid(evidence: Evidence) -> Doubt | None:
    """If it has a row a day and a column a product, or the other way round."""
    orders, frame = evidence.orders, evidence.orders.frame
    figures = [
        header
        for header in frame.first_headers
        if frame.values(header).suits(Holds.NUMBER) and not frame.values(header).holds_codes
    ]
    days = [header for header in figures if is_date(header) or YEAR_AND_PART.fullmatch(header)]
    others = [header for header in frame.headers if header not in figures]
    dated = [header for header in others if frame.values(header).holds_dates]
    has_names = any(frame.values(header).is_unique for header in others if header not in dated)
    if len(days) > 1:
        kept = [header for header in frame.headers if header not in days and not is_total(header)]
        label, what, roles = "Due", "day", {"due": "Due"}
    elif len(dated) == 1 and len(figures) > 1 and len(others) < 3 and not has_names:
        kept, label, what, roles = (
            others,
            "Product",
            "product",
            {"due": dated[0], "family": "Product"},
        )
    else:
        return None
    if not kept or frame.made:
        return None
    roles |= {"quantity": "Quantity", "name": ""}
    flags = [orders.flags.step(Grid(tuple(kept), label, "Quantity"))]
    flags += [orders.flags.role(role, header) for role, header in roles.items()]
    return Doubt(
        f"{frame.name} looks like demand by day and product, with a column for each {what}. Is "
        "each figure an order?",
        (
            Answer("Each figure is an order's quantity", flags_of(flags)),
            *no_times(evidence).answers,
        ),
    )
