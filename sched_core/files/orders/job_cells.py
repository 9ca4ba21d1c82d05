"""The cells of a job list, column by column, so that a fault in one hides none in another."""

import re
from collections.abc import Callable
from typing import TypeVar

from sched_core.errors import InputError
from sched_core.files.cells import numbers
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import MINUTES_IN, header_of, same_name
from sched_core.files.cells.table import Cell, Row, text_of
from sched_core.files.orders.columns.job_columns import MOST_NAMED_COLUMNS, QUANTITIES, Layout
from sched_core.files.orders.columns.vocabulary import is_blank, is_value, parse_yes, says
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.priorities import priority_weights

Value = TypeVar("Value")
_NUMERIC = (*QUANTITIES, "duration", "rate", "cycle", "due", "weight", "power", "setup", "release")
LARGEST_USUAL_WEIGHT = 100


class JobCells:
    """A cell at fault gives None."""

    def __init__(
        self, layout: Layout, rows: list[Row], options: ReadOptions, findings: Findings
    ) -> None:
        self.layout, self.rows, self.options, self.findings = layout, rows, options, findings
        columns = [layout.columns[role] for role in _NUMERIC if role in layout.columns]
        cells = [row.at(at) for at in [*columns, *layout.lines.values()] for row in rows]
        self.mark = numbers.find_decimal_mark(layout.table, cells, options.decimal)
        self.unit_columns: set[int] = set()

    def column(self, at: int | None, parser: Callable[[Cell], Value]) -> list[Value | None]:
        title = "" if at is None else self.layout.headers[at]
        return [
            self.findings.parse(self.layout.table, row, title, row.at(at), parser)
            for row in self.rows
        ]

    def optional(self, role: str, parser: Callable[[Cell], Value]) -> list[Value | None]:
        return self.column(
            self.layout.columns.get(role), lambda cell: None if is_blank(cell) else parser(cell)
        )

    def texts(self, at: int | None) -> list[str | None]:
        """Each as it is first spelt."""
        spelling: dict[str, str] = {}
        return [
            spelling.setdefault(same_name(row.at(at)), text_of(row.at(at))) or None
            for row in self.rows
        ]

    def has_bare_numbers(self, at: int) -> bool:
        return any(
            not is_blank(row.at(at)) and not numbers.has_own_unit(row.at(at)) for row in self.rows
        )

    def unit_question(self, at: int, option: str) -> InputError:
        return InputError(
            f"{self.layout.table.name}, column '{self.layout.headers[at]}': the header gives no "
            f"unit of time for {self.layout.sample(at).examples()}. Choose {option}, or add (min) "
            "or (h) to the header."
        )

    def units_beside(self, at: int) -> list[float | None] | None:
        """Each row's unit of time for that column, if another column holds it."""
        layout = self.layout
        found = [other for other in layout.unused[:MOST_NAMED_COLUMNS] if self._holds_units(other)]
        if not found:
            return None
        column = min(found, key=lambda other: (other < at, abs(other - at)))
        self.unit_columns.add(column)
        self.findings.notes.append(
            f"'{layout.headers[at]}' is read in the units of '{layout.headers[column]}'."
        )

        def parse(cell: Cell) -> float | None:
            if cell != "" and _time_unit(cell) is None:
                raise ValueError("is no unit of time. Enter s, min, h or days")
            return _time_unit(cell)

        return self.column(column, parse)

    def _holds_units(self, column: int) -> bool:
        cells, layout = self.layout.sample(column).cells, self.layout
        if not cells or 2 * sum(_time_unit(cell) is not None for cell in cells) <= len(cells):
            return False
        # S and M could be sizes, and M after a quantity is metres.
        after_quantity = any(
            at == column - 1 for role in QUANTITIES for _, at in layout.fits.get(role, [])
        )
        is_named = says(header_of(layout.headers[column]), "unit") and not after_quantity
        return is_named or any(len(text_of(cell)) > 1 for cell in cells)

    def times(
        self,
        at: int,
        units: list[float | None],
        parser: Callable[[Cell, str, float], float],
        may_be_blank: bool = False,
    ) -> list[float | None]:
        def parse(row: Row, unit: float | None) -> float | None:
            def checked(cell: Cell) -> float | None:
                if may_be_blank and (is_blank(cell) or is_value(cell, "forbidden")):
                    return None
                if unit is None and cell != "" and not numbers.has_own_unit(cell):
                    raise ValueError("has no unit of time beside it. Enter one")
                return parser(cell, self.mark, unit or 1)

            return self.findings.parse(
                self.layout.table, row, self.layout.headers[at], row.at(at), checked
            )

        return [parse(row, unit) for row, unit in zip(self.rows, units, strict=True)]

    def own_setups(self, duration_unit: float) -> list[float | None]:
        """The setup column: one time a job, whatever ran before."""
        at, title = self.layout.columns["setup"], self.layout.title("setup")
        unit = MINUTES_IN.get(self.options.setup_unit or "") or header_of(title).minutes
        units = None
        if unit is None and self.has_bare_numbers(at) and not (units := self.units_beside(at)):
            if duration_unit != 1:
                raise self.unit_question(at, "the setup unit (--setup-unit)")
            self.findings.notes.append(f"'{title}' has no unit, and is read as minutes.")
        return self.times(at, units or [unit or 1.0] * len(self.rows), numbers.parse_minutes)

    def quantities(self) -> list[float | None]:
        """What is left to make."""
        layout = self.layout

        def amount(cell: Cell) -> float:
            return numbers.parse_amount(cell, self.mark)

        left = self.optional(
            "remaining", lambda cell: max(numbers.parse_figure(cell, self.mark)[0], 0.0)
        )
        if "remaining" in layout.columns and None not in left:
            return left
        whole = self.column(layout.columns.get("quantity", layout.columns.get("remaining")), amount)
        return [
            rest if rest is not None else count and max(count - (done or 0), 0.0)
            for rest, count, done in zip(left, whole, self.optional("done", amount), strict=True)
        ]

    def firm(self) -> list[bool | None]:
        return self.optional("firm", parse_yes)

    def weights(self) -> list[float | None]:
        layout, notes = self.layout, self.findings.notes
        role = "priority" if "priority" in layout.columns else "weight"
        if role not in layout.columns:
            notes.append("There is no weight column, so every job has the weight 1.")
            return [1.0] * len(self.rows)
        mapping = priority_weights(layout.values("priority", self.rows), self.options.priorities)
        by_name = {same_name(value): weight for value, weight in mapping.items()}
        if pairs := [f"{value} → {w:g}" for value, w in mapping.items() if w is not None]:
            notes.append(f"Priorities become these weights: {listing(pairs)}.")
        if blank := [row.number for row in self.rows if is_blank(layout.cell(row, role))]:
            notes.append(f"With no {role}, row {listing(blank)} has the weight 1.")

        def parse(cell: Cell) -> float:
            if is_blank(cell):
                return 1.0
            if role == "weight":
                return numbers.parse_amount(cell, self.mark)
            if (weight := by_name[same_name(cell)]) is None:
                raise ValueError("is no known priority. Give it a weight (--priority NAME=WEIGHT)")
            return float(weight)

        weights = self.column(layout.columns[role], parse)
        if role == "weight" and "weight" not in self.options.columns:
            self._check_for_masses(max(filter(None, weights), default=0))
        return weights

    def _check_for_masses(self, largest: float) -> None:
        title = self.layout.title("weight")
        if largest <= LARGEST_USUAL_WEIGHT or header_of(title).key not in ("weight", "gewicht"):
            return
        doubt = f"'{title}' goes up to {largest:,g}, and could be a mass"
        if "priority" in self.layout.fits:
            self.findings.fault(
                f"{self.layout.table.name}: {doubt}. Choose it as the weight of lateness, or none "
                "to go "
                "by the priorities (--map weight=HEADER, or --map weight=)."
            )
        else:
            self.findings.notes.append(f"{doubt}. It is read as how much lateness counts.")

    def powers(self) -> list[float | None]:
        title = self.layout.title("power")
        unit = header_of(title).kilowatts
        if title and unit is None:
            self.findings.notes.append(f"'{title}' has no unit, and is read as kW.")
        return self.optional(
            "power", lambda cell: numbers.parse_kilowatts(cell, self.mark, unit or 1)
        )


def _time_unit(cell: Cell) -> float | None:
    """Of "hrs", and of a rate's "kg/h"."""
    return MINUTES_IN.get(re.split("/ ?|per ", same_name(cell))[-1].rstrip("."))
