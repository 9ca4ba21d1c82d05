"""A front re-priced: each schedule's bill against its tardiness or makespan."""

import moocore
import numpy as np
import plotly.graph_objects as go

from sched_core.metrics.what_if import Repricer, Scenario
from sched_core.plots.front import late_note
from sched_core.plots.style import PRICE_COLOUR, STATE_COLOURS, finish, literal, ring
from sched_core.wording.time_objective import (
    time_words,
)


def bills_figure(front: Repricer, scenario: Scenario, chosen: int) -> go.Figure:
    """The first trace has a point for each schedule, in order."""
    words, currency = time_words(front.schedules[0].instance), literal(scenario.prices.currency)
    points = np.column_stack([front.time_scores / words.minutes, front.bills(scenario)])
    best, cheapest = points[moocore.is_nondominated(points)], points[front.cheapest(scenario)]
    figure = go.Figure().add_scatter(
        name="Schedules",
        mode="markers",
        x=points[:, 0].tolist(),
        y=points[:, 1].tolist(),
        marker={"color": PRICE_COLOUR, "size": 9 if len(points) <= 80 else 6},
        hovertext=[
            f"<b>No. {at}</b><br>{bill:,.2f} {currency}{late_note(schedule)}"
            for at, (schedule, bill) in enumerate(
                zip(front.schedules, points[:, 1], strict=True), 1
            )
        ],
        hovertemplate="%{hovertext}<extra></extra>",
    )
    figure.add_scatter(
        mode="lines", x=best[:, 0], y=best[:, 1], hoverinfo="skip", showlegend=False,
        line={"shape": "hv", "color": PRICE_COLOUR, "width": 1.5},
    )  # fmt: skip
    figure.add_scatter(
        name="Cheapest overall", mode="markers", x=cheapest[:1], y=cheapest[1:], hoverinfo="skip",
        marker={"symbol": "star", "size": 14, "color": STATE_COLOURS["Processing, late"]},
    )  # fmt: skip
    if chosen < len(points):
        figure.add_shape(ring(*points[chosen]))
    figure.update_xaxes(title=words.axis, zeroline=False)
    figure.update_yaxes(title=f"Energy bill ({currency})", zeroline=False)
    return finish(figure, 290)
