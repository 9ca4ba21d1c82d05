"""Giving jobs another place in a plan. Where lines are tied, that moves jobs on other lines too.

A job's turn is the time at which it asks for its resources: the lowest is served first.
"""

import heapq
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.model.arrays import Floats
from sched_core.model.rules.after import ready_times
from sched_core.model.rules.needs import exclusive_resources, uses_of
from sched_core.model.schedule import Schedule
from sched_core.model.ties.network import Network
from sched_core.planning.chains import reached
from sched_core.planning.openings import PartialPlan, laid_out, sequences_of

MOST_LINKS_NAMED = 5
# A trial times the whole plan, so larger plans get fewer.
JOBS_TIMED, FEWEST_TRIALS = 3000, 4


class Spot(NamedTuple):
    """A place for a job, and what its line alone says of it: see `Openings`."""

    end: float
    harm: float
    line: int
    place: int
    turn: float


def turns_of(schedule: Schedule) -> Floats:
    return schedule.by_job(schedule.setup_starts)


def ready_by_job(schedule: Schedule) -> Floats:
    return schedule.by_job(ready_times(schedule)).clip(schedule.instance.releases)


def without(schedule: Schedule, jobs: Collection[int]) -> list[list[int]]:
    return [[job for job in each if job not in jobs] for each in sequences_of(schedule)]


def rearranged(
    schedule: Schedule, sequences: list[list[int]], jobs: Collection[int], holds: Floats
) -> Schedule:
    """The `jobs` have new places in the sequences. The others keep their order on each resource
    that serves one job at a time. InputError says why that could not be run."""
    instance, turns = schedule.instance, None
    if instance.is_tied:
        turns = _turns_at_new_places(schedule, sequences, jobs)
        if not instance.network.with_sequences(sequences_of(schedule)).circle():
            turns = _ranks(_waiting_network(schedule, sequences, jobs), turns)
    return laid_out(instance, sequences, schedule.machine, schedule.pricing, turns, holds)


def _turns_at_new_places(
    schedule: Schedule, sequences: list[list[int]], jobs: Collection[int]
) -> Floats:
    turns, ends, ready = turns_of(schedule), schedule.by_job(schedule.ends), ready_by_job(schedule)
    for line, sequence in zip(schedule.instance.all_lines, sequences, strict=True):
        for before, job in zip([None, *sequence], sequence, strict=False):
            if job in jobs:
                setup = line.table.setups_after(before)[job]
                turns[job] = max(0.0 if before is None else ends[before], ready[job] - setup)
                ends[job] = turns[job] + setup + line.times[job]
    return turns


def _waiting_network(
    schedule: Schedule, sequences: list[list[int]], jobs: Collection[int]
) -> Network:
    """Crews are left out: one that waited for a delayed job would stop every line."""
    instance, queues = schedule.instance, {}
    uses = uses_of(schedule)
    for name in sorted(exclusive_resources(instance)):
        users = (int(schedule.order[use.position]) for use in uses[name] if not use.is_changeover)
        queues[name] = [job for job in users if job not in jobs and not instance.is_timed[job]]
    on_lines = instance.network.with_sequences(sequences)
    network = on_lines.with_sequences(list(queues.values()))
    if circle := on_lines.circle() or network.circle():
        raise InputError(_describe_circle(schedule, circle, jobs, sequences, queues))
    return network


def _describe_circle(
    schedule: Schedule,
    circle: list[int],
    jobs: Collection[int],
    sequences: list[list[int]],
    queues: dict[str, list[int]],
) -> str:
    instance, ring = schedule.instance, circle[:0:-1]
    first = next((at for at, job in enumerate(ring) if job in jobs), 0)
    ring = [*ring[first:], *ring[: first + 1]]
    lines = {job: line for line, sequence in enumerate(sequences) for job in sequence}
    links: list[tuple[str, str, str]] = []  # The words around the name of the job waited for.
    for job, earlier in pairwise(ring):
        if earlier in instance.network.predecessors[job]:
            before, after = "follows", ""
        elif lines[job] == lines[earlier]:
            label = instance.line_labels[lines[job]]
            before, after = "comes behind", f" on {label}" if label else ""
        else:
            name = next(name for name, queue in queues.items() if {job, earlier} <= set(queue))
            before, after = f"gets {name} after", ""
        if links and before != "follows" and links[-1][::2] == (before, after):
            links.pop()
        links.append((before, instance.jobs[earlier].name, after))
    texts = [f"{before} {name}{after}" for before, name, after in links]
    name = instance.jobs[ring[0]].name
    if len(texts) > MOST_LINKS_NAMED:
        texts[MOST_LINKS_NAMED - 1 :] = [f"in the end waits for {name}"]
    return (
        f"{name} would wait for itself: it {', which '.join(texts)}. Choose another place, or "
        "move one of those jobs first."
    )


