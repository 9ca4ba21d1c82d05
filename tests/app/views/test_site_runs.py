"""A run and a study under a site, on the pages that only show them."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import sched_core as sc
from sched_app.parts.algorithm_controls import FIRST_CHOICE
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.files.examples import THREE_LINES, bottling_site
from sched_core.files.prices.tariffs import presets
from sched_core.storage.run_file import run_file_bytes
from tests.app.browsing import (
    COMPILING_MS,
    button,
    choose,
    download,
    escape,
    fill,
    finish,
    go_to,
    open_popover,
    open_tab,
    settle,
    text,
    upload,
)
from tests.records import finished


@pytest.mark.slow
def test_a_run_s_bill_is_shown_and_exported_and_a_study_takes_its_terms(page, tmp_path):
    instance = sc.read(THREE_LINES.path, **THREE_LINES.sides)
    pricing = sc.Pricing(presets()["two-part"], site=bottling_site())
    plan = Plan(instance, sc.Machine(), (entry_for("auto"),), Budget(iterations=5), pricing)
    record = finished(plan).record
    (path := tmp_path / "run.json").write_bytes(run_file_bytes(record))
    upload(page, path)
    finish(page)
    expect(text(page, "Run on this page ignores prices and the site")).to_be_visible()
    open_tab(page, "All schedules")
    open_tab(page, "Bill and peak")
    expect(text(page, f"{record.recommended.demand_cost:,.0f} EUR for demand")).to_be_visible()
    expect(page.locator(".st-key-site_load .js-plotly-plot")).to_be_visible()
    open_popover(page, "Share")
    bill = pd.read_csv(download(page, "Bill"))
    assert bill["Amount (EUR)"].iloc[-1] == round(record.recommended.cost, 2)
    escape(page)

    go_to(page, "Studies")
    text(page, "Under the prices and the site").click()
    settle(page)
    expect(text(page, "Every run plans for Made-up tariff")).to_be_visible()
    page.get_by_text("the peak", exact=True).click()
    fill(page, "Seeds", "2")
    for _ in FIRST_CHOICE:  # Each algorithm would have to be compiled for the meter.
        page.get_by_role("combobox", name="Algorithms").press("Backspace")
        settle(page)
    escape(page)
    choose(page, "Algorithms", "Auto")
    escape(page)
    button(page, "Start the study").click()
    expect(page.get_by_role("combobox", name="Measure")).to_be_visible(timeout=COMPILING_MS)
    page.reload()
    expect(text(page, "IGD+")).to_be_visible()
    open_tab(page, "Fronts")
    expect(text(page, "Peak power (kW)")).to_be_visible()
