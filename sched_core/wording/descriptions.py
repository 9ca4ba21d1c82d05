"""A problem, its prices and a run, each in a line."""

from collections.abc import Mapping

import numpy as np

from sched_core.files.cells.shifts import format_shifts
from sched_core.files.cicirello import fits_cicirello
from sched_core.model.calendar import Calendar, clock
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.power import Power
from sched_core.model.prices import Prices, Series
from sched_core.model.pricing import CHANGEOVERS, ENERGY, Pricing
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.plurals import counted
from sched_core.wording.amounts import amount, number, rounded, rounded_down
from sched_core.wording.lines import count_of_lines
from sched_core.wording.meter import site_terms
from sched_core.wording.time_objective import (
    counts_lateness,
    time_words,
    what_can_be_late,
)

MADE_UP_POWERS = "No idle power or restart is given, so the kWh rest on made-up figures."
# A job that waits can let the machine switch off, which no proof considers.
NEVER_WAITING = "for plans that never wait"


def describe_instance(instance: Instance) -> str:
    tables, setups = [line.table for line in instance.all_lines], "no setups"
    if any(table.has_minutes for table in tables):
        mean = sum(table.mean_minutes for table in tables) / len(tables)
        setups = f"setups of {number(mean, 1)} min on average"
    jobs = count_of_jobs(instance)
    if lines := count_of_lines(instance):
        jobs += f" on {lines}"
    return f"{jobs}, {number(instance.minutes.sum() / 60, 1)} h of work, {setups}"


def describe_load(instance: Instance, planned: int, all_orders: int) -> str:
    """What will be planned, against the lines' working time until the last due time."""
    orders = counted(max(all_orders, planned), "order")
    parts = [f"{planned:,} of {orders}" if all_orders > planned else orders]
    if len(instance) > planned:
        parts[0] += f" in {counted(len(instance), 'operation')}"
    if lines := count_of_lines(instance):
        parts.append(lines)
    last = instance.due.max(where=np.isfinite(instance.due), initial=0, keepdims=True)
    available = sum(float(each.to_line(last)[0]) for each in instance.clocks)
    work = f"{number(instance.minutes.sum() / 60, 1)} h of work"
    if available > 0:
        work += f" in {number(available / 60, 0 if available > 6000 else 1)} h available"
    return ", ".join([*parts, work])


def describe_sequence(schedule: Schedule) -> str:
    names, labels, texts = schedule.sequence, schedule.instance.line_labels, []
    for line, part in schedule.parts():
        jobs = ", ".join(names[part])
        texts.append(f"{labels[line]}: {jobs}" if labels[line] else jobs)
    return "; ".join(texts)


def has_made_up_powers(instance: Instance, machine: Machine) -> bool:
    """Whether a planner's kWh rest on our default machine."""
    has_own = instance.table.has_energy or all(
        line.idle_kw is not None for line in instance.all_lines
    )
    return machine == Machine() and not has_own and not fits_cicirello(instance)


def describe_machine(machine: Machine) -> str:
    idles = f"The machine idles at {number(machine.idle_kw)} kW"
    if machine.break_even_minutes == float("inf"):
        return f"{idles} through every gap: there is no break-even."
    minutes = number(machine.break_even_minutes, 1)
    return f"{idles}. Break-even is {minutes} min: longer gaps are switched off."


def describe_lateness(schedule: Schedule) -> str:
    """What follows "has" or "with". It begins with the makespan where that is lowered."""
    instance, words = schedule.instance, time_words(schedule.instance)
    count, noun = what_can_be_late(instance)
    late = f"no {noun} late"
    if schedule.late_jobs:
        late = f"{schedule.late_jobs:,} of {counted(count, noun)} late"
    if instance.time_objective != "makespan":
        return late
    makespan = f"a makespan of {words.text(schedule.makespan)} {words.unit}"
    return f"{makespan} ({late})" if counts_lateness(instance) else makespan


def count_of_jobs(instance: Instance) -> str:
    count, noun = what_can_be_late(instance)
    jobs = counted(count, noun)
    return jobs if count == len(instance) else f"{jobs} in {counted(len(instance), 'operation')}"


