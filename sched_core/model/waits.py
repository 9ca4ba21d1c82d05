"""How long each job of a sequencing starts later than its setup allows, in its line's minutes."""

import numpy as np

from sched_core.errors import InputError
from sched_core.model.arrays import Floats, read_only
from sched_core.model.machine import TIME_NOISE
from sched_core.model.sequencing import Sequencing
from sched_core.model.ties.earliest import earliest_starts


def own_releases(plan: Sequencing) -> Floats:
    """The earliest start that each job's own rules allow, in its line's minutes."""
    instance, at = plan.instance, (plan.line_of, plan.order)
    setup_releases = instance.line_setup_releases[at]
    return np.maximum(instance.line_releases[at], setup_releases + plan.setups)


def tied_releases(plan: Sequencing, ready: Floats, handed_on: Floats) -> Floats:
    """The same, if the jobs that each follows are `ready`, and its resources are `handed_on`, at
    these minutes of the plant's."""
    after_setups = plan.in_line_minutes(handed_on) + plan.setups
    return np.maximum(own_releases(plan), np.maximum(plan.in_line_minutes(ready), after_setups))


def earliest_waits(
    plan: Sequencing, holds: Floats | None = None, turns: Floats | None = None
) -> Floats:
    """`holds`, by job, are times before which they do not start. `turns` are by position, as
    `earliest_starts` takes them."""
    if plan.instance.is_plain and holds is None:
        return np.broadcast_to(0.0, plan.order.shape)
    releases = own_releases(plan)
    if holds is not None:
        free_holds = np.where(plan.instance.is_timed, 0.0, holds)
        releases = np.fmax(releases, plan.in_line_minutes(free_holds[plan.order]))
    if plan.instance.is_tied:
        releases = earliest_starts(plan, releases, turns)
    minutes, setups = plan.minutes, plan.setups

    def waited_on(_: int, part: slice) -> Floats:
        starts_without_waits = np.cumsum(setups[part] + minutes[part]) - minutes[part]
        return np.maximum.accumulate(np.maximum(releases[part] - starts_without_waits, 0.0))

    # A wait delays all later jobs too, so each adds only what the line has not yet waited.
    waited = plan.joined(waited_on)
    return _tidy(waited - np.where(plan.is_first, 0.0, np.roll(waited, 1)))


def waits_for(plan: Sequencing, times: Floats) -> Floats:
    """From the starts in each line's minutes."""
    free = np.where(plan.is_first, 0.0, np.roll(times + plan.minutes, 1))
    waits = times - free - plan.setups
    # Calendars round to six decimals.
    if waits.min() < -(2e-6 if plan.instance.lines else TIME_NOISE):
        at, starts = int(np.argmin(waits)), plan.in_plant_minutes(times)
        raise InputError(
            f"Job {plan.sequence[at]} cannot start at {starts[at]:g}: the job before it and "
            f"its setup take until {plan.in_plant_minutes(times - waits)[at]:g}."
        )
    return _tidy(waits)


def _tidy(waits: Floats) -> Floats:
    return read_only(np.where(waits > TIME_NOISE, np.round(waits, 9), 0.0))
