"""Pinned starts that can be kept. One that cannot moves to the first time that can."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

import numpy as np

from sched_core.model.instance import Instance
from sched_core.model.rules.needs import UNIT_NOISE, Use
from sched_core.model.rules.pin import PIN_SLACK
from sched_core.planning.chains import ready_time
from sched_core.planning.times import Time, is_past, minutes_at, rounded_down, time_on, zoned

LEAST_MOVE = 1e-3  # Minutes. Less is rounding.


class MovedStart(NamedTuple):
    job: str
    wanted: Time
    start: float
    cause: str  # It follows "as".


def possible_starts(
    instance: Instance, wanted: Mapping[int, Time]
) -> tuple[dict[int, float], list[MovedStart]]:
    """By job, in the plant's minutes. In the instance, only running jobs have fixed starts."""
    if not wanted:
        return {}, []
    minutes = np.full(len(instance), -np.inf)
    minutes[list(wanted)] = [minutes_at(time, instance) for time in wanted.values()]
    fixed, starts, moved = FixedJobs(instance), {}, []
    for job in filter(wanted.__contains__, instance.network.sorted_by(minutes).tolist()):
        starts[job], cause = fixed.first_start(job, float(minutes[job]))
        fixed.add(job, starts[job])
        if _minutes_between(instance, wanted[job], starts[job]) > LEAST_MOVE:
            if is_past(wanted[job], instance.calendar):
                cause = "that time has passed"
            moved.append(MovedStart(instance.jobs[job].name, wanted[job], starts[job], cause))
    return starts, moved


def _minutes_between(instance: Instance, wanted: Time, start: float) -> float:
    moment = time_on(instance.calendar, start)
    if instance.calendar and isinstance(wanted, datetime) and isinstance(moment, datetime):
        return (moment.timestamp() - zoned(wanted, instance.calendar).timestamp()) / 60
    return start - minutes_at(wanted, instance)


