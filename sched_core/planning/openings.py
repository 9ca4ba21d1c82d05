"""Where a job could go among sequences that are already laid down."""

from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Floats, Ints
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.plant import changeovers_between, make_plant
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule

# In placing a job: a minute's delay to others counts as this many typical minutes of lateness.
HARM_FACTOR = 2


class Openings(NamedTuple):
    """For each place on each line that can run the job. A place is the number of jobs before it."""

    lines: Ints
    places: Ints
    ends: Floats  # Of the job, in the plant's minutes.
    breaches: Floats  # The minutes by which rules would be broken.
    # The most that another job would end after both its due time and its present end.
    harms: Floats
    setups: Floats  # The changeover time that is added.


class PartialPlan:
    """Each line's jobs in order. Jobs may be missing from all of them. `holds`, by job, are the
    times for which jobs wait, and `due` stands in for their due times."""

    def __init__(
        self,
        instance: Instance,
        sequences: list[list[int]],
        holds: Floats | None = None,
        due: Floats | None = None,
    ) -> None:
        self.instance, self.sequences = instance, sequences
        self._due = instance.due if due is None else due
        self._plant = make_plant(instance, Machine())
        if holds is not None and holds.any():
            releases = self._plant.tasks["release"][:, :-1]
            np.maximum(releases, [clock.to_line(holds) for clock in instance.clocks], out=releases)
        if due is not None:
            self._plant.tasks["due"][:, :-1] = [clock.to_line(due) for clock in instance.clocks]

    def hold(self, job: int, until: float) -> None:
        releases = self._plant.tasks["release"][:, job]
        own = [clock.to_line(np.array([until]))[0] for clock in self.instance.clocks]
        np.maximum(releases, own, out=releases)

    def openings(self, job: int, present_ends: Floats | None = None) -> Openings:
        """O(jobs). `present_ends`, by job, count where jobs now wait longer than they must."""
        found = [
            self._openings_on(line, job, present_ends)
            for line in np.flatnonzero(self.instance.allowed[:, job]).tolist()
        ]
        return Openings(*map(np.concatenate, zip(*found, strict=True)))

    def _openings_on(self, line: int, job: int, present_ends: Floats | None) -> Openings:
        """The rule of `plant.step`, start = max(free + setup, release), for all places at once.

        Pages call this, and must not wait for a compiler. As Python, a `step` for each place and
        each job after it would take seconds. A test holds the two together.
        """
        plant, clock = self._plant, self.instance.clocks[line]
        jobs = np.array(self.sequences[line], int)
        tasks, new = plant.tasks[line, jobs], plant.tasks[line, job]
        befores = plant.tasks[line, np.append(plant.size, jobs)]  # By place.
        into_new, out_of_new = changeovers_between(befores, new), changeovers_between(new, tasks)
        minutes, setups = tasks["minutes"], plant.setup[changeovers_between(befores[:-1], tasks)]

        # A job starts after all work before it, and after the longest wait for a release so far.
        work_before = np.cumsum(setups + minutes) - minutes
        releases = np.maximum(tasks["release"], tasks["setup_release"] + setups)
        starts = work_before + np.maximum.accumulate((releases - work_before).clip(0))
        frees = np.append(0.0, starts + minutes)
        new_starts = np.maximum(
            frees.clip(new["setup_release"]) + plant.setup[into_new], new["release"]
        )
        next_starts = new_starts[:-1] + new["minutes"] + plant.setup[out_of_new]

        def overrun(latest_starts: Floats) -> Floats:
            """By place: the most that a job after it is pushed past both that and its start."""
            slack = np.maximum(latest_starts, starts) - work_before
            least_slack_from = np.minimum.accumulate(slack[::-1])[::-1]
            over = np.append(next_starts - work_before - least_slack_from, 0.0)
            return np.where(over > TIME_NOISE, over, 0.0)

        due = tasks["due"]
        if present_ends is not None:
            due = np.maximum(due, clock.to_line(present_ends[jobs]))
        own_breach = (new_starts - new["latest_start"] - TIME_NOISE).clip(0)
        is_forbidden = plant.forbidden[into_new] | np.append(plant.forbidden[out_of_new], False)
        forbidden_breach = np.where(is_forbidden, plant.forbidden_breach, 0.0)
        return Openings(
            lines=np.full(len(new_starts), line),
            places=np.arange(len(new_starts)),
            ends=clock.to_plant(new_starts + new["minutes"], ending=True),
            breaches=overrun(tasks["latest_start"]) + own_breach + forbidden_breach,
            harms=overrun(due - minutes),
            setups=plant.setup[into_new] + np.append(plant.setup[out_of_new] - setups, 0.0),
        )

    def place(self, job: int) -> float:
        """Where it breaks the fewest rules, and then adds the least lateness and changeover
        time. Returns its end."""
        found, instance = self.openings(job), self.instance
        own = instance.weights[job] * (found.ends - self._due[job]).clip(0)
        costs = own + HARM_FACTOR * instance.weights.mean() * found.harms + found.setups
        best = np.lexsort((found.ends, costs.round(6), found.breaches.round(6)))[0]
        self.sequences[found.lines[best]].insert(found.places[best], job)
        return float(found.ends[best])


def sequences_of(schedule: Schedule) -> list[list[int]]:
    lines = range(len(schedule.instance.all_lines))
    return [schedule.order[schedule.line_of == line].tolist() for line in lines]


def laid_out(
    instance: Instance,
    sequences: list[list[int]],
    machine: Machine,
    pricing: Pricing | None,
    turns: Floats | None = None,
    holds: Floats | None = None,
) -> Schedule:
    """`turns` and `holds` are as for `Schedule.held`. With no turns, resources serve jobs as they
    become ready."""
    lines = np.repeat(np.arange(len(sequences)), [len(jobs) for jobs in sequences])
    order = [job for jobs in sequences for job in jobs]
    schedule = Schedule(instance, order, machine, None, pricing, lines)
    if turns is None or not instance.capacities:
        if holds is None or not holds.any():
            return schedule
        turns = schedule.by_job(schedule.setup_starts)
    return schedule.held(np.zeros(len(instance)) if holds is None else holds, turns)
