"""The rules that a schedule breaks: in words, and the problem without them."""

from dataclasses import replace

from sched_core.model.bill.cap import POWER_CAP, describe_cap_breaches
from sched_core.model.instance import Instance
from sched_core.model.rules.registry import RULES
from sched_core.model.rules.rule import Breach, Relaxation
from sched_core.model.schedule import Schedule


def describe_breaches(schedule: Schedule) -> list[str]:
    names, pricing, over_cap = schedule.sequence, schedule.pricing, {}
    if pricing and (cap := pricing.site.power_cap) is not None:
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
