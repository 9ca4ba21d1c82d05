"""The `greensched` command."""

import os
import sys

import click

import sched_core as sc
from sched_app.cli.app import app
from sched_app.cli.inspect import inspect
from sched_app.cli.prices import prices
from sched_app.cli.solve import solve
from sched_app.cli.study import study

BAD_INPUT = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except sc.InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)


@click.group(
    cls=_Commands,
    commands=[app, inspect, prices, solve, study],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(sc.__version__, prog_name="greensched")
def greensched() -> None:
    """Schedule one machine with sequence-dependent setups: lateness against energy."""


def main() -> None:
    if "--json" in sys.argv:
        # HiGHS now and then prints from C. Only Python keeps the real standard output.
        sys.stdout = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
    greensched()
