"""A real server."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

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
