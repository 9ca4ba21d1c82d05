"""From one sequence of all jobs to a plan of a shop, for the algorithms that only make sequences.

Jobs are taken in turn. Each goes to the end of the line on which it ends first, among those on
which it breaks no rule. One that every line forbids now is put off until one allows it. Jobs with a
fixed start (pins) keep their time wherever they stand: a job that would run into one comes after.
Where the lines are tied, `ties.dispatching` places each job.
"""

from functools import lru_cache
from threading import Lock
from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel, shared_kernel, signed
from sched_core.model.arrays import Flags, Order, Records, record_type
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import Plant, make_plant, plant_minute, step
from sched_core.model.ties.dispatching import (
    TiedDispatcher,
    clear_tied,
    make_tied_dispatcher,
    place_tied,
)

PIN = record_type(job=int, line=int)
LINE_END = record_type(free=float, last_job=int, next_pin=int)
TOTALS = record_type(twt=float, spent=float, breach=float, placed=int, least_breach=float)
NO_JOB = NO_LINE = -1


class Dispatcher(NamedTuple):
    plant: Plant
    pins: Records  # PIN, by line and then by time. A last one is on NO_LINE.
    is_pinned: Flags
    line_ends: Records  # LINE_END: how far each line has got.
    put_off: Order
    placed: Order  # The plan: the jobs in the order in which they were placed,
    lines: Order  # and their lines.
    totals: Records  # One TOTALS, of that plan.
    closest: Order  # Of all sequences scored so far, the one with the `least_breach`.
    tied: TiedDispatcher | None


def make_dispatcher(instance: Instance, plant: Plant) -> Dispatcher:
    put_off, placed, lines, closest = np.zeros((4, plant.size), np.uint16)
    totals = np.zeros(1, TOTALS)
    totals["least_breach"] = np.inf
    return Dispatcher(
        plant=plant,
        pins=_assign_pins(instance, plant),
        is_pinned=~np.isnan(instance.fixed_starts),
        line_ends=np.zeros(len(plant.lines), LINE_END),
        put_off=put_off,
        placed=placed,
        lines=lines,
        totals=totals,
        closest=closest,
        tied=make_tied_dispatcher(instance) if instance.is_tied else None,
    )


def _assign_pins(instance: Instance, plant: Plant) -> Records:
    """Pins with a choice of lines come last, and take the line with the most room at their time."""
    has_choice = instance.allowed.sum(axis=0) > 1
    pinned = np.flatnonzero(~np.isnan(instance.fixed_starts)).tolist()
    taken: list[list[tuple[float, float, int]]] = [[] for _ in plant.lines]  # Start, end and job.

    def span_on(line: int, job: int) -> tuple[float, float]:
        task = plant.tasks[line, job]
        return task["release"], task["release"] + task["minutes"]

    def room_on(line: int, job: int) -> float:
        start, end = span_on(line, job)
        gaps = (max(start - its_end, its_start - end) for its_start, its_end, _ in taken[line])
        return min(gaps, default=np.inf)

    for job in sorted(pinned, key=lambda job: (has_choice[job], instance.fixed_starts[job])):
        allowed = np.flatnonzero(instance.allowed[:, job]).tolist()
        line = allowed[0]
        if has_choice[job]:
            line = allowed[np.argmax([room_on(each, job) for each in allowed])]
        taken[line].append((*span_on(line, job), job))
    pins = [(job, line) for line, spans in enumerate(taken) for _, _, job in sorted(spans)]
    return np.array([*pins, (NO_JOB, NO_LINE)], PIN)


@inline_kernel
def _append(dispatcher: Dispatcher, line: int, job: int, keeps: bool) -> tuple[float, float, bool]:
    """Run `job` on the line, after the pins that it would run into; NO_JOB comes after all pins.

    Returns the job's end and breach, and whether its changeover is forbidden. Unless it `keeps`
    the steps, nothing changes.
    """
    plant, line_end, totals = dispatcher.plant, dispatcher.line_ends[line], dispatcher.totals[0]
    free, before, next_pin = line_end["free"], line_end["last_job"], line_end["next_pin"]
    while True:
        chosen, pin = job, dispatcher.pins[next_pin]
        if pin["line"] == line:
            fits_before_pin = False
            if job != NO_JOB:
                end = step(plant, line, before, free, job, 0.0, 0.0).end
                fits_before_pin = step(plant, line, job, end, pin["job"], 0.0, 0.0).breach == 0
            if not fits_before_pin:
                chosen, next_pin = pin["job"], next_pin + 1
        if chosen == NO_JOB:
            return free, 0.0, False
        made = step(plant, line, before, free, chosen, 0.0, 0.0)
        free, before = made.end, chosen
        if keeps:
            dispatcher.placed[totals["placed"]], dispatcher.lines[totals["placed"]] = chosen, line
            totals["placed"] += 1
            totals["twt"] += made.twt
            totals["spent"] += made.blind_spent
            totals["breach"] += made.breach
            line_end["free"], line_end["last_job"], line_end["next_pin"] = free, before, next_pin
        if chosen == job:
            is_forbidden = bool(plant.forbidden[made.changeover])
            return plant_minute(plant, line, free), made.breach, is_forbidden


