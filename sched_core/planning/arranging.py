"""Making an earlier plan's sequences fit a problem that has changed."""

from collections import deque
from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing
from sched_core.model.rules.pin import PIN_SLACK
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import overloads, own_breaches, passes_cap
from sched_core.planning.chains import LEAST_WAIT, chain_to, waits_of
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of
from sched_core.planning.placing import at_spot, spots_for, turns_of, without, worth_trying

MOST_MENDED = 20


class Former(NamedTuple):
    """The times that an earlier plan gave the jobs of a problem; NaN where it gave none."""

    starts: Floats
    turns: Floats  # When their changeovers began.
    holds: Floats  # For which they go on waiting, or 0.

    @classmethod
    def unknown(cls, size: int) -> "Former":
        return cls(np.full(size, np.nan), np.full(size, np.nan), np.zeros(size))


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


def _with_missing_tied_jobs(
    instance: Instance, sequences: list[list[int]], former: Former
) -> tuple[list[list[int]], Floats]:
    """The same, with each after those that it follows; and every job's likely start."""
    network, minutes = instance.network, instance.minutes
    starts = np.where(instance.is_timed, instance.fixed_starts, former.starts)
    starts = np.where(np.isnan(starts), network.earliest_starts(instance.releases, minutes), starts)
    missing = set(range(len(instance))).difference(*sequences)
    if not missing:
        return sequences, starts
    starts[[job for job in missing if not instance.is_timed[job]]] = 0
    due = network.latest_ends(np.fmin(instance.due, instance.fixed_starts + minutes), minutes)
    partial = PartialPlan(instance, [list(jobs) for jobs in sequences], starts, due)
    urgent_first = network.sorted_by(np.where(instance.is_timed, -np.inf, due)).tolist()
    for job in filter(missing.__contains__, urgent_first):
        earlier = network.predecessors[job]
        partial.hold(job, (starts + minutes + network.waits)[earlier].max(initial=0.0))
        starts[job] = partial.place(job) - minutes[job]
    return partial.sequences, starts


def completed(
    instance: Instance,
    sequences: list[list[int]],
    machine: Machine,
    pricing: Pricing | None,
    former: Former,
) -> Schedule:
    """With the jobs that the sequences lack. Resources serve jobs in their former turns."""
    if not instance.is_tied:
        return laid_out(instance, with_missing_jobs(instance, sequences), machine, pricing)
    whole, starts = _with_missing_tied_jobs(instance, sequences, former)
    placed = [job for jobs in sequences for job in jobs]
    turns = starts.copy()
    turns[placed] = np.where(np.isnan(former.turns), starts, former.turns)[placed]
    is_known = not np.isnan(former.turns).all()
    return laid_out(instance, whole, machine, pricing, turns if is_known else None)


def _untangled(schedule: Schedule, former: Former) -> Schedule:
    """No job stands on a line ahead of one that it waits for."""
    instance, sequences = schedule.instance, sequences_of(schedule)
    if not instance.is_tied or not instance.network.with_sequences(sequences).circle():
        return schedule
    starts = np.where(np.isnan(former.starts), schedule.by_job(schedule.starts), former.starts)
    in_order = instance.network.sorted_by(
        np.where(instance.is_timed, instance.fixed_starts, starts)
    )
    ranks = np.argsort(in_order).astype(float)
    sequences = [sorted(jobs, key=ranks.__getitem__) for jobs in sequences]
    return laid_out(instance, sequences, schedule.machine, schedule.pricing, ranks)


def _pushed_behind_pins(schedule: Schedule) -> Schedule:
    """What `around_fixed_starts` does, for jobs that are held up by other lines."""
    instance = schedule.instance
    for _ in range(MOST_MENDED):
        sequences, jobs = sequences_of(schedule), schedule.order.tolist()
        delays = schedule.starts - instance.fixed_starts[schedule.order]
        late = np.flatnonzero((delays > LEAST_WAIT) & (schedule.waits == 0) & ~schedule.is_first)
        for at in late[np.argsort(instance.fixed_starts[schedule.order[late]])].tolist():
            if instance.is_timed[jobs[at - 1]]:
                continue
            tried = [list(each) for each in sequences]
            on_line = tried[schedule.line_of[at]]
            place = on_line.index(jobs[at])
            on_line[place - 1 : place + 1] = jobs[at], jobs[at - 1]
            if not instance.network.with_sequences(tried).circle():
                turns = turns_of(schedule)
                schedule = laid_out(instance, tried, schedule.machine, schedule.pricing, turns)
                break
        else:
            break
    return schedule


