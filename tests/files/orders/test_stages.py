"""Plants with stages, shared resources and changeovers by attribute, from their files."""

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
from sched_core.files.cells.doubts import Impact
from sched_core.files.examples import MOULDING
from sched_core.files.orders.problem_tables import workbook_bytes
from sched_core.files.orders.profile import PlantProfile
from tests.files.orders.books import answer, dropped, problem, times
from tests.helpers import SHARED, needs_shared

TWO_LINES = "Job,L1 (min),L2 (min),Due (min),{}\n"
OPERATIONS = (
    "Order,Operation,Work center,Minutes,Release (min),Due (min),Weight,Status\n"
    "A,20,Paint,7,30,200,4,open\nA,10,Saw,5,30,200,4,open\nA,100,Pack,2,30,200,4,open\n"
    "B,10,Saw,3,0,90,2,done\nB,20,Paint,4,0,,,open\n"
)
ORDERS = "Order,Product,Quantity,Due (min)\nA,Cup,100,500\nB,Lid,60,400\n"
ROUTING = (
    "Product,Operation,Line,Rate (pcs/h),Wait after (min),Needs\n"
    "Cup,20,Packing,200,,\nCup,10,Presses,100,15,Mould 7\nLid,10,P2,60,,Mould 8\n"
)
PRESSES = "Line,Group,Idle power (kW)\nP1,Presses,4\nP2,Presses,5\nPacking,,1\n"
COLOURED = (
    "Job,Minutes,Due (min),Colour,Width (mm)\n"
    "A,5,50,Red,40\nB,5,50,Blue,40\nC,5,50,Blue,60\nD,5,50,Red,40\n"
)
ATTRIBUTES = "Attribute,From,To,Minutes\nColour,,,30\nColour,Blue,Red,50\nWidth,,,45\n"


def jobs_with(header, *cells, names="ABCDEF"):
    rows = (f'"{name}",5,6,50,"{cell}"\n' for name, cell in zip(names, cells, strict=False))
    return TWO_LINES.format(header) + "".join(rows)


def links(instance):
    return {job.name: list(job.after) for job in instance.jobs}


def needs(instance):
    return [dict(job.needs) for job in instance.jobs]


def calm(draft):
    assert not draft.reading.doubts, [doubt.message for doubt in draft.reading.doubts]
    return problem(draft)


def faults(draft):
    return " ".join(draft.reading.findings.faults)


@pytest.mark.parametrize("cell", ["A|B", "A, B", "a;b", "A | B |", "['A', 'B']", "A\nB"])
def test_after_is_parted_by_any_usual_sign(cell):
    assert links(calm(dropped(jobs=jobs_with("After", "", "-", cell))))["C"] == ["A", "B"]


@pytest.mark.parametrize("header", ["Predecessors", "Depends on", "Vorgänger", "紧前工序"])
def test_other_headers_for_after(header):
    assert links(calm(dropped(jobs=jobs_with(header, "none", "A")))) == {"A": [], "B": ["A"]}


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


@pytest.mark.parametrize("cell", ["Mould 7|Crew:2", "mould 7; Crew: 2", "2 x Crew, Mould 7"])
def test_needs_and_a_table_of_resources_that_nobody_has_named(cell):
    draft = dropped(jobs=jobs_with("Needs", cell, ""), t="Resource,Capacity\nMould 7,1\nCrew,3\n")
    instance = calm(draft)
    assert needs(instance) == [{"Mould 7": 1, "Crew": 2}, {}]
    assert instance.capacities == {"Mould 7": 1, "Crew": 3}


def test_a_need_that_the_table_lacks_is_a_doubt_and_a_near_miss_a_question():
    table = "Resource,Capacity\nMould 7,2\n"
    draft = dropped(jobs=jobs_with("Needs", "Mould 7", "Mould 8"), resources=table)
    assert problem(draft).capacities == {"Mould 7": 2, "Mould 8": 1}
    assert "does not list Mould 8" in draft.reading.doubts[0].text
    draft = dropped(jobs=jobs_with("Needs", "Mould 7", "Mold 7:2"), resources=table)
    assert draft.reading.doubts[0].impact is Impact.NO_PLAN
    assert needs(calm(answer(draft, "It is Mould 7"))) == [{"Mould 7": 1}, {"Mould 7": 2}]


def test_a_need_above_the_capacity_is_asked_about():
    draft = dropped(jobs=jobs_with("Needs", "Crew:3", "Crew"))
    assert "needs 3 of Crew, but no capacity is given" in faults(draft)
    assert calm(answer(draft, "There are 6")).capacities == {"Crew": 6}


def test_a_column_of_moulds_is_doubted_on_several_lines_and_still_gives_the_families():
    instance = calm(answer(dropped(jobs=jobs_with("Mould", "M1", "M2", "M1")), "one order at a"))
    assert needs(instance) == [{"M1": 1}, {"M2": 1}, {"M1": 1}]
    assert [job.family for job in instance.jobs] == ["M1", "M2", "M1"]
    assert not calm(dropped(jobs="Job,Minutes,Due,Mould\nA,1,9,M1\nB,1,9,M1\n")).is_tied


