"""A shop as plain arrays, and the one compiled step from job to job that every search uses.

Each line runs on its own working minutes. A job that would break a time rule is put at its latest
start all the same, and the minutes that this takes back count as a breach (Vidal's time warp), so
that one breach does not drag all later jobs along. Energy is in kW·min, and cost in price × kW·min.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sched_core.jit import inline_kernel, unsigned
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.instance import Instance
from sched_core.model.line import LineClock
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.prices import WEEK
from sched_core.model.pricing import CHANGEOVERS, ENERGY, Objective
from sched_core.model.setups import SetupTable

# Columns of `Plant.tasks`. ROW and COLUMN add up to a changeover's cell; UNIT is 1 where the job
# starts on a whole minute.
MINUTES, RELEASE, LATEST, DUE, WEIGHT, KW, ROW, COLUMN, PLANT_DUE, UNIT = range(10)
# Columns of `Plant.lines`. Its breaks and its rates begin at BREAKS and RATES.
IDLE_KW, BREAK_EVEN, SWITCH_ENERGY, SWITCH_MINUTES, BREAKS, BREAKS_END, RATES = range(7)
NEVER = 1e15  # Finite, so that it can be multiplied by a weight of 0.
MOST_MINUTES_MAPPED = 5e6


class Plant(NamedTuple):
    """Job `size` is the depot, before each line's first job."""

    size: int
    tasks: Floats  # (line, job, column); MINUTES is negative where the line may not run the job.
    lines: Floats
    setup: Floats  # By cell.
    setup_energy: Floats
    forbidden: Flags
    breaks: Floats  # Rows of a line's minute, and how far the plant's are ahead from then on.
    rates: Floats  # Rows of the price in a minute, and what 1 kW has paid before it.
    forbidden_breach: float  # What a forbidden changeover counts as, in minutes.
    setup_share: float  # The second objective is these shares of the setups and of the energy,
    energy_share: float
    is_priced: bool  # or else the cost.
    most_waiting: int
    twt_noise: float
    energy_noise: float


class Step(NamedTuple):
    """What one job adds."""

    end: float
    twt: float
    energy: float  # The second objective, were there no prices.
    setup: float
    breach: float
    start: float
    cell: int


def make_plant(instance: Instance, machine: Machine, objective: Objective = ENERGY) -> Plant:
    size, lines = len(instance), instance.all_lines
    tasks, rows = np.zeros((len(lines), size + 1, UNIT + 1)), np.zeros((len(lines), RATES + 1))
    cells, breaks = _Cells(), [np.zeros((0, 2))]
    longest = np.nan_to_num(instance.line_minutes) + [line.table.longest for line in lines]
    releases = np.fmax(instance.releases, instance.fixed_starts)
    horizon = float(releases.max() + longest.sum(axis=1).max())
    for at, (line, line_clock) in enumerate(zip(lines, instance.clocks, strict=True)):
        own, jobs = line.machine_from(machine), tasks[at, :size]
        jobs[:, MINUTES] = np.where(instance.allowed[at], line.times, -1)
        jobs[:, RELEASE] = line_clock.to_line(releases)
        latest = line_clock.to_line(instance.deadlines) - jobs[:, MINUTES]
        jobs[:, LATEST] = np.fmin(latest, line_clock.to_line(instance.fixed_starts)).clip(max=NEVER)
        jobs[:, DUE] = line_clock.to_line(instance.due).clip(max=NEVER)
        jobs[:, PLANT_DUE] = instance.due.clip(max=NEVER)
        jobs[:, WEIGHT] = (
            instance.weights * np.isfinite(instance.due) * np.isinf(instance.deadlines)
        )
        jobs[:, KW] = instance.powers_on(line, machine)
        tasks[at, :, ROW], jobs[:, COLUMN] = cells.rows_of(line.table), line.table.kinds
        first = sum(map(len, breaks))
        breaks.append(_breaks(line_clock, horizon))
        switch = (
            own.break_even_minutes + TIME_NOISE,
            round(60 * own.switch_kwh, 9),
            own.switch_minutes,
        )
        rows[at, :RATES] = own.idle_kw, *switch, first, first + len(breaks[-1])
    if objective == ENERGY:
        tasks[:, :, KW] = 0  # On one line, processing takes the same in every plan.
    setup, energy, forbidden = (cells.joined(part) for part in ("minutes", "kwh", "forbidden"))
    energy = 60 * energy if energy.any() else energy
    most_energy = (
        horizon * (tasks[:, :, KW].max() + rows[:, IDLE_KW].max() + 60) + size * energy.max()
    )
    is_setups = objective == CHANGEOVERS
    return Plant(
        size, tasks, rows, setup, energy, forbidden, np.concatenate(breaks), np.zeros((1, 2)),
        float(instance.minutes.mean() + lines[0].table.mean_minutes) or 1.0,
        60.0 * is_setups, 1.0 - is_setups, False, 0,
        noise_of(instance.weights.sum() * (horizon + max(0.0, -instance.due.min()))),
        noise_of(most_energy),
    )  # fmt: skip


