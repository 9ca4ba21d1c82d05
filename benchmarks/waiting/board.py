"""The planning board with 500 orders on 49 lines: how soon it opens, and answers a drop."""

import argparse
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
from playwright.sync_api import Page

from benchmarks.shop_sets import made_up_book, planned
from benchmarks.waiting.dashboard import settle, visit
from sched_core.storage.run_file import run_file_bytes

OPENING_SECONDS, DROP_SECONDS = 2.0, 0.5
# From the event to the end of the first frame in which the headline, the tiles and the bars have
# all changed. For a scroll, only the bars do.
WATCH = """([event, parts]) => {
    const texts = {
        headline: () => document.querySelector(".st-key-headline")?.textContent,
        tiles: () => document.querySelector(".st-key-plan .st-key-tiles")?.textContent,
        bars: () => [...document.querySelectorAll(".st-key-lanes .bars path")]
            .map((bar) => bar.getAttribute("d")).join(),
    };
    const before = parts.map((part) => texts[part]());
    const isNew = (part, at) => ![undefined, "", before[at]].includes(texts[part]());
    window.shownAfter = new Promise((resolve, reject) => addEventListener(event, () => {
        const began = performance.now();
        setTimeout(() => reject(new Error("The board has not answered.")), 60000);
        const painted = () => resolve(performance.now() - began);
        const look = () => requestAnimationFrame(() => {
            if (!parts.every(isNew)) return look();
            scheduler.postTask(painted, { priority: "user-blocking" });
        });
        look();
    }, { once: true, capture: true }));
}"""
EVERYTHING = ["headline", "tiles", "bars"]


class Timing(NamedTuple):
    """Seconds on the clock, and of the processor. The latter change less on a busy machine."""

    clock: float
    server: float
    browser: float  # The page's main thread.


class Stopwatch:
    def __init__(self, page: Page, server: psutil.Process) -> None:
        self.page, self.server = page, server
        self.tools = page.context.new_cdp_session(page)
        self.tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def used(self) -> tuple[float, float]:
        metrics = self.tools.send("Performance.getMetrics")["metrics"]
        browser = next(each["value"] for each in metrics if each["name"] == "TaskDuration")
        return sum(self.server.cpu_times()[:2]), browser

    def time(self, act: Callable[[], object], event: str, parts: list[str]) -> Timing:
        self.page.evaluate(WATCH, [event, parts])
        before = self.used()
        act()
        clock = self.page.evaluate("window.shownAfter") / 1000
        after = self.used()
        return Timing(clock, after[0] - before[0], after[1] - before[1])


def _opening(page: Page, watch: Stopwatch, path: Path) -> Timing:
    """Of a run that this visit has not yet had on its board."""
    page.get_by_test_id("stTopNavLink").filter(has_text="Explore").last.click()
    settle(page)
    before = page.url
    page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(path)
    page.wait_for_url(lambda url: url != before)
    page.locator(".st-key-gantt .bars").first.wait_for()
    settle(page)
    # After an upgrade they compile kernels for minutes, of which the board needs none.
    for compiler in watch.server.children():
        compiler.suspend()
    page.get_by_role("button", name="Edit this plan").hover()
    page.mouse.down()
    return watch.time(page.mouse.up, "click", EVERYTHING)


def _drop(page: Page, watch: Stopwatch, lane: int) -> Timing:
    """The lane's first job goes three lanes down, to a line that can also run it."""
    settle(page)
    x, y, pixels = page.locator(".st-key-lanes .chart").evaluate(
        """(plot, lane) => {
            const { xaxis, yaxis } = plot._fullLayout;
            const { left, top } = plot.getBoundingClientRect();
            const start = plot.boxes.find((box) => box[1] === lane)[2];
            const [x, y] = [xaxis._offset + xaxis.d2p(start), yaxis._offset + yaxis.l2p(lane)];
            return [left + x + 2, top + y, plot.inView.lanePixels];
        }""",
        lane,
    )
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 200, y + 3 * pixels, steps=3)
    page.wait_for_timeout(200)
    return watch.time(page.mouse.up, "pointerup", EVERYTHING)


def _scroll(page: Page, watch: Stopwatch) -> Timing:
    settle(page)
    return watch.time(lambda: page.mouse.wheel(0, 100), "wheel", ["bars"])


def _report(what: str, timings: list[Timing], aim: float | None = None) -> None:
    clock, server, browser = zip(*timings, strict=True)
    text = (
        f"{what}, {len(clock)} times: {median(clock):.2f} s, at most {max(clock):.2f}; processor "
        f"time {median(server):.2f} s in the server and {median(browser):.2f} in the browser"
    )
    print(f"{text} (the aim is {aim:g} s)" if aim else text, flush=True)


def measure(quick: bool) -> None:
    with TemporaryDirectory() as scratch, visit() as (page, server, _began):
        page.locator(".chart.js-plotly-plot").wait_for()
        watch, openings = Stopwatch(page, server), []
        for seed in range(1, 3 if quick else 6):
            path = Path(scratch, f"run_{seed}.json")
            path.write_bytes(run_file_bytes(planned(made_up_book(seed=seed))))
            openings.append(_opening(page, watch, path))
        _report("from Edit this plan to the drawn board", openings, OPENING_SECONDS)
        drops = [_drop(page, watch, lane) for lane in range(5 if quick else 9)]
        _report("from a drop to its headline, tiles and bars", drops, DROP_SECONDS)
        _report("from a turn of the wheel to other lanes", [_scroll(page, watch) for _ in range(5)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", help="is not read: the book is made up")
    parser.add_argument("--quick", action="store_true", help="fewer openings and drops")
    measure(parser.parse_args().quick)
