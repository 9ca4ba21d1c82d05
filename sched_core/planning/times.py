"""The times of events: on the clock, or in minutes for a problem that has no start."""

import math
from datetime import UTC, datetime, timedelta

import numpy as np

from sched_core.errors import InputError
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance
from sched_core.model.schedule import Schedule

Time = datetime | float


def zoned(time: datetime, calendar: Calendar) -> datetime:
    return time if time.tzinfo else time.replace(tzinfo=calendar.start.tzinfo)


def minutes_on(calendar: Calendar | None, time: Time) -> float:
    if not isinstance(time, datetime):
        return float(time)
    if not calendar:
        raise InputError(
            f"The problem has no start, so {time:%Y-%m-%d %H:%M} has no place in it. Give it one "
            "(--start), or use minutes."
        )
    return float(calendar.to_minutes([zoned(time, calendar)])[0])


def minutes_at(time: Time, instance: Instance) -> float:
    return minutes_on(instance.calendar, time)


def rounded_down(minutes: float) -> float:
    """To the six decimals that calendars keep. Rounded up, a pin would delay its own job."""
    return math.floor(minutes * 1e6 + 1e-2) / 1e6


def time_on(calendar: Calendar | None, minutes: float, *, ending: bool = False) -> Time:
    """Unlike `Calendar.to_clock`, it keeps the parts of a second."""
    if not calendar:
        return rounded_down(minutes)
    elapsed = rounded_down(calendar.to_elapsed(np.array([minutes], float), ending=ending)[0])
    moment = calendar.start.astimezone(UTC) + timedelta(minutes=elapsed)
    return moment.astimezone(calendar.start.tzinfo)


def start_times(schedule: Schedule) -> list[Time]:
    """By position."""
    clocks, own_starts = schedule.instance.clocks, schedule.timeline.starts.tolist()
    return [
        time_on(clocks[line].calendar, start)
        for line, start in zip(schedule.line_of, own_starts, strict=True)
    ]


def is_past(time: Time, calendar: Calendar | None) -> bool:
    """Whether it lies before the plan's start."""
    if isinstance(time, datetime) and calendar:
        return zoned(time, calendar).timestamp() < calendar.start.timestamp()
    return False
