"""The tariffs here are made up. The real ones are read in place."""

import json
import zipfile
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import sched_core as sc
from benchmarks.bill.example_site import TEXTS
from sched_app.cli import greensched
from sched_core.files.cells.opening import File
from sched_core.files.collection import read_uploads
from sched_core.files.examples import bottling_site
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.series import find_prices
from sched_core.files.prices.tariffs import presets
from sched_core.plots.price_curve import price_figure
from sched_core.wording.tariffs import describe_terms, name_months
from tests.helpers import SHARED, needs_shared

NIGHT, AFTERNOON = [0] * 24, [0] * 12 + [1] * 6 + [0] * 6
SUMMER_AFTERNOONS = [NIGHT] * 5 + [AFTERNOON] * 4 + [NIGHT] * 3
TARIFF = {
    "label": "abc",
    "utility": "Made-up Power",
    "name": "Large",
    "energyratestructure": [[{"rate": 0.1, "adj": 0.01}], [{"rate": 0.2, "sell": 0.05}]],
    "energyweekdayschedule": SUMMER_AFTERNOONS,
    "energyweekendschedule": [NIGHT] * 12,
    "demandratestructure": [[{"rate": 0}], [{"rate": 9, "adj": 1}]],
    "demandweekdayschedule": SUMMER_AFTERNOONS,
    "demandweekendschedule": [NIGHT] * 12,
    "flatdemandstructure": [[{"rate": 5, "max": 100}, {"rate": 4}]],
    "flatdemandmonths": [0] * 12,
    "demandwindow": 30,
}
HOURS = pd.date_range("2025-01-01", periods=8760, freq="h", tz="America/New_York")


def as_file(document):
    return File("rate.json", json.dumps(document).encode())


def reading_of(changes=None, **options):
    return find_prices(as_file(TARIFF | (changes or {})), PriceOptions(**options))


def test_a_tariff_gives_its_prices_and_demand_charges():
    reading = reading_of()
    prices = reading.require(strict=True)
    assert (prices.currency, prices.source.range) == ("USD", (0.11, 0.2))
    assert describe_terms(prices) == [
        "The month's peak in all hours, all year, costs 5 USD/kW, 4 above 100 kW.",
        "The month's peak in Mon-Fri 12:00-18:00, Jun-Sep, costs 10 USD/kW.",
        "Demand is metered over 30 minutes.",
        "A kWh that is fed in earns 0 to 0.05 USD.",
    ]
    assert "time zone" in " ".join(prices.notes)
    assert [trace.name for trace in price_figure(prices).data] == ["Oct-May", "Jun-Sep"]


def assert_as_the_file_says(tariff, prices):
    """Every fifth hour of a year, and with a peak of 150 kW in any one of them."""

    def period(kind, at):
        return tariff[f"{kind}week{'end' if at.weekday() > 4 else 'day'}schedule"][at.month - 1][
            at.hour
        ]

    def amount(tiers, kw):
        ends = [0, *(min(each.get("max", kw), kw) for each in tiers)]
        return np.diff(ends) @ [each["rate"] + each.get("adj", 0) for each in tiers]

    hours = HOURS[::5]
    first_tiers = [tariff["energyratestructure"][period("energy", at)][0] for at in hours]
    expected = [each["rate"] + each.get("adj", 0) for each in first_tiers]
    assert prices.source.at(hours)[0] == pytest.approx(expected)
    expected = np.zeros(len(hours))
    if periods := tariff.get("demandratestructure"):
        expected += [amount(periods[period("demand", at)], 150) for at in hours]
    if periods := tariff.get("flatdemandstructure"):
        expected += [amount(periods[tariff["flatdemandmonths"][at.month - 1]], 150) for at in hours]
    charged = sum(each.covers(hours) * each.amount(150) for each in prices.demand_charges)
    assert charged == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(6))
def test_random_tariffs_hold_through_a_year(seed):
    random = np.random.default_rng(seed)

    def structure(most):
        return [
            [{"rate": most * random.random(), "max": 80}, {"rate": most * random.random()}]
            for _ in range(3)
        ]

    tariff = {f"{kind}ratestructure": structure(1) for kind in ("energy", "demand")}
    tariff |= {"flatdemandstructure": structure(9)}
    tariff["flatdemandmonths"] = random.integers(3, size=12).tolist()
    for key in (key for key in TARIFF if key.endswith("schedule")):
        days = random.integers(3, size=(2, 8)).repeat(3, axis=1)
        tariff[key] = days[random.integers(2, size=12)].tolist()
    assert_as_the_file_says(tariff, find_prices(as_file(tariff), PriceOptions()).require())


