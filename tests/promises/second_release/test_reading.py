"""A file keeps its reading: in Python, on the command line, in a plant file and in a study file."""

import csv
import os
import subprocess
import sys
import zipfile
from datetime import date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest
import tomli_w

import sched_core as sc
from tests.helpers import ROOT
from tests.promises.second_release.commands import run
from tests.promises.second_release.facts import facts_of, facts_of_json
from tests.promises.second_release.readings import COLOURS, OPTIONS, QUESTIONS, READINGS, SQUARE

pytestmark = pytest.mark.usefixtures("files")
BERLIN = ZoneInfo("Europe/Berlin")


def written(files):
    """The paths of the job list, and of the files beside it by their keywords."""
    paths = {keyword: f"given_{keyword}.csv" for keyword in files}
    for keyword, content in files.items():
        Path(paths[keyword]).write_bytes(content.encode() if isinstance(content, str) else content)
    return paths.pop("jobs"), paths


def check(facts, expected):
    assert {name: facts[name] for name in expected} == expected


@pytest.mark.parametrize("name", READINGS)
def test_in_python(name):
    reading = READINGS[name]
    path, beside = written(reading.files)
    check(facts_of(sc.read(path, **beside, **reading.options)), reading.expected)


@pytest.mark.parametrize("name", READINGS)
def test_on_the_command_line(name):
    reading = READINGS[name]
    path, beside = written(reading.files)
    flags = " ".join(f"--{keyword.replace('_', '-')} {each}" for keyword, each in beside.items())
    check(facts_of_json(run(f"inspect {path} {flags} {reading.flags} --json")), reading.expected)


@pytest.mark.parametrize("name", READINGS)
def test_as_the_answers_and_tables_of_a_plant_file(name):
    reading = READINGS[name]
    path, _ = written(reading.files)
    answers = dict(reading.options)
    of_today = {name: answers.pop(name) for name in ("start", "current") if name in answers}
    tables = {keyword: text for keyword, text in reading.files.items() if keyword != "jobs"}
    plant = {"greensched_plant": 1, "name": "Ours", "answers": answers, "tables": tables}
    Path("ours.toml").write_text(tomli_w.dumps(plant), "utf-8")
    check(facts_of(sc.read(path, plant="ours.toml", **of_today)), reading.expected)


@pytest.mark.parametrize(
    "name", [*OPTIONS, "setup_energy", "lines with rates and allowed products"]
)
def test_in_a_study_file(name):
    reading = READINGS[name]
    path, beside = written(reading.files)
    study = {"instances": [{"file": path, **beside, **reading.options}], "iterations": 1}
    Path("s.toml").write_text(tomli_w.dumps(study | {"algorithms": ["edd"]}), "utf-8")
    (found,) = run("study s.toml --workers 1 --json")["runs"]
    direct = sc.solve(sc.read(path, **beside, **reading.options), "edd", iterations=1)
    assert found["front"] == direct.to_dict()["front"]


@pytest.mark.parametrize("flag", QUESTIONS)
def test_what_a_file_cannot_tell_is_asked_for_with_its_flag(flag):
    path, _ = written({"jobs": QUESTIONS[flag]})
    assert flag in run(f"inspect {path}", status=2).stderr
    with pytest.raises(sc.InputError):
        sc.read(path)


def test_every_column_of_the_table_of_lines():
    lines = (
        "Line,Running power (kW),Idle power (kW),Restart (kWh),Restart (min),Switches off,Shifts,"
        "Closed,Closed from,Closed until,Current product\n"
        "East,20,5,2,15,no,Mon 06:00-14:00,2025-05-12,,,Red\n"
        "West,,,,,,24/7,,2025-05-05 06:00,2025-05-05 08:00,\n"
    )
    path, beside = written({"jobs": COLOURS, "setups": SQUARE, "lines": lines})
    week = sc.read(
        path, **beside, start=datetime(2025, 5, 5, 6), timezone="Europe/Berlin", current="White",
        shifts="Mon-Fri 06:00-22:00",
    )  # fmt: skip
    east, west = week.lines
    settings = ("run_kw", "idle_kw", "switch_kwh", "switch_minutes", "switches_off")
    assert [getattr(east, name) for name in settings] == [20, 5, 2, 15, False]
    assert [getattr(west, name) for name in settings] == [None] * 5
    assert (list(east.shifts), list(east.closed_days)) == ([(0, 360, 840)], [date(2025, 5, 12)])
    assert list(west.closed_periods) == [
        tuple(datetime(2025, 5, 5, hour, tzinfo=BERLIN) for hour in (6, 8))
    ]
    plan = sc.Schedule(week, [0, 1, 2], lines=["East", "West", "West"])
    assert (plan.setups.tolist(), plan.starts.tolist()) == ([45, 10, 0], [45, 130, 150])


def test_a_line_has_its_own_changeovers():
    setups = "Line,From,To,Minutes\n,White,Red,10\n,Red,White,45\nWest,White,Red,3\n"
    path, beside = written(
        {"jobs": COLOURS, "setups": setups, "lines": "Line,Idle power (kW)\nEast,5\nWest,6\n"}
    )
    week = sc.read(path, **beside)
    on = {name: sc.Schedule(week, [1, 0, 2], lines=[name] * 3) for name in ("East", "West")}
    assert [each.setups.tolist() for each in on.values()] == [[0, 45, 10], [0, 45, 3]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(text.splitlines()):
            sheet.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(path)


def test_a_workbooks_sheets_are_told_apart_by_their_content_also_in_a_zip():
    workbook(
        "all.xlsx",
        a="Product,Family,Rate (pcs/h)\nCup,White,600\nLid,Red,900\n",
        b=SQUARE,
        c="Job,Product,Qty,Due (min)\nA,Cup,600,500\nB,Lid,300,600\n",
        d="Line,Idle power (kW),Speed\nEast,5,1\nWest,6,2\n",
    )
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.write("all.xlsx")
    expected = {"lines": {"East": [60, 20], "West": [30, 10]}, "setups": [[0, 10], [45, 0]]}
    check(facts_of(sc.read("all.xlsx")), expected)
    check(facts_of_json(run("inspect all.zip --json")), expected)


def test_sheet_and_number():
    workbook("two.xlsx", Old=COLOURS, New="Job,Minutes,Due\nZ,5,9\n")
    assert [job.name for job in sc.read("two.xlsx", sheet="New").jobs] == ["Z"]
    assert len(run("inspect two.xlsx --sheet Old --json")["jobs"]) == 3
    Path("library.txt").write_text(" ".join(f"{at} 7 1 2 5 9" for at in range(1, 126)))
    assert sc.read("library.txt", number=125).minutes.tolist() == [125, 7]


def test_the_users_own_headers():
    Path("own.toml").write_text(
        '[orders.due]\nnames = "Leverdatum, Gereed op"\n\n[values]\nfinished = "afgerond"\n'
    )
    path, _ = written({"jobs": "Job,Minutes,Gereed op,Status\nA,10,50,afgerond\nB,20,60,open\n"})
    script = "import sys, sched_core; print([job.due for job in sched_core.read(sys.argv[1]).jobs])"
    printed = subprocess.check_output(
        [sys.executable, "-c", script, Path(path).resolve()],
        cwd=ROOT,
        env=os.environ | {"GREENSCHED_HEADERS": str(Path("own.toml").resolve())},
        text=True,
    )
    assert printed.strip() == "[60.0]"
