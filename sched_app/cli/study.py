"""`greensched study`."""

import json
from dataclasses import replace
from pathlib import Path

import click

import sched_core as sc
from sched_app.cli.flags import Decorator, decorated
from sched_app.cli.output import (
    json_option,
    output_option,
    print_table,
    progress_bars,
    wait_for,
    warn,
    writing,
)
from sched_core.experiments.study_file import PAPER_STUDY, read_study
from sched_core.files.cells.export import csv_bytes
from sched_core.plurals import counted
from sched_core.reports import study_tables
from sched_core.reports.bill_parts import notes_of
from sched_core.reports.study_report import study_report_bytes
from sched_core.reports.tables import BEST
from sched_core.running.study_results import MEASURES, StudyResults
from sched_core.running.study_run import StudyRun, expected_seconds
from sched_core.storage.study_store import StudyStore
from sched_core.wording.amounts import duration
from sched_core.wording.descriptions import name_terms

INTERRUPTED = 130
worker_options: Decorator = decorated(
    click.option("--workers", type=click.IntRange(1, 1024), help="Runs at a time. [all cores]"),
    click.option("--dask", metavar="ADDRESS", help="A Dask scheduler, whose workers do the runs."),
)


@click.command()
@click.argument("file", type=Path)
@worker_options
@click.option(
    "--seconds", type=float, help="Equal time for each run, in place of the file's limit."
)
@click.option("--iterations", type=int, help="Equal iterations, in place of the file's limit.")
@click.option("--data", type=Path, metavar="DIR", help="Where the file's paths start. [its folder]")
@click.option(
    "--measure",
    type=click.Choice(list(MEASURES)),
    default="igd_plus",
    show_default=True,
    help="What is ranked and tested.",
)
@output_option("--csv", "A row for each run.")
@output_option("--xlsx", "A workbook of all tables and tests.")
@output_option("--latex", "The tables in LaTeX.")
@output_option("--report", "An HTML report.")
@json_option
def study(
    file: Path,
    workers: int | None,
    dask: str | None,
    seconds: float | None,
    iterations: int | None,
    data: Path | None,
    measure: str,
    as_json: bool,
    **outputs: Path | None,
) -> None:
    """Run the study in FILE, or go on with it where it stopped.

    FILE "paper" is the IACO paper's experiment, on the instances in --data.
    """
    if workers and dask:
        raise sc.InputError("Give either --workers or --dask, not both.")
    if file == Path("paper") and not file.is_file():
        file, data = PAPER_STUDY, data or Path()
    planned = read_study(file, data)
    if seconds is not None or iterations is not None:
        planned = replace(planned, seconds=seconds, iterations=iterations)
    run = StudyRun(planned, StudyStore(), workers=workers, dask=dask)
    _announce(run, dask)
    with progress_bars(shown=True) as bars:
        bar = bars.add_task("Runs", total=run.study.size)
        run.start()
        stopped = wait_for(run, lambda: bars.update(bar, completed=run.done))
    results = run.results()
    for fault in filter(None, [run.store_fault, *results.describe_failures()]):
        warn(fault)
    if run.fault:
        raise sc.InputError(run.fault)
    files = [
        (outputs["csv"], lambda: csv_bytes(results.named_runs)),
        (outputs["xlsx"], lambda: study_tables.study_workbook(results)),
        (outputs["latex"], lambda: study_tables.latex(results).encode()),
        (outputs["report"], lambda: study_report_bytes(results, measure)),
    ]
    with writing(*files if results.finished else []):
        if as_json:
            _print_json(results)
        elif results.finished:
            _print_tables(results, measure)
    if stopped:
        warn(f"Stopped after {counted(run.done, 'run')}. The same command goes on from here.")
        raise SystemExit(INTERRUPTED)
    if not results.finished:
        raise sc.InputError("Every run failed.")


def _announce(run: StudyRun, dask: str | None) -> None:
    lines = [f"{run.study.name}: {run.study.describe()}."]
    if terms := name_terms(run.study.pricing):
        lines.append(f"It plans for {', '.join(terms)}.")
    if run.done_before:
        lines.append(f"{run.done_before:,} of them are already stored.")
    if pending := run.pending:
        seconds = expected_seconds(run.study, pending)
        where = f"on {counted(run.workers, 'worker')}"
        lines.append(
            f"It takes about {duration(seconds)} of processor time on the cluster."
            if dask
            else f"It takes about {duration(seconds / run.workers)} {where}."
        )
    click.echo(" ".join(lines), err=True)
    for note in notes_of(run.study.pricing):
        click.echo(f"Note: {note}", err=True)


def _print_json(results: StudyResults) -> None:
    """A run at a time: all of a large study would not fit into memory."""
    study = results.study
    click.echo('{"runs": [', nl=False)
    for at, (task, result) in enumerate(
        zip(results.finished, results.whole(results.finished), strict=True)
    ):
        run = result.to_dict() | {
            "instance": study.names[task.instance],
            "label": study.labels[task.variant],
        }
        if at:
            click.echo(", ", nl=False)
        click.echo(json.dumps(run, allow_nan=False), nl=False)
    failures = [
        {
            "instance": study.names[t.instance],
            "label": study.labels[t.variant],
            "seed": t.seed,
            "reason": why,
        }
        for t, why in results.failures
    ]
    click.echo(f'], "failures": {json.dumps(failures)}}}')


def _print_tables(results: StudyResults, measure: str) -> None:
    for name in dict.fromkeys(["sp", "gd", measure]):
        cells = study_tables.cell_texts(results, name)
        cells = cells.T if cells.shape[1] > len(cells) else cells
        click.echo(f"{study_tables.describe_cells(results, name)} {BEST} marks a problem's best.")
        print_table(["", *cells.columns], cells.itertuples(name=None))
    verdicts = results.verdicts(measure)
    ranks = ", ".join(f"{label} {rank:.2f}" for label, rank in verdicts.ranks.items())
    lines = [study_tables.headline(results, measure), f"Average ranks: {ranks}."]
    click.echo(
        "\n".join(
            [*lines, *study_tables.findings(verdicts), study_tables.describe_method(verdicts)]
        )
    )
