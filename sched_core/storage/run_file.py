"""One run as a file to send to a colleague. It is plain JSON, and checked when it is read."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

import msgspec
from msgspec import Struct, structs

from sched_core.errors import InputError
from sched_core.experiments.record import Record
from sched_core.files.cells.opening import File, load
from sched_core.files.cells.text import check_size, decode
from sched_core.files.plan_table import parse_plan_table
from sched_core.planning.named_plan import NamedPlan
from sched_core.storage import format as stored
from sched_core.storage.array_format import Array
from sched_core.storage.packing import pack_instance, pack_run, pack_view
from sched_core.storage.unpacking import unpack_instance, unpack_run

MOST_UNPACKED_BYTES = 400 * 1024**2  # The setups of 5,000 jobs alone take half of it.
MOST_SCHEDULES = 200_000


def run_file_bytes(record: Record) -> bytes:
    parts = pack_instance(record.plan.instance), pack_run(record), pack_view(record.view)
    return msgspec.json.encode(stored.RunFile(stored.FORMAT, record.name, record.created, *parts))


def is_run_file(data: bytes) -> bool:
    is_json = decode(data[:200], "cp1252")[0].lstrip().startswith("{")
    return is_json and '"greensched_run"' in decode(data, "cp1252")[0]


def read_run_file(name: str, data: bytes) -> Record:
    """The record gets a new id, so it never replaces one that is already stored."""
    check_size(name, len(data))
    if not is_run_file(data):
        raise InputError(f"{name} is no run file. Under Share, a run offers one for download.")
    text = decode(data)[0]
    with reading(name):
        version = msgspec.json.decode(text, type=stored.Heading).greensched_run
    if version > stored.FORMAT:
        raise InputError(f"{name} comes from a newer greensched. Update this one to open it.")
    with reading(name):
        file = msgspec.json.decode(text, type=stored.RunFile)
        fronts = [f for r in file.run.results.values() for f in (r.front, r.price_blind) if f]
        count = sum(max(front.orders.shape[:1], default=0) for front in fronts)
        if sum(each.size for each in _arrays(file)) > MOST_UNPACKED_BYTES or count > MOST_SCHEDULES:
            raise InputError("It would unpack to more than any run holds.")
        record = unpack_run(file.run, unpack_instance(file.instance), file.view)
        for option in record.options:  # Missing prices are found now, and not by a page.
            _ = option.schedule.cost, option.schedule.co2_kg
        record.name, record.created = file.name or record.name, file.created
        record.created.astimezone()
    return record


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn all that damaged data can raise into one message."""
    try:
        yield
    except (msgspec.DecodeError, ValueError, TypeError, OverflowError, zlib.error) as error:
        reason = str(error)[:200].rstrip(".")
        raise InputError(f"{name} is damaged: {reason}. Export or run it again.") from None


def _arrays(value: object) -> Iterator[Array]:
    if isinstance(value, Array):
        yield value
    elif isinstance(value, Struct | dict | list):
        parts = structs.astuple(value) if isinstance(value, Struct) else value
        for part in parts.values() if isinstance(parts, dict) else parts:
            yield from _arrays(part)


def parse_plan(file: File) -> NamedPlan:
    if not is_run_file(file.data):
        return parse_plan_table(file)
    record = read_run_file(*file)
    return NamedPlan.of(record.recommended, record.situation)


def read_plan(path: str | PathLike[str]) -> NamedPlan:
    """A plan for `start_from`: a run file's chosen or edited schedule with its events, or a table
    of job names in order, with lines and starts where it has them."""
    return parse_plan(load(path))
