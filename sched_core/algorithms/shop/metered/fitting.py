"""The first start at which a job keeps the limits, beside the jobs of earlier turns."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.shop.metered.arrays import NOT_BEGUN, Metering
from sched_core.algorithms.shop.metered.profiles import drawn_until, fill_draw, worked_by
from sched_core.jit import inline_kernel, signed, unsigned
from sched_core.model.arrays import Records, Row
from sched_core.model.bill.reading import ENERGY_NOISE
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant
from sched_core.model.ties.timetable import NO_JOB

ROOM_NOISE = 5e-4  # kW·min. `bill.cap` allows more.


class Fit(NamedTuple):
    start: float
    blocker: int  # A job that draws in the last interval for which it had to wait, or NO_JOB.
    breach: float  # The minutes of idling that pass a limit, where no later start ends that.


@inline_kernel
def _kept_for_idling(plant: Plant, metering: Metering, line: int, interval: int) -> float:
    """A line cannot put off its idling, so other jobs must leave room for it."""
    energy = 0.0
    for other in range(len(metering.line_ends) if metering.state[0]["keeps_room"] else 0):
        free, own = metering.line_ends[other], plant.lines[other]
        if other != line and free != NOT_BEGUN:
            begin = max(worked_by(metering, other, interval), free)
            end = min(worked_by(metering, other, interval + 1), free + own["break_even"])
            energy += own["idle_kw"] * max(end - begin, 0.0)
    return energy


@inline_kernel
def _sun_for(metering: Metering, draw: Row, interval: int) -> tuple[float, float]:
    """What the draw would use of the sun that is left in an interval, and all that is left."""
    hours, used, all_left = metering.hours_of[draw["line"]], 0.0, 0.0
    first = unsigned(metering.intervals[unsigned(interval)]["first_cell"])
    so_far = drawn_until(draw, metering.worked[hours, first])
    for cell in range(first, first + unsigned(metering.minutes)):
        now = drawn_until(draw, metering.worked[unsigned(hours), cell + np.uint64(1)])
        left = max(metering.cells[cell]["surplus"] - metering.earlier.drawn[cell], 0.0)
        so_far, used, all_left = now, used + min(now - so_far, left), all_left + left
    return used, all_left


@inline_kernel
def _delay_to_clear(
    begin: float, end: float, kw: float, low: float, high: float, room: float
) -> float:
    """If a span alone takes more than the room from `low` to `high`, so it does when it moves on,
    until only its first minutes lie there. Returns by how much it must move, or 0."""
    if kw * (min(end, high) - max(begin, low)) <= room + ROOM_NOISE:
        return 0.0
    return high - room / kw - begin


@inline_kernel
def _least_delay(draw: Row, low: float, high: float, room: float, gap_moves: bool) -> float:
    delay = _delay_to_clear(draw["start"], draw["end"], draw["kw"], low, high, room)
    begin, end, kw = draw["changeover_begin"], draw["changeover_end"], draw["changeover_kw"]
    delay = max(delay, _delay_to_clear(begin, end, kw, low, high, room))
    if gap_moves:
        begin, end, kw = draw["gap_begin"], draw["gap_end"], draw["gap_kw"]
        delay = max(delay, _delay_to_clear(begin, end, kw, low, high, room))
    return delay


@inline_kernel
def _next_try(plant: Plant, metering: Metering, draw: Row, free: float, is_first: bool) -> Fit:
    """Its start is the draw's own if that fits. Else none before it does. The last intervals come
    first, as they give the longest steps."""
    line, start, breach = signed(draw["line"]), draw["start"], 0.0
    switched_off_from = free + plant.lines[unsigned(line)]["break_even"]
    gap_moves = is_first or start > switched_off_from  # Else it only grows with a later start.
    most_kw = draw["kw"] + draw["gap_kw"] + draw["changeover_kw"] + metering.idle_kw
    for at in range(draw["stop_interval"] - 1, draw["first_interval"] - 1, -1):
        interval, sums = metering.intervals[unsigned(at)], metering.earlier.sums[unsigned(at)]
        room = metering.limits[unsigned(interval["kind"])] - interval["own"] - sums["bought"]
        if most_kw * metering.minutes <= room:
            continue
        low, high = worked_by(metering, line, at), worked_by(metering, line, at + 1)
        energy = drawn_until(draw, high) - drawn_until(draw, low)
        if energy <= ROOM_NOISE or energy + sums["drawn"] <= ENERGY_NOISE:
            continue
        can_move = gap_moves or high > min(draw["changeover_begin"], start)
        if can_move:
            room -= _kept_for_idling(plant, metering, line, at)
        sun = (0.0, 0.0)
        if energy > room and interval["is_sunny"]:
            sun = _sun_for(metering, draw, at)
        sun_used, sun_left = sun
        excess = energy - sun_used - room
        if excess <= ROOM_NOISE:
            continue
        blocker = sums["last_job"] if sums["drawn"] > ENERGY_NOISE else NO_JOB
        if can_move:
            delay = _least_delay(draw, low, high, max(room + sun_left, 0.0), gap_moves)
            later = max(np.ceil(start + delay - 1e-6), np.floor(start + TIME_NOISE) + 1)
            if not gap_moves:  # Once the gap is switched off, other spans draw.
                later = max(min(later, np.floor(switched_off_from) + 1), np.floor(start) + 1)
            return Fit(later, blocker, 0.0)
        if switched_off_from < np.inf:
            return Fit(np.floor(switched_off_from) + 1, blocker, 0.0)
        breach += min(excess, energy) / draw["gap_kw"]
    return Fit(start, NO_JOB, breach)


@inline_kernel
def first_fit(plant: Plant, metering: Metering | None, slots: Records, job: int) -> Fit:
    """From the start in the job's slot on. Beyond the meter's last interval everything fits, but
    the job has then passed its latest start."""
    slot = slots[unsigned(job)]
    start, blocker = slot["start"], NO_JOB
    if metering is None:
        return Fit(start, blocker, 0.0)
    draw, before = metering.stack[metering.state[0]["taken"]], slot["before"]
    last_minute = worked_by(metering, slot["line"], len(metering.intervals) - 1)
    while metering.state[0]["is_limited"] and start <= last_minute:
        fill_draw(plant, metering, slots, job, start, draw)
        fit = _next_try(plant, metering, draw, slots[before]["end"], before == plant.size)
        if fit.start == start:
            return Fit(start, blocker, fit.breach)
        start, blocker = fit.start, fit.blocker
    return Fit(start, blocker, 0.0)
