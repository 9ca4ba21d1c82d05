"""Making a move on trial: new lines, neighbours and turns. Then keeping it, or taking it back."""

from sched_core.algorithms.shop.current_plan import CurrentPlan, job_at
from sched_core.algorithms.shop.metered.profiles import is_limited, unstack_from
from sched_core.algorithms.shop.moves import PlanMove
from sched_core.algorithms.shop.tied.state import TiedPlan, show_line, show_times
from sched_core.jit import inline_kernel, signed, unsigned
from sched_core.model.ties.timetable import NO_JOB, slot_of

DEFERRED = 1 << 30  # As a turn.


@inline_kernel
def save(tied: TiedPlan, job: int) -> None:
    """Before its slot changes."""
    at, trial = unsigned(job), tied.trial[0]
    if not tied.is_changed[at]:
        tied.is_changed[at], tied.changed[unsigned(trial["changed"])] = True, job
        tied.saved[at], tied.saved_not_before[at] = tied.timetable.slots[at], tied.not_before[at]
        trial["changed"] += 1


@inline_kernel
def make_stale(tied: TiedPlan, job: int) -> None:
    tied.trial[0]["stale"] += not tied.is_stale[unsigned(job)]
    tied.is_stale[unsigned(job)] = True


@inline_kernel
def set_resources_stale(tied: TiedPlan, first_need: int, stop_need: int, is_stale: bool) -> None:
    """Only an exclusive resource is the same again once one use of it is."""
    ties = tied.timetable.ties
    for at in range(first_need, stop_need):
        resource = ties.needs[at]["resource"]
        if is_stale or ties.resources[resource]["is_exclusive"]:
            tied.trial[0]["stale"] += signed(is_stale) - signed(tied.is_resource_stale[resource])
            tied.is_resource_stale[resource] = is_stale


@inline_kernel
def disturb(tied: TiedPlan, job: int) -> None:
    """The job is to be timed again, and so are all that use its resources after it."""
    ties, trial, turn = tied.timetable.ties, tied.trial[0], tied.turn_of[unsigned(job)]
    make_stale(tied, job)
    trial["first_turn"] = min(trial["first_turn"], turn)
    trial["last_turn"] = max(trial["last_turn"], turn)
    if len(ties.resources):
        links, slot = ties.links[unsigned(job)], slot_of(tied.timetable, job)
        set_resources_stale(tied, links["first_need"], links["stop_need"], True)
        crew = ties.crews[unsigned(slot["line"])]
        set_resources_stale(tied, crew["first_need"], crew["stop_need"], True)


@inline_kernel
def begin_trial(tied: TiedPlan) -> None:
    trial = tied.trial[0]
    trial["first_turn"], trial["last_turn"] = len(tied.turns), -1


@inline_kernel
def _slide(tied: TiedPlan, job: int, target: int) -> None:
    """Give the job that turn. Those between move up by one."""
    turn = tied.turn_of[job]
    if turn == target:
        return
    disturb(tied, job)
    direction = 1 if target > turn else -1
    while turn != target:
        other = tied.turns[unsigned(turn + direction)]
        tied.turns[unsigned(turn)], tied.turn_of[other] = other, turn
        turn += direction
    tied.turns[turn], tied.turn_of[job] = job, turn
    disturb(tied, job)


@inline_kernel
def turn_at(tied: TiedPlan, job: int, key: float) -> int:
    """The turn that the job would have among the others, were that its start."""
    low, high = 0, len(tied.turns)
    while low < high:
        middle = (low + high) >> 1
        if tied.keys[tied.old_turns[unsigned(middle)]] < key:
            low = middle + 1
        else:
            high = middle
    return low - signed(low > tied.turn_of[unsigned(job)])


@inline_kernel
def relink(tied: TiedPlan) -> bool:
    """Carry out the intents. False if some job would then have to wait for itself."""
    trial = tied.trial[0]
    turns_matter = len(tied.timetable.ties.resources) > 0 or is_limited(tied.metering)
    begin_trial(tied)
    if trial["jumper"] != NO_JOB:
        _slide(tied, trial["jumper"], trial["jump_to"])
    for intent in tied.intents[: trial["intents"]]:
        job, before = intent["job"], intent["before"]
        slot = slot_of(tied.timetable, job)
        is_relinked = slot["before"] != before or slot["line"] != intent["line"]
        if not is_relinked and tied.not_before[job] == intent["not_before"]:
            continue
        if turns_matter and intent["arrives"] and trial["jumper"] == NO_JOB:
            _slide(tied, job, turn_at(tied, job, intent["key"]))
        disturb(tied, job)
        save(tied, job)
        is_moved = slot["line"] != intent["line"]
        slot["line"], slot["before"], tied.not_before[job] = (
            intent["line"],
            before,
            intent["not_before"],
        )
        if is_moved:
            disturb(tied, job)  # The new line's crew.
        trial["last_turn"] = max(trial["last_turn"], tied.turn_of[before])
    return _put_in_order(tied)


