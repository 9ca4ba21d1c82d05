"""The board with 500 orders on 49 lines, in a window of 1366 × 768."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import sched_core as sc
from benchmarks.shop_sets import made_up_book, planned
from sched_core.planning.editing import moved
from sched_core.planning.openings import sequences_of
from sched_core.plots.board.lane_list import lanes_of
from sched_core.reports.move_sentences import describe_move
from sched_core.storage.run_file import run_file_bytes
from tests.app.browsing import (
    button,
    click_cell,
    escape,
    open_popover,
    settle,
    text,
    upload,
)

PLACE_OF_JOB = """(plot, job) => {
    const { xaxis, yaxis } = plot._fullLayout;
    const { left, top } = plot.getBoundingClientRect();
    const [, row, start] = plot.boxes.find((box) => box[0] === job);
    return [left + xaxis._offset + xaxis.d2p(start) + 2, top + yaxis._offset + yaxis.l2p(row)];
}"""


@pytest.fixture(scope="module")
def record():
    return planned(made_up_book())


def open_board(page, record, folder):
    (path := folder / "run.json").write_bytes(run_file_bytes(record))
    expect(page.locator(".chart.js-plotly-plot").first).to_be_visible()
    settle(page)
    upload(page, path)
    button(page, "Edit this plan").click()
    expect(lane_labels(page).first).to_be_attached()
    settle(page)
    return page.locator(".st-key-lanes .chart")


def lane_labels(page):
    return page.locator(".st-key-lanes .ytick")


def days_in_view(plot):
    return [edge[5:10] for edge in plot.evaluate("(plot) => plot.layout.xaxis.range")]


def press(page, control):
    control.click()
    settle(page)


def search(page, name, label="Job"):
    page.get_by_role("combobox", name=label).fill(name)
    press(page, page.get_by_role("option", name=name).first)


def expect_headline(page, sentence):
    # Markdown's escapes add word joiners.
    letters = "\u2060?".join(map(re.escape, sentence))
    expect(page.locator(".st-key-headline")).to_have_text(re.compile(letters))
    settle(page)


@pytest.mark.slow
def test_days_folds_and_scrolling_keep_the_axis_in_view(page, record, tmp_path):
    plot = open_board(page, record, tmp_path)
    assert days_in_view(plot) == ["05-05", "05-14"]
    expect(text(page, "Bill at made-up prices (EUR)")).to_be_in_viewport()
    expect(page.locator(".board-legend")).to_contain_text("Down")

    plot.hover()
    page.mouse.wheel(0, 2000)
    expect(lane_labels(page).last).to_contain_text("Press 49")
    expect(lane_labels(page).last).to_be_in_viewport()
    expect(plot.locator(".xtick").first).to_be_in_viewport()

    press(page, page.get_by_role("radio", name="All", exact=True).locator("visible=true"))
    assert days_in_view(plot)[1] > "07"
    press(page, page.get_by_role("radio", name="Week"))
    assert days_in_view(plot) == ["05-05", "05-12"]
    night = """({ _fullLayout: { xaxis } }) =>
        xaxis.d2p("2025-05-06 06:00") - xaxis.d2p("2025-05-05 22:00")"""
    assert plot.evaluate(night) > 30
    press(page, text(page, "Fold closed time"))
    assert plot.evaluate(night) < 1

    box = plot.bounding_box()  # Saturday, between two lanes.
    x, y = box["x"] + box["width"] - 10, box["y"] + 36 + plot.evaluate("(p) => p.inView.lanePixels")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 300, y, steps=3)
    page.mouse.up()
    settle(page)
    assert days_in_view(plot)[0] == "05-08"
    page.mouse.dblclick(x, y, delay=40)
    expect(plot.locator(".xtick").first).to_contain_text("Mon 5 May")

    press(page, page.get_by_role("radio", name="Day", exact=True))
    press(page, button(page, "Later"))
    assert days_in_view(plot) == ["05-06", "05-07"]


@pytest.mark.slow
def test_the_search_and_the_late_list_lead_to_a_job_and_its_buttons(page, record, tmp_path):
    plan, plot = record.recommended, open_board(page, record, tmp_path)
    open_popover(page, rf"Late \({plan.late_jobs}\)")
    click_cell(page, page.get_by_test_id("stDataFrame"), 40, 50)
    worst = int(plan.tardiness.argmax())
    expect(text(page, re.compile(f"^{plan.sequence[worst]} is .* late"))).to_be_in_viewport()
    expect(lane_labels(page).filter(has_text=plan.lines[worst])).to_be_in_viewport()
    for name in ("Pin to its line", "Pin to its time"):
        expect(button(page, name)).to_be_in_viewport(ratio=1)
    settle(page)

    last = plan.sequence[plan.ends.argmax()]
    search(page, last)
    assert days_in_view(plot)[0] > "07"
    expect(plot.locator(".selection")).to_be_in_viewport()
    assert page.locator(".stMain").evaluate("(main) => main.scrollTop") == 0
    page.set_viewport_size({"width": 1366, "height": 520})
    expect(button(page, "Pin to its time")).to_be_in_viewport(ratio=1)


def test_a_drop_among_sorted_lanes_reaches_its_line_and_the_headline(page, record, tmp_path):
    plan, plot = record.recommended, open_board(page, record, tmp_path)
    lanes, sequences = lanes_of(plan), sequences_of(plan)
    late = [lane for lane in lanes if lane.late_jobs]
    late.sort(key=lambda lane: -lane.late_minutes)
    open_popover(page, "Lanes")
    press(page, text(page, "With late jobs"))
    press(page, text(page, "Most lateness"))
    escape(page)
    shown = [re.compile(f"^{lane.name}") for lane in late[: lane_labels(page).count()]]
    expect(lane_labels(page)).to_have_text(shown)

    job = sequences[late[0].line][0]
    line = next(lane.line for lane in late[1:] if plan.instance.allowed[lane.line, job])
    page.mouse.move(*plot.evaluate(PLACE_OF_JOB, job))
    page.mouse.down()
    page.mouse.move(*plot.evaluate(PLACE_OF_JOB, sequences[line][1]), steps=3)
    page.mouse.up()
    expect_headline(page, describe_move(plan, moved(plan, [job], line, sequences[line][1]), [job]))
    expect(lane_labels(page)).to_have_text(shown)
    press(page, button(page, "Undo"))
    expect(page.locator(".st-key-headline")).to_contain_text("Schedule no. 1")

    open_popover(page, "Lanes")
    search(page, late[1].name, "Only these")
    expect(text(page, "Lanes (1 of 49)")).to_be_visible()
    page.locator(".st-key-headline").click()
    search(page, plan.instance.jobs[sequences[late[2].line][0]].name)
    expect(lane_labels(page)).to_have_text([shown[2], shown[1]])


@pytest.mark.slow
def test_a_job_held_beneath_the_lanes_scrolls_them(page, record, tmp_path):
    plan, plot = record.recommended, open_board(page, record, tmp_path)
    job, box = sequences_of(plan)[0][0], plot.bounding_box()
    page.mouse.move(*plot.evaluate(PLACE_OF_JOB, job))
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + box["height"] + 20, steps=3)
    expect(lane_labels(page).last).to_contain_text("Press 49")
    page.mouse.move(box["x"] + 401, box["y"] + box["height"] + 20)
    page.mouse.up()
    expect(page.locator(".st-key-headline")).to_contain_text("from Press 01 to Press 49")


def test_a_small_plan_has_no_controls_and_names_stay_text(page, tmp_path):
    name = "<b>R&D</b>"
    jobs = [sc.Job(f"J{at}", 600, 900, family=name) for at in range(8)]
    lines = [sc.Line(name), sc.Line("West")]
    plot = open_board(page, planned(sc.Instance(jobs, np.zeros((8, 8)), lines=lines)), tmp_path)
    expect(lane_labels(page)).to_have_text([name, "West"])
    expect(page.locator(".board-legend")).to_contain_text(name)
    expect(
        page.locator(".st-key-plan").get_by_text(re.compile(r"^(Lanes|Late \(|Day)"))
    ).to_have_count(0)
    search(page, "J3")
    expect(button(page, "Pin to its time")).to_be_in_viewport(ratio=1)
    expect(plot.locator(".bartext")).to_have_count(8)
