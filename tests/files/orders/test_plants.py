"""Exports as plants' systems write them: rows, columns, rates, lines, rules, and remembering."""

import io

import numpy as np
import openpyxl
import pytest

import sched_core as sc
from sched_core.files.cells.opening import File
from sched_core.files.collection import read_uploads
from sched_core.files.orders import problem_tables, vocabulary
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.order_book import open_file
from sched_core.files.orders.profile import PlantProfile, parse_plant
from sched_core.files.orders.proposing.header_roles import role_of
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.roles import SIDES
from sched_core.files.reading import read_file
from tests.helpers import SHARED, needs_shared
from tests.shops import random_shop

START = "2025-05-05 06:00"
GRADES = "Job,Grade,Hours,Due\nA,G1,1,2025-05-06\nB,G2,1,2025-05-06\nC,G3,1,2025-05-06\n"
BOTTLES = "Order,SKU,Qty,Due\nA,Still,600,2025-05-06\nB,Fizz,300,2025-05-07\n"


def file(name, text):
    return File(name, text.encode() if isinstance(text, str) else text)


def read(jobs, **given):
    sides = {side: file(side, given.pop(side)) for side in SIDES if side in given}
    return read_file(file("jobs", jobs), sides, Recipe.from_mapping({"start": START} | given))


def dropped(*files):
    """As the page takes them."""
    return {f"beside {at}": open_file(each) for at, each in enumerate(files)}


def rows(instance):
    return [(job.name, job.minutes, job.due) for job in instance.jobs]


def times(instance):
    listed = np.where(instance.allowed, instance.line_minutes, None).tolist()
    return dict(zip((line.name for line in instance.lines), listed, strict=True))


@pytest.mark.parametrize(
    "jobs",
    [
        "Auftrag;Systemstatus;Eckendtermin;Dauer (h)\nA;FREI TRÜC;06.05.2025;1,5\nB;FREI RÜCK "
        "GLFT;06.05.2025;2",
        "Reference,Product,State,Deadline,Expected Duration "
        "(min)\nA,x,Confirmed,2025-05-06,90\nB,x,Cancelled,2025-05-06,9",
        "ID,Status,Qty To Manufacture,Manufactured Qty,Rate (pcs/h),Expected Delivery Date\nA,In "
        "Process,200,50,100,2025-05-06\nB,In Process,9,9,100,2025-05-06",
        "No.,Source No.,Quantity,Remaining Quantity,Cycle time (s),Due Date,Finished "
        "Date\nA,x,900,90,60,2025-05-06,\nB,x,9,9,60,2025-05-06,2025-05-01",
        "N° OF;Statut;Durée d'opération (heures);Date d'échéance\nA;Non "
        "terminé;1,5;2025-05-06\nB;Terminé;2;2025-05-06",
        "Orden;Estado;Duración;Unidad;Fecha de "
        "entrega\nA;Abierta;1,5;horas;2025-05-06\nB;Cerrada;5;min;2025-05-06",
        "Ordine,Stato,Durata (ore),Data di "
        "consegna\nA,Aperto,1.5,2025-05-06\nB,Annullato,1,2025-05-06",
        "工单号,状态,加工时间（分钟）,交期\nA,未完成,90,2025-05-06\nB,已完成,5,2025-05-06",
        "Order,Component,Hours,Due\nA,c1,1.5,2025-05-06\nA,c2,1.5,2025-05-06\n,,3,",
        "Order,Amount,Unit price,Qty,Scrap qty,Rate (kg/min),Due\nA,4500,50,90,2,1,2025-05-06",
        "Order,Time,Delivery,Run time (min),Ship date\nA,2025-05-01 10:00,Truck,90,2025-05-06",
    ],
)
def test_exports_of_several_systems_and_languages_read_alike(jobs):
    assert rows(read(jobs)) == [("A", 90, 2520)]


