"""Which columns of a table hold its times, its values and its labels."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time
from functools import cached_property

from sched_core.errors import InputError
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name, words_of
from sched_core.files.cells.table import Cell, Row, Table, narrow, text_of
from sched_core.files.series.publishers import Publisher
from sched_core.files.series.reshaping import (
    END_WORDS,
    FEWEST_PERIODS,
    MOST_COLUMNS,
    SAMPLE_ROWS,
)
from sched_core.files.series.timing.stamps import Stamp, parse_time_of_day, stamp_of, zone_in

MISSING = {"", "-", "–", "—", "--", "n/a", "n/e", "na", "nan", "null", "none", "#n/a", "#nv", "."}
_NUMBER = re.compile(r"[€$£]? ?[+\-−]?[€$£]?[0-9.,][0-9.,' ’]*([eE][+-]?[0-9]+)? ?[€$£]?")
HOUR_WORDS = {"hour", "hours", "he", "hr", "stunde", "hora", "heure", "ora", "uur"}
_PART_WORDS = {"period", "periodo", "interval", "quarter", "viertelstunde", "cuarto", "block"}
_PERIOD_WORDS = {*HOUR_WORDS, *_PART_WORDS, "sp", "mtu", "time", "zeit"}
MINUTE_WORDS = {"minute", "minutes", "minuto", "min"}
_START_WORDS = {"start", "begin", "beginning", "beginn", "from", "von"}
_OTHER_DATES = {"published", "publish", "created", "updated", "issued", "auction", "trade", "stand"}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in MISSING


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(isinstance(cell, str) and _NUMBER.fullmatch(cell))


@dataclass(frozen=True)
class Layout:
    """A series has a column of dates. A table with none, but with times of day, is a tariff."""

    table: Table
    titles: list[str]
    headers: list[list[str]]  # Each column's, from the top.
    rows: list[Row]
    summaries: list[int] = field(default_factory=list)  # The numbers of rows that are left out.
    chosen_time: int | None = None  # The column of times, if it is not left to the headers.
    publisher: Publisher = field(default_factory=Publisher)
    lacks_year: bool = False  # Its dates are in a year that only stands in.
    is_bare_year: bool = False  # It has no times at all, but as many rows as a year has steps.

    @cached_property
    def names(self) -> list[str]:
        names = [" ".join(parts) or f"Column {at}" for at, parts in enumerate(self.headers, 1)]
        return [f"{n} (column {at})" if names.count(n) > 1 else n for at, n in enumerate(names, 1)]

    def words(self, column: int) -> set[str]:
        return set(words_of(" ".join(self.headers[column])))

    @cached_property
    def _sample(self) -> list[Row]:
        # An odd stride, as an even one could land on the same minutes of each hour.
        rows = self.rows[:20] + self.rows[20 :: 2 * (len(self.rows) // (2 * SAMPLE_ROWS)) + 1]
        return [row for row in rows if len(row.cells) > 1] or rows  # A lone cell is a footnote.

    def _columns_of(self, fits: Callable[[Cell], object], share: float = 0.7) -> list[int]:
        def mostly(column: int) -> bool:
            cells = [cell for row in self._sample if not is_missing(cell := row.at(column))]
            return bool(cells) and sum(bool(fits(cell)) for cell in cells) >= share * len(cells)

        return list(filter(mostly, range(len(self.headers))))

    @cached_property
    def dated(self) -> list[int]:
        return self._columns_of(stamp_of)

    def _first_stamp(self, column: int) -> Stamp | date | None:
        return next((stamp for row in self._sample if (stamp := stamp_of(row.at(column)))), None)

    def is_end(self, column: int) -> bool:
        return bool(self.words(column) & END_WORDS)

    def has_times(self, column: int) -> bool:
        stamps = (stamp_of(row.at(column)) for row in self._sample)
        return any(isinstance(each, Stamp) and each.at.time() != time() for each in stamps)

    @cached_property
    def stamp_column(self) -> int:
        """Of several, one that says what it marks and needs no guess at its zone."""

        def merit(column: int) -> tuple[int, ...]:
            stamp, zone = self._first_stamp(column), zone_in(self.names[column])
            has_offset = isinstance(stamp, Stamp) and stamp.at.tzinfo is not None
            is_exact = has_offset or str(zone) == "UTC"
            return (
                column == self.chosen_time,
                not self.words(column) & _OTHER_DATES,
                self.has_times(column),
                # Beside "GMT end", a plain "Interval" may as well be the local end.
                is_exact or zone is not None or bool(self.words(column) & _START_WORDS),
                not self.is_end(column),
                is_exact,
                len({row.at(column) for row in self.rows}) if is_exact else 0,
                zone is not None,
            )

        return max(self.dated, key=merit)

    @cached_property
    def clock_columns(self) -> list[int]:
        def is_clock(cell: Cell) -> bool:
            first = re.split("[,;、]", cell)[0] if isinstance(cell, str) and ":" in cell else cell
            return (found := parse_time_of_day(first)) is not None and found.number is None

        return self._columns_of(is_clock)

    def _counts_periods(self, column: int) -> bool:
        """Whether its numbers count up through each day, whatever its header says."""
        days: dict[Cell, set[int]] = {}
        for row in self.rows[:1000]:
            if (period := parse_time_of_day(row.at(column))) and period.number is not None:
                day = row.at(self.stamp_column) if self.dated else ""
                days.setdefault(day, set()).add(period.number)
        counts = [sorted(each) for each in days.values()]
        whole = [c for c in counts if c[0] <= 1 and c[-1] - c[0] <= len(c) >= FEWEST_PERIODS]
        return 2 * len(whole) >= len(counts) > 0

    @cached_property
    def period_columns(self) -> list[int]:
        """Those that number hours or shorter periods, the finest first."""
        numbers = [
            c for c in self._columns_of(parse_time_of_day, 0.9) if c not in self.clock_columns
        ]
        named = [column for column in numbers if self.words(column) & _PERIOD_WORDS]
        if not (named or self.clock_columns):
            filled = self._columns_of(is_number, 0.5)
            beside = self.stamp_column + 1 if self.dated else None
            named = [
                column
                for column in numbers
                if (len(filled) > 1 or column not in filled)
                and (
                    self._counts_periods(column) or (column == beside and not self.headers[column])
                )
            ][:1]
        return sorted(named, key=lambda column: -len({row.at(column) for row in self.rows[:1000]}))

    @cached_property
    def time_column(self) -> int | None:
        """The time of day, or the number of the period, beside a column of dates."""
        if self.chosen_time is not None and self.chosen_time not in self.dated:
            return self.chosen_time
        if self.dated and self.has_times(self.stamp_column):
            return None
        periods = self.period_columns
        hours = [column for column in periods if self.words(column) & HOUR_WORDS]
        # An interval that counts within its hour is no time by itself.
        periods = hours if hours and self._largest(periods[0]) <= 12 else periods[:1]
        return min(self.clock_columns + periods, key=self.is_end, default=None)

    def _largest(self, column: int) -> int:
        clocks = (parse_time_of_day(row.at(column)) for row in self.rows[:1000])
        return max((clock.number or 0 for clock in clocks if clock), default=0)

    @cached_property
    def part_column(self) -> int | None:
        """The minute or the interval within the hour, beside a column of numbered hours."""
        if (
            self.time_column is None
            or self.time_column in self.clock_columns
            or self._largest(self.time_column) > 25
        ):
            return None
        parts = (
            column
            for column in self._columns_of(parse_time_of_day, 0.9)
            if column != self.time_column
            and (
                self.words(column) & MINUTE_WORDS
                or (self.words(column) & _PART_WORDS and 1 < self._largest(column) <= 12)
            )
        )
        return next(parts, None)

    @cached_property
    def time_candidates(self) -> list[int]:
        return sorted({*self.dated, *self.clock_columns, *self.period_columns})

    @cached_property
    def _timing_columns(self) -> set[int | None]:
        return {*self.dated, *self.clock_columns, self.time_column, self.part_column}

    @cached_property
    def end_column(self) -> int | None:
        """Where each step ends, if the file gives both ends."""
        start = self.stamp_column if self.time_column is None else self.time_column
        later = [c for c in sorted(self.dated + self.clock_columns) if c > start and self.is_end(c)]
        if not later or self.is_end(start):
            return None
        zones = zone_in(self.names[start]), zone_in(self.names[later[0]])
        return later[0] if zones[1] in (None, zones[0]) else None

    @cached_property
    def value_columns(self) -> list[int]:
        """Those that hold numbers."""
        taken = self._timing_columns
        return [column for column in self._columns_of(is_number, 0.5) if column not in taken]

    @cached_property
    def labels(self) -> dict[int, list[str]]:
        """The values of each column that could tell areas or products apart."""
        taken = self._timing_columns
        found = {}
        for column in range(len(self.headers)):
            if column not in taken and len({row.at(column) for row in self._sample}) <= 60:
                values = sorted({text_of(row.at(column)) for row in self.rows} - {""})
                is_small = all(re.fullmatch("[0-9]", value) for value in values)
                if values and (column not in self.value_columns or is_small):
                    found[column] = values
        return found

    def find(self, wanted: str, flag: str) -> int:
        """A column by its header, by a beginning that no other has, or as 'Column 3'."""
        key = same_name(narrow(wanted))
        forms = [
            {same_name(n), *map(same_name, h)}
            for n, h in zip(self.names, self.headers, strict=True)
        ]
        bare = [{re.sub(r"\s*[\[(].*", "", form) for form in each} for each in forms]
        for matches in (
            [at for at, each in enumerate(forms) if key in each],
            [at for at, each in enumerate(bare) if key in each],
            [at for at, each in enumerate(forms) if any(form.startswith(key) for form in each)],
            [at for at in range(len(forms)) if key == f"column {at + 1}"],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                names = listing([f"'{self.names[at]}'" for at in matches], MOST_COLUMNS)
                raise InputError(
                    f"{self.table.name} has several columns that begin with '{wanted}': {names}. "
                    f"Give more of the header ({flag})."
                )
        names = listing([f"'{name}'" for name in self.names], MOST_COLUMNS)
        raise InputError(
            f"{self.table.name} has no column '{wanted}'. Choose from {names} ({flag})."
        )
