"""Laying the tables of working hours and of downtime onto the plant and its lines."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.shifts import Closed
from sched_core.files.orders.tidy.downtime import as_periods, read_downtime, with_closed
from sched_core.files.orders.tidy.hours import Entry, read_entries, working_hours
from sched_core.files.orders.tidy.lines import ONE_MACHINE, Lines
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.values import items_of
from sched_core.files.orders.vocabulary import is_blank, is_value
from sched_core.model.arrays import Flags
from sched_core.model.calendar import Calendar


def _names_no_line(name: str | None) -> bool:
    return name is None or is_blank(name) or is_value(name, "all")


def lines_of_rows(table: TidyTable, lines: Lines) -> Flags:
    """By row and line: whether the row is about it. A row that names no line is about all."""
    names = table.texts("machine") if table.has("machine") else [table.recipe.line] * len(table)
    is_unnamed = lines[0].line.name == ONE_MACHINE and len(set(filter(None, names))) == 1

    def meant(name: str | None) -> Flags:
        if name is None or _names_no_line(name) or is_unnamed:
            return np.ones(len(lines), bool)
        found = lines.called(name)
        return found if found.any() else lines.among(items_of(name))

    by_name = {name: meant(name) for name in set(names)}
    return np.array([by_name[name] for name in names], bool).reshape(len(table), len(lines))


def lay_calendars(
    hours: Sequence[TidyTable],
    downtime: Sequence[TidyTable],
    lines: Lines,
    calendar: Calendar | None,
) -> Calendar | None:
    """Each line gets its own. What is returned is the plant's, which has them if it has one line
    with no hours of its own. Whole days that are for all lines are holidays, and no downtime."""
    entries: list[list[Entry]] = [[] for _ in lines]
    stops: list[list[Closed]] = [[] for _ in lines]
    for table in hours:
        read = read_entries(table, calendar)
        for row, at in np.argwhere(lines_of_rows(table, lines)).tolist():
            entries[at].append(read[row])
    down: list[list[Closed]] = [[] for _ in lines]
    for table in downtime:
        stopped, names = read_downtime(table, calendar), table.texts("machine")
        for row, at in np.argwhere(lines_of_rows(table, lines)).tolist():
            is_for_all = _names_no_line(names[row] or table.recipe.line)
            (stops if is_for_all and stopped[row].days else down)[at].append(stopped[row])
    if calendar is None:
        return None
    is_alone = len(lines) == 1 and not lines[0].line.has_own_hours
    for each, own_entries, own_stops in zip(lines, entries, stops, strict=True):
        if own_entries:
            usual = calendar.shifts if each.line.shifts is None else each.line.shifts
            shifts, closed = working_hours(own_entries, calendar.start, usual)
            if not shifts:
                raise InputError(
                    f"By {hours[0].name}, {each.line.name} never works. Add its hours."
                )
            each.line = replace(each.line, shifts=shifts)
            own_stops.append(closed)
        days = tuple(day for stop in own_stops for day in stop.days)
        periods = tuple(period for stop in own_stops for period in stop.periods)
        each.line = with_closed(each.line, Closed(days, periods))
    if is_alone:
        line = lines[0].line
        closed = Closed(tuple(line.closed_days), tuple(line.closed_periods))
        calendar = with_closed(
            replace(calendar, shifts=tuple(line.shifts or calendar.shifts)), closed
        )
        lines[0].line = replace(line, shifts=None, closed_days=(), closed_periods=())
    for each, own_stops in zip(lines, down, strict=True):
        each.line = replace(each.line, downtime=as_periods(own_stops, calendar))
    return calendar
