"""Going back through a tied plan, to find which jobs make others late and how much slack the rest
have. Moves are aimed and judged by it, so it may be a few moves old; no figure depends on it."""

from sched_core.algorithms.shop.current_plan import CurrentPlan, figures_of
from sched_core.algorithms.shop.metered.profiles import is_limited
from sched_core.algorithms.shop.tied.rows import figures_in
from sched_core.algorithms.shop.tied.state import TiedPlan, load_tied, set_figures, write_tied
from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Row
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import NEVER, Plant
from sched_core.model.rules.rule import TOLERANCE_MINUTES
from sched_core.model.ties.timetable import NO_JOB, slot_of, uses_resources


@inline_kernel
def _sort_turns(plant: Plant, current: CurrentPlan, tied: TiedPlan) -> None:
    """By start, so that jobs which are near in time are near in their turns. That keeps the order
    on each line and on each exclusive resource; a larger one, a break or a limit on power
    may give other times."""
    turns, keys, first = tied.turns, tied.keys, plant.size
    for turn in range(1, plant.size):
        job, at = turns[unsigned(turn)], turn
        while at and keys[turns[unsigned(at - 1)]] > keys[job] + TOLERANCE_MINUTES:
            turns[unsigned(at)], at = turns[unsigned(at - 1)], at - 1
        if at < turn:
            turns[unsigned(at)], first = job, min(first, at)
    for turn in range(first, plant.size):
        job = tied.old_turns[unsigned(turn)] = turns[unsigned(turn)]
        tied.turn_of[job] = turn
    progress = tied.progress[0]
    progress["turns_taken"] = min(progress["turns_taken"], first)
    ties = tied.timetable.ties
    may_differ = ties.has_shared_resources or (len(plant.offsets) > 0 and len(ties.resources) > 0)
    if first < plant.size and (may_differ or is_limited(tied.metering)):
        write_tied(tied, tied.moved)
        load_tied(plant, current, tied, tied.moved)


@inline_kernel
def _limit(bearing: Row, latest: float, stake: float) -> None:
    if latest < bearing["side_latest"]:
        bearing["side_latest"], bearing["side_stake"] = latest, stake


@inline_kernel
def _latest_begin(tied: TiedPlan, job: int) -> float:
    slot = slot_of(tied.timetable, job)
    return float(tied.bearings[unsigned(job)]["latest"] - (slot["finish"] - slot["begin"]))


@inline_kernel
def _limit_by_next_users(
    tied: TiedPlan, job: int, first_need: int, stop_need: int, after_use: float
) -> None:
    """`after_use` is how long the job goes on after it has given these resources back."""
    ties = tied.timetable.ties
    for at in range(first_need, stop_need):
        resource = ties.needs[at]["resource"]
        user = tied.next_users[resource]
        if user != NO_JOB and ties.resources[resource]["is_exclusive"]:
            latest = _latest_begin(tied, user) + after_use
            _limit(tied.bearings[unsigned(job)], latest, tied.bearings[unsigned(user)]["stake"])
        tied.next_users[resource] = job


@inline_kernel
def _review_job(plant: Plant, tied: TiedPlan, job: int) -> None:
    """All jobs that depend on it have been reviewed, and have passed their pull on to it."""
    ties, slot, bearing = tied.timetable.ties, slot_of(tied.timetable, job), tied.bearings[job]
    links, line = ties.links[unsigned(job)], unsigned(slot["line"])
    for at in range(links["first_follower"], links["stop_follower"]):
        later = signed(ties.jobs[at])
        latest = _latest_begin(tied, later) + slot_of(tied.timetable, later)["setup"]
        _limit(bearing, latest - links["wait_after"], tied.bearings[unsigned(later)]["stake"])
    if len(ties.resources):
        _limit_by_next_users(tied, job, links["first_need"], links["stop_need"], 0.0)
        if slot["setup"] > 0:
            crew, running = ties.crews[line], slot["finish"] - slot["setup_end"]
            _limit_by_next_users(tied, job, crew["first_need"], crew["stop_need"], running)

    latest, stake, after = bearing["side_latest"], bearing["side_stake"], tied.last_jobs[line]
    if after != NO_JOB and _latest_begin(tied, after) < latest:
        latest, stake = _latest_begin(tied, after), tied.bearings[unsigned(after)]["stake"]
    tied.last_jobs[line] = job
    task = plant.tasks[line, unsigned(job)]
    if task["weight"] and max(task["plant_due"], slot["finish"]) < latest:
        latest, stake = max(task["plant_due"], slot["finish"]), task["weight"]
    if slot["twt"] > 0:
        bearing["pull"] += task["weight"]
    if slot["breach"] > 0:
        bearing["pull"] += 1.0
    bearing["pull"] += bearing["side_pull"]
    if bearing["pull"]:
        latest, stake = slot["finish"], bearing["pull"]
    bearing["latest"], bearing["stake"] = max(latest, slot["finish"]), stake

    if slot["blocker"] != NO_JOB:
        part = tied.bearings[unsigned(slot["blocker"])]
        if slot["blocker"] == slot["before"]:
            part["pull"] += bearing["pull"]
        else:
            part["side_pull"] += bearing["pull"]


@shared_kernel
def review(plant: Plant, current: CurrentPlan, tied: TiedPlan) -> None:
    """It also sums the figures anew, so that no rounding error builds up."""
    timetable, progress = tied.timetable, tied.progress[0]
    if not figures_of(current).breach:  # Or times run backwards.
        _sort_turns(plant, current, tied)
    figures = figures_in(timetable, tied.metering)
    set_figures(current, figures)

    by_makespan, is_last_found = timetable.ties.by_makespan, False
    for job in range(plant.size):
        bearing = tied.bearings[job]
        bearing["pull"] = bearing["side_pull"] = 0.0
        bearing["side_latest"] = figures.twt if by_makespan else NEVER
        bearing["side_stake"] = 1.0 if by_makespan else 0.0
        if by_makespan and not is_last_found and timetable.slots[job]["finish"] >= figures.twt:
            bearing["side_pull"], is_last_found = 1.0, True
    for line in range(len(tied.last_jobs)):
        tied.last_jobs[line] = NO_JOB
    for resource in range(len(tied.next_users)):
        tied.next_users[resource] = NO_JOB

    count = 0
    for turn in range(plant.size - 1, -1, -1):
        job = signed(tied.turns[unsigned(turn)])
        _review_job(plant, tied, job)
        bearing = tied.bearings[unsigned(job)]
        has_no_slack = bearing["latest"] <= slot_of(timetable, job)["finish"] + TIME_NOISE
        is_on_chain = bearing["pull"] > 0 or (by_makespan and has_no_slack)
        slot = slot_of(timetable, job)
        can_move = (
            slot["blocker"] == slot["before"] or tied.timetable.ties.choices[unsigned(job), 0] > 1
        )
        can_move |= uses_resources(timetable.ties, slot["line"], job) or is_limited(tied.metering)
        tied.chain[unsigned(count)] = job
        count += is_on_chain & can_move & tied.in_focus[unsigned(job)]
    progress["chain"], progress["is_reviewed"], progress["work"] = count, True, 0
