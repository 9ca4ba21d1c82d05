import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import sched_core as sc
from sched_core.storage.holdings import Holdings
from sched_core.storage.run_file import run_file_bytes
from sched_core.storage.store import Store
from tests.app.browsing import (
    COMPILING_MS,
    button,
    choose,
    confirm,
    fill,
    finish,
    go_to,
    open_popover,
    settle,
    text,
    upload,
)
from tests.records import NAMES, blind_plan, finished, priced_record
from tests.serving import serving


@pytest.mark.slow
def test_a_refresh_a_restart_and_the_saved_page(visit, home, tmp_path):
    with serving(home) as address:
        page = visit(address)
        fill(page, "Seconds each", "600")
        button(page, "Run").click()
        expect(page.locator(".st-key-live_front .legendtext")).to_have_count(
            4, timeout=COMPILING_MS
        )
        page.reload()
        button(page, "Stop").click()
        finish(page)
        button(page, "Least energy").click()
        expect(button(page, "Least energy")).to_contain_text("check")
        settle(page)
        answer = text(page, re.compile(r"^Schedule no\. \d+ uses")).inner_text()
        query = urlsplit(page.url).query
        page.goto("about:blank")
    with serving(home, "streamlit") as address:
        page = visit(f"{address}/?{query}")
        expect(text(page, answer)).to_be_visible()
        (path := tmp_path / "theirs.json").write_bytes(run_file_bytes(priced_record()))
        upload(page, path)
        expect(text(page, re.compile(r" costs [\d.,]+ EUR, with"))).to_be_visible()
        expect(page.locator(".st-key-front .legendtext").first).to_have_text(NAMES[2])
        go_to(page, "Saved")
        expect(text(page, "2 runs saved on this computer")).to_be_visible()
        rows = page.locator("[class*=st-key-run_]")
        expect(rows.first.locator("strong").first).to_have_text(NAMES[0])
        for row in rows.all():
            row.get_by_test_id("stCheckbox").click()
            settle(page)
        expect(text(page, "Each run's chosen schedule")).to_be_visible()
        open_popover(page, "More")
        fill(page, "Name", NAMES[2])
        expect(rows.first.locator("strong").first).to_have_text(NAMES[2])
        button(page, "Run again").locator("visible=true").click()
        expect(button(page, "Least late")).to_be_visible(timeout=COMPILING_MS)
        go_to(page, "Saved")
        again, imported = (Store().load(each.id) for each in Store().listed(None)[:2])
        assert again.repricer.time_scores.tolist() == imported.repricer.time_scores.tolist()
        open_popover(page, "More")
        page.get_by_text("Delete", exact=True).locator("visible=true").click()
        button(page, "Delete for good").locator("visible=true").click()
        expect(text(page, "2 runs saved")).to_be_visible()
        page.goto(f"{address}/?run={again.id}")
        expect(text(page, "This link leads to no run")).to_be_visible()


def sign_in(page, password="open sesame"):
    page.get_by_label("Password", exact=True).fill(password)
    button(page, "Sign in").click()
    return page


@pytest.mark.slow
def test_a_shared_server_with_a_password(visit, serve, tmp_path):
    address = serve(
        GREENSCHED_SHARED="1", GREENSCHED_PASSWORD="open sesame", GREENSCHED_MAX_SECONDS="1"
    )
    owner = sign_in(visit(address), "wrong")
    expect(text(owner, "That is not the password")).to_be_visible()
    expect(owner.get_by_test_id("stSidebar")).to_have_count(0)
    sign_in(owner)
    expect(owner.get_by_label("Seconds each", exact=True)).to_have_value("1")
    (path := tmp_path / "run.json").write_bytes(run_file_bytes(finished(blind_plan()).record))
    upload(owner, path)
    finish(owner)
    owner.reload()  # The cookies keep both the sign-in and the ownership.
    finish(owner)
    (listed,) = Store().listed(None)

    other = visit(owner.url)
    expect(button(other, "Sign in")).to_be_visible()
    expect(other.get_by_text("Least late")).to_have_count(0)
    expect(text(sign_in(other), "You are looking at a shared run")).to_be_visible()
    button(other, "Least energy").click()
    expect(button(other, "Least energy")).to_contain_text("check")
    go_to(other, "Saved")
    expect(text(other, "0 runs saved for this browser")).to_be_visible()
    assert Store().load(listed.id).view.chosen == 0
    go_to(owner, "Saved")
    expect(text(owner, "1 run saved for this browser")).to_be_visible()

    open_popover(owner, "Your private link")
    private = owner.get_by_test_id("stCode").inner_text().strip()
    owner.context.clear_cookies()
    owner.goto(private)
    expect(text(sign_in(owner), "1 run saved for this browser")).to_be_visible()
    expect(owner).not_to_have_url(re.compile("visitor="))
    owner.reload()
    expect(text(owner, "1 run saved for this browser")).to_be_visible()


@pytest.mark.slow
def test_uploads_and_corrections_outlive_a_reload_and_a_restart(visit, home, tmp_path):
    (tmp_path / "week.csv").write_text("Job,Hours,Due\nA,1,05/06/2025\nB,2,05/07/2025\n")
    (tmp_path / "mine.csv").write_text("Time,EUR/kWh\n00:00-12:00,0.1\n12:00-24:00,0.3\n")
    with serving(home) as address:
        page = visit(address)
        upload(page, tmp_path / "week.csv")
        expect(text(page, "could have the day or the month first")).to_be_visible()
        page.reload()
        button(page, "The month comes first").click()
        confirm(page)
        expect(text(page, "week is ready: 2 orders")).to_be_visible()
        upload(page, tmp_path / "mine.csv")
        expect(text(page, "mine.csv: 0.2 EUR/kWh on average")).to_be_visible()
        text(page, re.compile("^Machine$")).click()
        fill(page, "Idle power (kW)", "7")
        page.goto("about:blank")
    with serving(home) as address:
        page.goto(f"{address}/prices")
        for words in ("Starts Tue 6 May 2025", "The machine idles at 7 kW", "mine.csv: 0.2 EUR"):
            expect(text(page, words)).to_be_visible()
        other = visit(address)
        expect(text(other, "150 jobs,")).to_be_visible()
        choose(other, "Problem", "week")
        open_popover(other, "Remove")
        button(other, "Remove this problem").click()
        expect(text(other, "150 jobs,")).to_be_visible()
        settle(other)
        assert "week" not in [key.name for key in Holdings().listed("", "")]


@pytest.mark.slow
def test_ten_sessions_at_once_each_get_their_own_result(visit, server, tmp_path):
    instances = [sc.generate(7, seed=seed) for seed in range(10)]
    pages = [visit(server) for _ in instances]
    for at, (page, instance) in enumerate(zip(pages, instances, strict=True)):
        sc.write_cicirello(instance, path := tmp_path / f"own{at}.instance")
        upload(page, path)
    for page in pages:
        expect(text(page, "7 jobs,")).to_be_visible()
        fill(page, "Seconds each", "0.2")
    for page in pages:
        button(page, "Run").dispatch_event("click")
    for page, instance in zip(pages, instances, strict=True):
        least = sc.solve(instance, "exact").front[0].twt
        expect(page.get_by_test_id("stMetricValue").nth(1)).to_have_text(
            f"{least:,.0f}", timeout=COMPILING_MS
        )
