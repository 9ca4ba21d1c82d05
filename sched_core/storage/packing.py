"""From the library's values to the stored format."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

import numpy as np

from sched_core.experiments.record import Entry, Record, View
from sched_core.metrics.what_if import Scenario
from sched_core.model.instance import Instance, Job
from sched_core.model.line import Line
from sched_core.model.result import MOST_JOBS_WITH_PHEROMONE, Result
from sched_core.model.rules.registry import job_fields
from sched_core.model.schedule import Schedule
from sched_core.model.setups import SetupTable
from sched_core.planning.editing import Edit
from sched_core.storage import format as stored
from sched_core.storage.array_format import Array
from sched_core.storage.event_format import Moment
from sched_core.storage.events import pack_events, pack_moment
from sched_core.storage.pricings import optional_float, pack_prices, pack_pricing, pack_site


def _periods(
    periods: Sequence[tuple[datetime, datetime]],
) -> list[tuple[Moment, Moment]]:
    return [(pack_moment(closes), pack_moment(opens)) for closes, opens in periods]


def _job(job: Job) -> stored.Job:
    return stored.Job(
        job.name,
        float(job.minutes),
        optional_float(job.due),
        float(job.weight),
        optional_float(job.power_kw),
        job.family,
        pack_moment(job.due_at) if job.due_at else None,
        **{each.name: each.stored(job) for each in job_fields()},
    )


def _table(table: SetupTable) -> stored.SetupTable:
    parts: dict[Any, Array] = {
        name: Array.of(values, "|b1" if values.dtype == bool else "<f8")
        for name, values in table.parts.items()
    }
    return stored.SetupTable(Array.of(table.kinds, "<u2"), parts)


def _line(line: Line, table: int) -> stored.Line:
    settings: dict[Any, bool | float] = {
        name: v if isinstance(v, bool) else float(v) for name, v in line.own_settings.items()
    }
    return stored.Line(
        line.name,
        Array.of(line.times),
        settings,
        table,
        None if line.job_kw is None else Array.of(np.asarray(line.job_kw, float)),
        None if line.shifts is None else list(line.shifts),
        list(line.closed_days),
        _periods(line.closed_periods),
        _periods(line.downtime),
        line.changeover_needs,
    )


def pack_instance(instance: Instance) -> stored.Instance:
    hours = instance.calendar
    # A table that several lines share is stored once.
    tables = list(dict.fromkeys([instance.table, *(line.table for line in instance.lines)]))
    return stored.Instance(
        instance.name,
        list(instance.notes),
        list(map(_job, instance.jobs)),
        None,
        None,
        stored.Calendar(
            pack_moment(hours.start),
            list(hours.shifts),
            list(hours.closed_days),
            _periods(hours.closed_periods),
        )
        if hours
        else None,
        list(map(_table, tables)),
        [_line(line, tables.index(line.table)) for line in instance.lines],
        instance.resources,
        instance.time_objective,
    )


def _scenario(each: Scenario) -> stored.Scenario:
    carbon = pack_prices(each.carbon) if each.carbon else None
    prices, site = pack_prices(each.prices), pack_site(each.site)
    return stored.Scenario(each.name, prices, carbon, each.idle_kw, each.lateness_cost, site)


def pack_view(view: View) -> stored.View:
    what_if = _scenario(view.what_if) if view.what_if else None
    edit = _edit(view.edit) if view.edit else None
    return stored.View(view.chosen, what_if, list(map(_scenario, view.scenarios)), edit)


def _edit(edit: Edit) -> stored.Edit:
    instance = pack_instance(edit.schedule.instance) if edit.has_own_problem else None
    events = pack_events(edit.situation)
    return stored.Edit(_schedules([edit.schedule]), edit.based_on, instance, events=events)


def pack_entry(entry: Entry) -> stored.Entry:
    return stored.Entry(entry.label, entry.algorithm, asdict(entry.parameters))


def _schedules(schedules: Sequence[Schedule]) -> stored.Schedules:
    waits = any(each.waits.any() or each.instance.is_tied for each in schedules)
    return stored.Schedules(
        Array.of([each.order for each in schedules], "<u2"),
        Array.of([each.starts for each in schedules]) if waits else None,
        Array.of([each.line_of for each in schedules], "<u2")
        if schedules[0].instance.has_lines
        else None,
    )


def pack_result(result: Result) -> stored.Result:
    history, is_small = result.history, len(result.instance) <= MOST_JOBS_WITH_PHEROMONE
    return stored.Result(
        result.seconds,
        result.iterations,
        result.evaluations,
        result.progress,
        result.cancelled,
        stored.Proof(**asdict(result.proof)),
        _schedules(result.front),
        stored.History(
            [each.seconds for each in history],
            [each.iterations for each in history],
            [len(each.points) for each in history],
            Array.of(np.vstack([each.points for each in history])),
        ),
        {name: Array.of(each, "<f4") for name, each in result.pheromones.items() if is_small},
        result.finish_by,
        _schedules(result.price_blind) if result.price_blind else None,
        result.retimed,
        list(result.notes),
        [
            stored.Frame(
                each.seconds,
                each.iterations,
                Array.of(each.points),
                each.convergence,
                Array.of(each.cells, "|u1"),
                each.by_arcs,
            )
            for each in result.frames
        ],
    )


def pack_run(record: Record) -> stored.Run:
    plan = record.plan
    situation = plan.situation if plan.situation and plan.situation.events else None
    return stored.Run(
        asdict(plan.machine),
        list(map(pack_entry, plan.entries)),
        stored.Budget(**asdict(plan.budget)),
        pack_pricing(plan.pricing) if plan.pricing else None,
        {label: pack_result(result) for label, result in record.results.items()},
        dict(record.failures),
        record.version,
        _schedules([plan.start.schedule]) if plan.start else None,
        list(plan.start.notes) if plan.start else [],
        pack_instance(plan.export) if situation else None,
        pack_events(situation) if situation else None,
    )
