"""A schedule as a Gantt chart, over its power curve."""

import numpy as np
import plotly.graph_objects as go

from sched_core.metrics.energy import power_steps
from sched_core.model.schedule import Schedule
from sched_core.plots.style import NEUTRAL, STATE_COLOURS, finish, literal

MOST_NAMED_ROWS = 70
POWER_PIXELS = 100


def gantt_figure(schedule: Schedule, until_minutes: float | None = None) -> go.Figure:
    """A row for each job, in the order run. `until_minutes` puts two charts on one scale."""
    names = np.array([literal(name) for name in schedule.sequence])
    rows = np.arange(1, len(names) + 1)
    starts, setups, late = schedule.starts, schedule.setups, schedule.tardiness > 0
    off, due = schedule.switched_off, schedule.instance.due[schedule.order]
    figure = go.Figure()
    for state, shown, begin, length in (
        ("Processing", ~late, starts, schedule.minutes),
        ("Processing, late", late, starts, schedule.minutes),
        ("Setup, idling", ~off & (setups > 0), starts - setups, setups),
        ("Setup, switched off", off, starts - setups, setups),
    ):
        if shown.any():
            figure.add_bar(
                name=state, orientation="h", y=rows[shown], base=begin[shown] / 60,
                x=length[shown] / 60, width=max(0.8, len(rows) / 200), hovertext=names[shown],
                marker={"color": STATE_COLOURS[state], "line": {"width": 0}},
                customdata=np.column_stack([length, due / 60, schedule.tardiness])[shown],
                hovertemplate=f"<b>Job %{{hovertext}}</b><br>{state}: %{{customdata[0]:,.4~g}} min "
                "from %{base:,.2f} h<br>Due at %{customdata[1]:,.2f} h, "
                "%{customdata[2]:,.0f} min late<extra></extra>",
            )  # fmt: skip
    until = max(until_minutes or schedule.ends[-1], 1.0)
    # A due time outside the plan would stretch the axis; an arrow at the edge points to it.
    arrows = np.select([due > until, due < 0], ["triangle-right", "triangle-left"], "diamond-tall")
    figure.add_scatter(
        name="Due time", mode="markers", x=due.clip(0, until) / 60, y=rows, hovertext=names,
        marker={"symbol": arrows, "color": NEUTRAL, "size": 7 if len(rows) <= 100 else 3},
        customdata=due / 60,
        hovertemplate="Job %{hovertext} is due at %{customdata:,.2f} h<extra></extra>",
    )  # fmt: skip
    times, powers = power_steps(schedule)
    figure.add_scatter(
        name="Power", mode="lines", x=times / 60, y=powers, yaxis="y2", fill="tozeroy",
        line={"shape": "hv", "color": NEUTRAL, "width": 1}, showlegend=False,
        hovertemplate="%{y:,.2f} kW from %{x:,.2f} h<extra></extra>",
    )  # fmt: skip
    is_named = len(rows) <= MOST_NAMED_ROWS
    row_pixels = max(120, (13 if len(rows) > 20 else 24) * len(rows)) if is_named else 560
    power_share = POWER_PIXELS / (POWER_PIXELS + row_pixels)
    figure.update_layout(
        barmode="overlay",
        xaxis={
            "title": "Time from the start (h)", "anchor": "y2", "showgrid": True,
            "range": [-0.01 * until / 60, 1.01 * until / 60],
        },
        yaxis={
            "title": "Job" if is_named else "Position in the sequence", "showgrid": False,
            "domain": [power_share, 1], "range": [len(rows) + 0.7, 0.3], "zeroline": False,
        },
        yaxis2={"title": "Power (kW)", "domain": [0, 0.85 * power_share], "rangemode": "tozero"},
    )  # fmt: skip
    if is_named:
        figure.update_layout(yaxis={"tickvals": rows, "ticktext": names, "tickfont": {"size": 11}})
    return finish(figure, row_pixels + POWER_PIXELS + 90)
