"""The least energy, with proof. It is an asymmetric travelling-salesman tour through the depot.

The assignment relaxation gives a bound, and patching its cycles a tour. While they differ, HiGHS
solves the assignment again with every cycle met so far forbidden, on only those arcs whose reduced
cost could still improve on the tour. Jobs with the same setups, such as a product family's, are
one node that is visited several times: told apart, they would make countless equal cycles.
"""

import warnings
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from sched_core.algorithms.archive import Archive, least_spent, offer_order
from sched_core.algorithms.exact.assignment import (
    assign,
    cycles_of,
    groups_of,
    patch,
    reduced_costs,
)
from sched_core.model.arrays import Floats, Ints
from sched_core.model.evaluation import Problem

# A HiGHS call cannot be interrupted, so its size is held to what takes about a second.
MOST_ARCS = 20_000
MOST_BRANCHES = 500
FIRST_ARCS_A_NODE = 5
SOLVED, INFEASIBLE, FAILED = 0, 2, 4
# scipy hands these options on, and says so. catch_warnings would not be safe among threads.
_OPTIONS_WARNING = (
    r"Unrecognized options detected: \{'(threads|mip_heuristic_run_feasibility_jump)'"
)


def _solve_on_one_thread(options: dict[str, Any], **programme: Any) -> Any:
    """On Windows, a thread that has started HiGHS's helpers can hang when it ends."""
    warnings.filterwarnings("ignore", _OPTIONS_WARNING)
    outcome = scipy.optimize.milp(**programme, options=options | {"threads": 1})
    if outcome.status == FAILED and "Not Set" in outcome.message:
        # The caller has used HiGHS on this thread with more, which it then refuses to change.
        return scipy.optimize.milp(**programme, options=options)
    return outcome