@shared_kernel
def _place_alone(dispatcher: Dispatcher, job: int, is_forced: bool) -> bool:
    """Put the job on its best line; False if it is put off. NO_JOB places all pins that are left,
    here because one more copy of `_append` would take long to compile."""
    plant, best, least, is_barred = dispatcher.plant, NO_LINE, (np.inf, np.inf), False
    for line in range(len(plant.lines)):
        if job == NO_JOB or plant.tasks[line, job]["is_allowed"]:
            end, breach, is_forbidden = _append(dispatcher, line, job, job == NO_JOB)
            if (breach, end) < least:
                best, least, is_barred = line, (breach, end), is_forbidden
    if job == NO_JOB or (is_barred and not is_forced):
        return False
    _append(dispatcher, best, job, True)
    return True


@inline_kernel
def _place(dispatcher: Dispatcher, tied: TiedDispatcher | None, job: int, is_forced: bool) -> bool:
    # numba drops the branch that an argument's being None rules out.
    if tied is None:
        return _place_alone(dispatcher, job, is_forced)
    plant, placed, lines = dispatcher.plant, dispatcher.placed, dispatcher.lines
    if job != NO_JOB:
        return place_tied(plant, tied, job, is_forced, placed, lines, dispatcher.totals[0])
    for pin in tied.pins:
        place_tied(plant, tied, signed(pin), True, placed, lines, dispatcher.totals[0])
    return True


@inline_kernel
def begin_dispatch(dispatcher: Dispatcher, tied: TiedDispatcher | None) -> None:
    totals, pin = dispatcher.totals[0], 0
    totals["twt"] = totals["spent"] = totals["breach"] = 0.0
    totals["placed"] = 0
    for line in range(len(dispatcher.line_ends)):
        while NO_LINE < dispatcher.pins[pin]["line"] < line:
            pin += 1
        line_end = dispatcher.line_ends[line]
        line_end["free"], line_end["next_pin"] = 0.0, pin
        line_end["last_job"] = dispatcher.plant.size
    if tied is not None:
        clear_tied(tied)
        for job in tied.urgent:
            _place(dispatcher, tied, signed(job), True)


@shared_kernel
def dispatch(dispatcher: Dispatcher, order: Order) -> None:
    """Leave the plan in `placed` and `lines`, and its figures in `totals`. O(jobs × lines)."""
    begin_dispatch(dispatcher, dispatcher.tied)
    put_off, waiting, position = dispatcher.put_off, 0, 0
    while position < len(order) or waiting:
        if position < len(order):
            job, position = order[position], position + 1
            if dispatcher.is_pinned[job]:
                continue
            put_off[waiting], waiting = job, waiting + 1
        # With no job to come, a round that places none forces its last one onto a line.
        still_waiting, is_stuck = 0, position == len(order)
        for at in range(waiting):
            is_forced = is_stuck and at == waiting - 1
            if _place(dispatcher, dispatcher.tied, signed(put_off[at]), is_forced):
                is_stuck = False
            else:
                put_off[still_waiting], still_waiting = put_off[at], still_waiting + 1
        waiting = still_waiting
    _place(dispatcher, dispatcher.tied, NO_JOB, True)


@lru_cache(maxsize=2)
def _dispatcher_of(instance: Instance) -> tuple[Dispatcher, Lock]:
    return make_dispatcher(instance, make_plant(instance, Machine())), Lock()


@lru_cache(maxsize=8)
def _dispatched(instance: Instance, order: bytes) -> tuple[Order, Order]:
    dispatcher, lock = _dispatcher_of(instance)
    with lock:
        dispatch(dispatcher, np.frombuffer(order, np.uint16))
        return dispatcher.placed.copy(), dispatcher.lines.copy()


def dispatched(instance: Instance, order: Order) -> tuple[Order, Order]:
    """The jobs and their lines. It runs as Python, so that a page need not wait for a compiler."""
    return _dispatched(instance, order.tobytes())
