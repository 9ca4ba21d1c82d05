"""The one step that places a job of a tied plan, given its line and the jobs placed before it.

Jobs take turns, each after those that it follows. A job starts once its line is free, the jobs that
it follows have ended, and its resources are there for as long as it needs them. An exclusive
resource serves jobs in their turns, as a line does. A larger one may take a job in a gap.

What lines share counts in the plant's minutes. Each resource's uses are a stack, so that a search
can `rewind` to any turn and go on differently.
"""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Ints, Records, Row, record_type, thread_zeros
from sched_core.model.instance import Instance
from sched_core.model.plant import (
    Plant,
    Step,
    changeover_between,
    earliest_start,
    line_minute,
    on_whole_minute,
    plant_minute,
    plant_minute_from,
    step,
)
from sched_core.model.rules.needs import UNIT_NOISE
from sched_core.model.rules.pin import PIN_SLACK
from sched_core.model.ties.arrays import Ties, make_ties

NO_JOB = -1
# Where and when a job runs.
SLOT = record_type(
    line=np.int32,
    before=np.int32,  # The job before it on the line.
    blocker=np.int32,  # The job for which it waits last, or NO_JOB.
    start=float,  # These four in the line's minutes.
    end=float,
    wait=float,  # For a better price,
    wanted=float,  # until then. It may have to wait on for a resource.
    ready=float,  # From here on in the plant's: when the jobs that it follows let it start,
    begin=float,  # when its setup begins and ends,
    setup_end=float,
    finish=float,  # and when it ends.
    twt=float,  # What it adds to the plan's figures.
    spent=float,
    setup=float,
    breach=float,
)
USE = record_type(
    begin=float,
    end=float,
    units=float,
    last_end=float,  # Of this use and all below it.
    job=int,
)
TAKING = record_type(turn=int, resource=np.uint64)


class Timetable(NamedTuple):
    ties: Ties
    slots: Records  # SLOT by job. The depot's stays empty.
    uses: Records  # USE: each resource's stack begins at its `first_use`,
    tops: Ints  # and ends before this index.
    takings: Records  # TAKING: all uses in the order in which they were made.
    taken: Ints  # One cell: how many those are.


def make_timetable(instance: Instance, ties: Ties | None = None) -> Timetable:
    ties = ties or make_ties(instance)
    tops = thread_zeros(len(ties.resources), np.int64)
    tops[:] = ties.resources["first_use"]
    return Timetable(
        ties=ties,
        slots=np.zeros(len(instance) + 1, SLOT),
        uses=np.zeros(ties.most_uses, USE),
        tops=tops,
        takings=np.zeros(ties.most_uses, TAKING),
        taken=thread_zeros(1, np.int64),
    )


@inline_kernel
def slot_of(timetable: Timetable, job: int) -> Row:
    return timetable.slots[np.uint64(job)]


@inline_kernel
def _next_chance(
    timetable: Timetable, resource: int, units: float, begin: float, end: float
) -> tuple[float, int]:
    """If so many units are not free from `begin` to `end`: the next time at which they could be,
    and the job that lets go then. Else NO_JOB."""
    own, uses = timetable.ties.resources[resource], timetable.uses
    first, top = own["first_use"], timetable.tops[resource]
    if top == first:
        return 0.0, NO_JOB
    if own["is_exclusive"]:
        last = uses[unsigned(top - 1)]
        return last["end"], last["job"] if last["end"] > begin + PIN_SLACK else NO_JOB
    return _next_gap(uses, first, top, own["capacity"] - units, begin + PIN_SLACK, end - PIN_SLACK)


@shared_kernel
def _next_gap(
    uses: Records, first: int, top: int, room: float, begin: float, end: float
) -> tuple[float, int]:
    low, overlapping = top, 0.0
    while low > first and uses[low - 1]["last_end"] > begin:
        low -= 1
        if uses[low]["end"] > begin and uses[low]["begin"] < end:
            overlapping += uses[low]["units"]
    if overlapping <= room + UNIT_NOISE:
        return 0.0, NO_JOB
    for at in range(top - 1, low - 1, -1):  # The most is held just after some use has begun.
        if uses[at]["end"] <= begin or uses[at]["begin"] >= end:
            continue
        time, held, first_end, job = max(uses[at]["begin"] + PIN_SLACK, begin), 0.0, np.inf, NO_JOB
        for other in range(low, top):
            use = uses[other]
            if use["begin"] < time < use["end"]:
                held += use["units"]
                if use["end"] < first_end:
                    first_end, job = use["end"], use["job"]
        if held > room + UNIT_NOISE:
            return first_end, job
    return 0.0, NO_JOB


@inline_kernel
def _units_needed(ties: Ties, job: int, resource: int) -> float:
    links = ties.links[unsigned(job)]
    for at in range(links["first_need"], links["stop_need"]):
        if ties.needs[at]["resource"] == resource:
            return float(ties.needs[at]["units"])
    return 0.0


