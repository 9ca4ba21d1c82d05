"""The best start times for fixed sequences, by dynamic programming on each line.

A job's delay is the whole minutes by which it starts after its earliest start. `plant.step` gives
the earliest starts. The costs of the delays repeat `charges.cost_of_step` for a whole row of them
at once, in loops that become vector instructions; a step for each pair of delays would take the
square of the time. Tests hold the two together.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.priced.plant import minute_cost
from sched_core.algorithms.shop.charges import paid_until
from sched_core.algorithms.shop.plans import parts_of
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Floats, Order, Records, record_type
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant, plant_minute, step
from sched_core.model.rates import Rates

# A `spent_per_twt` at which no saving pays for lateness, in typical minutes of work.
PROHIBITIVE = 1e9
EARLY_BONUS = 1e-10  # In the same unit: of two equally cheap starts, the earlier wins.
# When the job at a position may run.
WINDOW = record_type(
    earliest=float,  # Its start with no delay,
    free=float,  # and then the end of the job before.
    delays=int,  # It may be delayed by fewer minutes than this.
    slack=int,  # The minutes that the job before may be delayed without delaying this one.
    late_from=float,  # The plant's minute after which its end counts as late.
    changeover=int,
)


class Timer(NamedTuple):
    """The tables for one line at a time."""

    least: Floats  # By (position, delay): the least cost of the jobs up to that one.
    windows: Records  # WINDOW by position.
    scratch: Floats  # Three rows.
    per_kwh: Floats  # The plant's rates, each in an array of its own for vector instructions.
    paid: Floats
    restart: Floats  # By (line, minute): what switching on costs for a job that starts then.
    minute_cost: float

    @property
    def never_later(self) -> float:
        """The `spent_per_twt` that puts tardiness first."""
        return PROHIBITIVE * self.minute_cost

    @property
    def cheapest(self) -> float:
        """The one that puts the cost first."""
        return self.minute_cost / PROHIBITIVE


def make_timer(plant: Plant) -> Timer:
    per_kwh, paid = plant.rates["per_kwh"].copy(), plant.rates["paid"].copy()
    most_minutes = int(np.diff(np.append(np.unique(plant.lines["first_rate"]), len(paid))).max())
    restart = np.zeros((len(plant.lines), most_minutes if plant.most_waiting else 0))
    for row, line in zip(restart, plant.lines, strict=True):
        own = slice(line["first_rate"], line["first_rate"] + len(row))
        rates = Rates(per_kwh[own], paid[own])
        starts = np.arange(len(rates.paid), dtype=float)
        prices = rates.mean_before(starts, line["switch_minutes"])
        row[: len(starts)] = line["switch_energy"] * prices
    return Timer(
        least=np.empty((plant.size, plant.most_waiting + 1)),
        windows=np.zeros(plant.size, WINDOW),
        scratch=np.empty((3, most_minutes + 2)),
        per_kwh=per_kwh,
        paid=paid,
        restart=restart,
        minute_cost=minute_cost(plant),
    )


@inline_kernel
def _paid_from(plant: Plant, timer: Timer, line: int, time: float) -> tuple[Floats, Floats, float]:
    """`paid[d] + part * rate[d]` is what 1 kW has paid d minutes after `time`."""
    first = plant.lines[line]["first_rate"] + int(time)
    return timer.paid[first:], timer.per_kwh[first:], time - int(time)


@inline_kernel
def _slide_minimum(values: Floats, count: int, width: int, least: Floats) -> None:
    """`least[x]` becomes the least of the `width` values up to x, for x below `count`. `values` is
    overwritten.

    This is van Herk's method, which needs no branch: in blocks of that width, any such stretch is
    the end of one block and the beginning of the next.
    """
    for first in range(0, count, width):
        last, from_first, to_last = min(first + width, count) - 1, np.inf, np.inf
        for offset in range(last - first + 1):
            from_first = min(from_first, values[np.uint64(first + offset)])
            least[np.uint64(first + offset)] = from_first
        for offset in range(last - first + 1):
            to_last = min(to_last, values[np.uint64(last - offset)])
            values[np.uint64(last - offset)] = to_last
    whole = least[width - 1 :]
    for x in range(np.uint64(count - width + 1)):
        whole[x] = min(whole[x], values[x])


@inline_kernel
def _cross_gap(plant: Plant, timer: Timer, line: int, position: int) -> None:
    """Fill the position's row with the cheapest way through the gap before it.

    For its delay d, the job before may have any delay x up to d + slack. The last few of those
    leave a gap short enough to idle: a sliding-window minimum. With the others the line is
    switched off: a running minimum.
    """
    own, window, row = plant.lines[line], timer.windows[position], timer.least[position]
    start, free, delays, slack = (
        window["earliest"],
        window["free"],
        window["delays"],
        window["slack"],
    )
    before, less_idling, least = timer.scratch[0], timer.scratch[1], timer.scratch[2]
    count, earlier_row = slack + delays, timer.least[position - 1]
    known = min(timer.windows[position - 1]["delays"], count)
    for x in range(np.uint64(known)):
        before[x] = earlier_row[x]
    before[known:count] = np.inf

    shortest_gap, idle_kw = start - slack - free, own["idle_kw"]
    idling = int(min(max(np.floor(own["break_even"] - shortest_gap) + 1, 0), count))
    if idling:
        paid, rate, part = _paid_from(plant, timer, line, free)
        for x in range(np.uint64(count)):
            less_idling[x] = before[x] - idle_kw * (paid[x] + part * rate[x])
        _slide_minimum(less_idling, count, idling, least)
        (paid, rate, part), least_by_delay = _paid_from(plant, timer, line, start), least[slack:]
        for d in range(np.uint64(delays)):
            row[d] = least_by_delay[d] + idle_kw * (paid[d] + part * rate[d])
    else:
        row[:delays] = np.inf

    running, always_idling = np.inf, max(idling - slack, 0)  # So many delays leave no long gap.
    for x in range(slack - idling):
        running = min(running, before[x])
    later, restart = row[always_idling:], timer.restart[line, int(start) + always_idling :]
    newly_off = before[max(slack - idling, 0) :]
    for d in range(np.uint64(delays - always_idling)):
        running = min(running, newly_off[d])
        later[d] = min(later[d], running + restart[d])


@inline_kernel
def _add_draw(
    plant: Plant, timer: Timer, line: int, position: int, kw: float, begin: float, end: float
) -> None:
    """Add to the position's row what a draw costs that is delayed with the job."""
    paid, rate, part = _paid_from(plant, timer, line, max(begin, 0.0))
    paid_end, rate_end, part_end = _paid_from(plant, timer, line, end)
    row = timer.least[position]
    for d in range(np.uint64(timer.windows[position]["delays"])):
        row[d] += kw * (paid_end[d] + part_end * rate_end[d] - paid[d] - part * rate[d])


