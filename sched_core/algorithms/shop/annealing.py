"""Simulated annealing on a shop's lines, sequences and waits together, towards one goal."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, Figures, insert, would_keep
from sched_core.algorithms.randomness import QUANTILES, RandomState, below, next_threshold
from sched_core.algorithms.shop.current_plan import (
    CurrentPlan,
    count_ended,
    count_on,
    end_at,
    figures_of,
    job_at,
    place_of,
    sums_at,
    write_plan,
)
from sched_core.algorithms.shop.goals import Penalties, PlanGoal, twt_cost
from sched_core.algorithms.shop.moves import ESTIMATE, WRITE, PlanMove, apply, change_of
from sched_core.algorithms.shop.proposals import Proposer, propose
from sched_core.algorithms.shop.tied.state import TiedPlan, write_tied
from sched_core.algorithms.shop.tied.trying import tries_tied_move
from sched_core.algorithms.shop.waits import assign_waits, propose_wait, shorten_earlier_wait
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Order
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant

LEVELS = 32  # Of temperature.
TIGHTENING = 1.1  # At each level, exceeding the cap and breaking a rule cost this much more.
LEAST_FOCUS_A_LINE = 10  # Jobs.
# Where jobs may wait: one move in so many moves a wait, and one in so many takes from one before.
WAIT_MOVE_EVERY, EARLIER_WAIT_EVERY = 8, 3
# An estimate knows no prices. In typical changes of cost: the most that a move is taken to save by
# when its jobs run, and the most energy that it may add and still be costed exactly.
LIKELY_SAVING, MOST_ADDED = 2.0, 0.15


class PlanCooling(NamedTuple):
    """The temperature falls geometrically."""

    first: float
    last: float
    moves: int


class PlanAnnealer(NamedTuple):
    current: CurrentPlan
    move: PlanMove
    proposer: Proposer
    spare_row: Order
    typical_spent: float  # What moving one job typically changes in the second objective.
    mean_price: float
    tied: TiedPlan | None  # None where the lines are independent.


@kernel
def choose_focus(current: CurrentPlan, focus: Order, most: int, random: RandomState) -> int:
    """Fill `focus` with up to `most` jobs around one time, so that an anneal costs the same at any
    size. That is the time of a breach if there is one. Returns how many."""
    lines, size = len(current.counts), len(focus)
    if size <= most:
        for job in range(size):
            focus[job] = job
        return size
    job = below(random, size)
    line, at = place_of(current, job)
    if current.totals[0]["breach"]:
        for later in range(1, size + 1):
            line, at = place_of(current, (job + later) % size)
            if sums_at(current, line, at)["breach"] != sums_at(current, line, at - 1)["breach"]:
                break
    time, a_line, focused = end_at(current, line, at), max(most // lines, LEAST_FOCUS_A_LINE), 0
    for _ in range(lines):
        count = count_on(current, line)
        skipped = max(min(count_ended(current, line, time) - a_line // 2, count - a_line), 0)
        for position in range(skipped + 1, min(skipped + a_line, count) + 1):
            if focused < most:
                focus[focused], focused = job_at(current, line, position), focused + 1
        line = (line + 1) % lines
    return focused


@inline_kernel
def _accepts(
    plant: Plant,
    annealer: PlanAnnealer,
    goal: PlanGoal,
    penalties: Penalties,
    sides: int,
    threshold: float,
    takes_earlier_wait: bool,
) -> bool:
    """Whether the move costs no more than `threshold`; it is then written down.

    All passes go through one loop, since each call of `change_of` would be compiled anew.
    """
    current, move = annealer.current, annealer.move
    now, stage, most_breach = figures_of(current), ESTIMATE, np.inf
    while True:
        twt = spent = setups = breach = delay = 0.0
        for side in range(sides):
            change = change_of(plant, current, move, side, stage, most_breach)
            if change.breach == np.inf:
                return False
            twt, spent = twt + change.twt, spent + change.spent
            setups, breach = setups + change.setups, breach + change.breach
            if side == 0:
                delay = change.delay
        if stage == WRITE:
            return True
        if takes_earlier_wait:  # That changes the move, which is then estimated again.
            shorten_earlier_wait(current, move, np.ceil(delay - TIME_NOISE))
            takes_earlier_wait = False
            continue
        lateness = twt_cost(goal, now.twt + twt) - twt_cost(goal, now.twt)
        if stage == ESTIMATE and plant.is_priced:
            at_mean_price = spent * annealer.mean_price + min(lateness, 0.0)
            is_dear = at_mean_price > threshold + MOST_ADDED * annealer.typical_spent
            if (setups != 0 or sides == 2) and is_dear and breach >= 0:
                return False
            spent = -LIKELY_SAVING * annealer.typical_spent
        room = threshold - (spent + lateness + penalties.per_setup_minute * setups)
        if penalties.per_breach_minute * breach > room:
            return False
        most_breach = np.inf
        if stage == ESTIMATE:  # At best, the other side mends every breach that there is.
            most_breach = room / penalties.per_breach_minute + now.breach
        stage += 1


@inline_kernel
def _tries_move_alone(
    plant: Plant,
    annealer: PlanAnnealer,
    goal: PlanGoal,
    penalties: Penalties,
    focused: int,
    count: int,
    threshold: float,
) -> bool:
    current, move, proposer = annealer.current, annealer.move, annealer.proposer
    takes_earlier_wait = False
    if plant.most_waiting and count % WAIT_MOVE_EVERY == 0:
        sides = propose_wait(plant, current, move, proposer, focused)
    else:
        sides = propose(plant, current, move, proposer, focused)
        if plant.most_waiting and sides:
            assign_waits(current, move, sides, proposer.random)
            takes_earlier_wait = count % EARLIER_WAIT_EVERY == 0
    if sides and _accepts(plant, annealer, goal, penalties, sides, threshold, takes_earlier_wait):
        apply(plant, current, move, sides)
        return True
    return False


@inline_kernel
def _tries_move(
    plant: Plant,
    annealer: PlanAnnealer,
    tied: TiedPlan | None,
    archive: Archive,
    goal: PlanGoal,
    penalties: Penalties,
    focused: int,
    count: int,
    threshold: float,
) -> bool:
    """Draw a move, and make it if it is accepted. As an argument, `tied` lets numba drop the branch
    that is not needed."""
    current, move, proposer = annealer.current, annealer.move, annealer.proposer
    if tied is not None:
        return tries_tied_move(
            plant, current, tied, move, proposer, focused, goal, penalties, threshold,
            annealer.typical_spent, archive, annealer.spare_row,
        )  # fmt: skip
    return _tries_move_alone(plant, annealer, goal, penalties, focused, count, threshold)


@inline_kernel
def _write(current: CurrentPlan, tied: TiedPlan | None, plan: Order) -> None:
    if tied is None:
        write_plan(current, plan)
    else:
        write_tied(tied, plan)


@inline_kernel
def _tightened(goal: PlanGoal, factor: float) -> PlanGoal:
    return PlanGoal(goal.spent_per_twt, goal.twt_cap, goal.spent_per_excess * factor)


@kernel
def anneal(
    plant: Plant,
    annealer: PlanAnnealer,
    archive: Archive,
    goal: PlanGoal,
    penalties: Penalties,
    cooling: PlanCooling,
    focused: int,
    best_plan: Order,
) -> Figures:
    """Anneal the current plan, with moves that begin at the proposer's first `focused` jobs. Every
    plan moved to that keeps the rules is offered to the archive.

    Leaves in `best_plan` the best of the colder half, by breach and then by cost, and returns its
    figures. A move's threshold is drawn before it is costed, so its estimate rejects most unseen.
    """
    current, tied, proposer = annealer.current, annealer.tied, annealer.proposer
    temperature, decay = cooling.first, (cooling.last / cooling.first) ** (1 / LEVELS)
    final_goal, per_setup_minute = _tightened(goal, TIGHTENING**LEVELS), penalties.per_setup_minute
    best_rank, best = (np.inf, np.inf), figures_of(current)
    for level in range(LEVELS):
        temperature *= decay
        goal = _tightened(goal, TIGHTENING)
        per_breach_minute = penalties.per_breach_minute * TIGHTENING
        penalties = Penalties(per_setup_minute, per_breach_minute, penalties.per_work_minute)
        quantile = below(proposer.random, QUANTILES)
        for count in range(cooling.moves // LEVELS):
            quantile, threshold = next_threshold(quantile, temperature)
            if not _tries_move(
                plant, annealer, tied, archive, goal, penalties, focused, count, threshold
            ):
                continue
            twt, spent, setups, breach = now = figures_of(current)
            if breach == 0 and would_keep(archive, twt, spent, setups):
                _write(current, tied, annealer.spare_row)
                insert(archive, twt, spent, setups, annealer.spare_row)
            rank = breach, spent + twt_cost(final_goal, twt) + per_setup_minute * setups
            if rank < best_rank and 2 * level >= LEVELS:
                best_rank, best = rank, now
                _write(current, tied, best_plan)
    if best_rank[0] == np.inf:  # It froze in its first half.
        _write(current, tied, best_plan)
        return figures_of(current)
    return best
