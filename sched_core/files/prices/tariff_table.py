"""A table of times of day with no dates, as a tariff."""

import re
from datetime import timedelta

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.shifts import parse_shifts
from sched_core.files.cells.table import Cell, Row, text_of
from sched_core.files.series.layout import Layout
from sched_core.files.series.timing.stamps import TimeOfDay, parse_time_of_day, whole_step
from sched_core.model.calendar import DAY
from sched_core.model.prices import WEEK, Period, Tariff

_DAY_WORDS = {
    "Mon-Fri": r"week ?days?|work(ing)? ?days?|werktags?e?|工作日|平日",
    "Sat-Sun": r"weekends?|wochenende|周末|週末|休日",
    "Mon-Sun": r"all( days)?|daily|every ?day|täglich|每天|",
}


def _weekdays(cell: Cell) -> list[int] | None:
    text = text_of(cell)
    days = next(
        (name for name, words in _DAY_WORDS.items() if re.fullmatch(words, text, re.I)), text
    )
    try:
        return [shift.weekday for shift in parse_shifts(f"{days} 0-1")]
    except InputError:
        return None


def _clocks(cell: Cell) -> list[TimeOfDay]:
    parts: list[Cell] = (
        [*map(str.strip, re.split("[,;、]", cell))] if isinstance(cell, str) else [cell]
    )
    clocks = [clock for clock in map(parse_time_of_day, parts) if clock]
    if len(clocks) < len(parts):
        raise ValueError("is not a time of day. Write it like 08:00-11:00")
    return clocks


def read_tariff(layout: Layout, priced: list[tuple[Row, float]], findings: Findings) -> Tariff:
    """A row with no end holds until the next one begins."""
    column = layout.time_column
    assert column is not None
    days = next((at for at, values in layout.labels.items() if all(map(_weekdays, values))), None)
    clocked = [
        (row, price, clock)
        for row, price in priced
        for clock in findings.parse(
            layout.table, row, layout.names[column], row.at(column), _clocks
        )
        or []
    ]
    numbers = [clock.number for _, _, clock in clocked if clock.number is not None]
    step = next((each for each in (60, 30) if max(numbers, default=0) * each <= DAY), 15)
    week: dict[int, list[tuple[int, int | None, float]]] = {}
    for row, price, (begin, length, number) in clocked:
        if number is not None:
            begin, length = (number - min(1, *numbers)) * step, step
        elif (end := parse_time_of_day(row.at(layout.end_column))) and end.minute is not None:
            length = int(whole_step((end.minute - (begin or 0)) % DAY or DAY))
        for weekday in _weekdays(row.at(days)) or []:
            week.setdefault(weekday, []).append(((begin or 0) % DAY, length, price))
    periods = set()
    for weekday, rows in week.items():
        for begin, length, price in rows:
            to_next = min((other - begin - 1) % DAY + 1 for other, _, _ in rows)
            end_minute = begin + (length or to_next)
            # A night's hours after midnight are those of the same kind of day.
            periods.add(Period(weekday, begin, min(end_minute, DAY), price))
            if end_minute > DAY:
                periods.add(Period(weekday, 0, end_minute - DAY, price))
    return _covering(layout, sorted(periods), findings)


def _covering(layout: Layout, periods: list[Period], findings: Findings) -> Tariff:
    name, covered = layout.table.name, np.zeros(WEEK, bool)
    for weekday, begin, end, _ in periods:
        covered[weekday * DAY + begin : weekday * DAY + end] = True
    if not covered.all():
        missing = Tariff.start + timedelta(minutes=int(np.argmin(covered)))
        raise InputError(
            f"{name} has times of day and no dates, so it is a tariff, but it has no price for "
            f"{missing:%a %H:%M}. Add a row for that time, or a column of dates."
        )
    try:
        tariff = Tariff(periods[0].price, tuple(periods))
    except InputError as error:
        raise InputError(
            f"{name}: {error} If they are for different seasons or areas, choose the rows "
            "(--where)."
        ) from None
    findings.notes.append("It has no dates, so it is a tariff for every week, on the plan's clock.")
    return tariff
