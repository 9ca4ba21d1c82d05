"""The plan's calendar, from the options and from labelled cells above a job list's header."""

import re
from dataclasses import replace
from datetime import UTC, datetime, time
from typing import Any

from sched_core.errors import InputError
from sched_core.files.cells.dates import end_of_day, find_zone, in_zone, parse_date, start_of_day
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import MOST_TITLE_ROWS, same_name
from sched_core.files.cells.shifts import parse_closed, parse_shifts
from sched_core.files.cells.table import Table, text_of
from sched_core.files.orders.frame import Frame
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance
from sched_core.planning.events import Downtime, line_number

# Our own exports write these labels, each with its value in the next cell.
LABELS = {
    "start": "Plan start",
    "timezone": "Time zone",
    "shifts": "Shifts",
    "closed": "Closed days",
    "time_objective": "Time objective",
}


def stated_times(table: Table) -> dict[str, str]:
    """By option, what labelled cells at its top say."""
    options = {same_name(label): name for name, label in LABELS.items()}
    stated = {}
    for row in table.rows[:MOST_TITLE_ROWS]:
        name = options.get(same_name(row.at(0)).rstrip(":"))
        if name and row.at(1) != "":
            stated[name] = text_of(row.at(1))
    return stated


def with_stated_times(recipe: Recipe, orders: Frame) -> Recipe:
    """Fill the options that were left open with what the rows above the header state."""
    above = replace(orders.table, rows=orders.table.rows[: max(orders.header, 0)])
    stated: dict[str, Any] = stated_times(above)
    return replace(
        recipe, **{name: stated[name] for name in stated if getattr(recipe, name) is None}
    )


def make_calendar(options: Recipe) -> Calendar | None:
    zone = find_zone(options.timezone) if options.timezone else None
    shifts, closed = parse_shifts(options.shifts or ""), options.closed or ""
    if not options.start:
        if shifts or any(parse_closed(closed, UTC)):
            raise InputError("Working hours need the plan's start. Give it (--start).")
        return None
    try:
        start = parse_date(options.start)
        moment = start if isinstance(start, datetime) else datetime.combine(start, time())
        zone = zone or moment.tzinfo or UTC
        return Calendar(in_zone(moment, zone), shifts, *parse_closed(closed, zone))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"The plan's start '{options.start}' {error}.") from None


def parse_finish_by(
    text: str, instance: Instance, timezone: str | None, what: str = "finish-by"
) -> datetime | float:
    """Working minutes, or a time that is local to the plan. A bare date is the end of that day."""
    if re.fullmatch(r"[0-9]{1,7}(\.[0-9]+)?", text.strip()):
        return float(text)
    zone = instance.calendar.start.tzinfo if instance.calendar else None
    zone = zone or (find_zone(timezone) if timezone else UTC)
    try:
        given = parse_date(text)
        return in_zone(given, zone) if isinstance(given, datetime) else end_of_day(given, zone)
    except ValueError as error:
        raise InputError(f"The {what} time '{text}' {error}.") from None


def parse_downtime(text: str, instance: Instance) -> Downtime:
    """Such as "L1=2025-05-06 10:00 to 2025-05-08 06:00". Bare dates are whole days."""
    example = "2025-05-06 10:00 to 2025-05-08 06:00"
    if not instance.calendar:
        raise InputError("--down needs the plan's start. Give it (--start).")
    name, _, span = (part.strip() for part in text.rpartition("="))
    if (line := line_number(instance, name or None)) is None:
        if not instance.has_lines:
            raise InputError(f"There is one machine, and no line {name}. Write --down '{example}'.")
        names = [each.name for each in instance.lines]
        fault = f"names {name}, which is no line" if name else "names no line"
        raise InputError(
            f"--down '{text}' {fault}. Choose from {listing(names)}, as in '{names[0]}={example}'."
        )
    zone = instance.calendar.start.tzinfo or UTC
    try:
        days, periods = parse_closed(span, zone)
    except InputError:
        days, periods = (), ()
    has_lone_time = days and ":" in span
    if days and (days[-1] - days[0]).days == len(days) - 1:
        periods += ((start_of_day(days[0], zone), end_of_day(days[-1], zone)),)
    if len(periods) != 1 or has_lone_time:
        raise InputError(
            f"--down '{text}' is no span of up to a year. Give its start and then its end, as in "
            f"'{example}'."
        )
    return Downtime(instance.line_labels[line], *periods[0])
