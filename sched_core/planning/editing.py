"""A planner's changes to a schedule. Each gives a new one, or says why it cannot be."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from sched_core.errors import InputError
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance
from sched_core.model.line import plant_calendar
from sched_core.model.rules.pin import pin_fields
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import describe_breaches
from sched_core.planning.openings import laid_out, sequences_of


@dataclass(frozen=True, eq=False)
class Edit:
    """An edited plan, which began as its run's schedule with the index `based_on`."""

    schedule: Schedule
    based_on: int
    has_own_problem: bool = False  # Pins, orders or downtime set it apart from the run's.
    frozen_until: float | None = None


def moved(schedule: Schedule, jobs: Sequence[int], line: int, before: int | None) -> Schedule:
    """The jobs go in their order in front of another one, or to the line's end. The rest closes
    up, but jobs that wait for cheaper hours go on waiting."""
    instance, name = schedule.instance, schedule.instance.all_lines[line].name
    if before in jobs:
        return schedule
    for job in jobs:
        about = instance.jobs[job]
        if about.fixed_start is not None or about.line not in (None, name):
            what = about.line if about.fixed_start is None else "its start"
            raise InputError(f"{about.name} is pinned to {what}. Unpin it first.")
        if not instance.allowed[line, job]:
            raise InputError(f"{name} cannot run {about.name}. Choose another line.")
    sequences = [[job for job in each if job not in jobs] for each in sequences_of(schedule)]
    if before is not None and before not in sequences[line]:
        raise InputError(f"{instance.jobs[before].name} is not on {name}. Choose a job that is.")
    at = len(sequences[line]) if before is None else sequences[line].index(before)
    sequences[line][at:at] = [job for job in schedule.order.tolist() if job in jobs]
    if sequences == sequences_of(schedule):
        return schedule
    holds = schedule.holds
    holds[list(jobs)] = 0
    changed = laid_out(instance, sequences, schedule.machine, schedule.pricing).held(holds)
    known = {(schedule.order[each.position], each.rule) for each in schedule.breaches}
    texts = zip(changed.breaches, describe_breaches(changed), strict=True)
    if new := [
        text for each, text in texts if (changed.order[each.position], each.rule) not in known
    ]:
        more = f", and {len(new) - 2:,} more" if len(new) > 2 else ""
        raise InputError(
            f"That would break a rule: {'; '.join(new[:2])}{more}. Choose another place."
        )
    return changed


def _under_rules(schedule: Schedule, rules: Mapping[int, Mapping[str, Any]]) -> Schedule:
    """The same jobs at the same times."""
    jobs = [
        replace(job, **rules[at]) if at in rules else job
        for at, job in enumerate(schedule.instance.jobs)
    ]
    instance, starts = schedule.instance.changed(jobs=jobs), np.zeros(len(jobs))
    starts[schedule.order] = schedule.starts
    earliest = laid_out(instance, sequences_of(schedule), schedule.machine, schedule.pricing)
    return earliest.held(starts) if schedule.pricing and schedule.pricing.minimised else earliest


def _pins(schedule: Schedule, jobs: Collection[int], with_time: bool) -> dict[int, dict[str, Any]]:
    places = zip(
        schedule.order.tolist(), schedule.line_labels, schedule.starts.tolist(), strict=True
    )
    return {
        job: pin_fields(line, round(start, 6) if with_time else None)
        for job, line, start in places
        if job in jobs
    }


def pinned(schedule: Schedule, jobs: Collection[int], *, with_time: bool) -> Schedule:
    return _under_rules(schedule, _pins(schedule, jobs, with_time))


def unpinned(schedule: Schedule, jobs: Collection[int]) -> Schedule:
    return _under_rules(schedule, {job: pin_fields(None, None) for job in jobs})


def frozen(schedule: Schedule, until: float) -> Schedule:
    """All that starts before then is pinned, and nothing else may."""
    jobs = schedule.instance.jobs
    early = set(schedule.order[schedule.starts < until - 1e-6].tolist())
    later = {
        at: {"release": max(job.release, until)}
        for at, job in enumerate(jobs)
        if job.fixed_start is None
    }
    return _under_rules(schedule, later | _pins(schedule, early, with_time=True))


def thawed(schedule: Schedule, until: float, original: Instance) -> Schedule:
    """Without a freeze: its jobs get back the pins and releases that they have in `original`."""
    calendars, rules = (original.calendar, schedule.instance.calendar), {}
    for at, job in enumerate(schedule.instance.jobs):
        first = (
            original.jobs[at]
            if at < len(original)
            else replace(job, release=0.0, line=None, fixed_start=None)
        )
        release, start = (
            _remapped(each, *calendars) for each in (first.release, first.fixed_start)
        )
        if job.fixed_start is not None and job.fixed_start < until:
            rules[at] = pin_fields(first.line, start)
        elif job.release <= until + 1e-6:
            rules[at] = {"release": release}
    return _under_rules(schedule, rules)


def _remapped(
    minutes: float | None, old: Calendar | None, new: Calendar | None, *, ending: bool = False
) -> Any:
    if minutes is None or new is None or new == old:
        return minutes
    elapsed = (
        old.to_elapsed(np.array([minutes], float), ending=ending)
        if old
        else np.array([minutes], float)
    )
    return float(new.to_working(elapsed)[0])


def with_downtime(edit: Edit, line: int, begin: datetime, end: datetime, assumed: Calendar) -> Edit:
    """The line is closed for that time. A problem with no start of its own takes the `assumed`."""
    schedule, instance = edit.schedule, edit.schedule.instance
    old = instance.calendar
    usual, lines = replace(old or assumed, lines=()), list(instance.lines)
    if instance.has_lines:
        lines[line] = replace(
            lines[line], closed_periods=(*lines[line].closed_periods, (begin, end))
        )
    else:
        usual = replace(usual, closed_periods=(*usual.closed_periods, (begin, end)))
    new = plant_calendar(usual, lines)
    assert new
    jobs = [
        replace(
            job,
            due=float(new.to_minutes([job.due_at])[0])
            if job.due_at
            else _remapped(job.due, old, new, ending=True),
            release=max(_remapped(job.release, old, new), 0.0),
            fixed_start=_remapped(job.fixed_start, old, new),
        )
        for job in instance.jobs
    ]
    holds = np.array([each and _remapped(each, old, new) for each in schedule.holds.tolist()])
    try:
        changed = instance.changed(jobs=jobs, lines=lines, calendar=usual)
    except InputError as error:
        raise InputError(
            f"A pinned job is in the way of that downtime. {error.faults[0]}"
        ) from None
    closed_up = laid_out(changed, sequences_of(schedule), schedule.machine, schedule.pricing)
    return Edit(closed_up.held(holds), edit.based_on, True, _remapped(edit.frozen_until, old, new))


def newly_late(before: Schedule, after: Schedule) -> list[str]:
    was_late = {name for name, late in zip(before.sequence, before.tardiness, strict=True) if late}
    return [
        name
        for name, late in zip(after.sequence, after.tardiness, strict=True)
        if late and name not in was_late
    ]
