"""Each publisher is known by a file in its layout, and by no part of a word."""

import json

import pytest

import sched_core as sc
from sched_core.files.cells.opening import load
from sched_core.files.power.options import PowerOptions
from sched_core.files.power.series import find_power
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.series import find_prices
from sched_core.files.series.publishers import publishers_of
from tests.series import MIDNIGHT, VALUES, by_hour, written

HOURS = [f"2025-05-05T{hour:02}:00+02:00" for hour in range(24)]
PAIRS = list(zip(HOURS, VALUES, strict=True))
SPANS = "05.05.2025 {h:02}:00;05.05.2025 {e:02}:00;{v}"
# Made-up files for 6 May, whose date reads either way, with the options that 0.2.0 needed for them
# and what it gave: the zone of the day's midnight, the currency, and the values' factor to a kWh.
AS_RELEASED = {
    "Nord Pool title": (
        ["Nord Pool day-ahead, EUR/MWh", *by_hour(",Hours,FI", "06-05-2025,{h:02} - {e:02},{v}")],
        {}, "+02", "EUR", 1e-3,
    ),
    "Nord Pool portal": (
        by_hour(
            "Delivery Start (CET);Delivery End (CET);FI Price (EUR)",
            "06.05.2025 {h:02}:00:00;06.05.2025 {e:02}:00:00;{v}",
        ),
        {}, "+02", "EUR", 1e-3,
    ),
    "SMARD English": (
        by_hour(
            "Start date;End date;Germany/Luxembourg [€/MWh] Original resolutions",
            "May 6, 2025 {h}:00;May 6, 2025 {e}:00;{v}",
        ),
        {}, "+02", "EUR", 1e-3,
    ),
    "SMARD older": (
        by_hour(
            "Datum;Anfang;Ende;Belgien [€/MWh] Originalauflösungen",
            "06.05.2025;{h:02}:00;{e:02}:00;{v}",
        ),
        {}, "+02", "EUR", 1e-3,
    ),
    "Energinet": (
        by_hour(
            "TimeUTC;PriceArea;DayAheadPriceEUR;DayAheadPriceDKK",
            "2025-05-06 {h:02}:00;DK1;1{v};{v}",
        ),
        {"column": "DayAheadPriceDKK"}, "+00", "DKK", 1e-3,
    ),
    "GME": (
        by_hour("Data;Ora;PUN Index GME", "06/05/2025;{e};{v},00"), {}, "+02", "EUR", 1e-3,
    ),
    "Elexon": (
        [
            "SettlementDate,SettlementPeriod,SystemSellPrice",
            *(f"06/05/2025,{at + 1},{VALUES[at // 2]}" for at in range(48)),
        ],
        {}, "+01", "GBP", 1e-3,
    ),
    "Octopus Energy": (
        by_hour("value_exc_vat,value_inc_vat,valid_from", "1{v},{v},2025-05-06T{h:02}:00:00Z"),
        {"column": "value_inc_vat"}, "+00", "GBP", 1e-2,
    ),
    "PJM": (
        by_hour(
            "datetime_beginning_utc,pnode_name,system_energy_price_da,total_lmp_da",
            "5/6/2025 {h}:00,PJM-RTO,1{v},{v}",
        ),
        {}, "+00", "USD", 1e-3,
    ),
    "NYISO": (
        by_hour(
            "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
            "05/06/2025 {h:02}:00,N.Y.C.,61761,{v},1.5",
        ),
        {}, "-04", "USD", 1e-3,
    ),
    "CAISO": (
        by_hour(
            "INTERVALSTARTTIME_GMT,OPR_HR,NODE,LMP_TYPE,MW,GROUP",
            "2025-05-06T{h:02}:00:00-00:00,{e},TH_NP15,LMP,{v},1",
        ),
        {}, "+00", "USD", 1e-3,
    ),
    "IESO": (
        by_hour("Date,Hour,HOEP,Hour 1 Predispatch,OR 30 Min", "2025-05-06,{e},{v},1{v},0.5"),
        {}, "-05", "CAD", 1e-3,
    ),
}  # fmt: skip
# A made-up file for each other entry, in their order, with the moment at which it begins.
PRICES = [
    (by_hour("REGION,SETTLEMENTDATE,TOTALDEMAND,RRP", "VIC1,2025/05/05 {e:02}:00,40.5,{v}"), "+10"),
    (["Elspot Prices in EUR/MWh", *by_hour(",Hours,FI", "05-05-2025,{h:02} - {e:02},{v}")], "+02"),
    (["EUR/MWh", *by_hour("Date;Hours;SYS", "05-05-2025;{h:02} - {e:02};{v}")], "+02"),
    (
        json.dumps(
            {
                "currency": "EUR",
                "entries": [{"deliveryStart": t, "entryPerArea": {"FI": v}} for t, v in PAIRS],
            }
        ),
        "+02",
    ),
    (by_hour("Datum von;Datum bis;Belgien [€/MWh] Originalauflösungen", SPANS), "+02"),
    (
        ["(c) Bundesnetzagentur | SMARD.de", *by_hour("Datum von;Datum bis;DE [€/MWh]", SPANS)],
        "+02",
    ),
    (by_hour("HourUTC;PriceArea;SpotPriceEUR", "2025-05-05 {h:02}:00;DK1;{v}"), "+00"),
    (by_hour("MARGINALPDBC;", "2025;05;05;{e};{v};"), "+02"),
    (by_hour("Fecha;Hora;Precio marginal en el sistema (EUR/MWh)", "05/05/2025;{e};{v}"), "+02"),
    (by_hour("Delivery Date,Delivery Hour,Settlement Point Price", "05/05/2025,{e},{v}"), "-05"),
    (by_hour("受渡日,時刻コード,システムプライス", "2025/5/5,{e},{v}"), "+09"),
    (by_hour("Date,Time Block,MCP (Rs/MWh) *", "05-05-2025,{h:02}:00 - {e:02}:00,{v}00"), "+05:30"),
]
POWER = [
    (by_hour("TIME,p,G(I),H_SUN,T2M", "20250505:{h:02}10,{v},0.5,1.5,9.5"), "+00"),
    (by_hour("Month,Day,Hour,DC Array Output (W),AC System Output (W)", "5,5,{h},99,{v}"), "+01"),
    (json.dumps({"result": {"watts": dict(PAIRS), "watt_hours": dict(PAIRS)}}), "+02"),
    (
        json.dumps(
            [
                {"pv_estimate10": 1.5, "pv_estimate": v, "period_end": t.replace("+02", "+01")}
                for t, v in PAIRS
            ]
        ),
        "+02",
    ),
]


