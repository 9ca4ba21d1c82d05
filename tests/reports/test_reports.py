import io
import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from playwright.sync_api import expect

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.files.cells.export import csv_bytes
from sched_core.reports.report import report_bytes
from sched_core.reports.workbook import run_workbook, shop_floor_table
from sched_core.wording.amounts import money
from tests.app.browsing import click_point
from tests.records import NAMES, finished, priced_record


@pytest.fixture(scope="module")
def record():
    return priced_record()


def test_the_report_offline_on_a_desk_on_a_phone_and_on_paper(browser, record, tmp_path):
    (path := tmp_path / "report.html").write_bytes(report_bytes(record))
    context = browser.new_context(offline=True)
    page, problems = context.new_page(), []
    page.on(
        "request", lambda request: request.url.startswith("http") and problems.append(request.url)
    )
    page.on("pageerror", problems.append)
    page.goto(path.as_uri())
    jobs, rows = page.locator("#jobs td:first-child"), page.locator("#gantt .bartext")
    expect(rows.first).to_be_attached()
    expect(page.locator("h1")).to_contain_text(NAMES[0])
    expect(page.locator(".answer")).to_contain_text(
        f"costs {money(record.chosen.schedule.cost, 'EUR')}"
    )
    expect(jobs).to_have_text(record.chosen.schedule.sequence)
    expect(page.locator("#front .legendtext").first).to_have_text(NAMES[2])
    assert page.locator("h2").all_text_contents()[-3:] == [
        "If prices change",
        "Algorithms",
        "Settings",
    ]

    click_point(page, page.locator("#front .trace").first.locator(".point").last)
    expect(page.locator("#title")).not_to_contain_text("recommended")
    shown = record.options[int(page.locator("#title").inner_text().split()[-1]) - 1].schedule
    assert shown.sequence != record.chosen.schedule.sequence
    expect(jobs).to_have_text(shown.sequence)
    expect(rows).to_contain_text(shown.sequence)

    overflow = (
        "[...document.querySelectorAll('html, .scrolls')].map(e => e.scrollWidth - e.clientWidth)"
    )
    page.set_viewport_size({"width": 703, "height": 1000})  # A4 less its margins.
    page.emulate_media(media="print")
    page.wait_for_function(f"() => {overflow}.every((pixels) => pixels === 0)")
    assert re.search(rb"/MediaBox \[0 0 59[456][.\d]* 84[12]", page.pdf(prefer_css_page_size=True))
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function(f"() => {overflow}[0] === 0")
    assert problems == []
    context.close()


@pytest.mark.slow
def test_the_report_stays_under_8_mb_at_the_largest_size():
    instance = sc.Instance(
        [sc.Job(f"Order {j * 7919:x}", 1 + j % 97, 40 * j, j % 5) for j in range(5000)]
    )
    entries = tuple(map(entry_for, ["edd", "wspt", "as-listed"]))
    assert len(report_bytes(finished(Plan(instance, sc.Machine(), entries, Budget())).record)) < 8e6


def test_the_workbook_has_real_dates_and_no_formula(record, tmp_path):
    data = run_workbook(record)
    book, schedule = openpyxl.load_workbook(io.BytesIO(data)), record.chosen.schedule
    assert book.sheetnames == [
        "Summary",
        "Shop floor",
        "Front",
        "Indicators",
        "Scenarios",
        "Jobs",
        "Changeovers",
        "Prices",
    ]
    header, *rows = book["Shop floor"].values
    column = {name: [row[at] for row in rows] for at, name in enumerate(header)}
    assert column["Job"] == schedule.sequence
    assert column["Start"] == [at.replace(tzinfo=None) for at in schedule.to_frame()["start_at"]]
    assert isinstance(column["Due"][0], datetime)
    assert sum(column["Cost (EUR)"]) == pytest.approx(schedule.cost, abs=0.06)
    assert (
        book["Shop floor"]["A1"].font.bold and book["Shop floor"].column_dimensions["G"].width > 16
    )
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert "'=1+1" in csv_bytes(shop_floor_table(schedule)).decode()
    (path := tmp_path / "run.xlsx").write_bytes(data)
    assert sc.read(path, sheet="Jobs") == schedule.instance


def test_a_saving_of_nothing_is_reported_as_nothing():
    instance = sc.Instance([sc.Job("a", 60, 500), sc.Job("b", 60, 500)])
    pricing = sc.Pricing(sc.Prices(sc.Tariff(0.25)))
    plan = Plan(instance, sc.Machine(), (entry_for("auto"),), Budget(iterations=5), pricing)
    for each, said in ((plan, 2), (replace(plan, pricing=None), 1)):
        summary = dict(
            openpyxl.load_workbook(io.BytesIO(run_workbook(finished(each).record))).active.values
        )
        assert (summary["Recommended"] + summary.get("Why", "")).count("saves nothing") == said
