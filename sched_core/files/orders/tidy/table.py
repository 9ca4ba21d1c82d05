"""A table's cells by role, so that a fault in one column hides none in another."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells import numbers
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import KILOWATTS_IN, MINUTES_IN, same_name
from sched_core.files.cells.table import Cell, text_of
from sched_core.files.orders.frame import Frame
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import FlagsFor, flags_of
from sched_core.files.orders.recipe.recipe import ORDERS, Recipe, TableRecipe
from sched_core.files.orders.roles import ROLES, Holds
from sched_core.files.orders.vocabulary import is_blank, is_value, parse_yes
from sched_core.model.arrays import Floats

Value = TypeVar("Value")
Given = TypeVar("Given", bound=Hashable)
_WITHOUT_FIGURES = (Holds.TEXT, Holds.FLAG, Holds.EVENT, Holds.CLOCK)


@dataclass(frozen=True, eq=False)
class TidyTable:
    """A cell at fault is reported, and gives None or NaN as an empty one does."""

    key: str
    frame: Frame
    recipe: TableRecipe
    options: Recipe
    findings: Findings
    faulty: dict[str, set[Cell]] = field(default_factory=dict)  # The cells at fault, by header.

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def name(self) -> str:
        return self.frame.name

    @property
    def kind(self) -> str:
        return self.recipe.kind or "unused"

    @property
    def flags(self) -> FlagsFor:
        return FlagsFor(ORDERS if self.kind == ORDERS else self.key)

    def taking(self, indices: Iterable[int]) -> "TidyTable":
        return replace(self, frame=self.frame.taking(indices))

    def where(self, counts: Iterable[object]) -> "TidyTable":
        return replace(self, frame=self.frame.where(counts))

    def with_cells(self, role: str, cells: list[Cell]) -> "TidyTable":
        """Other cells in that role, in a new column if it had none."""
        header = self.header(role) or f"({role})"
        return replace(self.with_role(role, header), frame=self.frame.with_columns({header: cells}))

    def with_role(self, role: str, header: str) -> "TidyTable":
        return replace(self, recipe=self.recipe.with_(roles=self.recipe.roles | {role: header}))

    def header(self, role: str) -> str | None:
        return self.recipe.header(role)

    def has(self, *roles: str) -> bool:
        """Whether any of them has a column."""
        return any(map(self.header, roles))

    def unit(self, role: str) -> str | None:
        return self.recipe.units.get(self.header(role) or "")

    def cells(self, role: str) -> list[Cell]:
        return self.frame.cells(self.header(role))

    def keys(self, role: str) -> list[str]:
        return self.frame.keys(self.header(role))

    def different(self, role: str) -> list[str]:
        return self.frame.different(self.header(role))

    def texts(self, role: str) -> list[str | None]:
        return self.texts_in(self.header(role))

    def texts_in(self, header: str | None) -> list[str | None]:
        """Each as it is first spelt."""
        spelling = {same_name(text): text for text in self.frame.different(header)}
        return [spelling.get(key) for key in self.frame.keys(header)]

    @cached_property
    def mark(self) -> str:
        """The decimal mark."""
        figures = [
            header
            for role, header in self.recipe.roles.items()
            if header and (role == "weight" or ROLES[self.kind][role].holds not in _WITHOUT_FIGURES)
        ]
        columns = map(self.frame.cells, [*figures, *self.recipe.line_columns])
        cells = (cell for column in columns for cell in column)
        return numbers.find_decimal_mark(self.frame.table, cells, self.options.decimal)

    def each(
        self, header: str, given: Sequence[Given], parser: Callable[[Given], Value]
    ) -> list[Value | None]:
        """`given` has something for each row. Each different one is read, and reported, once."""
        values: dict[Given, Value | None] = {}
        reasons: dict[Given, ValueError] = {}
        for one in dict.fromkeys(given):
            try:
                values[one] = parser(one)
            except InputError:
                raise
            except ValueError as error:
                values[one], reasons[one] = None, error
        places: dict[Given, list[int]] = {one: [] for one in reasons}
        for at, one in enumerate(given if reasons else ()):
            if one in places:
                places[one].append(at)
        for one, rows in places.items():
            self.fault(rows, header, str(reasons[one]))
        return [values[one] for one in given]

    def fault(self, rows: Sequence[int], header: str, reason: str) -> None:
        """For rows that have the same fault in that column."""
        cell = self.frame.cells(header)[rows[0]]
        self.faulty.setdefault(header, set()).add(cell)
        shown = f"'{text_of(cell)[:60]}'" if cell != "" else "the cell"
        others = list(dict.fromkeys(self.frame.rows[at].number for at in rows))[1:]
        also = f" The same holds for row {listing(others)}." if others else ""
        self.findings.fault(f"{self.frame.place(rows[0], header)}: {shown} {reason}.{also}")

    def parsed(self, role: str, parser: Callable[[Cell], Value]) -> list[Value | None]:
        """Blank cells give None."""
        if (header := self.header(role)) is None:
            return [None] * len(self)
        return self.each(header, self.cells(role), lambda c: None if is_blank(c) else parser(c))

    def figures(self, role: str, parser: Callable[[Cell], float]) -> Floats:
        return np.array(self.parsed(role, parser), float)

    def amounts(self, role: str) -> Floats:
        return self.figures(role, lambda cell: numbers.parse_amount(cell, self.mark))

    def counts(self, role: str) -> Floats:
        """Of cavities or people: 1 where none is given."""

        def parse(cell: Cell) -> float:
            if (count := numbers.parse_amount(cell, self.mark)) == 0:
                raise ValueError("would never finish. Enter a value above 0")
            return count

        return np.nan_to_num(self.figures(role, parse), nan=1)

    def shares(self, role: str) -> Floats:
        """Of a speed that is reached: 1 where none is given."""
        scale = {units.PERCENT: 0.01, units.FRACTION: 1.0}.get(self.unit(role) or "")

        def parse(cell: Cell) -> float:
            share = numbers.parse_share(cell, self.mark)
            if scale is None or text_of(cell).endswith("%"):
                return share
            return scale * numbers.parse_amount(cell, self.mark)

        return np.nan_to_num(self.figures(role, parse), nan=1)

    def answers(self, role: str) -> list[bool | None]:
        return self.parsed(role, parse_yes)

    def permissions(self, header: str) -> list[bool]:
        """From a column of yes and no. An empty cell is the one of the two that it never says."""
        cells = self.frame.cells(header)
        if_blank = any(is_value(cell, "no") for cell in set(cells)) and not any(
            is_value(cell, "yes") for cell in set(cells)
        )
        found = self.each(header, cells, lambda c: if_blank if is_blank(c) else parse_yes(c))
        return list(map(bool, found))

    def kilowatts(self, role: str) -> list[float | None]:
        unit = KILOWATTS_IN.get((self.unit(role) or "").casefold(), 1)
        return self.parsed(role, lambda cell: numbers.parse_kilowatts(cell, self.mark, unit))

    def kwh(self, role: str) -> list[float | None]:
        unit = numbers.KWH_IN.get((self.unit(role) or "").casefold(), 1)
        return self.parsed(role, lambda cell: numbers.parse_kwh(cell, self.mark, unit))

    def minutes(self, role: str, *, required: bool = False) -> Floats:
        """Of a length, or of one piece where the role is a rate."""
        if (header := self.header(role)) is None:
            return np.full(len(self), np.nan)
        is_rate = ROLES[self.kind][role].holds is Holds.RATE
        return self.minutes_in(header, is_rate=is_rate, required=required)

    def minutes_in(self, header: str, *, is_rate: bool, required: bool = False) -> Floats:
        parser = numbers.parse_piece_minutes if is_rate else numbers.parse_minutes

        def parse(given: tuple[Cell, float | None]) -> float | None:
            cell, unit = given
            if not required and (is_blank(cell) or is_value(cell, "forbidden")):
                return None
            if unit is None and cell != "" and not numbers.has_own_unit(cell):
                raise ValueError("has no unit of time beside it. Enter one")
            return parser(cell, self.mark, unit or 1)

        pairs = list(zip(self.frame.cells(header), self.time_units(header), strict=True))
        return np.array(self.each(header, pairs, parse), float)

    def time_units(self, header: str) -> list[float | None]:
        """The minutes that a bare number counts in each row."""
        unit = self.recipe.units.get(header)
        if column := units.unit_column(unit):
            column = self.frame.named(column)
            return self.each(column, self.frame.cells(column), _parse_time_unit)
        minutes = units.minutes_in(unit)
        if minutes is None and any(map(is_bare_number, set(self.frame.cells(header)))):
            raise self._unit_question(header)
        return [minutes] * len(self)

    def _unit_question(self, header: str) -> InputError:
        role = next((role for role, each in self.recipe.roles.items() if each == header), "")
        headers = [header]
        choices: Sequence[str] = units.RATE_UNITS if role == "rate" else units.TIME_UNITS
        if role and ROLES[self.kind][role].holds is Holds.MOMENT:
            choices = ("minutes", "hours", "days", "7 days", *units.DATE_UNITS)
        if not role:  # One answer serves all lines' columns.
            headers = [each for each in self.recipe.line_columns if each not in self.recipe.units]
            choices = ("minutes", "hours", "seconds", "days", "per hour", "per minute")

        def answer(unit: str) -> Answer:
            label = f"Pieces {unit}" if units.is_rate(unit) else unit.capitalize()
            if self.kind == ORDERS and role == "duration":
                return Answer(label, ("--duration-unit", unit))
            return Answer(label, flags_of(self.flags.unit(each, unit) for each in headers))

        return question(
            f"{self.name} gives no unit of time for {self.frame.shown(header)}. Which is it?",
            *map(answer, choices),
        )


def is_bare_number(cell: Cell) -> bool:
    return not is_blank(cell) and not numbers.has_own_unit(cell)


def time_unit_of(cell: Cell) -> float | None:
    """Of "hrs", and of a rate's "kg/h"."""
    return MINUTES_IN.get(re.split("/ ?|per ", same_name(cell))[-1].rstrip("."))


def _parse_time_unit(cell: Cell) -> float | None:
    if cell != "" and time_unit_of(cell) is None:
        raise ValueError("is no unit of time. Enter s, min, h or days")
    return time_unit_of(cell)
