from dataclasses import replace
from datetime import datetime
from itertools import permutations

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.archive import points_of, rows_of
from sched_core.algorithms.priced.metered import metered_findings
from sched_core.algorithms.priced.plant import under_prices
from sched_core.algorithms.priced.tied import TiedPricedSearcher
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget, Run
from sched_core.algorithms.shop.search import annealing_team
from sched_core.model.calendar import Calendar
from sched_core.model.plant import make_plant
from sched_core.model.prices import Series
from tests.shops import BERLIN, random_shop
from tests.sites import STARTS, PlainMeter, random_pricing, starting
from tests.tied_shops import random_tied_shop

MONDAY = datetime(2025, 5, 5, 6, tzinfo=BERLIN)
FLAT, ONLY_JOBS = sc.Prices(sc.Tariff(0.2)), sc.Machine(idle_kw=0)
FINISH_BY = 1500.0


def metered_shop(seed, size=8):
    make = random_tied_shop if seed % 4 == 3 else random_shop
    shop = make(seed, size, 1 + seed % 3, hours=seed % 5 > 2, strict=0)
    if seed % 7 == 2:
        shop = shop.changed(lines=[replace(line, switches_off=False) for line in shop.lines])
    return starting(shop, STARTS[seed % 4])


def findings_for(seed):
    instance, objective = metered_shop(seed), ("cost", "cost", "co2", "cost", "peak")[seed % 5]
    pricing = random_pricing(seed, objective, power_cap=(None, 75.0)[seed % 2])
    run = Run(instance, sc.Machine(), Budget(iterations=30, seed=seed), pricing=pricing)
    plant = make_plant(instance, run.machine, run.objective, FINISH_BY)
    prices = pricing.minimised or sc.Prices(sc.Tariff(0.0))
    plans = metered_findings(run, under_prices(plant, instance, prices, FINISH_BY, True), FINISH_BY)
    plans.begin_with([plans.row_like(sc.Schedule(instance, range(len(instance))))])
    run.keep(plans)
    return run, plans


@pytest.mark.parametrize("seed", range(1, 15))
def test_the_annealers_figures_are_those_of_the_schedules_and_of_a_plain_meter(seed):
    run, plans = findings_for(seed)
    with annealing_team(run, plans, TiedPricedSearcher, only_tardiness=False) as team:
        team.work(30)
    assert run.has_front
    plain = PlainMeter(run.instance, run.pricing)
    for point, row in zip(points_of(plans.archive), rows_of(plans.archive), strict=True):
        plan = plans.schedule_of(row)
        assert not plan.breaches
        assert (plan.twt, 60 * plan.spent) == pytest.approx(point, abs=1e-3)
    figures = plan.bill.energy_cost, plan.demand_cost, plan.peak_kw, plan.co2_kg
    assert figures == pytest.approx(plain.read(plan), abs=1e-5)


