"""A problem as the tables that a planner edits. Whatever is written here reads back the same."""

import math
from collections.abc import Mapping
from datetime import datetime, time, timedelta

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.dates import local_cell
from sched_core.files.cells.export import Sheet, csv_from_rows, xlsx_bytes
from sched_core.files.cells.shifts import format_closed, format_shifts
from sched_core.files.cells.table import Cell, Table, table_of
from sched_core.files.orders.order_book import JOBS, OrderBook, Source
from sched_core.files.orders.plan_times import LABELS
from sched_core.files.orders.proposing.headers import find_header
from sched_core.files.orders.square import FORBIDDEN, START, Changeovers
from sched_core.files.orders.tidy.lines import AROUND_THE_CLOCK
from sched_core.model.amounts import amounts_text
from sched_core.model.instance import Instance
from sched_core.model.line import Line
from sched_core.model.rules.job_fields import TimeField
from sched_core.model.rules.registry import job_fields
from sched_core.model.setups import SetupTable

Side = Table | Changeovers
# A larger square takes long to write and to read again, and soon passes the limit on cells.
MOST_WORKBOOK_LABELS = 1000
TABLE_NAMES = {
    "setups": "Changeovers",
    "setup_energy": "Changeover energy",
    "lines": "Lines",
    "products": "Products",
    "resources": "Resources",
    "downtime": "Downtime",
}


def _figure(value: float | None) -> Cell:
    if value is None or math.isnan(value):
        return ""
    return "x" if value == FORBIDDEN else float(value)


def _from_columns(columns: dict[str, list[Cell]]) -> list[list[Cell]]:
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def job_table(instance: Instance) -> Table:
    jobs, calendar = instance.jobs, instance.calendar
    stated: dict[str, Cell] = {}
    if calendar:
        stated = {
            "start": local_cell(calendar.start),
            "timezone": str(calendar.start.tzinfo),
            "shifts": format_shifts(calendar.shifts),
            "closed": format_closed(calendar.closed_days, calendar.closed_periods),
        }
    if instance.time_objective != "tardiness":
        stated["time_objective"] = instance.time_objective
    rows = [*([LABELS[name], value] for name, value in stated.items()), []] if stated else []
    columns: dict[str, list[Cell]] = {
        "Job": [job.name for job in jobs],
        "Family": [job.family or "" for job in jobs],
    }
    durations = {line.name: line.times for line in instance.lines} or {"Duration": instance.minutes}
    for name, times in durations.items():
        columns[f"{name} (min)"] = list(map(_figure, times))
    if calendar and all(job.due_at or job.due is None for job in jobs):
        columns["Due"] = _due_cells([job.due_at for job in jobs])
    else:
        columns["Due (min)"] = [_figure(job.due) for job in jobs]
    columns["Weight"] = list(map(_figure, instance.weights))
    columns["Power (kW)"] = list(map(_figure, instance.own_powers))
    return table_of("Jobs", rows + _from_columns(columns | _rule_columns(instance)))


def _rule_columns(instance: Instance) -> dict[str, list[Cell]]:
    """A column for each field of a rule that some job has."""
    columns: dict[str, list[Cell]] = {}
    for field in job_fields():
        if isinstance(field, TimeField):
            columns |= _times(instance, field.header, list(map(field.cell, instance.jobs)))
        else:
            cells = map(field.cell, instance.jobs)
            columns[field.header] = ["" if cell is None else cell for cell in cells]
    return {header: cells for header, cells in columns.items() if set(cells) != {""}}


def _times(instance: Instance, title: str, minutes: list[float | None]) -> dict[str, list[Cell]]:
    """On the clock, where that loses nothing."""
    given, calendar = [each for each in minutes if each is not None], instance.calendar
    if calendar and given:
        moments = list(calendar.to_clock(given).to_pydatetime())
        if calendar.to_minutes(moments).tolist() == given:
            cells = map(local_cell, moments)
            return {title: ["" if each is None else next(cells) for each in minutes]}
    return {f"{title} (min)": list(map(_figure, minutes))}


