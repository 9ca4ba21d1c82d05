"""Working hours as text, such as 'Mon-Fri 06:00-14:00, 14:00-22:00; Sat 06:00-12:00'."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta, tzinfo
from itertools import groupby
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.dates import (
    Words,
    end_of_day,
    in_zone,
    local_cell,
    parse_date,
    start_of_day,
)
from sched_core.files.cells.table import narrow, text_of
from sched_core.model.calendar import DAY, Shift

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_TIME = r"([0-9]{1,2})(?::([0-5][0-9]))?"
_PART = re.compile(rf"([^\W\d]+)(?:\s*[-–]\s*([^\W\d]+))?|{_TIME}\s*[-–]\s*{_TIME}|(\S)")
_WORDS = Words()
_CLOSED = {"closed", "off", "geschlossen", "frei", "fermé", "cerrado", "chiuso", "fechado", "休息"}
HANDOVER_MINUTES = 30  # Shifts that share no more than this follow each other.


class _Part(NamedTuple):
    days: set[int]
    hours: list[tuple[int, int]]  # Empty for days that are closed.


def parse_shifts(text: str) -> tuple[Shift, ...]:
    """Hours apply to the days before them; a shift that ends before it begins ends the next day."""
    try:
        parts = _parts(text)
        shifts = tuple(Shift(day, *hours) for day in range(7) for hours in _hours_on(day, parts))
        if parts and not shifts:  # No shifts would mean around the clock.
            raise ValueError
    except ValueError:
        raise InputError(
            f"The shifts {text!r} cannot be read. "
            "Write them like Mon-Fri 06:00-22:00; Sat 06:00-12:00."
        ) from None
    return shifts


def _parts(text: str) -> list[_Part]:
    parts: list[_Part] = []
    days: set[int] = set()  # Those that await their hours.
    for first, last, *hours, other in _PART.findall(re.sub("[,;]", " ", narrow(text))):
        if days and not last and first.casefold() in _CLOSED:
            parts.append(_Part(days, []))
            days = set()
        elif first:
            low, high = _WORDS.weekday(first), _WORDS.weekday(last or first)
            if low is None or high is None:
                raise ValueError
            days |= {(low + step) % 7 for step in range((high - low) % 7 + 1)}
        elif other or not (days or (parts and parts[-1].hours)):
            raise ValueError
        else:
            begin, end = (60 * int(hours[at]) + int(hours[at + 1] or 0) for at in (0, 2))
            if begin >= DAY or end > DAY:
                raise ValueError
            if days:
                parts.append(_Part(days, []))
                days = set()
            parts[-1].hours.append((begin, end if end > begin else end + DAY))
    if days:
        raise ValueError
    return parts


def _hours_on(day: int, parts: list[_Part]) -> list[tuple[int, int]]:
    """A part that names fewer days is an exception if it closes the day or overlaps its hours,
    and takes their place. Otherwise it adds a shift."""
    hours: set[tuple[int, int]] = set()
    naming = sorted((part for part in parts if day in part.days), key=lambda part: -len(part.days))
    for _, equals in groupby(naming, lambda part: len(part.days)):
        given = [part.hours for part in equals]
        if any(given) and not all(given):  # Both open and closed.
            raise ValueError
        own = {span for spans in given for span in spans}
        is_exception = not own or any(_overlaps(span, usual) for span in own for usual in hours)
        hours = own if is_exception else hours | own
    return sorted(hours)


def _overlaps(span: tuple[int, int], usual: tuple[int, int]) -> bool:
    shared = min(span[1], usual[1]) - max(span[0], usual[0])
    return shared > HANDOVER_MINUTES or shared == span[1] - span[0]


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


class Closed(NamedTuple):
    days: tuple[date, ...] = ()
    periods: tuple[tuple[datetime, datetime], ...] = ()


def parse_closed(text: str, zone: tzinfo) -> Closed:
    """Parts between commas: a date, 'A to B' with or without times, or a date with
    '10:00-14:00'."""
    days: set[date] = set()
    periods = set()
    for part in filter(None, map(str.strip, re.split("[,;|]", narrow(text)))):
        try:
            first, last = _closed_ends(part)
            if isinstance(first, datetime) or isinstance(last, datetime):
                begin = (
                    in_zone(first, zone)
                    if isinstance(first, datetime)
                    else start_of_day(first, zone)
                )
                end = in_zone(last, zone) if isinstance(last, datetime) else end_of_day(last, zone)
                if not 0 < end.timestamp() - begin.timestamp() <= 367 * 86_400:
                    raise ValueError("is no span of up to a year. Give its start, and then its end")
                periods.add((begin, end))
            elif 0 <= (last - first).days <= 366 and 1900 <= first.year <= 2250:
                days.update(first + timedelta(step) for step in range((last - first).days + 1))
            else:
                raise ValueError("is no span of up to a year. Put the earlier date first")
        except ValueError as error:
            raise InputError(f"The closed day '{part}' {error}.") from None
    return Closed(tuple(sorted(days)), tuple(sorted(periods)))


def _closed_ends(part: str) -> tuple[date, date]:
    if hours := re.fullmatch(
        r"(.+?) ([0-9]{1,2}:[0-9]{2}) ?(?:[-–]|to|bis) ?([0-9]{1,2}:[0-9]{2})", part
    ):
        first, last = (parse_date(f"{hours[1]} {clock}") for clock in hours.groups()[1:])
        return first, last if last > first else last + timedelta(1)
    ends = [parse_date(end.strip()) for end in re.split(r" (?:to|bis|[-–]) |\.\.", part)]
    if len(ends) == 1 and isinstance(ends[0], datetime):
        return ends[0].date(), ends[0].date()
    return ends[0], ends[-1]


def format_closed(days: Iterable[date], periods: Iterable[tuple[datetime, datetime]]) -> str:
    spans = (" to ".join(text_of(local_cell(end)) for end in period) for period in periods)
    return ", ".join([*map(str, days), *spans])
