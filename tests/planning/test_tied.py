"""Edits, events and promises where jobs follow others and share a mould."""

from dataclasses import replace

import numpy as np
import pytest

import sched_core as sc
from sched_core.model.calendar import Calendar
from sched_core.model.prices import Prices, Tariff
from sched_core.planning import editing
from sched_core.planning.carrying import carried_over
from sched_core.planning.events import Downtime, Freeze, Pin
from sched_core.planning.named_plan import NamedPlan
from sched_core.planning.promising import offer_for, order_like
from sched_core.reports.plan_sentences import describe_job, describe_outcome, describe_promise
from tests.planning.plans import at, edit_of, row, update
from tests.tied_shops import random_tied_shop

A1, A2, B1, B2, C = range(5)
JOBS = (
    sc.Job("A/1", 120, None, needs="Mould 7", wait_after=60),
    sc.Job("A/2", 30, 600, after=["A/1"]),
    sc.Job("B/1", 60, None, needs="Mould 7"),
    sc.Job("B/2", 30, 120, after=["B/1"]),
    sc.Job("C", 45, 900),
)


def shop(jobs=JOBS, start="06:00"):
    def times(is_packing):
        return [job.minutes if job.name.endswith("/2") == is_packing else None for job in jobs]

    lines = [sc.Line("P1", times(False)), sc.Line("P2", times(False)), sc.Line("Pack", times(True))]
    return sc.Instance(jobs, lines=lines, calendar=Calendar(at(start)))


@pytest.fixture
def edit():
    """A/1 and then B/1 have the mould, though both are ready at the start."""
    lines = ["P1", "P1", "P2", "Pack", "Pack"]
    return edit_of(
        sc.Schedule(shop(), [A1, C, B1, A2, B2], None, [0, 120, 120, 180, 210], None, lines)
    )


def starts(plan):
    return dict(zip(plan.sequence, plan.starts.tolist(), strict=True))


def test_a_drag_pushes_what_follows(edit):
    moved = editing.moved(edit.schedule, [A1], 1, None)
    assert starts(moved) == {"C": 0, "B/1": 0, "A/1": 60, "A/2": 240, "B/2": 270}


def test_a_drag_keeps_the_others_order_on_the_mould(edit):
    moved = editing.moved(edit.schedule, [C], 0, A1)
    assert (starts(moved)["A/1"], starts(moved)["B/1"]) == (45, 165)


def test_a_drag_that_could_not_be_run_is_refused_with_the_reason():
    jobs = [sc.Job("A", 10, None), sc.Job("B", 10, None, after=["A"]), sc.Job("C", 10, None)]
    plan = sc.Schedule(sc.Instance(jobs), range(3))
    with pytest.raises(
        sc.InputError, match="A would wait for itself: it comes behind B, which fol"
    ):
        editing.moved(plan, [0], 0, None)


def test_a_drag_that_would_push_a_pin_is_refused(edit):
    pinned = editing.pinned(edit, [A2], with_time=True)
    with pytest.raises(sc.InputError, match="A/2 starts 45 min off its fixed start"):
        editing.moved(pinned.schedule, [C], 0, A1)


def test_why_late_names_the_mould_and_who_holds_it(edit):
    said = describe_job(edit.schedule, B2)
    assert "It follows B/1, which waits for Mould 7, which A/1 holds until Mon 5 May 08:00." in said
    assert "It waits for Pack, where A/2 runs until Mon 5 May 09:30." in said


def test_a_freeze_holds_the_jobs_that_a_frozen_one_follows():
    """B is set up ahead, in the freeze, for a job that begins after it."""
    jobs = [sc.Job("A", 10, None, release=50), sc.Job("B", 10, None, after=["A"])]
    lines = [sc.Line("L1", [10, None]), sc.Line("L2", [None, 10])]
    plan = sc.Schedule(sc.Instance(jobs, np.zeros((2, 2)), [0, 40], lines=lines), range(2))
    (freeze,) = editing.frozen(edit_of(plan), 30.0).situation.all_of(Freeze)
    assert set(freeze.held) == {Pin("A", "L1", 50), Pin("B", "L2", 60)}


def test_downtime_moves_the_frozen_jobs_that_follow_or_need_the_mould(edit):
    frozen = editing.frozen(edit, at("12:00"))
    down = editing.with_events(frozen, [Downtime("P1", at("07:00"), at("08:00"))])
    assert not down.schedule.breaches
    assert (row(down, "B/1").start_at, row(down, "A/2").start_at) == (at("09:00"), at("10:00"))
    assert "B/1 from Mon 5 May 08:00 to Mon 5 May 09:00" in describe_outcome(
        frozen.schedule, down.schedule
    )