def describe_proof(results: Mapping[str, Result]) -> str:
    """What the runs have proven between them; empty if none has tried."""
    if len(ends := {result.finish_by for result in results.values()}) > 1:
        return "These searches had different finish-by times. Set one to compare them fairly."
    if ends != {None}:
        return ""
    for label, result in results.items():
        if result.proof.whole_front:
            return f"{label}'s front is proven {NEVER_WAITING}: none beats any of its points."
    first, proofs = next(iter(results.values())), [result.proof for result in results.values()]
    objective, least = first.objective, min(result.front[-1].spent for result in results.values())
    is_setups = objective == CHANGEOVERS
    unit = {CHANGEOVERS: "min of changeovers", ENERGY: "kWh between jobs"}.get(objective, "kWh")
    if any(proof.least_setups if is_setups else proof.least_energy for proof in proofs):
        return f"The {objective.best.lower()} is proven {NEVER_WAITING}: {rounded(least)} {unit}."
    bounds = [proof.setup_minutes_bound if is_setups else proof.gap_kwh_bound for proof in proofs]
    if known := [bound for bound in bounds if bound is not None]:
        return (
            f"No plan that never waits can use less than {rounded_down(max(known))} {unit}. "
            f"The best found uses {rounded(max(0.0, least - max(known)))} {objective.unit} more, "
            "and a longer run may close that gap."
        )
    if any(result.algorithm == "exact" for result in results.values()):
        return "The exact search ended early, so its front may be incomplete. Give it more time."
    return ""


def describe_calendar(calendar: Calendar) -> str:
    hours = format_shifts(calendar.shifts) or "around the clock"
    if any(line.shifts != calendar.shifts for line in calendar.lines):
        hours = "each line has its own hours"
    counts = {"day": len(calendar.closed_days), "period": len(calendar.closed_periods)}
    closed = "".join(f", {counted(count, noun)} closed" for noun, count in counts.items() if count)
    start = clock(calendar.start, with_year=True)
    return f"Starts {start} ({calendar.start.tzinfo}); {hours}{closed}."


def name_prices(prices: Prices) -> str:
    changes = ", ".join(price_changes(prices))
    return f"{prices.name} ({changes})" if changes else prices.name


def name_terms(pricing: Pricing | None) -> list[str]:
    """What a search plans for: the curve that it works against, and the parts of the site."""
    if pricing is None:
        return []
    curve = [name_prices(pricing.minimised)] if pricing.minimised else []
    return [*curve, *site_terms(pricing.site, pricing.prices.currency if pricing.prices else "")]


def describe_prices(prices: Prices) -> str:
    source, unit = prices.source, f"{prices.currency}/kWh"
    low, high = source.range
    if isinstance(source, Series):
        span = f"{clock(source.start, with_year=True)} to {clock(source.end, with_year=True)}"
        if source.repeats:
            span += ", repeated"
        text = f"{span}; {number(source.mean, 4)} {unit} on average"
    else:
        text = f"{number(source.mean, 4)} {unit}{' on average' if low < high else ''}"
    if low < high:
        text += f", from {number(low, 4)} to {number(high, 4)}"
    parts = [text]
    if per_kw := [tier.price for each in prices.demand_charges for tier in each.all_tiers]:
        amounts = " to ".join(dict.fromkeys(map(number, (min(per_kw), max(per_kw)))))
        charges = "a demand charge" if len(prices.demand_charges) == 1 else "demand charges"
        parts.append(f"{charges} of {amounts} {prices.currency}/kW")
    return f"{prices.name}: {'; '.join([*parts, *price_changes(prices)])}."


def describe_power(power: Power) -> str:
    if not isinstance(source := power.source, Series):
        return f"{power.name}: {number(source)} kW at all times."
    span = f"{clock(source.start, with_year=True)} to {clock(source.end, with_year=True)}"
    mean, most = number(power.mean_kw, 3), number(power.max_kw, 3)
    return f"{power.name}: {span}; {mean} kW on average, and {most} kW at most."


def price_changes(prices: Prices) -> list[str]:
    factors = {"level": prices.level, "peak": prices.peak, "demand charge": prices.demand_level}
    changes = [
        f"{title} {100 * (factor - 1):+.0f} %" for title, factor in factors.items() if factor != 1
    ]
    surcharge = f"surcharge {number(prices.surcharge, 4)} {prices.currency}/kWh"
    return [*changes, surcharge] if prices.surcharge else changes


def describe_run(results: Mapping[str, Result]) -> str:
    """One line for a list of runs."""
    schedules = [each for result in results.values() for each in result.front]
    first = min(schedules, key=lambda each: (each.time_score, each.spent))
    objective = first.objective
    terms = ", ".join(name_terms(first.pricing))
    return (
        f"{count_of_jobs(first.instance)}; {', '.join(results)}"
        f"{f'; {terms}' if terms else ''}. "
        f"{first.time_objective.best}: {describe_lateness(first)}, "
        f"{objective.title[0].lower()}{objective.title[1:]} {amount(first.spent, objective)}."
    )