class LeastEnergy:
    """Raises `bound`, in kW·min, step by step, and offers the tours it finds to the archive."""

    steps_a_turn = 1
    least_step_seconds = 0.01  # Setting up a programme takes about as long.

    def __init__(self, problem: Problem, archive: Archive) -> None:
        self._problem, self._archive = problem, archive
        self._assignment = assign(problem.energy)
        self._arcs_a_node = FIRST_ARCS_A_NODE
        self._cuts: list[Ints] = []
        self.bound = self._assignment.cost
        self.is_stuck = False
        offer_order(archive, problem, patch(problem.energy, self._assignment.successors))

    @property
    def best(self) -> float:
        return least_spent(self._archive)

    @property
    def is_proven(self) -> bool:
        return self.best <= self.bound + self._problem.energy_noise

    @cached_property
    def _nodes(self) -> Ints:
        """Each job's node. Jobs share one when their rows and columns of costs are the same."""
        costs = self._problem.energy.copy()
        np.fill_diagonal(costs, np.inf)
        np.fill_diagonal(costs, costs[:, :-1].min(axis=1))
        costs[-1, -1] = np.inf  # The depot is like no job.
        seen: dict[bytes, int] = {}
        keys = (row.tobytes() + costs[:, job].tobytes() for job, row in enumerate(costs))
        return np.array([seen.setdefault(key, len(seen)) for key in keys])

    @cached_property
    def _members(self) -> list[Ints]:
        return np.split(np.argsort(self._nodes, kind="stable"), np.cumsum(self._visits)[:-1])

    @cached_property
    def _visits(self) -> Ints:
        return np.bincount(self._nodes)

    @cached_property
    def _reduced(self) -> Floats:
        """The least reduced cost from node to node."""
        reduced = reduced_costs(self._problem.energy, self._assignment.successors)
        if len(self._visits) == len(reduced):
            return reduced
        rows = np.array([reduced[jobs].min(axis=0) for jobs in self._members])
        return np.column_stack([rows[:, jobs].min(axis=1) for jobs in self._members])

    def step(self, seconds: float) -> None:
        """One integer programme, of at most `seconds`."""
        tails, heads, least_left_out = self._cheapest_arcs()
        firsts, lasts = np.array([(jobs[0], jobs[-1]) for jobs in self._members]).T
        costs = self._problem.energy[firsts[tails], lasts[heads]]
        outcome = _solve_on_one_thread(
            {
                "time_limit": seconds,
                "node_limit": MOST_BRANCHES,
                "mip_rel_gap": 0,
                "presolve": False,
                "mip_heuristic_run_feasibility_jump": False,  # It takes longer than the rest.
            },
            c=costs,
            constraints=self._constraints(tails, heads),
            integrality=np.ones(len(tails)),
            bounds=scipy.optimize.Bounds(0, self._visits[tails]),
        )
        within, groups = np.inf, []
        if outcome.x is not None:
            uses = outcome.x.round().astype(np.int64)
            tails, heads, within = tails.repeat(uses), heads.repeat(uses), float(costs @ uses)
            order = patch(self._problem.energy, self._successors(heads))
            offer_order(self._archive, self._problem, order)
            groups = groups_of(len(self._visits), tails, heads)
            self._cuts += groups
        if outcome.status not in (SOLVED, INFEASIBLE):
            self.is_stuck = len(groups) <= 1
            return
        # A tour keeps to these arcs, and costs at least their optimum, or pays for one left out.
        self.bound = max(self.bound, min(within, self._assignment.cost + least_left_out))
        if len(groups) <= 1 and not self.is_proven:
            self.is_stuck = self._arcs_a_node * len(self._visits) >= MOST_ARCS
            self._arcs_a_node *= 2

    def _cheapest_arcs(self) -> tuple[Ints, Ints, float]:
        """Arcs by rising tail, and the least reduced cost among those left out."""
        reduced = self._reduced
        gap = self.best - self._assignment.cost - self._problem.energy_noise
        # Shuffled, so that among many equal arcs each node keeps some.
        useful = np.random.default_rng(0).permutation(np.flatnonzero(reduced < gap))
        count = min(self._arcs_a_node * len(reduced), MOST_ARCS)
        if len(useful) > count:
            useful = useful[np.argpartition(reduced.flat[useful], count)[:count]]
        kept = np.zeros(reduced.shape, bool)
        kept.flat[useful] = kept[self._nodes, self._nodes[self._assignment.successors]] = True
        tails, heads = np.nonzero(kept)
        return tails, heads, float(reduced.min(where=~kept, initial=np.inf))

    def _constraints(self, tails: Ints, heads: Ints) -> "scipy.optimize.LinearConstraint":
        """An arc out of and into each visit, and fewer arcs than visits within each cut."""
        size, arcs = len(self._visits), np.arange(len(tails))
        if not self._cuts:
            self._cuts = groups_of(size, self._nodes, self._nodes[self._assignment.successors])
        cuts = [cut for cut in self._cuts if len(cut) < size]
        inside = np.zeros((len(cuts), size), bool)
        for row, cut in zip(inside, cuts, strict=True):
            row[cut] = True
        # A cut and its complement say the same; the smaller makes the sparser row.
        inside ^= (2 * inside.sum(axis=1) > size)[:, None]
        degrees = [
            scipy.sparse.csr_array((np.ones(len(arcs)), (ends, arcs)), shape=(size, len(arcs)))
            for ends in (tails, heads)
        ]
        rows = scipy.sparse.vstack(
            [*degrees, scipy.sparse.csr_array(inside[:, tails] & inside[:, heads], dtype=float)]
        )
        visits = np.tile(self._visits, 2)
        lower = np.append(visits, np.zeros(len(cuts)))
        return scipy.optimize.LinearConstraint(
            rows, lower, np.append(visits, inside @ self._visits - 1)
        )

    def _successors(self, heads: Ints) -> Ints:
        """Each job's successor, in as few cycles as can be, from arcs sorted by their tails."""
        jobs = np.concatenate(self._members)
        successors = np.empty_like(jobs)
        successors[jobs[np.argsort(heads, kind="stable")]] = jobs
        cycle = np.empty_like(jobs)
        for label, members in enumerate(cycles_of(successors)):
            cycle[members] = label
        for first, *others in self._members:
            for job in others:
                if cycle[job] != cycle[first]:  # Two jobs of a node trade successors for free.
                    successors[[first, job]] = successors[[job, first]]
                    cycle[cycle == cycle[job]] = cycle[first]
        return successors
