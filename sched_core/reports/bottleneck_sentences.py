"""Which line or resource holds a plan up, and what one more of it would gain."""

from sched_core.metrics.bottleneck import Load
from sched_core.model.pricing import TARDINESS
from sched_core.model.schedule import Schedule
from sched_core.plurals import counted
from sched_core.wording.amounts import change
from sched_core.wording.descriptions import describe_lateness
from sched_core.wording.time_objective import time_words, what_can_be_late


def describe_bottleneck(schedule: Schedule, load: Load) -> str:
    """`load` is the first of `bottlenecks`."""
    held_up = "the plan's end"
    if schedule.instance.time_objective == "tardiness" and schedule.twt:
        held_up = f"the late {what_can_be_late(schedule.instance)[1]}s"
    use = f"It is in use {100 * load.share:.0f} % of the time"
    if not load.critical_minutes:
        return f"No line or resource holds up {held_up}. The busiest is {load.name}. {use}."
    waiting = f"{counted(load.waiting_jobs, 'job')} {'waits' if load.waiting_jobs == 1 else 'wait'}"
    which = f"The bottleneck is {load.name}: it holds up {held_up} longest."
    return f"{which} {use}, and {waiting} for it."


def one_more(load: Load) -> str:
    return f"one more {load.name}" if load.line is None else f"one more line like {load.name}"


def describe_gain(load: Load, plan: Schedule, as_it_is: Schedule, with_more: Schedule) -> str:
    """From two equal searches that began at `plan`, on the plant as it is and with one more."""
    words = time_words(as_it_is.instance)
    title, before, after = words.objective.title.lower(), as_it_is.time_score, with_more.time_score
    now = getattr(plan, words.objective.figure)
    sentences = []
    if words.objective != plan.time_objective:
        sentences.append("This plan has no tardiness, so the searches aimed at ending sooner.")
    if before < now:
        sentences.append(
            f"Re-planning alone takes the {title} from {words.text(now)} to {words.text(before)} "
            f"{words.unit}."
        )
    if after >= before:
        sentences.append(f"With {one_more(load)}, the search found no lower {title}.")
    else:
        sentences.append(
            f"With {one_more(load)}, the {title} falls from {words.text(before)} to "
            f"{words.text(after)} {words.unit}, which is {change(after, before)}."
        )
        if words.objective == TARDINESS:
            late = describe_lateness(with_more)
            sentences.append(f"That plan has {late}, against {as_it_is.late_jobs:,}.")
    return " ".join(sentences)