@inline_kernel
def _awaited_by(tied: TiedPlan, job: int, turn: int) -> int:
    """A job that it must come after, and that has not had its turn before this one; or NO_JOB."""
    ties, before = tied.timetable.ties, signed(slot_of(tied.timetable, job)["before"])
    if tied.turn_of[unsigned(before)] >= turn:
        return before
    links = ties.links[unsigned(job)]
    for at in range(links["first_predecessor"], links["stop_predecessor"]):
        if tied.turn_of[ties.jobs[at]] >= turn:
            return signed(ties.jobs[at])
    return NO_JOB


@inline_kernel
def _put_in_order(tied: TiedPlan) -> bool:
    """A job whose turn comes too soon is deferred until those that it waits for have had theirs."""
    trial, deferred, waiting = tied.trial[0], tied.deferred, 0
    turn = trial["first_turn"]
    for reading in range(trial["first_turn"], trial["last_turn"] + 1):
        job = signed(tied.turns[unsigned(reading)])
        awaited = _awaited_by(tied, job, turn)
        if awaited != NO_JOB:
            if len(tied.timetable.ties.resources):
                disturb(tied, job)
            tied.is_awaited[unsigned(awaited)], tied.turn_of[unsigned(job)] = True, DEFERRED
            deferred[unsigned(waiting)], waiting = job, waiting + 1
            continue
        tied.turns[unsigned(turn)], tied.turn_of[unsigned(job)], turn = job, turn, turn + 1
        is_any_freed = tied.is_awaited[unsigned(job)]
        tied.is_awaited[unsigned(job)] = False
        while is_any_freed:
            still_waiting, is_any_freed = 0, False
            for each in deferred[:waiting]:
                awaited = _awaited_by(tied, signed(each), turn)
                if awaited == NO_JOB:
                    tied.turns[unsigned(turn)], tied.turn_of[each], turn = each, turn, turn + 1
                    is_any_freed |= tied.is_awaited[each] and still_waiting > 0
                    tied.is_awaited[each] = False
                else:
                    tied.is_awaited[unsigned(awaited)] = True
                    deferred[unsigned(still_waiting)], still_waiting = each, still_waiting + 1
            waiting = still_waiting
    return waiting == 0


@inline_kernel
def _end_trial(tied: TiedPlan) -> None:
    trial = tied.trial[0]
    for job in tied.changed[: trial["changed"]]:
        tied.is_changed[job] = False
    if trial["stale"]:
        for job in range(len(tied.is_stale)):
            tied.is_stale[job] = False
        for resource in range(len(tied.is_resource_stale)):
            tied.is_resource_stale[resource] = False
    trial["changed"] = trial["stale"] = 0


@inline_kernel
def take_back(tied: TiedPlan) -> None:
    trial, progress = tied.trial[0], tied.progress[0]
    for job in tied.changed[: trial["changed"]]:
        tied.timetable.slots[job], tied.not_before[job] = (
            tied.saved[job],
            tied.saved_not_before[job],
        )
    for turn in range(trial["first_turn"], trial["last_turn"] + 1):
        job = tied.turns[unsigned(turn)] = tied.old_turns[unsigned(turn)]
        tied.turn_of[job], tied.is_awaited[job] = turn, False
    progress["turns_taken"] = min(progress["turns_taken"], trial["first_turn"])
    unstack_from(tied.metering, trial["first_turn"])
    _end_trial(tied)


@inline_kernel
def keep(current: CurrentPlan, tied: TiedPlan, move: PlanMove, sides: int) -> None:
    trial = tied.trial[0]
    for side in range(sides):  # All are read before any is written.
        own = move.sides[side]
        count = own["cut"]
        for index in range(own["first_segment"], own["stop_segment"]):
            segment = move.segments[side, index]
            for at in range(segment["first"], segment["last"] + 1):
                count += 1
                move.new_jobs[side, unsigned(count)] = job_at(current, segment["line"], at)
        own["new_count"] = count
    for side in range(sides):
        own = move.sides[side]
        line = own["line"]
        for at in range(unsigned(own["cut"] + 1), unsigned(own["new_count"] + 1)):
            current.jobs[line, at] = move.new_jobs[side, at]
        current.counts[line] = own["new_count"]
        show_line(current, tied, line, own["cut"])
    for job in tied.changed[: trial["changed"]]:
        show_times(current, tied, signed(job))
    for turn in range(trial["first_turn"], trial["last_turn"] + 1):
        tied.old_turns[unsigned(turn)] = tied.turns[unsigned(turn)]
    _end_trial(tied)
