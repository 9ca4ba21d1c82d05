import csv
import re

import pytest
from playwright.sync_api import expect

import sched_core as sc
from tests.app.browsing import (
    COMPILING_MS,
    button,
    click_cell,
    click_point,
    download,
    escape,
    fill,
    finish,
    go_to,
    lane_names,
    open_popover,
    open_tab,
    settle,
    slider,
    text,
    upload,
)
from tests.helpers import SHARED


def test_upload_run_watch_click_and_read_the_gantt_chart(page, tmp_path):
    path = SHARED / "wtsds" / "wt_sds_1.instance"
    if not path.exists():
        sc.write_cicirello(sc.generate(60), path := tmp_path / "wt_sds_1.instance")
    upload(page, path)
    expect(page.get_by_text("60 jobs,")).to_be_visible()
    fill(page, "Seconds each", "2")
    button(page, "Run").click()
    legend = page.locator(".st-key-live_front .legendtext")
    expect(legend).to_have_text(["Auto", "IACO+", "IACO", "NSGA-II"], timeout=COMPILING_MS)
    finish(page)
    expect(page.locator(".st-key-front .xtitle")).to_be_in_viewport()
    last_slider = page.get_by_test_id("stSlider").filter(has_text="r · exchange reach")
    for seen in (button(page, "Run"), page.locator(".st-key-gantt .xtitle"), last_slider):
        expect(seen).to_be_in_viewport(ratio=0.9)

    click_point(page, page.locator(".st-key-front .point[style*='rgb(0, 114, 178)']").first)
    expect(page.get_by_text(re.compile(r"^No\. \d+ was found by IACO\."))).to_be_visible()
    settle(page)
    shown = sc.Schedule(sc.read(path), list(map(int, lane_names(page))))
    expect(page.get_by_test_id("stMetricValue").nth(1)).to_have_text(f"{shown.twt:,.0f}")

    open_popover(page, "Share")
    jobs = csv.DictReader(download(page, "Jobs").read_text("utf-8-sig").splitlines())
    assert [row["Job"] for row in jobs] == shown.sequence
    escape(page)

    button(page, "Least energy").click()
    expect(button(page, "Least energy")).to_contain_text("check")
    button(page, "Least late").click()
    expect(page.get_by_text("Schedule no. 1 uses")).to_be_visible()
    open_tab(page, "All schedules")
    click_cell(page, page.locator(".st-key-schedules .dvn-scroller"), 150, 110)
    expect(page.get_by_text("No. 3 was found by")).to_be_visible()
    for tab, words in [
        ("Side by side", "Chosen: no. 3"),
        ("Algorithms", "marks the best of each column"),
        ("Convergence", "Search time"),
        ("Pheromone", "Pheromone for energy"),
    ]:
        page.get_by_role("tab", name=tab).click()
        expect(text(page, words)).to_be_visible()


@pytest.mark.slow
def test_a_second_iaco_a_widget_and_an_upload_during_the_run_and_stop(page, tmp_path):
    label = "<b>x</b> [a](b) :red[*y*]"
    fill(page, "Seconds each", "600")
    page.get_by_role("button", name="Parameters").click()
    open_tab(page, "IACO")
    button(page, "Add another IACO").click()
    page.get_by_role("tab", name="IACO 2").click()
    fill(page, "Label", label)
    escape(page)
    page.locator(".st-key-colony").get_by_text("[a](b)").click()
    settle(page)
    slider(page, "ρ").press("End")
    button(page, "Run").dblclick()
    expect(page.locator(".st-key-live_front .legendtext")).to_have_count(5, timeout=COMPILING_MS)
    fill(page, "Seconds each", "1")
    expect(page.get_by_text("You have changed the budget")).to_contain_text("goes on as it began")
    sc.write_cicirello(sc.generate(5), tmp_path / "new.instance")
    upload(page, tmp_path / "new.instance")
    expect(page.get_by_text("You have changed the problem")).to_contain_text("made_up_plant_week")
    button(page, "Stop").click()
    finish(page)
    expect(page.get_by_text("Stopped early")).to_be_visible()
    expect(page.locator(".st-key-front .legendtext").last).to_have_text(label)
    page.get_by_role("tab", name="Algorithms").click()
    expect(page.get_by_text(re.compile("rho = 1.0"))).to_be_attached()


@pytest.mark.slow
def test_a_bad_upload_keeps_the_problem(page, tmp_path):
    (path := tmp_path / "*cut*.instance").write_text("Problem Size: 3\nProcess Times:\n5\n")
    upload(page, path)
    expect(page.get_by_text("*cut*.instance, line 3: the file ends without")).to_be_visible()
    expect(page.get_by_text("In the order listed")).to_be_visible()


@pytest.mark.slow
def test_a_slider_shows_what_it_did_and_outlasts_a_change_of_page(page):
    fill(page, "Seconds each", "0.1")
    button(page, "Run").click()
    finish(page)
    slider(page, "ρ").press("End")
    expect(text(page, "You have changed the parameters")).to_be_visible()
    button(page, "Run").click()
    expect(page.locator(".st-key-front .legendtext").last).to_have_text("IACO+, ρ 0.1")
    expect(text(page, re.compile(r"IACO\+ did .* now, and [\d.]+ with ρ 0\.1"))).to_be_visible()
    for name in ("Studies", "Explore"):
        go_to(page, name)
        expect(text(page, "The machine idles at 18 kW")).to_be_visible()
    expect(slider(page, "ρ")).to_have_attribute("aria-valuetext", "1")
    expect(page.get_by_label("Seconds each", exact=True)).to_have_value("0.1")
