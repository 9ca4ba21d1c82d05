"""A plant's table of lines: a row for each."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime

from sched_core.errors import InputError
from sched_core.files.cells import numbers
from sched_core.files.cells.dates import in_zone, parse_date, start_of_day
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.cells.shifts import Closed, parse_closed, parse_shifts
from sched_core.files.cells.table import Row, Table, text_of
from sched_core.files.orders.columns.vocabulary import parse_yes
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.sides.side_table import SideTable
from sched_core.model.calendar import Calendar
from sched_core.model.line import Line

AROUND_THE_CLOCK = "24/7"


@dataclass
class LineRow:
    line: Line  # Without its jobs' times.
    row: Row | None = None
    current: str | None = None
    allowed: frozenset[str] | None = None  # Compared names.
    efficiency: float = 1.0


def line_names(table: Table, options: ReadOptions) -> list[str]:
    return SideTable(table, "lines", options, Findings()).layout.values("machine")


class LineTable(SideTable):
    def __init__(
        self, table: Table, options: ReadOptions, calendar: Calendar | None, findings: Findings
    ) -> None:
        super().__init__(table, "lines", options, findings)
        layout, self._calendar = self.layout, calendar
        if "machine" not in layout.columns or not self.rows:
            raise InputError(
                f"{table.name} is not a table of lines. Give it a column Line and a row for each. "
                f"Its columns are: {listing(layout.headers)}."
            )
        layout.columns.pop("restart", None)
        for _, column in layout.fits.get("restart", []):
            header = header_of(layout.headers[column])
            if {"kwh", "energy", "energie"} & set(header.words):
                layout.columns.setdefault("switch_kwh", column)
            elif header.minutes or {"time", "zeit", "dauer"} & set(header.words):
                layout.columns.setdefault("switch_minutes", column)
            else:
                findings.fault(
                    f"{table.name}, column '{layout.headers[column]}': add (kWh) or (min) to the "
                    "header."
                )
        self.note_unused()
        self.lines: dict[str, LineRow] = {}
        for row in self.rows:
            name, place = self.text(row, "machine"), table.place(row, layout.title("machine"))
            if name is None:
                findings.fault(f"{place}: the cell is empty. Enter the line's name.")
            elif same_name(name) in self.lines:
                findings.fault(
                    f"{place}: '{name}' has an earlier row too. Keep one row for each line."
                )
            else:
                self.lines[same_name(name)] = self._read(name, row)

    def _read(self, name: str, row: Row) -> LineRow:
        columns, unit = self.layout.columns, header_of(self.layout.title("switch_minutes")).minutes
        shifts, closed = None, Closed()
        try:
            if hours := self.text(row, "shifts"):
                shifts = () if hours == AROUND_THE_CLOCK else parse_shifts(hours)
            closed = self._closed(row)
        except InputError as error:
            self.findings.fault(f"{self.layout.table.place(row)}: {error}")
        line = Line(
            name,
            run_kw=self.kilowatts(row, "run_kw"),
            idle_kw=self.kilowatts(row, "idle_kw"),
            switch_kwh=self.parse(
                row, columns.get("switch_kwh"), lambda cell: numbers.parse_kwh(cell, self.mark, 1)
            ),
            switch_minutes=self.parse(
                row,
                columns.get("switch_minutes"),
                lambda cell: numbers.parse_minutes(cell, self.mark, unit or 1),
            ),
            switches_off=self.parse(row, columns.get("switches_off"), parse_yes),
            shifts=shifts,
            closed_days=closed.days,
            closed_periods=closed.periods,
        )
        listed = same_name(self.text(row, "allowed") or "*")
        allowed = {
            listed,
            *map(str.strip, re.split("[|;]", listed)),
            *map(str.strip, re.split("[|;,/]", listed)),
        }
        is_open = listed in ("*", "all", "any", "alle")
        return LineRow(
            line,
            row,
            self.text(row, "current"),
            None if is_open else frozenset(allowed),
            self.efficiency(row),
        )

    def _closed(self, row: Row) -> Closed:
        parts, begin, end = (
            self.text(row, role) for role in ("closed", "closed_from", "closed_until")
        )
        if not (parts or begin or end):
            return Closed()
        if not self._calendar:
            raise InputError("A line's closed times need the plan's start. Give it (--start).")
        start, spans = self._calendar.start, [parts or ""]
        if begin:
            spans.append(f"{begin} to {end or begin}")
        elif end:
            opens = _opening(end, start)
            spans += [f"{text_of(start)} to {text_of(opens)}"] * (opens > start)
        return parse_closed(", ".join(spans), start.tzinfo or UTC)

    def speed_factors(self) -> dict[str, float] | None:
        """If the speeds say how much faster than the stated times each line is."""
        column, title = self.layout.columns.get("rate"), self.layout.title("rate")
        if column is None or header_of(title).minutes:
            return None
        speeds = {name: each.row.at(column) for name, each in self.lines.items() if each.row}
        in_per_cent = "%" in title + "".join(map(text_of, speeds.values()))
        try:
            if not in_per_cent and any(
                numbers.parse_amount(cell, self.mark) > numbers.LARGEST_FACTOR
                for cell in speeds.values()
                if cell != ""
            ):
                return None
        except ValueError:
            return None
        return {
            name: self.parse(each.row, column, lambda cell: numbers.parse_share(cell, self.mark))
            or 1.0
            for name, each in self.lines.items()
            if each.row
        }

    def piece_minutes(self, line: LineRow) -> float | None:
        row = line.row
        return row and (self.minutes_a_piece(row, "rate") or self.minutes_a_piece(row, "cycle"))


def _opening(text: str, start: datetime) -> datetime:
    """A bare date is the start of that day."""
    try:
        value, zone = parse_date(text), start.tzinfo or UTC
        return in_zone(value, zone) if isinstance(value, datetime) else start_of_day(value, zone)
    except ValueError as error:
        raise InputError(f"'{text}' {error}.") from None
