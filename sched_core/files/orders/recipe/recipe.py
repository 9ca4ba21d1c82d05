"""A recipe: what each table is, what its columns say, and which of its rows count."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any, Self

import msgspec

from sched_core.errors import InputError, check_number
from sched_core.files.cells.dates import DATE_ORDERS, YEAR_FIRST
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.cells.options import Options, figure, option, switch
from sched_core.files.cells.table import text_of
from sched_core.files.orders.recipe.step_sentences import parse_step
from sched_core.files.orders.recipe.steps import MOST_STEPS
from sched_core.files.orders.recipe.units import FLAG, HELD, TIME_UNITS, check_unit
from sched_core.files.orders.roles import KINDS, ROLES
from sched_core.model.instance import TIME_OBJECTIVES

REPEATS = ("first", "last", "add", "separate", "lines")
COMBINATIONS = ("sum", "longest")
ORDERS = "orders"
MOST_TABLES = 200
# What changeovers can go by, besides a column.
BY_JOB, BY_FAMILY = "(job)", "(family)"
_ADDING_UP = ("steps", "ignore", "accept")  # Further ones join the earlier, and replace none.


class TableRecipe(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """How one table is read. What is None or absent is left to be proposed."""

    kind: str | None = None
    header_row: int | None = None  # Its number; 0 if the table has no headers.
    steps: tuple[str, ...] = ()
    roles: dict[str, str] = {}  # Role: header, or "" for none.
    line_columns: dict[str, str] = {}  # Header: the line whose times it holds.
    units: dict[str, str] = {}  # By header.
    ignore: tuple[str, ...] = ()  # Headers.
    keep: dict[str, tuple[str, ...]] = {}  # Header: the values of the rows that count.
    drop: dict[str, tuple[str, ...]] = {}  # Header: the values of the rows that do not.
    skip_rows: tuple[int, ...] | None = None  # The numbers of totals and remarks.
    by: str | None = None  # The orders' column whose values this table names.
    line: str | None = None  # The line that the whole table is about.

    def check(self) -> None:
        if self.kind is not None and self.kind not in KINDS:
            raise InputError(f"A table cannot be {self.kind!r}. Choose from {', '.join(KINDS)}.")
        if len(self.steps) > MOST_STEPS:
            raise InputError(f"A table takes up to {MOST_STEPS} steps. Remove some.")
        for step in self.steps:
            parse_step(step)
        for header, unit in self.units.items():
            check_unit(header, unit)

    def check_roles(self, kind: str) -> None:
        for role in self.roles:
            if role not in ROLES[kind]:
                raise InputError(
                    f"A column cannot be {role!r} in a table of {KINDS[kind]}. Choose from "
                    f"{', '.join(ROLES[kind])}."
                )

    def header(self, role: str) -> str | None:
        return self.roles.get(role) or None

    @property
    def held_columns(self) -> list[str]:
        return [header for header, unit in self.units.items() if unit == HELD]

    @property
    def has_line_times(self) -> bool:
        return any(self.units.get(header) != FLAG for header in self.line_columns)

    @property
    def has_own_times(self) -> bool:
        """Of the orders: whether they give their times, so that a rate only fills gaps."""
        return self.has_line_times or bool(self.header("duration"))

    def with_(self, **parts: Any) -> "TableRecipe":
        return msgspec.structs.replace(self, **parts)

    def overruled_by(self, other: "TableRecipe") -> "TableRecipe":
        merged = _merged(msgspec.to_builtins(self), msgspec.to_builtins(other))
        return msgspec.convert(merged, TableRecipe)


@dataclass(frozen=True, kw_only=True)
class Recipe(Options):
    """None leaves the matter to the file. `tables` go by a file's name, a sheet's, or a kind."""

    start: str | datetime | None = option("When the plan starts, such as '2025-05-05 06:00'.")
    timezone: str | None = option("The zone of times without an offset, such as Europe/Berlin.")
    shifts: str | None = option("Working hours, such as 'Mon-Fri 06:00-22:00; Sat 06:00-12:00'.")
    closed: str | None = option(
        "Closed days or hours, such as '2025-05-01, 2025-05-06 10:00-14:00'."
    )
    current: str | None = option("The product now on the machine; it gives the first setup.")
    only_machine: str | None = option("The machine to plan, in a list for several.")
    sheet: str | None = option("The sheet of jobs, in a workbook with several.")
    duration_unit: str | None = option("The unit of durations, or of a rate's time.", TIME_UNITS)
    setup_unit: str | None = option("The unit of setup times.", TIME_UNITS)
    decimal: str | None = option("The decimal mark.", tuple(DECIMAL_MARKS))
    dates: str | None = option("The order of day, month and year.", (*DATE_ORDERS, YEAR_FIRST))
    encoding: str | None = option("The code page of a text file that is not Unicode.")
    rate: float | None = figure("Pieces an hour, for products that have no rate of their own.")
    efficiency: float | None = figure("The share of the stated speed that is reached, in %.")
    family_setup: float | None = figure("The minutes of a change of family that no table gives.")
    setups_both_ways: bool = switch("A change that the table lacks is like the opposite one.")
    no_setup_within_family: bool = switch("No setup after a job of the same family.")
    repeats: str | None = option(
        "What rows of one order that differ mean: the first or the last counts, their times add "
        "up, they are separate jobs, or each is for one of the lines that could run it.",
        REPEATS,
    )
    all_operations: bool = switch("Plan all of an order's operations, one after another.")
    setups_combine: str | None = option(
        "How the changeovers of several attributes combine. [sum]", COMBINATIONS
    )
    time_objective: str | None = option(
        "The front's first objective; makespan is the end of the last job. [tardiness]",
        TIME_OBJECTIVES,
    )
    capacities: Mapping[str, float] = field(default_factory=dict)  # Resource: units.
    rates: Mapping[str, float] = field(default_factory=dict)  # Product: pieces an hour.
    number: int | None = None  # Which of an OR-Library file's problems, from 1.
    priorities: Mapping[str, float] = field(default_factory=dict)  # Priority: weight.
    tables: Mapping[str, TableRecipe] = field(default_factory=dict)
    accept: tuple[str, ...] = ()  # The doubts that were answered with "it is right".

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.tables) > MOST_TABLES:
            raise InputError(f"A recipe takes up to {MOST_TABLES} tables. Remove some.")
        for address, table in self.tables.items():
            table.check()
            if address == ORDERS:
                table.check_roles(ORDERS)
        for priority, weight in self.priorities.items():
            check_number(f"The weight of priority {priority}", weight, 0)
        for resource, capacity in self.capacities.items():
            check_number(f"The capacity of {resource}", capacity, 0)
        for product, rate in {"all products": self.rate, **self.rates}.items():
            if rate is not None:
                check_number(f"The rate of {product}", rate, 1e-9)
        if self.efficiency is not None:
            check_number("The efficiency", self.efficiency, 1e-3, 1000)
        if self.family_setup is not None:
            check_number("The setup between families", self.family_setup, 0)

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any], owner: str = "A recipe") -> Self:
        """From keywords, a plant file or the store. `columns`, `keep` and `line_columns` are short
        for those parts of the orders' recipe."""
        plain = dict(values)
        orders = _table_recipe(
            {
                "roles": plain.pop("columns", None) or {},
                "keep": plain.pop("keep", None) or {},
                "line_columns": plain.pop("line_columns", None) or {},
            },
            ORDERS,
        )
        given = plain.get("tables") or {}
        if not isinstance(given, Mapping):
            raise InputError(f"{owner}: tables must map each table's name to its recipe.")
        tables = {address: _table_recipe(each, address) for address, each in given.items()}
        if orders != TableRecipe():
            tables[ORDERS] = tables.get(ORDERS, TableRecipe()).overruled_by(orders)
        plain |= {"tables": tables, "accept": _texts(plain.get("accept") or ())}
        return super().from_mapping(plain, owner)

    def to_mapping(self) -> dict[str, Any]:
        """What it settles, as plain data."""
        usual, found = Recipe(), {}
        for name in (entry.name for entry in fields(self)):
            value = getattr(self, name)
            if value != getattr(usual, name):
                found[name] = text_of(value) if isinstance(value, datetime) else value
        if self.tables:
            found["tables"] = msgspec.to_builtins(dict(self.tables))
        return found

    def overruled_by(self, other: "Recipe") -> "Recipe":
        return Recipe.from_mapping(_merged(self.to_mapping(), other.to_mapping()))


