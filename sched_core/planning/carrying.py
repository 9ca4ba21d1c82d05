"""Carrying a plan over to a problem by its jobs' names: gone ones leave, and new ones are
placed."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple, Self

import numpy as np

from sched_core.errors import InputError
from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing
from sched_core.model.rules.pin import pin_fields, pinned_to
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of

Time = datetime | float
MOST_NAMED = 12


class Placed(NamedTuple):
    name: str
    line: str | None = None
    start: Time | None = None
    pin: str = ""  # "line" or "time"


@dataclass(frozen=True)
class NamedPlan:
    """Each line's jobs are in their order."""

    entries: tuple[Placed, ...]

    @classmethod
    def of(cls, plan: "Self | Schedule | Sequence[str]") -> Self:
        if isinstance(plan, cls):
            return plan
        if isinstance(plan, Schedule):
            calendar = plan.instance.calendar
            starts = (
                calendar.to_clock(plan.starts).to_pydatetime() if calendar else plan.starts.tolist()
            )
            return cls(tuple(map(Placed, plan.sequence, plan.line_labels, starts)))
        if not isinstance(plan, list | tuple) or not all(isinstance(name, str) for name in plan):
            raise InputError(
                "start_from takes a schedule, a list of job names, or what read_plan gives."
            )
        return cls(tuple(map(Placed, plan)))

    @classmethod
    def with_pins(cls, schedule: Schedule, original: Instance | None = None) -> Self:
        """It keeps the pins that `original` lacks."""
        original_jobs = original.jobs if original else ()
        given = {job.name: (job.line, pinned_to(job)) for job in original_jobs}
        jobs = [schedule.instance.jobs[at] for at in schedule.order]
        pins = [
            "" if given.get(job.name) == (job.line, pinned_to(job)) else pinned_to(job)
            for job in jobs
        ]
        return cls(
            tuple(
                each._replace(pin=pin)
                for each, pin in zip(cls.of(schedule).entries, pins, strict=True)
            )
        )


@dataclass(frozen=True, eq=False)
class Start:
    """The plan that a search starts from, and what changed on the way to it."""

    schedule: Schedule
    notes: tuple[str, ...] = ()


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def _note_on(what: str, names: list[str]) -> list[str]:
    """One note that lists the names, or none if there are none."""
    if not names:
        return []
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return [f"{what} ({len(names):,}): {', '.join(names[:MOST_NAMED])}{more}."]


def changed_orders(old: Instance, new: Instance) -> list[str]:
    """Notes on the jobs of both that now take another time, or are due at another."""

    def facts(instance: Instance) -> dict[str, tuple[float, Time | None]]:
        shortest = np.nanmin(instance.line_minutes, axis=0).round(2).tolist()
        due: list[Time | None] = [*(instance.due_times or (job.due for job in instance.jobs))]
        return {job.name: (shortest[at], due[at]) for at, job in enumerate(instance.jobs)}

    before, now = facts(old), facts(new)
    return [
        note
        for at, what in enumerate(("Another duration", "Another due time"))
        for note in _note_on(what, [n for n in now if n in before and now[n][at] != before[n][at]])
    ]


def unlisted_orders(old: Instance, listed: Sequence[str] | None) -> list[str]:
    """A note on the jobs that the new export does not even list as finished or cancelled."""
    known = set(map(_key, listed or ()))
    missing = [job.name for job in old.jobs if _key(job.name) not in known]
    return _note_on("Gone without a row in the new file", missing if known else [])


def minutes_at(time: Time, instance: Instance) -> float:
    if not isinstance(time, datetime):
        return float(time)
    if not instance.calendar:
        raise InputError(
            f"{instance.name} has no start, so {time:%Y-%m-%d %H:%M} has no place in it. Give it "
            "one (--start), or use minutes."
        )
    zoned = time if time.tzinfo else time.replace(tzinfo=instance.calendar.start.tzinfo)
    return float(instance.calendar.to_minutes([zoned])[0])


