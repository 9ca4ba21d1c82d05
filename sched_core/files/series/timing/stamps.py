"""Time stamps: moments, spans, times of day, and the zones that headers name."""

import math
import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from sched_core.errors import InputError
from sched_core.files.cells.dates import find_zone, parse_date, plain_date
from sched_core.files.cells.table import Cell, text_of
from sched_core.model.calendar import DAY

_LOOKS_DATED = re.compile(
    r"[0-9]{1,4} ?[./-] ?[0-9]{1,2} ?[./-] ?[0-9]{2,4}|[0-9]{4}[./-][0-9]{1,2}[./-][0-9]"
    r"|[0-9].*[^\W\d]{3}.*[0-9]{2}|[^\W\d]{3}.*[0-9]{4}"
    r"|^(19|20)[0-9]{6}"
)
# The common spellings, read without the general parser, which is fifty times slower.
_NUMERIC = re.compile(
    r"([0-9]{1,4})[./-]([0-9]{1,2})[./-]([0-9]{1,4}),? ([0-9]{1,2}):([0-9]{2})(?::00)?"
)
_TO = r"\s*(?:[-–—~〜至]|to|bis)\s*"
_SPAN = re.compile(r"\s+(?:[-–—]|to|bis)\s+|(?<=[0-9]:[0-9]{2})[–—/](?=[0-9])")
_CLOCK = r"([0-9]{1,2})(?:[:.]([0-5][0-9]))?(?::00|:59)?\s*([ap]m)?"
LATEST_MINUTE = 30 * 60  # Some publishers count on past midnight, to 25:00 and beyond.
_HOUR_AND_QUARTER = re.compile(r"h(?:our)? ?([0-9]{1,2}) ?q([1-4])", re.IGNORECASE)
_TIME_OF_DAY = re.compile(rf"{_CLOCK}(?:{_TO}{_CLOCK})?(?:\s*(?:h|uhr|時|时))?", re.IGNORECASE)
_NUMBERED = re.compile(
    r"(?:h|he|hr|hour|hora|heure|ora|stunde|period|q|sp)?[\s_]*([0-9]{1,3})\s*[ab*h]?",
    re.IGNORECASE,
)
# Markets write CET for the local clock, summer time included.
_ZONES = {
    r"CES?T|MES?Z": "Europe/Berlin",
    r"EES?T": "Europe/Athens",
    r"WET|WEST": "Europe/Lisbon",
    r"BST": "Europe/London",
    r"JST": "Asia/Tokyo",
    r"AEST": "Australia/Brisbane",
    r"UTC|GMT": "UTC",
}


class Stamp(NamedTuple):
    """As written; naive unless it gives an offset."""

    at: datetime
    minutes: float | None = None  # Of its span, if it gives one.


class TimeOfDay(NamedTuple):
    """Either minutes after midnight or the number of a period; perhaps with its length."""

    minute: int | None = None
    minutes: int | None = None
    number: int | None = None


def parse_moment(cell: Cell, day_first: bool | None) -> datetime | date:
    if isinstance(cell, date):
        # Spreadsheets store times as fractions of a day, which leaves some a moment short.
        late = cell + timedelta(seconds=30) if isinstance(cell, datetime) else None
        return late.replace(second=0, microsecond=0) if late else cell
    text = (
        plain_date(text_of(cell)) if isinstance(cell, str) and not cell.isascii() else text_of(cell)
    )
    if re.fullmatch(r"[12][0-9]{9}(000|999)?", text):
        return datetime.fromtimestamp(int(text[:10]), UTC)
    if re.fullmatch(r"[12][0-9]{7}:[0-9]{4}", text):
        return datetime.fromisoformat(text.replace(":", "T"))
    if not _LOOKS_DATED.search(text):
        raise ValueError("is not a date. Write it like 2025-05-13 14:00")
    with suppress(ValueError):
        if found := _NUMERIC.fullmatch(text):
            a, b, c, hour, minute = map(int, found.groups())
            if a > 999:
                return datetime(a, b, c, hour, minute)
            if c > 999 and day_first is not None:
                return datetime(c, *((b, a) if day_first else (a, b)), hour, minute)
        if text[10:11] in ("T", " ") and text[4] == "-":
            return datetime.fromisoformat(text)
    return parse_date(re.sub(r"[()]", " ", text), day_first)


