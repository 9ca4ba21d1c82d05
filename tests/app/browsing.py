"""Steps that the browser tests share."""

import re
import time

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

COMPILING_MS = 240_000

# Three frames let the page send what it has scheduled.
IS_AT_REST = """async () => {
    for (const _ of [1, 2, 3])
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const isMoving = (each) =>
        each.playState === "running" && each.effect.getTiming().iterations === 1;
    const waiting = [...document.querySelectorAll(".chart[aria-busy=true]")];
    return document.querySelector("[data-test-script-state=notRunning]")
        && !waiting.some((chart) => chart.clientWidth)
        && !document.querySelector("[data-stale=true]") && !document.getAnimations().some(isMoving);
}"""


def button(page, name):
    return page.get_by_role("button", name=re.compile(f"(^| ){name}$"))


def follow_reruns(page):
    """Note from the messages whether the page has asked for a rerun that has not yet ended."""
    page.rerun = "ended"

    def sent(frame):
        if BackMsg.FromString(frame).HasField("rerun_script"):
            page.rerun = "asked"

    def received(frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            page.rerun = "begun"
        elif message.HasField("script_finished") and page.rerun == "begun":
            is_early = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            page.rerun = "asked" if is_early else "ended"

    page.on(
        "websocket",
        lambda socket: (socket.on("framesent", sent), socket.on("framereceived", received)),
    )


def settle(page):
    """Until what the last step set off has been answered and drawn."""
    deadline = time.monotonic() + COMPILING_MS / 1000
    while not (page.evaluate(IS_AT_REST) and page.rerun == "ended"):
        assert time.monotonic() < deadline, f"The page's rerun has only {page.rerun}."


def fill(page, label, value):
    field = page.get_by_label(label, exact=True).locator("visible=true")
    field.fill(value)
    field.press("Enter")
    settle(page)


def upload(page, path):
    page.get_by_test_id("stSidebar").locator("input[type=file]").set_input_files(path)


def confirm(page):
    """Say that a new plant's files are read right."""
    button(page, "This is right").click()
    expect(button(page, "Find schedules for it")).to_be_visible()
    settle(page)


def finish(page):
    expect(button(page, "Edit this plan")).to_be_visible(timeout=COMPILING_MS)
    settle(page)


def go_to(page, name):
    link = page.get_by_test_id("stTopNavLink").filter(has_text=name).last
    link.click()
    expect(link).to_have_attribute("aria-current", "page")
    settle(page)


def open_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()
    settle(page)


def choose(page, label, option):
    page.get_by_role("combobox", name=re.compile(label)).click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def find_job(page, name):
    """By typing, as the list holds only the options in view."""
    page.get_by_role("combobox", name="Job").fill(name)
    page.get_by_role("option", name=name, exact=True).click()
    settle(page)


def click_point(page, point):
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*middle)
    expect(page.locator(".hovertext").first).to_be_visible()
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
    settle(page)
    table.click(position={"x": x, "y": y}, delay=50)


def slider(page, label):
    return page.get_by_test_id("stSidebar").get_by_role("slider", name=label)


def lane_names(page, key="gantt"):
    """The names on the bars, in the order of the schedule."""
    plot = page.locator(f".st-key-{key} .js-plotly-plot")
    expect(plot).to_be_visible()
    return plot.evaluate("(plot) => [...new Set(plot.data[0].text)]")
