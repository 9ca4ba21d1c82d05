"""A run as one HTML file for someone who has a minute."""

from dataclasses import replace
from typing import Any

import numpy as np

from sched_core.experiments.record import Record
from sched_core.metrics.baseline import baseline_of
from sched_core.metrics.choice import useful_limit
from sched_core.metrics.indicators import scaled
from sched_core.model.schedule import Schedule
from sched_core.plots.bill.site_load import site_load_spec
from sched_core.plots.front import close_view, front_figure, is_one_point
from sched_core.plots.lanes import lanes_spec
from sched_core.plots.style import ring
from sched_core.reports import html, run_tables
from sched_core.reports.bill_parts import (
    bill_texts,
    describe_meter,
    has_bill_parts,
    has_meter_reading,
    meter_notes,
)
from sched_core.reports.sentences import (
    describe_alternatives,
    describe_answer,
    describe_basis,
    describe_reason,
)
from sched_core.reports.tables import (
    BEST,
    meanings_of,
    resource_table,
    schedule_table,
    summary_text,
)
from sched_core.reports.what_if.scenarios import scenario_columns, scenarios_of
from sched_core.wording.descriptions import describe_proof
from sched_core.wording.time_objective import (
    time_words,
)

# Together they keep the file under 8 MB.
MOST_SCHEDULES, MOST_JOB_ROWS = 40, 10_000


def report_bytes(record: Record) -> bytes:
    schedule, shown = record.recommended, _shown(record)
    drawn: dict[str, list[int]] = {}
    for index in shown:
        drawn.setdefault(record.options[index].label, []).append(index)
    fronts = {
        label: replace(
            record.results[label], front=tuple(record.options[at].schedule for at in ats)
        )
        for label, ats in drawn.items()
    }
    chosen = "edited" if record.edit else str(record.view.chosen)
    named = {str(at): (f"Schedule no. {at + 1}", record.options[at].schedule) for at in shown}
    named[chosen] = record.recommended_name, schedule
    details = {key: _detail(record, *each, key == chosen) for key, each in named.items()}
    baseline = baseline_of(schedule, record.results)
    scenarios = scenarios_of(record)
    comparison = summary_text(record.results)
    charts = {}
    if record.edit or not is_one_point(fronts):
        view = np.maximum(close_view(record.results, schedule), _point(schedule))
        charts["front"] = html.chart(front_figure(fronts, view, chosen=schedule))
    if has_meter_reading(schedule):
        charts["site"] = html.chart(site_load_spec(schedule))
    return html.render(
        "run.html",
        {
            "charts": charts,
            "points": list(drawn.values()),
            "schedules": details,
            "chosen": chosen,
        },
        title=title_of(record),
        baseline=baseline.label,
        chosen=details[chosen],
        answer=describe_answer(record.recommended_name, schedule, record.results),
        alternatives=describe_alternatives(record),
        reason=describe_reason(schedule, record.results),
        basis=describe_basis(schedule, record.view.what_if),
        figures=list(
            zip(*map(run_tables.tile_figures, (schedule, baseline.schedule)), strict=True)
        ),
        objective=schedule.objective,
        words=time_words(schedule.instance),
        resources=html.table(resource_table(schedule)) if schedule.instance.capacities else None,
        meter=describe_meter(schedule),
        meter_notes=meter_notes(schedule),
        bill=html.table(bill_texts(schedule)) if has_bill_parts(schedule) else None,
        has_front="front" in charts,
        shown=len(shown),
        found=len(record.repricer.schedules),
        proof=describe_proof(record.results),
        stopped=any(result.cancelled for result in record.results.values()),
        scenarios=scenarios and html.table(scenario_columns(record.repricer, schedule, scenarios)),
        comparison=html.table(comparison.rename_axis("Algorithm").reset_index()),
        best=BEST,
        meanings=meanings_of(comparison, schedule.instance),
        runs=html.table(run_tables.runs_table(record)),
        settings=run_tables.settings_of(record),
    )


def _point(schedule: Schedule) -> tuple[float, float]:
    return schedule.time_score, schedule.spent


def _shown(record: Record) -> list[int]:
    """The chosen schedule, and the best ones at even distances along the front's useful part, and
    its far end."""
    points = np.array([_point(each) for each in record.repricer.schedules])
    far_end, limit = len(points) - 1, useful_limit(points[:, 0], record.plan.instance)
    if len(points) > MOST_SCHEDULES and record.chosen.schedule.time_score <= limit:
        points = points[points[:, 0] <= limit]
    most = min(MOST_SCHEDULES, max(2, MOST_JOB_ROWS // len(record.plan.instance)))
    most -= len(points) <= far_end  # That takes a place of its own.
    picked = np.arange(len(points))
    if len(points) > most:
        along = scaled(points, points) @ [1, -1]
        picked = np.abs(along - np.linspace(along[0], along[-1], most)[:, None]).argmin(axis=1)
    return sorted(
        {*picked.tolist(), far_end, record.view.chosen},
        key=lambda at: record.options[at].schedule.time_score,
    )


def title_of(record: Record) -> str:
    """A name that the planner has not given is a file's, and is only the second part."""
    instance = record.plan.instance
    if record.name != instance.name:
        return record.name
    start = instance.calendar.start if instance.calendar else None
    when = f" from {start.day} {start:%B %Y}" if start else ""
    return f"Production plan{when}: {record.name.replace('_', ' ')}"


def _detail(record: Record, name: str, schedule: Schedule, is_recommended: bool) -> dict[str, Any]:
    title = name.rstrip(",")
    return {
        "title": f"{title} (recommended)" if is_recommended else title,
        "answer": describe_answer(name, schedule, record.results),
        "ring": ring(
            schedule.time_score / time_words(record.plan.instance).minutes, schedule.spent
        ),
        "gantt": html.chart(lanes_spec(schedule)),
        "jobs": html.table(schedule_table(schedule).drop(columns=["Off before", "Weight"])),
    }
