"""Why a job is late."""

from typing import NamedTuple

import numpy as np

from sched_core.model.machine import TIME_NOISE
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of

MOST_TRIED = 12


class Reason(NamedTuple):
    least_end: float  # Were it alone, with no setup.
    earliest_end: float  # In any place that keeps the rules and the other jobs' order.
    on_time: Schedule | None  # The least late plan found in which it is moved, and on time.


def why_late(schedule: Schedule, job: int) -> Reason:
    instance = schedule.instance
    ready = instance.earliest_starts[[job]]
    least_end = min(
        float(
            clock.to_plant(clock.to_line(ready) + instance.line_minutes[line, job], ending=True)[0]
        )
        for line, clock in enumerate(instance.clocks)
        if instance.allowed[line, job]
    )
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
        least_end,
        float(found.ends.min(where=is_valid, initial=schedule.ends[schedule.order == job][0])),
        min(plans, key=lambda plan: plan.twt, default=None),
    )
