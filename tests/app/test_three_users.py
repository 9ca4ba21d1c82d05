"""A researcher, a planner and a manager, each from start to end."""

import csv
import io
import re
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.browsing import (
    COMPILING_MS,
    button,
    choose,
    click_cell,
    confirm,
    download,
    escape,
    fill,
    finish,
    go_to,
    open_popover,
    open_tab,
    settle,
    slider,
    text,
    upload,
)
from tests.helpers import SHARED, needs_shared


@pytest.mark.slow
@needs_shared
def test_a_researcher_compares_two_settings_and_exports_a_study(page, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "ten.zip", "w") as archive:
        for number in range(1, 11):
            archive.write(
                SHARED / "wtsds" / f"wt_sds_{number}.instance", f"wt_sds_{number}.instance"
            )
    upload(page, path)
    expect(text(page, "Read 10 problems")).to_be_visible()
    expect(slider(page, "q0")).to_be_visible()
    fill(page, "Seconds each", "0.2")
    open_popover(page, "Parameters")
    open_tab(page, "IACO")
    button(page, "Add another IACO").click()
    expect(page.get_by_role("tab", name="IACO 2")).to_have_attribute("aria-selected", "true")
    settle(page)
    escape(page)
    button(page, "Run").click()
    finish(page)
    expect(page.locator(".st-key-front .legendtext")).to_have_count(5)

    go_to(page, "Studies")
    fill(page, "Seeds", "2")
    fill(page, "Seconds each", "0.02")
    choose(page, "Parameters to sweep", "β")
    escape(page)
    fill(page, "Values of β · heuristic weight", "0, 1")
    expect(
        text(page, "10 problems × 8 settings × 2 seeds = 160 runs of 0.02 s. About")
    ).to_be_visible()
    text(page, "Repeat the paper's experiment").click()
    expect(text(page, "= 1,000 runs of 2 s")).to_be_visible()
    button(page, "Start the study").click()
    expect(text(page, "ranks first in IGD+")).to_be_visible(timeout=COMPILING_MS)
    page.goto(page.url.partition("?")[0])  # With no study in the link, Results opens the latest.
    open_tab(page, "Results")
    open_popover(page, "Export")
    table = list(csv.DictReader(download(page, "Table as CSV").read_text("utf-8-sig").splitlines()))
    assert [row["Problem"] for row in table] == [f"wt_sds_{number}" for number in range(1, 11)]
    assert float(table[0]["Auto: median"]) < float(table[0]["IACO 2 β=1: median"])
    assert r"IACO 2 $\beta$=1" in download(page, "LaTeX").read_text()
    escape(page)

    open_tab(page, "Tables")
    click_cell(page, page.locator(".dvn-scroller").first, 130, 85)
    expect(text(page, re.compile(r"My study: wt_sds_2, Auto, seed \d"))).to_be_visible()
    go_to(page, "Studies")
    for tab, words in [
        ("Tests", "Friedman"), ("Fronts", "median run by"), ("Overview", "A box holds"),
        ("Attainment", "Half of the runs"), ("Convergence", "Search time"), ("Runs", "Click a run"),
        ("Sweep", "The best median"),
    ]:  # fmt: skip
        open_tab(page, tab)
        expect(text(page, words)).to_be_visible()
    best = re.search("β=(.)", text(page, "The best median").inner_text())[1]
    button(page, "Take it to Explore").click()
    expect(button(page, "Run")).to_be_visible()
    expect(slider(page, "β")).to_have_attribute("aria-valuetext", best)


@pytest.mark.slow
@needs_shared
def test_a_planner_cuts_the_bill_and_a_manager_reads_why(page, visit, tmp_path):
    upload(page, [SHARED / "jobs" / "excel_de_jobs.csv", SHARED / "jobs" / "erp_setups.csv"])
    expect(text(page, "excel_de_jobs is read as 8 orders")).to_be_visible()
    choose(page, "Shift pattern", "Two shifts")
    confirm(page)
    upload(page, SHARED / "prices" / "smard_2025-05.csv")
    expect(text(page, "Choose the column with the values")).to_be_visible()
    choose(page, "Column", "Deutschland/Luxemburg")
    expect(text(page, "0.0685 EUR/kWh on average")).to_be_visible()
    button(page, "See the bill").click()
    fill(page, "Seconds", "2")
    button(page, "Re-plan").click()
    answer = text(page, re.compile(r"no\. 1 costs [\d.]+ EUR, with no job late\. It saves"))
    expect(answer).to_be_visible(timeout=COMPILING_MS)
    settle(page)
    expect(button(page, "Re-plan")).to_be_in_viewport()
    expect(page.locator(".st-key-bills .xtitle")).to_be_in_viewport()
    bill = page.get_by_test_id("stMetricValue").first
    planned = bill.inner_text()

    page.get_by_role("slider", name="Peak price").focus()
    for _ in range(10):
        page.keyboard.press("ArrowRight")
    expect(text(page, "by the sliders")).to_be_visible()
    open_tab(page, "Scenarios")
    expect(text(page, "peak +50 %")).to_be_visible()
    raised = bill.inner_text()
    assert float(raised) > float(planned)
    open_popover(page, "Share")
    link = page.get_by_test_id("stCode").inner_text().strip()
    book = openpyxl.load_workbook(io.BytesIO(download(page, "Workbook").read_bytes()))
    header, *rows = book["Shop floor"].values
    assert float(raised) in [row[1] for row in book["Scenarios"].values]
    assert all(6 <= row[header.index("Start")].hour < 22 for row in rows) and len(rows) == 8
    report = download(page, "Report").rename(tmp_path / "report.html")

    manager = visit(link)
    expect(text(manager, f"costs {raised} EUR, with no job late")).to_be_in_viewport()
    expect(manager.get_by_text("You have changed")).to_have_count(0)
    expect(button(manager, "Re-plan")).to_be_hidden()
    expect(manager.get_by_test_id("stMetricValue").first).to_have_text(raised)
    manager.context.set_offline(True)
    manager.goto(report.as_uri())
    expect(text(manager, f"costs {planned} EUR")).to_be_in_viewport()
    expect(text(manager, f"(peak +50 %), it would cost {raised} EUR")).to_be_in_viewport()
    expect(text(manager, "a kWh on average, where")).to_be_in_viewport()

    manager.context.set_offline(False)
    manager.set_viewport_size({"width": 390, "height": 844})
    for address in (link, report.as_uri()):
        manager.goto(address)
        expect(text(manager, "EUR, with no job late")).to_be_in_viewport(ratio=1)
        expect(text(manager, "Late jobs")).to_be_in_viewport()
        manager.wait_for_function("document.documentElement.scrollWidth <= 390")
