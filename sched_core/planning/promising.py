"""A new order: the earliest that it can be promised, and the plan with it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.model.instance import Instance, Job
from sched_core.model.line import Line
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of


class Offer(NamedTuple):
    """Plans with the new order, which is their last job. The other jobs keep their order."""

    harmless: Schedule  # It ends as early as it can while no other job ends later than it may.
    rushed: Schedule  # It is on time with the least harm, or else as early as the rules allow.


def end_of(schedule: Schedule, job: int) -> float:
    return float(schedule.ends[schedule.order == job][0])


def _with_order(instance: Instance, job: Job, like: int) -> Instance:
    model = instance.jobs[like]
    jobs = [*instance.jobs, replace(job, family=model.family, power_kw=model.power_kw)]
    families = [each.family for each in jobs]
    tables = {
        table: table.with_copy_of(like, families)
        for table in {instance.table, *(line.table for line in instance.lines)}
    }

    def with_order(line: Line) -> Line:
        # A model that takes no time gives no ratio. Then the order takes its own time on a line
        # where the model takes none, and NaN still marks a line that cannot run it.
        ratio = line.times[like] / model.minutes if model.minutes else 1 + line.times[like]
        job_kw = None
        if line.job_kw is not None:
            powers = np.asarray(line.job_kw)
            job_kw = np.append(powers, powers[like])
        minutes = np.append(line.times, job.minutes * ratio)
        return replace(line, minutes=minutes, setups=tables[line.table], job_kw=job_kw)

    lines = list(map(with_order, instance.lines))
    return instance.changed(jobs=jobs, lines=lines, setups=tables[instance.table])


def offer_for(schedule: Schedule, job: Job, like: int) -> Offer:
    """The order is of the same product as the job `like`: it has that one's lines, their relative
    speeds, its power and its changeovers."""
    instance, new = _with_order(schedule.instance, job, like), len(schedule.instance)
    present = np.zeros(len(instance))
    present[schedule.order] = schedule.ends
    found = PartialPlan(instance, sequences_of(schedule)).openings(new, present)
    if not (harmless := (found.breaches == 0) & (found.harms == 0)).any():
        raise InputError(
            f"{job.name} has no place that keeps the rules and every other job's time: forbidden "
            "changeovers bar it from the lines' ends. Add it to the order list, and plan again."
        )

    def placed(at: int) -> Schedule:
        sequences, holds = sequences_of(schedule), np.append(schedule.holds, 0.0)
        holds[sequences[found.lines[at]]] = 0
        sequences[found.lines[at]].insert(found.places[at], new)
        return laid_out(instance, sequences, schedule.machine, schedule.pricing).held(holds)

    lateness = (found.ends - instance.due[new]).clip(0).round(6)
    return Offer(
        placed(np.lexsort((found.setups, found.ends, ~harmless))[0]),
        placed(np.lexsort((found.ends, found.harms, lateness, found.breaches > 0))[0]),
    )
