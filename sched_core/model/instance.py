"""Jobs, the lines that run them, and the setups between them."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from sched_core.errors import InputError, check_number
from sched_core.model.arrays import Flags, Floats, as_bytes, read_only
from sched_core.model.calendar import Calendar
from sched_core.model.line import Line, LineClock, plant_calendar
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.setups import SetupTable, table_between

MAX_JOBS, MAX_LINES = 5000, 50


@dataclass(frozen=True)
class Job:
    """One order. `minutes` is its processing time; other times count from the plan's start.

    With no `due` it is never late, and if it is `firm` it must not be. It starts no earlier than
    its `release`. `line` and `fixed_start` pin it.
    """

    name: str
    minutes: float
    due: float | None
    weight: float = 1.0
    power_kw: float | None = None
    family: str | None = None
    due_at: datetime | None = None  # As it was given, for display; `due` is what counts.
    release: float = 0.0
    firm: bool = False
    line: str | None = None
    fixed_start: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"A job's name must be a text that is not empty, not {self.name!r}.")
        check_number(f"Job {self.name}: the processing time", self.minutes, 0)
        check_number(f"Job {self.name}: the weight", self.weight, 0)
        check_number(f"Job {self.name}: the release", self.release)
        if self.due is not None:
            check_number(f"Job {self.name}: the due time", self.due)
        if self.power_kw is not None:
            check_number(f"Job {self.name}: the power", self.power_kw, 0)
        if self.fixed_start is not None:
            check_number(f"Job {self.name}: the fixed start", self.fixed_start, 0)
        if not isinstance(self.firm, bool | np.bool_):
            raise InputError(f"Job {self.name}: firm must be true or false, not {self.firm!r}.")

    @property
    def has_rules(self) -> bool:
        is_pinned = self.line is not None or self.fixed_start is not None
        return self.release > 0 or (self.firm and self.due is not None) or is_pinned


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """A problem. `setups[i, j]` is the minutes needed before job j when it follows job i,
    `setup_kwh[i, j]` the energy of that change, and `forbidden[i, j]` rules it out.

    Without `lines` there is one machine. With a `calendar`, minutes are the plant's working
    minutes. Its name and notes do not count for equality.
    """

    jobs: tuple[Job, ...]
    setups: Floats
    first_setups: Floats
    name: str
    notes: tuple[str, ...]
    calendar: Calendar | None
    setup_kwh: Floats | None
    forbidden: Flags | None
    lines: tuple[Line, ...]
    if TYPE_CHECKING:
        # The four arrays above are made from it when they are asked for.
        table: SetupTable = field(init=False)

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
    ) -> None:
        jobs, lines = tuple(jobs), tuple(lines or ())
        check_number("The number of jobs", len(jobs), 1, MAX_JOBS)
        check_number("The number of lines", len(lines), 0, MAX_LINES)
        for kind, named in (("jobs", jobs), ("lines", lines)):
            for repeated, count in Counter(each.name for each in named).most_common(1):
                if count > 1:
                    raise InputError(
                        f"{count} {kind} are named {repeated}. Give each its own name."
                    )
        names, families = [job.name for job in jobs], [job.family for job in jobs]
        table = (
            setups
            if isinstance(setups, SetupTable)
            else table_between(names, families, setups, first_setups, setup_kwh, forbidden)
        )
        if len(table.kinds) != len(jobs):
            raise InputError(f"The setups are for {len(table.kinds)} jobs, not {len(jobs)}.")
        lines = tuple(
            line.fitted(names, families, [job.minutes for job in jobs], table) for line in lines
        )
        vars(self).update(
            jobs=_with_shortest_times(jobs, lines),
            table=table,
            name=name,
            notes=tuple(notes),
            calendar=plant_calendar(calendar, lines),
            lines=lines,
        )
        if self.calendar:  # Raises now, not in a chart, if some plan would run off the calendar.
            longest = self.releases.max() + self.minutes.sum() + table.longest.sum()
            self.calendar.to_clock([longest, *self.due[np.isfinite(self.due)]])
        if not self.is_plain:
            _check_rules(self)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            parts = {"setups": "minutes", "setup_kwh": "kwh", "forbidden": "forbidden"}
            if name == "first_setups":
                return read_only(self.table.first_minutes[self.table.kinds])
            if name not in parts:
                raise AttributeError(name)
            vars(self)[name] = self.table.by_job(getattr(self.table, parts[name]))
            return vars(self)[name]

    def changed(self, **changes: Any) -> "Instance":
        """Like `dataclasses.replace`, but it lays out no table of jobs × jobs."""
        own: dict[str, Any] = {
            name: getattr(self, name) for name in ("jobs", "name", "notes", "calendar", "lines")
        }
        own["setups"] = self.table
        return Instance(**own | changes)

    def with_notes(self, notes: Iterable[str]) -> "Instance":
        noted = copy(self)
        vars(noted)["notes"] = tuple(notes)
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
        return not (self.lines or self.table.forbids or any(job.has_rules for job in self.jobs))

    @property
    def has_lines(self) -> bool:
        return len(self.lines) > 1

    @cached_property
    def all_lines(self) -> tuple[Line, ...]:
        """Its lines, or else its one machine as a line."""
        return self.lines or (Line("the machine", self.minutes, setups=self.table),)

    @cached_property
    def clocks(self) -> list[LineClock]:
        plant = self.calendar
        own = plant.lines if plant and plant.lines else [plant] * len(self.all_lines)
        return [LineClock(plant, calendar) for calendar in own]

    @cached_property
    def line_minutes(self) -> Floats:
        """By line and job; NaN where the line cannot run it."""
        return read_only([line.times for line in self.all_lines])

    @cached_property
    def allowed(self) -> Flags:
        """By line and job: whether it can run there, and no pin keeps it from that."""
        allowed = ~np.isnan(self.line_minutes)
        pins, fixed = np.array([job.line or "" for job in self.jobs]), self.fixed_starts
        timed = ~np.isnan(fixed)
        for row, line, line_clock in zip(allowed, self.all_lines, self.clocks, strict=True):
            row &= (pins == "") | (pins == line.name)
            row[timed] &= line_clock.is_open(fixed[timed])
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
        """NaN where a job has none."""
        return read_only([np.nan if j.fixed_start is None else j.fixed_start for j in self.jobs])

    @cached_property
    def line_releases(self) -> Floats:
        """By line and job, in the line's own minutes: the fixed start, or else the release."""
        times = np.where(np.isnan(self.fixed_starts), self.releases, self.fixed_starts)
        return read_only([each.to_line(times) for each in self.clocks])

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
        for rule in (
            self.releases,
            self.deadlines,
            self.fixed_starts,
            self.own_powers,
            self.allowed,
        ):
            digest.update(as_bytes(rule))
        digest.update(repr([line.fingerprint for line in self.all_lines]).encode())
        if self.calendar and self.calendar.lines:
            digest.update(repr(self.calendar).encode())
        return digest.hexdigest()[:16]


