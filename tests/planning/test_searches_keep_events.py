"""Every algorithm keeps a freeze, downtime and a running job, by the plain evaluator."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.model.calendar import Calendar
from sched_core.planning import editing
from sched_core.planning.events import Downtime
from tests.planning.plans import edit_of
from tests.shops import START, PlainShop, random_shop

SEEDS = range(6)


@cache
def eventful(seed, size=6):
    """One to three lines. The first is a plain machine until it is down."""
    shop = random_shop(3 * seed + 1, size, 1 + seed % 3, hours=seed % 2 == 1, strict=0)
    shop = shop.changed(calendar=Calendar(START))
    if seed == 0:
        shop = shop.changed(jobs=[replace(job, line=None) for job in shop.jobs], lines=[])
    edit = edit_of(sc.Schedule(shop, range(size)))
    first, line = int(edit.schedule.order[0]), int(edit.schedule.line_of[0])
    edit = editing.marked_running(edit, first, line, 17)
    edit = editing.frozen(edit, START + timedelta(minutes=45))
    stops = [
        Downtime(label, START + timedelta(minutes=begin), START + timedelta(minutes=begin + 35))
        for label, begin in zip(shop.line_labels, (10, 160), strict=False)
    ]
    instance = editing.with_events(edit, stops).schedule.instance
    assert (~instance.is_timed).sum() >= 2
    return instance


def expect_plain_figures(plain, schedule, prices=None):
    figures = plain.figures(schedule, prices)
    assert figures, "It breaks a rule."
    assert (schedule.twt, 60 * schedule.energy_kwh) == pytest.approx(figures[:2])
    return figures


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_keeps_the_events(algorithm):
    size = 6 if algorithm == "exact" else 16  # Too many for auto to try all plans.
    for instance in (eventful(seed, size) for seed in SEEDS):
        plain = PlainShop(instance)
        for schedule in sc.solve(instance, algorithm, iterations=5).front:
            expect_plain_figures(plain, schedule)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_front_is_that_of_trying_every_plan(seed):
    instance = eventful(seed)
    expected = np.array(PlainShop(instance).front())[:, :2]
    for algorithm in ("auto", "exact"):
        found = sc.solve(instance, algorithm, iterations=200).points
        assert found == pytest.approx(expected)


@pytest.mark.parametrize("algorithm", ["auto", "edd"])
def test_waiting_for_prices_keeps_the_events(algorithm, tmp_path):
    hourly = np.random.default_rng(1).integers(10, 400, 120)
    stamps = START.timestamp() + 3600 * np.arange(120)
    rows = (
        f"{datetime.fromtimestamp(stamp, UTC).isoformat()},{price}\n"
        for stamp, price in zip(stamps, hourly, strict=True)
    )
    (tmp_path / "prices.csv").write_text("Time,Price (EUR/MWh)\n" + "".join(rows))
    pricing = sc.Pricing(sc.read_prices(tmp_path / "prices.csv"))
    has_waited = False
    for instance in map(eventful, SEEDS):
        plain = PlainShop(instance)
        for schedule in sc.solve(instance, algorithm, pricing=pricing, iterations=5).front:
            cost = expect_plain_figures(plain, schedule, np.repeat(hourly / 1000, 60))[-1]
            assert schedule.cost == pytest.approx(cost, abs=1e-5)
            has_waited |= schedule.holds.any()
    assert has_waited
