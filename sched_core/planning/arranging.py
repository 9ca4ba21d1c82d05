"""Making an earlier plan's sequences fit a problem that has changed."""

from collections import deque

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing
from sched_core.model.rules.pin import PIN_SLACK
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of

MOST_MENDED = 20


def around_fixed_starts(instance: Instance, sequences: list[list[int]]) -> list[list[int]]:
    """Jobs keep their order, but those that no longer fit in front of a fixed start follow it. A
    job with a fixed start and only one line joins that line."""
    has_one_line = instance.is_timed & (instance.allowed.sum(axis=0) == 1)
    return [
        _merged(
            instance, line, jobs, np.flatnonzero(has_one_line & instance.allowed[line]).tolist()
        )
        for line, jobs in enumerate(sequences)
    ]


def _merged(instance: Instance, line: int, jobs: list[int], joining: list[int]) -> list[int]:
    table, ready = instance.all_lines[line].table, instance.line_releases[line]
    places = {job: at for at, job in enumerate(jobs)}
    timed = {job for job in jobs if instance.is_timed[job]}.union(joining)
    waiting = deque(job for job in jobs if job not in timed)
    merged: list[int] = []

    def end_of(before: int | None, free: float, job: int) -> float:
        free = max(free, instance.line_setup_releases[line, job])
        return float(
            max(free + table.setups_after(before)[job], ready[job])
            + instance.line_minutes[line, job]
        )

    free = 0.0
    for fixed in sorted(timed, key=lambda job: (ready[job], places.get(job, -1))):
        before, end, fitting = merged[-1] if merged else None, free, 0
        for count, job in enumerate(waiting, start=1):
            before, end = job, end_of(before, end, job)
            if places[job] > places.get(fixed, len(jobs)) or end > ready[fixed] + PIN_SLACK:
                break
            if end + table.setups_after(job)[fixed] <= ready[fixed] + PIN_SLACK:
                fitting, free = count, end
        merged += [waiting.popleft() for _ in range(fitting)]
        free = end_of(merged[-1] if merged else None, free, fixed)
        merged.append(fixed)
    return [*merged, *waiting]


def with_missing_jobs(instance: Instance, sequences: list[list[int]]) -> list[list[int]]:
    """Each goes where it breaks the fewest rules and adds the least lateness."""
    missing = set(range(len(instance))).difference(*sequences)
    if not missing:
        return sequences
    partial = PartialPlan(instance, [list(jobs) for jobs in sequences])
    for job in sorted(
        missing, key=lambda job: (not instance.is_timed[job], instance.due[job], job)
    ):
        partial.place(job)
    return partial.sequences


def mended(schedule: Schedule) -> Schedule:
    """A job that breaks a rule, or the one before it, moves if that leaves fewer breaches."""
    instance, suspects = schedule.instance, []
    for breach in schedule.breaches:
        suspects.append(breach.position)
        if not schedule.is_first[breach.position]:
            suspects.append(breach.position - 1)
    movable = [job for job in schedule.order[suspects].tolist() if not instance.is_timed[job]]
    for job in list(dict.fromkeys(movable))[:MOST_MENDED]:
        others = [[each for each in jobs if each != job] for jobs in sequences_of(schedule)]
        sequences = with_missing_jobs(instance, others)
        tried = laid_out(instance, sequences, schedule.machine, schedule.pricing)
        if len(tried.breaches) < len(schedule.breaches):
            schedule = tried
        if not schedule.breaches:
            break
    return schedule


def arranged(
    instance: Instance, sequences: list[list[int]], machine: Machine, pricing: Pricing | None
) -> Schedule:
    """The sequences may lack jobs."""
    whole = with_missing_jobs(instance, around_fixed_starts(instance, sequences))
    return mended(laid_out(instance, whole, machine, pricing))


def still_waiting(schedule: Schedule, holds: Floats) -> Schedule:
    """Jobs wait for their cheaper hours as before, but for those on a line where that would break
    a rule."""
    if not holds.any():
        return schedule
    waiting = schedule.held(holds)
    known = {(each.position, each.rule) for each in schedule.breaches}
    broken = [each.position for each in waiting.breaches if (each.position, each.rule) not in known]
    if not broken:
        return waiting
    holds = holds.copy()
    holds[schedule.order[np.isin(schedule.line_of, schedule.line_of[broken])]] = 0
    return schedule.held(holds)
