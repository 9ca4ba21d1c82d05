"""Steps that reshape a table before its columns get their roles. Each is kept as one sentence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sched_core.errors import LARGEST_NUMBER, InputError
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.numbers import find_decimal_mark, parse_figure, parse_minutes
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.frame import MOST_ROWS, Frame
from sched_core.files.orders.recipe import formulas
from sched_core.files.orders.vocabulary import is_blank, is_total
from sched_core.model.arrays import Floats

MOST_STEPS = 16
MOST_JOINED = 12
LONGEST_STEP = 1000
NO_RESULT = "#NO RESULT"  # Like a spreadsheet's error, it is reported only where it is used.


class Context(NamedTuple):
    """What a step needs from outside its table."""

    frame_named: Callable[[str], Frame]
    decimal: str | None = None


@dataclass(frozen=True)
class Compute:
    """A row in which one of the formula's cells is empty gets an empty cell."""

    column: str
    formula: str

    def __post_init__(self) -> None:
        formulas.check_length(self.formula)

    def __str__(self) -> str:
        return f"compute [{self.column}] = {self.formula}"

    def applied(self, frame: Frame, context: Context) -> Frame:
        is_empty, columns = np.zeros(len(frame), bool), dict[str, Floats]()

        def column(header: str) -> Floats:
            if header not in columns:
                columns[header], blanks = _numbers(frame, header, context.decimal)
                is_empty[blanks] = True
            return columns[header]

        values = np.broadcast_to(formulas.evaluate(self.formula, frame.headers, column), len(frame))
        is_sound = np.abs(values) <= LARGEST_NUMBER
        cells = np.round(np.where(is_sound, values, 0), 9).astype(object)
        cells[~is_sound], cells[is_empty] = NO_RESULT, ""
        return frame.with_columns({frame.find(self.column) or self.column: cells.tolist()})


def _numbers(frame: Frame, header: str, decimal: str | None) -> tuple[Floats, list[bool]]:
    """The cells as numbers, and which are blank. A time such as 1:30 counts in minutes."""
    cells = frame.cells(header)
    different = dict.fromkeys(cells)
    mark = find_decimal_mark(frame.table, different, decimal)

    def number(cell: Cell) -> float:
        try:
            if isinstance(cell, str) and cell.endswith("%"):
                return parse_figure(cell[:-1].strip(), mark)[0] / 100
            if ":" in text_of(cell):
                return parse_minutes(cell, mark, 1)
            return parse_figure(cell, mark)[0]
        except ValueError:
            return np.nan

    numbers = {cell: number(cell) for cell in different}
    blanks = set(filter(is_blank, different))
    return np.array([numbers[cell] for cell in cells], float), [cell in blanks for cell in cells]


@dataclass(frozen=True)
class LookUp:
    """Brings in `column` from the row of `table` whose `key` is this row's `own_key`."""

    column: str
    table: str
    key: str
    own_key: str

    def __str__(self) -> str:
        return f"look up [{self.column}] in [{self.table}] where [{self.key}] is [{self.own_key}]"

    def made_in(self, frame: Frame) -> str:
        return f"{self.column} (looked up)" if frame.find(self.column) else self.column

    def applied(self, frame: Frame, context: Context) -> Frame:
        other = context.frame_named(self.table)
        column, own_keys = other.named(self.column), frame.keys(frame.named(self.own_key))
        needed, found = set(own_keys) - {""}, dict[str, Cell]()
        pairs = zip(other.keys(other.named(self.key)), other.cells(column), strict=True)
        for at, (key, cell) in enumerate(pairs):
            if key in needed and cell != "" and found.setdefault(key, cell) != cell:
                raise InputError(
                    f"{other.place(at, column)}: '{text_of(cell)}' is a second value for the same "
                    f"'{self.key}'. Choose the rows that count in that table, or another key."
                )
        return frame.with_columns({self.made_in(frame): [found.get(key, "") for key in own_keys]})


@dataclass(frozen=True)
class FirstPart:
    column: str
    separator: str

    def __str__(self) -> str:
        return f"first part of [{self.column}] before [{self.separator}]"

    @property
    def made(self) -> str:
        return f"{self.column} (first part)"

    def applied(self, frame: Frame, _: Context) -> Frame:
        cells = frame.cells(frame.named(self.column))
        parts = {cell: text_of(cell).split(self.separator)[0].strip() for cell in set(cells)}
        return frame.with_columns({self.made: [parts[cell] for cell in cells]})


def without_zeros(text: str) -> str:
    return (text.lstrip("0") or "0") if text.isdigit() else text


@dataclass(frozen=True)
class WithoutZeros:
    column: str

    def __str__(self) -> str:
        return f"remove the leading zeros of [{self.column}]"

    def applied(self, frame: Frame, _: Context) -> Frame:
        header = frame.named(self.column)
        return frame.with_columns(
            {header: [without_zeros(text_of(c)) for c in frame.cells(header)]}
        )


