"""Shared resources, like lines and changeovers by attribute, from their files."""

import random

import pytest

import sched_core as sc
from sched_core.files.cells.doubts import Impact
from sched_core.files.orders.problem_tables import workbook_bytes
from tests.files.orders.books import answer, dropped, problem, times
from tests.files.orders.stage_books import (
    ATTRIBUTES,
    COLOURED,
    ORDERS,
    calm,
    faults,
    jobs_with,
    needs,
)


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
    assert "row 2, column 'Needs': A needs 3 of Crew, but no capacity is given" in faults(draft)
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


def test_a_count_makes_like_lines_of_a_group_with_their_crew():
    instance = calm(
        dropped(
            jobs="Job,Line,Minutes,Due\nA,Press,5,9\nB,Finishing,6,9\n",
            lines="Line,Group,Count,Changeover needs\nPress,,2,Setter\nSaw,Finishing,,\n",
        )
    )
    assert times(instance) == {"Press #1": [5, None], "Press #2": [5, None], "Saw": [None, 6]}
    assert [dict(line.changeover_needs) for line in instance.lines] == [{"Setter": 1}] * 2 + [{}]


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


def test_a_table_of_attributes_may_say_only_what_is_changed_to():
    table = "Attribute,To,Minutes\nColour,,30\nColour,Red,50\nWidth,,0\n"
    assert calm(dropped(jobs=COLOURED, changes=table)).setups[1].tolist() == [50, 0, 0, 50]


def test_a_misspelt_value_of_an_attribute_is_noted():
    instance = problem(dropped(jobs=COLOURED, changes=ATTRIBUTES.replace("Blue", "Blu")))
    assert any("Colour blu, and none for Blue" in note for note in instance.notes)


def test_an_attribute_may_forbid_a_change_and_its_energy_always_adds_up():
    table = "Attribute,From,To,Minutes,kWh\nColour,,,30,2\nWidth,40,60,45,3\nWidth,60,40,x,\n"
    instance = calm(dropped({"setups_combine": "longest"}, jobs=COLOURED, changes=table))
    assert (instance.setups[0, 2], instance.setup_kwh[0, 2]) == (45, 5)
    assert instance.forbidden[2].tolist() == [True, True, False, True]


@pytest.mark.parametrize("seed", range(12))
def test_odd_names_of_jobs_and_resources_read_back_from_an_export(seed, tmp_path):
    draw = random.Random(seed)
    names = draw.sample(["A, red", "A", "7", "0", "B;1", "x|y", "none", "C 2", "=D", "10.0"], 6)
    odd = ["Die 1,5", "Crew:2", "2 x 4", "7", "Tank; big", "L1", "no", "Mould|B"]
    resources = {name: draw.choice([2, 3.5]) for name in draw.sample(odd, 4)}

    def some_needs():
        chosen = draw.sample(list(resources), draw.randrange(3))
        return {name: draw.choice([1, 1.5, 2]) for name in chosen}

    jobs = [
        sc.Job(
            name, 5, 50, after=draw.sample(names[:at], min(at, draw.randrange(3))),
            wait_after=draw.choice([0, 7.5]), needs=some_needs(),
        )
        for at, name in enumerate(names)
    ]  # fmt: skip
    lines = [sc.Line(name, changeover_needs=some_needs()) for name in ("L1", "L2")]
    instance = sc.Instance(jobs, lines=lines, resources=resources)
    (path := tmp_path / "shop.xlsx").write_bytes(workbook_bytes(instance))
    assert sc.read(path) == instance
