"""A plan's events in the browser: made, listed, taken back, and carried to the next day."""

import re

import pytest
from playwright.sync_api import expect

import sched_core as sc
from tests.app.browsing import (
    COMPILING_MS,
    button,
    choose,
    confirm,
    download,
    escape,
    fill,
    finish,
    go_to,
    open_popover,
    settle,
    text,
    upload,
)
from tests.planning.plans import SETUPS, TWO_LINES

DOWN = "L1 is down from Mon 5 May 08:00 to Mon 5 May 12:00."
RUNNING = "A is running on L1, with 50 min left."
FREEZE = "The plan is frozen until Mon 5 May 10:30, with 5 jobs."
RUSH = "Rush 1 is a rush order of 1.3 h, like A, promised for Mon 5 May 07:30."


def shown(words):
    """As `markdown.plain` leaves a time."""
    return words.replace(":", ":\u2060")


def upload_export(page, folder, name, start):
    (jobs := folder / f"{name}.csv").write_text(f"Plan start,2025-05-05 {start}\n\n{TWO_LINES}")
    (setups := folder / "setups.csv").write_text(SETUPS)
    upload(page, [jobs, setups])


def press(page, popover, label):
    open_popover(page, popover)
    button(page, label).click()
    expect(button(page, label)).to_be_hidden()
    settle(page)


def expect_events(page, *events):
    open_popover(page, rf"Events \({len(events)}\)")
    rows = page.get_by_test_id("stPopoverBody").get_by_test_id("stMarkdownContainer")
    expect(rows.filter(has_text=re.compile(r"\.$"))).to_have_text([*map(shown, events)])
    settle(page)


@pytest.mark.slow
def test_events_are_listed_taken_back_and_carried_along(page, visit, tmp_path):
    upload_export(page, tmp_path, "today", "06:00")
    confirm(page)
    go_to(page, "Plan")
    (own := tmp_path / "own.csv").write_text("Job,Line\nA,L1\nB,L1\nC,L2\nD,L2\n")
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(own)
    expect(button(page, "Re-plan the rest")).to_be_visible(timeout=COMPILING_MS)
    settle(page)

    choose(page, "Job", re.compile("^A$"))
    open_popover(page, "Progress")
    fill(page, "Minutes left", "50")
    button(page, "It is running").click()
    settle(page)
    press(page, "Rush order", "Add it there")
    press(page, "Freeze", "Freeze these jobs")
    press(page, "Downtime", "Take it down")
    page.reload()
    expect_events(page, RUNNING, RUSH, FREEZE, DOWN)
    button(page, "Take back").nth(2).click()
    settle(page)
    button(page, "Re-plan the rest").click()
    expect(text(page, re.compile("^Schedule no. 1"))).to_be_visible(timeout=COMPILING_MS)
    settle(page)
    linked = visit(page.url)
    text(linked, "Change this plan, or share").click()
    settle(linked)
    expect_events(linked, RUNNING, RUSH, DOWN)
    open_popover(page, "Share")
    assert len(sc.read_plan(download(page, "Run file")).situation.events) == 3
    escape(page)

    go_to(page, "Explore")
    button(page, "Run").click()
    finish(page)
    expect(text(page, "This run plans around 3 events")).to_be_visible()

    upload_export(page, tmp_path, "later", "09:00")
    button(page, "Go to Plan, to update it").click()
    text(page, re.compile("^Take as done")).click()
    settle(page)
    button(page, "Update this plan").click()
    expect(text(page, "Dropped, as the plan had it finished by now: Rush 1")).to_be_visible()
    settle(page)
    open_popover(page, "Events")
    expect(text(page, shown(DOWN))).to_be_visible()
    expect(text(page, "A is done.")).to_be_visible()
