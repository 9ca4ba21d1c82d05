"""The fronts of several runs in one chart."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from sched_core.metrics.indicators import reference_front
from sched_core.model.arrays import Floats
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.plots.style import (
    GAP_ENERGY_TITLE,
    NEUTRAL,
    finish,
    literal,
    marks_of,
    steps,
)
from sched_core.plots.wording import tardiness_unit

# The best front keeps at least a quarter of each axis.
VIEW_IN_SPANS = 4


def close_view(results: Mapping[str, Result]) -> Floats:
    """The greatest TWT and energy to show, so that the best front stays readable."""
    points = np.vstack([result.points for result in results.values()])
    best = reference_front([points])
    span = np.ptp(best, axis=0)
    limit = np.where(span > 0, best.min(axis=0) + VIEW_IN_SPANS * span, np.inf)
    return np.asarray(np.where(points <= limit, points, -np.inf).max(axis=0))


def beyond_view(results: Mapping[str, Result], view: Floats) -> dict[str, int]:
    """How many points of each front the view leaves out, where any."""
    counts = {label: int((r.points > view).any(axis=1).sum()) for label, r in results.items()}
    return {label: count for label, count in counts.items() if count}


def front_figure(
    results: Mapping[str, Result],
    view: Floats | None = None,
    chosen: Schedule | None = None,
    height: int = 360,
) -> go.Figure:
    """Trace k is the k-th result's front. Points beyond `view` are drawn faintly at its edge."""
    figure, unit = go.Figure(), tardiness_unit(next(iter(results.values())).instance)
    least = np.vstack([result.points for result in results.values()]).min(axis=0)
    edge = np.full(2, np.inf) if view is None else view + 0.04 * (view - least)
    for label, mark in marks_of(results).items():
        result = results[label]
        shown = np.minimum(result.points, edge)
        trace = steps(
            label,
            mark,
            # The first front lies underneath, so it is larger and shows where others meet it.
            marker_size=(7 if figure.data else 11) - 2 * (len(shown) > 80),
            x=(shown[:, 0] / unit.minutes).tolist(),
            y=shown[:, 1].tolist(),
            customdata=[
                (unit.text(s.twt), s.gap_kwh, s.energy_kwh, s.late_jobs) for s in result.front
            ],
            text=[literal(label)] * len(shown),
            hovertemplate="<b>%{text}</b><br>Weighted tardiness %{customdata[0]} "
            + unit.name
            + "<br>%{customdata[1]:,.3f} kWh between jobs, %{customdata[2]:,.2f} kWh in all"
            "<br>Late jobs: %{customdata[3]}<extra></extra>",
            unselected={"marker": {"opacity": 1}},
            showlegend=True,
        )
        outside = (result.points > shown).any(axis=1)
        figure.add_trace(trace.update(marker_opacity=np.where(outside, 0.35, 1).tolist()))
    if chosen:
        twt, kwh = np.minimum([chosen.twt, chosen.gap_kwh], edge)
        figure.add_shape(
            type="circle", xsizemode="pixel", ysizemode="pixel", xanchor=twt / unit.minutes,
            yanchor=kwh,
            x0=-11, x1=11, y0=-11, y1=11, line={"color": NEUTRAL, "width": 3},
        )  # fmt: skip
    figure.update_xaxes(title=f"Weighted tardiness ({unit.name})", zeroline=False)
    figure.update_yaxes(title=GAP_ENERGY_TITLE, zeroline=False)
    return finish(figure, height)
