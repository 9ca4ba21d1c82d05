"""Writing the answers that doubts offer."""

from collections.abc import Iterable
from dataclasses import dataclass

from sched_core.files.cells.doubts import Answer
from sched_core.files.orders.recipe.flags import addressed
from sched_core.files.orders.recipe.recipe import ORDERS

Args = tuple[str, ...]


@dataclass(frozen=True)
class FlagsFor:
    """The flags that change one table's recipe."""

    table: str = ORDERS

    def _flag(self, name: str, text: str) -> Args:
        return name, addressed(self.table, text)

    def role(self, role: str, header: str = "") -> Args:
        return self._flag("--map", f"{role}={header}")

    def unit(self, header: str, unit: str) -> Args:
        return self._flag("--column-unit", f"{header}={unit}")

    def ignore(self, header: str) -> Args:
        return self._flag("--ignore", header)

    def keep(self, header: str, value: str) -> Args:
        return self._flag("--keep", f"{header}={value}")

    def drop(self, header: str, value: str) -> Args:
        return self._flag("--drop", f"{header}={value}")

    def line_column(self, header: str) -> Args:
        return self._flag("--line-column", header)

    def step(self, step: object) -> Args:
        return self._flag("--step", str(step))

    def kind(self, kind: str) -> Args:
        return "--kind", f"{self.table}={kind}"

    def by(self, header: str) -> Args:
        return "--by", f"{self.table}={header}"

    def for_line(self, line: str) -> Args:
        return "--for-line", f"{self.table}={line}"


def flags_of(groups: Iterable[Args]) -> Args:
    return tuple(word for group in groups for word in group)


def accepting(label: str, *doubts: str) -> Answer:
    """The answer that leaves the reading as it is, and keeps those doubts from coming back."""
    return Answer(label, flags_of(("--accept", each) for each in doubts))
