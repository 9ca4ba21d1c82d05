"""Edits, promises and reasons, each against trying every place."""

from contextlib import suppress
from datetime import timedelta
from functools import cache

import numpy as np
import pytest

import sched_core as sc
from sched_core.planning import editing
from sched_core.planning.deriving import derive
from sched_core.planning.events import Downtime, Freeze, Situation
from sched_core.planning.openings import laid_out, sequences_of
from sched_core.planning.promising import end_of, offer_for, order_like
from sched_core.reports.plan_sentences import describe_job
from tests.shops import START, random_shop


@cache
def plan_for(seed):
    shop = random_shop(
        3 * seed + 4, 8, 1 + seed % 3, hours=seed % 2 == 1, strict=0.1 * (seed % 3 > 0)
    )
    return sc.solve(shop, iterations=20).front[-1]


def edit_of(plan):
    return editing.Edit(plan, 0, Situation(plan.instance, assumed_start=START))


def ends_of(schedule):
    return schedule.ends[np.argsort(schedule.order)]


def every_place(schedule, instance, job):
    others = [[each for each in jobs if each != job] for jobs in sequences_of(schedule)]
    for line in np.flatnonzero(instance.allowed[:, job]):
        for at in range(len(others[line]) + 1):
            sequences = [list(jobs) for jobs in others]
            sequences[line].insert(at, job)
            yield (
                line,
                [*others[line], None][at],
                laid_out(instance, sequences, schedule.machine, None),
            )


@pytest.mark.parametrize("seed", range(6))
def test_a_move_closes_up_or_is_refused_with_the_rule(seed):
    plan = plan_for(seed)
    for job in range(8):
        for line, before, expected in every_place(plan, plan.instance, job):
            if expected.breaches:
                with pytest.raises(sc.InputError, match=r"firm due time|forbidden"):
                    editing.moved(plan, [job], line, before)
            else:
                assert (
                    ends_of(editing.moved(plan, [job], line, before)).tolist()
                    == ends_of(expected).tolist()
                )


@pytest.mark.parametrize("seed", range(6))
def test_the_promise_is_the_earliest_that_harms_no_other_job(seed):
    plan = plan_for(seed)
    for like in range(8):
        with suppress(sc.InputError):
            order = order_like(edit_of(plan), like, "new", 25, 1.0, 60.0)
            earliest, rushed = (each.schedule for each in offer_for(edit_of(plan), order))
            limits = np.maximum(ends_of(plan), plan.instance.due) + 1e-6
            wanted = derive(Situation(plan.instance, (order,))).instance
            harmless = [
                end_of(each, 8)
                for *_, each in every_place(plan, wanted, 8)
                if not each.breaches and (ends_of(each)[:8] <= limits).all()
            ]
            assert (
                end_of(earliest, 8) == min(harmless) >= end_of(rushed, 8) or end_of(rushed, 8) <= 60
            )
    assert not rushed.breaches


@pytest.mark.parametrize("seed", range(6))
def test_a_late_job_gets_the_reason_that_is_true(seed):
    plan = plan_for(seed)
    for job in plan.order[plan.tardiness > 0].tolist():
        valid = [each for *_, each in every_place(plan, plan.instance, job) if not each.breaches]
        can_be_on_time = min(end_of(each, job) for each in valid) <= plan.instance.due[job]
        assert ("would put it on time" in describe_job(plan, job)) == can_be_on_time


@pytest.mark.parametrize("seed", range(4))
def test_a_search_keeps_pins_and_a_freeze(seed):
    plan = plan_for(seed)
    until, last = plan.end / 3, int(plan.order[-1])
    held = editing.pinned(
        frozen := editing.frozen(edit_of(plan), until), [last], with_time=True
    ).schedule
    assert held.starts.tolist() == plan.starts.tolist() and not held.breaches
    with pytest.raises(sc.InputError, match=r"Unpin it first|Lift the freeze first"):
        editing.moved(held, [last], 0, None)

    def places(schedule):
        rows = zip(schedule.sequence, schedule.lines, schedule.starts, strict=True)
        is_early = schedule.setup_starts < until
        return {
            row
            for row, early in zip(rows, is_early, strict=True)
            if early or row[0] == plan.sequence[-1]
        }

    for found in sc.solve(held.instance, iterations=10, start_from=held).front:
        assert places(found) == places(plan)
    thawed = editing.taken_back(frozen, frozen.situation.all_of(Freeze))
    assert thawed.schedule.instance == plan.instance


def test_downtime_delays_its_line_and_names_who_becomes_late():
    jobs = [sc.Job("a", 60, 70), sc.Job("b", 60, 70)]
    plan = sc.Schedule(sc.Instance(jobs, lines=[sc.Line("A"), sc.Line("B")]), [0, 1])
    begin = START + timedelta(minutes=10)
    stop = Downtime("B", begin, begin + timedelta(minutes=30))
    down = editing.with_events(edit_of(plan), [stop]).schedule
    assert (down.ends.tolist(), editing.newly_late(plan, down)) == ([60, 90], ["b"])


def test_under_prices_a_job_that_waits_goes_on_waiting():
    instance = sc.Instance([sc.Job(name, 10, 900) for name in "abc"])
    plan = sc.Schedule(
        instance, range(3), starts=[0, 10, 300], pricing=sc.Pricing(sc.Prices(sc.Tariff(1.0)))
    )
    assert editing.moved(plan, [1], 0, 0).starts.tolist() == [0, 10, 300]
