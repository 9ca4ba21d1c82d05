"""Excel's older binary formats, xls and xlsb."""

import io
import pickle
import re
import subprocess
import sys
from datetime import datetime, time, timedelta
from typing import Any

import xlrd

from sched_core.files.cells.table import Cell, clean
from sched_core.files.cells.workbooks.rows import Rows, Sheets

_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK, xlrd.XL_CELL_ERROR)
XLSB_SECONDS = 30
# calamine lays a sheet out as a full rectangle, and aborts its process if that does not fit.
_XLSB_READER = """
import contextlib, io, pickle, sys
from python_calamine import CalamineWorkbook, SheetVisibleEnum
with contextlib.suppress(ImportError, ValueError):
    import resource
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
names = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
def rows(name):
    numbered = enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False), 1)
    return [(number, row) for number, row in numbered if row.count("") < len(row)]
pickle.dump([(name, rows(name)) for name in names], sys.stdout.buffer)
"""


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


def _cell(cell: Any, book: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return clean(bool(cell.value))
    if cell.ctype != xlrd.XL_CELL_DATE or not 0 <= cell.value < 2_900_000:
        return clean(cell.value)
    shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
    if re.search(r"\[(h+|m+|s+)]", shown, re.IGNORECASE):
        return timedelta(seconds=round(86_400 * cell.value))
    moment: datetime = xlrd.xldate_as_datetime(cell.value, book.datemode)
    return moment.time() if cell.value < 1 else moment.date() if moment.time() == time() else moment


def xlsb_sheets(data: bytes) -> Sheets:
    """In a process of its own, so that no file can end ours."""
    command = [sys.executable, "-P", "-c", _XLSB_READER]
    ended = subprocess.run(
        command, input=data, capture_output=True, timeout=XLSB_SECONDS, check=True
    )
    for name, rows in pickle.loads(ended.stdout):
        yield name, ((number, dict(enumerate(map(clean, row)))) for number, row in rows)
