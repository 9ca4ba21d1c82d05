"""Jobs that follow others, and whole plants with stages, from their files."""

import json
import random
import zipfile
from io import BytesIO

import pytest
from click.testing import CliRunner

import sched_core as sc
from sched_app.cli import greensched
from sched_core.experiments.record import entry_for
from sched_core.experiments.study import Study
from sched_core.experiments.study_file import read_study, study_zip
from sched_core.files.examples import MOULDING
from sched_core.files.orders.problem_tables import workbook_bytes
from sched_core.files.orders.profile import PlantProfile
from tests.files.orders.books import answer, dropped, problem, times
from tests.files.orders.stage_books import (
    COLOURED,
    OPERATIONS,
    ORDERS,
    PRESSES,
    ROUTING,
    calm,
    faults,
    jobs_with,
    links,
    needs,
)
from tests.helpers import SHARED, needs_shared


@pytest.mark.parametrize("cell", ["A|B", "A, B", "a;b", "A | B |", "['A', 'B']", "A\nB"])
def test_after_is_parted_by_any_usual_sign(cell):
    assert links(calm(dropped(jobs=jobs_with("After", "", "-", cell))))["C"] == ["A", "B"]


@pytest.mark.parametrize("header", ["Predecessors", "Depends on", "Vorgänger", "紧前工序"])
def test_other_headers_for_after(header):
    assert links(calm(dropped(jobs=jobs_with(header, "none", "A")))) == {"A": [], "B": ["A"]}


def test_numbers_that_a_program_wrote_with_a_point():
    assert links(calm(dropped(jobs=jobs_with("After", "", "1.0", names="12"))))["2"] == ["1"]
    draft = dropped(jobs=ORDERS, routing=ROUTING.replace(",10,", ",10.0,"), lines=PRESSES)
    assert list(links(calm(draft))) == ["A-10", "A-20", "B-10"]


def test_successors_are_turned_round():
    assert links(calm(dropped(jobs=jobs_with("Successor", "B", "")))) == {"A": [], "B": ["A"]}


def test_a_name_may_hold_a_sign():
    text = jobs_with("After", "", "", "", "Cup, red; Cup", names=["Cup, red", "Cup", "red", "X"])
    assert links(calm(dropped(jobs=text)))["X"] == ["Cup, red", "Cup"]


def test_a_predecessor_that_is_done_is_dropped_with_a_note():
    instance = calm(dropped(jobs="Job,Minutes,Due,Status,After\nA,1,9,done,\nB,1,9,open,A\n"))
    assert links(instance) == {"B": []}
    assert any("names A, done or left out" in note for note in instance.notes)


def test_an_unknown_predecessor_is_named_and_can_be_called_done():
    draft = dropped(jobs=jobs_with("After", "", "A|Z9"))
    assert "row 3" in faults(draft)
    assert "there is no job Z9" in faults(draft)
    assert links(calm(answer(draft, "are done")))["B"] == ["A"]


def test_under_another_header_an_unknown_predecessor_stops_no_command_that_worked():
    draft = dropped(jobs=jobs_with("Predecessor", "Z9", "A"))
    assert links(problem(draft))["B"] == []
    assert links(calm(answer(draft, "come first", "are done")))["B"] == ["A"]


def test_a_circle_names_its_jobs():
    assert "circle: A after B after A" in faults(dropped(jobs=jobs_with("After", "B", "A")))


def test_the_verdict_counts_orders_and_an_update_knows_operations_that_are_done():
    reading = dropped({"all_operations": True}, jobs=OPERATIONS).reading
    assert (reading.planned_orders, reading.order_count) == (2, 2)
    assert reading.listed_names == ["A-10", "A-20", "A-100", "B-10", "B-20"]


def test_operations_follow_by_number_and_an_order_is_late_once():
    instance = calm(answer(dropped(jobs=OPERATIONS), "Plan all operations"))
    assert [(j.name, j.after, j.release, j.due, j.weight) for j in instance.jobs] == [
        ("A-10", (), 30, None, 1),
        ("A-20", ("A-10",), 0, None, 1),
        ("A-100", ("A-20",), 0, 200, 4),
        ("B-20", (), 0, 90, 2),
    ]
    assert not any("stock" in note for note in instance.notes)


