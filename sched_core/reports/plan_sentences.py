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


def _when(schedule: Schedule, minutes: float, *, ending: bool = True) -> str:
    return moments(schedule.instance.calendar, [minutes], ending=ending)[0]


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
        cause = "it is due too soon"
        if about.fixed_start is not None:
            cause = f"it is pinned to start at {_when(schedule, about.fixed_start, ending=False)}"
        elif about.release > 0 and reason.least_end - about.release <= about.due:
            cause = f"it is released too late, at {_when(schedule, about.release, ending=False)}"
        least = _when(schedule, reason.least_end)
        return f"{late} because {cause}: even alone it could not end before {least}."
    if reason.on_time is None:
        lines = (
            "its lines are"
            if instance.allowed[:, job].sum() > 1
            else "its line is"
            if instance.has_lines
            else "the machine is"
        )
        return (
            f"{late} because {lines} taken by changeovers and by jobs that the rules hold in "
            "place: "
            f"moving it alone, it cannot end before {_when(schedule, reason.earliest_end)}."
        )
    place, price = _place(reason.on_time, job), _price(schedule, reason.on_time, job)
    line = reason.on_time.line_of[reason.on_time.order == job]
    if schedule.holds[schedule.order[schedule.line_of == line]].any():
        place += ", with no more waiting for cheaper hours there,"
    return f"{late}; moving it {place} would put it on time, {price}."


def _place(schedule: Schedule, job: int) -> str:
    at = schedule.order.tolist().index(job)
    where = f" on {schedule.lines[at]}" * schedule.instance.has_lines
    return (
        f"to the front{where}"
        if schedule.is_first[at]
        else f"after {schedule.sequence[at - 1]}{where}"
    )


def _price(before: Schedule, after: Schedule, job: int) -> str:
    others = [each.tardiness[each.order != job].sum() for each in (before, after)]
    costs = [f"{length(others[1] - others[0])} of lateness to other jobs"] * bool(
        others[1] > others[0] + TIME_NOISE
    )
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