def _ranks(network: Network, turns: Floats) -> Floats:
    """Turns in the same order, but for each job coming after all that it waits for."""
    awaited, keys = [len(each) for each in network.predecessors], turns.tolist()
    queue = sorted((keys[job], job) for job, count in enumerate(awaited) if not count)
    ranks = np.empty(len(keys))
    for rank in range(len(keys)):
        _, job = heapq.heappop(queue)
        ranks[job] = rank
        for later in network.followers[job]:
            awaited[later] -= 1
            if not awaited[later]:
                heapq.heappush(queue, (keys[later], later))
    return ranks


def spots_for(schedule: Schedule, job: int, latest_ends: Floats) -> list[Spot]:
    """Where the job might go in a tied plan, by its likely end. Harm is done to a job that ends
    after its time in `latest_ends`. Only a trial tells what resources make of a spot."""
    instance, others = schedule.instance, without(schedule, [job])
    starts, turns = schedule.by_job(schedule.starts), turns_of(schedule)
    starts[job] = ready_by_job(schedule)[job]
    found = PartialPlan(instance, others, starts, latest_ends).openings(job)
    network = instance.network.with_sequences(others)
    earlier, later = reached(network.predecessors, [job]), reached(network.followers, [job])
    uses, spots = uses_of(schedule), []
    for line in np.unique(found.lines).tolist():
        jobs, about = others[line], instance.all_lines[line]
        needs = [name for name, _ in (*instance.jobs[job].needs, *about.changeover_needs)]
        handovers = np.unique([use.end for name in needs for use in uses[name]])
        first = max((at + 1 for at, each in enumerate(jobs) if each in earlier), default=0)
        last = next((at for at, each in enumerate(jobs) if each in later), len(jobs))
        on_line = np.flatnonzero(found.lines == line)
        for place in range(first, last + 1):
            if found.breaches[at := on_line[place]] and place < len(jobs):
                continue
            end, harm = float(found.ends[at]), float(found.harms[at])
            setup = about.table.setups_after(jobs[place - 1] if place else None)[job]
            begin = _begin(schedule, line, end, setup + about.times[job])
            gap_end = turns[jobs[place]] if place < len(jobs) else np.inf
            for turn in (begin, *handovers[(handovers > begin) & (handovers < gap_end)].tolist()):
                spots.append(Spot(end + turn - begin, harm, line, place, turn - 1e-4))
    return sorted(spots)


def _begin(schedule: Schedule, line: int, end: float, minutes: float) -> float:
    clock = schedule.instance.clocks[line]
    return float(clock.to_plant((clock.to_line(np.array([end])) - minutes).clip(0))[0])


def worth_trying(spots: list[Spot], size: int) -> list[Spot]:
    """In a plan of that size: the first few, and then ever fewer up to the last."""
    count = max(JOBS_TIMED // size, FEWEST_TRIALS)
    if len(spots) <= count:
        return spots
    chosen = np.maximum(np.geomspace(1, len(spots), count).round() - 1, np.arange(count))
    return [spots[int(at)] for at in chosen]


def at_spot(schedule: Schedule, job: int, spot: Spot, turns: Floats, holds: Floats) -> Schedule:
    sequences, turns = without(schedule, [job]), turns.copy()
    sequences[spot.line].insert(spot.place, job)
    turns[job] = spot.turn
    return laid_out(schedule.instance, sequences, schedule.machine, schedule.pricing, turns, holds)


def dragged(schedule: Schedule, job: int, spots: list[Spot]) -> Iterator[Schedule]:
    """What a drag to each would give, unless it could not be run. Jobs on that line wait for
    cheaper hours no more."""
    places = {(spot.line, spot.place): spot for spot in reversed(spots)}
    for spot in worth_trying(sorted(places.values()), len(schedule.order)):
        sequences, holds = without(schedule, [job]), schedule.holds
        sequences[spot.line].insert(spot.place, job)
        holds[sequences[spot.line]] = 0
        try:
            yield rearranged(schedule, sequences, [job], holds)
        except InputError:
            continue
