"""Simulated annealing over block exchanges, towards one goal on the front."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms import moves
from sched_core.algorithms.archive import Archive, covers, offer
from sched_core.algorithms.auto.campaigns import draw_campaign_moves, find_campaigns
from sched_core.algorithms.auto.proposals import (
    CAMPAIGNS,
    MIX_LENGTH,
    Annealer,
    draw_batch,
    draw_origins,
    note_move,
)
from sched_core.algorithms.goals import SequenceGoal, cost_of
from sched_core.algorithms.randomness import (
    QUANTILE_BITS,
    RandomState,
    bits_at,
    next_threshold,
    random_bits,
    uniform,
)
from sched_core.algorithms.scales import NO_CAMPAIGNS, Scales
from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Order
from sched_core.model.evaluation import Problem

HEAT_SPREAD = 0.3  # On a logarithmic scale.
ORIGINS_EVERY, CAMPAIGNS_EVERY = 8, 4  # Batches, after which these are worked out anew.


class Cooling(NamedTuple):
    """A move's temperature is heat · (base + per_late_weight · the weight of the late jobs from it
    on), since a minute of setup there costs about that weight. With one temperature for all, the
    sequence's start would freeze while its end still boils. Heat falls geometrically."""

    first_heat: float
    last_heat: float
    base: float
    per_late_weight: float
    batches: int


@inline_kernel
def cooling_for(
    goal: SequenceGoal, scales: Scales, heat: float, last: float, batches: int, random: RandomState
) -> Cooling:
    """Each anneal runs somewhat hotter or colder, as no one temperature suits every instance."""
    spread = np.exp(HEAT_SPREAD * (2 * uniform(random) - 1))
    base = scales.twt + scales.energy * (goal.twt_per_energy + goal.twt_per_excess / 4)
    return Cooling(heat * spread, last * spread, base, scales.setup, batches)


@inline_kernel
def _screen(
    problem: Problem,
    annealer: Annealer,
    count: int,
    goal: SequenceGoal,
    margin: float,
    hottest: float,
    fall: float,
) -> int:
    """Draw each move's threshold, and keep those in the batch whose O(1) bound comes within
    `margin` of it. Returns how many.

    The temperature is `hottest` at the sequence's start, and has that `fall` for each late weight.
    """
    tour, batch, kept = annealer.tour, annealer.batch, np.uint64(0)
    energy = tour.energy_sum[problem.size]
    quantile = bits_at(random_bits(annealer.random), 0, QUANTILE_BITS)
    allowed = cost_of(goal, 0.0, energy) + margin
    for row in range(unsigned(count)):
        move = moves.read_move(batch, row)
        temperature = hottest - fall * tour.late_weight_sum[unsigned(move[0] - 1)]
        quantile, threshold = next_threshold(quantile, temperature)
        bound = moves.twt_change_bound(problem, tour, move, moves.shifts_of(problem, tour, move))
        cost = cost_of(goal, bound, energy + moves.energy_change(problem, tour, move))
        # The next overwrites one that is not kept, which takes no branch.
        annealer.thresholds[kept] = threshold
        moves.write_move(batch, kept, move)
        kept += np.uint64(cost <= allowed + threshold)
    return signed(kept)


@inline_kernel
def _try(
    problem: Problem,
    annealer: Annealer,
    archive: Archive,
    goal: SequenceGoal,
    move: moves.Move,
    threshold: float,
    margin: float,
) -> bool:
    """Make the move if it costs no more than `threshold`. The archive also gets what it would lead
    to, if that costs at most `margin` more."""
    tour, size, (a, b, c, d) = annealer.tour, problem.size, move
    twt, energy = tour.twt_sum[size], tour.energy_sum[size]
    new_energy = energy + moves.energy_change(problem, tour, move)
    limit = threshold + cost_of(goal, 0.0, energy) - cost_of(goal, 0.0, new_energy)  # On TWT.
    shifts = moves.shifts_of(problem, tour, move)
    bound = moves.twt_change_bound(problem, tour, move, shifts)
    if bound > limit and (bound > limit + margin or covers(archive, twt + bound, new_energy)):
        return False
    change = moves.twt_change(problem, tour, move, shifts, limit + margin)
    if change > limit and (change > limit + margin or covers(archive, twt + change, new_energy)):
        return False
    # Trades that change nothing would use up a campaign's slack: earlier due times go first.
    has_campaigns = annealer.settings.campaign_setup != NO_CAMPAIGNS
    is_neutral = has_campaigns and abs(change) <= problem.twt_noise and new_energy == energy
    if is_neutral and problem.due[tour.jobs[c]] >= problem.due[tour.jobs[a]]:
        return False
    # A move that is only for the archive is made and then undone. A loop compiles `apply` once.
    is_accepted = change <= limit
    for _ in range(1 if is_accepted else 2):
        moves.apply(problem, tour, move)
        offer(archive, tour.twt_sum[size], tour.energy_sum[size], tour.jobs[1 : size + 1])
        move = (a, a + d - c, d - b + a, d)
    return is_accepted


@shared_kernel
def anneal(
    problem: Problem,
    annealer: Annealer,
    archive: Archive,
    goal: SequenceGoal,
    cooling: Cooling,
    movable: int,
    order: Order,
) -> int:
    """Anneal the first `movable` positions of `order`, and leave in it the best sequence moved to.
    Returns the moves tried."""
    tour, settings, size = annealer.tour, annealer.settings, problem.size
    moves.load(problem, tour, order)
    heat = cooling.first_heat
    decay = (cooling.last_heat / heat) ** (1 / cooling.batches)
    best, tried = np.inf, 0
    for turn in range(cooling.batches):
        heat *= decay
        if turn % ORIGINS_EVERY == 0:
            draw_origins(problem, annealer, movable)
        if turn % CAMPAIGNS_EVERY == 0 and settings.campaign_setup != NO_CAMPAIGNS:
            find_campaigns(problem.setup, annealer, movable)
        kind = settings.mix[turn % MIX_LENGTH]
        if kind == CAMPAIGNS:
            count = draw_campaign_moves(problem.setup, annealer, movable)
        else:
            count = draw_batch(annealer, movable, kind)
        tried += count
        scale = cooling.base + cooling.per_late_weight * tour.late_weight_sum[size]
        margin, fall = settings.margin * scale, heat * cooling.per_late_weight
        kept = _screen(problem, annealer, count, goal, margin, heat * scale, fall)
        for row in range(unsigned(kept)):
            move = moves.read_move(annealer.batch, row)
            if _try(problem, annealer, archive, goal, move, annealer.thresholds[row], margin):
                note_move(annealer, move)
                cost = cost_of(goal, tour.twt_sum[size], tour.energy_sum[size])
                if cost < best:
                    best = cost
                    moves.copy_order(tour.jobs[1 : size + 1], order)
    return tried
