"""A sequence with start times, and every figure that follows from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sched_core.errors import LARGEST_NUMBER, InputError
from sched_core.model.arrays import Floats, Ints
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.prices import Prices
from sched_core.model.pricing import Objective, Pricing, objective_of
from sched_core.model.rates import Timeline, rates_for

DECIMALS = 6


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Schedule:
    """Jobs in the `order` of their indices in the instance, at `starts` or as early as they can.

    All arrays follow that order. Figures are derived here, not taken from a search.
    """

    instance: Instance
    order: Ints
    machine: Machine
    pricing: Pricing | None
    waits: Floats  # The minutes that each job starts later than its setup allows.

    def __init__(
        self,
        instance: Instance,
        order: ArrayLike,
        machine: Machine | None = None,
        starts: ArrayLike | None = None,
        pricing: Pricing | None = None,
    ) -> None:
        given = np.asarray(order)
        if given.ndim != 1 or not np.array_equal(np.sort(given), np.arange(len(instance))):
            raise InputError(f"The order must hold each of 0 to {len(instance) - 1} once.")
        indices = given.astype(np.int64)
        indices.flags.writeable = False
        vars(self).update(instance=instance, order=indices, machine=machine or Machine())
        vars(self).update(pricing=pricing, waits=self._waits_for(starts))

    def _waits_for(self, starts: ArrayLike | None) -> Floats:
        if starts is None:
            return np.broadcast_to(0.0, self.order.shape)
        times = np.asarray(starts, float)
        if times.shape != self.order.shape or not (np.abs(times) <= LARGEST_NUMBER).all():
            raise InputError(f"The starts must be {len(self.order)} numbers of minutes.")
        waits = times - np.append(0.0, (times + self.minutes)[:-1]) - self.setups
        if waits.min() < -TIME_NOISE:
            at = int(np.argmin(waits))
            raise InputError(
                f"Job {self.sequence[at]} cannot start at {times[at]:g}: the job before it and "
                f"its setup take until {times[at] - waits[at]:g}."
            )
        waits = np.where(waits > TIME_NOISE, np.round(waits, 9), 0.0)
        waits.flags.writeable = False
        return waits

    def __repr__(self) -> str:
        return f"<Schedule twt={self.twt:g} energy_kwh={self.energy_kwh:g}>"

    @property
    def sequence(self) -> list[str]:
        """The jobs' names."""
        return [self.instance.jobs[index].name for index in self.order]

    @property
    def minutes(self) -> Floats:
        return self.instance.minutes[self.order]

    @property
    def setups(self) -> Floats:
        """The minutes of setup before each job."""
        first = self.instance.first_setups[self.order[:1]]
        return np.concatenate([first, self.instance.setups[self.order[:-1], self.order[1:]]])

    @property
    def ends(self) -> Floats:
        return np.cumsum(self.waits + self.setups + self.minutes)

    @property
    def gaps(self) -> Floats:
        """The setup and the waiting before each job. The machine is off until the first setup."""
        return np.asarray(self.setups + np.append(0.0, self.waits[1:]))

    @property
    def starts(self) -> Floats:
        """When processing starts, in minutes from the plan's start."""
        return np.round(self.ends - self.minutes, 9)

    @property
    def tardiness(self) -> Floats:
        lateness = self.ends - self.instance.due[self.order]
        return np.where(lateness > TIME_NOISE, lateness, 0.0)

    @property
    def powers(self) -> Floats:
        return np.nan_to_num(self.instance.own_powers[self.order], nan=self.machine.run_kw)

    @property
    def switched_off(self) -> NDArray[np.bool_]:
        """Whether the gap before each job is switched off. The first setup always idles."""
        off = self.machine.is_off_during(self.gaps)
        off[0] = False
        return off

    @property
    def gap_kw_minutes(self) -> Floats:
        gaps = self.gaps
        energy = self.machine.gap_kw_minutes(gaps)
        energy[0] = self.machine.idle_kw * gaps[0]
        return energy

    @property
    def timeline(self) -> Timeline:
        ends = self.ends
        starts = ends - self.minutes
        return Timeline(starts - self.gaps, starts, ends, self.powers)

    def charges(self, prices: Prices) -> Floats:
        """What each job costs with the gap before it."""
        timeline = self.timeline
        return rates_for(prices, self.instance, timeline.ends[-1]).charges(timeline, self.machine)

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
        return objective_of(self.pricing)

    @cached_property
    def spent(self) -> float:
        """The second objective: `gap_kwh`, or what `pricing` minimises."""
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
        """The energy between jobs: the part that the schedule can change."""
        return round(float(self.gap_kw_minutes.sum()), DECIMALS) / 60

    @cached_property
    def energy_kwh(self) -> float:
        processing = (self.powers * self.minutes).sum()
        return round(float(processing + self.gap_kw_minutes.sum()), DECIMALS) / 60

    @cached_property
    def late_jobs(self) -> int:
        return int(np.count_nonzero(self.tardiness))

    def to_frame(self) -> pd.DataFrame:
        """One row a job. Times are minutes from the plan's start; a calendar adds clock times."""
        weights = self.instance.weights[self.order]
        frame = pd.DataFrame(
            {
                "job": self.sequence,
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
