"""Where a job could go among sequences that are already laid down."""

from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Floats, Ints
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.plant import COLUMN, DUE, LATEST, MINUTES, RELEASE, ROW, make_plant
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule


class Openings(NamedTuple):
    """For each place on each line that can run the job. A place is the number of jobs before it."""

    lines: Ints
    places: Ints
    ends: Floats  # Of the job, in the plant's minutes.
    breaches: Floats  # The minutes by which rules would be broken.
    harms: (
        Floats  # The most that another job would end after both its due time and its present end.
    )
    setups: Floats  # The changeover time that is added.


class Lanes:
    """Each line's jobs in order. Jobs may be missing from all of them."""

    def __init__(self, instance: Instance, sequences: list[list[int]]) -> None:
        self.instance, self.sequences = instance, sequences
        self._plant = make_plant(instance, Machine())

    def openings(self, job: int, present_ends: Floats | None = None) -> Openings:
        """O(jobs). `present_ends`, by job, count where jobs now wait longer than they must."""
        found = [
            self._on(line, job, present_ends)
            for line in np.flatnonzero(self.instance.allowed[:, job]).tolist()
        ]
        return Openings(*map(np.concatenate, zip(*found, strict=True)))

    def _on(self, line: int, job: int, present_ends: Floats | None) -> Openings:
        plant, jobs, clock = (
            self._plant,
            np.array(self.sequences[line], int),
            self.instance.clocks[line],
        )
        tasks, own = plant.tasks[line, jobs], plant.tasks[line, job]
        rows = plant.tasks[line, np.append(plant.size, jobs), ROW]
        now, into, out = (
            cells.astype(int)
            for cells in (
                rows[:-1] + tasks[:, COLUMN],
                rows + own[COLUMN],
                own[ROW] + tasks[:, COLUMN],
            )
        )
        minutes, setups = tasks[:, MINUTES], plant.setup[now]
        unwaiting = np.cumsum(setups + minutes) - minutes
        starts = unwaiting + np.maximum.accumulate((tasks[:, RELEASE] - unwaiting).clip(0))
        start = np.maximum(np.append(0.0, starts + minutes) + plant.setup[into], own[RELEASE])
        arrivals = start[:-1] + own[MINUTES] + plant.setup[out]

        def overrun(latest: Floats) -> Floats:
            slack = np.minimum.accumulate((np.maximum(latest, starts) - unwaiting)[::-1])[::-1]
            over = np.append(arrivals - unwaiting - slack, 0.0)
            return np.where(over > TIME_NOISE, over, 0.0)

        due = (
            tasks[:, DUE]
            if present_ends is None
            else np.maximum(tasks[:, DUE], clock.to_line(present_ends[jobs]))
        )
        is_forbidden = plant.forbidden[into] | np.append(plant.forbidden[out], False)
        breaches = overrun(tasks[:, LATEST]) + (start - own[LATEST] - TIME_NOISE).clip(0)
        return Openings(
            np.full(len(start), line),
            np.arange(len(start)),
            clock.to_plant(start + own[MINUTES], ending=True),
            breaches + plant.forbidden_breach * is_forbidden,
            overrun(due - minutes),
            plant.setup[into] + np.append(plant.setup[out] - setups, 0.0),
        )

    def place(self, job: int) -> None:
        """Where it breaks the fewest rules, and then adds the least lateness and changeover
        time."""
        found, instance = self.openings(job), self.instance
        own = instance.weights[job] * (found.ends - instance.due[job]).clip(0)
        costs = own + 2 * instance.weights.mean() * found.harms + found.setups
        best = np.lexsort((found.ends, costs.round(6), found.breaches.round(6)))[0]
        self.sequences[found.lines[best]].insert(found.places[best], job)


def sequences_of(schedule: Schedule) -> list[list[int]]:
    lines = range(len(schedule.instance.all_lines))
    return [schedule.order[schedule.line_of == line].tolist() for line in lines]


def laid_out(
    instance: Instance, sequences: list[list[int]], machine: Machine, pricing: Pricing | None
) -> Schedule:
    lines = np.repeat(np.arange(len(sequences)), [len(jobs) for jobs in sequences])
    return Schedule(
        instance, [job for jobs in sequences for job in jobs], machine, None, pricing, lines
    )
