"""A plant's lines: from its tables of lines, or else as the other tables name them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import natural_order, same_name
from sched_core.files.cells.numbers import parse_amount
from sched_core.files.cells.shifts import parse_shifts
from sched_core.files.cells.table import Cell
from sched_core.files.orders.tidy.downtime import closed_times_of_lines, with_closed
from sched_core.files.orders.tidy.hours import daily_shifts
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.vocabulary import is_blank, is_value
from sched_core.model.arrays import Flags
from sched_core.model.calendar import Calendar, Shift
from sched_core.model.instance import MAX_LINES
from sched_core.model.line import Line

AROUND_THE_CLOCK = "24/7"
ONE_MACHINE = "the machine"


@dataclass
class LineRow:
    """NaN stands for a figure that is not given."""

    line: Line  # Without its jobs' times.
    other_names: set[str] = field(default_factory=set)  # Compared; its group's is one.
    current: str | None = None
    allowed: frozenset[str] | None = None  # The compared names of products.
    efficiency: float = 1.0  # With its availability.
    speed: float = 1.0
    piece_minutes: float = np.nan
    setup_minutes: float = np.nan
    is_in_service: bool = True
    count: int = 1  # Of like lines that its row stands for.

    @property
    def key(self) -> str:
        return same_name(self.line.name)


class Lines(list[LineRow]):
    def called(self, name: object) -> Flags:
        """Which lines a cell means: one by its name, else one by its other name, or a group."""
        key = same_name(str(name))
        by_name = np.array([each.key == key for each in self], bool)
        if by_name.any():
            return by_name
        return np.array([key in each.other_names for each in self], bool)

    def among(self, names: Iterable[str]) -> Flags:
        found = np.zeros(len(self), bool)
        for name in names:
            found |= self.called(name)
        return found

    def unknown(self, names: Iterable[str]) -> list[str]:
        known = {key for each in self for key in (each.key, *each.other_names)}
        return [name for name in dict.fromkeys(names) if same_name(name) not in known]


def lines_named(names: Sequence[str], *, keeps_order: bool) -> Lines:
    """For a plant that has no table of lines."""
    names = list(names)
    if not keeps_order and len({re.sub(r"\d+", "", name) for name in names}) == 1:
        names.sort(key=natural_order)  # Which numbered line a row names first is chance.
    found: dict[str, LineRow] = {}
    for name in names:
        found.setdefault(same_name(name), LineRow(Line(name)))
    return Lines(found.values())


def read_lines(tables: Sequence[TidyTable], calendar: Calendar | None) -> Lines:
    """A later table adds to what an earlier one says of a line."""
    lines = Lines()
    for table in tables:
        if not len(table):
            raise InputError(f"{table.name} has no lines below its header. Add a row for each.")
        if not table.has("machine"):
            headers = table.frame.headers
            raise question(
                f"{table.name} is not a table of lines as it stands: no column is headed Line. "
                f"Which of {listing(headers)} names the line?",
                *(Answer(each, table.flags.role("machine", each)) for each in headers[:6]),
                Answer(f"Do not use {table.key}", table.flags.kind("unused")),
            )
        rows = _rows_for(table, lines)
        _read_figures(table, rows)
        _read_hours(table, rows, calendar)
    return Lines(each for row in lines for each in _like_lines(row))


def _like_lines(row: LineRow) -> list[LineRow]:
    """They are numbered, and the row's name is their group's."""
    if row.count <= 1:
        return [replace(row, is_in_service=row.is_in_service and row.count == 1)]
    names = (f"{row.line.name} #{number}" for number in range(1, row.count + 1))
    group = {*row.other_names, row.key}
    return [replace(row, line=replace(row.line, name=name), other_names=group) for name in names]


def _counts(table: TidyTable) -> list[int | None]:
    def parse(cell: Cell) -> int:
        count = parse_amount(cell, table.mark)
        if count % 1 or count > MAX_LINES:
            raise ValueError(f"is no count of lines. Enter a whole number up to {MAX_LINES}")
        return int(count)

    return table.parsed("count", parse)


def _rows_for(table: TidyTable, lines: Lines) -> list[LineRow]:
    """Each row's line, which is added if it is new. A row at fault gets one that counts nowhere."""
    header, seen, rows = table.header("machine") or "", set[str](), []
    earlier = {key: each for each in lines for key in (*each.other_names, each.key)}
    for at, name in enumerate(table.texts("machine")):
        row = LineRow(Line(ONE_MACHINE))
        if name is None or is_blank(name):
            table.fault([at], header, "is empty. Enter the line's name")
        elif same_name(name) in seen:
            table.fault([at], header, "has an earlier row too. Keep one row for each line")
        elif same_name(name) in earlier:
            row = earlier[same_name(name)]
        else:
            lines.append(row := LineRow(Line(name)))
        seen.add(same_name(name or ""))
        rows.append(row)
    return rows