@inline_kernel
def _add_job(
    plant: Plant, timer: Timer, line: int, position: int, job: int, spent_per_twt: float
) -> None:
    """Add to the position's row the job's own cost and its tardiness."""
    task, window, row = plant.tasks[line, job], timer.windows[position], timer.least[position]
    start, late_from = window["earliest"], window["late_from"]
    end, setup = start + task["minutes"], plant.setup[window["changeover"]]
    setup_energy = plant.setup_energy[window["changeover"]]
    if setup:
        changing = setup_energy / setup, start - setup, start
    else:
        changing = setup_energy, np.floor(start), np.floor(start) + 1
    first_setup = plant.lines[line]["idle_kw"] if position == 0 else 0.0, start - setup, start
    for kw, begins, ends in ((task["kw"], start, end), changing, first_setup):
        if kw:
            _add_draw(plant, timer, line, position, kw, begins, ends)

    per_delay, per_late = EARLY_BONUS * timer.minute_cost, spent_per_twt * task["weight"]
    if len(plant.offsets):
        for minutes in range(window["delays"]):
            late = plant_minute(plant, line, end + minutes) - late_from
            row[minutes] += per_delay * minutes + per_late * max(late, 0.0)
        return
    for d in range(np.uint64(window["delays"])):
        delay = float(np.int32(d))  # Only a narrow number is converted by vector instructions.
        row[d] += per_delay * delay + per_late * max(delay - (late_from - end), 0.0)


