"""A shop as plain arrays, and `step`, which times one job after another for every search on it.

Each line runs on its own working minutes. A job that would break a time rule is put at its latest
start all the same, and the minutes that this takes back count as a breach (Vidal's time warp), so
that one breach does not drag all later jobs along. Energy is in kW·min, and cost in price × kW·min.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sched_core.jit import inline_kernel, signed, unsigned
from sched_core.model.arrays import Flags, Floats, Ints, Records, record_type
from sched_core.model.instance import Instance
from sched_core.model.line import LineClock
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.prices import WEEK
from sched_core.model.pricing import CHANGEOVERS, ENERGY, Objective
from sched_core.model.rules.pin import PIN_SLACK
from sched_core.model.setups import SetupTable

# A job as one line would run it. Times are in that line's minutes.
TASK = record_type(
    minutes=float,  # −1 where it is not allowed.
    release=float,
    setup_release=float,  # A freeze holds back the changeover too.
    latest_start=float,  # By a firm due time, a fixed start or the finish-by time.
    due=float,
    plant_due=float,  # In the plant's minutes, in which lateness counts.
    weight=float,  # 0 if it is firm or has no due time, and where the makespan counts.
    kw=float,
    # The changeover from job i to job j is number i's row + j's column.
    changeover_row=int,
    changeover_column=int,
    is_allowed=bool,
    starts_on_whole_minute=bool,  # Where jobs may wait, all do but those with a fixed start.
)
LINE = record_type(
    idle_kw=float,
    break_even=float,  # A longer gap is switched off.
    switch_energy=float,
    switch_minutes=float,
    first_offset=int,  # Its part of `Plant.offsets`.
    stop_offset=int,
    first_rate=int,  # Where its minute 0 is in `Plant.rates`.
)
# From the line's minute `begins` on, the plant's minutes are `ahead` by so many, as other lines
# have worked while this one was closed.
OFFSET = record_type(begins=float, ahead=float)
# A line's working minute under prices: its price, and what 1 kW has paid before it.
RATE = record_type(per_kwh=float, paid=float)

NEVER = 1e15  # Finite, so that it can be multiplied by a weight of 0.
MOST_MINUTES_MAPPED, MOST_WEEKS_OF_WAITING = 5e6, 260


class Plant(NamedTuple):
    """Job `size` is the depot, before each line's first job."""

    size: int
    tasks: Records  # TASK by (line, job).
    lines: Records  # LINE
    setup: Floats  # These three by the changeover's number.
    setup_energy: Floats
    forbidden: Flags
    offsets: Records  # OFFSET; empty if all lines work the same hours.
    rates: Records  # RATE
    forbidden_breach: float  # What a forbidden changeover counts as, in minutes.
    # Without prices, the second objective is setup_factor · setups + energy_factor · energy.
    setup_factor: float
    energy_factor: float
    is_priced: bool
    most_waiting: int  # The minutes that a job may wait for a better price; 0 if none may.
    twt_noise: float  # Objective values closer than this are equal.
    spent_noise: float


class Step(NamedTuple):
    """When one job runs, and what it adds to a plan's figures."""

    start: float
    end: float
    twt: float
    blind_spent: float  # To the second objective, were there no prices.
    setup: float
    breach: float
    changeover: int


def make_plant(
    instance: Instance, machine: Machine, objective: Objective = ENERGY, until: float = 0.0
) -> Plant:
    """Without prices, which `algorithms.priced.plant` adds. Jobs may wait `until` that minute."""
    changeovers = _Changeovers()
    tasks = _make_tasks(instance, machine, changeovers)
    if objective == ENERGY:
        tasks["kw"] = 0  # On one line, processing takes the same in every plan.
    horizon = max(_latest_end(instance), until / 2)
    # A tied job may have to wait up to a week for its line's next shift.
    weeks_of_waiting = min(len(instance), MOST_WEEKS_OF_WAITING) if instance.is_tied else 0
    mapped = {each: _make_offsets(each, horizon, weeks_of_waiting) for each in set(instance.clocks)}
    offsets = [mapped[line_clock] for line_clock in instance.clocks]
    lines = _make_lines(instance, machine, offsets)
    setup_energy = changeovers.joined("kwh")
    if setup_energy.any():
        setup_energy *= 60
    most_twt = max(instance.weights.sum(), 1.0) * (horizon + max(0.0, -instance.due.min()))
    most_a_minute = tasks["kw"].max() + lines["idle_kw"].max() + 60
    most_spent = horizon * most_a_minute + len(instance) * setup_energy.max()
    typical_minutes = float(instance.minutes.mean() + instance.all_lines[0].table.mean_minutes)
    return Plant(
        size=len(instance),
        tasks=tasks,
        lines=lines,
        setup=changeovers.joined("minutes"),
        setup_energy=setup_energy,
        forbidden=changeovers.joined("forbidden"),
        offsets=np.concatenate(offsets, dtype=OFFSET),
        rates=np.zeros(1, RATE),
        forbidden_breach=typical_minutes or 1.0,
        setup_factor=60.0 if objective == CHANGEOVERS else 0.0,
        energy_factor=0.0 if objective == CHANGEOVERS else 1.0,
        is_priced=False,
        most_waiting=0,
        twt_noise=noise_of(most_twt),
        spent_noise=noise_of(most_spent),
    )


