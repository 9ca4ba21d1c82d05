"""What a planner is told about one plan: why a job is late, a promise, and what has moved."""

from sched_core.files.cells.findings import listing
from sched_core.model.machine import TIME_NOISE
from sched_core.model.schedule import Schedule
from sched_core.planning.carrying import moved_jobs
from sched_core.planning.editing import newly_late
from sched_core.planning.lateness import why_late
from sched_core.planning.promising import end_of
from sched_core.plurals import counted
from sched_core.wording.amounts import due_texts, length, moments, number
from sched_core.wording.job_rules import why_late_alone
from sched_core.wording.lines import its_lines_are


def _when(schedule: Schedule, minutes: float) -> str:
    return moments(schedule.instance.calendar, [minutes], ending=True)[0]


def describe_job(schedule: Schedule, job: int) -> str:
    """One sentence; for a late job, it says why."""
    instance, about, end = schedule.instance, schedule.instance.jobs[job], end_of(schedule, job)
    if about.due is None:
        return f"{about.name} ends at {_when(schedule, end)}, and has no due time."
    if end <= about.due + TIME_NOISE:
        due = due_texts(instance)[job]
        return f"{about.name} ends at {_when(schedule, end)}, in time for {due}."
    late, reason = f"{about.name} is {length(end - about.due)} late", why_late(schedule, job)
    if reason.least_end > about.due + TIME_NOISE:
        cause = why_late_alone(instance, job, reason.least_end)
        least = _when(schedule, reason.least_end)
        return f"{late} because {cause}: even alone it could not end before {least}."
    if reason.on_time is None:
        return (
            f"{late} because {its_lines_are(instance, job)} taken by changeovers and by jobs that "
            "the rules hold in place: moving it alone, it cannot end before "
            f"{_when(schedule, reason.earliest_end)}."
        )
    place, drawbacks = _place(reason.on_time, job), _drawbacks(schedule, reason.on_time, job)
    line = reason.on_time.line_of[reason.on_time.order == job]
    if schedule.holds[schedule.order[schedule.line_of == line]].any():
        place += ", with no more waiting for cheaper hours there,"
    return f"{late}; moving it {place} would put it on time, {drawbacks}."


def _place(schedule: Schedule, job: int) -> str:
    at = schedule.order.tolist().index(job)
    where = schedule.on_line(at)
    return (
        f"to the front{where}"
        if schedule.is_first[at]
        else f"after {schedule.sequence[at - 1]}{where}"
    )


def _drawbacks(before: Schedule, after: Schedule, job: int) -> str:
    late_before, late_after = (each.tardiness[each.order != job].sum() for each in (before, after))
    costs = []
    if late_after > late_before + TIME_NOISE:
        costs.append(f"{length(late_after - late_before)} of lateness to other jobs")
    is_known = before.objective.figure not in ("cost", "co2_kg") or (
        before.is_priced and after.is_priced
    )
    if is_known and round(after.spent - before.spent, before.objective.decimals) > 0:
        extra = number(after.spent - before.spent, before.objective.decimals)
        costs.append(f"{extra} {before.objective.unit} to {before.objective.noun}")
    return f"but add {' and '.join(costs)}" if costs else "and adds no lateness elsewhere"


def describe_promise(harmless: Schedule) -> str:
    job = len(harmless.instance) - 1
    return (
        f"{harmless.instance.jobs[job].name} can be promised for "
        f"{_when(harmless, end_of(harmless, job))}, "
        f"placed {_place(harmless, job).replace('to the', 'at the')}. The other jobs keep their "
        "order, and none ends later than "
        "its due time, or than it does now."
    )


def describe_newly_late(before: Schedule, after: Schedule) -> str:
    names = newly_late(before, after)
    return f"Now late: {listing(names)}." if names else "No other job becomes late."


def describe_moves(start: Schedule, schedule: Schedule) -> str:
    names = [start.instance.jobs[job].name for job in moved_jobs(start, schedule)]
    return (
        f"The search moved {counted(len(names), 'job')}: {listing(names, 12)}."
        if names
        else "The search moved no job."
    )
