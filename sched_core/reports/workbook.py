"""A run as an Excel workbook."""

import pandas as pd

from sched_core.experiments.record import Record
from sched_core.files.cells.export import Sheet, xlsx_bytes
from sched_core.files.orders.problem_tables import changeovers_of, problem_sheets
from sched_core.files.prices.tariffs import rows_of
from sched_core.metrics.indicators import INDICATORS, indicators
from sched_core.model.prices import Prices, Series
from sched_core.model.schedule import Schedule
from sched_core.reports import run_tables
from sched_core.reports.sentences import (
    describe_alternatives,
    describe_answer,
    describe_basis,
    describe_reason,
    listed_order,
)
from sched_core.reports.tables import schedule_table


def shop_floor_table(schedule: Schedule) -> pd.DataFrame:
    """The job table with a position, the start of each setup, and times as real dates."""
    table = schedule_table(schedule)
    table.insert(0, "No.", range(1, len(table) + 1))
    if calendar := schedule.instance.calendar:
        frame = schedule.to_frame()
        setups = calendar.to_clock(schedule.starts - schedule.setups)
        table.insert(table.columns.get_loc("Start"), "Setup from", setups.tz_localize(None))
        for title in ("Start", "End", "Due"):
            table[title] = [at.replace(tzinfo=None) for at in frame[f"{title.lower()}_at"]]
    return table


def indicator_table(record: Record) -> pd.DataFrame:
    titles = {name: each.title for name, each in INDICATORS.items()}
    table = indicators(record.results).round(6).rename(columns=titles)
    return table.rename_axis("Algorithm").reset_index()


def run_workbook(record: Record) -> bytes:
    schedule, name = record.chosen.schedule, f"Schedule no. {record.view.chosen + 1}"
    pairs = zip(
        run_tables.figures(schedule), run_tables.figures(listed_order(schedule)), strict=True
    )
    summary: list[list[object]] = [
        ["Run", record.name],
        ["Recommended", describe_answer(name, schedule, record.results)],
        ["Alternatives", describe_alternatives(record.options, record.view.chosen)],
    ]
    texts = {
        "Why": describe_reason(schedule),
        "Basis": describe_basis(schedule, record.view.what_if),
    }
    summary += [[title, text] for title, text in texts.items() if text]
    for own, listed in pairs:
        summary.append([own.title, round(own.value or 0, 3)])
        summary.append(["    in the listed order", listed.value and round(listed.value, 3)])
    summary += [list(row) for row in run_tables.settings_of(record).items()]
    runs = run_tables.runs_table(record)
    sheets = [
        Sheet("Summary", summary),
        Sheet.of("Shop floor", shop_floor_table(schedule)),
        Sheet.of("Front", run_tables.fronts_with_sequences(record.options)),
        Sheet.of("Indicators", indicator_table(record).assign(Parameters=runs["Parameters"])),
    ]
    if scenarios := run_tables.scenarios_of(record):
        table = run_tables.scenario_table(record.repricer, schedule, scenarios)
        sheets.append(Sheet.of("Scenarios", table))
    sheets += (problem := problem_sheets(schedule.instance))
    if len(problem) == 1 and changeovers_of(schedule.instance):
        summary.append(["Changeovers", "Too many for a workbook. The run file holds them."])
    if scenarios:
        sheets.append(_price_sheet(scenarios[0].prices))
    return xlsx_bytes(sheets)


def _price_sheet(prices: Prices) -> Sheet:
    source, title = prices.source, f"Price ({prices.currency}/kWh)"
    if isinstance(source, Series):
        steps = {f"From ({source.zone})": source.times[:-1], title: source.values.round(9)}
        return Sheet.of("Prices", pd.DataFrame(steps))
    rows = [
        ["Days", "From", "To", title],
        *rows_of(source),
        ["All other times", "", "", source.base],
    ]
    return Sheet("Prices", rows)