class FixedJobs:
    """The running jobs and those added since, in order of time, and the room that they leave.

    Whether a job with a choice of lines meets another depends on the line that a plan gives it, so
    it counts on none. What a line's methods take and give is in its own minutes.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._on_line: dict[int, list[tuple[int, float]]] = defaultdict(list)  # Jobs and starts.
        self._ends: dict[int, float] = {}
        self._uses: dict[str, list[Use]] = defaultdict(list)  # With a job as their position.
        for job in np.flatnonzero(instance.is_timed).tolist():
            self.add(job, float(instance.fixed_starts[job]))

    def _lines(self, job: int) -> list[int]:
        return np.flatnonzero(self._instance.allowed[:, job]).tolist()

    def _to_line(self, line: int, minute: float) -> float:
        return float(self._instance.clocks[line].to_line(np.array([minute], float))[0])

    def _to_plant(self, line: int, minute: float, *, ending: bool = False) -> float:
        return float(self._instance.clocks[line].to_plant(np.array([minute]), ending=ending)[0])

    def _end_on(self, line: int, job: int, start: float) -> float:
        return self._to_plant(line, start + self._instance.line_minutes[line, job], ending=True)

    def add(self, job: int, start: float) -> None:
        own = {line: self._to_line(line, start) for line in self._lines(job)}
        self._ends[job], line = min((self._end_on(at, job, own[at]), at) for at in own)
        for name, use in self._uses_of(line, job, own[line]):
            self._uses[name].append(use._replace(begin=min(use.begin, start)))
        if len(own) == 1:
            self._on_line[line].append((job, own[line]))

    def _last_before(self, line: int, job: int) -> tuple[int | None, float]:
        """The last job fixed there so far, and its end."""
        if not self._on_line[line] or len(self._lines(job)) > 1:
            return None, 0.0
        before, start = self._on_line[line][-1]
        return before, start + self._instance.line_minutes[line, before]

    def _uses_of(self, line: int, job: int, start: float) -> list[tuple[str, Use]]:
        """Its changeover counts only where no other job could come in between."""
        instance = self._instance
        if not instance.capacities:
            return []
        before, free = self._last_before(line, job)
        free = max(free, self._to_line(line, instance.frozen_until))
        setup = 0.0
        if len(self._lines(job)) == 1 and start < free + least_detour(instance, line, before, job):
            setup = instance.all_lines[line].table.setups_after(before)[job]
        begin, uses = self._to_plant(line, max(start - setup, 0.0)), []
        for needs, end in (
            (instance.jobs[job].needs, self._end_on(line, job, start)),
            (instance.all_lines[line].changeover_needs, self._to_plant(line, start, ending=True)),
        ):
            if end > begin + LEAST_MOVE:
                uses += [(name, Use(begin, end, units, job)) for name, units in needs]
        return uses

    def _in_the_way(self, uses: list[tuple[str, Use]]) -> tuple[str, Use] | None:
        """A resource that is short, and the use of it that ends first."""
        for name, use in uses:
            begin, end = use.begin + PIN_SLACK, use.end - PIN_SLACK
            others = [each for each in self._uses[name] if each.end > begin and each.begin < end]
            own = [each for its_name, each in uses if its_name == name]
            for time in sorted({max(each.begin + PIN_SLACK, begin) for each in others}):
                holding = [each for each in others if each.begin < time < each.end]
                units = sum(each.units for each in (*holding, *own) if time < each.end)
                if holding and units > self._instance.capacities[name] + UNIT_NOISE:
                    return name, min(holding, key=lambda each: each.end)
        return None

    def first_start(self, job: int, wanted: float) -> tuple[float, str]:
        """From the wanted time on, after the fixed jobs on its line; and why it is no earlier."""
        instance, cause = self._instance, "its line is closed or down then"
        earliest, ready = max(wanted, instance.releases[job]), self._ready(job)
        if instance.releases[job] > max(wanted, 0) + PIN_SLACK:
            cause = "it is not released by then"
        if ready > earliest + PIN_SLACK:
            earliest, cause = ready, "a job that it follows is not ready by then"
        is_in_freeze = wanted < instance.frozen_until
        return min(
            self._first_start_on(line, job, earliest, cause, is_in_freeze=is_in_freeze)
            for line in self._lines(job)
        )

    def _first_start_on(
        self, line: int, job: int, earliest: float, cause: str, *, is_in_freeze: bool
    ) -> tuple[float, str]:
        instance, start = self._instance, self._to_line(line, earliest)
        before, free = self._last_before(line, job)
        setup = instance.all_lines[line].table.setups_after(before)[job]
        if start + PIN_SLACK < free + setup and (
            is_in_freeze or start + PIN_SLACK < free + least_detour(instance, line, before, job)
        ):
            start, cause = free + setup, "its changeover takes until then"
            if before is not None:
                cause = f"{instance.jobs[before].name} is in its way"
        while short := self._in_the_way(self._uses_of(line, job, start)):
            name, use = short
            start = max(self._to_line(line, use.end) + setup, start + LEAST_MOVE)
            cause = f"{instance.jobs[use.position].name} holds {name}"
        return max(self._to_plant(line, rounded_down(start)), instance.releases[job]), cause

    def _ready(self, job: int) -> float:
        return ready_time(self._instance, job, self._end_when_ready, self._ends)

    def earliest_end(self, job: int) -> float:
        """If only the fixed jobs, and those that it follows, came before it."""
        return self._end_when_ready(job, self._ready(job))

    def _end_when_ready(self, job: int, ready: float) -> float:
        if job in self._ends:
            return self._ends[job]
        return min(
            self._end_on(line, job, self._start_in_a_gap(line, job, self._to_line(line, ready)))
            for line in self._lines(job)
        )

    def _start_in_a_gap(self, line: int, job: int, ready: float) -> float:
        """In the first that is long enough for the job and its changeover."""
        instance = self._instance
        table, minutes = instance.all_lines[line].table, instance.line_minutes[line]

        def start_after(before: int | None, free: float) -> float:
            setup = min(table.setups_after(before)[job], least_detour(instance, line, before, job))
            begin = max(free, instance.line_setup_releases[line, job])
            start = float(max(begin + setup, instance.line_releases[line, job], ready))
            while short := self._in_the_way(self._own_uses(line, job, start)):
                start = max(self._to_line(line, short[1].end), start + LEAST_MOVE)
            return start

        start = start_after(None, 0.0)
        for fixed, its_start in self._on_line[line]:
            if start + minutes[job] <= its_start + LEAST_MOVE:
                break
            start = start_after(fixed, its_start + minutes[fixed])
        return start

    def _own_uses(self, line: int, job: int, start: float) -> list[tuple[str, Use]]:
        """What it holds whatever its changeover is."""
        if not (needs := self._instance.jobs[job].needs):
            return []
        begin, end = self._to_plant(line, start), self._end_on(line, job, start)
        return [(name, Use(begin, end, units, job)) for name, units in needs if end > begin]


def least_detour(instance: Instance, line: int, before: int | None, job: int) -> float:
    """A bound on the time between two jobs if others run between them. That can be less than their
    changeover, as from black to white by way of grey."""
    table = instance.all_lines[line].table
    others = instance.allowed[line].copy()
    others[[job, job if before is None else before]] = False
    to_others = table.setups_after(before) + instance.line_minutes[line]
    from_others = table.minutes[table.kinds, table.kinds[job]]
    return float(to_others[others].min(initial=np.inf) + from_others[others].min(initial=np.inf))
