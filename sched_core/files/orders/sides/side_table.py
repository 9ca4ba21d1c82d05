"""What the tables of lines and of products share."""

from collections.abc import Callable, Collection
from typing import TypeVar

from sched_core.errors import InputError
from sched_core.files.cells import numbers
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.headers import MINUTES_IN, header_of, same_name
from sched_core.files.cells.table import Cell, Row, Table, text_of
from sched_core.files.orders.columns.job_columns import find_layout
from sched_core.files.orders.columns.unused_columns import note_unused
from sched_core.files.orders.columns.vocabulary import is_blank
from sched_core.files.orders.job_rows import TOTAL
from sched_core.files.orders.options import ReadOptions

Value = TypeVar("Value")
_FIGURES = ("rate", "cycle", "duration", "power", "run_kw", "idle_kw", "restart", "efficiency")


def _is_entry(row: Row) -> bool:
    """Not a total, and not a rule of dashes."""
    is_total = TOTAL.fullmatch(same_name(row.at(0)).rstrip(":"))
    return not is_total and any(map(str.isalnum, "".join(map(text_of, row.cells))))


class SideTable:
    """An empty cell gives None, as one at fault does."""

    def __init__(
        self,
        table: Table,
        kind: str,
        options: ReadOptions,
        findings: Findings,
        lines: Collection[str] = (),
    ) -> None:
        self.name, self.options, self.findings = table.name, options, findings
        layout = self.layout = find_layout(table, {}, (), lines, kind)
        self.rows = [row for row in layout.body if _is_entry(row)]
        columns = [at for role in _FIGURES for _, at in layout.fits.get(role, [])]
        cells = [row.at(at) for at in [*columns, *layout.lines.values()] for row in self.rows]
        self.mark = numbers.find_decimal_mark(table, cells, options.decimal)

    def note_unused(self) -> None:
        note_unused(self.layout, self.findings, f" in {self.name}")

    def parse(self, row: Row, column: int | None, parser: Callable[[Cell], Value]) -> Value | None:
        if column is None or is_blank(row.at(column)):
            return None
        return self.findings.parse(
            self.layout.table, row, self.layout.headers[column], row.at(column), parser
        )

    def text(self, row: Row, role: str) -> str | None:
        return self.parse(row, self.layout.columns.get(role), text_of)

    def kilowatts(self, row: Row, role: str) -> float | None:
        unit = header_of(self.layout.title(role)).kilowatts or 1
        return self.parse(
            row,
            self.layout.columns.get(role),
            lambda cell: numbers.parse_kilowatts(cell, self.mark, unit),
        )

    def efficiency(self, row: Row) -> float:
        share = self.parse(
            row,
            self.layout.columns.get("efficiency"),
            lambda cell: numbers.parse_share(cell, self.mark),
        )
        return share or 1.0

    def minutes_a_piece(self, row: Row, role: str) -> float | None:
        """From the column of the role "rate" or "cycle"."""
        return self.piece_time(
            row,
            self.layout.columns.get(role),
            header_of(self.layout.title(role)).minutes,
            role == "rate",
        )

    def piece_time(
        self, row: Row, column: int | None, unit: float | None, is_rate: bool
    ) -> float | None:
        if column is None or is_blank(row.at(column)):
            return None
        unit = unit or MINUTES_IN.get(self.options.duration_unit or "")
        if unit is None and not numbers.has_own_unit(row.at(column)):
            raise InputError(
                f"{self.name}, column '{self.layout.headers[column]}': the header gives no unit of "
                "time. Choose the duration unit (--duration-unit), or add one such as (pcs/h) or "
                "(s) to the header."
            )
        parser = numbers.parse_piece_minutes if is_rate else numbers.parse_minutes
        return self.parse(row, column, lambda cell: parser(cell, self.mark, unit or 1))
