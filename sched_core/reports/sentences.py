"""What a schedule gains, in plain words."""

from collections.abc import Callable, Mapping

import numpy as np

from sched_core.errors import InputError
from sched_core.experiments.record import Record
from sched_core.metrics.baseline import baseline_of, has_same_work
from sched_core.metrics.choice import known
from sched_core.metrics.what_if import LEVERS, MOST_FACTOR, Repricer, Scenario
from sched_core.model.calendar import clock
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE
from sched_core.model.prices import Prices, Tariff
from sched_core.model.pricing import CHANGEOVERS, ENERGY, PEAK, TARDINESS, TOTAL_ENERGY, Pricing
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import passes_cap
from sched_core.plurals import counted
from sched_core.reports.what_if.trade_off import describe_no_trade_off
from sched_core.wording.amounts import amount, change, length, money, number
from sched_core.wording.descriptions import describe_lateness, name_prices, name_terms
from sched_core.wording.lines import energy_at_stake
from sched_core.wording.meter import site_terms
from sched_core.wording.time_objective import time_words, what_can_be_late


def describe_plan(name: str, schedule: Schedule) -> str:
    return f"{name} {_spends(schedule)}, with {describe_lateness(schedule)}."


def describe_answer(name: str, schedule: Schedule, results: Mapping[str, Result]) -> str:
    """What the plan is, and then what it gains over the baseline."""
    plan, (title, before) = describe_plan(name, schedule), _baseline(schedule, results)
    if not _is_of_the_search(schedule, results):
        return plan
    savings, gains = _savings(schedule, before), []
    more_on_time = before.late_jobs - schedule.late_jobs
    _, noun = what_can_be_late(schedule.instance)
    # A planner counts late jobs; hours are said where that count would hide a gain or a loss.
    if more_on_time > 0 and savings[0][0] > 0 and schedule.time_objective == TARDINESS:
        gains.append(f"puts {counted(more_on_time, f'more {noun}')} on time")
        del savings[0]
    elif more_on_time < 0 <= savings[0][0]:
        savings.append((more_on_time, counted(-more_on_time, f"late {noun}")))
    if saved := [text for saving, text in savings if saving > 0]:
        gains.append(f"saves {and_list(saved)}")
    if not (added := and_list([text for saving, text in savings if saving < 0])):
        if not gains and known(before, "spent") is None:
            return f"{plan} {_beyond_compare(title, before)}"
        return f"{plan} It {and_list(gains) or 'saves nothing'} against {title}."
    changes = filter(None, [and_list(gains), f"adds {added}"])
    return f"{plan} Against {title}, it {' but '.join(changes)}."


def _baseline(schedule: Schedule, results: Mapping[str, Result]) -> tuple[str, Schedule]:
    """Its title says if it could not be carried out."""
    title, before = baseline_of(schedule, results)
    if before.breaches:
        title += ", which passes the cap" if passes_cap(before) else ", which breaks a rule"
    return title, before


def _beyond_compare(title: str, before: Schedule) -> str:
    series = "prices, load or sun" if before.pricing and before.pricing.has_own_power else "prices"
    return f"It cannot be set against {title}, which outruns the {series}."


def _is_of_the_search(schedule: Schedule, results: Mapping[str, Result]) -> bool:
    return all(has_same_work(schedule.instance, each.instance) for each in results.values())


def _spends(schedule: Schedule) -> str:
    """Its second objective, or its energy where it outruns the series that this needs."""
    objective, spent = schedule.objective, known(schedule, "spent")
    if spent is None or objective in (ENERGY, TOTAL_ENERGY):
        return f"uses {energy_at_stake(schedule)}"
    if objective == CHANGEOVERS:
        return f"needs {length(spent)} of changeovers"
    return f"{'peaks at' if objective == PEAK else _verb(schedule)} {amount(spent, objective)}"


def _time_saving(schedule: Schedule, before: Schedule) -> tuple[float, str]:
    """In plain hours, unless they point the other way than the weighted ones that are lowered."""
    saving = round(before.time_score - schedule.time_score, 1)
    if schedule.instance.time_objective == "makespan":
        return saving, f"{length(abs(saving))} of makespan"
    minutes = round(float(before.tardiness.sum() - schedule.tardiness.sum()), 1)
    if minutes * saving > 0:
        return saving, f"{length(abs(minutes))} of lateness"
    words = time_words(schedule.instance)
    size = words.text(abs(saving))
    return 0.0 if size == "0" else saving, f"{size} {words.unit} of tardiness"


def _savings(schedule: Schedule, before: Schedule) -> list[tuple[float, str]]:
    """In the front's two objectives, each with its size in words. One below 0 is a loss."""
    objective, now, then = schedule.objective, known(schedule, "spent"), known(before, "spent")
    if now is None or then is None:
        objective, now, then = TOTAL_ENERGY, schedule.energy_kwh, before.energy_kwh
    less, text = round(then - now, 2), amount(abs(then - now), objective)
    if objective == CHANGEOVERS:
        less, text = round(less, 1), f"{length(abs(less))} of changeovers"
    elif objective == PEAK:
        less, text = round(less, 1), f"{text} at the peak"
    return [_time_saving(schedule, before), (less, text)]


