"""Every flag of every command, the keys of their JSON, and a study file."""

import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from sched_app.cli import greensched

pytestmark = pytest.mark.usefixtures("files")
JOBS = """jobs.xlsx --setups setups.csv --start '2025-05-05 06:00' --timezone Europe/Berlin
    --shifts 'Mon-Fri 06:00-14:00' --closed 2025-05-07 --current Red --only-machine M1 --sheet New
    --duration-unit hours --setup-unit hours --decimal comma --dates day-first --encoding cp1252
    --map name=Ref --map family=Sort --map duration=Takes --priority HIGH=5"""
SERIES = """--{0}column {2} --{0}unit {3} --{0}stamps end --{0}where Area=N
    --{1}timezone Europe/Berlin --{1}sheet New --{1}decimal comma --{1}dates day-first
    --{1}encoding cp1252"""
RUN_KEYS = {"instance", "algorithm", "parameters", "seed", "threads", "seconds", "iterations"}
RUN_KEYS |= {"evaluations", "cancelled", "proof", "front"}
POINT_KEYS = {"twt", "energy_kwh", "gap_kwh", "sequence", "starts"}


def run(line, status=0):
    outcome = CliRunner().invoke(greensched, shlex.split(line))
    assert outcome.exit_code == status, outcome.stderr
    return json.loads(outcome.stdout) if "--json" in line and not status else outcome


def test_inspect():
    data = run(f"inspect {JOBS} --json")
    assert data.keys() >= {"jobs", "first_setups", "setups", "notes"}
    job = {"name": "007", "minutes": 90, "due": 960, "weight": 5, "power_kw": 40, "family": "White"}
    assert data["jobs"][0].items() >= job.items()
    assert (data["first_setups"], data["setups"][2]) == ([60, 0, 30], [90, 45, 0])
    assert run("inspect library.txt --number 4 --json")["jobs"][0]["minutes"] == 4
    assert "009" in run(f"inspect {JOBS}").stdout


def test_prices():
    data = run(f"prices series.xlsx {SERIES.format('', '', 'Tarif', 'EUR/MWh')} --json")
    assert data.keys() >= {"mean_per_kwh", "min_per_kwh", "max_per_kwh", "notes"}
    assert (data["start"], data["end"], data["currency"], data["min_per_kwh"]) == (
        "2025-05-05T00:00:00+02:00", "2025-05-09T00:00:00+02:00", "EUR", 0.0405,
    )  # fmt: skip


@pytest.mark.parametrize("no", ["", "no-"])
def test_solve_with_every_algorithm_and_setting(no):
    names = ["auto", "iaco", "aco", "nsga2", "exact", "edd", "wspt", "atcs", "as-listed"]
    data = run(
        f"""solve made_9.instance --algorithm {" -a ".join(names)} --iterations 3 --seed 2
        --threads 2 --focus front --alpha 2 --beta 1 --rho 0.2 --q0 0.5 --ants 4 --tau0 2 --q 0.5
        --r 3 --{no}two-matrices --{no}differential --{no}local-search --population 10
        --crossover 0.5 --mutation 0.5 --run-kw 4 --idle-kw 6 --switch-kwh 1 --switch-minutes 5
        --{no}switches-off --no-save --json"""
    )
    assert data.keys() >= {"runs", "notes", "failures"}
    assert [each["algorithm"] for each in data["runs"]] == names
    for each in data["runs"]:
        assert each.keys() >= RUN_KEYS and each["front"][0].keys() >= POINT_KEYS
        assert each["proof"].keys() >= {"whole_front", "least_energy", "gap_kwh_bound"}
    assert data["runs"][1]["parameters"]["local_search"] == (not no)
    assert data["runs"][-1]["front"][0]["gap_kwh"] == pytest.approx(16.9 if no else 8)


def test_solve_under_prices_with_its_files():
    (found,) = run(
        f"""solve {JOBS} --prices series.xlsx {SERIES.format("", "price-", "Tarif", "EUR/MWh")}
        --carbon series.xlsx {SERIES.format("carbon-", "carbon-", "Mix", "g/kWh")}
        --surcharge 0.01 --repeat-prices --objective co2 --finish-by '2025-05-12 14:00'
        --no-waiting -a as-listed --seconds 0.1 --report r.html --xlsx r.xlsx --run-file r.json
        --json"""
    )["runs"]
    assert found.keys() >= RUN_KEYS
    shown = [found[key] for key in ("objective", "currency", "finish_by", "retimed")]
    assert shown == ["co2", "EUR", 2400, True]
    (point,) = found["front"]
    assert (point["cost"], point["co2_kg"]) == pytest.approx((10.58325, 47.87325))
    assert [Path(f"r.{kind}").read_bytes()[:2] for kind in ("html", "xlsx", "json")] == [
        b"<!", b"PK", b'{"',
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("flags", "currency"),
    [
        ("--prices 0.2 --currency CHF --carbon 400 --objective cost --finish-by 5000", "CHF"),
        ("--prices spot-week --objective energy", "EUR"),
        ("--prices zhang-2018", "CNY"),
        ("--prices pge-b19", "USD"),
    ],
)
def test_flat_prices_and_presets(flags, currency):
    (found,) = run(f"solve library.txt --number 1 -a edd {flags} --json")["runs"]
    assert found["currency"] == currency and "cost" in found["front"][0]


def test_a_study_file():
    Path("elsewhere").mkdir()
    Path("study.toml").rename("elsewhere/study.toml")
    data = run(
        """study elsewhere/study.toml --data . --workers 2 --measure hypervolume_ratio --csv s.csv
        --xlsx s.xlsx --latex s.tex --report s.html --json"""
    )
    assert (len(data["runs"]), data["failures"]) == (12, [])
    assert data["runs"][0].keys() >= RUN_KEYS | {"label"}
    assert {each["label"] for each in data["runs"]} == {
        "EDD", "Short reach ρ=0.05", "Short reach ρ=0.3",
    }  # fmt: skip
    assert all(Path(f"s.{kind}").stat().st_size for kind in ("csv", "xlsx", "tex", "html"))


def test_a_study_names_its_failures():
    Path("large.csv").write_text("Job,Minutes,Due\n" + "".join(f"{j},5,9\n" for j in range(30)))
    Path("s.toml").write_text(
        'instances = ["large.csv"]\nalgorithms = ["exact", "edd"]\nseeds = 1\nseconds = 0.1'
    )
    assert run("study s.toml --json")["failures"][0].keys() >= {
        "instance",
        "label",
        "seed",
        "reason",
    }


def test_flags_that_would_start_a_server_or_need_one():
    def parsed(command, line):
        return greensched.get_command(None, command).make_context(command, line.split()).params

    given = parsed("app", "--data . --host 127.0.0.1 --port 8600 --no-browser")
    assert (given["port"], given["no_browser"]) == (8600, True)
    assert parsed("study", "paper --dask tcp://127.0.0.1:8786")["dask"]
    for measure in ("igd_plus", "sp", "gd", "coverage", "twt", "gap_kwh"):
        assert parsed("study", f"paper --measure {measure}")["measure"] == measure


def test_help_version_and_bad_input():
    assert all(name in run("-h").stdout for name in ("app", "inspect", "prices", "solve", "study"))
    assert "--seconds" in run("solve --help").stdout
    assert "greensched" in run("--version").stdout
    refused = run("solve absent.csv --json", status=2)
    assert (refused.stdout, "absent.csv" in refused.stderr) == ("", True)
