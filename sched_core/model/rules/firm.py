"""A firm job must end by its due time."""

from sched_core.model.arrays import as_bytes
from sched_core.model.rules.job_fields import FlagField
from sched_core.model.rules.protocols import InstanceLike, JobLike, ScheduleLike
from sched_core.model.rules.rule import Breach, Place, Rule, TimesInWords, amount

FIRM = FlagField("firm", default=False, header="Firm")


class Firm(Rule):
    name = "firm"
    job_fields = (FIRM,)
    place = Place.WITH_DUE

    def binds(self, job: JobLike) -> bool:
        return FIRM.of(job) and job.due is not None

    def fingerprint(self, instance: InstanceLike) -> bytes:
        return as_bytes(instance.deadlines)

    def job_fault(self, instance: InstanceLike, job: int) -> str | None:
        if instance.releases[job] > max(instance.deadlines[job], 0):
            return "has its release after its firm due time. Change one of them"
        return None

    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        return self.breaches_by(schedule.ends - schedule.instance.deadlines[schedule.order])

    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        return f"ends {amount(breach)} after its firm due time"

    def hover_notes(self, instance: InstanceLike, in_words: TimesInWords) -> list[str]:
        return ["firm" if self.binds(job) else "" for job in instance.jobs]
