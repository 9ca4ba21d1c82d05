"""The problem that follows from an export and its events."""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance, Job
from sched_core.model.line import Line
from sched_core.model.rules.pin import pin_fields
from sched_core.model.setups import SetupTable
from sched_core.planning.events import (
    Done,
    Downtime,
    Freeze,
    Pin,
    Running,
    RushOrder,
    Situation,
    line_number,
    name_key,
)
from sched_core.planning.firm_times import out_of_reach
from sched_core.planning.fixed_starts import MovedStart, possible_starts
from sched_core.planning.times import Time, minutes_on


class Derived(NamedTuple):
    instance: Instance
    moved_starts: tuple[MovedStart, ...] = ()
    broken_promises: tuple[int, ...] = ()  # Jobs that are firm no more, as they cannot be on time.


def derive(situation: Situation) -> Derived:
    """The export's jobs keep their order, less those that are done. Rush orders follow them."""
    if not situation.events:
        return Derived(situation.export)
    problem = _Problem(situation)
    for stop in situation.all_of(Downtime):
        problem.take_down(stop)
    for order in situation.all_of(RushOrder):
        for operation in order.operations:
            problem.add(operation)
    problem.remove(situation.all_of(Done))
    # Of several events about one job, the later of these counts.
    for pin in situation.all_of(Pin):
        problem.pin(pin)
    for freeze in situation.all_of(Freeze):
        problem.freeze(freeze)
    for running in situation.all_of(Running):
        problem.run(running)
    return problem.derived()


def whole_orders(situation: Situation) -> Instance:
    """The export and the rush orders, with nothing done, running or held."""
    return derive(replace(situation, events=tuple(situation.all_of(RushOrder)))).instance


