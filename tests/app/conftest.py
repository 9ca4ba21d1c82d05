"""A real server and a real browser."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import ROOT

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
STARTS = {
    "greensched": ["-c", "from sched_app.cli import main; main()", "app", "--no-browser", "--port"],
    "streamlit": ["-m", "streamlit", "run", "dashboard.py", "--server.headless=1", "--server.port"],
}
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="session")
def server(request):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, *STARTS[getattr(request, "param", "greensched")], str(port)]
    with subprocess.Popen(command, cwd=ROOT) as process:
        try:
            for _ in range(600):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


@pytest.fixture
def page(browser, server):
    """A fresh visit. It fails the test if it shows an exception or asks another host."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    visit, hosts = context.new_page(), set()
    visit.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    visit.goto(server)
    yield visit
    assert visit.get_by_test_id("stException").count() == 0
    assert hosts - {None} == {"127.0.0.1"}
    context.close()
