"""How each front improved while its search ran."""

from collections.abc import Mapping

import plotly.graph_objects as go

from sched_core.metrics.indicators import INDICATORS, convergence
from sched_core.model.result import Result
from sched_core.plots.style import finish, literal, marks_of, steps
from sched_core.wording.time_objective import (
    words_in_minutes,
)


def measures(result: Result) -> dict[str, str]:
    return {
        "igd_plus": INDICATORS["igd_plus"].axis,
        "hypervolume_ratio": INDICATORS["hypervolume_ratio"].axis,
        "twt": words_in_minutes(result.instance).axis,
        "spent": result.objective.axis,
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
    title = measures(next(iter(results.values())))[measure]
    figure.update_yaxes(
        title=literal(title), rangemode="normal" if measure == "spent" else "tozero"
    )
    return finish(figure, 380)
