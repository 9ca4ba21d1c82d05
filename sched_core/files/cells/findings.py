"""Collecting all of a file's faults, and what was assumed, in one pass."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Doubt, QuestionError
from sched_core.files.cells.table import Cell, Row, Table, text_of

Value = TypeVar("Value")
MOST_FAULTS = 200


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    unlisted_faults: int = 0

    def fault(self, message: str) -> None:
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(message)
        else:
            self.unlisted_faults += 1

    def ask(self, question: Doubt) -> None:
        """One that must be answered before there is a result."""
        self.doubts.append(question)
        self.fault(question.message)

    def all_faults(self) -> list[str]:
        more = f"… and {self.unlisted_faults:,} more faults."
        return [*self.faults, more] if self.unlisted_faults else self.faults

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Turn an InputError that ends the block into faults."""
        try:
            yield
        except InputError as error:
            for message in error.faults:
                self.fault(message)
            if isinstance(error, QuestionError):
                self.doubts += error.doubts

    def parse(
        self, table: Table, row: Row, column: str, cell: Cell, parser: Callable[[Cell], Value]
    ) -> Value | None:
        try:
            return parser(cell)
        except ValueError as error:
            shown = f"'{text_of(cell)[:60]}'" if cell != "" else "the cell"
            self.fault(f"{table.place(row, column)}: {shown} {error}.")
            return None


def listing(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
