"""A plant under prices."""

import numpy as np

from sched_core.model.arrays import Records
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import RATE, Plant
from sched_core.model.prices import Prices
from sched_core.model.rates import rates_for

MOST_WAITING = 2**16 - 1  # What a plan's row can hold: about 45 days.
MOST_CELLS = 10_000_000  # Of `timing`'s table of jobs × minutes of waiting.


def most_waiting(jobs: int) -> int:
    return min(MOST_WAITING, MOST_CELLS // jobs)


def ending_by(plant: Plant, instance: Instance, finish_by: float) -> Plant:
    tasks = plant.tasks.copy()
    for jobs, line_clock in zip(tasks[:, :-1], instance.clocks, strict=True):
        until = line_clock.to_line(np.array([finish_by]))[0]
        jobs["latest_start"] = np.minimum(jobs["latest_start"], until - jobs["minutes"])
    return plant._replace(tasks=tasks)


def under_prices(
    plant: Plant, instance: Instance, prices: Prices, finish_by: float, waiting: bool
) -> Plant:
    """Every job must end by `finish_by`. Where jobs may wait, they start on whole minutes."""
    slack = finish_by if instance.has_lines else finish_by - instance.minutes.sum()
    longest_wait = min(max(int(slack + TIME_NOISE), 0), most_waiting(plant.size)) if waiting else 0
    tasks, lines = ending_by(plant, instance, finish_by).tasks, plant.lines.copy()
    tasks["starts_on_whole_minute"][:, :-1] = np.isnan(instance.fixed_starts)
    rates: list[Records] = []
    first_rates: dict[Calendar | None, int] = {}  # Lines with the same hours share their rates.
    for line, line_clock in enumerate(instance.clocks):
        if line_clock.calendar not in first_rates:
            first_rates[line_clock.calendar] = sum(map(len, rates))
            until = float(line_clock.to_line(np.array([finish_by]))[0])
            rates.append(_make_rates(instance, prices, line, until))
        lines[line]["first_rate"] = first_rates[line_clock.calendar]
    priced = plant._replace(
        tasks=tasks,
        lines=lines,
        rates=np.concatenate(rates, dtype=RATE),
        is_priced=True,
        most_waiting=longest_wait,
    )
    noise = max(1e-5, 1e-10 * minute_cost(priced) * finish_by * len(lines))
    return priced._replace(spent_noise=noise)


def _make_rates(instance: Instance, prices: Prices, line: int, until: float) -> Records:
    # A job that is longer than the time allowed runs past it, as a breach.
    rates = np.zeros(int(max(until, np.nanmax(instance.line_minutes))) + 3, RATE)
    known = rates_for(prices, instance, until, line).per_kwh[: len(rates)]
    rates["per_kwh"] = np.pad(known, (0, len(rates) - len(known)), "edge")
    rates["paid"][1:] = np.cumsum(rates["per_kwh"])[:-1]
    return rates


def minute_cost(plant: Plant) -> float:
    """Of a typical minute of work; never zero."""
    kw = plant.tasks[:, :-1]["kw"].mean() + plant.lines["idle_kw"].mean()
    return float(np.abs(plant.rates["per_kwh"]).mean() * kw) or 1.0
