"""`auto` under prices: annealing on sequence and waits together, re-timed exactly at the end."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, covers, insert
from sched_core.algorithms.auto.annealing import THRESHOLDS, Annealer, make_annealer, propose
from sched_core.algorithms.moves import copy_order, energy_change
from sched_core.algorithms.randomness import RandomState, below, random_bits, uniform
from sched_core.algorithms.shop import timed_moves
from sched_core.algorithms.shop.market import Market, offer_plan
from sched_core.algorithms.shop.timing import NEVER_LATER, Timer, make_timer, retime
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Order

STAGES = 32
NEIGHBOURS = 6
LONGEST_MOVE = 80  # Positions.
MOVES_A_JOB_SQUARED, MOST_MOVES = 10, 40_000
LEAST_LATE_SHARE, CHEAPEST_SHARE = 0.2, 0.04
# In typical steps of cost: the heat at an anneal's start and end; the most that a move is taken
# to save; and the most setup energy that a move may add and still be costed.
FIRST_HEAT, LAST_HEAT = (0.02, 0.7), 0.04
LIKELY_SAVING, LIKELY_SETUP = 2.0, 0.15
HARDENING = 1.1  # Of the cap on tardiness, in each stage.


class Aim(NamedTuple):
    """Minimise cost + price · TWT + excess_price · max(0, TWT − cap)."""

    price: float
    cap: float
    excess_price: float


class Searcher(NamedTuple):
    annealer: Annealer
    timed: timed_moves.Timed
    timer: Timer
    plan: Order
    met: Order
    cost_step: float  # What moving one job typically changes, in cost and in tardiness.
    twt_step: float
    mean_price: float
    least_late_share: float


def make_searcher(
    market: Market, candidates: Order, random: RandomState, only_tardiness: bool
) -> Searcher:
    problem = market.problem
    annealer = make_annealer(problem, candidates, random)
    minutes = float(problem.minutes[:-1].mean())
    swing = market.per_kwh.std() * market.power[:-1].mean() * minutes
    gaps = np.abs(market.per_kwh).mean() * problem.energy[:100].std()
    plan, met = np.zeros((2, 2 * problem.size + 64), np.uint16)[:, : 2 * problem.size]
    return Searcher(
        annealer,
        timed_moves.make_timed(annealer.tour),
        make_timer(market),
        plan,
        met,
        float(swing + gaps) or market.minute_cost,
        minutes * float(problem.weight[:-1].mean()) or 1.0,
        max(float(market.per_kwh.mean()), 0.0),
        1.0 if only_tardiness else LEAST_LATE_SHARE,
    )


@inline_kernel
def _between(random: RandomState, low: float, high: float) -> float:
    """Evenly spread on a logarithmic scale."""
    return float(low * (high / low) ** uniform(random))


@inline_kernel
def _draw_aim(searcher: Searcher, archive: Archive) -> tuple[int, Aim]:
    """A point to start from: an end of the front, or one drawn evenly along its length."""
    random, last = searcher.annealer.random, archive.size[0] - 1
    twt, cost = archive.twt, archive.energy
    slope = max(cost[0] - cost[last], searcher.cost_step) / max(
        twt[last] - twt[0], searcher.twt_step
    )
    choice = uniform(random)
    if searcher.least_late_share <= choice < searcher.least_late_share + CHEAPEST_SHARE:
        return last, Aim(slope * _between(random, 1e-4, 0.1), np.inf, 0.0)
    if choice < searcher.least_late_share:
        price = _between(random, 0.1, 10) * searcher.cost_step / searcher.twt_step
        return below(random, 2) * below(random, min(last, NEIGHBOURS) + 1), Aim(0.0, twt[0], price)
    length = slope * (twt[last] - twt[0]) + cost[0] - cost[last]
    target, point = slope * twt[0] - cost[0] + length * uniform(random) ** 2, 0
    while point < last and slope * twt[point + 1] - cost[point + 1] < target:
        point += 1
    reach = 1 + below(random, 4 * NEIGHBOURS)
    left, right = max(point - reach, 0), min(point + reach, last)
    if left < right:
        slope = (cost[left] - cost[right]) / (twt[right] - twt[left])
    slope *= _between(random, 0.5, 2)
    after = min(point + 1, last)
    if below(random, 2):
        return after, Aim(slope, np.inf, 0.0)
    cap = twt[point] + uniform(random) * (twt[after] - twt[point])
    return after if below(random, 2) else point, Aim(0.3 * slope, cap, slope)


@inline_kernel
def _lateness_cost(aim: Aim, twt: float) -> float:
    return aim.price * twt + aim.excess_price * max(twt - aim.cap, 0.0)


@kernel
def _anneal(
    market: Market, searcher: Searcher, archive: Archive, aim: Aim, heat: float, count: int
) -> None:
    """Anneal from `searcher.plan` and leave the last state in it. As it cools, the cap hardens."""
    annealer, timed, size = searcher.annealer, searcher.timed, market.problem.size
    random, tour = annealer.random, annealer.tour
    timed_moves.load(market, timed, searcher.plan)
    decay = min((LAST_HEAT * searcher.cost_step / heat) ** (1 / STAGES), 0.97)
    for _ in range(STAGES):
        heat *= decay
        quantile = below(random, 256)
        aim = Aim(aim.price, aim.cap, aim.excess_price * HARDENING)
        for step in range(count // STAGES):
            quantile = (quantile + 157) & 255
            luck = heat * THRESHOLDS[quantile]
            if market.most_waiting and step & 7 == 0:
                span = timed_moves.move_wait(market, timed, random)
            else:
                kind = annealer.mix[below(random, 16)] if step & 1 else 4 + (step >> 1 & 1)
                move, valid = propose(annealer, size, kind, random_bits(random))
                if not valid or move[3] - move[0] > LONGEST_MOVE:
                    continue
                dearer = energy_change(market.problem, tour, move) * searcher.mean_price
                if dearer > luck + LIKELY_SETUP * searcher.cost_step:
                    continue
                span = timed_moves.exchange(market, timed, move, random)
            allowance = _lateness_cost(aim, tour.twt_sum[size]) + luck
            # Costing ends early once the lateness is more than any likely saving could pay for.
            most = allowance + LIKELY_SAVING * searcher.cost_step
            most_twt = most / (aim.price + 1e-300)
            if most_twt > aim.cap:
                most_twt = (most + aim.excess_price * aim.cap) / (aim.price + aim.excess_price)
            twt, cost = timed_moves.try_out(market, timed, span, most_twt)
            if not cost + _lateness_cost(aim, twt) <= timed.cost_sum[size] + allowance:
                timed_moves.take_back(timed, span)
                continue
            timed_moves.keep(market, timed, span[0])
            if not covers(archive, tour.twt_sum[size], timed.cost_sum[size]):
                timed_moves.write_plan(timed, searcher.met)
                insert(archive, tour.twt_sum[size], timed.cost_sum[size], searcher.met)
    timed_moves.write_plan(timed, searcher.plan)


@inline_kernel
def _kick(market: Market, searcher: Searcher, archive: Archive, aim: Aim) -> None:
    """Swap a few jobs and re-time, which reaches patterns of waiting that no single move does."""
    random, size, trial = searcher.annealer.random, market.problem.size, searcher.met
    copy_order(searcher.plan, trial)
    for _ in range(below(random, 4)):
        i = below(random, size)
        j = min(i + 1 + below(random, 8), size - 1)
        trial[i], trial[j] = trial[j], trial[i]
    retime(market, searcher.timer, trial, aim.price + aim.excess_price, False)
    if offer_plan(archive, market, trial)[0] < np.inf:
        copy_order(trial, searcher.plan)


@kernel
def improve(market: Market, searcher: Searcher, archive: Archive, _progress: float) -> int:
    """One anneal from a point of the front. Returns the moves tried."""
    random, size, plan = searcher.annealer.random, market.problem.size, searcher.plan
    point, aim = _draw_aim(searcher, archive)
    copy_order(archive.orders[archive.slots[point]], plan)
    if below(random, size) < 4:
        _kick(market, searcher, archive, aim)
    count = STAGES + min(MOVES_A_JOB_SQUARED * size * size, MOST_MOVES)
    step = searcher.cost_step + 0.1 * (aim.price + aim.excess_price) * searcher.twt_step
    _anneal(market, searcher, archive, aim, step * _between(random, *FIRST_HEAT), count)
    retime(market, searcher.timer, plan, NEVER_LATER * market.minute_cost, True)
    offer_plan(archive, market, plan)
    price = aim.price if aim.price else NEVER_LATER * market.minute_cost
    retime(market, searcher.timer, plan, price, False)
    offer_plan(archive, market, plan)
    return count
