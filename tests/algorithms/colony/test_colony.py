from collections import Counter
from itertools import combinations
from math import exp, sqrt

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.atcs import make_atcs
from sched_core.algorithms.colony import kernels as colony
from sched_core.algorithms.colony.iaco import IacoParameters
from sched_core.algorithms.randomness import make_random
from sched_core.jit import kernel
from sched_core.model.evaluation import make_problem
from tests.helpers import plain_objectives, random_problem


def plain_index(instance, before, job, time):
    size, p_mean = len(instance), instance.minutes.mean()
    s_mean = (instance.setups.sum() + instance.first_setups.sum()) / size**2
    makespan = size * (p_mean + 0.3 * s_mean)
    spread = (instance.due.max() - instance.due.min()) / makespan
    k1 = 4.5 + spread if spread <= 0.5 else 6 - 2 * spread
    k2 = (1 - instance.due.mean() / makespan) / (2 * sqrt(s_mean / p_mean))
    setup = instance.first_setups[job] if before is None else instance.setups[before, job]
    p, d, w = instance.minutes[job], instance.due[job], instance.weights[job]
    return w / p * exp(-max(d - p - time, 0) / (k1 * p_mean)) * exp(-setup / (k2 * s_mean)), setup


def weighted(size):
    made = sc.generate(size)
    jobs = [sc.Job(job.name, job.minutes, job.due, job.weight + 1) for job in made.jobs]
    return sc.Instance(jobs, made.setups, made.first_setups)


def test_the_atcs_rule_and_a_greedy_first_ant_follow_the_formula():
    instance, order, before, time = weighted(15), [], None, 0
    while len(order) < 15:
        indices = {j: plain_index(instance, before, j, time) for j in range(15) if j not in order}
        before = max(indices, key=indices.get)
        order.append(before)
        time += indices[before][1] + instance.minutes[before]
    assert sc.solve(instance, "atcs").front[0].order.tolist() == order
    assert sc.solve(instance, "aco", iterations=1, ants=1, q0=1).front[0].order.tolist() == order


def test_an_ant_draws_in_proportion_to_pheromone_and_heuristic():
    build = kernel(colony.build)
    instance = weighted(4)
    problem, ants = make_problem(instance, sc.Machine()), colony.make_colony(4, 1, 2, 1.0)
    trail = ants.pheromone[:, 0] = np.array([1, 2, 3, 4.0])
    settings = IacoParameters(alpha=2, beta=0.3, q0=0.25).for_kernels()
    atcs, random, firsts = make_atcs(problem), make_random(1), Counter()
    for _ in range(8000):
        build(problem, atcs, settings, ants, random, ants.orders[0])
        firsts[ants.orders[0, 0]] += 1 / 8000
    scores = trail**2 * np.array([plain_index(instance, None, j, 0)[0] for j in range(4)]) ** 0.3
    expected = 0.75 * scores / scores.sum() + 0.25 * (scores == scores.max())
    assert [firsts[job] for job in range(4)] == pytest.approx(expected, abs=0.02)


def test_the_differential_update_by_hand():
    ants = colony.make_colony(3, 3, 2, 1.0)
    ants.orders[:] = [[0, 1, 2], [1, 2, 0], [2, 0, 1]]
    ants.twt[:], ants.energy[:] = [10, 20, 60], [5, 5, 5]
    settings = IacoParameters(rho=0.5, q=2).for_kernels(differential=True)
    colony.update_pheromone(make_problem(sc.generate(3), sc.Machine()), settings, ants)
    # Average 30 and range 50: the best lays 0.8 twice, the next 0.4, the worst hits the floor.
    assert ants.pheromone[0, 0] == pytest.approx([2.1, 0.9, 0.01])
    assert (ants.pheromone[1] == 0.5).all()


@pytest.mark.parametrize(("seed", "reach"), [(0, 1), (1, 3), (2, 4), (3, 99)])
def test_local_search_leaves_no_dominating_exchange(seed, reach):
    instance, machine = random_problem(seed, 14)
    for schedule in sc.solve(instance, "iaco", machine=machine, iterations=2, r=reach).front:
        own = plain_objectives(instance, machine, schedule.order)
        for i, j in combinations(range(14), 2):
            order = schedule.order.copy()
            order[[i, j]] = order[[j, i]]
            other = plain_objectives(instance, machine, order)
            assert j - i > reach or other == own or other[0] > own[0] or other[1] > own[1]


@pytest.mark.parametrize("options", [{"alpha": 1000, "beta": 1000}, {"rho": 1}, {"q": 1e6}])
def test_extreme_parameters_keep_the_pheromone_sound(options):
    spread = [sc.Job(str(j), 5, 10.0**j, j % 2) for j in range(8)]
    result = sc.solve(sc.Instance(spread, sc.generate(8).setups), "iaco", iterations=9, **options)
    assert list(result.pheromones) == ["tardiness", "energy"]
    assert all(
        (matrix > 0).all() and matrix.max() < np.inf for matrix in result.pheromones.values()
    )
