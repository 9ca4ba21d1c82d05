import csv
import shlex
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sched_core as sc
from sched_core.files.prices.tariffs import TariffRow, presets, rows_of, tariff_from_rows
from sched_core.files.prices.units import unit_in
from tests.helpers import SHARED, needs_shared

BERLIN = ZoneInfo("Europe/Berlin")
EXPECTED = SHARED / "prices" / "expected.csv"


def options_of(text):
    words = shlex.split(text)
    options = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
    return options | ({"where": dict([options["where"].split("=")])} if "where" in options else {})


@pytest.fixture
def read(tmp_path):
    def read(lines, **options):
        (path := tmp_path / "prices.csv").write_text("\n".join(lines), "utf-8")
        return sc.read_prices(path, **options)

    return read


@needs_shared
def test_every_shared_file_reads_as_expected():
    rows = list(csv.DictReader(EXPECTED.read_text().splitlines()))
    assert len(rows) >= 13
    for row in rows:
        series = sc.read_prices(EXPECTED.parent / row["file"], **options_of(row["options"])).source
        ends = [datetime.fromisoformat(row[name]) for name in ("start", "end")]
        figures = [float(row[f"{name}_per_kwh"]) for name in ("mean", "min", "max")]
        assert [series.start, series.end] == ends, row["file"]
        found = [series.mean, series.values.min(), series.values.max()]
        assert found == pytest.approx(figures, abs=6e-6), row["file"]


