"""The fronts of several runs in one chart."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from sched_core.metrics.choice import known, useful_limit
from sched_core.metrics.indicators import reference_front
from sched_core.model.arrays import Floats
from sched_core.model.pricing import TOTAL_ENERGY
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.plots.style import (
    finish,
    literal,
    marks_of,
    ring,
    steps,
)
from sched_core.wording.amounts import amount, rounded
from sched_core.wording.time_objective import (
    counts_lateness,
    late_title,
    time_words,
)

# The best front keeps at least a quarter of each axis.
VIEW_IN_SPANS = 4


def close_view(
    results: Mapping[str, Result], chosen: Schedule | None = None, also: Sequence[Result] = ()
) -> Floats:
    """The greatest values of the two objectives to show, so that the best front stays readable.

    That is its useful part, unless the `chosen` schedule is later. The fronts in `also` are in
    view however far out they are.
    """
    points = np.vstack([result.points for result in results.values()])
    best = reference_front([points])
    latest = useful_limit(np.sort(best[:, 0]), next(iter(results.values())).instance)
    if chosen and chosen.time_score > latest and chosen.spent < best[best[:, 0] <= latest, 1].min():
        latest = np.inf
    best = best[best[:, 0] <= latest]
    span = np.ptp(best, axis=0)
    limit = np.where(span > 0, best.min(axis=0) + VIEW_IN_SPANS * span, np.inf)
    limit[0] = min(limit[0], latest)
    corners = [np.where(points <= limit, points, -np.inf).max(axis=0)]
    for result in also:
        corners += [result.points[0], *result.points[result.points[:, 0] <= latest]]
    return np.asarray(np.max(corners, axis=0))


def is_one_point(results: Mapping[str, Result]) -> bool:
    """Whether a chart of these fronts would show nothing."""
    return not np.ptp(np.vstack([result.points for result in results.values()]), axis=0).any()


def beyond_view(results: Mapping[str, Result], view: Floats) -> dict[str, int]:
    """How many points of each front the view leaves out, where any."""
    counts = {label: int((r.points > view).any(axis=1).sum()) for label, r in results.items()}
    return {label: count for label, count in counts.items() if count}


def _within(points: Floats, edge: Floats) -> Floats:
    """Further points on the right would stand in a column, and look like savings for nothing."""
    return np.asarray(np.minimum(points[: np.count_nonzero(points[:, 0] <= edge[0]) + 1], edge))


def late_note(schedule: Schedule) -> str:
    """The last row of a hover text."""
    instance = schedule.instance
    return f"<br>{late_title(instance)}: {schedule.late_jobs}" if counts_lateness(instance) else ""


def hover_text(label: str, schedule: Schedule) -> str:
    words, objective = time_words(schedule.instance), schedule.objective
    in_all = f"<br>{rounded(schedule.energy_kwh)} kWh in all"
    return (
        f"<b>{literal(label)}</b><br>"
        f"{words.objective.title} {words.text(schedule.time_score)} {words.unit}<br>"
        f"{objective.title} {literal(amount(schedule.spent, objective))}"
        f"{'' if objective == TOTAL_ENERGY else in_all}{late_note(schedule)}"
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
    """Trace k is the k-th result's front. Points above `view` are drawn faintly at its edge,
    as is the first of each front to its right. `earlier` fronts are faint lines."""
    first = next(iter(results.values()))
    figure, words = go.Figure(), time_words(first.instance)
    least = np.vstack([result.points for result in results.values()]).min(axis=0)
    edge = np.full(2, np.inf) if view is None else view + 0.04 * (view - least)
    for label, mark in marks_of(results).items():
        result = results[label]
        shown = _within(result.points, edge)
        # The first front lies underneath, so it is larger and shows where others meet it.
        marker_size = 7 if figure.data else 11
        if len(result.front) > 80:
            marker_size -= 2
        trace = steps(
            label,
            mark,
            marker_size=marker_size,
            x=(shown[:, 0] / words.minutes).tolist(),
            y=shown[:, 1].tolist(),
            hovertext=[hover(label, schedule) for schedule in result.front[: len(shown)]],
            hovertemplate="%{hovertext}<extra></extra>",
            showlegend=True,
        )
        outside = (result.points[: len(shown)] > shown).any(axis=1)
        figure.add_trace(trace.update(marker_opacity=np.where(outside, 0.35, 1).tolist()))
    for label, result in (earlier or {}).items():
        shown, colour = _within(result.points, edge), marks_of({label: result})[label].colour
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
