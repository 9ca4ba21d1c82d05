"""A planner's first day with a new plant, and the day after, as in docs/planner.md."""

import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.browsing import (
    COMPILING_MS,
    button,
    confirm,
    download,
    escape,
    fill,
    find_job,
    finish,
    open_popover,
    settle,
    slider,
    text,
    upload,
)
from tests.app.views.test_plan_events import press
from tests.helpers import ROOT

EXAMPLE = ROOT / "docs" / "example"
NEXT_EXPORT = EXAMPLE / "orders_tuesday.csv"
FIRST_FILES = sorted(set(EXAMPLE.glob("*.csv")) - {NEXT_EXPORT})


@pytest.mark.slow
def test_five_files_become_a_plan_which_takes_up_the_next_day_s_news(visit, serve):
    page = visit(serve())
    upload(page, FIRST_FILES)
    button(page, "Leave out Credit check").click()
    expect(text(page, "17 of 18 orders in 34 operations")).to_be_visible()
    settle(page)
    confirm(page)
    button(page, "Find schedules for it").click()
    expect(page.locator("[data-tag]")).to_have_text(["Auto"])
    expect(slider(page, "ρ")).to_have_count(0)
    fill(page, "Seconds each", "0.3")
    button(page, "Run").click()
    finish(page)
    expect(text(page, re.compile(r"^Schedule no\. 1 uses .* late\. "))).to_be_in_viewport()
    button(page, "Compare algorithms").click()
    expect(page.locator("[data-tag]")).to_have_count(4)
    expect(slider(page, "ρ")).to_be_visible()
    settle(page)
    open_popover(page, "Share")
    book = openpyxl.load_workbook(io.BytesIO(download(page, "Workbook").read_bytes()))
    assert {"1 Press A", "2 Press B", "3 Packer"} < set(book.sheetnames)
    escape(page)

    upload(page, NEXT_EXPORT)
    expect(text(page, "Check this proposal")).to_be_visible()
    button(page, "Go to Plan, to update it").click()
    expect(text(page, "An update starts on")).to_be_visible()
    button(page, "Update this plan").click()
    expect(text(page, "New, and placed (2): WO-7118-10")).to_be_visible(timeout=COMPILING_MS)
    settle(page)
    press(page, "Downtime", "Take it down")
    find_job(page, "WO-7112-10")
    open_popover(page, "Progress")
    expect(button(page, "It is done")).to_be_in_viewport(ratio=1)
    fill(page, "Minutes left", "120")
    button(page, "It is running").click()
    settle(page)
    open_popover(page, "Rush order")
    promised = re.search("promised for (.*?),", text(page, "can be promised").inner_text())[1]
    button(page, "Add it there").click()
    settle(page)
    button(page, "Re-plan the rest").click()
    expect(text(page, "against the plan it started from")).to_be_visible(timeout=COMPILING_MS)
    settle(page)
    find_job(page, "Rush 1")
    expect(text(page, f"in time for {promised}")).to_be_visible()
