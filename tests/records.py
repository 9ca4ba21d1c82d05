"""Finished runs for the tests of storing and reporting. Every name in them tries to be markup."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, View, entry_for
from sched_core.files.examples import PLANT
from sched_core.files.prices.tariffs import presets
from sched_core.metrics.what_if import Scenario
from sched_core.model.prices import CARBON_UNIT, Series
from sched_core.running.comparison import Comparison

NAMES = ["<b>x</script>", "=1+1", "[a](b)"]


def finished(plan, **options):
    comparison = Comparison(plan, **options)
    comparison.start()
    comparison.wait()
    return comparison


def blind_plan(jobs=12):
    entries = entry_for("iaco", None, {"r": 2}), entry_for("edd")
    return Plan(sc.generate(jobs), sc.Machine(), entries, Budget(iterations=10))


def priced_record():
    plant = sc.read(PLANT.path, PLANT.setups)
    jobs = [
        replace(job, name=name) for job, name in zip(plant.jobs, [*NAMES, *"abcdefg"], strict=False)
    ]
    instance = sc.Instance(jobs, plant.setups[:10, :10], name=NAMES[0], calendar=plant.calendar)
    start = plant.calendar.start
    values = np.append(0.1 + 0.15 * np.sin(np.arange(99) / 3), np.nan)
    series = Series(start.timestamp() + 3600 * np.arange(101), values, start.tzinfo)
    prices = sc.Prices(series, "EUR", NAMES[1], surcharge=0.02, notes=("Made up.",))
    carbon = sc.Prices(sc.Tariff(0.4), CARBON_UNIT)
    pricing = sc.Pricing(prices, carbon, finish_by=start + timedelta(days=2))
    entries = replace(entry_for("auto"), label=NAMES[2]), entry_for("aco", pricing)
    now = Scenario("Now", replace(prices, peak=1.5), carbon, 20.0, 0.5)
    view = View(1, now, (Scenario(NAMES[0], presets()["zhang-2018"], None, 18.0),))
    return finished(
        Plan(instance, PLANT.machine, entries, Budget(iterations=30), pricing), view=view
    ).record
