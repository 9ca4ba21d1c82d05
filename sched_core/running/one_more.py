"""The two searches that tell what one more of a line or a resource would gain."""

from dataclasses import replace

from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.metrics.bottleneck import Load, with_one_more
from sched_core.model.instance import Instance
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import cap_of
from sched_core.planning.carrying import Start, carried_over


def _with_room_to_gain(schedule: Schedule) -> Instance:
    """A plan with no tardiness can only end sooner, and must then stay on time."""
    instance = schedule.instance
    if schedule.time_score or instance.time_objective == "makespan":
        return instance
    lateness = schedule.by_job(schedule.tardiness)
    jobs = [
        replace(job, firm=job.due is not None and not late)
        for job, late in zip(instance.jobs, lateness, strict=True)
    ]
    return instance.changed(jobs=jobs, time_objective="makespan")


def plans_to_compare(schedule: Schedule, load: Load, seconds: float) -> list[Plan]:
    """Without it and with it. Both begin at the schedule and aim at the first objective alone, so
    that what more searching gains is not put down to the new line or resource."""
    entries, machine = (entry_for("auto", None, {"focus": "time"}),), schedule.machine
    problem = _with_room_to_gain(schedule)
    instances = problem, with_one_more(problem, load)
    pricing = None
    if (
        schedule.pricing and cap_of(schedule.pricing) is not None
    ):  # One more line brings no more power.
        pricing = replace(schedule.pricing, objective="energy", finish_by=None)
    starts = (carried_over(schedule, instance, machine, pricing).schedule for instance in instances)
    return [
        Plan(start.instance, machine, entries, Budget(seconds), pricing, Start(start))
        for start in starts
    ]
