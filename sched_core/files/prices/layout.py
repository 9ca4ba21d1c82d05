"""Where a price table has its headers, its times and its values."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, time
from functools import cached_property

from sched_core.errors import InputError
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name, words_of
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.prices.date_columns import (
    END_WORDS,
    MOST_COLUMNS,
    SAMPLE_ROWS,
    with_excel_days,
    with_joined_dates,
)
from sched_core.files.prices.stamps import Stamp, parse_stamp, parse_time_of_day, zone_in

MISSING = {"", "-", "–", "—", "--", "n/a", "n/e", "na", "nan", "null", "none", "#n/a", "#nv", "."}
_NUMBER = re.compile(r"[€$£]? ?[+\-−]?[€$£]?[0-9.,][0-9.,' ’]*([eE][+-]?[0-9]+)? ?[€$£]?")
_PERIOD_WORDS = {"hour", "hours", "he", "hr", "stunde", "hora", "heure", "ora", "uur", "time"}
_PERIOD_WORDS |= {"period", "periodo", "interval", "sp", "quarter", "viertelstunde", "mtu", "zeit"}
_OTHER_DATES = {"published", "publish", "created", "updated", "issued", "auction", "trade", "stand"}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in MISSING


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(isinstance(cell, str) and _NUMBER.fullmatch(cell))


def _stamp(cell: Cell) -> Stamp | date | None:
    for day_first in (True, False):
        try:
            return parse_stamp(cell, day_first)
        except ValueError:
            pass
    return None


@dataclass(frozen=True)
class PriceLayout:
    table: Table
    titles: list[str]
    headers: list[list[str]]  # Each column's, from the top.
    rows: list[Row]

    @cached_property
    def names(self) -> list[str]:
        names = [" ".join(parts) or f"Column {at}" for at, parts in enumerate(self.headers, 1)]
        return [f"{n} (column {at})" if names.count(n) > 1 else n for at, n in enumerate(names, 1)]

    def words(self, column: int) -> set[str]:
        return set(words_of(" ".join(self.headers[column])))

    @cached_property
    def _sample(self) -> list[Row]:
        # An odd stride, as an even one could land on the same minutes of each hour.
        return self.rows[:20] + self.rows[20 :: 2 * (len(self.rows) // (2 * SAMPLE_ROWS)) + 1]

    def _columns_of(self, fits: Callable[[Cell], object], share: float = 0.7) -> list[int]:
        def mostly(column: int) -> bool:
            cells = [cell for row in self._sample if not is_missing(cell := row.at(column))]
            return bool(cells) and sum(bool(fits(cell)) for cell in cells) >= share * len(cells)

        return list(filter(mostly, range(len(self.headers))))

    @cached_property
    def dated(self) -> list[int]:
        return self._columns_of(_stamp)

    def _first_stamp(self, column: int) -> Stamp | date | None:
        return next((stamp for row in self._sample if (stamp := _stamp(row.at(column)))), None)

    def is_end(self, column: int) -> bool:
        return bool(self.words(column) & END_WORDS)

    def _has_times(self, column: int) -> bool:
        stamps = (_stamp(row.at(column)) for row in self._sample)
        return any(isinstance(each, Stamp) and each.at.time() != time() for each in stamps)

    @cached_property
    def stamp_column(self) -> int:
        """Of several, one that marks starts and needs no guess at its zone."""

        def merit(column: int) -> tuple[bool, ...]:
            stamp, zone = self._first_stamp(column), zone_in(self.names[column])
            has_offset = isinstance(stamp, Stamp) and stamp.at.tzinfo is not None
            return (
                not self.words(column) & _OTHER_DATES,
                self._has_times(column),
                not self.is_end(column),
                has_offset or str(zone) == "UTC",
                zone is not None,
            )

        return max(self.dated, key=merit)

    @cached_property
    def _clock_columns(self) -> list[int]:
        def is_clock(cell: Cell) -> bool:
            return (found := parse_time_of_day(cell)) is not None and found.number is None

        return self._columns_of(is_clock)

    @cached_property
    def time_column(self) -> int | None:
        """The time of day, or the number of the period, beside a column of dates."""
        if self._has_times(self.stamp_column):
            return None
        numbered = [
            column
            for column in self._columns_of(parse_time_of_day, 0.9)
            if self.words(column) & _PERIOD_WORDS
            or (not self.headers[column] and column == self.stamp_column + 1 < len(self.names) - 1)
        ]
        return min(self._clock_columns + numbered, key=self.is_end, default=None)

    @cached_property
    def end_column(self) -> int | None:
        """Where each step ends, if the file gives both ends."""
        start = self.stamp_column if self.time_column is None else self.time_column
        later = [
            c for c in sorted(self.dated + self._clock_columns) if c > start and self.is_end(c)
        ]
        return later[0] if later and not self.is_end(start) else None

    @cached_property
    def value_columns(self) -> list[int]:
        """Those that hold numbers."""
        taken = {*self.dated, *self._clock_columns, self.time_column}
        return [column for column in self._columns_of(is_number, 0.5) if column not in taken]

    @cached_property
    def labels(self) -> dict[int, list[str]]:
        """The values of each column that could tell areas or products apart."""
        taken = {*self.dated, *self._clock_columns, self.time_column}
        found = {}
        for column in range(len(self.headers)):
            if column not in taken and len({row.at(column) for row in self._sample}) <= 60:
                values = sorted({text_of(row.at(column)) for row in self.rows} - {""})
                is_small = all(re.fullmatch("[0-9]", value) for value in values)
                if values and (column not in self.value_columns or is_small):
                    found[column] = values
        return found

    def find(self, wanted: str, flag: str) -> int:
        """A column by its header, or by a beginning that no other has."""
        key = same_name(wanted)
        forms = [
            {same_name(n), *map(same_name, h)}
            for n, h in zip(self.names, self.headers, strict=True)
        ]
        bare = [{re.sub(r"\s*[\[(].*", "", form) for form in each} for each in forms]
        for matches in (
            [at for at, each in enumerate(forms) if key in each],
            [at for at, each in enumerate(bare) if key in each],
            [at for at, each in enumerate(forms) if any(form.startswith(key) for form in each)],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                names = listing([f"'{self.names[at]}'" for at in matches])
                raise InputError(
                    f"{self.table.name} has several columns that begin with '{wanted}': {names}. "
                    f"Give more of the header ({flag})."
                )
        names = listing([f"'{name}'" for name in self.names], 20)
        raise InputError(
            f"{self.table.name} has no column '{wanted}'. Choose from {names} ({flag})."
        )


def find_price_layout(table: Table) -> PriceLayout | None:
    """The data begins at the first row with a date in a column that goes on with dates."""
    return _find_layout(with_joined_dates(table)) or _find_layout(with_excel_days(table))


def _find_layout(table: Table) -> PriceLayout | None:
    head = [Row(row.number, row.cells[:MOST_COLUMNS]) for row in table.rows[:SAMPLE_ROWS]]

    def dated(row: Row) -> set[int]:
        return {at for at, cell in enumerate(row.cells[:12]) if _stamp(cell)}

    for first, row in enumerate(head):
        own = dated(row)
        if own and all(own & dated(after) for after in head[first + 1 : first + 3]):
            break
    else:
        return None
    width = max(len(row.cells) for row in head[max(first - 1, 0) :])
    top = first
    while (
        top
        and first - top < 3
        and _is_header(head[top - 1], width, head[top] if top < first else None)
    ):
        top -= 1
    headers = [
        [text_of(r.at(at)) for r in head[top:first] if r.at(at) != ""] for at in range(width)
    ]
    titles = [" ".join(map(text_of, row.cells)) for row in head[:top]]
    layout = PriceLayout(table, titles, headers, table.rows[first:])
    return _with_a_row_for_each_hour(layout) if layout.dated else None


def _is_header(row: Row, width: int, below: Row | None) -> bool:
    filled = sum(cell != "" for cell in row.cells)
    if below is None:
        return len(row.cells) > 1
    return filled > max(1, width / 2) and row.number == below.number - 1


def _with_a_row_for_each_hour(layout: PriceLayout) -> PriceLayout:
    """Unfold a table that has a row for each day and a column for each hour."""
    hours = [at for at, name in enumerate(layout.headers) if name and parse_time_of_day(name[-1])]
    if len(hours) < 23:
        return layout
    kept = [at for at in range(len(layout.headers)) if at < hours[0]]
    rows = [
        Row(row.number, [*map(row.at, kept), layout.headers[at][-1], row.at(at)])
        for row in layout.rows
        for at in hours
        if row.at(at) != ""
    ]
    headers = [*(layout.headers[at] for at in kept), ["Hour"], ["Price"]]
    titles = [*layout.titles, *(layout.names[at] for at in kept)]
    return PriceLayout(layout.table, titles, headers, rows) if rows else layout
