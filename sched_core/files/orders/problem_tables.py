"""A problem as the tables that a planner edits. Whatever is written here reads back the same."""

from datetime import datetime

import numpy as np

from sched_core.errors import InputError
from sched_core.files.cells.export import Sheet, csv_from_rows, xlsx_bytes
from sched_core.files.cells.shifts import format_shifts
from sched_core.files.cells.table import Cell, Table, table_of, text_of
from sched_core.files.orders.changeovers import Changeovers
from sched_core.files.orders.job_columns import find_header
from sched_core.files.orders.job_setups import START
from sched_core.files.orders.order_book import OrderBook
from sched_core.files.orders.plan_times import LABELS
from sched_core.model.instance import Instance

CORNER = "From / to (min)"
# A larger square is more than 100 MB once unpacked, and could not be read again.
MOST_WORKBOOK_LABELS = 1000


def _moment(moment: datetime) -> Cell:
    """Local time; where the clock change makes that ambiguous, text with the offset."""
    is_clear = moment.replace(fold=0).utcoffset() == moment.replace(fold=1).utcoffset()
    return moment.replace(tzinfo=None) if is_clear else text_of(moment)


def job_table(instance: Instance) -> Table:
    jobs, calendar = instance.jobs, instance.calendar
    rows: list[list[Cell]] = []
    if calendar:
        stated: dict[str, Cell] = {
            "start": _moment(calendar.start),
            "timezone": str(calendar.start.tzinfo),
            "shifts": format_shifts(calendar.shifts),
            "closed": ", ".join(map(str, calendar.closed_days)),
        }
        rows = [*([LABELS[name], value] for name, value in stated.items()), []]
    moments = [_moment(job.due_at) for job in jobs if job.due_at and calendar]
    has_dates = len(moments) == len(jobs)
    rows.append(
        [
            "Job",
            "Family",
            "Duration (min)",
            "Due" if has_dates else "Due (min)",
            "Weight",
            "Power (kW)",
        ]
    )
    for at, job in enumerate(jobs):
        due = moments[at] if has_dates else float(job.due)
        power = "" if job.power_kw is None else float(job.power_kw)
        rows.append([job.name, job.family or "", float(job.minutes), due, float(job.weight), power])
    return table_of("Jobs", rows)


def changeovers_of(instance: Instance) -> Changeovers | None:
    """By family if that loses nothing, else by job."""
    if not (instance.setups.any() or instance.first_setups.any()):
        return None
    labels, setups, first = (
        [job.name for job in instance.jobs],
        instance.setups,
        instance.first_setups,
    )
    families = [job.family or "" for job in instance.jobs]
    if all(families) and not set(labels) <= set(families):
        names = list(dict.fromkeys(families))
        of_job = np.array([names.index(family) for family in families])
        firsts = [families.index(name) for name in names]
        lasts = [len(families) - 1 - families[::-1].index(name) for name in names]
        between = setups[np.ix_(firsts, lasts)]
        again = between[np.ix_(of_job, of_job)]
        np.fill_diagonal(again, 0)
        if np.array_equal(again, setups) and np.array_equal(first[firsts][of_job], first):
            labels, setups, first = names, between, first[firsts]
    if first.any():
        labels = [*labels, START]
        setups = np.pad(np.vstack([setups, first]), ((0, 0), (0, 1)), constant_values=np.nan)
    return Changeovers("Changeovers", labels, setups)


def square_table(changeovers: Changeovers, also: list[str] | None = None) -> Table:
    """A labelled square, with empty cells for the labels in `also`."""
    labels = [*changeovers.labels, *(also or [])]
    minutes = np.pad(changeovers.minutes, (0, len(also or [])), constant_values=np.nan)
    across = [at for at, label in enumerate(labels) if label != START]
    rows: list[list[Cell]] = [[CORNER, *(labels[at] for at in across)]]
    for label, times in zip(labels, minutes[:, across], strict=True):
        rows.append([label, *("" if time != time else time for time in times.tolist())])
    return table_of(changeovers.name, rows)


def order_book_of(instance: Instance) -> OrderBook:
    return OrderBook(instance.name, (job_table(instance),), changeovers_of(instance))


def table_csv(table: Table) -> bytes:
    width = max(len(row.cells) for row in table.rows)
    return csv_from_rows([row.at(column) for column in range(width)] for row in table.rows)


def problem_sheets(instance: Instance) -> list[Sheet]:
    """Without changeovers that are too many for a workbook."""
    jobs, changeovers = job_table(instance), changeovers_of(instance)
    sheets = [Sheet(jobs.name, [row.cells for row in jobs.rows], find_header(jobs))]
    if changeovers and len(changeovers.labels) <= MOST_WORKBOOK_LABELS:
        sheets.append(
            Sheet(changeovers.name, [row.cells for row in square_table(changeovers).rows])
        )
    return sheets


def workbook_bytes(instance: Instance) -> bytes:
    sheets = problem_sheets(instance)
    if len(sheets) == 1 and changeovers_of(instance):
        raise InputError(
            f"A workbook holds changeovers between up to {MOST_WORKBOOK_LABELS:,} jobs. Use CSV."
        )
    return xlsx_bytes(sheets)
