"""Pinned starts that can be kept. One that cannot moves to the first time that can."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

import numpy as np

from sched_core.model.instance import Instance
from sched_core.model.rules.pin import PIN_SLACK
from sched_core.planning.times import Time, is_past, minutes_at, rounded_down, time_on, zoned

LEAST_MOVE = 1e-3  # Minutes. Less is rounding.


class MovedStart(NamedTuple):
    job: str
    wanted: Time
    start: float
    cause: str  # It follows "as".


def possible_starts(
    instance: Instance, wanted: Mapping[int, Time]
) -> tuple[dict[int, float], list[MovedStart]]:
    """By job, in the plant's minutes. In the instance, only running jobs have fixed starts."""
    minutes = {job: minutes_at(time, instance) for job, time in wanted.items()}
    by_line, found = defaultdict(list), {}
    for job in [
        *np.flatnonzero(instance.is_timed).tolist(),
        *sorted(minutes, key=minutes.__getitem__),
    ]:
        lines = np.flatnonzero(instance.allowed[:, job]).tolist()
        if len(lines) == 1:
            by_line[lines[0]].append(job)
        elif job in minutes:  # Whether it meets another depends on the line that a plan gives it.
            found[job] = min(_on_line(instance, line, [job], minutes)[job] for line in lines)
    for line, jobs in by_line.items():
        found |= _on_line(instance, line, jobs, minutes)
    moved = [
        MovedStart(
            instance.jobs[job].name,
            wanted[job],
            start,
            "that time has passed" if is_past(wanted[job], instance.calendar) else cause,
        )
        for job, (start, cause) in found.items()
        if _minutes_between(instance, wanted[job], start) > LEAST_MOVE
    ]
    return {job: start for job, (start, _) in found.items()}, moved


def _minutes_between(instance: Instance, wanted: Time, start: float) -> float:
    moment = time_on(instance.calendar, start)
    if instance.calendar and isinstance(wanted, datetime) and isinstance(moment, datetime):
        return (moment.timestamp() - zoned(wanted, instance.calendar).timestamp()) / 60
    return start - minutes_at(wanted, instance)


def _on_line(
    instance: Instance, line: int, jobs: list[int], wanted: Mapping[int, float]
) -> dict[int, tuple[float, str]]:
    """Each wanted job's start, and why it is no earlier."""
    clock, table = instance.clocks[line], instance.all_lines[line].table
    found, before, free = {}, None, 0.0
    for job in jobs:
        start = 0.0
        if job in wanted:
            release = instance.releases[job]
            cause = "its line is closed or down then"
            if release > max(wanted[job], 0) + PIN_SLACK:
                cause = "it is not released by then"
            start = clock.to_line(np.array([max(wanted[job], release)]))[0]
            setup = table.setups_after(before)[job]
            is_in_freeze = wanted[job] < instance.frozen_until
            if start + PIN_SLACK < free + setup and (
                is_in_freeze or start + PIN_SLACK < free + least_detour(instance, line, before, job)
            ):
                start = free + setup
                cause = "its changeover takes until then"
                if before is not None:
                    cause = f"{instance.jobs[before].name} is in its way"
            own = np.array([rounded_down(start)])
            found[job] = max(float(clock.to_plant(own)[0]), release), cause
        before, free = job, start + instance.line_minutes[line, job]
    return found


def least_detour(instance: Instance, line: int, before: int | None, job: int) -> float:
    """A bound on the time between two jobs if others run between them. That can be less than their
    changeover, as from black to white by way of grey."""
    table = instance.all_lines[line].table
    others = instance.allowed[line].copy()
    others[[job, job if before is None else before]] = False
    to_others = table.setups_after(before) + instance.line_minutes[line]
    from_others = table.minutes[table.kinds, table.kinds[job]]
    return float(to_others[others].min(initial=np.inf) + from_others[others].min(initial=np.inf))