def noise_of(largest: float) -> float:
    """More than a sum of that size can be off by, and than a `Schedule` rounds away."""
    return max(2e-6, 1e-14 * float(largest))


class _Cells:
    """All lines' changeovers in a row. Lines that share a square share its cells."""

    def __init__(self) -> None:
        self._blocks: list[tuple[SetupTable, str]] = []
        self._squares: dict[tuple[int, ...], int] = {}
        self._count = 0

    def _add(self, table: SetupTable, prefix: str) -> int:
        self._blocks.append((table, prefix))
        first, self._count = self._count, self._count + getattr(table, f"{prefix}minutes").size
        return first

    def rows_of(self, table: SetupTable) -> Ints:
        """Where the changeovers from each job begin, and those from the depot."""
        key = id(table.minutes), id(table.kwh), id(table.forbidden)
        if key not in self._squares:
            self._squares[key] = self._add(table, "")
        return np.append(
            self._squares[key] + table.kinds * len(table.minutes), self._add(table, "first_")
        )

    def joined(self, part: str) -> NDArray[Any]:
        # Zeros that are never written take no memory.
        cells, first = np.zeros(self._count, bool if part == "forbidden" else float), 0
        for table, prefix in self._blocks:
            count = getattr(table, f"{prefix}minutes").size
            if (values := getattr(table, prefix + part)) is not None and values.any():
                cells[first : first + count] = values.ravel()
            first += count
        return cells


def _breaks(line_clock: LineClock, horizon: float) -> Floats:
    if not (line_clock.is_own and line_clock.calendar):
        return np.zeros((0, 2))
    until = np.array([min(2 * horizon + WEEK, MOST_MINUTES_MAPPED)])
    begins = line_clock.calendar.split(np.zeros(1), until)[1]
    return np.column_stack([begins, line_clock.to_plant(begins) - begins])


@inline_kernel
def cell_of(plant: Plant, line: int, before: int, job: int) -> int:
    at = unsigned(line)
    return int(plant.tasks[at, unsigned(before), ROW] + plant.tasks[at, unsigned(job), COLUMN])


@inline_kernel
def plant_minute(plant: Plant, line: int, end: float) -> float:
    """The plant's minute at which something ends that ends at this one of the line's."""
    low, high = (
        int(plant.lines[unsigned(line), BREAKS]),
        int(plant.lines[unsigned(line), BREAKS_END]),
    )
    if low == high or end <= TIME_NOISE:
        return end
    while high - low > 1:
        middle = (low + high) >> 1
        if plant.breaks[unsigned(middle), 0] < end - TIME_NOISE:
            low = middle
        else:
            high = middle
    return end + float(plant.breaks[unsigned(low), 1])