def find(quantity, path):
    if quantity == "prices":
        return find_prices(load(path), PriceOptions())
    return find_power(load(path), PowerOptions(plan_zone="Europe/Berlin", year=2025))


@pytest.mark.parametrize(("quantity", "files"), [("prices", PRICES), ("power", POWER)])
def test_each_entry_reads_its_file_with_no_option(tmp_path, quantity, files):
    entries = publishers_of(quantity)
    if quantity == "prices":
        paths = (written(tmp_path / "file", case[0]) for case in AS_RELEASED.values())
        covered = [find(quantity, path).layout.publisher for path in paths]
        # SMARD's older layout shares the entry of its newer one.
        entries = [each for each in entries if each not in covered or "Datum *" in each.headers]
    for publisher, (content, offset) in zip(entries, files, strict=True):
        reading = find(quantity, written(tmp_path / "file", content))
        assert reading.layout.publisher is publisher, publisher.name
        start = reading.require(strict=True).source.start
        assert start == MIDNIGHT.fromisoformat(f"2025-05-05T00:00{offset}"), publisher.name


@pytest.mark.parametrize("name", AS_RELEASED)
def test_a_publisher_s_file_reads_as_in_the_release(tmp_path, name):
    content, options, offset, currency, factor = AS_RELEASED[name]
    prices = sc.read_prices(written(tmp_path / "file", content), strict=True, **options)
    values = prices.source.values
    assert prices.source.start == MIDNIGHT.fromisoformat(f"2025-05-06T00:00{offset}")
    assert prices.currency == currency
    assert values[:: len(values) // 24] / factor == pytest.approx(VALUES)


@pytest.mark.parametrize(
    "header", ["Date,Hours,System price", "Data,Ora,Punct", "SETTLEMENTDATE,SUBREGION,RRP2"]
)
def test_a_part_of_a_header_names_no_publisher(tmp_path, header):
    reading = find("prices", written(tmp_path / "f", by_hour(header, "2025-05-05,{h:02}:00,{v}")))
    assert not reading.layout.publisher.name
    assert any("which time zone" in doubt.text for doubt in reading.doubts)


def test_the_publisher_can_be_overruled_either_way(tmp_path):
    path = written(tmp_path / "aemo", PRICES[0][0])
    with pytest.raises(sc.InputError, match="which time zone"):
        sc.read_prices(path, publisher="none")
    with pytest.raises(sc.InputError, match="Choose from AEMO"):
        sc.read_prices(path, publisher="Acme")
    path = written(tmp_path / "cut", by_hour("When,RRP", "2025/05/05 {e:02}:00,{v}"))
    assert sc.read_prices(path, publisher="aemo").currency == "AUD"


def test_omie_s_columns_are_named_by_country_and_keep_their_numbers(tmp_path):
    path = written(tmp_path / "omie", by_hour("MARGINALPDBC;", "2025;05;05;{e};1{v};{v};"))
    with pytest.raises(sc.InputError, match="'Portugal', 'Spain'"):
        sc.read_prices(path)
    spain = sc.read_prices(path, column="Spain")
    assert 1000 * spain.source.values == pytest.approx(VALUES)
    assert sc.read_prices(path, column="Column 6") == spain
