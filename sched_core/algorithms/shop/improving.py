"""One step of the shop search: choose a plan and an aim, anneal, and keep what came of it."""

import math
from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive
from sched_core.algorithms.moves import copy_order
from sched_core.algorithms.randomness import RandomState, below, log_uniform, uniform
from sched_core.algorithms.shop.aims import aim_at_front, choose_focus, front_slope
from sched_core.algorithms.shop.annealing import STAGES, Aim, Annealer, Heating, anneal
from sched_core.algorithms.shop.floor import (
    BREACH,
    LATE_WEIGHT,
    load,
    make_floor,
    sum_at,
)
from sched_core.algorithms.shop.plans import Figures, offer_plan
from sched_core.algorithms.shop.pool import PlanPool, admit_plan, make_plan_pool, mate
from sched_core.algorithms.shop.proposals import make_proposer
from sched_core.algorithms.shop.scales import ShopScales
from sched_core.algorithms.shop.timing import NEVER_LATER, Timer, make_timer, retime
from sched_core.algorithms.shop.trials import make_trial
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Floats, Order
from sched_core.model.plant import Plant

MOST_JOBS_TO_BREED = 200
# Prices of tardiness, as multiples of the front's overall slope.
GROUP_PRICES = np.array([1000, 8, 2.5, 1, 0.4, 0.1, 0.003])
FOCUS = 64  # The most jobs that an anneal from the front works on.
MOVES_A_JOB, PRICED_MOVES_A_JOB = 130.0, 400.0
# In typical steps of cost: the range in which an anneal begins, and where it ends.
HEAT_LOW, HEAT_HIGH, LAST_HEAT = 0.3, 2.0, 0.1
PRICED_LOW, PRICED_HIGH, PRICED_LAST = 0.02, 0.7, 0.04
TWT_SHARE = 0.03  # Of a job's moving by its own length, as a step of tardiness.
FRONT_SHARE = 0.7  # Of the anneals at the run's end; none at its start.
END_SHARE = 0.2  # Of those from the front aim at its least-late end.
DISTINCT = 0.35  # The share of arcs in which a group's members differ. It falls to 0 over the run.
MEMBERS = 0.42  # A group's size, over the root of its anneals.


class Searcher(NamedTuple):
    annealer: Annealer
    pool: PlanPool
    timer: Timer
    scales: ShopScales
    plan: Order
    closest: Order  # The plan with the least breach, while none keeps the rules.
    starts: Floats
    gauges: Floats
    least_late_share: float


STRICTNESS, LEAST_BREACH = range(2)


def make_searcher(
    plant: Plant,
    scales: ShopScales,
    candidates: Order,
    first: Order,
    anneals: float,
    random: RandomState,
    only_tardiness: bool,
) -> Searcher:
    """`first` is where it starts while the archive is empty; `anneals`, about how many it will
    make."""
    prices = GROUP_PRICES[:1] if only_tardiness or not scales.twt else GROUP_PRICES
    members = min(max(round(MEMBERS * math.sqrt(anneals / len(prices))), 2), 100)
    breeds = plant.size <= MOST_JOBS_TO_BREED and not plant.is_priced
    plan, met, closest = np.tile(np.pad(first, (0, 64)), (3, 1))[:, : len(first)]
    proposer = make_proposer(plant, candidates, scales.has_campaigns, random)
    mean_price = max(float(plant.rates[:, 0].mean()), 0.0)
    return Searcher(
        Annealer(make_floor(plant), make_trial(plant), proposer, met, scales.spent, mean_price),
        make_plan_pool(plant, prices, members if breeds else 0, first),
        make_timer(plant),
        scales,
        plan,
        closest,
        np.zeros(plant.size),
        np.pad([1.0, np.inf], (0, 14)),
        1.0 if only_tardiness else END_SHARE,
    )


@kernel
def _run(
    plant: Plant,
    searcher: Searcher,
    archive: Archive,
    goal: tuple[float, float, float],
    heat: float,
    last: float,
    focus: int,
    effort: float,
) -> tuple[Figures, int]:
    """Anneal `searcher.plan`. The price of a breach follows how often that ends with one."""
    annealer, scales, gauges = (
        searcher.annealer,
        searcher.scales,
        searcher.gauges,
    )
    floor, random, (price, cap, excess_price) = annealer.floor, annealer.proposer.random, goal
    load(plant, floor, searcher.plan)
    focused = choose_focus(floor, annealer.proposer.focus, focus, random)
    twt_step = 0.1 * scales.twt
    if not plant.is_priced:  # A minute of setup costs about the weight of the late jobs after it.
        late_weight = 0.0
        for line in range(len(plant.lines)):
            late_weight += sum_at(floor, line, floor.counts[line], LATE_WEIGHT) / len(plant.lines)
        twt_step = TWT_SHARE * scales.twt + 0.5 * scales.setup * min(
            late_weight, focused * scales.twt / scales.minutes
        )
    scale = scales.spent + (price + excess_price) * twt_step
    setup_price = (
        log_uniform(random, 1e-4, 0.1)
        * scales.spent
        / (scales.setup or 1.0)
        * (plant.setup_share == 0 and not plant.is_priced)
    )
    breach_price = gauges[STRICTNESS] * log_uniform(random, 0.5, 2) * scale / scales.minutes
    moves = STAGES + int(effort * focused * min(focused / 50, 1.0))
    heating = Heating(scale * heat, scale * min(last, 0.4 * heat), moves, focused)
    figures = anneal(
        plant,
        annealer,
        archive,
        Aim(price, cap, excess_price, setup_price, breach_price),
        heating,
        searcher.plan,
    )
    gauges[STRICTNESS] = min(
        max(gauges[STRICTNESS] * (1.2 if floor.totals[BREACH] else 0.96), 0.1), 100.0
    )
    if figures[3] <= gauges[LEAST_BREACH]:
        gauges[LEAST_BREACH] = figures[3]
        copy_order(searcher.plan, searcher.closest)
    return figures, moves


