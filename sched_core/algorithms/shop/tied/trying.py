"""One move on a tied plan, from drawing it to keeping it or taking it back."""

import numpy as np

from sched_core.algorithms.archive import Archive, Figures, insert, would_keep
from sched_core.algorithms.randomness import below
from sched_core.algorithms.shop.current_plan import CurrentPlan, figures_of
from sched_core.algorithms.shop.goals import Penalties, PlanGoal, cost_of, twt_cost, twt_within
from sched_core.algorithms.shop.metered.profiles import rebill
from sched_core.algorithms.shop.moves import PlanMove
from sched_core.algorithms.shop.proposals import Proposer, propose
from sched_core.algorithms.shop.tied.chain import propose_on_chain
from sched_core.algorithms.shop.tied.estimating import estimate
from sched_core.algorithms.shop.tied.orders import move_orders
from sched_core.algorithms.shop.tied.relinking import keep, relink, take_back
from sched_core.algorithms.shop.tied.retiming import retime
from sched_core.algorithms.shop.tied.review import review
from sched_core.algorithms.shop.tied.state import TiedPlan, load_tied, set_figures, write_tied
from sched_core.algorithms.shop.waits import assign_waits, propose_no_wait, propose_wait
from sched_core.jit import inline_kernel, unsigned
from sched_core.model.arrays import Order
from sched_core.model.plant import Plant
from sched_core.model.ties.timetable import NO_JOB

LEAST_REPAIR = 10  # Moves.
# An estimate does not see what other lines gain. In typical changes of cost, about the most.
UNSEEN_SAVING, UNSEEN_PRICED_SAVING = 0.1, 0.3


@inline_kernel
def _draw(
    plant: Plant,
    current: CurrentPlan,
    tied: TiedPlan,
    move: PlanMove,
    proposer: Proposer,
    focused: int,
) -> int:
    mix, kind = tied.mix[0], below(proposer.random, 16)
    tied.trial[0]["jumper"] = NO_JOB
    if kind < mix["dropping_waits"]:
        return propose_no_wait(current, move, proposer, focused)
    if kind < mix["of_waits"]:
        return propose_wait(plant, current, move, proposer, focused)
    if kind < mix["of_waits"] + mix["on_chain"] and tied.progress[0]["chain"]:
        sides = propose_on_chain(plant, current, tied, move, proposer.random)
    else:
        sides = propose(plant, current, move, proposer, focused)
    if plant.most_waiting and sides:
        assign_waits(current, move, sides, proposer.random)
    return sides


@inline_kernel
def tries_tied_move(
    plant: Plant,
    current: CurrentPlan,
    tied: TiedPlan,
    move: PlanMove,
    proposer: Proposer,
    focused: int,
    goal: PlanGoal,
    penalties: Penalties,
    threshold: float,
    typical_spent: float,
    archive: Archive,
    spare_row: Order,
) -> bool:
    """Whether the plan has changed."""
    mix, progress = tied.mix[0], tied.progress[0]
    if mix["moves_orders"]:
        cost = cost_of(figures_of(current), goal, penalties)
        if cost < progress["repaired_cost"]:
            patience = LEAST_REPAIR + 3 * progress["chain"] // 4
            progress["repaired_cost"], progress["repair_left"] = cost, patience
        progress["repair_left"] -= 1
        if progress["repair_left"] < 0:
            if cost <= progress["settled_cost"] + threshold:
                review(plant, current, tied)  # It sorts the turns.
                write_tied(tied, tied.settled)
                progress["settled_cost"] = cost
            else:
                load_tied(plant, current, tied, tied.settled)
            move_orders(plant, current, tied, proposer.focus[:focused], proposer.random)
            load_tied(plant, current, tied, tied.moved)
            progress["repaired_cost"] = np.inf
            return True
        threshold *= mix["repair_heat"]
    return _tries_move(
        plant, current, tied, move, proposer, focused, goal, penalties, threshold, typical_spent,
        archive, spare_row,
    )  # fmt: skip


@inline_kernel
def _tries_move(
    plant: Plant,
    current: CurrentPlan,
    tied: TiedPlan,
    move: PlanMove,
    proposer: Proposer,
    focused: int,
    goal: PlanGoal,
    penalties: Penalties,
    threshold: float,
    typical_spent: float,
    archive: Archive,
    spare_row: Order,
) -> bool:
    """Whether a move was made: one that costs no more than `threshold`."""
    progress, trial = tied.progress[0], tied.trial[0]
    progress["work"] += 1
    if not progress["is_reviewed"] and progress["work"] >= tied.mix[0]["review_work"]:
        review(plant, current, tied)
    sides = _draw(plant, current, tied, move, proposer, focused)
    if sides == 0 and trial["jumper"] == NO_JOB:
        return False
    likely, now = estimate(plant, current, tied, move, sides), figures_of(current)
    if likely.breach == np.inf:
        return False
    threshold -= penalties.per_work_minute * likely.minutes

    most_harm = np.inf
    if not now.breach:  # Any move may be the one that mends it.
        unseen = (UNSEEN_PRICED_SAVING if plant.is_priced else UNSEEN_SAVING) * typical_spent
        room = threshold + unseen - likely.spent - penalties.per_setup_minute * likely.setups
        room -= penalties.per_breach_minute * likely.breach
        most_harm = twt_within(goal, twt_cost(goal, now.twt) + room) - now.twt
        gain = likely.gain
        if trial["jumper"] == NO_JOB:
            if likely.twt > most_harm:
                return False
        elif not tied.timetable.ties.by_makespan:  # Its resources are free earlier, by some length.
            slot = tied.timetable.slots[unsigned(trial["jumper"])]
            jumped = abs(tied.keys[trial["jumper"]] - tied.keys[tied.turns[trial["jump_to"]]])
            length = jumped + slot["finish"] - slot["begin"]
            gain += tied.bearings[unsigned(trial["jumper"])]["pull"] * length
        most_harm = max(most_harm + gain, 0.0)

    slots, is_rebilled = tied.timetable.slots, False
    if relink(tied):
        new = retime(plant, current, tied, most_harm)
        is_rebilled = new.breach < np.inf
        if is_rebilled:
            rise = rebill(plant, tied.metering, slots, tied.changed[: trial["changed"]])
            new = Figures(new.twt, new.spent + rise, new.setups, new.breach)
        if cost_of(new, goal, penalties) - cost_of(now, goal, penalties) <= threshold:
            keep(current, tied, move, sides)
            set_figures(current, new)
            progress["is_reviewed"] = False
            return True
        # It may be new to the front all the same, and was dear to work out.
        if new.breach == 0 and would_keep(archive, new.twt, new.spent, new.setups):
            write_tied(tied, spare_row)
            insert(archive, new.twt, new.spent, new.setups, spare_row)
    changed = tied.changed[: trial["changed"]]
    take_back(tied)
    if is_rebilled:
        rebill(plant, tied.metering, slots, changed)
    return False
