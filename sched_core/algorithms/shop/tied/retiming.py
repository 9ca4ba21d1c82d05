"""Timing a plan again after a move: from the first change on, and only until the plans meet."""

import numpy as np

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.shop.current_plan import CurrentPlan, figures_of
from sched_core.algorithms.shop.metered.arrays import Metering
from sched_core.algorithms.shop.metered.profiles import is_limited, stack_up_to, unstack_from
from sched_core.algorithms.shop.tied.relinking import make_stale, save, set_resources_stale
from sched_core.algorithms.shop.tied.rows import place
from sched_core.algorithms.shop.tied.state import TiedPlan
from sched_core.jit import inline_kernel, signed, unsigned
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant
from sched_core.model.ties.timetable import rewind, slot_of, take

BREACH_NOISE = 1e-7  # What is left of a breach that was added and taken off again.


@inline_kernel
def _any_stale(tied: TiedPlan, first_need: int, stop_need: int) -> bool:
    is_stale = False
    for at in range(first_need, stop_need):
        is_stale |= tied.is_resource_stale[tied.timetable.ties.needs[at]["resource"]]
    return is_stale


@inline_kernel
def _uses_a_stale_resource(tied: TiedPlan, job: int) -> bool:
    ties, slot = tied.timetable.ties, slot_of(tied.timetable, job)
    links, crew = ties.links[unsigned(job)], ties.crews[unsigned(slot["line"])]
    if _any_stale(tied, links["first_need"], links["stop_need"]):
        return True
    return bool(slot["setup"] > 0) and _any_stale(tied, crew["first_need"], crew["stop_need"])


@inline_kernel
def _pass_on(current: CurrentPlan, tied: TiedPlan, job: int, may_meet: bool) -> None:
    """Mark what depends on a job that has just been timed again."""
    ties, slot, old = tied.timetable.ties, slot_of(tied.timetable, job), tied.saved[unsigned(job)]
    links = ties.links[unsigned(job)]
    has_moved = slot["end"] != old["end"] or slot["line"] != old["line"]
    if has_moved:
        # Whichever job follows it newly is stale already.
        after = current.jobs[old["line"], current.position_of[unsigned(job)] + np.uint64(1)]
        if tied.timetable.slots[after]["before"] == job and after < len(tied.turns):
            make_stale(tied, signed(after))
        for at in range(links["first_follower"], links["stop_follower"]):
            make_stale(tied, signed(ties.jobs[at]))
    if len(ties.resources):
        has_moved |= slot["setup"] != old["setup"]
        if has_moved or (may_meet and slot["finish"] > slot["begin"]):
            set_resources_stale(tied, links["first_need"], links["stop_need"], has_moved)
        if (has_moved and old["setup"] > 0) or (slot["setup"] > 0 and (has_moved or may_meet)):
            crew = ties.crews[unsigned(slot["line"])]
            set_resources_stale(tied, crew["first_need"], crew["stop_need"], has_moved)


@inline_kernel
def _take_up_to(tied: TiedPlan, turn: int) -> None:
    """Leave just the uses of the turns before this one."""
    taken = min(tied.progress[0]["turns_taken"], turn)
    rewind(tied.timetable, taken)
    for earlier in range(taken, turn):
        take(tied.timetable, signed(tied.turns[unsigned(earlier)]), earlier)


@inline_kernel
def _may_fit_otherwise(tied: TiedPlan, job: int, turn: int) -> bool:
    """Under a limit on power: whether the intervals in which it could draw may have changed."""
    trial, before = tied.trial[0], slot_of(tied.timetable, job)["before"]
    free = slot_of(tied.timetable, before)["finish"]
    return bool(turn <= trial["last_turn"] or free < trial["unsettled_until"])


@inline_kernel
def _unsettle(plant: Plant, tied: TiedPlan, metering: Metering | None, job: int) -> None:
    """After the job has been timed again."""
    if metering is None:
        return
    trial, slots = tied.trial[0], tied.timetable.slots
    slot, old = slots[unsigned(job)], tied.saved[unsigned(job)]
    before = unsigned(slot["before"])
    has_other_gap = tied.is_changed[before] and slots[before]["end"] != tied.saved[before]["end"]
    is_in_move = tied.turn_of[unsigned(job)] <= trial["last_turn"]
    if is_in_move or has_other_gap or slot["start"] != old["start"]:
        until = max(slot["finish"], old["finish"]) + metering.minutes + 1
        if metering.state[0]["keeps_room"]:
            until += plant.lines[unsigned(slot["line"])]["break_even"]  # So long it may idle.
            if slot["line"] != old["line"] or len(plant.offsets):
                until = np.inf
        trial["unsettled_until"] = max(trial["unsettled_until"], until)


@inline_kernel
def retime(plant: Plant, current: CurrentPlan, tied: TiedPlan, most_harm: float) -> Figures:
    """The figures of the plan on trial, but for the meter's bill. It is given up, with an
    infinite breach, once a delay is bound to add more than `most_harm` to the tardiness."""
    timetable, trial, progress = tied.timetable, tied.trial[0], tied.progress[0]
    has_resources, turn = len(timetable.ties.resources) > 0, trial["first_turn"]
    now = figures_of(current)
    twt, spent, setups, breach = now
    last_finish, is_makespan_freed = 0.0, False
    if has_resources:
        _take_up_to(tied, turn)
    limited, trial["unsettled_until"] = is_limited(tied.metering), 0.0
    unstack_from(tied.metering, turn)
    while (trial["stale"] or limited) and turn < plant.size:
        job = signed(tied.turns[unsigned(turn)])
        if limited and _may_fit_otherwise(tied, job, turn):
            make_stale(tied, job)
        if tied.is_stale[unsigned(job)] or (has_resources and _uses_a_stale_resource(tied, job)):
            trial["stale"] -= tied.is_stale[unsigned(job)]
            tied.is_stale[unsigned(job)] = False
            save(tied, job)
            slot, old = slot_of(timetable, job), tied.saved[unsigned(job)]
            line, before = signed(slot["line"]), signed(slot["before"])
            not_before = tied.not_before[unsigned(job)]
            stack_up_to(plant, tied.metering, timetable.slots, tied.turns, turn)
            place(plant, timetable, tied.metering, line, before, job, 0.0, not_before)
            _unsettle(plant, tied, tied.metering, job)
            is_past_move, bearing = turn > trial["last_turn"], tied.bearings[unsigned(job)]
            if is_past_move and bearing["stake"] * (slot["finish"] - bearing["latest"]) > most_harm:
                breach = np.inf
                break
            twt, spent = twt + slot["twt"] - old["twt"], spent + slot["spent"] - old["spent"]
            setups += slot["setup"] - old["setup"]
            breach += slot["breach"] - old["breach"]
            last_finish = max(last_finish, slot["finish"])
            is_makespan_freed |= old["finish"] >= now.twt - TIME_NOISE
            _pass_on(current, tied, job, is_past_move)
        if has_resources:
            take(timetable, job, turn)
        turn += 1
    progress["turns_taken"] = turn
    progress["work"] += trial["changed"] + (turn - trial["first_turn"]) // 4

    if timetable.ties.by_makespan:
        twt = max(last_finish, now.twt)
        if is_makespan_freed and last_finish < now.twt and breach < np.inf:
            twt = 0.0
            for slot in timetable.slots:
                twt = max(twt, slot["finish"])
    return Figures(twt, spent, setups, breach if breach > BREACH_NOISE else 0.0)
