"""A job starts no earlier than the end of each job that it follows, plus that job's wait. Its setup
may be done ahead. A job that is already running waits for none."""

from collections.abc import Sequence

import numpy as np

from sched_core.model.arrays import Floats, as_bytes
from sched_core.model.rules.job_fields import DurationField, NamesField
from sched_core.model.rules.protocols import InstanceLike, JobLike, ScheduleLike
from sched_core.model.rules.rule import (
    TOLERANCE_MINUTES,
    Breach,
    Relaxation,
    Rule,
    TimesInWords,
    amount,
)
from sched_core.model.rules.running import RUNNING
from sched_core.model.ties.network import Network

AFTER = NamesField("after", default=(), header="After")
WAIT_AFTER = DurationField("wait_after", default=0.0, header="Wait after (min)")
MOST_NAMED = 12


def network_of(jobs: Sequence[JobLike]) -> Network:
    numbers = {job.name: at for at, job in enumerate(jobs)}
    predecessors = [
        [numbers[name] for name in AFTER.of(job) if name in numbers and not RUNNING.of(job)]
        for job in jobs
    ]
    return Network(predecessors, np.array([WAIT_AFTER.of(job) for job in jobs], float))


def handovers(schedule: ScheduleLike) -> Floats:
    """By job, when its followers may start."""
    times = np.empty(len(schedule.order))
    # A job of no minutes that starts after a break ends before it.
    times[schedule.order] = np.maximum(schedule.starts, schedule.ends)
    return np.asarray(times + schedule.instance.network.waits)


def ready_times(schedule: ScheduleLike) -> Floats:
    """By position, when the jobs that it follows let it start."""
    times, predecessors = handovers(schedule).tolist(), schedule.instance.network.predecessors
    return np.array(
        [max((times[each] for each in predecessors[job]), default=0.0) for job in schedule.order]
    )


def last_predecessor(schedule: ScheduleLike, position: int) -> int:
    """The job that keeps the one at this position waiting longest."""
    earlier = schedule.instance.network.predecessors[int(schedule.order[position])]
    return earlier[int(np.argmax(handovers(schedule)[earlier]))]


def _earliest_starts(instance: InstanceLike) -> Floats:
    own = np.fmax(instance.releases, instance.fixed_starts)
    return instance.network.earliest_starts(own, instance.minutes)


def _holding_back(instance: InstanceLike, job: int, starts: Floats) -> tuple[str, float]:
    """The job that it must wait for longest, and until when."""
    network = instance.network
    earlier = network.predecessors[job]
    times = starts[earlier] + instance.minutes[earlier] + network.waits[earlier]
    return instance.jobs[earlier[int(times.argmax())]].name, float(times.max())


class After(Rule):
    name = "after"
    job_fields = (AFTER, WAIT_AFTER)
    ties_lines = True

    def binds(self, job: JobLike) -> bool:
        return AFTER.is_set(job)  # A wait with no follower holds nothing up.

    def fingerprint(self, instance: InstanceLike) -> bytes:
        if not self.is_used(instance):
            return b""
        return repr(instance.network.predecessors).encode() + as_bytes(instance.network.waits)

    def joint_faults(self, instance: InstanceLike, jobs: Sequence[int]) -> list[str]:
        if not self.is_used(instance):
            return []
        names = [job.name for job in instance.jobs]
        known = set(names)
        unknown = [
            f"Job {job.name} follows {name}, which is not among the jobs. Correct the name, or "
            "take it out if that job is done."
            for job in instance.jobs
            for name in AFTER.of(job)
            if name not in known
        ]
        if circle := instance.network.circle():
            shown = [names[job] for job in reversed(circle)]
            if len(shown) > MOST_NAMED:
                shown[MOST_NAMED - 2 : -1] = ["…"]
            chain = " after ".join(shown)
            return [*unknown, f"Jobs follow each other in a circle: {chain}. Take one link out."]
        starts, faults = _earliest_starts(instance), unknown
        for job in jobs:
            is_held_up = starts[job] > instance.fixed_starts[job] + TOLERANCE_MINUTES
            if is_held_up and instance.network.predecessors[job]:
                earlier, _ = _holding_back(instance, job, starts)
                faults.append(
                    f"Job {names[job]} is pinned to start before {earlier}, which it follows, "
                    "can have ended. Move the pin."
                )
        return faults

    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        if not any(schedule.instance.network.predecessors):
            return []
        return self.breaches_by(ready_times(schedule) - schedule.starts)

    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        earlier = schedule.instance.jobs[last_predecessor(schedule, breach.position)]
        has_ended = "and its wait have ended" if WAIT_AFTER.is_set(earlier) else "has ended"
        return f"starts {amount(breach)} before {earlier.name} {has_ended}"

    def relax(self, schedule: ScheduleLike, breach: Breach, relaxation: Relaxation) -> None:
        instance, job = schedule.instance, int(schedule.order[breach.position])
        times, start = handovers(schedule), schedule.starts[breach.position] + TOLERANCE_MINUTES
        kept = [each for each in instance.network.predecessors[job] if times[each] <= start]
        relaxation.job_changes[job][AFTER.name] = tuple(instance.jobs[each].name for each in kept)

    def hover_notes(self, instance: InstanceLike, in_words: TimesInWords) -> list[str]:
        return [
            f"After {', '.join(AFTER.of(job)[:MOST_NAMED])}" if self.binds(job) else ""
            for job in instance.jobs
        ]

    def why_late(self, instance: InstanceLike, job: int, in_words: TimesInWords) -> str | None:
        if not instance.network.predecessors[job]:
            return None
        earlier, ready = _holding_back(instance, job, _earliest_starts(instance))
        own = np.fmax(instance.releases[job], instance.fixed_starts[job])
        if ready <= own:
            return None
        when = in_words(np.array([ready]))[0]
        return f"it follows {earlier}, and so cannot start before {when}"
