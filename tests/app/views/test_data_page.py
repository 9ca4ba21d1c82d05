import re

import pytest
from playwright.sync_api import expect

import sched_core as sc
from tests.app.browsing import (
    button,
    click_cell,
    confirm,
    fill,
    finish,
    go_to,
    open_popover,
    open_tab,
    settle,
    text,
    upload,
)

JOBS = """Auftrag;Produkt;Dauer (h);Termin;Prio
007;White;6,5;05/06/2025 14:00;1
<b>x</b>;Red;two;05/06/2025 12:00;2
"""


def choose(page, label, option):
    settle(page)
    box = page.get_by_role("combobox", name=label).locator("visible=true").first
    box.scroll_into_view_if_needed()  # A list that is open closes when the page scrolls.
    settle(page)
    box.click()
    page.get_by_role("option", name=option).click()
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


@pytest.mark.slow
def test_a_planner_answers_a_question_mends_a_cell_sets_shifts_and_runs(page, tmp_path):
    (tmp_path / "week.csv").write_text(JOBS, "utf-16")
    (tmp_path / "setups.csv").write_text("From,To,Minutes\nWhite,Red,10\nRed,White,45\n")
    upload(page, [tmp_path / "week.csv", tmp_path / "setups.csv"])
    expect(page.get_by_text("row 3, column 'Dauer (h)': 'two' is not a number")).to_be_visible()
    expect(page.get_by_test_id("stSidebar").get_by_text("40 jobs,")).to_be_visible()
    press(page, "The day comes first")

    open_tab(page, "Jobs")
    click_cell(page, page.locator(".dvn-scroller"), 60, 88)
    for column in range(1, 5):  # The grid takes a key only once its cell has the focus.
        expect(page.locator(f"#glide-cell-{column}-1")).to_be_focused()
        page.keyboard.press("ArrowRight" if column < 4 else "Enter")
    page.locator("#portal textarea").fill("2,5")
    page.keyboard.press("Enter")
    expect(page.locator("#glide-cell-4-1")).to_have_text("2,5")
    settle(page)
    button(page, "Apply edits").click()
    expect(page.get_by_text("week is read as 2 orders, 9 h of work")).to_be_visible()

    choose(page, "Shift pattern", "One shift")
    page.get_by_role("tab", name="Downloads").click()
    with page.expect_download() as download:
        page.get_by_role("tabpanel").get_by_role("button", name="Workbook").click()
    saved = sc.read(download.value.path())
    assert (saved.minutes.tolist(), saved.weights.tolist()) == ([390, 150], [2, 1])
    assert len(saved.calendar.shifts) == 5

    go_to(page, "Explore")
    press(page, "Check it on the Data page")
    confirm(page)
    button(page, "Find schedules for it").click()
    fill(page, "Seconds each", "0.5")
    button(page, "Run").click()
    finish(page)
    expect(page.locator(".st-key-gantt .bartext").last).to_have_text("<b>x</b>")
    expect(page.locator(".st-key-gantt").get_by_text("Fri 6 Jun").first).to_be_visible()
    expect(text(page, "the kWh rest on made-up figures")).to_be_visible()


@pytest.mark.slow
def test_pasted_jobs(page):
    page.get_by_role("link", name="Data").click()
    page.get_by_role("button", name="Paste").click()
    page.get_by_label("Jobs, with their headers").fill("Job\tMinutes\tDue\nNA\t90\t60\n")
    button(page, "Read").click()
    expect(page.get_by_text("Pasted jobs is read as 1 order, 1.5 h of work")).to_be_visible()


@pytest.mark.slow
def test_an_unknown_export_is_mapped_once_and_the_next_needs_no_answer(visit, serve, tmp_path):
    export = (
        "Order,SKU,Qty,Wann,Status\nA,Still,600,{0},Open\nB,Fizz,300,{0},Open\nC,Fizz,1,{0},Done\n"
    )
    (tmp_path / "one.csv").write_text(export.format("2025-05-06"))
    (tmp_path / "two.csv").write_text(export.format("2025-05-13"))
    (tmp_path / "rates.csv").write_text("SKU,Rate (pcs/h)\nStill,600\n")
    upload(page := visit(serve()), [tmp_path / "one.csv", tmp_path / "rates.csv"])
    expect(text(page, "By its values it could be 'Wann' (2025-05-06)")).to_be_visible()
    press(page, "'Wann' is the due time")
    fill(page, "Fizz: pieces an hour", "100")
    expect(
        text(page, "one is read as 2 of 3 orders, 4 h of work in 18 h available")
    ).to_be_visible()
    expect(text(page, "A: 600 to make ÷ 600 an hour = 1 h.")).to_be_visible()
    confirm(page)
    open_popover(page, "This plant")
    expect(button(page, "Plant file")).to_be_visible()
    settle(page)
    page.reload()
    upload(page, tmp_path / "two.csv")
    expect(text(page, "two is ready: 2 of 3 orders, 4 h of work")).to_be_visible()
    expect(text(page, "It is read with the answers remembered for My plant")).to_be_visible()


@pytest.mark.slow
def test_tables_are_overruled_and_a_formula_shows_its_result_as_it_is_typed(visit, serve, tmp_path):
    files = {
        "stops.csv": "Line,Start,End,Reason\nP1,2025-05-06 08:00,2025-05-06 09:00,Service",
        "book.csv": "Order,Line,Qty,Qwe,Due\nA,P1,1200,6,2025-05-06\nB,P2,600,9,2025-05-07",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    upload(page := visit(serve()), [tmp_path / name for name in files])
    expect(text(page, "book has 1 question")).to_be_visible()
    open_tab(page, "Columns and steps")
    text(page, "Compute a column").click()
    page.get_by_label("Formula", exact=True).press_sequentially("Qty * Qwe / 60")
    expect(page.get_by_role("cell", name="120", exact=True)).to_be_visible()
    settle(page)
    press(page, "Add this step")
    choose(page, "Role of Computed", re.compile("^Duration$"))
    press(page, re.compile("^Minutes$"))
    expect(text(page, "book is read as 2 orders, 2 lines, 3.5 h of work in 83 h")).to_be_visible()
    expect(page.locator(".st-key-load .ytick")).to_have_text(["P1", "P2"])
    choose(page, re.compile("^stops"), "Not used")
    expect(text(page, "3.5 h of work in 84 h")).to_be_visible()
    page.reload()
    expect(text(page, "3.5 h of work in 84 h")).to_be_visible()
    expect(button(page, "This is right")).to_be_visible()


@pytest.mark.slow
def test_operations_and_a_crew_are_asked_about_and_worked_through(visit, serve, tmp_path):
    (path := tmp_path / "shop.csv").write_text(
        "Order,Operation,Line,Minutes,Needs\nA,10,Saw,30,Crew:2\nA,20,Paint,60,\nB,10,Saw,15,Crew\n"
    )
    upload(page := visit(serve()), path)
    press(page, "Plan all operations")
    press(page, "There are 2")
    expect(text(page, "shop is read as 2 orders in 3 operations, 2 lines")).to_be_visible()
    expect(text(page, "A-10 (30 min on Saw) → A-20 (1 h on Paint)")).to_be_visible()
    expect(page.locator(".st-key-load .ytick")).to_have_text(["Saw", "Paint", "Crew"])
    expect(text(page, "the plan aims to finish soonest")).to_be_visible()
    page.locator(".st-key-need_by_when").get_by_test_id("stPopoverButton").first.click()
    choose(page, "The plan aims at", "The least lateness")
    expect(page.get_by_text("the plan aims to finish soonest")).to_have_count(0)
