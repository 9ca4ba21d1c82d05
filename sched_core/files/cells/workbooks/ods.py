"""OpenDocument spreadsheets, which store a run of equal rows or cells once, with a count."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from sched_core.files.cells.table import MOST_COLUMNS, Cell, clean
from sched_core.files.cells.workbooks.rows import LAST_ROW, Filled, Rows, Sheets

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_LENGTH = re.compile(r"(-)?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
Events = Iterator[tuple[str, Element]]


def ods_sheets(data: bytes) -> Sheets:
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        events: Events = iterparse(content, ("start", "end"))
        hidden = set()
        for event, element in events:
            if (event, element.tag) == ("end", f"{_STYLE}style"):
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden.add(element.get(f"{_STYLE}name"))
            elif (event, element.tag) == ("start", f"{_TABLE}table"):
                if element.get(f"{_TABLE}style-name") not in hidden:
                    yield element.get(f"{_TABLE}name", ""), _rows(events)
            elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
                element.clear()


def _rows(events: Events) -> Rows:
    number = 1
    for event, element in events:
        if (event, element.tag) == ("end", f"{_TABLE}table"):
            return
        if (event, element.tag) == ("end", f"{_TABLE}table-row"):
            count = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if filled := _filled(element):
                yield from ((at, filled) for at in range(number, min(number + count, LAST_ROW + 1)))
            number += count
            element.clear()


def _filled(row: Element) -> Filled:
    filled: Filled = {}
    column = 0
    for cell in row:
        count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (value := _value(cell)) != "":
            filled |= dict.fromkeys(range(column, min(column + count, MOST_COLUMNS)), value)
        column += count
    return filled


def _value(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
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
    for space in cell.iter():
        if space.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            space.text = " "
    # A comment's paragraphs lie deeper.
    text = " ".join("".join(each.itertext()) for each in cell.findall(f"{_TEXT}p"))
    return clean(cell.get(f"{_OFFICE}string-value") or text)
