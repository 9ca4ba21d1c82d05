"""First plans where the meter counts: under a cap, a demand charge, own sun, or for the peak."""

from collections.abc import Iterator

import numpy as np

from sched_core.algorithms.run import Run
from sched_core.algorithms.shop.metered.arrays import Metering, make_metering
from sched_core.algorithms.shop.metered.levels import Limiter
from sched_core.algorithms.shop.plans import evaluate, parts_of
from sched_core.algorithms.shop.tied.rows import TiedFindings
from sched_core.model.arrays import Order
from sched_core.model.plant import NEVER, Plant
from sched_core.model.pricing import Pricing
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import sequences_of

MOST_JOBS_OF_SEEDS, LEAST_SEEDS = 4000, 3
LEVELS_SWEPT = 14  # From a plan's peak downwards,
LEVEL_STEP = 0.92  # each this share of the one before.


def meter_counts(pricing: Pricing | None) -> bool:
    """Whether one job's power bears on what another may draw, or on what that costs."""
    if pricing is None:
        return False
    if pricing.site.power_cap is not None or pricing.objective == "peak":
        return True
    if pricing.objective == "cost" and pricing.demand_charges:
        return True
    return bool(pricing.minimised and pricing.has_own_power and _may_export(pricing))


def _may_export(pricing: Pricing) -> bool:
    """A meter's file may have the sun in it already."""
    load = pricing.site.other_load
    return bool(pricing.site.generation or (load and load.min_kw < 0))


def metered_findings(run: Run, plant: Plant, until: float) -> TiedFindings:
    """For a plant whose jobs must all end by that minute."""
    assert run.pricing
    metering = make_metering(run.instance, run.machine, run.pricing, until)
    limiter = Limiter(plant, metering, run.pricing.site.power_cap)
    return TiedFindings(plant, run.instance, run.machine, run.pricing, limiter)


def first_rows(plans: TiedFindings, seeds: list[Schedule]) -> Iterator[Order]:
    """For seeds spread evenly from the first to the last, as many as are quick to lay out."""
    count = max(MOST_JOBS_OF_SEEDS // plans.plant.size, LEAST_SEEDS)
    for at in np.unique(np.linspace(0, len(seeds) - 1, count).round().astype(int)):
        yield from _rows_for(plans, seeds[at])


def _rows_for(plans: TiedFindings, seed: Schedule) -> Iterator[Order]:
    """Its lines and sequences, with several orders in which the jobs get the power: as they start,
    those ahead of a fixed or firm time first, by their slack, and line by line."""
    assert plans.limiter
    instance, starts, minutes = seed.instance, seed.by_job(seed.starts), seed.by_job(seed.minutes)
    network, keys = instance.network.with_sequences(sequences_of(seed)), [starts]
    if network.circle():
        network = instance.network
    if instance.has_lines:
        binding = np.fmin(instance.deadlines, instance.fixed_starts + minutes)
        is_bound = np.isfinite(network.latest_ends(binding, minutes))
        if is_bound.any():
            keys.append(np.where(is_bound, starts - seed.end - 1, starts))
        latest_starts = network.latest_ends(np.fmin(binding, instance.due), minutes) - minutes
        keys.append(np.where(latest_starts < NEVER, latest_starts, starts + seed.end))
    if plans.limiter.has_idling:
        keys.append(starts + seed.by_job(seed.line_of) * (seed.end + 1))
    for turns in map(network.sorted_by, keys):
        yield (row := plans.row_of(turns, seed.by_job(seed.line_of)[turns]))
        if plans.limiter.has_idling:
            plans.limiter.toggle_room(row := row.copy())
            yield row


def row_with_waits(plans: TiedFindings, plan: Order) -> Order:
    """From a row of lines that were timed apart."""
    size = plans.plant.size
    (jobs, waits, counts), starts = parts_of(plan, size), np.empty(size)
    evaluate(plans.plant, plan, starts)
    lines = np.repeat(np.arange(len(counts)), counts)
    for line, line_clock in enumerate(plans.instance.clocks):
        starts[lines == line] = line_clock.to_plant(starts[lines == line])
    turns = np.argsort(starts, kind="stable")
    row = plans.row_of(jobs[turns], lines[turns])
    row[size : 2 * size] = waits[turns]
    return row


def under_lower_levels(plans: TiedFindings, row: Order) -> Iterator[Order]:
    """The plan with its peaks cut down step by step: in all windows, and in each alone."""
    limiter = plans.limiter
    assert limiter
    plans.evaluate(row)
    peaks = limiter.peaks
    paying = np.flatnonzero(peaks > limiter.paid_anyway).tolist()
    groups = [[each] for each in paying]
    if len(paying) > 1:
        groups.insert(0, paying)
    for windows in groups:
        levels = np.full(limiter.windows, np.inf)
        for step in range(1, LEVELS_SWEPT + 1):
            levels[windows] = peaks[windows] * LEVEL_STEP**step
            limiter.set_levels(lower := row.copy(), levels)
            yield lower


def with_sun_in_prices(plant: Plant, metering: Metering) -> Plant:
    """For lines that are timed apart, as if they shared the sun evenly whenever they run."""
    cells, rates = metering.cells, plant.rates.copy()
    all_lines_kw = float(metering.kw.mean(axis=1).sum()) or 1.0
    saved_by_cell = cells["value"] * np.minimum(cells["surplus"] / all_lines_kw, 1.0)
    firsts, lines = np.unique(plant.lines["first_rate"], return_index=True)
    for own, line in zip(np.split(rates, firsts[1:]), lines, strict=True):
        worked = metering.worked[metering.hours_of[line]]
        is_open = np.diff(worked) > 0
        saved = np.cumsum(np.append(0.0, saved_by_cell * is_open))
        own["per_kwh"] -= np.diff(np.interp(np.arange(len(own) + 1), worked, saved))
        own["paid"][1:] = np.cumsum(own["per_kwh"])[:-1]
    return plant._replace(rates=rates)
