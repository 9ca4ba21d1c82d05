"""What a run found, with the settings that made it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Objective, Pricing, objective_of
from sched_core.model.schedule import Schedule


class Snapshot(NamedTuple):
    """The front during a run, as rows like those of `Result.points`."""

    seconds: float
    iterations: int
    points: Floats


@dataclass(frozen=True)
class Proof:
    """What a run has proven. The defaults claim nothing."""

    whole_front: bool = False
    least_energy: bool = False
    gap_kwh_bound: float | None = None  # No schedule uses less between jobs.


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

    @property
    def objective(self) -> Objective:
        return objective_of(self.pricing)

    @cached_property
    def points(self) -> Floats:
        """The front as rows of (TWT, the second objective): by default, kWh between jobs."""
        points = np.array([(each.twt, each.spent) for each in self.front]).reshape(-1, 2)
        points.flags.writeable = False
        return points

    @property
    def _priced_figures(self) -> list[str]:
        curves = (self.pricing.prices, self.pricing.carbon) if self.pricing else (None, None)
        return [name for name, curve in zip(("cost", "co2_kg"), curves, strict=True) if curve]

    def to_frame(self) -> pd.DataFrame:
        """One row a schedule."""
        columns = ["twt", "energy_kwh", "gap_kwh", *self._priced_figures, "late_jobs", "sequence"]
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
                }
                for schedule in self.front
            ],
        }
