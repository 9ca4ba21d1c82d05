"""A run as one HTML file for someone who has a minute."""

from dataclasses import replace
from typing import Any

import numpy as np

from sched_core.experiments.record import Record
from sched_core.metrics.indicators import scaled
from sched_core.plots.front import front_figure
from sched_core.plots.gantt import gantt_spec
from sched_core.plots.style import ring
from sched_core.reports import html, run_tables
from sched_core.reports.sentences import (
    describe_alternatives,
    describe_answer,
    describe_basis,
    describe_reason,
    listed_order,
)
from sched_core.reports.tables import BEST, meanings_of, schedule_table, summary_text
from sched_core.wording.amounts import tardiness_unit
from sched_core.wording.descriptions import describe_proof

# Together they keep the file under 8 MB.
MOST_SCHEDULES, MOST_JOB_ROWS = 40, 10_000


def report_bytes(record: Record) -> bytes:
    schedule, shown = record.chosen.schedule, _shown(record)
    drawn: dict[str, list[int]] = {}
    for index in shown:
        drawn.setdefault(record.options[index].label, []).append(index)
    fronts = {
        label: replace(
            record.results[label], front=tuple(record.options[at].schedule for at in ats)
        )
        for label, ats in drawn.items()
    }
    details = {str(index): _detail(record, index) for index in shown}
    scenarios = run_tables.scenarios_of(record)
    comparison = summary_text(record.results)
    return html.render(
        "run.html",
        {
            "charts": {"front": html.chart(front_figure(fronts, chosen=schedule))},
            "points": list(drawn.values()),
            "schedules": details,
            "chosen": record.view.chosen,
        },
        title=record.name,
        chosen=details[str(record.view.chosen)],
        answer=describe_answer(f"Schedule no. {record.view.chosen + 1}", schedule, record.results),
        alternatives=describe_alternatives(record.options, record.view.chosen),
        reason=describe_reason(schedule),
        basis=describe_basis(schedule, record.view.what_if),
        figures=list(
            zip(*map(run_tables.figures, (schedule, listed_order(schedule))), strict=True)
        ),
        objective=schedule.objective,
        shown=len(shown),
        found=len(record.repricer.schedules),
        proof=describe_proof(record.results),
        stopped=any(result.cancelled for result in record.results.values()),
        scenarios=scenarios
        and html.table(run_tables.scenario_columns(record.repricer, schedule, scenarios)),
        comparison=html.table(comparison.rename_axis("Algorithm").reset_index()),
        best=BEST,
        meanings=meanings_of(comparison),
        runs=html.table(run_tables.runs_table(record)),
        settings=run_tables.settings_of(record),
    )


def _shown(record: Record) -> list[int]:
    """The chosen schedule, and the best ones at even distances along the front."""
    points = np.array([(each.twt, each.spent) for each in record.repricer.schedules])
    most = min(MOST_SCHEDULES, max(2, MOST_JOB_ROWS // len(record.plan.instance)))
    picked = np.arange(len(points))
    if len(points) > most:
        along = scaled(points, points) @ [1, -1]
        picked = np.abs(along - np.linspace(along[0], along[-1], most)[:, None]).argmin(axis=1)
    return sorted(
        {*picked.tolist(), record.view.chosen}, key=lambda at: record.options[at].schedule.twt
    )


def _detail(record: Record, index: int) -> dict[str, Any]:
    schedule, name = record.options[index].schedule, f"Schedule no. {index + 1}"
    return {
        "title": name + " (recommended)" * (index == record.view.chosen),
        "answer": describe_answer(name, schedule, record.results),
        "ring": ring(schedule.twt / tardiness_unit(schedule.instance).minutes, schedule.spent),
        "gantt": html.chart(gantt_spec(schedule)),
        "jobs": html.table(schedule_table(schedule).drop(columns=["Off before", "Weight"])),
    }
