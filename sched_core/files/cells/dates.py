"""Dates as people write them. A bad cell raises ValueError with advice."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from dateutil import parser

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.table import Cell, Table, narrow, narrow_cell, text_of

DATE_ORDERS = ("day-first", "month-first")
YEAR_FIRST = "year-first"  # For order books, whose years may have two digits.
EXCEL_EPOCH = datetime(1899, 12, 30)
_DAY_AND_MONTH = re.compile(r"(?<![0-9:./-])([0-9]{1,2})([./-]) ?([0-9]{1,2})\2 ?[0-9]{2,4}")
_OFFSETS = {"UTC": 0, "GMT": 0, "Z": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "BST": 1}
# dateutil follows POSIX, where UTC+2 is two hours west. People mean east, so the name is dropped.
_NAMED_OFFSET = re.compile(
    r"\(?(?<![A-Z])(?![AP]M)[A-Z]{1,5} ?([+-]) ?([01]?[0-9])(?::?([0-5][0-9]))?(?![0-9:-])"
    r"(?: ?[()].*)?",
    re.IGNORECASE,
)
_ASIAN_DATE = re.compile(r"([0-9]{4}) ?[年년] ?([0-9]{1,2}) ?[月월] ?([0-9]{1,2}) ?[日일]")
# In German, French, Spanish, Portuguese, Italian and Dutch, where English has not the same word.
_MONTHS = (
    "januar jänner janvier janv enero ene janeiro gennaio gen januari",
    "februar février fevrier févr fevr fév fev febrero fevereiro febbraio februari",
    "märz mär mrz maerz mars marzo março marco maart mrt",
    "avril avr abril abr aprile",
    "mai mayo maio maggio mag mei",
    "juni juin junio junho giugno giu",
    "juli juillet juil julio julho luglio lug",
    "août aout agosto ago augustus",
    "septembre septiembre setembro settembre set",
    "oktober okt octobre octubre outubro out ottobre ott",
    "novembre noviembre novembro",
    "dezember dez décembre decembre déc diciembre dic dezembro dicembre",
)
_GERMAN_DAYS = "Mo Montag,Di Dienstag,Mi Mittwoch,Do Donnerstag,Fr Freitag,Sa Samstag,So Sonntag"
_FILLERS = ("uhr", "um", "le", "er", "à", "de")  # As in "le 1er juin à 14:00" and "6 de mayo".


def _with_others(
    english: Iterable[tuple[str, ...]], others: Iterable[str]
) -> list[tuple[str, ...]]:
    return [(*ours, *theirs.split()) for ours, theirs in zip(english, others, strict=True)]


class Words(parser.parserinfo):  # type: ignore[misc]
    MONTHS = _with_others(parser.parserinfo.MONTHS, _MONTHS)
    WEEKDAYS = _with_others(parser.parserinfo.WEEKDAYS, _GERMAN_DAYS.split(","))
    JUMP = [*parser.parserinfo.JUMP, *_FILLERS]  # noqa: RUF012 (dateutil's own layout)


_PARSER = parser.parser(Words())


def find_zone(name: str) -> tzinfo:
    """A name such as Europe/Berlin, or a fixed offset such as UTC+02:00."""
    try:
        if found := re.fullmatch(r"(?:UTC|GMT)? ?([+-])([0-9]{1,2})(?::?([0-9]{2}))?", name):
            offset = f"{found[1]}{found[2]:0>2}{found[3] or '00'}"
            return datetime.strptime(offset, "%z").tzinfo or UTC
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"{name!r} is no time zone. Give one like Europe/Berlin.") from None


def find_day_first(table: Table, cells: Iterable[Cell], chosen: str | None) -> bool | None:
    """Whether the day comes first in `cells`, by all of the table's dates; None if it is the same
    either way."""

    def pairs(source: Iterable[Cell]) -> list[re.Match[str]]:
        texts = (cell for cell in source if isinstance(cell, str))
        return [found for text in texts if (found := _DAY_AND_MONTH.search(narrow(text)))]

    if chosen:
        return chosen == "day-first"
    own = [found for found in pairs(cells) if int(found[1]) != int(found[3])]
    if not own:
        return None
    for witnesses in (own, pairs(cell for row in table.rows for cell in row.cells)):
        votes = [int(f[1]) > 12 for f in witnesses if (int(f[1]) > 12) != (int(f[3]) > 12)]
        if votes:
            return votes.count(True) >= votes.count(False)  # The others become faults.
    if all(found[2] == "." for found in own):
        return True  # No country writes month.day.year.
    holding = (row for row in table.rows if own[0].string in map(narrow_cell, row.cells))
    row = next(holding, table.rows[0])
    raise question(
        f"{table.place(row)}: '{own[0].string}' could have the day or the month first, and no date "
        "in the file tells which.",
        Answer("The day comes first", ("--dates", "day-first")),
        Answer("The month comes first", ("--dates", "month-first")),
    )


def plain_date(text: str) -> str:
    """With ordinary digits and signs, and an offset such as GMT+2 written as +02:00."""
    text = _ASIAN_DATE.sub(r"\1-\2-\3 ", narrow(text)).replace("−", "-").strip()
    clock = re.search("[0-9]:[0-9]{2}", text)
    if clock and (found := _NAMED_OFFSET.search(text, clock.end())):
        offset = f"{found[1]}{found[2]:0>2}:{found[3] or '00'}"
        return f"{text[: found.start()]} {offset} {text[found.end() :]}".strip()
    return text


def parse_date(cell: Cell, day_first: bool | None = None) -> datetime | date:
    """A date alone stays a `date`. Numbers are Excel's days, or years, months and days joined."""
    if isinstance(cell, date):
        return cell
    if isinstance(cell, float) and 0 < cell < 1e6:
        moment = EXCEL_EPOCH + timedelta(seconds=round(cell * 1440) * 60)
        return moment.date() if cell.is_integer() else moment
    if cell == "":
        raise ValueError("is empty. Enter a date")
    text, midnights = re.subn(r"(?<![0-9:])24:00(:00)?", "00:00", plain_date(text_of(cell)[:80]))
    numeric = _DAY_AND_MONTH.search(text)
    if numeric:
        first, second = int(numeric[1]), int(numeric[3])
        if day_first is None and first != second:
            if numeric[2] != "." and max(first, second) <= 12:
                raise ValueError("could have the day or the month first. Write it like 2025-05-13")
            day_first = second <= 12
        if (second if day_first else first) > 12:
            order = "day" if day_first else "month"
            raise ValueError(f"is no date with the {order} first. Write it like 2025-05-13")
    try:
        # What the text leaves open shows as a difference between two defaults.
        one, other = (
            _PARSER.parse(text, default, dayfirst=bool(numeric and day_first), tzinfos=_offset)
            for default in (datetime(2000, 1, 1, 0), datetime(2004, 3, 3, 1))
        )
        whole: datetime = one + timedelta(days=midnights)
        if one.date() == other.date():
            return whole.date() if one.hour != other.hour else whole
    except (ValueError, ArithmeticError):
        pass
    raise ValueError("is not a whole date. Write it like 2025-05-13 or 2025-05-13 14:00")


