"""Dispatching one job of a tied plan, together with those that have to be placed before it: the
jobs that it follows, and the pins that it would otherwise run into."""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Floats, Ints, Order, Records, Row, thread_zeros
from sched_core.model.instance import Instance
from sched_core.model.plant import Plant, step
from sched_core.model.ties.timetable import (
    NO_JOB,
    SLOT,
    Timetable,
    make_timetable,
    rewind,
    slot_of,
    take,
    tied_step,
)

UNPLACED, PENDING, PLACED = range(3)


class TiedDispatcher(NamedTuple):
    timetable: Timetable
    pins: Order  # By time.
    pin_begins: Floats  # By job: the plant's minute at which a pin's setup may have to begin.
    urgent: Order  # The jobs that pins follow, which go first.
    last_jobs: Ints  # By line.
    states: Ints  # By job.
    pending: Order  # A stack of jobs, each waiting for the next to be placed.
    best_slot: Records  # One SLOT.


def make_tied_dispatcher(instance: Instance) -> TiedDispatcher:
    starts = instance.fixed_starts
    pins = np.argsort(starts, kind="stable")[: instance.is_timed.sum()]
    longest_setups = np.where(
        instance.allowed, [line.table.longest for line in instance.all_lines], 0
    )
    urgent = [job for pin in pins for job in instance.network.predecessors[pin]]
    return TiedDispatcher(
        timetable=make_timetable(instance),
        pins=pins.astype(np.uint16),
        pin_begins=starts - longest_setups.max(axis=0),
        urgent=np.array(urgent, np.uint16),
        last_jobs=np.zeros(len(instance.all_lines), np.int64),
        states=np.zeros(len(instance), np.int64),
        pending=np.zeros(len(instance), np.uint16),
        best_slot=thread_zeros(1, SLOT),
    )


@inline_kernel
def clear_tied(tied: TiedDispatcher) -> None:
    rewind(tied.timetable, 0)
    for job in range(len(tied.states)):
        tied.states[job] = UNPLACED
    for line in range(len(tied.last_jobs)):
        tied.last_jobs[line] = len(tied.states)


@inline_kernel
def unplace(tied: TiedDispatcher, placed: Order, first: int, stop: int) -> None:
    """Take back the jobs of these turns, which are the last."""
    for turn in range(stop - 1, first - 1, -1):
        slot = tied.timetable.slots[placed[turn]]
        tied.states[placed[turn]], tied.last_jobs[slot["line"]] = UNPLACED, slot["before"]
    rewind(tied.timetable, first)


@inline_kernel
def _fill_slot(plant: Plant, tied: TiedDispatcher, job: int) -> bool:
    """For the line on which it breaks the least, then ends first, and then leaves the shortest gap.
    Returns whether its changeover there is forbidden."""
    slots, least, is_forbidden = tied.timetable.slots, (np.inf, np.inf, np.inf), False
    for each in tied.timetable.ties.choices[job, 1 : 1 + tied.timetable.ties.choices[job, 0]]:
        line, slot = signed(each), slots[unsigned(job)]
        before = tied.last_jobs[each]
        made = tied_step(plant, tied.timetable, line, before, job, 0.0, 0.0, 0.0)
        rank = slot["breach"], slot["finish"], made.start - slots[unsigned(before)]["end"]
        if rank < least:
            least, is_forbidden = rank, bool(plant.forbidden[unsigned(made.changeover)])
            tied.best_slot[0] = slots[unsigned(job)]
    slots[unsigned(job)] = tied.best_slot[0]
    return is_forbidden


@inline_kernel
def _may_share_a_resource(tied: TiedDispatcher, job: int, pin: int) -> bool:
    ties, slot = tied.timetable.ties, slot_of(tied.timetable, job)
    own, pins = ties.links[unsigned(job)], ties.links[unsigned(pin)]
    for at in range(own["first_need"], own["stop_need"]):
        for other in range(pins["first_need"], pins["stop_need"]):
            if ties.needs[at]["resource"] == ties.needs[other]["resource"]:
                return True
    crew = ties.crews[unsigned(slot["line"])]
    uses_crew = slot["setup"] > 0 and crew["first_need"] < crew["stop_need"]
    return bool(uses_crew and slot["setup_end"] > tied.pin_begins[pin])


@inline_kernel
def _pin_in_the_way(plant: Plant, tied: TiedDispatcher, job: int) -> int:
    """The first pin not yet placed that the job, as its slot has it, could hold up."""
    slot = slot_of(tied.timetable, job)
    line = signed(slot["line"])
    for each in tied.pins:
        pin = signed(each)
        if pin == job:  # A pin gives way only to earlier ones.
            break
        if tied.states[pin] != UNPLACED or _unplaced_predecessor(tied, pin) != NO_JOB:
            continue
        may_run_here = plant.tasks[line, pin]["is_allowed"]
        if may_run_here and step(plant, line, job, slot["end"], pin, 0.0, 0.0).breach:
            return pin
        if slot["finish"] > tied.pin_begins[pin] and _may_share_a_resource(tied, job, pin):
            return pin
    return NO_JOB


@inline_kernel
def _unplaced_predecessor(tied: TiedDispatcher, job: int) -> int:
    ties = tied.timetable.ties
    links = ties.links[unsigned(job)]
    for at in range(links["first_predecessor"], links["stop_predecessor"]):
        if tied.states[ties.jobs[at]] != PLACED:
            return signed(ties.jobs[at])
    return NO_JOB


@shared_kernel
def place_tied(
    plant: Plant,
    tied: TiedDispatcher,
    job: int,
    is_forced: bool,
    placed: Order,
    lines: Order,
    totals: Row,
) -> bool:
    """Append to `placed` and `lines`, and add to `totals`. False if the job itself is put off, as
    every line forbids it now."""
    depth = 0
    if tied.states[job] != PLACED:
        tied.pending[0], tied.states[job], depth = job, PENDING, 1
    while depth:
        top = signed(tied.pending[depth - 1])
        first = _unplaced_predecessor(tied, top)
        if first == NO_JOB:
            is_forbidden = _fill_slot(plant, tied, top)
            first = _pin_in_the_way(plant, tied, top)
            if first == NO_JOB and is_forbidden and top == job and not is_forced:
                tied.states[job] = UNPLACED
                return False
        if first != NO_JOB:
            tied.pending[depth], tied.states[first], depth = first, PENDING, depth + 1
            continue
        slot, turn = slot_of(tied.timetable, top), totals["placed"]
        take(tied.timetable, top, turn)
        placed[turn], lines[turn] = top, slot["line"]
        tied.last_jobs[slot["line"]], tied.states[top], depth = top, PLACED, depth - 1
        totals["placed"] += 1
        totals["twt"] += slot["twt"]
        totals["spent"] += slot["spent"]
        totals["breach"] += slot["breach"]
        if tied.timetable.ties.by_makespan:
            totals["twt"] = max(totals["twt"], slot["finish"])
    return True
