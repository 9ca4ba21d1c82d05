"""How each front improved while its search ran."""

from collections.abc import Mapping

import plotly.graph_objects as go

from sched_core.metrics.indicators import convergence
from sched_core.model.result import Result
from sched_core.plots.style import GAP_ENERGY_TITLE, finish, marks_of, steps

MEASURES = {
    "igd_plus": "IGD+ (lower is better)",
    "hypervolume_ratio": "Hypervolume ratio (higher is better)",
    "twt": "Weighted tardiness (weight × min)",
    "gap_kwh": GAP_ENERGY_TITLE,
}


def convergence_figure(results: Mapping[str, Result], measure: str) -> go.Figure:
    curves = convergence(results)
    figure = go.Figure(
        [
            steps(label, mark, 6, x=curves[label]["seconds"].clip(1e-3), y=curves[label][measure])
            for label, mark in marks_of(results).items()
        ]
    )
    figure.update_traces(showlegend=True)
    figure.update_xaxes(title="Search time (s, logarithmic)", type="log", dtick=1)
    figure.update_yaxes(title=MEASURES[measure], rangemode="tozero")
    return finish(figure, 380)
