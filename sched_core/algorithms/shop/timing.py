"""The best start times for fixed sequences, by dynamic programming on each line."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.shop.market import minute_cost
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Floats, Order
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import (
    BREAK_EVEN,
    IDLE_KW,
    KW,
    LATEST,
    MINUTES,
    PLANT_DUE,
    RATES,
    SWITCH_ENERGY,
    SWITCH_MINUTES,
    WEIGHT,
    Plant,
    cell_of,
    paid_until,
    plant_minute,
    ready_at,
    step,
)
from sched_core.model.rates import Rates

NEVER_LATER = 1e9  # As a price of tardiness, in typical minutes of work.
# Of two equally cheap starts, the earlier wins by this much a minute.
HASTE = 1e-10
# Columns of `Timer.steps`: the start without waiting, the number of starts from then on, the whole
# minutes that the job before may be delayed without delaying this one, the end up to which it is no
# later than now, and the end of the job before.
EARLIEST, WIDTH, SLACK, ALLOWED, BEFORE_ENDS = range(5)


class Timer(NamedTuple):
    """`least[k, d]` is the least cost of a line's first k + 1 jobs if the last is delayed d
    minutes."""

    least: Floats
    steps: Floats
    spare: Floats
    per_kwh: Floats  # The plant's rates, each in a row of its own for vector instructions.
    paid: Floats
    restart: Floats  # (line, minute): what switching on costs for a job that starts then.
    minute_cost: float


def make_timer(plant: Plant) -> Timer:
    per_kwh, paid = plant.rates.T.copy()
    firsts = plant.lines[:, RATES].astype(int)
    longest = int(np.diff(np.append(np.unique(firsts), len(paid))).max())
    restart = np.zeros((len(firsts), longest if plant.most_waiting else 0))
    for row, line, first in zip(restart, plant.lines, firsts, strict=True):
        rates = Rates(per_kwh[first : first + len(row)], paid[first : first + len(row)])
        minutes = np.arange(len(rates.paid), dtype=float)
        row[: len(minutes)] = line[SWITCH_ENERGY] * rates.mean_before(minutes, line[SWITCH_MINUTES])
    least, steps = np.empty((plant.size, plant.most_waiting + 1)), np.empty((plant.size, 5))
    return Timer(
        least, steps, np.empty((3, longest + 2)), per_kwh, paid, restart, minute_cost(plant)
    )


@inline_kernel
def _paid_from(plant: Plant, timer: Timer, line: int, time: float) -> tuple[Floats, Floats, float]:
    """`paid[d] + part * rate[d]` is what 1 kW has paid d minutes after `time`."""
    first = int(plant.lines[line, RATES]) + int(time)
    return timer.paid[first:], timer.per_kwh[first:], time - int(time)


@inline_kernel
def _arrive(plant: Plant, timer: Timer, line: int, position: int) -> None:
    """Fill the position's row with the cheapest way through the gap before it.

    Gaps up to the break-even time idle: a sliding-window minimum, which van Herk's blocks give
    without a branch. Longer ones are switched off: a running minimum. Both run over the delay of
    the job before, which may be `slack` more than this one's.
    """
    start, free = timer.steps[position, EARLIEST], timer.steps[position, BEFORE_ENDS]
    width, slack = int(timer.steps[position, WIDTH]), int(timer.steps[position, SLACK])
    known, span, idle_kw = (
        int(timer.steps[position - 1, WIDTH]),
        slack + width,
        plant.lines[line, IDLE_KW],
    )
    previous, rising, falling, row = (
        timer.spare[0],
        timer.spare[1],
        timer.spare[2],
        timer.least[position],
    )
    known = min(known, span)
    earlier = timer.least[position - 1]
    for x in range(np.uint64(known)):
        previous[x] = earlier[x]
    previous[known:span] = np.inf
    shortest = start - slack - free
    window = int(min(max(np.floor(plant.lines[line, BREAK_EVEN] - shortest) + 1, 0), span))
    if window:
        paid, rate, part = _paid_from(plant, timer, line, free)
        for x in range(np.uint64(span)):
            falling[x] = previous[x] - idle_kw * (paid[x] + part * rate[x])
        for first in range(0, span, window):
            last, forward, backward = min(first + window, span) - 1, np.inf, np.inf
            for offset in range(last - first + 1):
                forward = min(forward, falling[np.uint64(first + offset)])
                rising[np.uint64(first + offset)] = forward
            for offset in range(last - first + 1):
                backward = min(backward, falling[np.uint64(last - offset)])
                falling[np.uint64(last - offset)] = backward
        covered = rising[window - 1 :]
        for x in range(np.uint64(span - window + 1)):
            covered[x] = min(covered[x], falling[x])
        (paid, rate, part), idling = _paid_from(plant, timer, line, start), rising[slack:]
        for d in range(np.uint64(width)):
            row[d] = idling[d] + idle_kw * (paid[d] + part * rate[d])
    else:
        row[:width] = np.inf
    running, skipped = np.inf, max(window - slack, 0)
    for x in range(slack - window):
        running = min(running, previous[x])
    later, restart = row[skipped:], timer.restart[line, int(start) + skipped :]
    off = previous[max(slack - window, 0) :]
    for d in range(np.uint64(width - skipped)):
        running = min(running, off[d])
        later[d] = min(later[d], running + restart[d])


@inline_kernel
def _add_paid(
    plant: Plant, timer: Timer, line: int, position: int, kw: float, begin: float, end: float
) -> None:
    """Add what a draw costs that is delayed with the job."""
    paid, rate, part = _paid_from(plant, timer, line, max(begin, 0.0))
    paid_end, rate_end, part_end = _paid_from(plant, timer, line, end)
    row = timer.least[position]
    for d in range(np.uint64(int(timer.steps[position, WIDTH]))):
        row[d] += kw * (paid_end[d] + part_end * rate_end[d] - paid[d] - part * rate[d])


@inline_kernel
def _process(
    plant: Plant, timer: Timer, line: int, position: int, job: int, cell: int, price: float
) -> None:
    start, allowed, row = (
        timer.steps[position, EARLIEST],
        timer.steps[position, ALLOWED],
        timer.least[position],
    )
    end, setup, own = (
        start + plant.tasks[line, job, MINUTES],
        plant.setup[cell],
        plant.setup_energy[cell],
    )
    changing = (
        (own / setup, start - setup, start)
        if setup
        else (own, np.floor(start), np.floor(start) + 1)
    )
    idling = plant.lines[line, IDLE_KW] * (position == 0), start - setup, start
    for kw, begins, ends in ((plant.tasks[line, job, KW], start, end), changing, idling):
        if kw:
            _add_paid(plant, timer, line, position, kw, begins, ends)
    haste, price = HASTE * timer.minute_cost, price * plant.tasks[line, job, WEIGHT]
    width = int(timer.steps[position, WIDTH])
    if len(plant.breaks):
        for late in range(width):
            row[late] += haste * late + price * max(
                plant_minute(plant, line, end + late) - allowed, 0.0
            )
        return
    for d in range(np.uint64(width)):
        delay = float(np.int32(d))
        row[d] += haste * delay + price * max(delay - (allowed - end), 0.0)


@inline_kernel
def _delay_before(plant: Plant, timer: Timer, line: int, position: int, delay: int) -> int:
    """The delay of the job before, on the cheapest way to this one's."""
    start, free = timer.steps[position, EARLIEST] + delay, timer.steps[position, BEFORE_ENDS]
    paid, rate, part = _paid_from(plant, timer, line, free)
    best, best_cost, paid_start = 0, np.inf, paid_until(plant, line, start)
    for d in range(
        int(min(delay + timer.steps[position, SLACK] + 1, timer.steps[position - 1, WIDTH]))
    ):
        gap = timer.restart[line, int(start)]
        if start - (free + d) <= plant.lines[line, BREAK_EVEN]:
            gap = plant.lines[line, IDLE_KW] * (paid_start - paid[d] - part * rate[d])
        if timer.least[position - 1, d] + gap < best_cost:
            best, best_cost = d, timer.least[position - 1, d] + gap
    return best


