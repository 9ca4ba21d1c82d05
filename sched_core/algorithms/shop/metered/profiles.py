"""Adding a job's power to a profile, and what the sun and the peaks of a whole plan are worth."""

import numpy as np

from sched_core.algorithms.shop.metered.arrays import NOT_BEGUN, Metering, Profile
from sched_core.jit import inline_kernel, shared_kernel, signed, unsigned
from sched_core.model.arrays import Floats, Order, Records, Row
from sched_core.model.bill.reading import ENERGY_NOISE
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant, changeover_between
from sched_core.model.ties.timetable import NO_JOB


@inline_kernel
def worked_by(metering: Metering, line: int, interval: int) -> float:
    """The line's minute at which the interval begins."""
    cell = metering.intervals[unsigned(interval)]["first_cell"]
    return float(metering.worked[unsigned(metering.hours_of[unsigned(line)]), unsigned(cell)])


@inline_kernel
def _interval_at(metering: Metering, line: int, time: float, low: int) -> int:
    """The last, from `low` on, that begins by that minute of the line's."""
    step, high = 1, len(metering.intervals) - 1
    while low + step < high and worked_by(metering, line, low + step) <= time:
        low, step = low + step, 2 * step
    high = min(low + step, high)
    while high - low > 1:
        middle = (low + high) >> 1
        is_earlier = worked_by(metering, line, middle) <= time
        low, high = middle if is_earlier else low, high if is_earlier else middle
    return low


@inline_kernel
def _before_start(start: float, minutes: float, energy: float) -> tuple[float, float, float]:
    """The begin, end and kW. Energy that takes no time falls in the job's first minute."""
    if minutes > 0:
        return max(start - minutes, 0.0), start, energy / minutes
    first_minute = float(np.floor(start + TIME_NOISE))
    return first_minute, first_minute + 1.0, energy


@inline_kernel
def fill_draw(
    plant: Plant, metering: Metering, slots: Records, job: int, start: float, draw: Row
) -> None:
    """As the job's slot has it, but at this start."""
    slot = slots[unsigned(job)]
    line, before, setup = signed(slot["line"]), signed(slot["before"]), slot["setup"]
    own, free = plant.lines[unsigned(line)], slots[unsigned(before)]["end"]
    gap = max(start - setup, 0.0), start, own["idle_kw"]
    if before != plant.size and start - free > own["break_even"]:
        gap = _before_start(start, own["switch_minutes"], own["switch_energy"])
    elif before != plant.size:
        gap = min(free, gap[0]), start, own["idle_kw"]
    energy = plant.setup_energy[unsigned(changeover_between(plant, line, before, job))]
    changeover = _before_start(start, setup, energy) if energy else (start, start, 0.0)
    end = start + plant.tasks[unsigned(line), unsigned(job)]["minutes"]

    draw["line"], draw["start"], draw["end"] = line, start, end
    draw["kw"] = metering.kw[unsigned(line), unsigned(job)]
    draw["gap_begin"], draw["gap_end"], draw["gap_kw"] = gap
    draw["changeover_begin"], draw["changeover_end"], draw["changeover_kw"] = changeover
    begin = min(gap[0], changeover[0])
    # No line works more than the clock runs, so the interval is not before this one.
    first = min(signed(begin / metering.minutes), len(metering.intervals) - 2)
    first = draw["first_interval"] = _interval_at(metering, line, begin, first)
    last_moment = max(end, gap[1], changeover[1]) - TIME_NOISE
    draw["stop_interval"] = _interval_at(metering, line, last_moment, first) + 1


@inline_kernel
def drawn_until(draw: Row, time: float) -> float:
    """Plus a constant, so that only differences mean anything."""
    energy = draw["kw"] * min(max(time, draw["start"]), draw["end"])
    energy += draw["gap_kw"] * min(max(time, draw["gap_begin"]), draw["gap_end"])
    changing = min(max(time, draw["changeover_begin"]), draw["changeover_end"])
    return float(energy + draw["changeover_kw"] * changing)


@shared_kernel
def _add(
    intervals: Records, cells: Records, worked: Floats, profile: Profile, draw: Row, job: int
) -> float:
    """With NO_JOB, take the draw away. Returns what the sun then saves more."""
    sign, saved = -1.0 if job == NO_JOB else 1.0, 0.0
    first = unsigned(draw["first_interval"])
    so_far = drawn_until(draw, worked[unsigned(intervals[first]["first_cell"])])
    for at in range(first, unsigned(draw["stop_interval"])):
        interval, sums, begun = intervals[at], profile.sums[at], so_far
        stop_cell, sun_used = unsigned(intervals[at + np.uint64(1)]["first_cell"]), 0.0
        by_its_end = drawn_until(draw, worked[stop_cell])
        if by_its_end == begun:
            continue
        if interval["is_sunny"]:
            for cell in range(unsigned(interval["first_cell"]), stop_cell):
                now, surplus = (
                    drawn_until(draw, worked[cell + np.uint64(1)]),
                    cells[cell]["surplus"],
                )
                old = profile.drawn[cell]
                new = profile.drawn[cell] = old + sign * (now - so_far)
                more = min(new, surplus) - min(old, surplus)
                so_far, sun_used, saved = now, sun_used + more, saved + more * cells[cell]["value"]
        so_far = by_its_end
        sums["drawn"] += sign * (so_far - begun)
        sums["bought"] += sign * (so_far - begun) - sun_used
        sums["last_job"] = job
    return saved


