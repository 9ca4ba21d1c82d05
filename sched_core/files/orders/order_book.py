"""A planner's tables, and what is understood of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from sched_core.files.cells.findings import Findings
from sched_core.files.cells.opening import File, read_tables
from sched_core.files.cells.table import Table
from sched_core.files.orders.columns.job_columns import Layout
from sched_core.files.orders.job_rows import refuse_long_list
from sched_core.files.orders.options import ReadOptions
from sched_core.files.orders.sides.changeovers import Changeovers
from sched_core.files.orders.sides.sorting import side_sheet
from sched_core.model.instance import Instance

Side = Table | Changeovers


@dataclass(frozen=True)
class OrderBook:
    """`tables` are the job file's sheets, which may hold what `sides` lacks, and after them
    `remembered` does."""

    name: str
    tables: tuple[Table, ...]
    sides: Mapping[str, Side] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    remembered: Mapping[str, Table] = field(default_factory=dict)


@dataclass
class Reading:
    """The problem, or else all faults; and as much as was understood on the way."""

    options: ReadOptions  # With what the file states.
    findings: Findings = field(default_factory=Findings)
    instance: Instance | None = None
    layout: Layout | None = None
    sides: dict[str, Side] = field(default_factory=dict)
    changeovers: Changeovers | None = None
    products: list[str] = field(default_factory=list)  # What changeovers are needed between.
    unrated: list[str] = field(default_factory=list)  # Products.
    machines: list[str] = field(default_factory=list)
    priorities: dict[str, float | None] = field(default_factory=dict)
    first_due_day: date | None = None  # Set if the dates lack a plan start.
    all_orders: int = 0
    planned_orders: int = 0


def open_order_book(
    file: File, sides: Mapping[str, File], encoding: str | None = None
) -> OrderBook:
    tables, notes = read_tables(file, encoding, refuse_long_list)
    found = {}
    for side, given in sides.items():
        sheets, more_notes = read_tables(given, encoding)
        found[side], notes = side_sheet(sheets, side), notes + more_notes
    return OrderBook(Path(file.name).stem, tuple(tables), found, tuple(notes))
