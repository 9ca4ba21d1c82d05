"""The `greensched` command."""

import os
import sys
from importlib import import_module
from io import TextIOWrapper

import click

COMMANDS = ("app", "inspect", "power", "prices", "solve", "study", "tune")
BAD_INPUT = 2


class _Commands(click.Group):
    """Nothing is imported before it is needed: `app` opens its port while the library loads."""

    def list_commands(self, _: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, _: click.Context, name: str) -> click.Command | None:
        return getattr(import_module(f"{__name__}.{name}"), name) if name in COMMANDS else None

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
    if "--json" in sys.argv:
        # HiGHS now and then prints from C. Only Python keeps the real standard output.
        sys.stdout = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
    if isinstance(sys.stdout, TextIOWrapper):  # Output to a file may have a narrow code page.
        sys.stdout.reconfigure(errors="replace")
    greensched()