@inline_kernel
def _find_room(
    plant: Plant, timer: Timer, line: int, jobs: Order, waits: Order, keeps_lateness: bool
) -> bool:
    """Fill `steps`, and clear the waits. False if the sequence breaks a rule even so."""
    steps, before, free, now, breach = timer.steps, plant.size, 0.0, 0.0, 0.0
    for position in range(len(jobs)):
        job = signed(jobs[position])
        made = step(plant, line, before, free, job, 0.0, 0.0)
        now = (
            ready_at(plant, line, job, now + made.setup)
            + waits[position]
            + plant.tasks[line, job, MINUTES]
        )
        kept = plant_minute(plant, line, now) if keeps_lateness else 0.0
        steps[position, ALLOWED] = max(plant.tasks[line, job, PLANT_DUE], kept) + TIME_NOISE
        steps[position, EARLIEST], steps[position, BEFORE_ENDS] = made.start, free
        steps[position, SLACK] = max(np.floor(made.start - free - made.setup + TIME_NOISE), 0.0)
        before, free, breach, waits[position] = job, made.end, breach + made.breach, 0
    most = np.inf
    for position in range(len(jobs) - 1, -1, -1):
        own = plant.tasks[line, jobs[position], LATEST] - steps[position, EARLIEST]
        most = min(most, np.floor(own + TIME_NOISE), plant.most_waiting)
        steps[position, WIDTH] = most + 1
        most += steps[position, SLACK]
    return breach == 0


@kernel
def retime(plant: Plant, timer: Timer, plan: Order, price: float, keeps_lateness: bool) -> None:
    """Give the plan the waits that minimise cost + price · TWT. O(n · minutes of slack).

    If it `keeps_lateness`, the price applies only to lateness beyond what each job has now. A line
    that breaks a rule gets no waits.
    """
    size, first = plant.size, 0
    for line in range(len(plant.lines) if plant.most_waiting else 0):
        count = signed(plan[2 * size + line])
        jobs, waits = plan[first : first + count], plan[size + first : size + first + count]
        first += count
        if not count or not _find_room(plant, timer, line, jobs, waits, keeps_lateness):
            continue
        before = size
        for position in range(count):
            if position:
                _arrive(plant, timer, line, position)
            else:
                timer.least[0, : int(timer.steps[0, WIDTH])] = 0.0
            job = signed(jobs[position])
            _process(plant, timer, line, position, job, cell_of(plant, line, before, job), price)
            before = job
        delay, last = 0, timer.least[count - 1]
        for d in range(int(timer.steps[count - 1, WIDTH])):
            delay = d if last[d] < last[delay] else delay
        for position in range(count - 1, 0, -1):
            earlier = _delay_before(plant, timer, line, position, delay)
            pushed = max(earlier - int(timer.steps[position, SLACK]), 0)
            waits[position], delay = delay - pushed, earlier
        waits[0] = delay
