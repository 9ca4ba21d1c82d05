"""How an order book is read, need by need, with one of its orders worked through."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sched_core.files.cells.findings import listing
from sched_core.files.cells.shifts import format_shifts
from sched_core.files.cells.table import text_of
from sched_core.files.orders.interpreting import Reading
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.proposing.tables import Tables
from sched_core.files.orders.recipe import units
from sched_core.files.orders.recipe.flags import OF_TABLE
from sched_core.files.orders.recipe.recipe import BY_FAMILY, BY_JOB
from sched_core.files.orders.tidy.assembly import Assembly
from sched_core.files.orders.vocabulary import is_blank
from sched_core.model.instance import Instance, Job
from sched_core.plurals import counted
from sched_core.wording.amounts import due_texts, length, moments, number
from sched_core.wording.descriptions import describe_calendar


@dataclass
class Example:
    """One of the planned orders."""

    instance: Instance
    assembly: Assembly
    at: int

    @property
    def job(self) -> Job:
        return self.instance.jobs[self.at]

    @property
    def line(self) -> int:
        """The fastest that may run it."""
        times = self.instance.line_minutes[:, self.at]
        return int(np.argmin(np.where(self.instance.allowed[:, self.at], times, np.inf)))

    def cell(self, role: str) -> str:
        planned = self.assembly.planned
        return (
            text_of(planned.cells(role)[self.assembly.orders[self.at].rows[0]]) if planned else ""
        )


class Need(NamedTuple):
    """`roles` are those of the orders' columns that can meet it."""

    title: str
    roles: tuple[str, ...]
    proposal: Callable[[Reading, Tables], str]
    worked: Callable[[Example], str]


def _column(table: TableProposal, role: str) -> str:
    """Such as 'Run time' in hours."""
    header = table.roles[role]
    unit = table.units.get(header, "")
    if column := units.unit_column(unit):
        return f"'{header}' in the unit of '{column}'"
    if units.is_rate(unit):
        return f"'{header}' {unit}"
    is_plain = unit in ("", units.DATES, units.LIST)
    return f"'{header}'" if is_plain else f"'{header}' in {unit}"


def _which_orders(reading: Reading, tables: Tables) -> str:
    orders, assembly = tables.orders, reading.assembly
    named = f"named by {_column(orders, 'name')}" if "name" in orders.roles else "numbered from 1"
    return " ".join(
        [f"The rows of {orders.key}, {named}.", *(assembly.choices if assembly else ())]
    )


def _which_row(example: Example) -> str:
    planned, rows = example.assembly.planned, example.assembly.orders[example.at].rows
    numbers = [planned.frame.rows[at].number for at in rows] if planned else []
    status = f", with the status {example.cell('status')}" if example.cell("status") else ""
    return f"row {listing(numbers)}{status}."


def _how_long(reading: Reading, tables: Tables) -> str:
    orders, recipe = tables.orders, reading.recipe
    roles, parts = orders.roles, []
    if orders.recipe.has_line_times:
        parts.append(f"Each line's own column: {listing(list(orders.line_columns), 4)}")
    elif orders.recipe.has_own_times:
        parts.append(_column(orders, "duration"))
        if "quantity" in roles and any(map(is_blank, orders.frame.cells(roles["duration"]))):
            parts.append(f"or where that is empty, '{roles['quantity']}' at its rate")
    elif count := next((role for role in ("remaining", "quantity") if role in roles), None):
        rates = [
            _column(table, role) + ("" if table is orders else f" from {table.key}")
            for table in tables.of_kind("orders", "products", "lines")
            for role in ("rate", "cycle")
            if role in table.roles
        ]
        rates += [
            f"the lines' columns in {t.key}"
            for t in tables.of_kind("products")
            if t.recipe.has_line_times
        ]
        if recipe.rates:
            rates.append("the rates typed in")
        if recipe.rate:
            rates.append(f"{number(recipe.rate)} an hour")
        less = f" less '{roles['done']}'" if count == "quantity" and "done" in roles else ""
        parts.append(
            f"'{roles[count]}'{less}, at {', or else '.join(rates)}"
            if rates
            else f"'{roles[count]}'{less}"
        )
    for table in tables.of_kind("products"):
        if "duration" in table.roles and not orders.recipe.has_own_times:
            parts.append(f"{_column(table, 'duration')} from {table.key}")
    if not parts:
        return "Not known yet."
    left = [role for role in ("progress", "done", "remaining") if role in roles]
    if left and (orders.recipe.has_own_times or left == ["progress"]):
        parts.append(f"for what is left by '{roles[left[0]]}'")
    parts += [
        f"with '{table.roles[role]}'"
        for table in tables.of_kind("orders", "products", "lines")
        for role in ("at_once", "speed", "efficiency", "availability")
        if role in table.roles
    ]
    return ", ".join(parts) + "."


