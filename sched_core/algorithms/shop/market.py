"""A problem under prices as plain arrays, and the compiled evaluator on them.

A plan is one row: the jobs in order, then the whole minutes waited before each. Costs are in
price × kW·min.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Archive, make_archive, offer
from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.evaluation import Problem
from sched_core.model.instance import Instance
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.rates import Rates

CAPACITY = 400
MOST_WAITING = 2**16 - 1  # Minutes in all: about 45 days.
MOST_CELLS = 10_000_000  # Of the table of jobs × minutes of waiting.


class Market(NamedTuple):
    # Where jobs may wait, its setups are stretched so that each job starts on a whole minute.
    problem: Problem
    power: Floats
    first_setup: Floats  # As given.
    per_kwh: Floats
    paid: Floats
    restart: Floats  # For a job that starts on each whole minute.
    idle_kw: float
    break_even: float
    switch_kw_minutes: float
    switch_minutes: float
    finish_by: float
    most_waiting: int
    minute_cost: float  # Of a typical minute of work; never zero.


def most_waiting(jobs: int) -> int:
    return min(MOST_WAITING, MOST_CELLS // jobs)


def make_market(
    problem: Problem,
    instance: Instance,
    machine: Machine,
    rates: Rates,
    finish_by: float,
    waiting: bool,
) -> Market:
    size, minutes = problem.size, int(finish_by) + 2
    slack = min(int(finish_by - instance.minutes.sum() + TIME_NOISE), most_waiting(size))
    slack = max(slack, 0) if waiting else 0
    if slack:
        before = problem.minutes[:, None]
        setup = np.ceil(before + problem.setup - TIME_NOISE) - before
        setup[:, size] = 0
        problem = problem._replace(setup=setup)
    power = np.append(np.nan_to_num(instance.own_powers, nan=machine.run_kw), 0.0)
    per_kwh = rates.per_kwh[:minutes].copy()
    minute_cost = float(np.abs(per_kwh).mean() * (power.mean() + machine.idle_kw)) or 1.0
    return Market(
        problem._replace(energy_noise=max(1e-5, 1e-10 * minute_cost * minutes)),
        power,
        np.append(instance.first_setups, 0.0),
        per_kwh,
        rates.paid[:minutes].copy(),
        rates.restart(machine, np.arange(minutes, dtype=float)),
        float(machine.idle_kw),
        machine.break_even_minutes + TIME_NOISE,
        60.0 * machine.switch_kwh,
        float(machine.switch_minutes),
        finish_by + TIME_NOISE,
        slack,
        minute_cost,
    )


def make_plan_archive(market: Market) -> Archive:
    return make_archive(market.problem, CAPACITY, 2 * market.problem.size)


def plan_of(order: Order) -> Order:
    """With no waiting."""
    return np.concatenate([order, np.zeros_like(order)]).astype(np.uint16)


def starts_of(market: Market, plan: Order) -> Floats:
    problem = market.problem
    order, waits = np.split(plan, 2)
    before = np.append(problem.size, order[:-1])
    return np.round(np.cumsum(problem.minutes[before] + problem.setup[before, order] + waits), 8)


@inline_kernel
def paid_until(market: Market, time: float) -> float:
    minute = np.uint64(np.int64(time))
    return float(market.paid[minute] + (time - np.int64(time)) * market.per_kwh[minute])


@inline_kernel
def job_cost(market: Market, before: int, free: float, job: int, start: float) -> float:
    """A job and the gap before it, on a machine that `before` has left at `free`."""
    paid = paid_until(market, start)
    cost = market.power[job] * (paid_until(market, start + market.problem.minutes[job]) - paid)
    if before == market.problem.size:
        free = max(start - market.first_setup[job], 0.0)
    elif start - free > market.break_even:
        if market.switch_minutes > 0:
            mean = (
                paid - paid_until(market, start - market.switch_minutes)
            ) / market.switch_minutes
        else:
            mean = market.per_kwh[np.int64(start + TIME_NOISE)]
        return float(cost + market.switch_kw_minutes * mean)
    return float(cost + market.idle_kw * (paid - paid_until(market, free)))


@kernel
def offer_plan(archive: Archive, market: Market, plan: Order) -> tuple[float, float]:
    """Returns its tardiness and cost, which are infinite if it ends too late. O(n)."""
    problem = market.problem
    before, end, twt, cost = problem.size, 0.0, 0.0, 0.0
    for position in range(problem.size):
        job = int(plan[position])
        start = end + problem.setup[before, job] + plan[problem.size + position]
        if start + problem.minutes[job] > market.finish_by:
            return np.inf, np.inf
        cost += job_cost(market, before, end, job, start)
        before, end = job, start + problem.minutes[job]
        twt += problem.weight[job] * max(end - problem.due[job], 0.0)
    offer(archive, twt, cost, plan)
    return twt, cost
