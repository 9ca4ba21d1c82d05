import io
from dataclasses import replace
from datetime import datetime

import numpy as np
import openpyxl
import pytest

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.model.calendar import Calendar
from sched_core.model.prices import Series
from sched_core.reports import bill_parts
from sched_core.reports.report import report_bytes
from sched_core.reports.run_tables import figures, settings_of
from sched_core.reports.sentences import describe_answer, describe_start
from sched_core.reports.workbook import run_workbook
from tests.records import NAMES, finished
from tests.shops import BERLIN
from tests.sites import STARTS, random_pricing

NEW_YEAR = datetime(2025, 12, 31, 23, tzinfo=BERLIN)
JOBS = [sc.Job(NAMES[0], 60, 60, power_kw=50), sc.Job(NAMES[1], 60, 120, power_kw=80)]
INSTANCE = sc.Instance(JOBS, calendar=Calendar(NEW_YEAR))
PRICE = sc.Prices(sc.Tariff(0.2))
SITE = sc.Site(demand_charge=10, peak_so_far=25, power_cap=70, load=10, solar=30, feed_in=0.05)


def planned(pricing, instance=INSTANCE):
    return sc.Schedule(instance, range(len(instance)), pricing=pricing)


def record_of(pricing):
    plan = Plan(INSTANCE, sc.Machine(), (entry_for("edd"),), Budget(iterations=2), pricing)
    return finished(plan).record


def test_a_bill_over_two_months_is_given_in_its_parts():
    schedule = planned(sc.Pricing(PRICE, site=SITE))
    assert bill_parts.bill_texts(schedule).to_numpy().tolist() == [
        ["Energy", "130 kWh, each minute at its own price", "26.00 EUR"],
        ["Own sun", "40 kWh of it come from the roof instead of being fed in", "-6.00 EUR"],
        [
            "Demand charge, December 2025",
            "30 kW on Wed 31 Dec 23:00, 5 kW above the peak so far, at 10.00 EUR a kW",
            "50.00 EUR",
        ],
        [
            "Demand charge, January 2026",
            "60 kW on Thu 1 Jan 00:00, at 10.00 EUR a kW",
            "600.00 EUR",
        ],
        ["The plan's bill", "", "670.00 EUR"],
    ]
    assert bill_parts.describe_meter(schedule) == [
        "Of the bill, 20.00 EUR is for energy and 650 EUR for demand, on 2 peaks.",
        "The peak is 60 kW, on Thu 1 Jan 00:00: =1+1 80 kW, other load 10 kW, less 30 kW of sun.",
        "That is 10 kW below the cap of 70 kW.",
        "The lines use 40 of the 40 kWh of sun that would else be fed in, which saves 6.00 EUR.",
    ]
    assert "holds until 1 Jan 2026" in bill_parts.meter_notes(schedule)[0]


@pytest.mark.parametrize("seed", range(4))
def test_the_parts_add_up_and_the_meter_holds_the_plan_s_energy(seed):
    instance = sc.generate(8, seed=seed).changed(calendar=Calendar(STARTS[seed]))
    schedule = planned(pricing := random_pricing(seed), instance)
    *parts, total = bill_parts.bill_table(schedule)["Amount (EUR)"]
    assert sum(parts) == pytest.approx(total, abs=0.005 * (len(parts) + 1))
    kwh = bill_parts.meter_table(schedule)["Lines (kW)"].sum() * pricing.meter_minutes / 60
    assert kwh == pytest.approx(schedule.energy_kwh, abs=0.02)


def sheets_of(record):
    return openpyxl.load_workbook(io.BytesIO(run_workbook(record)))


def test_the_report_and_the_workbook_hold_the_parts_and_the_site():
    seasonal = replace(PRICE, source=sc.Tariff(0.2, (), [((6, 7), sc.Tariff(0.3))]))
    record = record_of(sc.Pricing(seasonal, site=SITE))
    page, book = report_bytes(record).decode(), sheets_of(record)
    assert "The bill and the peak" in page
    assert 'id="site"' in page
    assert NAMES[0] not in page
    assert list(book["Bill"].values)[-1][-1] == round(record.recommended.cost, 2)
    assert max(row[-1] for row in list(book["Meter"].values)[1:]) == record.recommended.peak_kw
    assert [row[-2:] for row in book["Prices"].values][1:] == [(0.2, "Aug-May"), (0.3, "Jun-Jul")]
    assert {"Meter", "Other load", "Sun"} <= settings_of(record).keys()


def test_the_peak_is_reported_without_prices():
    record = record_of(sc.Pricing(objective="peak"))
    assert "<h2>The peak</h2>" in report_bytes(record).decode()
    assert {"Bill", "Meter"} & {*sheets_of(record).sheetnames} == {"Meter"}
    assert figures(record.recommended)[2].value == record.recommended.peak_kw


def test_a_price_alone_shows_none_of_it():
    record = record_of(sc.Pricing(PRICE))
    assert 'id="site"' not in report_bytes(record).decode()
    assert not {"Bill", "Meter"} & {*sheets_of(record).sheetnames, *settings_of(record)}
    assert len(figures(record.recommended)) == 4


def test_a_plan_that_outruns_the_sun_has_no_peak_and_raises_nothing():
    sun = sc.Power(Series(NEW_YEAR.timestamp() + np.array([0, 3600]), [5], BERLIN))
    schedule = planned(sc.Pricing(PRICE, objective="peak", site=replace(SITE, solar=sun)))
    assert [each.text for each in figures(schedule)][2::2] == ["–", "–"]
    assert bill_parts.describe_meter(schedule) == bill_parts.meter_notes(schedule) == []
    assert "peak" not in describe_answer("It", schedule, {})


def test_an_assumed_start_is_dated_where_the_month_matters():
    by_month = replace(PRICE, demand_charges=[sc.DemandCharge(5, months=[7])])
    assert describe_start(sc.Pricing(PRICE), sc.generate(3)).endswith("on Monday 00:00.")
    assert describe_start(by_month, sc.generate(3)).endswith("on Mon 1 Jan 2024 00:00.")
