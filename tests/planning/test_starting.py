"""Searching from a plan: today's, yesterday's, or a planner's own."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest
from click.testing import CliRunner

import sched_core as sc
from sched_app.cli import greensched
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.planning import editing
from sched_core.planning.carrying import Start, carried_over
from sched_core.planning.moves import moved_jobs
from sched_core.reports.report import report_bytes
from sched_core.reports.workbook import run_workbook
from sched_core.storage.run_file import read_run_file, run_file_bytes
from sched_core.storage.store import Store
from sched_core.wording.carrying import noted_start, unlisted_orders
from tests.records import finished
from tests.shops import random_shop

PRICING = sc.Pricing(sc.Prices(sc.Tariff(0.1, [(day, 60, 180, 0.9) for day in range(7)])))


@pytest.mark.parametrize("pricing", [None, PRICING])
@pytest.mark.parametrize("algorithm", ["auto", "edd", "iaco-plus"])
@pytest.mark.parametrize("instance", [sc.generate(25), random_shop(1, 14, 2, strict=0.1)])
def test_the_front_holds_the_start_or_something_better(instance, algorithm, pricing):
    start = sc.solve(instance, iterations=60, pricing=pricing).front[-1]
    found = sc.solve(instance, algorithm, iterations=1, pricing=pricing, start_from=start)
    assert (found.points <= [start.twt + 1e-6, start.spent + 1e-6]).all(axis=1).any()


def test_of_equal_plans_the_one_that_moves_fewest_jobs_is_kept():
    jobs = [*(sc.Job(f"s{at}", 10, None) for at in range(30)), sc.Job("urgent", 10, 10)]
    result = sc.solve(sc.Instance(jobs[::-1]), iterations=30, start_from=[job.name for job in jobs])
    assert [
        result.instance.jobs[job].name for job in moved_jobs(result.start, result.front[0])
    ] == ["urgent"]


def test_gone_orders_leave_new_ones_are_placed_and_frozen_ones_stay():
    lines = [sc.Line("A"), sc.Line("B")]
    old = sc.Schedule(
        sc.Instance([sc.Job(name, 60, 500) for name in "abcde"], lines=lines),
        range(5),
        lines=list("AAABB"),
    )
    new = sc.Instance(
        [sc.Job(name, 60, 500) for name in "Ebca"] + [sc.Job("rush", 10, 0)], lines=lines
    )
    start = noted_start(carried_over(old, new, sc.Machine(), freeze_until=61))
    assert {"a": 0, "b": 60, "rush": 120, "E": 60}.items() <= dict(
        zip(start.schedule.sequence, start.schedule.starts, strict=True)
    ).items()
    assert start.notes == (
        "Gone (1): d.",
        "Frozen or pinned (3): a, b, E.",
        "New, and placed (1): rush.",
    )


def solve(*arguments):
    done = CliRunner().invoke(
        greensched, ["solve", *map(str, arguments), "--iterations", "9", "--json"]
    )
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)["runs"][0]["front"][0]


def test_the_command_line_starts_from_a_table_and_from_a_run_file(tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text(
        "Job,L1 (min),L2 (min),Due (min)\na,9,9,99\nb,9,9,9\nc,9,9,9\n"
    )
    (own := tmp_path / "own.csv").write_text("Job,Line,Start\nb,L2,9\na,L2,0\nc,L2,18\n")
    first = solve(
        jobs, "--start-from", own, "--freeze-until", "5", "--run-file", tmp_path / "run.json"
    )
    placed = dict(
        zip(first["sequence"], zip(first["lines"], first["starts"], strict=True), strict=True)
    )
    assert placed["a"] == ("L2", 0) and sorted(start for _, start in placed.values()) == [0, 5, 9]
    assert (
        solve(jobs, "--start-from", tmp_path / "run.json", "--freeze-until", "99")["starts"]
        == first["starts"]
    )


def test_an_edited_plan_and_a_start_are_stored_and_sent_with_their_run():
    shop = random_shop(1, 9, 3, hours=True, strict=0.1)
    start = Start(sc.solve(shop, iterations=5).front[0], ("Gone (1): x.",))
    record = finished(
        Plan(shop, sc.Machine(), (entry_for("iaco-plus"),), Budget(iterations=3), None, start)
    ).record
    edit = editing.frozen(editing.Edit(record.chosen.schedule, 0, record.situation), 50.0)
    edited, record.view = edit.schedule, replace(record.view, edit=edit)
    Store().save(record)
    for again in (Store().load(record.id), read_run_file("run", run_file_bytes(record))):
        assert (again.plan.instance, again.recommended.instance) == (shop, edited.instance)
        assert again.situation.events == edit.situation.events
        assert again.recommended.to_frame().equals(edited.to_frame())
        assert (again.plan.start.notes, again.plan.start.schedule.lines) == (
            start.notes,
            start.schedule.lines,
        )
        assert len(again.results["IACO+"].frames) == len(record.results["IACO+"].frames) > 0
    assert b"The edited plan, from no. 1," in report_bytes(again)
    book = openpyxl.load_workbook(io.BytesIO(run_workbook(again)))
    listed = [
        row[1] for line, _ in edited.parts() for row in list(book[f"{line + 1} L{line}"].values)[1:]
    ]
    assert listed == edited.sequence


def test_an_order_that_the_new_export_does_not_list_at_all_is_named():
    old = sc.Instance([sc.Job(name, 10, 20) for name in "abc"])
    assert unlisted_orders(old, ["A", "c", "d"]) == ["Gone without a row in the new file (1): b."]
    assert unlisted_orders(old, None) == []