def _merged(earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(earlier)
    for name, value in later.items():
        before = earlier.get(name)
        if name == "tables" and before:
            merged[name] = {
                **before,
                **{at: _merged(before.get(at, {}), value[at]) for at in value},
            }
        elif name == "drop" and before:
            merged[name] = {**before, **{at: [*before.get(at, ()), *value[at]] for at in value}}
        elif name in _ADDING_UP and before:
            merged[name] = list(dict.fromkeys([*before, *value]))
        elif isinstance(value, Mapping) and before:
            merged[name] = {**before, **value}
        else:
            merged[name] = value
    return merged


def _texts(values: object) -> tuple[str, ...]:
    """One value stands for a list of one."""
    listed = values if isinstance(values, list | tuple | set) else [values]
    return tuple(map(str, listed))


def _table_recipe(given: object, address: str) -> TableRecipe:
    if isinstance(given, TableRecipe):
        return given
    if isinstance(given, Mapping):
        given = dict(given)
        for name in ("keep", "drop"):
            if isinstance(given.get(name), Mapping):
                given[name] = {header: _texts(each) for header, each in given[name].items()}
        for name in {"steps", "ignore"} & given.keys():
            given[name] = _texts(given[name])
        if isinstance(given.get("roles"), Mapping):
            given["roles"] = {role: header or "" for role, header in given["roles"].items()}
        if not isinstance(given.get("line_columns", {}), Mapping):
            given["line_columns"] = dict.fromkeys(_texts(given["line_columns"]), "")
    try:
        return msgspec.convert(given, TableRecipe)
    except msgspec.ValidationError as error:
        raise InputError(
            f"The recipe for {address} cannot be read: {error}. It takes "
            f"{', '.join(TableRecipe.__struct_fields__)}."
        ) from None
