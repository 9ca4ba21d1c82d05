"""A plant under prices."""

import numpy as np

from sched_core.model.arrays import Floats
from sched_core.model.calendar import Calendar
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import IDLE_KW, KW, LATEST, MINUTES, RATES, UNIT, Plant
from sched_core.model.prices import Prices
from sched_core.model.rates import rates_for

MOST_WAITING = 2**16 - 1  # Minutes on a line: about 45 days.
MOST_CELLS = 10_000_000  # Of the table of jobs × minutes of waiting.


def most_waiting(jobs: int) -> int:
    return min(MOST_WAITING, MOST_CELLS // jobs)


def under_prices(
    plant: Plant, instance: Instance, prices: Prices, finish_by: float, waiting: bool
) -> Plant:
    """Every job must end by `finish_by`. Where jobs may wait, they start on whole minutes."""
    tasks, lines = plant.tasks.copy(), plant.lines.copy()
    blocks: dict[Calendar | None, tuple[int, Floats]] = {}
    for line, line_clock in enumerate(instance.clocks):
        until = float(line_clock.to_line(np.array([finish_by]))[0])
        jobs = tasks[line, :-1]
        jobs[:, LATEST] = np.minimum(jobs[:, LATEST], until - jobs[:, MINUTES])
        jobs[:, UNIT] = np.isnan(instance.fixed_starts)
        if line_clock.calendar not in blocks:
            # A job that is longer than the time allowed runs past it, as a breach.
            count = int(max(until, np.nanmax(instance.line_minutes))) + 3
            rates = rates_for(prices, instance, until, line)
            per_kwh = rates.per_kwh[:count]
            per_kwh = np.pad(per_kwh, (0, count - len(per_kwh)), "edge")
            rows = np.column_stack([per_kwh, np.append(0.0, np.cumsum(per_kwh)[:-1])])
            blocks[line_clock.calendar] = sum(len(each) for _, each in blocks.values()), rows
        lines[line, RATES] = blocks[line_clock.calendar][0]
    slack = finish_by - (0 if instance.has_lines else instance.minutes.sum())
    priced = plant._replace(
        tasks=tasks,
        lines=lines,
        rates=np.concatenate([rows for _, rows in blocks.values()]),
        is_priced=True,
        most_waiting=min(max(int(slack + TIME_NOISE), 0), most_waiting(plant.size))
        if waiting
        else 0,
    )
    return priced._replace(
        energy_noise=max(1e-5, 1e-10 * minute_cost(priced) * finish_by * len(lines))
    )


def minute_cost(plant: Plant) -> float:
    """Of a typical minute of work; never zero."""
    kw = plant.tasks[:, :-1, KW].mean() + plant.lines[:, IDLE_KW].mean()
    return float(np.abs(plant.rates[:, 0]).mean() * kw) or 1.0
