"""Doubts come from the values, so the headers here are in no known language."""

import pytest

import sched_core as sc
from sched_core.files.examples import MOULDING, PLANT, THREE_LINES
from sched_core.files.orders import problem_tables
from sched_core.files.orders.draft import Draft
from tests.files.orders.books import START, answer, dropped, problem, times
from tests.helpers import SHARED, needs_shared
from tests.shops import random_shop


def book(header, cells, hours=(2, 3, 1, 4, 2), time="Duration (h)"):
    rows = (f"J{at},{hours[at]},2025-05-{9 + at:02},{cell}" for at, cell in enumerate(cells))
    return f"Job,{time},Due,{header}\n" + "\n".join(rows)


def names(instance):
    return "".join(job.name[1] for job in instance.jobs)


def minutes(instance):
    return instance.minutes.tolist()


def releases(instance):
    return instance.releases.tolist()


LISTED = {"P1": [120, None, 60, None, 120], "P2": [120, 180, None, 240, 120]}
COUNTS = {"hours": (100, 200, 400, 100, 300), "time": "Qty"}


@pytest.mark.parametrize(
    ("orders", "labels", "look", "expected"),
    [
        (
            book("Qwe", ["P1", "P2", "P1", "P2", "P2"]), ["is the line"],
            times, {"P1": [120, None, 60, None, None], "P2": [None, 180, None, 240, 120]},
        ),
        (book("Qwe", ["P1|P2", "P2", "P1", "P2", "P2|P1"]), ["lists the lines"], times, LISTED),
        (book("P1,P2", ["○,○", "×,○", "○,×", "×,○", "○,○"]), ["Each is a line"], times, LISTED),
        (
            book("Line,Qwe", ["P1,P2", "P2,", "P1,", "P2,", "P2,P1"]), ["Any of them"],
            times, LISTED,
        ),
        (
            book("Line", ["P1/P2", "P2", "P1", "P2", "Hepsi"]), ["It means any line"],
            times, LISTED,
        ),
        (
            book("Line", ["P1", "", "", "P2", ""]), ["like the one above"],
            times, {"P1": [120, 180, 60, None, None], "P2": [None, None, None, 240, 120]},
        ),
        (book("Line", [10, 20, 10, 20, 30]), ["no production lines"], lambda i: i.lines, ()),
        (
            book("Qwe", ["kesz", "uj", "fut", "kesz", "uj"]), ["the status", "Leave out kesz"],
            names, "124",
        ),
        (book("Qwe", [0, 1, 0, 0, 1]), ["Leave out those with 1"], names, "023"),
        (book("Qwe", ["", "2025-05-02", "", "", ""]), ["is over"], names, "0234"),
        (book("Qwe", [50, 0, 0, 25, 100]), ["share done"], minutes, [60, 180, 60, 180]),
        (book("Qwe", [1.5, 0, 0, 1, 0]), ["worked already"], minutes, [30, 180, 60, 180, 120]),
        (
            book("Qwe", ["", "2025-05-06", "", "2025-05-07", ""]), ["earliest start"],
            releases, [0, 1080, 0, 2520, 0],
        ),
        (
            book("Qwe", ["", "2025-05-20", "", "", ""]), ["where it is filled"],
            lambda instance: [job.due_at.day for job in instance.jobs], [10, 21, 12, 13, 14],
        ),
        (
            book("Qwe", [40, 0, 400, 0, 0], **COUNTS), ["quantity done"],
            minutes, [60, 200, 100, 300],
        ),
        (book("Qwe", [2, 4, 8, 1, 2], **COUNTS), ["multiplies"], minutes, [50, 50, 50, 100, 150]),
        (
            book("Qwe", [2, 4, 2, 6, 2], **COUNTS), ["in each unit"],
            lambda instance: instance.minutes.round(3).tolist(), [200, 800, 800, 600, 600],
        ),
        (
            book("Qwe", ["50%", "80%", "80%", "50%", "75%"], **COUNTS), ["is the efficiency"],
            minutes, [200, 250, 500, 200, 400],
        ),
        (
            book("Qwe", ["t", "kg", "t", "kg", "kg"], hours=(1, 200, 0.5, 100, 300), time="Qty"),
            ["Convert"], minutes, [1000, 200, 500, 100, 300],
        ),
        (
            book("Qwe", [""] * 5, hours=(7200, 9000, 3600, 1800, 900)), ["is in seconds"],
            minutes, [120, 150, 60, 30, 15],
        ),
        (
            book("Qwe", [""] * 5, time="Duration (s)"), ["is in hours"],
            minutes, [120, 180, 60, 240, 120],
        ),
    ],
)  # fmt: skip
def test_an_offered_answer_puts_it_right(orders, labels, look, expected):
    draft = dropped({"rate": 60}, orders=orders)
    assert look(problem(draft)) != expected
    assert look(problem(answer(draft, *labels))) == expected


ORDERS = "Order,Item,Qty,Due\nA,0071,60,2025-05-06\nB,0072,120,2025-05-06\nC,0071,30,2025-05-07"


@pytest.mark.parametrize(
    ("tables", "labels"),
    [
        ({"a": "Qwe,Rty\n0071,60\n0072,30"}, ["holds products", "'Rty' is the rate", "per hour"]),
        ({"a": "Item,Rate (pcs/h)\n71,60\n72,30"}, ["without leading zeros"]),
        (
            {"a": "Item,Asd\n0071,M1\n0072,M2", "b": "Tool,Rate (pcs/h)\nM1,60\nM2,30"},
            ["that a.csv gives for 'Item'"],
        ),
        ({"a": "Order,Rate (pcs/h)\nA,60\nB,30\nC,60"}, ["Add its 'Rate (pcs/h)'"]),
    ],
)
def test_a_table_that_shares_a_key_is_asked_about(tables, labels):
    draft = dropped(orders=ORDERS, **tables)
    assert minutes(problem(answer(draft, *labels))) == [60, 240, 30]


