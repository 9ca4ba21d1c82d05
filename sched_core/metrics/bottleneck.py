"""How busy a plan keeps each line and resource, and the problem with one more of one."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate, count
from typing import NamedTuple

import numpy as np

from sched_core.model.instance import Instance
from sched_core.model.rules.needs import UNIT_NOISE, Use, uses_of
from sched_core.model.schedule import Schedule
from sched_core.planning.chains import critical_waits, waits_of


class Load(NamedTuple):
    name: str
    line: int | None  # None for a resource.
    minutes: float  # Times the units held. Changeovers count.
    share: float  # Of what it could give until the plan's end.
    peak: float  # The most units that are held at once.
    waiting_jobs: int  # Those that start as soon as it is free.
    critical_minutes: float  # That it is waited for, on the chains that set the first objective.
    is_scarce: bool = False  # A resource that a job waits for, or that several lines use up.


def units_held(uses: list[Use]) -> list[tuple[float, float]]:
    """Each time at which that changes, with the units from then on."""
    changes: dict[float, float] = {}
    for use in uses:
        for time, units in ((round(use.begin, 4), use.units), (round(use.end, 4), -use.units)):
            changes[time] = changes.get(time, 0.0) + units
    times = sorted(changes)
    return list(zip(times, accumulate(changes[time] for time in times), strict=True))


def loads_of(schedule: Schedule) -> list[Load]:
    """Of each resource and each line that is used, the busiest first."""
    instance, lines, waits = (
        schedule.instance,
        schedule.by_job(schedule.line_of),
        waits_of(schedule),
    )
    waiting = Counter(wait.resource or int(lines[wait.job]) for wait in waits.values())
    critical: dict[str | int, float] = {}
    for wait, minutes in critical_waits(schedule, waits).items():
        key = wait.resource or int(lines[wait.job])
        critical[key] = critical.get(key, 0.0) + minutes

    def waited_for(key: str | int) -> tuple[int, float]:
        return waiting[key], critical.get(key, 0.0)

    loads, busy = [], schedule.setups + schedule.minutes
    for line, part in schedule.parts():
        name, minutes = instance.all_lines[line].name, float(busy[part].sum())
        available = float(instance.clocks[line].to_line(np.array([schedule.end]))[0])
        loads.append(Load(name, line, minutes, minutes / (available or 1), 1, *waited_for(line)))
    for name, uses in uses_of(schedule).items():
        held = sum(use.units * (use.end - use.begin) for use in uses)
        capacity = instance.capacities[name]
        peak = round(max((units for _, units in units_held(uses)), default=0.0), 6)
        is_shared = len({schedule.line_of[use.position] for use in uses}) > 1
        is_scarce = name in waiting or (is_shared and peak > capacity - UNIT_NOISE)
        share = held / (capacity * schedule.end or 1)
        loads.append(Load(name, None, held, share, peak, *waited_for(name), is_scarce))
    return sorted(loads, key=lambda each: -each.share)


def bottlenecks(schedule: Schedule) -> list[Load]:
    """All loads, from that which holds up the first objective longest."""
    return sorted(loads_of(schedule), key=lambda each: -each.critical_minutes)


def with_one_more(instance: Instance, load: Load) -> Instance:
    """One more unit of the resource, or a last line that is like that one but never down."""
    if load.line is None:
        more = {load.name: instance.capacities[load.name] + 1}
        return instance.changed(resources=dict(instance.resources) | instance.capacities | more)
    model, taken = instance.all_lines[load.line], {line.name for line in instance.all_lines}
    name = next(name for at in count(2) if (name := f"{model.name} ({at})") not in taken)
    # A running job, or one with a fixed start, stays where it can be now.
    minutes = np.where(instance.is_timed, np.nan, model.times)
    twin = replace(model, name=name, minutes=minutes, downtime=())
    return instance.changed(lines=[*instance.all_lines, twin])
