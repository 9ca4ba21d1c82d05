"""`greensched solve`. Its flags for the machine and the algorithms come from their dataclasses."""

import time
from collections.abc import Callable
from typing import Any

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

import sched_core as sc
from sched_app.cli.output import json_option, print_heading, print_json, print_table
from sched_app.cli.problem import takes_problem
from sched_app.formats import BEST, summary_text
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget
from sched_core.algorithms.solve import compile_kernels
from sched_core.experiments.comparison import Comparison, Entry, Plan
from sched_core.metrics.choice import choose, options_of
from sched_core.model.settings import Setting
from sched_core.plots.wording import describe_proof, tardiness_unit

MOST_ROWS = 25
PARAMETERS = {
    name: setting
    for algorithm in ALGORITHMS.values()
    for name, setting in algorithm.parameters.described().items()
}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _takers(name: str) -> list[str]:
    return [each.name for each in ALGORITHMS.values() if name in each.parameters.described()]


def _option(name: str, setting: Setting) -> Callable[[Any], Any]:
    defaults = [
        f"{taker}: {ALGORITHMS[taker].parameters.described()[name].default}"
        for taker in _takers(name)
    ]
    text = f"{setting.label}. {setting.help} [{', '.join(defaults) or setting.default}]"
    if isinstance(setting.default, bool):
        return click.option(f"{_flag(name)}/--no-{_flag(name)[2:]}", default=None, help=text)
    kind = click.Choice(setting.choices) if setting.choices else type(setting.default)
    return click.option(_flag(name), type=kind, help=text)


def _settings_options(command: Any) -> Any:
    for name, setting in reversed((PARAMETERS | sc.Machine.described()).items()):
        command = _option(name, setting)(command)
    return command


@click.command()
@takes_problem
@click.option(
    "-a", "--algorithm", "algorithms", multiple=True, default=["auto"], show_default=True,
    type=click.Choice(list(ALGORITHMS)), help="Repeat it to compare several.",
)  # fmt: skip
@click.option("--seconds", type=float, help="Each run's processor time. [5]")
@click.option("--iterations", type=int, help="Instead of --seconds; gives repeatable fronts.")
@click.option("--seed", default=1, show_default=True, help="Decides the random choices.")
@click.option("--threads", default=1, show_default=True, help="The cores that auto uses.")
@_settings_options
@json_option
def solve(
    instance: sc.Instance,
    algorithms: tuple[str, ...],
    seconds: float | None,
    iterations: int | None,
    seed: int,
    threads: int,
    as_json: bool,
    **settings: Any,
) -> None:
    """Find the schedules of FILE that trade lateness against energy. Ctrl-C keeps those found."""
    given = {name: value for name, value in settings.items() if value is not None}
    machine = sc.Machine(**{name: given[name] for name in given if name not in PARAMETERS})
    entries = _entries(list(dict.fromkeys(algorithms)), given)
    plan = Plan(instance, machine, entries, Budget(seconds, iterations, seed, threads))
    comparison = _run(plan, show_progress=not as_json)
    if comparison.failures:
        raise click.ClickException("; ".join(map(" failed. ".join, comparison.failures.items())))
    if as_json:
        runs = [result.to_dict() for result in comparison.results.values()]
        print_json({"runs": runs, "notes": list(instance.notes)})
    else:
        print_heading(instance)
        _print_results(comparison.results)


def _entries(algorithms: list[str], given: dict[str, Any]) -> tuple[Entry, ...]:
    for name in given:
        if name in PARAMETERS and not set(_takers(name)) & set(algorithms):
            raise sc.InputError(
                f"{_flag(name)} has no effect on {', '.join(algorithms)}. "
                f"Add -a {' or -a '.join(_takers(name))}, or leave it out."
            )
    entries = []
    for algorithm in map(ALGORITHMS.__getitem__, algorithms):
        own = {name: given[name] for name in algorithm.parameters.described() if name in given}
        entries.append(Entry(algorithm.title, algorithm.name, algorithm.parameters(**own)))
    return tuple(entries)


def _run(plan: Plan, show_progress: bool) -> Comparison:
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn()
    console = Console(stderr=True)
    hidden = not (show_progress and console.is_terminal)
    with Progress(*columns, console=console, transient=True, disable=hidden) as bars:
        compiling = bars.add_task("Compiling (slow on first use only)", total=None)
        for entry in plan.entries:
            compile_kernels(entry.algorithm)
        bars.remove_task(compiling)
        tasks = {entry.label: bars.add_task(entry.label, total=1) for entry in plan.entries}
        comparison = Comparison(plan)
        while comparison.is_running:
            try:
                for label, share in comparison.progress.items():
                    bars.update(tasks[label], completed=share)
                time.sleep(0.05)
            except KeyboardInterrupt:
                comparison.stop()
    return comparison


def _print_results(results: dict[str, sc.Result]) -> None:
    best = [option for option in options_of(results) if option.is_best]
    unit = tardiness_unit(best[0].schedule.instance)
    shown = sorted({round(row * (len(best) - 1) / (MOST_ROWS - 1)) for row in range(MOST_ROWS)})
    print_table(
        ["Found by", f"Tardiness ({unit.name})", "Between jobs (kWh)", "In all (kWh)", "Late jobs"],
        (
            [label, unit.text(s.twt), f"{s.gap_kwh:,.3f}", f"{s.energy_kwh:,.3f}", str(s.late_jobs)]
            for label, s, _ in map(best.__getitem__, shown)
        ),
    )
    if len(shown) < len(best):
        click.echo(f"These are {len(shown)} of the {len(best)} best schedules; --json gives all.")
    for name, weight in (("Least late", 0), ("Balanced", 0.5), ("Least energy", 1)):
        click.echo(f"{name}: {', '.join(best[choose(best, weight)].schedule.sequence)}")
    if proof := describe_proof(results):
        click.echo(proof)
    cells = summary_text(results)
    if len(results) > 1:
        print_table(["Algorithm", *cells.columns], cells.itertuples(name=None))
        click.echo(f"{BEST} marks the best of each column.")