@needs_shared
def test_the_real_tariffs_hold_through_a_year():
    paths = sorted((SHARED / "bill" / "urdb").glob("*.json"))
    assert paths
    for path in paths:
        assert_as_the_file_says(json.loads(path.read_bytes()), sc.read_prices(path))


def as_the_whole_database_has_it():
    names = {"energyrate": "energyRate", "demandrate": "demandRate", "flatdemand": "flatDemand"}
    tariff = {"_id": {"$oid": "abc"}, "flatDemandMonths": [0] * 12, "demandWindow": 30}
    for api, own in names.items():
        tariff[f"{own}Strux"] = [{f"{own}Tiers": each} for each in TARIFF[f"{api}structure"]]
    return [tariff | {key[:-3]: TARIFF[key] for key in TARIFF if key.endswith("schedule")}]


@pytest.mark.parametrize(
    "document",
    [
        {"items": [TARIFF]},
        [TARIFF],
        {"ElectricTariff": {"urdb_response": TARIFF}},
        json.loads(json.dumps(TARIFF), parse_float=str, parse_int=str),
        TARIFF | {"mincharge": None, "lookbackpercent": 0, "coincidentratestructure": []},
        TARIFF | {"flatdemandstructure": [[{"rate": 5, "max": 100}, {"rate": 4, "max": 1e38}]]},
        as_the_whole_database_has_it(),
    ],
)
def test_other_forms_read_the_same(document):
    assert find_prices(as_file(document), PriceOptions()).require(strict=True) == reading_of().value


TIERED = [[{"rate": 0.1, "max": 500, "unit": "kWh"}, {"rate": 0.07}], [{"rate": 0.2}]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"energyratestructure": TIERED}, "tier 1, up to 500 kWh"),
        ({"energyratestructure": [[{"unit": "kWh"}], [{"rate": 0.2}]]}, "period 0 has no rate"),
        ({"energyratestructure": [[{"rate": 11}], [{"rate": 20}]]}, "implausible"),
        ({"energyratestructure": None}, "no energy charges"),
        ({"flatdemandunit": "kVA", "demandrateunit": "kVA"}, "by the kVA"),
        ({"demandunits": "kVA"}, "by the kVA"),
        ({"demandrateunit": "hp"}, "by the hp"),
        ({"flatdemandunit": "kW daily"}, "daily"),
        ({"flatdemandstructure": [[{"rate": -2}]]}, "credit of 2 USD"),
        ({"flatdemandstructure": [[{"rate": 2, "max": 0}, {"rate": 1}]]}, "does not end above"),
        ({"lookbackpercent": 0.8, "lookbackrange": 11}, "80 % of the peak of the last 11 months"),
        ({"demandratchetpercentage": [0] * 11 + [60]}, "ratchet"),
        ({"mincharge": 30, "minchargeunits": "$/day"}, "minimum bill of 30.00 USD a day"),
        ({"annualmincharge": 900}, "900.00 USD a year"),
        ({"demandreactivepowercharge": 0.5}, "reactive"),
        ({"coincidentratestructure": [[{"rate": 7}]]}, "coincident"),
        ({"fueladjustmentsmonthly": [0.01] * 12}, "fuel"),
        ({"demandwindow": 45}, "45 minutes"),
    ],
)
def test_what_is_assumed_is_one_doubt_that_each_answer_settles(changes, words):
    reading = reading_of(changes)
    (doubt,) = reading.doubts
    assert words in doubt.text
    assert doubt.message in reading.value.notes
    *others, last = (
        find_prices(as_file(TARIFF | changes), PriceOptions().answered(each)).require(strict=True)
        for each in doubt.answers
    )
    assert last == reading.value
    assert reading.value not in others


def test_the_answers_and_units_give_these_prices():
    assert reading_of({"energyratestructure": TIERED}, tier=2).value.source.range == (0.07, 0.2)
    fuel = {"fueladjustmentsmonthly": [0.02] + [0] * 11}
    assert reading_of(fuel, add_fuel=True).value.source.in_month(1).range == (0.13, 0.13)

    def for_200_kw(unit, **options):
        return reading_of({"flatdemandunit": unit}, **options).value.demand_charges[0].amount(200)

    assert for_200_kw("kVA", power_factor=0.8) == pytest.approx(5 * 100 + 4 * 150)
    assert for_200_kw("hp") == pytest.approx(5 * 100 + 4 * (200 / 0.7457 - 100))
    assert for_200_kw("kW daily") == pytest.approx(900 * 365 / 12)


def test_two_periods_of_one_price_have_a_peak_each():
    prices = reading_of({"demandratestructure": [[{"rate": 3}], [{"rate": 3}]]}).value
    assert sum(7 in each.months for each in prices.demand_charges) == 2


