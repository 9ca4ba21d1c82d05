"""Putting the orders and the tables beside them together as one problem."""

from dataclasses import dataclass, field, replace

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.table import text_of
from sched_core.files.orders.order_book import Frames, OrderBook, chosen_rows
from sched_core.files.orders.plan_times import make_calendar
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.recipe.recipe import ORDERS, Recipe
from sched_core.files.orders.roles import KINDS, MOMENTS
from sched_core.files.orders.tidy.calendars import lay_calendars
from sched_core.files.orders.tidy.durations import Durations, read_durations
from sched_core.files.orders.tidy.job_times import JobTimes, MissingStartError, Time
from sched_core.files.orders.tidy.lines import ONE_MACHINE, Lines, lines_named, read_lines
from sched_core.files.orders.tidy.placing import Placing, place_jobs
from sched_core.files.orders.tidy.products import (
    Making,
    lines_in,
    read_making,
    texts_for,
    valid_rows,
)
from sched_core.files.orders.tidy.selection import Order, open_rows, orders_of
from sched_core.files.orders.tidy.setup_sources import SetupSources
from sched_core.files.orders.tidy.stages.operations import (
    has_operations,
    operations_of,
    routed,
    rows_of,
    with_order_cells,
)
from sched_core.files.orders.tidy.stages.ties import Ties, read_ties
from sched_core.files.orders.tidy.started import read_started
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.tidy.weights import read_weights
from sched_core.model.arrays import Floats
from sched_core.model.calendar import Calendar
from sched_core.model.instance import MAX_JOBS, MAX_LINES, Instance, Job
from sched_core.model.line import plant_calendar


