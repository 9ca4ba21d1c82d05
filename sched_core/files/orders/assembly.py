"""Putting a job list and the tables beside it together as one problem."""

import re
from dataclasses import replace

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of, natural_order, same_name
from sched_core.files.cells.table import Table
from sched_core.files.orders.columns.job_columns import Layout
from sched_core.files.orders.durations import Durations
from sched_core.files.orders.job_cells import JobCells
from sched_core.files.orders.job_times import TIME_ROLES, JobTimes, Time
from sched_core.files.orders.order_book import Reading
from sched_core.files.orders.selection import Order
from sched_core.files.orders.setup_sources import ONE_MACHINE, SetupSources
from sched_core.files.orders.sides.lines import LineRow, LineTable
from sched_core.files.orders.sides.products import ANY_LINE, ProductTable
from sched_core.model.arrays import Floats
from sched_core.model.calendar import Calendar
from sched_core.model.instance import MAX_LINES, Instance, Job
from sched_core.model.line import Line, plant_calendar


class Assembly:
    """Each step collects its faults, so that one hides none in another."""

    def __init__(
        self, reading: Reading, layout: Layout, orders: list[Order], calendar: Calendar | None
    ) -> None:
        self.reading, self.layout, self.orders, self.calendar = reading, layout, orders, calendar
        options, findings = self.options, self.findings = reading.options, reading.findings
        self.cells = JobCells(layout, [order.rows[0] for order in orders], options, findings)
        self.all_cells = JobCells(
            layout, [row for order in orders for row in order.rows], options, findings
        )
        if self.all_cells.mark == ",":
            findings.notes.append("Numbers are read with a decimal comma.")
        self.names, self.owners = (
            [order.name for order in orders],
            np.repeat(range(len(orders)), [len(o.rows) for o in orders]),
        )
        self.firsts = np.searchsorted(self.owners, range(len(orders)))
        lines, products = reading.sides.get("lines"), reading.sides.get("products")
        self.line_table = (
            LineTable(lines, options, calendar, findings) if isinstance(lines, Table) else None
        )
        self.products = None
        if isinstance(products, Table):
            known = [*layout.lines, *(self.line_table.lines if self.line_table else ())]
            self.products = ProductTable(
                products, layout, self.all_cells.rows, known, options, findings
            )
            self._use("product", self.products.column)
        self.product_names = self.all_cells.texts(
            layout.columns.get("product", layout.columns.get("family"))
        )
        self.families = self._families()
        self.lines = self._lines()
        self.has_lines = len(self.lines) > 1 or bool(self.line_table)

    def _use(self, role: str, column: int | None) -> None:
        if column is not None:
            self.layout.columns.setdefault(role, column)

    def _families(self) -> list[str | None]:
        columns = self.layout.columns
        families = self.cells.texts(columns.get("family"))
        if self.products and columns.get("family") in (None, self.products.column):
            listed = [self.products.family_of(self.products.keys[at]) for at in self.firsts]
            return [theirs or own for theirs, own in zip(listed, families, strict=True)]
        return families

    def _lines(self) -> list[LineRow]:
        layout, table, wanted = self.layout, self.line_table, self.options.only_machine
        named = [*layout.lines, *(self.products.line_names if self.products else ())]
        assigned = layout.values("machine", self.all_cells.rows)
        lines = dict(table.lines) if table else {}
        if table and (
            unknown := [
                name
                for name in dict.fromkeys([*layout.lines, *assigned])
                if same_name(name) not in lines
            ]
        ):
            raise InputError(
                f"{layout.table.name} has jobs for {listing(unknown)}, but {table.name} has no "
                "such "
                "line. Add it, or correct the name. It has "
                f"{listing([each.line.name for each in lines.values()])}."
            )
        if table and (others := [name for name in named if same_name(name) not in lines]):
            self.findings.notes.append(
                f"The rates for {listing(others)} are not used, as {table.name} has no such line."
            )
        met = [*named, *assigned]
        if not layout.lines and len({re.sub(r"\d+", "", name) for name in met}) == 1:
            met.sort(key=natural_order)  # Which numbered line a row names first is chance.
        for name in [] if table else met:
            lines.setdefault(same_name(name), LineRow(Line(name)))
        if len(lines) > MAX_LINES and not wanted:
            raise InputError(
                f"{layout.table.name} has {len(lines):,} lines, and the limit is {MAX_LINES}. "
                "Choose "
                "the ones to plan (--keep COLUMN=VALUE), or one (--only-machine)."
            )
        return (
            [lines[same_name(wanted)]]
            if wanted
            else list(lines.values()) or [LineRow(Line(ONE_MACHINE))]
        )

    def instance(self, name: str) -> Instance | None:
        cells, findings = self.cells, self.findings
        calendar = plant_calendar(self.calendar, [each.line for each in self.lines])
        clock = JobTimes(
            self.layout, cells.rows, cells.mark, self.options.dates, calendar, findings
        )
        durations = Durations(
            self.all_cells,
            self.lines,
            self.line_table,
            self.products,
            self.product_names,
            clock.holds_dates("due"),
        )
        minutes, pins = np.zeros((len(self.lines), len(self.orders))), [None] * len(self.orders)
        with findings.collecting():
            minutes, pins = self._on_lines(durations.minutes())  # type: ignore[assignment]
        self.reading.unrated = durations.unrated
        due, release, fixed = (self._times(clock, role, durations.unit) for role in TIME_ROLES)
        weights, firm, (powers, line_powers) = cells.weights(), cells.firm(), self._powers()
        products = [self.product_names[at] for at in self.firsts]
        sources = SetupSources(
            self.reading, self.cells, self.lines, self.products, self.names, self.families, products
        )
        tables = sources.tables(~np.isnan(minutes), durations.unit)
        self.layout.columns |= {
            f"unit {at}": at for at in cells.unit_columns | self.all_cells.unit_columns
        }
        if findings.faults:
            return None
        if stock := due.count(None) * ("due" in self.layout.columns):
            findings.notes.append(
                f"With no due time, {stock:,} of the jobs are for stock, and never late."
            )
        jobs = [
            Job(
                name=self.names[at],
                minutes=float(np.nan_to_num(np.fmin.reduce(minutes[:, at]))),
                due=time.minutes if time else None,
                weight=weights[at] or 0.0,
                power_kw=powers[at],
                family=sources.families[at],
                due_at=time.moment if time else None,
                release=max(ready.minutes, 0.0) if ready else 0.0,
                firm=bool(firm[at] and time),
                line=pins[at],
                fixed_start=max(start.minutes, 0.0) if start else None,
            )
            for at, (time, ready, start) in enumerate(zip(due, release, fixed, strict=True))
        ]
        lines = [
            replace(
                each.line, minutes=times, setups=table, job_kw=None if np.isnan(kw).all() else kw
            )
            for each, times, table, kw in zip(self.lines, minutes, tables, line_powers, strict=True)
        ]
        return Instance(
            jobs, tables[0], None, name, (), self.calendar, lines=lines if self.has_lines else None
        )

    def _times(self, clock: JobTimes, role: str, unit: float) -> list[Time | None]:
        column = self.layout.columns.get(role)
        with self.findings.collecting():
            is_bare = (
                column is not None
                and not header_of(self.layout.title(role)).minutes
                and self.cells.has_bare_numbers(column)
            )
            if (
                column is not None
                and is_bare
                and np.isnan(unit)
                and not (clock.holds_dates(role) or clock.holds_dates("due"))
            ):
                raise self.cells.unit_question(column, "the duration unit (--duration-unit)")
            return clock.read(role, unit)
        return [None] * len(self.orders)

    def _on_lines(self, by_row: Floats) -> tuple[Floats, list[str | None]]:
        """Each job's time on each line, and the line that it is pinned to."""
        rows, names = self.all_cells.rows, [same_name(each.line.name) for each in self.lines]
        is_faulty = np.asarray(np.isnan(by_row).all(axis=0)) & bool(self.findings.faults)
        listed = {product for each in self.lines for product in each.allowed or ()}
        if listed:
            column = self.layout.column_holding(listed, rows, [])
            self._use("product", column)
            keys = [
                {
                    same_name(each or "")
                    for each in (row.at(column), product, self.families[job], self.names[job])
                }
                for row, product, job in zip(rows, self.product_names, self.owners, strict=True)
            ]
            for times, each in zip(by_row, self.lines, strict=True):
                times[
                    [each.allowed is not None and each.allowed.isdisjoint(own) for own in keys]
                ] = np.nan
        assigned = np.array([same_name(self.layout.cell(row, "machine")) for row in rows])
        # Where each line has its own time, the planner may still move the job; else it has one
        # line.
        keeps_times = (
            bool(self.layout.lines or "duration" not in self.layout.columns)
            and len(rows) == len(self.orders)
            and (
                self.layout.lines or self.line_table or (self.products and self.products.line_names)
            )
        )
        pins: list[str | None] = [None] * len(self.orders)
        if self.has_lines and keeps_times:
            pins = [self.lines[names.index(name)].line.name if name else None for name in assigned]
        elif len(names) > 1:
            by_row[(assigned != "") & (assigned != np.array(names)[:, None])] = np.nan
        if self.options.repeats == "add":
            minutes = np.add.reduceat(
                np.where(np.isnan(by_row), np.fmin.reduce(by_row), by_row), self.firsts, axis=1
            )
            minutes[np.isnan(by_row[:, self.firsts])] = np.nan
        else:
            minutes = np.fmin.reduceat(by_row, self.firsts, axis=1)
        for at in np.flatnonzero(np.isnan(minutes).all(axis=0) & ~is_faulty[self.firsts]):
            self.findings.fault(
                f"{self.layout.table.place(self.cells.rows[at])}: job {self.names[at]} has no line "
                "that can run it. Give it a time on one, or allow its product there."
            )
        return minutes, pins

    def _powers(self) -> tuple[list[float | None], Floats]:
        """Each job's own, and by line those that depend on the line."""
        powers, by_line = self.cells.powers(), np.full((len(self.lines), len(self.orders)), np.nan)
        if self.products and "power" in self.products.layout.columns:
            making = {
                key: self.products.making(key, with_times=False) for key in set(self.products.keys)
            }
            for job, at in enumerate(self.firsts):
                ways = making[self.products.keys[at]]
                found = [
                    ways.get(same_name(each.line.name)) or ways.get(ANY_LINE) for each in self.lines
                ]
                kilowatts = [way.power_kw if way else None for way in found]
                if set(ways) != {ANY_LINE} and self.has_lines:
                    by_line[:, job] = np.array(kilowatts, float)
                elif powers[job] is None:
                    powers[job] = kilowatts[0]
        return powers, by_line
