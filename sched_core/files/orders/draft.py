"""An order book that is being corrected. It keeps the last problem that read without faults."""

import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.opening import File, read_tables
from sched_core.files.cells.table import Cell, Row, Table, clean, table_of
from sched_core.files.orders.columns.job_columns import find_header
from sched_core.files.orders.interpreting import interpret
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.order_book import OrderBook, open_order_book
from sched_core.files.orders.plan_times import states_zone
from sched_core.files.orders.problem_tables import (
    TABLE_NAMES,
    as_table,
    lines_table,
    order_book_of,
    square_table,
)
from sched_core.files.orders.profile import PlantProfile
from sched_core.files.orders.sides.changeover_shapes import ANY, by_line
from sched_core.files.orders.sides.changeovers import Changeovers, changeover_shape
from sched_core.files.orders.sides.sorting import SIDES, side_sheet
from sched_core.model.instance import Instance
from sched_core.model.line import Line

PROPOSED_START = "06:00"
Cells = Mapping[int, object]  # By column.


class Draft:
    def __init__(self, book: OrderBook, options: ReadOptions) -> None:
        self.id = secrets.token_hex(4)
        self.version = 0
        self.book = self.original = book
        self.options = options
        self.origin: Instance | None = None  # What it was made from, if not from files.
        self.instance: Instance | None = None
        self.is_start_proposed = False
        self.files: dict[str, File] = {}  # By what they hold.
        self.plant = ""  # The name under which it is remembered.
        self._reread()

    @classmethod
    def from_files(
        cls,
        jobs: File,
        sides: Mapping[str, File],
        zone: str | None = None,
        plants: Iterable[PlantProfile] = (),
    ) -> Self:
        """`zone` is used if the file states none. Of `plants`, the last that is likest applies."""
        book, options = open_order_book(jobs, sides), ReadOptions()
        ranked = sorted(
            ((each.likeness(book), at, each) for at, each in enumerate(plants)), reverse=True
        )
        plant = ranked[0][2] if ranked and ranked[0][0] else None
        if plant:
            encoding = plant.options.encoding
            book, options = plant.applied(
                open_order_book(jobs, sides, encoding) if encoding else book, options
            )
        if zone and not options.timezone and not any(states_zone(table) for table in book.tables):
            options = replace(options, timezone=zone)
        draft = cls(book, options)
        draft.files, draft.plant = {"jobs": jobs, **sides}, plant.name if plant else ""
        return draft

    @classmethod
    def from_instance(cls, instance: Instance) -> Self:
        draft = cls(order_book_of(instance), ReadOptions())
        draft.instance, draft.reading.findings.notes = instance, list(instance.notes)
        draft.origin = instance
        return draft

    @classmethod
    def reopened(
        cls,
        origin: Instance | None,
        files: dict[str, File],
        options: ReadOptions,
        remembered: Mapping[str, Table],
        edited: OrderBook | None,
    ) -> Self:
        """As it was left. What `edited` lacks is as in the origin and the files."""
        book = (
            order_book_of(origin)
            if origin
            else open_order_book(files["jobs"], {}, options.encoding)
        )
        draft = cls(replace(book, remembered=remembered), options)
        draft.origin, draft.files = origin, files
        draft.attach({side: files[side] for side in SIDES if side in files})
        if edited:
            draft.book = replace(
                edited, sides={**draft.original.sides, **edited.sides}, remembered=remembered
            )
            draft._reread()
        return draft

    @property
    def is_changed(self) -> bool:
        return self.is_edited or self.options != ReadOptions()

    @property
    def is_edited(self) -> bool:
        return self.book is not self.original

    def editable(self, side: str) -> tuple[Table, int] | None:
        """That table and the index of its header, which is −1 if it has none."""
        if side not in self.reading.sides:
            return None
        table = as_table(self.reading.sides[side])
        if side in ("lines", "products"):
            return table, find_header(table, None, side)
        shape = changeover_shape(table)
        return table, shape.header if shape else 0

    @property
    def missing_products(self) -> list[str]:
        known = self.reading.changeovers.labels if self.reading.changeovers else []
        labels, source = set(map(same_name, known)), self.reading.sides.get("setups")
        if ANY in labels or (isinstance(source, Table) and set(by_line(source)) != {""}):
            return []
        return [name for name in self.reading.products if same_name(name) not in labels]

    def change(self, **options: Any) -> None:
        if "encoding" in options and "jobs" in self.files:
            sides = {side: self.files[side] for side in SIDES if side in self.files}
            book = open_order_book(self.files["jobs"], sides, options["encoding"])
            self.book = self.original = replace(book, remembered=self.book.remembered)
        self.is_start_proposed &= "start" not in options
        self.options = replace(self.options, **options)
        self._reread()

    def attach(self, files: Mapping[str, File]) -> None:
        """By side."""
        if not files:
            return
        sides = {
            side: side_sheet(read_tables(file, self.options.encoding)[0], side)
            for side, file in files.items()
        }
        was_edited = self.is_edited
        self.files |= files
        self.original = replace(self.original, sides={**self.original.sides, **sides})
        self.book = (
            replace(self.book, sides={**self.book.sides, **sides}) if was_edited else self.original
        )
        self._reread()

    def undo_edits(self) -> None:
        self.book = self.original
        self._reread()

    def edit_jobs(
        self, changed: Mapping[int, Cells], added: Sequence[Cells], removed: Sequence[int]
    ) -> None:
        """Rows count from 0 below the header."""
        if layout := self.reading.layout:
            self._use_jobs(_edited(layout.table, layout.header, changed, added, removed))

    def add_column(self, title: str) -> None:
        """An empty one, to the job list."""
        if layout := self.reading.layout:
            table, at = layout.table, layout.header
            header = Row(
                table.rows[at].number, [*map(table.rows[at].at, range(len(layout.headers))), title]
            )
            self._use_jobs(replace(table, rows=[*table.rows[:at], header, *layout.body]))

    def edit_side(
        self,
        side: str,
        changed: Mapping[int, Cells],
        added: Sequence[Cells],
        removed: Sequence[int],
    ) -> None:
        if editable := self.editable(side):
            self._use_side(side, _edited(*editable, changed, added, removed))

    def start_side(self, side: str) -> None:
        """A table to fill in, which changes nothing until then."""
        products, instance = self.reading.products, self.reading.instance
        if side == "lines":
            names = [line.name for line in instance.lines] if instance else []
            table = lines_table(
                [Line(name) for name in names or self.reading.machines or ["Line 1"]]
            )
            table.rows[0].cells.extend(["Speed", "Current product", "Allowed products"])
            self._use_side(side, table)
        elif side == "products":
            rows: list[list[Cell]] = [["Product", "Family", "Rate (pcs/h)", "Power (kW)"]]
            rows += ([name] for name in self.reading.unrated or products)
            self._use_side(side, table_of(TABLE_NAMES[side], rows))
        else:
            zeros = np.zeros((len(products), len(products)))
            self._use_side(
                side,
                square_table(
                    Changeovers(TABLE_NAMES[side], products, zeros, None, side == "setup_energy")
                ),
            )

    def add_missing_products(self) -> None:
        """Widen the changeovers by cells to fill in."""
        table, missing = self.reading.changeovers, self.missing_products
        if table and table.before_any is not None:
            self.edit_side("setups", {}, [{0: name} for name in missing], [])
        elif table:
            self.options = replace(self.options, setup_unit=None)  # The square is in minutes.
            self._use_side("setups", square_table(table, missing))

    def _use_jobs(self, table: Table) -> None:
        before = self.reading.layout.table if self.reading.layout else None
        self.book = replace(
            self.book, tables=tuple(table if each is before else each for each in self.book.tables)
        )
        self._reread()

    def _use_side(self, side: str, table: Table) -> None:
        tables = tuple(
            each for each in self.book.tables if each is not self.reading.sides.get(side)
        )
        self.book = replace(self.book, tables=tables, sides={**self.book.sides, side: table})
        self._reread()

    def _reread(self) -> None:
        self.version += 1
        self.reading = interpret(self.book, self.options)
        if day := self.reading.first_due_day:
            self.options = replace(self.options, start=f"{day} {PROPOSED_START}")
            self.reading, self.is_start_proposed = interpret(self.book, self.options), True
        self.instance = self.reading.instance or self.instance

    def require_instance(self) -> Instance:
        if self.instance is None:
            raise InputError(*self.reading.findings.all_faults())
        return self.instance


def _edited(
    table: Table,
    header: int,
    changed: Mapping[int, Cells],
    added: Sequence[Cells],
    removed: Sequence[int],
) -> Table:
    def with_cells(row: Row, cells: Cells) -> Row:
        width = max(len(row.cells), max(cells, default=-1) + 1)
        values = [clean(cells[at]) if at in cells else row.at(at) for at in range(width)]
        while values and values[-1] == "":
            values.pop()
        return Row(row.number, values)

    body = [
        with_cells(row, changed[at]) if at in changed else row
        for at, row in enumerate(table.rows[header + 1 :])
        if at not in removed
    ]
    first_new = table.rows[-1].number + 1
    body += [with_cells(Row(first_new + at, []), cells) for at, cells in enumerate(added)]
    return replace(table, rows=table.rows[: header + 1] + [row for row in body if row.cells])
