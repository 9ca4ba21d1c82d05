"""From a path or an upload to its tables."""

from os import PathLike
from pathlib import Path
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.headers import with_units_in_headers
from sched_core.files.cells.table import Table, Watcher, parse_delimited
from sched_core.files.cells.text import MAX_BYTES, check_size, decode
from sched_core.files.cells.workbooks import is_workbook, parse_workbook

HEAD_BYTES = 8192


class File(NamedTuple):
    name: str
    data: bytes


def load(path: str | PathLike[str]) -> File:
    file = Path(path)
    try:
        size = file.stat().st_size  # A pipe has none beforehand.
        check_size(file.name, size)
        with file.open("rb") as stream:
            return File(file.name, stream.read(size or MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}. Check the path.") from None


def read_tables(
    file: File, encoding: str | None = None, watch: Watcher | None = None
) -> tuple[list[Table], list[str]]:
    """The one table reader: a workbook's sheets or a text file's table, and what was assumed."""
    check_size(file.name, len(file.data))
    notes = []
    if is_workbook(file.data):
        tables = parse_workbook(file.data, file.name, watch)
    else:
        text, assumed = decode(file.data, encoding)
        if file.data.startswith((b"PK\x03", b"%PDF")) or "\0" in text[:HEAD_BYTES]:
            raise InputError(
                f"{file.name} is no table or benchmark that can be read. Save it as xlsx or CSV."
            )
        if assumed:
            notes.append(
                f"{file.name} is read with the code page {assumed}. "
                "Check that names with accents look right."
            )
        tables = [parse_delimited(text, file.name, watch)]
    if not any(table.rows for table in tables):
        raise InputError(f"{file.name} is empty. Choose a file that holds a table.")
    return [with_units_in_headers(table) for table in tables], notes
