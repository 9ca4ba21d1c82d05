"""From the stored format to the library's values, which check themselves.

Figures are not stored: they are derived again from each schedule's order and starts.
"""

from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

import numpy as np
from msgspec import structs

from sched_core.algorithms.registry import find_algorithm
from sched_core.algorithms.run import Budget
from sched_core.errors import LARGEST_NUMBER, InputError
from sched_core.experiments.record import Entry, Plan, Record, View, entry_for
from sched_core.metrics.what_if import Scenario
from sched_core.model.calendar import Calendar, Shift
from sched_core.model.instance import Instance, Job
from sched_core.model.line import Line
from sched_core.model.machine import Machine
from sched_core.model.result import Frame, Proof, Result, Snapshot
from sched_core.model.schedule import Schedule
from sched_core.model.setups import SetupTable, make_table, type_of_part
from sched_core.planning.carrying import Start
from sched_core.planning.editing import Edit
from sched_core.storage import format as stored
from sched_core.storage.earlier_edits import situation_of
from sched_core.storage.event_format import Moment
from sched_core.storage.events import unpack_events, unpack_moment
from sched_core.storage.pricings import unpack_prices, unpack_pricing, unpack_site


def _periods(
    data: list[tuple[Moment, Moment]],
) -> tuple[tuple[datetime, datetime], ...]:
    return tuple((unpack_moment(closes), unpack_moment(opens)) for closes, opens in data)


def _table(data: stored.SetupTable) -> SetupTable:
    kinds = data.kinds.values().astype(np.int64)
    parts: dict[str, Any] = {name: each.values() for name, each in data.parts.items()}
    size = int(kinds.max(initial=0)) + 1
    for name, values in parts.items():
        shape = (size,) if name.startswith("first") else (size, size)
        if not (
            values.shape == shape
            and (values.dtype == bool) == (type_of_part(name) is bool)
            and ((values >= 0) & (values <= LARGEST_NUMBER)).all()
        ):
            raise InputError("Its changeovers are damaged.")
    if kinds.ndim != 1 or not {"minutes", "first_minutes"} <= parts.keys():
        raise InputError("Its changeovers are incomplete.")
    return make_table(kinds, **parts)


def _line(data: stored.Line, tables: list[SetupTable]) -> Line:
    if data.table >= len(tables):
        raise InputError(f"The changeovers of {data.name} are missing.")
    settings: dict[str, Any] = {str(name): value for name, value in data.machine.items()}
    return Line(
        data.name,
        data.minutes.values(),
        **settings,
        setups=tables[data.table],
        job_kw=data.job_kw.values() if data.job_kw else None,
        shifts=None if data.shifts is None else tuple(Shift(*shift) for shift in data.shifts),
        closed_days=tuple(data.closed_days),
        closed_periods=_periods(data.closed_periods),
        downtime=_periods(data.downtime),
        changeover_needs=data.changeover_needs,
    )


def _job(data: stored.Job) -> Job:
    values: dict[str, Any] = structs.asdict(data)
    values["due_at"] = data.due_at and unpack_moment(data.due_at)
    return Job(**values)


def unpack_instance(data: stored.Instance) -> Instance:
    jobs = list(map(_job, data.jobs))
    calendar = None
    if given := data.calendar:
        shifts = tuple(Shift(*shift) for shift in given.shifts)
        calendar = Calendar(
            unpack_moment(given.start),
            shifts,
            tuple(given.closed_days),
            _periods(given.closed_periods),
        )
    tables = list(map(_table, data.tables))
    setups, first = (each.values() if each else None for each in (data.setups, data.first_setups))
    lines = [_line(line, tables) for line in data.lines]
    return Instance(
        jobs,
        tables[0] if tables else setups,
        first,
        data.name,
        data.notes,
        calendar,
        lines=lines,
        resources=data.resources,
        time_objective=data.time_objective,
    )


def _scenario(data: stored.Scenario) -> Scenario:
    carbon = unpack_prices(data.carbon) if data.carbon else None
    prices, site = unpack_prices(data.prices), unpack_site(data.site)
    return Scenario(data.name, prices, carbon, data.idle_kw, data.lateness_cost, site)


