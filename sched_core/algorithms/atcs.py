"""The ATCS index (apparent tardiness cost with setups) of Lee, Bhaskaran and Pinedo, 1997."""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel, kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.evaluation import Problem, end_after

# The formulas give k1 or k2 ≤ 0 for very spread or very loose due times.
LEAST_K1 = 0.1
LEAST_K2 = 0.05
# A job of weight zero counts as this share of the lightest other job, so its index stays positive.
ZERO_WEIGHT_SHARE = 0.01


class Atcs(NamedTuple):
    log_ratio: Floats  # log(w / p)
    latest_start: Floats
    slack_rate: float  # 1 / (k1·p̄)
    setup_rate: float  # 1 / (k2·s̄)


def make_atcs(problem: Problem) -> Atcs:
    size = problem.size
    minutes, due, weight = problem.minutes[:size], problem.due[:size], problem.weight[:size]
    mean_minutes = float(minutes.mean()) or 1.0
    mean_setup = float(problem.setup.sum()) / size**2
    makespan = size * (mean_minutes + 0.3 * mean_setup)
    tightness = 1 - due.mean() / makespan
    spread = np.ptp(due) / makespan
    k1 = max(LEAST_K1, 4.5 + spread if spread <= 0.5 else 6 - 2 * spread)
    setup_rate = 0.0
    if mean_setup > 0:
        k2 = max(LEAST_K2, tightness / (2 * np.sqrt(mean_setup / mean_minutes)))
        setup_rate = 1 / (k2 * mean_setup)
    lightest = weight[weight > 0].min() if weight.any() else 1.0
    ratio = np.maximum(weight, ZERO_WEIGHT_SHARE * lightest) / np.maximum(minutes, 1e-6)
    return Atcs(np.log(ratio), due - minutes, float(1 / (k1 * mean_minutes)), float(setup_rate))


@inline_kernel
def log_index(problem: Problem, atcs: Atcs, before: int, job: int, time: float) -> float:
    """log η. As a logarithm it neither underflows nor overflows at any power."""
    slack = max(atcs.latest_start[job] - time, 0.0)
    index: float = atcs.log_ratio[job] - slack * atcs.slack_rate
    return index - float(problem.setup[before, job]) * atcs.setup_rate


@kernel
def sort_by_index(problem: Problem, atcs: Atcs, order: Order) -> None:
    """Fill each position in turn with the job of greatest index. O(n²)."""
    before, time = problem.size, 0.0
    for position in range(problem.size):
        best, best_index = position, -np.inf
        for other in range(position, problem.size):
            index = log_index(problem, atcs, before, order[other], time)
            if index > best_index:
                best, best_index = other, index
        order[position], order[best] = order[best], order[position]
        job = order[position]
        time = end_after(problem, before, time, job)
        before = job
