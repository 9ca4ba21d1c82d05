"""A gain is stated against a plan for the same work, and rounding neither hides nor invents one."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import sched_core as sc
from sched_core.metrics.baseline import LISTED, baseline_of, listed_plan
from sched_core.model.calendar import Calendar
from sched_core.model.prices import Series
from sched_core.reports import sentences
from sched_core.wording.amounts import change, from_to, rounded_down
from tests.shops import random_shop

START = datetime(2025, 5, 5, 6, tzinfo=UTC)


def hourly(values):
    edges = int(START.timestamp()) + 3600 * np.arange(len(values) + 1)
    return sc.Pricing(sc.Prices(Series(edges, np.array(values), UTC)))


def answer_for(instance, **options):
    result = sc.solve(instance, iterations=5, **options)
    return sentences.describe_answer("It", result.front[0], {"Auto": result})


@pytest.mark.parametrize("seed", range(12))
def test_the_listed_plan_on_one_machine_is_the_rules(seed):
    shop = random_shop(seed, 8, 1)
    shop = sc.Instance([replace(job, line=None, firm=False) for job in shop.jobs])
    rule = sc.solve(shop, "as-listed").front[0]
    assert listed_plan(shop, sc.Machine()).sequence == rule.sequence


def test_the_baseline_does_not_stand_idle_for_a_pin():
    jobs = [sc.Job("pin", 60, 400, fixed_start=300), sc.Job("a", 60, 410), sc.Job("b", 60, 420)]
    assert answer_for(sc.Instance(jobs)).endswith("It saves nothing against the listed order.")


def test_a_baseline_that_keeps_the_rules_goes_before_a_less_late_one():
    jobs = [sc.Job("firm", 60, 100, firm=True), sc.Job("b", 60, 60, 5)]
    shop = sc.Instance(jobs, lines=[sc.Line("A"), sc.Line("B", [None, 6000])])
    assert baseline_of(sc.Schedule(shop, [0, 1]), {}).title == LISTED


def test_a_saving_against_a_baseline_above_the_cap_says_so():
    jobs = [sc.Job(name, 60, 600, power_kw=100) for name in "ab"]
    shop = sc.Instance(jobs, lines=[sc.Line("A"), sc.Line("B")], calendar=Calendar(START))
    site = sc.Site(power_cap=150, demand_charge=10)
    assert answer_for(shop, pricing=hourly([0.2] * 48), site=site).endswith("which passes the cap.")


def test_work_that_is_done_is_no_saving():
    shop = sc.Instance(
        [sc.Job(name, 60, 600, power_kw=100) for name in "ab"], calendar=Calendar(START)
    )
    pricing = hourly([0.2] * 48)
    results = {"Auto": sc.solve(shop, pricing=pricing, iterations=5)}
    rest = sc.Schedule(sc.Instance(shop.jobs[1:], calendar=shop.calendar), [0], pricing=pricing)
    assert "saves nothing" in sentences.describe_saving("It", rest, results)
    assert not sentences.describe_gain_from_prices(rest, results)


def test_downtime_is_no_loss():
    shop = sc.Instance([sc.Job("a", 60, 60), sc.Job("b", 60, 120)], calendar=Calendar(START))
    results, stop = {"Auto": sc.solve(shop, iterations=5)}, (START, START + timedelta(hours=5))
    down = sc.Schedule(shop.changed(lines=[sc.Line("A", downtime=[stop])]), [0, 1])
    assert down.twt > 0 and baseline_of(down, results).schedule.twt == down.twt


def test_a_baseline_without_a_price_is_not_said_to_cost_the_same():
    jobs = [sc.Job("a", 60, None, release=120), sc.Job("b", 60, None), sc.Job("c", 60, None)]
    plan = sc.Schedule(
        sc.Instance(jobs, calendar=Calendar(START)), [1, 2, 0], pricing=hourly([0.1] * 3)
    )
    assert sentences.describe_answer("It", plan, {}).endswith("which outruns the prices.")


def test_rounding_makes_no_false_claim():
    assert [rounded_down(each) for each in (100.6, 0.29, 12.39)] == ["100", "0.29", "12.3"]
    assert from_to(100.49, 100.51, "EUR") == "from 100.49 to 100.51 EUR"
    assert from_to(1000.4, 1200.2, "EUR") == "from 1,000 to 1,200 EUR"
    assert change(100000.01, 100000) == "under 0.01 % more"
    assert (change(0.01, 1000), change(0, 1000)) == ("over 99.9 % less", "100 % less")
