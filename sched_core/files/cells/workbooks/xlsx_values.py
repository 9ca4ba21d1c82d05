"""What a cell of an xlsx file holds, by its type and its number format."""

import re
from dataclasses import dataclass
from datetime import datetime, time
from functools import lru_cache
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel, from_ISO8601

from sched_core.files.cells.table import Cell, clean
from sched_core.files.cells.workbooks.markup import Items, tags_until
from sched_core.files.cells.workbooks.rows import MOST_CELLS, TooLargeError, without_value


class Format(NamedTuple):
    is_date: bool = False
    is_length: bool = False
    shows_time: bool = False
    digits: int = 0  # Of a format that pads with zeros, as for 007.


_GENERAL = Format()


@lru_cache(maxsize=1024)
def _format(code: str) -> Format:
    return Format(
        is_date_format(code),
        is_timedelta_format(code),
        "h" in re.sub(r'"[^"]*"|\[\$[^]]*]', "", code).lower(),
        len(code) if re.fullmatch("00+", code) else 0,
    )


def read_formats(stream: IO[bytes]) -> dict[str, Format]:
    """By the number of the style, as a cell spells it."""
    codes: dict[int, str] = dict(BUILTIN_FORMATS)
    formats: dict[str, Format] = {}
    of_cells = False
    for name, attributes in tags_until("cellXfs", stream):
        if name == "numFmt":
            codes[int(attributes["numFmtId"])] = attributes["formatCode"][:255]  # Excel's limit.
        elif name == "cellXfs":
            of_cells = True
        elif name == "xf" and of_cells:
            formats[str(len(formats))] = _format(codes.get(int(attributes.get("numFmtId", 0)), ""))
    return formats


def read_strings(stream: IO[bytes]) -> list[Cell]:
    strings: list[Cell] = []
    items = Items(stream, "sst", "si")
    for piece in items:
        rests = piece.partition("<extLst")[0].split("<si")[1:]
        parsed = items.parse("<si", set(rests))
        texts = {rest: clean(_text(item).replace("x005F_", "")) for rest, item in parsed}
        strings += map(texts.__getitem__, rests)
        if len(strings) > MOST_CELLS:
            raise TooLargeError
    return strings


def _text(item: Element) -> str:
    """Its runs of text, without the phonetic ones."""
    return item.findtext("t", "") + "".join([run.findtext("t", "") for run in item.findall("r")])


@dataclass
class Values:
    strings: list[Cell]
    formats: dict[str, Format]
    epoch: datetime

    def of(self, cell: Element) -> Cell:
        kind, stored = cell.get("t", "n"), cell.findtext("v")
        if kind == "inlineStr" and (inline := cell.find("is")) is not None:
            return clean(_text(inline))
        if not stored:
            formula = cell.findtext("f")
            if formula is None or (kind, stored) == ("str", ""):
                return "#VALUE!" if kind == "e" else ""
            return without_value(formula)
        if kind == "s":
            return self.strings[int(stored)]
        shown = self.formats.get(cell.get("s", "0"), _GENERAL)
        if kind == "n":
            return self._number(stored, shown)
        if kind == "d":
            return _as_shown(from_ISO8601(stored), shown)
        return clean(bool(int(stored)) if kind == "b" else stored)

    def _number(self, stored: str, shown: Format) -> Cell:
        number = float(stored)
        if shown.is_date:
            try:
                return _as_shown(from_excel(number, self.epoch, shown.is_length), shown)
            except (OverflowError, ValueError):
                return "#VALUE!"
        if shown.digits and stored.lstrip("-").isdigit():
            return f"{int(stored):0{shown.digits}}"
        return number


def _as_shown(value: Cell, shown: Format) -> Cell:
    if isinstance(value, datetime) and value.time() == time() and not shown.shows_time:
        return value.date()
    return value
