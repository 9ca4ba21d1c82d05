"""An instance and a machine as plain arrays, and the compiled evaluators on them."""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.schedule import DECIMALS


class Problem(NamedTuple):
    """What a search sees. Index `size` is the depot: before the first job and after the last."""

    size: int
    minutes: Floats
    due: Floats
    weight: Floats
    setup: Floats
    energy: Floats  # kW·min in the gap from job i to job j
    twt_noise: float  # Objective values closer than this are equal.
    energy_noise: float


def make_problem(instance: Instance, machine: Machine) -> Problem:
    size = len(instance)
    setup = np.zeros((size + 1, size + 1))
    setup[:size, :size] = instance.setups
    setup[size, :size] = instance.first_setups
    energy = machine.gap_kw_minutes(setup)
    energy[size] = machine.idle_kw * setup[size]
    horizon = instance.minutes.sum() + size * setup.max() + max(0.0, -instance.due.min())
    return Problem(
        size,
        np.append(instance.minutes, 0.0),
        np.append(instance.due, 0.0),
        np.append(instance.weights, 0.0),
        setup,
        energy,
        _noise(instance.weights.sum() * horizon),
        _noise(size * energy.max()),
    )


def _noise(largest: float) -> float:
    """More than a sum of that size can be off by, and than a `Schedule` rounds away."""
    return max(2 * 10.0**-DECIMALS, 1e-14 * float(largest))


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
