"""Typical steps of a shop's objectives, which set its temperatures, and the successors worth
trying."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.candidates import CANDIDATES, cheap_successors
from sched_core.model.arrays import Floats, Ints, Order
from sched_core.model.plant import (
    BREAK_EVEN,
    COLUMN,
    DUE,
    IDLE_KW,
    KW,
    LATEST,
    MINUTES,
    RELEASE,
    ROW,
    SWITCH_ENERGY,
    WEIGHT,
    Plant,
)

SAMPLE, BLOCK = 100, 240  # Jobs.


class ShopScales(NamedTuple):
    spent: float
    twt: float  # Of a typical job moving by its own length; 0 if no job can be late.
    setup: float
    minutes: float  # Of a job with its setup.
    has_campaigns: bool


def _cells(plant: Plant, line: int, jobs: Ints) -> Ints:
    tasks = plant.tasks[line, jobs]
    return np.asarray((tasks[:, ROW, None] + tasks[:, COLUMN]).astype(np.int64))


def _gap_costs(plant: Plant, line: int, cells: Ints) -> Floats:
    setup, own = plant.setup[cells], plant.lines[line]
    energy = np.where(setup > own[BREAK_EVEN], own[SWITCH_ENERGY], own[IDLE_KW] * setup)
    return np.asarray(
        plant.energy_share * (energy + plant.setup_energy[cells]) + plant.setup_share * setup
    )


def _step_of(costs: Floats) -> float:
    """A fifth of how much dearer a successor is than a job's cheapest, on average."""
    cheapest = np.partition(costs, min(1, len(costs) - 1), axis=1)[:, min(1, len(costs) - 1)]
    return float(np.maximum(costs - cheapest[:, None], 0).mean()) / 5


def make_shop_scales(plant: Plant) -> ShopScales:
    sample = np.unique(np.linspace(0, plant.size - 1, SAMPLE).astype(np.int64))
    cells, tasks = _cells(plant, 0, sample), plant.tasks[:, :-1]
    setups, gaps = plant.setup[cells], _gap_costs(plant, 0, cells)
    minutes = np.where(tasks[:, :, MINUTES] < 0, np.nan, tasks[:, :, MINUTES])
    processing = plant.energy_share * minutes * tasks[:, :, KW]
    lines_step = float((np.nanmean(processing, axis=0) - np.nanmin(processing, axis=0)).mean())
    spent = _step_of(gaps) + lines_step / 2
    if plant.is_priced:
        prices = plant.rates[:, 0]
        spent = prices.std() * np.nanmean(processing) + np.abs(prices).mean() * (
            gaps.std() + lines_step
        )
    has_campaigns = plant.setup.any() and np.count_nonzero(setups == 0) > 2 * len(sample)
    length = float(np.nanmean(minutes) + np.median(setups) / 2) or 1.0
    twt = length * float(tasks[0, :, WEIGHT].mean())
    return ShopScales(
        float(spent) or 1e-3 * (twt or 1.0), twt, _step_of(setups), length, bool(has_campaigns)
    )


def likely_successors(plant: Plant, random: np.random.Generator) -> Order:
    """A candidate table: jobs that follow cheaply, at a time that suits both."""
    tasks = plant.tasks[0, :-1]
    minutes = plant.tasks[:, :-1, MINUTES].max(axis=0)
    horizon = max(tasks[:, RELEASE].max(), minutes.sum() / len(plant.lines))
    wanted = np.minimum(tasks[:, DUE], tasks[:, LATEST]).clip(max=2 * horizon)
    candidates = np.zeros((plant.size + 1, CANDIDATES), np.uint16)
    for jobs in np.array_split(np.argsort(wanted, kind="stable"), -(-plant.size // BLOCK)):
        if len(jobs) == 1:
            continue
        cells, own = _cells(plant, 0, jobs), tasks[jobs]
        setups, gaps = plant.setup[cells], _gap_costs(plant, 0, cells)
        scale = setups.mean() or 1.0
        costs = setups + gaps * (scale / (gaps.mean() or 1.0))
        passing = minutes[jobs, None] + setups
        must_wait = own[:, RELEASE] - (own[:, LATEST, None] + passing)
        too_late = own[:, RELEASE, None] + passing > own[:, LATEST]
        apart = np.abs(wanted[jobs] - wanted[jobs, None]) / (np.ptp(wanted[jobs]) or 1.0)
        costs += 0.2 * must_wait.clip(0, 10 * scale) + 5 * scale * (
            too_late | plant.forbidden[cells]
        )
        candidates[jobs] = jobs[cheap_successors(costs + 0.3 * scale * apart, random)]
    candidates[-1] = np.argsort(wanted)[np.arange(CANDIDATES) % min(plant.size, 16)]
    return candidates