def parse_stamp(cell: Cell, day_first: bool | None) -> Stamp | date:
    """A moment, or a span such as '26.10.2024 00:00 - 26.10.2024 01:00'."""
    parts: list[Cell] = [*_SPAN.split(cell, 1)] if isinstance(cell, str) else [cell]
    if len(parts) == 2 and not re.search("[0-9]:[0-9]", str(parts[0])):
        parts = [f"{parts[0]} {parts[1]}"]  # The dash stands between a date and its time.
    first = parse_moment(parts[0], day_first)
    if not 1970 <= first.year <= 2200:
        raise ValueError("is not between 1970 and 2200. Enter a real date")
    if not isinstance(first, datetime):
        return first
    minutes = minutes_until(first, parts[1], day_first) if len(parts) == 2 else None
    return Stamp(first, minutes)


def minutes_until(start: datetime, end: Cell, day_first: bool | None) -> float | None:
    """None where the end is unreadable or early, as some publishers write it at a clock change."""
    try:
        if (clock := parse_time_of_day(end)) and clock.minute is not None:
            return whole_step((clock.minute - 60 * start.hour - start.minute) % DAY) or None
        last = parse_moment(end, day_first)
        last = last if isinstance(last, datetime) else datetime.combine(last, time())
    except ValueError:
        return None
    if not (start.tzinfo and last.tzinfo):
        start, last = start.replace(tzinfo=None), last.replace(tzinfo=None)
    return whole_step((last - start).total_seconds() / 60) if last > start else None


@lru_cache(maxsize=1024)
def parse_time_of_day(cell: Cell) -> TimeOfDay | None:
    if isinstance(cell, timedelta):
        return TimeOfDay(round(cell.total_seconds() / 60))
    if isinstance(cell, time):
        return TimeOfDay(round(60 * cell.hour + cell.minute + cell.second / 60))
    text = text_of(cell)
    if found := _HOUR_AND_QUARTER.fullmatch(text):
        return TimeOfDay(None, 15, 4 * int(found[1]) - 4 + int(found[2]))
    if found := _NUMBERED.fullmatch(text):
        return TimeOfDay(number=int(found[1]))
    found = _TIME_OF_DAY.fullmatch(text)
    if not found or re.fullmatch(r"[0-9.]+", text):  # 14.30 alone is a price.
        return None
    begin, end = (
        int(minute or 0)
        + 60 * (int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour))
        if hour
        else None
        for hour, minute, half in (found.groups()[:3], found.groups()[3:])
    )
    if begin is None or max(begin, end or 0) > LATEST_MINUTE:
        return None
    return TimeOfDay(begin, None if end is None else int(whole_step((end - begin) % DAY or DAY)))


def whole_step(minutes: float) -> float:
    """A step from 00:00 to 00:59, or to 00:59:59, lasts 60 minutes."""
    return math.ceil(minutes / 5) * 5 if minutes % 5 >= 4 else minutes


def zone_in(text: str) -> tzinfo | None:
    """The zone that a header names."""
    if found := re.search(r"\b[A-Z][a-z]+/[A-Z][A-Za-z_]+", text):
        with suppress(InputError):
            return find_zone(found[0])
    plain = re.sub(r"(?<=[a-z])(?=[A-Z]{3})|(?<=[A-Z]{3})(?=[A-Z][a-z])|_", " ", text).upper()
    if found := re.search(r"\b(?:UTC|GMT) ?([+-])([01]?[0-9])(?::?([0-5][0-9]))?\b", plain):
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(offset if found[1] == "+" else -offset)
    return next(
        (ZoneInfo(z) for name, z in _ZONES.items() if re.search(rf"\b({name})\b", plain)), None
    )


def stamp_of(cell: Cell) -> Stamp | date | None:
    """Whichever of day and month comes first; None if it is no date."""
    for day_first in (True, False):
        try:
            return parse_stamp(cell, day_first)
        except ValueError:
            pass
    return None
