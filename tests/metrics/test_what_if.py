from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import sched_core as sc
from sched_core.files.cells.shifts import parse_shifts
from sched_core.files.prices.tariffs import presets
from sched_core.metrics.energy import energy_parts, power_steps
from sched_core.model.calendar import Calendar
from sched_core.model.prices import Series
from tests.records import priced_record

BERLIN = ZoneInfo("Europe/Berlin")


@pytest.fixture(scope="module")
def record():
    return priced_record()


def test_all_at_once_equals_one_by_one(record):
    front, scenario = record.repricer, replace(record.view.what_if, idle_kw=70)
    assert front.bills(scenario) == pytest.approx(
        [scenario.applied_to(s).cost for s in front.schedules]
    )


@pytest.mark.parametrize("lever", ["level", "peak"])
def test_the_choice_changes_where_the_chart_says(record, lever):
    front, scenario = record.repricer, replace(record.view.what_if, lateness_cost=0.2)
    factors, best = front.switches(scenario, lever)
    assert len(best) > 1
    for factor, before, after in zip(factors[1:], best, best[1:], strict=False):
        assert front.cheapest(scenario.scaled(**{lever: factor - 0.01})) == before
        assert front.cheapest(scenario.scaled(**{lever: factor})) == after
    cost = front.lateness_cost_to_switch(dear := replace(scenario, lateness_cost=1000))
    assert [front.cheapest(replace(dear, lateness_cost=f * cost)) > 0 for f in (1.01, 0.99)] == [
        0,
        1,
    ]


def test_energy_adds_up_with_waiting(record):
    waiting = [each for each in record.repricer.schedules if each.waits[1:].any()]
    assert waiting
    for schedule in waiting:
        times, powers = power_steps(schedule)
        assert np.diff(times) @ powers[:-1] / 60 == pytest.approx(schedule.energy_kwh)
        assert sum(energy_parts(schedule).values()) == pytest.approx(schedule.energy_kwh)


@pytest.mark.parametrize(("name", "hours"), [("zhang-2018", 8), ("pge-b19", 5), ("spot-week", 6)])
def test_the_peak_is_the_dearest_hours(name, hours):
    tariff = presets()[name].source
    values, is_peak = tariff.at(pd.date_range(tariff.start, periods=1440, freq="min"))
    assert (is_peak.sum(), values[is_peak].min() > values[~is_peak].max()) == (60 * hours, True)


def test_a_job_pays_the_local_clocks_prices_and_nothing_while_closed():
    calendar = Calendar(
        datetime(2025, 10, 24, 20, tzinfo=BERLIN), parse_shifts("Mon-Fri 06:00-22:00")
    )
    instance = sc.Instance([sc.Job("a", 240, 0, power_kw=10)], calendar=calendar)
    prices = replace(presets()["zhang-2018"], surcharge=0.1, peak=2)
    cost = sc.Schedule(instance, [0], pricing=sc.Pricing(prices)).cost
    assert cost == pytest.approx(10 * (2 * 2 * 1.2473 + 0.443 + 0.8451 + 4 * 0.1))


def test_a_series_is_repeated_only_when_asked_and_by_the_wall_clock():
    first = datetime(2025, 6, 2, tzinfo=BERLIN).timestamp()
    prices = sc.Prices(Series(first + 3600 * np.arange(201), np.arange(200.0), BERLIN))
    tuesday_in_winter = Calendar(datetime(2025, 12, 16, 6, tzinfo=BERLIN))
    instance = sc.Instance([sc.Job("a", 60, 0, power_kw=1)], calendar=tuesday_in_winter)
    with pytest.raises(sc.InputError, match="ends on Tue 10 Jun 2025 08:00"):
        sc.solve(instance, "edd", pricing=sc.Pricing(prices, objective="energy"))
    assert sc.Schedule(instance, [0], pricing=sc.Pricing(prices.repeating())).cost == 24 + 6