def _suspects(schedule: Schedule) -> list[int]:
    """Each job that breaks a rule, the one before it, and those that hold up its order."""
    waits = waits_of(schedule) if schedule.instance.is_tied and schedule.breaches else {}
    jobs, suspects = schedule.order.tolist(), list[int]()
    for breach in schedule.breaches:
        chain = chain_to(schedule, jobs[breach.position])
        suspects += reversed(chain)
        if not schedule.is_first[breach.position]:
            suspects.append(jobs[breach.position - 1])
        suspects += [waits[job].blocker for job in chain if job in waits]
    return [job for job in dict.fromkeys(suspects) if not schedule.instance.is_timed[job]]


def _placed_anew(schedule: Schedule, job: int) -> Schedule:
    instance = schedule.instance
    if not instance.is_tied:
        sequences = with_missing_jobs(instance, without(schedule, [job]))
        return laid_out(instance, sequences, schedule.machine, schedule.pricing)
    spots = worth_trying(spots_for(schedule, job, instance.due), MOST_MENDED * len(instance) // 4)
    turns, holds = turns_of(schedule), np.zeros(len(instance))
    plans = (at_spot(schedule, job, spot, turns, holds) for spot in spots)
    return min(plans, key=lambda plan: (*_broken(plan), plan.time_score), default=schedule)


def _broken(schedule: Schedule) -> tuple[int, float]:
    """In a tied plan it can take several moves to mend one breach, so its minutes count too."""
    minutes = sum(each.minutes for each in schedule.breaches) * schedule.instance.is_tied
    return len(schedule.breaches), round(minutes, 3)


def mended(schedule: Schedule) -> Schedule:
    """A job that breaks a rule, or one in its way, moves if that leaves less broken."""
    for job in _suspects(schedule)[:MOST_MENDED]:
        schedule = min(schedule, _placed_anew(schedule, job), key=_broken)
        if not schedule.breaches:
            break
    return schedule


def arranged(
    instance: Instance,
    sequences: list[list[int]],
    machine: Machine,
    pricing: Pricing | None,
    former: Former,
) -> Schedule:
    """The sequences may lack jobs. No job changes its place for the power cap, which the former
    plan kept by its waits."""
    schedule = completed(instance, around_fixed_starts(instance, sequences), machine, None, former)
    if instance.is_tied:
        schedule = _pushed_behind_pins(_untangled(schedule, former))
    schedule = mended(schedule).under(machine, pricing)
    closed_up = at_former_times(schedule, former)
    if not passes_cap(closed_up):
        return closed_up
    # A job that moves up into a gap may meet others that it was planned to avoid.
    held = _still_waiting(schedule, np.nan_to_num(former.starts).clip(0))
    return min(closed_up, held, key=lambda each: overloads(each).sum())


def at_former_times(schedule: Schedule, former: Former) -> Schedule:
    """Jobs wait for their hours as before. A tied plan keeps all its times if they still
    keep the rules and leave no other job waiting: its turns alone do not always lead to them."""
    if schedule.instance.capacities and not np.isnan(former.starts).any():
        same = schedule.held(former.starts.clip(0), former.turns)
        is_same = np.abs(same.by_job(same.starts) - former.starts).max() < LEAST_WAIT
        if is_same and not own_breaches(same) and not same.holds[former.holds == 0].any():
            return same
    return _still_waiting(schedule, former.holds)


def _still_waiting(schedule: Schedule, holds: Floats) -> Schedule:
    """But for the jobs on a line where that would break a rule; in a tied plan, on any line."""
    if not holds.any():
        return schedule
    waiting = schedule.held(holds, turns_of(schedule))
    known = {(each.position, each.rule) for each in schedule.breaches}
    broken = [
        each.position for each in own_breaches(waiting) if (each.position, each.rule) not in known
    ]
    if not broken:
        return waiting
    if schedule.instance.is_tied:
        return schedule
    holds = holds.copy()
    holds[schedule.order[np.isin(schedule.line_of, schedule.line_of[broken])]] = 0
    return schedule.held(holds)
