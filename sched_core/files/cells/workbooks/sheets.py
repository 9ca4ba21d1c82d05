"""Workbooks to tables: xlsx, xls, xlsb and ods."""

import io
import zipfile
from collections.abc import Callable, Iterator
from itertools import repeat

from sched_core.errors import InputError
from sched_core.files.cells.table import STRAY_DISTANCE, Cell, Table, Watcher, fill, text_of
from sched_core.files.cells.text import MAX_BYTES, check_size
from sched_core.files.cells.workbooks.rows import (
    LAST_ROW,
    MOST_CELLS,
    MOST_ROWS,
    Filled,
    Rows,
    Sheets,
    TooLargeError,
)

MAX_XLSX_BYTES = 3 * MAX_BYTES  # Once unpacked: a cell takes up to 60 bytes there, and 7 in CSV.
_LIMITS = (
    f"a workbook may fill {MOST_ROWS:,} rows and {MOST_CELLS:,} cells. "
    "Delete what is not needed, or save the sheet as CSV."
)
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_FORMATS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return data.startswith(_XLS_MARK)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return not _FORMATS.keys().isdisjoint(archive.namelist())
    except Exception:  # Damage raises all kinds. A zip names its members in the clear.
        return b"[Content_Types].xml" in data or data[30:38] == b"mimetype" or b"xl/" in data


def parse_workbook(data: bytes, name: str, watch: Watcher | None = None) -> list[Table]:
    """The visible sheets that are not empty."""
    try:
        return list(_tables(_reader(data, name)(data), name, watch))
    except TooLargeError:
        raise InputError(f"{name} holds too much: {_LIMITS}") from None
    except InputError:
        raise
    except Exception:
        raise InputError(
            f"{name} cannot be opened: it is damaged or has a password. Open it in a spreadsheet "
            "and save it again, as xlsx or CSV."
        ) from None


def _reader(data: bytes, name: str) -> Callable[[bytes], Sheets]:
    # Their libraries take longer to import than a CSV file takes to read.
    from sched_core.files.cells.workbooks import ods, xls, xlsb, xlsx

    if data.startswith(_XLS_MARK):
        return xls.xls_sheets
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        kind = next(each for member, each in _FORMATS.items() if member in archive.namelist())
        size = sum(each.file_size for each in archive.infolist())
    limit = MAX_XLSX_BYTES if kind == "xlsx" else MAX_BYTES
    check_size(f"{name}, once unpacked,", size, limit)
    return {"xlsx": xlsx.xlsx_sheets, "xlsb": xlsb.xlsb_sheets, "ods": ods.ods_sheets}[kind]


def _tables(sheets: Sheets, name: str, watch: Watcher | None) -> Iterator[Table]:
    cells = count = blank = 0

    def laid_out(table: Table, rows: Rows) -> Iterator[tuple[int, list[Cell]]]:
        nonlocal cells, count, blank
        widest = 0
        for number, given in rows:
            columns = sorted(given)
            last = _pop_filled(columns, given)
            if last < 0:
                blank += 1
            else:
                count += 1
            if last > widest + STRAY_DISTANCE:
                before = _pop_filled(columns, given)
                if 0 < max(widest, before) < last - STRAY_DISTANCE:
                    text = text_of(given[last])[:30]
                    table.strays.append(f"row {number}, column {last + 1} ('{text}')")
                    last = before
            # Cells that are stored but blank count too, as they take as long to read.
            widest, cells = max(widest, last + 1), cells + max(last + 1, len(given))
            if cells > MOST_CELLS or count > MOST_ROWS or blank > LAST_ROW:
                raise InputError(f"{table.name}, row {number}: {_LIMITS}")
            if last >= 0:
                yield number, list(map(given.get, range(last + 1), repeat("")))

    for sheet, rows in sheets:
        table = Table(f"{name}, sheet '{sheet}'", sheet=sheet)
        if fill(table, laid_out(table, rows), watch).rows:
            yield table


def _pop_filled(columns: list[int], given: Filled) -> int:
    """The last of `columns` that holds something, or -1."""
    while columns:
        if given[column := columns.pop()] != "":
            return column
    return -1
