"""The layouts of real exports, through the command line."""

import json

import numpy as np
import pytest

import sched_core as sc
from tests.helpers import needs_shared
from tests.series import VALUES, answer, by_hour, run, shared_cases, span_of

CASES = shared_cases("prices/forms") | shared_cases("prices/more_forms")
ZONE = {"timezone": "Europe/Berlin"}
HOURS = [f"2025-05-05T{hour:02}:00+02:00" for hour in range(24)]
EPOCHS = [1746396000 + 3600 * hour for hour in range(24)]
PAIRS = list(zip(HOURS, VALUES, strict=True))


@needs_shared
@pytest.mark.parametrize("name", CASES)
def test_shared_case(name):
    case = CASES[name]
    data = run("prices", *case["args"])
    if "may_ask" in case:
        data = run("prices", *case["args"], *answer(data, f"The {case['may_ask']} comes first"))
    if name == "epias_offers_lira":
        data = run("prices", *case["args"], *answer(data, case["says"]))
    assert data["status"] == 0, data["error"]
    assert case.get("says", "") in " ".join(data["notes"])
    if "span" in case:
        assert (span_of(data), data["doubts"]) == (case["span"], [])
    if "mean" in case:
        assert data["mean_per_kwh"] == pytest.approx(case["mean"], rel=1e-6)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        text = content if isinstance(content, str) else "\n".join(content)
        (path := tmp_path / "prices").write_text(text, "utf-8")
        return sc.read_prices(path, **options)

    return read


def across(*cells):
    return ",".join(map(str, cells))


ONE_DAY = {
    "parallel arrays": json.dumps({"unix_seconds": EPOCHS, "price": VALUES, "unit": "EUR / MWh"}),
    "records": json.dumps(
        [{"time_start": t, "EUR_per_kWh": v / 1000, "EXR": 11} for t, v in PAIRS]
    ),
    "pairs": json.dumps(
        {"unit": "EUR/MWh", "series": [[1000 * t, v] for t, v in zip(EPOCHS, VALUES, strict=True)]}
    ),
    "by time": json.dumps({"unit": "EUR/MWh", "prices": dict(PAIRS)}),
    "two arrays": json.dumps(
        {"unit": "EUR/MWh"}
        | {
            key: [{"at": t, "price": v} for t, v in part]
            for key, part in (("today", PAIRS[:9]), ("tomorrow", PAIRS[9:]))
        }
    ),
    "nested": json.dumps(
        {
            "updatedAt": HOURS[3],
            "currency": "EUR",
            "multiAreaEntries": [{"deliveryStart": t, "entryPerArea": {"FI": v}} for t, v in PAIRS],
        }
    ),
    "XML records": "".join(
        [
            '<?xml version="1.0"?><Prices unit="EUR/MWh">',
            *(f'<Price from="{t}">{v}</Price>' for t, v in PAIRS),
            "</Prices>",
        ]
    ),
    "hours in the date": by_hour("Date,EUR/MWh", "05.05.2025 {e:02},{v}"),
    "local end beside the end in GMT": by_hour(
        "Interval,GMTIntervalEnd,EUR/MWh", "2025-05-05 {e:02}:00,2025-05-05T{e:02}:00+02:00,{v}"
    ),
    "prices and volumes in turn": by_hour(
        "2025-05-01\nHours,,Mon 05/05,Tue 06/05", "H{e},EUR/MWh,{v}\nH{e},MWh,3000"
    ),
    "merged hours": by_hour(
        "2025-05-01\nHours,,Mon 5 May,Tue 6 May", "H{e},EUR/MWh,{v}\n,MWh,3000"
    ),
    "the day around its hours": json.dumps(
        {"date": "2025-05-05", "hours": [{"hour": h, "EUR/MWh": v} for h, v in enumerate(VALUES)]}
    ),
    "ends beside spans": [
        "Time,Period,EUR/MWh",
        *(
            f"{EPOCHS[h] + 3600},{(h - 2) % 24:02}:00 - {(h - 1) % 24:02}:00,{VALUES[h]}"
            for h in range(24)
        ),
    ],
    "a grid with a margin": by_hour(",EUR/MWh\n,Hours,2025-05-05", ",H{e},{v}"),
    "footnotes": [*by_hour("EUR/MWh,Time", "{v},2025-05-05 {h:02}:00"), ",T2m: 2-m temperature"],
    "GMT+2": by_hour("Time,EUR/MWh", "2025-05-05 {h:02}:00 GMT+2,{v}"),
    "to 24:00": by_hour("Time,EUR/MWh", "2025-05-05 {e:02}:00,{v}"),
    "only the :59": by_hour("Time,EUR/MWh", "2025-05-05 {h:02}:59,{v}"),
    "span to :59:59": by_hour(
        "From,To,EUR/MWh", "2025-05-05 {h:02}:00:00,2025-05-05 {h:02}:59:59,{v}"
    ),
    "unknown headers": by_hour("日付,コマ,価格(EUR/MWh)", "2025年5月5日,{e},{v}"),
    "full-width": [
        line.translate({c: c + 0xFEE0 for c in range(48, 59)})
        for line in by_hour("Time,EUR/MWh", "2025-05-05 {h:02}:00,{v}")
    ],
    "date in the title": [
        "Auction of 2025-05-05",
        *by_hour("Hour,EUR/MWh", "{e},{v}"),
        "Baseload,3",
    ],
    "days across": ["Prices in EUR/MWh", *by_hour("Hours,2025-05-05", "{h:02} - {e:02},{v}")],
    "hours across": [
        "EUR/MWh",
        across("Date", *(f"H{h + 1}" for h in range(24))),
        across("2025-05-05", *VALUES),
    ],
    "dated summaries": [
        *by_hour("Date,Hour,EUR/MWh", "2025-05-05,{e},{v}"),
        *(f"2025-05-05,{word},1" for word in ("Min", "Max", "Average", "Peak", "Off-peak 1")),
    ],
    "labelled peaks": [
        *by_hour("Time,Band,EUR/MWh", "2025-05-05 {h:02}:00,Peak,{v}"),
        "2025-05-05,Average,1",
    ],
}


