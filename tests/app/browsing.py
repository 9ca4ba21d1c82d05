"""Steps that the browser tests share."""

import re

from playwright.sync_api import expect

COMPILING_MS = 240_000


def button(page, name):
    return page.get_by_role("button", name=re.compile(f"(^| ){name}$"))


def settle(page):
    page.wait_for_timeout(400)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def fill(page, label, value):
    field = page.get_by_label(label, exact=True).locator("visible=true")
    field.fill(value)
    field.press("Enter")
    settle(page)


def upload(page, path):
    page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(path)


def finish(page):
    expect(button(page, "Balanced")).to_be_visible(timeout=COMPILING_MS)
    settle(page)
