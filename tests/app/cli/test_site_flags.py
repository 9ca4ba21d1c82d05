import json

import pytest
from click.testing import CliRunner

from sched_app.cli import greensched
from sched_core.storage.run_file import read_run_file

HOURS = [f"2025-05-05 {hour:02}:00" for hour in range(24)]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """Two hours at 60 kW from 06:00, a load of 10 kW, and 30 kW of sun from 10 kWp."""
    monkeypatch.chdir(tmp_path)
    texts = {
        "jobs.csv": ["Job,Duration (min),Power (kW),Due", "A,120,60,2025-05-05 08:00"],
        "load.csv": ["Time,Load", *(f"{at},10" for at in HOURS)],
        "gap.csv": ["Time,Load (kW)", *(f"{at},10" for at in HOURS if "07:00" not in at)],
        "sun.csv": [
            "Time,Generation (kW)",
            *(f"{at},{30 * ('04' < at[11:] < '20')}" for at in HOURS),
        ],
    }
    for name, lines in texts.items():
        (tmp_path / name).write_text("\n".join(lines))


def solve(flags):
    plan = ["jobs.csv", "--start", HOURS[6], "--timezone", "Europe/Berlin", "-a", "edd"]
    return CliRunner().invoke(greensched, ["solve", *plan, "--no-save", *flags.split()])


@pytest.mark.parametrize(
    ("flags", "cost", "demand_cost", "peak_kw"),
    [
        ("", 24, 0, 60),
        ("--demand-charge 12", 744, 720, 60),
        ("--demand-charge 12 --peak-so-far 50 --billing-period year", 144, 120, 60),
        ("--demand-charge 12 --peak-so-far 0 --site-load 10", 864, 840, 70),
        ("--demand-charge 12 --site-load load.csv --load-unit kW", 744, 720, 70),
        ("--site-load gap.csv --load-fill-gaps --meter-minutes 60 --power-cap 70", 24, 0, 70),
        ("--solar sun.csv --feed-in 0.05", 15, 0, 30),
        ("--solar sun.csv --solar-file-kwp 10 --solar-kwp 15", 6, 0, 15),
    ],
)
def test_each_flag_reaches_the_bill(flags, cost, demand_cost, peak_kw):
    outcome = solve(f"--prices 0.2 --objective energy --json {flags}")
    point = json.loads(outcome.stdout)["runs"][0]["front"][0]
    assert (point["cost"], point["demand_cost"], point["peak_kw"]) == (cost, demand_cost, peak_kw)


def test_the_peak_needs_no_prices_and_its_run_file_keeps_the_site(tmp_path):
    outcome = solve("--objective peak --site-load 5 --finish-by 120 --no-waiting --run-file r.json")
    assert "The peak is 65 kW, on Mon 5 May 06:00: A 60 kW, other load 5 kW." in outcome.stdout
    pricing = read_run_file("r.json", (tmp_path / "r.json").read_bytes()).plan.pricing
    assert (pricing.objective, pricing.site.load.source, pricing.waiting) == ("peak", 5, False)


def test_the_bill_is_printed_in_its_parts_unless_there_is_only_a_price():
    assert "peak" not in solve("--prices 0.2 --objective energy").stdout.lower()
    printed = solve("--prices 0.2 --objective energy --demand-charge 12 --power-cap 80").stdout
    assert "24.00 EUR is for energy and 720 EUR for demand" in printed
    assert "20 kW below the cap of 80 kW" in printed


def test_a_question_about_the_load_is_answered_with_its_own_flags():
    (doubt,) = json.loads(solve("--site-load load.csv --json").stdout)["doubts"]
    assert {each["args"][0] for each in doubt["answers"]} == {"--load-unit"}
    assert solve(f"--site-load load.csv {' '.join(doubt['answers'][0]['args'])}").exit_code == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--demand-charge 12", "needs prices too"),
        ("--prices 0.2 --billing-period year", "--billing-period needs --demand-charge"),
        ("--power-cap -1", "at least 0"),
        ("--site-load nan", "finite"),
        ("--meter-minutes 7", "divide 60"),
        ("--site-load 10 --load-unit kW", "--load-unit needs a file for --site-load"),
        ("--solar-kwp 10", "(--solar)"),
        ("--solar sun.csv --solar-kwp 10", "(--solar-file-kwp)"),
        ("--site-load none.csv", "Check the path"),
        ("--site-load gap.csv", "(--load-fill-gaps)"),
        ("--site-load gap.csv --prices 0.2", "(--load-fill-gaps)"),
        ("--objective cost", "needs prices"),
    ],
)
def test_bad_input_says_what_to_do(flags, words):
    outcome = solve(flags)
    assert (outcome.exit_code, words in outcome.stderr) == (2, True), outcome.output