def test_the_order_of_the_rows_does_not_change_numbered_operations():
    header, *rows = OPERATIONS.splitlines()
    wanted = set(problem(dropped({"all_operations": True}, jobs=OPERATIONS)).jobs)
    for seed in range(5):
        random.Random(seed).shuffle(rows)
        text = "\n".join([header, *rows])
        assert set(problem(dropped({"all_operations": True}, jobs=text)).jobs) == wanted


def test_rows_of_one_operation_are_lines_to_choose_from_and_after_names_a_whole_order():
    text = (
        "Auftrag,Vorgang,Maschine,Dauer (min),Termin (min),After\n"
        "A,1,M1,5,50,\nA,1,M2,6,50,\nA,2,M2,7,50,\nB,1,M1,1,60,A\nB,2,M2,1,60,A\n"
    )
    instance = calm(dropped({"all_operations": True}, jobs=text))
    assert links(instance) == {"A-1": [], "A-2": ["A-1"], "B-1": ["A-2"], "B-2": ["B-1"]}
    assert times(instance) == {"M1": [5, None, 1, None], "M2": [6, 7, None, 1]}


def test_jobs_with_names_of_their_own_are_chained_by_their_order():
    text = "Job,Order,Operation,Line,Minutes,Due\nx,A,2,L1,5,50\ny,A,1,L2,5,50\nz,B,1,L2,5,50\n"
    assert links(calm(dropped(jobs=text))) == {"y": [], "x": ["y"], "z": []}


def test_a_column_for_each_stage():
    draft = dropped(jobs="Order,Cutting (h),Painting (h),Due (h)\nA,1,2,9\nB,,3,9\n")
    instance = calm(answer(draft, "is a stage"))
    assert links(instance) == {"A-Cutting": [], "A-Painting": ["A-Cutting"], "B-Painting": []}
    assert times(instance) == {"Cutting": [60, None, None], "Painting": [None, 120, 180]}


def test_a_routing_gives_each_order_its_operations():
    instance = calm(dropped(jobs=ORDERS, routing=ROUTING, lines=PRESSES))
    assert [(j.name, j.after, j.wait_after, j.due) for j in instance.jobs] == [
        ("A-10", (), 15, None),
        ("A-20", ("A-10",), 0, 500),
        ("B-10", (), 0, 400),
    ]
    assert needs(instance) == [{"Mould 7": 1}, {}, {"Mould 8": 1}]
    assert times(instance) == {
        "P1": [60, None, None],
        "P2": [60, None, 60],
        "Packing": [None, 30, None],
    }


def test_an_orders_own_line_binds_only_the_operation_that_can_run_there():
    orders = "Order,Product,Quantity,Due (min),Line\nA,Cup,100,500,P1\nB,Lid,60,400,P2\n"
    draft = dropped({"all_operations": True}, jobs=orders, routing=ROUTING, lines=PRESSES)
    assert [job.line for job in calm(draft).jobs] == ["P1", None, "P2"]


def test_rows_of_operations_take_their_rates_from_the_routing():
    orders = "Order,Operation,Product,Quantity,Due (min)\nA,0010,Cup,100,500\nA,0020,,,\n"
    draft = dropped({"all_operations": True}, jobs=orders, routing=ROUTING, lines=PRESSES)
    assert calm(draft).minutes.tolist() == [60, 30]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"jobs": jobs_with("In stock", 3, 40)}, "materials or stock"),
        ({"jobs": jobs_with("Max splits", 2, 7)}, "splitting orders"),
        ({"jobs": COLOURED, "parts": "Item,Component,Per piece\nX,Y,2\n"}, "materials or stock"),
    ],
)
def test_what_stays_out_is_said(files, words):
    draft = dropped(**files)
    assert any(words in doubt.text for doubt in draft.reading.doubts)
    draft.confirm()
    calm(draft)


