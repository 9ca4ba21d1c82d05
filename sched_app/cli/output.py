"""What commands put out: tables, JSON, progress and files."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.table import Table

from sched_core.errors import InputError
from sched_core.files.cells.doubts import Doubt, QuestionError
from sched_core.model.instance import Instance
from sched_core.running.background import Background
from sched_core.wording.descriptions import describe_calendar, describe_instance

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
strict_option = click.option("--strict", is_flag=True, help="End with status 2 if a doubt is open.")


def print_json(data: object) -> None:
    click.echo(json.dumps(data, allow_nan=False))


def print_questions(error: QuestionError, as_json: bool) -> None:
    if as_json and error.doubts:
        print_json({"doubts": [doubt.to_dict() for doubt in error.doubts]})


def add_doubts(doubts: Iterable[Doubt]) -> None:
    """Those about any of the command's files."""
    click.get_current_context().meta.setdefault("doubts", []).extend(doubts)


def doubts_as_json() -> list[dict[str, object]]:
    return [doubt.to_dict() for doubt in click.get_current_context().meta["doubts"]]


def print_heading(instance: Instance, notes: Iterable[str]) -> None:
    click.echo(f"{instance.name}: {describe_instance(instance)}.")
    if instance.calendar:
        click.echo(describe_calendar(instance.calendar))
    for note in notes:
        click.echo(f"Note: {note}")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> None:
    """So many first columns are `texts`, and the others numbers."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        table.add_column(header, justify="left" if index < texts else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 1000  # A file has no edge to fold at.
    console.print(table)


def warn(text: str) -> None:
    with suppress(BrokenPipeError):  # The work and its files matter more.
        click.echo(f"Warning: {text}", err=True)


def progress_bars(shown: bool) -> Progress:
    """On standard error, and only on a terminal."""
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    console = Console(stderr=True)
    return Progress(
        *columns, console=console, transient=True, disable=not (shown and console.is_terminal)
    )


def wait_for(work: Background, show_progress: Callable[[], object]) -> bool:
    """Ctrl-C stops it. Returns whether that happened."""
    stopped = False
    while work.is_running:
        try:
            show_progress()
            work.wait(0.1)
        except KeyboardInterrupt:
            work.stop()
            stopped = True
    return stopped


def output_option(flag: str, text: str) -> Callable[[Any], Any]:
    def check(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
        if path and not path.resolve().parent.is_dir():  # Said now, not after the search.
            raise click.BadParameter(f"the folder {path.parent} does not exist")
        return path

    kind = click.Path(dir_okay=False, writable=True, path_type=Path)
    return click.option(flag, type=kind, callback=check, help=text)


@contextmanager
def writing(*files: tuple[Path | None, Callable[[], bytes]]) -> Iterator[None]:
    """Write before the block prints, as a pipe may close. Faults are raised after it."""
    faults = []
    for path, content in files:
        try:
            if path:
                path.write_bytes(content())
        except OSError as error:
            faults.append(f"{path} cannot be written: {error.strerror}. Choose another path.")
    yield
    if faults:
        raise InputError(*faults)
