"""Prices over the clock."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from sched_core.model.prices import WEEK, Prices, Series
from sched_core.plots.style import PRICE_COLOUR, Spec, finish, literal


def price_trace(prices: Prices, moments: pd.DatetimeIndex, places: Any) -> Spec:
    """The steps that hold at `moments`, drawn at `places`. A gap stays open."""
    values = prices.adjusted(*prices.source.at(moments))
    repeats = np.append(False, values[1:] == values[:-1])
    kept = ~repeats | np.append(np.isnan(values[1:]), True)
    return {
        "type": "scatter", "name": "Price", "mode": "lines", "showlegend": False,
        "x": np.asarray(places)[kept], "y": values[kept].round(6),
        "line": {"shape": "hv", "color": PRICE_COLOUR, "width": 1.5},
        "meta": per_kwh(prices), "hovertemplate": "%{y:,.4f} %{meta}<extra></extra>",
    }  # fmt: skip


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
    figure = go.Figure([price_trace(prices, moments, moments.tz_localize(None))])
    figure.update_xaxes(axis, showgrid=True).update_yaxes(title=per_kwh(prices), rangemode="tozero")
    return finish(figure, 280).update_layout(margin_t=8, hovermode="x")
