"""Workbooks to tables: xlsx, xls, xlsb and ods."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator

from sched_core.errors import InputError
from sched_core.files.cells.table import STRAY_DISTANCE, Cell, Table, Watcher, fill, text_of
from sched_core.files.cells.text import check_size
from sched_core.files.cells.workbooks.ods import ods_sheets
from sched_core.files.cells.workbooks.rows import Rows, Sheets
from sched_core.files.cells.workbooks.xls import xls_sheets, xlsb_sheets
from sched_core.files.cells.workbooks.xlsx import xlsx_sheets

MOST_CELLS = 8_000_000  # With the empty ones between them.
MOST_ROWS = 400_000
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_READERS: dict[str, Callable[[bytes], Sheets]] = {
    "xl/workbook.xml": xlsx_sheets,
    "xl/workbook.bin": xlsb_sheets,
    "content.xml": ods_sheets,
}


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return data.startswith(_XLS_MARK)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return not _READERS.keys().isdisjoint(archive.namelist())
    except Exception:  # Damage raises all kinds. A zip names its members in the clear.
        return b"[Content_Types].xml" in data or data[30:38] == b"mimetype" or b"xl/" in data


def parse_workbook(data: bytes, name: str, watch: Watcher | None = None) -> list[Table]:
    """The visible sheets that are not empty."""
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
            return list(_tables(_reader(data, name)(data), name, watch))
    except InputError:
        raise
    except Exception:
        raise InputError(
            f"{name} cannot be opened: it is damaged or has a password. Open it in a spreadsheet "
            "and save it again, as xlsx or CSV."
        ) from None


def _reader(data: bytes, name: str) -> Callable[[bytes], Sheets]:
    if data.startswith(_XLS_MARK):
        return xls_sheets
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(f"{name}, once unpacked,", sum(each.file_size for each in archive.infolist()))
        return next(reader for member, reader in _READERS.items() if member in archive.namelist())


def _tables(sheets: Sheets, name: str, watch: Watcher | None) -> Iterator[Table]:
    cells = count = 0

    def laid_out(table: Table, rows: Rows) -> Iterator[tuple[int, list[Cell]]]:
        nonlocal cells, count
        widest = 0
        for number, given in rows:
            if not (columns := [at for at, cell in given.items() if cell != ""]):
                continue
            reach = max([widest, *columns[-2:-1]])
            if reach and columns[-1] > reach + STRAY_DISTANCE:
                stray = columns.pop()
                text = text_of(given[stray])[:30]
                table.strays.append(f"row {number}, column {stray + 1} ('{text}')")
            width = max(columns, default=-1) + 1
            widest, cells, count = max(widest, width), cells + width, count + 1
            if cells > MOST_CELLS or count > MOST_ROWS:
                raise InputError(
                    f"{table.name}, row {number}: a workbook may fill {MOST_ROWS:,} rows and "
                    f"{MOST_CELLS:,} cells. Delete what is not needed, or save the sheet as CSV."
                )
            yield number, [given.get(at, "") for at in range(width)]

    for sheet, rows in sheets:
        table = Table(f"{name}, sheet '{sheet}'", sheet=sheet)
        if fill(table, laid_out(table, rows), watch).rows:
            yield table
