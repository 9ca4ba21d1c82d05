"""A run as an Excel workbook."""

import re

import pandas as pd

from sched_core.experiments.record import Record
from sched_core.files.cells.export import Sheet, xlsx_bytes
from sched_core.files.orders.problem_tables import fits_workbook, problem_sheets, sides_of
from sched_core.files.prices.tariffs import rows_of
from sched_core.metrics.baseline import baseline_of
from sched_core.metrics.indicators import INDICATORS, indicators
from sched_core.model.prices import Prices, Series
from sched_core.model.schedule import Schedule
from sched_core.reports import run_tables
from sched_core.reports.bill_parts import describe_meter, meter_tables
from sched_core.reports.sentences import (
    describe_alternatives,
    describe_answer,
    describe_basis,
    describe_reason,
)
from sched_core.reports.tables import resource_table, schedule_table
from sched_core.reports.what_if.scenarios import scenario_table, scenarios_of
from sched_core.wording.tariffs import name_months, seasons_of


def shop_floor_table(schedule: Schedule) -> pd.DataFrame:
    """The job table with a position, the start of each setup, and times as real dates."""
    table = schedule_table(schedule)
    table.insert(
        0, "No.", [at + 1 for _, part in schedule.parts() for at in range(part.stop - part.start)]
    )
    if calendar := schedule.instance.calendar:
        frame = schedule.to_frame()
        setups = calendar.to_clock(schedule.setup_starts)
        table.insert(table.columns.get_loc("Start"), "Setup from", setups.tz_localize(None))
        for title in ("Start", "End", "Due"):
            table[title] = [
                None if pd.isna(at) else at.replace(tzinfo=None)
                for at in frame[f"{title.lower()}_at"]
            ]
    return table


def indicator_table(record: Record) -> pd.DataFrame:
    titles = {name: each.title for name, each in INDICATORS.items()}
    table = indicators(record.results).round(6).rename(columns=titles)
    return table.rename_axis("Algorithm").reset_index()


def _line_sheets(schedule: Schedule, shop_floor: pd.DataFrame) -> list[Sheet]:
    """A list to print for each line. Its number keeps the sheets' names apart."""
    sheets = []
    for line, part in schedule.parts():
        if not (label := schedule.instance.line_labels[line]):
            continue  # The whole list is already that of a sole line.
        table = shop_floor.iloc[part].drop(columns=["Line", "Weight", "kWh"])
        name = re.sub(r"[\\/*?:\[\]']", " ", f"{line + 1} {label}")[:31].strip()
        sheets.append(Sheet.of(name, table.loc[:, ~table.columns.str.startswith("Cost")]))
    return sheets


def run_workbook(record: Record) -> bytes:
    schedule, name = record.recommended, record.recommended_name
    baseline = baseline_of(schedule, record.results)
    pairs = zip(run_tables.figures(schedule), run_tables.figures(baseline.schedule), strict=True)
    summary: list[list[object]] = [
        ["Run", record.name],
        ["Recommended", describe_answer(name, schedule, record.results)],
        ["Alternatives", describe_alternatives(record)],
    ]
    texts = {
        "Why": describe_reason(schedule, record.results),
        "At the meter": " ".join(describe_meter(schedule)),
        "Basis": describe_basis(schedule, record.view.what_if),
    }
    summary += [[title, text] for title, text in texts.items() if text]
    for own, before in pairs:
        summary.append([own.title, round(own.value or 0, 3)])
        summary.append([f"    {baseline.label}", before.value and round(before.value, 3)])
    summary += [list(row) for row in run_tables.settings_of(record).items()]
    runs = run_tables.runs_table(record)
    sheets = [
        Sheet("Summary", summary),
        Sheet.of("Shop floor", shop_floor := shop_floor_table(schedule)),
        *_line_sheets(schedule, shop_floor),
        Sheet.of("Front", run_tables.fronts_with_sequences(record.options)),
        Sheet.of("Indicators", indicator_table(record).assign(Parameters=runs["Parameters"])),
    ]
    sheets += [Sheet.of(title, table(schedule)) for title, table in meter_tables(schedule).items()]
    if schedule.instance.capacities:
        sheets.append(Sheet.of("Resource use", resource_table(schedule)))
    if scenarios := scenarios_of(record):
        table = scenario_table(record.repricer, schedule, scenarios)
        sheets.append(Sheet.of("Scenarios", table))
    sheets += problem_sheets(schedule.instance)
    if not all(map(fits_workbook, sides_of(schedule.instance).values())):
        summary.append(["Changeovers", "Too many for a workbook. The run file holds them."])
    if scenarios:
        sheets.append(_price_sheet(scenarios[0].prices))
    return xlsx_bytes(sheets)


def _price_sheet(prices: Prices) -> Sheet:
    source, title = prices.source, f"Price ({prices.currency}/kWh)"
    if isinstance(source, Series):
        steps = {f"From ({source.zone})": source.times[:-1], title: source.values.round(9)}
        return Sheet.of("Prices", pd.DataFrame(steps))
    rows: list[list[object]] = [["Days", "From", "To", title]]
    for months, tariff in seasons_of(source):
        own = [*rows_of(tariff), ("All other times", "", "", tariff.base)]
        rows += [[*row, name_months(months)] if source.seasons else [*row] for row in own]
    if source.seasons:
        rows[0].append("Months")
    return Sheet("Prices", rows)