@pytest.mark.parametrize(
    ("header", "week"),
    [("Due", "2025-W20"), ("Due", "KW 20"), ("Termin (KW)", "20"), ("KW", "20/2025")],
)
def test_a_calendar_week_is_its_end(header, week):
    assert read(f"Job,Hours,{header}\nA,1,{week}").jobs[0].due == 14 * 1440 - 360


def test_rows_can_be_chosen_and_what_is_left_out_is_said():
    jobs = "Order,Status,Plant,Hours,Due,Predecessor\nA,Open,1,1,,\nB,Done,1,1,,\nC,Open,2,1,,A\n"
    notes = " ".join(read(jobs).notes)
    assert "1 of 3 rows (1 with the status Done)" in notes
    assert read(jobs).jobs[1].after == ("A",)
    assert "'Predecessor' names A, done or left out" in " ".join(
        read(jobs, keep={"Plant": 2}).notes
    )
    assert [job.name for job in read(jobs, keep={"plant": 1}).jobs] == ["A"]
    assert [
        job.name for job in read(jobs, keep={"Status": ["done", "Open"], "Plant": "1"}).jobs
    ] == ["A", "B"]


def test_operations_are_asked_about_and_each_answer_holds():
    jobs = "Order,Operation,Work center,Minutes,Due\nA,10,Saw,5,\nA,20,Paint,7,\nB,10,Saw,3,\n"
    with pytest.raises(sc.InputError, match=r"order A has several operations.*or one stage"):
        read(jobs)
    assert rows(read(jobs, keep={"Operation": "10"})) == [("A", 5, None), ("B", 3, None)]
    assert read(jobs, repeats="add").minutes.tolist() == [12, 3]
    assert [job.name for job in read(jobs, repeats="separate").jobs] == ["A (1)", "A (2)", "B"]
    assert times(read(jobs, repeats="lines")) == {"Saw": [5, 3], "Paint": [7, None]}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"lines": "Line,Rate (cases/h),OEE\nE,600,50%\nW,300,"}, {"E": [120, 60], "W": [120, 60]}),
        (
            {"products": "SKU,L1 (pcs/h),L2 (pcs/h)\nStill,600,300\nFizz,,100"},
            {"L1": [60, None], "L2": [120, 180]},
        ),
        (
            {
                "products": "Product,Cycle time (s)\nStill,6\nFizz,12",
                "lines": "Line,Speed\nE,1\nW,2",
            },
            {"E": [60, 60], "W": [30, 30]},
        ),
        (
            {
                "rate": 600,
                "rates": {"fizz": 100},
                "efficiency": 50,
                "lines": "Line,Allowed products\nE,Still\nW,",
            },
            {"E": [120, None], "W": [120, 360]},
        ),
    ],
)
def test_rates_come_from_wherever_they_are_kept(given, expected):
    assert times(read(BOTTLES, **given)) == expected


