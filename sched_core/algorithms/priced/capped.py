"""A search under a power cap, without prices.

The algorithm first searches as if there were no cap. Its plans are then delayed until they keep it,
and `auto` alone goes on to anneal them under it.
"""

from typing import Any

import numpy as np

from sched_core.algorithms.algorithm import Algorithm
from sched_core.algorithms.failure import NoValidPlanError, check_front
from sched_core.algorithms.priced.metered import first_rows, metered_findings
from sched_core.algorithms.priced.plant import ending_by
from sched_core.algorithms.run import Run
from sched_core.algorithms.shop.search import annealing_team
from sched_core.algorithms.shop.tied.rows import TiedFindings
from sched_core.algorithms.shop.tied.searchers import TiedBreeder
from sched_core.errors import InputError
from sched_core.model.arrays import Ints
from sched_core.model.bill.cap import KW_NOISE
from sched_core.model.bill.meter import Meter
from sched_core.model.calendar import DAY, Calendar, clock
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import make_plant
from sched_core.model.pricing import Pricing, pricing_for
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import cap_of
from sched_core.plurals import counted

# The first phase's share of the budget, up to so many jobs: a large problem gains more from it.
UNCAPPED_SHARES = {20: 0.05, 150: 0.15}
LARGE_UNCAPPED_SHARE, SHARE_WITHOUT_ANNEALING = 0.4, 0.9
# The meter first reaches so many times as far as the plans without a cap, and then further by that.
FURTHER = 2.5
WAITING_FOR_LOAD = 8 * DAY  # Every hour of the week comes up in it.
MOST_MINUTES = 400_000.0  # Of work. The meter is not extended beyond that.
MINUTES_CHECKED = (7 * DAY, 360 * DAY)  # A week nearly always shows that the jobs fit somewhere.


def search_within_cap(run: Run, algorithm: Algorithm, settings: Any) -> None:
    assert run.pricing
    check_cap(run.instance, run.machine, run.pricing)
    share = SHARE_WITHOUT_ANNEALING
    if algorithm.searches_under_prices:
        shares = (each for jobs, each in UNCAPPED_SHARES.items() if len(run.instance) <= jobs)
        share = next(shares, LARGE_UNCAPPED_SHARE)
    with run.part(pricing_for(run.pricing.objective), share) as part:
        algorithm.run(part, settings)
    seeds = list(part.front_with_start())
    if not seeds and algorithm.searches_under_prices and not part.proof.whole_front:
        assert part.findings and part.findings.closest is not None
        seeds = [part.findings.schedule_of(part.findings.closest)]
    if not seeds:
        check_front(part)
    plans, meter = _first_plans(run, [*run.valid_starts, *seeds])
    run.keep(plans)
    if algorithm.searches_under_prices:
        run.iterations = 0  # An iteration budget holds for each phase.
        with annealing_team(run, plans, TiedBreeder, settings.focus != "front") as team:
            for iterations in team.rounds():
                team.work(iterations)
    if not (run.has_front or run.valid_starts):
        _refuse_for_want_of_time(run, plans, meter)


def _first_plans(run: Run, seeds: list[Schedule]) -> tuple[TiedFindings, Meter]:
    """How long a plan takes under the cap is not known beforehand, so the meter is extended until
    some plan keeps it with time to spare, or more time no longer helps."""
    assert run.pricing
    instance, calendar = run.instance, run.pricing.calendar_for(run.instance)
    until, left_out = FURTHER * max(each.end for each in seeds) + 120, len(instance)
    enough = _time_in_a_row(instance, run.machine, run.pricing)
    while True:
        meter = run.pricing.meter(instance, float(calendar.to_elapsed(np.array([until]))[0]))
        is_last = until >= MOST_MINUTES
        if meter.known_until < np.inf:
            known = float(calendar.to_working(np.array([meter.known_until]))[0])
            is_last, until = is_last or known <= until, min(until, known)
        plant = ending_by(make_plant(instance, run.machine, run.objective, until), instance, until)
        plans = metered_findings(run, plant, until)
        plans.begin_with(first_rows(plans, seeds))
        left_out_before, left_out = left_out, len(_left_out(plans))
        has_room = not left_out and plans.timetable.slots["finish"].max() < 0.7 * until
        if has_room or is_last or (until >= enough and left_out in (0, left_out_before)):
            return plans, meter
        until = min(FURTHER * until, MOST_MINUTES)


def _left_out(plans: TiedFindings) -> Ints:
    """The jobs of the closest plan that find no room before the meter ends."""
    assert plans.closest is not None
    plans.evaluate(plans.closest)
    instance, slots = plans.instance, plans.timetable.slots[:-1]
    latest = plans.plant.tasks["latest_start"][slots["line"], np.arange(len(slots))]
    has_own_limit = np.isfinite(instance.deadlines) | instance.is_timed
    return np.flatnonzero((slots["breach"] > 0) & (slots["start"] >= latest) & ~has_own_limit)