def _with_shortest_times(jobs: tuple[Job, ...], lines: tuple[Line, ...]) -> tuple[Job, ...]:
    if not lines:
        return jobs
    pins = np.array([job.line or "" for job in jobs])
    times = [np.where((pins == "") | (pins == line.name), line.times, np.nan) for line in lines]
    shortest = np.fmin.reduce(times).tolist()
    return tuple(
        job if least == job.minutes or math.isnan(least) else replace(job, minutes=least)
        for job, least in zip(jobs, shortest, strict=True)
    )


def _check_rules(instance: Instance) -> None:
    """Raise for rules that contradict each other, whatever the plan."""
    faults, known = [], {line.name for line in instance.lines}
    pinned: dict[int, list[tuple[float, float, str]]] = {}
    for at, job in enumerate(instance.jobs):
        if not job.has_rules and instance.allowed[:, at].any():
            continue
        lines, start = np.flatnonzero(instance.allowed[:, at]), job.fixed_start
        if job.line is not None and job.line not in known:
            fault = f"is pinned to the line {job.line}, which does not exist. Correct the name"
        elif np.isnan(instance.line_minutes[:, at]).all():
            fault = "has no line that can run it. Give it a time on one, or allow its product there"
        elif not len(lines):
            fault = "is pinned to a line that cannot run it, or is closed then. Change the pin"
        elif instance.releases[at] > max(instance.deadlines[at], 0):
            fault = "has its release after its firm due time. Change one of them"
        elif start is not None and not job.release <= start <= instance.deadlines[at]:
            fault = "has a fixed start before its release, or after its firm due time. Move it"
        else:
            if start is not None and len(lines) == 1:
                begin = instance.clocks[lines[0]].to_line(np.array([start]))[0]
                end = begin + instance.line_minutes[lines[0], at]
                pinned.setdefault(lines[0], []).append((begin, end, job.name))
            continue
        faults.append(f"Job {job.name} {fault}.")
    for line, spans in pinned.items():
        faults += [
            f"The fixed starts of {one[2]} and {other[2]} overlap on "
            f"{instance.all_lines[line].name}. "
            "Move one of them."
            for one, other in pairwise(sorted(spans))
            if other[0] < one[1] - TIME_NOISE
        ]
    if faults:
        raise InputError(*faults[:50])
