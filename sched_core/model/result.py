"""What a run found, with the settings that made it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sched_core.model.arrays import Floats
from sched_core.model.bill.meter import MOST_METER_MINUTES
from sched_core.model.bill.site import Site
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import PEAK, Objective, Pricing, objective_of, time_objective_of
from sched_core.model.schedule import Schedule

MOST_JOBS_WITH_PHEROMONE = 600  # Above this, it is neither played back nor stored.


class Snapshot(NamedTuple):
    """The front during a run, as rows like those of `Result.points`."""

    seconds: float
    iterations: int
    points: Floats


class Frame(NamedTuple):
    """A colony at one moment. `convergence` is 1 less the mean relative entropy of the pheromone's
    rows: 0 while all choices look alike, 1 when each row has one."""

    seconds: float
    iterations: int
    points: Floats
    convergence: float
    # (matrix, row, job), in the order of the least-late sequence then: 255 · √(share of its row).
    cells: NDArray[np.uint8]
    by_arcs: bool  # A row is the job before; else a position.


@dataclass(frozen=True)
class Proof:
    """What a run has proven. The defaults claim nothing."""

    whole_front: bool = False
    least_energy: bool = False
    gap_kwh_bound: float | None = None  # No schedule uses less between jobs.
    least_setups: bool = False
    setup_minutes_bound: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """`front` holds the non-dominated schedules, from the least late to the other end.

    Under prices, `price_blind` is the front that the same search found without them, and
    `retimed` says that the sequences are those, with their best start times.
    """

    instance: Instance
    machine: Machine
    algorithm: str
    parameters: Mapping[str, Any]
    seed: int
    threads: int
    seconds: float
    iterations: int
    evaluations: int
    front: tuple[Schedule, ...] = field(repr=False)
    history: tuple[Snapshot, ...] = field(repr=False)
    progress: float = 1.0  # The share of the budget that is spent.
    cancelled: bool = False
    proof: Proof = field(default_factory=Proof)
    pheromones: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    pricing: Pricing | None = field(default=None, repr=False)
    finish_by: float | None = None  # In working minutes.
    price_blind: tuple[Schedule, ...] = field(default=(), repr=False)
    retimed: bool = False
    notes: tuple[str, ...] = ()
    start: Schedule | None = field(default=None, repr=False)  # The plan that it searched from.
    frames: tuple[Frame, ...] = field(default=(), repr=False)

    @property
    def objective(self) -> Objective:
        return objective_of(self.pricing, self.instance)

    @property
    def time_objective(self) -> Objective:
        return time_objective_of(self.instance)

    @cached_property
    def points(self) -> Floats:
        """The front as rows of its two objectives: by default, TWT and kWh between jobs."""
        points = np.array([(each.time_score, each.spent) for each in self.front]).reshape(-1, 2)
        points.flags.writeable = False
        return points

    @property
    def _priced_figures(self) -> list[str]:
        prices, carbon = (
            (self.pricing.prices, self.pricing.carbon) if self.pricing else (None, None)
        )
        return [name for name, curve in (("cost", prices), ("co2_kg", carbon)) if curve]

    @cached_property
    def _meter_figures(self) -> list[str]:
        if any(each.bill.draws.end >= MOST_METER_MINUTES for each in self.front):
            return []
        return ["peak_kw", "demand_cost"] if self.pricing and self.pricing.prices else ["peak_kw"]

    def to_frame(self) -> pd.DataFrame:
        """One row a schedule."""
        columns = ["twt", "energy_kwh", "gap_kwh", *self._priced_figures, "late_jobs", "sequence"]
        columns.append("setup_minutes")
        if self.instance.has_lines:
            columns.append("lines")
        if self.instance.is_tied:
            columns.append("makespan")
        pricing = self.pricing
        if pricing and (pricing.site != Site() or pricing.demand_charges or self.objective == PEAK):
            columns += self._meter_figures
        return pd.DataFrame(
            {name: [getattr(each, name) for each in self.front] for name in columns}
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain data: one of the runs that `greensched solve --json` prints."""
        priced = {"objective": self.pricing.objective} if self.pricing else {}
        if self.pricing and self.pricing.prices:
            priced["currency"] = self.pricing.prices.currency
        return {
            "instance": self.instance.name,
            "algorithm": self.algorithm,
            "parameters": dict(self.parameters),
            "seed": self.seed,
            "threads": self.threads,
            "seconds": self.seconds,
            "iterations": self.iterations,
            "evaluations": self.evaluations,
            "cancelled": self.cancelled,
            "proof": vars(self.proof).copy(),
            "time_objective": self.instance.time_objective,
            **priced,
            **({"finish_by": self.finish_by, "retimed": self.retimed} if self.price_blind else {}),
            "front": [
                {
                    "twt": schedule.twt,
                    "energy_kwh": schedule.energy_kwh,
                    "gap_kwh": schedule.gap_kwh,
                    **{name: getattr(schedule, name) for name in self._priced_figures},
                    "sequence": schedule.sequence,
                    "starts": schedule.starts.tolist(),
                    "setup_minutes": schedule.setup_minutes,
                    "lines": schedule.lines,
                    "makespan": schedule.makespan,
                    **{name: getattr(schedule, name) for name in self._meter_figures},
                }
                for schedule in self.front
            ],
        }
