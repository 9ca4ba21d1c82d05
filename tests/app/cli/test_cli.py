import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import sched_core as sc
from sched_app.cli import greensched
from sched_app.cli.app import streamlit_flags
from sched_app.cli.solve import solve
from sched_app.cli.solve_help import SECTIONS
from sched_core.data_folder import DATA_FOLDER
from sched_core.storage.run_file import read_run_file
from sched_core.storage.store import Store
from tests.helpers import SHARED, needs_shared

FILE = str(DATA_FOLDER / "greensched_12_jobs.instance")


def invoke(*arguments):
    return CliRunner().invoke(greensched, arguments)


def test_inspect():
    data, instance = json.loads(invoke("inspect", FILE, "--json").stdout), sc.read(FILE)
    assert list(data["jobs"][0])[:6] == ["name", "minutes", "due", "weight", "power_kw", "family"]
    assert [job["name"] for job in data["jobs"]] == [str(job) for job in range(12)]
    assert data["setups"] == instance.setups.tolist()
    assert data["first_setups"] == instance.first_setups.tolist()
    assert "12 jobs" in invoke("inspect", FILE).stdout


def test_the_installed_command_prints_the_librarys_result_as_json():
    flags = "-a iaco -a edd --iterations 5 --seed 7 --alpha 2 --r 3 --idle-kw 2 --no-switches-off"
    command = [
        Path(sys.executable).with_name("greensched"),
        "solve",
        FILE,
        *flags.split(),
        "--json",
    ]
    iaco, edd = json.loads(subprocess.check_output(command))["runs"]
    machine = sc.Machine(idle_kw=2, switches_off=False)
    expected = sc.solve(sc.read(FILE), "iaco", machine=machine, iterations=5, seed=7, alpha=2, r=3)
    assert iaco["front"] == expected.to_dict()["front"]
    assert set(iaco["front"][0]) >= {"twt", "energy_kwh", "sequence", "starts"}
    assert (iaco["instance"], iaco["seed"], iaco["iterations"]) == ("greensched_12_jobs", 7, 5)
    assert edd["algorithm"] == "edd"


def test_the_table_says_what_is_proven():
    output = invoke("solve", FILE, "-a", "exact", "-a", "edd").stdout
    assert "Exact's front is proven" in output
    assert "★ 1.000" in output
    assert "proven" not in invoke("solve", FILE, "-a", "edd").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["inspect", "absent.instance"], "absent.instance cannot be read"),
        (["inspect", str(DATA_FOLDER)], "cannot be read"),
        (["solve", FILE, "--alpha", "1"], "Add -a iaco or -a iaco-plus"),
        (["solve", FILE, "-a", "iaco", "--q0", "2"], "q0 must be at most 1"),
        (["solve", FILE, "--seconds", "1", "--iterations", "1"], "not both"),
        (["solve", FILE, "--finish-by", "100"], "--finish-by needs --prices"),
        (["solve", FILE, "--prices", "0.2", "--finish-by", "9", "-a", "edd"], "earliest end found"),
        (["solve", FILE, "--prices", "0.2", "--finish-by", "soon"], "finish-by time 'soon'"),
        (["solve", FILE, "--prices", "0.2", "--objective", "co2"], "needs a carbon intensity"),
        (["solve", FILE, "--prices", "nan"], "finite"),
        (["solve", FILE, "--report", "absent/r.html"], "does not exist"),
        (["prices", FILE], "no rows with a date"),
        (["study", FILE], "not valid TOML"),
        (["solve", FILE, "--threads", "0"], "threads must be at least 1"),
        (["solve", str(DATA_FOLDER / "greensched_40_jobs.instance"), "-a", "exact"], "Use auto"),
    ],
)
def test_bad_input_ends_with_status_2(arguments, message):
    outcome = invoke(*arguments)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr


def test_the_app_keeps_to_loopback_unless_told(monkeypatch):
    flags = streamlit_flags("127.0.0.1", None, no_browser=False)
    assert {"--server.address=127.0.0.1", "--browser.gatherUsageStats=false"} <= set(flags)
    assert "--server.allowedHosts=*" not in flags
    assert "--server.allowedHosts=*" in streamlit_flags("0.0.0.0", None, no_browser=True)
    monkeypatch.setenv("GREENSCHED_SHARED", "1")
    assert "--server.allowedHosts=*" in streamlit_flags("127.0.0.1", None, no_browser=True)


