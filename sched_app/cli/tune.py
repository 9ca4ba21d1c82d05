"""`greensched tune`."""

from dataclasses import asdict, replace
from pathlib import Path

import click

import sched_core as sc
from sched_app.cli.output import json_option, print_json, print_table, progress_bars, wait_for, warn
from sched_app.cli.study import INTERRUPTED, worker_options
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.experiments.record import entry_for
from sched_core.experiments.study import Study
from sched_core.experiments.study_file import read_study
from sched_core.experiments.tuning import Tuning
from sched_core.plurals import counted
from sched_core.reports.tuning_report import describe_verdict, is_better, parameter_table
from sched_core.running.tuning_run import TuningRun
from sched_core.storage.holdings import Holdings
from sched_core.storage.study_store import StudyStore

USUAL_ALGORITHM, USUAL_SECONDS = "iaco-plus", 0.5


@click.command()
@click.argument("files", nargs=-1, required=True, type=Path)
@click.option(
    "-a",
    "--algorithm",
    type=click.Choice(list(ALGORITHMS)),
    help=f"[{USUAL_ALGORITHM}, or a study file's first]",
)
@click.option(
    "--minutes", default=5.0, show_default=True, help="About how long it takes, on the clock."
)
@click.option(
    "--seconds",
    type=float,
    help=f"Each run's processor time. [{USUAL_SECONDS}, or the study file's]",
)
@worker_options
@json_option
def tune(
    files: tuple[Path, ...],
    algorithm: str | None,
    minutes: float,
    seconds: float | None,
    workers: int | None,
    dask: str | None,
    as_json: bool,
) -> None:
    """Search an algorithm's parameters on the problems in FILES, or in one study file, and test the
    winner against the defaults. After Ctrl-C, the same command goes on where it stopped."""
    if len(files) == 1 and files[0].suffix == ".toml":
        base = read_study(files[0])
    else:
        base = Study(
            "Tuning", tuple(map(sc.read, files)), (entry_for(USUAL_ALGORITHM),), (1,), USUAL_SECONDS
        )
    base = replace(
        base, entries=(entry_for(algorithm) if algorithm else base.entries[0],), grid={}, seeds=(1,)
    )
    base = base if seconds is None else replace(base, seconds=seconds, iterations=None)
    run = TuningRun(Tuning(base, minutes), StudyStore(), Holdings(), workers=workers, dask=dask)
    if run.state.trials:
        click.echo(f"It goes on from {counted(len(run.state.trials), 'stored trial')}.", err=True)
    with progress_bars(shown=True) as bars:
        bar = bars.add_task("", total=1)
        run.start()
        wait_for(
            run,
            lambda: bars.update(
                bar,
                completed=run.progress,
                description=f"{run.stage}, {len(run.state.trials)} trials",
            ),
        )
    if run.store_fault:
        warn(run.store_fault)
    if run.fault:
        raise sc.InputError(run.fault)
    if not (run.test and run.winner):
        warn(
            f"Stopped after {counted(len(run.state.trials), 'trial')}. The same command goes on "
            "from here."
        )
        raise SystemExit(INTERRUPTED)
    if as_json:
        print_json(
            {
                "algorithm": run.winner.algorithm,
                "parameters": asdict(run.winner.parameters),
                "is_better": is_better(run),
                "verdict": describe_verdict(run),
                "importances": run.importances,
                "trials": len(run.state.trials),
                "tested_on": run.test.study.names,
            }
        )
        return
    table = parameter_table(run).round(2)
    click.echo(f"After {counted(len(run.state.trials), 'trial')}: {describe_verdict(run)}")
    print_table(list(table.columns), table.astype(str).itertuples(index=False))
