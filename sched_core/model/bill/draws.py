"""When a plan's lines draw what power."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sched_core.model.arrays import Floats, Ints
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.rates import Timeline


@dataclass(frozen=True, eq=False)
class Draws:
    """Spans of a steady power, in minutes on the clock since the plan's start. Each belongs to the
    job at a position, or to the gap before it."""

    begins: Floats
    ends: Floats
    kw: Floats
    positions: Ints

    @cached_property
    def steps(self) -> tuple[Floats, Floats]:
        """Times, and the kW that all lines draw from each until the next."""
        times, at = np.unique(np.r_[0.0, self.begins, self.ends].round(6), return_inverse=True)
        return times, np.bincount(at, np.r_[0.0, self.kw, -self.kw]).cumsum().round(9) + 0.0

    @property
    def end(self) -> float:
        return float(self.steps[0][-1])

    def between(self, edges: Floats) -> Floats:
        """The kW·min from each edge to the next."""
        times, kw = self.steps
        drawn = np.append(0.0, np.cumsum(kw[:-1] * np.diff(times)))
        return np.asarray(np.diff(np.interp(edges, times, drawn)))

    def shares_of(self, begin: float, end: float) -> dict[int, float]:
        """The mean kW of each position that draws in this span, the highest first."""
        overlaps = np.minimum(self.ends, end) - np.maximum(self.begins, begin)
        shares: dict[int, float] = defaultdict(float)
        for at in np.flatnonzero(overlaps > 1e-6):
            shares[int(self.positions[at])] += float(self.kw[at] * overlaps[at] / (end - begin))
        return dict(sorted(shares.items(), key=lambda each: -each[1]))


def draws_of(timeline: Timeline, instance: Instance, machine: Machine) -> Draws:
    """Of one schedule. A line draws nothing while it is closed."""
    machines = [line.machine_from(machine) for line in instance.all_lines]
    begins, ends, kw = _in_line_minutes(timeline, machines)
    draws = np.flatnonzero((ends - begins > TIME_NOISE) & (kw > 0))
    positions = draws % len(timeline.starts)
    lines_by_hours: dict[Calendar | None, list[int]] = defaultdict(list)
    for line, line_clock in enumerate(instance.clocks):
        lines_by_hours[line_clock.calendar].append(line)
    pieces = []
    for calendar, lines in lines_by_hours.items():
        here = np.flatnonzero(np.isin(timeline.lines[positions], lines))
        first, last = begins[draws[here]], ends[draws[here]]
        if calendar:
            spans, first, last = calendar.split(first, last)
            here = here[spans]
            first, last = calendar.to_elapsed(first), calendar.to_elapsed(last, ending=True)
        pieces.append((first, last, kw[draws[here]], positions[here]))
    return Draws(*map(np.concatenate, zip(*pieces, strict=True)))


def _in_line_minutes(timeline: Timeline, machines: list[Machine]) -> Floats:
    """Rows of begins, ends and kW: of all gaps, then all changeovers' own energy, then all jobs.
    A gap that is switched off draws only for the restart at its end."""
    starts = timeline.starts
    settings = [
        (each.idle_kw, each.break_even_minutes, each.switch_minutes, each.switch_kwh)
        for each in machines
    ]
    idle_kw, break_even, restart_minutes, restart_kwh = np.array(settings)[timeline.lines].T

    def before_start(minutes: Floats, kwh: Floats) -> Floats:
        """Energy that takes no time falls in the job's first minute."""
        first_minute, lasts = np.floor(starts + TIME_NOISE), minutes > 0
        begins = np.where(lasts, starts - minutes, first_minute)
        ends = np.where(lasts, starts, first_minute + 1)
        return np.array([begins.clip(0), ends, 60 * kwh / np.where(lasts, minutes, 1)])

    is_off = (starts - timeline.begins > break_even + TIME_NOISE) & ~timeline.is_first
    idling = timeline.begins.clip(0), starts, idle_kw
    gaps = np.where(is_off, before_start(restart_minutes, restart_kwh), idling)
    changeovers = before_start(timeline.setups, timeline.setup_kwh)
    return np.concatenate([gaps, changeovers, (starts, timeline.ends, timeline.powers)], axis=1)
