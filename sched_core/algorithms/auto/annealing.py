"""Simulated annealing over block exchanges, towards one goal on the front."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, covers, offer
from sched_core.algorithms.auto.campaigns import draw_campaign_moves, find_campaigns
from sched_core.algorithms.auto.proposals import (
    CAMPAIGNS,
    Annealer,
    draw_batch,
    draw_origins,
    note_move,
)
from sched_core.algorithms.goals import Goal, Scales, cost_of
from sched_core.algorithms.randomness import RandomState, bits_at, random_bits, uniform
from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Order
from sched_core.model.evaluation import Problem

SPREAD = 0.3
# Quantiles of the exponential distribution: Metropolis thresholds without a logarithm a move.
THRESHOLDS = -np.log((np.arange(256) + 0.5) / 256)


class Cooling(NamedTuple):
    """A move's temperature is heat · (base + per_late_weight · the weight of the late jobs from it
    on), since a minute of setup there costs about that weight. With one temperature for all, the
    sequence's start would freeze while its end still boils. Heat falls geometrically."""

    first: float
    last: float
    base: float
    per_late_weight: float
    batches: int


@inline_kernel
def cooling_for(
    goal: Goal, scales: Scales, heat: float, last: float, batches: int, random: RandomState
) -> Cooling:
    """Each anneal runs somewhat hotter or colder, as no one temperature suits every instance."""
    spread = np.exp(SPREAD * (2 * uniform(random) - 1))
    base = scales.twt + scales.energy * (goal.price + goal.excess_price / 4)
    return Cooling(heat * spread, last * spread, base, scales.setup, batches)


@inline_kernel
def _sift(
    problem: Problem,
    annealer: Annealer,
    count: int,
    goal: Goal,
    margin: float,
    warmth: tuple[float, float],
) -> int:
    """Draw each move's luck, and keep those in the batch whose O(1) bound comes within `margin` of
    it. `warmth` is the temperature at the start, and its fall with each late weight. Returns how
    many."""
    tour, batch, kept = annealer.tour, annealer.batch, np.uint64(0)
    energy, quantile = tour.energy_sum[problem.size], bits_at(random_bits(annealer.random), 0, 8)
    allowed = cost_of(goal, 0.0, energy) + margin
    for row in range(unsigned(count)):
        move = (batch[row, 0], batch[row, 1], batch[row, 2], batch[row, 3])
        quantile = (quantile + 157) & 255  # Near the golden ratio: evenly spread.
        temperature = warmth[0] - warmth[1] * tour.late_weight_sum[unsigned(move[0] - 1)]
        annealer.luck[kept] = luck = temperature * THRESHOLDS[np.uint64(quantile)]
        bound = moves.twt_change_bound(problem, tour, move, moves.shifts_of(problem, tour, move))
        cost = cost_of(goal, bound, energy + moves.energy_change(problem, tour, move))
        batch[kept, 0], batch[kept, 1], batch[kept, 2], batch[kept, 3] = move
        kept += np.uint64(cost <= allowed + luck)
    return signed(kept)


@inline_kernel
def _try(
    problem: Problem,
    annealer: Annealer,
    archive: Archive,
    goal: Goal,
    move: moves.Move,
    luck: float,
    margin: float,
) -> bool:
    """Make the move if it costs no more than `luck`. The archive also gets what it would lead to,
    if that costs at most `margin` more."""
    tour, size, (a, b, c, d) = annealer.tour, problem.size, move
    twt, energy = tour.twt_sum[size], tour.energy_sum[size]
    changed = energy + moves.energy_change(problem, tour, move)
    limit = luck + cost_of(goal, 0.0, energy) - cost_of(goal, 0.0, changed)
    shifts = moves.shifts_of(problem, tour, move)
    bound = moves.twt_change_bound(problem, tour, move, shifts)
    if bound > limit and (bound > limit + margin or covers(archive, twt + bound, changed)):
        return False
    change = moves.twt_change(problem, tour, move, shifts, limit + margin)
    if change > limit and (change > limit + margin or covers(archive, twt + change, changed)):
        return False
    # Trades that change nothing would use up a campaign's slack: earlier due times go first.
    is_idle = annealer.style.within >= 0 and abs(change) <= problem.twt_noise and changed == energy
    if is_idle and problem.due[tour.jobs[c]] >= problem.due[tour.jobs[a]]:
        return False
    for _ in range(1 if change <= limit else 2):
        moves.apply(problem, tour, move)
        offer(archive, tour.twt_sum[size], tour.energy_sum[size], tour.jobs[1 : size + 1])
        move = (a, a + d - c, d - b + a, d)  # It undoes the first.
    return change <= limit


@shared_kernel
def anneal(
    problem: Problem,
    annealer: Annealer,
    archive: Archive,
    goal: Goal,
    cooling: Cooling,
    movable: int,
    order: Order,
) -> int:
    """Anneal from `order`, and leave in it the best state moved to. Returns the moves tried."""
    tour, batch, style, size = annealer.tour, annealer.batch, annealer.style, problem.size
    moves.load(problem, tour, order)
    heat, decay = cooling.first, (cooling.last / cooling.first) ** (1 / cooling.batches)
    best, tried = np.inf, 0
    for step in range(cooling.batches):
        heat *= decay
        if step & 7 == 0:
            draw_origins(problem, annealer, movable)
        if step & 3 == 0 and style.within >= 0:
            find_campaigns(problem.setup, annealer, movable)
        if style.mix[step & 15] == CAMPAIGNS:
            count = draw_campaign_moves(problem.setup, annealer, movable)
        else:
            count = draw_batch(annealer, movable, style.mix[step & 15])
        tried += count
        scale = cooling.base + cooling.per_late_weight * tour.late_weight_sum[size]
        margin, warmth = style.margin * scale, (heat * scale, heat * cooling.per_late_weight)
        for row in range(_sift(problem, annealer, count, goal, margin, warmth)):
            move = (batch[row, 0], batch[row, 1], batch[row, 2], batch[row, 3])
            if _try(problem, annealer, archive, goal, move, annealer.luck[row], margin):
                note_move(annealer, move)
                cost = cost_of(goal, tour.twt_sum[size], tour.energy_sum[size])
                if cost < best:
                    best = cost
                    moves.copy_order(tour.jobs[1 : size + 1], order)
    return tried
