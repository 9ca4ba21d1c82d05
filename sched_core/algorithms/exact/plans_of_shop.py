"""The true front of a small shop: a depth-first search through all its plans, line by line.

A branch ends when it breaks a rule, or when even its best possible end is beaten by the archive.
"""

import math
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, insert, welcomes
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import (
    COLUMN,
    DUE,
    IDLE_KW,
    KW,
    LATEST,
    MINUTES,
    RELEASE,
    ROW,
    SWITCH_ENERGY,
    WEIGHT,
    Plant,
    Step,
    step,
)

MOST_PLANS = 1.1e9
NODES_A_STEP = 100_000
# Columns of `Branch.sums`, and of `Branch.path`, whose NEXT is the choice to try next: a job, or
# the number of jobs for going on to the next line.
FREE_AT, TWT_SUM, SPENT_SUM, SETUP_SUM = range(4)
ON_LINE, LAST_JOB, DONE, NEXT = range(4)


def count_plans(jobs: int, lines: int) -> int:
    return math.factorial(jobs) * math.comb(jobs + lines - 1, jobs)


def most_shop_jobs(lines: int) -> int:
    return max(jobs for jobs in range(1, 14) if count_plans(jobs, lines) <= MOST_PLANS)


class Branch(NamedTuple):
    sums: Floats  # (depth, column)
    path: Ints
    depth: Ints
    least_spent: Floats  # (line, job): on this line or a later one.
    least_twt: Floats  # On a later line.
    plan: Order


class ShopEnumeration:
    """Completes the archive step by step. Proven with an empty archive, no plan keeps the rules."""

    def __init__(self, plant: Plant, archive: Archive) -> None:
        self._plant, self._archive = plant, archive
        self.is_proven = self.is_stuck = False
        size, lines = plant.size, len(plant.lines)
        tasks = plant.tasks[:, :-1]
        barred = np.where(tasks[:, :, MINUTES] < 0, np.inf, 0)
        spent = plant.energy_share * tasks[:, :, MINUTES] * tasks[:, :, KW] + barred
        cells = (plant.tasks[:, :, ROW, None] + tasks[:, None, :, COLUMN]).astype(np.int64)
        setups, own = plant.setup[cells], plant.lines[:, None, None]
        gaps = (
            np.minimum(own[..., IDLE_KW] * setups, own[..., SWITCH_ENERGY])
            + plant.setup_energy[cells]
        )
        entering = plant.energy_share * gaps + plant.setup_share * setups
        spent += entering.min(axis=1, where=~np.eye(size + 1, size, dtype=bool), initial=np.inf)
        late = tasks[:, :, RELEASE] + tasks[:, :, MINUTES] - tasks[:, :, DUE]
        twt = np.vstack([(tasks[:, :, WEIGHT] * late.clip(0) + barred)[1:], np.full(size, np.inf)])
        least = [np.minimum.accumulate(each[::-1])[::-1].copy() for each in (spent, twt)]
        path = np.zeros((size + lines + 1, 4), np.int64)
        path[0, LAST_JOB] = size
        plan = np.zeros(2 * size + lines, np.uint16)
        self._branch = Branch(
            np.zeros(path.shape), path, np.zeros(1, np.int64), least[0], least[1], plan
        )

    def step(self, seconds: float) -> None:  # noqa: ARG002 (a step takes milliseconds)
        if _go_on(self._plant, self._branch, self._archive, NODES_A_STEP):
            self.is_proven = bool(self._archive.size[0] < len(self._archive.twt) - 1)
            self.is_stuck = not self.is_proven


@inline_kernel
def _is_hopeless(plant: Plant, branch: Branch, archive: Archive, depth: int) -> bool:
    line, done, free = (
        branch.path[depth, ON_LINE],
        branch.path[depth, DONE],
        branch.sums[depth, FREE_AT],
    )
    twt, spent = branch.sums[depth, TWT_SUM], branch.sums[depth, SPENT_SUM]
    for job in range(plant.size):
        if not done >> job & 1:
            task, here = plant.tasks[line, job], np.inf
            if task[MINUTES] >= 0 and free <= task[LATEST] + TIME_NOISE:
                here = task[WEIGHT] * max(max(free, task[RELEASE]) + task[MINUTES] - task[DUE], 0.0)
            twt += min(here, branch.least_twt[line, job])
            spent += branch.least_spent[line, job]
    return twt == np.inf or not welcomes(archive, twt, spent, branch.sums[depth, SETUP_SUM])


@inline_kernel
def _offer(plant: Plant, branch: Branch, archive: Archive, depth: int) -> None:
    plan, count = branch.plan, 0
    for line in range(len(plant.lines)):
        plan[2 * plant.size + line] = 0
    for at in range(1, depth + 1):
        if branch.path[at, LAST_JOB] < plant.size:
            plan[count], count = branch.path[at, LAST_JOB], count + 1
            plan[2 * plant.size + branch.path[at, ON_LINE]] += 1
    sums = branch.sums[depth]
    insert(archive, sums[TWT_SUM], sums[SPENT_SUM], sums[SETUP_SUM], plan)


@kernel
def _go_on(plant: Plant, branch: Branch, archive: Archive, nodes: int) -> bool:
    """Whether all plans have been seen."""
    size, path, sums, depth = plant.size, branch.path, branch.sums, branch.depth[0]
    while nodes and depth >= 0:
        line, job, done = path[depth, ON_LINE], path[depth, NEXT], path[depth, DONE]
        path[depth, NEXT] += 1
        if job > size or (job == size and line + 1 == len(plant.lines)):
            depth -= 1
            continue
        made = Step(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0)
        if job < size:
            if done >> job & 1 or plant.tasks[line, job, MINUTES] < 0:
                continue
            made = step(plant, line, path[depth, LAST_JOB], sums[depth, FREE_AT], job, 0.0, 0.0)
            done |= 1 << job
        below, nodes = depth + 1, nodes - 1
        path[below, ON_LINE], path[below, LAST_JOB] = line + (job == size), job
        path[below, DONE], path[below, NEXT] = done, 0
        sums[below, FREE_AT], sums[below, TWT_SUM] = made.end, sums[depth, TWT_SUM] + made.twt
        sums[below, SPENT_SUM] = sums[depth, SPENT_SUM] + made.energy
        sums[below, SETUP_SUM] = sums[depth, SETUP_SUM] + made.setup
        if made.breach or _is_hopeless(plant, branch, archive, below):
            continue
        if done == (1 << size) - 1:
            _offer(plant, branch, archive, below)
        else:
            depth = below
    branch.depth[0] = depth
    return bool(depth < 0)