@dataclass
class Assembly:
    """Reads a book by a complete recipe. What is understood stays here, also if a fault ends it."""

    book: OrderBook
    recipe: Recipe
    findings: Findings
    tables: dict[str, list[TidyTable]] = field(default_factory=dict)  # By kind.
    planned: TidyTable | None = None  # The rows of the orders that are open.
    choices: list[str] = field(default_factory=list)  # The notes on which rows those are.
    orders: list[Order] = field(default_factory=list)
    lines: Lines = field(default_factory=Lines)
    durations: Durations | None = None  # Its rows are those of `orders`, one after another.
    untimed: list[int] = field(default_factory=list)  # Of `planned`: the rows that have no time.
    begun_only: list[str] = field(default_factory=list)  # Jobs that were begun, and do not run.
    setups: SetupSources | None = None
    ties: Ties | None = None
    proposed_start: str | None = None  # If there are dates, and nothing says when the plan starts.

    def choose_orders(self) -> TidyTable:
        self._open_tables()
        earlier = len(self.findings.notes)
        self.planned = open_rows(with_order_cells(self.tables[ORDERS][0]))
        self.choices = self.findings.notes[earlier:]
        return self.planned

    def read(self) -> Instance | None:
        """Each step collects its faults, so that one hides none in another."""
        planned = self.choose_orders()
        self.orders = operations_of(planned) if has_operations(planned) else orders_of(planned)
        _check_count(self.orders, planned)
        rows = planned.taking(at for order in self.orders for at in order.rows)
        jobs = planned.taking(order.rows[0] for order in self.orders)
        if rows.mark == ",":
            self.findings.notes.append("Numbers are read with a decimal comma.")
        calendar = self._usual_calendar(jobs)
        self.tables["products"] = [valid_rows(each, calendar) for each in self.tables["products"]]
        self.lines = self._lines(rows, calendar)
        calendar = lay_calendars(
            self.tables["hours"], self.tables["downtime"], self.lines, calendar
        )
        self.orders = routed(self.orders, planned, self.tables["products"])
        _check_count(self.orders, planned)
        return self._instance(
            rows_of(self.orders, planned, self.tables["products"], self.lines), calendar
        )

    def _open_tables(self) -> None:
        frames = Frames(self.book, self.recipe.tables, self.recipe.decimal, self.findings)
        self.tables = {kind: [] for kind in KINDS}
        for key, recipe in self.recipe.tables.items():
            if recipe.kind in (None, "unused", "lookup"):
                continue
            # The orders' own choice of rows is counted and noted later.
            choice = recipe.with_(keep={}, drop={}) if recipe.kind == ORDERS else recipe
            frame = chosen_rows(frames[key], choice)
            table = TidyTable(key, frame, recipe, self.recipe, self.findings)
            self.tables[table.kind].append(table)
            if recipe.skip_rows:
                self.findings.notes.append(
                    f"Skipped in {table.name} as totals or remarks: row "
                    f"{listing(recipe.skip_rows)}."
                )
        _check_width(self.tables[ORDERS][0])

    def _usual_calendar(self, jobs: TidyTable) -> Calendar | None:
        if not self.recipe.start:
            self._ask_for_start(jobs)
        calendar = make_calendar(self.recipe)
        if calendar and not self.recipe.timezone:
            self.findings.notes.append(
                f"No time zone is given, so times are in {calendar.start.tzinfo}."
            )
        return calendar

    def _ask_for_start(self, jobs: TidyTable) -> None:
        """Before anything else that needs one, as the dates suggest a day."""
        times = JobTimes(replace(jobs, findings=Findings(), faulty={}), None)
        others_need_it = any(self.tables[kind] for kind in ("lines", "hours", "downtime"))
        try:
            for role in MOMENTS:
                times.read(role)
        except MissingStartError as error:
            self.proposed_start = error.start
            if self.recipe.shifts or others_need_it:
                raise
        except InputError:
            return  # It is reported with the other faults of those columns.

    def _lines(self, rows: TidyTable, calendar: Calendar | None) -> Lines:
        own, tables = lines_in(rows), self.tables["lines"]
        if tables:
            lines = read_lines(tables, calendar)
            if unknown := lines.unknown(own):
                raise _unknown_lines(rows, unknown, tables[0], lines)
            if off := [each.line.name for each in lines if not each.is_in_service]:
                self.findings.notes.append(f"Out of service, by {tables[0].name}: {listing(off)}.")
        else:
            of_products = [name for table in self.tables["products"] for name in lines_in(table)]
            columns = list(rows.recipe.line_columns.values())
            named = [*columns, *of_products, *own]
            of_hours = [
                name for table in self.tables["hours"] for name in table.different("machine")
            ]
            if not named and len(of_hours) > 1:
                named = of_hours
            lines = lines_named(named or [ONE_MACHINE], keeps_order=bool(columns))
        if wanted := self.recipe.only_machine:
            lines = Lines(each for each, ok in zip(lines, lines.called(wanted), strict=True) if ok)
        if len(lines) > MAX_LINES:
            raise InputError(
                f"{rows.name} has {len(lines):,} lines, and the limit is {MAX_LINES}. Choose the "
                "ones to plan (--keep COLUMN=VALUE), or one (--only-machine)."
            )
        if not lines:
            raise InputError(f"{(tables or [rows])[0].name} names no line. Enter one.")
        return lines

    def _families(self, jobs: TidyTable) -> list[str | None]:
        """The orders' own, unless that column only names the product."""
        families = jobs.texts("family")
        for table in reversed(self.tables["products"]):
            if table.has("family") and jobs.header("family") in (None, table.recipe.by):
                pairs = zip(texts_for(table, table.header("family"), jobs), families, strict=True)
                families = [listed or own for listed, own in pairs]
        return families

    def _instance(self, rows: TidyTable, calendar: Calendar | None) -> Instance | None:
        findings, names = self.findings, [order.name for order in self.orders]
        firsts = np.cumsum([0, *(len(order.rows) for order in self.orders)])[:-1]
        jobs = rows.taking(firsts.tolist())
        families = self._families(jobs)
        making = read_making(self.tables["products"], rows, self.lines)
        placing = Placing(np.zeros((len(self.lines), len(jobs))), [None] * len(jobs))
        with findings.collecting():
            placing = self._placing(rows, making, families)
        times = JobTimes(jobs, plant_calendar(calendar, [each.line for each in self.lines]))
        due, release, fixed, frozen, begun = (self._times(times, role) for role in MOMENTS)
        line_names = [each.line.name for each in self.lines]
        started = read_started(jobs, names, begun, placing, line_names, times.calendar)
        placing = placing._replace(minutes=placing.minutes * started.shares_left)
        self.begun_only = [names[job] for job in started.unplaced]
        is_running = [
            bool(yes) or at in started.running for at, yes in enumerate(jobs.answers("running"))
        ]
        weights, firm = read_weights(jobs), jobs.answers("firm")
        has_lines = bool(len(self.lines) > 1 or self.tables["lines"] or self.lines[0].line.downtime)
        powers, line_powers = _powers(jobs, making.power_kw[:, firsts], has_lines)
        sources = self.setups = SetupSources(
            jobs=jobs,
            tables=self.tables,
            squares=self.book.squares,
            lines=self.lines,
            names=names,
            families=families,
            of_products=making.setup_minutes[:, firsts],
        )
        setups = sources.setup_tables(~np.isnan(placing.minutes))
        ties = self.ties = read_ties(jobs, self.orders, self.tables, self.lines)
        if findings.faults or self.untimed:
            return None
        followed = {job for earlier in ties.predecessors for job in earlier}
        stock = sum(time is None and at not in followed for at, time in enumerate(due))
        if jobs.has("due") and stock:
            findings.notes.append(
                f"With no due time, {stock:,} of the jobs are for stock, and never late."
            )
        made = [
            Job(
                name=names[at],
                minutes=float(np.fmin.reduce(placing.minutes[:, at])),
                due=time.minutes if time else None,
                weight=1.0
                if at in followed and self.orders[at].operation and not time
                else weights[at],
                power_kw=powers[at],
                family=sources.families[at],
                due_at=time.moment if time else None,
                release=_from_start(release[at]) or 0.0,
                firm=bool(firm[at] and time),
                line=placing.pins[at],
                fixed_start=None if is_running[at] else _from_start(fixed[at]),
                running=is_running[at],
                frozen_until=_from_start(frozen[at]) or 0.0,
            )
            for at, time in enumerate(due)
        ]
        parts = zip(self.lines, placing.minutes, setups, line_powers, strict=True)
        lines = [
            replace(row.line, minutes=own, setups=table, job_kw=None if np.isnan(kw).all() else kw)
            for row, own, table, kw in parts
        ]
        return Instance(
            ties.applied(made),
            setups[0],
            name=self.book.name_for(jobs.key),
            calendar=calendar,
            lines=lines if has_lines else (),
            resources=ties.resources.capacities,
            time_objective=self.recipe.time_objective or "tardiness",
        )

    def _placing(self, rows: TidyTable, making: Making, families: list[str | None]) -> Placing:
        products = rows.texts("product" if rows.has("product") else "family")
        self.durations = read_durations(rows, self.lines, making, products)
        is_faulty = np.zeros(len(rows), bool)
        for header, cells in rows.faulty.items():
            is_faulty |= [cell in cells for cell in rows.frame.cells(header)]
        is_faulty |= any(table.faulty for table in self.tables["products"] + self.tables["lines"])
        planned_rows = np.array([at for order in self.orders for at in order.rows])
        is_untimed = np.isnan(self.durations.minutes).all(axis=0)
        is_untimed &= self.durations.may_run.any(axis=0) & (making.may_run != 0).any(axis=0)
        self.untimed = planned_rows[is_untimed & ~is_faulty].tolist()
        return place_jobs(
            rows, self.orders, self.tables, self.lines, self.durations.minutes, making,
            families, is_reported=is_faulty | is_untimed,
        )  # fmt: skip

    def _times(self, times: JobTimes, role: str) -> list[Time | None]:
        with self.findings.collecting():
            return times.read(role)
        return [None] * len(self.orders)


