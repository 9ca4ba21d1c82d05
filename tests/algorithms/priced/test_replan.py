import math
from dataclasses import replace
from datetime import datetime
from itertools import combinations_with_replacement, permutations
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.priced.plant import under_prices
from sched_core.algorithms.priced.replan import Replanner
from sched_core.algorithms.priced.timing import make_timer, retime
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget, Run
from sched_core.algorithms.shop.plans import evaluate, plan_of
from sched_core.model.plant import make_plant
from sched_core.model.prices import Series
from sched_core.model.pricing import OBJECTIVES
from tests.helpers import SHARED, needs_shared, plain_front

MACHINES = [
    sc.Machine(idle_kw=6, switch_kwh=0.3, switch_minutes=2),
    sc.Machine(idle_kw=6, switch_kwh=0.1, switch_minutes=3.5),
    sc.Machine(idle_kw=6, switch_kwh=0.2, switch_minutes=0),
    sc.Machine(idle_kw=2, switches_off=False),
    sc.Machine(idle_kw=0),
]


def small_case(seed, size, unit=1.0):
    random = np.random.default_rng(seed)

    def times(most, shape=None):
        return unit * random.integers(0, most / unit, shape)

    jobs = [
        sc.Job(str(j), 1 + times(5), times(6 * size), float(random.integers(4)), 1.0 + j * 7 % 10)
        for j in range(size)
    ]
    values = random.integers(-4, 10, 200).repeat(2) / 10
    prices = sc.Prices(Series(60 * np.arange(401), values))
    return sc.Instance(jobs, times(5, (size, size)), times(3, size)), MACHINES[seed % 5], prices


def plain_figures(instance, machine, prices, order, starts):
    """(TWT, cost), minute by minute."""
    values = prices.source.values

    def pay(kw, begin, end):
        minutes = range(int(begin + 1e-9), math.ceil(end - 1e-9))
        return sum(kw * values[m] * (min(end, m + 1) - max(begin, m)) for m in minutes) / 60

    twt, cost, free = 0, 0, None
    for index, start in zip(order, starts, strict=True):
        job = instance.jobs[index]
        if free is None:
            cost += pay(machine.idle_kw, start - instance.first_setups[index], start)
        elif start - free <= machine.break_even_minutes + 1e-9:
            cost += pay(machine.idle_kw, free, start)
        elif length := machine.switch_minutes:
            cost += pay(60 * machine.switch_kwh / length, start - length, start)
        else:
            cost += machine.switch_kwh * values[int(start + 1e-9)]
        free = start + job.minutes
        cost += pay(job.power_kw, start, free)
        twt += job.weight * max(0, free - job.due)
    return twt, cost


def all_starts(instance, order, finish_by):
    earliest, free, before = [], 0, None
    for job in order:
        setup = instance.first_setups[job] if before is None else instance.setups[before, job]
        earliest.append(math.ceil(free + setup - 1e-9))
        free, before = earliest[-1] + instance.minutes[job], job
    for delays in combinations_with_replacement(
        range(math.floor(finish_by - free) + 1), len(order)
    ):
        yield np.add(earliest, delays)


@pytest.mark.parametrize("seed", range(20))
def test_start_times_are_optimal_and_costed_as_plain_python_does(seed):
    instance, machine, prices = small_case(seed, 1 + seed % 4, 1 if seed % 3 else 0.25)
    order = np.arange(len(instance), dtype=np.uint16)
    finish_by = sc.Schedule(instance, order).ends[-1] + 13
    plant = make_plant(instance, machine, OBJECTIVES["cost"])
    plant = under_prices(plant, instance, prices, finish_by, True)
    every = [
        plain_figures(instance, machine, prices, order, s)
        for s in all_starts(instance, order, finish_by)
    ]
    for price in (0.0, 0.01, 0.1, 100.0):
        plan = plan_of(plant, order, 0 * order)
        retime(plant, make_timer(plant), plan, 60 * price, False)
        figures = evaluate(plant, plan, starts := np.zeros(len(order)))
        twt, cost = plain_figures(instance, machine, prices, order, starts)
        assert cost + price * twt == pytest.approx(min(c + price * t for t, c in every), abs=1e-7)
        assert figures[:2] == pytest.approx((twt, 60 * cost))
        schedule = sc.Schedule(instance, order, machine, starts, sc.Pricing(prices))
        assert (schedule.twt, schedule.cost) == pytest.approx((twt, cost), abs=1e-6)


