"""The cells of a job list to jobs."""

from collections.abc import Callable
from datetime import date

from sched_core.errors import InputError
from sched_core.files.cells import numbers
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import MINUTES_IN, header_of, same_name
from sched_core.files.cells.table import Cell, Row, text_of
from sched_core.files.orders import due_times
from sched_core.files.orders.job_columns import ROLES, has_role, rivals
from sched_core.files.orders.job_rows import Layout
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.priorities import priority_weights
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Job

_NUMERIC = ("duration", "quantity", "rate", "cycle", "due", "weight", "power", "setup")
LARGEST_USUAL_WEIGHT = 100
_BLANKS = {"", "-", "–", "n/a", "na"}


def check_columns(layout: Layout, options: ReadOptions) -> None:
    columns, faults = layout.columns, []
    has_time = "duration" in columns or ("quantity" in columns and {"rate", "cycle"} & set(columns))
    for role, is_there in (("duration", has_time), ("due", "due" in columns)):
        if not is_there:
            faults.append(
                f"{layout.table.place(layout.table.rows[layout.header])}: none of the headers "
                f"{listing([name[:30] for name in layout.headers])} is known as "
                f"'{ROLES[role].title}'. Choose that column (--map {role}=HEADER), or rename it."
            )
    for role in ("duration", "due", "weight"):
        if role not in options.columns and (both := rivals(layout.table, layout.header, role)):
            faults.append(
                f"{layout.table.name}: {' and '.join(layout.headers[at] for at in both)} could "
                f"each be '{ROLES[role].title}'. Choose one (--map {role}=HEADER)."
            )
    if faults:
        raise InputError(*faults)


