"""A planner's tables, each under the name by which a recipe knows it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Doubt
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.opening import File, open_tables
from sched_core.files.cells.table import Table
from sched_core.files.orders.frame import MOST_ROWS, Frame
from sched_core.files.orders.recipe.recipe import TableRecipe
from sched_core.files.orders.recipe.step_sentences import parse_step
from sched_core.files.orders.recipe.steps import Context
from sched_core.files.orders.roles import KINDS
from sched_core.files.orders.square import Changeovers
from sched_core.model.instance import MAX_JOBS

JOBS, BESIDE = "jobs", "beside"  # How a file can be given, besides as one of the SIDES.


class Opened(NamedTuple):
    file: File
    tables: list[Table]
    findings: Findings


class Source(NamedTuple):
    table: Table
    given_as: str = BESIDE
    file_name: str = ""
    is_remembered: bool = False  # It comes from a plant file, and yields to the export's own.


@dataclass(frozen=True)
class OrderBook:
    """`squares` are the changeovers of a problem that came from no table, by kind. Between
    thousands of jobs they would be too many cells."""

    name: str
    sources: Mapping[str, Source] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    squares: Mapping[str, Changeovers] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()

    def with_source(self, source: Source, key: str | None = None) -> "OrderBook":
        """A `key` that it has already replaces that table."""
        key = key or self.free_key(source.table)
        return replace(self, sources={**self.sources, key: source})

    def with_file(self, opened: Opened, given_as: str) -> "OrderBook":
        book = replace(
            self,
            name=self.name or Path(opened.file.name).stem,
            notes=(*self.notes, *opened.findings.notes),
            doubts=(*self.doubts, *opened.findings.doubts),
        )
        for table in opened.tables:
            book = book.with_source(Source(table, given_as, opened.file.name))
        return book

    def without(self, keys: Iterable[str]) -> "OrderBook":
        gone = set(keys)
        return replace(self, sources={k: each for k, each in self.sources.items() if k not in gone})

    def free_key(self, table: Table) -> str:
        key = usual = key_for(table)
        count = 1
        while key in self.sources:
            count += 1
            key = f"{usual} ({count})"
        return key

    def name_for(self, orders: str) -> str:
        """That of the file which holds the table of that key."""
        return Path(self.sources[orders].file_name).stem or self.name

    def find(self, name: str) -> str | None:
        """The key of the table that a planner calls so."""
        if name in self.sources:
            return name
        for spelt in (same_name, lambda key: same_name(Path(key).stem)):
            for key in self.sources:
                if spelt(key) == same_name(name):
                    return key
        return None

    def named(self, name: str) -> str:
        if (key := self.find(name)) is None:
            raise InputError(
                f"There is no file or sheet '{name[:80]}'. There are: "
                f"{listing(list(self.sources))}."
            )
        return key


def key_for(table: Table) -> str:
    """Its sheet's or its file's name, less what flags would take for their own signs or a kind."""
    key = re.sub(r"::|[=\[\]]", " ", table.sheet or table.name).strip() or "Table"
    return key.capitalize() if key in KINDS else key


class TooManyRowsError(InputError):
    def __init__(self, table: Table) -> None:
        super().__init__(
            f"{table.name} has more than {MOST_ROWS:,} rows, and a plan takes up to {MAX_JOBS:,} "
            "jobs. Export a shorter period."
        )
        self.table = table  # As far as it was read.


def open_file(file: File, encoding: str | None = None) -> Opened:
    findings = Findings()
    return Opened(file, open_tables(file, findings, encoding, _refuse_long_table), findings)


def _refuse_long_table(table: Table) -> None:
    """While it is still being read. Only a list of changeovers has so few columns and needs more
    rows."""
    if len(table.rows) > MOST_ROWS and not _could_list_changeovers(table):
        raise TooManyRowsError(table)


def _could_list_changeovers(table: Table) -> bool:
    if len(table.rows[-1].cells) > 8:
        return False
    some = table.rows[1 :: len(table.rows) // 997 + 1]
    columns = [{row.at(at) for row in some} for at in range(len(table.rows[-1].cells))]
    named = [names for names in columns if len(names) > 5]
    return any(
        2 * len(one & other) > min(len(one), len(other))
        for at, one in enumerate(named)
        for other in named[:at]
    )


def open_order_book(files: Mapping[str, File], encoding: str | None = None) -> OrderBook:
    """`files` go by how each was given. Several beside the job list are 'beside 1' and on."""
    return book_of({place: open_file(file, encoding) for place, file in files.items()})


def book_of(files: Mapping[str, Opened]) -> OrderBook:
    book = OrderBook("")
    for place, opened in files.items():
        book = book.with_file(opened, place.split()[0])
    return book


class Frames:
    """The book's tables below their headers, after their steps. A step at fault is reported and
    passed over."""

    def __init__(
        self,
        book: OrderBook,
        recipes: Mapping[str, TableRecipe],
        decimal: str | None,
        findings: Findings,
    ) -> None:
        self._book, self._recipes, self._findings = book, recipes, findings
        self._context = Context(self._to_look_up_in, decimal)
        self._made: dict[str, Frame] = {}

    def __getitem__(self, key: str) -> Frame:
        if key not in self._made:
            table, recipe = self._book.sources[key].table, self._recipes[key]
            header = sum(row.number <= (recipe.header_row or 0) for row in table.rows[:1000]) - 1
            # It is kept step by step, so tables that look each other up cannot go in a circle.
            self._made[key] = Frame.below(table, header)
            for step in recipe.steps:
                with self._findings.collecting():
                    self._made[key] = parse_step(step).applied(self._made[key], self._context)
        return self._made[key]

    def _to_look_up_in(self, name: str) -> Frame:
        key = self._book.named(name)
        return chosen_rows(self[key], self._recipes[key])


def chosen_rows(frame: Frame, recipe: TableRecipe) -> Frame:
    """Those that the recipe's `skip_rows`, `keep` and `drop` leave."""
    if skipped := set(recipe.skip_rows or ()):
        frame = frame.where(row.number not in skipped for row in frame.rows)
    for choices, wanted in ((recipe.keep, True), (recipe.drop, False)):
        for header, values in choices.items():
            frame = rows_with(frame, header, values, wanted)
    return frame


def rows_with(frame: Frame, header: str, values: Iterable[str], wanted: bool = True) -> Frame:
    """The rows that have one of the values there, or else those that have none."""
    labels = set(map(same_name, values))
    return frame.where((key in labels) == wanted for key in frame.keys(frame.named(header)))