def test_the_page_chooses_the_makespan_where_nothing_is_due_and_can_be_overruled():
    draft = dropped(jobs="Job,L1 (min),L2 (min)\nA,1,2\nB,3,4\n")
    assert draft.instance.time_objective == "makespan"
    assert draft.answers.time_objective is None  # Next week's orders may have due times.
    draft.change(time_objective="tardiness")
    assert draft.instance.time_objective == "tardiness"
    assert dropped(jobs=COLOURED).instance.time_objective == "tardiness"


def test_the_command_line_only_suggests_the_makespan(tmp_path):
    (path := tmp_path / "jobs.csv").write_text("Job,Minutes\nA,1\nB,3\n")
    done = CliRunner().invoke(greensched, ["solve", str(path), "-a", "edd", "--no-save", "--json"])
    assert "--time-objective makespan" in json.loads(done.stdout)["notes"][-1]


@pytest.fixture(scope="module")
def moulding():
    return sc.read(MOULDING.path, **MOULDING.sides, strict=True, time_objective="makespan")


def test_a_workbook_and_a_study_read_back_the_same(moulding, tmp_path):
    (path := tmp_path / "shop.xlsx").write_bytes(workbook_bytes(moulding))
    assert sc.read(path, strict=True) == moulding
    study = Study("s", (moulding,), (entry_for("edd"),), (1,), 1.0, None, {}, sc.Machine())
    zipfile.ZipFile(BytesIO(study_zip(study))).extractall(tmp_path)
    assert read_study(tmp_path / "study.toml").instances == (moulding,)


def test_a_study_file_and_a_plant_file_take_the_options(tmp_path):
    texts = {"jobs": OPERATIONS, "r": "Resource,Capacity\nCrew,2\n"}
    texts["s"] = "Attribute,Minutes\nOrder,5\nOperation,7\n"
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text)
    (tmp_path / "study.toml").write_text(
        'algorithms = ["edd"]\nseconds = 1\ntime_objective = "makespan"\n'
        'instances = [{ file = "jobs.csv", resources = "r.csv", setups = "s.csv", '
        'all_operations = true, setups_combine = "longest" }]'
    )
    (read,) = read_study(tmp_path / "study.toml").instances
    assert (len(read), read.time_objective, read.resources) == (4, "makespan", (("Crew", 2),))
    assert read.setups.max() == 7
    options = {"all_operations": True, "setups_combine": "longest", "time_objective": "makespan"}
    draft = dropped(options | {"tables": {"r.csv": {"kind": "resources"}}}, **texts)
    plant = PlantProfile.of("Plant", draft.reading, sc.Machine())
    (tmp_path / "plant.toml").write_text(plant.to_toml())
    again = sc.read(tmp_path / "jobs.csv", plant=tmp_path / "plant.toml", start=draft.answers.start)
    assert (again, again.resources) == (problem(draft), read.resources)


@needs_shared
def test_the_worked_example_through_the_command_line(monkeypatch):
    monkeypatch.chdir(SHARED / "stages" / "example")
    files = [
        word for side in ("lines", "setups", "resources") for word in (f"--{side}", f"{side}.csv")
    ]
    args = ["solve", "jobs.csv", *files, "--objective", "changeovers", "--seconds", "0.5"]
    found = json.loads(CliRunner().invoke(greensched, [*args, "--no-save", "--json"]).stdout)
    front = [(point["twt"], point["makespan"]) for point in found["runs"][0]["front"]]
    assert (front, found["doubts"]) == ([(932, 272), (1012, 288), (1048, 258)], [])


@needs_shared
@pytest.mark.parametrize("name", ["jobshop", "flexible", "tools"])
def test_the_published_sets_are_read_with_no_doubt(name):
    for path in (SHARED / "stages" / name).glob("*/jobs.csv"):
        sides = {each.stem: each for each in path.parent.glob("*.csv") if each != path}
        instance = sc.read(path, **sides, strict=True)
        rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
        assert [(job.name, "|".join(job.after), len(job.needs)) for job in instance.jobs] == [
            (row[0], row[-2], len(row[-1].split("|")) if row[-1] else 0) for row in rows
        ]
