"""The three questions, on plants so small that the answers can be worked out on paper."""

from dataclasses import replace

import pytest

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.metrics.site_cost import site_cost
from sched_core.metrics.what_if import Repricer, Scenario
from sched_core.model.calendar import Calendar
from sched_core.model.prices import Series
from sched_core.reports.what_if.answers import answer_to
from sched_core.reports.what_if.gains import describe_gain, describe_peak_gain
from sched_core.running.questions import CheapestTariff, InHand, LowerCap, MoreSun
from tests.planning.plans import at
from tests.records import finished

FLAT = sc.Prices(sc.Tariff(0.2), name="Flat")
NO_IDLING = sc.Machine(idle_kw=0)


def together(due=60, starts=(0, 0)):
    """Two jobs of an hour and 100 kW, each on its own line, from Monday 06:00."""
    jobs = [sc.Job(name, 60, due, power_kw=100) for name in "AB"]
    shop = sc.Instance(jobs, calendar=Calendar(at("06:00")), lines=[sc.Line("L1"), sc.Line("L2")])
    return sc.Schedule(shop, [0, 1], NO_IDLING, starts, lines=[0, 1])


def scenario(**site):
    return Scenario("Now", FLAT, None, 0.0, site=sc.Site(**site))


def sun_at_noon(kw):
    edges = [at(time).timestamp() for time in ("00:00", "11:00", "13:00")]
    return sc.Power(Series([*edges, at("00:00", 30).timestamp()], [0, kw, 0], at("00:00").tzinfo))


def answered(question):
    plans = [replace(each, budget=Budget(iterations=200)) for each in question.searches(1.0)]
    searches = list(map(finished, plans))
    found = [s for each in searches for result in each.results.values() for s in result.front]
    failures = [text for each in searches for text in each.failures.values()]
    return answer_to(question, found, failures), len(searches)


def test_a_lower_cap_costs_the_hour_that_one_job_must_wait():
    in_hand = InHand(together(), (), scenario(demand_charge=10, power_cap=200))
    answer, searches = answered(LowerCap(in_hand, 100))
    assert (searches, answer.sentence) == (
        2,
        "Going from 200 kW to 100 kW costs 1 weight × h of tardiness: 1 of 2 jobs late, against "
        "no job late. It saves 1,000 EUR of demand charges.",
    )


def test_a_plan_in_hand_that_keeps_the_lower_cap_spares_the_search():
    in_hand = InHand(together(120), (together(120, (0, 60)),), scenario())
    answer, searches = answered(LowerCap(in_hand, 50))
    assert searches == 0 and answer.sentence.startswith("Going from 200 kW to 150 kW costs nothing")
    assert "counts from the chosen plan's peak" in answer.basis


def test_a_cap_that_no_plan_can_keep_names_the_job():
    in_hand = InHand(together(), (), scenario(power_cap=200))
    answer, _ = answered(LowerCap(in_hand, 150))
    assert "No plan can keep the cap of 50 kW. Job A alone draws" in answer.sentence
    assert answered(LowerCap(in_hand, 200))[0].sentence.startswith("Nothing would be left of 200")


def test_a_tariff_wins_by_its_own_best_plan():
    """As they stand, the jobs would pay 0.3 a kWh under the one that is cheap at noon."""
    noon = sc.Prices(sc.Tariff(0.3, [(0, 12 * 60, 14 * 60, 0.1)]), name="Noon")
    in_hand = InHand(together(600), (), scenario())
    answer, searches = answered(CheapestTariff(in_hand, (FLAT, noon)))
    assert (searches, answer.sentence) == (
        2,
        "Noon is the cheapest: the site pays 20.00 EUR for 1 day, 20.00 EUR less than with Flat.",
    )
    with_load = replace(in_hand, scenario=scenario(load=50))
    assert answered(CheapestTariff(with_load, (FLAT, noon)))[0].sentence.startswith("Flat is the")
    with pytest.raises(sc.InputError, match="different currencies"):
        CheapestTariff(in_hand, (FLAT, replace(noon, currency="USD")))


def test_the_site_pays_its_other_load_and_its_days_share_of_the_peak():
    now = scenario(demand_charge=31, load=50, solar=sun_at_noon(80), feed_in=0.1)
    energy = 0.2 * (200 + 22 * 50) - 0.1 * 2 * 30
    assert site_cost(now.applied_to(together()), 1440) == pytest.approx(energy + 250)


def test_more_sun_is_used_by_waiting_for_noon():
    in_hand = InHand(together(600), (), scenario(solar=sun_at_noon(100), feed_in=0.05))
    answer, _ = answered(MoreSun(in_hand))
    assert answer.sentence == (
        "200 kWh more, with a plan that is no later; its bill is 30.00 EUR lower."
    )


def test_sun_that_the_other_load_takes_needs_no_search():
    in_hand = InHand(together(600, (300, 360)), (), scenario(load=150, solar=sun_at_noon(100)))
    answer, searches = answered(MoreSun(in_hand))
    assert searches == 0 and answer.sentence.startswith("None: the site already uses all of the")


def test_a_replan_says_what_it_gains():
    before, after = Repricer([together()]), Repricer([together(), together(starts=(0, 60))])
    assert describe_gain(before, after, scenario(demand_charge=10)).startswith(
        "Planning for these settings gains 990 EUR"
    )
    assert "gained nothing" in describe_gain(before, after, scenario(demand_charge=0.01))
    capped = Repricer(after.schedules[1:])
    assert "cap of 100 kW costs 1 weight × h of tardiness: no. 1 has" in describe_gain(
        before, capped, scenario(power_cap=100)
    )
    assert describe_peak_gain(before, after, scenario()) == (
        "Planning for the peak lowers it from 200 kW to 100 kW with 1 of 2 jobs late."
    )
