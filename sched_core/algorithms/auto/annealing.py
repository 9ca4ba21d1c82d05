"""Simulated annealing over block exchanges, towards one goal on the front."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, covers, insert
from sched_core.algorithms.auto.campaigns import draw_campaign_moves
from sched_core.algorithms.candidates import CANDIDATE_BITS
from sched_core.algorithms.goals import Goal, Scales, cost_of
from sched_core.algorithms.randomness import RandomState, bits_at, random_bits, uniform
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Ints, Order
from sched_core.model.evaluation import Problem

BATCH = 64
LAST_HEAT, SPREAD = 0.2, 0.3
# How a move is drawn. All but the last two make a candidate the successor of some job.
TWO_CANDIDATES, SHORT_BLOCK, TWO_SHORT_BLOCKS, DOUBLE_BRIDGE, ANY_INSERTION, ANY_SWAP = range(6)
MIX_WITH_SETUPS = np.array([0, 1, 2, 3, 0, 1, 2, 4, 0, 1, 2, 3, 0, 1, 3, 5])
CAMPAIGNS = 6
MIX_WITH_FAMILIES = np.array([6, 1, 6, 4, 6, 2, 6, 5, 6, 1, 6, 4, 6, 0, 6, 6])
MIX_WITHOUT_SETUPS = np.array([4, 5] * 8)
_BLOCK_LENGTHS = np.array([1] * 7 + [2] * 3 + [3] * 2 + [4, 5, 6, 8])
# Quantiles of the exponential distribution: Metropolis thresholds without a logarithm a move.
THRESHOLDS = -np.log((np.arange(256) + 0.5) / 256)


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
    campaigns: Ints  # (first | last, position): the ends of the campaign that each is in.
    within: float  # The longest setup within a campaign; negative where there are no families.


def make_annealer(
    problem: Problem, candidates: Order, random: RandomState, within: float = -1.0
) -> Annealer:
    mix = (
        MIX_WITH_FAMILIES
        if within >= 0
        else MIX_WITH_SETUPS
        if problem.setup.any()
        else MIX_WITHOUT_SETUPS
    )
    campaigns = np.zeros((2, problem.size + 16), np.int64)
    batch = np.zeros((BATCH + 1, 4), np.int64)
    return Annealer(
        moves.make_tour(problem), candidates.copy(), mix, batch, random, campaigns, within
    )


@inline_kernel
def cooling_for(
    goal: Goal, scales: Scales, heat: float, batches: int, random: RandomState
) -> Cooling:
    """Each anneal runs somewhat hotter or colder, as no one temperature suits every instance."""
    spread = np.exp(SPREAD * (2 * uniform(random) - 1))
    base = scales.twt + scales.energy * (goal.price + goal.excess_price / 4)
    return Cooling(heat * spread, LAST_HEAT * spread, base, scales.setup, batches)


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
    i = bits_at(bits, 0, 16) * (movable + 1) >> 16
    length = _BLOCK_LENGTHS[bits_at(bits, 16, 4)]
    if kind < ANY_INSERTION:
        j = _cut_before_candidate(annealer, i, bits_at(bits, 20, CANDIDATE_BITS))
    else:
        distance = 1 + (bits_at(bits, 20, 8) * bits_at(bits, 40, 8) * min(movable, 250) >> 16)
        j = i + distance if bits_at(bits, 48, 1) else i - distance
    k = j + length if bits_at(bits, 28, 1) else i - length
    if kind == TWO_CANDIDATES:
        k = _cut_before_candidate(annealer, j, bits_at(bits, 32, CANDIDATE_BITS))
    if kind in (TWO_CANDIDATES, SHORT_BLOCK, ANY_INSERTION):
        # Three new arcs keep one sequence only if their cuts are in cyclic order.
        first, last = min(i, j, k), max(i, j, k)
        middle = i + j + k - first - last
        valid = int(i < j) + int(j < k) + int(k < i) == 2
        return (first + 1, middle, middle + 1, last), valid & (first >= 0) & (last <= movable)
    if kind == DOUBLE_BRIDGE:
        p = min(max(k, 0), movable)
        q = _cut_before_candidate(annealer, p, bits_at(bits, 32, CANDIDATE_BITS))
    elif kind == TWO_SHORT_BLOCKS:
        p, q = i + length, j + _BLOCK_LENGTHS[bits_at(bits, 32, 4)]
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
        kind = annealer.mix[step & 15]
        if kind == CAMPAIGNS:
            count = draw_campaign_moves(
                problem.setup,
                tour.jobs,
                movable,
                annealer.within,
                annealer.campaigns,
                batch,
                annealer.random,
            )
        else:
            count = _draw_batch(annealer, movable, kind)
        quantile = bits_at(random_bits(annealer.random), 0, 8)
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
            change = moves.twt_change(problem, tour, move, shifts, limit)
            if change > limit:
                continue
            # Trades that change nothing would use up a campaign's slack: earlier due times go
            # first.
            is_idle = (
                annealer.within >= 0 and abs(change) <= problem.twt_noise and changed == energy
            )
            if is_idle and problem.due[tour.jobs[move[2]]] >= problem.due[tour.jobs[move[0]]]:
                continue
            moves.apply(problem, tour, move)
            twt, energy = tour.twt_sum[size], tour.energy_sum[size]
            if not covers(archive, twt, energy):
                insert(archive, twt, energy, 0.0, tour.jobs[1 : size + 1])
            if cost_of(goal, twt, energy) < best:
                best = cost_of(goal, twt, energy)
                moves.copy_order(tour.jobs[1 : size + 1], order)
    return tried
