"""The files in format_1 are as the first release wrote them. They are never made again."""

import json
import shutil
from pathlib import Path

import sched_core as sc
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.storage.drafts import pack_problem
from sched_core.storage.holdings import Holdings, Key
from sched_core.storage.run_file import read_run_file
from sched_core.storage.store import Store
from sched_core.storage.study_store import StudyStore
from tests.records import NAMES

FORMAT_1 = Path(__file__).with_name("format_1")


def test_a_priced_run_with_its_scenarios_a_plain_run_and_a_study_open_whole(home):
    shutil.copytree(FORMAT_1, home)
    expected = json.loads((FORMAT_1 / "expected.json").read_text())
    records = [Store().load(each.id) for each in Store().listed(None)]
    records.append(read_run_file("run.json", (FORMAT_1 / "run.greensched.json").read_bytes()))
    points = [[each.points.tolist() for each in record.results.values()] for record in records]
    assert points == [*expected["runs"], expected["runs"][0]]
    assert (records[0].view.scenarios[0].name, records[0].view.what_if.prices.peak) == (
        NAMES[0],
        1.5,
    )
    study = StudyResults.load(StudyStore(), StudyStore().listed(None)[0].id)
    assert [each.points.tolist() for each in study.whole(study.finished)] == expected["study"]


def under_way(home):
    shutil.copytree(FORMAT_1 / "under_way", home)
    return json.loads((home / "expected.json").read_text())


def test_a_run_with_night_shifts_and_closed_days_keeps_its_clock_times(home):
    expected = under_way(home)
    stored = Store().load(Store().listed("a visitor")[0].id)
    for record in (stored, read_run_file("run", (home / "run.greensched.json").read_bytes())):
        assert [each.points.tolist() for each in record.results.values()] == expected["run"]
        assert list(map(str, record.chosen.schedule.to_frame()["end_at"])) == expected["ends"]


def test_a_half_finished_study_goes_on_where_it_stopped(home):
    expected, store = under_way(home), StudyStore()
    (listed,) = store.listed(None)
    run = StudyRun(StudyResults.load(store, listed.id).study, store)
    assert (listed.summary, run.id, run.done_before) == ("12 of 24 runs", listed.id, 12)
    run.start()
    run.wait()
    results = StudyResults.load(store, listed.id)
    assert len(results.finished) == 24
    assert [results.points(task).tolist() for task in results.study.tasks[:12]] == expected["study"]


def test_reading_leaves_the_file_as_it_is_and_writing_migrates_it(home):
    shutil.copytree(FORMAT_1, home)
    before, listed = (home / "store.sqlite").read_bytes(), Store().listed(None)
    assert (Holdings().listed("", ""), (home / "store.sqlite").read_bytes()) == ([], before)
    Holdings().save("", {Key("problem", "new"): pack_problem(sc.generate(3))})
    assert (Holdings().listed("", ""), Store().listed(None)) == ([Key("problem", "new")], listed)
    assert Store().load(listed[0].id).view.scenarios
