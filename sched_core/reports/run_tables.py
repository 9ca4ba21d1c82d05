"""A run's figures, front and settings, as tables."""

import shlex
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from sched_core.experiments.record import Record
from sched_core.metrics.choice import Option, known
from sched_core.metrics.what_if import Scenario, is_metered
from sched_core.model.calendar import clock
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import CHANGEOVERS, ENERGY, PEAK, TOTAL_ENERGY
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import cap_of
from sched_core.plurals import counted
from sched_core.reports.bill_parts import meter_notes, pricing_settings
from sched_core.wording.amounts import (
    change,
    moments,
    money,
    number,
    rounded,
    rounded_kw,
    rounded_money,
    rounding_of,
)
from sched_core.wording.descriptions import (
    MADE_UP_POWERS,
    describe_calendar,
    describe_instance,
    describe_machine,
    describe_prices,
    has_made_up_powers,
    name_prices,
)
from sched_core.wording.events import describe_event
from sched_core.wording.lines import line_titles
from sched_core.wording.meter import describe_peak, kw
from sched_core.wording.time_objective import (
    counts_lateness,
    late_title,
    time_words,
    what_can_be_late,
)


class Figure(NamedTuple):
    title: str
    value: float | None  # None where the schedule outruns its prices.
    meaning: str
    higher_is_better: bool = False
    rounding: Callable[[float], str] = rounded

    @property
    def text(self) -> str:
        return "–" if self.value is None else self.rounding(self.value)


def late_figure(schedule: Schedule) -> Figure:
    instance = schedule.instance
    if counts_lateness(instance):
        noun = what_can_be_late(instance)[1].capitalize()
        meaning = f"{noun}s that end after their due time."
        return Figure(late_title(instance), schedule.late_jobs, meaning)
    available = sum(clock.to_line(np.array([schedule.end]))[0] for clock in instance.clocks)
    share = float(schedule.minutes.sum() / available) if available else 0.0
    meaning = "The share of the lines' time until the plan's end in which they process jobs."
    return Figure("Lines at work (%)", round(100 * share, 1), meaning, higher_is_better=True)


def figures(schedule: Schedule) -> list[Figure]:
    words, objective = time_words(schedule.instance), schedule.objective
    setups = Figure(CHANGEOVERS.axis, schedule.setup_minutes, "All setups, added up.")
    energy = Figure(TOTAL_ENERGY.axis, schedule.energy_kwh, "Processing, changeovers and waiting.")
    if objective == ENERGY:
        second = Figure(
            ENERGY.axis, schedule.gap_kwh, "The part of the energy that the order can change."
        )
    elif objective in (TOTAL_ENERGY, CHANGEOVERS):
        second = energy if objective == TOTAL_ENERGY else setups
    elif objective == PEAK:
        second = _peak_figure(schedule)
    else:
        value = schedule.spent if schedule.is_priced else None
        meaning = "For all of the energy, each minute at its own rate."
        if objective.figure == "cost" and schedule.pricing and schedule.pricing.demand_charges:
            meaning = "For all of the energy, and for the rise of the billing period's peak."
        second = Figure(objective.axis, value, meaning, rounding=rounding_of(objective))
    return [
        late_figure(schedule),
        Figure(words.axis, schedule.time_score / words.minutes, words.meaning),
        second,
        setups if second is energy else energy,
        *_meter_figures(schedule),
    ]


def tile_figures(schedule: Schedule) -> list[Figure]:
    """As `figures`, each saying something else: on one machine, the energy in all changes by just
    as much as that between jobs."""
    found = figures(schedule)
    found[1] = found[1]._replace(title=time_words(schedule.instance).short_axis)
    if schedule.objective in (ENERGY, TOTAL_ENERGY):
        found[3] = _changeover_figure(schedule, schedule.instance)
    return found


def _changeover_figure(schedule: Schedule, unit_of: Instance) -> Figure:
    unit, minutes = ("h", 60) if unit_of.calendar else ("min", 1)
    return Figure(
        f"Changeovers ({unit})", schedule.setup_minutes / minutes, "All setups, added up."
    )


def _peak_figure(schedule: Schedule) -> Figure:
    meaning = "The site's highest draw from the grid in a metering interval in which a line draws."
    return Figure(PEAK.axis, known(schedule, "peak_kw"), meaning, rounding=rounded_kw)


def _meter_figures(schedule: Schedule) -> list[Figure]:
    if not (schedule.pricing and is_metered(pricing := schedule.pricing)):
        return []
    found = [] if schedule.objective == PEAK else [_peak_figure(schedule)]
    if pricing.prices and pricing.demand_charges:
        meaning = "The part of the bill that is for the rise of the billing period's peak."
        title = f"For demand ({pricing.prices.currency})"
        found.append(Figure(title, known(schedule, "demand_cost"), meaning, rounding=rounded_money))
    return found


def plan_figures(schedule: Schedule, unit_of: Instance, is_made_up: bool) -> list[Figure]:
    """All that moving a job can change. `schedule` has prices, which may be made up."""
    assert schedule.pricing and schedule.pricing.prices
    words, prices = time_words(unit_of), schedule.pricing.prices
    late, first = figures(schedule)[:2]
    bill, meaning = "Energy bill", f"Each minute at its own price, from {name_prices(prices)}."
    if schedule.pricing.demand_charges:
        bill = "Whole bill"
        if schedule.is_priced:
            meaning += (
                f" It has {money(schedule.demand_cost or 0.0, prices.currency)} of demand charges."
            )
    if is_made_up:
        bill = "Made-up bill" if is_metered(schedule.pricing) else "Bill at made-up prices"
        meaning += " These are not your prices: give yours on Energy prices."
    return [
        late,
        first._replace(title=words.short_axis, value=schedule.time_score / words.minutes),
        _changeover_figure(schedule, unit_of),
        Figure("Energy (kWh)", schedule.energy_kwh, "Processing, changeovers and waiting."),
        Figure(
            f"{bill} ({prices.currency})",
            schedule.cost if schedule.is_priced else None,
            meaning,
            rounding=rounded_money,
        ),
        *([_peak_against_cap(schedule)] if is_metered(schedule.pricing) else []),
    ]


