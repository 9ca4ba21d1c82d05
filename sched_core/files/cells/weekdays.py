"""A column of weekdays in any of the usual languages, such as 'lun-ven' or 'Seg a Sex'."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

from sched_core.files.cells.table import Cell, narrow, text_of

Weekdays = tuple[int, ...]  # Monday is 0.

# Each language's days from Monday, and then its words for "to". A day may be cut short at will, so
# only the short forms that are not its beginning follow a slash.
_LANGUAGES = (
    "monday tuesday wednesday/weds thursday friday saturday sunday to/thru/through",
    "montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag bis",
    "lundi mardi mercredi jeudi vendredi samedi dimanche au/a",
    "lunes martes/m miercoles/x jueves viernes sabado domingo a/al",
    "segunda terca quarta quinta sexta sabado domingo a/ate",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica a/al",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag tm/tot",
    "mandag tisdag/tirsdag onsdag torsdag fredag lordag/lørdag sondag/søndag till/til",
    "poniedziałek/pn wtorek sroda czwartek piatek/pt sobota/sb niedziela/nd do",
    "pondeli utery streda ctvrtek patek sobota nedele az",
    "pazartesi/pzt salı/sali carsamba persembe cuma/cum cumartesi/cmt pazar/paz ila",
    "понедельник/пн вторник среда четверг/чт пятница/пт суббота/сб воскресенье/вс по",
    "周一/星期一 周二/星期二 周三/星期三 周四/星期四 周五/星期五 周六/星期六 周日/星期日 至",
)
_USUAL_LANGUAGES = 2  # English and German win where a name such as 'Do' has several meanings.
_FILLERS = {"and", "und", "et", "y", "e", "en", "och", "de", "du", "da", "dal", "od", "feira"}
_PART = re.compile(r"至|[^\W\d至]+|[0-9]+|[-–~]")


def weekdays_in(cells: Iterable[Cell]) -> dict[Cell, Weekdays]:
    """Of the cells that name some, in the language that reads the most of them. 'Ma' is a Monday
    beside 'Di' and 'Wo', and a Tuesday beside 'Lu'; if nothing tells which, it is not read."""
    parts = {cell: _parts(cell) for cell in cells}
    readings = [_read(parts, language) for language in _LANGUAGES]
    most = max(map(len, readings))
    for usual in readings[:_USUAL_LANGUAGES]:
        if len(usual) == most:
            return usual
    first, *rivals = (each for each in readings if len(each) == most)
    return {
        cell: days
        for cell, days in first.items()
        if all(rival.get(cell, days) == days for rival in rivals)
    }


def _parts(cell: Cell) -> list[str]:
    text = unicodedata.normalize("NFD", narrow(text_of(cell)[:80]).casefold())
    plain = "".join(sign for sign in text if not unicodedata.combining(sign))
    parts = _PART.findall(plain.replace("-feira", "").replace("t/m", "-"))
    return [part for part in parts if part not in _FILLERS]


def _read(parts: dict[Cell, list[str]], language: str) -> dict[Cell, Weekdays]:
    *names, range_words = (each.split("/") for each in language.split())
    found = {}
    for cell, words in parts.items():
        with suppress(ValueError):
            found[cell] = _days(words, names, {*range_words, "-", "–", "~"})
    return found


def _days(words: list[str], names: list[list[str]], range_words: set[str]) -> Weekdays:
    days: list[int] = []
    is_range = False
    for word in words:
        if word in range_words and days:
            is_range = True
            continue
        day = _day(word, names)
        between = range(1, (day - days[-1]) % 7) if is_range else ()
        days += [*((days[-1] + step) % 7 for step in between), day]
        is_range = False
    if is_range or not days:
        raise ValueError
    return tuple(sorted(set(days)))


def _day(word: str, names: list[list[str]]) -> int:
    """Raises ValueError unless the word means exactly one."""
    whole = [day for day, forms in enumerate(names) if word in (*forms, str(day + 1))]
    begun = [day for day, forms in enumerate(names) if any(f.startswith(word) for f in forms)]
    (day,) = whole or begun
    return day
