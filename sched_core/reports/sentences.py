"""What a schedule gains, in plain words."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from sched_core.errors import InputError
from sched_core.experiments.record import Record
from sched_core.metrics.choice import known
from sched_core.metrics.what_if import LEVERS, MOST_FACTOR, Repricer, Scenario, is_metered
from sched_core.model.calendar import clock
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE
from sched_core.model.prices import Prices, Tariff
from sched_core.model.pricing import CHANGEOVERS, TARDINESS, Pricing
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import passes_cap
from sched_core.plurals import counted
from sched_core.wording.amounts import change, length, number
from sched_core.wording.descriptions import describe_lateness, name_prices, name_terms
from sched_core.wording.meter import site_terms
from sched_core.wording.time_objective import (
    time_words,
    what_can_be_late,
)


class Baseline(NamedTuple):
    """What a plan is set against: the one that its search started from, or the order of the
    file."""

    title: str
    schedule: Schedule


def baseline_of(like: Schedule, results: Mapping[str, Result]) -> Baseline:
    first = next(iter(results.values()), None)
    if first and first.start:
        return Baseline("the plan it started from", first.start.under(like.machine, like.pricing))
    instance = first.instance if first else like.instance
    return Baseline(
        "the listed order",
        Schedule(instance, range(len(instance)), like.machine, pricing=like.pricing),
    )


def describe_answer(name: str, schedule: Schedule, results: Mapping[str, Result]) -> str:
    """What it gains comes first, in late jobs, hours, kWh and money, and then what it costs."""
    title, before = baseline_of(schedule, results)
    against = title
    if before.breaches:
        against += f", which breaks {counted(len(before.breaches), 'rule')}"
    bill = ""
    if schedule.pricing and schedule.pricing.prices and schedule.is_priced:
        bill = f" Its bill is {schedule.cost:,.2f} {schedule.pricing.prices.currency}."
    if not _has_same_work(schedule, before):
        return f"{name} has {describe_lateness(schedule)}.{bill}"

    saved, added = [], []
    for saving, decimals, unit in _savings(schedule, before):
        if round(saving, decimals) > 0:
            saved.append(_amount(saving, decimals, unit))
        elif round(saving, decimals) < 0:
            added.append(_amount(-saving, decimals, unit))
    gains, more_on_time = [], before.late_jobs - schedule.late_jobs
    _, noun = what_can_be_late(schedule.instance)
    if more_on_time > 0:
        gains.append(f"puts {counted(more_on_time, f'more {noun}')} on time")
    elif more_on_time < 0:
        added.insert(0, counted(-more_on_time, f"late {noun}"))
    if saved:
        gains.append(f"saves {and_list(saved)}")

    lateness = describe_lateness(schedule)
    if gains:
        cost = f", and adds {and_list(added)}" if added else ""
        return f"{name} {and_list(gains)} against {against}{cost}. It has {lateness}.{bill}"
    if added:
        return f"{name} has {lateness}. Against {against}, it adds {and_list(added)}.{bill}"
    return f"{name} has {lateness}. It saves nothing against {against}.{bill}"


def _has_same_work(schedule: Schedule, before: Schedule) -> bool:
    """What an order that is done, running or added changes is no gain or loss of the plan's."""
    now, then = schedule.instance.line_minutes, before.instance.line_minutes
    return np.array_equal(now, then, equal_nan=True)


def _savings(schedule: Schedule, before: Schedule) -> list[tuple[float, int, str]]:
    """Each with its decimals and its unit. One below 0 is a loss."""
    savings = [((before.tardiness.sum() - schedule.tardiness.sum()) / 60, 1, "h of lateness")]
    if schedule.instance.time_objective == "makespan":
        words = time_words(schedule.instance)
        sooner = (before.makespan - schedule.makespan) / words.minutes
        savings.insert(0, (sooner, 1, f"{words.unit} of makespan"))
    if schedule.objective == CHANGEOVERS:
        hours = (before.setup_minutes - schedule.setup_minutes) / 60
        savings.append((hours, 1, "h of changeovers"))
    kwh = before.energy_kwh - schedule.energy_kwh
    savings.append((kwh, 1 if abs(kwh) > 10 else 2, "kWh"))
    if is_metered(schedule.pricing):
        peak, earlier_peak = known(schedule, "peak_kw"), known(before, "peak_kw")
        if peak is not None and earlier_peak is not None:
            savings.append((earlier_peak - peak, 1, "kW at the peak"))
    if schedule.is_priced and before.is_priced:
        if schedule.pricing and (prices := schedule.pricing.prices):
            savings.append(((before.cost or 0) - (schedule.cost or 0), 2, prices.currency))
        if schedule.objective.figure == "co2_kg":
            savings.append((before.spent - schedule.spent, 1, "kg of CO₂"))
    return savings


