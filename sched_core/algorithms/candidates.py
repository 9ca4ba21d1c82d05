"""Each job's successors that are worth trying: its candidates.

A candidate table has a row for each job, in which a better successor stands more often, so that a
move draws one with a few random bits.
"""

import numpy as np

from sched_core.model.arrays import Floats, Order

CANDIDATE_BITS = 6
CANDIDATES = 1 << CANDIDATE_BITS
RANKED = 16  # The distinct successors in a row.
BALANCING_ROUNDS = 30


def cheap_successors(
    costs: Floats, random: np.random.Generator, sharpness: float = 10, bias: float = 2
) -> Order:
    """A candidate table: each job's cheapest successors, and with more `bias` the very cheapest."""
    ranked = ranked_successors(costs, random, sharpness)
    shares = ((np.arange(CANDIDATES) + 0.5) / CANDIDATES) ** bias
    ranks = (ranked.shape[1] * shares).astype(np.int64)
    return np.ascontiguousarray(ranked[:, ranks])


def ranked_successors(costs: Floats, random: np.random.Generator, sharpness: float = 10) -> Order:
    """Each job's RANKED cheapest successors, in order.

    Costs are first balanced by Sinkhorn's iteration, a soft form of assignment duals: a job that
    many others reach cheaply is a poor candidate for any one of them. The less `sharpness`, the
    more jobs count as reaching it cheaply.
    """
    softness = float(costs.mean()) / sharpness or 1.0
    affinity = np.exp(-np.minimum((costs - costs.min(axis=1, keepdims=True)) / softness, 50))
    affinity = affinity.astype(np.float32) * (1 + 1e-3 * random.random(costs.shape, np.float32))
    np.fill_diagonal(affinity, 0)
    demand = np.ones(len(costs), np.float32)
    for _ in range(min(BALANCING_ROUNDS, 10_000 // len(costs))):
        # einsum, as a matrix product would start BLAS threads that the user did not allow.
        supply = 1 / np.maximum(np.einsum("ij,j->i", affinity, demand), 1e-12)
        demand = 1 / np.maximum(np.einsum("ij,i->j", affinity, supply), 1e-12)
    affinity *= -demand
    count = min(RANKED, len(costs) - 1)
    cheapest = np.argpartition(affinity, count - 1, axis=1)[:, :count]
    ranked = np.take_along_axis(affinity, cheapest, axis=1).argsort(axis=1)
    return np.take_along_axis(cheapest, ranked, axis=1).astype(np.uint16)
