"""A recipe alone decides the reading, however it is given; and anyone's is safe to read."""

import json
import random
import shlex

import pytest
import tomli_w
from click.testing import CliRunner

import sched_core as sc
from sched_app.cli import greensched
from sched_core.files.cells.findings import Findings
from sched_core.files.cells.opening import File
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.frame import MOST_ROWS
from sched_core.files.orders.interpreting import interpret
from sched_core.files.orders.order_book import book_of
from sched_core.files.orders.profile import PlantProfile, parse_plant
from sched_core.files.orders.recipe.recipe import Recipe
from sched_core.files.orders.recipe.step_sentences import parse_step
from sched_core.files.orders.roles import KINDS, ROLES
from sched_core.files.orders.tidy.assembly import Assembly
from tests.files.orders.books import START, dropped, opened, problem, times

FILES = {
    "orders": "Nr,Item,Qty,Due,Status\nA,C1/red,1200,2025-05-06,Open\nB,C2/red,600,2025-05-07,Open"
    "\nC,C1/blue,300,2025-05-07,Done\nTotal,,2100,,",
    "items": "Code,Tool,Plant\nC1,M1,10\nC2,M2,10\nC2,M1,20",
    "tools": 'Tool,Cycle [s],Nests,Presses\nM1,12,4,"P1,P2"\nM2,18,2,P2',
}
RECIPES = {
    "orders": {
        "steps": [
            "first part of [Item] before [/]",
            "look up [Tool] in [items.csv] where [Code] is [Item (first part)]",
        ]
    },
    "items.csv": {"kind": "lookup", "keep": {"Plant": "10"}},
    "tools.csv": {
        "kind": "products",
        "by": "Tool",
        "steps": ["compute [Each] = [Cycle [s]] ÷ Nests", "split [Presses] at [,]"],
        "roles": {"product": "Tool", "cycle": "Each", "machine": "Presses"},
        "units": {"Each": "seconds"},
    },
}
FLAGS = """--step 'first part of [Item] before [/]'
    --step 'look up [Tool] in [items.csv] where [Code] is [Item (first part)]'
    --kind items=lookup --keep items::Plant=10 --kind tools=products --by tools=Tool
    --step 'tools::compute [Each] = [Cycle [s]] / Nests' --step 'tools::split [Presses] at [,]'
    --map tools::product=Tool --map tools::cycle=Each --map tools::machine=Presses
    --column-unit tools::Each=seconds"""
TIMES = {"P1": [60, None], "P2": [60, 90]}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / f"{name}.csv").write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def inspected(args):
    done = CliRunner().invoke(greensched, ["inspect", *shlex.split(args), "--json"])
    return done.exit_code, json.loads(done.stdout or "{}")


def test_python_flags_and_the_plant_file_say_the_same(folder):
    beside = ["items.csv", "tools.csv"]
    assert times(sc.read("orders.csv", beside=beside, tables=RECIPES, start=START)) == TIMES
    given = f"--start '{START}' --beside items.csv --beside tools.csv"
    _, found = inspected(f"orders.csv {given} {FLAGS} --write-plant plant.toml")
    assert {line["name"]: line["minutes"] for line in found["lines"]} == TIMES
    (folder / "tuesday.csv").write_text(FILES["orders"].replace("1200", "2400"))
    (folder / "new tools.csv").write_text(FILES["tools"].replace("18", "9"))
    assert times(sc.read("tuesday.csv", plant="plant.toml")) == {"P1": [120, None], "P2": [120, 90]}
    again = sc.read("tuesday.csv", plant="plant.toml", beside="new tools.csv")
    assert times(again) == {"P1": [120, None], "P2": [120, 45]}


def test_a_question_is_printed_as_json_and_its_answer_goes_on(folder):
    (folder / "week.csv").write_text("Job,Hours,Qwe\nA,2,2025-05-06\n")
    status, found = inspected(f"week.csv --start '{START}'")
    assert (status, list(found)) == (2, ["doubts"])
    args = shlex.join(found["doubts"][0]["answers"][0]["args"])
    status, found = inspected(f"week.csv --start '{START}' {args} --strict")
    assert (status, found["jobs"][0]["due"], found["doubts"]) == (0, 2520, [])