@inline_kernel
def _with_resources(
    plant: Plant, timetable: Timetable, line: int, job: int, start: float, setup: float
) -> tuple[float, int, float]:
    """The first start from this one on at which its resources are there, the job for which it then
    waits, and a breach if the job and its changeover together need more than there is."""
    ties, blocker, breach = timetable.ties, NO_JOB, 0.0
    links, crew = ties.links[unsigned(job)], ties.crews[unsigned(line)]
    minutes = plant.tasks[unsigned(line), unsigned(job)]["minutes"]
    while setup + minutes > 0:
        begin, retry = plant_minute_from(plant, line, start - setup), 0.0
        finish = plant_minute(plant, line, start + minutes)
        for at in range(links["first_need"], links["stop_need"]):
            need = ties.needs[at]
            time, holder = _next_chance(timetable, need["resource"], need["units"], begin, finish)
            if holder != NO_JOB and time > retry:
                retry, blocker = time, holder
        if setup > 0:
            setup_end = plant_minute(plant, line, start)
            for at in range(crew["first_need"], crew["stop_need"]):
                resource = ties.needs[at]["resource"]
                units = ties.needs[at]["units"] + _units_needed(ties, job, resource)
                if units > ties.resources[resource]["capacity"] + UNIT_NOISE:
                    breach = plant.forbidden_breach
                    continue
                time, holder = _next_chance(timetable, resource, units, begin, setup_end)
                if holder != NO_JOB and time > retry:
                    retry, blocker = time, holder
        if retry == 0:
            break
        later = line_minute(plant, line, retry) + setup
        start = on_whole_minute(plant, line, job, max(later, start + PIN_SLACK))
    return start, blocker, breach


@inline_kernel
def uses_resources(ties: Ties, line: int, job: int) -> bool:
    links, crew = ties.links[unsigned(job)], ties.crews[unsigned(line)]
    return bool(
        (links["first_need"] < links["stop_need"]) | (crew["first_need"] < crew["stop_need"])
    )


@inline_kernel
def tied_step(
    plant: Plant,
    timetable: Timetable,
    line: int,
    before: int,
    job: int,
    wait: float,
    not_before: float,
    held_until: float,
) -> Step:
    """Fill the job's slot, as `plant.step` would on a line of its own. Other jobs see it only once
    it has been made to `take` its resources. To be `held_until` a minute counts as no wait."""
    ties, slot = timetable.ties, slot_of(timetable, job)
    links, ready, blocker = ties.links[unsigned(job)], 0.0, NO_JOB
    for at in range(links["first_predecessor"], links["stop_predecessor"]):
        earlier = ties.jobs[at]
        its = timetable.slots[earlier]
        handover = its["finish"]
        if its["end"] == its["start"]:  # With no minutes, it may finish before a break.
            handover = plant_minute_from(plant, signed(its["line"]), its["start"])
        handover += ties.links[earlier]["wait_after"]
        blocker = signed(earlier) if handover > ready else blocker
        ready = max(ready, handover)

    free = slot_of(timetable, before)["end"]
    setup = plant.setup[unsigned(changeover_between(plant, line, before, job))]
    on_line = earliest_start(plant, line, job, free, setup)
    earliest = on_whole_minute(plant, line, job, line_minute(plant, line, ready))
    if on_line >= earliest:
        waits_for_line = before != plant.size and on_line < free + setup + 1
        earliest, blocker = on_line, before if waits_for_line else NO_JOB
    wait = min(max(wait, not_before - earliest), float(plant.most_waiting))
    start, breach = earliest + wait, 0.0
    slot["wanted"] = start
    if wait > 0:
        blocker = NO_JOB
    start = max(start, held_until)
    if len(ties.resources) and uses_resources(ties, line, job):
        start, holder, breach = _with_resources(plant, timetable, line, job, start, setup)
        blocker = blocker if holder == NO_JOB else holder

    made = step(plant, line, before, free, job, 0.0, start)
    slot["line"], slot["before"], slot["blocker"] = line, before, blocker
    slot["start"], slot["end"], slot["wait"], slot["ready"] = made.start, made.end, wait, ready
    slot["begin"] = plant_minute_from(plant, line, max(made.start - setup, 0.0))
    slot["setup_end"] = plant_minute(plant, line, made.start)
    slot["finish"] = plant_minute(plant, line, made.end)
    slot["twt"], slot["spent"] = made.twt, made.blind_spent
    slot["setup"], slot["breach"] = setup, made.breach + breach
    return made


@inline_kernel
def _push(timetable: Timetable, need: Row, job: int, turn: int, begin: float, end: float) -> None:
    resource = need["resource"]
    top = timetable.tops[resource]
    use, last_end = timetable.uses[unsigned(top)], end
    if top > timetable.ties.resources[resource]["first_use"]:
        last_end = max(end, timetable.uses[unsigned(top - 1)]["last_end"])
    use["begin"], use["end"], use["units"] = begin, end, need["units"]
    use["last_end"], use["job"] = last_end, job
    timetable.tops[resource] = top + 1
    taking = timetable.takings[unsigned(timetable.taken[0])]
    taking["turn"], taking["resource"] = turn, resource
    timetable.taken[0] += 1


@inline_kernel
def take(timetable: Timetable, job: int, turn: int) -> None:
    """Hold the job's resources for the times in its slot."""
    ties, slot = timetable.ties, slot_of(timetable, job)
    if not len(ties.resources):
        return
    if slot["setup"] > 0:
        crew = ties.crews[unsigned(slot["line"])]
        for at in range(crew["first_need"], crew["stop_need"]):
            _push(timetable, ties.needs[at], job, turn, slot["begin"], slot["setup_end"])
    if slot["finish"] > slot["begin"]:
        links = ties.links[unsigned(job)]
        for at in range(links["first_need"], links["stop_need"]):
            _push(timetable, ties.needs[at], job, turn, slot["begin"], slot["finish"])


@inline_kernel
def rewind(timetable: Timetable, turn: int) -> None:
    """Give back all that was taken in this turn and later."""
    taken = timetable.taken[0]
    while taken and timetable.takings[unsigned(taken - 1)]["turn"] >= turn:
        taken -= 1
        timetable.tops[timetable.takings[unsigned(taken)]["resource"]] -= 1
    timetable.taken[0] = taken