def and_list(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _against(schedule: Schedule, other: Schedule, title: str) -> str:
    objective = schedule.objective
    saved = round(other.spent - schedule.spent, objective.decimals)
    if not saved:
        return f"It saves nothing against {title}."
    share = f" ({number(100 * abs(saved) / other.spent, 1)} %)" if other.spent > 0 else ""
    size = amount(abs(saved), objective) + share
    if saved > 0:
        return f"It saves {size} against {title}."
    return f"It {_verb(schedule)} {size} more than {title}."


def _verb(schedule: Schedule) -> str:
    return "emits" if schedule.objective.figure == "co2_kg" else "costs"


def describe_gain_from_prices(
    schedule: Schedule,
    results: Mapping[str, Result],
    reprice: Callable[[Schedule], Schedule] = lambda each: each,
) -> str:
    """Against the best price-blind plan that is no later and ends in time; empty if the search was
    price-blind itself, or had other work to plan."""
    if not _is_of_the_search(schedule, results):
        return ""
    blind = [(each, r.finish_by or 0.0) for r in results.values() for each in r.price_blind]
    punctual = [
        (each, finish_by) for each, finish_by in blind if each.time_score <= schedule.time_score
    ]
    words = time_words(schedule.instance)
    in_time = (reprice(each) for each, last in punctual if each.end <= last + TIME_NOISE)
    if priced := [each for each in in_time if each.is_priced]:
        best = min(priced, key=lambda each: each.spent)
        return _against(schedule, best, f"the best equally {words.good} plan that ignores prices")
    if punctual:
        return f"It ends in time, unlike the equally {words.good} plans that ignore prices."
    return f"It is {words.better} than any plan found that ignores prices." if blind else ""


def describe_saving(name: str, schedule: Schedule, results: Mapping[str, Result]) -> str:
    """As `describe_answer`, for a page that is about the bill alone."""
    plan, (title, before) = describe_plan(name, schedule), _baseline(schedule, results)
    if before.is_priced:
        return f"{plan} {_against(schedule, before, title)}"
    return f"{plan} {_beyond_compare(title, before)}"


def _how_late(schedule: Schedule) -> str:
    """With the hours, since the least late plan need not have the fewest late jobs."""
    if schedule.instance.time_objective == "makespan" or not schedule.late_jobs:
        return describe_lateness(schedule)
    return f"{describe_lateness(schedule)}, by {length(schedule.tardiness.sum())} in all"


def describe_alternatives(record: Record) -> str:
    """What the two ends of the front would give instead."""
    options, index = record.options, record.view.chosen
    if record.edit:
        found = record.chosen.schedule
        spent = amount(found.spent, found.objective)
        return f"Before the edits it had {describe_lateness(found)} and {spent}."
    best, chosen = [each.schedule for each in options if each.is_best], options[index].schedule
    objective, words = chosen.objective, time_words(chosen.instance)
    for at, other in enumerate(best if not options[index].is_best else [], start=1):
        if other.time_score <= chosen.time_score and other.spent <= chosen.spent:
            return (
                f"Schedule no. {at} is at least as good on both counts, with "
                f"{describe_lateness(other)} and {amount(other.spent, objective)}."
            )
    if len(best) == 1 and chosen is best[0]:
        return describe_no_trade_off(record.results)
    parts = [f"The search found {counted(len(best), 'schedule')} worth having."]
    if chosen is best[0]:
        parts.append(
            f"This is the {words.best}, and none that is as {words.good} lowers {objective.noun}."
        )
    else:
        extra = amount(best[0].spent - chosen.spent, objective)
        parts.append(f"The {words.best} has {_how_late(best[0])}, for {extra} more.")
    if chosen is not best[-1]:
        further = amount(chosen.spent - best[-1].spent, objective)
        parts.append(f"The other extreme saves a further {further}, but has {_how_late(best[-1])}.")
    return " ".join(parts)


def describe_reason(schedule: Schedule, results: Mapping[str, Result]) -> str:
    """Where a change in the bill comes from. Empty unless the bill was minimised."""
    (title, before), pricing = baseline_of(schedule, results), schedule.pricing
    if not (
        pricing
        and pricing.prices
        and pricing.objective == "cost"
        and before.is_priced
        and schedule.is_priced
    ):
        return ""
    if not (schedule.energy_kwh and before.energy_kwh):
        return ""
    own, theirs = (
        number((each.bill.energy_cost or 0.0) / each.energy_kwh, 3) for each in (schedule, before)
    )
    text = (
        f"It pays {own} {pricing.prices.currency} a kWh on average, where {title} pays "
        f"{theirs}, and uses {change(schedule.energy_kwh, before.energy_kwh)} energy."
    )
    if pricing.demand_charges:
        demand = change(schedule.demand_cost or 0.0, before.demand_cost or 0.0)
        text += f" For demand it pays {demand}."
    if gain := describe_gain_from_prices(schedule, results):
        text += f" {gain}"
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
    return f"With {and_list(basis)}, it would cost {money(bill or 0.0, currency)}{above}."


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
        f"Cheapest overall{within} is now no. {at + 1}: {money(bill, currency)} for energy and "
        f"{money(lateness, currency)} for {noun}."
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
        price = f"{number(cost, 3)} {scenario.prices.currency}"
        hour = time_words(front.schedules[0].instance).hour
        return f"{text} At these prices, a later one wins if {hour} costs under {price}."
    return text
