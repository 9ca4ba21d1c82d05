"""A schedule as a Gantt chart, over its power curve and its prices."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from sched_core.model.schedule import Schedule
from sched_core.plots.curves import over_curves
from sched_core.plots.lanes import lanes_spec
from sched_core.plots.style import NEUTRAL, STATE_COLOURS, Spec, literal
from sched_core.plots.time_axis import TimeAxis
from sched_core.wording.amounts import due_texts, moments, number
from sched_core.wording.lateness import late_texts

MOST_NAMED_ROWS = 70
MOST_ROWS_IN_VIEW = 20  # With more, the times are repeated above the bars.
LONGEST_LABEL = 32
CURVE_PIXELS = 100
_HOVER = "%{hovertext}<extra></extra>"


def gantt_figure(
    schedule: Schedule, until_minutes: float | None = None, *, lanes: bool = False
) -> go.Figure:
    """A row for each job in the order run, or with `lanes` one for each line. `until_minutes` puts
    two charts on one scale."""
    return go.Figure((lanes_spec if lanes else gantt_spec)(schedule, until_minutes))


def gantt_spec(schedule: Schedule, until_minutes: float | None = None) -> Spec:
    """The same as plain data, which takes a fifth of the time of a checked figure."""
    axis = TimeAxis(schedule.instance.calendar, max(until_minutes or schedule.end, 1.0))
    jobs = [schedule.instance.jobs[index] for index in schedule.order]
    labels = [f"{job.name} · {job.family}" if job.family else job.name for job in jobs]
    labels = [
        f"{line}: {label}" if line else label
        for line, label in zip(schedule.line_labels, labels, strict=True)
    ]
    is_tall = len(jobs) > MOST_ROWS_IN_VIEW
    data = [
        *_bars(schedule, axis, labels),
        # Plotly draws an axis only if a trace uses it.
        _due_marks(schedule, axis, labels) | {"xaxis": "x2" if is_tall else "x"},
    ]
    count = len(jobs)
    pixels = 560 if count > MOST_NAMED_ROWS else max(120, (13 if is_tall else 24) * count)
    rows = _row_names(labels) | {"range": [count + 0.7, 0.3]}
    spec = over_curves(schedule, axis, data, rows, pixels, CURVE_PIXELS)
    layout = spec["layout"]
    if is_tall:
        layout["xaxis2"] = axis.layout() | {
            "title": {}, "overlaying": "x", "matches": "x", "anchor": "y", "side": "top",
            "showgrid": False, "zeroline": False, "automargin": True,
            "ticksuffix": "" if axis.calendar else " h",
        }  # fmt: skip
        layout["legend"] |= {"yref": "container", "yanchor": "top"}
        layout["height"] += 24
    return spec


def _row_names(labels: list[str]) -> dict[str, Any]:
    if len(labels) > MOST_NAMED_ROWS:
        return {"title": {"text": "Position in the sequence"}}
    return {
        "tickvals": np.arange(1, len(labels) + 1),
        "ticktext": [literal(_shortened(label)) for label in labels],
        "tickfont": {"size": 11},
        # Left to choose these, Plotly measures every label, which doubles the time of a redraw.
        "tickangle": 0,
        "ticklabeloverflow": "allow",
        "title": {"text": "Job" if max(map(len, labels)) < 5 else ""},
    }


def _shortened(label: str) -> str:
    return label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"


def _bars(schedule: Schedule, axis: TimeAxis, labels: list[str]) -> list[Spec]:
    starts, setups, waits = schedule.timeline.starts.round(9), schedule.setups, schedule.waits
    tardiness, off, is_first = schedule.tardiness, schedule.switched_off, schedule.is_first
    how_late = late_texts(schedule)
    late, calendar, bars = tardiness > 0, schedule.instance.calendar, []

    def remark(state: str, row: int) -> str:
        if state == "Waiting":
            return f"<br>The machine {'is off' if off[row] or is_first[row] else 'idles'}"
        return f"<br>The job ends {how_late[row]}" if late[row] else ""

    for state, shown, begins, lengths in (
        ("Processing", ~late, starts, schedule.minutes),
        ("Processing, late", late, starts, schedule.minutes),
        ("Setup, idling", ~off & (setups > 0), starts - setups, setups),
        ("Setup, switched off", off & (setups > 0), starts - setups, setups),
        ("Waiting", waits > 0, starts - setups - waits, waits),
    ):
        rows = np.flatnonzero(shown)
        if not len(rows):
            continue
        texts = [
            f"<b>{literal(labels[row])}</b><br>{state}: {number(lengths[row], 1)} min from {begin}"
            + remark(state, row)
            for row, begin in zip(
                rows.tolist(),
                moments(calendar, schedule.in_plant_minutes(begins)[rows]),
                strict=True,
            )
        ]
        spans, bases, widths = axis.bars_on_lines(schedule, rows, begins, begins + lengths)
        bars.append(
            {
                "type": "bar", "name": state, "orientation": "h", "y": rows[spans] + 1,
                "base": bases, "x": widths, "width": max(0.8, len(labels) / 200),
                "hovertext": [texts[span] for span in spans], "hovertemplate": _HOVER,
                "marker": {"color": STATE_COLOURS[state], "line": {"width": 0}},
            }
        )  # fmt: skip
    return bars


def _due_marks(schedule: Schedule, axis: TimeAxis, labels: list[str]) -> Spec:
    """A due time outside the plan would stretch the axis; an arrow at the edge points to it."""
    due, texts = schedule.instance.due[schedule.order], due_texts(schedule.instance)
    outside = [due > axis.until, due < 0]
    return {
        "type": "scatter",
        "name": "Due time",
        "mode": "markers",
        "x": axis.places(due.clip(0, axis.until), ending=True),
        "y": np.where(np.isfinite(due), np.arange(1, len(due) + 1), np.nan),
        "marker": {
            "symbol": np.select(outside, ["triangle-right", "triangle-left"], "diamond-tall"),
            "color": NEUTRAL,
            "size": 7 if len(due) <= 100 else 3,
        },
        "hovertext": [
            f"<b>{literal(label)}</b><br>"
            + (f"Due at {texts[job]}" if texts[job] else "No due time")
            for label, job in zip(labels, schedule.order, strict=True)
        ],
        "hovertemplate": _HOVER,
    }
