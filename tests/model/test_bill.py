from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import sched_core as sc
from sched_core.model.calendar import Calendar, Shift
from sched_core.model.prices import CARBON_UNIT, Season, Series
from sched_core.planning.breaches import describe_breaches, relaxed
from tests.helpers import SHARED, needs_shared
from tests.shops import BERLIN, random_shop
from tests.sites import STARTS, PlainMeter, random_pricing, starting

MONDAY = datetime(2025, 5, 5, 6, tzinfo=BERLIN)
FLAT = sc.Prices(sc.Tariff(0.2))
ONLY_JOBS = sc.Machine(idle_kw=0)


def hourly(values, start=MONDAY):
    return Series(int(start.timestamp()) + 3600 * np.arange(len(values) + 1), values, BERLIN)


def one_job(pricing, start=MONDAY, minutes=120, kw=100.0):
    instance = sc.Instance(
        [sc.Job("A", minutes, None, power_kw=kw)], calendar=start and Calendar(start)
    )
    return sc.Schedule(instance, [0], ONLY_JOBS, pricing=pricing)


@needs_shared
@pytest.mark.parametrize(
    ("site", "figures"),
    [
        ({}, (18.3404, 0, 31.7333)),
        ({"demand_charge": 12}, (399.1404, 380.8, 31.7333)),
        ({"demand_charge": 12, "load": 10, "peak_so_far": 45}, (18.3404, 0, 41.7333)),
        (
            {"demand_charge": 12, "load": 10, "peak_so_far": 10, "feed_in": 0.05}
            | {"solar": sc.Power(hourly([0, 20, 40, 40, 20, 0]))},
            (310.0947, 300, 35),
        ),
    ],
)
def test_the_worked_values(site, figures):
    jobs, setups, lines, energy = (
        SHARED / "shop" / f"{name}.csv" for name in ("jobs", "setups", "lines", "energy")
    )
    shop = sc.read(jobs, setups, lines=lines, setup_energy=energy)
    pricing = sc.Pricing(sc.Prices(hourly([0.1, 0.3] * 3)), site=sc.Site(**site))
    lines = ["L1", "L1", "L2", "L2", "L2"]
    plan = sc.Schedule(shop, [1, 3, 2, 0, 4], None, [20, 159, 50, 112, 201], pricing, lines)
    assert (plan.cost, plan.demand_cost, plan.peak_kw) == pytest.approx(figures, abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_the_bill_equals_that_of_a_plain_meter(seed):
    shop = random_shop(3 * seed + 1, 9, 3, hours=seed % 3 > 0, strict=0)
    instance, pricing = starting(shop, STARTS[seed % 4]), random_pricing(seed)
    random = np.random.default_rng(seed)
    plan = sc.Schedule(instance, random.permutation(9), pricing=pricing)
    plan = plan.held(random.integers(0, 400, 9) * (random.random(9) < 0.4) * 1.0)
    plain = PlainMeter(instance, pricing).read(plan)
    assert (plan.bill.energy_cost, plan.demand_cost, plan.peak_kw, plan.co2_kg) == pytest.approx(
        plain, abs=1e-5
    )
    assert plan.cost == pytest.approx(plain.energy_cost + plain.demand_cost)
    assert plan.to_frame()["cost"].sum() == pytest.approx(plain.energy_cost, abs=1e-4)
    assert plan.bill.sun_saving != 0


def test_the_peak_is_a_mean_over_intervals_from_the_full_hour():
    pricing = sc.Pricing(FLAT)
    assert one_job(pricing, minutes=6).peak_kw == 40
    assert one_job(pricing, MONDAY + timedelta(minutes=12), minutes=6).peak_kw == 20
    assert one_job(replace(pricing, site=sc.Site(meter_minutes=60)), minutes=6).peak_kw == 10
    assert one_job(None, start=None, minutes=6).peak_kw == 40


def test_a_stated_peak_so_far_ends_with_its_billing_period():
    site = sc.Site(demand_charge=10, peak_so_far=90, load=5)
    plan = one_job(sc.Pricing(FLAT, site=site), datetime(2025, 5, 31, 23, tzinfo=BERLIN))
    assert [part.cost for part in plan.bill.demand_parts] == pytest.approx([150, 1000])
    assert "until 1 Jun 2025" in plan.bill.notes[0]
    yearly = sc.Pricing(FLAT, site=replace(site, billing_period="year"))
    assert plan.under(ONLY_JOBS, yearly).demand_cost == 150


def test_seasons_have_their_own_prices():
    tariff = sc.Tariff(0.1, seasons=[Season((6, 7), sc.Tariff(0.3))])
    plan = one_job(sc.Pricing(sc.Prices(tariff)), datetime(2025, 5, 31, 23, tzinfo=BERLIN))
    assert (plan.cost, tariff.range) == (40, (0.1, 0.3))


def test_load_of_another_year_is_laid_onto_the_plan_with_a_note():
    week = hourly(np.repeat([1.0, 2, 3, 4, 5, 6, 7], 24), datetime(2023, 5, 1, tzinfo=BERLIN))
    plan = one_job(sc.Pricing(FLAT, site=sc.Site(load=sc.Power(week, "Meter"))))
    assert plan.peak_kw == 101
    assert plan.bill.notes[0].startswith("Meter does not cover the plan, so it is laid")


def test_sun_that_ends_too_soon_is_refused_with_the_moment():
    site = sc.Site(solar=sc.Power(hourly([50]), "Forecast"))
    assert one_job(sc.Pricing(FLAT, site=site), minutes=60).cost == 10
    with pytest.raises(sc.InputError, match="Forecast has no value for Mon 5 May 2025 07:00"):
        _ = one_job(sc.Pricing(FLAT, site=site), minutes=61).cost


def test_a_problem_with_no_start_begins_with_its_sun_under_a_flat_price():
    sun = sc.Power(hourly([100, 40], datetime(2025, 7, 1, 11, tzinfo=UTC)), kwp=100)
    plan = one_job(sc.Pricing(FLAT, site=sc.Site(solar=sun, solar_kwp=50)), start=None)
    assert plan.bill.reading.sun_used_kwh == pytest.approx(70)


def test_a_plan_above_the_cap_names_the_job_and_the_time():
    plan = one_job(sc.Pricing(objective="energy", site=sc.Site(power_cap=110, load=20)))
    assert describe_breaches(plan) == [
        "A takes the site to 120.0 kW on Mon 5 May 06:00, above the cap of 110 kW"
    ]
    assert relaxed(plan).jobs == plan.instance.jobs
    assert not one_job(sc.Pricing(objective="energy", site=sc.Site(power_cap=100))).breaches


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sc.Site(meter_minutes=25), "must divide 60"),
        (lambda: sc.Site(power_cap=-1), "The power cap must be at least 0"),
        (lambda: sc.Site(solar_kwp=10), "Give one"),
        (lambda: sc.Site(solar=10, solar_kwp=10), "does not state the size"),
        (lambda: sc.Site(load="meter.csv"), "The other load in kW must be a number"),
        (lambda: sc.Site(billing_period="week"), "a month or a year"),
        (lambda: sc.DemandCharge(1, tiers=[(9, 1), (5, 1)]), "rising kW"),
        (lambda: sc.Pricing(objective="peak", site=sc.Site(12)), "needs prices too"),
    ],
)
def test_what_makes_no_sense_is_refused(make, message):
    with pytest.raises(sc.InputError, match=message):
        make()


