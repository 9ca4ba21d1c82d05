"""A meter as plain arrays. Energy is in kW·min, and cost in price × kW·min."""

from copy import deepcopy
from typing import NamedTuple

import numpy as np

from sched_core.model.arrays import Flags, Floats, Ints, Records, record_type
from sched_core.model.bill.demand import DemandCharge
from sched_core.model.bill.meter import Meter, Window
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing

INTERVAL = record_type(
    first_cell=int,
    own=float,  # What the site buys without the plan.
    is_sunny=bool,  # It then has a cell for each minute.
    kind=int,  # Intervals of one kind lie in the same windows.
)
CELL = record_type(surplus=float, value=float)  # As `Meter` has them.
# Each kW of the window's peak from `low` to `high` costs this price.
TIER = record_type(window=int, low=float, high=float, price=float)
# What a job draws with the gap before it, in its line's minutes. The gap idles, or is a restart.
DRAW = record_type(
    line=int,
    gap_begin=float,
    gap_end=float,
    gap_kw=float,
    changeover_begin=float,  # Of its own energy.
    changeover_end=float,
    changeover_kw=float,
    start=float,
    end=float,
    kw=float,
    first_interval=int,
    stop_interval=int,
    earlier_end=float,  # On the stack: the line's entry in `line_ends` before it.
)
SUMS = record_type(drawn=float, bought=float, last_job=int)  # Of an interval.
STATE = record_type(
    is_limited=bool,
    keeps_room=bool,  # For the idling of lines whose next job has not had its turn.
    taken=int,  # The height of the stack.
    reach=int,  # No job has drawn in this interval or a later one.
    saved=float,  # By the sun.
    spent=float,  # The demand charges less that.
)
NOT_BEGUN = -1.0


class Profile(NamedTuple):
    """The power of some jobs over time."""

    sums: Records  # SUMS by interval.
    drawn: Floats  # By sunny cell; others stay 0.


class Metering(NamedTuple):
    minutes: int  # Of an interval.
    intervals: Records  # INTERVAL, and one more that ends the last.
    cells: Records  # CELL
    worked: Floats  # By working hours and cell: a line's minute when the cell begins.
    hours_of: Ints  # By line: its row in `worked`.
    kw: Floats  # By line and job.
    idle_kw: float  # Of all lines together.
    in_window: Flags  # By window and kind.
    tiers: Records  # TIER
    is_billed: bool  # The sun or the peaks count in the second objective.
    # The rest changes.
    state: Records  # One STATE.
    limits: Floats  # By kind: the most that an interval may buy.
    earlier: Profile  # Of the jobs on the stack, which are those of the first turns.
    stack: Records  # DRAW by turn. The one above them is on trial.
    line_ends: Floats  # Of each line's last job on the stack, or NOT_BEGUN.
    whole: Profile  # Of all jobs, if it `is_billed`.
    billed: Records  # DRAW by job, as `whole` has it, and a spare one.
    peaks: Floats  # By kind, in kW.


def make_metering(instance: Instance, machine: Machine, pricing: Pricing, until: float) -> Metering:
    """For plans that end by that minute of the plant's."""
    calendar = pricing.calendar_for(instance)
    elapsed = float(calendar.to_elapsed(np.array([until]))[0]) + 1
    meter = pricing.meter(instance, elapsed)
    count = meter.intervals_until(elapsed)
    firsts = meter.first_cells[: count + 1]
    windows = _windows(meter, pricing, count)

    covered = np.zeros((len(windows), count), bool)
    for row, window in zip(covered, windows, strict=True):
        row[window.intervals] = True
    in_window, kinds = np.unique(covered, axis=1, return_inverse=True)
    intervals = np.zeros(count + 1, INTERVAL)
    intervals["first_cell"], intervals["kind"][:-1] = firsts, kinds
    intervals["own"][:-1] = meter.demand_kw[:count] * meter.minutes
    cells = _cells(meter, pricing)[: firsts[-1]]
    intervals["is_sunny"][:-1] = np.add.reduceat(cells["surplus"], firsts[:-1]) > 0

    hours = {each.calendar: each.calendar or calendar for each in instance.clocks}
    edges = meter.edges[: firsts[-1] + 1].clip(0)
    size, lines = len(instance), instance.all_lines
    profile = Profile(np.zeros(count, SUMS), np.zeros(len(cells)))
    return Metering(
        minutes=meter.minutes,
        intervals=intervals,
        cells=cells,
        worked=np.array([each.to_working(edges) for each in hours.values()]),
        hours_of=np.array([list(hours).index(each.calendar) for each in instance.clocks]),
        kw=np.array([instance.powers_on(line, machine) for line in lines]),
        idle_kw=float(sum(line.machine_from(machine).idle_kw for line in lines)),
        in_window=np.ascontiguousarray(in_window),
        tiers=_tiers(windows),
        is_billed=bool(windows or cells["value"].any()),
        state=np.zeros(1, STATE),
        limits=np.full(in_window.shape[1], np.inf),
        earlier=profile,
        stack=np.zeros(size + 1, DRAW),
        line_ends=np.full(len(lines), NOT_BEGUN),
        whole=deepcopy(profile),
        billed=np.zeros(size + 1, DRAW),
        peaks=np.zeros(in_window.shape[1]),
    )


def for_another_thread(metering: Metering) -> Metering:
    changing = Metering._fields[Metering._fields.index("state") :]
    return metering._replace(**{name: deepcopy(getattr(metering, name)) for name in changing})


def _windows(meter: Meter, pricing: Pricing, count: int) -> list[Window]:
    if pricing.objective == "peak":  # As if each kW cost 1.
        return [Window(DemandCharge(1.0), meter.start, np.arange(count), 0.0)]
    if pricing.objective == "cost":
        return list(meter.windows(pricing.demand_charges, pricing.site.peak_so_far, count))
    return []


def _cells(meter: Meter, pricing: Pricing) -> Records:
    cells = np.zeros(len(meter.surplus), CELL)
    cells["surplus"] = meter.surplus
    if curve := pricing.minimised:
        feed_in = pricing.feed_in if pricing.objective == "cost" else None
        cells["value"][meter.sunny_cells] = meter.values_of_sun(curve, feed_in)
    return cells


def _tiers(windows: list[Window]) -> Records:
    """Only what lies above the peak so far costs anything."""
    rows = []
    for at, window in enumerate(windows):
        highs = [*(tier.above_kw for tier in window.charge.tiers), np.inf]
        for tier, high in zip(window.charge.all_tiers, highs, strict=True):
            if (low := max(tier.above_kw, window.peak_so_far)) < high:
                rows.append((at, low, high, 60 * tier.price))
    return np.array(rows, TIER)
