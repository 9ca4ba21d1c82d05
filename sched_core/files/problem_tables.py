"""A problem as the tables that a planner edits. Whatever is written here reads back the same."""

import io
from datetime import datetime

import numpy as np
import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from sched_core.errors import InputError
from sched_core.files.changeovers import Changeovers
from sched_core.files.export import csv_from_rows
from sched_core.files.job_columns import find_header
from sched_core.files.job_setups import START
from sched_core.files.order_book import OrderBook
from sched_core.files.plan_times import LABELS
from sched_core.files.shifts import format_shifts
from sched_core.files.table import Cell, Table, fill, text_of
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
    return fill(Table("Jobs"), rows)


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
    return fill(Table(changeovers.name), rows)


def order_book_of(instance: Instance) -> OrderBook:
    return OrderBook(instance.name, (job_table(instance),), changeovers_of(instance))


def table_csv(table: Table) -> bytes:
    width = max(len(row.cells) for row in table.rows)
    return csv_from_rows([row.at(column) for column in range(width)] for row in table.rows)


def workbook_bytes(instance: Instance) -> bytes:
    book, changeovers = openpyxl.Workbook(), changeovers_of(instance)
    if changeovers and len(changeovers.labels) > MOST_WORKBOOK_LABELS:
        raise InputError(
            f"A workbook holds changeovers between up to {MOST_WORKBOOK_LABELS:,} jobs. Use CSV."
        )
    book.remove(book.active)
    jobs = job_table(instance)
    sheets = [(jobs, find_header(jobs)), *([(square_table(changeovers), 0)] if changeovers else [])]
    for table, header in sheets:
        sheet, header_row = book.create_sheet(table.name), table.rows[header]
        for row in table.rows:
            for column, value in enumerate(row.cells, start=1):
                cell = sheet.cell(row.number, column)
                if not isinstance(value, str):
                    cell.value = value
                elif value:
                    cell.value = ILLEGAL_CHARACTERS_RE.sub("", value)
                    cell.data_type, cell.number_format = "s", "@"  # Never a formula; 007 stays.
                if isinstance(value, datetime):
                    cell.number_format = "yyyy-mm-dd hh:mm"
                if row is header_row:
                    cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDEFE8")
        for column in range(len(header_row.cells)):
            longest = max(len(text_of(row.at(column))) for row in table.rows[header:][:200])
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(
                max(longest + 3, 17), 50
            )
        sheet.freeze_panes = f"B{header_row.number + 1}"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
