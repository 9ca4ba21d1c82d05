"""IACO+, our own colony with the paper's five parameters. docs/model.md describes it.

This is its search on the paper's problem; `shop.ants` has that on a shop.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, offer
from sched_core.algorithms.atcs import Atcs, make_atcs
from sched_core.algorithms.candidates import ranked_successors
from sched_core.algorithms.colony.aco import ALPHA, BETA, Q0, RHO
from sched_core.algorithms.colony.descent import LONGEST_BLOCK, Descent, descend, make_descent
from sched_core.algorithms.colony.frames import FrameRecorder
from sched_core.algorithms.colony.trails import (
    MATRICES,
    PlusSettings,
    Trails,
    build_route,
    choose_favourites,
    lay_pheromone,
    make_trails,
)
from sched_core.algorithms.goals import (
    BELOW_CAP,
    cost_of,
    goal_near_front,
    overall_twt_per_energy,
    uncapped,
)
from sched_core.algorithms.randomness import RandomState, make_random, uniform
from sched_core.algorithms.run import Run
from sched_core.algorithms.scales import Scales, make_scales
from sched_core.jit import kernel
from sched_core.model.arrays import Order, Records, record_type
from sched_core.model.evaluation import Problem, score
from sched_core.model.instance import MAX_JOBS
from sched_core.model.settings import Setting, Settings

FRONT_SHARE = 0.4  # Of the walks follow a schedule of the front.
PATIENCE = 20  # Walks without a gain, after which an ant begins anew from the pheromone.
# The range of the ants' `twt_per_energy`, as multiples of the front's overall slope.
LOWEST_SLOPE, HIGHEST_SLOPE = 0.02, 10.0
# Of an ant's own route, and the walks since that last improved.
ANT = record_type(twt=float, energy=float, since_gain=int, has_walked=bool)
COUNTS = record_type(walks=int, moves=int)


def _addition(label: str, without: str) -> bool:
    field: bool = Setting(True, label, f"Without this, {without}.", advanced=True).field()
    return field


@dataclass(frozen=True)
class IacoPlusParameters(Settings):
    alpha: float = ALPHA.field()
    beta: float = replace(
        BETA,
        default=1.0,
        help="Raising it makes ants follow the ATCS rule more, or on a shop the least cost.",
    ).field()
    rho: float = RHO.field()
    q0: float = replace(Q0, default=0.7).field()
    r: int = Setting(
        4,
        "r · exchange reach",
        "Raising it lets local search move and swap jobs further, at more time an ant. "
        "On a shop, ants may put jobs further from where they were.",
        1,
        MAX_JOBS,
    ).field()
    ants: int = Setting(
        20, "Ants", "Raising it gives fewer, broader iterations.", 1, 10_000, advanced=True
    ).field()
    weighted: bool = _addition(
        "Weighted acceptance", "local search keeps only what is worse in neither objective"
    )
    insertions: bool = _addition("Insertions", "local search only swaps two jobs")
    blocks: bool = _addition("Blocks", "local search moves one job at a time")
    arcs: bool = _addition("Pheromone on arcs", "pheromone lies on a job at a position")
    guided: bool = _addition("Following the front", "no ant follows a schedule of the front")
    memory: bool = _addition("Own routes", "an ant does not go back to its own best route")

    def for_kernels(self, size: int) -> PlusSettings:
        # Floats throughout: alpha=1 must not compile a second kernel.
        return PlusSettings(
            alpha=float(self.alpha),
            beta=float(self.beta),
            rho=float(self.rho),
            q0=float(self.q0),
            reach=int(min(self.r, size)),
            weighted=self.weighted,
            insertions=self.insertions,
            longest_block=LONGEST_BLOCK if self.blocks else 1,
            by_arcs=self.arcs,
            guided=self.guided,
            memory=self.memory,
        )


class Colony(NamedTuple):
    """Ant k gives energy the share (k + ½) / ants, which places it in the range of slopes. It
    remembers its best route since it last began anew."""

    routes: Order  # (ant, position)
    ants: Records  # ANT
    order: Order  # The sequence that is being built.
    counts: Records  # One COUNTS.


def search(run: Run, parameters: IacoPlusParameters) -> None:
    problem, ants, seed = run.problem, int(parameters.ants), run.budget.seed
    size, settings = problem.size, parameters.for_kernels(problem.size)
    by_due = np.argsort(problem.due[:size], kind="stable").astype(np.uint16)
    colony = Colony(
        routes=np.tile(by_due, (ants, 1)),
        ants=np.zeros(ants, ANT),
        order=by_due,
        counts=np.zeros(1, COUNTS),
    )
    trails = make_trails(ranked_successors(problem.setup, np.random.default_rng(seed)))
    descent, random = make_descent(problem, settings.reach), make_random(seed)
    atcs, scales = make_atcs(problem), make_scales(problem)
    matrices = dict(zip(MATRICES, trails.pheromone[:, :size, :size], strict=True))
    recorder, counts = FrameRecorder(run, matrices, settings.by_arcs), colony.counts[0]
    for work in run.slices():
        walks = min(work, run.iteration_limit * ants - int(counts["walks"]))
        walk(problem, atcs, scales, settings, trails, descent, colony, run.archive, random, walks)
        run.iterations, run.evaluations = int(counts["walks"]) // ants, int(counts["moves"])
        recorder.record_if_due()
    recorder.finish()


@kernel
def walk(
    problem: Problem,
    atcs: Atcs,
    scales: Scales,
    settings: PlusSettings,
    trails: Trails,
    descent: Descent,
    colony: Colony,
    archive: Archive,
    random: RandomState,
    walks: int,
) -> None:
    """So many ants in turn build a sequence and improve it. After the last, pheromone is laid."""
    ants, order, counts = len(colony.ants), colony.order, colony.counts[0]
    slope_range, typical_energy = HIGHEST_SLOPE / LOWEST_SLOPE, scales.energy or 1.0
    for _ in range(walks):
        number = counts["walks"] % ants
        ant, share = colony.ants[number], (number + 0.5) / ants
        slope = overall_twt_per_energy(archive, scales) if archive.size[0] else 1.0
        own_goal = uncapped(slope * LOWEST_SLOPE * slope_range**share)

        # It follows a schedule of the front, or its own route, or is free to build a new one.
        goal, guide = own_goal, colony.routes[number]
        follows_front = is_free = False
        if ant["has_walked"] and settings.guided and archive.size[0]:
            follows_front = uniform(random) < FRONT_SHARE or not settings.memory
        if follows_front:
            point, goal = goal_near_front(archive, scales, random)
            guide = archive.rows[archive.slots[point]]
            multiple = goal.twt_per_energy * (1 / BELOW_CAP) / (slope * LOWEST_SLOPE)
            share = min(max(np.log(multiple) / np.log(slope_range), 0.0), 1.0)
        else:
            is_free = not (settings.memory and ant["has_walked"] and ant["since_gain"] < PATIENCE)
        build_route(
            problem, atcs, settings, trails, guide, is_free, share, typical_energy, random, order
        )
        if is_free:
            guide = guide[:0]
        favourites = trails.favourites[int(share * (len(MATRICES) - 1) + 0.5)]
        counts["moves"] += 1 + descend(
            problem, settings, descent, favourites, archive, goal, guide, order
        )
        twt, energy, _ = score(problem, order)
        offer(archive, twt, energy, order)

        gain = cost_of(own_goal, ant["twt"], ant["energy"]) - cost_of(own_goal, twt, energy)
        if not (follows_front and settings.memory):
            ant["since_gain"] = 0 if is_free or gain > problem.twt_noise else ant["since_gain"] + 1
            if is_free or gain >= 0:
                moves.copy_order(order, colony.routes[number])
                ant["twt"], ant["energy"] = twt, energy
        ant["has_walked"] = True
        counts["walks"] += 1
        if number == ants - 1:
            lay_pheromone(settings, trails, colony.routes)
            if settings.by_arcs:
                choose_favourites(settings, trails, counts["walks"] // ants % len(MATRICES))
