"""The fronts of several runs in one chart."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from sched_core.metrics.indicators import reference_front
from sched_core.model.arrays import Floats
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.plots.style import (
    finish,
    literal,
    marks_of,
    ring,
    steps,
)
from sched_core.wording.amounts import tardiness_unit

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


def hover_text(label: str, schedule: Schedule) -> str:
    unit, objective = tardiness_unit(schedule.instance), schedule.objective
    return (
        f"<b>{literal(label)}</b><br>Weighted tardiness {unit.text(schedule.twt)} {unit.name}<br>"
        f"{objective.title} {literal(objective.text(schedule.spent))}<br>"
        f"{schedule.energy_kwh:,.2f} kWh in all<br>Late jobs: {schedule.late_jobs}"
    )


def front_figure(
    results: Mapping[str, Result],
    view: Floats | None = None,
    *,
    chosen: Schedule | None = None,
    height: int = 360,
) -> go.Figure:
    """Trace k is the k-th result's front. Points beyond `view` are drawn faintly at its edge."""
    first = next(iter(results.values()))
    figure, unit = go.Figure(), tardiness_unit(first.instance)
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
            hovertext=[hover_text(label, schedule) for schedule in result.front],
            hovertemplate="%{hovertext}<extra></extra>",
            showlegend=True,
        )
        outside = (result.points > shown).any(axis=1)
        figure.add_trace(trace.update(marker_opacity=np.where(outside, 0.35, 1).tolist()))
    if chosen:
        twt, spent = np.minimum([chosen.twt, chosen.spent], edge)
        figure.add_shape(ring(twt / unit.minutes, spent))
    figure.update_xaxes(title=f"Weighted tardiness ({unit.name})", zeroline=False)
    figure.update_yaxes(title=literal(first.objective.axis), zeroline=False)
    return finish(figure, height)
