from dataclasses import replace

import numpy as np
import pytest

import sched_core as sc
from sched_core.experiments.record import View
from sched_core.metrics.what_if import Repricer, Scenario
from sched_core.plots.bill.bills import bills_figure
from sched_core.reports.sentences import describe_cheapest, describe_what_if
from sched_core.reports.what_if.scenarios import scenario_columns
from sched_core.storage.packing import pack_view
from sched_core.storage.unpacking import unpack_view
from tests.records import blind_plan
from tests.shops import random_shop
from tests.sites import STARTS, random_pricing, starting


def in_hand(seed):
    shop = random_shop(3 * seed + 1, 9, 3, hours=seed % 3 > 0, strict=0)
    instance, random = starting(shop, STARTS[seed % 4]), np.random.default_rng(seed)
    plans = [sc.Schedule(instance, random.permutation(9)) for _ in range(8)]
    front = Repricer([each.held(random.integers(0, 200, 9) * 1.0) for each in plans])
    pricing = random_pricing(seed)
    site = replace(pricing.site, solar=replace(pricing.site.solar, kwp=30))
    return front, Scenario("Now", pricing.prices, pricing.carbon, 4.0, 0.01, site)


@pytest.mark.parametrize("seed", range(6))
def test_every_slider_gives_the_figures_of_each_plan_by_itself(seed):
    front, now = in_hand(seed)
    for scenario in (
        now,
        now.scaled(level=1.5, peak=2, demand_level=3),
        now.scaled(demand_level=0),
        now.with_site(solar_kwp=90),
        now.with_site(solar_kwp=0, load=None),
        replace(now, idle_kw=40),
    ):
        plans = [scenario.applied_to(each) for each in front.schedules]
        assert front.bills(scenario) == pytest.approx([each.cost for each in plans], abs=1e-5)
        peaks = [each.peak_kw for each in plans]
        assert front.metered(scenario).peaks_kw == pytest.approx(peaks, abs=1e-5)


def test_a_plan_above_the_cap_is_never_the_cheapest():
    front, now = in_hand(0)
    now = replace(now, lateness_cost=1000)
    peaks, first = front.metered(now).peaks_kw, front.cheapest(now)
    assert peaks.min() < peaks[first] - 0.01
    capped = now.with_site(power_cap=peaks[first] - 0.01)
    chosen = [front.cheapest(capped), *front.switches(capped, "demand_level").schedules]
    assert (peaks[chosen] < peaks[first]).all()
    assert "within the cap" in describe_cheapest(front, capped)
    assert describe_what_if(front.schedules[first], capped).endswith("and pass the cap.")
    assert front.cheapest(now.with_site(power_cap=peaks[first])) == first


def test_a_cap_that_no_plan_in_hand_keeps_recommends_none():
    front, now = in_hand(1)
    capped = now.with_site(power_cap=1)
    assert front.cheapest(capped) is None
    assert describe_cheapest(front, capped).startswith("No schedule in hand keeps the cap of 1 kW")
    traces = [trace.name for trace in bills_figure(front, capped, 0, shows_peaks=True).data]
    assert traces == ["Schedules", "Above the cap", "Cap"]
    table = scenario_columns(front, front.schedules[0], [capped, replace(now, name="No cap")])
    assert table.set_index("").loc["Cheapest overall", "Now"] == "None keeps the cap"


def test_a_scenario_is_stored_with_its_site():
    _, now = in_hand(1)
    view = View(0, now.scaled(demand_level=1.5).with_site(solar_kwp=45, power_cap=70), (now,))
    assert unpack_view(pack_view(view), blind_plan()) == view
