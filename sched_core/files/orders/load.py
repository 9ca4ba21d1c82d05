"""Each line's work against its hours, in which a wrong reading shows at a glance."""

from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance


class Load(NamedTuple):
    """Minutes by line, without changeovers."""

    bound: Floats  # Of the jobs that can run nowhere else.
    shared: Floats  # Its part of the others, if they are spread evenly.
    available: Floats  # Until the last due time; 0 if there is none ahead.

    @property
    def work(self) -> Floats:
        return self.bound + self.shared


def resource_loads(instance: Instance) -> dict[str, float]:
    """The minutes for which jobs hold each unit of a resource, on their fastest lines."""
    held: dict[str, float] = {}
    for job in instance.jobs:
        for name, units in job.needs:
            held[name] = held.get(name, 0.0) + job.minutes * units / instance.capacities[name]
    return held


def line_loads(instance: Instance) -> Load:
    minutes = np.where(instance.allowed, instance.line_minutes, np.inf)
    is_bound = instance.allowed.sum(axis=0) == 1
    bound = np.where(instance.allowed & is_bound, minutes, 0).sum(axis=1)
    work = bound.copy()
    for job in sorted(np.flatnonzero(~is_bound), key=lambda job: -instance.minutes[job]):
        line = np.argmin(work + minutes[:, job])
        work[line] += minutes[line, job]
    last = instance.due.max(where=np.isfinite(instance.due), initial=0, keepdims=True)
    available = np.array([clock.to_line(last)[0] for clock in instance.clocks])
    return Load(bound, work - bound, available)
