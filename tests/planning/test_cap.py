"""A plan that keeps a power cap by its waits, through a planner's changes."""

from dataclasses import replace

import numpy as np
import pytest

import sched_core as sc
from sched_core.metrics.bottleneck import bottlenecks
from sched_core.model.calendar import Calendar
from sched_core.planning import editing
from sched_core.planning.breaches import (
    added_overloads,
    describe_breaches,
    own_breaches,
    passes_cap,
)
from sched_core.planning.carrying import carried_over
from sched_core.planning.events import Downtime
from sched_core.planning.named_plan import NamedPlan
from sched_core.planning.promising import end_of, offer_for, order_like
from sched_core.reports.move_sentences import describe_move
from sched_core.reports.plan_sentences import describe_job, describe_outcome, describe_promise
from sched_core.running.one_more import plans_to_compare
from tests.planning.plans import at, edit_of
from tests.shops import random_shop

CAPPED = sc.Pricing(objective="energy", site=sc.Site(power_cap=130))
A, B, C, D = range(4)


def capped(pricing=CAPPED, *, is_tied=False):
    """L1 runs A and then C. On L2, B waits for A's end, as both draw 100 kW, and D follows it."""
    jobs = [
        sc.Job("A", 120, 120, power_kw=100),
        sc.Job("B", 60, 90, power_kw=100),
        sc.Job("C", 60, 600, power_kw=20, after=("A",) * is_tied),
        sc.Job("D", 30, 100, power_kw=20),
    ]
    lines = [sc.Line("L1"), sc.Line("L2")]
    shop = sc.Instance(jobs, calendar=Calendar(at("06:00")), lines=lines)
    plan = sc.Schedule(shop, [A, C, B, D], None, [0, 120, 120, 180], pricing, [0, 0, 1, 1])
    assert not plan.breaches
    return edit_of(plan)


def starts(schedule):
    return dict(zip(schedule.sequence, schedule.starts.tolist(), strict=True))


@pytest.mark.parametrize("is_tied", [False, True])
def test_waits_for_the_cap_and_the_site_survive_an_event_an_update_and_a_start(is_tied):
    edit = capped(is_tied=is_tied)
    plan, export = edit.schedule, edit.schedule.instance
    renamed = export.changed(name="Tomorrow", jobs=[replace(j, weight=2) for j in export.jobs])
    for after in (
        editing.pinned(edit, [C], with_time=False).schedule,
        editing.frozen(edit, at("07:00")).schedule,
        carried_over(plan, export, plan.machine, CAPPED).schedule,
        carried_over(NamedPlan.of(plan, edit.situation), renamed, plan.machine, CAPPED).schedule,
    ):
        assert (starts(after), after.pricing, after.breaches) == (starts(plan), CAPPED, [])


def test_a_job_does_not_move_up_into_a_time_that_would_pass_the_cap():
    shop = capped().schedule.instance
    plan = sc.Schedule(shop, [A, C, D, B], None, None, CAPPED, [0, 1, 1, 1]).held(
        np.array([0, 0, 30, 0.0])
    )
    assert (starts(plan)["B"], plan.holds[B], plan.breaches) == (120, 0, [])
    after = editing.marked_done(edit_of(plan), [D]).schedule
    assert (starts(after)["B"], after.breaches) == (120, [])


def test_an_event_that_passes_the_cap_says_so_and_shuffles_no_job():
    edit = capped()
    after = editing.with_events(edit, [Downtime("L1", at("06:00"), at("06:30"))]).schedule
    assert (after.sequence, after.lines) == (edit.schedule.sequence, edit.schedule.lines)
    assert "This passes the cap of 130 kW, with 200 kW on Mon 5 May 08:00." in describe_outcome(
        edit.schedule, after
    )


def test_a_move_that_passes_the_cap_shows_as_a_broken_rule():
    plan = capped().schedule
    assert starts(editing.moved(plan, [D], 0, None))["B"] == 120
    after = editing.moved(plan, [C], 0, A)
    assert describe_breaches(after) == [
        "B takes the site to 200.0 kW on Mon 5 May 08:00, above the cap of 130 kW"
    ]
    assert "This passes the cap of 130 kW, with 200 kW" in describe_move(plan, after, [C])
    assert "now keeps the cap" in describe_move(after, editing.moved(after, [C], 0, None), [C])


@pytest.mark.parametrize("is_tied", [False, True])
def test_a_promise_waits_for_room_under_the_cap(is_tied):
    edit = capped(is_tied=is_tied)
    order = replace(order_like(edit, B, "Rush", 30, 1, at("06:30")), power_kw=120.0)
    harmless, rushed = (each.schedule for each in offer_for(edit, order))
    assert (harmless.breaches, harmless.pricing, end_of(harmless, 4)) == ([], CAPPED, 240)
    assert "the cap of 130 kW." in describe_promise(edit.schedule, harmless)
    assert end_of(rushed, 4) == 30
    assert "This passes the cap of 130 kW" in describe_outcome(edit.schedule, rushed)


def test_a_promise_that_cannot_keep_the_cap_says_so():
    edit = capped()
    order = replace(order_like(edit, B, "Rush", 60, 1), power_kw=140.0)
    text = describe_promise(edit.schedule, offer_for(edit, order).harmless.schedule)
    assert "No date was found that keeps the cap. This passes the cap of 130 kW" in text


@pytest.mark.parametrize("seed", range(8))
def test_a_promise_keeps_the_cap_and_the_rules_in_random_shops(seed):
    shop = random_shop(seed, 9, 3, hours=seed % 2 > 0, strict=0)
    plan = sc.Schedule(shop, range(9))
    site = sc.Site(power_cap=plan.peak_kw)
    edit = edit_of(plan.under(plan.machine, sc.Pricing(objective="energy", site=site)))
    promised = offer_for(edit, order_like(edit, seed, "Rush", 40, 1)).harmless.schedule
    assert not passes_cap(promised) and len(own_breaches(promised)) <= len(plan.breaches)
    latest = np.maximum(shop.due, plan.by_job(plan.ends))
    assert (promised.by_job(promised.ends)[:9] <= latest + 1e-3).all()
    assert not added_overloads(edit.schedule, promised)


@pytest.mark.parametrize("is_tied", [False, True])
def test_why_late_names_the_cap(is_tied):
    plan = capped(is_tied=is_tied).schedule
    waits = "waits until Mon 5 May 08:00, as starting at once would pass the cap of 130 kW."
    assert f"It {waits}" in describe_job(plan, B)
    assert f"It comes after B, which {waits}" in describe_job(plan, D)
    assert "cheaper hours" not in describe_job(plan, B) + describe_job(plan, D)


def test_a_wait_that_the_cap_does_not_need_is_put_down_to_prices():
    pricing = sc.Pricing(sc.Prices(sc.Tariff(0.2)), site=sc.Site(power_cap=500))
    text = describe_job(capped(pricing).schedule, B)
    assert "cheaper hours" in text and "cap" not in text


def test_one_more_line_is_tried_under_the_cap():
    plan = capped(is_tied=True).schedule
    for search in plans_to_compare(plan, bottlenecks(plan)[0], 1.0):
        assert search.pricing.site == CAPPED.site and not search.start.schedule.breaches
