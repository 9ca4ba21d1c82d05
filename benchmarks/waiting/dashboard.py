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
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil
from playwright.sync_api import Page, expect, sync_playwright

import sched_core as sc
from benchmarks.common import arguments
from benchmarks.shop_sets import generated_shop, planned
from sched_core.storage.run_file import run_file_bytes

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
WATCH_TILES = (
    WATCH_GANTT.replace(".st-key-gantt .js-plotly-plot", ".st-key-tiles")
    .replace("JSON.stringify(plot()?.data?.[0].base)", "plot()?.textContent")
    .replace("mousedown", "pointerup")
)


@contextmanager
def visit(**settings: str) -> Iterator[tuple[Page, psutil.Process, float]]:
    """A page, its server, and the moment at which the server was started."""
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
        page.wait_for_timeout(1500)  # The browser's own start is not measured.
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        environment = os.environ | {"GREENSCHED_HOME": home} | settings
        began = time.perf_counter()
        server = psutil.Popen(
            [*command, "--port", str(port)], env=environment, stdout=subprocess.DEVNULL
        )
        try:
            for _ in range(3000):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.02)
            page.goto(f"http://127.0.0.1:{port}")
            yield page, server, began
        finally:
            # The server first, or it would replace a compiler that then slows the next timing.
            for process in [server, *server.children()]:
                process.kill()


def settle(page: Page) -> None:
    page.wait_for_timeout(1000)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def prepare(page: Page, path: Path, seconds: float) -> None:
    page.locator("input[type=file]").set_input_files(path)
    page.get_by_text(re.compile(r"\b60+ jobs,")).wait_for()
    settle(page)
    page.get_by_label("Seconds each", exact=True).fill(str(seconds))
    page.keyboard.press("Enter")
    settle(page)


def run(page: Page) -> None:
    def run_in(url: str) -> list[str]:
        return re.findall(r"run=\w+", url)

    before = run_in(page.url)
    page.locator(".st-key-run-Run button").click()
    page.wait_for_url(lambda url: run_in(url) != before and "schedule=" in url)
    page.locator(".st-key-gantt .bars").first.wait_for()


def drops(_: Path, __: bool) -> None:
    for shop in (generated_shop(100, 4, 101), generated_shop(1000, 10, 101)):
        loose = [replace(job, firm=False, line=None, fixed_start=None) for job in shop.jobs]
        lines = [replace(line, setups=None) for line in shop.lines]
        shop = sc.Instance(loose, shop.setups, shop.first_setups, lines=lines)
        with TemporaryDirectory() as scratch, visit() as (page, _server, _began):
            (path := Path(scratch, "run.json")).write_bytes(run_file_bytes(planned(shop)))
            page.locator("input[type=file]").set_input_files(path)
            page.get_by_role("button", name="Edit this plan").click()
            times, bars = [], page.locator(".st-key-lanes .bars").first.locator(".point")
            for at in range(7):
                settle(page)
                box = bars.nth(2 + at).bounding_box()
                assert box
                page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
                page.mouse.down()
                page.mouse.move(box["x"] + 300, box["y"] + box["height"] / 2, steps=3)
                page.evaluate(WATCH_TILES)
                page.mouse.up()
                times.append(page.evaluate("window.shownAfter") / 1000)
        print(
            f"{len(shop):,} jobs: drop to new figures {median(times):.2f} s, at most "
            f"{max(times):.2f}",
            flush=True,
        )


def export(_: Path, __: bool) -> None:
    """50,000 rows of 80 columns, most of them finished orders, from the upload to the roles."""
    headers = ["Order", "Material", "Status", "Hours", "Due", *(f"Field {at}" for at in range(75))]
    rows = (
        [
            f"W{at}", f"M{at % 200}", "Done" if at % 100 else "Open", f"{at % 7 + 1}",
            f"2025-05-{at % 20 + 6:02}",
            *(f"{at * k % 10 ** (k % 5 + 1)}" if k % 3 else f"text {at % 50}" for k in range(75)),
        ]
        for at in range(50_000)
    )  # fmt: skip
    with TemporaryDirectory() as scratch, visit() as (page, _server, _began):
        (path := Path(scratch, "export.csv")).write_text("\n".join(map(",".join, [headers, *rows])))
        page.locator(".chart.js-plotly-plot").wait_for()
        settle(page)
        began = time.perf_counter()
        page.locator("input[type=file]").set_input_files(path)
        page.get_by_text("500 of 50,000 orders").wait_for()
        page.locator(".st-key-mapping").get_by_text("Material", exact=True).wait_for()
        print(
            f"{path.stat().st_size / 1e6:.0f} MB of CSV reach the mapping screen in "
            f"{time.perf_counter() - began:.1f} s"
        )


def during_a_run(folder: Path, _: bool) -> None:
    with visit() as (page, _server, _began):
        prepare(page, folder / "wt_sds_1.instance", 600)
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
    with visit() as (page, server, _began):
        prepare(page, folder / "wt_sds_1.instance", 0.05)
        megabytes = {}
        for count in range(1, 21 if quick else 101):
            run(page)
            if count in (10, 20, 50, 100):
                megabytes[count] = round(server.memory_info().rss / 2**20)
        print(f"the server's memory in MB after so many runs: {megabytes}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (drops, export, during_a_run, memory)}
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder, given.quick)
