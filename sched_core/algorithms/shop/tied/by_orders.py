"""Annealing the sequence in which whole orders are dispatched.

Where orders flow through the same stages, a change at the first pays only if the later ones follow
it. Here they do so by themselves, as each operation goes to the line on which it ends first.
"""

from typing import NamedTuple

import numpy as np

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.randomness import RandomState, below, uniform
from sched_core.algorithms.shop.goals import Penalties, PlanGoal, cost_of
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Ints, Order, Records, thread_zeros
from sched_core.model.dispatching import TOTALS, Dispatcher, begin_dispatch, make_dispatcher
from sched_core.model.instance import Instance
from sched_core.model.plant import Plant
from sched_core.model.ties.dispatching import TiedDispatcher, place_tied, unplace

FURTHEST = 40  # Orders.


class OrderSequence(NamedTuple):
    """An order is known by its last job, which brings the others with it."""

    dispatcher: Dispatcher
    jobs: Order
    trial: Order
    families: Ints  # By job.
    totals: Records  # TOTALS before each position, as last dispatched.


def make_order_sequence(instance: Instance, plant: Plant) -> OrderSequence:
    last_jobs = np.flatnonzero([not later for later in instance.network.followers])
    table = max((line.table for line in instance.all_lines), key=lambda each: each.mean_minutes)
    first_jobs = np.arange(len(instance))
    for job in instance.network.in_order:
        for earlier in instance.network.predecessors[job][:1]:
            first_jobs[job] = first_jobs[earlier]
    return OrderSequence(
        dispatcher=make_dispatcher(instance, plant),
        jobs=last_jobs.astype(np.uint16),
        trial=thread_zeros(len(last_jobs), np.uint16),
        families=table.kinds[first_jobs],
        totals=thread_zeros(len(last_jobs) + 1, TOTALS),
    )


@inline_kernel
def _reverse(sequence: Order, first: int, stop: int) -> None:
    for step in range((stop - first) // 2):
        one, other = first + step, stop - 1 - step
        sequence[one], sequence[other] = sequence[other], sequence[one]


@inline_kernel
def _change(sequence: Order, families: Ints, random: RandomState) -> None:
    """Two orders trade places, or a few go elsewhere: often next to one of their own family."""
    size, way = len(sequence), below(random, 8)
    at = below(random, size)
    distance = 1 + int(uniform(random) ** 2 * min(size, FURTHEST))
    direction = 2 * below(random, 2) - 1
    other = min(max(at + direction * distance, 0), size - 1)
    if way < 2:
        sequence[at], sequence[other] = sequence[other], sequence[at]
        return
    if way < 5:
        while 0 < other < size - 1 and families[sequence[other]] != families[sequence[at]]:
            other += direction
        other = min(max(other + below(random, 4) - 2 + (direction < 0), 0), size - 1)
    first, stop = min(at, other), max(at, other) + 1
    length = min(1 + (way % 3 == 1) * below(random, 4), stop - first)
    middle = first + length if at < other else stop - length
    _reverse(sequence, first, middle)
    _reverse(sequence, middle, stop)
    _reverse(sequence, first, stop)


@inline_kernel
def _cost(dispatcher: Dispatcher, goal: PlanGoal, penalties: Penalties) -> float:
    totals = dispatcher.totals[0]
    return cost_of(Figures(totals["twt"], totals["spent"], 0.0, totals["breach"]), goal, penalties)


@kernel
def anneal_orders(
    orders: OrderSequence,
    tied: TiedDispatcher,
    goal: PlanGoal,
    penalties: Penalties,
    temperature: float,
    moves: int,
    random: RandomState,
) -> None:
    """At one temperature. The last sequence's plan is left in the dispatcher, whose part `tied` is.

    A trial is dispatched from its first change on, and given up once it costs too much.
    """
    dispatcher, jobs, trial = orders.dispatcher, orders.jobs, orders.trial
    plant, placed, lines = dispatcher.plant, dispatcher.placed, dispatcher.lines
    size, cost, dispatched = len(jobs), np.inf, 0  # So many of `jobs` are as the dispatcher has it.
    begin_dispatch(dispatcher, tied)
    orders.totals[0] = dispatcher.totals[0]
    for count in range(moves + 2):
        for at in range(size):
            trial[at] = jobs[at]
        limit, first = np.inf, 0
        if 0 < count <= moves:
            _change(trial, orders.families, random)
            limit = cost - temperature * np.log(1 - uniform(random))
        while first < size and trial[first] == jobs[first]:
            first += 1
        at = min(first, dispatched)
        unplace(tied, placed, orders.totals[at]["placed"], dispatcher.totals[0]["placed"])
        dispatcher.totals[0] = orders.totals[at]
        while at < size and _cost(dispatcher, goal, penalties) <= limit:
            place_tied(plant, tied, signed(trial[at]), True, placed, lines, dispatcher.totals[0])
            at += 1
            orders.totals[at] = dispatcher.totals[0]
        dispatched = min(first, at)
        if _cost(dispatcher, goal, penalties) <= limit:
            cost, dispatched = _cost(dispatcher, goal, penalties), size
            for at in range(first, size):
                jobs[at] = trial[at]
