"""OpenDocument spreadsheets, which store a run of equal rows or cells once, with a count."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element, iterparse

from defusedxml import ElementTree as guarded

from sched_core.files.cells.table import MOST_COLUMNS, Cell, clean
from sched_core.files.cells.workbooks.rows import (
    LAST_ROW,
    Filled,
    Rows,
    Sheets,
    TooLargeError,
    without_value,
)

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_SHEET, _ROW, _PARAGRAPH = f"{_TABLE}table", f"{_TABLE}table-row", f"{_TEXT}p"
_COLUMNS, _FORMULA = f"{_TABLE}number-columns-repeated", f"{_TABLE}formula"
_KIND, _STRING = f"{_OFFICE}value-type", f"{_OFFICE}string-value"
_SPACES = {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}
_MOST_TAGS = 4_000_000  # More than a spreadsheet writes into a file of the largest size.
_ERROR = re.compile(r"#[^\W\d][\w/ ]*[!?]?|[^\W\d]+:5[0-9]{2}")  # Such as #N/A and Err:502.
_LENGTH = re.compile(r"(-)?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
Events = Iterator[tuple[str, Element]]


def ods_sheets(data: bytes) -> Sheets:
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        if sum(piece.count(b"<") for piece in iter(lambda: content.read(2**20), b"")) > _MOST_TAGS:
            raise TooLargeError
        # Entities are declared before the first tag. After it, the much faster parser is safe.
        content.seek(0)
        next(guarded.iterparse(content, ("start",)))
        content.seek(0)
        events: Events = iterparse(content, ("start", "end"))
        hidden, style = set(), f"{_STYLE}style"
        for event, element in events:
            if event == "start":
                if element.tag == _SHEET and element.get(f"{_TABLE}style-name") not in hidden:
                    yield element.get(f"{_TABLE}name", ""), _rows(events)
            elif element.tag == style:
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden.add(element.get(f"{_STYLE}name"))
                element.clear()
            elif element.tag == _ROW:
                element.clear()


def _rows(events: Events) -> Rows:
    number = 1
    for event, element in events:
        if element.tag == _SHEET and event == "end":
            return
        if element.tag == _ROW and event == "end":
            count = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if filled := _filled(element):
                yield from ((at, filled) for at in range(number, min(number + count, LAST_ROW + 1)))
            number += count
            element.clear()


def _filled(row: Element) -> Filled:
    filled: Filled = {}
    column = 0
    for cell in row:
        count = int(cell.get(_COLUMNS, 1))
        if (value := _value(cell)) != "":
            for at in range(column, min(column + count, MOST_COLUMNS)):
                filled[at] = value
        column += max(count, 1)
    return filled


def _value(cell: Element) -> Cell:
    kind, formula = cell.get(_KIND), cell.get(_FORMULA)
    if formula is not None:
        shown = cell.findtext(_PARAGRAPH)
        if shown is None and kind is None:
            return without_value(formula.partition("=")[2])
        if shown and kind != "string" and _ERROR.fullmatch(shown):  # It may be stored as a 0.
            return shown
    if kind is None and not len(cell):
        return ""
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "boolean":
        return clean(cell.get(f"{_OFFICE}boolean-value") == "true")
    if kind == "date":
        text = cell.attrib[f"{_OFFICE}date-value"]
        return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    if kind == "time" and (found := _LENGTH.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = map(float, found.groups("0")[1:])
        length = timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if found[1] else 1)
        return (datetime.min + length).time() if length.days == 0 else length
    # A comment's paragraphs lie deeper.
    return clean(cell.get(_STRING) or " ".join(map(_text, cell.findall(_PARAGRAPH))))


def _text(paragraph: Element) -> str:
    if not len(paragraph):
        return paragraph.text or ""
    for space in paragraph.iter():
        if space.tag in _SPACES:
            space.text = " "
    return "".join(paragraph.itertext())