@inline_kernel
def _delay_before(plant: Plant, timer: Timer, line: int, position: int, delay: int) -> int:
    """The delay of the job before, on the cheapest way to this one's."""
    own, window = plant.lines[line], timer.windows[position]
    start, free = window["earliest"] + delay, window["free"]
    paid, rate, part = _paid_from(plant, timer, line, free)
    best, best_cost, paid_at_start = 0, np.inf, paid_until(plant, line, start)
    for d in range(min(delay + window["slack"] + 1, timer.windows[position - 1]["delays"])):
        gap_cost = timer.restart[line, int(start)]
        if start - (free + d) <= own["break_even"]:
            gap_cost = own["idle_kw"] * (paid_at_start - paid[d] - part * rate[d])
        if timer.least[position - 1, d] + gap_cost < best_cost:
            best, best_cost = d, timer.least[position - 1, d] + gap_cost
    return best


@inline_kernel
def _find_windows(
    plant: Plant, timer: Timer, line: int, jobs: Order, waits: Order, keeps_lateness: bool
) -> bool:
    """Fill `windows`, and clear the waits. False if the sequence breaks a rule even so."""
    before, free, present_end, breach = plant.size, 0.0, 0.0, 0.0
    for position in range(len(jobs)):
        job, window = signed(jobs[position]), timer.windows[position]
        plant_end = 0.0
        if keeps_lateness:
            wait = np.float64(waits[position])
            present_end = step(plant, line, before, present_end, job, wait, 0.0).end
            plant_end = plant_minute(plant, line, present_end)
        made = step(plant, line, before, free, job, 0.0, 0.0)
        window["earliest"], window["free"], window["changeover"] = made.start, free, made.changeover
        window["slack"] = int(max(made.start - free - made.setup + TIME_NOISE, 0.0))
        window["late_from"] = max(plant.tasks[line, job]["plant_due"], plant_end) + TIME_NOISE
        before, free, breach, waits[position] = job, made.end, breach + made.breach, 0
    most_delay = np.inf  # That the jobs after it allow.
    for position in range(len(jobs) - 1, -1, -1):
        window = timer.windows[position]
        own = plant.tasks[line, jobs[position]]["latest_start"] - window["earliest"]
        most_delay = min(most_delay, np.floor(own + TIME_NOISE), plant.most_waiting)
        window["delays"] = int(most_delay) + 1
        most_delay += window["slack"]
    return breach == 0


@kernel
def retime(
    plant: Plant, timer: Timer, plan: Order, spent_per_twt: float, keeps_lateness: bool
) -> None:
    """Give the plan the waits that minimise cost + spent_per_twt · TWT. O(n · minutes of slack).

    If it `keeps_lateness`, only lateness beyond what each job has now counts. A line that breaks a
    rule gets no waits.
    """
    if not plant.most_waiting:
        return
    (all_jobs, all_waits, counts), first = parts_of(plan, plant.size), 0
    for line in range(len(counts)):
        count = signed(counts[line])
        jobs, waits = all_jobs[first : first + count], all_waits[first : first + count]
        first += count
        if not count or not _find_windows(plant, timer, line, jobs, waits, keeps_lateness):
            continue
        timer.least[0, : timer.windows[0]["delays"]] = 0.0
        for position in range(count):
            if position:
                _cross_gap(plant, timer, line, position)
            _add_job(plant, timer, line, position, signed(jobs[position]), spent_per_twt)
        # Back from the last job's best delay. A job waits for what the one before does not push it.
        delay, last_row = 0, timer.least[count - 1]
        for d in range(timer.windows[count - 1]["delays"]):
            delay = d if last_row[d] < last_row[delay] else delay
        for position in range(count - 1, 0, -1):
            earlier = _delay_before(plant, timer, line, position, delay)
            pushed = max(earlier - timer.windows[position]["slack"], 0)
            waits[position], delay = delay - pushed, earlier
        waits[0] = delay


def tidy(plant: Plant, timer: Timer, plan: Order) -> None:
    """Time it anew, at the least cost at which no job is later."""
    retime(plant, timer, plan, timer.never_later, True)
