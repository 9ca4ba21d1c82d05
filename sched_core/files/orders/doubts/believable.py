"""Doubts about a result that no plant would have."""

from collections.abc import Iterator

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.orders.doubts.evidence import Evidence
from sched_core.files.orders.doubts.how_long import per_piece, time_columns, unit_answers
from sched_core.files.orders.doubts.side_columns import as_whole_times
from sched_core.files.orders.load import line_loads
from sched_core.files.orders.recipe import units
from sched_core.model.calendar import DAY

MOST_WORK = 365 * DAY  # On one line.
MOST_OVERLOAD = 5  # Times the hours until the last due time, and then over two weeks too many.
LEAST_LOAD = 0.005
SHORTEST_USUAL_ORDER = 1  # Minute.


def doubts_about_load(evidence: Evidence) -> Iterator[Doubt]:
    instance = evidence.instance
    if instance is None:
        return
    load = line_loads(instance)
    work, available = load.work, load.available
    is_overloaded = (
        (available > 0) & (work > MOST_OVERLOAD * available) & (work > available + 14 * DAY)
    )
    if (is_unreal := is_overloaded | (work > MOST_WORK)).any():
        line = int(np.argmax(np.where(is_unreal, work, 0)))
        name = instance.all_lines[line].name if instance.has_lines else "The one machine"
        until = (
            f", and {available[line] / 60:,.0f} h until the last due time"
            if available[line]
            else ""
        )
        text = f"{name} has {work[line] / 60:,.0f} h of work{until}."
        causes = "A unit may be wrong, lines may be missing, or finished orders may be among them."
        yield from evidence.doubt(
            "too much work",
            Impact.HOW_LONG,
            f"{text} {_source(evidence)}{causes}",
            _other_units(evidence, shorter=True),
            "That much is right",
        )
    is_idle = work.max() < LEAST_LOAD * available.max() and available.max() > 7 * DAY
    # Times of 0 are meant, and no unit would change them.
    usual = np.median(instance.minutes)
    if len(instance) > 3 and usual > 0 and (is_idle or usual < SHORTEST_USUAL_ORDER):
        until = (
            f" of the {available.max() / 60:,.0f} h until the last due time"
            if available.any()
            else ""
        )
        yield from evidence.doubt(
            "too little work",
            Impact.HOW_LONG,
            f"All the work would be done in {work.max() / 60:,.2g} h{until}. {_source(evidence)}A "
            "unit may be wrong, or a time may be that of one piece.",
            [*filter(None, [per_piece(evidence)]), *_other_units(evidence, shorter=False)],
            "That little is right",
        )


def _source(evidence: Evidence) -> str:
    if (source := time_columns(evidence)) is None:
        return ""
    table, headers = source
    unit = table.units.get(headers[0])
    read_as = f", read as {unit}" if units.minutes_in(unit) else ""
    return f"The times come from {table.frame.shown(headers[0])}{read_as}. "


def _other_units(evidence: Evidence, *, shorter: bool) -> list[Answer]:
    if (source := time_columns(evidence)) is None:
        return []
    table, headers = source
    unit = table.units.get(headers[0])
    whole_times = as_whole_times(table) if shorter else []
    if (minutes := units.minutes_in(unit)) is None:
        return whole_times
    choices = units.RATE_UNITS if units.is_rate(unit) else units.TIME_UNITS
    fitting = tuple(
        each for each in choices if ((units.minutes_in(each) or 0) < minutes) == shorter
    )
    answers = unit_answers(table, headers, fitting[::-1] if shorter else fitting)
    if shorter and headers[0] == table.roles.get("cycle"):
        for count in (100, 1000):
            flags = table.flags.unit(headers[0], f"{1 / count:g} {unit}")
            if unit in units.TIME_UNITS:
                answers.append(Answer(f"It is the time for {count:,} pieces", flags))
        if table.kind != "lines":
            flags = (*table.flags.role("cycle"), *table.flags.role("duration", headers[0]))
            answers.append(Answer("It is the time of a whole order", flags))
    return [*answers, *whole_times]
