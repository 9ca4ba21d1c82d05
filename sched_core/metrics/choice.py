"""Choosing among the schedules of several fronts."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import moocore
import numpy as np

from sched_core.errors import InputError
from sched_core.files.cicirello import fits_cicirello
from sched_core.metrics.indicators import scaled
from sched_core.model.arrays import Floats
from sched_core.model.instance import Instance
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule

LEAST_DIFFERENCE = 0.04  # Of the front's span, in each objective.
# How much worse than the least late a plan may be, for a planner to consider it.
USEFUL_MEAN_DELAY_MINUTES, USEFUL_MAKESPAN_FACTOR, FEWEST_USEFUL = 120, 1.25, 5


class Option(NamedTuple):
    label: str
    schedule: Schedule
    is_best: bool  # No schedule beats it, and it is the first with its figures.


def known(schedule: Schedule, figure: str) -> float | None:
    """None where the schedule outruns the prices, the load or the sun that it depends on."""
    try:
        value: float | None = getattr(schedule, figure)
    except InputError:
        return None
    return value


def options_of(results: Mapping[str, Result]) -> list[Option]:
    """Every front's schedules: the best ones first, then by the first objective."""
    found = [(label, each) for label, result in results.items() for each in result.front]
    best = moocore.is_nondominated(np.vstack([result.points for result in results.values()]))
    options = [Option(*pair, bool(is_best)) for pair, is_best in zip(found, best, strict=True)]
    return sorted(options, key=lambda option: (not option.is_best, option.schedule.time_score))


def useful_limit(time_scores: Floats, instance: Instance) -> float:
    """The last of a front's rising `time_scores` that a planner would choose from.

    It is infinite where the whole front counts: for a benchmark, and where little lies beyond.
    """
    least = time_scores[0]
    if instance.time_objective == "makespan":
        limit = USEFUL_MAKESPAN_FACTOR * least
    else:
        limit = (
            least + USEFUL_MEAN_DELAY_MINUTES * instance.weights[np.isfinite(instance.due)].sum()
        )
    last = time_scores[: max(FEWEST_USEFUL, np.count_nonzero(time_scores <= limit))][-1]
    if 2 * (last - least) >= time_scores[-1] - least or fits_cicirello(instance):
        return math.inf
    return float(last)


def choose(options: list[Option], energy_weight: float) -> int:
    """The index of the best option: 0 asks for the least late, 1 for the other end.

    It minimises the larger of the weighted distances from the two best values, which unlike a
    weighted sum also reaches the hollows of a front.
    """
    points = np.array([(o.schedule.time_score, o.schedule.spent) for o in options if o.is_best])
    distances = scaled(points, points)
    weighted = distances * [1 - energy_weight, energy_weight]
    return int(np.lexsort((distances.sum(axis=1), weighted.max(axis=1)))[0])


def highlights(options: list[Option]) -> dict[str, int]:
    """A handful of the best schedules that really differ, by what they do, from the least late
    on. All but the far end are of the front's useful part."""
    best = [option.schedule for option in options if option.is_best]
    objective, points = (
        best[0].objective,
        np.array([(each.time_score, each.spent) for each in best]),
    )
    names = {0: best[0].time_objective.best, 1: objective.best, 0.5: "Balanced"}
    for weight, end in ((0.2, names[0]), (0.8, names[1])):
        names[weight] = f"Nearly {end[0].lower()}{end[1:]}"
    useful = np.count_nonzero(points[:, 0] <= useful_limit(points[:, 0], best[0].instance))
    places, found = scaled(points, points[:useful]), dict[str, int]()
    if useful < len(best):  # It would be nowhere near that end.
        del names[0.8]
    for weight, name in names.items():
        at = choose(options if weight == 1 else options[:useful], weight)
        least = LEAST_DIFFERENCE if 0 < weight < 1 else 0
        if all(
            np.abs(places[at] - places[other]).min() >= least and at != other
            for other in found.values()
        ):
            found[name] = at
    return dict(sorted(found.items(), key=lambda pair: pair[1]))


def best_against(options: list[Option], schedule: Schedule) -> int:
    """The least late of those that beat it; if none does, the least late of all."""
    if known(schedule, "spent") is None:
        return 0
    own = schedule.time_score, schedule.spent
    points = enumerate((each.schedule.time_score, each.schedule.spent) for each in options)
    return next((at for at, point in points if point < own and point[1] <= own[1]), 0)