@inline_kernel
def _start_from_front(searcher: Searcher, archive: Archive) -> tuple[float, float, float]:
    if not archive.size[0]:
        copy_order(searcher.closest, searcher.plan)
        return 0.0, np.inf, 0.0
    random = searcher.annealer.proposer.random
    point, price, cap, excess_price = aim_at_front(
        archive, searcher.scales, random, searcher.least_late_share
    )
    copy_order(archive.orders[archive.slots[point]], searcher.plan)
    return price, cap, excess_price


@kernel
def improve(plant: Plant, searcher: Searcher, archive: Archive, progress: float) -> int:
    """One anneal without prices, of a child of the pool or from the front. Returns the moves
    tried."""
    annealer, pool, scales, plan = (
        searcher.annealer,
        searcher.pool,
        searcher.scales,
        searcher.plan,
    )
    random, (groups, members) = annealer.proposer.random, pool.figures.shape[:2]
    slope, group = front_slope(archive, scales), pool.born[0] % groups
    goal, focus = (slope * pool.prices[group] * (scales.twt > 0), np.inf, 0.0), plant.size
    heat, effort = log_uniform(random, HEAT_LOW, HEAT_HIGH), MOVES_A_JOB
    if pool.born[0] < groups * members:
        _start_from_front(searcher, archive)
        heat, effort = 3 * HEAT_HIGH, 2 * effort
    elif not members or uniform(random) < FRONT_SHARE * progress * (1.0 if groups > 1 else 0.5):
        aimed = _start_from_front(searcher, archive)
        goal, focus = aimed if groups > 1 and (members or group) else goal, signed(FOCUS)
        if not members and not group and archive.size[0]:
            copy_order(archive.orders[archive.slots[0]], plan)
        if not members:
            heat *= log_uniform(random, 0.1, 1.0)
        group = 0
        while group < groups - 1 and slope * pool.prices[group] > 1.7 * (goal[0] + goal[2]):
            group += 1
        if members and below(random, 2):
            mate(plant, pool, annealer.floor, annealer.proposer, group, plan)
            focus = plant.size
    else:
        copy_order(pool.plans[group, below(random, members)], plan)
        mate(plant, pool, annealer.floor, annealer.proposer, group, plan)
    figures, moves = _run(
        plant, searcher, archive, goal, heat, np.float64(LAST_HEAT), focus, effort
    )
    reach = 0 if pool.born[0] < groups * members else 1
    for near in range(max(group - reach, 0), min(group + reach + 1, groups) if members else 0):
        admit_plan(
            pool,
            near,
            slope * pool.prices[near],
            plan,
            figures,
            DISTINCT * plant.size * (1 - progress),
        )
    pool.born[0] += 1
    return moves


@inline_kernel
def _kick(plant: Plant, searcher: Searcher, archive: Archive, price: float) -> None:
    """Swap a few jobs and re-time, which reaches patterns of waiting that no single move does."""
    random, size, trial = searcher.annealer.proposer.random, plant.size, searcher.annealer.met
    copy_order(searcher.plan, trial)
    line = below(random, len(plant.lines))
    first, count = 0, signed(trial[2 * size + line])
    for before in range(line):
        first += trial[2 * size + before]
    for _ in range(below(random, 4) if count else 0):
        i = first + below(random, count)
        j = min(i + 1 + below(random, 8), first + count - 1)
        trial[i], trial[j] = trial[j], trial[i]
    retime(plant, searcher.timer, trial, price, bool(np.bool_(False)))
    if offer_plan(archive, plant, trial, searcher.starts)[3] == 0:
        copy_order(trial, searcher.plan)


@kernel
def improve_under_prices(
    plant: Plant, searcher: Searcher, archive: Archive, _progress: float
) -> int:
    """One anneal from a point of the front, re-timed exactly. Returns the moves tried."""
    random, plan, timer = (
        searcher.annealer.proposer.random,
        searcher.plan,
        searcher.timer,
    )
    goal = _start_from_front(searcher, archive)
    if below(random, plant.size) < 4:
        _kick(plant, searcher, archive, goal[0] + goal[2])
    heat = log_uniform(random, PRICED_LOW, PRICED_HIGH)
    _, moves = _run(
        plant,
        searcher,
        archive,
        goal,
        heat,
        PRICED_LAST,
        signed(FOCUS),
        PRICED_MOVES_A_JOB,
    )
    never_later = NEVER_LATER * timer.minute_cost
    for price, keeps_lateness in (
        (never_later, bool(np.bool_(True))),
        (goal[0] or never_later, bool(np.bool_(False))),
    ):
        retime(plant, timer, plan, price, keeps_lateness)
        offer_plan(archive, plant, plan, searcher.starts)
    return moves
