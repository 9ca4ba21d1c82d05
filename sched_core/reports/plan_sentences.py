"""What a planner is told about one plan: why a job is late, a promise, and what has moved."""

import numpy as np

from sched_core.files.cells.findings import listing
from sched_core.metrics.choice import known
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import added_overloads, cap_of, passes_cap
from sched_core.planning.chains import Wait, chain_to, waits_of
from sched_core.planning.editing import newly_late
from sched_core.planning.fixed_starts import LEAST_MOVE
from sched_core.planning.lateness import (
    Alone,
    ends_alone,
    held_by_cap,
    longest_waits,
    moved_in_time,
    why_late,
)
from sched_core.planning.moves import moved_jobs
from sched_core.planning.promising import end_of
from sched_core.plurals import counted
from sched_core.wording.amounts import amount, due_texts, from_to, length, moments
from sched_core.wording.events import describe_broken_promises
from sched_core.wording.job_rules import why_held_back
from sched_core.wording.lateness import late_texts
from sched_core.wording.lines import its_lines_are
from sched_core.wording.meter import describe_overload, the_cap
from sched_core.wording.time_objective import (
    counts_lateness,
    what_can_be_late,
)

MOST_MOVES_TIMED = 3  # The others are only named.


def _when(schedule: Schedule, minutes: float) -> str:
    return moments(schedule.instance.calendar, [minutes], ending=True)[0]


def describe_job(schedule: Schedule, job: int) -> str:
    """For a late job, it says why."""
    instance, about, end = schedule.instance, schedule.instance.jobs[job], end_of(schedule, job)
    if about.due is None:
        ends = f"{about.name} ends at {_when(schedule, end)}"
        if not instance.is_tied:
            return f"{ends}, and has no due time."
        wait = waits_of(schedule).get(job)
        waits = f" It {_waits_for(schedule, wait)}." if wait else ""
        return f"{ends}, {_what_follows(schedule, job)}.{waits}"
    if end <= about.due + TIME_NOISE:
        due = due_texts(instance)[job]
        return f"{about.name} ends at {_when(schedule, end)}, in time for {due}."
    late = f"{about.name} is {late_texts(schedule)[schedule.order.tolist().index(job)]}"
    alone = ends_alone(instance, job)
    if alone.with_downtime > about.due + TIME_NOISE:
        cause, least = _cause(instance, job, alone), _when(schedule, alone.with_downtime)
        return f"{late} because {cause}: even alone it could not end before {least}."
    capped = _describe_wait_for_cap(schedule, job)
    if instance.is_tied:
        on_time = moved_in_time(schedule, job)
        advice = f" Moving {_advice(schedule, on_time, job)}." if on_time else ""
        return f"{late}. {capped or _describe_chain(schedule, job)}{advice}"
    reason = why_late(schedule, job)
    if capped:
        advice = f" Moving {_advice(schedule, reason.on_time, job)}." if reason.on_time else ""
        return f"{late}. {capped}{advice}"
    if reason.is_capped:
        return f"{late}; each move that was found to put it on time passes {the_cap(schedule)}."
    if reason.on_time is None:
        return (
            f"{late} because changeovers, or rules that hold other jobs, leave it no room in time: "
            "moving it alone, it cannot end before "
            f"{_when(schedule, reason.earliest_end)}."
        )
    return f"{late}; moving {_advice(schedule, reason.on_time, job)}."


def _describe_wait_for_cap(schedule: Schedule, job: int) -> str:
    """Empty if the cap does not hold it up."""
    if (held := held_by_cap(schedule, job)) is None:
        return ""
    instance = schedule.instance
    who = "It" if held == job else f"It comes after {instance.jobs[held].name}, which"
    start = moments(instance.calendar, schedule.by_job(schedule.starts)[[held]])[0]
    return f"{who} waits until {start}, as starting at once would pass {the_cap(schedule)}."


