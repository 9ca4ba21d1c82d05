"""A problem, its prices and a run, each in a line."""

from collections.abc import Mapping

from sched_core.files.cells.shifts import format_shifts
from sched_core.model.calendar import Calendar, clock
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.prices import Prices, Series
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.wording.amounts import counted, number


def describe_instance(instance: Instance) -> str:
    size = len(instance)
    setups = "no setups"
    if instance.setups.any() or instance.first_setups.any():
        mean = (instance.setups.sum() + instance.first_setups.sum()) / size**2
        setups = f"setups of {number(mean, 1)} min on average"
    return f"{counted(size, 'job')}, {number(instance.minutes.sum() / 60, 1)} h of work, {setups}"


def describe_machine(machine: Machine) -> str:
    idles = f"The machine idles at {number(machine.idle_kw)} kW"
    if machine.break_even_minutes == float("inf"):
        return f"{idles} through every gap: there is no break-even."
    minutes = number(machine.break_even_minutes, 1)
    return f"{idles}. Break-even is {minutes} min: longer gaps are switched off."


def describe_lateness(schedule: Schedule) -> str:
    if not schedule.late_jobs:
        return "no job late"
    return f"{schedule.late_jobs:,} of {counted(len(schedule.instance), 'job')} late"


def describe_proof(results: Mapping[str, Result]) -> str:
    """What the runs have proven between them; empty if none has tried."""
    if len(ends := {result.finish_by for result in results.values()}) > 1:
        return "These searches had different finish-by times. Set one to compare them fairly."
    if ends != {None}:
        return ""
    for label, result in results.items():
        if result.proof.whole_front:
            return f"{label}'s front is proven: no schedule beats any of its points."
    least = min(result.front[-1].gap_kwh for result in results.values())
    if any(result.proof.least_energy for result in results.values()):
        return f"The least energy is proven: {number(least, 3)} kWh between jobs."
    bounds = [r.proof.gap_kwh_bound for r in results.values() if r.proof.gap_kwh_bound is not None]
    if bounds:
        gap = max(0.0, least - max(bounds))
        return (
            f"No schedule can use less than {number(max(bounds), 3)} kWh between jobs; the best "
            f"found uses {number(gap, 3)} kWh more. A longer run may close that gap."
        )
    if any(result.algorithm == "exact" for result in results.values()):
        return "The exact search ended early, so its front may be incomplete. Give it more time."
    return ""


def describe_calendar(calendar: Calendar) -> str:
    hours = format_shifts(calendar.shifts) or "around the clock"
    closed = f", {counted(len(calendar.closed_days), 'day')} closed" if calendar.closed_days else ""
    start = clock(calendar.start, with_year=True)
    return f"Starts {start} ({calendar.start.tzinfo}); {hours}{closed}."


def name_prices(prices: Prices) -> str:
    changes = ", ".join(price_changes(prices))
    return f"{prices.name} ({changes})" if changes else prices.name


def describe_prices(prices: Prices) -> str:
    source, unit = prices.source, f"{prices.currency}/kWh"
    low, high = source.range
    if isinstance(source, Series):
        span = f"{clock(source.start, with_year=True)} to {clock(source.end, with_year=True)}"
        text = f"{span}{', repeated' * source.repeats}; {number(source.mean, 4)} {unit} on average"
    else:
        text = f"{number(source.mean, 4)} {unit}{' on average' if low < high else ''}"
    if low < high:
        text += f", from {number(low, 4)} to {number(high, 4)}"
    return f"{prices.name}: {'; '.join([text, *price_changes(prices)])}."


def price_changes(prices: Prices) -> list[str]:
    changes = [
        f"{title} {100 * (factor - 1):+.0f} %"
        for title, factor in (("level", prices.level), ("peak", prices.peak))
        if factor != 1
    ]
    surcharge = f"surcharge {number(prices.surcharge, 4)} {prices.currency}/kWh"
    return [*changes, surcharge] if prices.surcharge else changes


def describe_run(results: Mapping[str, Result]) -> str:
    """One line for a list of runs."""
    schedules = [each for result in results.values() for each in result.front]
    first = min(schedules, key=lambda each: (each.twt, each.spent))
    objective = first.objective
    prices = first.pricing.minimised if first.pricing else None
    return (
        f"{counted(len(first.instance), 'job')}; {', '.join(results)}"
        f"{f'; {name_prices(prices)}' if prices else ''}. Least late: {describe_lateness(first)}, "
        f"{objective.title[0].lower()}{objective.title[1:]} {objective.text(first.spent)}."
    )
