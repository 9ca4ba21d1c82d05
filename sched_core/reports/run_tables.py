"""A run's figures, front, scenarios and settings, as tables."""

import shlex
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sched_core.errors import InputError
from sched_core.experiments.record import Record
from sched_core.metrics.choice import Option, known
from sched_core.metrics.what_if import LATENESS_COST, Repricer, Scenario, is_metered
from sched_core.model.calendar import clock
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import CHANGEOVERS, ENERGY, PEAK, TOTAL_ENERGY
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import cap_of
from sched_core.plurals import counted
from sched_core.reports.bill_parts import meter_notes, pricing_settings
from sched_core.wording.amounts import change, moments, number
from sched_core.wording.descriptions import (
    MADE_UP_POWERS,
    describe_calendar,
    describe_instance,
    describe_machine,
    has_made_up_powers,
    name_prices,
    price_changes,
)
from sched_core.wording.events import describe_event
from sched_core.wording.lines import line_titles
from sched_core.wording.meter import describe_peak, kw, site_terms
from sched_core.wording.time_objective import (
    counts_lateness,
    late_title,
    time_words,
    what_can_be_late,
)

NOT_COVERED = "Its series does not cover the plan"


class Figure(NamedTuple):
    title: str
    value: float | None  # None where the schedule outruns its prices.
    meaning: str
    higher_is_better: bool = False

    @property
    def text(self) -> str:
        return "–" if self.value is None else number(self.value)


def _late_figure(schedule: Schedule) -> Figure:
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
        second = Figure(objective.axis, value, meaning)
    return [
        _late_figure(schedule),
        Figure(words.axis, schedule.time_score / words.minutes, words.meaning),
        second,
        setups if second is energy else energy,
        *_meter_figures(schedule),
    ]


def _peak_figure(schedule: Schedule) -> Figure:
    meaning = "The site's highest draw from the grid in a metering interval in which a line draws."
    return Figure(PEAK.axis, known(schedule, "peak_kw"), meaning)


def _meter_figures(schedule: Schedule) -> list[Figure]:
    if not (schedule.pricing and is_metered(pricing := schedule.pricing)):
        return []
    found = [] if schedule.objective == PEAK else [_peak_figure(schedule)]
    if pricing.prices and pricing.demand_charges:
        meaning = "The part of the bill that is for the rise of the billing period's peak."
        title = f"For demand ({pricing.prices.currency})"
        found.append(Figure(title, known(schedule, "demand_cost"), meaning))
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
            meaning += f" It has {schedule.demand_cost:,.2f} {prices.currency} of demand charges."
    if is_made_up:
        bill = "Made-up bill" if is_metered(schedule.pricing) else "Bill at made-up prices"
        meaning += " These are not your prices: give yours on Energy prices."
    return [
        late,
        first._replace(title=words.short_axis, value=schedule.time_score / words.minutes),
        Figure("Changeovers (min)", schedule.setup_minutes, "All setups, added up."),
        Figure("Energy (kWh)", schedule.energy_kwh, "Processing, changeovers and waiting."),
        Figure(
            f"{bill} ({prices.currency})", schedule.cost if schedule.is_priced else None, meaning
        ),
        *([_peak_against_cap(schedule)] if is_metered(schedule.pricing) else []),
    ]


def _peak_against_cap(schedule: Schedule) -> Figure:
    peak, cap = _peak_figure(schedule), cap_of(schedule)
    if peak.value is not None:
        peak = peak._replace(value=round(peak.value, 1), meaning=describe_peak(schedule))
    return peak if cap is None else peak._replace(title=f"Peak (cap {kw(cap)})")


