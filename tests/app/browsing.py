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


def go_to(page, name):
    page.get_by_test_id("stTopNavLink").filter(has_text=name).last.click()
    settle(page)


def open_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()
    settle(page)


def choose(page, label, option):
    page.get_by_role("combobox", name=re.compile(label)).click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def click_point(page, point):
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*middle)
    page.wait_for_timeout(300)
    page.mouse.click(*middle)


def open_popover(page, name):
    page.get_by_test_id("stPopoverButton").filter(has_text=re.compile(name)).locator(
        "visible=true"
    ).first.click()


def download(page, label):
    with page.expect_download(timeout=90_000) as started:
        button(page, label).click()
    return started.value.path()


def text(page, words):
    return page.get_by_text(words).locator("visible=true").first


def escape(page):
    """Close a popover or a list; a click while it fades would only close it again."""
    page.keyboard.press("Escape")
    settle(page)


def click_cell(page, table, x, y):
    table.hover(position={"x": x, "y": y})
    page.wait_for_timeout(300)
    table.click(position={"x": x, "y": y}, delay=50)
