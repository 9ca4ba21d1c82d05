"""Start times, what-if and re-planning under prices. SMARD's file is read from ../prices."""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from timeit import repeat

import numpy as np

import sched_core as sc
from benchmarks.common import arguments, instance
from benchmarks.priced_optimum import least_cost
from sched_core.algorithms.priced.plant import under_prices
from sched_core.algorithms.priced.timing import make_timer, retime
from sched_core.algorithms.shop.plans import plan_of
from sched_core.files.examples import PLANT
from sched_core.files.prices.tariffs import presets
from sched_core.metrics.indicators import reference_front
from sched_core.metrics.what_if import Repricer, Scenario
from sched_core.model.arrays import Floats
from sched_core.model.plant import make_plant
from sched_core.model.prices import WEEK
from sched_core.model.pricing import OBJECTIVES
from sched_core.plots.bill.bills import bills_figure

BUSY_MACHINE = sc.Machine(run_kw=40, idle_kw=12, switch_kwh=6, switch_minutes=10)


def _all_prices(folder: Path) -> dict[str, sc.Prices]:
    path = folder.parent / "prices" / "smard_2025-05.csv"
    if not path.is_file():
        print(f"{path} is absent, so only the presets are measured.")
        return presets()
    return {
        "smard": sc.read_prices(path, column="Deutschland", timezone="Europe/Berlin"),
        **presets(),
    }


def timing(folder: Path, _: bool) -> None:
    full = instance(folder, 1)
    short = sc.Instance([replace(job, minutes=10) for job in full.jobs], full.setups // 5)
    for problem in (full, short):
        plant = make_plant(problem, sc.Machine(), OBJECTIVES["cost"])
        plant = under_prices(plant, problem, presets()["spot-week"], WEEK, True)
        plan = plan_of(plant, np.arange(60), np.zeros(60, int))
        once = partial(retime, plant, make_timer(plant), plan, 0.1, False)
        took = np.median(repeat(once, number=1, repeat=50))
        slack = WEEK - sc.Schedule(problem, range(60)).end
        print(
            f"start times, 60 jobs in a week with {slack:,.0f} min of slack: {1000 * took:.1f} ms"
        )


def what_if(folder: Path, quick: bool) -> None:
    """All that one move of a slider computes, on a front as large as a search gives."""
    problem, prices = instance(folder, 1), presets()["spot-week"]
    pricing = sc.Pricing(prices, finish_by=WEEK)
    result = sc.solve(problem, machine=BUSY_MACHINE, pricing=pricing, seconds=2 if quick else 10)
    front, times = Repricer(result.front), []
    for step in range(20):
        scenario = Scenario("", replace(prices, level=1 + step / 20, peak=1.5), None, 5 + step)
        began = time.perf_counter()
        (
            front.cheapest(scenario),
            front.switches(scenario, "level"),
            bills_figure(front, scenario, 0),
        )
        times.append(time.perf_counter() - began)
    print(
        f"what-if on {len(result.front)} schedules of 60 jobs, with its chart: "
        f"{1000 * np.median(times):.0f} ms"
    )


def small(folder: Path, quick: bool) -> None:
    """Against the optimum of bill + λ·TWT, for λ from nearly nothing to nearly infinite."""
    gaps = []
    for name, prices in _all_prices(folder).items():
        for seed in range(1 if quick else 4):
            made = sc.generate(8, tightness=0.1 + 0.2 * seed, seed=seed)
            powers = np.random.default_rng(seed).integers(20, 80, 8)
            jobs = [
                replace(job, due=(job.due or 0) * (1 + seed % 3), power_kw=float(kw))
                for job, kw in zip(made.jobs, powers, strict=True)
            ]
            problem = sc.Instance(jobs, made.setups, made.first_setups)
            pricing = sc.Pricing(prices, finish_by=2880)
            points = sc.solve(problem, machine=BUSY_MACHINE, pricing=pricing, seconds=5).points
            for price in [0, *np.geomspace(1e-5, 10, 25)]:
                best = least_cost(problem, BUSY_MACHINE, prices, 2880, price)
                gaps.append(((points @ [price, 1]).min() - best) / abs(best))
        print(f"8 jobs, 5 s, up to {name}: at most {100 * max(gaps):.4f} % above the optimum")
    assert min(gaps) > -1e-6, "a schedule beats the optimum"


def _bill_at(points: Floats, twt: Floats) -> Floats:
    """A front's least bill at no more than each tardiness; infinite where it has none."""
    return np.append(np.inf, points[:, 1])[np.searchsorted(points[:, 0], twt + 1e-6)]


def plant(folder: Path, quick: bool) -> None:
    """The blind front has the whole budget too, and its re-timing is not counted against it."""
    problem, seconds = sc.read(PLANT.path, PLANT.setups), 2 if quick else 10
    blind = sc.solve(problem, machine=PLANT.machine, seconds=seconds)
    for name, prices in _all_prices(folder).items():
        pricing = sc.Pricing(prices)
        began = time.perf_counter()
        ours = sc.solve(problem, machine=PLANT.machine, pricing=pricing, seconds=seconds)
        took = time.perf_counter() - began
        retimed = []
        for each in blind.front:
            jobs = [problem.jobs[at] for at in each.order]
            setups = problem.setups[np.ix_(each.order, each.order)]
            ordered = sc.Instance(
                jobs, setups, problem.first_setups[each.order], calendar=problem.calendar
            )
            fixed = replace(pricing, finish_by=ours.finish_by)
            retimed.append(
                sc.solve(
                    ordered, "as-listed", machine=PLANT.machine, pricing=fixed, iterations=1
                ).points
            )
        theirs = reference_front(retimed)
        saving = 100 * (1 - _bill_at(ours.points, theirs[:, 0]) / theirs[:, 1])
        print(
            f"plant, {name}, {took:.1f} s: below the re-timed blind front's {len(theirs)} "
            "points by "
            f"{saving.min():.2f} % at least and {saving.mean():.2f} % on average; least late "
            f"{ours.points[0, 1]:.2f} against {theirs[0, 1]:.2f}, cheapest "
            f"{ours.points[-1, 1]:.2f} "
            f"against {theirs[-1, 1]:.2f} {prices.currency}"
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (timing, what_if, small, plant)}
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder, given.quick)
