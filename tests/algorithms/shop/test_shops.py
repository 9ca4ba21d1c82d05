"""Every algorithm on random shops, against plain Python and enumeration."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.priced.plant import under_prices
from sched_core.algorithms.priced.timing import make_timer, retime
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.shop.plans import PlanFindings, plan_of
from sched_core.model.plant import make_plant
from sched_core.model.prices import Series
from sched_core.model.pricing import OBJECTIVES
from sched_core.planning.breaches import relaxed
from tests.helpers import plain_front
from tests.shops import HORIZON, START, PlainShop, random_shop


def rows_of(result):
    return [(each.twt, round(each.spent, 6), each.setup_minutes) for each in result.front]


def check(plain, result, prices=None):
    for each in result.front:
        twt, energy, _, setups, cost = plain.figures(each, prices)
        assert (
            each.twt,
            60 * each.energy_kwh,
            each.setup_minutes,
            each.cost or 0,
        ) == pytest.approx((twt, energy, setups, cost), abs=1e-5)
        assert not each.breaches
    assert plain_front(rows_of(result)) == rows_of(result)


@pytest.mark.parametrize("seed", range(36))
def test_auto_and_exact_give_the_enumerated_front_or_prove_that_there_is_none(seed):
    shop = random_shop(seed, 2 + seed % 5, 1 + seed // 2 % 3, hours=seed % 4 == 1, strict=0.4)
    plain, objective = PlainShop(shop), "changeovers" if seed % 5 == 3 else "energy"
    for algorithm in ("auto", "exact"):
        if not (front := plain.front(objective)):
            with pytest.raises(sc.InputError, match="impossible") as raised:
                sc.solve(shop, algorithm, objective=objective, iterations=20)
            assert raised.value.closest.breaches
            assert relaxed(raised.value.closest) != shop
            continue
        result = sc.solve(shop, algorithm, objective=objective, iterations=20)
        assert np.array(rows_of(result)) == pytest.approx(np.array(front))
        assert result.proof.whole_front
        check(plain, result)


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "exact"])
@pytest.mark.parametrize("seed", range(4))
def test_no_algorithm_breaks_a_rule_or_misstates_a_figure(algorithm, seed):
    shop = random_shop(seed, 16, 1 + seed % 3, hours=seed > 0, strict=0.1)
    try:
        result = sc.solve(shop, algorithm, iterations=8)
    except sc.InputError as error:
        assert algorithm != "auto" and error.closest.breaches and "impossible" not in str(error)
        return
    check(PlainShop(shop), result)
    assert result.history[0].points[-1, 1] >= result.points[-1, 1] - 1e-6
    assert not (result.proof.whole_front or result.proof.least_energy)


def wavy_prices(seed):
    values = np.random.default_rng(seed).integers(-2, 10, HORIZON // 20) / 10
    return values.repeat(20), sc.Prices(
        Series(START.timestamp() + 1200 * np.arange(len(values) + 1), values)
    )


@pytest.mark.parametrize("seed", range(8))
def test_under_prices_the_search_s_own_figures_are_the_plain_ones(seed):
    shop = random_shop(seed, 9, 1 + seed % 3, hours=seed % 2 == 0, strict=0.1)
    by_minute, prices = wavy_prices(seed)
    pricing = sc.Pricing(prices, finish_by=1300, waiting=seed < 6)
    for algorithm in ("nsga2", "auto"):
        result = sc.solve(shop, algorithm, pricing=pricing, iterations=40)
        check(PlainShop(shop), result, by_minute)
        assert max(each.end for each in result.front) <= 1300
    for point in result.history[-2].points:
        assert (result.points <= point + 1e-5).all(axis=1).any()


@pytest.mark.parametrize("seed", range(12))
def test_start_times_are_optimal_under_every_rule(seed):
    shop = random_shop(seed, 3, 2, hours=seed % 2 == 1, strict=0.3)
    try:
        sc.solve(shop, "exact")
    except sc.InputError as error:
        shop = relaxed(error.closest)
    plain, (by_minute, prices) = PlainShop(shop), wavy_prices(seed)
    schedule = sc.solve(shop, "exact").front[-1]
    finish_by = schedule.end + 25
    plant = under_prices(
        make_plant(shop, sc.Machine(), OBJECTIVES["cost"]), shop, prices, finish_by, True
    )
    every = []
    for line, part in schedule.parts():
        own = [minute for minute in plain.open[line] if minute < finish_by]
        ranges = [[m for m in own if m >= start] for start in schedule.starts[part]]
        last = len(own) - schedule.minutes[part][-1]
        timings = [
            s
            for s in product(*(each[:70] for each in ranges))
            if list(s) == sorted(s) and own.index(s[-1]) <= last
        ]
        every.append(
            list(
                filter(
                    None,
                    (
                        plain.line(line, schedule.order[part], s, by_minute)
                        for s in timings[:: 1 + len(timings) // 3000]
                    ),
                )
            )
        )
    for price in (0.0, 0.02, 100.0):
        plan = plan_of(plant, schedule.order, schedule.line_of)
        retime(plant, make_timer(plant), plan, 60 * price, False)
        timed = PlanFindings(plant, shop, sc.Machine(), None).schedule_of(plan)
        twt, *_, cost = plain.figures(timed, by_minute)
        assert (
            cost + price * twt
            <= sum(min(f[-1] + price * f[0] for f in each) for each in every) + 1e-6
        )


@pytest.mark.parametrize("seed", range(6))
def test_on_one_machine_ties_go_to_less_changeover_time(seed):
    made = sc.generate(6, tightness=0.1 * seed, setup_severity=1, seed=seed)
    instance = sc.Instance([replace(job, due=2 * job.due) for job in made.jobs], made.setups + 10)
    for objective in ("energy", "changeovers"):
        front = PlainShop(instance.changed(lines=[sc.Line("L")])).front(objective)
        for algorithm in ("auto", "exact"):
            result = sc.solve(instance, algorithm, objective=objective, iterations=50)
            assert np.array(rows_of(result)) == pytest.approx(np.array(front))
            assert (result.proof.least_energy, result.proof.least_setups) == (
                objective == "energy",
                objective != "energy",
            )
