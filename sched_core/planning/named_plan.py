"""A plan by the names of its jobs and lines, which fits any export of the same orders."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from sched_core.errors import InputError
from sched_core.model.schedule import Schedule
from sched_core.planning.events import Situation
from sched_core.planning.times import Time, start_times


class Placed(NamedTuple):
    name: str
    line: str | None = None
    start: Time | None = None


@dataclass(frozen=True)
class NamedPlan:
    """Each line's jobs are in their order. A planner's own table has only `entries`."""

    entries: tuple[Placed, ...]
    schedule: Schedule | None = None
    situation: Situation | None = None

    @classmethod
    def of(
        cls, plan: "Self | Schedule | Sequence[str]", situation: Situation | None = None
    ) -> Self:
        if isinstance(plan, cls):
            return plan
        if isinstance(plan, Schedule):
            entries = map(Placed, plan.sequence, plan.line_labels, start_times(plan))
            return cls(tuple(entries), plan, situation)
        if not isinstance(plan, list | tuple) or not all(isinstance(name, str) for name in plan):
            raise InputError(
                "start_from takes a schedule, a list of job names, or what read_plan gives."
            )
        return cls(tuple(map(Placed, plan)))
