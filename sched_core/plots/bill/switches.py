"""At what price another schedule becomes the cheapest overall."""

import plotly.graph_objects as go

from sched_core.metrics.what_if import LEVERS, MOST_FACTOR, Repricer, Scenario
from sched_core.plots.style import NEUTRAL, PRICE_COLOUR, finish
from sched_core.wording.descriptions import describe_lateness
from sched_core.wording.time_objective import (
    time_words,
)

MOST_LABELS = 12


def switches_figure(front: Repricer, scenario: Scenario, lever: str) -> go.Figure:
    factors, best = front.switches(scenario, lever)
    words = time_words(front.schedules[0].instance)
    changes, scores = 100 * (factors - 1), front.time_scores[best] / words.minutes
    figure = go.Figure().add_scatter(
        mode="lines", x=[*changes, 100 * (MOST_FACTOR - 1)], y=[*scores, scores[-1]],
        hoverinfo="skip", line={"shape": "hv", "color": PRICE_COLOUR},
    )  # fmt: skip
    figure.add_scatter(
        mode="markers+text" if len(best) <= MOST_LABELS else "markers", x=changes, y=scores,
        text=[f"No. {at + 1}" for at in best], textposition="top left", cliponaxis=False,
        hovertext=[describe_lateness(front.schedules[at]) for at in best],
        hovertemplate="From %{x:+.0f} %: %{text}, with %{hovertext}<extra></extra>",
        marker={"color": PRICE_COLOUR, "size": 9},
    )  # fmt: skip
    now = 100 * (getattr(scenario.prices, lever) - 1)
    figure.add_vline(now, line={"color": NEUTRAL, "dash": "dot"}, annotation_text="Now")
    figure.update_xaxes(title=f"{LEVERS[lever]}, change (%)", tickformat="+d", zeroline=False)
    figure.update_yaxes(title=f"{words.short} of the cheapest ({words.unit})", rangemode="tozero")
    return finish(figure, 340).update_layout(showlegend=False)
