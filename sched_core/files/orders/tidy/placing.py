"""Which lines may run each job."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.answers import flags_of
from sched_core.files.orders.tidy.lines import Lines
from sched_core.files.orders.tidy.products import Making, lines_in, listed_lines
from sched_core.files.orders.tidy.selection import Order
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.model.arrays import Flags, Floats

MOST_DROPPED_BY_NAME = 30


class Placing(NamedTuple):
    minutes: Floats  # By line and job; NaN where it may not run.
    pins: list[str | None]


def place_jobs(
    rows: TidyTable,
    orders: Sequence[Order],
    tables: Mapping[str, Sequence[TidyTable]],
    lines: Lines,
    by_row: Floats,
    making: Making,
    families: list[str | None],
    is_reported: Flags,
) -> Placing:
    """`rows` are those of `orders`, one after another, and `by_row` their times on each line."""
    owners = np.repeat(range(len(orders)), [len(order.rows) for order in orders])
    firsts = np.searchsorted(owners, range(len(orders)))
    assigned = _assigned(rows, lines)
    names_line = (assigned.sum(axis=0) == 1) & np.array([key != "" for key in rows.keys("machine")])
    by_products = making.may_run != 0
    if rows.has("duration"):  # An order with its own line and time needs no row in a table.
        by_products |= assigned & names_line
    labels = [(same_name(families[job] or ""), same_name(orders[job].name)) for job in owners]
    may_run = by_products & _taken_by_lines(rows, tables["lines"], lines, labels)
    may_run &= listed_lines(rows, "allowed_lines", lines)
    pins: list[str | None] = [None] * len(orders)
    is_movable = np.zeros(len(rows), bool)
    if len(rows) == len(orders) and _has_times_by_line(rows, tables, lines):
        # Where each line has its own time, the planner may still move the job.
        is_movable = names_line
        for job in np.flatnonzero(is_movable).tolist():
            pins[job] = lines[int(assigned[:, job].argmax())].line.name
    by_row = np.where(may_run & (assigned | is_movable), by_row, np.nan)
    if rows.options.repeats == "add":
        anywhere = np.where(np.isnan(by_row), np.fmin.reduce(by_row), by_row)
        minutes = np.add.reduceat(anywhere, firsts, axis=1)
        minutes[np.isnan(by_row[:, firsts])] = np.nan
    else:
        minutes = np.fmin.reduceat(by_row, firsts, axis=1)
    is_stuck = np.isnan(np.where(assigned[:, firsts] | ~is_movable[firsts], minutes, np.nan))
    if len(stuck := np.flatnonzero(is_stuck.all(axis=0) & ~is_reported[firsts])):
        names = [orders[job].name for job in stuck.tolist()]
        with rows.findings.collecting():
            raise question(
                f"{rows.frame.place(firsts[stuck[0]])}: job {listing(names)} has no line that can "
                "run it. Give it a time on one, or allow its product there.",
                *_ways_out(rows, firsts[stuck].tolist()),
            )
    return Placing(minutes, pins)


def _assigned(rows: TidyTable, lines: Lines) -> Flags:
    """By line and row: whether the order's Line cell allows it."""
    if rows.unit("machine") == units.LIST:
        return listed_lines(rows, "machine", lines)
    keys = rows.keys("machine")
    named = {key: lines.called(key) for key in set(keys)}
    anywhere = np.ones(len(lines), bool)
    return np.array([named[key] if named[key].any() else anywhere for key in keys]).T


def _has_times_by_line(
    rows: TidyTable, tables: Mapping[str, Sequence[TidyTable]], lines: Lines
) -> bool:
    if len(lines) == 1 and not tables["lines"]:
        return False
    has_plant = tables["lines"] or any(map(lines_in, tables["products"]))
    return bool(rows.recipe.line_columns or (has_plant and not rows.has("duration")))


def _taken_by_lines(
    rows: TidyTable, tables: Sequence[TidyTable], lines: Lines, labels: list[tuple[str, str]]
) -> Flags:
    """By line and row: whether it is in service, and its list has the product, family or job."""
    headers = [rows.header("product"), rows.header("family")]
    headers += [rows.frame.named(table.recipe.by) for table in tables if table.recipe.by]
    cells = zip(*map(rows.frame.keys, headers), strict=True)
    names = [{*own, *more} - {""} for own, more in zip(cells, labels, strict=True)]
    taken = np.ones((len(lines), len(rows)), bool)
    for at, line in enumerate(lines):
        if not line.is_in_service:
            taken[at] = False
        elif line.allowed is not None:
            taken[at] = [not line.allowed.isdisjoint(each) for each in names]
    return taken


def _ways_out(rows: TidyTable, stuck: list[int]) -> list[Answer]:
    answers, header = [], rows.header("name")
    if header and len(stuck) < min(len(rows), MOST_DROPPED_BY_NAME):
        names = rows.frame.taking(stuck).different(header)
        drops = flags_of(rows.flags.drop(header, name) for name in names)
        answers.append(Answer("Leave those orders out", drops))
    if header := rows.header("machine"):
        answers.append(Answer(f"'{header}' does not bind the orders", rows.flags.role("machine")))
    return answers
