"""A job that runs at the plan's start is first on its line, at once and with no setup. Its minutes
are what is left of it."""

from collections.abc import Sequence

import numpy as np

from sched_core.model.arrays import Flags, as_bytes
from sched_core.model.rules.job_fields import FlagField
from sched_core.model.rules.protocols import InstanceLike, JobLike, ScheduleLike
from sched_core.model.rules.rule import Breach, Rule, TimesInWords, amount

RUNNING = FlagField("running", default=False, header="Running")


def are_running(jobs: Sequence[JobLike]) -> Flags:
    return np.array([RUNNING.of(job) for job in jobs], bool)


class Running(Rule):
    """The instance gives such a job a fixed start, and takes away its first setup."""

    name = "running"
    job_fields = (RUNNING,)

    def fingerprint(self, instance: InstanceLike) -> bytes:
        return as_bytes(are_running(instance.jobs)) if self.is_used(instance) else b""

    def job_fault(self, instance: InstanceLike, job: int) -> str | None:
        """First setups go by kind. On a line where it does not run, its kind would lose theirs."""
        lines = np.flatnonzero(instance.allowed[:, job]).tolist()
        if not self.binds(instance.jobs[job]) or len(lines) == 1:
            return None
        kinds = (instance.all_lines[line].table.kinds for line in lines)
        if any(np.count_nonzero(each == each[job]) > 1 for each in kinds):
            return "is running, and several lines could run it. Name its line"
        return None

    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        instance, order = schedule.instance, schedule.order
        delays = schedule.starts - instance.fixed_starts[order]
        return self.breaches_by(np.where(are_running(instance.jobs)[order], delays, 0.0))

    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        return f"is running, and would be held up for {amount(breach)}"

    def hover_notes(self, instance: InstanceLike, in_words: TimesInWords) -> list[str]:
        return ["Running at the start" if self.binds(job) else "" for job in instance.jobs]