def _edit(data: stored.Edit, plan: Plan) -> Edit:
    own = (
        replace(plan, instance=unpack_instance(data.instance), entries=(entry_for("auto"),))
        if data.instance
        else plan
    )
    (schedule,) = _schedules(data.schedule, own)
    situation = (
        unpack_events(data.events, plan.export)
        if data.events
        else situation_of(own.instance, plan.export, data.frozen_until)
    )
    return Edit(schedule, data.based_on, situation, bool(data.instance))


def unpack_view(data: stored.View, plan: Plan) -> View:
    what_if = _scenario(data.what_if) if data.what_if else None
    return View(
        data.chosen,
        what_if,
        tuple(map(_scenario, data.scenarios)),
        _edit(data.edit, plan) if data.edit else None,
    )


def unpack_entry(data: stored.Entry) -> Entry:
    kind = find_algorithm(data.algorithm).parameters
    return Entry(data.label, data.algorithm, kind.from_mapping(data.parameters, data.algorithm))


def _schedules(data: stored.Schedules, plan: Plan) -> tuple[Schedule, ...]:
    orders = data.orders.values()
    starts = data.starts.values() if data.starts else [None] * len(orders)
    lines = data.lines.values() if data.lines else [None] * len(orders)
    return tuple(
        Schedule(plan.instance, order, plan.machine, times, plan.pricing, on)
        for order, times, on in zip(orders, starts, lines, strict=True)
    )


def unpack_history(data: stored.History) -> tuple[Snapshot, ...]:
    points = data.points.values().astype(float)
    if not data.counts or points.shape != (sum(data.counts), 2) or not np.isfinite(points).all():
        raise InputError("A run's history is incomplete.")
    parts = np.split(points, np.cumsum(data.counts)[:-1])
    return tuple(Snapshot(*row) for row in zip(data.seconds, data.iterations, parts, strict=True))


def _frame(data: stored.Frame, matrices: int) -> Frame:
    points, cells = data.points.values(), data.cells.values()
    if points.shape[1:] != (2,) or not len(points) or cells.ndim != 3 or len(cells) != matrices:
        raise InputError("A colony's frames are incomplete.")
    return Frame(data.seconds, data.iterations, points, data.convergence, cells, data.by_arcs)


def unpack_result(data: stored.Result, plan: Plan, entry: Entry) -> Result:
    front, size = _schedules(data.front, plan), len(plan.instance)
    if not front or any(each.shape != [size, size] for each in data.pheromones.values()):
        raise InputError(f"The result of {entry.label} is incomplete.")
    return Result(
        instance=plan.instance,
        machine=plan.machine,
        pricing=plan.pricing,
        algorithm=entry.algorithm,
        parameters=asdict(entry.parameters),
        seed=plan.budget.seed,
        threads=plan.budget.threads,
        seconds=data.seconds,
        iterations=data.iterations,
        evaluations=data.evaluations,
        progress=data.progress,
        cancelled=data.cancelled,
        proof=Proof(**structs.asdict(data.proof)),
        front=front,
        history=unpack_history(data.history),
        pheromones={name: each.values().astype(float) for name, each in data.pheromones.items()},
        finish_by=data.finish_by,
        price_blind=_schedules(data.price_blind, plan) if data.price_blind else (),
        retimed=data.retimed,
        notes=tuple(data.notes),
        start=plan.start.schedule if plan.start else None,
        frames=tuple(_frame(each, len(data.pheromones)) for each in data.frames),
    )


def unpack_run(data: stored.Run, instance: Instance, view: stored.View) -> Record:
    plan = Plan(
        instance,
        Machine.from_mapping(data.machine, "The machine"),
        tuple(map(unpack_entry, data.entries)),
        Budget(**structs.asdict(data.budget)),
        unpack_pricing(data.pricing) if data.pricing else None,
    )
    if data.export and data.events:
        plan = replace(plan, situation=unpack_events(data.events, unpack_instance(data.export)))
    if data.start:
        (start,) = _schedules(data.start, plan)
        plan = replace(plan, start=Start(start, tuple(data.start_notes), plan.situation))
    results = {
        entry.label: unpack_result(data.results[entry.label], plan, entry)
        for entry in plan.entries
        if entry.label in data.results
    }
    if not results:
        raise InputError("It holds no result.")
    return Record(plan, results, data.failures, unpack_view(view, plan), version=data.version)
