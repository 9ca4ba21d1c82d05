"""Checking a shop's rules: against each other, and in a schedule."""

from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.model.machine import TIME_NOISE

if TYPE_CHECKING:
    from sched_core.model.instance import Instance
    from sched_core.model.schedule import Schedule


def check_rules(instance: "Instance") -> None:
    """Raise for rules that contradict each other, whatever the plan."""
    faults, known = [], {line.name for line in instance.lines}
    pinned: dict[int, list[tuple[float, float, str]]] = {}
    for at, job in enumerate(instance.jobs):
        if not job.has_rules and instance.allowed[:, at].any():
            continue
        lines, start = np.flatnonzero(instance.allowed[:, at]), job.fixed_start
        if job.line is not None and job.line not in known:
            fault = f"is pinned to the line {job.line}, which does not exist. Correct the name"
        elif np.isnan(instance.line_minutes[:, at]).all():
            fault = "has no line that can run it. Give it a time on one, or allow its product there"
        elif not len(lines):
            fault = "is pinned to a line that cannot run it, or is closed then. Change the pin"
        elif instance.releases[at] > max(instance.deadlines[at], 0):
            fault = "has its release after its firm due time. Change one of them"
        elif start is not None and not job.release <= start <= instance.deadlines[at]:
            fault = "has a fixed start before its release, or after its firm due time. Move it"
        else:
            if start is not None and len(lines) == 1:
                begin = instance.clocks[lines[0]].to_line(np.array([start]))[0]
                end = begin + instance.line_minutes[lines[0], at]
                pinned.setdefault(lines[0], []).append((begin, end, job.name))
            continue
        faults.append(f"Job {job.name} {fault}.")
    for line, spans in pinned.items():
        faults += [
            f"The fixed starts of {one[2]} and {other[2]} overlap on "
            f"{instance.all_lines[line].name}. "
            "Move one of them."
            for one, other in pairwise(sorted(spans))
            if other[0] < one[1] - TIME_NOISE
        ]
    if faults:
        raise InputError(*faults[:50])


class Breach(NamedTuple):
    """A rule that the job at a position breaks: "release", "firm", "pin" or "forbidden"."""

    position: int
    rule: str
    minutes: float = 0.0  # By how much.


def breaches_of(schedule: "Schedule") -> list[Breach]:
    instance, order, starts = schedule.instance, schedule.order, schedule.starts
    if instance.is_plain:
        return []
    excesses = {
        "release": instance.releases[order] - starts,
        "firm": schedule.ends - instance.deadlines[order],
        "pin": np.abs(starts - instance.fixed_starts[order]),
    }
    found = [
        Breach(int(at), rule, float(excess[at]))
        for rule, excess in excesses.items()
        for at in np.flatnonzero(excess > 1e-5)
    ]
    pins = (instance.jobs[job].line for job in order)
    found += [
        Breach(at, "pin")
        for at, (pin, line) in enumerate(zip(pins, schedule.lines, strict=True))
        if pin not in (None, line)
    ]
    found += [
        Breach(int(at), "forbidden") for at in np.flatnonzero(schedule.changeovers("forbidden"))
    ]
    return sorted(found)
