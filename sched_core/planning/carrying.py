"""Carrying a plan and its events over to a problem by its jobs' names: gone ones leave, and new
ones are placed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from sched_core.errors import InputError
from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule
from sched_core.planning.arranging import Former, arranged, at_former_times, completed
from sched_core.planning.chains import with_predecessors
from sched_core.planning.deriving import Derived, derive
from sched_core.planning.events import (
    Done,
    Event,
    Freeze,
    Pin,
    Running,
    RushOrder,
    Situation,
    line_number,
    name_key,
    numbers_by_name,
)
from sched_core.planning.named_plan import NamedPlan, Placed
from sched_core.planning.openings import laid_out, sequences_of
from sched_core.planning.placing import turns_of
from sched_core.planning.times import Time, minutes_at, start_times, zoned
from sched_core.planning.updating import Lapsed, Update, updated


@dataclass(frozen=True, eq=False)
class Start:
    """The plan that a search starts from, and what changed on the way to it."""

    schedule: Schedule
    notes: tuple[str, ...] = ()
    situation: Situation | None = None  # From which the schedule's problem is derived.


@dataclass(frozen=True, eq=False)
class Carried:
    """A plan on another problem, and what changed on the way. Jobs are given by name."""

    schedule: Schedule
    situation: Situation | None = None
    derived: Derived | None = None
    gone: Sequence[str] = ()
    running: Sequence[str] = ()
    overdue: Sequence[str] = ()  # The plan had them finished by the new start.
    timed: Sequence[str] = ()  # Frozen, or pinned to a time.
    new: Sequence[str] = ()
    displaced: Sequence[str] = ()  # Their line cannot run them any more.
    lapsed: Sequence[Lapsed] = ()


def carried_over(
    plan: NamedPlan | Schedule | Sequence[str],
    export: Instance,
    machine: Machine,
    pricing: Pricing | None = None,
    freeze_until: Time | None = None,
    added: Sequence[Event] = (),
) -> Carried:
    """The schedule's problem is the export with the plan's events, and with the `added` ones."""
    may_wait = bool(pricing and pricing.may_wait)
    if (
        isinstance(plan, Schedule)
        and plan.instance == export
        and not added
        and freeze_until is None
    ):
        former = Former(plan.by_job(plan.starts), turns_of(plan), plan.holds * may_wait)
        same = laid_out(export, sequences_of(plan), machine, pricing, former.turns, former.holds)
        return Carried(at_former_times(same, former) if export.is_tied else same)
    named = NamedPlan.of(plan)
    update = updated(named, export)
    situation = update.situation.with_events(added)
    if freeze_until is not None:
        situation = situation.without(situation.all_of(Freeze))
        situation = situation.with_events(
            [_freeze(named, derive(situation).instance, freeze_until)]
        )
    derived = derive(situation)
    instance = derived.instance
    entries = _entries(named, instance)
    sequences = _sequences(entries, instance)
    former = _former(entries, instance, sequences, may_wait=may_wait)
    if named.schedule or situation.events:
        schedule = arranged(instance, sequences, machine, pricing, former)
    else:  # A planner's own sequence is shown as it is, with any rules that it breaks.
        schedule = at_former_times(completed(instance, sequences, machine, pricing, former), former)
    return _with_changes(Carried(schedule, situation, derived), named, update)


def _with_changes(carried: Carried, plan: NamedPlan, update: Update) -> Carried:
    schedule, situation = carried.schedule, carried.situation or update.situation
    instance, entries = schedule.instance, _entries(plan, schedule.instance)
    placed, jobs = set(entries.values()), instance.jobs
    kept = {job for line in _sequences(entries, instance) for job in line}
    running = [event.job for event in situation.all_of(Running)]
    pins = [
        *situation.all_of(Pin),
        *(pin for each in situation.all_of(Freeze) for pin in each.held),
    ]
    timed = {pin.job for pin in pins if pin.start is not None}.difference(running)
    done = {event.job for event in situation.all_of(Done)}
    lapsed = [each.event for each in update.lapsed if isinstance(each.event, RushOrder)]
    told = {each.job for order in lapsed for each in order.operations}
    told |= done - {event.job for event in update.waited_for}
    return replace(
        carried,
        gone=[each.name for each in plan.entries if each not in placed and each.name not in told],
        running=running,
        overdue=[each.job for each in update.overdue if each.job not in done],
        timed=[name for name in schedule.sequence if name in timed],
        new=[job.name for at, job in enumerate(jobs) if at not in entries],
        displaced=[jobs[at].name for at in entries if at not in kept and not jobs[at].running],
        lapsed=update.lapsed,
    )


def _entries(plan: NamedPlan, instance: Instance) -> dict[int, Placed]:
    """By job, in the plan's order."""
    numbers = numbers_by_name(job.name for job in instance.jobs)
    entries: dict[int, Placed] = {}
    for entry in plan.entries:
        job = numbers.get(entry.name, numbers.get(name_key(entry.name)))
        if job is not None and entries.setdefault(job, entry) is not entry:
            raise InputError(f"The plan to start from has {entry.name} twice. Keep one.")
    if not entries:
        raise InputError(
            f"The plan to start from names none of the jobs of {instance.name}. Check that it is "
            "the right one."
        )
    return entries


