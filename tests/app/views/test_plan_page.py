"""The planning board, with real drags. Its figures are compared with the evaluator's."""

import csv
import re

from playwright.sync_api import expect

import sched_core as sc
from sched_core.wording.amounts import rounded
from tests.app.browsing import (
    COMPILING_MS,
    button,
    choose,
    confirm,
    download,
    escape,
    go_to,
    open_popover,
    settle,
    text,
    upload,
)

JOBS = """Job,Family,East (min),West (min),Due (min),Firm
A,Red,60,90,60,yes
B,Red,60,90,200,
C,Blue,90,60,100,
D,Blue,90,60,150,
"""
FILES = {
    "today.csv": JOBS,
    "lines.csv": "Line,Running power (kW),Idle power (kW)\nEast,20,5\nWest,20,5\n",
    "setups.csv": "From,To,Minutes\nRed,Blue,20\nBlue,Red,30\n",
}


def bar(page, name):
    box = (
        page.locator(".st-key-lanes .bartext")
        .filter(has_text=re.compile(f"^{name}$"))
        .bounding_box()
    )
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, name, onto, pixels):
    x, y = bar(page, onto)
    page.mouse.move(*bar(page, name))
    page.mouse.down()
    page.mouse.move(x + pixels, y, steps=4)
    page.mouse.up()


def expect_plan(page, instance, east, west):
    order = ["ABCD".index(name) for name in east + west]
    plan = sc.Schedule(instance, order, lines=["East"] * len(east) + ["West"] * len(west))
    figures = plan.late_jobs, plan.twt, plan.setup_minutes, plan.energy_kwh
    for at, figure in enumerate(figures):
        expect(page.get_by_test_id("stMetricValue").nth(at)).to_have_text(rounded(figure))
    expect(page.locator(".st-key-lanes .bartext")).to_have_text(list(east + west))
    settle(page)


def test_drag_refuse_undo_pin_reload_replan_and_update(page, tmp_path):
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)
    jobs, lines, setups = paths = [tmp_path / name for name in FILES]
    instance = sc.read(jobs, setups, lines=lines)
    upload(page, paths)
    confirm(page)
    expect(text(page, "today is ready: 4 orders, 2 lines")).to_be_visible()
    go_to(page, "Plan")
    (own := tmp_path / "own.csv").write_text("Job,Line\nA,East\nB,East\nD,West\nC,West\n")
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(own)
    expect(text(page, "against the plan it started from")).to_be_visible(timeout=COMPILING_MS)
    expect_plan(page, instance, "AB", "CD")

    drag(page, "B", "C", -20)
    expect_plan(page, instance, "A", "BCD")
    drag(page, "D", "A", -20)
    expect(text(page, "A ends 2.0 h after its firm due time")).to_be_visible()
    button(page, "Undo").click()
    expect_plan(page, instance, "AB", "CD")
    button(page, "Redo").click()
    expect_plan(page, instance, "A", "BCD")

    page.mouse.click(*bar(page, "D"))
    expect(text(page, re.compile("^D is 1.3 h late; moving it"))).to_be_visible()
    settle(page)
    page.keyboard.press("Control+ArrowLeft")
    expect_plan(page, instance, "A", "BDC")
    choose(page, "Job", re.compile("^B$"))
    button(page, "Pin to its time").click()
    expect(button(page, "Unpin")).to_be_visible()
    settle(page)
    page.reload()
    expect_plan(page, instance, "A", "BDC")

    open_popover(page, "Rush order")
    expect(text(page, "Rush 1 can be promised for 2 h, placed after A on East")).to_be_visible()
    escape(page)
    button(page, "Re-plan the rest").click()
    expect(text(page, re.compile("^Schedule no. 1 .* [Ii]t (puts|saves)"))).to_be_visible()

    (tomorrow := tmp_path / "tomorrow.csv").write_text(
        JOBS.replace("C,Blue", "E,Blue").replace("60,150", "60,170")
    )
    upload(page, [tomorrow, lines, setups])
    button(page, "Go to Plan, to update it").click()
    button(page, "Update this plan").click()
    notes = "Gone", "Frozen or pinned", "New, and placed", "Another due time"
    for note, name in zip(notes, "CBED", strict=True):
        expect(text(page, f"{note} (1): {name}.")).to_be_visible()
    settle(page)
    open_popover(page, "Share")
    rows = {
        row["Job"]: row
        for row in csv.DictReader(download(page, "Jobs").read_text("utf-8-sig").splitlines())
    }
    assert (sorted(rows), rows["B"]["Line"], rows["B"]["Start (min)"]) == (
        list("ABDE"),
        "West",
        "0",
    )
