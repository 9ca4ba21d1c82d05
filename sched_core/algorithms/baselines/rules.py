"""Dispatching rules. Each gives one sequence."""

from collections.abc import Callable

import numpy as np

from sched_core.algorithms.archive import offer_order
from sched_core.algorithms.atcs import make_atcs, sort_by_index
from sched_core.algorithms.run import Run
from sched_core.model.arrays import Order
from sched_core.model.evaluation import Problem
from sched_core.model.settings import Settings


def as_listed(problem: Problem) -> Order:
    return np.arange(problem.size, dtype=np.uint16)


def earliest_due_date(problem: Problem) -> Order:
    return np.argsort(problem.due[:-1], kind="stable").astype(np.uint16)


def weighted_shortest_first(problem: Problem) -> Order:
    ratio = problem.weight[:-1] / np.maximum(problem.minutes[:-1], 1e-9)
    return np.argsort(-ratio, kind="stable").astype(np.uint16)


def apparent_tardiness_cost(problem: Problem) -> Order:
    order = as_listed(problem)
    sort_by_index(problem, make_atcs(problem), order)
    return order


def search_by(rule: Callable[[Problem], Order]) -> Callable[[Run, Settings], None]:
    def search(run: Run, _: Settings) -> None:
        offer_order(run.archive, run.problem, rule(run.problem))
        run.iterations = run.evaluations = 1

    return search
