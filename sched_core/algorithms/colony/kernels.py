"""The compiled ant colony under both IACO and traditional ACO. docs/model.md has the formulas."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, offer, offer_order
from sched_core.algorithms.atcs import Atcs, log_index, make_atcs
from sched_core.algorithms.colony.film import Film
from sched_core.algorithms.randomness import RandomState, make_random, uniform
from sched_core.algorithms.run import Run
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.dispatching import Dispatcher
from sched_core.model.evaluation import Problem, score

FLOOR_SHARE = 0.01  # Pheromone never falls below this share of τ0.
# Cells of `Colony.cursor`. NEXT is the position that local search tries next, 0 before the ant
# is built; QUIET counts the positions tried since the last exchange.
ITERATION, ANT, NEXT, QUIET, EVALUATIONS = range(5)


class Habits(NamedTuple):
    alpha: float
    beta: float
    rho: float
    q0: float
    q: float
    tau0: float
    reach: int  # r; 0 means no local search.
    differential: bool


class Colony(NamedTuple):
    pheromone: Floats  # (matrix, position, job): tardiness first and energy last, or just one.
    orders: Order  # (ant, position)
    costs: Floats  # (objective, ant)
    scores: Floats
    cursor: Ints


def make_colony(size: int, ants: int, matrices: int, tau0: float) -> Colony:
    return Colony(
        np.full((matrices, size, size), float(tau0)),
        np.zeros((ants, size), np.uint16),
        np.zeros((2, ants)),
        np.zeros(size),
        np.zeros(5, np.int64),
    )


def run_colony(run: Run, habits: Habits, ants: int, matrices: int) -> None:
    problem = run.problem
    colony = make_colony(problem.size, ants, matrices, habits.tau0)
    atcs, tour, random = make_atcs(problem), moves.make_tour(problem), make_random(run.budget.seed)
    names = ("tardiness", "energy") if matrices == 2 else ("both objectives",)
    film = Film(run, dict(zip(names, colony.pheromone, strict=True)), by_arcs=False)
    for work in run.slices():
        advance(problem, atcs, habits, colony, tour, run.archive, random, work, run.iteration_limit)
        run.iterations = int(colony.cursor[ITERATION])
        run.evaluations = int(colony.cursor[EVALUATIONS])
        film.follow()
    if colony.cursor[NEXT]:  # Stopped within an ant's local search: keep how far it got.
        offer_order(run.archive, problem, tour.jobs[1:-1])
    film.end()


@kernel
def _draw(scores: Floats, first: int, top: float, random: RandomState) -> int:
    """An index from `first` on, in proportion to exp(score). `top` is the greatest score."""
    total = 0.0
    for index in range(first, len(scores)):
        total += np.exp(scores[index] - top)
        scores[index] = total
    target = uniform(random) * total
    for index in range(first, len(scores) - 1):
        if scores[index] > target:
            return index
    return len(scores) - 1


@kernel
def build(
    problem: Problem, atcs: Atcs, habits: Habits, colony: Colony, random: RandomState, order: Order
) -> None:
    """One ant's sequence. Scores are log(τ^α · η^β)."""
    size, scores = problem.size, colony.scores
    for position in range(size):
        order[position] = position
    mix = uniform(random)
    before, time = size, 0.0
    for position in range(size):
        for_tardiness, for_energy = colony.pheromone[0, position], colony.pheromone[-1, position]
        chosen, top = position, -np.inf
        for index in range(position, size):
            job = order[index]
            trail = mix * for_tardiness[job] + (1 - mix) * for_energy[job]
            heuristic = log_index(problem, atcs, before, job, time)
            scores[index] = habits.alpha * np.log(trail) + habits.beta * heuristic
            if scores[index] > top:
                chosen, top = index, scores[index]
        if uniform(random) >= habits.q0:
            chosen = _draw(scores, position, top, random)
        order[position], order[chosen] = order[chosen], order[position]
        job = order[position]
        time += problem.setup[before, job] + problem.minutes[job]
        before = job


@inline_kernel
def _exchange_in_shop(problem: Problem, jobs: Order, first: int, reach: int) -> bool:
    """Each exchange is dispatched in full."""
    order, changed = jobs[1 : problem.size + 1], False
    twt, energy, _ = score(problem, order)
    for second in range(first + 1, min(first + reach, problem.size) + 1):
        jobs[first], jobs[second] = jobs[second], jobs[first]
        new_twt, new_energy, _ = score(problem, order)
        is_lower = new_twt < twt - problem.twt_noise or new_energy < energy - problem.energy_noise
        if is_lower and new_twt <= twt and new_energy <= energy:
            twt, energy, changed = new_twt, new_energy, True
        else:
            jobs[first], jobs[second] = jobs[second], jobs[first]
    return changed