def steps(first_day, minutes):
    """(start, end, price) over three days, in Berlin."""
    begin, end = (
        (datetime(*first_day, tzinfo=BERLIN) + timedelta(days)).astimezone(UTC) for days in (0, 3)
    )
    step = timedelta(minutes=minutes)
    times = [(begin + k * step).astimezone(BERLIN) for k in range((end - begin) // step + 1)]
    return [(times[k], times[k + 1], (k * 37 % 101 - 20) * 1.25) for k in range(len(times) - 1)]


def number_in_day(start, end):
    midnight = start.replace(hour=0, minute=0, fold=0).timestamp()
    return 1 + round((start.timestamp() - midnight) / (end.timestamp() - start.timestamp()))


def naive_end(start, end):
    return start.replace(tzinfo=None) + timedelta(seconds=end.timestamp() - start.timestamp())


ZONE = {"timezone": "Europe/Berlin"}
# s is the start, u the same in UTC, e the end, n the end on the start's clock, k the period.
LAYOUTS = {
    "offsets": ("time,price_eur_mwh", "{s:%FT%T%z},{p}", {}),
    "utc": ("HourUTC,EUR per MWh", "{u:%Y/%m/%d %H:%M},{p}", {}),
    "unix": ("start,price,unit", "{unix:.0f}000,{p},Eur/MWh", {}),
    "local cents": ("Zeit;Preis in ct/kWh", "{s:%d.%m.%Y %H:%M};{cents}", ZONE),
    "american": ("Start,Price (€/MWh)", "{s:%m/%d/%Y %I:%M:%S %p},{p}", ZONE),
    "words": ("Start;End;DE [€/MWh]", "{s:%b %d, %Y %I:%M %p};{e:%b %d, %Y %I:%M %p};{p}", ZONE),
    "span": ("MTU (CET),€/MWh", "{s:%d.%m.%Y %H:%M} - {e:%d.%m.%Y %H:%M},{p}", {}),
    "ends": ("Time,€/MWh", "{e:%F %H:%M},{p}", ZONE | {"stamps": "end"}),
    "naive ends": ("Interval ending,€/MWh", "{n:%F %H:%M},{p}", ZONE),
    "from and to": ("Datum;von;bis;€/MWh", "{s:%d.%m.%Y;%H:%M};{e:%H:%M};{p}", ZONE),
    "hour span": ("Date,Hours,€/MWh", "{s:%F,%H:%M}-{n:%H:%M},{p}", ZONE),
    "joined span": ("Time,€/MWh", "{s:%F %H:%M}-{n:%H:%M},{p}", ZONE),
    "price zone": ("Time,Zone,€/MWh", "{s:%F %H:%M},WEST,{p}", ZONE),
    "numbered": ("Date,Period,€/MWh", "{s:%F},{k},{p}", ZONE),
    "excel days": ("Time,€/MWh", "{days:.6f},{p}", ZONE),
    "date parts": ("Year;Month;Day;Hour;EUR/MWh", "{s.year};{s.month};{s.day};{k};{p}", ZONE),
}


def lines_of(layout, rows):
    header, line, _ = LAYOUTS[layout]
    return [header] + [
        line.format(
            s=s, e=e, p=p, u=s.astimezone(UTC), unix=s.timestamp(), n=naive_end(s, e),
            days=(s.replace(tzinfo=None) - datetime(1899, 12, 30)) / timedelta(1),
            k=number_in_day(s, e), cents=f"{p / 10:.4f}".replace(".", ","),
        )
        for s, e, p in rows
    ]  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("first_day", [(2025, 3, 29), (2025, 10, 25), (2025, 6, 4)])
def test_layouts_across_clock_changes_in_either_order(read, layout, first_day):
    options = LAYOUTS[layout][2]
    for minutes, direction in [(60, 1), (15, 1), (60, -1), (30, -1)]:
        rows = steps(first_day, minutes)
        series = read(lines_of(layout, rows[::direction]), **options).source
        assert series.edges.tolist() == [rows[0][0].timestamp(), *(r[1].timestamp() for r in rows)]
        assert series.values == pytest.approx([row[2] / 1000 for row in rows])


def test_a_row_for_each_day(read):
    hours = [f"Hour {k}" for k in (1, 2, "3A", "3B", *range(4, 25))]
    prices = read(
        [
            "Auction results in EUR/MWh",
            ",".join(["Delivery day", *hours, "Maximum"]),
            ",".join(["26/10/2025", *map(str, range(100, 125)), "124"]),
            ",".join(["25/10/2025", "0", "1", "2", "", *map(str, range(3, 24)), "23"]),
        ],
        **ZONE,
    )
    assert 1000 * prices.source.values == pytest.approx([*range(24), *range(100, 125)])


def test_a_step_that_changes_in_numbered_periods_and_before_a_gap(read):
    rows = steps((2025, 9, 28), 60) + steps((2025, 10, 1), 15)[:20]
    numbered = read(lines_of("numbered", rows + steps((2025, 10, 1), 15)[20:]), **ZONE).source
    assert np.diff(numbered.edges).tolist() == [3600] * 72 + [900] * 288
    holed = read(lines_of("offsets", rows[:80] + rows[83:])).source
    assert np.diff(holed.edges)[np.isnan(holed.values)].tolist() == [2700]


def test_a_day_that_closes_with_midnight(read):
    lines = ["Date,Time,p/kWh", *(f"2025-05-05,{hour % 24:02}:00,{hour}" for hour in range(1, 25))]
    with pytest.raises(sc.InputError, match="--stamps"):
        read(lines, **ZONE)
    series = read(lines, stamps="end", **ZONE).source
    assert (series.start.hour, list(100 * series.values)) == (0, pytest.approx(range(1, 25)))


def hourly(*values):
    return [
        f"2025-05-05T{hour:02}:00Z,{value}" for hour, value in enumerate(values) if value != "x"
    ]


@pytest.mark.parametrize("missing", ["x", "", "-", "n/a"])
def test_a_gap_is_named_and_never_filled(read, missing):
    prices = read(["time,EUR/kWh", *hourly(1, 2, 3, missing, 5, 6, 7)])
    assert np.isnan(prices.source.values).tolist() == [0, 0, 0, 1, 0, 0, 0]
    assert prices.source.mean == 4
    assert "Mon 5 May 2025 03:00 to Mon 5 May 04:00" in prices.notes[-1]
    with pytest.raises(sc.InputError, match="gap: no value for Mon 5 May 2025 03:00"):
        sc.solve(sc.Instance([sc.Job("a", 200, 0)]), "edd", pricing=sc.Pricing(prices))


@pytest.mark.parametrize(
    ("lines", "question"),
    [
        (["time,price", *hourly(1, 2)], "unit of the column 'price'.*--unit"),
        (["time,€/kWh", "2025-05-05 00:00,1", "2025-05-05 01:00,1"], "--timezone"),
        (["time,DE €/kWh,FR €/kWh", *hourly("1,2", "3,4")], "'DE €/kWh', 'FR €/kWh'.*--column"),
        (["time,€/kWh", *hourly(1, 2), *hourly(1, 3)], "rows 3 and 5: two values.*2 and 3"),
        (["time,area,€/kWh", *hourly("DE,1", "DE,2"), *hourly("FR,1", "FR,3")], "area=DE"),
        (["time,€/kWh", *hourly(1, 2, "oops", 4)], "row 4, column '€/kWh': 'oops'"),
        (["time (CET),€/kWh", *(f"2025-03-30 0{h}:00,{h}" for h in range(5))], "row 4.*skipped"),
        (["UTC,€/kWh", "03/04/2025 00:00,1", "03/04/2025 01:00,1"], "--dates"),
        (
            ["UTC,€/kWh", *(f"2025-05-0{5 + h // 24} {h % 24:02}:00,1" for h in range(1, 25))],
            "--stamps",
        ),
        (["time,€/kWh", *hourly("(1.5)", 2, 3, 4)], "row 2, column '€/kWh'"),
        (["a,b", "1,2"], "no rows with a date"),
    ],
)
def test_what_a_file_leaves_open_is_asked(read, lines, question):
    with pytest.raises(sc.InputError, match=question):
        read(lines)


@pytest.mark.parametrize(
    ("text", "currency", "factor"),
    [
        ("Price (EUR/MWhe)", "EUR", 1e-3),
        ("Unit rate (p/kWh inc. VAT)", "GBP", 0.01),
        ("SEK_per_kWh", "SEK", 1),
        ("LMP ($/MWh)", "$", 1e-3),
        ("Preis in Cent pro kWh", "EUR", 0.01),
        ("Spot öre/kWh", "SEK", 0.01),
        ("Carbon Intensity gCO₂eq/kWh (direct)", "kg CO₂", 1e-3),
        ("€cent/kWh", "EUR", 0.01),
        ("Prix en cts €/kWh", "EUR", 0.01),
        ("GBp/kWh", "GBP", 0.01),
        ("Zone C EUR/MWh", "EUR", 1e-3),
        ("Price per MWh (CHF)", "CHF", 1e-3),
        ("kg/MWh", "kg CO₂", 1e-3),
    ],
)
def test_units(text, currency, factor):
    assert unit_in(text)[:2] == (currency, pytest.approx(factor))


def test_volumes_are_no_prices():
    assert [unit_in(text) for text in ("Volume (MWh)", "Total MWh", "PLN grosz/kWh")] == [None] * 3


@given(st.sampled_from(list(LAYOUTS)), st.data())
def test_a_damaged_file_gives_prices_or_our_error(tmp_path_factory, layout, data):
    options = LAYOUTS[layout][2]
    text = "\n".join(lines_of(layout, steps((2025, 10, 26), 60)[:8]))
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        text = (
            text[:at]
            + data.draw(st.text('0129,;:.-\n"e T', max_size=4))
            + text[at + data.draw(st.integers(0, 30)) :]
        )
    (path := tmp_path_factory.mktemp("damaged") / "p.csv").write_text(text, "utf-8")
    try:
        assert np.isfinite(sc.read_prices(path, **options).source.mean)
    except sc.InputError as error:
        assert "p.csv" in str(error)


def test_presets_hold_the_published_figures():
    zhang, pge = (presets()[name].source.week for name in ("zhang-2018", "pge-b19"))
    at = [0, 7, 8, 11.49, 11.5, 18.5, 23]
    assert [zhang[int(60 * h)] for h in at] == [
        0.443,
        0.8451,
        1.2473,
        1.2473,
        0.8451,
        1.2473,
        0.443,
    ]
    assert [pge[60 * (h + 24 * 6)] for h in (13, 14, 16, 21, 23)] == [
        0.12037, 0.14775, 0.18648, 0.14775, 0.12037,
    ]  # fmt: skip
    assert presets()["spot-week"].source.week.min() < 0


def test_a_tariff_table_across_midnight_and_back():
    rows = [
        TariffRow("Mon-Tue, Sun", "22:00", "06:00", -0.1),
        TariffRow("Sat", "00:00", "24:00", 1),
    ]
    tariff = tariff_from_rows(0.3, rows)
    assert tariff.week[[0, 359, 360, 1320, 5 * 1440]].tolist() == [-0.1, -0.1, 0.3, -0.1, 1]
    assert rows_of(tariff) == rows
    with pytest.raises(sc.InputError, match="Mon 05:00 different prices"):
        tariff_from_rows(0.3, [*rows, TariffRow("Mon", "05:00", "07:00", 2)])
    with pytest.raises(sc.InputError, match="Period 1: 'Funday'"):
        tariff_from_rows(0.3, [TariffRow("Funday", "05:00", "07:00", 2)])
