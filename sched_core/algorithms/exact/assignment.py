"""The assignment relaxation of a tour: each job picks a successor, and cycles are allowed."""

from typing import NamedTuple

import numpy as np
import scipy

from sched_core.jit import kernel
from sched_core.model.arrays import Floats, Ints, Order


class Assignment(NamedTuple):
    successors: Ints
    cost: float  # No tour costs less.


def assign(costs: Floats) -> Assignment:
    """The cheapest successors, the depot's included. O(n³) at worst."""
    barred = costs.copy()
    np.fill_diagonal(barred, np.inf)
    jobs, successors = scipy.optimize.linear_sum_assignment(barred)
    return Assignment(successors.astype(np.int64), float(costs[jobs, successors].sum()))


def reduced_costs(costs: Floats, successors: Ints) -> Floats:
    """Costs less dual prices: a tour costs the cheapest assignment plus its arcs' reduced costs."""
    prices = np.zeros(len(costs))
    _settle_prices(costs, successors, prices)
    own = costs[np.arange(len(costs)), successors] - prices[successors]
    reduced: Floats = costs - own[:, None] - prices
    np.fill_diagonal(reduced, np.inf)
    return reduced


@kernel
def _settle_prices(costs: Floats, successors: Ints, prices: Floats) -> None:
    """Bellman–Ford: lower each job's price until nobody would rather have it as successor."""
    for _ in range(len(costs)):
        settled = True
        for job in range(len(costs)):
            own = costs[job, successors[job]] - prices[successors[job]]
            for other in range(len(costs)):
                if costs[job, other] - own < prices[other] - 1e-10 and other != job:
                    prices[other] = costs[job, other] - own
                    settled = False
        if settled:
            return


def groups_of(size: int, tails: Ints, heads: Ints) -> list[Ints]:
    """The strongly connected groups of jobs under the given arcs."""
    arcs = scipy.sparse.csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(size, size))
    _, labels = scipy.sparse.csgraph.connected_components(arcs, connection="strong")
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def cycles_of(successors: Ints) -> list[Ints]:
    return groups_of(len(successors), np.arange(len(successors)), successors)


def patch(costs: Floats, successors: Ints) -> Order:
    """Karp's patching: join the cycles, largest first, by the cheapest trade of two successors."""
    successors = successors.copy()
    joined, *others = sorted(cycles_of(successors), key=len, reverse=True)
    for cycle in others:
        own = costs[joined, successors[joined]][:, None] + costs[cycle, successors[cycle]]
        there = costs[np.ix_(joined, successors[cycle])]
        back = costs[np.ix_(cycle, successors[joined])].T
        row, column = divmod(int(np.argmin(there + back - own)), len(cycle))
        pair = [joined[row], cycle[column]]
        successors[pair] = successors[pair[::-1]]
        joined = np.concatenate([joined, cycle])
    order, job = np.empty(len(successors) - 1, np.uint16), len(successors) - 1
    for position in range(len(order)):
        order[position] = job = successors[job]
    return order
