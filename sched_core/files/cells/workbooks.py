"""Workbooks to tables: xlsx, xls and ods."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

import openpyxl
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from sched_core.errors import InputError
from sched_core.files.cells.table import Cell, Table, Watcher, clean, fill
from sched_core.files.cells.text import check_size

_XLS_MARK = b"\xd0\xcf\x11\xe0"
_LAST_ROW = 1_048_576


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"PK"):  # A zip's directory names its members in the clear.
        return b"xl/workbook." in data or data[30:38] == b"mimetype" or b"content.xml" in data
    return data.startswith(_XLS_MARK)


def parse_workbook(data: bytes, name: str, watch: Watcher | None = None) -> list[Table]:
    """The visible sheets that are not empty."""
    try:
        is_xlsx = False
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                check_size(f"{name}, once unpacked,", sum(m.file_size for m in archive.infolist()))
                is_xlsx = "xl/workbook.xml" in archive.namelist()
        with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
            tables = [
                fill(Table(f"{name}, sheet '{sheet}'", sheet=sheet), rows, watch)
                for sheet, rows in (_xlsx_sheets if is_xlsx else _other_sheets)(data)
            ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # Damage raises all kinds, and a panic in Rust is no Exception.
        raise InputError(
            f"{name} cannot be opened: it is damaged or has a password. Open it in a spreadsheet "
            "and save it again, as xlsx or CSV."
        ) from None
    return [table for table in tables if table.rows]


def _xlsx_sheets(data: bytes) -> Iterator[tuple[str, Iterator[list[Cell]]]]:
    """openpyxl streams, and shows the number formats on which some cells' meaning depends."""
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # Some programs write wrong ones.
            rows = zip(range(_LAST_ROW), sheet.iter_rows(), strict=False)
            yield sheet.title, ([_xlsx_cell(cell) for cell in row] for _, row in rows)


def _xlsx_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, datetime):
        shown = re.sub(r'"[^"]*"|\[\$[^]]*]', "", cell.number_format).lower()
        return value.date() if value.time() == time() and "h" not in shown else value
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"
    return clean(value)


def _other_sheets(data: bytes) -> Iterator[tuple[str, Iterator[list[Cell]]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for sheet in book.sheets_metadata:
        if sheet.visible == SheetVisibleEnum.Visible:
            rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            yield sheet.name, ([clean(value) for value in row] for row in rows)
