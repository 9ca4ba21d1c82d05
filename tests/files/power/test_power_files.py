"""Files of load and generation."""

import json
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sched_core as sc
from sched_core.files.power.units import stated_kwp, unit_in
from tests.helpers import SHARED, needs_shared
from tests.series import MIDNIGHT, VALUES, answer, by_hour, run, shared_cases, span_of, written

CASES = shared_cases("power")
TIME = "2025-05-05T{h:02}:00+02:00"
DAY = [MIDNIGHT, MIDNIGHT + timedelta(days=1)]


@needs_shared
@pytest.mark.parametrize("name", CASES)
def test_shared_case(name):
    case = CASES[name]
    data = run("power", *case["args"])
    if case.get("refused"):
        assert (data["status"], case["says"] in data["error"]) == (2, True)
        return
    assert span_of(data) == case.get("span", span_of(data))
    mean = data["mean_kw"]
    if name == "solcast":  # The case's mean is of all 97 rows, two of which are for one moment.
        assert "two values for one moment, 0.4883 and 0.2817" in data["doubts"][0]["text"]
        mean = (96 * mean + 0.2817) / 97
    else:
        assert not data["doubts"]
    assert mean == pytest.approx(case["mean_kw"], rel=1e-4)


@needs_shared
def test_forecast_solar_gives_its_own_daily_totals_and_dark_nights():
    path = SHARED / "power" / "forecast_solar.json"
    totals = json.loads(path.read_text())["result"]["watt_hours_day"].values()
    power = sc.read_power(path, strict=True)
    kw = power.kw_by_minute(power.source.start, power.source.end).reshape(2, 1440)
    assert 1000 * kw.sum(axis=1) / 60 == pytest.approx(list(totals), abs=10)
    assert not kw[:, :360].any()


@needs_shared
@pytest.mark.parametrize(
    ("name", "kwp"),
    [("pvgis_power.json", 10), ("pvgis_power_50kwp.csv", 50), ("pvwatts_with_preamble.csv", 4)],
)
def test_a_stated_size_is_found_and_scaled(name, kwp):
    power = sc.read_power(SHARED / "power" / name, timezone="America/Denver", kwp=100)
    assert f"scaled from {kwp} to 100 kWp" in power.notes[-1]
    assert 30 < power.max_kw < 100


def quarters(header, value):
    times = (MIDNIGHT + timedelta(minutes=15 * at) for at in range(96))
    return [f"Time,{header}", *(f"{t},{value(VALUES[t.hour])}" for t in times)]


@pytest.mark.parametrize(
    ("header", "factor"),
    [("P [kW]", 1), ("power_w", 1e3), ("MW", 1e-3), ("kWh", 0.25), ("Wh", 250), ("MWh", 25e-5)],
)
def test_power_and_energy_in_each_step_give_the_same_kw(tmp_path, header, factor):
    path = written(tmp_path / "f", quarters(header, lambda kw: f"{kw * factor:.6f}"))
    kw = sc.read_power(path, strict=True).kw_by_minute(*DAY)
    assert kw == pytest.approx(np.repeat(VALUES, 60))


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Wirkleistung in kW", "kW"),
        ("energyKWh", "kWh"),
        ("activePowerW", "W"),
        ("Verbrauch (kWh/15min)", "kWh"),
        ("watt_hours_period", "Wh"),
        ("Kilowatts", "kW"),
        *((text, None) for text in ("W/m2", "kWh/kWp", "EUR/MWh", "EUR per kWh", "kvar", "kWp")),
    ],
)
def test_units(text, unit):
    assert getattr(unit_in(text), "text", None) == unit


def test_sizes():
    titles = ["Roof, 29,7 kWp", "DC System Size (kW) 4", "Power (kWp): 1.5", "Elevation (m): 250"]
    assert [stated_kwp([title]) for title in titles] == [29.7, 4, 1.5, None]


