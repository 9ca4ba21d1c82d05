"""Prices over the clock."""

from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import qualitative

from sched_core.model.prices import WEEK, Prices, Series, Tariff
from sched_core.plots.style import PRICE_COLOUR, Spec, finish, literal
from sched_core.wording.tariffs import name_months, seasons_of

SEASON_COLOURS = (PRICE_COLOUR, *qualitative.Safe)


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
    """All of a series, or a tariff's week in each of its seasons."""
    source = prices.source
    if isinstance(source, Series):
        last_seconds = source.times[1:] - pd.Timedelta(seconds=1)
        moments = source.times[:-1].union(last_seconds)
        axis: dict[str, Any] = {"title": f"Local time ({source.zone})"}
    else:
        moments = pd.date_range(source.start, periods=WEEK, freq="min")
        axis = {"title": "Every week, in local time", "tickformat": "%a", "dtick": 86_400_000}
        axis["hoverformat"] = "%a %H:%M"
    places = moments.tz_localize(None)
    traces = [price_trace(prices, moments, places)]
    if isinstance(source, Tariff) and source.seasons:
        traces = [
            price_trace(replace(prices, source=tariff), moments, places)
            | {"name": name_months(months), "showlegend": True}
            | {"line": {"shape": "hv", "color": colour, "width": 1.5}}
            for (months, tariff), colour in zip(seasons_of(source), cycle(SEASON_COLOURS))
        ]
    figure = go.Figure(traces)
    figure.update_xaxes(axis, showgrid=True).update_yaxes(title=per_kwh(prices), rangemode="tozero")
    return finish(figure, 280).update_layout(margin_t=8, hovermode="x")
