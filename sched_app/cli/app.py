"""`greensched app`."""

import os
import tomllib
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Any

import click

from sched_app.state.hosting import Hosting

PACKAGE = Path(__file__).parent.parent


@click.command()
@click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, resolve_path=True),
    help="A folder of benchmark files to offer beside the examples.",
)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(1, 65535), help="By default 8501 or the next free one.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def app(data: str | None, host: str, port: int | None, no_browser: bool) -> None:
    """Open the dashboard."""
    from streamlit.web.cli import main as streamlit  # The other commands start faster without it.

    if data:
        os.environ["GREENSCHED_DATA"] = data
    flags = streamlit_flags(host, port, no_browser)
    Thread(target=_get_ready, daemon=True).start()
    streamlit(["run", str(PACKAGE / "main.py"), *flags], prog_name="streamlit")


def _get_ready() -> None:
    """While the server starts and the browser fetches the page."""
    from sched_core.running.compiling import COMPILER

    COMPILER.start()
    import_module("sched_app.main")
    import_module("sched_app.state.saved_example").warm_up()


def streamlit_flags(host: str, port: int | None, no_browser: bool) -> list[str]:
    # A wheel has the file inside the package, a checkout beside it.
    places = PACKAGE / "config" / "config.toml", PACKAGE.parent / ".streamlit" / "config.toml"
    config = tomllib.loads(next(filter(Path.is_file, places)).read_text(encoding="utf-8"))
    server = config["server"]
    # Behind a proxy too, visitors use a name that is unknown here.
    if Hosting.from_environment(host).is_shared:
        server["allowedHosts"] = ["*"]
        # Told no address to show, Streamlit would ask an outside service for the public one.
        config["browser"]["serverAddress"] = "localhost" if host in ("0.0.0.0", "::") else host
    server["address"] = host
    if port:
        server["port"] = port
    if no_browser:
        server["headless"] = True
    return list(_flags(config))


def _flags(config: dict[str, Any], prefix: str = "--") -> Iterator[str]:
    for name, value in config.items():
        if isinstance(value, dict):
            yield from _flags(value, f"{prefix}{name}.")
        else:
            for each in value if isinstance(value, list) else [value]:
                yield f"{prefix}{name}={str(each).lower() if isinstance(each, bool) else each}"
