"""The fronts of several runs in one chart."""

from collections.abc import Callable, Mapping

import numpy as np
import plotly.graph_objects as go

from sched_core.metrics.choice import known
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
from sched_core.wording.time_objective import (
    counts_lateness,
    late_title,
    time_words,
)

# The best front keeps at least a quarter of each axis.
VIEW_IN_SPANS = 4


def close_view(results: Mapping[str, Result]) -> Floats:
    """The greatest values of the two objectives to show, so that the best front stays readable."""
    points = np.vstack([result.points for result in results.values()])
    best = reference_front([points])
    span = np.ptp(best, axis=0)
    limit = np.where(span > 0, best.min(axis=0) + VIEW_IN_SPANS * span, np.inf)
    return np.asarray(np.where(points <= limit, points, -np.inf).max(axis=0))


def beyond_view(results: Mapping[str, Result], view: Floats) -> dict[str, int]:
    """How many points of each front the view leaves out, where any."""
    counts = {label: int((r.points > view).any(axis=1).sum()) for label, r in results.items()}
    return {label: count for label, count in counts.items() if count}


def late_note(schedule: Schedule) -> str:
    """The last row of a hover text."""
    instance = schedule.instance
    return f"<br>{late_title(instance)}: {schedule.late_jobs}" if counts_lateness(instance) else ""


def hover_text(label: str, schedule: Schedule) -> str:
    words, objective = time_words(schedule.instance), schedule.objective
    return (
        f"<b>{literal(label)}</b><br>"
        f"{words.objective.title} {words.text(schedule.time_score)} {words.unit}<br>"
        f"{objective.title} {literal(objective.text(schedule.spent))}<br>"
        f"{schedule.energy_kwh:,.2f} kWh in all{late_note(schedule)}"
    )


def front_figure(
    results: Mapping[str, Result],
    view: Floats | None = None,
    *,
    chosen: Schedule | None = None,
    height: int = 360,
    earlier: Mapping[str, Result] | None = None,
    hover: Callable[[str, Schedule], str] = hover_text,
) -> go.Figure:
    """Trace k is the k-th result's front. Points beyond `view` are drawn faintly at its edge,
    and `earlier` fronts as faint lines."""
    first = next(iter(results.values()))
    figure, words = go.Figure(), time_words(first.instance)
    least = np.vstack([result.points for result in results.values()]).min(axis=0)
    edge = np.full(2, np.inf) if view is None else view + 0.04 * (view - least)
    for label, mark in marks_of(results).items():
        result = results[label]
        shown = np.minimum(result.points, edge)
        # The first front lies underneath, so it is larger and shows where others meet it.
        marker_size = 7 if figure.data else 11
        if len(shown) > 80:
            marker_size -= 2
        trace = steps(
            label,
            mark,
            marker_size=marker_size,
            x=(shown[:, 0] / words.minutes).tolist(),
            y=shown[:, 1].tolist(),
            hovertext=[hover(label, schedule) for schedule in result.front],
            hovertemplate="%{hovertext}<extra></extra>",
            showlegend=True,
        )
        outside = (result.points > shown).any(axis=1)
        figure.add_trace(trace.update(marker_opacity=np.where(outside, 0.35, 1).tolist()))
    for label, result in (earlier or {}).items():
        shown, colour = np.minimum(result.points, edge), marks_of({label: result})[label].colour
        figure.add_scatter(
            x=(shown[:, 0] / words.minutes).tolist(), y=shown[:, 1].tolist(), name=literal(label),
            mode="lines" if len(shown) > 1 else "markers", opacity=0.7, hoverinfo="skip",
            line={"shape": "hv", "color": colour, "dash": "dot", "width": 2.5},
        )  # fmt: skip
    if chosen:
        score, spent = np.minimum([chosen.time_score, chosen.spent], edge)
        figure.add_shape(ring(score / words.minutes, spent))
    figure.update_xaxes(title=words.axis, zeroline=False)
    figure.update_yaxes(title=literal(first.objective.axis), zeroline=False)
    return finish(figure, height)


def edited_front_figure(
    results: Mapping[str, Result], view: Floats, chosen: Schedule, edited: Schedule | None
) -> go.Figure:
    """With the edited plan as a star, unless it outruns the prices that are its axis."""
    if edited is None or known(edited, "spent") is None:
        return front_figure(results, view, chosen=chosen)
    figure = front_figure(
        results, np.maximum(view, [edited.time_score, edited.spent]), chosen=chosen
    )
    return figure.add_scatter(
        x=[edited.time_score / time_words(chosen.instance).minutes],
        y=[edited.spent],
        name="Your plan",
        mode="markers",
        marker={"symbol": "star", "size": 17, "color": "#D55E00"},
        hovertext=[hover_text("Your plan", edited)],
        hovertemplate="%{hovertext}<extra></extra>",
    )