@inline_kernel
def ready_at(plant: Plant, line: int, job: int, set_up: float) -> float:
    """The job's earliest start on a line that is set up for it by then."""
    ready = max(set_up, float(plant.tasks[unsigned(line), unsigned(job), RELEASE]))
    if plant.most_waiting and plant.tasks[unsigned(line), unsigned(job), UNIT]:
        return float(np.ceil(ready - TIME_NOISE))
    return ready


@inline_kernel
def gap_energy_on(plant: Plant, line: int, gap: float) -> float:
    at = unsigned(line)
    idling = plant.lines[at, IDLE_KW] * gap
    return float(plant.lines[at, SWITCH_ENERGY] if gap > plant.lines[at, BREAK_EVEN] else idling)


@inline_kernel
def step(
    plant: Plant, line: int, before: int, free: float, job: int, wait: float, hold: float
) -> Step:
    """`job` after `before`, which ends at `free`: `wait` minutes later than it could start, and not
    before `hold`."""
    tasks, at, index = plant.tasks, unsigned(line), unsigned(job)
    cell = cell_of(plant, line, before, job)
    setup, minutes = plant.setup[unsigned(cell)], tasks[at, index, MINUTES]
    start = max(ready_at(plant, line, job, free + setup) + wait, hold)
    breach = plant.forbidden_breach * plant.forbidden[unsigned(cell)]
    if start > tasks[at, index, LATEST] + TIME_NOISE:
        breach += start - tasks[at, index, LATEST]
        start = max(tasks[at, index, LATEST], 0.0)
    end = start + minutes
    twt = tasks[at, index, WEIGHT] * max(end - tasks[at, index, PLANT_DUE], 0.0)
    if len(plant.breaks) and end > tasks[at, index, DUE]:
        twt = tasks[at, index, WEIGHT] * max(
            plant_minute(plant, line, end) - tasks[at, index, PLANT_DUE], 0.0
        )
    between = gap_energy_on(plant, line, max(start - free, setup))
    if before == plant.size:
        between = plant.lines[at, IDLE_KW] * setup
    energy = between + plant.setup_energy[unsigned(cell)] + tasks[at, index, KW] * minutes
    return Step(
        end,
        twt,
        plant.energy_share * energy + plant.setup_share * setup,
        setup,
        breach,
        start,
        cell,
    )


@inline_kernel
def paid_until(plant: Plant, line: int, time: float) -> float:
    minute = np.int64(time)
    row = unsigned(plant.lines[unsigned(line), RATES]) + np.uint64(minute)
    return float(plant.rates[row, 1] + (time - minute) * plant.rates[row, 0])


@inline_kernel
def mean_price(plant: Plant, line: int, start: float, length: float) -> float:
    """Over so many minutes up to `start`; for none, the price then."""
    if length > 0:
        return (
            paid_until(plant, line, start) - paid_until(plant, line, max(start - length, 0.0))
        ) / length
    return float(plant.rates[unsigned(plant.lines[unsigned(line), RATES] + start + TIME_NOISE), 0])


@inline_kernel
def cost_of_step(plant: Plant, line: int, before: int, free: float, job: int, made: Step) -> float:
    """The job and the gap before it, under prices."""
    at, start = unsigned(line), made.start
    paid = paid_until(plant, line, start)
    cost = plant.tasks[at, unsigned(job), KW] * (paid_until(plant, line, made.end) - paid)
    own = plant.setup_energy[unsigned(made.cell)]
    if own > 0:
        cost += own * mean_price(plant, line, start, made.setup)
    if before == plant.size or start - free < made.setup:
        free = max(start - made.setup, 0.0)
    if before != plant.size and start - free > plant.lines[at, BREAK_EVEN]:
        mean = mean_price(plant, line, start, plant.lines[at, SWITCH_MINUTES])
        return float(cost + plant.lines[at, SWITCH_ENERGY] * mean)
    return float(cost + plant.lines[at, IDLE_KW] * (paid - paid_until(plant, line, free)))
