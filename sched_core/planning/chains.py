"""The jobs that a job follows, and what each job of a plan waits for."""

from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

import numpy as np

from sched_core.model.instance import Instance
from sched_core.model.rules.after import last_predecessor, ready_times
from sched_core.model.rules.needs import uses_of
from sched_core.model.schedule import Schedule

LEAST_WAIT = 1e-3  # Minutes. Less is rounding.


class Wait(NamedTuple):
    """A job could start but for another, which holds a resource or else is ahead on its line."""

    job: int
    minutes: float
    blocker: int
    until: float  # When the blocker lets go.
    resource: str | None


def reached(links: list[list[int]], jobs: Iterable[int], ends: Container[int] = ()) -> set[int]:
    """The jobs, and all that the links lead to from them. Links from `ends` are not followed."""
    found = set(jobs)
    unvisited = list(found)
    while unvisited:
        new = set(links[unvisited.pop()]) - found
        found |= new
        unvisited += [job for job in new if job not in ends]
    return found


def with_predecessors(instance: Instance, jobs: Iterable[int]) -> set[int]:
    return reached(instance.network.predecessors, jobs)


def ready_time(
    instance: Instance,
    job: int,
    end_of: Callable[[int, float], float],
    fixed: Container[int] = (),
) -> float:
    """When the jobs that it follows let it start, if each ends at `end_of(job, its ready time)`.
    The ends of the `fixed` jobs depend on no others."""
    network, ends = instance.network, dict[int, float]()
    if not network.predecessors[job]:
        return 0.0

    def ready(later: int) -> float:
        earlier = network.predecessors[later]
        return max((ends.get(each, 0.0) + network.waits[each] for each in earlier), default=0.0)

    needed = reached(network.predecessors, [job], fixed) - {job}
    for each in filter(needed.__contains__, network.in_order):
        ends[each] = end_of(each, ready(each))
    return float(ready(job))


def waits_of(schedule: Schedule) -> dict[int, Wait]:
    """By job, for those that start as soon as another lets them, and later than they are ready."""
    instance, jobs, starts = schedule.instance, schedule.order.tolist(), schedule.starts
    ready = np.maximum(ready_times(schedule), instance.releases[schedule.order])
    begins, ends = schedule.setup_starts, schedule.ends
    is_waiting = (starts > ready + LEAST_WAIT) & ~instance.is_timed[schedule.order]
    found = {}

    def note(at: int, other: int, until: float, resource: str | None) -> None:
        clock = instance.clocks[schedule.line_of[at]]
        let_go, begin = clock.to_line(np.array([until, begins[at]]))
        if is_waiting[at] and begin - let_go < LEAST_WAIT:
            minutes = float(starts[at] - ready[at])
            found[jobs[at]] = Wait(jobs[at], minutes, jobs[other], float(until), resource)

    for name, uses in uses_of(schedule).items():
        by_end = sorted(uses, key=lambda use: use.end)
        times = np.array([use.end for use in by_end])
        for use in uses:
            if count := times.searchsorted(use.begin + LEAST_WAIT):
                note(use.position, by_end[count - 1].position, times[count - 1], name)
    for at in np.flatnonzero(
        ~schedule.is_first
    ).tolist():  # Where both hold it up, the line counts.
        note(at, at - 1, ends[at - 1], None)
    return found


def critical_waits(schedule: Schedule, waits: dict[int, Wait]) -> dict[Wait, float]:
    """Those on the chains of jobs that end in a late one, or else in the plan's last. Each has the
    minutes for which its blocker stands in the chain, times the weight of the late jobs behind."""
    instance, positions = schedule.instance, np.argsort(schedule.order).tolist()
    ends, begins = schedule.by_job(schedule.ends), schedule.by_job(schedule.setup_starts)
    weights = instance.weights * (schedule.by_job(schedule.tardiness) > 0)
    if instance.time_objective == "makespan" or not weights.any():
        weights = (ends == ends.max()).astype(float)
    starts, ready, found = schedule.starts, ready_times(schedule), {}
    for job in np.argsort(-schedule.by_job(starts), kind="stable").tolist():
        at = positions[job]
        if weights[job] and (wait := waits.get(job)):
            found[wait] = float(weights[job] * min(wait.minutes, wait.until - begins[wait.blocker]))
            weights[wait.blocker] += weights[job]
        elif weights[job] and ready[at] and not instance.is_timed[job]:
            weights[last_predecessor(schedule, at)] += weights[job]
    return found


def chain_to(schedule: Schedule, job: int) -> list[int]:
    """The job, the one that it follows which ends last, and so on back to its order's first."""
    positions, chain = np.argsort(schedule.order), [job]
    while schedule.instance.network.predecessors[chain[-1]]:
        chain.append(last_predecessor(schedule, int(positions[chain[-1]])))
    return chain
