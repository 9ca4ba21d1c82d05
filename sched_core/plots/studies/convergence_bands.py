"""How each algorithm's fronts improved over time, across its seeds."""

import plotly.graph_objects as go

from sched_core.plots.style import band, finish, marks_for, steps
from sched_core.running.study_results import MEASURES, StudyResults


def convergence_bands_figure(
    results: StudyResults, instance: int, labels: list[str], measure: str
) -> go.Figure:
    """The median, and the middle half of the runs."""
    marks, figure = marks_for(v.entry for v in results.study.variants), go.Figure()
    for label, curve in results.progress_over_time(instance, measure).items():
        if label in labels:
            times = curve.index.to_numpy()
            figure.add_traces(
                band(label, marks[label], (times, curve["low"]), (times, curve["high"]))
            )
            figure.add_trace(
                steps(
                    label,
                    marks[label],
                    4,
                    x=times,
                    y=curve["median"],
                    legendgroup=label,
                    showlegend=True,
                )
            )
    figure.update_xaxes(title="Search time (s, logarithmic)", type="log", dtick=1)
    figure.update_yaxes(title=MEASURES[measure].axis, rangemode="tozero")
    return finish(figure, 400)