def _sum_of_time(example: Example) -> str:
    found, line, instance = example.assembly.durations, example.line, example.instance
    orders = example.assembly.orders
    result = length(instance.line_minutes[line, example.at])
    if instance.has_lines:
        result += f" on {instance.lines[line].name}"
    if found is None or len(orders[example.at].rows) > 1:
        return f"{result}."
    row = sum(len(order.rows) for order in orders[: example.at])
    piece, count, terms = found.piece_minutes[line, row], found.counts[row], []
    if not np.isnan(piece * count):
        rate = f"÷ {number(60 / piece)} an hour" if 0 < piece <= 6 else f"× {length(piece)} a piece"
        terms.append(f"{number(count)} to make {rate}")
    else:
        terms.append(length(found.whole_minutes[line, row]))
        if found.shares_left[row] < 1:
            terms.append(f"× {number(100 * found.shares_left[row], 1)} % left")
    if found.efficiencies[line, row] != 1:
        terms.append(f"÷ {number(100 * found.efficiencies[line, row], 1)} %")
    is_as_given = len(terms) == 1 and np.isnan(piece * count)
    return f"{result}." if is_as_given else f"{' '.join(terms)} = {result}."


def _where(reading: Reading, tables: Tables) -> str:
    orders, instance = tables.orders, reading.instance
    parts = []
    if instance and instance.has_lines:
        names = [line.name for line in instance.lines]
        parts.append(f"{counted(len(names), 'line')}: {listing(names, 5)}.")
    elif instance or not tables.line_names():
        return "All on one machine."
    for role, meaning in (("machine", "says where"), ("allowed_lines", "lists where")):
        if role in orders.roles:
            parts.append(f"'{orders.roles[role]}' {meaning} an order may run.")
    limiting = {"machine", "allowed_lines", "allowed"}
    for table in tables.of_kind("products", "lines"):
        roles = table.roles.keys() - ({"machine"} if table.kind == "lines" else set())
        if roles & limiting or table.line_columns:
            parts.append(f"{table.key} says what may run where.")
    return " ".join(parts) or "On the plant's lines."


def _its_lines(example: Example) -> str:
    instance = example.instance
    if not instance.has_lines:
        return ""
    names = [instance.lines[at].name for at in np.flatnonzero(instance.allowed[:, example.at])]
    return f"may run on {'any line' if len(names) == len(instance.lines) else listing(names, 5)}."


def _by_when(reading: Reading, tables: Tables) -> str:
    orders, instance = tables.orders, reading.instance
    if instance and instance.time_objective == "makespan":
        why = "Due times do not count" if np.isfinite(instance.due).any() else "Nothing is due"
        return f"{why}: the plan aims to finish soonest."
    if "due" not in orders.roles:
        return "No order has a due time." if "due" in orders.given.roles else "Not known yet."
    weights = (
        f"by '{orders.roles[role]}'" for role in ("weight", "priority") if role in orders.roles
    )
    return f"{_column(orders, 'due')}. Lateness counts {next(weights, 'alike for all')}."


def _its_due_time(example: Example) -> str:
    job = example.job
    if example.instance.time_objective == "makespan":
        return ""
    if job.due is None:
        is_followed = any(job.name in other.after for other in example.instance.jobs)
        return "only what follows it can be late." if is_followed else "for stock, and never late."
    due = due_texts(example.instance)[example.at]
    if job.due_at and f"{job.due_at:%H:%M}" == "00:00":
        day = job.due_at.fromordinal(job.due_at.toordinal() - 1)
        due = f"the end of {day:%a} {day.day} {day:%b %Y}"
    elif example.instance.calendar is None:
        due += " after the start"
    firm = " That is firm." if job.firm else ""
    return f"{example.cell('due')} is {due}, at the weight {number(job.weight)}.{firm}"


def _not_before(_: Reading, tables: Tables) -> str:
    orders = tables.orders
    meanings = {
        "release": "is the earliest start",
        "fixed_start": "is a fixed start",
        "frozen_until": "is the end of a freeze",
        "started": "says when an order was begun",
        "running": "marks what is running",
    }
    parts = [
        f"{_column(orders, role)} {meanings[role]}." for role in meanings if role in orders.roles
    ]
    return " ".join(parts) or "Each order may begin at once."