def side_by_side(names: tuple[str, str], one: Schedule, other: Schedule) -> pd.DataFrame:
    rows = [
        (own.title, own.text, theirs.text, _difference(own.value, theirs.value))
        for own, theirs in zip(figures(one), figures(other), strict=True)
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


def scenarios_of(record: Record) -> list[Scenario]:
    """The prices of the run and its what-if, then the named scenarios or else two usual ones."""
    pricing, view = record.plan.pricing, record.view
    found = []
    if pricing and pricing.prices:
        cost = view.what_if.lateness_cost if view.what_if else LATENESS_COST
        idle_kw = record.plan.machine.idle_kw
        curves = pricing.prices, pricing.carbon
        found.append(Scenario("As planned", *curves, idle_kw, cost, pricing.site))
    if view.what_if and not any(replace(view.what_if, name=s.name) == s for s in found):
        found.append(replace(view.what_if, name="What if" if found else "As set"))
    if len(found) == 1 and not view.scenarios:
        base = found[0]
        for lever, title, factor in (("level", "Prices", 1.25), ("peak", "Peak", 1.5)):
            now = getattr(base.prices, lever)
            name = f"{title} {100 * (factor - 1):+.0f} %"
            if now != 1:
                name += " on top"
            found.append(replace(base.scaled(**{lever: factor * now}), name=name))
    return [*found, *view.scenarios]


def _cheapest_in(front: Repricer, scenario: Scenario) -> dict[str, object]:
    currency = scenario.prices.currency
    if (at := front.cheapest(scenario)) is None:
        return {"Cheapest overall": "None keeps the cap", "Currency": currency}
    best = scenario.applied_to(front.schedules[at])
    words, late = time_words(best.instance), _late_figure(best)
    first = words.objective.noun.removeprefix("the ").capitalize()
    demand = {"Of that, for demand": round(best.demand_cost or 0.0, 2)}
    return {
        "Cheapest overall": f"No. {at + 1}",
        "Its bill": round(best.spent, 2),
        **(demand if scenario.has_demand_charge else {}),
        "Currency": currency,
        "kWh": round(best.energy_kwh, 1),
        "CO₂ (kg)": best.co2_kg and round(best.co2_kg, 1),
        "Peak kW": round(best.peak_kw, 1),
        late.title: late.value,
        f"{first} ({words.unit})": round(best.time_score / words.minutes, 2),
    }


def scenario_table(
    front: Repricer, chosen: Schedule, scenarios: Iterable[Scenario]
) -> pd.DataFrame:
    """A row for each scenario, with the figures of the schedule that is cheapest overall in it."""
    words, rows = time_words(chosen.instance), []
    for scenario in scenarios:
        prices, currency = scenario.prices, scenario.prices.currency
        row: dict[str, object] = {"Scenario": scenario.name}
        try:
            row["Chosen schedule's bill"] = round(scenario.applied_to(chosen).spent, 2)
            row |= _cheapest_in(front, scenario)
        except InputError:
            row = {"Scenario": scenario.name, "Cheapest overall": NOT_COVERED}
        changes = [prices.name, *price_changes(prices), f"idle {number(scenario.idle_kw)} kW"]
        changes += site_terms(scenario.site, currency)
        row["Assumes"] = (
            f"{', '.join(changes)}, {number(scenario.lateness_cost)} {currency} {words.hour}"
        )
        rows.append(row)
    table = pd.DataFrame(rows)
    return table[[*(name for name in table if name != "Assumes"), "Assumes"]] if rows else table


def scenario_columns(
    front: Repricer, chosen: Schedule, scenarios: Iterable[Scenario]
) -> pd.DataFrame:
    """The same as text, side by side."""

    def text(row: dict[str, Any], title: str) -> str:
        if isinstance(value := row[title], str):
            return value
        if pd.isna(value):
            return "–"
        is_money = title.endswith(("bill", "demand"))
        return f"{value:,.2f} {row['Currency']}" if is_money else number(value)

    rows = scenario_table(front, chosen, scenarios).to_dict("records")
    table = pd.DataFrame(
        {title: text(row, title) for title in row if title != "Currency"} for row in rows
    ).set_index("Scenario")
    table.index = [
        f"{name} ({at})" if twice else name
        for at, (name, twice) in enumerate(
            zip(table.index, table.index.duplicated(), strict=True), 1
        )
    ]
    return table.T.reset_index(names="")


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