def noise_of(largest: float) -> float:
    """More than a sum of that size can be off by, and than a `Schedule` rounds away."""
    return max(2e-6, 1e-14 * float(largest))


class _Changeovers:
    """Numbers all lines' changeovers in one row. Lines that share a table share its numbers."""

    def __init__(self) -> None:
        self._blocks: list[tuple[SetupTable, str]] = []  # With the prefix of its attributes.
        self._first_of_square: dict[tuple[int, ...], int] = {}
        self._count = 0

    def _add(self, table: SetupTable, prefix: str) -> int:
        first = self._count
        self._blocks.append((table, prefix))
        self._count += getattr(table, f"{prefix}minutes").size
        return first

    def rows_of(self, table: SetupTable) -> Ints:
        """Where the changeovers from each job begin, and last those from the depot."""
        key = id(table.minutes), id(table.kwh), id(table.forbidden)
        if key not in self._first_of_square:
            self._first_of_square[key] = self._add(table, "")
        from_jobs = self._first_of_square[key] + table.kinds * len(table.minutes)
        return np.append(from_jobs, self._add(table, "first_"))

    def joined(self, part: str) -> NDArray[Any]:
        """The "minutes", "kwh" or "forbidden" of all changeovers."""
        # Zeros that are never written take no memory.
        joined, first = np.zeros(self._count, bool if part == "forbidden" else float), 0
        for table, prefix in self._blocks:
            count = getattr(table, f"{prefix}minutes").size
            if (values := getattr(table, prefix + part)) is not None and values.any():
                joined[first : first + count] = values.ravel()
            first += count
        return joined


def _make_tasks(instance: Instance, machine: Machine, changeovers: _Changeovers) -> Records:
    tasks = np.zeros((len(instance.all_lines), len(instance) + 1), TASK)
    can_be_late = np.isfinite(instance.due) & np.isinf(instance.deadlines)
    can_be_late &= instance.time_objective == "tardiness"
    for at, (line, line_clock) in enumerate(zip(instance.all_lines, instance.clocks, strict=True)):
        jobs, to_line = tasks[at, :-1], line_clock.to_line
        jobs["is_allowed"] = instance.allowed[at]
        jobs["minutes"] = np.where(instance.allowed[at], line.times, -1)
        jobs["release"] = instance.line_releases[at]
        jobs["setup_release"] = instance.line_setup_releases[at]
        by_deadline = to_line(instance.deadlines) - jobs["minutes"]
        fixed = to_line(instance.fixed_starts)
        by_pin = np.where(fixed % 1, fixed + PIN_SLACK, fixed)
        jobs["latest_start"] = np.fmin(by_deadline, by_pin).clip(max=NEVER)
        jobs["due"] = to_line(instance.due).clip(max=NEVER)
        jobs["plant_due"] = instance.due.clip(max=NEVER)
        jobs["weight"] = np.where(can_be_late, instance.weights, 0.0)
        jobs["kw"] = instance.powers_on(line, machine)
        jobs["changeover_column"] = line.table.kinds
        tasks["changeover_row"][at] = changeovers.rows_of(line.table)
    return tasks


def _latest_end(instance: Instance) -> float:
    """No job that starts as early as it can ends later."""
    longest_setups = [line.table.longest for line in instance.all_lines]
    longest = np.nan_to_num(instance.line_minutes) + longest_setups
    last_release = np.fmax(instance.releases, instance.fixed_starts).max()
    last_release = max(last_release, instance.frozen_until)
    if not instance.is_tied:
        return float(last_release + longest.sum(axis=1).max())
    # At worst one job runs at a time, in the hours of the line that works least.
    in_a_row = np.array([last_release + longest.max(axis=0).sum() + instance.network.waits.sum()])
    return max(float(line_clock.to_plant(in_a_row)[0]) for line_clock in instance.clocks)


def _make_offsets(line_clock: LineClock, horizon: float, more_weeks: int) -> Records:
    if not (line_clock.is_own and line_clock.calendar):
        return np.zeros(0, OFFSET)
    more = line_clock.calendar.to_working(np.array([float(more_weeks * WEEK)]))
    until = np.minimum(2 * horizon + WEEK + more, MOST_MINUTES_MAPPED)
    begins = line_clock.calendar.split(np.zeros(1), until)[1]
    offsets = np.zeros(len(begins), OFFSET)
    offsets["begins"], offsets["ahead"] = begins, line_clock.to_plant(begins) - begins
    return offsets