def _advice(schedule: Schedule, on_time: Schedule, job: int) -> str:
    place, drawbacks = _place(on_time, job), _drawbacks(schedule, on_time, job)
    line = on_time.line_of[on_time.order == job]
    if schedule.holds[schedule.order[schedule.line_of == line]].any():
        pricing = schedule.pricing
        what_for = " for cheaper hours" if pricing and pricing.minimised else ""
        place += f", with no more waiting{what_for} there,"
    return f"it {place} would put it on time, {drawbacks}"


def _what_follows(schedule: Schedule, job: int) -> str:
    instance = schedule.instance
    names = [instance.jobs[each].name for each in instance.network.followers[job]]
    if not names:
        return "and has no due time"
    return f"and {listing(names, 3)} {'follows' if len(names) == 1 else 'follow'} it"


def _waits_for(schedule: Schedule, wait: Wait) -> str:
    instance, until = schedule.instance, _when(schedule, wait.until)
    other = instance.jobs[wait.blocker].name
    if wait.resource:
        return f"waits for {wait.resource}, which {other} holds until {until}"
    line = instance.all_lines[schedule.by_job(schedule.line_of)[wait.job]].name
    return f"waits for {line}, where {other} runs until {until}"


def _describe_chain(schedule: Schedule, job: int) -> str:
    """What holds up the job and the operations before it."""
    instance, sentences = schedule.instance, []
    for wait in longest_waits(schedule, job):
        who = "It" if wait.job == job else f"It follows {instance.jobs[wait.job].name}, which"
        sentences.append(f"{who} {_waits_for(schedule, wait)}.")
    if sentences:
        return " ".join(sentences)
    chain = chain_to(schedule, job)
    for each in chain:
        who = "It" if each == job else f"It follows {instance.jobs[each].name}, which"
        start = moments(instance.calendar, schedule.by_job(schedule.starts)[[each]])[0]
        if instance.is_timed[each] and not instance.jobs[each].running:
            return f"{who} is held to its start at {start}."
        if schedule.holds[each]:
            return f"{who} waits until {start}, though it could start sooner."
    which = "its" if len(chain) == 1 else "its order's"
    return f"No other job holds it up: {which} lines and changeovers take that long."


def _cause(instance: Instance, job: int, alone: Alone) -> str:
    """The first hindrance with which the job cannot be on time."""
    due, about = instance.due[job] + TIME_NOISE, instance.jobs[job]
    if alone.at_once > due:
        return "it is due too soon"
    if alone.on_its_lines > due:
        is_frozen = about.fixed_start is not None and about.frozen_until
        return f"it is {'frozen on' if is_frozen else 'pinned to'} {about.line}"
    if alone.when_ready > due:
        return why_held_back(instance, job)
    if instance.network.predecessors[job]:
        return "lines that its order needs are down for too long"
    return f"{its_lines_are(instance, job)} down for too long"


def _place(schedule: Schedule, job: int) -> str:
    at = schedule.order.tolist().index(job)
    where = schedule.on_line(at)
    return (
        f"to the front{where}"
        if schedule.is_first[at]
        else f"after {schedule.sequence[at - 1]}{where}"
    )


def _drawbacks(before: Schedule, after: Schedule, job: int) -> str:
    late_before, late_after = (each.tardiness[np.argsort(each.order)] for each in (before, after))
    added = np.delete(late_after - late_before, job).clip(0).sum()
    costs = []
    if added > TIME_NOISE:
        names = newly_late(before, after)
        making_late = f", making {listing(names, 3)} late" if names else ""
        costs.append(f"{length(added)} of lateness to other jobs{making_late}")
    is_known = None not in (known(before, "spent"), known(after, "spent"))
    if is_known and round(after.spent - before.spent, min(2, before.objective.decimals)) > 0:
        extra = amount(after.spent - before.spent, before.objective)
        costs.append(f"{extra} to {before.objective.noun}")
    return f"but add {', and '.join(costs)}" if costs else "and adds no lateness elsewhere"