def _check_count(orders: list[Order], planned: TidyTable) -> None:
    if len(orders) > MAX_JOBS:
        raise InputError(
            f"{planned.name} has more than {MAX_JOBS:,} jobs, which is the limit: it has "
            f"{len(orders):,}. Plan a shorter period, or choose rows (--keep COLUMN=VALUE)."
        )


def _from_start(time: Time | None) -> float | None:
    return max(time.minutes, 0.0) if time else None


def _check_width(orders: TidyTable) -> None:
    """A comma within a value, such as a decimal comma, shows as a cell too many."""
    frame = orders.frame
    if frame.table.delimiter != "," or frame.header < 0:
        return
    width = len(frame.table.rows[frame.header].cells)
    for at, row in enumerate(frame.rows):
        if len(row.cells) > width:
            orders.findings.fault(
                f"{frame.place(at)}: '{text_of(row.cells[-1])}' stands beyond the last header. "
                "Put quotation marks around a value that holds a comma, or name the column."
            )


def _unknown_lines(
    rows: TidyTable, unknown: list[str], table: TidyTable, lines: Lines
) -> InputError:
    header, answers = rows.header("machine"), []
    if header and rows.unit("machine") != units.LIST:
        if len(unknown) < len(rows.different("machine")) and len(unknown) <= 20:
            drops = flags_of(rows.flags.drop(header, name) for name in unknown)
            answers.append(Answer("Leave their orders out", drops))
        answers.append(Answer(f"'{header}' does not name the line", rows.flags.role("machine")))
    answers.append(Answer(f"Do not use {table.key}", table.flags.kind("unused")))
    return question(
        f"{rows.name} has jobs for {listing(unknown)}, but {table.name} has no such line. Add it, "
        f"or correct the name. It has {listing([each.line.name for each in lines])}.",
        *answers,
    )


def _powers(jobs: TidyTable, listed: Floats, has_lines: bool) -> tuple[list[float | None], Floats]:
    """Each job's own; and by line and job, the products' powers that depend on the line."""
    powers, by_line = jobs.kilowatts("power"), listed.copy()
    for job, kilowatts in enumerate(listed.T):
        if not has_lines or (kilowatts == kilowatts[0]).all():
            by_line[:, job] = np.nan
            if powers[job] is None and not np.isnan(kilowatts[0]):
                powers[job] = float(kilowatts[0])
    return powers, by_line
