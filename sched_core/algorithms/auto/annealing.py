"""Simulated annealing over block exchanges, towards one goal on the front."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, covers, insert
from sched_core.algorithms.randomness import RandomState, random_bits
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.evaluation import Problem

CANDIDATE_BITS = 6
CANDIDATES = 1 << CANDIDATE_BITS
BATCH = 64
# How a move is drawn. All but the last two make a candidate the successor of some job.
TWO_CANDIDATES, SHORT_BLOCK, TWO_SHORT_BLOCKS, DOUBLE_BRIDGE, ANY_INSERTION, ANY_SWAP = range(6)
MIX_WITH_SETUPS = np.array([0, 1, 2, 3, 0, 1, 2, 4, 0, 1, 2, 3, 0, 1, 3, 5])
MIX_WITHOUT_SETUPS = np.array([4, 5] * 8)
_BLOCK_LENGTHS = np.array([1] * 7 + [2] * 3 + [3] * 2 + [4, 5, 6, 8])
# Quantiles of the exponential distribution: Metropolis thresholds without a logarithm a move.
THRESHOLDS = -np.log((np.arange(256) + 0.5) / 256)


class Goal(NamedTuple):
    """Minimise TWT + price · energy + excess_price · max(0, energy − cap)."""

    price: float
    cap: float
    excess_price: float


class Cooling(NamedTuple):
    """The temperature is heat · (base + per_late_weight · the weight of the late jobs), since a
    minute of setup costs about that weight. Heat falls geometrically from `first` to `last`."""

    first: float
    last: float
    base: float
    per_late_weight: float
    batches: int


class Annealer(NamedTuple):
    tour: moves.Tour
    candidates: Order  # (job, CANDIDATES): successors worth trying, the best several times.
    mix: Ints
    batch: Ints
    random: RandomState


def make_annealer(problem: Problem, candidates: Order, random: RandomState) -> Annealer:
    mix = MIX_WITH_SETUPS if problem.setup.any() else MIX_WITHOUT_SETUPS
    batch = np.zeros((BATCH + 1, 4), np.int64)
    return Annealer(moves.make_tour(problem), candidates.copy(), mix, batch, random)


@inline_kernel
def cost_of(goal: Goal, twt: float, energy: float) -> float:
    return twt + goal.price * energy + goal.excess_price * max(energy - goal.cap, 0.0)


@inline_kernel
def _field(bits: np.uint64, shift: int, width: int) -> int:
    return int(np.int64((bits >> np.uint64(shift)) & np.uint64((1 << width) - 1)))


@inline_kernel
def _cut_before_candidate(annealer: Annealer, cut: int, column: int) -> int:
    job = annealer.tour.jobs[np.uint64(cut)]
    return int(np.int64(annealer.tour.position[annealer.candidates[job, np.uint64(column)]])) - 1


@inline_kernel
def propose(
    annealer: Annealer, movable: int, kind: int, bits: np.uint64
) -> tuple[moves.Move, bool]:
    """A move on the first `movable` positions, and whether it is valid. Cut k follows position k.

    It has no branch that depends on chance: a mispredicted one costs as much as a whole draw.
    """
    i = _field(bits, 0, 16) * (movable + 1) >> 16
    length = _BLOCK_LENGTHS[_field(bits, 16, 4)]
    if kind < ANY_INSERTION:
        j = _cut_before_candidate(annealer, i, _field(bits, 20, CANDIDATE_BITS))
    else:
        distance = 1 + (_field(bits, 20, 8) * _field(bits, 40, 8) * min(movable, 250) >> 16)
        j = i + distance if _field(bits, 48, 1) else i - distance
    k = j + length if _field(bits, 28, 1) else i - length
    if kind == TWO_CANDIDATES:
        k = _cut_before_candidate(annealer, j, _field(bits, 32, CANDIDATE_BITS))
    if kind in (TWO_CANDIDATES, SHORT_BLOCK, ANY_INSERTION):
        # Three new arcs keep one sequence only if their cuts are in cyclic order.
        first, last = min(i, j, k), max(i, j, k)
        middle = i + j + k - first - last
        valid = int(i < j) + int(j < k) + int(k < i) == 2
        return (first + 1, middle, middle + 1, last), valid & (first >= 0) & (last <= movable)
    if kind == DOUBLE_BRIDGE:
        p = min(max(k, 0), movable)
        q = _cut_before_candidate(annealer, p, _field(bits, 32, CANDIDATE_BITS))
    elif kind == TWO_SHORT_BLOCKS:
        p, q = i + length, j + _BLOCK_LENGTHS[_field(bits, 32, 4)]
    else:
        p, q = i + 1, j + 1
    # Two pairs of cuts trade successors, which keeps one sequence only if the pairs interleave.
    i, j, p, q = min(i, j), max(i, j), min(p, q), max(p, q)
    a, b, c, d = min(i, p), max(i, p), min(j, q), max(j, q)
    valid = (a >= 0) & (a < b) & (b <= c) & (c < d) & (d <= movable) & ((i < p) == (j < q))
    return (a + 1, b, c + 1, d), valid


@inline_kernel
def _draw_batch(annealer: Annealer, movable: int, kind: int) -> int:
    count, batch = np.uint64(0), annealer.batch
    for _ in range(BATCH):
        move, valid = propose(annealer, movable, kind, random_bits(annealer.random))
        batch[count, 0], batch[count, 1], batch[count, 2], batch[count, 3] = move
        count += np.uint64(valid)
    return int(np.int64(count))


@kernel
def anneal(
    problem: Problem,
    annealer: Annealer,
    archive: Archive,
    goal: Goal,
    cooling: Cooling,
    movable: int,
    order: Order,
) -> int:
    """Anneal from `order`, and leave in it the best state moved to. Returns the moves tried.

    The acceptance threshold is drawn before the move is costed, so the O(1) bound on tardiness
    rejects most moves unseen. Every accepted state is offered to the archive.
    """
    tour, batch, size = annealer.tour, annealer.batch, problem.size
    moves.load(problem, tour, order)
    heat, decay = cooling.first, (cooling.last / cooling.first) ** (1 / cooling.batches)
    best, tried = np.inf, 0
    for step in range(cooling.batches):
        heat *= decay
        count = _draw_batch(annealer, movable, annealer.mix[step & 15])
        quantile = _field(random_bits(annealer.random), 0, 8)
        tried += count
        for row in range(count):
            move = (batch[row, 0], batch[row, 1], batch[row, 2], batch[row, 3])
            energy = tour.energy_sum[size]
            changed = energy + moves.energy_change(problem, tour, move)
            quantile = (quantile + 157) & 255  # Near the golden ratio: evenly spread.
            scale = cooling.base + cooling.per_late_weight * tour.late_weight_sum[size]
            limit = heat * scale * THRESHOLDS[quantile]
            limit += cost_of(goal, 0.0, energy) - cost_of(goal, 0.0, changed)
            shifts = moves.shifts_of(problem, tour, move)
            if moves.twt_change_bound(problem, tour, move, shifts) > limit:
                continue
            if moves.twt_change(problem, tour, move, shifts, limit) > limit:
                continue
            moves.apply(problem, tour, move)
            twt, energy = tour.twt_sum[size], tour.energy_sum[size]
            if not covers(archive, twt, energy):
                insert(archive, twt, energy, tour.jobs[1 : size + 1])
            if cost_of(goal, twt, energy) < best:
                best = cost_of(goal, twt, energy)
                moves.copy_order(tour.jobs[1 : size + 1], order)
    return tried


def cheap_successors(costs: Floats, random: np.random.Generator) -> Order:
    """A candidate table: each job's 16 cheapest successors, the cheapest most often.

    Costs are first balanced by Sinkhorn's iteration, a soft form of assignment duals: a job that
    many others reach cheaply is a poor candidate for any one of them.
    """
    softness = float(costs.mean()) / 10 or 1.0
    affinity = np.exp(-np.minimum((costs - costs.min(axis=1, keepdims=True)) / softness, 50))
    affinity = affinity.astype(np.float32) * (1 + 1e-3 * random.random(costs.shape, np.float32))
    np.fill_diagonal(affinity, 0)
    demand = np.ones(len(costs), np.float32)
    for _ in range(min(100, 10_000 // len(costs))):
        # einsum, as a matrix product would start BLAS threads that the user did not allow.
        supply = 1 / np.einsum("ij,j->i", affinity, demand).clip(1e-12, 1e12)
        demand = 1 / np.einsum("ij,i->j", affinity, supply).clip(1e-12, 1e12)
    affinity *= -demand
    count = min(16, len(costs) - 1)
    cheapest = np.argpartition(affinity, count - 1, axis=1)[:, :count]
    ranked = np.take_along_axis(affinity, cheapest, axis=1).argsort(axis=1)
    ranks = (count * ((np.arange(CANDIDATES) + 0.5) / CANDIDATES) ** 2).astype(np.int64)
    return np.take_along_axis(cheapest, ranked[:, ranks], axis=1).astype(np.uint16, order="C")
