"""Tables as CSV and xlsx, in which text stays text."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple, Self

import pandas as pd

from sched_core.files.cells.table import FORMULA_PLACE, text_of

WIDEST_COLUMN = 70
LONGEST_TEXT = 32_000  # Excel cuts a cell at 32,767 characters.
_FORMULA = re.compile(FORMULA_PLACE.format(""))
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_SEPARATOR = re.compile(r'[,;"\t\r\n]')


def _written(cell: object) -> str:
    if isinstance(cell, str):  # An apostrophe keeps a name from being taken for a formula.
        text = _FORMULA.sub("'", cell)
        # The csv module would leave a semicolon bare, at which many spreadsheets split.
        return '"' + text.replace('"', '""') + '"' if _SEPARATOR.search(text) else text
    if isinstance(cell, float):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    return text_of(cell) if isinstance(cell, datetime) else "" if cell is None else str(cell)


def csv_from_rows(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page."""
    return "".join(",".join(map(_written, row)) + "\r\n" for row in rows).encode("utf-8-sig")


def csv_bytes(table: pd.DataFrame) -> bytes:
    return csv_from_rows([table.columns, *table.itertuples(index=False)])


class Sheet(NamedTuple):
    name: str
    rows: Sequence[Sequence[object]]
    header: int = 0  # The index of its row.

    @classmethod
    def of(cls, name: str, table: pd.DataFrame) -> Self:
        return cls(name, [list(table.columns), *table.astype(object).itertuples(index=False)])


def _pieces(text: str) -> list[str]:
    """Cut after a space where there is one. Joined, they are the text."""
    # Excel counts characters such as emoji twice.
    most = (
        LONGEST_TEXT
        if len(text.encode("utf-16-le", "replace")) == 2 * len(text)
        else LONGEST_TEXT // 2
    )
    return re.findall(rf".{{1,{most}}}\Z|.{{0,{most - 1}}} |.{{{most}}}", text, re.DOTALL)


def _with_long_texts_split(sheet: Sheet) -> Sheet:
    """A text that no cell holds goes on in new columns to its right."""
    long = {
        (number, at): _pieces(cell)
        for number, row in enumerate(sheet.rows)
        for at, cell in enumerate(row)
        if isinstance(cell, str) and len(cell) > LONGEST_TEXT // 2
    }
    if not long:
        return sheet
    widths: Counter[int] = Counter()
    for (_, at), pieces in long.items():
        widths[at] = max(widths[at], len(pieces))

    def spread(number: int, at: int, cell: object) -> list[object]:
        filler = f"{cell} (continued)" if number == sheet.header else ""
        pieces: list[object] = [*long.get((number, at), [cell])]
        return pieces + [filler] * (widths[at] - len(pieces))

    rows = [
        [piece for at, cell in enumerate(row) for piece in spread(number, at, cell)]
        for number, row in enumerate(sheet.rows)
    ]
    return sheet._replace(rows=rows)


def xlsx_bytes(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook  # Most commands write no workbook, and start faster without it.
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    book, wrapped = Workbook(), Alignment(wrap_text=True, vertical="top")
    book.remove(book.active)
    for name, rows, header in map(_with_long_texts_split, sheets):
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row, start=1):
                _fill(sheet.cell(number, column), value, wrapped)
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


def _fill(cell: Any, value: object, wrapped: object) -> None:
    if isinstance(value, str):
        if value:
            cell.value = _NOT_IN_XML.sub("", value)
            cell.data_type = "s"  # Never a formula.
            if len(value) > WIDEST_COLUMN:
                cell.alignment = wrapped
            else:
                cell.number_format = "@"  # 007 stays as it is when the cell is edited.
    elif isinstance(value, datetime):
        cell.value, cell.number_format = value.replace(tzinfo=None), "yyyy-mm-dd hh:mm"
    elif not pd.isna(value):
        cell.value = value
