"""Jobs, the lines that run them, and the setups between them."""

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sched_core.errors import InputError, check_number
from sched_core.model.amounts import Amounts, GivenAmounts, amounts_of
from sched_core.model.arrays import Flags, Floats, Ints, as_bytes, read_only
from sched_core.model.calendar import Calendar
from sched_core.model.job import Job
from sched_core.model.line import Line, LineClock, plant_calendar
from sched_core.model.machine import Machine
from sched_core.model.rules.after import network_of
from sched_core.model.rules.freeze import freeze_ends, setup_releases
from sched_core.model.rules.needs import capacities_of
from sched_core.model.rules.pin import may_use_lines
from sched_core.model.rules.registry import RULES, contradictions
from sched_core.model.rules.running import are_running
from sched_core.model.setups import SetupTable, table_between
from sched_core.model.ties.network import Network

__all__ = ["MAX_JOBS", "MAX_LINES", "MOST_FAULTS", "TIME_OBJECTIVES", "Instance", "Job"]

MAX_JOBS, MAX_LINES = 5000, 200
TIME_OBJECTIVES = ("tardiness", "makespan")
MOST_FAULTS = 50


def _from_table(build: Callable[[SetupTable], object]) -> Any:
    """A field that is built when it is first read: at 5,000 jobs, one square takes 200 MB."""
    return cached_property(lambda instance: build(instance.table))


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """A problem. `setups[i, j]` is the minutes needed before job j when it follows job i,
    `setup_kwh[i, j]` the energy of that change, and `forbidden[i, j]` rules it out.

    Without `lines` there is one machine. With a `calendar`, minutes are the plant's working
    minutes. `resources` are the capacities of what jobs need; where none are given, each is 1.
    The `time_objective` is the first of a front's two. Name and notes do not count for equality.
    """

    # `dataclasses.replace` hands these to the constructor, so they are its arguments.
    jobs: tuple[Job, ...]
    setups: Floats = _from_table(lambda table: table.by_job(table.minutes))
    first_setups: Floats = _from_table(lambda table: read_only(table.first_minutes[table.kinds]))
    name: str = "instance"
    notes: tuple[str, ...] = ()
    calendar: Calendar | None = None
    setup_kwh: Floats | None = _from_table(lambda table: table.by_job(table.kwh))
    forbidden: Flags | None = _from_table(lambda table: table.by_job(table.forbidden))
    lines: tuple[Line, ...] = ()
    resources: Amounts = ()
    time_objective: str = "tardiness"
    table: SetupTable = field(
        init=False
    )  # The changeovers themselves, by family where they can be.

    def __init__(
        self,
        jobs: Iterable[Job],
        setups: ArrayLike | SetupTable | None = None,
        first_setups: ArrayLike | None = None,
        name: str = "instance",
        notes: Iterable[str] = (),
        calendar: Calendar | None = None,
        setup_kwh: ArrayLike | None = None,
        forbidden: ArrayLike | None = None,
        lines: Iterable[Line] | None = None,
        resources: GivenAmounts | None = None,
        time_objective: str = "tardiness",
    ) -> None:
        if time_objective not in TIME_OBJECTIVES:
            choices = " or ".join(TIME_OBJECTIVES)
            raise InputError(f"time_objective must be {choices}, not {time_objective!r}.")
        jobs, lines = tuple(jobs), tuple(lines or ())
        check_number("The number of jobs", len(jobs), 1, MAX_JOBS)
        check_number("The number of lines", len(lines), 0, MAX_LINES)
        _check_names("jobs", [job.name for job in jobs])
        _check_names("lines", [line.name for line in lines])
        names, families = [job.name for job in jobs], [job.family for job in jobs]
        table = (
            setups
            if isinstance(setups, SetupTable)
            else table_between(names, families, setups, first_setups, setup_kwh, forbidden)
        )
        if len(table.kinds) != len(jobs):
            raise InputError(f"The setups are for {len(table.kinds)} jobs, not {len(jobs)}.")
        minutes = [job.minutes for job in jobs]
        lines = tuple(line.fitted(names, families, minutes, table) for line in lines)
        if (is_running := are_running(jobs)).any():
            lines = tuple(
                replace(line, setups=line.table.set_up_for(is_running & may_run))
                for line, may_run in zip(lines, _may_run(jobs, lines), strict=True)
            )
            table = table if lines else table.set_up_for(is_running)
        # As a frozen dataclass's own constructor does.
        object.__setattr__(self, "jobs", _with_shortest_times(jobs, lines))
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "notes", tuple(notes))
        object.__setattr__(self, "calendar", plant_calendar(calendar, lines))
        object.__setattr__(self, "lines", lines)
        object.__setattr__(self, "resources", amounts_of(resources or (), "The resources"))
        object.__setattr__(self, "time_objective", time_objective)
        object.__setattr__(self, "table", table)
        if self.calendar:  # Raises now, not in a chart, if some plan would run off the calendar.
            longest = self.releases.max() + self.minutes.sum() + table.longest.sum()
            longest += sum(job.wait_after for job in jobs)
            self.calendar.to_clock([longest, *self.due[np.isfinite(self.due)]])
        if not self.is_plain and (faults := contradictions(self)):
            raise InputError(*faults[:MOST_FAULTS])

    def changed(self, **changes: Any) -> "Instance":
        """Like `dataclasses.replace`, but it lays out no table of jobs × jobs."""
        kept = "jobs", "name", "notes", "calendar", "lines", "resources", "time_objective"
        own: dict[str, Any] = {name: getattr(self, name) for name in kept}
        own["setups"] = self.table
        return Instance(**own | changes)

    def with_notes(self, notes: Iterable[str]) -> "Instance":
        noted = copy(self)  # Notes change nothing else, so nothing is checked or built again.
        object.__setattr__(noted, "notes", tuple(notes))
        return noted

    def __len__(self) -> int:
        return len(self.jobs)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r} of {len(self)} jobs>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @property
    def _identity(self) -> tuple[object, ...]:
        zone = self.calendar and str(self.calendar.start.tzinfo)
        return self.jobs, self.fingerprint, self.calendar, zone

    @cached_property
    def is_plain(self) -> bool:
        """Whether it is one machine on which every order of the jobs is allowed, with no
        waiting."""
        has_rules = any(rule.is_used(self) for rule in RULES.values())
        return not (self.lines or has_rules or self.is_tied)

    @cached_property
    def is_tied(self) -> bool:
        """Whether a rule or the makespan ties its lines together, so that none can be planned
        alone."""
        tying = (rule for rule in RULES.values() if rule.ties_lines)
        return self.time_objective == "makespan" or any(rule.is_used(self) for rule in tying)

    @cached_property
    def network(self) -> Network:
        return network_of(self.jobs)

    @cached_property
    def capacities(self) -> dict[str, float]:
        """Of each resource that a job or a changeover needs."""
        return capacities_of(self.resources, self.jobs, self.lines)

    @property
    def has_lines(self) -> bool:
        """Whether it has several."""
        return len(self.lines) > 1

    @cached_property
    def all_lines(self) -> tuple[Line, ...]:
        """Its lines, or else its one machine as a line."""
        return self.lines or (Line("the machine", self.minutes, setups=self.table),)

    @property
    def line_labels(self) -> list[str | None]:
        """The name of each of `all_lines` in texts, plans and pins. A sole line goes unnamed."""
        return [line.name for line in self.lines] if self.has_lines else [None]

    @cached_property
    def clocks(self) -> list[LineClock]:
        plant = self.calendar
        own = plant.lines if plant and plant.lines else [plant] * len(self.all_lines)
        return [LineClock(plant, calendar) for calendar in own]

    @cached_property
    def first_with_clock(self) -> Ints:
        """For each line, the first that has the same working hours."""
        return read_only([self.clocks.index(clock) for clock in self.clocks], np.int64)

    @cached_property
    def line_minutes(self) -> Floats:
        """By line and job; NaN where the line cannot run it."""
        return read_only([line.times for line in self.all_lines])

    @cached_property
    def allowed(self) -> Flags:
        """By line and job: whether it can run there, and no rule keeps it from that."""
        allowed = ~np.isnan(self.line_minutes)
        for rule in RULES.values():
            if (allowed_by_rule := rule.allowed_lines(self)) is not None:
                allowed &= allowed_by_rule
        return allowed

    @cached_property
    def minutes(self) -> Floats:
        """Each job's shortest time."""
        return read_only([job.minutes for job in self.jobs])

    @cached_property
    def due(self) -> Floats:
        """Infinite where a job has none."""
        return read_only([np.inf if job.due is None else job.due for job in self.jobs])

    @cached_property
    def weights(self) -> Floats:
        return read_only([job.weight for job in self.jobs])

    @cached_property
    def releases(self) -> Floats:
        return read_only([max(job.release, 0) for job in self.jobs])

    @cached_property
    def deadlines(self) -> Floats:
        """The firm due times; infinite for other jobs."""
        return read_only(np.where([job.firm for job in self.jobs], self.due, np.inf))

    @cached_property
    def fixed_starts(self) -> Floats:
        """NaN where a job has none. A running job goes on as soon as its line works."""
        starts = np.array([job.fixed_start for job in self.jobs], float)
        if (is_running := are_running(self.jobs)).any():
            openings = np.array([clock.to_plant(np.zeros(1)) for clock in self.clocks])
            may_run = _may_run(self.jobs, self.all_lines)
            first = np.where(may_run, openings, openings.max()).min(axis=0)
            starts = np.where(is_running, first, starts)
        return read_only(starts)

    @cached_property
    def frozen_until(self) -> float:
        """The end of its freeze, or 0."""
        return float(freeze_ends(self).max())

    @cached_property
    def is_timed(self) -> Flags:
        """Whether each job has a fixed start."""
        return read_only(~np.isnan(self.fixed_starts), np.bool_)

    @cached_property
    def line_releases(self) -> Floats:
        """By line and job, in the line's own minutes: the earliest start that the rules allow."""
        earliest = np.where(self.is_timed, self.fixed_starts, self.releases)
        earliest = np.maximum(earliest, setup_releases(self))
        return read_only([each.to_line(earliest) for each in self.clocks])

    @cached_property
    def line_setup_releases(self) -> Floats:
        """The same for each job's changeover, which only a freeze holds back."""
        if not self.frozen_until:
            return np.broadcast_to(0.0, self.line_minutes.shape)
        earliest = setup_releases(self)
        return read_only([each.to_line(earliest) for each in self.clocks])

    @cached_property
    def own_powers(self) -> Floats:
        """Each job's power in kW; NaN where the machine's applies."""
        return read_only([np.nan if job.power_kw is None else job.power_kw for job in self.jobs])

    def powers_on(self, line: Line, machine: Machine) -> Floats:
        """The kW that each job draws there."""
        own = (
            self.own_powers
            if line.job_kw is None
            else np.where(np.isnan(self.own_powers), np.asarray(line.job_kw), self.own_powers)
        )
        return np.nan_to_num(own, nan=line.machine_from(machine).run_kw)

    @cached_property
    def due_times(self) -> list[datetime | None]:
        """On the clock; empty without a calendar."""
        if self.calendar is None:
            return []
        mapped = self.calendar.to_clock(np.nan_to_num(self.due, posinf=0), ending=True)
        return [
            None if job.due is None else job.due_at or moment
            for job, moment in zip(self.jobs, mapped.to_pydatetime(), strict=True)
        ]

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers that a front depends on, besides the machine and the prices."""
        digest, table = hashlib.sha256(), self.table
        for values in (self.minutes, self.due, self.weights):
            digest.update(as_bytes(values))
        if self.is_plain and not table.has_energy:  # Stored studies know their runs by this form.
            digest.update(as_bytes(self.first_setups))
            for job, kind in enumerate(table.kinds):
                row = table.minutes[kind, table.kinds]
                row[job] = 0
                digest.update(as_bytes(row))
            return digest.hexdigest()[:16]
        for rule in RULES.values():
            digest.update(rule.fingerprint(self))
        digest.update(as_bytes(self.own_powers) + as_bytes(self.allowed))
        digest.update(repr([line.fingerprint for line in self.all_lines]).encode())
        if self.calendar and self.calendar.lines:
            digest.update(repr(self.calendar).encode())
        if self.time_objective != "tardiness":
            digest.update(self.time_objective.encode())
        if any(downtimes := [tuple(line.downtime) for line in self.lines]):
            digest.update(repr(downtimes).encode())
        return digest.hexdigest()[:16]


def _may_run(jobs: tuple[Job, ...], lines: tuple[Line, ...]) -> list[Flags]:
    """By line and job: whether it has a time there, and is pinned to no other line."""
    may_use = may_use_lines(jobs, [line.name for line in lines])
    return [may & ~np.isnan(line.times) for line, may in zip(lines, may_use, strict=True)]


def _with_shortest_times(jobs: tuple[Job, ...], lines: tuple[Line, ...]) -> tuple[Job, ...]:
    """A job's `minutes` become its least time on a line that it may use."""
    if not lines:
        return jobs
    times = np.where(_may_run(jobs, lines), [line.times for line in lines], np.nan)
    shortest = np.fmin.reduce(times).tolist()
    return tuple(
        job if least == job.minutes or math.isnan(least) else replace(job, minutes=least)
        for job, least in zip(jobs, shortest, strict=True)
    )


def _check_names(kind: str, names: list[str]) -> None:
    for repeated, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"{count} {kind} are named {repeated}. Give each its own name.")
