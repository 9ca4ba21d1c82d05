"""A plan's lanes, and which of them a planner wants to see in what order."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from sched_core.metrics.bottleneck import loads_of
from sched_core.model.calendar import Calendar
from sched_core.model.schedule import Schedule
from sched_core.plots.style import literal

LONGEST_LABEL = 24


class Lane(NamedTuple):
    name: str  # Empty for a sole machine.
    line: int | None  # Where a job goes that is dropped on it. None takes no jobs.
    hours: Calendar | None
    busy_minutes: float  # Processing and changeovers.
    late_jobs: int
    late_minutes: float

    @property
    def label(self) -> str:
        return literal(self.name[:LONGEST_LABEL])


def lanes_of(schedule: Schedule) -> list[Lane]:
    """The lines come first, so a line's index is its lane's. The scarce resources follow."""
    instance, tardiness = schedule.instance, schedule.tardiness
    busy, late_jobs, late_minutes = (
        np.bincount(schedule.line_of, values, len(instance.all_lines)).tolist()
        for values in (schedule.minutes + schedule.setups, tardiness > 0, tardiness)
    )
    lines = [
        Lane(label or "", at, clock.calendar, busy[at], int(late_jobs[at]), late_minutes[at])
        for at, (label, clock) in enumerate(zip(instance.line_labels, instance.clocks, strict=True))
    ]
    if not instance.capacities:
        return lines
    loads = {load.name: load for load in loads_of(schedule) if load.line is None}
    scarce = (loads[name] for name in instance.capacities if loads[name].is_scarce)
    return lines + [Lane(load.name, None, None, load.minutes, 0, 0.0) for load in scarce]


FILTERS: dict[str, Callable[[Lane], bool]] = {
    "All": lambda _: True,
    "With jobs": lambda lane: lane.busy_minutes > 0,
    "With late jobs": lambda lane: lane.late_jobs > 0,
}
SORTINGS: dict[str, Callable[[Lane], float]] = {
    "As listed": lambda _: 0,
    "Most load": lambda lane: -lane.busy_minutes,
    "Least load": lambda lane: lane.busy_minutes,
    "Most lateness": lambda lane: -lane.late_minutes,
}


class LaneChoice(NamedTuple):
    filter: str = "All"
    sorting: str = "As listed"
    names: tuple[str, ...] = ()  # Only these, if there are any.

    def rows(self, lanes: Sequence[Lane]) -> list[int]:
        """The index of the lane in each row. There may be none."""
        shown = [
            at
            for at, lane in enumerate(lanes)
            if FILTERS[self.filter](lane) and (lane.name in self.names or not self.names)
        ]
        return sorted(shown, key=lambda at: SORTINGS[self.sorting](lanes[at]))
