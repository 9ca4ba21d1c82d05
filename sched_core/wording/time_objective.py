"""The words for a front's first objective: weighted tardiness, or the makespan."""

from typing import NamedTuple

import numpy as np

from sched_core.model.instance import Instance
from sched_core.model.pricing import MAKESPAN, TARDINESS, Objective, time_objective_of
from sched_core.wording.amounts import rounded


class TimeWords(NamedTuple):
    objective: Objective
    short: str  # For a narrow place.
    meaning: str
    good: str  # What a plan is that has little of it,
    better: str
    best: str  # and the one that has least.
    hour: str  # What the what-if puts a cost on.
    unit: str
    minutes: float = 1  # In a unit.

    @property
    def axis(self) -> str:
        return f"{self.objective.title} ({self.unit})"

    @property
    def short_axis(self) -> str:
        return f"{self.short} ({self.unit})"

    @property
    def best_as_adjective(self) -> str:
        return self.best.replace(" ", "-")

    def text(self, time_score: float) -> str:
        return rounded(time_score / self.minutes)


IN_MINUTES = {
    TARDINESS: TimeWords(
        TARDINESS,
        short="Tardiness",
        meaning="How late each job is, times its weight, added up.",
        good="punctual",
        better="more punctual",
        best="least late",
        hour="an hour late",
        unit=TARDINESS.unit,
    ),
    MAKESPAN: TimeWords(
        MAKESPAN,
        short="Makespan",
        meaning="The working time from the plan's start to the end of its last job.",
        good="quick",
        better="quicker",
        best="quickest",
        hour="an hour of makespan",
        unit=MAKESPAN.unit,
    ),
}


def words_in_minutes(instance: Instance) -> TimeWords:
    """As searches and studies count."""
    return IN_MINUTES[time_objective_of(instance)]


def time_words(instance: Instance) -> TimeWords:
    """A plan on the clock shows hours; a benchmark the minutes that papers report."""
    words = words_in_minutes(instance)
    if not instance.calendar:
        return words
    return words._replace(unit=words.unit.replace("min", "h"), minutes=60)


def counts_lateness(instance: Instance) -> bool:
    """Not where the makespan is lowered and no job has a due time."""
    return time_objective_of(instance) == TARDINESS or bool(np.isfinite(instance.due).any())


def what_can_be_late(instance: Instance) -> tuple[int, str]:
    """A count and its noun. Where only the last of linked jobs have due times, those are orders."""
    if instance.is_tied:
        is_followed = np.array([bool(each) for each in instance.network.followers])
        if is_followed.any() and not np.isfinite(instance.due[is_followed]).any():
            return int(np.count_nonzero(~is_followed)), "order"
    return len(instance), "job"


def late_title(instance: Instance) -> str:
    return f"Late {what_can_be_late(instance)[1]}s"