def lines_table(lines: list[Line] | tuple[Line, ...]) -> Table:
    answers: dict[bool | None, Cell] = {True: "yes", False: "no", None: ""}
    columns: dict[str, list[Cell]] = {
        "Line": [line.name for line in lines],
        "Running power (kW)": [_figure(line.run_kw) for line in lines],
        "Idle power (kW)": [_figure(line.idle_kw) for line in lines],
        "Restart (kWh)": [_figure(line.switch_kwh) for line in lines],
        "Restart (min)": [_figure(line.switch_minutes) for line in lines],
        "Switches off": [answers[line.switches_off] for line in lines],
        "Shifts": [
            "" if line.shifts is None else format_shifts(line.shifts) or AROUND_THE_CLOCK
            for line in lines
        ],
        "Closed": [format_closed(line.closed_days, line.closed_periods) for line in lines],
    }
    if any(line.changeover_needs for line in lines):
        columns["Changeover needs"] = [amounts_text(line.changeover_needs) for line in lines]
    return table_of(TABLE_NAMES["lines"], _from_columns(columns))


def resources_table(capacities: Mapping[str, float]) -> Table:
    rows: list[list[Cell]] = [[name, units] for name, units in capacities.items()]
    return table_of(TABLE_NAMES["resources"], [["Resource", "Capacity"], *rows])


def _powers_table(instance: Instance) -> Table | None:
    rows: list[list[Cell]] = [
        [job.name, line.name, float(kw)]
        for line in instance.lines
        if line.job_kw is not None
        for job, kw in zip(instance.jobs, np.asarray(line.job_kw, float), strict=True)
        if not np.isnan(kw)
    ]
    return (
        table_of(TABLE_NAMES["products"], [["Product", "Line", "Power (kW)"], *rows])
        if rows
        else None
    )


def _downtime_table(instance: Instance) -> Table | None:
    rows: list[list[Cell]] = [
        [line.name, *map(local_cell, period)] for line in instance.lines for period in line.downtime
    ]
    headers: list[Cell] = ["Line", "Down from", "Down until"]
    return table_of(TABLE_NAMES["downtime"], [headers, *rows]) if rows else None


def _goes_by_family(instance: Instance) -> bool:
    """A job named like a family, and a family that must not follow itself, would read back
    wrong."""
    tables, jobs = [line.table for line in instance.all_lines], instance.jobs
    return not {job.name for job in jobs} <= {job.family for job in jobs} and all(
        len(table.minutes) < len(jobs) and not table.forbids_within_a_kind for table in tables
    )


def _square(instance: Instance, table: SetupTable, side: str) -> Changeovers:
    def part(name: str) -> np.ndarray:
        square, first = getattr(table, name), getattr(table, f"first_{name}")
        square = np.zeros_like(table.minutes) if square is None else square
        first = np.zeros(len(square)) if first is None else first
        return np.vstack(
            [square, first] if by_family else [np.asarray(table.by_job(square)), first[table.kinds]]
        )

    by_family, is_energy = _goes_by_family(instance), side == "setup_energy"
    labels = list(
        dict.fromkeys(str(job.family) if by_family else job.name for job in instance.jobs)
    )
    values = part("kwh" if is_energy else "minutes")
    if table.forbids and not is_energy:
        values[part("forbidden") > 0] = FORBIDDEN
    if not values[-1].any():
        return Changeovers(TABLE_NAMES[side], labels, values[:-1], None, is_energy)
    values = np.pad(values, ((0, 0), (0, 1)), constant_values=np.nan)
    return Changeovers(TABLE_NAMES[side], [*labels, START], values, None, is_energy)