def machine_under_a_cap(seed, size=6):
    random = np.random.default_rng(seed)
    minutes = random.integers(1, 25, size)
    jobs = [
        sc.Job(f"j{at}", float(each), float(random.integers(10, 90)), 1.0, float(kw))
        for at, each in enumerate(minutes)
        for kw in [random.integers(20, 95) * max(1, 15 // each)]
    ]
    return sc.Instance(jobs)


def least_tardiness_under(instance, cap):
    """Each order, with each job on the first minute at which it keeps the cap."""
    least = np.inf
    for order in permutations(instance.jobs):
        drawn, time, tardiness = np.zeros(600), 0, 0.0
        for job in order:
            while True:
                tried = drawn.copy()
                tried[time : time + int(job.minutes)] = job.power_kw
                if tried.reshape(-1, 15).mean(axis=1).max() <= cap + 1e-9:
                    break
                time += 1
            drawn, time = tried, time + int(job.minutes)
            tardiness += max(time - job.due, 0)
        least = min(least, tardiness)
    return least


@pytest.mark.parametrize("seed", range(6))
def test_auto_finds_the_least_tardiness_under_a_cap(seed):
    instance = machine_under_a_cap(seed)
    site = sc.Site(power_cap=95)
    result = sc.solve(instance, machine=ONLY_JOBS, site=site, iterations=300, focus="tardiness")
    assert result.front[0].twt == least_tardiness_under(instance, 95)
    assert not result.proof.whole_front


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("objective", ["energy", "cost", "peak"])
def test_every_algorithm_keeps_the_cap(algorithm, objective):
    instance = metered_shop(1, size=6)
    pricing = random_pricing(1, objective, power_cap=38.0)
    free = sc.Schedule(instance, range(6), pricing=pricing)
    result = sc.solve(instance, algorithm, pricing=pricing, iterations=10)
    assert free.peak_kw > 38
    assert result.front
    assert all(each.peak_kw <= 38 + 1e-5 and not each.breaches for each in result.front)
    is_blind = algorithm != "auto" and not ALGORITHMS[algorithm].is_rule
    assert any("does not see the power cap" in note for note in result.notes) == is_blind


def two_ovens(due=600.0, **fields):
    jobs = [sc.Job(name, 60, due, power_kw=100, **fields) for name in "AB"]
    return sc.Instance(jobs, calendar=Calendar(MONDAY), lines=[sc.Line("L1"), sc.Line("L2")])


def test_a_demand_charge_or_the_peak_staggers_the_lines():
    instance, pricing = two_ovens(due=60), sc.Pricing(FLAT, finish_by=300)
    billed = sc.solve(instance, machine=ONLY_JOBS, pricing=pricing, site=sc.Site(10), iterations=50)
    assert billed.points[[0, -1]].tolist() == [[0, 2040], [60, 1040]]
    pricing = sc.Pricing(objective="peak", finish_by=300)
    lowest = sc.solve(instance, machine=ONLY_JOBS, pricing=pricing, iterations=50)
    assert lowest.points[[0, -1]].tolist() == [[0, 200], [60, 100]]


def test_jobs_share_out_the_sun():
    edges = int(MONDAY.timestamp()) + 3600 * np.array([0, 4, 6, 24])
    site = sc.Site(solar=sc.Power(Series(edges, [0, 100, 0], BERLIN)), feed_in=0.05)
    result = sc.solve(
        two_ovens(), machine=ONLY_JOBS, pricing=sc.Pricing(FLAT), site=site, iterations=50
    )
    assert (sorted(result.front[-1].starts), result.front[-1].cost) == ([240, 300], 10)


def test_a_line_that_is_never_switched_off_gets_room_for_its_idling():
    jobs = [sc.Job("A", 15, 15, line="L1"), sc.Job("B", 15, 30, line="L2", release=15)]
    jobs.append(sc.Job("C", 15, 60, line="L1", release=45))
    machine = sc.Machine(run_kw=100, idle_kw=30, switches_off=False)
    instance = sc.Instance(jobs, lines=[sc.Line("L1"), sc.Line("L2")])
    for algorithm in ("auto", "edd"):
        result = sc.solve(
            instance, algorithm, machine=machine, site=sc.Site(power_cap=110), iterations=50
        )
        assert result.front[0].peak_kw <= 110


def test_a_job_that_alone_passes_the_cap_is_named():
    with pytest.raises(sc.InputError) as error:
        sc.solve(two_ovens(), site=sc.Site(power_cap=120, load=30), iterations=1)
    assert str(error.value) == (
        "No plan can keep the cap of 120 kW. Job A alone draws at least 100.0 kW over 15 minutes, "
        "and in working hours the other load is never below the 30.0 kW of Mon 5 May 06:00. 1 more "
        "job cannot keep it either. Raise the cap to at least 130.0 kW, or check the jobs' power."
    )


def test_a_cap_that_fixed_starts_cannot_keep_names_the_hour():
    with pytest.raises(sc.InputError, match=r"to 200\.0 kW on Mon 5 May 08:00, above the cap"):
        sc.solve(two_ovens(fixed_start=120.0), site=sc.Site(power_cap=150), iterations=5)


def test_sun_that_ends_before_the_capped_plan_is_refused_with_the_moment():
    edges = int(MONDAY.timestamp()) + np.array([0, 5400])
    site = sc.Site(power_cap=100, solar=sc.Power(Series(edges, [1.0], BERLIN), "Forecast"))
    with pytest.raises(sc.InputError, match="Forecast has no value for Mon 5 May 2025 07:30"):
        sc.solve(two_ovens(), site=site, iterations=5)


def test_a_plan_to_start_from_is_kept_under_the_cap():
    instance, site = metered_shop(1), sc.Site(power_cap=38.0)
    first = sc.solve(instance, site=site, iterations=40).front[0]
    again = sc.solve(instance, "edd", site=site, start_from=first)
    assert again.front[0].twt <= first.twt
    assert not any(each.breaches for each in again.front)


def test_threads_and_iterations_give_the_same_front_again():
    instance, pricing = metered_shop(4), random_pricing(4, power_cap=70.0)
    one, other = (sc.solve(instance, pricing=pricing, iterations=20, threads=2) for _ in range(2))
    assert np.array_equal(one.points, other.points)


@pytest.mark.parametrize("objective", ["energy", "peak"])
def test_a_plan_to_start_from_keeps_its_waits(objective):
    site = sc.Site(power_cap=100 if objective == "energy" else None)
    instance, pricing = two_ovens(due=60), sc.Pricing(objective=objective, site=site)
    start = sc.Schedule(instance, [0, 1], ONLY_JOBS, [60, 0], pricing, [0, 1])
    result = sc.solve(instance, "edd", machine=ONLY_JOBS, pricing=pricing, start_from=start)
    assert result.start.starts.tolist() == [60, 0]


def test_jobs_that_fit_only_at_night_take_as_many_nights_as_they_need():
    hours = int(MONDAY.timestamp()) + 3600 * np.arange(7 * 24 + 1)
    load = sc.Power(Series(hours, np.where(np.arange(7 * 24) % 24 // 2 == 10, 0.0, 90), BERLIN))
    jobs = [sc.Job(f"j{at}", 90, None, power_kw=50) for at in range(25)]
    instance, site = sc.Instance(jobs, calendar=Calendar(MONDAY)), sc.Site(power_cap=91, load=load)
    plan = sc.solve(instance, "edd", machine=ONLY_JOBS, site=site).front[0]
    assert (plan.end // 1440, plan.breaches) == (24, [])


def test_lines_that_never_switch_off_run_one_after_the_other_if_they_must():
    jobs = [sc.Job(f"j{at}", 60, 60 * at, line=f"L{at % 2}") for at in range(4)]
    machine = sc.Machine(run_kw=100, idle_kw=30, switches_off=False)
    instance = sc.Instance(jobs, np.full((4, 4), 20), lines=[sc.Line("L0"), sc.Line("L1")])
    plan = sc.solve(instance, "edd", machine=machine, site=sc.Site(power_cap=110)).front[0]
    assert plan.peak_kw <= 110


def test_a_job_that_fits_at_no_time_is_named_without_a_date():
    instance = sc.Instance([sc.Job("A", 60, None), sc.Job("B", 60, None)], [[0, 30], [30, 0]])
    instance = instance.changed(setups=instance.setups, setup_kwh=[[0, 90], [90, 0]])
    with pytest.raises(sc.InputError, match=r"no time was found at which job [AB] fits under it"):
        sc.solve(instance, site=sc.Site(power_cap=100), iterations=5)


def test_a_clash_of_fixed_starts_is_not_blamed_on_a_short_file():
    edges = int(MONDAY.timestamp()) + np.array([0, 5 * 3600])
    site = sc.Site(power_cap=150, solar=sc.Power(Series(edges, [1.0], BERLIN)))
    with pytest.raises(sc.InputError, match="above the cap"):
        sc.solve(two_ovens(fixed_start=120.0), site=site, iterations=5)


def test_an_anneal_of_many_jobs_under_a_cap_is_short_as_stop_waits_for_it():
    shop, site = random_shop(1, 400, 4, strict=0), sc.Site(power_cap=10_000)
    uncapped = sc.solve(shop, iterations=1).evaluations
    assert 0 < sc.solve(shop, site=site, iterations=1).evaluations - uncapped < 1500
