"""What a search that makes sequences sees, and the compiled evaluators on it.

On a shop they go through `plant.step`. The paper's problem has a step of its own, `end_after` and
`twt_of`: with no rules every gap is its setup, so that a job takes two additions and its energy is
read from a table. That is several times as fast, and the O(1) bounds on moves rely on it.
"""

from typing import NamedTuple

import numpy as np

from sched_core.jit import inline_kernel
from sched_core.model.arrays import Floats, Order
from sched_core.model.dispatching import Dispatcher, dispatch, make_dispatcher
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.plant import make_plant, noise_of
from sched_core.model.pricing import CHANGEOVERS, ENERGY, Objective
from sched_core.model.setups import SetupTable
from sched_core.model.ties.urgency import operation_due_times, operation_weights

BREACH_PENALTY = 1e6  # On both objectives, for each minute by which rules are broken.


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


def make_problem(instance: Instance, machine: Machine, objective: Objective = ENERGY) -> Problem:
    size, table = len(instance), instance.all_lines[0].table
    minutes, setup = np.append(instance.minutes, 0.0), _with_depot(table, "minutes")
    # A job with no due time weighs nothing, and sorts after all others.
    due, weights = operation_due_times(instance), operation_weights(instance)
    has_due = np.isfinite(due)
    last_due = due.max(where=has_due, initial=instance.minutes.sum())
    dispatcher = None
    if instance.is_plain:
        energy = _gap_costs(table, setup, machine, objective)
        horizon = instance.minutes.sum() + size * setup.max() + max(0.0, -instance.due.min())
        twt_noise = noise_of(instance.weights.sum() * horizon)
        energy_noise = noise_of(size * energy.max())
    else:
        plant = make_plant(instance, machine, objective)
        dispatcher = make_dispatcher(instance, plant)
        minutes /= len(plant.lines)
        setup /= len(plant.lines)
        energy, twt_noise, energy_noise = setup, plant.twt_noise, plant.spent_noise
    return Problem(
        size=size,
        minutes=minutes,
        due=np.append(np.where(has_due, due, last_due), 0.0),
        weight=np.append(np.where(has_due, weights, 0.0), 0.0),
        setup=setup,
        energy=energy,
        twt_noise=twt_noise,
        energy_noise=energy_noise,
        dispatcher=dispatcher,
    )


def _with_depot(table: SetupTable, part: str) -> Floats:
    """The table's "minutes" or "kwh" from job to job."""
    size = len(table.kinds)
    square, kinds = np.zeros((size + 1, size + 1)), table.kinds
    if (values := getattr(table, part)) is not None:
        for job in range(size):
            square[job, :size] = values[kinds[job], kinds]
    if (first := getattr(table, f"first_{part}")) is not None:
        square[size, :size] = first[kinds]
    np.fill_diagonal(square, 0)
    return square


def _gap_costs(table: SetupTable, setup: Floats, machine: Machine, objective: Objective) -> Floats:
    if objective == CHANGEOVERS:
        return 60 * setup
    energy = machine.gap_kw_minutes(setup)
    energy[-1] = machine.idle_kw * setup[-1]  # The first setup always idles.
    if table.has_energy:
        energy += 60 * _with_depot(table, "kwh")
    return energy


@inline_kernel
def end_after(problem: Problem, before: int, free: float, job: int) -> float:
    """When `job` ends, if it follows `before`, which leaves the machine `free` at that minute."""
    return float(free + (problem.setup[before, job] + problem.minutes[job]))


@inline_kernel
def twt_of(problem: Problem, job: int, end: float) -> float:
    return float(problem.weight[job] * max(0.0, end - problem.due[job]))


@inline_kernel
def weighted_tardiness(problem: Problem, order: Order) -> float:
    """Σ w·max(0, C − d) with every job started as early as it can. O(n)."""
    before, time, total = problem.size, 0.0, 0.0
    for job in order:
        time = end_after(problem, before, time, job)
        total += twt_of(problem, job, time)
        before = job
    return total


@inline_kernel
def _sum_over_arcs(costs: Floats, order: Order) -> float:
    before, total = len(costs) - 1, 0.0
    for job in order:
        total += costs[before, job]
        before = job
    return total


@inline_kernel
def gap_energy(problem: Problem, order: Order) -> float:
    """The kW·min between jobs, under the switch-off rule. O(n)."""
    return _sum_over_arcs(problem.energy, order)


@inline_kernel
def setup_minutes(problem: Problem, order: Order) -> float:
    return _sum_over_arcs(problem.setup, order)


@inline_kernel
def _score(
    problem: Problem, dispatcher: Dispatcher | None, order: Order
) -> tuple[float, float, float]:
    # numba drops the branch that an argument's being None rules out.
    if dispatcher is None:
        return weighted_tardiness(problem, order), gap_energy(problem, order), 0.0
    dispatch(dispatcher, order)
    totals = dispatcher.totals[0]
    if totals["breach"] < totals["least_breach"]:
        totals["least_breach"] = totals["breach"]
        for position in range(len(order)):
            dispatcher.closest[position] = order[position]
    penalty = BREACH_PENALTY * totals["breach"]
    return totals["twt"] + penalty, totals["spent"] + penalty, totals["breach"]


@inline_kernel
def score(problem: Problem, order: Order) -> tuple[float, float, float]:
    """Both objectives, and the minutes by which it breaks rules, which weigh heavily on both."""
    return _score(problem, problem.dispatcher, order)