@pytest.mark.parametrize("waiting", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_auto_finds_the_whole_enumerated_front(seed, waiting):
    instance, machine, prices = small_case(seed, 4)
    finish_by = instance.minutes.sum() + 12
    points = []
    for order in permutations(range(4)):
        for starts in list(all_starts(instance, order, finish_by))[: None if waiting else 1]:
            points.append(
                tuple(np.round(plain_figures(instance, machine, prices, order, starts), 6))
            )
    pricing = sc.Pricing(prices, finish_by=finish_by, waiting=waiting)
    result = sc.solve(instance, machine=machine, pricing=pricing, iterations=1000)
    assert result.points == pytest.approx(np.array(plain_front(points)), abs=2e-6)
    assert not result.retimed
    assert waiting or not any(each.waits.any() for each in result.front)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_s_own_figures_are_the_schedules(seed):
    instance, machine, prices = small_case(seed, 14, 1 if seed % 2 else 0.25)
    pricing = sc.Pricing(prices, finish_by=130, waiting=seed < 4)
    replanner = Replanner(run := Run(instance, machine, Budget(iterations=30), pricing=pricing))
    replanner.search(ALGORITHMS["auto"], ALGORITHMS["auto"].parameters())
    front = np.array([(each.twt, each.cost) for each in replanner.schedules()])
    for twt, cost in run.history[-1].points:
        assert ((front <= (twt + 1e-5, cost + 1e-5)).all(axis=1)).any()
    assert max(each.ends[-1] for each in replanner.schedules()) <= 130


def test_same_seed_same_front_and_never_behind_the_retimed_blind_front():
    instance, machine, prices = small_case(1, 9)
    options = {"machine": machine, "pricing": sc.Pricing(prices, finish_by=90)}
    one, other = (sc.solve(instance, iterations=40, threads=2, **options) for _ in range(2))
    assert one.to_dict()["front"] == other.to_dict()["front"]
    retimed = sc.solve(instance, "exact", **options)
    assert retimed.retimed and not retimed.proof.whole_front
    assert {tuple(s.order) for s in retimed.front} <= {tuple(s.order) for s in retimed.price_blind}
    assert all((one.points <= point + 1e-6).all(axis=1).any() for point in retimed.points)


def test_finish_by_by_default_tight_and_impossible():
    instance, machine, prices = small_case(2, 6)
    ends = [sc.Schedule(instance, order).ends[-1] for order in permutations(range(6))]

    def solve(finish_by):
        pricing = sc.Pricing(prices, finish_by=finish_by)
        return sc.solve(instance, machine=machine, pricing=pricing, iterations=50)

    usual = solve(None)
    assert usual.finish_by == max(instance.due.max(), usual.price_blind[0].ends[-1])
    assert {each.ends[-1] for each in solve(min(ends)).front} == {min(ends)}
    with pytest.raises(
        sc.InputError, match=f"earliest end found is .* after {min(ends):g} working"
    ):
        solve(min(ends) - 1)
    with pytest.raises(sc.InputError, match=r"ends on Thu 1 Jan 1970 06:40.*repeat"):
        solve(401)


def test_a_flat_price_makes_no_job_wait():
    result = sc.solve(
        sc.generate(10, tightness=0.1),
        pricing=sc.Pricing(sc.Prices(sc.Tariff(0.2))),
        iterations=100,
    )
    assert not any(each.waits.any() for each in result.front)
    assert [each.cost for each in result.front] == pytest.approx(
        [0.2 * s.energy_kwh for s in result.front]
    )


@needs_shared
def test_the_worked_week():
    zone = {"timezone": "Europe/Berlin"}
    files = SHARED / "jobs" / "clean_jobs.csv", SHARED / "jobs" / "clean_setups.csv"
    week = sc.read(*files, start="2025-05-05 06:00", **zone)
    machine = sc.Machine(idle_kw=12, switch_kwh=6, switch_minutes=10)
    prices = sc.read_prices(SHARED / "prices" / "smard_2025-05.csv", column="Deutschland", **zone)
    pricing = sc.Pricing(
        prices, finish_by=datetime(2025, 5, 7, 6, tzinfo=ZoneInfo("Europe/Berlin"))
    )
    listed = sc.Schedule(week, range(8), machine, pricing=pricing)
    assert (listed.twt, listed.energy_kwh, round(listed.cost, 4)) == (5542, 995.525, 87.5702)
    front = sc.solve(week, machine=machine, pricing=pricing, iterations=2000).front
    assert (front[0].twt, round(front[0].cost, 4), round(front[-1].cost, 4)) == (
        0,
        73.6737,
        63.6804,
    )


def test_the_least_late_plan_waits_for_cheap_hours_though_durations_are_not_whole_minutes():
    jobs = [sc.Job("a", 10.5, 1, 9), sc.Job("b", 10.5, 2), sc.Job("stock", 60, 1000)]
    dear_at_first = sc.Tariff(0.1, [(day, 0, 300, 0.9) for day in range(7)])
    front = sc.solve(
        sc.Instance(jobs), pricing=sc.Pricing(sc.Prices(dear_at_first)), iterations=20
    ).front
    assert front[0].twt == 9 * 9.5 + 19
    assert front[0].starts.tolist() == [0, 10.5, 310]  # The restart too is cheap then.


def test_a_first_phase_that_finds_no_valid_plan_is_tried_again_with_most_of_the_time():
    auto, budgets = ALGORITHMS["auto"], []

    def fail_once(part, parameters):
        budgets.append(part.budget.seconds)
        if len(budgets) == 2:
            auto.shop_search(part, parameters)  # A shop so small is soon proven.

    shop = sc.generate(4).changed(lines=[sc.Line("A"), sc.Line("B")])
    run = Run(shop, sc.Machine(), Budget(seconds=1e6), pricing=sc.Pricing(sc.Prices(sc.Tariff(1))))
    replanner = Replanner(run)
    retiming_only = replace(auto, shop_search=fail_once, searches_under_prices=False)
    replanner.search(retiming_only, auto.parameters())
    assert budgets == pytest.approx([0.8e6, 0.8e6], rel=1e-3)
    assert replanner.schedules()[0].twt == sc.solve(shop, "exact").front[0].twt