@pytest.mark.parametrize("seconds", [0, 10, 20, 20.123456])
def test_a_start_between_two_minutes_draws_nothing_after_the_shift(seconds):
    load = hourly(np.tile([10.0] * 8 + [500] * 16, 7))
    start = MONDAY + timedelta(minutes=7, seconds=seconds)
    calendar = Calendar(start, tuple(Shift(day, 360, 840) for day in range(7)))
    instance = sc.Instance([sc.Job("A", 1500, None, power_kw=100)], calendar=calendar)
    pricing = sc.Pricing(FLAT, site=sc.Site(load=sc.Power(load)))
    assert sc.Schedule(instance, [0], pricing=pricing).peak_kw == pytest.approx(110, abs=1e-4)


def test_curves_that_begin_apart_need_a_start_under_a_site():
    carbon = sc.Prices(hourly([0.4] * 9, MONDAY - timedelta(hours=3)), CARBON_UNIT, "Grid")
    pricing = sc.Pricing(sc.Prices(hourly([0.2] * 9)), carbon, site=sc.Site(solar=50))
    with pytest.raises(sc.InputError, match="Prices and Grid begin at different times"):
        _ = one_job(pricing, start=None).cost


def test_a_peak_so_far_from_part_of_a_month_has_a_note():
    site = sc.Site(demand_charge=1, load=sc.Power(hourly([5] * 200), "Meter"))
    notes = one_job(sc.Pricing(FLAT, site=site)).bill.notes
    assert [note[:42] for note in notes] == ["Meter begins after the billing period does"]
