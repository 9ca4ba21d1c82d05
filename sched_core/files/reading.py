"""From a path or an upload to an instance. The format is told by the content."""

from dataclasses import replace
from os import PathLike
from typing import Any

from sched_core.errors import InputError
from sched_core.files.cells.opening import HEAD_BYTES, File, load
from sched_core.files.cells.text import check_size, decode
from sched_core.files.cicirello import is_cicirello, parse_cicirello
from sched_core.files.number_lists import is_number_list, parse_number_list
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.order_book import interpret, open_order_book
from sched_core.files.orders.plan_times import make_calendar
from sched_core.model.instance import Instance


def read(
    path: str | PathLike[str], setups: str | PathLike[str] | None = None, **options: Any
) -> Instance:
    """Read a benchmark or a job list; `setups` is a job list's changeover file.

    `options` are the command line's, such as start="2025-05-05 06:00"; docs/files.md lists them.
    InputError names every fault, and the instance's `notes` say what was assumed.
    """
    checked = ReadOptions.from_mapping(options, "read")
    return read_file(load(path), load(setups) if setups else None, checked)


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