class _Problem:
    """The parts of an instance while they are changed. One machine is a sole line here."""

    def __init__(self, situation: Situation) -> None:
        export = self._export = situation.export
        self._jobs = {job.name: job for job in export.jobs}
        self._lines, self._table = list(export.all_lines), export.table
        self._calendar = export.calendar
        if not self._calendar and situation.assumed_start and _is_on_the_clock(situation):
            self._calendar = Calendar(situation.assumed_start)
        self._starts: dict[str, Time] = {
            job.name: job.fixed_start for job in export.jobs if job.fixed_start is not None
        }

    def _line(self, name: str | None) -> int:
        if (line := line_number(self._export, name)) is None:
            names = ", ".join(each.name for each in self._lines)
            what = f"has no line {name}" if name else "has several lines"
            raise InputError(f"{self._export.name} {what}. Name one of {names}.")
        return line

    def _change_tables(self, changed: dict[SetupTable, SetupTable]) -> None:
        """Lines that share a table go on sharing it."""
        self._table = changed[self._table]
        self._lines = [replace(line, setups=changed[line.table]) for line in self._lines]

    @property
    def _tables(self) -> set[SetupTable]:
        return {self._table, *(line.table for line in self._lines)}

    def take_down(self, stop: Downtime) -> None:
        if not self._calendar:
            raise InputError("Downtime needs the plan's start. Give it (--start).")
        line = self._lines[at := self._line(stop.line)]
        self._lines[at] = replace(line, downtime=(*line.downtime, (stop.begin, stop.end)))

    def add(self, order: RushOrder) -> None:
        if name_key(order.job) in map(name_key, self._jobs):
            raise InputError(f"There is an order named {order.job} already. Choose another name.")
        names, families = list(self._jobs), [job.family for job in self._jobs.values()]
        like = names.index(order.like) if order.like in self._jobs else None
        if like is None and order.family and order.family in families:
            like = families.index(order.family)
        self._change_tables(
            {
                table: table.with_unknown_product()
                if like is None
                else table.with_copy_of(like, [*families, order.family])
                for table in self._tables
            }
        )
        times = {line_number(self._export, line): minutes for line, minutes in order.minutes}
        for at, line in enumerate(self._lines):
            powers = None if line.job_kw is None else np.asarray(line.job_kw, float)
            if powers is not None:
                powers = np.append(powers, np.nan if like is None else powers[like])
            minutes = np.append(line.times, times.get(at, np.nan))
            self._lines[at] = replace(line, minutes=minutes, job_kw=powers)
        self._jobs[order.job] = Job(
            order.job,
            min(times.values()),
            None if order.due is None else minutes_on(self._calendar, order.due),
            order.weight,
            order.power_kw,
            order.family,
            order.due if isinstance(order.due, datetime) else None,
            firm=order.is_promised,
            frozen_until=self._export.frozen_until,
            after=tuple(name for name in order.after if name in self._jobs),
            wait_after=order.wait_after,
            needs=order.needs,
        )

    def remove(self, done: list[Done]) -> None:
        if not done:
            return
        names = list(self._jobs)
        for event in done:
            if event.is_last_on_line and event.job in self._jobs:
                line = self._lines[at := self._line(event.line)]
                self._lines[at] = replace(line, setups=line.table.after(names.index(event.job)))
        self._free_followers(done)
        for event in done:
            self._jobs.pop(event.job, None)
        if not self._jobs:
            raise InputError("Then no order would be left to plan. Upload the next ones first.")
        kept = [at for at, name in enumerate(names) if name in self._jobs]
        self._change_tables({table: table.taking(kept) for table in self._tables})
        self._lines = [_taking(line, kept) for line in self._lines]

    def _free_followers(self, done: list[Done]) -> None:
        """What is left of a finished job's wait becomes their release."""
        ready, releases = {}, dict[str, float]()
        for event in done:
            if event.wait_until is not None:
                ready[event.job] = minutes_on(self._calendar, event.wait_until)
                for name in event.followers:
                    releases[name] = max(releases.get(name, 0.0), ready[event.job])
            elif event.job in self._jobs:
                ready[event.job] = self._jobs[event.job].wait_after
        for name, job in self._jobs.items():
            times = [ready[each] for each in job.after if each in ready]
            if times or name in releases:
                wait = 0.0 if job.running else max(releases.get(name, 0.0), *times, 0.0)
                after = tuple(each for each in job.after if each not in ready)
                self._jobs[name] = replace(job, after=after, release=max(job.release, wait))

    def pin(self, pin: Pin) -> None:
        if job := self._jobs.get(pin.job):
            line = pin.line and self._export.line_labels[self._line(pin.line)]
            if not job.running:
                self._jobs[pin.job] = replace(job, **pin_fields(line, None))
            self._starts.pop(pin.job, None)
            if pin.start is not None:
                self._starts[pin.job] = pin.start

    def freeze(self, freeze: Freeze) -> None:
        for pin in freeze.held:
            self.pin(pin)
        until = max(minutes_on(self._calendar, freeze.until), 0.0)
        only_pinned = self._starts.keys() - {pin.job for pin in freeze.held}
        for name in self._jobs.keys() - only_pinned:
            self._jobs[name] = replace(self._jobs[name], frozen_until=until)

    def run(self, running: Running) -> None:
        if running.job not in self._jobs:
            return
        line = self._lines[at := self._line(running.line)]
        label, minutes = self._export.line_labels[at], line.times.copy()
        for number, (name, job) in enumerate(self._jobs.items()):
            if name == running.job:
                minutes[number] = running.minutes_left
                self._jobs[name] = replace(
                    job, running=True, release=0.0, **pin_fields(label, None)
                )
            elif job.running and job.line in (None, label) and not np.isnan(minutes[number]):
                self._jobs[name] = replace(job, running=False)
        self._lines[at] = replace(line, minutes=minutes)

    def _instance(self, jobs: list[Job]) -> Instance:
        export, lines = self._export, self._lines
        if export.lines or lines[0].downtime:
            return export.changed(
                jobs=jobs, setups=self._table, lines=lines, calendar=self._calendar
            )
        timed = zip(jobs, lines[0].times.tolist(), strict=True)
        jobs = [replace(job, minutes=minutes) for job, minutes in timed]
        return export.changed(jobs=jobs, setups=lines[0].table, calendar=self._calendar)

    def derived(self) -> Derived:
        given = list(self._jobs.values())
        # A release that is left of a wait can lie after a firm due time, which no problem may have.
        lost = {at for at, job in enumerate(given) if job.firm and _is_released_late(job)}
        loose = self._instance(
            [
                replace(job, fixed_start=None, firm=job.firm and at not in lost)
                for at, job in enumerate(given)
            ]
        )
        wanted = {
            at: self._starts[job.name]
            for at, job in enumerate(loose.jobs)
            if job.name in self._starts and not job.running
        }
        starts, moved = possible_starts(loose, wanted)
        broken = sorted(lost.union(out_of_reach(loose, starts)))
        if not starts and not broken:
            return Derived(loose)
        jobs = [
            replace(job, fixed_start=starts.get(at), firm=job.firm and at not in broken)
            for at, job in enumerate(loose.jobs)
        ]
        return Derived(self._instance(jobs), tuple(moved), tuple(broken))


def _is_released_late(job: Job) -> bool:
    return job.due is not None and job.release > max(job.due, 0)


def _taking(line: Line, jobs: list[int]) -> Line:
    powers = None if line.job_kw is None else np.asarray(line.job_kw, float)[jobs]
    return replace(line, minutes=line.times[jobs], job_kw=powers)


def _is_on_the_clock(situation: Situation) -> bool:
    times = [
        *(event.begin for event in situation.all_of(Downtime)),
        *(event.start for event in situation.all_of(Pin)),
        *(event.until for event in situation.all_of(Freeze)),
        *(event.due for event in situation.all_of(RushOrder)),
        *(event.wait_until for event in situation.all_of(Done)),
    ]
    return any(isinstance(time, datetime) for time in times)
