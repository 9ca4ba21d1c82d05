"""What a search that makes sequences sees, and the compiled evaluators on it."""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.dispatching import (
    BREACH,
    ENERGY_SUM,
    LEAST_BREACH,
    TWT,
    Dispatcher,
    dispatch,
    make_dispatcher,
)
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import make_plant, noise_of
from sched_core.model.pricing import CHANGEOVERS, ENERGY, Objective
from sched_core.model.setups import SetupTable


class Problem(NamedTuple):
    """Index `size` is the depot: before the first job and after the last.

    A shop has a `dispatcher`, which alone gives its figures. The arrays then describe one machine
    as fast as all its lines, and only guide heuristics.
    """

    size: int
    minutes: Floats
    due: Floats
    weight: Floats
    setup: Floats
    energy: Floats  # The second objective × 60 in the gap from job i to job j: by default kW·min.
    twt_noise: float  # Objective values closer than this are equal.
    energy_noise: float
    dispatcher: Dispatcher | None = None


def _with_depot(table: SetupTable, part: str) -> Floats:
    size = len(table.kinds)
    square, kinds = np.zeros((size + 1, size + 1)), table.kinds
    if (values := getattr(table, part)) is not None:
        for job in range(size):
            square[job, :size] = values[kinds[job], kinds]
    if (first := getattr(table, f"first_{part}")) is not None:
        square[size, :size] = first[kinds]
    np.fill_diagonal(square, 0)
    return square


def make_problem(instance: Instance, machine: Machine, objective: Objective = ENERGY) -> Problem:
    size, table = len(instance), instance.all_lines[0].table
    setup, has_due = _with_depot(table, "minutes"), np.isfinite(instance.due)
    horizon = instance.minutes.sum() + size * setup.max() + max(0.0, -instance.due.min())
    due = np.append(
        np.where(
            has_due, instance.due, instance.due.max(where=has_due, initial=instance.minutes.sum())
        ),
        0.0,
    )
    minutes, weights = np.append(instance.minutes, 0.0), np.append(instance.weights * has_due, 0.0)
    if not instance.is_plain:
        plant, lines = make_plant(instance, machine, objective), len(instance.all_lines)
        setup /= lines
        dispatcher = make_dispatcher(instance, plant)
        return Problem(
            size,
            minutes / lines,
            due,
            weights,
            setup,
            setup,
            plant.twt_noise,
            plant.energy_noise,
            dispatcher,
        )
    if objective == CHANGEOVERS:
        energy = 60 * setup
    else:
        energy = machine.gap_kw_minutes(setup)
        energy[size] = machine.idle_kw * setup[size]
        if table.has_energy:
            energy += 60 * _with_depot(table, "kwh")
    noises = noise_of(instance.weights.sum() * horizon), noise_of(size * energy.max())
    return Problem(size, minutes, due, weights, setup, energy, *noises)


@inline_kernel
def weighted_tardiness(problem: Problem, order: Order) -> float:
    """Σ w·max(0, C − d) with every job started as early as it can. O(n)."""
    before, time, total = problem.size, 0.0, 0.0
    for job in order:
        time += problem.setup[before, job] + problem.minutes[job]
        total += problem.weight[job] * max(0.0, time - problem.due[job])
        before = job
    return total


@inline_kernel
def gap_energy(problem: Problem, order: Order) -> float:
    """The kW·min between jobs, under the switch-off rule. O(n)."""
    before, total = problem.size, 0.0
    for job in order:
        total += problem.energy[before, job]
        before = job
    return total


BREACH_PENALTY = 1e6


@inline_kernel
def setup_minutes(problem: Problem, order: Order) -> float:
    before, total = problem.size, 0.0
    for job in order:
        total += problem.setup[before, job]
        before = job
    return total


@inline_kernel
def _score(
    problem: Problem, dispatcher: Dispatcher | None, order: Order
) -> tuple[float, float, float]:
    # numba drops the branch that an argument's being None rules out.
    if dispatcher is None:
        return weighted_tardiness(problem, order), gap_energy(problem, order), 0.0
    dispatch(dispatcher, order)
    totals = dispatcher.totals
    if totals[BREACH] < totals[LEAST_BREACH]:
        totals[LEAST_BREACH] = totals[BREACH]
        for position in range(len(order)):
            dispatcher.closest[position] = order[position]
    penalty = BREACH_PENALTY * totals[BREACH]
    return totals[TWT] + penalty, totals[ENERGY_SUM] + penalty, totals[BREACH]


@inline_kernel
def score(problem: Problem, order: Order) -> tuple[float, float, float]:
    """Both objectives, and the minutes by which it breaks rules, which weigh heavily on both."""
    return _score(problem, problem.dispatcher, order)