def _amount(value: float, decimals: int, unit: str) -> str:
    return (
        f"{value:,.2f} {unit}"
        if decimals == 2 and unit != "kWh"
        else f"{number(value, decimals)} {unit}"
    )


def and_list(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _against(schedule: Schedule, other: Schedule, title: str) -> str:
    objective = schedule.objective
    saved = round(other.spent - schedule.spent, objective.decimals)
    if not saved:
        return f"saves nothing against {title}"
    share = f" ({number(100 * abs(saved) / other.spent, 1)} %)" if other.spent > 0 else ""
    amount = objective.text(abs(saved)) + share
    return (
        f"saves {amount} against {title}"
        if saved > 0
        else f"{_verb(schedule)} {amount} more than {title}"
    )


def _verb(schedule: Schedule) -> str:
    return "emits" if schedule.objective.figure == "co2_kg" else "costs"


def _against_blind(
    schedule: Schedule,
    results: Mapping[str, Result],
    reprice: Callable[[Schedule], Schedule] = lambda each: each,
) -> list[str]:
    """Against the best price-blind plan that is no later and ends in time, if there is any."""
    blind = [(each, r.finish_by or 0.0) for r in results.values() for each in r.price_blind]
    punctual = [
        (each, finish_by) for each, finish_by in blind if each.time_score <= schedule.time_score
    ]
    words = time_words(schedule.instance)
    in_time = (reprice(each) for each, last in punctual if each.end <= last + TIME_NOISE)
    if priced := [each for each in in_time if each.is_priced]:
        best = min(priced, key=lambda each: each.spent)
        return [_against(schedule, best, f"the best equally {words.good} plan that ignores prices")]
    if punctual:
        return [f"ends in time, unlike the equally {words.good} plans that ignore prices"]
    return [f"is {words.better} than any plan found that ignores prices"] if blind else []


def describe_saving(
    name: str,
    schedule: Schedule,
    results: Mapping[str, Result],
    reprice: Callable[[Schedule], Schedule] = lambda each: each,
) -> str:
    title, before = baseline_of(schedule, results)
    series = "prices, load or sun" if before.pricing and before.pricing.has_own_power else "prices"
    parts = [
        _against(schedule, before, title)
        if before.is_priced
        else f"cannot be set against {title}, which outruns the {series}",
        *_against_blind(schedule, results, reprice),
    ]
    return (
        f"{name} {_verb(schedule)} {schedule.objective.text(schedule.spent)}, with "
        f"{describe_lateness(schedule)}. It {', and '.join(parts)}."
    )


def describe_alternatives(record: Record) -> str:
    """What the two ends of the front would give instead."""
    options, index = record.options, record.view.chosen
    if record.edit:
        found = record.chosen.schedule
        spent = found.objective.text(found.spent)
        return f"Before the edits it had {describe_lateness(found)} and {spent}."
    best, chosen = [each.schedule for each in options if each.is_best], options[index].schedule
    objective, words = chosen.objective, time_words(chosen.instance)
    for at, other in enumerate(best if not options[index].is_best else [], start=1):
        if other.time_score <= chosen.time_score and other.spent <= chosen.spent:
            return (
                f"Schedule no. {at} is at least as good on both counts, with "
                f"{describe_lateness(other)} and {objective.text(other.spent)}."
            )
    if len(best) == 1 and chosen is best[0]:
        better = "less late" if words.objective == TARDINESS else words.better
        return f"No schedule was found that is {better} or lowers {objective.noun}."
    parts = [f"The search found {counted(len(best), 'schedule')} worth having."]
    if chosen is best[0]:
        parts.append(
            f"This is the {words.best}, and none that is as {words.good} lowers {objective.noun}."
        )
    else:
        extra = objective.text(best[0].spent - chosen.spent)
        parts.append(f"The {words.best} has {describe_lateness(best[0])}, for {extra} more.")
    if chosen is not best[-1]:
        further = objective.text(chosen.spent - best[-1].spent)
        parts.append(
            f"The other extreme saves a further {further}, but has {describe_lateness(best[-1])}."
        )
    return " ".join(parts)


def describe_reason(schedule: Schedule, results: Mapping[str, Result]) -> str:
    """Where a change in the bill comes from. Empty unless the bill was minimised."""
    (title, listed), pricing = baseline_of(schedule, results), schedule.pricing
    if not (
        pricing
        and pricing.prices
        and pricing.objective == "cost"
        and listed.is_priced
        and schedule.is_priced
    ):
        return ""
    if not (schedule.energy_kwh and listed.energy_kwh):
        return ""
    own, theirs = (
        number((each.bill.energy_cost or 0.0) / each.energy_kwh, 4) for each in (schedule, listed)
    )
    text = (
        f"It pays {own} {pricing.prices.currency} a kWh on average, where {title} pays "
        f"{theirs}, and uses {change(schedule.energy_kwh, listed.energy_kwh)} energy."
    )
    if pricing.demand_charges:
        demand = change(schedule.demand_cost or 0.0, listed.demand_cost or 0.0)
        text += f" For demand it pays {demand}."
    text += "".join(f" It {part}." for part in _against_blind(schedule, results))
    if waiting := np.count_nonzero(schedule.holds):
        longest = int(np.where(schedule.holds[schedule.order] > 0, schedule.waits, 0).argmax())
        has_peak = pricing.demand_charges or pricing.site.power_cap is not None
        reason = "cheaper hours or a lower peak" if has_peak else "cheaper hours"
        text += (
            f" It holds back {counted(int(waiting), 'job')} for {reason}; "
            f"{schedule.sequence[longest]} waits longest, for {length(schedule.waits[longest])}"
            f"{' of working time' if schedule.instance.calendar else ''}."
        )
    return text


def describe_what_if(schedule: Schedule, what_if: Scenario | None) -> str:
    """The schedule's bill under a what-if; empty if that changes nothing."""
    if not what_if:
        return ""
    try:
        repriced = what_if.applied_to(schedule)
        bill = repriced.cost
    except InputError:
        return ""
    currency, basis = what_if.prices.currency, [name_prices(what_if.prices)]
    is_above = passes_cap(repriced) and not passes_cap(schedule)
    is_same = schedule.cost is not None and abs((bill or 0.0) - schedule.cost) < 0.005
    if is_same and not is_above:
        return ""
    if what_if.idle_kw != schedule.machine.idle_kw:
        basis.append(f"{number(what_if.idle_kw)} kW when idle")
    planned = site_terms(schedule.pricing.site, currency) if schedule.pricing else []
    basis += [each for each in site_terms(what_if.site, currency) if each not in planned]
    above = ", and pass the cap" if is_above else ""
    return f"With {and_list(basis)}, it would cost {bill:,.2f} {currency}{above}."


def describe_basis(schedule: Schedule, what_if: Scenario | None) -> str:
    """The prices and the site that it was planned for, and its bill under the what-if."""
    terms = name_terms(schedule.pricing)
    planned = f"Planned for {and_list(terms)}." if terms else ""
    return f"{planned} {describe_what_if(schedule, what_if)}".strip()


def describe_start(given: Prices | Pricing, instance: Instance) -> str:
    """Empty if the problem has a start of its own."""
    if instance.calendar:
        return ""
    if isinstance(given, Prices):
        start, prices = given.source.start, given
    else:
        start, prices = given.calendar_for(instance).start, given.prices or Prices(Tariff(0.0))
    has_seasons = isinstance(prices.source, Tariff) and prices.source.seasons
    is_any_week = not (has_seasons or any(each.months for each in prices.demand_charges))
    when = "Monday 00:00" if is_any_week and start == Tariff.start else clock(start, with_year=True)
    return f"{instance.name} has no start of its own, and is taken to start on {when}."


def describe_cheapest(front: Repricer, scenario: Scenario) -> str:
    at, currency = front.cheapest(scenario), scenario.prices.currency
    if at is None:
        return (
            f"No schedule in hand keeps the cap of {number(scenario.site.power_cap or 0, 1)} kW: "
            f"their lowest peak is {number(front.metered(scenario).peaks_kw.min(), 1)} kW."
        )
    bill, lateness = front.bills(scenario)[at], scenario.lateness_cost * front.time_scores[at] / 60
    noun = front.schedules[at].time_objective.noun
    within = "" if front.keep_cap(scenario).all() else " within the cap"
    return (
        f"Cheapest overall{within} is now no. {at + 1}: {bill:,.2f} {currency} for energy and "
        f"{lateness:,.2f} {currency} for {noun}."
    )


def describe_switches(front: Repricer, scenario: Scenario, lever: str) -> str:
    factors, best = front.switches(scenario, lever)
    now = int(factors.searchsorted(getattr(scenario.prices, lever) + 1e-9)) - 1
    edges = [f"{100 * (factor - 1):+.0f} %" for factor in (*factors, MOST_FACTOR)]
    text = (
        f"No. {best[now] + 1} is the cheapest overall for a change in the {LEVERS[lever].lower()} "
        f"from {edges[now]} to {edges[now + 1]}."
    )
    if now + 1 < len(best):
        after, lateness = best[now + 1] + 1, describe_lateness(front.schedules[best[now + 1]])
        return f"{text} From there on it is no. {after}, with {lateness}."
    if cost := round(front.lateness_cost_to_switch(scenario), 3):
        amount = f"{number(cost, 3)} {scenario.prices.currency}"
        hour = time_words(front.schedules[0].instance).hour
        return f"{text} At these prices, a later one wins if {hour} costs under {amount}."
    return text