def describe_promise(before: Schedule, harmless: Schedule) -> str:
    job = len(harmless.instance) - 1
    placed = _place(harmless, job).replace("to the", "at the")
    if (count := len(harmless.instance) - len(before.instance)) > 1:
        placed = f"as {count} operations, the last {placed}"
    return (
        f"{harmless.instance.jobs[job].name} can be promised for {promised_time(harmless)}, "
        f"placed {placed}. The other jobs keep their "
        "order, and none ends later than its due time, or than it does now. "
        + " ".join(
            filter(None, [_promise_and_cap(before, harmless), describe_bill(before, harmless)])
        )
    ).strip()


def _promise_and_cap(before: Schedule, plan: Schedule) -> str:
    if cap_of(plan.pricing) is None:
        return ""
    if added_overloads(before, plan):
        return f"No date was found that keeps the cap. {describe_overload(before, plan)}"
    if passes_cap(plan):
        return f"The plan already passes {the_cap(plan)}, but this order adds nothing to that."
    has_waited = plan.holds[len(before.instance) :].any()
    return f"It {'waits for room under' if has_waited else 'keeps'} {the_cap(plan)}."


def promised_time(plan: Schedule) -> str:
    """Of the plan's last job."""
    return due_texts(plan.instance)[-1]


def describe_bill(before: Schedule, after: Schedule) -> str:
    """Empty if it stays the same, or is not known."""
    prices = after.pricing and after.pricing.prices
    if not (prices and before.is_priced and after.is_priced):
        return ""
    old, new = (round(each.cost or 0.0, 2) for each in (before, after))
    return "" if old == new else f"The bill goes {from_to(old, new, prices.currency)}."


def describe_outcome(before: Schedule, after: Schedule) -> str:
    """What an event, or taking one back, did to the plan."""
    was_firm = {job.name for job in before.instance.jobs if job.firm}
    broken = [
        at for at, job in enumerate(after.instance.jobs) if job.name in was_firm and not job.firm
    ]
    sentences = (
        _moved_pins(before, after),
        *describe_broken_promises(broken, after.instance),
        describe_overload(before, after),
        describe_newly_late(before, after),
        describe_bill(before, after),
    )
    return " ".join(filter(None, sentences))


def _moved_pins(before: Schedule, after: Schedule) -> str:
    def starts(schedule: Schedule) -> dict[str, str]:
        texts = moments(schedule.instance.calendar, schedule.starts)
        is_timed = schedule.instance.is_timed[schedule.order]
        return {
            name: text
            for name, text, yes in zip(schedule.sequence, texts, is_timed, strict=True)
            if yes
        }

    was, now = (dict(zip(each.sequence, each.starts, strict=True)) for each in (before, after))
    old, new = starts(before), starts(after)
    moved = [name for name in new if name in old and abs(now[name] - was[name]) > LEAST_MOVE]
    parts = [f"{name} from {old[name]} to {new[name]}" for name in moved[:MOST_MOVES_TIMED]]
    if others := moved[MOST_MOVES_TIMED:]:
        parts.append(f"also {', '.join(others)}")
    return f"Pinned or frozen, but moved: {'; '.join(parts)}." if moved else ""


def describe_newly_late(before: Schedule, after: Schedule) -> str:
    names = newly_late(before, after)
    _, noun = what_can_be_late(after.instance)
    late = f"Now late: {listing(names)}." if names else f"No other {noun} becomes late."
    if after.instance.time_objective != "makespan":
        return late
    old, new = (_when(each, each.end) for each in (before, after))
    end = f"still ends at {new}" if old == new else f"ends at {new}, not at {old}"
    return f"The plan {end}. {late}" if counts_lateness(after.instance) else f"The plan {end}."


def describe_moves(start: Schedule, schedule: Schedule) -> str:
    names = [start.instance.jobs[job].name for job in moved_jobs(start, schedule)]
    return (
        f"The search moved {counted(len(names), 'job')}: {listing(names, 8)}."
        if names
        else "The search moved no job."
    )
