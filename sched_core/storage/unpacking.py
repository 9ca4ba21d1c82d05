"""From the stored format to the library's values, which check themselves.

Figures are not stored: they are derived again from each schedule's order and starts.
"""

from dataclasses import asdict
from datetime import datetime

import numpy as np
from msgspec import structs

from sched_core.algorithms.registry import find_algorithm
from sched_core.algorithms.run import Budget
from sched_core.errors import InputError
from sched_core.experiments.record import Entry, Plan, Record, View
from sched_core.files.cells.dates import find_zone
from sched_core.metrics.what_if import Scenario
from sched_core.model.calendar import Calendar, Shift
from sched_core.model.instance import Instance, Job
from sched_core.model.machine import Machine
from sched_core.model.prices import Period, Prices, Series, Tariff
from sched_core.model.pricing import Pricing
from sched_core.model.result import Proof, Result, Snapshot
from sched_core.model.schedule import Schedule
from sched_core.storage import format as stored


def _moment(moment: stored.Moment) -> datetime:
    return moment.at.astimezone(find_zone(moment.zone))


def unpack_instance(data: stored.Instance) -> Instance:
    jobs = [
        Job(*structs.astuple(job)[:-1], _moment(job.due_at) if job.due_at else None)  # type: ignore[call-arg]
        for job in data.jobs
    ]
    calendar = None
    if given := data.calendar:
        shifts = tuple(Shift(*shift) for shift in given.shifts)
        calendar = Calendar(_moment(given.start), shifts, tuple(given.closed_days))
    setups = data.setups.values(), data.first_setups.values()
    return Instance(jobs, *setups, data.name, data.notes, calendar)


def unpack_prices(data: stored.Prices) -> Prices:
    given = data.source
    source = (
        Series(given.edges.values(), given.values.values(), find_zone(given.zone), given.repeats)
        if isinstance(given, stored.Series)
        else Tariff(given.base, tuple(Period(*period) for period in given.periods))
    )
    return Prices(
        source, data.currency, data.name, data.surcharge, data.level, data.peak, tuple(data.notes)
    )


def _pricing(data: stored.Pricing) -> Pricing:
    return Pricing(
        unpack_prices(data.prices) if data.prices else None,
        unpack_prices(data.carbon) if data.carbon else None,
        data.objective,
        _moment(data.finish_by) if isinstance(data.finish_by, stored.Moment) else data.finish_by,
        data.waiting,
    )


def _scenario(data: stored.Scenario) -> Scenario:
    carbon = unpack_prices(data.carbon) if data.carbon else None
    return Scenario(data.name, unpack_prices(data.prices), carbon, data.idle_kw, data.lateness_cost)


def unpack_view(data: stored.View) -> View:
    what_if = _scenario(data.what_if) if data.what_if else None
    return View(data.chosen, what_if, tuple(map(_scenario, data.scenarios)))


def unpack_entry(data: stored.Entry) -> Entry:
    kind = find_algorithm(data.algorithm).parameters
    return Entry(data.label, data.algorithm, kind.from_mapping(data.parameters, data.algorithm))


def _schedules(data: stored.Schedules, plan: Plan) -> tuple[Schedule, ...]:
    orders = data.orders.values()
    starts = data.starts.values() if data.starts else [None] * len(orders)
    return tuple(
        Schedule(plan.instance, order, plan.machine, times, plan.pricing)
        for order, times in zip(orders, starts, strict=True)
    )


def unpack_history(data: stored.History) -> tuple[Snapshot, ...]:
    points = data.points.values().astype(float)
    if not data.counts or points.shape != (sum(data.counts), 2) or not np.isfinite(points).all():
        raise InputError("A run's history is incomplete.")
    parts = np.split(points, np.cumsum(data.counts)[:-1])
    return tuple(Snapshot(*row) for row in zip(data.seconds, data.iterations, parts, strict=True))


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
    )


def unpack_run(data: stored.Run, instance: Instance, view: stored.View) -> Record:
    plan = Plan(
        instance,
        Machine.from_mapping(data.machine, "The machine"),
        tuple(map(unpack_entry, data.entries)),
        Budget(**structs.asdict(data.budget)),
        _pricing(data.pricing) if data.pricing else None,
    )
    results = {
        entry.label: unpack_result(data.results[entry.label], plan, entry)
        for entry in plan.entries
        if entry.label in data.results
    }
    if not results:
        raise InputError("It holds no result.")
    return Record(plan, results, data.failures, unpack_view(view), version=data.version)