def _refuse_for_want_of_time(run: Run, plans: TiedFindings, meter: Meter) -> None:
    """If that is all that the closest plan lacks. Its times at the meter's end mean nothing."""
    assert run.pricing and plans.closest is not None
    left_out, slots = _left_out(plans), plans.timetable.slots
    if len(left_out) < np.count_nonzero(slots["breach"]):
        return
    first = int(left_out[slots["start"][left_out].argmin()])
    calendar = run.pricing.calendar_for(run.instance)
    end = float(calendar.to_elapsed(slots["finish"].max(keepdims=True))[0])
    meter.check_known_until(end + WAITING_FOR_LOAD)  # The meter may have ended with a file.
    others = f", nor for {counted(len(left_out) - 1, 'other job')}" if len(left_out) > 1 else ""
    raise NoValidPlanError.with_closest(
        f"No plan was found that keeps the cap of {cap_of(run.pricing):,g} kW. In the first "
        f"{counted(int(end // DAY) + 1, 'day')}, no time was found at which job "
        f"{run.instance.jobs[first].name} fits under it{others}. Raise the cap, or check the power "
        "of the jobs, their changeovers and the lines' restarts.",
        plans.schedule_of(plans.closest),
    )


def _time_in_a_row(instance: Instance, machine: Machine, pricing: Pricing) -> float:
    """In which the jobs could run one by one, each in intervals of its own."""
    lines = instance.all_lines
    break_evens = [line.machine_from(machine).break_even_minutes for line in lines]
    pause = 2 * pricing.meter_minutes + max(np.nan_to_num(break_evens, posinf=0))
    lengths = np.nan_to_num(instance.line_minutes) + [line.table.longest for line in lines]
    last_release = np.fmax(instance.releases, instance.fixed_starts).max() + instance.frozen_until
    in_a_row = last_release + (lengths.max(axis=0) + pause).sum() + instance.network.waits.sum()
    if pricing.has_own_power:  # Perhaps they fit only at night, or only at noon.
        in_a_row += WAITING_FOR_LOAD
    own_minutes = np.array([min(in_a_row, MOST_MINUTES)])
    return min(max(float(each.to_plant(own_minutes)[0]) for each in instance.clocks), MOST_MINUTES)


def _breaks_within_intervals(calendar: Calendar, minutes: int) -> bool:
    calendars = calendar.lines or (calendar,)
    edges = [edge for each in calendars for shift in each.shifts for edge in shift[1:]]
    return any(edge % minutes for edge in edges) or any(each.stops for each in calendars)


def check_cap(instance: Instance, machine: Machine, pricing: Pricing) -> None:
    """Refuse a cap that some job passes on its own, wherever and whenever it runs."""
    cap, minutes, calendar = cap_of(pricing), pricing.meter_minutes, pricing.calendar_for(instance)
    assert cap is not None
    # A short job may lie in two intervals, and across a break in four.
    parts = 4 if _breaks_within_intervals(calendar, minutes) else 2
    powers = np.array([instance.powers_on(line, machine) for line in instance.all_lines])
    shares = np.minimum(instance.line_minutes / parts / minutes, 1.0)
    job_kw = np.where(instance.allowed, powers * shares, np.inf).min(axis=0)
    job = int(job_kw.argmax())

    span = calendar.to_elapsed(np.array([_time_in_a_row(instance, machine, pricing)]))
    for until in np.minimum(span, MINUTES_CHECKED).tolist():
        meter = pricing.meter(instance, until)
        is_open = np.diff(calendar.to_working(meter.edges[meter.first_cells].clip(0))) > 0
        own_kw = np.where(is_open, meter.load_kw - meter.sun_kw, np.inf)
        best = int(own_kw.argmin())
        if not job_kw[job] or job_kw[job] + own_kw[best] <= cap + KW_NOISE:
            return
    besides = ""
    if pricing.has_own_power:
        what = "load less the sun" if pricing.site.generation else "load"
        besides = (
            f", and in working hours the other {what} is never below the {own_kw[best]:,.1f} kW "
            f"of {clock(meter.begins[best])}"
        )
    needed = job_kw + own_kw[best]
    others = int(np.count_nonzero(needed > cap + KW_NOISE)) - 1
    also = f"{counted(others, 'more job')} cannot keep it either. " if others else ""
    raise InputError(
        f"No plan can keep the cap of {cap:,g} kW. Job {instance.jobs[job].name} alone draws at "
        f"least {job_kw[job]:,.1f} kW over {minutes} minutes{besides}. {also}Raise the cap to at "
        f"least {needed[job]:,.1f} kW, or check the jobs' power."
    )
