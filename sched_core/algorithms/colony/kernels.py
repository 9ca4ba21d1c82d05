"""The compiled ant colony under both IACO and traditional ACO. docs/model.md has the formulas."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, offer, offer_order
from sched_core.algorithms.atcs import Atcs, log_index, make_atcs
from sched_core.algorithms.colony.frames import FrameRecorder
from sched_core.algorithms.randomness import RandomState, make_random, uniform
from sched_core.algorithms.run import Run
from sched_core.jit import inline_kernel, kernel, shared_kernel
from sched_core.model.arrays import Floats, Order, Records, record_type
from sched_core.model.dispatching import Dispatcher
from sched_core.model.evaluation import Problem, end_after, score

FLOOR_SHARE = 0.01  # Pheromone never falls below this share of τ0.
# Where the colony has got to, so that it can pause anywhere.
CURSOR = record_type(
    iteration=int,
    ant=int,
    position=int,  # That local search tries next; 0 before the ant is built.
    since_gain=int,  # The positions tried since the last exchange.
    evaluations=int,
)


class ColonySettings(NamedTuple):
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
    twt: Floats  # These two by ant.
    energy: Floats
    scores: Floats  # Scratch space.
    cursor: Records  # One CURSOR.


def make_colony(size: int, ants: int, matrices: int, tau0: float) -> Colony:
    return Colony(
        pheromone=np.full((matrices, size, size), float(tau0)),
        orders=np.zeros((ants, size), np.uint16),
        twt=np.zeros(ants),
        energy=np.zeros(ants),
        scores=np.zeros(size),
        cursor=np.zeros(1, CURSOR),
    )


def run_colony(run: Run, settings: ColonySettings, ants: int, matrices: int) -> None:
    problem = run.problem
    colony = make_colony(problem.size, ants, matrices, settings.tau0)
    atcs, tour, random = make_atcs(problem), moves.make_tour(problem), make_random(run.budget.seed)
    names = ("tardiness", "energy") if matrices == 2 else ("both objectives",)
    recorder = FrameRecorder(run, dict(zip(names, colony.pheromone, strict=True)), by_arcs=False)
    cursor, limit = colony.cursor[0], run.iteration_limit
    for work in run.slices():
        advance(problem, atcs, settings, colony, tour, run.archive, random, work, limit)
        run.iterations = int(cursor["iteration"])
        run.evaluations = int(cursor["evaluations"])
        recorder.record_if_due()
    if cursor["position"]:  # Stopped within an ant's local search: keep how far it got.
        offer_order(run.archive, problem, tour.jobs[1:-1])
    recorder.finish()


@shared_kernel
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


@shared_kernel
def build(
    problem: Problem,
    atcs: Atcs,
    settings: ColonySettings,
    colony: Colony,
    random: RandomState,
    order: Order,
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
            scores[index] = settings.alpha * np.log(trail) + settings.beta * heuristic
            if scores[index] > top:
                chosen, top = index, scores[index]
        if uniform(random) >= settings.q0:
            chosen = _draw(scores, position, top, random)
        order[position], order[chosen] = order[chosen], order[position]
        job = order[position]
        time = end_after(problem, before, time, job)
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


@shared_kernel
def exchange_from(
    problem: Problem, dispatcher: Dispatcher | None, tour: moves.Tour, first: int, reach: int
) -> bool:
    """Keep each exchange of position `first` that lowers one objective and raises neither.

    `dispatcher` is the problem's. As an argument, it lets numba drop the branch that is not needed.
    """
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


@shared_kernel
def _lay(matrix: Floats, order: Order, amount: float) -> None:
    for position in range(len(order)):
        matrix[position, order[position]] += amount


@shared_kernel
def _deposit(
    settings: ColonySettings, matrix: Floats, orders: Order, costs: Floats, noise: float
) -> None:
    best_ant, worst, average = 0, costs[0], 0.0
    for ant in range(len(costs)):
        if costs[ant] < costs[best_ant]:
            best_ant = ant
        worst = max(worst, costs[ant])
        average += costs[ant] / len(costs)
    best = costs[best_ant]
    if not settings.differential:
        # The classic Q / C, in units of the best C; the 1 keeps a C of zero from dividing.
        for ant in range(len(costs)):
            _lay(matrix, orders[ant], settings.q * (best + 1) / (costs[ant] + 1))
    elif worst - best > noise:
        for ant in range(len(costs)):
            _lay(matrix, orders[ant], settings.q * (average - costs[ant]) / (worst - best))
        _lay(matrix, orders[best_ant], settings.q * (average - best) / (worst - best))


@shared_kernel
def update_pheromone(problem: Problem, settings: ColonySettings, colony: Colony) -> None:
    cells = colony.pheromone.flat
    for cell in range(colony.pheromone.size):
        cells[cell] *= 1 - settings.rho
    _deposit(settings, colony.pheromone[0], colony.orders, colony.twt, problem.twt_noise)
    _deposit(settings, colony.pheromone[-1], colony.orders, colony.energy, problem.energy_noise)
    for cell in range(colony.pheromone.size):
        cells[cell] = max(cells[cell], FLOOR_SHARE * settings.tau0)


@kernel
def advance(
    problem: Problem,
    atcs: Atcs,
    settings: ColonySettings,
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
    size, cursor = problem.size, colony.cursor[0]
    effort = 1 if problem.dispatcher is None else size
    while work > 0 and cursor["iteration"] < iteration_limit:
        ant = cursor["ant"]
        order = colony.orders[ant]
        if cursor["position"] == 0:
            build(problem, atcs, settings, colony, random, order)
            moves.load(problem, tour, order)
            cursor["position"], cursor["since_gain"] = 1, 0
            cursor["evaluations"] += 1
            work -= 1 + size * size // 4
        elif settings.reach > 0 and cursor["since_gain"] < size - 1:
            first = cursor["position"]
            changed = exchange_from(problem, problem.dispatcher, tour, first, settings.reach)
            tried = min(settings.reach, size - first)
            cursor["since_gain"] = 0 if changed else cursor["since_gain"] + 1
            cursor["position"] = first % (size - 1) + 1
            cursor["evaluations"] += tried
            work -= tried * effort + (size // 4 if changed else 0)
        else:
            moves.copy_order(tour.jobs[1 : size + 1], order)
            colony.twt[ant], colony.energy[ant], breach = score(problem, order)
            if breach == 0:
                offer(archive, colony.twt[ant], colony.energy[ant], order)
            cursor["position"], cursor["ant"] = 0, (ant + 1) % len(colony.orders)
            if cursor["ant"] == 0:
                update_pheromone(problem, settings, colony)
                cursor["iteration"] += 1
