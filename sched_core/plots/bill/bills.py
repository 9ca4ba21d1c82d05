"""A front re-priced: each schedule's bill, or its peak, against its tardiness or makespan."""

import moocore
import numpy as np
import plotly.graph_objects as go

from sched_core.metrics.choice import useful_limit
from sched_core.metrics.what_if import Repricer, Scenario
from sched_core.model.arrays import Floats
from sched_core.model.pricing import PEAK
from sched_core.plots.front import late_note
from sched_core.plots.style import NEUTRAL, PRICE_COLOUR, STATE_COLOURS, finish, literal, ring
from sched_core.wording.amounts import amount, money
from sched_core.wording.time_objective import time_words

WARNING_COLOUR = STATE_COLOURS["Processing, late"]


def bills_figure(
    front: Repricer, scenario: Scenario, chosen: int, *, shows_peaks: bool = False
) -> go.Figure:
    """The first trace has a point for each schedule, in order. The bills open on the front's useful
    part, unless the chosen or the cheapest schedule is later."""
    words, currency = time_words(front.schedules[0].instance), literal(scenario.prices.currency)
    values = front.metered(scenario).peaks_kw if shows_peaks else front.bills(scenario)
    points = np.column_stack([front.time_scores / words.minutes, values])
    figure = go.Figure()
    _add_schedules(figure, front, scenario, points)
    if (at := front.cheapest(scenario)) is not None:
        allowed = points[front.keep_cap(scenario)]
        best = allowed[moocore.is_nondominated(allowed)]
        figure.add_scatter(
            mode="lines", x=best[:, 0], y=best[:, 1], hoverinfo="skip", showlegend=False,
            line={"shape": "hv", "color": PRICE_COLOUR, "width": 1.5},
        )  # fmt: skip
        figure.add_scatter(
            name="Cheapest overall", mode="markers", x=points[at, :1], y=points[at, 1:],
            hoverinfo="skip", marker={"symbol": "star", "size": 14, "color": WARNING_COLOUR},
        )  # fmt: skip
    if shows_peaks and (cap := scenario.site.power_cap) is not None:
        figure.add_scatter(
            name="Cap", mode="lines", x=[points[:, 0].min(), points[:, 0].max()], y=[cap, cap],
            hoverinfo="skip", line={"color": WARNING_COLOUR, "dash": "dash", "width": 1.5},
        )  # fmt: skip
    if chosen < len(points):
        figure.add_shape(ring(*points[chosen]))
    latest = useful_limit(front.time_scores, front.schedules[0].instance)
    useful = points[front.time_scores <= latest]
    if max(chosen, at or 0) < len(useful) < len(points) and not shows_peaks:
        margin = 0.06 * np.ptp(useful, axis=0) + 1e-3
        x, y = np.column_stack([useful.min(axis=0) - margin, useful.max(axis=0) + margin]).tolist()
        figure.update_layout(xaxis_range=x, yaxis_range=y)
    figure.update_xaxes(title=words.axis, zeroline=False)
    title = PEAK.axis if shows_peaks else f"Energy bill ({currency})"
    figure.update_yaxes(title=title, zeroline=False)
    return finish(figure, 290)


def _add_schedules(figure: go.Figure, front: Repricer, scenario: Scenario, points: Floats) -> None:
    currency, keep_cap = literal(scenario.prices.currency), front.keep_cap(scenario)
    texts = [money(bill, currency) for bill in front.bills(scenario)]
    if scenario.is_metered:
        peaks = zip(texts, front.metered(scenario).peaks_kw, strict=True)
        texts = [f"{text}<br>Peak {amount(kw, PEAK)}" for text, kw in peaks]
    marker = {"color": PRICE_COLOUR, "size": 9 if len(points) <= 80 else 6}
    figure.add_scatter(
        name="Schedules",
        mode="markers",
        x=points[:, 0].tolist(),
        y=points[:, 1].tolist(),
        # Those above the cap are drawn by the next trace, but are clicked in this one.
        marker=marker if keep_cap.all() else marker | {"opacity": keep_cap.astype(float)},
        showlegend=bool(keep_cap.all()),
        hovertext=[
            f"<b>No. {at}</b><br>{text}{late_note(schedule)}"
            for at, (schedule, text) in enumerate(zip(front.schedules, texts, strict=True), 1)
        ],
        hovertemplate="%{hovertext}<extra></extra>",
    )
    if not keep_cap.all():
        figure.add_scatter(
            name="Above the cap", mode="markers", x=points[~keep_cap, 0], y=points[~keep_cap, 1],
            hoverinfo="skip", showlegend=True,
            marker=marker | {"color": NEUTRAL, "symbol": "circle-open"},
        )  # fmt: skip