def bill_figures(schedule: Schedule, scenario: Scenario) -> list[Figure]:
    """For a schedule that is priced in the scenario."""
    place = int(schedule.instance.time_objective == "makespan")  # Or else the late jobs.
    currency, carbon = scenario.prices.currency, scenario.carbon
    bills = {f"Energy bill ({currency})": schedule.cost}
    if scenario.has_demand_charge:
        bills = {f"Whole bill ({currency})": schedule.cost, "Of that, demand": schedule.demand_cost}
    carbon_source = " ".join([describe_prices(carbon), *carbon.notes]) if carbon else ""
    return [
        *(
            Figure(title, value or 0.0, "", rounding=rounded_money)
            for title, value in bills.items()
        ),
        figures(schedule)[place]._replace(meaning=""),
        Figure("Energy (kWh)", schedule.energy_kwh, ""),
        Figure("CO₂ (kg)", schedule.co2_kg or 0.0, carbon_source),
        _peak_figure(schedule)._replace(meaning=""),
    ]


def _peak_against_cap(schedule: Schedule) -> Figure:
    peak, cap = _peak_figure(schedule), cap_of(schedule.pricing)
    if peak.value is not None:
        peak = peak._replace(meaning=describe_peak(schedule))
    return peak if cap is None else peak._replace(title=f"Peak (cap {kw(cap)})")


def side_by_side(names: tuple[str, str], one: Schedule, other: Schedule) -> pd.DataFrame:
    rows = [
        (own.title, own.text, theirs.text, _difference(own.value, theirs.value))
        for own, theirs in zip(tile_figures(one), tile_figures(other), strict=True)
    ]
    return pd.DataFrame(rows, columns=["Figure", *names, "Difference"])


def _difference(value: float | None, baseline: float | None) -> str:
    return "–" if value is None or baseline is None else change(value, baseline)


def front_table(options: list[Option], first: int = 0) -> pd.DataFrame:
    """`first` is the index of the first of them among all options."""
    return pd.DataFrame(
        {
            "No.": at,
            "Found by": label,
            **{each.title: round(each.value or 0, 6) for each in figures(schedule)},
            "Best": is_best,
        }
        for at, (label, schedule, is_best) in enumerate(options, start=first + 1)
    )


def fronts_with_sequences(options: list[Option]) -> pd.DataFrame:
    sequences = [shlex.join(option.schedule.sequence) for option in options]
    table = front_table(options).assign(Sequence=sequences)
    if options[0].schedule.instance.has_lines:
        table["Lines"] = [shlex.join(option.schedule.lines) for option in options]
    return table


def describe_switching(machine: Machine) -> str:
    return (
        f"{describe_machine(machine)} A restart takes {number(machine.switch_kwh, 3)} kWh "
        f"and {number(machine.switch_minutes)} min. Jobs with no power of their own draw "
        f"{number(machine.run_kw)} kW."
    )


def settings_of(record: Record) -> dict[str, str]:
    """What made the results, in words."""
    plan, instance = record.plan, record.plan.instance
    budget, pricing = plan.budget, plan.pricing
    found = {"Problem": f"{instance.name}: {describe_instance(instance)}."}
    if instance.calendar:
        found["Working hours"] = describe_calendar(instance.calendar)
    for title, line in zip(line_titles(instance), instance.all_lines, strict=True):
        found[title] = describe_switching(line.machine_from(plan.machine))
    if has_made_up_powers(instance, plan.machine):
        found["Energy"] = MADE_UP_POWERS
    if events := record.situation.events:
        found["Events"] = " ".join(f"{describe_event(each, instance)}." for each in events)
    if plan.start:
        found["Started from"] = " ".join(["An earlier plan.", *plan.start.notes])
    found |= pricing_settings(pricing)
    if assumed := meter_notes(record.recommended):
        found["Assumed at the meter"] = " ".join(assumed)
    ends = sorted(
        {each.finish_by for each in record.results.values() if each.finish_by is not None}
    )
    if pricing and pricing.plans_starts and ends:
        times = pricing.calendar_for(instance).to_clock(ends, ending=True)
        texts = map(clock, times) if instance.calendar else moments(None, ends)
        waiting = "Jobs may wait" if pricing.may_wait else "No job waits"
        notes = dict.fromkeys(note for each in record.results.values() for note in each.notes)
        found["Finish by"] = " ".join([f"{' or '.join(texts)}. {waiting}.", *notes])
    limit = (
        f"{budget.iterations:,} iterations" if budget.iterations else f"{budget.seconds or 5:g} s"
    )
    found["Search"] = f"{limit} each, seed {budget.seed}, {counted(budget.threads, 'thread')}."
    found["Made"] = f"{record.created:%Y-%m-%d %H:%M %Z}, with greensched {record.version}."
    return found


def runs_table(record: Record) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Algorithm": label,
            "Schedules": len(result.front),
            "Seconds": f"{result.seconds:,.2f}",
            "Iterations": f"{result.iterations:,}",
            "Evaluations": f"{result.evaluations:,}",
            "Parameters": ", ".join(
                f"{name} = {value}" for name, value in result.parameters.items()
            ),
        }
        for label, result in record.results.items()
    )