def _offset(name: str | None, seconds: int | None) -> tzinfo | None:
    if seconds is None and name is not None:
        if name not in _OFFSETS:
            raise ValueError(name)
        seconds = 3600 * _OFFSETS[name]
    return None if seconds is None else timezone(timedelta(seconds=seconds))


def in_zone(moment: datetime, zone: tzinfo) -> datetime:
    """A moment without an offset is local to `zone`."""
    if not 1900 <= moment.year <= 2250:
        raise ValueError("is not between 1900 and 2250. Enter a real date")
    if moment.tzinfo:
        return moment.astimezone(zone)
    local = moment.replace(tzinfo=zone)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise ValueError("falls into a clock change. Add its offset, such as +02:00")
    return local


def end_of_day(day: date, zone: tzinfo) -> datetime:
    in_zone(datetime.combine(day, time(12)), zone)
    return datetime.combine(day + timedelta(days=1), time(), zone)


def start_of_day(day: date, zone: tzinfo) -> datetime:
    return end_of_day(day - timedelta(days=1), zone)


def local_cell(moment: datetime) -> Cell:
    """Local time; where the clock change makes that ambiguous, text with the offset."""
    is_clear = moment.replace(fold=0).utcoffset() == moment.replace(fold=1).utcoffset()
    return moment.replace(tzinfo=None) if is_clear else text_of(moment)
