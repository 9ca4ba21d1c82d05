"""A planner's changes to a plan. Each gives a new one, or says why it cannot be."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sched_core.errors import InputError
from sched_core.model.bill.cap import POWER_CAP
from sched_core.model.rules.pin import pinned_to
from sched_core.model.schedule import Schedule
from sched_core.planning.arranging import Former, arranged
from sched_core.planning.breaches import describe_breaches
from sched_core.planning.chains import with_predecessors
from sched_core.planning.deriving import derive
from sched_core.planning.events import Event, Freeze, Pin, Running, Situation, done_at
from sched_core.planning.openings import sequences_of
from sched_core.planning.placing import rearranged, without
from sched_core.planning.times import Time, minutes_at, start_times


@dataclass(frozen=True, eq=False)
class Edit:
    """An edited plan, which began as its run's schedule with the index `based_on`."""

    schedule: Schedule
    based_on: int
    situation: Situation  # From which the schedule's problem is derived.
    has_own_problem: bool = False  # Its events set it apart from the run's.


def moved(schedule: Schedule, jobs: Sequence[int], line: int, before: int | None) -> Schedule:
    """The jobs go in their order in front of another one, or to the line's end. The rest closes
    up or is pushed, but jobs that wait go on waiting. A move may pass the power cap, as under a
    tight one hardly any would not; it is then among the plan's breaches."""
    instance, name = schedule.instance, schedule.instance.all_lines[line].name
    if before in jobs:
        return schedule
    for job in jobs:
        about = instance.jobs[job]
        if about.running:
            raise InputError(f"{about.name} is running, and stays first on its line.")
        if about.fixed_start is not None and about.frozen_until:
            raise InputError(f"{about.name} is frozen. Lift the freeze first, under Events.")
        if about.fixed_start is not None or about.line not in (None, name):
            what = about.line if about.fixed_start is None else "its start"
            raise InputError(f"{about.name} is pinned to {what}. Unpin it first.")
        if not instance.allowed[line, job]:
            raise InputError(f"{name} cannot run {about.name}. Choose another line.")
    sequences = without(schedule, jobs)
    if before is not None and before not in sequences[line]:
        raise InputError(f"{instance.jobs[before].name} is not on {name}. Choose a job that is.")
    at = len(sequences[line]) if before is None else sequences[line].index(before)
    sequences[line][at:at] = [job for job in schedule.order.tolist() if job in jobs]
    if sequences == sequences_of(schedule):
        return schedule
    holds = schedule.holds
    holds[list(jobs)] = 0
    changed = rearranged(schedule, sequences, jobs, holds)
    known = {(schedule.order[each.position], each.rule) for each in schedule.breaches}
    if new := [
        text
        for each, text in zip(changed.breaches, describe_breaches(changed), strict=True)
        if each.rule != POWER_CAP and (changed.order[each.position], each.rule) not in known
    ]:
        more = f", and {len(new) - 2:,} more" if len(new) > 2 else ""
        raise InputError(
            f"That would break a rule: {'; '.join(new[:2])}{more}. Choose another place."
        )
    return changed


def in_situation(edit: Edit, situation: Situation) -> Edit:
    """The jobs keep their lines and their order, as far as the events let them."""
    old, instance = edit.schedule, derive(situation).instance
    numbers = {job.name: at for at, job in enumerate(instance.jobs)}
    sequences: list[list[int]] = [[] for _ in instance.all_lines]
    former = Former.unknown(len(instance))
    may_wait = bool(old.pricing and old.pricing.may_wait)
    # A pinned job that waits goes on waiting when it is freed.
    is_held = (old.holds[old.order] > 0) | (old.instance.is_timed[old.order] & (old.waits > 1e-5))
    times = zip(old.starts, old.setup_starts, is_held * old.starts * may_wait, strict=True)
    for name, line, its_times in zip(old.sequence, old.line_of, times, strict=True):
        if (job := numbers.get(name)) is not None and instance.allowed[line, job]:
            sequences[line].append(job)
            former.starts[job], former.turns[job], former.holds[job] = its_times
    schedule = arranged(instance, sequences, old.machine, old.pricing, former)
    return Edit(schedule, edit.based_on, situation, has_own_problem=True)


