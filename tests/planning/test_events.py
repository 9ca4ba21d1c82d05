"""An example of each thing that a plan with events promises."""

from dataclasses import replace

import numpy as np
import pytest

import sched_core as sc
from sched_core.files.examples import THREE_LINES
from sched_core.planning import editing
from sched_core.planning.deriving import derive
from sched_core.planning.events import Done, Downtime, Freeze, Pin, RushOrder
from sched_core.planning.promising import offer_for, order_like
from sched_core.reports.plan_sentences import describe_job, describe_outcome, describe_promise
from sched_core.reports.sentences import describe_answer
from sched_core.wording.events import describe_event, describe_setbacks
from tests.planning.plans import ONE_MACHINE, TWO_LINES, as_listed, at, edit_of, export_of, row


def listed(edit):
    return [describe_event(each, edit.schedule.instance) for each in edit.situation.events]


def promised(edit, like, minutes):
    return offer_for(edit, order_like(edit, like, "Rush", minutes, 1.0)).harmless


def replanned(edit):
    front = sc.solve(edit.schedule.instance, iterations=20, start_from=edit.schedule).front
    return [replace(edit, schedule=each) for each in front]


def test_a_rush_order_after_a_freeze_takes_its_whole_time_and_is_kept():
    export = sc.read(THREE_LINES.path, **THREE_LINES.sides)
    like = [job.name for job in export.jobs].index("B702")
    plan = edit_of(sc.solve(export, iterations=20).front[0])
    frozen = editing.frozen(plan, at("14:00"))
    assert frozen.schedule.instance.is_timed[like]
    promise = promised(frozen, like, 300)
    assert promise.schedule.instance.line_minutes[:, -1] == pytest.approx([300, 473.684211, 750])
    for each in [promise, *replanned(promise)]:
        rush = row(each, "Rush")
        assert rush["end"] - rush["start"] >= 300 and rush["start"] - rush["setup"] >= 480
        assert rush["end_at"] <= row(promise, "Rush")["due_at"]
    again = replanned(promise)[0]
    second = offer_for(again, order_like(again, like, "Second", 10, 1.0)).harmless
    assert row(second, "Second")["start_at"] >= at("14:00")


@pytest.mark.parametrize("seed", range(10))
def test_a_freeze_holds_durations_in_seconds(seed, tmp_path):
    seconds = np.random.default_rng(seed).integers(100, 5000, 12)
    rows = "".join(
        f"J{job},{'Red' if job % 3 else 'Blue'},{each},2025-05-06\n"
        for job, each in enumerate(seconds)
    )
    shifts = "Mon-Fri 06:00-08:00, 08:30-22:00" if seed % 2 else None
    plan = as_listed(export_of(tmp_path, "Job,Family,Duration (s),Due\n" + rows, shifts=shifts))
    frozen = editing.frozen(plan, at("11:00")).schedule
    assert frozen.instance.is_timed.sum() > 2 and not frozen.breaches
    assert frozen.starts == pytest.approx(plan.schedule.starts, abs=1e-4)


def test_lifting_a_freeze_leaves_the_planners_own_pins(tmp_path):
    pinned = editing.pinned(as_listed(export_of(tmp_path, ONE_MACHINE)), [1], with_time=True)
    frozen = editing.frozen(pinned, at("12:00"))
    lifted = editing.taken_back(frozen, frozen.situation.all_of(Freeze))
    assert listed(lifted) == ["B is pinned to start at Mon 5 May 07:20"]
    assert lifted.schedule.instance == pinned.schedule.instance


def test_a_job_whose_changeover_begins_in_a_freeze_is_called_frozen(tmp_path):
    plan = as_listed(export_of(tmp_path, ONE_MACHINE.replace("18:00", "11:10")))
    frozen = editing.frozen(plan, at("10:10"))
    assert "because it is frozen to start at Mon 5 May 10:20" in describe_job(frozen.schedule, 2)
    with pytest.raises(sc.InputError, match="C is frozen"):
        editing.moved(frozen.schedule, [2], 0, 0)
    pinned = editing.pinned(editing.frozen(plan, at("09:00")), [2], with_time=True)
    assert "because it is pinned to start at Mon 5 May 10:20" in describe_job(pinned.schedule, 2)


def test_lateness_from_a_freeze_is_not_blamed_on_a_release(tmp_path):
    plan = as_listed(export_of(tmp_path, ONE_MACHINE))
    late = editing.with_events(plan, [Freeze(at("09:00"), ())])
    assert "because the plan is frozen until Mon 5 May 09:00" in describe_job(late.schedule, 0)


def test_why_late_names_the_job_that_a_move_would_make_late():
    plan = sc.Schedule(sc.Instance([sc.Job("a", 10, 15, 0.0), sc.Job("b", 10, 10)]), [0, 1])
    assert describe_job(plan, 1).endswith("add 5 min of lateness to other jobs, making a late.")


def test_a_pin_to_its_line_leaves_a_job_its_time(tmp_path):
    export = export_of(tmp_path, TWO_LINES)
    jobs = [*export.jobs[:3], replace(export.jobs[3], fixed_start=300.0)]
    plan = as_listed(export.changed(jobs=jobs), ["L1", "L1", "L2", "L2"])
    plan = editing.with_events(plan, [Pin("B", "L1", at("09:00"))])
    assert listed(editing.pinned(plan, [0, 1, 3], with_time=False)) == [
        "A is pinned to L1",
        "B is pinned to start at Mon 5 May 09:00 on L1",
        "D is pinned to start at Mon 5 May 11:00 on L2",
    ]


