"""Choosing among the schedules of several fronts."""

from collections.abc import Mapping
from typing import NamedTuple

import moocore
import numpy as np

from sched_core.metrics.indicators import scaled
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule


class Option(NamedTuple):
    label: str
    schedule: Schedule
    is_best: bool  # No schedule beats it, and it is the first with its figures.


def options_of(results: Mapping[str, Result]) -> list[Option]:
    """Every front's schedules: the best ones first, then by tardiness."""
    found = [(label, each) for label, result in results.items() for each in result.front]
    best = moocore.is_nondominated(np.vstack([result.points for result in results.values()]))
    options = [Option(*pair, bool(is_best)) for pair, is_best in zip(found, best, strict=True)]
    return sorted(options, key=lambda option: (not option.is_best, option.schedule.twt))


def choose(options: list[Option], energy_weight: float) -> int:
    """The index of the best option: 0 asks for the least late, 1 for the other end.

    It minimises the larger of the weighted distances from the two best values, which unlike a
    weighted sum also reaches the hollows of a front.
    """
    points = np.array([(o.schedule.twt, o.schedule.spent) for o in options if o.is_best])
    distances = scaled(points, points)
    weighted = distances * [1 - energy_weight, energy_weight]
    return int(np.lexsort((distances.sum(axis=1), weighted.max(axis=1)))[0])