def test_one_of_several_tariffs_must_be_chosen():
    other = TARIFF | {"label": "def", "name": "Large, 2", "demandwindow": 5, "startdate": 1.7e9}
    draft = PriceDraft(as_file({"items": [TARIFF, other]}))
    (question,) = draft.reading.doubts
    assert draft.reading.value is None
    assert question.answers[0].label == "Made-up Power, Large, 2, from 14 Nov 2023"
    draft.read_by(draft.options.answered(question.answers[0]))
    assert draft.reading.value.meter_minutes == 5
    for wanted, minutes in (("abc", 30), ("large", 30), ("nov 2023", 5), (2, 5)):
        draft.read_by(PriceOptions(tariff=wanted))
        assert draft.reading.value.meter_minutes == minutes
    draft.read_by(PriceOptions(tariff="Small"))
    assert "no tariff like 'small'" in draft.reading.doubts[0].text


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"energyweekdayschedule": [NIGHT] * 11}, "12 months of 24 hours"),
        ({"energyweekdayschedule": None}, "energyweekdayschedule is missing"),
        ({"demandweekendschedule": [[2] * 24] * 12}, r"demandweekendschedule\[0\]\[0\] is 2"),
        ({"flatdemandstructure": [[{"rate": "1,5"}]]}, r"rate of flatdemandstructure\[0\]\[0\]"),
        ({"flatdemandunit": "amps"}, "not kW, kVA or hp"),
        ({key: None for key in TARIFF if "structure" in key} | {"eiaid": 1}, "detail=full"),
    ],
)
def test_a_fault_names_the_field(changes, words):
    with pytest.raises(sc.InputError, match=f"rate.json.*{words}"):
        reading_of(changes).require()


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["rate", "adj", "max", "unit", "sell"]), inner)
    ),
    max_leaves=6,
)
OTHER_KEYS = ["startdate", "mincharge", "demandratchetpercentage", "flatdemandunit", "dgrules"]


@settings(max_examples=150, derandomize=True)
@given(st.sampled_from([*TARIFF, *OTHER_KEYS, "coincidentratestructure"]), ANY_JSON)
def test_any_field_may_be_damaged(key, value):
    reading = reading_of({key: value})
    assert (reading.value is None) == bool(reading.findings.faults)


def test_an_upload_is_taken_for_prices_and_a_zip_is_opened(tmp_path):
    file = as_file(TARIFF)
    assert read_uploads([file]).price_files == [file]
    with zipfile.ZipFile(tmp_path / "rate.zip", "w") as archive:
        archive.writestr(*file)
    assert sc.read_prices(tmp_path / "rate.zip").meter_minutes == 30


def test_the_commands_take_a_tariff_and_its_answers(tmp_path):
    path, jobs = tmp_path / "rate.json", tmp_path / "jobs.csv"
    path.write_text(json.dumps(TARIFF | {"energyratestructure": TIERED}))
    jobs.write_text("Job,Duration (min),Power (kW)\nA,60,150\n")

    def run(*arguments):
        return json.loads(CliRunner().invoke(greensched, [*map(str, arguments), "--json"]).stdout)

    assert [each["price"] for each in run("prices", path)["demand_charges"]] == [5, 10]
    solve = ["solve", jobs, "--prices", path, "-a", "edd", "--objective", "energy", "--no-save"]
    solve += ["--start", "2025-07-01 13:00", "--timezone", "America/Chicago"]
    found = run(*solve)
    assert found["runs"][0]["front"][0]["cost"] == 150 * 0.2 + 700 + 1500
    assert found["doubts"][-1]["answers"][0]["args"] == ["--price-tier", "2"]


def test_months_are_named_in_spans():
    names = map(name_months, [(), (12, 1, 2), (1, 6, 7, 8), (5,)])
    assert list(names) == ["all year", "Dec-Feb", "Jan, Jun-Aug", "May"]


def test_one_preset_has_a_demand_charge_and_that_of_pge_says_that_it_has_none():
    assert [key for key, each in presets().items() if each.demand_charges] == ["two-part"]
    assert "none of the tariff's demand charges" in presets()["pge-b19"].notes[0]


def test_the_example_s_load_and_sun_are_as_their_formulas_give_them():
    for path, text in TEXTS.items():
        assert path.read_text("utf-8") == text
        sc.read_power(path, strict=True)
    site = bottling_site()
    assert site.solar.kwp == 300
    assert site.load.source.start == datetime(2025, 5, 1, tzinfo=ZoneInfo("Europe/Berlin"))