def test_the_wait_of_a_job_that_is_done_becomes_a_release_and_runs_out(edit):
    done = editing.marked_done(edit, [A1])
    follower = done.schedule.instance.jobs[0]
    assert (follower.name, follower.after, follower.release) == ("A/2", (), 60)
    later, _ = update(done, shop(start="06:20"))
    assert later.schedule.instance.jobs[0].release == 40


def test_a_wait_outlasts_the_export_that_listed_its_job(edit):
    rest = [replace(JOBS[A2], after=()), *JOBS[2:]]
    later, _ = update(edit, shop(rest, "08:15"))
    again, _ = update(later, shop(rest, "08:30"))
    assert [each.schedule.instance.jobs[0].release for each in (later, again)] == [45, 30]


def test_a_running_job_holds_its_mould(edit):
    running = editing.marked_running(edit, B1, 1, 25.0)
    assert (starts(running.schedule)["B/1"], starts(running.schedule)["A/1"]) == (0, 25)


def test_no_job_is_taken_to_run_while_one_that_it_follows_is_open(edit):
    later, _ = update(edit, shop(start="09:15"))
    assert not any(job.running for job in later.schedule.instance.jobs)
    assert not later.schedule.breaches


@pytest.mark.parametrize("like", [A1, A2])
def test_a_rush_order_copies_the_whole_order(edit, like):
    order = order_like(edit, like, "Rush", JOBS[like].minutes / 2, 1.0)
    promise = offer_for(edit, order).harmless
    first, last = promise.schedule.instance.jobs[-2:]
    assert (first.minutes, first.needs, first.wait_after) == (60, (("Mould 7", 1),), 60)
    assert (last.name, last.minutes, last.after, last.firm) == ("Rush", 15, ("Rush-1",), True)
    # The mould is free at 09:00, and taking it sooner would make B/2 later still.
    assert "promised for Mon 5 May 11:15" in describe_promise(edit.schedule, promise.schedule)
    assert editing.taken_back(promise, [*promise.situation.events]).schedule.instance == shop()


def test_an_order_can_be_rushed_at_the_cost_of_others(edit):
    rushed = offer_for(edit, order_like(edit, B2, "Rush", 30, 1.0, at("07:30"))).rushed
    assert row(rushed, "Rush").end_at == at("07:30") and not rushed.schedule.breaches


@pytest.mark.parametrize("seed", range(6))
def test_an_unchanged_plan_keeps_its_very_times(seed):
    export = random_tied_shop(seed, 20, 4, hours=seed % 2 == 1, strict=0)
    for plan in sc.solve(export, iterations=3).front[:4]:
        for given in (plan, NamedPlan.of(plan), NamedPlan(NamedPlan.of(plan).entries)):
            again = carried_over(given, export, plan.machine).schedule
            assert starts(again) == pytest.approx(starts(plan), abs=1e-4)


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_new_operations_are_placed_after_those_that_they_follow(seed):
    export = random_tied_shop(seed, 20, 3, strict=0)
    plan = sc.Schedule(export, range(20))
    some = NamedPlan(NamedPlan.of(plan).entries[::2], plan)
    assert not carried_over(some, export, plan.machine).schedule.breaches


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_jobs_go_on_waiting_for_cheaper_hours(seed):
    export = random_tied_shop(seed, 9, 3, strict=0).changed(calendar=Calendar(at("06:00")))
    free = sc.solve(export, iterations=3).front[0]
    holds = np.where(np.arange(9) == 4, free.by_job(free.starts) + 90, 0)
    plan = free.held(holds).under(free.machine, sc.Pricing(Prices(Tariff(0.2))))
    assert plan.holds.any()
    pinned = editing.pinned(edit_of(plan), [0], with_time=True)
    carried = carried_over(NamedPlan.of(plan), export, plan.machine, plan.pricing)
    for again in (pinned, carried):
        assert starts(again.schedule) == pytest.approx(starts(plan), abs=1e-4)
    promise = offer_for(pinned, order_like(pinned, 8, "Rush", 20, 1.0)).harmless.schedule
    assert not promise.breaches and starts(promise)["j4"] >= starts(plan)["j4"]
