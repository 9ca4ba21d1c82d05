"""Annealing the sequence in which whole orders are dispatched.

Where orders flow through the same stages, a change at the first pays only if the later ones follow
it. Here they do so by themselves, as each operation goes to the line on which it ends first.
"""

import numpy as np

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.moves import copy_order
from sched_core.algorithms.randomness import RandomState, below, uniform
from sched_core.algorithms.shop.goals import Penalties, PlanGoal, cost_of
from sched_core.jit import inline_kernel, kernel, signed
from sched_core.model.arrays import Ints, Order
from sched_core.model.dispatching import Dispatcher, dispatch

FURTHEST = 40  # Orders.


@inline_kernel
def _reverse(sequence: Order, first: int, stop: int) -> None:
    for step in range((stop - first) // 2):
        one, other = first + step, stop - 1 - step
        sequence[one], sequence[other] = sequence[other], sequence[one]


@inline_kernel
def _change(sequence: Order, kinds: Ints, random: RandomState) -> None:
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
        while 0 < other < size - 1 and kinds[sequence[other]] != kinds[sequence[at]]:
            other += direction
        other = min(max(other + below(random, 4) - 2 + (direction < 0), 0), size - 1)
    first, stop = min(at, other), max(at, other) + 1
    length = min(1 + (way % 3 == 1) * below(random, 4), stop - first)
    middle = first + length if at < other else stop - length
    _reverse(sequence, first, middle)
    _reverse(sequence, middle, stop)
    _reverse(sequence, first, stop)


@kernel
def anneal_orders(
    dispatcher: Dispatcher,
    sequence: Order,
    trial: Order,
    kinds: Ints,
    goal: PlanGoal,
    penalties: Penalties,
    temperature: float,
    moves: int,
    random: RandomState,
) -> None:
    """`sequence` has each order's last jobs. Its plan is left in the dispatcher."""
    totals, cost = dispatcher.totals[0], np.inf
    for count in range(moves + 2):
        copy_order(sequence, trial)
        if 0 < count <= moves:
            _change(trial, kinds, random)
        dispatch(dispatcher, trial)
        new = cost_of(Figures(totals["twt"], totals["spent"], 0.0, totals["breach"]), goal, penalties)
        if new <= cost - temperature * np.log(1 - uniform(random)):
            copy_order(trial, sequence)
            cost = new
