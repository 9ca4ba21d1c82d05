"""What one move on the board did to a plan."""

from collections.abc import Collection

import numpy as np

from sched_core.files.cells.findings import listing
from sched_core.model.schedule import Schedule
from sched_core.plurals import counted
from sched_core.reports.sentences import and_list
from sched_core.wording.amounts import length, moments, money, rounded
from sched_core.wording.lateness import late_texts
from sched_core.wording.meter import describe_overload
from sched_core.wording.time_objective import (
    counts_lateness,
    what_can_be_late,
)

MOST_NAMES = 3


def describe_move(before: Schedule, after: Schedule, jobs: Collection[int]) -> str:
    """Both plans are of one problem, and in `after` the moved `jobs` stand together."""
    positions = np.flatnonzero(np.isin(after.order, list(jobs))).tolist()
    late_before, late_after = (each.tardiness[np.argsort(each.order)] for each in (before, after))
    names = np.array([job.name for job in after.instance.jobs], object)
    sentences = [f"Moved {_what_and_where(before, after, positions)}{_end(after, positions)}."]
    for title, is_meant in (
        ("Now late", (late_after > 0) & (late_before == 0)),
        ("Now on time", (late_after == 0) & (late_before > 0)),
    ):
        if is_meant.any():
            sentences.append(f"{title}: {listing(names[is_meant].tolist(), MOST_NAMES)}.")
    if len(sentences) == 1 and counts_lateness(after.instance):
        sentences.append(f"No {what_can_be_late(after.instance)[1]} becomes late.")
    added_lateness = float(late_after.sum() - late_before.sum())
    sentences.insert(1, describe_overload(before, after))
    return " ".join(filter(None, [*sentences, _balance(before, after, added_lateness)]))


def _what_and_where(before: Schedule, after: Schedule, positions: list[int]) -> str:
    first, names = positions[0], after.sequence
    what = names[first] if len(positions) == 1 else counted(len(positions), "job")
    place = "to the front" if after.is_first[first] else f"behind {names[first - 1]}"
    labels, line = after.instance.line_labels, int(after.line_of[first])
    old_lines = set(before.line_of[np.isin(before.order, after.order[positions])].tolist())
    if old_lines == {line}:
        return f"{what} {place}{after.on_line(first)}"
    source = f" from {labels[old_lines.pop()]}" if len(old_lines) == 1 else ""
    return f"{what}{source} to {labels[line]}, {place}"


def _end(after: Schedule, positions: list[int]) -> str:
    last = positions[-1]
    (end,) = moments(after.instance.calendar, after.ends[[last]], ending=True)
    if len(positions) > 1:
        return f"; the last ends at {end}"
    late = late_texts(after)[last]
    return f"; it ends at {end}, {late}" if late else f"; it ends at {end}"


def _balance(before: Schedule, after: Schedule, added_lateness: float) -> str:
    is_makespan = after.instance.time_objective == "makespan"
    changes = [
        (minutes, f"{length(abs(minutes))} of {what}")
        for minutes, what in (
            (is_makespan * (after.makespan - before.makespan), "makespan"),
            (added_lateness, "lateness"),
            (after.setup_minutes - before.setup_minutes, "changeovers"),
        )
        if round(minutes, 1)
    ]
    if kwh := round(after.energy_kwh - before.energy_kwh, 2):
        changes.append((kwh, f"{rounded(abs(kwh))} kWh"))
    prices = after.pricing and after.pricing.prices
    has_bills = before.is_priced and after.is_priced
    if prices and has_bills and (cost := round((after.cost or 0) - (before.cost or 0), 2)):
        changes.append((cost, money(abs(cost), prices.currency)))
    saved = [text for change, text in changes if change < 0]
    added = [text for change, text in changes if change > 0]
    clauses = [f"{verb} {and_list(of)}" for verb, of in (("saves", saved), ("adds", added)) if of]
    if not clauses:
        return f"In all, {after.time_objective.noun}, changeovers and energy stay the same."
    return f"In all, that {', but '.join(clauses)}."
