"""The true front of a small shop: a depth-first search through all its plans, line by line.

A branch ends when it breaks a rule, or when even its best possible end is beaten by the archive.
"""

import math
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, insert, is_full, would_keep
from sched_core.algorithms.shop.plans import parts_of, plan_width
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Ints, Order, Records, Row, record_type
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant, Step, changeovers_between, step

MOST_PLANS = 1.1e9
NODES_A_STEP = 100_000
# A partial plan. It is extended by a job, or by the depot, which goes on to the next line.
NODE = record_type(
    line=int,
    last_job=int,
    done=int,  # A bit for each job that is placed.
    next_choice=int,
    free=float,
    twt=float,
    spent=float,
    setups=float,
)


def count_plans(jobs: int, lines: int) -> int:
    return math.factorial(jobs) * math.comb(jobs + lines - 1, jobs)


def most_shop_jobs(lines: int) -> int:
    return max(jobs for jobs in range(1, 14) if count_plans(jobs, lines) <= MOST_PLANS)


class Tree(NamedTuple):
    path: Records  # NODE by depth.
    depth: Ints  # One cell, so that the search can pause.
    least_spent: Floats  # By (line, job): the least that it adds on this line or a later one,
    least_twt: Floats  # and on a later line.
    spare_row: Order


class ShopEnumeration:
    """Completes the archive step by step. Proven with an empty archive, no plan keeps the rules."""

    steps_a_turn = 64
    least_step_seconds = 0.0

    def __init__(self, plant: Plant, archive: Archive) -> None:
        self._plant, self._archive = plant, archive
        self.is_proven = self.is_stuck = False
        path = np.zeros(plant.size + len(plant.lines) + 1, NODE)
        path[0]["last_job"] = plant.size
        after_last_line = np.full(plant.size, np.inf)
        self._tree = Tree(
            path=path,
            depth=np.zeros(1, np.int64),
            least_spent=_least_from_line_on(plant, least_spent(plant)),
            least_twt=np.vstack(
                [_least_from_line_on(plant, _least_twt(plant))[1:], after_last_line]
            ),
            spare_row=np.zeros(plan_width(plant), np.uint16),
        )

    def step(self, seconds: float) -> None:  # noqa: ARG002 (a step takes milliseconds)
        if _go_on(self._plant, self._tree, self._archive, NODES_A_STEP):
            self.is_stuck = is_full(self._archive)
            self.is_proven = not self.is_stuck


def least_spent(plant: Plant) -> Floats:
    """By (line, job): its processing and its cheapest gap. Waiting can turn idling into a restart,
    so a gap costs at least the less of the two."""
    tasks, lines = plant.tasks[:, :-1], plant.lines[:, None, None]
    changeovers = changeovers_between(plant.tasks[:, :, None], tasks[:, None, :])
    setups = plant.setup[changeovers]
    energy = np.minimum(lines["idle_kw"] * setups, lines["switch_energy"])
    energy += plant.setup_energy[changeovers]
    gaps = plant.energy_factor * energy + plant.setup_factor * setups
    from_another = ~np.eye(plant.size + 1, plant.size, dtype=bool)
    cheapest_gap = gaps.min(axis=1, where=from_another, initial=np.inf)
    return np.asarray(plant.energy_factor * tasks["minutes"] * tasks["kw"] + cheapest_gap)


def _least_twt(plant: Plant) -> Floats:
    """By (line, job), were it to start at its release."""
    tasks = plant.tasks[:, :-1]
    lateness = tasks["release"] + tasks["minutes"] - tasks["due"]
    return np.asarray(tasks["weight"] * lateness.clip(0))


def _least_from_line_on(plant: Plant, values: Floats) -> Floats:
    values = np.where(plant.tasks[:, :-1]["is_allowed"], values, np.inf)
    return np.minimum.accumulate(values[::-1])[::-1].copy()


@inline_kernel
def _is_hopeless(plant: Plant, tree: Tree, archive: Archive, node: Row) -> bool:
    """By a bound in which each job that is left comes next, with no setup, or on a later line."""
    line, free, twt, spent = node["line"], node["free"], node["twt"], node["spent"]
    for job in range(plant.size):
        if not node["done"] >> job & 1:
            task, twt_here = plant.tasks[line, job], np.inf
            if task["is_allowed"] and free <= task["latest_start"] + TIME_NOISE:
                end = max(free, task["release"]) + task["minutes"]
                twt_here = task["weight"] * max(end - task["due"], 0.0)
            twt += min(twt_here, tree.least_twt[line, job])
            spent += tree.least_spent[line, job]
    return twt == np.inf or not would_keep(archive, twt, spent, node["setups"])


@inline_kernel
def _insert_path(plant: Plant, tree: Tree, archive: Archive, depth: int) -> None:
    (jobs, _, counts), placed = parts_of(tree.spare_row, plant.size), 0
    for line in range(len(counts)):
        counts[line] = 0
    for at in range(1, depth + 1):
        node = tree.path[at]
        if node["last_job"] < plant.size:
            jobs[placed], placed = node["last_job"], placed + 1
            counts[node["line"]] += 1
    leaf = tree.path[depth]
    insert(archive, leaf["twt"], leaf["spent"], leaf["setups"], tree.spare_row)


@kernel
def _go_on(plant: Plant, tree: Tree, archive: Archive, nodes: int) -> bool:
    """For so many more nodes. Returns whether all plans have been seen."""
    depot, depth = plant.size, tree.depth[0]
    while nodes and depth >= 0:
        node = tree.path[depth]
        line, job, done = node["line"], node["next_choice"], node["done"]
        node["next_choice"] += 1
        if job > depot or (job == depot and line + 1 == len(plant.lines)):
            depth -= 1
            continue
        if job == depot:
            line, made = line + 1, Step(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0)
        elif done >> job & 1 or not plant.tasks[line, job]["is_allowed"]:
            continue
        else:
            made = step(plant, line, node["last_job"], node["free"], job, 0.0, 0.0)
            done |= 1 << job
        child, nodes = tree.path[depth + 1], nodes - 1
        child["line"], child["last_job"], child["done"], child["next_choice"] = line, job, done, 0
        child["free"], child["twt"] = made.end, node["twt"] + made.twt
        child["spent"] = node["spent"] + made.blind_spent
        child["setups"] = node["setups"] + made.setup
        if made.breach or _is_hopeless(plant, tree, archive, child):
            continue
        if done == (1 << plant.size) - 1:
            _insert_path(plant, tree, archive, depth + 1)
        else:
            depth += 1
    tree.depth[0] = depth
    return bool(depth < 0)