@needs_shared
def test_prices_and_solve_under_them(tmp_path):
    series = str(SHARED / "prices" / "smard_2025-05.csv")
    read = ["--column", "Deutschland", "--timezone", "Europe/Berlin"]
    data = json.loads(invoke("prices", series, *read, "--json").stdout)
    assert (data["start"], data["currency"]) == ("2025-04-28T00:00:00+02:00", "EUR")
    assert data["mean_per_kwh"] == pytest.approx(0.0684811, abs=1e-6)
    outcome = invoke(
        "solve", str(SHARED / "jobs" / "clean_jobs.csv"), "--setups",
        str(SHARED / "jobs" / "clean_setups.csv"), "--start", "2025-05-05 06:00", "--prices",
        series, *read, "--finish-by", "2025-05-07 06:00", "--idle-kw", "12", "--switch-kwh", "6",
        "-a", "as-listed", "--no-waiting", "--carbon", "400", "--json",
        "--report", str(tmp_path / "r.html"), "--xlsx", str(tmp_path / "r.xlsx"),
    )  # fmt: skip
    (run,) = json.loads(outcome.stdout)["runs"]
    (point,) = run["front"]
    assert (round(point["cost"], 4), run["retimed"], run["finish_by"]) == (87.5702, True, 2880)
    assert point["co2_kg"] == pytest.approx(0.4 * 995.525)
    assert "Against earliest due first, it" in (tmp_path / "r.html").read_text("utf-8")
    assert (tmp_path / "r.xlsx").read_bytes().startswith(b"PK")
    assert "As listed, re-timed" in Store().listed(None)[0].summary


def test_output_in_a_narrow_code_page_is_no_crash(tmp_path):
    (path := tmp_path / "jobs.csv").write_text("Job,Minutes,Due\nŁódź,5,10\n", "utf-8")
    command = [sys.executable, "-c", "from sched_app.cli import main; main()", "inspect", path]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.run(command, env=environment, capture_output=True, check=True).stdout
    assert "?ód?".encode("cp1252") in output


def test_files_are_written_though_the_pipe_closes(tmp_path):
    command = [sys.executable, "-c", "from sched_app.cli import main; main()", "solve", FILE]
    command += ["-a", "edd", "--run-file", tmp_path / "run.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert read_run_file("run", (tmp_path / "run.json").read_bytes()).results["EDD"].front


def test_the_help_of_solve_has_every_flag_once_and_under_its_heading():
    sections = {}
    for part in invoke("solve", "--help").stdout.split("\n\n")[2:]:
        heading, rows = part.split(":\n", 1)
        sections[heading] = re.findall(r"^  (?:-\w, )?(--[\w-]+)", rows, re.M)
    flags = [each.opts[-1] for each in solve.params if each.name != "file"]
    assert sorted(flag for each in sections.values() for flag in each) == sorted([*flags, "--help"])
    assert list(sections) == list(SECTIONS.values())
    assert sections["The search"][:2] == ["--algorithm", "--seconds"]
    assert "--rho" in sections["The algorithms' parameters"]
    assert "--idle-kw" in sections["The machine"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,10,5,\nA,20,7,", "('Operation' 10, 20). Are all operations to be planned"),
        ("A,10,5,\nA,20,7,\nB,10,5,\nB,20,7,", "In all, 2 orders have several rows."),
        ("A,10,5,\nA,20,7,", "Plan only Operation 20 (--keep Operation=20)"),
        ("A,10,5,\nA,10,5,\nB,10,7,", "An order, such as A, is repeated in 1 of 3 rows."),
        ("A,10,5,\nB,10,two,\nC,10,7,", "is taken for 'Duration', which does not fit 'two'."),
    ],
)
def test_questions_about_rows_are_whole_sentences(tmp_path, rows, message):
    (orders := tmp_path / "orders.csv").write_text(f"Order,Operation,Minutes,Due\n{rows}\n")
    assert message in invoke("inspect", str(orders)).output
