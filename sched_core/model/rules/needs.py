"""A job holds the resources that it needs from the start of its setup to its end, and a line's
changeover holds its crew. At no time is more of a resource held than its capacity."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from sched_core.model.amounts import Amounts
from sched_core.model.arrays import Floats
from sched_core.model.line import Line
from sched_core.model.rules.job_fields import AmountsField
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

NEEDS = AmountsField("needs", default=(), header="Needs")
UNIT_NOISE = 1e-9


class Use(NamedTuple):
    """A resource is held, in the plant's minutes, by the job at a position or by its changeover."""

    begin: float
    end: float
    units: float
    position: int
    is_changeover: bool = False


class Overload(NamedTuple):
    resource: str
    use: Use
    others: list[Use]  # Those that hold it when `use` begins.


def _all_needs(jobs: Sequence[JobLike], lines: Sequence[Line]) -> Iterator[tuple[str, float]]:
    for amounts in (*map(NEEDS.of, jobs), *(line.changeover_needs for line in lines)):
        yield from amounts


def capacities_of(
    resources: Amounts, jobs: Sequence[JobLike], lines: Sequence[Line]
) -> dict[str, float]:
    """In the order in which they are stated."""
    needed = {name: 1.0 for name, _ in _all_needs(jobs, lines)}
    stated = {name: units for name, units in resources if name in needed}
    return stated | {name: units for name, units in needed.items() if name not in stated}


def exclusive_resources(instance: InstanceLike) -> set[str]:
    """Those that serve jobs in turn as a line does, since no two can hold one at once.

    A crew is not among them where lines have unlike hours: a changeover just before a break may
    then come ahead of that of a job which its own job follows.
    """
    capacities, needs = instance.capacities, _all_needs(instance.jobs, instance.lines)
    shared = {name for name, units in needs if 2 * units <= capacities[name] + UNIT_NOISE}
    if instance.clocks[0].is_own:
        shared |= {name for name, _ in _all_needs([], instance.lines)}
    return set(capacities) - shared


def uses_of(schedule: ScheduleLike) -> dict[str, list[Use]]:
    """By resource, in order of time. What takes no time holds nothing."""
    instance = schedule.instance
    uses: dict[str, list[Use]] = {name: [] for name in instance.capacities}
    if not uses:
        return uses
    times = schedule.setup_starts.tolist(), schedule.setup_ends.tolist(), schedule.ends.tolist()
    for at, (begin, setup_end, end) in enumerate(zip(*times, strict=True)):
        if setup_end > begin + TOLERANCE_MINUTES:
            for name, units in instance.all_lines[schedule.line_of[at]].changeover_needs:
                uses[name].append(Use(begin, setup_end, units, at, is_changeover=True))
        if end > begin + TOLERANCE_MINUTES:
            for name, units in NEEDS.of(instance.jobs[schedule.order[at]]):
                uses[name].append(Use(begin, end, units, at))
    return {name: sorted(each) for name, each in uses.items()}


def handed_on(schedule: ScheduleLike) -> Floats:
    """By position: the last time before its setup at which another gave back a resource that it
    needs, or 0."""
    times = np.zeros(len(schedule.order))
    for uses in uses_of(schedule).values():
        ends = np.array([0.0, *sorted(use.end for use in uses)])
        for use in uses:
            last_end = ends[ends.searchsorted(use.begin + TOLERANCE_MINUTES) - 1]
            times[use.position] = max(times[use.position], last_end)
    return times


def _overloads(uses: dict[str, list[Use]], capacities: dict[str, float]) -> Iterator[Overload]:
    for name, in_order in uses.items():
        holding: list[Use] = []
        for use in in_order:
            holding = [each for each in holding if each.end > use.begin + TOLERANCE_MINUTES]
            if use.units + sum(each.units for each in holding) > capacities[name] + UNIT_NOISE:
                yield Overload(name, use, holding.copy())
            holding.append(use)


def _overloads_at(schedule: ScheduleLike) -> dict[int, list[Overload]]:
    by_position = defaultdict(list)
    for each in _overloads(uses_of(schedule), schedule.instance.capacities):
        by_position[each.use.position].append(each)
    return by_position


