"""What one move of each what-if slider computes, with every part of the bill.

There are 160 plans in hand, each of 500 jobs on 10 lines over a month. They are dispatched from
shuffled lists, with some jobs waiting, as the time does not depend on how good a plan is.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

import numpy as np
from plotly.io.json import to_json_plotly

import sched_core as sc
from benchmarks.shop_sets import START, made_up_book
from sched_core.files.prices.tariffs import presets
from sched_core.metrics.what_if import Repricer, Scenario
from sched_core.model.bill.demand import Tier
from sched_core.model.calendar import Shift
from sched_core.model.prices import CARBON_UNIT, Series
from sched_core.plots.bill.bills import bills_figure
from sched_core.plots.bill.site_load import site_load_spec
from sched_core.plots.style import spec_of
from sched_core.reports.sentences import describe_cheapest
from sched_core.wording.meter import describe_peak

JOBS, LINES, MOVES = 500, 10, 9
SLIDERS: dict[str, Callable[[Scenario, int], Scenario]] = {
    "price level": lambda now, step: now.scaled(level=1 + step / 20),
    "peak price": lambda now, step: now.scaled(peak=1 + step / 20),
    "demand charge": lambda now, step: now.scaled(demand_level=1 + step / 20),
    "power cap": lambda now, step: now.with_site(power_cap=600.0 - 10 * step),
    "solar roof": lambda now, step: now.with_site(solar_kwp=300.0 + 20 * step),
    "idle power": lambda now, step: replace(now, idle_kw=5.0 + step),
}


def month_of_plans(count: int) -> list[sc.Schedule]:
    book, random = made_up_book(JOBS, LINES), np.random.default_rng(1)
    jobs = [replace(job, release=0.0) for job in book.jobs]
    lines = [replace(line, minutes=0.55 * line.times, idle_kw=None) for line in book.lines]
    book = book.changed(jobs=jobs, lines=lines)
    plans = (sc.Schedule(book, random.permutation(JOBS)) for _ in range(count))
    return [
        plan.held(plan.by_job(plan.starts).round() + 60 * (random.random(JOBS) < 0.2))
        for plan in plans
    ]


def whole_bill() -> Scenario:
    """Load and sun are a past year's quarter hours, so they must be laid onto the plan's dates."""
    random, quarters = np.random.default_rng(2), np.arange(365 * 96)
    first = int(datetime(2023, 1, 1, tzinfo=START.tzinfo).timestamp())
    edges = first + 900 * np.arange(len(quarters) + 1)
    daylight = np.sin((quarters % 96 - 24) / 96 * 2 * np.pi).clip(0)
    sun = sc.Power(Series(edges, 300 * daylight * random.uniform(0.3, 0.9, len(quarters))), kwp=300)
    load = sc.Power(Series(edges, random.uniform(30, 90, len(quarters))))
    afternoons = tuple(Shift(day, 12 * 60, 18 * 60) for day in range(5))
    charges = sc.DemandCharge(9, hours=afternoons), sc.DemandCharge(4, tiers=(Tier(300, 6),))
    prices = replace(presets()["spot-week"].repeating(), demand_charges=charges)
    site = sc.Site(12, power_cap=600, load=load, solar=sun, feed_in=0.05)
    return Scenario("", prices, sc.Prices(sc.Tariff(0.38), CARBON_UNIT), 5.0, site=site)


def answer(front: Repricer, now: Scenario) -> None:
    """As the page does: the tiles, the sentences and both charts."""
    chosen = now.applied_to(front.schedules[0])
    _ = chosen.cost, chosen.co2_kg, describe_peak(chosen), describe_cheapest(front, now)
    for figure in (bills_figure(front, now, 0), site_load_spec(chosen)):
        to_json_plotly(spec_of(figure))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plans", type=int, default=160)
    plans, now = month_of_plans(parser.parse_args().plans), whole_bill()
    days = np.mean([plan.bill.draws.end for plan in plans]) / 1440
    began = time.process_time()
    answer(front := Repricer(plans), now)
    first = time.process_time() - began
    print(f"{len(plans)} plans of {days:.0f} days; processor time. The first view: {first:.2f} s")
    for name, move in SLIDERS.items():
        times = []
        for step in range(1, MOVES + 1):
            began = time.process_time()
            answer(front, move(now, step))
            times.append(time.process_time() - began)
        print(f"{name:14} median {np.median(times):.3f} s, slowest {max(times):.3f} s")


if __name__ == "__main__":
    main()
