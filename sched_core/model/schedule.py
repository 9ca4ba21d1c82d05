"""A sequence with lines and start times, and every figure that follows from them."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sched_core.errors import LARGEST_NUMBER, InputError
from sched_core.model.arrays import Flags, Floats, Ints, read_only
from sched_core.model.dispatching import dispatched
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.prices import Prices
from sched_core.model.pricing import Objective, Pricing, objective_of
from sched_core.model.rates import Timeline
from sched_core.model.rules import Breach, breaches_of

DECIMALS = 6


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Schedule:
    """Jobs in the `order` of their indices in the instance, at `starts` or as early as they can.

    `lines` gives each its line, by name or index; without it, they are dispatched to the lines in
    turn. The order is then kept line by line, and all arrays follow it. Figures are derived here,
    not taken from a search, and also for a schedule that has `breaches`.
    """

    instance: Instance
    order: Ints
    machine: Machine
    pricing: Pricing | None
    line_of: Ints
    waits: Floats  # Its line's minutes that each job starts later than its setup allows.

    def __init__(
        self,
        instance: Instance,
        order: ArrayLike,
        machine: Machine | None = None,
        starts: ArrayLike | None = None,
        pricing: Pricing | None = None,
        lines: ArrayLike | None = None,
    ) -> None:
        given = np.asarray(order)
        if given.ndim != 1 or not np.array_equal(np.sort(given), np.arange(len(instance))):
            raise InputError(f"The order must hold each of 0 to {len(instance) - 1} once.")
        times = None if starts is None else np.asarray(starts, float)
        if times is not None and not (
            times.shape == given.shape and (np.abs(times) <= LARGEST_NUMBER).all()
        ):
            raise InputError(f"The starts must be {len(given)} numbers of minutes.")
        line_of = np.broadcast_to(np.int64(0), given.shape)
        if instance.has_lines:
            if lines is None and times is not None:
                raise InputError("With several lines, starts need the jobs' lines too.")
            if lines is None:
                given, lines = dispatched(instance, given.astype(np.uint16))
            line_of = _line_numbers(instance, given.astype(np.int64), np.asarray(lines))
            by_line = np.argsort(line_of, kind="stable")
            given, line_of = given[by_line], read_only(line_of[by_line], np.int64)
            times = None if times is None else times[by_line]
        vars(self).update(instance=instance, order=read_only(given, np.int64), line_of=line_of)
        vars(self).update(machine=machine or Machine(), pricing=pricing)
        vars(self).update(waits=self._earliest_waits() if times is None else self._waits_for(times))

    @cached_property
    def _parts(self) -> list[tuple[int, slice]]:
        edges = np.searchsorted(self.line_of, range(len(self.instance.all_lines) + 1)).tolist()
        return [
            (line, slice(*span)) for line, span in enumerate(pairwise(edges)) if span[0] < span[1]
        ]

    def parts(self) -> list[tuple[int, slice]]:
        """Each line that is used, and its positions."""
        return self._parts

    def _joined(self, values: Callable[[int, slice], NDArray[Any]]) -> NDArray[Any]:
        return np.concatenate([values(*part) for part in self._parts])

    def _in_line_minutes(self, minutes: Floats) -> Floats:
        return self._joined(lambda line, part: self.instance.clocks[line].to_line(minutes[part]))

    def in_plant_minutes(self, minutes: Floats, *, ending: bool = False) -> Floats:
        """From a time for each position in its line's own minutes."""
        clocks = self.instance.clocks
        return self._joined(lambda line, part: clocks[line].to_plant(minutes[part], ending=ending))

    def _earliest_waits(self, holds: Floats | None = None) -> Floats:
        if self.instance.is_plain and holds is None:
            return np.broadcast_to(0.0, self.order.shape)
        releases = self.instance.line_releases[self.line_of, self.order]
        if holds is not None:
            free_holds = np.where(np.isnan(self.instance.fixed_starts), holds, 0.0)
            releases = np.fmax(releases, self._in_line_minutes(free_holds[self.order]))
        minutes, setups = self.minutes, self.setups

        def on(_: int, part: slice) -> Floats:
            unwaiting = np.cumsum(setups[part] + minutes[part]) - minutes[part]
            return np.diff(np.maximum.accumulate((releases[part] - unwaiting).clip(0)), prepend=0)

        return _tidy(self._joined(on))

    def _waits_for(self, starts: Floats) -> Floats:
        times = self._in_line_minutes(starts)
        free = np.where(self.is_first, 0.0, np.roll(times + self.minutes, 1))
        waits = times - free - self.setups
        # Calendars round to six decimals.
        if waits.min() < -(2e-6 if self.instance.lines else TIME_NOISE):
            at = int(np.argmin(waits))
            raise InputError(
                f"Job {self.sequence[at]} cannot start at {starts[at]:g}: the job before it and "
                f"its setup take until {self.in_plant_minutes(times - waits)[at]:g}."
            )
        return _tidy(waits)

    def __repr__(self) -> str:
        return f"<Schedule twt={self.twt:g} energy_kwh={self.energy_kwh:g}>"

    def under(self, machine: Machine, pricing: Pricing | None) -> "Schedule":
        """The same jobs at the same times."""
        other = object.__new__(Schedule)
        vars(other).update(
            {part.name: getattr(self, part.name) for part in fields(self)},
            machine=machine,
            pricing=pricing,
        )
        return other

    def held(self, holds: Floats) -> "Schedule":
        """With each job as early as it can start, but not before its time in `holds`."""
        other = self.under(self.machine, self.pricing)
        vars(other)["waits"] = self._earliest_waits(holds)
        return other

    @property
    def holds(self) -> Floats:
        """By job: the start of each that waits though no rule makes it, else 0."""
        holds, starts = np.zeros(len(self.order)), self.starts
        ready = np.fmax(self.instance.releases, self.instance.fixed_starts)[self.order]
        earliest = self.in_plant_minutes(self._in_line_minutes(ready))
        holds[self.order] = starts * ((self.waits > 0) & (starts > earliest + 1e-5))
        return holds

    @property
    def sequence(self) -> list[str]:
        """The jobs' names."""
        return [self.instance.jobs[index].name for index in self.order]

    @property
    def lines(self) -> list[str]:
        """The name of each job's line."""
        names = [line.name for line in self.instance.all_lines]
        return [names[index] for index in self.line_of]

    def machine_on(self, line: int) -> Machine:
        return self.instance.all_lines[line].machine_from(self.machine)

    @property
    def is_first(self) -> Flags:
        """On its line."""
        return np.asarray(np.diff(self.line_of, prepend=-1) > 0)

    @property
    def minutes(self) -> Floats:
        return self.instance.line_minutes[self.line_of, self.order]

    def changeovers(self, what: str) -> NDArray[Any]:
        """The "minutes", "kwh" or "forbidden" before each job."""
        lines = self.instance.all_lines
        return self._joined(lambda line, part: lines[line].table.along(self.order[part], what))

    @property
    def setups(self) -> Floats:
        """The minutes of setup before each job."""
        return self.changeovers("minutes")

    @property
    def setup_kwh(self) -> Floats:
        """The changeover's own energy before each job."""
        return self.changeovers("kwh")

    @property
    def own_ends(self) -> Floats:
        """In each line's own working minutes."""
        lengths = self.waits + self.setups + self.minutes
        return self._joined(lambda _, part: np.cumsum(lengths[part]))

    @property
    def ends(self) -> Floats:
        return self.in_plant_minutes(self.own_ends, ending=True)

    @cached_property
    def end(self) -> float:
        """Of the last job."""
        return float(self.ends.max())

    @property
    def gaps(self) -> Floats:
        """The setup and the waiting before each job. A line is off until its first setup."""
        return np.asarray(self.setups + np.where(self.is_first, 0.0, self.waits))

    @property
    def starts(self) -> Floats:
        """When processing starts, in minutes from the plan's start."""
        return self.in_plant_minutes(np.round(self.own_ends - self.minutes, 9))

    @property
    def tardiness(self) -> Floats:
        lateness = self.ends - self.instance.due[self.order]
        return np.where(lateness > TIME_NOISE, lateness, 0.0)

    @property
    def powers(self) -> Floats:
        instance = self.instance
        return self._joined(
            lambda line, part: instance.powers_on(instance.all_lines[line], self.machine)[
                self.order[part]
            ]
        )

    @property
    def switched_off(self) -> Flags:
        """Whether the gap before each job is switched off. A line's first setup always idles."""
        gaps = self.gaps
        off = self._joined(lambda line, part: self.machine_on(line).is_off_during(gaps[part]))
        return np.asarray(off & ~self.is_first)

    @property
    def gap_kw_minutes(self) -> Floats:
        """With the changeovers' own energy."""
        gaps = self.gaps

        def on(line: int, part: slice) -> Floats:
            machine = self.machine_on(line)
            energy = machine.gap_kw_minutes(gaps[part])
            energy[0] = machine.idle_kw * gaps[part][0]
            return energy

        return np.asarray(self._joined(on) + 60 * self.setup_kwh)

    @property
    def timeline(self) -> Timeline:
        ends = self.own_ends
        starts = ends - self.minutes
        return Timeline(
            starts - self.gaps,
            starts,
            ends,
            self.powers,
            self.setups,
            self.setup_kwh,
            self.line_of,
            self.is_first,
        )

    def charges(self, prices: Prices) -> Floats:
        """What each job costs with the gap before it."""
        return self.timeline.charges(prices, self.instance, self.machine)

    @cached_property
    def breaches(self) -> list[Breach]:
        """None of a front's schedules has any."""
        if self.instance.is_plain:
            return []
        return breaches_of(
            self.instance,
            self.order,
            self.lines,
            self.starts,
            self.ends,
            self.changeovers("forbidden"),
        )

    def _total(self, prices: Prices | None) -> float | None:
        return round(float(self.charges(prices).sum()), DECIMALS) + 0.0 if prices else None

    @cached_property
    def cost(self) -> float | None:
        """The energy bill; None without prices. InputError names a time that has no price."""
        return self._total(self.pricing.prices if self.pricing else None)

    @cached_property
    def co2_kg(self) -> float | None:
        return self._total(self.pricing.carbon if self.pricing else None)

    @property
    def objective(self) -> Objective:
        return objective_of(self.pricing, self.instance)

    @cached_property
    def spent(self) -> float:
        """The second objective: energy, or what `pricing` minimises."""
        return float(getattr(self, self.objective.figure))

    @property
    def is_priced(self) -> bool:
        """Whether its prices and carbon intensity reach from its start to its end."""
        try:
            return (self.cost, self.co2_kg) != (None, None)
        except InputError:
            return False

    @cached_property
    def twt(self) -> float:
        """Total weighted tardiness, in weight × minutes."""
        return round(float((self.tardiness * self.instance.weights[self.order]).sum()), DECIMALS)

    @cached_property
    def gap_kwh(self) -> float:
        """The energy between jobs: on one machine, all that the schedule can change."""
        return round(float(self.gap_kw_minutes.sum()), DECIMALS) / 60

    @cached_property
    def energy_kwh(self) -> float:
        processing = (self.powers * self.minutes).sum()
        return round(float(processing + self.gap_kw_minutes.sum()), DECIMALS) / 60

    @cached_property
    def setup_minutes(self) -> float:
        """The changeover time, with the first setups."""
        return round(float(self.setups.sum()), DECIMALS)

    @cached_property
    def late_jobs(self) -> int:
        return int(np.count_nonzero(self.tardiness))

    def to_frame(self) -> pd.DataFrame:
        """One row a job. Times are minutes from the plan's start; a calendar adds clock times."""
        weights = self.instance.weights[self.order]
        frame = pd.DataFrame(
            {
                "job": self.sequence,
                **({"line": self.lines} if self.instance.has_lines else {}),
                "wait": self.waits,
                "setup": self.setups,
                "start": self.starts,
                "end": self.ends,
                "due": self.instance.due[self.order],
                "tardiness": self.tardiness,
                "weight": weights,
                "weighted_tardiness": self.tardiness * weights,
                "switched_off_before": self.switched_off,
                "energy_kwh": (self.powers * self.minutes + self.gap_kw_minutes) / 60,
            }
        ).round(DECIMALS)
        if self.pricing and self.pricing.prices:
            frame["cost"] = self.charges(self.pricing.prices).round(DECIMALS)
        if calendar := self.instance.calendar:
            frame["start_at"] = calendar.to_clock(self.starts)
            frame["end_at"] = calendar.to_clock(self.ends, ending=True)
            frame["due_at"] = [self.instance.due_times[job] for job in self.order]
        return frame


def _tidy(waits: Floats) -> Floats:
    return read_only(np.where(waits > TIME_NOISE, np.round(waits, 9), 0.0))


def _line_numbers(instance: Instance, order: Ints, lines: NDArray[Any]) -> Ints:
    names = [line.name for line in instance.lines]
    if lines.dtype.kind == "U":
        lines = np.array([names.index(name) if name in names else -1 for name in lines.flat])
    if (
        lines.shape != order.shape
        or lines.dtype.kind not in "iu"
        or not ((lines >= 0) & (lines < len(names))).all()
    ):
        raise InputError(f"Each job needs one of the lines {', '.join(names)}.")
    for at in np.flatnonzero(np.isnan(instance.line_minutes[lines, order])):
        raise InputError(f"{names[lines[at]]} cannot run job {instance.jobs[order[at]].name}.")
    return lines.astype(np.int64)
