"""The `greensched` command."""

import atexit
import gc
import os
import sys
from importlib import import_module
from io import TextIOWrapper

import click

COMMANDS = {
    "app": "Open the dashboard.",
    "inspect": "Show how a problem's files are read.",
    "power": "Show how a series of load or generation is read.",
    "prices": "Show how a series of prices or carbon intensities is read.",
    "solve": "Find the schedules that trade lateness against energy.",
    "study": "Run a study, or go on with it where it stopped.",
    "tune": "Search an algorithm's parameters, and test the winner against the defaults.",
}
BAD_INPUT = 2
# At Python's 700 or 2,000, a sixth of a start goes on looking for garbage among what is imported.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Commands(click.Group):
    """Only the command that is given is imported, and for the list of commands none."""

    def list_commands(self, _: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, _: click.Context, name: str) -> click.Command | None:
        return getattr(import_module(f"{__name__}.{name}"), name) if name in COMMANDS else None

    def format_commands(self, _: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except ValueError as error:
            from sched_core import InputError

            if not isinstance(error, InputError):
                raise
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="greensched", prog_name="greensched")
def greensched() -> None:
    """Schedule jobs with sequence-dependent setups: lateness against energy."""


def main() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Python would look through everything once more as it ends.
    if "--json" in sys.argv:
        # HiGHS now and then prints from C. Only Python keeps the real standard output.
        sys.stdout = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
    if isinstance(sys.stdout, TextIOWrapper):  # Output to a file may have a narrow code page.
        sys.stdout.reconfigure(errors="replace")
    greensched()
