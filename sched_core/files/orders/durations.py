"""How long each row of a job list takes on each line, from wherever the planner keeps that."""

from dataclasses import dataclass, field

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells import numbers
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import MINUTES_IN, header_of, same_name
from sched_core.files.cells.table import text_of
from sched_core.files.orders.columns.job_columns import QUANTITIES, is_rate_header, line_unit
from sched_core.files.orders.job_cells import JobCells
from sched_core.files.orders.sides.lines import LineRow, LineTable
from sched_core.files.orders.sides.products import ANY_LINE, Making, ProductTable
from sched_core.model.arrays import Floats


@dataclass
class Durations:
    """The nearest source wins: the job's row, its product, its line, and last the one rate."""

    cells: JobCells
    lines: list[LineRow]
    line_table: LineTable | None
    products: ProductTable | None
    product_names: list[str | None]
    has_dates: bool
    unit: float = 1.0  # Of the durations, which bare due times share.
    unrated: list[str] = field(default_factory=list)

    def minutes(self) -> Floats:
        """By line and row; NaN where the line cannot run it."""
        layout, options, notes = self.cells.layout, self.cells.options, self.cells.findings.notes
        has_quantity = bool({*QUANTITIES} & layout.columns.keys())
        own = next(
            (role for role in ("rate", "cycle") if role in layout.columns and has_quantity), None
        )
        factors = self.line_table.speed_factors() if self.line_table else None
        if layout.lines:
            minutes, factors = self._line_columns(), None
        elif "duration" in layout.columns and not own:
            at = layout.columns["duration"]
            minutes = np.tile(
                self._times(at, header_of(layout.headers[at]).minutes, is_length=True),
                (len(self.lines), 1),
            )
            if options.rate or (
                self.line_table and "rate" in self.line_table.layout.columns and not factors
            ):
                notes.append(
                    f"The rates are not used, as '{layout.title('duration')}' gives the times."
                )
        else:
            factors = factors if own or self.products or options.rate or options.rates else None
            minutes = self._from_rates(own, has_quantity, bool(factors))
        shares = np.array(
            [
                line.efficiency * (factors or {}).get(same_name(line.line.name), 1.0)
                for line in self.lines
            ]
        )
        if options.efficiency:
            shares *= numbers.parse_share(float(options.efficiency), ".")
        if (shares != 1).any():
            notes.append("The times are divided by each line's speed and efficiency.")
            return np.asarray(np.round(minutes / shares[:, None], 6))
        return minutes

    def _times(
        self,
        at: int,
        unit: float | None,
        *,
        is_length: bool = False,
        is_rate: bool = False,
        may_be_blank: bool = False,
    ) -> Floats:
        cells, layout, units = self.cells, self.cells.layout, None
        unit = MINUTES_IN.get(cells.options.duration_unit or "") or unit
        if unit is None and cells.has_bare_numbers(at) and not (units := cells.units_beside(at)):
            # Beside due times in the same unit, a wrong guess would change no order.
            if self.has_dates or not is_length or header_of(layout.title("due")).minutes:
                raise cells.unit_question(at, "the duration unit (--duration-unit)")
            cells.findings.notes.append(
                f"'{layout.headers[at]}' has no unit, and is read as minutes."
            )
        is_clock = ":" in text_of(cells.rows[0].at(at))
        self.unit = unit or (units and units[0]) or (60.0 if is_clock else 1.0)
        parser = numbers.parse_piece_minutes if is_rate else numbers.parse_minutes
        return np.array(
            cells.times(at, units or [unit or 1.0] * len(cells.rows), parser, may_be_blank), float
        )

    def _line_columns(self) -> Floats:
        layout, minutes = (
            self.cells.layout,
            np.full((len(self.lines), len(self.cells.rows)), np.nan),
        )
        columns = {same_name(name): at for name, at in layout.lines.items()}
        for row, line in zip(minutes, self.lines, strict=True):
            if (at := columns.get(same_name(line.line.name))) is not None:
                is_rate = is_rate_header(layout.headers[at])
                row[:] = self._times(
                    at,
                    line_unit(layout.headers[at]),
                    is_length=not is_rate,
                    is_rate=is_rate,
                    may_be_blank=True,
                )
                if is_rate:
                    row[:] = np.round(row * np.array(self.cells.quantities(), float), 6)
        self.cells.findings.notes.append(
            f"Each job runs on one of {listing(list(layout.lines))}, in the time of that line's "
            "column."
        )
        return minutes

    def _from_rates(self, own_role: str | None, has_quantity: bool, has_factors: bool) -> Floats:
        cells, layout, options = self.cells, self.cells.layout, self.cells.options
        counts = (
            np.array(cells.quantities(), float)
            if has_quantity
            else np.full(len(cells.rows), np.nan)
        )
        own = np.full(len(counts), np.nan)
        if own_role:
            has_others = bool(self.products or self.line_table or options.rate or options.rates)
            unit = header_of(layout.title(own_role)).minutes
            own = self._times(
                layout.columns[own_role], unit, is_rate=own_role == "rate", may_be_blank=has_others
            )
        table = None if has_factors else self.line_table
        usual = np.array(
            [
                (table and table.piece_minutes(line)) or (options.rate and 60 / options.rate)
                for line in self.lines
            ],
            float,
        )
        if not own_role:
            self.unit = MINUTES_IN.get(options.duration_unit or "", np.nan)
        typed = {same_name(product): 60 / rate for product, rate in options.rates.items()}
        keys = (
            self.products.keys
            if self.products
            else [same_name(name or "") for name in self.product_names]
        )
        names, making = [same_name(line.line.name) for line in self.lines], {}
        for key in set(keys):
            ways = self.products.making(key, with_times=True) if self.products else {}
            making[key] = _on_lines(
                {ANY_LINE: Making(typed[key])} if key in typed else ways, names, usual
            )
        pieces, whole = np.array([making[key] for key in keys]).transpose(1, 2, 0)
        minutes = np.round(np.where(np.isnan(own), pieces, own) * counts, 6)
        minutes = np.where(np.isnan(minutes), whole, minutes)
        lacking = np.isnan(minutes).all(axis=0) & (~np.isnan(counts) | (not has_quantity))
        if lacking.any() and not (own_role and cells.findings.faults):
            raise self._no_rate(
                [self.product_names[at] for at in np.flatnonzero(lacking)], has_quantity
            )
        return np.asarray(minutes)

    def _no_rate(self, products: list[str | None], has_quantity: bool) -> InputError:
        layout = self.cells.layout
        self.unrated = list(dict.fromkeys(filter(None, products)))
        if not has_quantity:
            return InputError(
                f"{layout.table.name} has no duration, and no quantity to go with the rates. "
                "Choose one of them (--map duration=HEADER, or --map quantity=HEADER)."
            )
        which = f" for {listing(self.unrated, 30)}" if self.unrated else ""
        return InputError(
            f"{layout.table.name} has quantities, but there is no rate{which}. Give one rate for "
            "all (--rate PER_HOUR), one for each product (--product-rate NAME=PER_HOUR), or a "
            "table "
            "of products (--products FILE)."
        )


def _on_lines(ways: dict[str, Making], lines: list[str], usual: Floats) -> Floats:
    """Minutes a piece and a job, on each line. A product listed for some lines runs only there."""
    times = np.full((2, len(lines)), np.nan)
    for at, line in enumerate(lines):
        way = ways.get(line) or ways.get(ANY_LINE) or (None if ways else Making())
        if way:
            has_own = way.piece_minutes is not None or way.job_minutes is not None
            times[:, at] = np.array(way[:2] if has_own else (usual[at], None), float)
    return times
