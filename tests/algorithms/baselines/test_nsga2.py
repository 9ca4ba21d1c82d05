import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.baselines import nsga2
from sched_core.algorithms.crossover import cross
from tests.helpers import enumerated_front, front_of, plain_front, random_problem


def test_crossover_keeps_the_block_and_the_other_order():
    mother, child, taken = np.tile(np.arange(6, dtype=np.uint16), (3, 1))
    cross(mother, mother[::-1].copy(), (1, 3), child, taken)
    assert child.tolist() == [5, 1, 2, 4, 3, 0]


@pytest.mark.parametrize("seed", range(5))
def test_ranks_and_crowding_against_plain_python(seed):
    population = nsga2.make_population(1, 20)
    population.twt[:], population.energy[:] = np.random.default_rng(seed).random((2, 40))
    points = list(zip(population.twt, population.energy, strict=True))
    left, rank, keys = set(points), 0, {}
    while left:
        front = plain_front(left)
        span = np.ptp(front, axis=0)
        for at, point in enumerate(front):
            is_inner = 0 < at < len(front) - 1
            near = (
                sum(abs(np.subtract(front[at + 1], front[at - 1])) / span) if is_inner else np.inf
            )
            keys[point] = (rank, -near)
        left, rank = left - set(front), rank + 1
    nsga2.select(population)
    assert [keys[points[row]] for row in population.members] == sorted(keys.values())


def test_it_finds_a_small_true_front():
    instance, machine = random_problem(1, 6)
    result = sc.solve(instance, "nsga2", machine=machine, iterations=100)
    assert front_of(result) == enumerated_front(instance, machine)
    assert result.evaluations == 100 * 100
