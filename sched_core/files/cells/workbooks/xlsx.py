"""Excel's xlsx, also in its Strict Open XML form."""

import io
import re
import zipfile
from datetime import datetime, time
from typing import Any

import openpyxl

from sched_core.files.cells.table import Cell, clean
from sched_core.files.cells.workbooks.rows import LAST_ROW, Rows, Sheets

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


def xlsx_sheets(data: bytes) -> Sheets:
    """openpyxl streams, and shows the number formats on which some cells' meaning depends."""
    book = openpyxl.load_workbook(_in_usual_namespaces(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # Some programs write wrong ones.
            yield sheet.title, _rows(sheet)


def _in_usual_namespaces(data: bytes) -> io.BytesIO:
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        if not _STRICT.search(source.read("xl/workbook.xml")):
            return io.BytesIO(data)
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
            for name in set(source.namelist()):
                usual = _STRICT.sub(
                    rb"http://schemas.openxmlformats.org/\1/2006/", source.read(name)
                )
                target.writestr(name, usual)
    return stream


def _rows(sheet: Any) -> Rows:
    for number, row in zip(range(1, LAST_ROW + 1), sheet.iter_rows(), strict=False):
        if row:
            yield number, {at: _cell(cell) for at, cell in enumerate(row) if cell.value is not None}


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, datetime):
        shown = re.sub(r'"[^"]*"|\[\$[^]]*]', "", cell.number_format).lower()
        return value.date() if value.time() == time() and "h" not in shown else value
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"
    return clean(value)
