"""IACO+, our own colony with the paper's five parameters. docs/model.md describes it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, offer
from sched_core.algorithms.atcs import Atcs, make_atcs
from sched_core.algorithms.candidates import ranked_successors
from sched_core.algorithms.colony.aco import ALPHA, BETA, Q0, RHO
from sched_core.algorithms.colony.descent import Descent, descend, make_descent
from sched_core.algorithms.colony.film import Film
from sched_core.algorithms.colony.trails import (
    MATRICES,
    Trails,
    Ways,
    build_route,
    choose_favourites,
    lay_pheromone,
    make_trails,
)
from sched_core.algorithms.goals import (
    Goal,
    Scales,
    cost_of,
    goal_near_front,
    make_scales,
    overall_slope,
)
from sched_core.algorithms.randomness import RandomState, make_random, uniform
from sched_core.algorithms.run import Run
from sched_core.jit import kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem, score
from sched_core.model.instance import MAX_JOBS
from sched_core.model.settings import Setting, Settings

FRONT_SHARE = 0.4  # Of the walks follow a schedule of the front.
PATIENCE = 20  # Walks without a gain, after which an ant begins anew from the pheromone.
LOWEST_PRICE, HIGHEST_PRICE = 0.02, 10.0  # Of energy, as multiples of the front's overall slope.


def _addition(label: str, without: str) -> bool:
    field: bool = Setting(True, label, f"Without this, {without}.", advanced=True).field()
    return field


@dataclass(frozen=True)
class IacoPlusParameters(Settings):
    alpha: float = ALPHA.field()
    beta: float = replace(BETA, default=1.0).field()
    rho: float = RHO.field()
    q0: float = replace(Q0, default=0.7).field()
    r: int = Setting(
        4,
        "r · exchange reach",
        "Raising it lets local search move and swap jobs further, at more time an ant.",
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


class Nest(NamedTuple):
    """Ant k weighs energy by (k + ½) / ants, and remembers its best route since it last began
    anew."""

    routes: Order
    figures: Floats  # (ant, TWT | energy)
    stale: Ints  # The walks since each route last improved; negative before its first.
    order: Order
    counts: Ints  # Walks, and moves tried.


def search(run: Run, parameters: IacoPlusParameters) -> None:
    problem, ants = run.problem, int(parameters.ants)
    size, random = problem.size, make_random(run.budget.seed)
    # Floats throughout: alpha=1 must not compile a second kernel.
    alpha, beta, rho, q0 = map(
        float, (parameters.alpha, parameters.beta, parameters.rho, parameters.q0)
    )
    ways = Ways(
        alpha,
        beta,
        rho,
        q0,
        int(min(parameters.r, size)),
        parameters.weighted,
        parameters.insertions,
        3 if parameters.blocks else 1,
        parameters.arcs,
        parameters.guided,
        parameters.memory,
    )
    by_due = np.argsort(problem.due[:size], kind="stable").astype(np.uint16)
    nest = Nest(
        np.tile(by_due, (ants, 1)),
        np.zeros((ants, 2)),
        np.full(ants, -1),
        by_due,
        np.zeros(2, np.int64),
    )
    trails = make_trails(ranked_successors(problem.setup, np.random.default_rng(run.budget.seed)))
    descent = make_descent(problem, ways.reach)
    matrices = dict(zip(MATRICES, trails.pheromone[:, :size, :size], strict=True))
    atcs, scales, film = make_atcs(problem), make_scales(problem), Film(run, matrices, ways.by_arcs)
    most = min(run.iteration_limit, 2**62 // ants) * ants
    for work in run.slices():
        walk(
            problem,
            atcs,
            scales,
            ways,
            trails,
            descent,
            nest,
            run.archive,
            random,
            int(min(work, most - nest.counts[0])),
        )
        run.iterations, run.evaluations = int(nest.counts[0]) // ants, int(nest.counts[1])
        film.follow()
    film.end()


@kernel
def walk(
    problem: Problem,
    atcs: Atcs,
    scales: Scales,
    ways: Ways,
    trails: Trails,
    descent: Descent,
    nest: Nest,
    archive: Archive,
    random: RandomState,
    walks: int,
) -> None:
    """So many ants in turn build a sequence and improve it. After the last, pheromone is laid."""
    ants, order = len(nest.routes), nest.order
    for _ in range(walks):
        ant = nest.counts[0] % ants
        share, slope = (
            (ant + 0.5) / ants,
            overall_slope(archive, scales) if archive.size[0] else 1.0,
        )
        own = Goal(slope * LOWEST_PRICE * (HIGHEST_PRICE / LOWEST_PRICE) ** share, 0.0, 0.0)
        goal, guide = own, nest.routes[ant]
        is_own = nest.stale[ant] < 0 or not (
            ways.guided and archive.size[0] and (uniform(random) < FRONT_SHARE or not ways.memory)
        )
        is_free = is_own and (not ways.memory or not 0 <= nest.stale[ant] < PATIENCE)
        if not is_own:
            point, goal = goal_near_front(archive, scales, random)
            guide = archive.orders[archive.slots[point]]
            share = min(
                max(
                    np.log(2.5 * goal.price / (slope * LOWEST_PRICE))
                    / np.log(HIGHEST_PRICE / LOWEST_PRICE),
                    0.0,
                ),
                1.0,
            )
        build_route(
            problem, atcs, ways, trails, guide, is_free, share, scales.energy or 1.0, random, order
        )
        nest.counts[1] += 1 + descend(
            problem,
            problem.dispatcher,
            ways,
            descent,
            trails.favourites[int(share * (len(MATRICES) - 1) + 0.5)],
            archive,
            goal,
            guide[: 0 if is_free else len(guide)],
            order,
            random,
        )
        twt, energy, breach = score(problem, order)
        if breach == 0:
            offer(archive, twt, energy, order)
        gain = cost_of(own, nest.figures[ant, 0], nest.figures[ant, 1]) - cost_of(own, twt, energy)
        if is_own or not ways.memory:
            nest.stale[ant] = 0 if is_free or gain > problem.twt_noise else nest.stale[ant] + 1
            if is_free or gain >= 0:
                moves.copy_order(order, nest.routes[ant])
                nest.figures[ant, 0], nest.figures[ant, 1] = twt, energy
        nest.counts[0] += 1
        if ant == ants - 1:
            lay_pheromone(ways, trails, nest.routes)
            if ways.by_arcs:
                choose_favourites(ways, trails, nest.counts[0] // ants % len(MATRICES))
