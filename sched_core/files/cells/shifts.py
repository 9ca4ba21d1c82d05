"""Working hours as text, such as 'Mon-Fri 06:00-14:00, 14:00-22:00; Sat 06:00-12:00'."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from sched_core.errors import InputError
from sched_core.files.cells.dates import Words, parse_date
from sched_core.files.cells.table import narrow
from sched_core.model.calendar import DAY, Shift

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_TIME = r"([0-9]{1,2})(?::([0-5][0-9]))?"
_PART = re.compile(rf"([^\W\d]+)(?:\s*[-–]\s*([^\W\d]+))?|{_TIME}\s*[-–]\s*{_TIME}|(\S)")
_WORDS = Words()


def parse_shifts(text: str) -> tuple[Shift, ...]:
    """Hours apply to the days before them; a shift that ends before it begins ends the next day."""
    fault = InputError(
        f"The shifts {text!r} cannot be read. Write them like Mon-Fri 06:00-22:00; Sat 06:00-12:00."
    )
    shifts: list[Shift] = []
    days: list[int] = []
    awaits_hours = False
    for first, last, *hours, other in _PART.findall(re.sub("[,;]", " ", narrow(text))):
        if first:
            low, high = _WORDS.weekday(first), _WORDS.weekday(last or first)
            if low is None or high is None:
                raise fault
            span = [(low + step) % 7 for step in range((high - low) % 7 + 1)]
            days, awaits_hours = days + span if awaits_hours else span, True
        elif other or not days:
            raise fault
        else:
            begin, end = (60 * int(hours[at]) + int(hours[at + 1] or 0) for at in (0, 2))
            if begin >= DAY or end > DAY:
                raise fault
            shifts += [Shift(day, begin, end if end > begin else end + DAY) for day in days]
            awaits_hours = False
    if awaits_hours:
        raise fault
    return tuple(sorted(set(shifts)))


def format_shifts(shifts: Iterable[Shift]) -> str:
    hours: list[list[str]] = [[] for _ in WEEKDAYS]
    for weekday, begin, end in sorted(shifts):
        ends = (begin, end if end <= DAY else end - DAY)
        hours[weekday].append("-".join(f"{at // 60:02}:{at % 60:02}" for at in ends))
    parts, first = [], 0
    for day in range(7):
        if day == 6 or hours[day + 1] != hours[day]:
            if hours[day]:
                span = WEEKDAYS[first] + (f"-{WEEKDAYS[day]}" if day > first else "")
                parts.append(f"{span} {', '.join(hours[day])}")
            first = day + 1
    return "; ".join(parts)


def parse_closed_days(text: str) -> tuple[date, ...]:
    """Dates between commas; 'A to B' stands for all days from A to B."""
    days: set[date] = set()
    for part in filter(str.strip, re.split("[,;]", text)):
        try:
            ends = [parse_date(end.strip()) for end in re.split(r" (?:to|bis) |\.\.", part)]
            first, last = (e.date() if isinstance(e, datetime) else e for e in (ends[0], ends[-1]))
            if not 0 <= (last - first).days <= 366 or not 1900 <= first.year <= 2250:
                raise ValueError("is no span of up to a year. Put the earlier date first")
        except ValueError as error:
            raise InputError(f"The closed day '{part.strip()}' {error}.") from None
        days.update(first + timedelta(step) for step in range((last - first).days + 1))
    return tuple(sorted(days))
