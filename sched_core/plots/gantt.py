"""A schedule as a Gantt chart, over its power curve and its prices."""

import numpy as np
import plotly.graph_objects as go

from sched_core.metrics.energy import power_steps
from sched_core.model.rates import calendar_for
from sched_core.model.schedule import Schedule
from sched_core.plots.price_curve import per_kwh, price_trace
from sched_core.plots.style import NEUTRAL, STATE_COLOURS, finish, literal
from sched_core.plots.time_axis import TimeAxis
from sched_core.plots.wording import due_texts, length, moments, number

MOST_NAMED_ROWS = 70
LONGEST_LABEL = 32
CURVE_PIXELS = 100
_HOVER = "%{hovertext}<extra></extra>"


def gantt_figure(schedule: Schedule, until_minutes: float | None = None) -> go.Figure:
    """A row for each job, in the order run. `until_minutes` puts two charts on one scale."""
    axis = TimeAxis(schedule.instance.calendar, max(until_minutes or schedule.ends[-1], 1.0))
    jobs = [schedule.instance.jobs[index] for index in schedule.order]
    labels = [f"{job.name} · {job.family}" if job.family else job.name for job in jobs]
    figure = go.Figure([*_bars(schedule, axis, labels), _due_marks(schedule, axis, labels)])
    times, powers = axis.steps(*power_steps(schedule))
    figure.add_scatter(
        name="Power", mode="lines", x=times, y=powers, yaxis="y2", fill="tozeroy",
        line={"shape": "hv", "color": NEUTRAL, "width": 1}, showlegend=False,
        hovertemplate="%{y:,.2f} kW<extra></extra>",
    )  # fmt: skip
    count = len(jobs)
    is_named = count <= MOST_NAMED_ROWS
    row_pixels = max(120, (13 if count > 20 else 24) * count) if is_named else 560
    pricing = schedule.pricing
    prices = (pricing.minimised or pricing.prices) if pricing else None
    curves = 2 if prices else 1
    share = CURVE_PIXELS / (curves * CURVE_PIXELS + row_pixels)
    if prices:
        moments, places = axis.samples(calendar_for(prices, schedule.instance))
        figure.add_trace(price_trace(prices, moments, places).update(yaxis="y3"))
        figure.update_layout(yaxis3={"title": per_kwh(prices), "domain": [0, 0.85 * share]})
    rows = {"title": "Position in the sequence"}
    ticks = {
        "tickvals": np.arange(1, count + 1),
        "ticktext": [literal(_shortened(label)) for label in labels],
        "tickfont": {"size": 11},
        "title": "Job" * (max(map(len, labels)) < 5),
    }
    figure.update_layout(
        barmode="overlay",
        shapes=axis.closed_shapes(),
        xaxis={**axis.layout(), "anchor": "y3" if prices else "y2", "showgrid": True},
        yaxis={
            **(ticks if is_named else rows), "showgrid": False, "zeroline": False,
            "domain": [curves * share, 1], "range": [count + 0.7, 0.3],
        },
        yaxis2={
            "title": "Power (kW)", "rangemode": "tozero",
            "domain": [(curves - 1) * share, (curves - 0.15) * share],
        },
    )  # fmt: skip
    return finish(figure, row_pixels + curves * CURVE_PIXELS + 90)


def _shortened(label: str) -> str:
    return label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"


def _bars(schedule: Schedule, axis: TimeAxis, labels: list[str]) -> list[go.Bar]:
    starts, setups, tardiness = schedule.starts, schedule.setups, schedule.tardiness
    late, off, calendar = tardiness > 0, schedule.switched_off, schedule.instance.calendar
    bars, waits = [], schedule.waits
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
            + (f"<br>The job ends {length(tardiness[row])} late" if late[row] else "")
            + (f"<br>The machine {'is off' if off[row] or not row else 'idles'}")
            * (state == "Waiting")
            for row, begin in zip(rows, moments(calendar, begins[rows]), strict=True)
        ]
        spans, bases, widths = axis.bars(begins[rows], begins[rows] + lengths[rows])
        bars.append(
            go.Bar(
                name=state, orientation="h", y=rows[spans] + 1, base=bases, x=widths,
                width=max(0.8, len(labels) / 200), hovertext=[texts[span] for span in spans],
                marker={"color": STATE_COLOURS[state], "line": {"width": 0}}, hovertemplate=_HOVER,
            )
        )  # fmt: skip
    return bars


def _due_marks(schedule: Schedule, axis: TimeAxis, labels: list[str]) -> go.Scatter:
    """A due time outside the plan would stretch the axis; an arrow at the edge points to it."""
    due, texts = schedule.instance.due[schedule.order], due_texts(schedule.instance)
    outside = [due > axis.until, due < 0]
    return go.Scatter(
        name="Due time",
        mode="markers",
        x=axis.places(due.clip(0, axis.until), ending=True),
        y=np.arange(1, len(due) + 1),
        marker={
            "symbol": np.select(outside, ["triangle-right", "triangle-left"], "diamond-tall"),
            "color": NEUTRAL,
            "size": 7 if len(due) <= 100 else 3,
        },
        hovertext=[
            f"<b>{literal(label)}</b><br>Due at {texts[job]}"
            for label, job in zip(labels, schedule.order, strict=True)
        ],
        hovertemplate=_HOVER,
    )
