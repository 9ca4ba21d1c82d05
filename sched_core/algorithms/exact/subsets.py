"""The true front, by dynamic programming over the subsets of jobs that are done.

A state is a subset and its last job; a label is one way to reach it, with its time, tardiness and
energy. A label goes when another of its state is sure to end at least as well, or when even its
best possible end is covered by the archive. Of equal ends, the one with less changeover time wins.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, insert, welcomes
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.evaluation import Problem, setup_minutes

MOST_JOBS = 20
MOST_LABELS = 25_000_000  # 30 bytes each; memory is taken only as they are used.
SUBSETS_A_STEP = 2048
TIME, TWT, ENERGY = range(3)


class Bounds(NamedTuple):
    """By (subset, last job)."""

    earliest: Floats  # No label's time is less.
    twt_to_come: Floats  # The least further tardiness, were every state reached at its earliest.
    energy_to_come: Floats


class Labels(NamedTuple):
    values: Floats  # (label, TIME | TWT | ENERGY)
    parents: np.typing.NDArray[np.int32]
    jobs: Order
    starts: np.typing.NDArray[np.int32]  # State s has the labels starts[s] to starts[s + 1] − 1.


class SubsetSearch:
    """Completes the archive step by step. The better it is at the start, the less is left."""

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
        starts = np.ones(subsets * size + 1, np.int32)
        labels = Labels(
            np.zeros((room, 3)), np.zeros(room, np.int32), np.zeros(room, np.uint16), starts
        )
        for slot in archive.slots[: archive.size[0]]:
            archive.setups[slot] = setup_minutes(problem, archive.orders[slot])
        labels.jobs[0] = size  # Label 0 is the empty sequence.
        order = np.zeros(size, np.uint16)
        for first, stop in spans:
            if not _extend(problem, bounds, labels, archive, first, stop):
                self.is_stuck = True
                return
            yield
        _offer_complete(problem, labels, archive, order)
        self.is_proven = bool(archive.size[0] < len(archive.twt) - 1)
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
                end = (
                    bounds.earliest[subset, last] + problem.setup[last, job] + problem.minutes[job]
                )
                cost = problem.weight[job] * max(0.0, end - problem.due[job])
                twt[last] = min(twt[last], cost + later_twt)
                energy[last] = min(energy[last], problem.energy[last, job] + later_energy)


@inline_kernel
def _dominates(values: Floats, one: int, other: int, weight_left: float) -> bool:
    """Ending a minute later costs at most the weight of the jobs that are left."""
    delay = max(0.0, values[one, TIME] - values[other, TIME])
    twt, energy = values[one, TWT] + delay * weight_left, values[one, ENERGY]
    is_tied = delay > 0 and energy == values[other, ENERGY] and twt == values[other, TWT]
    return bool(energy <= values[other, ENERGY] and twt <= values[other, TWT] and not is_tied)


@inline_kernel
def _keep_if_undominated(labels: Labels, first: int, new: int, weight_left: float) -> int:
    """Weigh label `new` against those from `first` up to it. Returns the end of those kept."""
    for label in range(first, new):
        if _dominates(labels.values, label, new, weight_left):
            return new
    end = first
    for label in range(first, new + 1):
        if label == new or not _dominates(labels.values, new, label, weight_left):
            for column in range(3):
                labels.values[end, column] = labels.values[label, column]
            labels.parents[end], labels.jobs[end] = labels.parents[label], labels.jobs[label]
            end += 1
    return end


@kernel
def _extend(
    problem: Problem, bounds: Bounds, labels: Labels, archive: Archive, first: int, stop: int
) -> bool:
    """Make the labels of the subsets `first` to `stop` − 1. False if there is no room for them."""
    size, values, starts = problem.size, labels.values, labels.starts
    end = int(np.int64(starts[first * size]))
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
                before = labels.jobs[parent]
                time = values[parent, TIME] + (problem.setup[before, job] + problem.minutes[job])
                twt = values[parent, TWT] + problem.weight[job] * max(0.0, time - problem.due[job])
                energy = values[parent, ENERGY] + problem.energy[before, job]
                least_twt = twt + bounds.twt_to_come[subset, job]
                least_energy = energy + bounds.energy_to_come[subset, job]
                if not welcomes(archive, least_twt, least_energy, time - worked):
                    continue
                if end == len(values):
                    return False
                values[end, TIME], values[end, TWT], values[end, ENERGY] = time, twt, energy
                labels.parents[end], labels.jobs[end] = parent, job
                end = _keep_if_undominated(labels, int(np.int64(starts[state])), end, weight_left)
            starts[state + 1] = end
    return True


@kernel
def _offer_complete(problem: Problem, labels: Labels, archive: Archive, order: Order) -> None:
    for last in range(labels.starts[-1 - problem.size], labels.starts[-1]):
        label = last
        for position in range(problem.size - 1, -1, -1):
            order[position], label = labels.jobs[label], labels.parents[label]
        twt, energy, setups = (
            labels.values[last, TWT],
            labels.values[last, ENERGY],
            setup_minutes(problem, order),
        )
        if welcomes(archive, twt, energy, setups):
            insert(archive, twt, energy, setups, order)