def test_a_complete_recipe_reads_the_same_under_headers_that_mean_nothing():
    files = {
        "orders": "Order,Item,Qty,Due,Status\nA,C1,60,2025-05-06,Open\nB,C2,9,2025-05-07,Done",
        "rates": "Item,Line,Rate (pcs/min)\nC1,P1,2\nC1,P2,4",
        "stops": "Line,Down from,Down until\nP2,2025-05-05 08:00,2025-05-05 09:00",
    }
    reading = dropped(**files).reading
    recipe = json.dumps(reading.recipe.to_mapping())
    headers = {title for text in files.values() for title in text.split("\n")[0].split(",")}
    for at, title in enumerate(sorted(headers, key=len, reverse=True)):
        recipe = recipe.replace(f'"{title}"', f'"z{at}"')
        files = {name: text.replace(title, f"z{at}", 1) for name, text in files.items()}
    complete = Recipe.from_mapping(json.loads(recipe))
    assert Assembly(book_of(opened(**files)), complete, Findings()).read() == reading.instance
    assert times(reading.instance) == {"P1": [30], "P2": [15]}


@pytest.mark.parametrize(
    ("recipe", "names"),
    [
        ({}, ["A", "B"]),
        ({"keep": {"Status": ["Done", "Open"]}}, ["A", "B", "C"]),
        ({"ignore": ["Status"], "drop": {"Item": "C2/red"}}, ["A", "C"]),
        ({"skip_rows": [2]}, ["B", "Total"]),
        ({"ignore": ["Nr"]}, ["1", "2"]),
    ],
)
def test_each_guess_about_rows_can_be_overruled(recipe, names):
    draft = dropped({"rate": 60, "tables": {"orders": recipe}}, orders=FILES["orders"])
    assert [job.name for job in problem(draft).jobs] == names


def test_the_orders_can_be_another_table_than_the_proposed_one():
    draft = dropped(
        plan="Job,Minutes,Due\nA,5,2025-05-06",
        demand="Week,Bolts,Nuts\n2025-W20,60,\n2025-W21,0,30",
    )
    draft.set_kind("demand.csv", "orders")
    draft.change(rate=60)
    draft.change_table("demand.csv", steps=("turn all but [Week] into [Product] and [Qty]",))
    assert [(job.family, job.minutes) for job in problem(draft).jobs] == [
        ("Bolts", 60),
        ("Nuts", 30),
    ]
    draft.change_table("demand.csv", roles={"quantity": "Qty"})
    draft.remove_step("demand.csv", 0)
    assert draft.said_of("demand.csv").roles == {}


def test_a_remembered_plant_keeps_its_answers_and_takes_new_tables():
    orders = "Job,Hours,Due,Qwe,Family\nA,1,2025-05-06,x1,F\nB,1,2025-05-06,x2,G\nC,1,,x1,F"
    draft = dropped(monday=orders, changes="From,To,Minutes\nF,G,5\nG,F,7")
    assert draft.reading.doubts
    draft.confirm()
    text = PlantProfile.of("Ours", draft.reading, sc.Machine()).to_toml()
    plants = [parse_plant(File("plant.toml", text.encode()))]
    alone = Draft.from_files(opened(tuesday=orders), None, plants)
    assert (alone.is_confirmed, alone.reading.doubts, alone.instance.setups[0, 1]) == (True, [], 5)
    alone.attach(list(opened(square=",F,G\nF,0,11\nG,12,0").values()))
    assert problem(alone).setups[0, 1] == 11


@pytest.mark.parametrize(
    ("formula", "minutes"),
    [
        ("Qty × [Cycle (s)] ÷ 60", [30, 10]),
        ("ceil(qty / 40) * 7 − 1", [20, 6]),
        ("max(Qty, 50) + -min(2, 3)", [88, 48]),
        ("[Share] * 100", [85, 50]),
    ],
)
def test_formulas(formula, minutes):
    orders = "Job,Qty,Cycle (s),Share,Due (min)\nA,90,20,85%,99\nB,20,30,0.5,99"
    recipe = {"steps": f"compute [Duration (min)] = {formula}"}
    assert problem(dropped({"tables": {"orders": recipe}}, a=orders)).minutes.tolist() == minutes


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("compute [Hours] = Qty.real", "more than arithmetic"),
        ("compute [Hours] = len('a')", "more than arithmetic"),
        ("compute [Hours] = 9 ** 9 ** 9", "more than arithmetic"),
        ("compute [Hours] = 'a' * 9999999999", "more than arithmetic"),
        ("compute [Hours] = (lambda: 1)()", "more than arithmetic"),
        ("compute [Hours] = Qty if Qty else 1", "more than arithmetic"),
        ("compute [Hours] = Qty; 1", "cannot be read"),
        ("compute [Hours] = Amount", "names no column with 'Amount'"),
        ("compute [Hours] = [Qtty]", "no column 'Qtty'"),
        ("compute [Hours] = " + "1+" * 100 + "1", "too large"),
        ("compute [Hours] = " + "(" * 200 + "1" + ")" * 200, "may have 300 characters"),
        ("compute [Hours] = Qty / 0", "row 2, column 'Hours': '#NO RESULT' is not"),
        ("look up [Qty] in [b] where [Job] is [Job]", "no file or sheet 'b'"),
        ("shuffle [Qty]", "cannot be read"),
    ],
)
def test_a_step_that_is_more_than_it_may_be_is_refused(step, message):
    with pytest.raises(sc.InputError, match=message):
        problem(dropped({"tables": {"orders": {"steps": step}}}, a="Job,Qty,Due\nA,9,2025-05-06"))