class JobList:
    """Reads column by column, so that a fault in one hides none in another."""

    def __init__(
        self, layout: Layout, rows: list[Row], options: ReadOptions, findings: Findings
    ) -> None:
        self._layout, self._rows, self._options, self._findings = layout, rows, options, findings
        cells = [layout.cell(row, role) for role in _NUMERIC for row in rows]
        self._mark = numbers.find_decimal_mark(layout.table, cells, options.decimal)
        if self._mark == ",":
            findings.notes.append("Numbers are read with a decimal comma.")
        self._unit = 1.0
        self.first_due_day: date | None = None  # Set if the dates lack a plan start.
        self.names = self._names()
        spelling = {same_name(family): family for family in layout.values("family", rows)}
        self.families = [spelling.get(same_name(layout.cell(row, "family"))) for row in rows]

    def jobs(self, calendar: Calendar | None) -> list[Job]:
        """All jobs, or none if there is a fault."""
        layout, findings = self._layout, self._findings
        has_dates = due_times.holds_dates(layout, self._rows, self._mark, calendar)
        minutes, dues = [], []
        with findings.collecting():
            minutes = self._minutes(has_dates)
        with findings.collecting():
            dues = self._dues(has_dates, calendar)
        weights, powers = self._weights(), self._powers()
        if findings.faults:
            return []
        return [
            Job(name, length, due.minutes, weight, power, family, due.moment)
            for name, length, due, weight, power, family in zip(
                self.names, minutes, dues, weights, powers, self.families, strict=True
            )
            if length is not None and due is not None and weight is not None
        ]

    def own_setups(self) -> list[float | None]:
        """The setup column: one time a job, whatever ran before."""
        title, chosen = self._layout.title("setup"), self._options.setup_unit
        unit = MINUTES_IN[chosen] if chosen else header_of(title).minutes
        if unit is None and self._has_bare_numbers("setup"):
            if self._unit != 1:
                raise self._unit_question("setup", "the setup unit (--setup-unit)")
            self._findings.notes.append(f"'{title}' has no unit, and is read as minutes.")
        return self._column(
            "setup", lambda cell: numbers.parse_minutes(cell, self._mark, unit or 1)
        )

    def _column(self, role: str, parser: Callable[[Cell], float | None]) -> list[float | None]:
        layout = self._layout
        return [
            self._findings.parse(
                layout.table, row, layout.title(role), layout.cell(row, role), parser
            )
            for row in self._rows
        ]

    def _has_bare_numbers(self, role: str) -> bool:
        cells = (self._layout.cell(row, role) for row in self._rows)
        return any(cell != "" and not numbers.has_own_unit(cell) for cell in cells)

    def _unit_question(self, role: str, option: str) -> InputError:
        return InputError(
            f"{self._layout.table.name}, column '{self._layout.title(role)}': the header gives no "
            f"unit of time. Choose {option}, or add (min) or (h) to the header."
        )

    def _names(self) -> list[str]:
        layout = self._layout
        if "name" not in layout.columns:
            self._findings.notes.append("No column names the jobs, so they are numbered from 1.")
            return [str(number) for number in range(1, len(self._rows) + 1)]
        seen: dict[str, int] = {}
        for row in self._rows:
            name, place = layout.cell(row, "name"), layout.table.place(row, layout.title("name"))
            first = seen.setdefault(same_name(name), row.number)
            if name == "":
                self._findings.fault(f"{place}: the cell is empty. Enter the job's name.")
            elif first != row.number:
                self._findings.fault(
                    f"{place}: '{text_of(name)}' is also in row {first}. Rename one."
                )
        return [text_of(layout.cell(row, "name")) for row in self._rows]

    def _minutes(self, has_dates: bool) -> list[float | None]:
        layout, mark, chosen = self._layout, self._mark, self._options.duration_unit
        role = next(role for role in ("duration", "rate", "cycle") if role in layout.columns)
        if "quantity" in layout.columns and {"rate", "cycle"} & set(layout.columns):
            role = "rate" if "rate" in layout.columns else "cycle"
        title = layout.title(role)
        unit = MINUTES_IN[chosen] if chosen else header_of(title).minutes
        if unit is None and self._has_bare_numbers(role):
            # Beside due times in the same unit, a wrong guess would change no order.
            if has_dates or role != "duration" or header_of(layout.title("due")).minutes:
                raise self._unit_question(role, "the duration unit (--duration-unit)")
            self._findings.notes.append(f"'{title}' has no unit, and is read as minutes.")
        is_clock = ":" in text_of(layout.cell(self._rows[0], role))
        self._unit = unit or (60.0 if is_clock else 1.0)
        if role == "rate":
            each = self._column(role, self._minutes_a_piece)
        else:
            each = self._column(role, lambda cell: numbers.parse_minutes(cell, mark, unit or 1))
        if role == "duration":
            return each
        quantities = self._column("quantity", lambda cell: numbers.parse_amount(cell, mark))
        return [
            None if count is None or time is None else round(count * time, 6)
            for count, time in zip(quantities, each, strict=True)
        ]

    def _minutes_a_piece(self, cell: Cell) -> float:
        rate = numbers.parse_amount(cell, self._mark)
        if rate < 1e-9:
            raise ValueError("would never finish. Enter a rate above 0")
        return self._unit / rate

    def _dues(self, has_dates: bool, calendar: Calendar | None) -> list[due_times.Due | None]:
        given = self._layout, self._rows, self._mark
        if not has_dates:
            return due_times.read_due_lengths(*given, self._unit, self._findings)
        try:
            return due_times.read_due_dates(*given, self._options.dates, calendar, self._findings)
        except due_times.MissingStartError as error:
            self.first_due_day = error.first_day
            raise

    def _weights(self) -> list[float | None]:
        layout, notes = self._layout, self._findings.notes
        role = "priority" if "priority" in layout.columns else "weight"
        if role not in layout.columns:
            notes.append("There is no weight column, so every job has the weight 1.")
            return [1.0] * len(self._rows)
        mapping = priority_weights(layout.values("priority", self._rows), self._options.priorities)
        by_name = {same_name(value): weight for value, weight in mapping.items()}
        if pairs := [f"{value} → {w:g}" for value, w in mapping.items() if w is not None]:
            notes.append(f"Priorities become these weights: {listing(pairs)}.")
        if blank := [r.number for r in self._rows if same_name(layout.cell(r, role)) in _BLANKS]:
            notes.append(f"With no {role}, row {listing(blank)} has the weight 1.")

        def parse(cell: Cell) -> float:
            if same_name(cell) in _BLANKS:
                return 1.0
            if role == "weight":
                return numbers.parse_amount(cell, self._mark)
            if (weight := by_name[same_name(cell)]) is None:
                raise ValueError("is no known priority. Give it a weight (--priority NAME=WEIGHT)")
            return float(weight)

        weights = self._column(role, parse)
        if role == "weight" and "weight" not in self._options.columns:
            self._check_for_masses(max(filter(None, weights), default=0))
        return weights

    def _check_for_masses(self, largest: float) -> None:
        layout = self._layout
        title = layout.title("weight")
        if largest <= LARGEST_USUAL_WEIGHT or header_of(title).key not in ("weight", "gewicht"):
            return
        doubt = f"'{title}' goes up to {largest:,g}, and could be a mass"
        if has_role(layout.table, layout.header, "priority"):
            self._findings.fault(
                f"{layout.table.name}: {doubt}. Choose it as the weight of lateness, or none to go "
                "by the priorities (--map weight=HEADER, or --map weight=)."
            )
        else:
            self._findings.notes.append(f"{doubt}. It is read as how much lateness counts.")

    def _powers(self) -> list[float | None]:
        title = self._layout.title("power")
        unit = header_of(title).kilowatts
        if title and unit is None:
            self._findings.notes.append(f"'{title}' has no unit, and is read as kW.")

        def parse(cell: Cell) -> float | None:
            is_blank = same_name(cell) in _BLANKS
            return None if is_blank else numbers.parse_kilowatts(cell, self._mark, unit or 1)

        return self._column("power", parse)