def test_downtime_names_the_pin_that_it_moves_and_gives_it_back(tmp_path):
    pinned = editing.pinned(as_listed(export_of(tmp_path, ONE_MACHINE)), [1], with_time=True)
    stop = Downtime(None, at("07:00"), at("09:00"))
    down = editing.with_events(pinned, [stop])
    said = describe_outcome(pinned.schedule, down.schedule)
    assert "B from Mon 5 May 07:20 to Mon 5 May 09:00" in said
    assert row(editing.taken_back(down, [stop]), "B")["start_at"] == at("07:20")


def test_downtime_on_one_machine_does_not_stop_the_clock(tmp_path):
    plan = as_listed(export_of(tmp_path, ONE_MACHINE))
    down = editing.with_events(plan, [Downtime(None, at("07:00"), at("07:50", day=8))])
    assert row(down, "A")["end_at"] == at("08:10", day=8)
    assert describe_job(down.schedule, 0).startswith("A is 71.7 h late because the machine is down")


def test_lateness_over_a_weekend_is_given_by_the_calendar_too(tmp_path):
    jobs = "Job,Family,Duration (h),Due\nA,Red,41,2025-05-09 14:00\nB,Blue,1,\n"
    plan = as_listed(export_of(tmp_path, jobs, shifts="Mon-Fri 06:00-14:00")).schedule
    assert describe_job(plan, 0).startswith("A is 1 h late (2.7 days by the calendar)")


@pytest.mark.parametrize("is_frozen", [False, True])
def test_downtime_is_accepted_and_names_the_promise_that_it_breaks(is_frozen, tmp_path):
    export = export_of(tmp_path, ONE_MACHINE.replace("08:30", "15:00").replace("12:00", "15:00"))
    running = editing.marked_running(as_listed(export), 0, 0, 30)
    promise = promised(running, 2, 10)
    assert listed(promise)[-1].endswith("promised for Mon 5 May 07:00")
    if is_frozen:
        promise = editing.frozen(promise, at("08:00"))
    # The free order could still be on time, were it not for its changeover.
    stop = Downtime(None, at("06:10"), at("06:25"))
    down = editing.with_events(promise, [stop])
    broken = "Rush can no longer end by its firm due time, Mon 5 May 07:00"
    assert broken in describe_outcome(promise.schedule, down.schedule)
    assert describe_setbacks(derive(down.situation))[-1].startswith(broken)
    assert not down.schedule.breaches and row(replanned(down)[0], "Rush")["tardiness"] > 0
    assert editing.taken_back(down, [stop]).schedule.instance == promise.schedule.instance


def test_a_promise_that_another_line_can_keep_stays_firm(tmp_path):
    plan = as_listed(export_of(tmp_path, TWO_LINES), ["L1", "L1", "L2", "L2"])
    promise = promised(plan, 2, 10)
    down = editing.with_events(promise, [Downtime("L1", at("06:00"), at("20:00"))])
    down = editing.with_events(down, [Downtime("L2", at("06:30"), at("07:00"))])
    assert down.schedule.instance.jobs[-1].firm and row(down, "Rush")["line"] == "L2"
    assert not down.schedule.breaches


def test_a_promise_leaves_jobs_waiting_for_cheap_hours_and_says_the_bill(tmp_path):
    export = export_of(tmp_path, ONE_MACHINE.replace("05-05", "05-06"))
    (tmp_path / "prices.csv").write_text(
        "Time,Price (EUR/MWh)\n"
        + "".join(f"2025-05-05 {hour:02}:00,{500 if hour < 12 else 50}\n" for hour in range(24))
    )
    pricing = sc.Pricing(sc.read_prices(tmp_path / "prices.csv", timezone="Europe/Berlin"))
    plan = sc.Schedule(export, range(3), starts=[360, 440, 620], pricing=pricing)
    promise = promised(edit_of(plan), 0, 60).schedule
    assert promise.starts.tolist() == [0, 360, 440, 620]
    bill = f"The bill goes from {plan.cost:,.2f} to {promise.cost:,.2f} EUR."
    assert promise.cost > plan.cost and describe_promise(plan, promise).endswith(bill)


def test_a_rush_order_that_is_taken_back_leaves_the_freeze(tmp_path):
    frozen = editing.frozen(
        promised(as_listed(export_of(tmp_path, ONE_MACHINE)), 0, 10), at("09:00")
    )
    assert listed(frozen)[-1].endswith("with 3 jobs")
    without = editing.taken_back(frozen, frozen.situation.all_of(RushOrder))
    assert listed(without) == ["The plan is frozen until Mon 5 May 09:00, with 2 jobs"]
    assert row(promised(without, 0, 5), "Rush")["start_at"] >= at("09:00")


def test_a_rush_order_waits_for_a_freeze_that_the_export_states(tmp_path):
    export = export_of(tmp_path, ONE_MACHINE.replace("05-05", "05-06"))
    export = export.changed(jobs=[replace(job, frozen_until=120.0) for job in export.jobs])
    assert row(promised(as_listed(export), 0, 10), "Rush")["start_at"] == at("08:00")


def test_a_job_that_is_done_runs_no_more_and_leaves_its_product(tmp_path):
    running = editing.marked_running(as_listed(export_of(tmp_path, ONE_MACHINE)), 2, 0, 15)
    done = editing.marked_done(running, [2])
    assert done.situation.events == (Done("C", None, True),)
    assert row(done, "A")["setup"] == 30


def test_work_that_is_done_is_not_called_a_saving(tmp_path):
    result = sc.solve(export_of(tmp_path, ONE_MACHINE), iterations=5)
    done = editing.marked_done(edit_of(result.front[0]), [0]).schedule
    assert (
        describe_answer("It", done, {"Auto": result})
        == "It uses 0.25 kWh between jobs, with no job late."
    )
