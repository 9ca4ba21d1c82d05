"""The pheromone of a colony on a shop: on each job's neighbours, and on its line."""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.candidates import CANDIDATES
from sched_core.algorithms.colony.trails import LEAST_PHEROMONE, MATRICES, PlusSettings, blend
from sched_core.algorithms.shop.departing import Scent
from sched_core.model.arrays import Ints, Order

FAVOURITE_EVERY = 2  # Of a job's candidate successors.
LEAST_TO_FAVOUR = 1e-3  # Of the most τ^α in a job's row.


class Route(NamedTuple):
    """A plan's jobs line by line, and the line of each."""

    jobs: Order
    lines: Ints


class ShopPheromone:
    """There is a matrix of each kind for tardiness, the balance and energy. An ant's `share` is
    what it gives to energy, from 0 to 1."""

    def __init__(self, settings: PlusSettings, lines: int, candidates: Order) -> None:
        """`candidates` has a row for each job and the depot."""
        self._settings, self._size = settings, len(candidates) - 1
        self.arcs = np.ones((len(MATRICES), len(candidates), len(candidates)), np.float32)
        self.lines = np.ones((len(MATRICES), self._size, lines), np.float32)
        self._candidates = np.tile(candidates, (len(MATRICES), 1, 1))

    def scent_for(self, share: float) -> Scent:
        return Scent(self.arcs[_nearest(share)], self.lines[_nearest(share)])

    def candidates_for(self, share: float) -> Order:
        """The successors that local search tries."""
        candidates: Order = self._candidates[_nearest(share)]
        return candidates

    def evaporate(self) -> None:
        for cells in (self.arcs, self.lines):
            cells *= 1 - self._settings.rho
            np.maximum(cells, LEAST_PHEROMONE, out=cells)

    def lay(self, route: Route, share: float, amount: float) -> None:
        """It is split between the two nearest matrices."""
        (jobs, lines), depot = route, self._size
        positions = np.arange(len(jobs)) - np.searchsorted(lines, lines)
        befores = np.where(positions > 0, jobs[np.arange(len(jobs)) - 1], depot)
        last_jobs = jobs[np.append(lines[1:] != lines[:-1], True)]
        first, next_share = blend(share)
        for matrix, part in ((first, 1 - next_share), (first + 1, next_share)):
            self.lines[matrix][jobs, lines] += amount * part
            if self._settings.by_arcs:
                self.arcs[matrix][befores, jobs] += amount * part
                self.arcs[matrix][last_jobs, depot] += amount * part
            else:
                self.arcs[matrix][positions, jobs] += amount * part

    def choose_favourites(self, matrix: int, random: np.random.Generator) -> None:
        """Fill some of each job's candidates with its successors, in proportion to τ^α. What all of
        a row has says nothing, so a job with an even row keeps its candidates."""
        if not self._settings.by_arcs:
            return
        trails = self.arcs[matrix, : self._size, : self._size]
        draws = (trails / trails.max(axis=1, keepdims=True)) ** self._settings.alpha
        draws -= draws.min(axis=1, keepdims=True)
        jobs, successors = np.nonzero(draws > LEAST_TO_FAVOUR)
        sums = np.append(0.0, np.cumsum(draws[jobs, successors], dtype=float))
        with_favourites, firsts = np.unique(jobs, return_index=True)
        begins = sums[firsts]
        lengths = np.diff(begins, append=sums[-1])
        count = CANDIDATES // FAVOURITE_EVERY
        shares = (np.arange(count) + random.uniform(0.01, 0.99)) / count
        drawn = np.searchsorted(sums, begins[:, None] + lengths[:, None] * shares) - 1
        self._candidates[matrix, with_favourites, ::FAVOURITE_EVERY] = successors[drawn]


def _nearest(share: float) -> int:
    return round(share * (len(MATRICES) - 1))