def test_listed_tools_and_crews_are_found_among_the_products():
    draft = dropped(
        jobs=ORDERS,
        rates="Product,Line,Rate (pcs/h),Tool,Operators\nCup,P1,60,T1,2\nLid,P2,60,T1,1\n",
        pool="Name,Available\nT1,1\nOperators,2\n",
    )
    assert needs(problem(draft)) == [{"T1": 1, "Operators": 2}, {"T1": 1, "Operators": 1}]


def test_a_column_for_each_resource_counts_its_units():
    text = "Job,Minutes,Due,Operators,Forklifts\nA,5,50,2,1\nB,5,50,3,0\n"
    instance = calm(dropped(jobs=text, pool="Resource,Capacity\nOperators,4\nForklifts,1\n"))
    assert needs(instance) == [{"Operators": 2, "Forklifts": 1}, {"Operators": 3}]


def test_numbered_moulds_are_named_after_their_column():
    draft = answer(dropped(jobs=jobs_with("Mould", 7, 7, 12)), "one order at a")
    assert calm(draft).capacities == {"Mould 7": 1, "Mould 12": 1}


def test_a_wait_with_no_unit_is_in_minutes_only_beside_minutes():
    text = "Job,Duration ({0}),Due ({0}),Wait after\nA,5,50,20\n"
    assert calm(dropped(jobs=text.format("min"))).jobs[0].wait_after == 20
    assert "no unit of time for 'Wait after'" in faults(dropped(jobs=text.format("h")))


def test_a_stage_may_have_no_changeovers():
    draft = dropped(
        jobs="Job,Line,Family,Minutes,Due\nA,M,x,5,50\nB,M,y,5,50\nC,P,x,5,50\nD,P,y,5,50\n",
        changes="Line,From,To,Minutes\nM,x,y,4\nM,y,x,5\n",
    )
    lines = calm(answer(draft, "need none")).lines
    assert [line.table.has_minutes for line in lines] == [True, False]


def test_the_verdict_counts_orders_and_an_update_knows_operations_that_are_done():
    reading = dropped({"all_operations": True}, jobs=OPERATIONS).reading
    assert (reading.planned_orders, reading.order_count) == (2, 2)
    assert reading.listed_names == ["A-10", "A-20", "A-100", "B-10", "B-20"]


def test_a_count_makes_like_lines_of_a_group_with_their_crew():
    instance = calm(
        dropped(
            jobs="Job,Line,Minutes,Due\nA,Press,5,9\nB,Finishing,6,9\n",
            lines="Line,Group,Count,Changeover needs\nPress,,2,Setter\nSaw,Finishing,,\n",
        )
    )
    assert times(instance) == {"Press #1": [5, None], "Press #2": [5, None], "Saw": [None, 6]}
    assert [dict(line.changeover_needs) for line in instance.lines] == [{"Setter": 1}] * 2 + [{}]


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


@pytest.mark.parametrize(("combine", "both"), [(None, [75, 95]), ("longest", [45, 50])])
def test_changeovers_by_attribute(combine, both):
    instance = calm(dropped({"setups_combine": combine}, jobs=COLOURED, changes=ATTRIBUTES))
    assert instance.setups.tolist() == [
        [0, 30, both[0], 0],
        [50, 0, 45, 50],
        [both[1], 45, 0, both[1]],
        [0, 30, both[0], 0],
    ]
    assert len(instance.table.minutes) == 3


def test_attributes_of_products_hold_for_one_group_and_for_the_product_on_a_line():
    draft = dropped(
        jobs=ORDERS,
        rates="Product,Rate (pcs/h),Farbe\nCup,60,Red\nLid,60,Blue\nTray,60,Red\n",
        lines="Line,Group,Current product\nP1,Presses,Tray\nHand,,\n",
        changes="Merkmal,Linie,Rüstzeit (min)\nFarbe,Presses,30\n",
    )
    press, hand = (line.table for line in calm(draft).lines)
    assert (press.minutes.tolist(), press.first_minutes.tolist()) == ([[0, 30], [30, 0]], [0, 30])
    assert not hand.has_minutes


def test_a_square_for_each_attribute():
    draft = dropped(
        jobs=COLOURED,
        colours="From / to (min),Red,Blue\nRed,0,30\nBlue,50,0\n",
        widths="From,To,Minutes\n40,60,45\n60,40,45\n",
    )
    assert problem(answer(draft, "add them")).setups[2].tolist() == [95, 45, 0, 95]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Colour,Red,Blue,30\n", "no time for a change of Colour from Blue to Red"),
        ("Colour,,,30\nResin,,,5\n", "changeovers for Resin, but neither"),
        ("Colour,,,soon\nWidth,,,5\n", "'soon'"),
    ],
)
def test_a_table_of_attributes_names_its_faults(table, words):
    assert words in faults(dropped(jobs=COLOURED, changes=f"Attribute,From,To,Minutes\n{table}"))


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
