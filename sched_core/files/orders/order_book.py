"""A planner's tables, and reading them as a problem."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.findings import Findings, listing
from sched_core.files.cells.headers import same_name
from sched_core.files.cells.opening import File, read_tables
from sched_core.files.cells.table import Table
from sched_core.files.orders.changeovers import Changeovers, find_shape, read_changeovers
from sched_core.files.orders.job_columns import is_job_list
from sched_core.files.orders.job_list import JobList, check_columns
from sched_core.files.orders.job_rows import (
    Layout,
    find_layout,
    for_one_machine,
    job_rows,
    refuse_long_list,
)
from sched_core.files.orders.job_setups import keys_for, setups_for
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.plan_times import make_calendar, with_stated_times
from sched_core.files.orders.priorities import priority_weights
from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance

_SETUP_SHEETS = ("setup", "changeover", "rüst", "ruest", "wechsel")


@dataclass(frozen=True)
class OrderBook:
    """`tables` are the job file's sheets. Without `setups`, one of them may hold changeovers."""

    name: str
    tables: tuple[Table, ...]
    setups: Table | Changeovers | None = None
    notes: tuple[str, ...] = ()


@dataclass
class Reading:
    """The problem, or else all faults; and as much as was understood on the way."""

    options: ReadOptions  # With what the file states.
    findings: Findings = field(default_factory=Findings)
    instance: Instance | None = None
    layout: Layout | None = None
    setups: Table | Changeovers | None = None
    changeovers: Changeovers | None = None
    products: list[str] = field(default_factory=list)  # What changeovers are needed between.
    machines: list[str] = field(default_factory=list)
    priorities: dict[str, float | None] = field(default_factory=dict)
    first_due_day: date | None = None  # Set if the dates lack a plan start.


def open_order_book(file: File, setups: File | None, encoding: str | None = None) -> OrderBook:
    tables, notes = read_tables(file, encoding, refuse_long_list)
    changeovers = None
    if setups:
        sheets, more_notes = read_tables(setups, encoding)
        changeovers, notes = changeover_sheet(sheets) or sheets[0], notes + more_notes
    return OrderBook(Path(file.name).stem, tuple(tables), changeovers, tuple(notes))


def changeover_sheet(tables: list[Table]) -> Table | None:
    return next((t for t in tables if not is_job_list(t) and find_shape(t)), None)


def interpret(book: OrderBook, options: ReadOptions) -> Reading:
    reading = Reading(options, Findings(notes=list(book.notes)))
    with reading.findings.collecting():
        _interpret(book, reading)
    return reading


def _interpret(book: OrderBook, reading: Reading) -> None:
    findings = reading.findings
    table = _job_table(book, reading.options.sheet)
    reading.setups = book.setups or _setup_table(book, table)
    if unused := [t.sheet for t in book.tables if t is not table and t is not reading.setups]:
        findings.notes.append(f"Sheets not used: {listing(unused)}.")
    layout = reading.layout = find_layout(table, reading.options.columns)
    options = reading.options = with_stated_times(reading.options, layout)
    check_columns(layout, options)
    used = set(layout.columns.values())
    if ignored := [name for at, name in enumerate(layout.headers) if at not in used]:
        findings.notes.append(f"Columns not used: {listing(ignored)}.")
    rows = job_rows(layout, findings)
    reading.machines = layout.values("machine", rows)
    rows = for_one_machine(layout, rows, options.only_machine, findings)
    reading.priorities = priority_weights(layout.values("priority", rows), options.priorities)
    calendar = make_calendar(options)
    if calendar and not options.timezone:
        findings.notes.append(f"No time zone is given, so times are in {calendar.start.tzinfo}.")
    job_list = JobList(layout, rows, options, findings)
    jobs = job_list.jobs(calendar)
    reading.first_due_day = job_list.first_due_day
    setups, first_setups = _setups(reading, layout, job_list)
    if not findings.faults:
        reading.instance = Instance(jobs, setups, first_setups, book.name, findings.notes, calendar)


def _job_table(book: OrderBook, sheet: str | None) -> Table:
    sheets = [table.sheet for table in book.tables if table.sheet]
    if sheet:
        for table in book.tables:
            if same_name(table.sheet or "") == same_name(sheet):
                return table
        raise InputError(
            f"{book.name} has no sheet '{sheet}'. It has: {listing(sheets) or 'none'}."
        )
    lists = [table for table in book.tables if is_job_list(table)]
    if len(lists) > 1:
        raise InputError(
            f"{book.name} has jobs in the sheets {listing([table.sheet for table in lists])}. "
            "Choose one (--sheet)."
        )
    return (lists or book.tables)[0]


def _setup_table(book: OrderBook, jobs: Table) -> Table | None:
    others = [table for table in book.tables if table is not jobs and not is_job_list(table)]
    named = [t for t in others if any(stem in same_name(t.sheet or "") for stem in _SETUP_SHEETS)]
    found = named or [table for table in others if find_shape(table)]
    if len(found) > 1:
        raise InputError(
            f"{book.name} has changeovers in the sheets {listing([t.sheet for t in found])}. "
            "Keep one, or give the right one as a file of its own (--setups)."
        )
    return found[0] if found else None


def _setups(reading: Reading, layout: Layout, jobs: JobList) -> tuple[Floats | None, Floats | None]:
    findings, options, source = reading.findings, reading.options, reading.setups
    reading.products = list(dict.fromkeys(filter(None, jobs.families))) or jobs.names
    if source is None:
        if options.current:
            raise InputError("The product now on the machine needs a changeover table (--setups).")
        if "setup" not in layout.columns:
            findings.notes.append("There are no changeovers, so no job needs a setup.")
            return None, None
        own = np.array(jobs.own_setups(), float)
        return np.tile(own, (len(own), 1)), own
    if "setup" in layout.columns:
        findings.notes.append(
            f"The changeover table is used in place of '{layout.title('setup')}'."
        )
    table = read_changeovers(source, options, findings) if isinstance(source, Table) else source
    reading.changeovers = table
    reading.products = list(dict.fromkeys(filter(None, keys_for(table, jobs.names, jobs.families))))
    return setups_for(table, jobs.names, jobs.families, options.current, findings)
