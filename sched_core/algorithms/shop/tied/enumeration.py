"""All plans of a small tied shop: a depth-first search through each turn's job and line."""

import math
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, insert, is_full, would_keep
from sched_core.algorithms.shop.enumeration import NODES_A_STEP, least_spent
from sched_core.algorithms.shop.plans import parts_of
from sched_core.algorithms.shop.tied.rows import place
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Ints, Order, Records, Row, record_type
from sched_core.model.instance import Instance
from sched_core.model.plant import Plant
from sched_core.model.rules.needs import exclusive_resources
from sched_core.model.ties.arrays import MOST_JOBS_WITH_CREWS_IN_TURN
from sched_core.model.ties.timetable import Timetable, make_timetable, rewind, slot_of, take

MOST_PLANS = 2e9
# A partial plan, which ends with the turn of `job` on `line`.
NODE = record_type(
    job=int,
    line=int,
    done=int,  # A bit for each job that is placed.
    next_choice=int,  # Of a job and a line for the next turn.
    twt=float,
    spent=float,
    setups=float,
    least_left=float,  # What the other jobs add to `spent` at least.
)


def most_tied_jobs(instance: Instance) -> int:
    choices = instance.allowed.sum(axis=0).mean()
    sizes = range(1, MOST_JOBS_WITH_CREWS_IN_TURN + 1)
    return max(jobs for jobs in sizes if math.factorial(jobs) * choices**jobs <= MOST_PLANS)


def covers_all_plans(instance: Instance) -> bool:
    """Turns follow the jobs' links. A setup that is done ahead can take a resource before the jobs
    that it follows do, and where several share that resource, turns miss some such plans."""
    is_any_shared = len(exclusive_resources(instance)) < len(instance.capacities)
    has_setups = any(line.table.has_minutes for line in instance.all_lines)
    return not (is_any_shared and has_setups and any(instance.network.predecessors))


class Tree(NamedTuple):
    timetable: Timetable
    path: Records  # NODE by depth.
    depth: Ints  # One cell, so that the search can pause.
    last_jobs: Ints  # By line.
    awaited: Ints  # By job, a bit for each that it follows.
    resources: Ints  # By (line, job), a bit for each that it may hold; some share a bit.
    least_spent: Floats  # By job.
    spare_row: Order


class TiedEnumeration:
    """As `ShopEnumeration`."""

    steps_a_turn = 64
    least_step_seconds = 0.0

    def __init__(self, instance: Instance, plant: Plant, archive: Archive) -> None:
        self._plant, self._archive, self._proves = plant, archive, covers_all_plans(instance)
        self.is_proven = self.is_stuck = False
        bits = {name: 1 << at % 63 for at, name in enumerate(instance.capacities)}
        needs = [sum({bits[name] for name, _ in job.needs}) for job in instance.jobs]
        crews = [
            sum({bits[name] for name, _ in each.changeover_needs}) for each in instance.all_lines
        ]
        least = np.where(instance.allowed, least_spent(plant), np.inf).min(axis=0)
        path = np.zeros(plant.size + 1, NODE)
        path[0]["job"], path[0]["least_left"] = -1, least.sum()
        self._tree = Tree(
            timetable=make_timetable(instance),
            path=path,
            depth=np.zeros(1, np.int64),
            last_jobs=np.full(len(plant.lines), plant.size),
            awaited=np.array(
                [sum(1 << each for each in jobs) for jobs in instance.network.predecessors]
            ),
            resources=np.bitwise_or.outer(crews, needs).astype(np.int64),
            least_spent=least,
            spare_row=np.zeros(3 * plant.size, np.uint16),
        )

    def step(self, seconds: float) -> None:  # noqa: ARG002 (a step takes milliseconds)
        if _go_on(self._plant, self._tree, self._archive, NODES_A_STEP):
            self.is_proven = self._proves and not is_full(self._archive)
            self.is_stuck = not self.is_proven


@inline_kernel
def _is_repeated(tree: Tree, node: Row, job: int, line: int) -> bool:
    """Two jobs that have nothing to do with each other give the same plan in either order."""
    last = node["job"]
    if job > last or line == node["line"] or tree.awaited[job] >> last & 1:
        return False
    return not tree.resources[line, job] & tree.resources[node["line"], last]


@inline_kernel
def _insert_path(plant: Plant, tree: Tree, archive: Archive) -> None:
    turns, _, lines = parts_of(tree.spare_row, plant.size)
    for turn in range(plant.size):
        turns[turn], lines[turn] = tree.path[turn + 1]["job"], tree.path[turn + 1]["line"]
    leaf = tree.path[plant.size]
    insert(archive, leaf["twt"], leaf["spent"], leaf["setups"], tree.spare_row)


@kernel
def _go_on(plant: Plant, tree: Tree, archive: Archive, nodes: int) -> bool:
    """For so many more nodes. Returns whether all plans have been seen."""
    timetable, depth, lines = tree.timetable, tree.depth[0], len(plant.lines)
    while nodes and depth >= 0:
        node = tree.path[depth]
        job, line = divmod(node["next_choice"], lines)
        node["next_choice"] += 1
        if job == plant.size:
            if depth:
                tree.last_jobs[node["line"]] = slot_of(timetable, node["job"])["before"]
            depth -= 1
            continue
        if node["done"] >> job & 1 or tree.awaited[job] & ~node["done"]:
            node["next_choice"] = (job + 1) * lines
            continue
        if not plant.tasks[line, job]["is_allowed"] or _is_repeated(tree, node, job, line):
            continue
        rewind(timetable, depth)
        place(plant, timetable, None, line, tree.last_jobs[line], job, 0.0, 0.0)
        child, slot, nodes = tree.path[depth + 1], slot_of(timetable, job), nodes - 1
        child["job"], child["line"], child["next_choice"] = job, line, 0
        child["done"], child["twt"] = node["done"] | 1 << job, node["twt"] + slot["twt"]
        if timetable.ties.by_makespan:
            child["twt"] = max(node["twt"], slot["finish"])
        child["spent"] = node["spent"] + slot["spent"]
        child["setups"] = node["setups"] + slot["setup"]
        child["least_left"] = node["least_left"] - tree.least_spent[job]
        least = child["spent"] + (child["least_left"] if depth + 1 < plant.size else 0.0)
        if slot["breach"] or not would_keep(archive, child["twt"], least, child["setups"]):
            continue
        if depth + 1 == plant.size:
            _insert_path(plant, tree, archive)
        else:
            take(timetable, job, depth)
            tree.last_jobs[line], depth = job, depth + 1
    tree.depth[0] = depth
    return bool(depth < 0)
