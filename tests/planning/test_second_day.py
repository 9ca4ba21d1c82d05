"""Events on tomorrow's export, running jobs, and both on the command line."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

import sched_core as sc
from sched_app.cli import greensched
from sched_core.planning import editing
from sched_core.planning.events import Downtime, Pin, Running
from sched_core.planning.named_plan import NamedPlan
from sched_core.planning.promising import offer_for, order_like
from sched_core.planning.updating import updated
from tests.planning.plans import ONE_MACHINE, TWO_LINES, as_listed, at, export_of, row, update

LINES = ["L1", "L1", "L2", "L2"]


def with_column(jobs, header, **cells):
    first, *rows = jobs.splitlines()
    return "\n".join([f"{first},{header}", *(f"{each},{cells.get(each[0], '')}" for each in rows)])


@pytest.mark.parametrize("start", ["06:00", "06:30", "07:20"])
def test_a_pin_keeps_its_time_through_an_update(start, tmp_path):
    pinned = editing.pinned(as_listed(export_of(tmp_path, ONE_MACHINE)), [1], with_time=True)
    new, notes = update(
        pinned, export_of(tmp_path, ONE_MACHINE + "N,Blue,5,2025-05-05 06:40", start)
    )
    assert row(new, "B")["start_at"] == at("07:20") and not new.schedule.breaches
    assert "Frozen or pinned (1): B." in notes


def test_an_update_keeps_downtime_until_it_is_over(tmp_path):
    stop = Downtime("L2", at("06:00"), at("12:00"))
    down = editing.with_events(as_listed(export_of(tmp_path, TWO_LINES), LINES), [stop])
    new, _ = update(down, export_of(tmp_path, TWO_LINES + "N,Red,5,5,2025-05-05 06:40", "06:30"))
    rows = new.schedule.to_frame()
    assert (
        rows["start_at"][rows["line"] == "L2"] >= stop.end
    ).all() and stop in new.situation.events
    _, notes = update(new, export_of(tmp_path, TWO_LINES, "12:00"))
    assert "Dropped, as it is over: L2 is down from Mon 5 May 06:00 to Mon 5 May 12:00." in notes


def test_fixed_starts_come_and_go_with_the_export(tmp_path):
    fixed = with_column(ONE_MACHINE, "Fixed start", C="2025-05-05 15:00")
    plan, free = as_listed(export_of(tmp_path, fixed)), export_of(tmp_path, ONE_MACHINE)
    assert row(update(plan, free)[0], "C")["start_at"] == at("10:20")
    unpinned = editing.unpinned(plan, [2])
    assert update(unpinned, free)[0].situation.events == ()
    assert row(update(unpinned, export_of(tmp_path, fixed))[0], "C")["start_at"] == at("10:20")
    new, notes = update(unpinned, export_of(tmp_path, fixed.replace("15:00", "16:00")))
    assert row(new, "C")["start_at"] == at("16:00")
    assert notes[-1].startswith("Dropped, as the export now gives it another fixed start")


def test_a_pin_that_has_become_impossible_moves_and_is_named(tmp_path):
    plan = editing.with_events(
        as_listed(export_of(tmp_path, ONE_MACHINE)), [Pin("B", None, at("07:20"))]
    )
    _, notes = update(
        plan, export_of(tmp_path, with_column(ONE_MACHINE, "Release", B="2025-05-05 09:00"))
    )
    assert notes[-1] == (
        "B starts at Mon 5 May 09:00 and not at Mon 5 May 07:20, as it is not released by then."
    )


def test_a_promise_that_an_update_breaks_is_named(tmp_path):
    plan = as_listed(export_of(tmp_path, ONE_MACHINE))
    promise = offer_for(plan, order_like(plan, 0, "Rush", 10, 1.0)).harmless
    late = with_column(ONE_MACHINE, "Running", C="yes")
    new, notes = update(promise, export_of(tmp_path, late))
    assert notes[-1].startswith("Rush can no longer end by its firm due time, Mon 5 May 06:10")
    assert not new.schedule.breaches


def test_a_job_that_the_plan_has_running_stays_first_for_what_is_left(tmp_path):
    plan = as_listed(export_of(tmp_path, ONE_MACHINE))
    export = export_of(tmp_path, ONE_MACHINE + "N,Blue,5,2025-05-05 09:10", "09:00")
    new, notes = update(plan, export)
    assert new.situation.events == (Running("B", None, 60),)
    assert (
        "Planned again: the plan had them finished by now, but the export has them open (1): A."
        in notes
    )
    for found in sc.solve(new.schedule.instance, iterations=5).front:
        assert (found.sequence[0], found.ends[0]) == ("B", 60)
    overdue = updated(NamedPlan.of(plan.schedule), export).overdue
    assert "A" not in update(plan, export, overdue)[0].schedule.sequence


def test_only_a_lines_last_finished_job_leaves_its_product(tmp_path):
    plan = as_listed(export_of(tmp_path, ONE_MACHINE)).schedule
    lacking_b = "".join(each for each in ONE_MACHINE.splitlines(True) if each[0] != "B")
    (done,) = updated(NamedPlan.of(plan), export_of(tmp_path, lacking_b, "10:00")).overdue
    assert (done.job, done.is_last_on_line) == ("A", False)


def test_an_actual_start_outweighs_the_plan(tmp_path):
    plan = as_listed(export_of(tmp_path, ONE_MACHINE))
    begun = with_column(ONE_MACHINE, "Actual start", C="2025-05-05 06:45")
    new, _ = update(plan, export_of(tmp_path, begun, "07:00"))
    assert (new.schedule.sequence[0], row(new, "C")["end_at"]) == ("C", at("07:45"))
    assert row(new, "A")["end"] - row(new, "A")["start"] == 80


def test_a_running_job_needs_its_line(tmp_path):
    begun = with_column(TWO_LINES, "Actual start", A="2025-05-05 05:30")
    unknown = export_of(tmp_path, begun, current="Blue")
    assert not unknown.jobs[0].running and any("work on A has begun" in n for n in unknown.notes)
    known = export_of(tmp_path, with_column(begun, "Line", A="L2"), current="Blue")
    plan = as_listed(known, ["L2", "L1", "L1", "L2"])
    assert (row(plan, "A")["end"], row(plan, "B")["setup"]) == (60, 30)
    with pytest.raises(sc.InputError, match="A is running, and several lines could run it"):
        unknown.changed(jobs=[replace(unknown.jobs[0], running=True), *unknown.jobs[1:]])


@pytest.fixture
def solve(tmp_path):
    def run(jobs, *arguments, start="2025-05-05 06:00"):
        (path := tmp_path / "jobs.csv").write_text(jobs)
        flags = ["--iterations", "5", "--json", *(["--start", start] if start else [])]
        return CliRunner().invoke(greensched, ["solve", *map(str, [path, *flags, *arguments])])

    return run


@pytest.mark.parametrize(
    ("jobs", "stops", "notes"),
    [
        (
            ONE_MACHINE,
            ["2025-05-05 07:00 to 2025-05-08 06:00"],
            ["The machine is down from Mon 5 May 07:00 to Thu 8 May 06:00."],
        ),
        (
            TWO_LINES,
            ["L1=2025-05-05 10:00-14:00", "l2 = 2025-05-06 to 2025-05-07", "L1=2025-05-09"],
            [
                "L1 is down from Mon 5 May 10:00 to Mon 5 May 14:00.",
                "L2 is down from Tue 6 May 00:00 to Thu 8 May 00:00.",
                "L1 is down from Fri 9 May 00:00 to Sat 10 May 00:00.",
            ],
        ),
    ],
)
def test_down_takes_times_and_days(solve, jobs, stops, notes):
    done = solve(jobs, *(f"--down={each}" for each in stops))
    assert [each for each in json.loads(done.stdout)["notes"] if " is down " in each] == notes


@pytest.mark.parametrize(
    ("jobs", "stop", "words"),
    [
        (TWO_LINES, "2025-05-06", "names no line. Choose from L1, L2"),
        (TWO_LINES, "L9=2025-05-06", "names L9, which is no line"),
        (ONE_MACHINE, "L1=2025-05-06", "There is one machine, and no line L1"),
        (ONE_MACHINE, "2025-05-06 10:00", "is no span"),
        (ONE_MACHINE, "2025-05-08 10:00 to 2025-05-06 10:00", "is no span"),
        (ONE_MACHINE, "soon", "is no span"),
        (TWO_LINES, "L1=", "is no span"),
    ],
)
def test_down_says_what_is_wrong(solve, jobs, stop, words):
    done = solve(jobs, "--down", stop)
    assert done.exit_code == 2 and words in done.stderr


def test_down_needs_a_start(solve):
    done = solve("Job,Duration (min),Due (min)\na,5,5", "--down", "2025-05-06", start=None)
    assert done.exit_code == 2 and "--down needs the plan's start" in done.stderr


def test_start_from_carries_a_run_files_events(solve, tmp_path):
    first, second = tmp_path / "first.json", tmp_path / "second.json"
    solve(TWO_LINES, "--down", "L2=2025-05-05 06:00-20:00", "--run-file", first)
    flags = "--start-from", first, "--freeze-until", "2025-05-05 08:00", "--run-file", second
    solve(TWO_LINES, *flags, start="2025-05-05 06:30")
    done = solve(TWO_LINES, "--start-from", second, start="2025-05-05 07:00")
    printed = json.loads(done.stdout)
    assert {
        "L2 is down from Mon 5 May 06:00 to Mon 5 May 20:00.",
        "The plan is frozen until Mon 5 May 08:00, with 2 jobs.",
        "A is running on L1, with 20 min left.",
    } <= set(printed["notes"])
    assert set(printed["runs"][0]["front"][0]["lines"]) == {"L1"}
