"""Prices over the clock."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from sched_core.model.prices import WEEK, Prices, Series
from sched_core.plots.style import PRICE_COLOUR, finish, literal


def price_trace(prices: Prices, moments: pd.DatetimeIndex, places: Any) -> go.Scatter:
    """The steps that hold at `moments`, drawn at `places`. A gap stays open."""
    values = prices.adjusted(*prices.source.at(moments))
    repeats = np.append(False, values[1:] == values[:-1])
    kept = ~repeats | np.append(np.isnan(values[1:]), True)
    return go.Scatter(
        name="Price", mode="lines", x=places[kept], y=values[kept].round(6), showlegend=False,
        line={"shape": "hv", "color": PRICE_COLOUR, "width": 1.5},
        hovertemplate=f"%{{y:,.4f}} {per_kwh(prices).replace('%', '&#37;')}<extra></extra>",
    )  # fmt: skip


def per_kwh(prices: Prices) -> str:
    return f"{literal(prices.currency)}/kWh"


def price_figure(prices: Prices) -> go.Figure:
    """All of a series, or a tariff's week."""
    source = prices.source
    if isinstance(source, Series):
        last_seconds = source.times[1:] - pd.Timedelta(seconds=1)
        moments = source.times[:-1].union(last_seconds)
        axis: dict[str, Any] = {"title": f"Local time ({source.zone})"}
    else:
        moments = pd.date_range(source.start, periods=WEEK, freq="min")
        axis = {"title": "Every week, in local time", "tickformat": "%a", "dtick": 86_400_000}
        axis["hoverformat"] = "%a %H:%M"
    figure = go.Figure(price_trace(prices, moments, moments.tz_localize(None)))
    figure.update_xaxes(axis, showgrid=True).update_yaxes(title=per_kwh(prices), rangemode="tozero")
    return finish(figure, 280).update_layout(margin_t=8, hovermode="x")
