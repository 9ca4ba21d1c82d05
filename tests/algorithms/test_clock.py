"""Searches on a processor clock that ticks as seldom as Windows's."""

import time
from functools import partial

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.clock import COARSEST_TICK, Stopwatch
from sched_core.algorithms.priced.finishing import Finisher
from sched_core.algorithms.priced.plant import under_prices
from sched_core.algorithms.priced.timing import make_timer, tidy
from sched_core.algorithms.run import Budget, Run
from sched_core.algorithms.shop.plans import PlanFindings, plan_of
from sched_core.model.plant import make_plant

PRICING = sc.Pricing(sc.Prices(sc.Tariff(0.1, [(day, 0, 300, 0.9) for day in range(7)])))
SHOP = sc.generate(12).changed(lines=[sc.Line("A"), sc.Line("B")])


class Clocks:
    """Both of the system's, moved by the test."""

    def __init__(self, monkeypatch, tick, used=0.0):
        self.wall, self.used = 100.0, used
        monkeypatch.setattr(time, "perf_counter", lambda: self.wall)
        monkeypatch.setattr(time, "thread_time", lambda: self.used // tick * tick)

    def work(self, seconds):
        self.wall += seconds
        self.used += seconds


@pytest.fixture
def between_ticks(monkeypatch):
    monkeypatch.setattr(time, "thread_time", lambda: 7.0)


@pytest.mark.parametrize("since_tick", [0.0, 0.008, 0.0155])
def test_short_work_is_measured_whether_or_not_a_tick_falls_into_it(since_tick, monkeypatch):
    clocks = Clocks(monkeypatch, COARSEST_TICK, since_tick)
    stopwatch, readings = Stopwatch(), []
    for _ in range(100):
        clocks.work(0.001)
        readings.append(stopwatch.seconds)
    worked = np.arange(1, 101) / 1000
    assert readings[:15] == pytest.approx(worked[:15])
    assert readings == pytest.approx(worked, abs=COARSEST_TICK)
    assert readings == sorted(readings)


@pytest.mark.parametrize(("tick", "expected"), [(1e-9, 0.002), (COARSEST_TICK, COARSEST_TICK)])
def test_waiting_for_a_core_counts_for_a_tick_at_most(tick, expected, monkeypatch):
    clocks = Clocks(monkeypatch, tick)
    stopwatch = Stopwatch()
    clocks.work(0.002)
    clocks.wall += 5
    assert stopwatch.seconds == pytest.approx(expected)


def test_work_off_the_clock_never_turns_a_run_s_time_back(monkeypatch):
    clocks = Clocks(monkeypatch, COARSEST_TICK)
    run, readings = Run(SHOP, sc.Machine(), Budget(seconds=1)), []
    for _ in range(30):
        clocks.work(0.001)
        with run.off_the_clock():
            clocks.work(0.007)
        readings.append(run.seconds)
    assert readings[0] == pytest.approx(0.001)
    assert np.diff(readings).min() > -1e-9


@pytest.mark.usefixtures("between_ticks")
@pytest.mark.parametrize("problem", [sc.generate(12), SHOP], ids=["one machine", "lines"])
def test_a_priced_search_keeps_time_back_for_each_plan(problem):
    run = Run(problem, sc.Machine(), Budget(seconds=1000), pricing=PRICING)
    plant = make_plant(problem, run.machine, run.objective)
    plant = under_prices(plant, problem, PRICING.prices, 3000, True)
    plans = PlanFindings(plant, problem, run.machine, PRICING)
    plans.begin_with([plan_of(plant, range(12), [0] * 12)])
    run.keep(plans)
    tidy_plan = partial(tidy, plant, make_timer(plant))
    alone, with_others = (Finisher(run, plans, tidy_plan, others) for others in (0, 10**9))
    assert 0 < alone.seconds_needed() <= 2 * COARSEST_TICK
    # Reading takes time only with several lines, and then at most a fifth of the budget.
    reading = 200 if problem.has_lines else 0
    assert with_others.seconds_needed() == pytest.approx(reading, abs=COARSEST_TICK)


@pytest.mark.usefixtures("between_ticks")
@pytest.mark.parametrize("algorithm", ["auto", "iaco", "nsga2", "edd"])
def test_a_run_shorter_than_a_tick_has_times_that_can_be_divided_by(algorithm):
    result = sc.solve(sc.generate(30), algorithm, iterations=40)
    times = [each.seconds for each in result.history]
    assert 0 < times[0] <= times[-1] == result.seconds
    assert times[:-1] == sorted(set(times[:-1]))


@pytest.mark.parametrize("pricing", [None, PRICING], ids=["price-blind", "priced"])
@pytest.mark.parametrize("seconds", [0.001, 0.1])
def test_a_time_budget_ends_with_a_front_on_a_coarse_clock(seconds, pricing, monkeypatch):
    fine = time.thread_time
    monkeypatch.setattr(time, "thread_time", lambda: fine() // COARSEST_TICK * COARSEST_TICK)
    seen = []
    result = sc.solve(SHOP, pricing=pricing, seconds=seconds, on_progress=seen.append)
    assert result.front and not any(each.breaches for each in result.front)
    assert all(each.seconds > 0 for each in [*seen, result])
