"""Excel's older binary format, xls."""

import io
import re
from datetime import datetime, time, timedelta
from typing import Any

import xlrd

from sched_core.files.cells.table import Cell, clean
from sched_core.files.cells.workbooks.rows import Rows, Sheets

_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


def xls_sheets(data: bytes) -> Sheets:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    for index in range(book.nsheets):
        if not (sheet := book.sheet_by_index(index)).visibility:
            yield sheet.name, _rows(sheet)
        book.unload_sheet(index)


def _rows(sheet: Any) -> Rows:
    for row in range(sheet.nrows):
        kinds = enumerate(sheet.row_types(row))
        yield (
            row + 1,
            {
                at: _cell(sheet.cell(row, at), sheet.book)
                for at, kind in kinds
                if kind not in _EMPTY
            },
        )


def error_text(code: int) -> str:
    return str(xlrd.error_text_from_code.get(code, "#VALUE!"))


def _cell(cell: Any, book: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_text(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return clean(bool(cell.value))
    if cell.ctype != xlrd.XL_CELL_DATE or not 0 <= cell.value < 2_900_000:
        return clean(cell.value)
    shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
    if re.search(r"\[(h+|m+|s+)]", shown, re.IGNORECASE):
        return timedelta(seconds=round(86_400 * cell.value))
    moment: datetime = xlrd.xldate_as_datetime(cell.value, book.datemode)
    return moment.time() if cell.value < 1 else moment.date() if moment.time() == time() else moment