def _minutes_of(overload: Overload) -> float:
    """Until the first of those that hold it lets go."""
    return min(each.end for each in (overload.use, *overload.others)) - overload.use.begin


def _need_fault(instance: InstanceLike, needs: Amounts) -> str | None:
    stated = dict(instance.resources)
    for name, units in needs:
        if stated and name not in stated:
            close = get_close_matches(name, stated, n=1)
            advice = f"Write {close[0]} if that is meant, or add it" if close else "Add it"
            return f"needs {name}, which is not among the resources. {advice}"
        if units > instance.capacities[name] + UNIT_NOISE:
            return (
                f"needs {units:g} of {name}, whose capacity is {instance.capacities[name]:g}. "
                "Lower the need, or give a higher capacity (--resources)"
            )
    return None


class Needs(Rule):
    name = "needs"
    job_fields = (NEEDS,)
    ties_lines = True

    def is_used(self, instance: InstanceLike) -> bool:
        return bool(instance.capacities)

    def fingerprint(self, instance: InstanceLike) -> bytes:
        if not self.is_used(instance):
            return b""
        crews = [line.changeover_needs for line in instance.lines]
        return repr((instance.capacities, list(map(NEEDS.of, instance.jobs)), crews)).encode()

    def job_fault(self, instance: InstanceLike, job: int) -> str | None:
        needs = NEEDS.of(instance.jobs[job])
        return _need_fault(instance, needs) if needs else None

    def joint_faults(self, instance: InstanceLike, jobs: Sequence[int]) -> list[str]:
        """Pinned jobs hold their resources for at least their shortest times."""
        faults = [
            f"A changeover on {line.name} {fault}."
            for line in instance.lines
            if (fault := _need_fault(instance, line.changeover_needs))
        ]
        pinned: dict[str, list[Use]] = defaultdict(list)
        for job in jobs:
            start = float(instance.fixed_starts[job])
            if not np.isnan(start) and instance.minutes[job]:
                for name, units in NEEDS.of(instance.jobs[job]):
                    pinned[name].append(Use(start, start + instance.minutes[job], units, job))
        in_order = {name: sorted(uses) for name, uses in pinned.items()}
        for name, use, others in _overloads(in_order, instance.capacities):
            holders = [instance.jobs[each.position] for each in (*others, use)]
            names = " and ".join(job.name for job in holders)
            clash, advice = f"The fixed starts of {names} overlap", "Move one of them"
            if all(map(RUNNING.of, holders)):
                clash, advice = f"{names} are running", "Correct that, or the capacity"
            faults.append(
                f"{clash}, and together they need more of {name} than its capacity of "
                f"{instance.capacities[name]:g}. {advice}."
            )
        return faults

    def breaches(self, schedule: ScheduleLike) -> list[Breach]:
        return [
            Breach(position, self.name, max(map(_minutes_of, overloads)))
            for position, overloads in _overloads_at(schedule).items()
        ]

    def describe_breach(self, schedule: ScheduleLike, breach: Breach) -> str:
        name, use, others = max(_overloads_at(schedule)[breach.position], key=_minutes_of)
        jobs = schedule.instance.jobs
        if all(each.position == use.position for each in others):
            return f"and its changeover together need more of {name} than there is"
        holders = dict.fromkeys(jobs[schedule.order[each.position]].name for each in others)
        needs = f"needs {name} for its changeover" if use.is_changeover else f"needs {name}"
        holds = "holds" if len(holders) == 1 else "hold"
        return f"{needs}, which {' and '.join(holders)} {holds} for {amount(breach)} more"

    def relax(self, schedule: ScheduleLike, breach: Breach, relaxation: Relaxation) -> None:
        for name, use, others in _overloads_at(schedule)[breach.position]:
            held = use.units + sum(each.units for each in others)
            relaxation.capacities[name] = max(held, relaxation.capacities.get(name, 0.0))

    def hover_notes(self, instance: InstanceLike, in_words: TimesInWords) -> list[str]:
        def words(needs: Amounts) -> str:
            each = (name if units == 1 else f"{units:g} × {name}" for name, units in needs)
            return f"Needs {', '.join(each)}" if needs else ""

        return [words(NEEDS.of(job)) for job in instance.jobs]
