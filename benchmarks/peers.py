"""Other people's solvers on the same model. Both need the `benchmark` extra."""

import time

import numpy as np

import sched_core as sc
from sched_core.algorithms.clock import Stopwatch
from sched_core.metrics.indicators import reference_front
from sched_core.model.arrays import Floats, Ints
from sched_core.model.evaluation import Problem, make_problem


def _objectives(problem: Problem, orders: Ints) -> Floats:
    before = np.column_stack([np.full(len(orders), problem.size), orders[:, :-1]])
    ends = np.cumsum(problem.setup[before, orders] + problem.minutes[orders], axis=1)
    twt = (problem.weight[orders] * np.maximum(ends - problem.due[orders], 0)).sum(axis=1)
    return np.column_stack([twt, problem.energy[before, orders].sum(axis=1) / 60])


def _checked_front(instance: sc.Instance, orders: Ints) -> Floats:
    """A peer's schedules, scored by us, after a check that it scored them the same."""
    schedules = [sc.Schedule(instance, order) for order in orders]
    points = np.array([(each.twt, each.gap_kwh) for each in schedules])
    np.testing.assert_allclose(points, _objectives(make_problem(instance, sc.Machine()), orders))
    return reference_front([points])


def pymoo_nsga2(instance: sc.Instance, limit: tuple[str, float]) -> tuple[Floats, int, float]:
    """The front, evaluations and seconds of pymoo's NSGA-II, with its stock permutation operators
    and a vectorised evaluator. `limit` is ("time", seconds) or ("n_eval", evaluations)."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem as PymooProblem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import PermutationRandomSampling
    from pymoo.optimize import minimize

    problem = make_problem(instance, sc.Machine())

    class Sequencing(PymooProblem):  # type: ignore[misc]
        def _evaluate(self, orders: Ints, out: dict[str, Floats], **_: object) -> None:
            out["F"] = _objectives(problem, orders)

    algorithm = NSGA2(
        pop_size=100,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
    )
    task = Sequencing(n_var=problem.size, n_obj=2, xl=0, xu=problem.size - 1, vtype=int)
    stopwatch = Stopwatch()
    outcome = minimize(task, algorithm, limit, seed=1)
    seconds = stopwatch.seconds
    front = _checked_front(instance, np.atleast_2d(outcome.X))
    return front, outcome.algorithm.evaluator.n_eval, seconds


def cp_sat(instance: sc.Instance, seconds: float) -> Floats:
    """OR-Tools CP-SAT on a circuit model with one worker. The time is split over least energy,
    two weighted sums and least tardiness; each starts from the solution before it."""
    from ortools.sat.python import cp_model

    problem, size = make_problem(instance, sc.Machine()), len(instance)
    orders: list[list[int]] = []
    deadline = time.perf_counter() + seconds
    stages = [(0, 1), (1, 300), (1, 30), (1, 0)]
    pairs = [(i, j) for i in range(size + 1) for j in range(size + 1) if i != j]
    horizon = int(problem.minutes.sum() + size * problem.setup.max())
    for stage, (twt_weight, energy_weight) in enumerate(stages):
        model = cp_model.CpModel()
        arcs = {pair: model.new_bool_var("") for pair in pairs}
        model.add_circuit([(*pair, arc) for pair, arc in arcs.items()])
        cost = energy_weight * sum(int(problem.energy[pair]) * arc for pair, arc in arcs.items())
        if twt_weight:
            ends = [*(model.new_int_var(0, horizon, "") for _ in range(size)), 0]
            for (i, j), arc in arcs.items():
                if j < size:
                    step = int(problem.setup[i, j] + problem.minutes[j])
                    model.add(ends[j] == ends[i] + step).only_enforce_if(arc)
            for job in range(size):
                late = model.new_int_var(0, horizon, "")
                model.add(late >= ends[job] - int(problem.due[job]))
                cost += twt_weight * int(problem.weight[job]) * late
        if orders:
            used = set(zip([size, *orders[-1]], [*orders[-1], size], strict=True))
            for pair, arc in arcs.items():
                model.add_hint(arc, pair in used)
        model.minimize(cost)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        left = max(deadline - time.perf_counter(), 0.01)
        solver.parameters.max_time_in_seconds = left / (len(stages) - stage)
        if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            successors = dict(pair for pair, arc in arcs.items() if solver.value(arc))
            order = [successors[size]]
            while len(order) < size:
                order.append(successors[order[-1]])
            orders.append(order)
    return _checked_front(instance, np.array(orders)) if orders else np.empty((0, 2))
