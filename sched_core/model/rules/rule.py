"""What the model, the tables, the charts and the store ask of every rule."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sched_core.model.arrays import Flags, Floats
from sched_core.model.rules.job_fields import JobField
from sched_core.model.rules.protocols import InstanceLike, JobLike, ScheduleLike
from sched_core.model.setups import SetupTable

TOLERANCE_MINUTES = 1e-5  # Calendars round to six decimals.
# Working minutes in a user's words: "Mon 5 May 06:00", or "2.5 h" without a calendar.
TimesInWords = Callable[[Floats], list[str]]


class Breach(NamedTuple):
    """A rule, by its name in the registry, that the job at a position breaks."""

    position: int
    rule: str
    minutes: float = 0.0  # By how much.


class Place(Enum):
    """Where a rule's columns stand in a table of jobs, and its note in a job's hover text."""

    BEFORE_DUE = auto()
    WITH_DUE = auto()
    LAST = auto()


@dataclass
class Relaxation:
    """The changes to a problem that lift the rules which a schedule breaks."""

    tables: list[SetupTable]  # Each line's changeovers.
    capacities: dict[str, float] = field(default_factory=dict)  # Those that are raised.
    # By job: new values for its fields.
    job_changes: dict[int, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))


class Rule(ABC):
    """One kind of rule. It holds no data: that is on the jobs, the lines or the instance.

    Only `breaches` and `describe_breach` must be written. The other methods do what suits a rule
    that lies in its `job_fields`, or do nothing.
    """

    name: ClassVar[str]  # As `Breach.rule` gives it.
    job_fields: ClassVar[tuple[JobField[Any], ...]] = ()
    place: ClassVar[Place] = Place.LAST
    ties_lines: ClassVar[bool] = False  # A job's time then depends on jobs of other lines.

    # In a problem.

    def binds(self, job: JobLike) -> bool:
        """Whether the job's own fields restrict it."""
        return any(each.is_set(job) for each in self.job_fields)

    def is_used(self, instance: InstanceLike) -> bool:
        """A problem that uses no rule goes to the faster searches for one machine."""
        return any(map(self.binds, instance.jobs))

    def allowed_lines(self, instance: InstanceLike) -> Flags | None:
        """By line and job, if the rule keeps jobs off lines. `instance.allowed` is made of it."""
        return None

    def fingerprint(self, instance: InstanceLike) -> bytes:
        """What tells apart two problems that differ in this rule. Stored studies know their runs
        by it, so a new rule must give no bytes for a problem that does not use it."""
        return b""

    # Contradictions, which no plan could keep. A fault of one job goes on from "Job A ".

    def line_fault(self, instance: InstanceLike, job: int) -> str | None:
        """Why the rule leaves the job no line."""
        return None

    def job_fault(self, instance: InstanceLike, job: int) -> str | None:
        """Why the job, which has a line, could not keep the rule even if it were alone."""
        return None

    def joint_faults(self, instance: InstanceLike, jobs: Sequence[int]) -> list[str]:
        """Whole sentences on conflicts between these jobs, none of which has a fault alone."""
        return []

    # In a schedule.

    @abstractmethod
    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        """From the schedule's own times, so that it checks the searches."""

    def breaches_by(self, excess_minutes: Floats) -> list[Breach]:
        """One for each position with an excess above 0. NaN is none."""
        broken = np.flatnonzero(excess_minutes > TOLERANCE_MINUTES)
        return [Breach(int(at), self.name, float(excess_minutes[at])) for at in broken]

    def relax(self, schedule: ScheduleLike, breach: Breach, relaxation: Relaxation) -> None:
        """Lift as little as makes the breach go away."""
        relaxation.job_changes[int(schedule.order[breach.position])] |= self.unset_fields()

    def unset_fields(self) -> dict[str, Any]:
        """The values that free a job of the rule."""
        return {each.name: each.default for each in self.job_fields}

    # In words.

    @abstractmethod
    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        """It goes on from the job's name: "starts 5 min before its release"."""

    def hover_notes(self, instance: InstanceLike, in_words: TimesInWords) -> list[str]:
        """For each job, a few words of plain text, or none."""
        return [""] * len(instance.jobs)

    def why_late(self, instance: InstanceLike, job: int, in_words: TimesInWords) -> str | None:
        """For a job that cannot start early enough even alone: what follows "because", if this
        rule holds it back."""
        return None


def amount(breach: Breach) -> str:
    minutes = breach.minutes
    return f"{minutes / 60:,.1f} h" if minutes >= 120 else f"{minutes:,.3g} min"