def test_a_plants_five_files_in_an_unknown_language():
    draft = dropped(
        a="Gep,Tol,Ig,Ok\nG2,2025-05-05 08:00,2025-05-05 10:00,javitas",
        b="Cikk,Gep,Norma\nC1,G1,60\nC1,G2,30\nC2,G2,120",
        c="Szam,Cikk,Darab,Nap\nR1,C1,60,2025-05-06\nR2,C2,240,2025-05-07\nR3,C1,90,2025-05-09",
        d=",C1,C2\nC1,0,20\nC2,35,0",
        e="Nev,Telefon\nAnna,123\nBela,456",
    )
    answer(draft, "'Nap' is the due", "'Darab' is the quantity", "holds products")
    instance = problem(answer(draft, "'Norma' is the rate", "per hour", "'Szam' names"))
    assert list(draft.reading.proposal.kinds.items()) == [
        ("b.csv", "products"), ("c.csv", "orders"), ("a.csv", "downtime"), ("d.csv", "setups"),
    ]  # fmt: skip
    assert times(instance) == {"G1": [60, None, 90], "G2": [120, 120, 180]}
    assert (instance.name, instance.setups[0, 1]) == ("c", 20)
    assert [len(line.downtime) for line in instance.lines] == [0, 1]


def test_this_is_right_settles_every_doubt_and_changes_nothing():
    draft = dropped(orders=book("Qwe,Rty", ["P1,0", "P2,40", "P1,0", "P2,10", "P2,0"]))
    before = problem(draft)
    assert len(draft.reading.doubts) == 2
    draft.confirm()
    assert (problem(draft), draft.reading.doubts) == (before, [])


def test_a_new_status_is_doubted_after_the_others_were_answered():
    draft = dropped(orders=book("Status", ["aa", "bb", "aa", "bb", "aa"]))
    draft.confirm()
    later = dropped(draft.answers.to_mapping(), orders=book("Status", ["aa", "bb", "cc", "", ""]))
    assert [each.label for each in later.reading.doubts[0].answers][:-1] == ["Leave out cc"]


def test_one_fault_in_many_rows_is_said_once():
    faults = dropped(orders=book("Priority", ["zz"] * 5)).reading.findings.faults
    assert len(faults) == 1
    faults = dropped(orders=book("Qwe", [""] * 5, hours=["?"] * 5)).reading.findings.faults
    assert len(faults) == 1 and "row 2" in faults[0] and "row 3, 4, 5, 6" in faults[0]


def test_strict_refuses_an_open_doubt_and_the_error_holds_it(tmp_path):
    (path := tmp_path / "orders.csv").write_text(book("Qwe", ["P1", "P2", "P1", "P2", "P2"]))
    assert "--map machine=Qwe" in sc.read(path, start=START).notes[-1]
    with pytest.raises(sc.InputError, match="Qwe") as caught:
        sc.read(path, start=START, strict=True)
    assert caught.value.doubts[0].answers[0].args == ("--map", "machine=Qwe")
    assert len(sc.read(path, start=START, strict=True, tables={"orders": {"ignore": "Qwe"}})) == 5


@pytest.mark.parametrize("example", [PLANT, THREE_LINES, MOULDING])
def test_the_examples_raise_no_doubt(example):
    assert sc.read(example.path, **example.sides, strict=True)


@pytest.mark.parametrize("seed", range(8))
def test_our_own_exports_raise_no_doubt(seed, tmp_path):
    shop = random_shop(seed, 12, 1 + seed % 3, hours=seed % 4 == 1)
    (path := tmp_path / "shop.xlsx").write_bytes(problem_tables.workbook_bytes(shop))
    assert sc.read(path, strict=True)
    assert Draft.from_instance(shop).reading.doubts == []


@needs_shared
@pytest.mark.parametrize("kind", ["shop", "families/*", "steel/0*", "windows/*"])
def test_tidy_files_raise_no_doubt(kind):
    folders = [each for each in SHARED.glob(kind) if each.is_dir()][:6]
    assert folders
    for folder in folders:
        sides = {"setups": "setups", "lines": "lines", "setup_energy": "energy"}
        paths = {side: folder / f"{name}.csv" for side, name in sides.items()}
        given = {side: path for side, path in paths.items() if path.exists()}
        assert sc.read(folder / "jobs.csv", **given, strict=True)


@pytest.mark.parametrize(
    ("products", "label", "expected"),
    [
        ("Item,Qwe,Time (min)\n0071,10,5\n0072,200,50", "number of pieces", [30, 30, 15]),
        ("Item,Qwe,Duration (min)\n0071,50,5\n0072,100,9", "is a batch", [10, 18, 5]),
        ("Item,Duration (min)\n0071,2\n0072,1", "time of a piece", [120, 120, 60]),
        (
            "Item,Line,Rate (pcs/h),Qwe\n0071,P1,60,S\n0071,P2,600,N\n0072,P2,30,S",
            "rows with N", [60, 240, 30],
        ),
        (
            "Item,Rate (pcs/h),Qwe\n0071,6,2024-01-01\n0071,60,2025-01-01\n0071,9,2025-06-01\n"
            "0072,30,2024-01-01",
            "valid at the plan's start", [60, 240, 30],
        ),
    ],
)  # fmt: skip
def test_what_a_table_of_products_holds_besides_its_times_is_asked_about(products, label, expected):
    draft = dropped({"tables": {"a": {"kind": "products"}}}, orders=ORDERS, a=products)
    assert minutes(problem(answer(draft, label))) == expected
