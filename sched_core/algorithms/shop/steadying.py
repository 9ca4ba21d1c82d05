"""Putting jobs back where a planner's plan had them, as far as that costs nothing."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from sched_core.algorithms.shop.plans import evaluate
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import MINUTES, Plant, make_plant
from sched_core.model.schedule import Schedule
from sched_core.planning.carrying import moved_between
from sched_core.planning.openings import laid_out, sequences_of

MOST_JOB_STEPS = 4_000_000  # For a whole front: about half a second.
Sequences = list[list[int]]


def steadied(front: Sequence[Schedule], start: Schedule) -> list[Schedule]:
    """For plans whose jobs wait only for the rules. None gets worse in any figure."""
    plant = make_plant(start.instance, start.machine, start.objective)
    home, trials = sequences_of(start), MOST_JOB_STEPS // (plant.size + 100)
    steady = []
    for at, schedule in enumerate(front):
        own = trials // min(len(front) - at, 4)  # The least late is the one most often taken.
        sequences, used = _steady(plant, sequences_of(schedule), home, own)
        trials -= used
        steady.append(laid_out(start.instance, sequences, schedule.machine, schedule.pricing))
    return steady


def _steady(
    plant: Plant, sequences: Sequences, home: Sequences, most: int
) -> tuple[Sequences, int]:
    starts, waits = np.zeros(plant.size), [0] * plant.size

    def figures(lines: Sequences) -> tuple[float, ...]:
        row = [job for jobs in lines for job in jobs] + waits + list(map(len, lines))
        return evaluate(plant, np.array(row, np.uint16), starts)

    noises = plant.twt_noise / 4, plant.energy_noise / 4, TIME_NOISE, 0
    limits = [value + noise for value, noise in zip(figures(sequences), noises, strict=True)]
    moved, tried = moved_between(home, sequences), 0
    while moved:
        for trial in _trials(plant, sequences, home, moved):
            if (tried := tried + 1) > most:
                return sequences, most
            is_as_good = all(map(float.__le__, figures(trial), limits))
            if is_as_good and len(fewer := moved_between(home, trial)) < len(moved):
                after = moved.index(min(set(moved) - set(fewer), key=moved.index))
                rank = {job: (at - after) % len(moved) for at, job in enumerate(moved)}
                sequences, moved = trial, sorted(fewer, key=lambda job: rank.get(job, 0))
                break
        else:
            break
    return sequences, tried


def _trials(
    plant: Plant, sequences: Sequences, home: Sequences, moved: list[int]
) -> Iterator[Sequences]:
    """One job, a run or a pair goes back; a line's jobs take their old order; two lines trade."""
    line_of = {job: line for line, jobs in enumerate(home) for job in jobs}
    place, away = {job: at for jobs in home for at, job in enumerate(jobs)}, set(moved)

    def back(jobs: set[int]) -> Sequences:
        lines = [[job for job in each if job not in jobs] for each in sequences]
        for job in sorted(jobs, key=place.__getitem__):
            line, at = lines[line_of[job]], place[job]
            earlier = (
                each for each in home[line_of[job]][:at][::-1] if each in jobs or each not in away
            )
            before = next(earlier, None)
            line.insert(0 if before is None else line.index(before) + 1, job)
        return lines

    for job in moved:
        yield back({job})
    yield home
    for line, jobs in enumerate(home):
        yield back(away & {*jobs, *sequences[line]})
        run: set[int] = set()
        for job in [*jobs, -1]:
            if job in away:
                run.add(job)
            elif len(run) > 1:
                yield back(run)
            run = run if job in away else set()
    for one, other in combinations(range(len(home)), 2):
        if (plant.tasks[one, sequences[other], MINUTES] >= 0).all() and (
            plant.tasks[other, sequences[one], MINUTES] >= 0
        ).all():
            traded = list(sequences)
            traded[one], traded[other] = sequences[other], sequences[one]
            yield traded
    for pair in combinations(moved[:30], 2):
        yield back(set(pair))
