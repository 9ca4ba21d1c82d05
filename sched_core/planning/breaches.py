"""The rules that a schedule breaks, the power cap among them: in words, and relaxed."""

from dataclasses import replace

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.bill.cap import KW_NOISE, POWER_CAP, describe_cap_breaches
from sched_core.model.instance import Instance
from sched_core.model.pricing import Pricing
from sched_core.model.rules.registry import RULES
from sched_core.model.rules.rule import Breach, Relaxation
from sched_core.model.schedule import Schedule


def cap_of(pricing: Pricing | None) -> float | None:
    return pricing.site.power_cap if pricing else None


def overloads(schedule: Schedule) -> Floats:
    """By metering interval, the kW above the cap. Empty without a cap."""
    if (cap := cap_of(schedule.pricing)) is None:
        return np.zeros(0)
    above = schedule.bill.unchecked_reading.plan_demand_kw - cap
    return np.where(above > KW_NOISE, above, 0.0)


def passes_cap(schedule: Schedule) -> bool:
    return bool(overloads(schedule).any())


def own_breaches(schedule: Schedule) -> list[Breach]:
    """Of the problem's own rules, which the cap is not."""
    return [each for each in schedule.breaches if each.rule != POWER_CAP]


def added_overloads(before: Schedule, after: Schedule) -> list[int]:
    """The intervals that are further above the cap than they were."""
    old, new = overloads(before), overloads(after)
    old = np.append(old, np.zeros(len(new)))[: len(new)]
    return [int(at) for at in np.flatnonzero(new > old + KW_NOISE)]


def describe_breaches(schedule: Schedule) -> list[str]:
    names, over_cap = schedule.sequence, {}
    if (cap := cap_of(schedule.pricing)) is not None:
        over_cap = describe_cap_breaches(schedule.bill.unchecked_reading, cap, schedule.starts)

    def described(breach: Breach) -> str:
        if breach.rule == POWER_CAP:
            return over_cap[breach.position]
        return RULES[breach.rule].describe_breach(schedule, breach)

    return [f"{names[breach.position]} {described(breach)}" for breach in schedule.breaches]


def relaxed(schedule: Schedule) -> Instance:
    """Its problem, less exactly the rules that it breaks. A power cap is no part of a problem."""
    instance = schedule.instance
    relaxation = Relaxation([line.table for line in instance.all_lines])
    for breach in schedule.breaches:
        if breach.rule in RULES:
            RULES[breach.rule].relax(schedule, breach, relaxation)
    jobs, tables = list(instance.jobs), relaxation.tables
    for job, changes in relaxation.job_changes.items():
        jobs[job] = replace(jobs[job], **changes)
    name = f"{instance.name}, relaxed"
    if relaxation.capacities:
        instance = instance.changed(resources=instance.capacities | relaxation.capacities)
    if not instance.lines:
        return instance.changed(jobs=jobs, setups=tables[0], name=name)
    lines = [
        replace(line, setups=table) for line, table in zip(instance.lines, tables, strict=True)
    ]
    return instance.changed(jobs=jobs, lines=lines, name=name)
