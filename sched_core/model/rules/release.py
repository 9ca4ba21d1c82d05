"""A job's processing starts no earlier than its release. Its setup may be done ahead."""

from sched_core.model.arrays import as_bytes
from sched_core.model.rules.job_fields import TimeField
from sched_core.model.rules.protocols import InstanceLike, JobLike, ScheduleLike
from sched_core.model.rules.rule import Breach, Place, Rule, TimesInWords, amount

RELEASE = TimeField("release", default=0.0, header="Release")


class Release(Rule):
    name = "release"
    job_fields = (RELEASE,)
    place = Place.BEFORE_DUE

    def binds(self, job: JobLike) -> bool:
        return (RELEASE.of(job) or 0) > 0  # One before the plan's start holds nothing up.

    def fingerprint(self, instance: InstanceLike) -> bytes:
        return as_bytes(instance.releases)

    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        return self.breaches_by(schedule.instance.releases[schedule.order] - schedule.starts)

    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        return f"starts {amount(breach)} before its release"

    def hover_notes(self, instance: InstanceLike, in_words: TimesInWords) -> list[str]:
        return [
            f"Released at {when}" if self.binds(job) else "Released from the start"
            for job, when in zip(instance.jobs, in_words(instance.releases), strict=True)
        ]

    def why_late(self, instance: InstanceLike, job: int, in_words: TimesInWords) -> str | None:
        if instance.releases[job] > 0:
            return f"it is released too late, at {in_words(instance.releases[[job]])[0]}"
        return None
