"""Excel's binary workbook, xlsb."""

import io
import pickle
import re
import subprocess
import sys
from zipfile import ZipFile

from sched_core.files.cells.table import clean
from sched_core.files.cells.workbooks.rows import Sheets
from sched_core.files.cells.workbooks.xls import error_text

XLSB_SECONDS = 30
# calamine lays a sheet out as a full rectangle, and aborts its process if that does not fit.
_READER = """
import contextlib, io, pickle, sys
from python_calamine import CalamineWorkbook, SheetVisibleEnum
with contextlib.suppress(ImportError, ValueError):
    import resource
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
names = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
def rows(name):
    numbered = enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False), 1)
    return [
        (number, {at: cell for at, cell in enumerate(row) if cell != ""})
        for number, row in numbered if row.count("") < len(row)
    ]
pickle.dump([(name, rows(name)) for name in names], sys.stdout.buffer)
"""
# A record is its type and its size, each with seven bits to a byte, and then its content.
_RECORD = re.compile(rb"([\x80-\xff]?[\x00-\x7f])([\x80-\xff]{0,3}[\x00-\x7f])")
_ERRORS, _TEXT = (b"\x03", b"\x0b"), b"\x06"  # BrtCellError and BrtFmlaError; BrtCellSt.
_PLACE_BYTES = 8  # A cell's column and style, before its value.
_LIKE_AN_ERROR = re.compile(
    rb"[\x03\x0b][\x80-\xff]{0,3}[\x01-\x7f].[\x00-\x3f]\0\0..\0[\0\x01][\0\x07\x0f\x17\x1d\x24\x2a\x2b]",
    re.DOTALL,
)


def xlsb_sheets(data: bytes) -> Sheets:
    """In a process of its own, so that no file can end ours."""
    command = [sys.executable, "-P", "-c", _READER]
    ended = subprocess.run(
        command,
        input=_with_errors_as_text(data),
        capture_output=True,
        timeout=XLSB_SECONDS,
        check=True,
    )
    for name, rows in pickle.loads(ended.stdout):
        yield name, ((number, {at: clean(row[at]) for at in row}) for number, row in rows)


def _with_errors_as_text(data: bytes) -> bytes:
    """calamine hands an error over as an empty cell."""
    with ZipFile(io.BytesIO(data)) as source, ZipFile(stream := io.BytesIO(), "w") as target:
        for name in set(source.namelist()):
            with source.open(name) as member:
                part = member.read(source.getinfo(name).file_size)
            is_sheet = re.fullmatch(r"xl/worksheets/[^/]+\.bin", name)
            target.writestr(name, _rewritten(part) if is_sheet else part)
    return stream.getvalue()


def _rewritten(sheet: bytes) -> bytes:
    """Only a walk from record to record tells an error from bytes that look like one."""
    pieces, copied, at = [], 0, 0
    last = max((found.end() for found in _LIKE_AN_ERROR.finditer(sheet)), default=0)
    while at < last and (record := _RECORD.match(sheet, at)):
        start, size = record.end(), record[2][0]
        if size > 0x7F:
            size = sum((byte & 0x7F) << 7 * place for place, byte in enumerate(record[2]))
        if record[1] in _ERRORS:
            text = error_text(sheet[start + _PLACE_BYTES])
            content = sheet[start : start + _PLACE_BYTES] + len(text).to_bytes(4, "little")
            content += text.encode("utf-16-le")
            pieces += [sheet[copied:at], _TEXT, bytes([len(content)]), content]
            copied = start + size
        at = start + size
    return b"".join([*pieces, sheet[copied:]])
