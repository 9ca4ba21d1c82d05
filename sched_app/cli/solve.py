"""`greensched solve`. Its flags for the machine and the algorithms come from their dataclasses."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import sched_core as sc
from sched_app.cli import output
from sched_app.cli.flags import decorated
from sched_app.cli.output import print_table
from sched_app.cli.prices import takes_pricing
from sched_app.cli.problem import takes_problem, usual_machine
from sched_app.cli.solve_help import SectionedCommand
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget
from sched_core.algorithms.solve import compile_for
from sched_core.experiments.record import Entry, Plan, Record, entry_for
from sched_core.files.orders.plan_times import parse_downtime, parse_finish_by
from sched_core.metrics.choice import highlights
from sched_core.model.settings import Setting
from sched_core.planning.carrying import carried_over
from sched_core.planning.deriving import derive
from sched_core.planning.events import Situation
from sched_core.reports.bill_parts import (
    bill_texts,
    describe_meter,
    has_bill_parts,
    meter_notes,
    notes_of,
)
from sched_core.reports.plan_sentences import describe_moves
from sched_core.reports.run_tables import figures, settings_of
from sched_core.reports.sentences import describe_answer, describe_gain_from_prices, describe_start
from sched_core.reports.tables import BEST, summary_text
from sched_core.reports.what_if.trade_off import describe_no_trade_off
from sched_core.reports.workbook import run_workbook
from sched_core.running.comparison import Comparison
from sched_core.storage.run_file import run_file_bytes
from sched_core.storage.store import Store
from sched_core.wording.carrying import noted_start
from sched_core.wording.descriptions import (
    MADE_UP_POWERS,
    describe_proof,
    describe_sequence,
    has_made_up_powers,
)
from sched_core.wording.events import describe_event, describe_setbacks
from sched_core.wording.time_objective import (
    time_words,
)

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


@click.command(cls=SectionedCommand)
@takes_problem
@takes_pricing
@click.option(
    "-a", "--algorithm", "algorithms", multiple=True, default=["auto"], show_default=True,
    type=click.Choice(list(ALGORITHMS)), help="Repeat it to compare several.",
)  # fmt: skip
@click.option("--seconds", type=float, help="Each run's processor time. [5]")
@click.option("--iterations", type=int, help="Instead of --seconds; gives repeatable fronts.")
@click.option("--seed", default=1, show_default=True, help="Decides the random choices.")
@click.option("--threads", default=1, show_default=True, help="The cores that auto uses.")
@click.option("--start-from", metavar="PLAN", help="A run file, or a table of job names in order.")
@click.option("--freeze-until", metavar="TIME", help="Freeze the jobs that PLAN begins by then.")
@click.option(
    "--down", multiple=True, metavar="LINE=FROM to UNTIL",
    help="A line is down; on one machine, leave out LINE=. Repeat it for more.",
)  # fmt: skip
@decorated(*(_option(*each) for each in (PARAMETERS | sc.Machine.described()).items()))
@output.output_option("--report", "Write an HTML report on the least-late or quickest schedule.")
@output.output_option("--xlsx", "Write a workbook.")
@output.output_option("--run-file", "Write a run file, which the dashboard imports.")
@click.option("--no-save", is_flag=True, help="Keep the run off the Saved page.")
@output.json_option
def solve(
    instance: sc.Instance,
    pricing: sc.Pricing | None,
    algorithms: tuple[str, ...],
    seconds: float | None,
    iterations: int | None,
    seed: int,
    threads: int,
    start_from: str | None,
    freeze_until: str | None,
    down: tuple[str, ...],
    report: Path | None,
    xlsx: Path | None,
    run_file: Path | None,
    no_save: bool,
    as_json: bool,
    **settings: Any,
) -> None:
    """Find the schedules of FILE that trade lateness against energy. Ctrl-C keeps those found."""
    given = {name: value for name, value in settings.items() if value is not None}
    machine = replace(
        usual_machine(), **{name: given[name] for name in given if name not in PARAMETERS}
    )
    entries = _entries(list(dict.fromkeys(algorithms)), pricing, given)
    stops = [parse_downtime(text, instance) for text in down]
    situation, start = Situation(instance).with_events(stops), None
    if start_from:
        until = parse_finish_by(freeze_until, instance, None, "freeze") if freeze_until else None
        earlier = sc.read_plan(start_from)
        start = noted_start(carried_over(earlier, instance, machine, pricing, until, stops))
        situation = start.situation or situation
    elif freeze_until:
        raise sc.InputError("--freeze-until needs the plan to freeze. Give it (--start-from PLAN).")
    derived = derive(situation)
    instance = derived.instance
    budget = Budget(seconds, iterations, seed, threads)
    plan = Plan(instance, machine, entries, budget, pricing, start, situation)
    record = _run(Comparison(plan, None if no_save else Store()), show_progress=not as_json)
    notes = [
        *instance.notes,
        *(f"{describe_event(event, instance)}." for event in situation.events),
        *(start.notes if start else describe_setbacks(derived)),
        *(note for each in record.results.values() for note in each.notes),
    ]
    if instance.time_objective == "tardiness" and all(job.due is None for job in instance.jobs):
        notes.append(
            "No job has a due time, so no plan is late. To finish soonest, add --time-objective "
            "makespan."
        )
    notes += _pricing_notes(record)
    with output.writing(
        (report, lambda: _report(record)),
        (xlsx, lambda: run_workbook(record)),
        (run_file, lambda: run_file_bytes(record)),
    ):
        if as_json:
            runs = [result.to_dict() for result in record.results.values()]
            output.print_json(
                {
                    "runs": runs,
                    "notes": list(dict.fromkeys(notes)),
                    "doubts": output.doubts_as_json(),
                    "failures": record.failures,
                }
            )
        else:
            output.print_heading(instance, dict.fromkeys(notes))
            _print_results(record)


def _pricing_notes(record: Record) -> list[str]:
    pricing, notes = record.plan.pricing, notes_of(record.plan.pricing)
    if pricing and (pricing.prices or pricing.carbon or pricing.has_own_power):
        notes += filter(None, [describe_start(pricing, record.plan.instance)])
    longest = max((each.schedule for each in record.options), key=lambda each: each.end)
    return notes + meter_notes(longest)


def _report(record: Record) -> bytes:
    from sched_core.reports.report import report_bytes  # Only a report needs Plotly and Jinja.

    return report_bytes(record)


def _entries(
    algorithms: list[str], pricing: sc.Pricing | None, given: dict[str, Any]
) -> tuple[Entry, ...]:
    for name in given:
        if name in PARAMETERS and not set(_takers(name)) & set(algorithms):
            raise sc.InputError(
                f"{_flag(name)} has no effect on {', '.join(algorithms)}. "
                f"Add -a {' or -a '.join(_takers(name))}, or leave it out."
            )
    return tuple(
        entry_for(name, pricing, {key: given[key] for key in given if name in _takers(key)})
        for name in algorithms
    )


def _run(comparison: Comparison, show_progress: bool) -> Record:
    plan = comparison.plan
    with output.progress_bars(show_progress) as bars:
        compiling = bars.add_task("Compiling (slow on first use only)", total=None)
        for entry in plan.entries:
            compile_for(entry.algorithm, plan.instance, plan.pricing)
        bars.remove_task(compiling)
        tasks = {entry.label: bars.add_task(entry.label, total=1) for entry in plan.entries}

        def show() -> None:
            for label, share in comparison.progress.items():
                bars.update(tasks[label], completed=share)

        comparison.start()
        output.wait_for(comparison, show)
    if not comparison.record:
        faults = list(dict.fromkeys(comparison.failures.values()))
        if comparison.has_bad_input:
            raise sc.InputError(*faults)
        raise click.ClickException("\n".join(faults) or "Stopped before anything was found.")
    for label, reason in comparison.failures.items():
        output.warn(f"{label} failed. {reason}")
    if comparison.store_fault:
        output.warn(f"This run is not saved. {comparison.store_fault}")
    return comparison.record


def _print_results(record: Record) -> None:
    results, best = record.results, [option for option in record.options if option.is_best]
    first = best[0].schedule
    words = time_words(first.instance)
    click.echo(describe_answer(f"The {words.best_as_adjective} schedule", first, results))
    is_priced = first.pricing and first.pricing.minimised
    if is_priced and (gain := describe_gain_from_prices(first, results)):
        click.echo(gain)
    for sentence in describe_meter(first):
        click.echo(sentence)
    if has_bill_parts(first):
        parts = bill_texts(first)
        print_table(list(parts.columns), parts.itertuples(index=False, name=None), texts=2)
    if record.plan.start:
        click.echo(describe_moves(record.plan.start.schedule, first))
    if not first.pricing and has_made_up_powers(first.instance, first.machine):
        click.echo(
            f"{MADE_UP_POWERS} Give yours (--idle-kw, --switch-kwh), or use --objective "
            "changeovers."
        )
    if finish_by := settings_of(record).get("Finish by"):
        click.echo(f"Finish by {finish_by}")
    shown = sorted({round(row * (len(best) - 1) / (MOST_ROWS - 1)) for row in range(MOST_ROWS)})
    print_table(
        ["Found by", *(each.title for each in figures(first))],
        ([best[at].label, *(each.text for each in figures(best[at].schedule))] for at in shown),
    )
    if len(shown) < len(best):
        click.echo(f"These are {len(shown)} of the {len(best)} best schedules; --json gives all.")
    for name, at in highlights(best).items():
        if not name.startswith("Nearly"):
            click.echo(f"{name}: {describe_sequence(best[at].schedule)}")
    if len(best) == 1:
        click.echo(describe_no_trade_off(results))
    if proof := describe_proof(results):
        click.echo(proof)
    if len(results) > 1:
        cells = summary_text(results)
        print_table(["Algorithm", *cells.columns], cells.itertuples(name=None))
        click.echo(f"{BEST} marks the best of each column.")