def carried_over(
    plan: NamedPlan | Schedule | Sequence[str],
    instance: Instance,
    machine: Machine,
    pricing: Pricing | None = None,
    freeze_until: Time | None = None,
) -> Start:
    """With pins or a freeze, the schedule's instance is this one with those added."""
    may_wait = bool(pricing and pricing.minimised and pricing.waiting)
    if isinstance(plan, Schedule) and plan.instance == instance and freeze_until is None:
        same = laid_out(instance, sequences_of(plan), machine, pricing)
        return Start(same.held(plan.holds) if may_wait else same)
    named = NamedPlan.of(plan).entries
    index = {_key(job.name): at for at, job in enumerate(instance.jobs)} | {
        job.name: at for at, job in enumerate(instance.jobs)
    }
    entries: dict[int, Placed] = {}
    gone = []
    for entry in named:
        if (job := index.get(entry.name, index.get(_key(entry.name)))) is None:
            gone.append(entry.name)
        elif entries.setdefault(job, entry) is not entry:
            raise InputError(f"The plan to start from has {entry.name} twice. Keep one.")
    if not entries:
        raise InputError(
            f"The plan to start from names none of the jobs of {instance.name}. Check that it is "
            "the right one."
        )
    sequences, holds = _sequences(entries, instance), np.full(len(instance), np.nan)
    kept = {job for jobs in sequences for job in jobs}
    for job in kept:
        if (start := entries[job].start) is not None and (
            instance.calendar or not isinstance(start, datetime)
        ):
            holds[job] = minutes_at(start, instance)
    notes = _note_on("Gone", gone)
    until = None if freeze_until is None else minutes_at(freeze_until, instance)
    if until is not None or any(entry.pin for entry in entries.values()):
        instance, more = _with_pins(instance, sequences, entries, holds, until)
        notes += more
    partial = PartialPlan(instance, sequences)
    new = sorted(
        set(range(len(instance))) - kept,
        key=lambda job: (not instance.is_timed[job], instance.due[job]),
    )
    for job in new:
        partial.place(job)
    notes += _note_on(
        "New, and placed", [instance.jobs[job].name for job in new if job not in entries]
    )
    notes += _note_on(
        "Placed anew, as their line cannot run them",
        [instance.jobs[job].name for job in new if job in entries],
    )
    schedule = laid_out(instance, sequences, machine, pricing)
    waiting = schedule.held(np.nan_to_num(holds).clip(0)) if may_wait else schedule
    return Start(schedule if waiting.breaches else waiting, tuple(notes))


def _sequences(entries: dict[int, Placed], instance: Instance) -> list[list[int]]:
    """Jobs with no line are dispatched in their order. Those on a line that cannot be are left
    out."""
    names = {_key(line.name): at for at, line in enumerate(instance.all_lines)}
    lines = {
        job: names.get(_key(entry.line), -1)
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


def _with_pins(
    instance: Instance,
    sequences: list[list[int]],
    entries: dict[int, Placed],
    starts: Floats,
    until: float | None,
) -> tuple[Instance, list[str]]:
    """A pinned job keeps its start, unless the pinned ones before it now end too late for that."""
    known = [job for jobs in sequences for job in jobs]
    whole = [list(jobs) for jobs in sequences]
    for new in sorted(set(range(len(instance))) - set(known)):
        whole[int(instance.allowed[:, new].argmax())].append(new)
    if np.isnan(starts[known]).any():
        earliest = laid_out(instance, whole, Machine(), None)
        starts[earliest.order] = np.where(
            np.isnan(starts[earliest.order]), earliest.starts, starts[earliest.order]
        )
    timed = {
        job
        for job in known
        if entries[job].pin == "time" or (until is not None and starts[job] < until - 1e-6)
    }
    ahead = [sorted(jobs, key=lambda job: job not in timed) for jobs in whole]
    schedule = laid_out(instance, ahead, Machine(), None).held(np.nan_to_num(starts).clip(0))
    placed = dict(
        zip(
            schedule.order.tolist(),
            zip(schedule.line_labels, schedule.starts.round(6).tolist(), strict=True),
            strict=True,
        )
    )
    jobs, shifted = list(instance.jobs), []
    for at, job in enumerate(jobs):
        line, start = placed[at]
        if at in timed or (at in known and entries[at].pin):
            jobs[at] = replace(job, **pin_fields(line, start if at in timed else job.fixed_start))
            if at in timed and abs(start - starts[at]) > 0.02:
                shifted.append(job.name)
        if at not in timed and until is not None and job.fixed_start is None:
            jobs[at] = replace(jobs[at], release=max(job.release, until))
    notes = _note_on("Frozen or pinned", [jobs[at].name for at in known if at in timed])
    return instance.changed(jobs=jobs), notes + _note_on(
        "Of those, pinned to the earliest start that is now possible", shifted
    )


def moved_jobs(start: Schedule, schedule: Schedule) -> list[int]:
    """The fewest jobs that must change their line or their place, to make one of the other."""
    return moved_between(sequences_of(start), sequences_of(schedule))


def moved_between(before: list[list[int]], after: list[list[int]]) -> list[int]:
    """On each line, all but a longest rising subsequence of the old places. O(n log n)."""
    moved = []
    for old, new in zip(before, after, strict=True):
        places = {job: at for at, job in enumerate(old)}
        tails: list[int] = []
        links: dict[int, int] = {}
        for place in (places[job] for job in new if job in places):
            length = bisect_left(tails, place)
            links[place] = tails[length - 1] if length else -1
            tails[length : length + 1] = [place]
        staying, place = set(), tails[-1] if tails else -1
        while place >= 0:
            staying.add(old[place])
            place = links[place]
        moved += [job for job in new if job not in staying]
    return moved
