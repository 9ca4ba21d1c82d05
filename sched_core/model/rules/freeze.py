"""In a freeze, only jobs with a fixed start run. No other job begins, nor does its changeover.

A job that has both a fixed start and the end of a freeze is frozen, and not merely pinned.
"""

import numpy as np

from sched_core.model.arrays import Floats, as_bytes
from sched_core.model.rules.job_fields import TimeField
from sched_core.model.rules.protocols import InstanceLike, ScheduleLike
from sched_core.model.rules.rule import Breach, Rule, TimesInWords, amount

FROZEN_UNTIL = TimeField("frozen_until", default=0.0, header="Frozen until", least=0)


def freeze_ends(instance: InstanceLike) -> Floats:
    """By job; 0 where there is no freeze."""
    return np.array([FROZEN_UNTIL.of(job) for job in instance.jobs], float)


def setup_releases(instance: InstanceLike) -> Floats:
    """By job, the earliest that its changeover may begin."""
    return np.where(np.isnan(instance.fixed_starts), freeze_ends(instance), 0.0)


class Freeze(Rule):
    name = "freeze"
    job_fields = (FROZEN_UNTIL,)

    def fingerprint(self, instance: InstanceLike) -> bytes:
        return as_bytes(freeze_ends(instance)) if self.is_used(instance) else b""

    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        ends = setup_releases(schedule.instance)[schedule.order]
        return self.breaches_by(ends - schedule.setup_starts) if ends.any() else []

    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        return f"begins {amount(breach)} before the freeze ends"

    def hover_notes(self, instance: InstanceLike, in_words: TimesInWords) -> list[str]:
        ends = setup_releases(instance)
        texts = in_words(ends) if ends.any() else [""] * len(ends)
        return [
            f"Waits for the freeze to end, at {when}" if end else ""
            for end, when in zip(ends, texts, strict=True)
        ]

    def why_late(self, instance: InstanceLike, job: int, in_words: TimesInWords) -> str | None:
        end, fixed = freeze_ends(instance)[job], instance.fixed_starts[job]
        if end and not np.isnan(fixed):
            return f"it is frozen to start at {in_words(np.array([fixed]))[0]}"
        if np.isnan(fixed) and end > instance.releases[job]:
            return f"the plan is frozen until {in_words(np.array([end]))[0]}"
        return None
