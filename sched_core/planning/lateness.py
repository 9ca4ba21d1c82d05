"""Why a job is late."""

from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Flags
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import added_overloads, cap_of, own_breaches
from sched_core.planning.chains import Wait, chain_to, ready_time, waits_of
from sched_core.planning.openings import PartialPlan, laid_out
from sched_core.planning.placing import dragged, spots_for, without

MOST_TRIED, MOST_WAITS = 12, 2


class Alone(NamedTuple):
    """The ends of a job with the plant to itself and no setup. Each adds one hindrance."""

    at_once: float  # From the start, on any line that can run it.
    on_its_lines: float  # On those to which it is held.
    when_ready: float  # No earlier than its release, its pin, a freeze or its predecessors allow.
    with_downtime: float


class Reason(NamedTuple):
    earliest_end: float  # In any place that keeps the rules and the other jobs' order.
    on_time: Schedule | None  # The least late plan found in which it is moved, and on time.
    is_capped: bool  # It could be moved to be on time, but for the power cap.


def ends_alone(instance: Instance, job: int) -> Alone:
    def least_end(job: int, lines: Flags, start: float, *, has_downtime: bool = False) -> float:
        ends = []
        for line in np.flatnonzero(lines).tolist():
            clock = instance.clocks[line]
            clock = clock if has_downtime else clock.without_downtime
            own = clock.to_line(np.array([start])) + instance.line_minutes[line, job]
            ends.append(float(clock.to_plant(own, ending=True)[0]))
        return min(ends)

    def own_lines(job: int) -> Flags:
        is_free = instance.jobs[job].line is None
        return ~np.isnan(instance.line_minutes[:, job]) if is_free else instance.allowed[:, job]

    def when_ready(job: int, ready: float) -> float:
        return least_end(job, own_lines(job), max(ready, _earliest_start(instance, job)))

    def with_downtime(job: int, ready: float) -> float:
        start = max(ready, _earliest_start(instance, job))
        return least_end(job, instance.allowed[:, job], start, has_downtime=True)

    capable = ~np.isnan(instance.line_minutes[:, job])
    return Alone(
        least_end(job, instance.allowed[:, job] if instance.jobs[job].running else capable, 0.0),
        least_end(job, own_lines(job), 0.0),
        when_ready(job, ready_time(instance, job, when_ready)),
        with_downtime(job, ready_time(instance, job, with_downtime)),
    )


def _earliest_start(instance: Instance, job: int) -> float:
    if instance.jobs[job].running:
        return 0.0
    if instance.is_timed[job]:
        return float(max(instance.fixed_starts[job], instance.releases[job]))
    return float(max(instance.releases[job], instance.jobs[job].frozen_until))


def longest_waits(schedule: Schedule, job: int) -> list[Wait]:
    """Of the job and those that it follows, the last first."""
    waits, chain = waits_of(schedule), chain_to(schedule, job)
    own = [waits[each] for each in chain if each in waits and waits[each].blocker not in chain]
    longest = sorted(own, key=lambda wait: -wait.minutes)[:MOST_WAITS]
    return [wait for wait in own if wait in longest]


def moved_in_time(schedule: Schedule, job: int) -> Schedule | None:
    """The least late plan found in which one drag puts this job of a tied plan on time."""
    due = schedule.instance.due
    if schedule.instance.is_timed[job]:
        return None
    spots = [spot for spot in spots_for(schedule, job, due) if spot.end <= due[job] + TIME_NOISE]
    plans = [
        plan
        for plan in dragged(schedule, job, spots)
        if not plan.by_job(plan.tardiness)[job] and _breaks_no_more(schedule, plan)
    ]
    return _least_late_within_cap(schedule, plans)


def why_late(schedule: Schedule, job: int) -> Reason:
    instance = schedule.instance
    others = without(schedule, [job])
    found = PartialPlan(instance, others).openings(job)
    is_valid = found.breaches == 0
    in_time = np.flatnonzero(is_valid & (found.ends <= instance.due[job] + TIME_NOISE))

    def placed(at: int) -> Schedule:
        sequences, holds = [list(jobs) for jobs in others], schedule.holds
        holds[[job, *sequences[found.lines[at]]]] = 0
        sequences[found.lines[at]].insert(found.places[at], job)
        return laid_out(instance, sequences, schedule.machine, schedule.pricing, None, holds)

    likely = in_time[np.lexsort((-found.ends[in_time], found.harms[in_time]))][:MOST_TRIED]
    plans = [plan for plan in map(placed, likely) if _breaks_no_more(schedule, plan)]
    on_time = _least_late_within_cap(schedule, plans)
    return Reason(
        float(found.ends.min(where=is_valid, initial=schedule.ends[schedule.order == job][0])),
        on_time,
        is_capped=bool(plans) and not on_time,
    )


def _breaks_no_more(schedule: Schedule, plan: Schedule) -> bool:
    return len(own_breaches(plan)) <= len(own_breaches(schedule))


def _least_late_within_cap(schedule: Schedule, plans: list[Schedule]) -> Schedule | None:
    within = (plan for plan in plans if not added_overloads(schedule, plan))
    return min(within, key=lambda plan: plan.twt, default=None)


def _waits_for_cap(schedule: Schedule, job: int) -> bool:
    """Whether it waits, and would pass the cap if it alone started as early as it can."""
    if not schedule.holds[job]:
        return False
    holds = schedule.by_job(schedule.starts)
    holds[job] = 0
    return bool(added_overloads(schedule, schedule.held(holds)))


def held_by_cap(schedule: Schedule, job: int) -> int | None:
    """The job that waits for the power cap: this one, one that it follows in its order, or one
    that it follows without a gap on its line."""
    if cap_of(schedule.pricing) is None:
        return None
    at = schedule.order.tolist().index(job)
    while not (schedule.waits[at] or schedule.is_first[at]):
        at -= 1
    earlier = *chain_to(schedule, job), int(schedule.order[at])
    return next((each for each in earlier if _waits_for_cap(schedule, each)), None)
