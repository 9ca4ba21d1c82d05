"""An order book that is being corrected. It keeps the last problem that read without faults."""

import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, Impact
from sched_core.files.cells.opening import File
from sched_core.files.cells.table import Table
from sched_core.files.orders.interpreting import interpret
from sched_core.files.orders.matching import has_like_headers
from sched_core.files.orders.order_book import (
    BESIDE,
    Opened,
    OrderBook,
    Source,
    book_of,
    open_file,
)
from sched_core.files.orders.plan_times import stated_times
from sched_core.files.orders.problem_tables import order_book_of
from sched_core.files.orders.profile import PlantProfile, remembering_note
from sched_core.files.orders.recipe.flags import recipe_of_args
from sched_core.files.orders.recipe.recipe import ORDERS, Recipe, TableRecipe
from sched_core.model.instance import Instance

MOST_UNDOS = 30


class Draft:
    """Its problem follows from plain values: the `files` or an `origin`, the tables that are
    `remembered`, the `edits` to tables, and the `answers`."""

    def __init__(
        self,
        files: Mapping[str, Opened] | None = None,
        origin: Instance | None = None,
        answers: Recipe | None = None,
        remembered: Mapping[str, Source] | None = None,
        edits: Mapping[str, Source | None] | None = None,
        plant: str = "",
    ) -> None:
        self.id = secrets.token_hex(4)
        self.version = 0
        self.opened = dict(files or {})  # By how each was given.
        self.origin = origin  # What it was made from, if not from files.
        self.answers = answers or Recipe()
        self.remembered = dict(remembered or {})
        self.edits = dict(edits or {})  # By key. None is a table that was removed.
        self.instance: Instance | None = None
        self.is_start_proposed = False
        self.is_confirmed = True  # Whether it may be planned. A new plant's is not at first.
        self.plant = plant  # The name under which it is remembered.
        self._origin_book = order_book_of(origin) if origin else None
        self._earlier_answers: list[Recipe] = []
        self._reread()

    @classmethod
    def from_files(
        cls,
        files: Mapping[str, Opened],
        zone: str | None = None,
        plants: Iterable[PlantProfile] = (),
    ) -> Self:
        """`zone` is used if the files state none. Of `plants`, the last that is likest applies."""
        book, answers = book_of(files), Recipe()
        ranked = [(each.likeness(book), at, each) for at, each in enumerate(plants)]
        likeness, _, plant = max(ranked, default=(0, 0, None))
        if plant and likeness:
            if plant.options.encoding:
                files = _decoded(files, plant.options.encoding)
            book, answers = plant.applied(book_of(files), answers)
        tables = [source.table for source in book.sources.values()]
        if not answers.timezone and not any("timezone" in stated_times(each) for each in tables):
            answers = replace(answers, timezone=zone)
        remembered = {key: each for key, each in book.sources.items() if each.is_remembered}
        draft = cls(
            files, None, answers, remembered, plant=plant.name if plant and likeness else ""
        )
        draft.is_confirmed = bool(draft.plant)
        return draft

    @classmethod
    def from_instance(cls, instance: Instance) -> Self:
        draft = cls(origin=instance)
        draft.instance, draft.reading.findings.notes = instance, list(instance.notes)
        return draft

    @property
    def files(self) -> dict[str, File]:
        return {place: opened.file for place, opened in self.opened.items()}

    @property
    def unedited_book(self) -> OrderBook:
        book = self._origin_book or OrderBook("")
        for place, opened in self.opened.items():
            book = book.with_file(opened, place.split()[0])
        for key, source in self.remembered.items():
            book = book if key in book.sources else book.with_source(source, key)
        if self.plant:
            book = replace(book, notes=(remembering_note(self.plant, self.remembered), *book.notes))
        return book

    @property
    def is_changed(self) -> bool:
        return bool(self.edits) or self.answers != Recipe()

    def change(self, **options: Any) -> None:
        """Set options that are not about one table."""
        if "encoding" in options:
            self.opened, self.edits = _decoded(self.opened, options["encoding"]), {}
        self.is_start_proposed &= "start" not in options
        self._use(replace(self.answers, **options))

    def answer(self, answer: Answer) -> None:
        changes = recipe_of_args(answer.args)
        if changes.encoding:
            self.opened, self.edits = _decoded(self.opened, changes.encoding), {}
        self.is_start_proposed &= not changes.start
        self._use(self.answers.overruled_by(changes))

    def confirm(self) -> None:
        """'This is right' gives each open doubt its last answer, which changes nothing."""
        answers = self.answers
        for doubt in self.reading.doubts:
            if doubt.answers and doubt.impact is not Impact.NO_PLAN:
                answers = answers.overruled_by(recipe_of_args(doubt.answers[-1].args))
        self.is_confirmed, self.is_start_proposed = True, False
        self._use(answers)

    def said_of(self, key: str) -> TableRecipe:
        """What the answers say of that table."""
        return self.answers.tables.get(self._address(key), TableRecipe())

    def _address(self, key: str) -> str:
        return ORDERS if self.reading.proposal.kinds.get(key) == ORDERS else key

    def change_table(self, key: str, **parts: Any) -> None:
        tables = {**self.answers.tables, self._address(key): self.said_of(key).with_(**parts)}
        self._use(replace(self.answers, tables=tables))

    def remove_step(self, key: str, at: int) -> None:
        """What was said of the columns that it made goes with it."""
        said = self.said_of(key)
        steps = (*said.steps[:at], *said.steps[at + 1 :])
        self.change_table(key, steps=steps)
        if table := self.reading.proposal.tables.get(key):
            # It holds only what its columns bear out.
            known = table.given
            roles = {role: h for role, h in said.roles.items() if not h or known.roles.get(role)}
            self.answers = self._earlier_answers.pop()
            self.change_table(
                key, steps=steps, roles=roles, units=known.units, ignore=known.ignore,
                keep=known.keep, drop=known.drop, line_columns=known.line_columns,
            )  # fmt: skip

    def set_kind(self, key: str, kind: str) -> None:
        """What was said of its columns goes, as they are now other things."""
        tables, kinds = dict(self.answers.tables), self.reading.proposal.kinds
        if ORDERS in (kind, kinds.get(key)):
            tables = {at: each for at, each in tables.items() if ORDERS not in (at, each.kind)}
        tables[key] = TableRecipe(kind=kind)
        self._use(replace(self.answers, tables=tables, sheet=None))

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier_answers)

    def undo_answer(self) -> None:
        self.answers = self._earlier_answers.pop()
        self._reread()

    def attach(self, files: Sequence[Opened]) -> None:
        """A file with the name or the headers of an earlier one takes its place, and its recipe."""
        tables = dict(self.answers.tables)
        for opened in files:
            before = list(self.unedited_book.sources)
            place = next((at for at, old in self.opened.items() if _replaces(opened, old)), None)
            self.opened[place or f"{BESIDE} {secrets.token_hex(2)}"] = opened
            after = list(self.unedited_book.sources)
            gone = [key for key in before if key not in after]
            new = [key for key in after if key not in before]
            if len(gone) == len(new) == 1 and gone[0] in tables:
                tables[new[0]] = tables[gone[0]]
            replaced = {table.name for table in opened.tables} if place else set()
            self.edits = {
                key: edit
                for key, edit in self.edits.items()
                if key not in gone and not (edit and edit.table.name in replaced)
            }
            tables = {address: each for address, each in tables.items() if address not in gone}
        self._earlier_answers.clear()
        self.answers = replace(self.answers, tables=tables)
        self._reread()

    def use_table(self, key: str, table: Table, kind: str | None = None) -> None:
        """In place of the one of that key; or a new one of that kind."""
        source = self.book.sources.get(key) or Source(table, kind or BESIDE)
        self.edits[key] = source._replace(table=table)
        self._reread()

    def undo_edits(self) -> None:
        self.edits, self._earlier_answers = {}, []
        known = {*self.unedited_book.sources, ORDERS}
        tables = {at: each for at, each in self.answers.tables.items() if at in known}
        self.answers = replace(self.answers, tables=tables)
        self._reread()

    def _use(self, answers: Recipe) -> None:
        self._earlier_answers = [*self._earlier_answers[-MOST_UNDOS:], self.answers]
        self.answers = answers
        self._reread()

    def _reread(self) -> None:
        self.version += 1
        book = self.unedited_book.without(key for key, edit in self.edits.items() if edit is None)
        for key, source in self.edits.items():
            book = book.with_source(source, key) if source else book
        self.reading = interpret(book, self.answers)
        if self.reading.assembly and (start := self.reading.assembly.proposed_start):
            self.answers, self.is_start_proposed = replace(self.answers, start=start), True
            self.reading = interpret(book, self.answers)
        read = self.reading.instance
        if (
            read
            and not self.reading.recipe.time_objective
            and all(j.due is None for j in read.jobs)
        ):
            # It is no answer, as the plant's next orders may have due times.
            self.reading.instance = read.changed(time_objective="makespan")
        self.book, self.instance = book, self.reading.instance or self.instance

    @property
    def name(self) -> str:
        return self.reading.name

    def require_instance(self) -> Instance:
        if self.instance is None:
            raise InputError(*self.reading.findings.all_faults())
        return self.instance


def _decoded(files: Mapping[str, Opened], encoding: str | None) -> dict[str, Opened]:
    return {place: open_file(opened.file, encoding) for place, opened in files.items()}


def _replaces(new: Opened, old: Opened) -> bool:
    is_one_table = len(new.tables) == len(old.tables) == 1
    return new.file.name == old.file.name or (
        is_one_table and has_like_headers(new.tables[0], old.tables[0])
    )
