"""A real server, and visits to it."""

import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit

import pytest

from tests.helpers import ROOT, free_port

STARTS = {
    "greensched": ["-c", "from sched_app.cli import main; main()", "app", "--no-browser", "--port"],
    "streamlit": ["-m", "streamlit", "run", "dashboard.py", "--server.headless=1", "--server.port"],
}


@contextmanager
def serving(home, start="greensched", **settings):
    port = free_port()
    clean = {
        name: value for name, value in os.environ.items() if not name.startswith("GREENSCHED_")
    }
    environment = clean | {"GREENSCHED_HOME": str(home)} | settings
    command = [sys.executable, *STARTS[start], str(port)]
    with subprocess.Popen(command, cwd=ROOT, env=environment) as process:
        try:
            for _ in range(600):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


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
    return visit(server)
