"""Events in words."""

from collections.abc import Sequence
from datetime import datetime

from sched_core.model.calendar import clock
from sched_core.model.instance import Instance
from sched_core.planning.deriving import Derived
from sched_core.planning.events import Done, Downtime, Event, Freeze, Pin, Running, RushOrder
from sched_core.planning.fixed_starts import MovedStart
from sched_core.planning.times import Time, is_past
from sched_core.plurals import counted
from sched_core.wording.amounts import due_texts, length, moments

MOST_MOVED_STARTS = 6


def time_text(time: Time, instance: Instance) -> str:
    calendar = instance.calendar
    if not isinstance(time, datetime):
        return moments(calendar, [time])[0]
    # To the second, as the plan's own times are shown.
    zone = calendar.start.tzinfo if calendar else time.tzinfo
    return clock(datetime.fromtimestamp(round(time.timestamp()), zone))


def describe_event(event: Event, instance: Instance) -> str:
    """A sentence without its full stop."""
    match event:
        case Pin(job, None, None):
            return f"{job} is freed of its pin in the export"
        case Pin(job, line, None):
            return f"{job} is pinned to {line}"
        case Pin(job, line, start) if start is not None:
            return f"{job} is pinned to start at {time_text(start, instance)}{_on(line)}"
        case Freeze(until, held):
            open_jobs = {job.name for job in instance.jobs}
            jobs = counted(sum(pin.job in open_jobs for pin in held), "job")
            return f"The plan is frozen until {time_text(until, instance)}, with {jobs}"
        case Downtime(line, begin, end):
            span = f"from {time_text(begin, instance)} to {time_text(end, instance)}"
            return f"{line or 'The machine'} is down {span}"
        case RushOrder():
            return _rush_order(event, instance)
        case Running(job, line, minutes_left):
            return f"{job} is running{_on(line)}, with {length(minutes_left)} left"
    assert isinstance(event, Done)
    if (
        not event.followers
        or event.wait_until is None
        or is_past(event.wait_until, instance.calendar)
    ):
        return f"{event.job} is done"
    return f"{event.job} is done, and its wait lasts until {time_text(event.wait_until, instance)}"


def _on(line: str | None) -> str:
    return f" on {line}" if line else ""


def _rush_order(order: RushOrder, instance: Instance) -> str:
    minutes = sum(min(each for _, each in step.minutes) for step in order.operations)
    steps = f" in {len(order.operations)} operations" if order.earlier else ""
    text = f"{order.job} is a rush order of {length(minutes)}{steps}, like {order.like}"
    if order.due is None:
        return text
    return (
        f"{text}, {'promised for' if order.is_promised else 'due'} {time_text(order.due, instance)}"
    )


def describe_lapse(event: Event, cause: str, instance: Instance) -> str:
    return f"Dropped, as {cause}: {describe_event(event, instance)}."


def describe_setbacks(derived: Derived) -> list[str]:
    """What the events leave no room for."""
    instance = derived.instance
    moved = _describe_moved_starts(derived.moved_starts, instance)
    return [*moved, *describe_broken_promises(derived.broken_promises, instance)]


def describe_broken_promises(jobs: Sequence[int], instance: Instance) -> list[str]:
    due = due_texts(instance) if jobs else []
    return [
        f"{instance.jobs[job].name} can no longer end by its firm due time, {due[job]}, and is "
        "planned as a late order."
        for job in jobs
    ]


def _describe_moved_starts(moved: Sequence[MovedStart], instance: Instance) -> list[str]:
    """Each job is named, and the first few with their cause."""
    texts = [
        f"{each.job} starts at {time_text(each.start, instance)} and not at "
        f"{time_text(each.wanted, instance)}, as {each.cause}."
        for each in moved[:MOST_MOVED_STARTS]
    ]
    if others := [each.job for each in moved[MOST_MOVED_STARTS:]]:
        texts.append(f"Also later than they were pinned or frozen: {', '.join(others)}.")
    return texts
