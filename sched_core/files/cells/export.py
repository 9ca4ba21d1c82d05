"""Tables as CSV and xlsx, in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple, Self

import openpyxl
import pandas as pd
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from sched_core.files.cells.table import text_of

WIDEST_COLUMN = 70
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def _written(cell: object) -> object:
    if isinstance(cell, str):  # An apostrophe keeps a name from being taken for a formula.
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if isinstance(cell, float):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    return text_of(cell) if isinstance(cell, datetime) else cell


def csv_from_rows(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page."""
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_written, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def csv_bytes(table: pd.DataFrame) -> bytes:
    return csv_from_rows([table.columns, *table.itertuples(index=False)])


class Sheet(NamedTuple):
    name: str
    rows: Sequence[Sequence[object]]
    header: int = 0  # The index of its row.

    @classmethod
    def of(cls, name: str, table: pd.DataFrame) -> Self:
        return cls(name, [list(table.columns), *table.astype(object).itertuples(index=False)])


def xlsx_bytes(sheets: Iterable[Sheet]) -> bytes:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows, header in sheets:
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row, start=1):
                _fill(sheet.cell(number, column), value)
        for column, cell in enumerate(sheet[header + 1]):
            cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDEFE8")
            longest = max(
                len(str(row[column])) for row in rows[: header + 200] if column < len(row)
            )
            width = min(max(longest + 3, 10), WIDEST_COLUMN)
            sheet.column_dimensions[get_column_letter(column + 1)].width = width
        sheet.freeze_panes = f"B{header + 2}"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _fill(cell: openpyxl.cell.Cell, value: object) -> None:
    if isinstance(value, str):
        if value:
            cell.value = ILLEGAL_CHARACTERS_RE.sub("", value)
            cell.data_type = "s"  # Never a formula.
            if len(value) > WIDEST_COLUMN:
                cell.alignment = Alignment(wrap_text=True, vertical="top")
            else:
                cell.number_format = "@"  # 007 stays as it is when the cell is edited.
    elif isinstance(value, datetime):
        cell.value, cell.number_format = value.replace(tzinfo=None), "yyyy-mm-dd hh:mm"
    elif not pd.isna(value):
        cell.value = value