COUNTS = [f"{MIDNIGHT + timedelta(hours=hour)},{7000 + sum(VALUES[:hour])}" for hour in range(25)]
DOUBTFUL = {
    "unit": (quarters("Load", lambda kw: kw / 4), "kWh in each step"),
    "column": (by_hour("Time,Export kW,Import kW,kvar", TIME + ",1.5,{v},2.5"), "Import kW"),
    "counter": (["Time,kWh", *COUNTS], "They are a meter's counts"),
    "sign": (by_hour("Time,kW", TIME + ",-{v}"), "Turn the sign round"),
    "beyond its size": (["Roof of 100 kWp", *by_hour("Time,kW", TIME + ",{v}000")], "W"),
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_an_answer_makes_it_right(tmp_path, name):
    content, label = DOUBTFUL[name]
    path = written(tmp_path / "f", content)
    data = run("power", path, *answer(run("power", path, "--strict"), label), "--strict")
    assert span_of(data) == DAY
    assert [data["mean_kw"], data["max_kw"]] == pytest.approx([np.mean(VALUES), max(VALUES)])


def test_omitted_nights_are_gaps_until_they_are_said_to_be_dark(tmp_path):
    rows = [f"2025-05-0{day}T{hour:02}:00+02:00,6" for day in (5, 6) for hour in range(6, 18)]
    path = written(tmp_path / "f", ["Time,kW", *rows])
    data = run("power", path, *answer(run("power", path), "There is no power then"), "--strict")
    assert (span_of(data), data["mean_kw"]) == ([MIDNIGHT, MIDNIGHT + timedelta(days=2)], 3)


def test_a_status_of_w_is_no_unit(tmp_path):
    path = written(tmp_path / "f", ["Einheit;kWh", *by_hour("Zeit;Wert;Status", TIME + ";{v};W")])
    assert sc.read_power(path).max_kw == max(VALUES)


def test_uneven_times_are_doubted_as_samples(tmp_path):
    points = {"06:20:17": 0, "07:00:00": 4, "08:00:00": 8, "08:20:17": 0}
    path = written(
        tmp_path / "f", ["Time,kW", *(f"2025-05-05T{t}Z,{v}" for t, v in points.items())]
    )
    assert answer(run("power", path), "Each is the power at its moment") == ["--values", "samples"]
    assert sc.read_power(path, values="samples", strict=True).source.values.tolist() == [2, 6, 4]


def test_a_count_that_starts_again_each_day(tmp_path):
    rows = [f"{MIDNIGHT + timedelta(hours=at)},{2 * ((at - 1) % 24 + 1)}" for at in range(49)]
    power = sc.read_power(written(tmp_path / "f", ["Time,kWh", *rows]), values="counter")
    assert set(power.source.values) == {2}


@pytest.mark.parametrize("header", [[], ["Load (kW)"]])
def test_a_year_of_bare_values(tmp_path, header):
    path = written(tmp_path / "f", [*header, *(f"{VALUES[at % 24]}.5" for at in range(8760))])
    power = sc.read_power(path, unit="kW", timezone="UTC", year=2025, strict=True)
    assert (str(power.source.start), len(power.source.values)) == (
        "2025-01-01 00:00:00+00:00",
        8760,
    )
    assert power.source.values[:24] - 0.5 == pytest.approx(VALUES)


def test_scaling_needs_the_file_s_size(tmp_path):
    path = written(tmp_path / "f", by_hour("Time,kW", TIME + ",{v}"))
    with pytest.raises(sc.InputError, match="--file-kwp"):
        sc.read_power(path, kwp=50)
    assert sc.read_power(path, kwp=50, file_kwp=100).max_kw == max(VALUES) / 2


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (by_hour("Time,GHI (W/m2),Air (C)", TIME + ",{v},9.5"), {}, "irradiance, but no power"),
        (by_hour("Time,kW", "{h:02}:00,{v}"), {}, "no dates"),
        (by_hour("Time,kW", TIME + ",{v}"), {"unit": "kVA"}, "no unit of power"),
        (by_hour("Time,kW", TIME + ",{v}"), {"values": "counter"}, "such as kWh"),
        (by_hour("Time,kW", TIME + ",{v}"), {"kwp": 0}, "at least"),
    ],
)
def test_refusals_name_their_cause(tmp_path, content, options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.read_power(written(tmp_path / "f", content), **options)


@given(
    st.sampled_from(["2025-05-05 {h:02}:00,{v}", "05.05. {h:02}:30,{v}", "05/05/2025 {e:02},{v}"]),
    st.sampled_from(["steps", "counter"]),
    st.booleans(),
    st.data(),
)
def test_a_damaged_file_gives_power_or_our_error(tmp_path_factory, line, values, zeros, data):
    text = "\n".join(by_hour("Time,kWh", line, 8))
    for _ in range(data.draw(st.integers(1, 4))):
        at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 30))
        text = text[:at] + data.draw(st.text('0129,;:.-/\n" ', max_size=4)) + text[at + cut :]
    path = written(tmp_path_factory.mktemp("damaged") / "f.csv", text)
    try:
        power = sc.read_power(path, timezone="Europe/Berlin", values=values, zero_gaps=zeros)
        assert np.isfinite(power.mean_kw)
    except sc.InputError as error:
        assert "f.csv" in str(error)
