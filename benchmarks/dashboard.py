"""How the dashboard feels, measured in Chromium against a server of its own."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil
from playwright.sync_api import Page, expect, sync_playwright

import sched_core as sc
from benchmarks.common import arguments

PATIENCE_MS = 300_000
# Without a graphics card, Chromium would otherwise emulate one.
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
# From the press of the mouse to the end of the first frame in which the Gantt chart has other bars.
WATCH_GANTT = """() => {
    const plot = () => document.querySelector(".st-key-gantt .js-plotly-plot");
    const bars = () => JSON.stringify(plot()?.data?.[0].base);
    const before = bars();
    window.shownAfter = new Promise((resolve) => addEventListener("mousedown", () => {
        const began = performance.now();
        const painted = () => resolve(performance.now() - began);
        const look = () => requestAnimationFrame(() => {
            if (!bars() || bars() === before) return look();
            scheduler.postTask(painted, { priority: "user-blocking" });
        });
        look();
    }, { once: true, capture: true }));
}"""


@contextmanager
def _visit(**settings: str) -> Iterator[tuple[Page, psutil.Process]]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [
        sys.executable,
        "-c",
        "from sched_app.cli import main; main()",
        "app",
        "--no-browser",
    ]
    with TemporaryDirectory() as home, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        environment = os.environ | {"GREENSCHED_HOME": home} | settings
        server = psutil.Popen(
            [*command, "--port", str(port)], env=environment, stdout=subprocess.DEVNULL
        )
        try:
            for _ in range(3000):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.02)
            page.goto(f"http://127.0.0.1:{port}")
            yield page, server
        finally:
            for process in [*server.children(), server]:
                process.kill()


def _settle(page: Page) -> None:
    page.wait_for_timeout(1000)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def _prepare(page: Page, path: Path, seconds: float) -> None:
    page.locator("input[type=file]").set_input_files(path)
    page.get_by_text(re.compile(r"\b60+ jobs,")).wait_for()
    _settle(page)
    page.get_by_label("Seconds each", exact=True).fill(str(seconds))
    page.keyboard.press("Enter")
    _settle(page)


def _run(page: Page) -> None:
    before = page.url
    page.locator(".st-key-run-Run button").click()
    page.wait_for_url(lambda url: url[:60] != before[:60] and "schedule=" in url)
    page.locator(".st-key-gantt .js-plotly-plot").wait_for()


def first_start(_: Path, __: bool) -> None:
    with TemporaryDirectory() as cache:
        for title in ("first", "later"):
            with _visit(NUMBA_CACHE_DIR=cache) as (page, server):
                began = time.perf_counter()
                page.locator(".st-key-run-Run").wait_for()
                shown = time.time() - server.create_time()
                page.locator(".chart.js-plotly-plot").wait_for()
                notice = page.get_by_text("First start:")
                compiles = bool(notice.count())
                expect(notice).to_have_count(0)
                ending = (
                    f"compiles for {time.perf_counter() - began:.0f} s"
                    if compiles
                    else "compiles nothing"
                )
                print(
                    f"a {title} start shows the page {shown:.1f} s after the command, and {ending}"
                )


def clicks(folder: Path, _: bool) -> None:
    with TemporaryDirectory() as scratch:
        sc.write_cicirello(sc.generate(600), large := Path(scratch, "600_jobs.instance"))
        for path in (folder / "wt_sds_1.instance", large):
            with _visit() as (page, _server):
                _prepare(page, path, 1)
                _run(page)
                points, times = page.locator(".st-key-front .trace").first.locator(".point"), []
                for share in (0.9, 0.5, 0.8, 0.4, 0.7, 0.3, 0.6):
                    _settle(page)
                    box = points.nth(int(share * points.count())).bounding_box()
                    assert box
                    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
                    page.wait_for_timeout(300)
                    page.evaluate(WATCH_GANTT)
                    page.mouse.down()
                    page.mouse.up()
                    times.append(page.evaluate("window.shownAfter") / 1000)
                print(
                    f"{path.name}: click to Gantt chart {median(times):.2f} s, at most "
                    f"{max(times):.2f}"
                )


def during_a_run(folder: Path, _: bool) -> None:
    with _visit() as (page, _server):
        _prepare(page, folder / "wt_sds_1.instance", 600)
        page.locator(".st-key-run-Run button").click()
        page.locator(".st-key-live_front .legendtext").nth(3).wait_for()
        times = []
        for name, words in [
            ("Saved", "saved on this computer"),
            ("Data", "is ready"),
            ("Explore", "Searching…"),
        ] * 2:
            page.wait_for_timeout(1000)
            began = time.perf_counter()
            page.locator("[data-testid=stTopNavLink]:visible", has_text=name).last.click()
            page.get_by_text(words).wait_for()
            times.append(time.perf_counter() - began)
        print(
            f"with four searches running, a page opens in {median(times):.2f} s, at most "
            f"{max(times):.2f}"
        )


def memory(folder: Path, quick: bool) -> None:
    with _visit() as (page, server):
        _prepare(page, folder / "wt_sds_1.instance", 0.05)
        megabytes = {}
        for count in range(1, 21 if quick else 101):
            _run(page)
            if count in (10, 20, 50, 100):
                megabytes[count] = round(server.memory_info().rss / 2**20)
        print(f"the server's memory in MB after so many runs: {megabytes}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (first_start, clicks, during_a_run, memory)}
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder, given.quick)
