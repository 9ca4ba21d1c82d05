"""Finding the tariffs in a file, and choosing one."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from sched_core.errors import LARGEST_NUMBER, InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.opening import File, document_kind, unwrapped
from sched_core.files.cells.table import text_of
from sched_core.files.cells.text import decode
from sched_core.files.series.documents.records import parse_json

MOST_DEPTH = 5
MOST_ANSWERS = 6
STRUCTURES = ("energyratestructure", "demandratestructure", "flatdemandstructure")
# The download of the whole database names some fields otherwise than the API does.
_API_NAMES = {
    "energyratestrux": "energyratestructure",
    "demandratestrux": "demandratestructure",
    "flatdemandstrux": "flatdemandstructure",
    "coincidentratestrux": "coincidentratestructure",
    "energyweekdaysched": "energyweekdayschedule",
    "energyweekendsched": "energyweekendschedule",
    "demandweekdaysched": "demandweekdayschedule",
    "demandweekendsched": "demandweekendschedule",
    "flatdemandunits": "flatdemandunit",
    "demandrateunits": "demandrateunit",
    "demandreactpwrcharge": "demandreactivepowercharge",
    "ratename": "name",
    "utilityname": "utility",
    "effectivedate": "startdate",
    "_id": "label",
}
_MARK = re.compile(r'"(?:(?:energyrate|demandrate|flatdemand)stru(?:cture|x)|eiaid)"', re.I)


@dataclass(frozen=True)
class Entry:
    """One tariff's fields, by the API's names. Empty ones are left out."""

    file_name: str
    fields: dict[str, Any]

    def text(self, key: str) -> str:
        value = self.fields.get(key)
        return " ".join(text_of(value).split())[:200] if isinstance(value, str | float) else ""

    def number(self, key: str) -> float:
        """0 if it is not given."""
        return self.checked(self.fields.get(key, 0.0), key)

    def numbers(self, key: str) -> list[float]:
        given = self.fields.get(key, [])
        listed = given if isinstance(given, list) else [given]
        return [self.checked(each or 0.0, key) for each in listed]

    def checked(self, value: object, place: str) -> float:
        if (found := as_number(value)) is None or abs(found) > LARGEST_NUMBER:
            raise self.fault(place, f"is {str(value)[:40]!r}, which is no usable number")
        return found

    def day(self, key: str) -> date | None:
        try:
            if (seconds := as_number(self.fields.get(key))) is None:
                return date.fromisoformat(self.text(key)[:10])
            return datetime.fromtimestamp(seconds, UTC).date()
        except (ValueError, OverflowError, OSError):
            return None

    def fault(self, place: str, problem: str) -> InputError:
        return InputError(
            f"{self.file_name}: {place} {problem}. Correct it, or download the tariff again."
        )

    @property
    def title(self) -> str:
        named = ", ".join(filter(None, map(self.text, ("utility", "name"))))
        first, last = (
            f" {word} {day.day} {day:%b %Y}" if (day := self.day(key)) else ""
            for word, key in (("from", "startdate"), ("until", "enddate"))
        )
        return f"{named or 'a tariff with no name'}{',' if first or last else ''}{first}{last}"


def as_number(value: object) -> float | None:
    try:
        found = float(value) if isinstance(value, str | float) else None
    except ValueError:
        return None
    return None if found is None or math.isnan(found) else found


def find_entries(file: File, encoding: str | None = None) -> list[Entry]:
    """Empty for a file of another kind."""
    file = unwrapped(file)
    if document_kind(file.data) != "JSON" or not _MARK.search(
        text := decode(file.data, encoding)[0]
    ):
        return []
    return [Entry(file.name, each) for each in _tariffs(parse_json(text, file.name), MOST_DEPTH)]


def _tariffs(node: object, depth: int) -> Iterator[dict[str, Any]]:
    """Bare, under "items", or wherever another program has put them."""
    if isinstance(node, dict):
        fields = {
            _API_NAMES.get(key.lower(), key.lower()): _bare(value)
            for key, value in node.items()
            if value not in (None, "", [])
        }
        if fields.keys() & STRUCTURES or fields.keys() >= {"eiaid", "label", "utility"}:
            yield fields
            return
        node = list(node.values())
    if depth and isinstance(node, list):
        for each in node:
            yield from _tariffs(each, depth - 1)


def _bare(value: object) -> object:
    """The whole database wraps ids and dates, as in {"$oid": "5cef"}."""
    return next(iter(value.values())) if isinstance(value, dict) and len(value) == 1 else value


def choose_entry(entries: list[Entry], wanted: str | None) -> Entry:
    """`wanted` is a label, a place in the file from 1, or a part of a name."""
    numbered = {str(at): each for at, each in enumerate(entries, start=1)}
    fitting, file_name = numbered, entries[0].file_name
    if wanted := str(wanted or "").strip().casefold():
        fitting = (
            {at: e for at, e in numbered.items() if wanted in (at, e.text("label").casefold())}
            or {at: e for at, e in numbered.items() if wanted == e.text("name").casefold()}
            or {at: e for at, e in numbered.items() if wanted in e.title.casefold()}
        )
    if len(fitting) == 1:
        return next(iter(fitting.values()))
    text = f"{file_name} holds {len(fitting):,} tariffs{f' like {wanted!r}' if wanted else ''}."
    if not fitting:
        text, fitting = f"{file_name} holds no tariff like {wanted!r}.", numbered
    latest = sorted(fitting, key=lambda at: fitting[at].day("startdate") or date.min, reverse=True)
    text += " Choose one."
    if len(latest) > MOST_ANSWERS:
        text += (
            " These are the latest; for another, give its label or a part of its name (--tariff)."
        )
    raise question(
        text, *(Answer(fitting[at].title, ("--tariff", at)) for at in latest[:MOST_ANSWERS])
    )
