"""The release's new flags and JSON keys, `tune`, and a study file's new keys."""

import json
from pathlib import Path

import pytest

from sched_app.cli import greensched
from tests.promises.second_release.commands import run

pytestmark = pytest.mark.usefixtures("files")
SHOP = "shop.csv --setups shop_setups.csv --lines shop_lines.csv"
PARTS = ["weighted", "insertions", "blocks", "arcs", "guided", "memory"]
TUNE_KEYS = {
    "algorithm",
    "parameters",
    "is_better",
    "verdict",
    "importances",
    "trials",
    "tested_on",
}


def test_inspect_shows_rules_and_lines():
    data = run(f"inspect {SHOP} --json")
    rules = {"release": 0, "firm": True, "line": None, "fixed_start": None}
    assert data["jobs"][0].items() >= rules.items() and data["jobs"][2]["release"] == 20
    assert data["setup_kwh"][2] == [3, 3, 0, 0]
    assert data["lines"][0].items() >= {"name": "East", "minutes": [60, 60, 90, None]}.items()


def test_solve_gives_lines_and_changeover_time():
    (found,) = run(f"solve {SHOP} -a exact --objective changeovers --json")["runs"]
    assert found["objective"] == "changeovers"
    assert found["proof"].items() >= {"least_setups": True, "setup_minutes_bound": 0}.items()
    assert found["front"][0].items() >= {
        "twt": 0, "setup_minutes": 0, "sequence": list("ABCD"), "starts": [0, 60, 20, 80],
        "lines": ["East", "East", "West", "West"],
    }.items()  # fmt: skip


def test_solve_takes_every_reading_flag_of_inspect():
    def flags(command):
        return {flag for each in greensched.get_command(None, command).params for flag in each.opts}

    assert {"--plant", "--keep", "--line-column"} <= flags("inspect") <= flags("solve")


@pytest.mark.parametrize("no", ["", "no-"])
def test_iaco_plus_and_its_parts(no):
    flags = " ".join(f"--{no}{part}" for part in PARTS)
    (found,) = run(f"solve {SHOP} -a iaco-plus --iterations 3 --r 2 {flags} --json")["runs"]
    assert found["parameters"].items() >= (dict.fromkeys(PARTS, not no) | {"r": 2}).items()


@pytest.mark.parametrize(("start", "until"), [("", "30"), ("2025-05-05 06:00", "2025-05-05 06:30")])
def test_start_from_and_freeze_until(start, until):
    problem = f"{SHOP} --start '{start}'" if start else SHOP
    line = f"solve {problem} --iterations 20 --json"
    for plan in ("shop_plan.csv --run-file frozen.json", "frozen.json"):
        (found,) = run(f"{line} --start-from {plan} --freeze-until '{until}'")["runs"]
        for point in found["front"]:
            starts = dict(zip(point["sequence"], point["starts"], strict=True))
            assert (starts["A"], starts["D"]) == (0, 0) and min(starts["B"], starts["C"]) >= 30
    assert "--start-from" in run(f"solve {SHOP} --freeze-until 30", status=2).stderr


def test_the_time_column_and_gaps_of_price_files():
    data = run("prices gappy.csv --column Price --time-column Delivery --fill-gaps --json")
    assert data["start"] == "2025-05-05T00:00:00+00:00"
    Path("one.csv").write_text("Job,Minutes,Due,Power (kW)\nA,60,60,10\n")
    (found,) = run(
        """solve one.csv --start '2025-05-05 02:00' -a edd --objective energy --json
        --prices gappy.csv --column Price --time-column Delivery --fill-gaps --carbon gappy.csv
        --carbon-column Intensity --carbon-time-column Delivery --carbon-fill-gaps"""
    )["runs"]
    assert (found["front"][0]["cost"], found["front"][0]["co2_kg"]) == pytest.approx((1.1, 3.1))


def test_prices_in_json():
    hours = [{"time": f"2025-05-05T0{hour}:00:00Z", "price": 100 + hour} for hour in range(4)]
    Path("prices.json").write_text(json.dumps({"data": hours}))
    assert run("prices prices.json --unit EUR/MWh --json")["max_per_kwh"] == pytest.approx(0.103)


def test_a_study_of_shops_on_changeover_time():
    Path("s.toml").write_text(
        """instances = [
            { file = "shop.csv", setups = "shop_setups.csv", lines = "shop_lines.csv" },
            { file = "sawmill.csv", plant = "sawmill.toml" },
        ]
        algorithms = [{ name = "iaco-plus", guided = false }]
        objective = "changeovers"
        seconds = 60"""
    )
    data = run("study s.toml --iterations 2 --json")
    shown = [(each["instance"], each["objective"], each["iterations"]) for each in data["runs"]]
    assert shown == [("shop", "changeovers", 2), ("sawmill", "changeovers", 2)]
    assert data["runs"][0]["front"][0].keys() >= {"setup_minutes", "lines"}
    assert "0.01 s" in run("study s.toml --seconds 0.01").stderr


def test_tune_takes_a_study_file():
    Path("s.toml").write_text(
        'instances = [{ file = "shop.csv", lines = "shop_lines.csv" }]\n'
        'algorithms = ["edd"]\niterations = 2'
    )
    data = run("tune s.toml --algorithm nsga2 --minutes 0.01 --seconds 0.01 --workers 1 --json")
    assert data.keys() >= TUNE_KEYS and isinstance(data["is_better"], bool)
    assert (data["algorithm"], data["tested_on"]) == ("nsga2", ["shop"])
    command = greensched.get_command(None, "tune")
    assert command.make_context("tune", ["s.toml", "--dask", "tcp://127.0.0.1:8786"]).params["dask"]


def test_the_releases_half_finished_tuning_goes_on(stored, home, monkeypatch):
    monkeypatch.chdir(home)
    problems = " ".join(f"tuned_{seed}.instance" for seed in range(4))
    # Its search has had more than these minutes, so none but the stored trials can win.
    data = run(f"tune {problems} -a aco --seconds 0.01 --minutes 0.01 --json")
    trials = [values for values, _ in stored["tuning"]["trials"]]
    assert (data["trials"], data["tested_on"]) == (len(trials), ["tuned_2"])
    assert any(values.items() <= data["parameters"].items() for values in trials)