def with_events(edit: Edit, events: Iterable[Event]) -> Edit:
    return in_situation(edit, edit.situation.with_events(events))


def taken_back(edit: Edit, events: Iterable[Event]) -> Edit:
    return in_situation(edit, edit.situation.without(events))


def _pins(schedule: Schedule, jobs: Collection[int]) -> list[Pin]:
    pins = map(Pin, schedule.sequence, schedule.line_labels, start_times(schedule))
    return [pin for job, pin in zip(schedule.order.tolist(), pins, strict=True) if job in jobs]


def pinned(edit: Edit, jobs: Collection[int], *, with_time: bool) -> Edit:
    """A pin to its line never frees a job of its time: only `unpinned` does that."""
    pins, situation = _pins(edit.schedule, jobs), edit.situation
    if with_time:
        return with_events(edit, pins)
    own = {pin.job: pin for pin in situation.all_of(Pin)}
    given = {job.name for job in situation.export.jobs if job.fixed_start is not None}

    def on_its_line(pin: Pin) -> Pin:
        if pin.job in own:
            return replace(pin, start=own[pin.job].start)
        return pin if pin.job in given else replace(pin, start=None)

    return with_events(edit, [on_its_line(pin) for pin in pins if pin.line])


def unpinned(edit: Edit, jobs: Collection[int]) -> Edit:
    """Also of the export's own pins."""
    situation, about = edit.situation, edit.schedule.instance.jobs
    names = {about[job].name for job in jobs}
    own = [pin for pin in situation.all_of(Pin) if pin.job in names]
    given = [job.name for job in situation.export.jobs if job.name in names and pinned_to(job)]
    freed = [Pin(name, None, None) for name in given]
    if set(own) == set(freed):
        what = "running" if any(about[job].running for job in jobs) else "frozen"
        raise InputError(f"That is no pin: the job is {what}. Take that back under Events.")
    return in_situation(edit, situation.without(own).with_events(freed))


def frozen(edit: Edit, until: Time) -> Edit:
    """It holds each job that begins before then, or whose changeover does, and those that they
    follow."""
    schedule = edit.schedule
    is_early = schedule.setup_starts < minutes_at(until, schedule.instance) - 1e-6
    held = _pins(schedule, with_predecessors(schedule.instance, schedule.order[is_early].tolist()))
    return with_events(edit, [Freeze(until, tuple(held))])


def marked_done(edit: Edit, jobs: Collection[int]) -> Edit:
    return with_events(edit, _done_events(edit, jobs))


def _done_events(edit: Edit, jobs: Collection[int]) -> list[Event]:
    """So are the jobs that they follow. Those at the front of a line leave their product on it."""
    instance, events = edit.schedule.instance, list[Event]()
    jobs = with_predecessors(instance, jobs)
    for label, sequence in zip(instance.line_labels, sequences_of(edit.schedule), strict=True):
        is_front = True
        for job in sequence:
            is_front &= job in jobs
            if job in jobs:
                events.append(done_at(instance, job, 0.0, label, is_front))
    return events


def marked_running(edit: Edit, job: int, line: int, minutes_left: float) -> Edit:
    """The jobs that it follows are done."""
    instance = edit.schedule.instance
    name = instance.jobs[job].name
    if np.isnan(instance.line_minutes[line, job]):
        raise InputError(f"{instance.all_lines[line].name} cannot run {name}. Choose another line.")
    done = _done_events(edit, instance.network.predecessors[job])
    return with_events(edit, [*done, Running(name, instance.line_labels[line], minutes_left)])


def newly_late(before: Schedule, after: Schedule) -> list[str]:
    was_late = {name for name, late in zip(before.sequence, before.tardiness, strict=True) if late}
    return [
        name
        for name, late in zip(after.sequence, after.tardiness, strict=True)
        if late and name not in was_late
    ]
