"""Shops whose lines are tied, against a plain evaluator and its enumeration."""

from dataclasses import replace

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.failure import NoValidPlanError
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget, Run
from sched_core.algorithms.shop import search
from sched_core.algorithms.shop.tied.searchers import TiedBreeder
from sched_core.model.calendar import Calendar, Shift
from sched_core.model.prices import Period
from tests.shops import HORIZON, START
from tests.tied_shops import PlainTiedShop, random_tied_shop

HOURLY = sc.Prices(
    sc.Tariff(
        0.1,
        tuple(
            Period(day, 60 * hour, 60 * hour + 60, 0.4)
            for day in range(7)
            for hour in range(0, 24, 2)
        ),
    )
)


def front_or_none(instance, algorithm, **options):
    try:
        return sc.solve(instance, algorithm, **options)
    except NoValidPlanError as error:
        assert error.closest.breaches
        return None


def assert_true_figures(plain, schedule):
    figures = plain.figures(schedule)
    assert figures is not None and not schedule.breaches
    assert (schedule.time_score, 60 * schedule.energy_kwh, schedule.setup_minutes) == pytest.approx(
        (figures[0], figures[1], figures[3])
    )


@pytest.mark.parametrize("seed", range(24))
def test_auto_equals_enumeration(seed):
    instance = random_tied_shop(seed, 4 + seed % 2, 2, hours=seed % 4 == 1, makespan=seed % 3 == 2)
    plain = PlainTiedShop(instance)
    result = front_or_none(instance, "auto", objective="changeovers", iterations=32)
    expected = [point[:2] for point in plain.front("changeovers")]
    assert ([] if result is None else list(map(tuple, result.points))) == expected
    for schedule in result.front if result else ():
        assert_true_figures(plain, schedule)


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_of_the_enumeration_beats_the_exact_front_in_energy(seed):
    instance = random_tied_shop(seed, 5, 2, hours=seed % 4 == 1, strict=0)
    plain, result = PlainTiedShop(instance), front_or_none(instance, "exact")
    for point in plain.front():
        assert (result.points <= np.array(point[:2]) + 1e-6).all(axis=1).any()
    for schedule in result.front if result else ():
        assert_true_figures(plain, schedule)


@pytest.mark.parametrize("algorithm", sorted(set(ALGORITHMS) - {"exact"}))
def test_every_algorithm_keeps_the_rules_and_states_true_figures(algorithm):
    solved = 0
    for seed in range(12):
        instance = random_tied_shop(seed, 12, 3, hours=seed % 2, strict=0, makespan=seed % 4 == 3)
        result = front_or_none(instance, algorithm, iterations=8)
        for schedule in result.front[:4] if result else ():
            assert_true_figures(PlainTiedShop(instance), schedule)
        solved += bool(result)
    assert solved >= 9


@pytest.mark.parametrize("seed", range(16))
def test_the_figures_that_an_anneal_keeps_up_are_those_of_its_plans(seed):
    """It times only what a move changes, so any dependency that it missed would show here."""
    instance = random_tied_shop(
        seed, 40, 4, hours=seed % 2, strict=0.03 * (seed % 3), makespan=seed % 4 > 1
    )
    run = Run(instance, sc.Machine(), Budget(iterations=12, seed=seed))
    plans = search.first_findings(run)
    searcher = TiedBreeder(search.search_setup(run, plans, False), seed, 0)
    searcher._sequence = None  # Annealing the orders' sequence keeps no running figures.
    for _ in range(12):
        searcher.work(plans.archive, 0.5, 1)
        totals = searcher._annealer.current.totals[0]
        tied = searcher._tied
        row = plans.row_of(tied.turns, tied.timetable.slots["line"][tied.turns])
        assert plans.evaluate(row) == pytest.approx(tuple(totals), abs=1e-6)
    for point, schedule in zip(run.points(), run.front(), strict=True):
        assert (schedule.time_score, schedule.spent) == pytest.approx(tuple(point))
        assert not schedule.breaches