def _make_lines(instance: Instance, machine: Machine, offsets: list[Records]) -> Records:
    machines = [line.machine_from(machine) for line in instance.all_lines]
    counts = [len(each) for each in offsets]
    lines = np.zeros(len(machines), LINE)
    lines["idle_kw"] = [own.idle_kw for own in machines]
    lines["break_even"] = [own.break_even_minutes + TIME_NOISE for own in machines]
    lines["switch_energy"] = [round(60 * own.switch_kwh, 9) for own in machines]
    lines["switch_minutes"] = [own.switch_minutes for own in machines]
    lines["stop_offset"] = np.cumsum(counts)
    lines["first_offset"] = lines["stop_offset"] - counts
    return lines


def changeovers_between(befores: Records, jobs: Records) -> Ints:
    """The numbers of the changeovers between tasks of one line. The arrays broadcast."""
    return np.asarray(befores["changeover_row"] + jobs["changeover_column"])


@inline_kernel
def plant_minute(plant: Plant, line: int, end: float) -> float:
    """The plant's minute at which something ends that ends at this one of the line's."""
    own = plant.lines[unsigned(line)]
    low, high = own["first_offset"], own["stop_offset"]
    if low == high or end <= TIME_NOISE:
        return end
    while high - low > 1:
        middle = (low + high) >> 1
        if plant.offsets[unsigned(middle)]["begins"] < end - TIME_NOISE:
            low = middle
        else:
            high = middle
    return end + float(plant.offsets[unsigned(low)]["ahead"])


@inline_kernel
def plant_minute_from(plant: Plant, line: int, start: float) -> float:
    """The same for something that starts, which it does after a break and not before it."""
    if not len(plant.offsets):
        return start
    return plant_minute(plant, line, start + PIN_SLACK) - PIN_SLACK


@inline_kernel
def line_minute(plant: Plant, line: int, time: float) -> float:
    """How long the line has worked by this minute of the plant's."""
    own = plant.lines[unsigned(line)]
    low, high = own["first_offset"], own["stop_offset"]
    if low == high:
        return time
    while high - low > 1:
        middle = (low + high) >> 1
        offset = plant.offsets[unsigned(middle)]
        if offset["begins"] + offset["ahead"] <= time:
            low = middle
        else:
            high = middle
    worked = max(time - plant.offsets[unsigned(low)]["ahead"], 0.0)
    if high < own["stop_offset"]:
        worked = min(worked, plant.offsets[unsigned(high)]["begins"])
    return float(worked)


@inline_kernel
def on_whole_minute(plant: Plant, line: int, job: int, start: float) -> float:
    """Rounded up, if the job has to start on one."""
    if plant.most_waiting and plant.tasks[unsigned(line), unsigned(job)]["starts_on_whole_minute"]:
        return float(np.ceil(start - TIME_NOISE))
    return start


@inline_kernel
def earliest_start(plant: Plant, line: int, job: int, free: float, setup: float) -> float:
    task = plant.tasks[unsigned(line), unsigned(job)]
    start = max(free + setup, float(max(task["release"], task["setup_release"] + setup)))
    return on_whole_minute(plant, line, job, start)


@inline_kernel
def changeover_between(plant: Plant, line: int, before: int, job: int) -> int:
    row = plant.tasks[unsigned(line), unsigned(before)]["changeover_row"]
    return signed(row + plant.tasks[unsigned(line), unsigned(job)]["changeover_column"])


@inline_kernel
def step(
    plant: Plant, line: int, before: int, free: float, job: int, wait: float, not_before: float
) -> Step:
    """Run `job` after the job `before`, which leaves the line `free` at that minute. It starts
    `wait` minutes later than it could, and `not_before` that minute.

    Searches spend most of their time here. Which changeovers are forbidden or switched off is as
    good as random, so both are written to compile without a branch.
    """
    at = unsigned(line)
    own, task = plant.lines[at], plant.tasks[at, unsigned(job)]
    changeover = changeover_between(plant, line, before, job)
    setup = plant.setup[unsigned(changeover)]
    breach = plant.forbidden_breach * plant.forbidden[unsigned(changeover)]

    start = max(earliest_start(plant, line, job, free, setup) + wait, not_before)
    if start > task["latest_start"] + TIME_NOISE:
        breach += start - task["latest_start"]
        start = max(task["latest_start"], 0.0)
    end = plant_end = start + task["minutes"]

    if len(plant.offsets) and end > task["due"]:  # Only a late job is worth the look-up.
        plant_end = plant_minute(plant, line, end)
    twt = task["weight"] * max(plant_end - task["plant_due"], 0.0)

    gap = max(start - free, setup)
    idling, switching = own["idle_kw"] * gap, own["switch_energy"]
    gap_energy = switching if gap > own["break_even"] else idling
    if before == plant.size:  # The line is off until its first setup, which idles.
        gap_energy = own["idle_kw"] * setup
    energy = gap_energy + plant.setup_energy[unsigned(changeover)] + task["kw"] * task["minutes"]
    blind_spent = plant.energy_factor * energy + plant.setup_factor * setup
    return Step(start, end, twt, blind_spent, setup, breach, changeover)
