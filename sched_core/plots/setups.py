"""Changeover times as a heat map."""

import math

import numpy as np
import plotly.graph_objects as go

from sched_core.files.orders.square import START, Changeovers
from sched_core.plots.style import MOST_CELLS_A_SIDE, finish, literal
from sched_core.wording.amounts import number

MOST_LABELS_WITH_NUMBERS = 15


def setups_figure(changeovers: Changeovers) -> go.Figure:
    """A large table shows every k-th row and column."""
    step = math.ceil(len(changeovers.labels) / MOST_CELLS_A_SIDE)
    minutes = changeovers.minutes[::step, ::step].astype(np.float32)
    unit = "kWh" if changeovers.is_energy else "min"
    labels = np.array([literal(label) for label in changeovers.labels[::step]])
    targets = labels != START
    heat = go.Heatmap(
        z=np.where(np.isinf(minutes), np.nan, minutes)[:, targets],
        x=labels[targets],
        y=labels,
        colorscale="Viridis",
        colorbar={"title": unit, "thickness": 12},
        text=[list(map(_cell_text, row)) for row in minutes[:, targets]]
        if len(labels) <= MOST_LABELS_WITH_NUMBERS
        else None,
        texttemplate="%{text}",
        hoverongaps=False,
        hovertemplate="From %{y} to %{x}: %{z:.4~g} " + unit + "<extra></extra>",
    )
    figure = go.Figure(heat).update_xaxes(title="To", type="category", showgrid=False)
    figure.update_yaxes(title="From", type="category", autorange="reversed", showgrid=False)
    return finish(figure, 380).update_layout(margin_t=0)


def _cell_text(value: float) -> str:
    """NaN is a changeover that is not given, and infinity one that is ruled out."""
    if np.isnan(value):
        return "?"
    return "✕" if np.isinf(value) else number(value)
