"""What a run found, with the settings that made it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.schedule import Schedule


class Snapshot(NamedTuple):
    """The front during a run, as rows of (TWT, kWh between jobs)."""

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
    """`front` holds the non-dominated schedules, from least late to least energy."""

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

    @property
    def points(self) -> Floats:
        """The front as rows of (TWT, kWh between jobs)."""
        return np.array([(each.twt, each.gap_kwh) for each in self.front]).reshape(-1, 2)

    def to_frame(self) -> pd.DataFrame:
        """One row a schedule."""
        columns = ["twt", "energy_kwh", "gap_kwh", "late_jobs", "sequence"]
        return pd.DataFrame(
            {name: [getattr(each, name) for each in self.front] for name in columns}
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain data: one of the runs that `greensched solve --json` prints."""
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
            "front": [
                {
                    "twt": schedule.twt,
                    "energy_kwh": schedule.energy_kwh,
                    "gap_kwh": schedule.gap_kwh,
                    "sequence": schedule.sequence,
                    "starts": schedule.starts.tolist(),
                }
                for schedule in self.front
            ],
        }