@pytest.mark.parametrize("form", ONE_DAY)
def test_forms_of_one_day(read, form):
    series = read(ONE_DAY[form], **ZONE).source
    assert series.edges.tolist() == [*EPOCHS, EPOCHS[-1] + 3600]
    assert 1000 * series.values == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("day", "hours"), [("2025-10-26", 25), ("2025-03-30", 23), ("2025-05-05", 24)]
)
@pytest.mark.parametrize(
    ("header", "line", "parts"),
    [
        ("Date,Hour ending", "{d},{e:02}:00", 1),
        ("Hour ending", "{d} {e:02}:00", 1),
        ("Date,Hour,Interval", "{d},{e},{q}", 4),
        ("Date,Hour,Period", "{d},{e},{k}", 4),
        ("Date,Hour,Minute", "{d},{h},{m}", 4),
        ("Date,Periodo", "{d},H{e}Q{q}", 4),
    ],
)
def test_hours_that_count_on_through_a_clock_change(read, day, hours, header, line, parts):
    rows = [
        line.format(d=day, h=h, e=h + 1, q=q + 1, k=parts * h + q + 1, m=15 * q)
        + f",{parts * h + q}.5"
        for h in range(hours)
        for q in range(parts)
    ]
    if hours == 23 and header == "Hour ending":  # One stamp a row follows the clock.
        rows = [f"{day} {h + (h > 0) + 1:02}:00,{h}.5" for h in range(hours)]
    series = read([f"{header},EUR/MWh", *rows], **ZONE).source
    assert (str(series.start.date()), series.start.hour, series.end.hour) == (day, 0, 0)
    assert set(np.diff(series.edges)) == {3600 // parts}
    assert 1000 * series.values == pytest.approx(np.arange(hours * parts) + 0.5)


def test_a_stray_offset_is_mended_and_named(read):
    lines = [f"{t.replace('+02', '+00') if t in HOURS[5:7] else t},{v}" for t, v in PAIRS]
    prices = read(["Time,EUR/MWh", *lines])
    assert 1000 * prices.source.values == pytest.approx(VALUES)
    assert any("Row 7, 8 has the stray offset +0000" in note for note in prices.notes)


def test_a_market_keeps_its_zone_beside_a_plan_in_another_but_not_against_the_option(read):
    lines = ["Elspot Prices in EUR/MWh", *by_hour(",Hours,FI", "05-05-2025,{h:02} - {e:02},{v}")]
    assert read(lines, plan_zone="Europe/Helsinki").source.edges[0] == EPOCHS[0]
    asked = read(lines, timezone="Europe/Helsinki")
    assert asked.source.edges[0] == EPOCHS[0] - 3600
    assert any("contradicts" in note for note in asked.notes)
    assert not any("contradicts" in note for note in read(lines, **ZONE).notes)


def test_gaps_are_filled_only_on_request_and_the_time_column_can_be_chosen(read):
    lines = ["Issued for,Start,EUR/MWh", *(f"{t.replace('05T', '09T')},{t},{v}" for t, v in PAIRS)]
    del lines[5:7], lines[10]
    prices = read(lines, fill_gaps=True, time_column="Issued")
    assert (prices.source.start.day, read(lines).source.start.day) == (9, 5)
    assert 1000 * prices.source.values[3:5] == pytest.approx([VALUES[3]] * 2)
    assert any("over 2 gaps, 3 h in all" in note for note in prices.notes)
    with pytest.raises(sc.InputError, match="Choose from 'Issued for', 'Start'"):
        read(lines, time_column="EUR")


@pytest.mark.parametrize(
    "lines",
    [
        ["Opens,Closes,Start,Rs/kWh", "01/04,30/09,06:00,9", "01/04,30/09,22:00,4"],
        ["From,To,Rs/kWh", "06:00,22:00,9", "22:00,06:00,4"],
        ["Tariff valid from 2025-01-01", "Start,Rs/kWh", "06:00,9", "12:00,9", "22:00,4"],
        ["Band,Hours,Rs./unit", 'Night,"00:00-06:00, 22:00-24:00",4', "Peak,06:00-21:59,9"],
        ["Hour,₹/kWh", *(f"{hour},{9 if 6 <= hour < 22 else 4}" for hour in range(24))],
        [
            "Days,Time,Rs/kWh",
            *(f"{d},{t}" for d in ("Mon-Fri", "Weekend") for t in ("6-22,9", "22-6,4")),
        ],
    ],
)
def test_times_of_day_without_dates_are_a_tariff(read, lines):
    prices = read(lines)
    assert prices.source.week.tolist() == ([4] * 360 + [9] * 960 + [4] * 120) * 7
    assert prices.currency == "INR"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Time,EUR/kWh\n06:00-12:00,1\n13:00-06:00,2", "no price for Mon 12:00"),
        ('{"a": [1, 2', "not valid JSON"),
        ('{"jobs": [{"id": 1}]}', "JSON with no list of times"),
        ("[" * 100_000, "not valid JSON"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "XML entities"),
        ('<?xml version="1.0"?><a><Reason><text>No data</text></Reason></a>', r"\(No data\)"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_their_cause(read, content, message):
    with pytest.raises(sc.InputError, match=message):
        read(content)


@pytest.mark.parametrize(("curve", "values"), [("A03", [5, 5, 7, 7]), ("A01", [5, np.nan, 7])])
def test_only_curve_type_a03_repeats_omitted_points(read, curve, values):
    points = "".join(
        f"<Point><position>{at}</position><price.amount>{v}</price.amount></Point>"
        for at, v in ((1, 5), (3, 7))
    )
    series = read(
        f"""<Publication_MarketDocument xmlns="urn:x"><TimeSeries><curveType>{curve}</curveType>
        <currency_Unit.name>EUR</currency_Unit.name>
        <price_Measure_Unit.name>MWH</price_Measure_Unit.name><Period><timeInterval>
        <start>2025-05-04T22:00Z</start><end>2025-05-04T23:00Z</end></timeInterval>
        <resolution>PT15M</resolution>{points}</Period></TimeSeries></Publication_MarketDocument>"""
    ).source
    assert 1000 * series.values == pytest.approx(values, nan_ok=True)
    assert series.edges[:2].tolist() == [EPOCHS[0], EPOCHS[0] + 900]