@inline_kernel
def _add_to(metering: Metering, profile: Profile, draw: Row, job: int) -> float:
    worked = metering.worked[metering.hours_of[draw["line"]]]
    state = metering.state[0]
    state["reach"] = max(state["reach"], draw["stop_interval"])
    return _add(metering.intervals, metering.cells, worked, profile, draw, job)


@inline_kernel
def clear(metering: Metering | None) -> None:
    """That also ends any rounding error."""
    if metering is None:
        return
    state, earlier, whole = metering.state[0], metering.earlier, metering.whole
    for at in range(state["reach"]):
        earlier.sums[at]["drawn"] = earlier.sums[at]["bought"] = 0.0
        whole.sums[at]["drawn"] = whole.sums[at]["bought"] = 0.0
    for cell in range(metering.intervals[state["reach"]]["first_cell"]):
        earlier.drawn[cell] = whole.drawn[cell] = 0.0
    for draw in metering.billed:
        draw["line"], draw["first_interval"], draw["stop_interval"], draw["start"] = 0, 0, 0, -1.0
    for line in range(len(metering.line_ends)):
        metering.line_ends[line] = NOT_BEGUN
    state["taken"] = state["reach"] = 0
    state["saved"] = state["spent"] = 0.0


@inline_kernel
def is_limited(metering: Metering | None) -> bool:
    if metering is None:
        return False
    return bool(metering.state[0]["is_limited"])


@inline_kernel
def stack_up_to(
    plant: Plant, metering: Metering | None, slots: Records, turns: Order, turn: int
) -> None:
    """Put the jobs before this turn on the stack, as far as they are not yet on it."""
    if metering is None:
        return
    state = metering.state[0]
    while state["is_limited"] and state["taken"] < turn:
        job, draw = signed(turns[unsigned(state["taken"])]), metering.stack[state["taken"]]
        fill_draw(plant, metering, slots, job, slots[unsigned(job)]["start"], draw)
        _add_to(metering, metering.earlier, draw, job)
        draw["earlier_end"] = metering.line_ends[draw["line"]]
        metering.line_ends[draw["line"]] = draw["end"]
        state["taken"] += 1


@inline_kernel
def unstack_from(metering: Metering | None, turn: int) -> None:
    if metering is None:
        return
    state = metering.state[0]
    while state["taken"] > turn:
        state["taken"] -= 1
        draw = metering.stack[state["taken"]]
        _add_to(metering, metering.earlier, draw, NO_JOB)
        metering.line_ends[draw["line"]] = draw["earlier_end"]


@inline_kernel
def _demand_cost(metering: Metering) -> float:
    peaks, sums = metering.peaks, metering.whole.sums
    for kind in range(len(peaks)):
        peaks[kind] = 0.0
    for at in range(unsigned(metering.state[0]["reach"] if len(metering.tiers) else 0)):
        interval = metering.intervals[at]
        kw = (interval["own"] + sums[at]["bought"]) / metering.minutes
        if kw > peaks[unsigned(interval["kind"])] and sums[at]["drawn"] > ENERGY_NOISE:
            peaks[unsigned(interval["kind"])] = kw
    cost = 0.0
    for tier in metering.tiers:
        peak = tier["low"]
        for kind in range(len(peaks)):
            if metering.in_window[tier["window"], kind]:
                peak = max(peak, peaks[kind])
        cost += tier["price"] * (min(peak, tier["high"]) - tier["low"])
    return cost


@inline_kernel
def _is_same(one: Row, other: Row) -> bool:
    return bool(
        (one["start"] == other["start"])
        & (one["line"] == other["line"])
        & (one["gap_begin"] == other["gap_begin"])
        & (one["gap_kw"] == other["gap_kw"])
        & (one["changeover_begin"] == other["changeover_begin"])
        & (one["changeover_kw"] == other["changeover_kw"])
    )


@inline_kernel
def rebill(plant: Plant, metering: Metering | None, slots: Records, jobs: Order) -> float:
    """After these jobs' slots have changed. Returns how much `billed_spent` rises."""
    if metering is None:
        return 0.0
    if not metering.is_billed:
        return 0.0
    state, new = metering.state[0], metering.billed[plant.size]
    for job in jobs:
        fill_draw(plant, metering, slots, signed(job), slots[job]["start"], new)
        if not _is_same(new, metering.billed[job]):
            state["saved"] += _add_to(metering, metering.whole, metering.billed[job], NO_JOB)
            state["saved"] += _add_to(metering, metering.whole, new, signed(job))
            metering.billed[job] = metering.billed[plant.size]
    before = state["spent"]
    state["spent"] = _demand_cost(metering) - state["saved"]
    return float(state["spent"] - before)


@inline_kernel
def billed_spent(metering: Metering | None) -> float:
    """What the meter adds to the jobs' own costs."""
    if metering is None:
        return 0.0
    return float(metering.state[0]["spent"])
