"""From the library's values to the stored format."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime

import numpy as np

from sched_core.experiments.record import Entry, Record, View
from sched_core.metrics.what_if import Scenario
from sched_core.model.instance import Instance
from sched_core.model.prices import Prices, Series
from sched_core.model.pricing import Pricing
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.storage import format as stored
from sched_core.storage.format import Array

MOST_JOBS_WITH_PHEROMONE = 600


def _moment(at: datetime) -> stored.Moment:
    return stored.Moment(datetime.fromisoformat(at.isoformat()), str(at.tzinfo))


def pack_instance(instance: Instance) -> stored.Instance:
    calendar = instance.calendar
    return stored.Instance(
        instance.name,
        list(instance.notes),
        [
            stored.Job(
                job.name,
                float(job.minutes),
                float(job.due),
                float(job.weight),
                None if job.power_kw is None else float(job.power_kw),
                job.family,
                _moment(job.due_at) if job.due_at else None,
            )
            for job in instance.jobs
        ],
        Array.of(instance.setups),
        Array.of(instance.first_setups),
        stored.Calendar(_moment(calendar.start), list(calendar.shifts), list(calendar.closed_days))
        if calendar
        else None,
    )


def pack_prices(prices: Prices) -> stored.Prices:
    source = prices.source
    return stored.Prices(
        stored.Series(
            Array.of(source.edges, "<i8"), Array.of(source.values), str(source.zone), source.repeats
        )
        if isinstance(source, Series)
        else stored.Tariff(source.base, list(source.periods)),
        prices.currency,
        prices.name,
        prices.surcharge,
        prices.level,
        prices.peak,
        list(prices.notes),
    )


def _pricing(pricing: Pricing) -> stored.Pricing:
    finish_by = pricing.finish_by
    return stored.Pricing(
        pack_prices(pricing.prices) if pricing.prices else None,
        pack_prices(pricing.carbon) if pricing.carbon else None,
        pricing.objective,
        _moment(finish_by) if isinstance(finish_by, datetime) else finish_by,
        pricing.waiting,
    )


def _scenario(each: Scenario) -> stored.Scenario:
    carbon = pack_prices(each.carbon) if each.carbon else None
    return stored.Scenario(
        each.name, pack_prices(each.prices), carbon, each.idle_kw, each.lateness_cost
    )


def pack_view(view: View) -> stored.View:
    what_if = _scenario(view.what_if) if view.what_if else None
    return stored.View(view.chosen, what_if, list(map(_scenario, view.scenarios)))


def pack_entry(entry: Entry) -> stored.Entry:
    return stored.Entry(entry.label, entry.algorithm, asdict(entry.parameters))


def _schedules(schedules: Sequence[Schedule]) -> stored.Schedules:
    waits = any(each.waits.any() for each in schedules)
    return stored.Schedules(
        Array.of([each.order for each in schedules], "<u2"),
        Array.of([each.starts for each in schedules]) if waits else None,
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
    )


def pack_run(record: Record) -> stored.Run:
    plan = record.plan
    return stored.Run(
        asdict(plan.machine),
        list(map(pack_entry, plan.entries)),
        stored.Budget(**asdict(plan.budget)),
        _pricing(plan.pricing) if plan.pricing else None,
        {label: pack_result(result) for label, result in record.results.items()},
        dict(record.failures),
        record.version,
    )
