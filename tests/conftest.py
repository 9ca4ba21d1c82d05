import os
import shutil
from contextlib import ExitStack
from urllib.parse import quote, urlsplit

import pytest
from hypothesis import settings
from playwright.sync_api import expect, sync_playwright

from tests.app.browsing import follow_reruns
from tests.serving import serving

PLANT_WEEK = "Made-up: a plant's week"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own store, or follows their settings."""
    for name in [name for name in os.environ if name.startswith("GREENSCHED_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GREENSCHED_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    expect.set_options(timeout=30_000)
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*quiet, "--disable-gpu"])


@pytest.fixture
def serve(home):
    """Starts servers of the test's own."""
    with ExitStack() as stack:
        yield lambda *start, **settings: stack.enter_context(serving(home, *start, **settings))


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("home")) as address:
        yield address


@pytest.fixture
def visit(browser):
    """Opens fresh visits. One that shows an exception or asks another host fails the test."""
    pages, hosts = [], set()

    def open_page(url):
        size = {"width": 1366, "height": 768}
        page = browser.new_context(
            viewport=size, timezone_id="Europe/Berlin", reduced_motion="reduce"
        ).new_page()
        page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        follow_reruns(page)
        page.goto(url)
        pages.append(page)
        return page

    yield open_page
    exceptions = [page.get_by_test_id("stException").count() for page in pages]
    for page in pages:
        page.context.close()
    assert not any(exceptions)
    assert hosts - {None} == {"127.0.0.1"}


@pytest.fixture
def page(visit, server):
    """On the smaller week, which has no saved run and is quicker to solve and draw."""
    return visit(f"{server}/?problem={quote(PLANT_WEEK)}")
