from itertools import product

import numpy as np
import pytest

import sched_core as sc
from sched_core.model.prices import Series
from tests.helpers import plain_front
from tests.shops import random_shop

MINUTES, POWERS = 12, (60, 120)


def every_point(lengths, prices):
    """Of makespan and cost, on two lines that draw only while they work."""
    places = [list(product(range(2), range(MINUTES - length + 1))) for length in lengths]
    for plan in product(*places):
        taken = [
            (line, start + at)
            for (line, start), length in zip(plan, lengths, strict=True)
            for at in range(length)
        ]
        if len(set(taken)) == len(taken):
            cost = sum(POWERS[line] * prices[minute] / 60 for line, minute in taken)
            yield max(minute for _, minute in taken) + 1, cost


@pytest.mark.parametrize("seed", range(4))
def test_a_few_jobs_get_the_exact_front_of_makespan_against_cost(seed):
    random = np.random.default_rng(seed)
    lengths, prices = random.integers(1, 5, 3).tolist(), random.integers(1, 9, MINUTES)
    lines = [sc.Line(f"L{kw}", run_kw=kw, idle_kw=0) for kw in POWERS]
    jobs = [sc.Job(f"j{at}", length, None) for at, length in enumerate(lengths)]
    shop = sc.Instance(jobs, lines=lines, time_objective="makespan")
    pricing = sc.Pricing(sc.Prices(Series(60 * np.arange(MINUTES + 1), prices)), finish_by=MINUTES)
    found = sc.solve(shop, pricing=pricing, iterations=100).points
    assert found.tolist() == [list(each) for each in plain_front(every_point(lengths, prices))]


@pytest.mark.parametrize("algorithm", ["auto", "edd"])
@pytest.mark.parametrize("seed", [1, 2, 4])
def test_plans_for_each_end_keep_a_shops_rules(seed, algorithm):
    shop = random_shop(seed, 12, 3, hours=seed > 1, strict=0).changed(time_objective="makespan")
    prices = sc.Prices(sc.Tariff(0.3, [(day, 0, 120, 0.05) for day in range(7)]))
    front = sc.solve(
        shop, algorithm, pricing=sc.Pricing(prices, finish_by=1900), iterations=5
    ).front
    assert not any(each.breaches for each in front)
    assert front[0].makespan < front[-1].makespan <= 1900
    assert front[-1].cost < 0.9 * front[0].cost
