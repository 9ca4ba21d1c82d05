"""An order book that is being corrected. It keeps the last problem that read without faults."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.opening import File, read_tables
from sched_core.files.cells.table import Row, Table, clean
from sched_core.files.orders.changeovers import Changeovers, find_shape
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.order_book import (
    OrderBook,
    changeover_sheet,
    interpret,
    open_order_book,
)
from sched_core.files.orders.problem_tables import order_book_of, square_table
from sched_core.model.instance import Instance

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
        self._reread()

    @classmethod
    def from_files(cls, jobs: File, setups: File | None, zone: str | None = None) -> Self:
        """`zone` is used if the file states none."""
        draft = cls(open_order_book(jobs, setups), ReadOptions())
        draft.files = {"jobs": jobs} | ({"setups": setups} if setups else {})
        if zone and not draft.reading.options.timezone:
            draft.change(timezone=zone)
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
        edited: OrderBook | None,
    ) -> Self:
        """As it was left. What `edited` lacks is as in the origin and the files."""
        book = (
            order_book_of(origin)
            if origin
            else open_order_book(files["jobs"], None, options.encoding)
        )
        draft = cls(book, options)
        draft.origin, draft.files = origin, files
        if "setups" in files:
            draft.attach_setups(files["setups"])
        if edited:
            draft.book = replace(edited, setups=edited.setups or draft.original.setups)
            draft._reread()
        return draft

    @property
    def is_changed(self) -> bool:
        return self.is_edited or self.options != ReadOptions()

    @property
    def is_edited(self) -> bool:
        return self.book is not self.original

    @property
    def editable_setups(self) -> tuple[Table, int] | None:
        """The changeover table and the index of its header, which is −1 if it has none."""
        source = self.reading.setups
        table = square_table(source) if isinstance(source, Changeovers) else source
        if table is None:
            return None
        shape = find_shape(table)
        return table, shape.header if shape else 0

    @property
    def missing_products(self) -> list[str]:
        known = self.reading.changeovers.labels if self.reading.changeovers else []
        labels = set(map(same_name, known))
        return [name for name in self.reading.products if same_name(name) not in labels]

    def change(self, **options: Any) -> None:
        if "encoding" in options and "jobs" in self.files:
            book = open_order_book(
                self.files["jobs"], self.files.get("setups"), options["encoding"]
            )
            self.book = self.original = book
        self.is_start_proposed &= "start" not in options
        self.options = replace(self.options, **options)
        self._reread()

    def attach_setups(self, file: File) -> None:
        tables, _ = read_tables(file, self.options.encoding)
        was_edited, self.files["setups"] = self.is_edited, file
        self.original = replace(self.original, setups=changeover_sheet(tables) or tables[0])
        self.book = replace(self.book, setups=self.original.setups) if was_edited else self.original
        self._reread()

    def undo_edits(self) -> None:
        self.book = self.original
        self._reread()

    def edit_jobs(
        self, changed: Mapping[int, Cells], added: Sequence[Cells], removed: Sequence[int]
    ) -> None:
        """Rows count from 0 below the header."""
        if layout := self.reading.layout:
            table = _edited(layout.table, layout.header, changed, added, removed)
            tables = tuple(table if each is layout.table else each for each in self.book.tables)
            self.book = replace(self.book, tables=tables)
            self._reread()

    def edit_setups(
        self, changed: Mapping[int, Cells], added: Sequence[Cells], removed: Sequence[int]
    ) -> None:
        if editable := self.editable_setups:
            self._use_setups(_edited(*editable, changed, added, removed))

    def add_missing_products(self) -> None:
        """Widen the changeovers by cells to fill in; with no table yet, start one of zeros."""
        table, missing = self.reading.changeovers, self.missing_products
        if table is None:
            zeros = np.zeros((len(missing), len(missing)))
            self._use_setups(square_table(Changeovers("Changeovers", missing, zeros)))
        elif table.before_any is not None:
            self.edit_setups({}, [{0: name} for name in missing], [])
        else:
            self.options = replace(self.options, setup_unit=None)  # The square is in minutes.
            self._use_setups(square_table(table, missing))

    def _use_setups(self, table: Table) -> None:
        tables = tuple(each for each in self.book.tables if each is not self.reading.setups)
        self.book = replace(self.book, tables=tables, setups=table)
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