def test_steps_cannot_multiply_rows_past_the_limit():
    many = "|".join("x" * 400)
    orders = f"Job,Minutes,Due,a,b,c\nA,1,1,{many},{many},{many}"
    steps = [f"split [{column}] at [|]" for column in "abc"]
    with pytest.raises(sc.InputError, match=f"more than {MOST_ROWS:,} rows"):
        problem(dropped({"tables": {"orders": {"steps": steps}}}, a=orders))


HEADERS = [title for text in FILES.values() for title in text.split("\n")[0].split(",")]
TERMS = [
    *(f"[{title}]" for title in HEADERS),
    *"+-*/(),07.'_",
    "1e308",
    "min(",
    "ceil(",
    "**",
]
UNITS = ["hours", "per day", "0 hours", "8 hours", "dates", "months", "list", "yes/no", "as in Qty"]


def random_table_recipe(chance, name, kind):
    def header():
        own = FILES[name].split("\n")[0].split(",")
        return chance.choice(own if chance.random() < 0.9 else [*HEADERS, "Made", ""])

    def step():
        one, other, table = header(), header(), chance.choice([*FILES, "nowhere"])
        formula = " ".join(chance.choices(TERMS, k=chance.choice([1, 3, 3, 5, 400])))
        return chance.choice([
            f"compute [{one}] = {formula}",
            f"look up [{one}] in [{table}] where [{other}] is [{header()}]",
            f"first part of [{one}] before [/]", f"split [{one}] at [{chance.choice(',0/')}]",
            f"turn all but [{one}] into [{other}] and [Made]", f"fill [{one}] from [{other}]",
            f"join [{one}] [{other}] into [Made]", f"replace [] in [{one}] with [7]",
            f"fill [{one}] down", f"remove the leading zeros of [{one}]",
        ])  # fmt: skip

    parts = {
        "steps": [step() for _ in range(chance.randrange(3))],
        "roles": {role: header() for role in ROLES[kind] if chance.random() < 0.15},
        "units": {header(): chance.choice(UNITS)},
        "line_columns": [header(), header()],
        "ignore": [header()],
        "drop": {header(): chance.choice(["", "10", "M1"])},
        "header_row": chance.choice([0, 1, 2, 99, -5]),
        "skip_rows": [chance.randrange(6) for _ in range(3)],
        "by": header(),
        "line": "P1",
    }
    return {name: value for name, value in parts.items() if chance.random() < 0.2}


@pytest.mark.parametrize("seed", range(10))
def test_a_random_plant_file_gives_a_problem_or_our_error(seed):
    chance, book, outcomes = random.Random(seed), book_of(opened(**FILES)), set()
    for _ in range(60):
        tables = {"orders": random_table_recipe(chance, "orders", "orders")}
        for key in ("items", "tools"):
            kind = chance.choice([*list(KINDS)[1:], "products", "lookup", "unused", "unused"])
            tables[key] = {"kind": kind, **random_table_recipe(chance, key, kind)}
        answers = {"tables": tables, "rate": 60.0, "start": START}
        text = tomli_w.dumps({"greensched_plant": 2, "name": "x", "answers": answers})
        try:
            recipe = parse_plant(File("plant.toml", text.encode())).options
            outcomes.add(bool(interpret(book, recipe).require_instance()))
        except sc.InputError as error:
            outcomes.add(not error.faults)
    assert outcomes == {True, False}


def test_each_step_reads_back_from_its_sentence():
    steps = [step for recipe in RECIPES.values() for step in recipe.get("steps", [])]
    steps += ["join [a] [b [x]] into [c]", "replace [] in [a] with []", "fill [a] down"]
    assert [str(parse_step(step)) for step in steps] == steps
