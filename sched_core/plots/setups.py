"""Changeover times as a heat map."""

import math

import numpy as np
import plotly.graph_objects as go

from sched_core.files.changeovers import Changeovers
from sched_core.plots.style import MOST_CELLS_A_SIDE, finish, literal


def setups_figure(changeovers: Changeovers) -> go.Figure:
    """A large table shows every k-th row and column."""
    step = math.ceil(len(changeovers.labels) / MOST_CELLS_A_SIDE)
    minutes = changeovers.minutes[::step, ::step].astype(np.float32)
    labels = np.array([literal(label) for label in changeovers.labels[::step]])
    targets = ~np.isnan(minutes).all(axis=0)
    heat = go.Heatmap(
        z=minutes[:, targets],
        x=labels[targets],
        y=labels,
        colorscale="Viridis",
        colorbar={"title": "min", "thickness": 12},
        texttemplate="%{z:.4~g}"
        if len(labels) <= 15 and not np.isnan(minutes[:, targets]).any()
        else None,
        hoverongaps=False,
        hovertemplate="From %{y} to %{x}: %{z:.4~g} min<extra></extra>",
    )
    figure = go.Figure(heat).update_xaxes(title="To", type="category", showgrid=False)
    figure.update_yaxes(title="From", type="category", autorange="reversed", showgrid=False)
    return finish(figure, 380).update_layout(margin_t=0)
