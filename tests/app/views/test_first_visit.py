import re

from playwright.sync_api import expect

import sched_core as sc
from benchmarks.waiting.first_example import changeovers_text, orders_text
from sched_core.files.examples import BUSY_WEEK, BUSY_WEEK_RUN
from sched_core.metrics.indicators import Reference
from sched_core.running.cores import local_cores
from sched_core.storage.run_file import read_run_file
from sched_core.storage.store import Store
from tests.app.browsing import button, choose, click_point, fill, finish, go_to, settle, text


def test_the_saved_run_is_of_the_first_example_and_its_fronts_differ():
    assert BUSY_WEEK.path.read_text("utf-8") == orders_text()
    assert BUSY_WEEK.setups.read_text("utf-8") == changeovers_text()
    record = read_run_file("run", BUSY_WEEK_RUN.read_bytes())
    assert record.plan.instance == sc.read(BUSY_WEEK.path, **BUSY_WEEK.sides)
    assert record.plan.instance.is_plain and record.plan.machine == BUSY_WEEK.machine
    fronts = [record.results[label].points for label in ("IACO", "NSGA-II", "IACO+")]
    iaco, nsga2, plus = map(Reference(fronts).hypervolume_ratio, fronts)
    assert iaco + 0.1 < nsga2 < plus - 0.1


def test_a_first_visit_explores_the_saved_run_and_stores_only_a_copy_that_it_edits(visit, serve):
    page = visit(address := serve())
    expect(text(page, "Saved run")).to_be_visible()
    expect(page.locator(".st-key-front .legendtext")).to_have_count(4)
    settle(page)
    click_point(page, page.locator(".st-key-front .trace").nth(3).locator(".point").last)
    expect(text(page, "found by NSGA-II")).to_be_visible()
    expect(text(visit(address), "Schedule no. 1 uses")).to_be_visible()
    choose(page, "Problem", "12 jobs")
    expect(text(page, "In the order listed")).to_be_visible()
    choose(page, "Problem", "busy week")
    number = re.search(r"No\. (\d+) ", text(page, "found by NSGA-II").inner_text())[1]
    assert Store().listed(None) == []
    button(page, "Edit a copy").click()
    expect(button(page, "Re-plan the rest")).to_be_visible()
    expect(text(page, f"Schedule no. {number}")).to_be_visible()
    assert len(Store().listed(None)) == 1
    go_to(page, "Explore")
    expect(button(page, "Edit this plan")).to_be_visible()
    expect(page.get_by_text("Saved run", exact=True)).to_have_count(0)


def test_auto_alone_takes_the_free_cores_and_beside_another_only_one(visit, serve):
    def threads():
        return Store().load(Store().listed(None)[0].id).plan.budget.threads

    page = visit(serve())
    fill(page, "Seconds each", "0.1")
    button(page, "Run").click()
    finish(page)
    assert threads() == 1
    page.get_by_role("combobox", name="Algorithms").click()
    for _ in range(3):
        page.keyboard.press("Backspace")
        settle(page)
    page.keyboard.press("Escape")
    expect(text(page, "You have changed the algorithms")).to_be_visible()
    button(page, "Run").click()
    expect(page.locator(".st-key-front .legendtext")).to_have_text(["Auto"])
    assert threads() == min(local_cores(), 8)
    page.reload()
    finish(page)
    expect(page.get_by_text("You have changed")).to_have_count(0)
