"""What is remembered of a plant from one export to the next, and the file that holds it."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime, timedelta
from os import PathLike
from typing import Any, NamedTuple, Self

import msgspec
import tomli_w

from sched_core.errors import InputError
from sched_core.files.cells.dates import find_zone
from sched_core.files.cells.findings import listing
from sched_core.files.cells.opening import File, load
from sched_core.files.cells.table import Table, parse_delimited
from sched_core.files.cells.text import decode
from sched_core.files.orders.interpreting import Reading, interpret
from sched_core.files.orders.matching import (
    likenesses,
    own_headers,
    with_keys,
    without_lost_columns,
)
from sched_core.files.orders.order_book import OrderBook, Source
from sched_core.files.orders.plan_times import LABELS, stated_times
from sched_core.files.orders.problem_tables import table_csv
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.recipe.recipe import MOST_TABLES, ORDERS, Recipe, TableRecipe
from sched_core.files.orders.roles import KINDS, SIDES
from sched_core.model.machine import Machine

MARK, VERSION = "greensched_plant", 2
_OF_ONE_DAY = ("start", "current", "number")  # Options that the next export would find stale.


class KnownTable(NamedTuple):
    """One beside the orders. The next export's is known by its headers, whatever its name."""

    headers: tuple[str, ...]
    table: Table | None = None  # What it held, for an export that comes without it.


class _Table(msgspec.Struct, forbid_unknown_fields=True):
    headers: list[str] = []
    text: str = ""


class _Fields(msgspec.Struct, forbid_unknown_fields=True):
    greensched_plant: int
    name: str
    headers: list[str] = []
    start_time: str = ""
    answers: dict[str, Any] = {}
    stated: dict[str, str] = {}
    machine: dict[str, bool | float] = {}
    tables: dict[str, str | _Table] = {}  # Version 1 has only each kind's text.


@dataclass(frozen=True, eq=False)
class PlantProfile:
    """A plant's recipe in `options`, its `tables` by their keys in that, and its `machine`.

    `headers` are those of its exports, and `stated` the working hours that the last one gave.
    """

    name: str
    headers: tuple[str, ...] = ()
    options: Recipe = field(default_factory=Recipe)
    tables: Mapping[str, KnownTable] = field(default_factory=dict)
    machine: Machine = field(default_factory=Machine)
    start_time: str = ""  # Of day, at which its plans begin.
    stated: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, reading: Reading, machine: Machine) -> Self:
        orders, proposal = reading.proposal.tables.orders, reading.proposal
        calendar = reading.instance.calendar if reading.instance else None
        recipes, tables = {ORDERS: _lasting(orders).with_(kind=None)}, {}
        for key, table in proposal.tables.items():
            is_outdated = proposal.book.sources[key].is_remembered and table.kind == "unused"
            if table is not orders and not is_outdated:
                recipes[key] = _lasting(table)
                kept = None if table.kind == "unused" else table.frame.table
                tables[key] = KnownTable(own_headers(table.frame.table, table.frame.header), kept)
        forgotten: dict[str, Any] = dict.fromkeys(_OF_ONE_DAY)
        stated = stated_times(orders.frame.table)
        return cls(
            name,
            own_headers(orders.frame.table, orders.frame.header),
            replace(proposal.answers, tables=recipes, **forgotten),
            tables,
            machine,
            f"{calendar.start:%H:%M}" if calendar else "",
            {option: stated[option] for option in stated if option != "start"},
        )

    def likeness(self, book: OrderBook) -> float:
        """The share of headers that the book's likest table has in common with the plant's exports;
        0 if that is too few."""
        return max(likenesses(self.headers, book, self._recipe(ORDERS)).values(), default=0.0)

    def _recipe(self, key: str) -> TableRecipe:
        return self.options.tables.get(key, TableRecipe())

    def applied(self, book: OrderBook, given: Recipe) -> tuple[OrderBook, Recipe]:
        """What the export and `given` say wins over what is remembered."""
        book, keys = self._matched(book)
        sheets = [source.table.sheet for source in book.sources.values()]
        stated = {name for source in book.sources.values() for name in stated_times(source.table)}
        own = replace(
            self.options,
            tables=self._recipes_for(book, keys, given),
            sheet=self.options.sheet if self.options.sheet in sheets else None,
        )
        lacking = {name: value for name, value in self.stated.items() if name not in stated}
        recipe = Recipe.from_mapping(lacking).overruled_by(own).overruled_by(given)
        remembered = [key for key in keys.values() if book.sources[key].is_remembered]
        notes = [remembering_note(self.name, remembered)]
        if self.start_time and not recipe.start and "start" not in stated:
            recipe = replace(recipe, start=self._start(book, recipe))
            notes.append(f"The plan starts on {recipe.start}, at the plant's usual time.")
        return replace(book, notes=(*notes, *book.notes)), recipe

    def _recipes_for(
        self, book: OrderBook, keys: Mapping[str, str], given: Recipe
    ) -> dict[str, TableRecipe]:
        recipes = {ORDERS: with_keys(self._recipe(ORDERS), keys)}
        for old, key in keys.items():
            source = book.sources[key]
            recipe = without_lost_columns(with_keys(self._recipe(old), keys), source.table)
            if old == ORDERS:
                recipes[ORDERS] = recipe
                is_chosen = given.sheet or any(t.kind == ORDERS for t in given.tables.values())
                if not (is_chosen or self.options.sheet):
                    recipes[key] = TableRecipe(kind=ORDERS)
            elif source.given_as not in SIDES or source.given_as == recipe.kind:
                of_kind = given.tables.get(recipe.kind or "", TableRecipe())
                recipes[key] = recipe.overruled_by(of_kind)
        return recipes

    def _matched(self, book: OrderBook) -> tuple[OrderBook, dict[str, str]]:
        """The book with the remembered tables that it lacks, and the key that each of the plant's
        has there."""
        keys: dict[str, str] = {}

        def likest(headers: Sequence[str], old: str) -> str | None:
            shares = likenesses(headers, book.without(keys.values()), self._recipe(old))
            best = [key for key in shares if shares[key] == max(shares.values())]
            if old == ORDERS and len(best) > 1:
                return None  # Two weeks' sheets are asked about.
            return old if old in best else next(iter(best), None)

        if orders := likest(self.headers, ORDERS):
            keys[ORDERS] = orders
        # A table that has kept its name has first claim on its recipe.
        for old in sorted(self.tables, key=lambda old: old not in book.sources):
            if key := likest(self.tables[old].headers, old):
                keys[old] = key
        for old, known in self.tables.items():
            if old not in keys and known.table:
                book = book.with_source(
                    Source(replace(known.table, sheet=None, name=old), is_remembered=True)
                )
                keys[old] = list(book.sources)[-1]
        return book, keys

    def _start(self, book: OrderBook, recipe: Recipe) -> str:
        """Today; for an old export, in which every order is long due, its first due day."""
        now = datetime.now(find_zone(recipe.timezone) if recipe.timezone else UTC)
        instance = interpret(
            book, replace(recipe, start=f"{now.date()} {self.start_time}")
        ).instance
        due = [job.due_at for job in instance.jobs if job.due_at] if instance else []
        day = min(due) - timedelta(seconds=1) if due and max(due) < now else now
        return f"{day.date()} {self.start_time}"

    def to_toml(self) -> str:
        data = {
            MARK: VERSION,
            "name": self.name,
            "start_time": self.start_time,
            "headers": self.headers,
            "stated": self.stated,
            "answers": self.options.to_mapping(),
            "machine": asdict(self.machine),
            "tables": {
                key: {"headers": known.headers, "text": _text_of(known.table)}
                for key, known in self.tables.items()
            },
        }
        return tomli_w.dumps(data, multiline_strings=True)