@pytest.mark.parametrize(
    ("jobs", "given", "message"),
    [
        (BOTTLES, {"products": "Product,Rate (pcs/h)\nStill,5"}, "no rate for Fizz"),
        (
            BOTTLES,
            {"lines": "Line,Rate (pcs/h),Products\nE,5,Still"},
            "row 3: job B has no line that can run it",
        ),
        ("Job,Cutting (min),Painting (min),Due\nA,1,2,5", {}, "time on another line"),
        (
            "Job,Minutes,Due,Release,Firm\nA,1,5,9,yes",
            {},
            "A has its release after its firm due time",
        ),
        ("Job,Minutes,Due,Fixed start\nA,9,5,0\nB,9,5,4", {}, "A and B overlap"),
        (
            "Job,Line,Minutes,Due\nA,L9,9,5",
            {"lines": "Line,Idle power\nL1,3"},
            "jobs for L9, but lines has no such line",
        ),
        (
            "Job,Hours,Due,Fixed start\nA,1,2025-05-06,2025-05-05 23:00",
            {"shifts": "Mon-Fri 6-14"},
            "outside the working hours",
        ),
        (
            "Job,Line,Minutes,Due\n" + "".join(f"{at},L{at},1,1\n" for at in range(201)),
            {},
            "the limit is 200",
        ),
        ("From,To,Minutes\nA,B,1\nB,A,2", {}, "holds changeovers, and is no job list"),
        ("Line,Idle power (kW)\nA,1\nB,2", {}, "holds lines, and is no job list"),
    ],
)
def test_bad_input_names_its_cause(jobs, given, message):
    with pytest.raises(sc.InputError, match=message):
        read(jobs, **given)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (
            {"setups": "From,To,Minutes\nG1,G2,5\n*,G3,x\n*,*,9"},
            [[0, 5, None], [9, 0, None], [9, 9, 0]],
        ),
        (
            {"setups": "a,b,cost,hours\nG1,*,7,1\nG2,*,7,2\nG3,G1,7,3\nG3,G2,7,4\nG1,G3,7,1"},
            [[0, 60, 60], [120, 0, 120], [180, 240, 0]],
        ),
        ({"setups": "Old,New,Allowed\nG1,G2,no"}, [[0, None, 0], [0, 0, 0], [0, 0, 0]]),
        ({"family_setup": 7}, [[0, 7, 7], [7, 0, 7], [7, 7, 0]]),
    ],
)
def test_changeover_forms(given, expected):
    instance = read(GRADES, **given)
    forbidden = False if instance.forbidden is None else instance.forbidden
    assert np.where(forbidden, None, instance.setups).tolist() == expected


def test_a_line_has_its_own_changeovers_current_product_and_hours():
    instance = read(
        GRADES,
        lines="Line,Current,Shifts,Closed\nE,G3,Mon-Fri 6-14,\nW,,,2025-05-05 08:00-10:00",
        setups="Line,From,To,Minutes,Energy (kWh)\n,*,*,10,1\nW,G1,G2,30,4",
    )
    east, west = (sc.Schedule(instance, range(3), lines=[name] * 3) for name in "EW")
    assert (east.setups.tolist(), west.setups.tolist(), west.setup_kwh.tolist()) == (
        [10, 10, 10],
        [0, 30, 10],
        [0, 4, 1],
    )
    assert west.ends.tolist() == [60, 270, 340]


def test_a_table_by_family_stays_small_at_the_largest_size():
    jobs = "Job,Family,Minutes,Due\n" + "".join(f"{at},F{at % 9},5,{at}\n" for at in range(5000))
    lines = "Line,Current product\n" + "".join(f"L{at},F{at % 9}\n" for at in range(50))
    assert {line.table.minutes.shape for line in read(jobs, lines=lines, family_setup=5).lines} == {
        (9, 9)
    }


def test_a_workbook_is_sorted_by_content():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, text in {
        "a": "Name,Phone\nx,1",
        "b": "SKU,Family,Rate (pcs/h)\nStill,Water,600\nFizz,Soda,300",
        "c": "Invoice,Customer,Due date\n1,x,2025-05-06",
        "d": BOTTLES,
        "e": "From,To,Minutes\nHamburg,Bremen,90\nBremen,Hamburg,95",
        "f": ",Water,Soda\nWater,0,5\nSoda,40,0",
        "g": "Machine,Idle power (kW)\nE,3\nW,4",
    }.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(stream)
    instance = read(stream.getvalue())
    assert (times(instance), instance.setups.tolist()) == (
        {"E": [60, 60], "W": [60, 60]},
        [[0, 5], [40, 0]],
    )
    assert "Tables not used: a, c, e." in instance.notes


@needs_shared
def test_files_dropped_together_are_sorted_and_give_the_worked_values():
    found = read_uploads(
        [file(str(at), path.read_bytes()) for at, path in enumerate((SHARED / "shop").iterdir())]
    )
    assert (len(found.job_lists), len(found.sides)) == (1, 3)
    shop = Draft.from_files(
        dropped(*(each.file for each in found.sides + found.job_lists))
    ).instance
    front = sc.solve(shop, "exact").front
    assert [(each.twt, round(each.energy_kwh, 4), each.setup_minutes) for each in front] == [
        (544, 94.7667, 145), (1133, 91.5333, 131), (1243, 88.5333, 68), (2014, 83.5333, 118),
    ]  # fmt: skip
    assert [each.twt for each in sc.solve(shop, objective="changeovers", iterations=9).front] == [
        544,
        1133,
        1243,
    ]