@dataclass(frozen=True)
class Replace:
    """Whole cells. Either text may be empty."""

    old: str
    column: str
    new: str

    def __str__(self) -> str:
        return f"replace [{self.old}] in [{self.column}] with [{self.new}]"

    def applied(self, frame: Frame, _: Context) -> Frame:
        header, old = frame.named(self.column), same_name(self.old)
        pairs = zip(frame.keys(header), frame.cells(header), strict=True)
        return frame.with_columns({header: [self.new if key == old else c for key, c in pairs]})


@dataclass(frozen=True)
class FillDown:
    """For a value that stands once above its rows, as in a merged cell."""

    column: str

    def __str__(self) -> str:
        return f"fill [{self.column}] down"

    def applied(self, frame: Frame, _: Context) -> Frame:
        header = frame.named(self.column)
        filled: list[Cell] = []
        for cell in frame.cells(header):
            filled.append(filled[-1] if filled and cell == "" else cell)
        return frame.with_columns({header: filled})


@dataclass(frozen=True)
class FillFrom:
    column: str
    other: str

    def __str__(self) -> str:
        return f"fill [{self.column}] from [{self.other}]"

    def applied(self, frame: Frame, _: Context) -> Frame:
        header = frame.named(self.column)
        pairs = zip(frame.cells(header), frame.cells(frame.named(self.other)), strict=True)
        return frame.with_columns({header: [b if is_blank(a) else a for a, b in pairs]})


@dataclass(frozen=True)
class Join:
    """Several cells as one list."""

    columns: tuple[str, ...]
    made: str

    def __str__(self) -> str:
        return f"join {_bracketed(self.columns)} into [{self.made}]"

    def applied(self, frame: Frame, _: Context) -> Frame:
        headers = list(dict.fromkeys(map(frame.named, self.columns)))[:MOST_JOINED]
        rows = zip(*map(frame.cells, headers), strict=True)
        lists = (" | ".join(text_of(cell) for cell in row if cell != "") for row in rows)
        return frame.with_columns({self.made: [each[:LONGEST_STEP] for each in lists]})


def _bracketed(headers: tuple[str, ...]) -> str:
    return " ".join(f"[{each}]" for each in headers)


@dataclass(frozen=True)
class Split:
    """A row for each item of a cell's list."""

    column: str
    separator: str

    def __str__(self) -> str:
        return f"split [{self.column}] at [{self.separator}]"

    def applied(self, frame: Frame, _: Context) -> Frame:
        header = frame.named(self.column)
        texts = list(map(text_of, frame.cells(header)))
        _check_rows(self, sum(text.count(self.separator) + 1 for text in texts), frame)
        rows, items = [], list[Cell]()
        for at, text in enumerate(texts):
            parts = [part.strip(" []{}'\"") for part in text.split(self.separator)]
            for part in list(filter(None, parts)) or [""]:
                rows.append(at)
                items.append(part)
        return frame.taking(rows).with_columns({header: items})


@dataclass(frozen=True)
class Grid:
    """A row for each cell that holds something, in all columns but the `kept` ones and totals.

    The column's header goes under `label`, and the cell under `value`. Naming the columns that
    stay lets the next export have other days or products.
    """

    kept: tuple[str, ...]
    label: str
    value: str

    def __str__(self) -> str:
        return f"turn all but {_bracketed(self.kept)} into [{self.label}] and [{self.value}]"

    def applied(self, frame: Frame, _: Context) -> Frame:
        kept = set(map(frame.named, self.kept))
        turned = [each for each in frame.headers if each not in kept and not is_total(each)]
        _check_rows(self, len(frame) * len(turned) // _EMPTY_CELLS_A_ROW, frame)
        rows, labels, values = [], list[Cell](), list[Cell]()
        for at, cells in enumerate(zip(*map(frame.cells, turned), strict=True)):
            for header, cell in zip(turned, cells, strict=True):
                if not is_blank(cell) and same_name(cell) != "0":
                    rows.append(at)
                    labels.append(header)
                    values.append(cell)
            _check_rows(self, len(rows), frame)
        made = {self.label: labels, self.value: values}
        return frame.with_columns({}, turned).taking(rows).with_columns(made)


_EMPTY_CELLS_A_ROW = 10  # A grid may be this much larger than the rows that it gives.
Step = (
    Compute
    | LookUp
    | FirstPart
    | WithoutZeros
    | Replace
    | FillDown
    | FillFrom
    | Join
    | Split
    | Grid
)


def _check_rows(step: Step, count: int, frame: Frame) -> None:
    if count > MOST_ROWS:
        raise InputError(
            f"The step '{str(step)[:80]}' would give {frame.name} more than {MOST_ROWS:,} rows, "
            "which is the limit. Export a shorter period, or remove the step."
        )
