"""The true front, by dynamic programming over the subsets of jobs that are done.

A state is a subset and its last job; a label is one way to reach it, with its time, tardiness and
energy. A label goes when another of its state is sure to end at least as well, or when even its
best possible end is covered by the archive. Of equal ends, the one with less changeover time wins.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, insert, is_full, would_keep
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Floats, Order, Records, Row, record_type
from sched_core.model.evaluation import Problem, end_after, setup_minutes, twt_of

MOST_JOBS = 20
MOST_LABELS = 25_000_000  # 30 bytes each; memory is taken only as they are used.
SUBSETS_A_STEP = 2048
LABEL = record_type(time=float, twt=float, energy=float)


class Bounds(NamedTuple):
    """By (subset, last job)."""

    earliest: Floats  # No label's time is less.
    twt_to_come: Floats  # The least further tardiness, were every state reached at its earliest.
    energy_to_come: Floats


class Labels(NamedTuple):
    values: Records  # LABEL
    parents: np.typing.NDArray[np.int32]  # The label that each extends,
    jobs: Order  # and by which job.
    starts: np.typing.NDArray[np.int32]  # State s has the labels starts[s] to starts[s + 1] − 1.


class SubsetSearch:
    """Completes the archive step by step. The better it is at the start, the less is left."""

    steps_a_turn = 64
    least_step_seconds = 0.0

    def __init__(self, problem: Problem, archive: Archive) -> None:
        self.is_proven = self.is_stuck = False
        self._steps = self._search(problem, archive)

    def step(self, seconds: float) -> None:  # noqa: ARG002 (a step takes milliseconds)
        next(self._steps, None)

    def _search(self, problem: Problem, archive: Archive) -> Iterator[None]:
        size, subsets = problem.size, 1 << problem.size
        spans = [
            (at, min(at + SUBSETS_A_STEP, subsets)) for at in range(1, subsets, SUBSETS_A_STEP)
        ]
        bounds = Bounds(*np.zeros((3, subsets, size)))
        for first, stop in spans:
            _find_earliest(problem, bounds, first, stop)
            yield
        for first, stop in reversed(spans):
            _find_costs_to_come(problem, bounds, first, stop)
            yield
        room = min(MOST_LABELS, 4 * math.factorial(size) + 2)
        labels = Labels(
            values=np.zeros(room, LABEL),
            parents=np.zeros(room, np.int32),
            jobs=np.zeros(room, np.uint16),
            starts=np.ones(subsets * size + 1, np.int32),
        )
        # Annealing does not count changeover time, which breaks ties here.
        for slot in archive.slots[: archive.size[0]]:
            archive.setups[slot] = setup_minutes(problem, archive.rows[slot])
        labels.jobs[0] = size  # Label 0 is the empty sequence.
        order = np.zeros(size, np.uint16)
        for first, stop in spans:
            if not _extend(problem, bounds, labels, archive, first, stop):
                self.is_stuck = True
                return
            yield
        _offer_complete(problem, labels, archive, order)
        self.is_proven = not is_full(archive)
        self.is_stuck = not self.is_proven


@kernel
def _find_earliest(problem: Problem, bounds: Bounds, first: int, stop: int) -> None:
    size = problem.size
    for subset in range(first, stop):
        for job in range(size):
            least = np.inf
            if subset >> job & 1:
                rest = subset ^ (1 << job)
                if rest == 0:
                    least = problem.setup[size, job]
                else:
                    for before in range(size):
                        least = min(
                            least, bounds.earliest[rest, before] + problem.setup[before, job]
                        )
            bounds.earliest[subset, job] = least + problem.minutes[job]


@kernel
def _find_costs_to_come(problem: Problem, bounds: Bounds, first: int, stop: int) -> None:
    size = problem.size
    for subset in range(min(stop, (1 << size) - 1) - 1, first - 1, -1):
        twt, energy = bounds.twt_to_come[subset], bounds.energy_to_come[subset]
        for last in range(size):
            twt[last] = energy[last] = np.inf
        for job in range(size):
            if subset >> job & 1:
                continue
            later_twt = bounds.twt_to_come[subset | 1 << job, job]
            later_energy = bounds.energy_to_come[subset | 1 << job, job]
            for last in range(size):
                end = bounds.earliest[subset, last] + problem.setup[last, job]
                cost = twt_of(problem, job, end + problem.minutes[job])
                twt[last] = min(twt[last], cost + later_twt)
                energy[last] = min(energy[last], problem.energy[last, job] + later_energy)


@inline_kernel
def _dominates(one: Row, other: Row, weight_left: float) -> bool:
    """Ending a minute later costs at most the weight of the jobs that are left."""
    delay = max(0.0, one["time"] - other["time"])
    twt, energy = one["twt"] + delay * weight_left, one["energy"]
    is_tied = delay > 0 and energy == other["energy"] and twt == other["twt"]
    return bool(energy <= other["energy"] and twt <= other["twt"] and not is_tied)


@inline_kernel
def _keep_if_undominated(labels: Labels, first: int, new: int, weight_left: float) -> int:
    """Weigh label `new` against those from `first` up to it. Returns the end of those kept."""
    values = labels.values
    for label in range(first, new):
        if _dominates(values[label], values[new], weight_left):
            return new
    end = first
    for label in range(first, new + 1):
        if label == new or not _dominates(values[new], values[label], weight_left):
            values[end] = values[label]
            labels.parents[end], labels.jobs[end] = labels.parents[label], labels.jobs[label]
            end += 1
    return end


@kernel
def _extend(
    problem: Problem, bounds: Bounds, labels: Labels, archive: Archive, first: int, stop: int
) -> bool:
    """Make the labels of the subsets `first` to `stop` − 1. False if there is no room for them."""
    size, values, starts = problem.size, labels.values, labels.starts
    end = signed(starts[first * size])
    for subset in range(first, stop):
        weight_left = worked = 0.0
        for job in range(size):
            worked += problem.minutes[job] * (subset >> job & 1)
            weight_left += problem.weight[job] * (~subset >> job & 1)
        for job in range(size):
            state, rest = subset * size + job, subset ^ (1 << job)
            parents = range(0, 0)
            if subset >> job & 1:
                parents = range(starts[rest * size] if rest else 0, starts[(rest + 1) * size])
            for parent in parents:
                before, reached = labels.jobs[parent], values[parent]
                time = end_after(problem, before, reached["time"], job)
                twt = reached["twt"] + twt_of(problem, job, time)
                energy = reached["energy"] + problem.energy[before, job]
                least_twt = twt + bounds.twt_to_come[subset, job]
                least_energy = energy + bounds.energy_to_come[subset, job]
                if not would_keep(archive, least_twt, least_energy, time - worked):
                    continue
                if end == len(values):
                    return False
                new = values[end]
                new["time"], new["twt"], new["energy"] = time, twt, energy
                labels.parents[end], labels.jobs[end] = parent, job
                end = _keep_if_undominated(labels, signed(starts[state]), end, weight_left)
            starts[state + 1] = end
    return True


@kernel
def _offer_complete(problem: Problem, labels: Labels, archive: Archive, order: Order) -> None:
    for last in range(labels.starts[-1 - problem.size], labels.starts[-1]):
        label = last
        for position in range(problem.size - 1, -1, -1):
            order[position], label = labels.jobs[label], labels.parents[label]
        twt, energy = labels.values[last]["twt"], labels.values[last]["energy"]
        setups = setup_minutes(problem, order)
        if would_keep(archive, twt, energy, setups):
            insert(archive, twt, energy, setups, order)
