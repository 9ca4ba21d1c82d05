"""A price file reads right, or raises the doubt whose answer makes it so."""

import json
from datetime import timedelta

import pytest

import sched_core as sc
from sched_core.files.cells.doubts import Answer
from sched_core.files.cells.opening import load
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.series import find_prices
from tests.series import MIDNIGHT, VALUES, answer, by_hour, run, span_of, written

ZONE = ["--timezone", "Europe/Berlin"]
TIME = "2025-05-05T{h:02}:00+02:00"
HOURS = [TIME.format(h=hour) for hour in range(24)]
TIDY = by_hour("Time,EUR/MWh", TIME + ",{v}")
ZERO_TAIL = [*TIDY, *(f"2025-05-06T{hour:02}:00+02:00,0" for hour in range(24))]
# The file, its flags, and the answer with which it is 5 May 2025 in Berlin, at VALUES a MWh.
DOUBTFUL = {
    "column": (by_hour("Time,FR €/MWh,DE €/MWh", TIME + ",1.5,{v}"), [], "DE €/MWh"),
    "unit": (by_hour("Time,Price", TIME + ",{v}"), [], "EUR/MWh"),
    "unknown money": (by_hour("Time,Volume,Ár (Ft/MWh)", TIME + ",1.5,{v}"), [], "Ft/MWh"),
    "implausible unit": (by_hour("Time,EUR/kWh", TIME + ",{v}"), [], "EUR/MWh"),
    "zone": (by_hour("Time,EUR/MWh", "2025-05-05 {h:02}:00,{v}"), [], "Central European time"),
    "contradicted zone": (
        ["Elspot Prices in EUR/MWh", *by_hour(",Hours,FI", "05-05-2025,{h:02} - {e:02},{v}")],
        ["--timezone", "Europe/Helsinki"],
        "Read them as published",
    ),
    "ends": (
        [TIDY[0], *(f"{MIDNIGHT + timedelta(hours=h + 1)},{v}" for h, v in enumerate(VALUES))],
        [],
        "They mark the end",
    ),
    "middles": (by_hour("Time,€/MWh", "2025-05-05 {h:02}:30,{v}"), ZONE, "They mark the middle"),
    "two areas": (
        by_hour("Time,Zone,€/MWh", f"{TIME},FR,1\n{TIME},DE,{{v}}"),
        [],
        "Only DE",
    ),
    "two auctions on different days": (
        [
            *by_hour("Time,Sequence,€/MWh", TIME + ",1,{v}"),
            *(f"2025-05-06T{hour:02}:00+02:00,2,9{hour}" for hour in range(24)),
        ],
        [],
        "Only 1",
    ),
    "a corrected row": ([TIDY[0], f"{HOURS[3]},999", *TIDY[1:]], [], "The last row counts"),
    "zero tail": (ZERO_TAIL, [], "Leave them out"),
    "a broken column of times": (
        by_hour("UTC,Local,€/MWh", "2025-05-04T22:30Z," + TIME + ",{v}"),
        ["--time-column", "UTC"],
        "Take them from Local",
    ),
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_an_answer_makes_it_right_as_flags_and_as_options(tmp_path, name):
    content, flags, label = DOUBTFUL[name]
    path = written(tmp_path / "prices.csv", content)
    asked = run("prices", path, *flags, "--strict")
    assert asked["status"] == 2
    args = (*flags, *answer(asked, label))
    data = run("prices", path, *args, "--strict")
    assert span_of(data) == [MIDNIGHT, MIDNIGHT + timedelta(days=1)]
    assert 1000 * data["mean_per_kwh"] == pytest.approx(sum(VALUES) / 24)
    reading = find_prices(load(path), PriceOptions().answered(Answer(label, args)))
    assert 1000 * reading.require(strict=True).source.values == pytest.approx(VALUES)


@pytest.mark.parametrize("name", DOUBTFUL)
def test_the_last_answer_to_a_doubt_leaves_the_reading_and_ends_the_doubt(tmp_path, name):
    content, flags, _ = DOUBTFUL[name]
    path = written(tmp_path / "prices.csv", content)
    before = run("prices", path, *flags)
    if before["status"]:
        assert before["doubts"][0]["text"] in before["error"]
        return
    (doubt,) = before["doubts"]
    assert doubt["text"] in before["notes"][0]
    after = run("prices", path, *flags, *doubt["answers"][-1]["args"], "--strict")
    assert (span_of(after), after["mean_per_kwh"]) == (span_of(before), before["mean_per_kwh"])


def test_python_notes_a_doubt_and_is_strict_on_request(tmp_path):
    path = written(tmp_path / "prices.csv", ZERO_TAIL)
    assert "--trim-zeros" in sc.read_prices(path).notes[0]
    with pytest.raises(sc.InputError) as raised:
        sc.read_prices(path, strict=True)
    assert raised.value.doubts[0].answers[0].args == ("--trim-zeros",)
    assert sc.read_prices(path, strict=True, accept="zeros").source.end.day == 7


def test_solve_gives_each_file_s_doubts_with_that_file_s_flags(tmp_path):
    jobs = written(tmp_path / "jobs.csv", "Job,Minutes,Due\nA,60,60")
    prices = written(tmp_path / "prices.csv", ZERO_TAIL)
    carbon = written(tmp_path / "carbon.csv", by_hour("Time,Intensity", TIME + ",{v}"))
    command = ["solve", jobs, "-a", "edd", "--no-save", "--objective", "energy", "--prices", prices]
    assert answer(run(*command), "They are free") == ["--price-accept", "zeros"]
    trimming = answer(run(*command, "--strict"), "Leave them out")
    command += [*trimming, "--carbon", carbon, "--strict"]
    unit = answer(run(*command), "g/kWh")
    assert (unit, run(*command, *unit)["doubts"]) == (["--carbon-unit", "g/kWh"], [])


@pytest.mark.parametrize(("header", "proposed"), [("Period", 60), ("Settlement Period", 30)])
def test_periods_that_fill_no_day_are_doubted(tmp_path, header, proposed):
    path = written(tmp_path / "p", by_hour(f"Date,{header},EUR/MWh", "2025-05-05,{e},{v}", 22))
    data = run("prices", path, *ZONE)
    assert span_of(data)[1] == MIDNIGHT + timedelta(minutes=22 * proposed)
    answered = run("prices", path, *ZONE, *answer(data, "30 minutes"), "--strict")
    assert span_of(answered) == [MIDNIGHT, MIDNIGHT + timedelta(hours=11)]


def test_a_short_first_day_has_the_periods_of_the_whole_day_after_it(tmp_path):
    lines = by_hour("Date,Period,EUR/MWh", "2025-05-05,{e},{v}", 22)
    lines += [f"2025-05-06,{period},50" for period in range(1, 49)]
    series = sc.read_prices(written(tmp_path / "p", lines), timezone="UTC", strict=True).source
    assert series.edges[22] - series.edges[0] == 11 * 3600


@pytest.mark.parametrize("first", [{"price": None}, {"price": {"FI": None}}, {}])
def test_a_first_price_that_is_null_loses_no_other_and_is_doubted(tmp_path, first):
    records = [{"at": t, "price": {"FI": v}} for t, v in zip(HOURS, VALUES, strict=True)]
    records[0] = {"at": HOURS[0], **first}
    document = {"unit": "EUR/MWh", "today": records[:9], "tomorrow": records[9:]}
    path = written(tmp_path / "p", json.dumps(document))
    data = run("prices", path)
    assert span_of(data) == [MIDNIGHT + timedelta(hours=1), MIDNIGHT + timedelta(days=1)]
    filled = run("prices", path, *answer(data, "Carry the first value back"), "--strict")
    assert span_of(filled)[0] == MIDNIGHT


def test_two_auctions_in_entsoe_s_xml_are_not_joined_in_silence(tmp_path):
    days = "".join(
        f"""<TimeSeries><currency_Unit.name>EUR</currency_Unit.name>
        <classificationSequence_AttributeInstanceComponent.position>{day}
        </classificationSequence_AttributeInstanceComponent.position>
        <price_Measure_Unit.name>MWH</price_Measure_Unit.name><curveType>A03</curveType><Period>
        <start>2025-05-0{day}T22:00Z</start><end>2025-05-0{day + 1}T22:00Z</end>
        <resolution>PT60M</resolution><Point><position>1</position>
        <price.amount>{day}0</price.amount></Point></Period></TimeSeries>"""
        for day in (1, 2)
    )
    path = written(
        tmp_path / "p",
        f'<Publication_MarketDocument xmlns="urn:x">{days}</Publication_MarketDocument>',
    )
    data = run("prices", path)
    assert "differ in Sequence" in data["doubts"][0]["text"]
    assert run("prices", path, *answer(data, "Only 2"))["mean_per_kwh"] == pytest.approx(0.02)


def test_dates_without_a_year_take_the_title_s_or_ask(tmp_path):
    lines = by_hour("EUR/MWh;Tue 30.12.;Wed 31.12.;Thu 01.01.", "H{e};{v};{v};{v}")
    path = written(tmp_path / "p", lines)
    assert "in which year" in run("prices", path, *ZONE)["doubts"][0]["text"]
    given = run("prices", path, *ZONE, "--year", 2025, "--unit", "EUR/MWh")
    titled = run("prices", written(path, ["2026-01-01", *lines]), *ZONE)
    assert (given["start"][:10], given["end"][:10]) == ("2025-12-30", "2026-01-02")
    assert span_of(titled) == span_of(given)


@pytest.mark.parametrize("left_out", [2, 3])
def test_spring_s_hours_may_lack_either_number(tmp_path, left_out):
    lines = [f"03/09/2025 {hour:02},{hour}" for hour in range(1, 25) if hour != left_out]
    path = written(tmp_path / "p", ["Date (HE),CAD/MWh", *lines])
    series = sc.read_prices(path, timezone="America/Edmonton", dates="month-first").source
    assert (series.start.hour, series.end.hour, len(series.values)) == (0, 0, 23)
