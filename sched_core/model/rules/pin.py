"""A pinned job keeps a line, a start time, or both."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from sched_core.model.arrays import Flags, as_bytes
from sched_core.model.rules.job_fields import NameField, TimeField
from sched_core.model.rules.protocols import InstanceLike, JobLike, ScheduleLike
from sched_core.model.rules.release import RELEASE
from sched_core.model.rules.rule import Breach, Rule, TimesInWords, amount

LINE = NameField("line", default=None, header="Line", title="Pinned to")
FIXED_START = TimeField("fixed_start", default=None, header="Fixed start", least=0)
PIN_SLACK = 2e-6  # Calendars round a start that is no whole minute to six decimals.


def pinned_to(job: JobLike) -> str:
    """Its stricter pin: "time", "line", or "" for none."""
    if FIXED_START.is_set(job):
        return "time"
    return "line" if LINE.of(job) else ""


def pin_fields(line: str | None, start: float | None) -> dict[str, Any]:
    """For `dataclasses.replace` on a job. None leaves the line or the start free."""
    return {LINE.name: line, FIXED_START.name: start}


def may_use_lines(jobs: Sequence[JobLike], line_names: Sequence[str]) -> Flags:
    """By line and job: whether the job is pinned to no other line."""
    pins = np.array([LINE.of(job) or "" for job in jobs])
    return np.array([(pins == "") | (pins == name) for name in line_names])


class Pin(Rule):
    name = "pin"
    job_fields = (LINE, FIXED_START)

    def allowed_lines(self, instance: InstanceLike) -> Flags:
        """A fixed start also rules out the lines that are closed then."""
        allowed = may_use_lines(instance.jobs, [line.name for line in instance.all_lines])
        is_timed = ~np.isnan(instance.fixed_starts)
        for on_line, clock in zip(allowed, instance.clocks, strict=True):
            on_line[is_timed] &= clock.is_open(instance.fixed_starts[is_timed])
        return allowed

    def fingerprint(self, instance: InstanceLike) -> bytes:
        return as_bytes(instance.fixed_starts)  # The instance adds `allowed`, and so the lines.

    def line_fault(self, instance: InstanceLike, job: int) -> str | None:
        pinned = LINE.of(instance.jobs[job])
        if pinned is not None and pinned not in (line.name for line in instance.lines):
            return f"is pinned to the line {pinned}, which does not exist. Correct the name"
        if not self.binds(instance.jobs[job]) or instance.allowed[:, job].any():
            return None
        if np.isnan(instance.line_minutes[:, job]).all():  # Then the pin is not to blame.
            return None
        return "is pinned to a line that cannot run it, or is closed then. Change the pin"

    def job_fault(self, instance: InstanceLike, job: int) -> str | None:
        start, release = FIXED_START.of(instance.jobs[job]), RELEASE.of(instance.jobs[job]) or 0
        if start is not None and not release <= start <= instance.deadlines[job]:
            return "has a fixed start before its release, or after its firm due time. Move it"
        return None

    def joint_faults(self, instance: InstanceLike, jobs: Sequence[int]) -> list[str]:
        """Overlaps are certain only between jobs that have no other line to go to."""
        spans: dict[int, list[tuple[float, float, str]]] = defaultdict(list)
        for job in jobs:
            if np.isnan(instance.fixed_starts[job]):
                continue
            line, *other_lines = np.flatnonzero(instance.allowed[:, job]).tolist()
            if not other_lines:
                start = instance.clocks[line].to_line(instance.fixed_starts[[job]])[0]
                end = start + instance.line_minutes[line, job]
                spans[line].append((start, end, instance.jobs[job].name))
        return [
            f"The fixed starts of {first} and {second} overlap on "
            f"{instance.all_lines[line].name}. Move one of them."
            for line, on_line in spans.items()
            for (_, end, first), (start, _, second) in pairwise(sorted(on_line))
            if start < end - PIN_SLACK
        ]

    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        """That of a line has no minutes."""
        instance = schedule.instance
        fixed_starts = np.array([FIXED_START.of(job) for job in instance.jobs], float)
        off_start = np.abs(schedule.starts - fixed_starts[schedule.order])
        off_line = [
            Breach(at, self.name)
            for at, (job, line) in enumerate(zip(schedule.order, schedule.lines, strict=True))
            if LINE.of(instance.jobs[job]) not in (None, line)
        ]
        return self.breaches_by(off_start) + off_line

    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        if breach.minutes:
            return f"starts {amount(breach)} off its fixed start"
        return "leaves the line that it is pinned to"

    def hover_notes(self, instance: InstanceLike, in_words: TimesInWords) -> list[str]:
        return [f"Pinned to this {what}" if what else "" for what in map(pinned_to, instance.jobs)]

    def why_late(self, instance: InstanceLike, job: int, in_words: TimesInWords) -> str | None:
        if FIXED_START.is_set(instance.jobs[job]):
            return f"it is pinned to start at {in_words(instance.fixed_starts[[job]])[0]}"
        return None