def _its_release(example: Example) -> str:
    job, calendar = example.job, example.instance.calendar
    if job.running:
        return "is running, and goes on at once."
    if job.fixed_start is not None:
        return f"starts at {moments(calendar, [job.fixed_start])[0]}."
    if job.release:
        return f"starts no earlier than {moments(calendar, [job.release])[0]}."
    return "may begin at once." if example.instance.releases.any() else ""


def _changeovers(reading: Reading, tables: Tables) -> str:
    parts = []
    setups, sources = (
        reading.assembly.setups if reading.assembly else None,
        tables.of_kind("setups"),
    )
    if sources and setups and setups.combinations:
        names = [each.name for each in next(iter(setups.combinations.values())).attributes]
        how = "longest" if reading.recipe.setups_combine == "longest" else "sum"
        parts.append(
            f"From {listing([each.key for each in sources], 3)}: the {how} of the times for what "
            f"changes among {listing(names)}."
        )
    elif sources:
        by = str(sources[0].by)
        goes_by = {BY_JOB: "job", BY_FAMILY: "family"}.get(by, f"'{by.split(OF_TABLE)[-1]}'")
        unit = next(
            (each for each in sources[0].units.values() if units.minutes_in(each)), "minutes"
        )
        parts.append(f"From {listing([each.key for each in sources], 3)}, by {goes_by}, in {unit}.")
    elif "setups" in reading.proposal.book.squares:
        parts.append("From the problem's own table.")
    elif own := [each for each in tables.used if "setup" in each.roles]:
        parts.append(f"{_column(own[0], 'setup')} before each order.")
    elif reading.recipe.family_setup is not None:
        parts.append(f"{length(reading.recipe.family_setup)} whenever the family changes.")
    if reading.recipe.no_setup_within_family:
        parts.append("None after an order of the same family.")
    return " ".join(parts) or "None."


def _its_changeover(example: Example) -> str:
    instance, at, line = example.instance, example.at, example.line
    others = [job for job in np.flatnonzero(instance.allowed[line])[:50].tolist() if job != at]
    table = instance.all_lines[line].table
    if not others or not (table.has_minutes or table.forbids):
        return ""
    before = max(others, key=lambda job: table.along(np.array([job, at]), "minutes")[1])
    pair = np.array([before, at])
    named = [
        job.name + (f" ({job.family})" if job.family else "")
        for job in (instance.jobs[before], example.job)
    ]
    takes = (
        "is forbidden"
        if table.along(pair, "forbidden")[1]
        else f"takes {length(table.along(pair, 'minutes')[1])}"
    )
    return f"the change from {named[0]} to {named[1]} {takes}."


def _its_hours(example: Example) -> str:
    """Where the lines have their own, which the plant's calendar does not show."""
    line = example.instance.all_lines[example.line]
    return f"{line.name} works {format_shifts(line.shifts)}." if line.shifts else ""


def _working_hours(reading: Reading, tables: Tables) -> str:
    calendar = reading.instance.calendar if reading.instance else None
    parts = [describe_calendar(calendar)] if calendar else []
    if reading.instance and not calendar:
        parts.append("Around the clock, counted from the plan's start.")
    parts += [f"{each.key} gives the working hours." for each in tables.of_kind("hours")]
    parts += [f"{each.key} gives the stops." for each in tables.of_kind("downtime")]
    return " ".join(parts) or f"{reading.recipe.shifts or 'Around the clock'}."


NEEDS = (
    Need("Which orders", ("name", "status", "finished", "hold"), _which_orders, _which_row),
    Need(
        "How long",
        (
            "duration",
            "quantity",
            "rate",
            "cycle",
            "remaining",
            "done",
            "progress",
            "at_once",
            "efficiency",
        ),
        _how_long,
        _sum_of_time,
    ),
    Need("Where", ("machine", "allowed_lines"), _where, _its_lines),
    Need("By when", ("due", "due_time", "priority", "weight", "firm"), _by_when, _its_due_time),
    Need("Not before", ("release", "fixed_start", "started"), _not_before, _its_release),
    Need("Changeovers", ("family", "setup"), _changeovers, _its_changeover),
    Need("Working hours", (), _working_hours, _its_hours),
)


def telling_job(assembly: Assembly, instance: Instance) -> int:
    """The first that shows the most of the reading: tied, partly done, due and released."""
    signs = np.isfinite(instance.due).astype(int) + (instance.releases > 0)
    signs += 2 * np.array(
        [bool(job.after) + bool(job.needs or job.wait_after) for job in instance.jobs]
    )
    if assembly.durations and len(assembly.durations.shares_left) == len(instance):
        signs += assembly.durations.shares_left < 1
    return int(np.argmax(signs))