@pytest.mark.parametrize("seed", range(12))
def test_a_shop_reads_back_from_its_workbook(seed):
    shop = random_shop(seed, 6, 1 + seed % 3, hours=seed % 4 == 1)
    again = read_file(file("shop", problem_tables.workbook_bytes(shop)))
    assert read_file(file("shop", problem_tables.workbook_bytes(again))) == again
    for order in np.random.default_rng(seed).permuted(np.tile(range(6), (9, 1)), axis=1):
        own = sc.Schedule(shop, order)
        theirs = sc.Schedule(again, own.order, lines=own.lines)
        # A forbidden change has no time in a table.
        assert own.to_frame().equals(theirs.to_frame()) or own.changeovers("forbidden").any()
        assert own.changeovers("forbidden").tolist() == theirs.changeovers("forbidden").tolist()
        assert bool(own.breaches) == bool(theirs.breaches)


def test_a_remembered_plant_reads_the_next_export_with_no_answer(tmp_path):
    export = "Nr,Ware,Stk,Wann\nA,Still,600,{}\nB,Fizz,300,{}\n"
    draft = Draft.from_files(
        dropped(
            file("one", export.format("06/05/2025", "07/05/2025")),
            file("rates", "SKU,Rate (pcs/h)\nStill,600\nFizz,100"),
        )
    )
    draft.change_table("one", roles={"due": "Wann", "quantity": "Stk"})
    draft.change(dates="day-first", shifts="Mon-Fri 08:00-16:00", start="2025-05-05 08:00")
    (path := tmp_path / "plant.toml").write_text(
        PlantProfile.of("Ours", draft.reading, sc.Machine(idle_kw=7)).to_toml()
    )
    (tmp_path / "two.csv").write_text(export.format("12/05/2025", "12/06/2025"))
    again = Draft.from_files(
        dropped(file("two", (tmp_path / "two.csv").read_bytes())),
        None,
        [parse_plant(file("plant", path.read_bytes()))],
    )
    assert (
        rows(again.instance)[0] == ("A", 60, 480)
        and "is remembered from Ours" in again.instance.notes[0]
    )
    assert sc.read(tmp_path / "two.csv", plant=path) == again.instance
    assert sc.read_plant(path).machine.idle_kw == 7
    assert not Draft.from_files(dropped(file("other", GRADES)), None, [sc.read_plant(path)]).plant


def test_a_user_adds_headers_of_their_own(tmp_path, monkeypatch):
    (path := tmp_path / "headers.toml").write_text('[orders.due]\nnames = "Leverdatum"')
    monkeypatch.setenv("GREENSCHED_HEADERS", str(path))
    caches = [vocabulary._sources, vocabulary._names, role_of]
    try:
        [each.cache_clear() for each in caches]
        assert read("Job,Hours,Leverdatum\nA,1,2025-05-06").jobs[0].due == 2520
    finally:
        [each.cache_clear() for each in caches]


def test_numbered_lines_come_in_the_order_of_their_numbers(tmp_path):
    (orders := tmp_path / "orders.csv").write_text("Order,Product,Qty,Due (min)\nA,Cola,60,500\n")
    (rates := tmp_path / "rates.csv").write_text(
        "Product,Line,Rate (pcs/h)\nCola,Filler 10,60\nCola,Filler 2,30\n"
    )
    instance = sc.read(orders, products=rates)
    assert [line.name for line in instance.lines] == ["Filler 2", "Filler 10"]
    assert instance.line_minutes.ravel().tolist() == [120, 60]
