"""A table below its headers, column by column."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from sched_core.errors import InputError
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.values import Values
from sched_core.model.instance import MAX_JOBS

MOST_ROWS = 20 * MAX_JOBS  # An export also holds finished orders, and other lines'.
MOST_NAMED_COLUMNS = 200  # Further ones are not looked at, unless a recipe names them.
SAMPLE_ROWS = 300


@dataclass(frozen=True, eq=False)
class Frame:
    """`rows` are the table's own, and a step may repeat them. `made` has the columns that steps
    have made or changed, with a cell for each of `rows`."""

    table: Table
    header: int  # The index of the table's row of headers; −1 if it has none.
    places: Mapping[str, int]  # Of the table's columns, by header.
    rows: list[Row]
    made: Mapping[str, list[Cell]] = field(default_factory=dict)

    @classmethod
    def below(cls, table: Table, header: int) -> "Frame":
        places = {name: at for at, name in enumerate(headers_of(table, header))}
        return cls(table, header, places, table.rows[header + 1 :])

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        return self.table.name

    @cached_property
    def headers(self) -> list[str]:
        return list(dict.fromkeys([*self.places, *self.made]))

    @cached_property
    def first_headers(self) -> list[str]:
        """Those that proposals and doubts look at."""
        return list(dict.fromkeys([*self.headers[:MOST_NAMED_COLUMNS], *self.made]))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {same_name(header): header for header in reversed(self.headers)}

    def find(self, name: str | None) -> str | None:
        """The header of that name, as the table spells it."""
        if name is None or name in self.places or name in self.made:
            return name
        return self._spellings.get(same_name(name))

    def named(self, name: str) -> str:
        if (header := self.find(name)) is None:
            raise InputError(
                f"{self.name} has no column '{name[:80]}'. Its columns are: "
                f"{', '.join(self.headers[:30])}."
            )
        return header

    @cached_property
    def _columns(self) -> dict[str | None, list[Cell]]:
        columns: dict[str | None, list[Cell]] = {None: [""] * len(self)}
        columns.update(self.made.items())
        return columns

    def cells(self, header: str | None) -> list[Cell]:
        """Empty ones for no column."""
        if header is not None and header not in self._columns:
            at = self.places[header]
            self._columns[header] = [cells[at] if at < len(cells) else "" for _, cells in self.rows]
        return self._columns[header]

    def keys(self, header: str | None) -> list[str]:
        """The cells in the form in which names are compared."""
        cells = self.cells(header)
        compared = {cell: same_name(cell) for cell in set(cells)}
        return [compared[cell] for cell in cells]

    def different(self, header: str | None) -> list[str]:
        """Each value once, as it is first spelt."""
        found: dict[str, str] = {}
        for cell in dict.fromkeys(self.cells(header)):
            found.setdefault(same_name(cell), text_of(cell))
        return [text for text in found.values() if text]

    def taking(self, indices: Iterable[int]) -> "Frame":
        indices = list(indices)
        made = {header: [cells[at] for at in indices] for header, cells in self.made.items()}
        return replace(self, rows=[self.rows[at] for at in indices], made=made)

    def where(self, counts: Iterable[object]) -> "Frame":
        return self.taking(at for at, each in enumerate(counts) if each)

    def with_columns(self, made: Mapping[str, list[Cell]], without: Sequence[str] = ()) -> "Frame":
        gone = set(without)
        return replace(
            self,
            places={header: at for header, at in self.places.items() if header not in gone},
            made={**{h: cells for h, cells in self.made.items() if h not in gone}, **made},
        )

    @cached_property
    def sample(self) -> "Frame":
        """Some of its rows, in runs of neighbours from all over the table."""
        if len(self) <= SAMPLE_ROWS:
            return self
        runs = 10
        firsts = range(0, len(self) - SAMPLE_ROWS // runs + 1, len(self) // runs)
        return self.taking(first + at for first in firsts for at in range(SAMPLE_ROWS // runs))

    @cached_property
    def _values(self) -> dict[str, Values]:
        return {}

    def values(self, header: str) -> Values:
        """What the sample's cells are like."""
        if header not in self._values:
            self._values[header] = Values(self.sample.cells(header))
        return self._values[header]

    def shown(self, header: str) -> str:
        """A column as a message names it: 'Due' (2025-05-06, 2025-05-07)."""
        examples = self.values(header).examples()
        return f"'{header}' ({examples})" if examples else f"'{header}'"

    def place(self, at: int, header: str | None = None) -> str:
        return self.table.place(self.rows[at], header)


def headers_of(table: Table, header: int) -> list[str]:
    """Each column's name. One that is missing or repeated gets the column's number."""
    titles = table.rows[header] if header >= 0 else Row(0, [])
    width = max(len(row.cells) for row in table.rows[max(header, 0) :])
    names: list[str] = []
    seen: set[str] = set()
    for column in range(width):
        name = text_of(titles.at(column))
        names.append(name if name and name not in seen else f"{name} (column {column + 1})".strip())
        seen.add(name)
    return names
