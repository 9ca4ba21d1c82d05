"""What is remembered of a plant from one export to the next, and the file that holds it."""

import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import UTC, datetime, timedelta
from os import PathLike
from typing import Any, Self

import msgspec
import tomli_w

from sched_core.errors import InputError
from sched_core.files.cells.dates import find_zone
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.opening import File, load
from sched_core.files.cells.table import Table, parse_delimited, text_of
from sched_core.files.cells.text import decode
from sched_core.files.orders.columns.job_columns import find_header, headers_of
from sched_core.files.orders.interpreting import interpret
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.order_book import OrderBook, Reading
from sched_core.files.orders.problem_tables import table_csv
from sched_core.files.orders.sides.sorting import SIDES
from sched_core.model.machine import Machine

MARK = "greensched_plant"
_OF_ONE_DAY = ("start", "current", "number")  # Options that the next export would find stale.
LEAST_SHARED_HEADERS = 0.8


class _Fields(msgspec.Struct, forbid_unknown_fields=True):
    greensched_plant: int
    name: str
    headers: list[str] = []
    start_time: str = ""
    answers: dict[str, Any] = {}
    machine: dict[str, bool | float] = {}
    tables: dict[str, str] = {}


@dataclass(frozen=True, eq=False)
class PlantProfile:
    """A plant's answers, tables and `machine`. `headers` are those of its exports."""

    name: str
    headers: tuple[str, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    sides: Mapping[str, Table] = field(default_factory=dict)
    machine: Machine = field(default_factory=Machine)
    start_time: str = ""  # Of day, at which its plans begin.

    @classmethod
    def of(cls, name: str, reading: Reading, machine: Machine) -> Self:
        calendar = reading.instance.calendar if reading.instance else None
        forgotten: dict[str, Any] = dict.fromkeys(_OF_ONE_DAY)
        return cls(
            name,
            tuple(reading.layout.headers if reading.layout else ()),
            replace(reading.options, **forgotten),
            {
                side: _parsed(name, side, table_csv(each).decode("utf-8-sig"))
                for side, each in reading.sides.items()
            },
            machine,
            f"{calendar.start:%H:%M}" if calendar else "",
        )

    def likeness(self, book: OrderBook) -> float:
        """The share of headers that the book's likest sheet has in common with the plant's exports;
        0 if that is too few, or an answer's column is missing."""
        own, options = set(map(same_name, self.headers)), self.options
        needed = {
            same_name(name)
            for name in [*options.columns.values(), *options.keep, *options.line_columns]
            if name
        }
        theirs = [
            set(map(same_name, headers_of(t, find_header(t, options.columns))))
            for t in book.tables
            if t.rows
        ]
        best = max(
            (len(own & each) / len(own | each) for each in theirs if needed <= each), default=0.0
        )
        return best if best >= LEAST_SHARED_HEADERS else 0.0

    def applied(self, book: OrderBook, options: ReadOptions) -> tuple[OrderBook, ReadOptions]:
        """What the export and `options` give wins over what is remembered."""
        remembered = _answers(self.options)
        if remembered.get("sheet") not in [table.sheet for table in book.tables]:
            remembered.pop("sheet", None)
        for name, value in _answers(options).items():
            remembered[name] = (
                {**remembered.get(name, {}), **value} if isinstance(value, Mapping) else value
            )
        parts = ["answers", *(SIDES[side] for side in self.sides if side not in book.sides)]
        notes = [f"What this export leaves open is remembered from {self.name}: {listing(parts)}."]
        book, options = replace(book, remembered=self.sides), ReadOptions(**remembered)
        if self.start_time and not interpret(book, options).options.start:
            options = replace(options, start=self._start(book, options))
            notes.append(
                f"The plan starts on {options.start}, at the plant's usual time (--start)."
            )
        return replace(book, notes=(*book.notes, *notes)), options

    def _start(self, book: OrderBook, options: ReadOptions) -> str:
        """Today; for an old export, in which every order is long due, its first due day."""
        now = datetime.now(find_zone(options.timezone) if options.timezone else UTC)
        instance = interpret(
            book, replace(options, start=f"{now.date()} {self.start_time}")
        ).instance
        due = [job.due_at for job in instance.jobs if job.due_at] if instance else []
        day = min(due) - timedelta(seconds=1) if due and max(due) < now else now
        return f"{day.date()} {self.start_time}"

    def to_toml(self) -> str:
        data = {
            MARK: 1,
            "name": self.name,
            "start_time": self.start_time,
            "headers": self.headers,
            "answers": _answers(self.options),
            "machine": asdict(self.machine),
            "tables": {
                side: table_csv(table).decode("utf-8-sig").replace("\r\n", "\n")
                for side, table in self.sides.items()
            },
        }
        return tomli_w.dumps(data, multiline_strings=True)


def _answers(options: ReadOptions) -> dict[str, Any]:
    usual = ReadOptions()
    given = {each.name: getattr(options, each.name) for each in fields(options)}
    return {
        name: text_of(v) if isinstance(v, datetime) else v
        for name, v in given.items()
        if v != getattr(usual, name)
    }


def _parsed(plant: str, side: str, text: str) -> Table:
    return parse_delimited(text.replace("\r\n", "\n"), f"{plant}'s {SIDES[side]}")


def is_plant_file(data: bytes) -> bool:
    return any(line.startswith(MARK) for line in decode(data[:2000], "cp1252")[0].splitlines())


def parse_plant(file: File) -> PlantProfile:
    try:
        found = msgspec.convert(tomllib.loads(decode(file.data)[0]), _Fields)
        if found.greensched_plant != 1:
            raise InputError(f"{file.name} is from a newer greensched. Update this one.")
        if unknown := found.tables.keys() - SIDES.keys():
            raise InputError(
                f"{file.name} has a table {min(unknown)}. Choose from {listing(list(SIDES))}."
            )
        return PlantProfile(
            found.name,
            tuple(found.headers),
            ReadOptions.from_mapping(found.answers, file.name),
            {
                side: _parsed(found.name, side, text)
                for side, text in found.tables.items()
                if text.strip()
            },
            Machine.from_mapping(found.machine, "The machine"),
            found.start_time,
        )
    except (tomllib.TOMLDecodeError, msgspec.ValidationError, TypeError, AttributeError) as error:
        raise InputError(
            f"{file.name} is no plant file: {error}. Download it again from the Data page."
        ) from None


def read_plant(path: str | PathLike[str]) -> PlantProfile:
    """Read a plant file from the Data page. Hand it to `read`, and its `machine` to `solve`."""
    return parse_plant(load(path))