def _changeovers(instance: Instance, side: str) -> Side | None:
    """One square, or one for each line below each other."""
    lines = instance.all_lines
    tables = [line.table for line in lines]
    if not any(
        t.has_energy if side == "setup_energy" else t.has_minutes or t.forbids for t in tables
    ):
        return None
    squares = {
        id(table): _square(instance, table, side) for table in {id(t): t for t in tables}.values()
    }
    first, *others = squares.values()
    if all(np.array_equal(first.minutes, each.minutes, equal_nan=True) for each in others):
        return first
    parts = [square_table(squares[id(table)]).rows for table in tables]
    rows = [
        [line.name, *row.cells] for line, part in zip(lines, parts, strict=True) for row in part[1:]
    ]
    return table_of(first.name, [["Line", *parts[0][0].cells], *rows])


def sides_of(instance: Instance) -> dict[str, Side]:
    sides = {side: _changeovers(instance, side) for side in ("setups", "setup_energy")}
    sides |= {
        "lines": lines_table(instance.lines) if instance.lines else None,
        "products": _powers_table(instance),
        "resources": resources_table(instance.capacities) if instance.capacities else None,
        "downtime": _downtime_table(instance),
    }
    return {side: found for side, found in sides.items() if found}


def square_table(changeovers: Changeovers, also: list[str] | None = None) -> Table:
    """A labelled square, with empty cells for the labels in `also`."""
    labels = [*changeovers.labels, *(also or [])]
    minutes = np.pad(changeovers.minutes, (0, len(also or [])), constant_values=np.nan)
    across = [at for at, label in enumerate(labels) if label != START]
    corner = f"From / to ({'kWh' if changeovers.is_energy else 'min'})"
    rows: list[list[Cell]] = [[corner, *(labels[at] for at in across)]]
    for label, times in zip(labels, minutes[:, across], strict=True):
        rows.append([label, *(times.tolist() if np.isfinite(times).all() else map(_figure, times))])
    return table_of(changeovers.name, rows)


def as_table(side: Side) -> Table:
    return square_table(side) if isinstance(side, Changeovers) else side


def fits_workbook(side: Side) -> bool:
    return isinstance(side, Table) or len(side.labels) <= MOST_WORKBOOK_LABELS


def order_book_of(instance: Instance) -> OrderBook:
    sides = sides_of(instance)
    squares = {kind: each for kind, each in sides.items() if isinstance(each, Changeovers)}
    book = OrderBook(instance.name, squares=squares).with_source(Source(job_table(instance), JOBS))
    for kind, each in sides.items():
        book = book.with_source(Source(each, kind)) if isinstance(each, Table) else book
    return book


def table_csv(side: Side) -> bytes:
    table = as_table(side)
    width = max(len(row.cells) for row in table.rows)
    return csv_from_rows([row.at(column) for column in range(width)] for row in table.rows)


def problem_sheets(instance: Instance) -> list[Sheet]:
    """Without changeovers that are too many for a workbook."""
    jobs, sides = job_table(instance), filter(fits_workbook, sides_of(instance).values())
    return [
        Sheet(jobs.name, [row.cells for row in jobs.rows], find_header(jobs)),
        *(Sheet(side.name, [row.cells for row in as_table(side).rows]) for side in sides),
    ]


def workbook_bytes(instance: Instance) -> bytes:
    if not all(map(fits_workbook, sides_of(instance).values())):
        raise InputError(
            f"A workbook holds changeovers between up to {MOST_WORKBOOK_LABELS:,} jobs. Use CSV."
        )
    return xlsx_bytes(problem_sheets(instance))


def _due_cells(moments: list[datetime | None]) -> list[Cell]:
    """Bare dates if all are the ends of days, as a column of midnights would raise a doubt."""
    if all(moment.time() == time() for moment in moments if moment):
        return [moment.date() - timedelta(1) if moment else "" for moment in moments]
    return [local_cell(moment) if moment else "" for moment in moments]