def _read_figures(table: TidyTable, rows: list[LineRow]) -> None:
    settings: dict[str, list[Any]] = {
        "run_kw": table.kilowatts("run_kw"),
        "idle_kw": table.kilowatts("idle_kw"),
        "switch_kwh": table.kwh("switch_kwh"),
        "switch_minutes": [None if m != m else m for m in table.minutes("switch_minutes").tolist()],
        "switches_off": table.answers("switches_off"),
    }
    efficiencies = table.shares("efficiency") * table.shares("availability")
    speeds, setups = table.shares("speed"), table.minutes("setup")
    by_rate, by_cycle = table.minutes("rate"), table.minutes("cycle")
    pieces = np.where(np.isnan(by_rate), by_cycle, by_rate)
    header = table.header("in_service")
    in_service = table.permissions(header) if header else [True] * len(rows)
    others = list(zip(table.keys("alias"), table.keys("group"), strict=True))
    currents, allowed = table.texts("current"), table.keys("allowed")
    for at, (row, count) in enumerate(zip(rows, _counts(table), strict=True)):
        row.count = row.count if count is None else count
        own = {name: values[at] for name, values in settings.items() if values[at] is not None}
        row.line = replace(row.line, **own)
        row.other_names |= set(filter(None, others[at]))
        row.efficiency *= efficiencies[at]
        row.speed *= speeds[at]
        row.is_in_service &= in_service[at]
        if not np.isnan(pieces[at]):
            row.piece_minutes = pieces[at]
        if not np.isnan(setups[at]):
            row.setup_minutes = setups[at]
        if not is_blank(currents[at] or ""):
            row.current = currents[at]
        if not is_blank(allowed[at]) and not is_value(allowed[at], "all"):
            row.allowed = products_in(allowed[at])


def products_in(listed: str) -> frozenset[str]:
    """A product's own name may hold a comma or a slash, so each way to part the list counts."""
    parts = [listed, *re.split("[|;]", listed), *re.split("[|;,]", listed)]
    parts += re.split("[|;,/、]", listed)
    return frozenset(name for part in parts for name in (part.strip(), part.strip(" []'\"")))


def _read_hours(table: TidyTable, rows: list[LineRow], calendar: Calendar | None) -> None:
    def shifts_of(text: object) -> tuple[Shift, ...]:
        try:
            return () if text == AROUND_THE_CLOCK else parse_shifts(str(text))
        except InputError:
            raise ValueError("are no shifts. Write them like Mon-Fri 06:00-22:00") from None

    stated, daily = table.parsed("shifts", shifts_of), daily_shifts(table, calendar)
    closed = closed_times_of_lines(table, calendar)
    for at, row in enumerate(rows):
        shifts = daily[at] if stated[at] is None else stated[at]
        if shifts is not None:
            row.line = replace(row.line, shifts=shifts)
        row.line = with_closed(row.line, closed[at])
