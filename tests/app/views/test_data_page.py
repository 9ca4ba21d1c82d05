from playwright.sync_api import expect

import sched_core as sc
from tests.app.browsing import button, fill, finish, settle, upload

JOBS = """Auftrag;Produkt;Dauer (h);Termin;Prio
007;White;6,5;05/06/2025 14:00;1
<b>x</b>;Red;two;05/06/2025 12:00;2
"""


def choose(page, label, option):
    page.get_by_role("combobox", name=label).locator("visible=true").first.click()
    page.get_by_role("option", name=option).click()
    settle(page)


def test_a_planner_answers_a_question_mends_a_cell_sets_shifts_and_runs(page, tmp_path):
    (tmp_path / "week.csv").write_text(JOBS, "utf-16")
    (tmp_path / "setups.csv").write_text("From,To,Minutes\nWhite,Red,10\nRed,White,45\n")
    upload(page, [tmp_path / "week.csv", tmp_path / "setups.csv"])
    expect(page.get_by_text("row 3, column 'Dauer (h)': 'two' is not a number")).to_be_visible()
    expect(page.get_by_test_id("stSidebar").get_by_text("40 jobs,")).to_be_visible()
    choose(page, "Date order", "day-first")

    grid = page.locator(".dvn-scroller")
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 60, "y": 88})
    settle(page)
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
        settle(page)
    page.locator("#portal textarea").fill("2,5")
    page.keyboard.press("Enter")
    settle(page)
    button(page, "Apply edits").click()
    expect(page.get_by_text("week is ready: 2 jobs, 9 h of work")).to_be_visible()

    page.get_by_role("tab", name="Working hours").click()
    choose(page, "Shift pattern", "One shift")
    page.get_by_role("tab", name="Downloads").click()
    with page.expect_download() as download:
        page.get_by_role("tabpanel").get_by_role("button", name="Workbook").click()
    saved = sc.read(download.value.path())
    assert (saved.minutes.tolist(), saved.weights.tolist()) == ([390, 150], [2, 1])
    assert len(saved.calendar.shifts) == 5

    button(page, "Find schedules for it").click()
    fill(page, "Seconds each", "0.5")
    button(page, "Run").click()
    finish(page)
    expect(page.locator(".st-key-gantt .ytick")).to_have_text(["007 · White", "<b>x</b> · Red"])
    expect(page.locator(".st-key-gantt").get_by_text("Fri 6 Jun").first).to_be_visible()


def test_pasted_jobs(page):
    page.get_by_role("link", name="Data").click()
    page.get_by_role("button", name="Paste").click()
    page.get_by_label("Jobs, with their headers").fill("Job\tMinutes\tDue\nNA\t90\t60\n")
    button(page, "Read").click()
    expect(page.get_by_text("Pasted jobs is ready: 1 job, 1.5 h of work")).to_be_visible()
