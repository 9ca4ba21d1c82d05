"""An earlier plan's events on a new export: which still hold, and what is running by now."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from sched_core.model.instance import Instance
from sched_core.model.rules.pin import pinned_to
from sched_core.model.schedule import Schedule
from sched_core.planning.deriving import derive
from sched_core.planning.events import (
    Done,
    Downtime,
    Event,
    Freeze,
    Pin,
    Running,
    RushOrder,
    Situation,
    done_at,
    line_number,
    name_key,
    numbers_by_name,
)
from sched_core.planning.named_plan import NamedPlan
from sched_core.planning.times import Time, is_past, minutes_on, time_on

LEAST_LEFT = 1e-3  # Minutes. Less is rounding.


class Lapsed(NamedTuple):
    event: Event
    cause: str  # It follows "as".


class Update(NamedTuple):
    situation: Situation
    lapsed: list[Lapsed]
    overdue: list[Done]  # What the plan had finished by the new start, and the export has open.
    waited_for: list[Done]  # What is gone from the export, while its wait lasts.


def updated(plan: NamedPlan, export: Instance) -> Update:
    earlier = plan.situation or Situation(plan.schedule.instance if plan.schedule else export)
    calendar = plan.schedule.instance.calendar if plan.schedule else None
    is_later = bool(calendar and is_past(calendar.start, export.calendar))
    progress = list(_progress(plan, export)) if is_later or not plan.schedule else []
    fitter = _Fitter(earlier, export, {each.job for each in progress if isinstance(each, Done)})
    events, lapsed = [], []
    for event in sorted(earlier.events, key=lambda each: not isinstance(each, RushOrder)):
        if is_later and isinstance(event, Running):
            continue  # The plan says what runs by now.
        if is_later and isinstance(event, Done):
            event = replace(event, is_last_on_line=False)
        fitted = fitter.fitted(event)
        if isinstance(fitted, str):
            lapsed.append(Lapsed(event, fitted))
        elif fitted:
            events.append(fitted)
    waited_for = list(fitter.waited_for(plan.schedule)) if plan.schedule else []
    open_progress = [each for each in progress if fitter.is_open(each.job)]
    known = [each for each in map(fitter.fitted, open_progress) if isinstance(each, Running | Done)]
    situation = Situation(export, (*events, *waited_for), calendar.start if calendar else None)
    running = [each for each in known if isinstance(each, Running)]
    running = _able_to_run(running, situation)
    return Update(
        situation.with_events(running),
        [each for each in lapsed if not _has_begun(each.event, running)],
        [each for each in known if isinstance(each, Done)],
        waited_for,
    )


def _able_to_run(running: list[Running], situation: Situation) -> list[Running]:
    """No job runs while one that it follows is open, or with a resource that is taken."""
    if not (running and situation.export.is_tied):
        return running
    instance, able = derive(situation).instance, []
    jobs, left = {job.name: job for job in instance.jobs}, Counter(instance.capacities)
    for each in instance.jobs:
        left.subtract(dict(each.needs) if each.running else {})
    for event in running:
        job = jobs.get(event.job)
        if job and not job.after and all(units <= left[name] for name, units in job.needs):
            left.subtract(dict(job.needs))
            able.append(event)
    return able


def _has_begun(event: Event, running: list[Running]) -> bool:
    return isinstance(event, Pin) and any(
        name_key(each.job) == name_key(event.job) for each in running
    )


def _progress(plan: NamedPlan, export: Instance) -> Iterator[Running | Done]:
    """By the plan alone, at the export's start."""
    if not export.calendar:
        return
    if plan.schedule:
        yield from _progress_of_schedule(plan.schedule, export.calendar.start)
        return
    numbers = numbers_by_name(job.name for job in export.jobs)
    for name, label, start in plan.entries:
        job = numbers.get(name, numbers.get(name_key(name)))
        line = line_number(export, label if export.has_lines else None)
        if job is None or line is None or start is None or not is_past(start, export.calendar):
            continue
        worked = -minutes_on(export.clocks[line].calendar, start)
        left = export.line_minutes[line, job] - worked
        if worked > 0:
            label = export.line_labels[line]
            if left > LEAST_LEFT:
                yield Running(name, label, float(left))
            else:
                yield done_at(export, job, float(left), label, True)


