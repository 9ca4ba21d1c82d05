"""The typical sizes of a move's changes in a shop, which set its temperatures, and the successors
worth trying. Changeovers are taken from one line."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.candidates import CANDIDATES, RANKED, cheap_successors
from sched_core.algorithms.scales import SAMPLE, typical_change
from sched_core.algorithms.shop.metered.arrays import Metering
from sched_core.algorithms.shop.metered.levels import Limiter
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.instance import Instance
from sched_core.model.plant import Plant, changeovers_between
from sched_core.model.ties.urgency import operation_due_times, operation_weights

MOST_JOBS_COMPARED = 240  # A job's candidates are among so many that are due at about its time.
# What makes a successor dearer besides its changeover, in mean setups: a broken rule, due times
# that lie as far apart as any, and the longest wait that counts, of which WAIT_SHARE is added.
BREACH_COST, APART_COST, LONGEST_WAIT, WAIT_SHARE = 5, 0.3, 10, 0.2
PEAK_SHARE = 0.01  # Of a job's power: what a move typically changes in a peak.


class ShopScales(NamedTuple):
    spent: float  # Never 0.
    twt: float  # Of a typical job moving by its own length; 0 if no job can be late.
    setup: float
    minutes: float  # Of a job with its setup.
    has_campaigns: bool  # A typical job has several successors that need no setup.


def _changeovers_among(plant: Plant, line: int, jobs: Ints) -> Ints:
    tasks = plant.tasks[line, jobs]
    return changeovers_between(tasks[:, None], tasks)


def _gap_costs(plant: Plant, changeovers: Ints) -> Floats:
    """What they add to the second objective, without waiting and without prices."""
    setup, own = plant.setup[changeovers], plant.lines[0]
    energy = np.where(setup > own["break_even"], own["switch_energy"], own["idle_kw"] * setup)
    energy += plant.setup_energy[changeovers]
    return np.asarray(plant.energy_factor * energy + plant.setup_factor * setup)


def make_shop_scales(
    instance: Instance, plant: Plant, limiter: Limiter | None = None
) -> ShopScales:
    sample = np.unique(np.linspace(0, plant.size - 1, SAMPLE).astype(np.int64))
    # Of several stages, the first may have no changeovers.
    means = [line.table.mean_minutes for line in instance.all_lines] if instance.is_tied else [0]
    changeovers = _changeovers_among(plant, int(np.argmax(means)), sample)
    tasks = plant.tasks[:, :-1]
    setups, gaps = plant.setup[changeovers], _gap_costs(plant, changeovers)
    minutes = np.where(tasks["is_allowed"], tasks["minutes"], np.nan)
    processing = plant.energy_factor * minutes * tasks["kw"]
    by_line = float((np.nanmean(processing, axis=0) - np.nanmin(processing, axis=0)).mean())
    if plant.is_priced:  # A job moves to another price, or changes the energy at a usual one.
        prices = plant.rates["per_kwh"]
        by_price = prices.std() * np.nanmean(processing)
        spent = by_price + np.abs(prices).mean() * (gaps.std() + by_line)
    else:
        spent = typical_change(gaps) + by_line / 2
    length = float(np.nanmean(minutes) + np.median(setups) / 2) or 1.0
    twt = length * float(tasks[0]["weight"].mean())
    if (
        instance.is_tied or limiter
    ):  # A job bears on its whole order, and leaves other lines waiting.
        weights = operation_weights(instance)
        is_ever_late = instance.time_objective == "makespan" or tasks[0]["weight"].any()
        twt = length * float(weights.mean()) if is_ever_late else 0.0
        idling = np.minimum(plant.lines["idle_kw"] * length / 2, plant.lines["switch_energy"])
        price = np.abs(plant.rates["per_kwh"]).mean() if plant.is_priced else plant.energy_factor
        spent += price * idling.mean() / 2
    if limiter:
        spent += _metered_change(limiter.metering, length)
    return ShopScales(
        spent=float(spent) or 1e-3 * (twt or 1.0),
        twt=twt,
        setup=typical_change(setups),
        minutes=length,
        has_campaigns=bool(plant.setup.any() and np.count_nonzero(setups == 0) > 2 * len(sample)),
    )


def _metered_change(metering: Metering, length: float) -> float:
    """A job moves into the sun, or a little of its power out of a peak."""
    kw, cells = float(metering.kw.mean()), metering.cells
    sun_saving = float((np.minimum(cells["surplus"], kw) * np.abs(cells["value"])).sum())
    by_sun = sun_saving * length / (metering.minutes * len(metering.intervals))
    return by_sun + PEAK_SHARE * kw * float(metering.tiers["price"].max(initial=0))


def likely_successors(instance: Instance, plant: Plant, random: np.random.Generator) -> Order:
    """A candidate table: jobs that follow cheaply, at a time that suits both."""
    tasks, minutes = plant.tasks[0, :-1], plant.tasks[:, :-1]["minutes"].max(axis=0)
    horizon = max(tasks["release"].max(), minutes.sum() / len(plant.lines))
    wanted = np.minimum(tasks["due"], tasks["latest_start"]).clip(max=2 * horizon)
    stages = np.zeros(plant.size, int)
    if instance.is_tied:
        wanted = operation_due_times(instance).clip(max=2 * horizon)
        stages = instance.allowed.argmax(axis=0)  # Jobs with the same first line can be neighbours.
    candidates = np.zeros((plant.size + 1, CANDIDATES), np.uint16)
    by_time = np.argsort(wanted, kind="stable")
    for line in np.unique(stages).tolist():
        of_stage = by_time[stages[by_time] == line]
        for jobs in np.array_split(of_stage, -(-len(of_stage) // MOST_JOBS_COMPARED)):
            if len(jobs) > 1:
                costs = _successor_costs(plant, line, jobs, minutes[jobs], wanted[jobs])
                candidates[jobs] = jobs[cheap_successors(costs, random)]
    # The depot is followed by the most urgent jobs.
    candidates[-1] = np.argsort(wanted)[np.arange(CANDIDATES) % min(plant.size, RANKED)]
    return candidates


def _successor_costs(
    plant: Plant, line: int, jobs: Ints, minutes: Floats, wanted: Floats
) -> Floats:
    """By (job, successor), in minutes of setup."""
    changeovers, tasks = _changeovers_among(plant, line, jobs), plant.tasks[line, jobs]
    setups, gaps = plant.setup[changeovers], _gap_costs(plant, changeovers)
    mean_setup = setups.mean() or 1.0
    start_to_start = minutes[:, None] + setups
    release, latest = tasks["release"], tasks["latest_start"]
    least_wait = (release - (latest[:, None] + start_to_start)).clip(0, LONGEST_WAIT * mean_setup)
    breaks_rule = (release[:, None] + start_to_start > latest) | plant.forbidden[changeovers]
    apart = np.abs(wanted - wanted[:, None]) / (np.ptp(wanted) or 1.0)
    costs = setups + gaps * (mean_setup / (gaps.mean() or 1.0))
    costs += WAIT_SHARE * least_wait + np.where(breaks_rule, BREACH_COST * mean_setup, 0.0)
    return np.asarray(costs + APART_COST * mean_setup * apart)
