"""Format 2 kept an edited problem and no events. They follow from how it differs from the run's."""

import math
from collections.abc import Iterator
from datetime import datetime

import numpy as np

from sched_core.model.instance import Instance
from sched_core.planning.events import Downtime, Event, Freeze, Pin, RushOrder, Situation
from sched_core.planning.times import Time, minutes_at, time_on


def situation_of(edited: Instance, export: Instance, frozen_until: float | None) -> Situation:
    events: list[Event] = [*_downtime(edited, export), *_rush_orders(edited, export)]
    held = []
    for pin in _pins(edited, export):
        start = math.inf if pin.start is None else minutes_at(pin.start, edited)
        if start < (frozen_until or 0):
            held.append(pin)
        else:
            events.append(pin)
    if frozen_until:
        events.append(Freeze(time_on(edited.calendar, frozen_until, ending=True), tuple(held)))
    return Situation(export, tuple(events), edited.calendar.start if edited.calendar else None)


def _downtime(edited: Instance, export: Instance) -> Iterator[Downtime]:
    def periods(instance: Instance) -> list[set[tuple[datetime, datetime]]]:
        if instance.has_lines:
            return [set(line.closed_periods) for line in instance.lines]
        return [set(instance.calendar.closed_periods if instance.calendar else ())]

    for line, now, before in zip(export.line_labels, periods(edited), periods(export), strict=True):
        yield from (Downtime(line, *period) for period in sorted(now - before))


def _rush_orders(edited: Instance, export: Instance) -> Iterator[RushOrder]:
    table, size = edited.all_lines[0].table, len(export)
    for at, job in enumerate(edited.jobs[size:], start=size):
        kinds = table.kinds[:size]
        rows = table.minutes[:, kinds]
        unlike = np.abs(rows[kinds] - rows[table.kinds[at]]).sum(axis=1)
        is_other_family = [each.family != job.family for each in export.jobs]
        like = export.jobs[np.lexsort((unlike, is_other_family))[0]].name
        times = zip(edited.line_labels, edited.line_minutes[:, at].tolist(), strict=True)
        yield RushOrder(
            job.name,
            like,
            tuple((line, minutes) for line, minutes in times if not math.isnan(minutes)),
            job.weight,
            job.family,
            job.power_kw,
            None if job.due is None else time_on(edited.calendar, job.due, ending=True),
        )


def _pins(edited: Instance, export: Instance) -> Iterator[Pin]:
    def place(instance: Instance, at: int) -> tuple[str | None, Time | None]:
        job = instance.jobs[at]
        start = job.fixed_start
        return job.line, None if start is None else time_on(instance.calendar, start)

    for at, job in enumerate(edited.jobs):
        given = place(export, at) if at < len(export) else (None, None)
        if place(edited, at) != given:
            yield Pin(job.name, *place(edited, at))
