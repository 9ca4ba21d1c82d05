"""From one sequence of all jobs to a plan of a shop, for the algorithms that only make sequences.

Jobs are taken in turn. Each goes to the end of the line on which it ends first, among those on
which it breaks no rule. One that every line forbids now is put off until one allows it. Jobs with a
fixed start keep their time wherever they stand: a job that would run into one comes after it.
"""

from functools import lru_cache
from threading import Lock
from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel, shared_kernel, signed
from sched_core.model.arrays import Flags, Floats, Ints, Order
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import MINUTES, RELEASE, Plant, make_plant, plant_minute, step


class Dispatcher(NamedTuple):
    plant: Plant
    pins: Ints  # Rows of a job with a fixed start and its line, by line and then by time.
    is_pinned: Flags
    state: Floats  # (line, FREE | LAST | NEXT_PIN)
    put_off: Order
    placed: Order  # The plan: the jobs in the order in which they were placed,
    lines: Order  # and their lines.
    totals: Floats
    closest: Order  # The sequence with the least breach so far, which is `totals[LEAST_BREACH]`.


FREE, LAST, NEXT_PIN = range(3)
TWT, ENERGY_SUM, SETUPS, BREACH, COUNT, LEAST_BREACH = range(6)


def make_dispatcher(instance: Instance, plant: Plant) -> Dispatcher:
    is_pinned, pins = ~np.isnan(instance.fixed_starts), []
    free = np.zeros(len(plant.lines))
    # Those with a choice of lines come last, and take one that is free then.
    taken: list[list[tuple[float, float]]] = [[] for _ in free]
    choices = instance.allowed.sum(axis=0)
    for job in sorted(
        np.flatnonzero(is_pinned), key=lambda at: (choices[at] > 1, instance.fixed_starts[at])
    ):
        spans = {
            line: (task[RELEASE], task[RELEASE] + task[MINUTES])
            for line, task in enumerate(plant.tasks[:, job])
            if task[MINUTES] >= 0
        }
        room = {
            line: min(
                (max(begin - other[1], other[0] - end) for other in taken[line]), default=np.inf
            )
            if len(spans) > 1
            else 0
            for line, (begin, end) in spans.items()
        }
        line = max(room, key=room.__getitem__)
        taken[line].append(spans[line])
        pins.append((line, *spans[line], job))
    rows = np.array([(pin[-1], pin[0]) for pin in sorted(pins)] + [(0, -1)], np.int64)
    put_off, placed, lines, closest = np.zeros((4, plant.size), np.uint16)
    totals = np.array([0, 0, 0, 0, 0, np.inf])
    return Dispatcher(
        plant, rows, is_pinned, np.zeros((len(free), 3)), put_off, placed, lines, totals, closest
    )


@inline_kernel
def _follow(dispatcher: Dispatcher, line: int, job: int, keeps: bool) -> tuple[float, float, bool]:
    """Run the line on to `job`, or with −1 through all its pins. Returns the job's end and breach,
    and whether its changeover is forbidden. Unless it `keeps` the steps, nothing changes."""
    plant, pins, totals = dispatcher.plant, dispatcher.pins, dispatcher.totals
    free, before = dispatcher.state[line, FREE], int(dispatcher.state[line, LAST])
    pin = int(dispatcher.state[line, NEXT_PIN])
    while True:
        chosen, is_job = job, job >= 0
        if pins[pin, 1] == line:
            pinned = int(pins[pin, 0])
            if is_job:
                end = step(plant, line, before, free, job, 0.0, 0.0).end
                is_job = step(plant, line, job, end, pinned, 0.0, 0.0).breach == 0
            chosen, pin = (job, pin) if is_job else (pinned, pin + 1)
        elif not is_job:
            return free, 0.0, False
        made = step(plant, line, before, free, chosen, 0.0, 0.0)
        free, before = made.end, chosen
        if keeps:
            count = int(totals[COUNT])
            dispatcher.placed[count], dispatcher.lines[count] = chosen, line
            totals[TWT] += made.twt
            totals[ENERGY_SUM] += made.energy
            totals[SETUPS] += made.setup
            totals[BREACH] += made.breach
            totals[COUNT] += 1
            state = dispatcher.state
            state[line, FREE], state[line, LAST], state[line, NEXT_PIN] = free, before, pin
        if is_job:
            return plant_minute(plant, line, free), made.breach, bool(plant.forbidden[made.cell])


@shared_kernel
def _place(dispatcher: Dispatcher, job: int, must: bool) -> bool:
    """False if it is put off. Job −1 stands for all pins that are left."""
    plant, best, least, is_barred = dispatcher.plant, -1, (np.inf, np.inf), False
    for line in range(len(plant.lines)):
        if job < 0 or plant.tasks[line, job, MINUTES] >= 0:
            end, breach, is_forbidden = _follow(dispatcher, line, job, job < 0)
            if (breach, end) < least:
                best, least, is_barred = line, (breach, end), is_forbidden
    if job < 0 or (is_barred and not must):
        return False
    _follow(dispatcher, best, job, True)
    return True


@inline_kernel
def dispatch(dispatcher: Dispatcher, order: Order) -> None:
    """Leave the plan in `placed` and `lines`, and its figures in `totals`. O(jobs × lines)."""
    plant, put_off, pin, waiting = dispatcher.plant, dispatcher.put_off, 0, 0
    for column in range(LEAST_BREACH):
        dispatcher.totals[column] = 0
    for line in range(len(plant.lines)):
        while 0 <= dispatcher.pins[pin, 1] < line:
            pin += 1
        state = dispatcher.state
        state[line, FREE], state[line, LAST], state[line, NEXT_PIN] = 0, plant.size, pin
    position = 0
    while position < len(order) or waiting:
        if position < len(order):
            position += 1
            if dispatcher.is_pinned[order[position - 1]]:
                continue
            put_off[waiting], waiting = order[position - 1], waiting + 1
        left, is_stuck = 0, position == len(order)
        for at in range(waiting):
            is_forced = is_stuck and at == waiting - 1
            if _place(dispatcher, signed(put_off[at]), is_forced):
                is_stuck = False
            else:
                put_off[left], left = put_off[at], left + 1
        waiting = left
    _place(dispatcher, signed(-1), bool(np.bool_(True)))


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