def _starts(entries: dict[int, Placed], instance: Instance) -> Floats:
    """By job; NaN where the plan gives none that the problem can place."""
    starts = np.full(len(instance), np.nan)
    for job, (_, _, start) in entries.items():
        if start is not None and (instance.calendar or not isinstance(start, datetime)):
            starts[job] = minutes_at(start, instance)
    return starts


def _former(
    entries: dict[int, Placed], instance: Instance, sequences: list[list[int]], *, may_wait: bool
) -> Former:
    starts = _starts(entries, instance)
    turns = starts.copy()
    for line, clock, jobs in zip(instance.all_lines, instance.clocks, sequences, strict=True):
        if jobs and instance.capacities:
            setups = line.table.along(np.array(jobs), "minutes")
            turns[jobs] = clock.to_plant(clock.to_line(starts[jobs]) - setups)
    return Former(starts, turns, np.nan_to_num(starts).clip(0) * may_wait)


def _sequences(entries: dict[int, Placed], instance: Instance) -> list[list[int]]:
    """Jobs with no line are dispatched in their order. Those on a line that cannot be are left
    out."""
    lines = {
        job: line_number(instance, entry.line)
        for job, entry in entries.items()
        if entry.line and instance.has_lines
    }
    if len(lines) < len(entries):
        dispatched = Schedule(
            instance, [*entries, *(job for job in range(len(instance)) if job not in entries)]
        )
        if not lines:
            return [[job for job in jobs if job in entries] for jobs in sequences_of(dispatched)]
        lines = (
            dict(zip(dispatched.order.tolist(), dispatched.line_of.tolist(), strict=True)) | lines
        )
    return [
        [job for job in entries if lines[job] == at and allowed[job]]
        for at, allowed in enumerate(instance.allowed)
    ]


def _freeze(plan: NamedPlan, instance: Instance, until: Time) -> Freeze:
    """Of the jobs that the plan begins before then, changeover included, and those that they
    follow."""
    entries, end = _entries(plan, instance), minutes_at(until, instance)
    whole, starts = _sequences(entries, instance), _starts(entries, instance)
    known = {job for jobs in whole for job in jobs}
    for new in sorted(set(range(len(instance))) - known):
        whole[int(instance.allowed[:, new].argmax())].append(new)
    former = _former(entries, instance, whole, may_wait=True)
    turns = None if np.isnan(starts).all() else np.nan_to_num(former.turns, nan=np.inf)
    probe = laid_out(instance, whole, Machine(), None, turns, former.holds)
    begins = np.fmin(starts[probe.order], probe.setup_starts)
    early = known.intersection(probe.order[begins < end - 1e-6].tolist())
    frozen, held = known & with_predecessors(instance, early), []
    places = zip(probe.order.tolist(), probe.line_labels, start_times(probe), strict=True)
    for job, line, earliest in places:
        if job in frozen:
            start = earliest if np.isnan(starts[job]) else entries[job].start
            held.append(Pin(instance.jobs[job].name, line, _with_zone(start, instance)))
    return Freeze(_with_zone(until, instance) or 0.0, tuple(held))


def _with_zone(time: Time | None, instance: Instance) -> Time | None:
    if isinstance(time, datetime) and instance.calendar:
        return zoned(time, instance.calendar)
    return time
