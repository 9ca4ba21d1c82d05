"""A colony's pheromone matrix as a heat map."""

import math

import numpy as np
import plotly.graph_objects as go

from sched_core.model.result import Result
from sched_core.plots.style import MOST_CELLS_A_SIDE, finish, literal


def pheromone_figure(result: Result, matrix: str) -> go.Figure:
    """Jobs stand in the order of the least-late schedule, so what was learnt forms a diagonal.

    In a large matrix each cell shows the greatest value of a square of cells.
    """
    schedule = result.front[0]
    by_arcs = bool(result.parameters.get("arcs"))
    values = result.pheromones[matrix][schedule.order if by_arcs else slice(None)].T[schedule.order]
    firsts = np.arange(0, len(values), math.ceil(len(values) / MOST_CELLS_A_SIDE))
    values = np.maximum.reduceat(np.maximum.reduceat(values, firsts, axis=0), firsts, axis=1)
    names, place = schedule.sequence, "after the one at" if by_arcs else "at"
    heat = go.Heatmap(
        z=values.astype(np.float32),
        x=firsts + 1,
        y=[literal(names[first]) for first in firsts],
        colorscale="Viridis",
        colorbar={"title": "τ", "thickness": 12},
        hovertemplate=f"Job %{{y}} {place} position %{{x}}: τ = %{{z:.3g}}<extra></extra>",
    )
    figure = go.Figure(heat).update_xaxes(title="Position in the sequence")
    figure.update_yaxes(title="Job", type="category", autorange="reversed")
    return finish(figure, 420).update_layout(margin_t=0)