def _progress_of_schedule(schedule: Schedule, now: datetime) -> Iterator[Running | Done]:
    instance, timeline, names = schedule.instance, schedule.timeline, schedule.sequence
    ends = schedule.ends.tolist()
    for line, part in schedule.parts():
        worked, label = minutes_on(instance.clocks[line].calendar, now), instance.line_labels[line]
        for at in range(part.start, part.stop):
            left = round(float(timeline.ends[at] - worked), 6)
            if left <= LEAST_LEFT and worked > 0:
                is_last = at + 1 == part.stop or timeline.ends[at + 1] - worked > LEAST_LEFT
                yield done_at(instance, schedule.order[at], ends[at], label, bool(is_last))
            elif (
                timeline.starts[at] < worked - LEAST_LEFT
                or instance.jobs[schedule.order[at]].running
            ):
                yield Running(names[at], label, left)


def _fixed_start(instance: Instance, job: int) -> Time | None:
    start = instance.jobs[job].fixed_start
    return None if start is None else time_on(instance.calendar, start)


class _Fitter:
    """Gives an event in the new export's names, or why it lapses, or None if it needs no word."""

    def __init__(self, earlier: Situation, export: Instance, finished: set[str]) -> None:
        self._earlier, self._export, self._finished = earlier.export, export, finished
        self._numbers = numbers_by_name(job.name for job in export.jobs)
        self._earlier_numbers = numbers_by_name(job.name for job in earlier.export.jobs)
        self._rush_orders: set[str] = set()

    def _number(self, name: str) -> int | None:
        return self._numbers.get(name, self._numbers.get(name_key(name)))

    def _name(self, name: str) -> str | None:
        if (job := self._number(name)) is not None:
            return self._export.jobs[job].name
        return name if name in self._rush_orders else None

    def is_open(self, name: str) -> bool:
        return self._name(name) is not None

    def waited_for(self, schedule: Schedule) -> Iterator[Done]:
        """A job that is gone ended as planned, or else by the export's start."""
        instance, now = schedule.instance, 0.0
        if instance.calendar and self._export.calendar:
            now = max(minutes_on(instance.calendar, self._export.calendar.start), 0.0)
        for job, end in zip(schedule.order.tolist(), schedule.ends.tolist(), strict=True):
            if not self.is_open(instance.jobs[job].name):
                done = self._done(done_at(instance, job, min(end, now), None, False))
                if done:
                    yield done

    def _done(self, done: Done) -> Done | None:
        """One that is gone counts only while open jobs wait for it."""
        followers = tuple(filter(None, map(self._name, done.followers)))
        is_waited_for = followers and done.wait_until and not self._is_over(done.wait_until)
        if (name := self._name(done.job)) is None and not is_waited_for:
            return None
        line = line_number(self._export, done.line)
        return replace(
            done,
            job=name or done.job,
            line=done.line if line is None else self._export.line_labels[line],
            is_last_on_line=done.is_last_on_line and line is not None,
            followers=followers,
        )

    def _is_over(self, time: Time) -> bool:
        calendar = self._export.calendar
        return is_past(time, calendar) or bool(calendar and time == calendar.start)

    def fitted(self, event: Event) -> Event | str | None:
        match event:
            case Downtime():
                return self._downtime(event)
            case Freeze():
                return self._freeze(event)
            case RushOrder():
                return self._rush_order(event)
            case Pin():
                return self._pin(event)
            case Done():
                return self._done(event)
        return self._about_a_job(event)

    def _pin(self, pin: Pin) -> Event | str | None:
        """A pin sets aside what the export said then, but not a fixed start that is new in it."""
        job, was = self._number(pin.job), self._earlier_numbers.get(name_key(pin.job))
        if job is None:
            return self._about_a_job(pin)
        if pin.line is None and pin.start is None and not pinned_to(self._export.jobs[job]):
            return None
        start = _fixed_start(self._export, job)
        before = None if was is None else _fixed_start(self._earlier, was)
        if start is not None and start not in (before, pin.start) and not self._is_over(start):
            return "the export now gives it another fixed start"
        return self._about_a_job(pin)

    def _about_a_job(self, event: Pin | Running) -> Event | str | None:
        if (name := self._name(event.job)) is None:
            return None
        line, job = line_number(self._export, event.line), self._number(name)
        label = None if line is None else self._export.line_labels[line]
        event = (
            replace(event, job=name, line=label) if line is not None else replace(event, job=name)
        )
        if event.line is not None and line is None:
            return f"{event.line} is no line of the new export"
        if line is not None and job is not None and np.isnan(self._export.line_minutes[line, job]):
            return f"{event.line} cannot run it any more"
        if isinstance(event, Running):
            return None if line is None else self._running(event, line, job)
        is_gone = event.start is not None and is_past(event.start, self._export.calendar)
        return "its time has passed" if is_gone else event

    def _downtime(self, stop: Downtime) -> Downtime | str:
        if self._is_over(stop.end):
            return "it is over"
        if (line := line_number(self._export, stop.line)) is None:
            return "the new export has no such line"
        return replace(stop, line=self._export.line_labels[line])

    def _freeze(self, freeze: Freeze) -> Freeze | str:
        if self._is_over(freeze.until):
            return "it is over"
        # A frozen job that should have begun stays frozen, and so comes first.
        places = ((self._about_a_job(replace(pin, start=None)), pin.start) for pin in freeze.held)
        held = (replace(pin, start=start) for pin, start in places if isinstance(pin, Pin))
        return replace(freeze, held=tuple(held))

    def _rush_order(self, order: RushOrder) -> RushOrder | str:
        prefix = f"{name_key(order.job)}-"  # As the reader names an order's operations.
        has_operations = any(name_key(job.name).startswith(prefix) for job in self._export.jobs)
        if self._number(order.job) is not None or (order.after and has_operations):
            return "the export now has that order, and its due time counts"
        if order.job in self._finished:
            return "the plan had it finished by now"
        left = [
            self._operation(each) for each in order.operations if each.job not in self._finished
        ]
        if not all(each.minutes for each in left):
            return "the new export has none of its lines"
        stated = dict(self._export.resources)
        for name, units in (need for each in left for need in each.needs):
            if units > stated.get(name, 0.0 if stated else 1.0):
                return f"the new export has too little of {name}"
        self._rush_orders.update(each.job for each in left)
        return replace(left[-1], earlier=tuple(left[:-1]))

    def _operation(self, order: RushOrder) -> RushOrder:
        lines = [(line_number(self._export, line), minutes) for line, minutes in order.minutes]
        minutes = [(self._export.line_labels[at], each) for at, each in lines if at is not None]
        return replace(order, like=self._name(order.like) or order.like, minutes=tuple(minutes))

    def _running(self, running: Running, line: int, job: int | None) -> Running | None:
        """The export knows better than the plan, where it says what runs or what is left."""
        export = self._export
        is_running = np.array([each.running for each in export.jobs])
        if (is_running & export.allowed[line]).any():
            return None
        if job is None:
            return running
        if is_running[job]:
            return None
        stated, before = export.line_minutes[line, job], np.inf
        was_job = self._earlier_numbers.get(name_key(running.job))
        was_line = line_number(self._earlier, running.line)
        if was_job is not None and was_line is not None:
            before = self._earlier.line_minutes[was_line, was_job]
        left = min(running.minutes_left, stated)
        if np.isfinite(before):  # A job may well take longer than the export has always said.
            left = stated if stated < before - LEAST_LEFT else running.minutes_left
        return replace(running, minutes_left=float(left))
