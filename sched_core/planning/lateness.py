"""Why a job is late."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of

MOST_TRIED = 12


class Alone(NamedTuple):
    """The ends of a job with the plant to itself and no setup. Each adds one hindrance."""

    at_once: float  # From the start, on any line that can run it.
    on_its_lines: float  # On those to which it is held.
    when_ready: float  # No earlier than its release, its pin or a freeze allow.
    with_downtime: float


class Reason(NamedTuple):
    earliest_end: float  # In any place that keeps the rules and the other jobs' order.
    on_time: Schedule | None  # The least late plan found in which it is moved, and on time.


def ends_alone(instance: Instance, job: int) -> Alone:
    minutes, clocks = instance.line_minutes[:, job], instance.clocks
    earliest = np.fmax(instance.fixed_starts[job], instance.releases[job])
    if not instance.is_timed[job]:
        earliest = max(earliest, instance.jobs[job].frozen_until)
    elif instance.jobs[job].running:
        earliest = 0.0

    def least_end(lines: Iterable[int], start: float, *, has_downtime: bool = False) -> float:
        ends = []
        for line in lines:
            clock = clocks[line] if has_downtime else clocks[line].without_downtime
            own = clock.to_line(np.array([start]))
            ends.append(float(clock.to_plant(own + minutes[line], ending=True)[0]))
        return min(ends)

    capable, allowed = np.flatnonzero(~np.isnan(minutes)), np.flatnonzero(instance.allowed[:, job])
    own = capable if instance.jobs[job].line is None else allowed
    return Alone(
        least_end(allowed if instance.jobs[job].running else capable, 0.0),
        least_end(own, 0.0),
        least_end(own, float(earliest)),
        least_end(allowed, float(earliest), has_downtime=True),
    )


def why_late(schedule: Schedule, job: int) -> Reason:
    instance = schedule.instance
    others = [[each for each in jobs if each != job] for jobs in sequences_of(schedule)]
    found = PartialPlan(instance, others).openings(job)
    is_valid = found.breaches == 0
    in_time = np.flatnonzero(is_valid & (found.ends <= instance.due[job] + TIME_NOISE))

    def placed(at: int) -> Schedule:
        sequences, holds = [list(jobs) for jobs in others], schedule.holds
        holds[[job, *sequences[found.lines[at]]]] = 0
        sequences[found.lines[at]].insert(found.places[at], job)
        return laid_out(instance, sequences, schedule.machine, schedule.pricing).held(holds)

    likely = in_time[np.lexsort((-found.ends[in_time], found.harms[in_time]))][:MOST_TRIED]
    plans = [plan for plan in map(placed, likely) if len(plan.breaches) <= len(schedule.breaches)]
    return Reason(
        float(found.ends.min(where=is_valid, initial=schedule.ends[schedule.order == job][0])),
        min(plans, key=lambda plan: plan.twt, default=None),
    )