@pytest.mark.parametrize("algorithm", ["auto", "edd", "nsga2"])
@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_under_prices_jobs_wait_and_the_bill_is_true(seed, algorithm):
    instance = random_tied_shop(seed, 10, 3, hours=True, strict=0, makespan=seed == 4)
    pricing = sc.Pricing(HOURLY, finish_by=2000)
    result = sc.solve(instance, algorithm, pricing=pricing, iterations=40)
    moments = instance.calendar.to_clock(0)[0] + np.arange(HORIZON) * np.timedelta64(1, "m")
    prices = np.array([0.1 if each.hour % 2 else 0.4 for each in moments])
    plain = PlainTiedShop(instance)
    for schedule in result.front[:: max(len(result.front) // 6, 1)]:
        assert_true_figures(plain, schedule)
        assert schedule.cost == pytest.approx(plain.figures(schedule, prices)[4], abs=1e-5)
        assert schedule.end <= 2000
    assert result.front[-1].cost < min(each.cost for each in result.price_blind)


def test_a_flat_price_leaves_no_wait():
    instance = random_tied_shop(2, 10, 3, hours=True, strict=0)
    lines = [replace(line, idle_kw=0.0, switch_kwh=0.0) for line in instance.lines]
    pricing = sc.Pricing(sc.Prices(sc.Tariff(0.2)), finish_by=2000)
    result = sc.solve(instance.changed(lines=lines), pricing=pricing, iterations=40)
    assert not any(schedule.holds.any() for schedule in result.front)


@pytest.mark.parametrize("seed", range(12))
def test_a_schedule_without_starts_is_timed_by_the_rules(seed):
    instance = random_tied_shop(seed, 14, 3, hours=seed % 2, strict=0)
    instance = instance.changed(jobs=[replace(job, fixed_start=None) for job in instance.jobs])
    plain, order = PlainTiedShop(instance), np.random.default_rng(seed).permutation(14)
    dispatched = sc.Schedule(instance, order)
    given = sc.Schedule(instance, dispatched.order, lines=dispatched.lines)
    for schedule in (dispatched, given, given.without_holds()):
        assert_true_figures(plain, schedule)
        assert not schedule.holds.any()


def test_searching_from_a_plan_keeps_it_or_finds_better():
    instance = random_tied_shop(4, 20, 3, strict=0)
    start = sc.solve(instance, iterations=30).front[0]
    again = sc.solve(instance, iterations=2, seed=2, start_from=start)
    assert again.front[0].twt <= start.twt
    assert not any(each.breaches for each in again.front)


def test_the_same_seed_gives_the_same_front_on_two_threads():
    instance = random_tied_shop(7, 25, 3, strict=0)
    one, other = (sc.solve(instance, iterations=16, threads=2).points for _ in range(2))
    assert np.array_equal(one, other)


def test_a_start_that_breaks_a_pin_leaves_no_trace_on_the_front():
    jobs = [sc.Job("a", 10, 10, line="1"), sc.Job("b", 10, 100, after="a"), sc.Job("c", 10, 100)]
    instance = sc.Instance(jobs, lines=[sc.Line("1"), sc.Line("2")])
    start = sc.Schedule(instance, [0, 1, 2], lines=["2", "1", "1"])
    assert not any(
        each.breaches for each in sc.solve(instance, iterations=8, start_from=start).front
    )


def chain_by_day_and_night(steps):
    """Each step is a line and its minutes. The plan starts at midnight, with the day's shift."""
    day, night = ([Shift(at, begin, begin + 720) for at in range(7)] for begin in (0, 720))
    lines = [
        sc.Line("day", shifts=day),
        sc.Line("night", shifts=night),
        sc.Line("late", shifts=night),
    ]
    jobs = [
        sc.Job(f"j{at}", minutes, None, line=line, after=[f"j{at - 1}"] if at else [])
        for at, (line, minutes) in enumerate(steps)
    ]
    calendar = Calendar(START.replace(month=6, hour=0))
    instance = sc.Instance(jobs, calendar=calendar, lines=lines, time_objective="makespan")
    return sc.solve(instance, iterations=2).front[0]


def test_a_job_of_no_minutes_passes_the_chain_on():
    plan = chain_by_day_and_night([("night", 100), ("day", 0), ("late", 10)])
    assert plan.makespan == 1440 + 720 + 10 and not plan.breaches


def test_a_long_chain_waits_for_each_next_shift():
    plan = chain_by_day_and_night([("day", 10), ("night", 10)] * 20)
    assert plan.makespan == 39 * 720 + 10 and not plan.breaches