def remembering_note(plant: str, tables: Iterable[str]) -> str:
    parts = listing(["its recipe", *tables])
    return f"What this export leaves open is remembered from {plant}: {parts}."


def _text_of(table: Table | None) -> str:
    if table is None:
        return ""
    return table_csv(table).decode("utf-8-sig").replace("\r\n", "\n")


def _lasting(table: TableProposal) -> TableRecipe:
    """The recipe as it was confirmed, less what only fits this export's rows. A square's header
    and a grid's columns change with the products and days, so those are proposed anew."""
    given, recipe = table.given, table.recipe
    if table.kind in ("unused", "lookup"):
        return given.with_(kind=table.kind, skip_rows=None)
    units = {h: unit for h, unit in recipe.units.items() if h not in table.assumed_units}
    return recipe.with_(
        header_row=given.header_row,
        roles=table.roles | given.roles,
        line_columns=given.line_columns,
        units=units,
        drop=given.drop,
        skip_rows=None,
    )


def is_plant_file(data: bytes) -> bool:
    return any(line.startswith(MARK) for line in decode(data[:2000], "cp1252")[0].splitlines())


def parse_plant(file: File) -> PlantProfile:
    try:
        data = tomllib.loads(decode(file.data)[0])
        if isinstance(data.get(MARK), int) and data[MARK] > VERSION:
            raise InputError(f"{file.name} is from a newer greensched. Update this one.")
        found = msgspec.convert(data, _Fields)
        recipe = Recipe.from_mapping(found.answers, file.name)
        if len(found.tables) > MOST_TABLES or found.stated.keys() - LABELS.keys():
            raise InputError(f"{file.name} has too many tables, or states what no export can.")
        tables, kinds = _known_tables(found, file.name)
        return PlantProfile(
            found.name,
            tuple(found.headers),
            Recipe(tables=kinds).overruled_by(recipe),
            tables,
            Machine.from_mapping(found.machine, "The machine"),
            found.start_time,
            found.stated,
        )
    except (
        tomllib.TOMLDecodeError,
        msgspec.ValidationError,
        TypeError,
        AttributeError,
        RecursionError,
    ) as error:
        raise InputError(
            f"{file.name} is no plant file: {error}. Download it again from the Data page."
        ) from None


def _known_tables(
    found: _Fields, name: str
) -> tuple[dict[str, KnownTable], dict[str, TableRecipe]]:
    """With the recipes that give version 1's tables their kinds."""
    tables, kinds = {}, {}
    for key, entry in found.tables.items():
        if isinstance(entry, str):
            if key not in SIDES:
                raise InputError(f"{name} has a table {key}. Choose from {listing(list(SIDES))}.")
            kind, key, entry = key, f"{found.name}'s {KINDS[key]}", _Table(text=entry)
            kinds[key] = TableRecipe(kind=kind)
        table = parse_delimited(entry.text.replace("\r\n", "\n"), key)
        tables[key] = KnownTable(tuple(entry.headers), table if table.rows else None)
    return tables, kinds


def read_plant(path: str | PathLike[str]) -> PlantProfile:
    """Read a plant file from the Data page. Hand it to `read`, and its `machine` to `solve`."""
    return parse_plant(load(path))
