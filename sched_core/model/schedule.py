"""A sequence with lines and start times, and every figure that follows from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sched_core.errors import InputError
from sched_core.model.arrays import Flags, Floats, Order, read_only
from sched_core.model.bill.cap import cap_breaches
from sched_core.model.bill.figures import Bill
from sched_core.model.dispatching import dispatched
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.prices import Prices
from sched_core.model.pricing import Objective, Pricing, objective_of, time_objective_of
from sched_core.model.rates import Timeline
from sched_core.model.rules.after import ready_times
from sched_core.model.rules.needs import handed_on
from sched_core.model.rules.registry import RULES
from sched_core.model.rules.rule import Breach
from sched_core.model.sequencing import Sequencing, checked_order, checked_starts, line_numbers
from sched_core.model.waits import earliest_waits, own_releases, tied_releases, waits_for

DECIMALS = 6


def _rounded(figure: float | None) -> float | None:
    return None if figure is None else round(figure, DECIMALS) + 0.0


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Schedule(Sequencing):
    """Jobs in the `order` of their indices in the instance, at `starts` or as early as they can.

    `lines` gives each its line, by name or index; without it, they are dispatched to the lines in
    turn. The order is then kept line by line, and all arrays follow it. Figures are derived here,
    not taken from a search, and also for a schedule that has `breaches`.
    """

    machine: Machine
    pricing: Pricing | None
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
        given = checked_order(instance, order)
        times = None if starts is None else checked_starts(instance, starts)
        line_of, turns = np.broadcast_to(np.int64(0), given.shape), None
        if instance.has_lines:
            if lines is None and times is not None:
                raise InputError("With several lines, starts need the jobs' lines too.")
            if lines is None:
                given, lines = dispatched(instance, given.astype(np.uint16))
                turns = np.arange(float(len(given)))
            line_of = line_numbers(instance, given.astype(np.int64), lines)
            by_line = np.argsort(line_of, kind="stable")
            given, line_of = given[by_line], read_only(line_of[by_line], np.int64)
            times = None if times is None else times[by_line]
            turns = None if turns is None else turns[by_line]
        super().__init__(instance, read_only(given, np.int64), line_of)
        if times is None:
            waits = earliest_waits(self, None, turns)
        else:
            waits = waits_for(self, self.in_line_minutes(times))
        self._set_fields(machine or Machine(), pricing, waits)

    def _set_fields(self, machine: Machine, pricing: Pricing | None, waits: Floats) -> None:
        """For constructors only, as the class is frozen."""
        object.__setattr__(self, "machine", machine)
        object.__setattr__(self, "pricing", pricing)
        object.__setattr__(self, "waits", waits)

    def _with(self, machine: Machine, pricing: Pricing | None, waits: Floats) -> "Schedule":
        """The same sequencing, which needs no second check. No cached figure is carried over."""
        other = object.__new__(Schedule)
        Sequencing.__init__(other, self.instance, self.order, self.line_of)
        other._set_fields(machine, pricing, waits)
        return other

    @classmethod
    def in_turns(
        cls,
        instance: Instance,
        turns: Order,
        lines: Order,
        machine: Machine,
        pricing: Pricing | None,
        own_starts: Floats | None,
    ) -> "Schedule":
        """From a search's plan: the jobs in their `turns`, each with its line and its start in that
        line's minutes. A plan that breaks a rule has no starts that a schedule could keep."""
        by_line = np.argsort(lines, kind="stable")
        order, line_of = read_only(turns[by_line], np.int64), read_only(lines[by_line], np.int64)
        schedule = object.__new__(cls)
        Sequencing.__init__(schedule, instance, order, line_of)
        if own_starts is None:
            waits = earliest_waits(schedule, None, by_line.astype(float))
        else:
            waits = waits_for(schedule, own_starts[by_line])
        schedule._set_fields(machine, pricing, waits)
        return schedule

    def __repr__(self) -> str:
        return f"<Schedule twt={self.twt:g} energy_kwh={self.energy_kwh:g}>"

    def under(self, machine: Machine, pricing: Pricing | None) -> "Schedule":
        """The same jobs at the same times."""
        return self._with(machine, pricing, self.waits)

    def held(self, holds: Floats, turns: Floats | None = None) -> "Schedule":
        """With each job as early as it can start, but not before its time in `holds`. Jobs take
        a shared resource by their `turns`, which by default are as their setups begin now. Both are
        by job."""
        by_position = self.setup_starts if turns is None else turns[self.order]
        return self._with(self.machine, self.pricing, earliest_waits(self, holds, by_position))

    def without_holds(self) -> "Schedule":
        """With no job waiting for a price."""
        return self.held(np.zeros(len(self.order)))

    @property
    def holds(self) -> Floats:
        """By job: the start of each that waits though no rule makes it, else 0."""
        holds, starts = np.zeros(len(self.order)), self.starts
        releases = own_releases(self)
        if self.instance.is_tied:
            releases = tied_releases(self, ready_times(self), handed_on(self))
        earliest = self.in_plant_minutes(releases)
        holds[self.order] = np.where((self.waits > 0) & (starts > earliest + 1e-5), starts, 0.0)
        return holds

    def machine_on(self, line: int) -> Machine:
        return self.instance.all_lines[line].machine_from(self.machine)

    @property
    def own_ends(self) -> Floats:
        """In each line's own working minutes."""
        lengths = self.waits + self.setups + self.minutes
        return self.joined(lambda _, part: np.cumsum(lengths[part]))

    @cached_property
    def _starts_and_ends(self) -> tuple[Floats, Floats]:
        """Kept, as many lines with hours of their own take milliseconds to map."""
        ends = self.own_ends
        starts = self.in_plant_minutes(np.round(ends - self.minutes, 9))
        return starts, self.in_plant_minutes(ends, ending=True)

    @property
    def ends(self) -> Floats:
        return self._starts_and_ends[1].copy()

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
        return self._starts_and_ends[0].copy()

    @property
    def setup_starts(self) -> Floats:
        """When the changeover before each job begins. It ends at the job's start."""
        own = np.round(self.own_ends - self.minutes - self.setups, 9)
        return self.in_plant_minutes(own.clip(0))

    @property
    def setup_ends(self) -> Floats:
        """As `starts`, but before any time that the line is then closed."""
        return self.in_plant_minutes(np.round(self.own_ends - self.minutes, 9), ending=True)

    @property
    def tardiness(self) -> Floats:
        lateness = self.ends - self.instance.due[self.order]
        return np.where(lateness > TIME_NOISE, lateness, 0.0)

    @property
    def powers(self) -> Floats:
        lines, powers_on = self.instance.all_lines, self.instance.powers_on
        return self.joined(lambda at, part: powers_on(lines[at], self.machine)[self.order[part]])

    @property
    def switched_off(self) -> Flags:
        """Whether the gap before each job is switched off. A line's first setup always idles."""
        gaps = self.gaps
        off = self.joined(lambda line, part: self.machine_on(line).is_off_during(gaps[part]))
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

        return np.asarray(self.joined(on) + 60 * self.setup_kwh)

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
        """What each job costs with the gap before it, were all its energy bought."""
        return self.timeline.charges(prices, self.instance, self.machine)

    @cached_property
    def breaches(self) -> list[Breach]:
        """None of a front's schedules has any."""
        rules = () if self.instance.is_plain else RULES.values()
        breaches = [breach for rule in rules for breach in rule.breaches(self)]
        if self.pricing and (cap := self.pricing.site.power_cap) is not None:
            breaches += cap_breaches(self.bill.unchecked_reading, cap, self.starts)
        return sorted(breaches)

    @cached_property
    def bill(self) -> Bill:
        return Bill(self.timeline, self.instance, self.machine, self.pricing)

    @cached_property
    def cost(self) -> float | None:
        """The whole bill; None without prices. InputError names a time that has no price."""
        return _rounded(self.bill.cost) if self.pricing else None

    @property
    def demand_cost(self) -> float | None:
        return _rounded(self.bill.demand_cost)

    @cached_property
    def co2_kg(self) -> float | None:
        return _rounded(self.bill.co2_kg) if self.pricing else None

    @cached_property
    def peak_kw(self) -> float:
        """The site's highest demand in a metering interval in which a line draws anything."""
        return round(self.bill.reading.peak_kw, DECIMALS)

    @property
    def objective(self) -> Objective:
        return objective_of(self.pricing, self.instance)

    @cached_property
    def spent(self) -> float:
        """The second objective: energy, or what `pricing` minimises."""
        return float(getattr(self, self.objective.figure))

    @property
    def is_priced(self) -> bool:
        """Whether its prices, carbon intensity, load and sun reach from its start to its end."""
        try:
            return (self.cost, self.co2_kg) != (None, None)
        except InputError:
            return False

    @cached_property
    def twt(self) -> float:
        """Total weighted tardiness, in weight × minutes."""
        return round(float((self.tardiness * self.instance.weights[self.order]).sum()), DECIMALS)

    @property
    def makespan(self) -> float:
        return round(self.end, DECIMALS)

    @property
    def time_objective(self) -> Objective:
        return time_objective_of(self.instance)

    @property
    def time_score(self) -> float:
        """The first objective: `twt`, or the `makespan` where the instance says so."""
        return float(getattr(self, self.time_objective.figure))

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
            frame["cost"] = self.bill.energy_costs.round(DECIMALS)
        if calendar := self.instance.calendar:
            frame["start_at"] = calendar.to_clock(self.starts)
            frame["end_at"] = calendar.to_clock(self.ends, ending=True)
            frame["due_at"] = [self.instance.due_times[job] for job in self.order]
        return frame
