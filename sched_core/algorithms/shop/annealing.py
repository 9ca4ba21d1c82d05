"""Simulated annealing on a shop's lines, sequences and waits together, towards one aim."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, insert, welcomes
from sched_core.algorithms.auto.annealing import THRESHOLDS
from sched_core.algorithms.randomness import below
from sched_core.algorithms.shop.floor import (
    BREACH,
    SETUPS,
    SPENT,
    TWT,
    Floor,
    write_plan,
)
from sched_core.algorithms.shop.plans import Figures
from sched_core.algorithms.shop.proposals import (
    Proposer,
    deal_waits,
    propose,
    propose_wait,
    take_from_wait_before,
)
from sched_core.algorithms.shop.trials import ESTIMATE, WRITE, Trial, follow, keep
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Order
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant

STAGES = 32
# In typical steps of cost: the most that a move is taken to save by when it runs, and the most
# energy that it may add and still be costed.
LIKELY_SAVING, LIKELY_SETUP = 2.0, 0.15
HARDENING = 1.1  # Of the cap on tardiness and of the price of a breach, in each stage.


class Aim(NamedTuple):
    """Minimise the second objective + price · TWT + excess_price · max(0, TWT − cap), with prices
    for changeover time, which breaks ties, and for broken rules."""

    price: float
    cap: float
    excess_price: float
    setup_price: float
    breach_price: float


class Heating(NamedTuple):
    first: float
    last: float
    moves: int
    focused: int  # How many of the proposer's jobs moves begin at.


class Annealer(NamedTuple):
    floor: Floor
    trial: Trial
    proposer: Proposer
    met: Order
    cost_step: float  # What moving one job typically changes in the second objective.
    mean_price: float


@inline_kernel
def lateness_cost(aim: Aim, twt: float) -> float:
    return aim.price * twt + aim.excess_price * max(twt - aim.cap, 0.0)


@inline_kernel
def _try(
    plant: Plant, annealer: Annealer, aim: Aim, sides: int, luck: float, looks_back: bool
) -> bool:
    """Whether the trial costs no more than `luck`; it is then written down."""
    floor, trial = annealer.floor, annealer.trial
    twt_now, breach_now = floor.totals[TWT], floor.totals[BREACH]
    mode, most_breach = ESTIMATE, np.inf
    while True:
        twt = spent = setups = breach = pushed = 0.0
        for side in range(sides):
            change = follow(plant, floor, trial, side, mode, most_breach)
            if change.breach == np.inf:
                return False
            twt, spent, setups = twt + change.twt, spent + change.spent, setups + change.setups
            breach, pushed = breach + change.breach, pushed if side else change.pushed
        if mode == WRITE:
            return True
        if looks_back:
            take_from_wait_before(floor, trial, np.ceil(pushed - TIME_NOISE))
            looks_back = False
            continue
        late = lateness_cost(aim, twt_now + twt) - lateness_cost(aim, twt_now)
        if mode == ESTIMATE and plant.is_priced:
            spent *= annealer.mean_price
            is_reordered = setups != 0 or sides == 2
            if (
                is_reordered
                and spent + min(late, 0.0) > luck + LIKELY_SETUP * annealer.cost_step
                and breach >= 0
            ):
                return False
            spent = -LIKELY_SAVING * annealer.cost_step
        room = luck - (spent + late + aim.setup_price * setups)
        if aim.breach_price * breach > room:
            return False
        most_breach = room / aim.breach_price + breach_now if mode == ESTIMATE else np.inf
        mode += 1


@kernel
def anneal(
    plant: Plant, annealer: Annealer, archive: Archive, aim: Aim, heating: Heating, plan: Order
) -> Figures:
    """Anneal the floor, and leave in `plan` the best state moved to: the least breach, then the
    least cost. Every accepted state that keeps the rules is offered to the archive.

    The acceptance threshold is drawn before a move is costed, so its estimate rejects most unseen.
    """
    floor, trial, proposer = annealer.floor, annealer.trial, annealer.proposer
    totals, random, heat = floor.totals, proposer.random, heating.first
    decay, hardest = (
        (heating.last / heat) ** (1 / STAGES),
        Aim(aim.price, aim.cap, aim.excess_price * HARDENING**STAGES, 0.0, 0.0),
    )
    best, figures = (np.inf, np.inf), (totals[TWT], totals[SPENT], totals[SETUPS], totals[BREACH])
    for stage in range(STAGES):
        heat *= decay
        quantile = below(random, 256)
        aim = Aim(
            aim.price,
            aim.cap,
            aim.excess_price * HARDENING,
            aim.setup_price,
            aim.breach_price * HARDENING,
        )
        for count in range(heating.moves // STAGES):
            quantile = (quantile + 157) & 255  # Near the golden ratio: evenly spread.
            looks_back = False
            if plant.most_waiting and count & 7 == 0:
                sides = propose_wait(plant, floor, trial, proposer, heating.focused)
            else:
                sides = propose(plant, floor, trial, proposer, heating.focused)
                if plant.most_waiting and sides:
                    deal_waits(floor, trial, sides, random)
                    looks_back = count % 3 == 0
            if not (
                sides and _try(plant, annealer, aim, sides, heat * THRESHOLDS[quantile], looks_back)
            ):
                continue
            keep(plant, floor, trial, sides)
            twt, spent, setups, breach = totals[TWT], totals[SPENT], totals[SETUPS], totals[BREACH]
            if breach == 0 and welcomes(archive, twt, spent, setups):
                write_plan(floor, annealer.met)
                insert(archive, twt, spent, setups, annealer.met)
            value = breach, spent + lateness_cost(hardest, twt) + aim.setup_price * setups
            if value < best and 2 * stage >= STAGES:
                best, figures = value, (twt, spent, setups, breach)
                write_plan(floor, plan)
    if best[0] == np.inf:  # It froze in its first half.
        write_plan(floor, plan)
        return totals[TWT], totals[SPENT], totals[SETUPS], totals[BREACH]
    return figures
