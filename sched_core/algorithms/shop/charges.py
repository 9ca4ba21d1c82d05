"""What a step costs under prices, in price × kW·min. `model.rates` does the same for `Schedule`."""

import numpy as np

from sched_core.jit import inline_kernel, unsigned
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant, Step


@inline_kernel
def paid_until(plant: Plant, line: int, time: float) -> float:
    """By 1 kW, from the line's start."""
    minute = np.int64(time)
    rate = plant.rates[unsigned(plant.lines[unsigned(line)]["first_rate"] + minute)]
    return float(rate["paid"] + (time - minute) * rate["per_kwh"])


@inline_kernel
def _mean_price_before(plant: Plant, line: int, start: float, length: float) -> float:
    """Over so many minutes up to `start`; for none, the price then."""
    if length > 0:
        paid = paid_until(plant, line, start) - paid_until(plant, line, max(start - length, 0.0))
        return paid / length
    first_rate = plant.lines[unsigned(line)]["first_rate"]
    return float(plant.rates[unsigned(first_rate + start + TIME_NOISE)]["per_kwh"])


@inline_kernel
def cost_of_step(plant: Plant, line: int, before: int, free: float, job: int, made: Step) -> float:
    """The job, its changeover's own energy, and the gap before it."""
    own, task = plant.lines[unsigned(line)], plant.tasks[unsigned(line), unsigned(job)]
    start, is_first = made.start, before == plant.size
    paid = paid_until(plant, line, start)
    cost = task["kw"] * (paid_until(plant, line, made.end) - paid)
    setup_energy = plant.setup_energy[unsigned(made.changeover)]
    if setup_energy > 0:
        cost += setup_energy * _mean_price_before(plant, line, start, made.setup)
    gap_begins = free
    if is_first or start - free < made.setup:  # The second: a breach has pulled the job forward.
        gap_begins = max(start - made.setup, 0.0)
    if not is_first and start - gap_begins > own["break_even"]:
        price = _mean_price_before(plant, line, start, own["switch_minutes"])
        return float(cost + own["switch_energy"] * price)
    return float(cost + own["idle_kw"] * (paid - paid_until(plant, line, gap_begins)))
