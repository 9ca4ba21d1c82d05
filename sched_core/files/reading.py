"""From a path or an upload to an instance. The format is told by the content."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.headers import with_units_in_headers
from sched_core.files.cells.table import Table, parse_delimited
from sched_core.files.cells.text import MAX_BYTES, check_size, decode
from sched_core.files.cells.workbooks import is_workbook, parse_workbook
from sched_core.files.cicirello import is_cicirello, parse_cicirello
from sched_core.files.number_lists import is_number_list, parse_number_list
from sched_core.files.orders.changeovers import find_shape
from sched_core.files.orders.job_columns import is_job_list
from sched_core.files.orders.job_rows import refuse_long_list
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.order_book import OrderBook, interpret
from sched_core.files.orders.plan_times import make_calendar
from sched_core.model.instance import Instance

HEAD_BYTES = 8192


class File(NamedTuple):
    name: str
    data: bytes


def read(
    path: str | PathLike[str], setups: str | PathLike[str] | None = None, **options: Any
) -> Instance:
    """Read a benchmark or a job list; `setups` is a job list's changeover file.

    `options` are the command line's, such as start="2025-05-05 06:00"; docs/files.md lists them.
    InputError names every fault, and the instance's `notes` say what was assumed.
    """
    checked = ReadOptions.from_mapping(options, "read")
    return read_file(load(path), load(setups) if setups else None, checked)


def load(path: str | PathLike[str]) -> File:
    file = Path(path)
    try:
        size = file.stat().st_size  # A pipe has none beforehand.
        check_size(file.name, size)
        with file.open("rb") as stream:
            return File(file.name, stream.read(size or MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}. Check the path.") from None


def is_benchmark(data: bytes) -> bool:
    head, _ = decode(data[:HEAD_BYTES], "cp1252")
    return is_cicirello(head) or is_number_list(head)


def read_file(
    file: File, setups: File | None = None, options: ReadOptions | None = None
) -> Instance:
    options = options or ReadOptions()
    check_size(file.name, len(file.data))
    if not is_benchmark(file.data):
        reading = interpret(open_order_book(file, setups, options.encoding), options)
        if reading.instance is None:
            raise InputError(*reading.findings.all_faults())
        return reading.instance
    if setups:
        raise InputError(f"{file.name} is a benchmark, which takes no file of changeovers.")
    text, _ = decode(file.data, "cp1252")
    if is_cicirello(text):
        instance = parse_cicirello(text, file.name)
    else:
        instance = parse_number_list(text, file.name, options.number)
    calendar = make_calendar(options)
    return replace(instance, calendar=calendar) if calendar else instance


def read_tables(file: File, encoding: str | None = None) -> tuple[list[Table], list[str]]:
    """The one table reader: a workbook's sheets or a text file's table, and what was assumed."""
    check_size(file.name, len(file.data))
    notes = []
    if is_workbook(file.data):
        tables = parse_workbook(file.data, file.name, refuse_long_list)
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
        tables = [parse_delimited(text, file.name, refuse_long_list)]
    if not any(table.rows for table in tables):
        raise InputError(f"{file.name} is empty. Choose a file that holds a table.")
    return [with_units_in_headers(table) for table in tables], notes


def open_order_book(file: File, setups: File | None, encoding: str | None = None) -> OrderBook:
    tables, notes = read_tables(file, encoding)
    changeovers = None
    if setups:
        sheets, more_notes = read_tables(setups, encoding)
        changeovers, notes = changeover_sheet(sheets) or sheets[0], notes + more_notes
    return OrderBook(Path(file.name).stem, tuple(tables), changeovers, tuple(notes))


def changeover_sheet(tables: list[Table]) -> Table | None:
    return next((t for t in tables if not is_job_list(t) and find_shape(t)), None)