@kernel
def exchange_from(
    problem: Problem, dispatcher: Dispatcher | None, tour: moves.Tour, first: int, reach: int
) -> bool:
    """Keep each exchange of position `first` that lowers one objective and raises neither."""
    if dispatcher is not None:
        return _exchange_in_shop(problem, tour.jobs, first, reach)
    changed = False
    for second in range(first + 1, min(first + reach, problem.size) + 1):
        move = (first, first, second, second)
        energy = moves.energy_change(problem, tour, move)
        if energy > problem.energy_noise / 4:
            continue
        # A gain must be larger than what counts as no loss, or noise could go round in circles.
        limit = problem.twt_noise / 4 if energy < -problem.energy_noise else -problem.twt_noise
        shifts = moves.shifts_of(problem, tour, move)
        if moves.twt_change_bound(problem, tour, move, shifts) > limit:
            continue
        if moves.twt_change(problem, tour, move, shifts, limit) <= limit:
            moves.apply(problem, tour, move)
            changed = True
    return changed


@kernel
def _lay(matrix: Floats, order: Order, amount: float) -> None:
    for position in range(len(order)):
        matrix[position, order[position]] += amount


@kernel
def _deposit(habits: Habits, matrix: Floats, orders: Order, costs: Floats, noise: float) -> None:
    best_ant, worst, average = 0, costs[0], 0.0
    for ant in range(len(costs)):
        if costs[ant] < costs[best_ant]:
            best_ant = ant
        worst = max(worst, costs[ant])
        average += costs[ant] / len(costs)
    best = costs[best_ant]
    if not habits.differential:
        # The classic Q / C, in units of the best C; the 1 keeps a C of zero from dividing.
        for ant in range(len(costs)):
            _lay(matrix, orders[ant], habits.q * (best + 1) / (costs[ant] + 1))
    elif worst - best > noise:
        for ant in range(len(costs)):
            _lay(matrix, orders[ant], habits.q * (average - costs[ant]) / (worst - best))
        _lay(matrix, orders[best_ant], habits.q * (average - best) / (worst - best))


@kernel
def update_pheromone(problem: Problem, habits: Habits, colony: Colony) -> None:
    cells = colony.pheromone.flat
    for cell in range(colony.pheromone.size):
        cells[cell] *= 1 - habits.rho
    _deposit(habits, colony.pheromone[0], colony.orders, colony.costs[0], problem.twt_noise)
    _deposit(habits, colony.pheromone[-1], colony.orders, colony.costs[1], problem.energy_noise)
    for cell in range(colony.pheromone.size):
        cells[cell] = max(cells[cell], FLOOR_SHARE * habits.tau0)


@kernel
def advance(
    problem: Problem,
    atcs: Atcs,
    habits: Habits,
    colony: Colony,
    tour: moves.Tour,
    archive: Archive,
    random: RandomState,
    work: int,
    iteration_limit: int,
) -> None:
    """Go on from the cursor for `work` units: one an exchange tried, n²/4 an ant built.

    It can pause within a local search, which at thousands of jobs and a wide r takes seconds.
    """
    size, cursor = problem.size, colony.cursor
    effort = 1 if problem.dispatcher is None else size
    while work > 0 and cursor[ITERATION] < iteration_limit:
        ant = cursor[ANT]
        order = colony.orders[ant]
        if cursor[NEXT] == 0:
            build(problem, atcs, habits, colony, random, order)
            moves.load(problem, tour, order)
            cursor[NEXT], cursor[QUIET] = 1, 0
            cursor[EVALUATIONS] += 1
            work -= 1 + size * size // 4
        elif habits.reach > 0 and cursor[QUIET] < size - 1:
            changed = exchange_from(problem, problem.dispatcher, tour, cursor[NEXT], habits.reach)
            tried = min(habits.reach, size - cursor[NEXT])
            cursor[QUIET] = 0 if changed else cursor[QUIET] + 1
            cursor[NEXT] = cursor[NEXT] % (size - 1) + 1
            cursor[EVALUATIONS] += tried
            work -= tried * effort + (size // 4 if changed else 0)
        else:
            moves.copy_order(tour.jobs[1 : size + 1], order)
            colony.costs[0, ant], colony.costs[1, ant], breach = score(problem, order)
            if breach == 0:
                offer(archive, colony.costs[0, ant], colony.costs[1, ant], order)
            cursor[NEXT], cursor[ANT] = 0, (ant + 1) % len(colony.orders)
            if cursor[ANT] == 0:
                update_pheromone(problem, habits, colony)
                cursor[ITERATION] += 1
