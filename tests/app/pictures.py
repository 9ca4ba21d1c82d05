"""Makes the pictures of the README and the planner's walk-through, by following its steps.

python -m tests.app.pictures

Run it again when a page has changed, or the first example's saved run.
"""

import io
import shutil
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.app.browsing import (
    COMPILING_MS,
    button,
    confirm,
    fill,
    find_job,
    finish,
    follow_reruns,
    open_popover,
    settle,
    text,
    upload,
)
from tests.app.test_two_days import FIRST_FILES, NEXT_EXPORT
from tests.app.views.test_plan_events import press
from tests.helpers import ROOT
from tests.serving import serving

WINDOW = {"width": 1366, "height": 768}
BESIDE_SIDEBAR = {"x": 285, "y": 0, "width": 1081, "height": 768}


def save(page, name, clip=BESIDE_SIDEBAR):
    """With a palette, which takes a third of the bytes."""
    page.mouse.move(WINDOW["width"] - 200, 20)
    settle(page)
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")
    small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3)
    small.save(ROOT / "docs" / "pictures" / f"{name}.png", optimize=True)


def first_day(page):
    upload(page, FIRST_FILES)
    expect(button(page, "Leave out Credit check")).to_be_visible()
    save(page, "reading")
    button(page, "Leave out Credit check").click()
    settle(page)
    confirm(page)
    button(page, "Find schedules for it").click()
    button(page, "Run").click()
    finish(page)
    save(page, "plans")
    button(page, "Edit this plan").click()
    expect(button(page, "Re-plan the rest")).to_be_visible()
    settle(page)
    find_job(page, "WO-7107-20")
    save(page, "board")


def second_day(page):
    upload(page, NEXT_EXPORT)
    button(page, "Go to Plan, to update it").click()
    button(page, "Update this plan").click()
    expect(text(page, "New, and placed")).to_be_visible()
    settle(page)
    press(page, "Downtime", "Take it down")
    find_job(page, "WO-7112-10")
    open_popover(page, "Progress")
    fill(page, "Minutes left", "120")
    button(page, "It is running").click()
    settle(page)
    open_popover(page, "Rush order")
    expect(text(page, "can be promised")).to_be_visible()
    save(page, "promise")


def main():
    expect.set_options(timeout=COMPILING_MS)
    with TemporaryDirectory() as home, serving(home) as address, sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-lcd-text"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(
            viewport=WINDOW, timezone_id="Europe/Berlin", reduced_motion="reduce"
        )
        follow_reruns(page)
        page.goto(address)
        expect(page.locator(".st-key-front .legendtext")).to_have_count(4)
        save(page, "explore", clip=None)
        first_day(page)
        second_day(page)


if __name__ == "__main__":
    main()
