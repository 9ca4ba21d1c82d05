"""The files in format_2 are as the second release wrote them. They are never made again."""

import json
import shutil
from pathlib import Path

import pytest

import sched_core as sc
from sched_core.experiments.record import entry_for
from sched_core.experiments.study import Study
from sched_core.experiments.tuning import Tuning
from sched_core.files.cells.opening import load
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.order_book import open_file
from sched_core.files.orders.profile import parse_plant
from sched_core.planning.editing import in_situation, taken_back
from sched_core.planning.events import Downtime, Freeze, Pin, RushOrder
from sched_core.planning.times import minutes_at
from sched_core.running.tuning_run import SEARCH_SHARE, TuningRun
from sched_core.storage import format as stored
from sched_core.storage.drafts import unpack_curve, unpack_files, unpack_problem
from sched_core.storage.holdings import Holdings, Key
from sched_core.storage.run_file import read_run_file
from sched_core.storage.store import Store
from sched_core.storage.study_store import StudyStore
from tests.helpers import ROOT
from tests.promises.second_release.facts import facts_of, figures_of, whole_problem

FORMAT_2 = Path(__file__).with_name("format_2")
EXPECTED = json.loads((FORMAT_2 / "expected.json").read_text("utf-8"))


@pytest.fixture(autouse=True)
def store_of_the_release(home):
    shutil.copytree(FORMAT_2, home)


def opened(name, record=None):
    expected = EXPECTED[name]
    record = record or Store().load(expected["id"])
    fronts = {label: list(map(figures_of, each.front)) for label, each in record.results.items()}
    assert (facts_of(record.plan.instance), fronts) == (expected["problem"], expected["fronts"])
    return record


def upload(name, kind="problem", browser=""):
    return unpack_problem(Holdings().load("", Key(kind, name, browser), stored.Problem))


def test_an_edited_plan_keeps_its_pins_its_freeze_its_downtime_and_its_rush_order():
    from_file = read_run_file("run", (FORMAT_2 / "run.greensched.json").read_bytes())
    for record in (opened("edited run"), opened("edited run", from_file)):
        edit, plan = record.edit, record.recommended
        assert {
            "plan": figures_of(plan),
            "problem": facts_of(plan.instance),
            "based_on": edit.based_on,
            "frozen_until": minutes_at(edit.situation.all_of(Freeze)[0].until, plan.instance),
        } == EXPECTED["edit"]
        assert [len(line.closed_periods) for line in plan.instance.lines] == [1, 1]
        lifted = taken_back(edit, edit.situation.all_of(Freeze)).schedule.instance
        assert [job.name for job in lifted.jobs if job.line] == ["0074", "0080"]
        kinds = [type(event) for event in edit.situation.events]
        assert kinds == [Downtime, RushOrder, Pin, Pin, Freeze]
        derived = figures_of(in_situation(edit, edit.situation).schedule)
        for same in ("sequence", "lines", "setup_minutes"):
            assert derived[same] == EXPECTED["edit"]["plan"][same]
        assert derived["ends_at"][:-1] == EXPECTED["edit"]["plan"]["ends_at"][:-1]


def test_a_priced_run_from_a_plan_and_a_colonys_playback_open_whole():
    assert figures_of(opened("replanned run").plan.start.schedule) == EXPECTED["replanned from"]
    results = opened("colony run").results
    assert [frame.convergence for frame in results["IACO"].frames] == EXPECTED["convergence"]
    assert results["Exact"].proof.least_setups


@pytest.mark.parametrize("name", EXPECTED["uploads"])
def test_an_upload_gives_the_same_problem(name):
    """monday has chosen columns, options and edited cells; joinery an added column and table;
    tuesday is read by a remembered plant; the last is a corrected benchmark."""
    assert whole_problem(upload(name).require_instance()) == EXPECTED["uploads"][name]


def test_an_uploads_edits_can_still_be_undone():
    (draft := upload("monday")).undo_edits()
    assert whole_problem(draft.require_instance()) == EXPECTED["monday before its edits"]


def test_an_upload_with_an_open_question_still_takes_its_answer():
    draft = upload("", "pending", EXPECTED["browser"])
    assert draft.instance is None
    draft.change(dates="month-first")
    assert [job.due_at.day for job in draft.require_instance().jobs] == [7, 8]


def test_the_remembered_plant_reads_its_next_export():
    kept = Holdings().load("", Key("plant", "Moulding"), stored.File)
    plant = parse_plant(unpack_files({"": kept})[""])
    export = load(ROOT / "tests" / "promises" / "second_release" / "files" / "moulding.csv")
    draft = Draft.from_files({"jobs": open_file(export)}, None, [plant])
    draft.change(start="2025-05-06 06:00")
    assert whole_problem(draft.require_instance()) == EXPECTED["uploads"]["tuesday"]
    assert plant.machine == sc.Machine(30, 7, 2, 15, True)


def test_uploaded_prices_keep_their_answers():
    prices, draft = unpack_curve(
        Holdings().load("", Key("prices", EXPECTED["prices"]), stored.Curve)
    )
    assert prices.source.range == pytest.approx((0.1, 0.3))
    assert (draft.options.column, draft.options.unit) == ("Day rate", "ct/kWh")


def test_a_half_finished_tuning_goes_on_from_its_trials():
    problems = tuple(sc.read(FORMAT_2 / f"tuned_{seed}.instance") for seed in range(4))
    study = Study("Tuning", problems, (entry_for("aco"),), (1,), 0.01)
    before = EXPECTED["tuning"]
    a_little_longer = (before["seconds"] + 0.01) / SEARCH_SHARE / 60
    run = TuningRun(Tuning(study, a_little_longer), StudyStore(), Holdings())
    run.start()
    run.wait()
    trials = [[each.values, each.score] for each in run.state.trials]
    assert trials[:5] == before["trials"] and len(trials) > 5
    assert (run.fault, len(run.test.finished)) == ("", run.test.study.size)
