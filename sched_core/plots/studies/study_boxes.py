"""The spread of one measure over a study's runs."""

import plotly.graph_objects as go

from sched_core.plots.style import finish, literal, marks_for
from sched_core.running.study_results import StudyResults


def study_boxes_figure(
    results: StudyResults, measure: str, problem: str | None = None
) -> go.Figure:
    runs = results.runs if problem is None else results.runs[results.runs["problem"] == problem]
    figure = go.Figure(
        [
            go.Box(
                name=literal(label), x=values.to_numpy(), marker_color=mark.colour, marker_size=4,
                boxpoints="all" if len(values) <= 30 else "outliers", pointpos=0, line_width=1.5,
            )
            for label, mark in marks_for(v.entry for v in results.study.variants).items()
            if len(values := runs.loc[runs["algorithm"] == label, measure])
        ]
    )  # fmt: skip
    figure.update_xaxes(title=results.measures[measure].axis, showgrid=True)
    figure.update_yaxes(autorange="reversed", type="category")
    return finish(figure, 90 + 34 * len(figure.data)).update_layout(showlegend=False, margin_t=8)
