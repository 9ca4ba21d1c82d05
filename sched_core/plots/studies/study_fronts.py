"""A study's fronts as small multiples."""

import math
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from sched_core.plots.style import finish, literal, marks_for, steps
from sched_core.running.study_results import StudyResults
from sched_core.wording.time_objective import (
    words_in_minutes,
)

MOST_PROBLEMS = 24
WIDEST_LINEAR = 30  # The greatest value over the least.


def _scale(values: list[float]) -> dict[str, Any]:
    is_wide = bool(values) and 0 < WIDEST_LINEAR * min(values) < max(values)
    return {"type": "log", "dtick": 1} if is_wide else {"nticks": 5}


def study_fronts_figure(results: StudyResults, labels: list[str], columns: int = 3) -> go.Figure:
    """Each algorithm's median run by IGD+."""
    study, shown = results.study, list(results.references)[:MOST_PROBLEMS]
    marks, columns = marks_for(v.entry for v in study.variants), min(columns, len(shown))
    rows = math.ceil(len(shown) / columns)
    figure = make_subplots(
        rows, columns, subplot_titles=[literal(study.names[at]) for at in shown],
        vertical_spacing=0.34 / rows, horizontal_spacing=0.08,
    )  # fmt: skip
    named = set()
    for cell, instance in enumerate(shown):
        place = {"row": cell // columns + 1, "col": cell % columns + 1}
        for label in labels:
            if task := results.median_task(study.names[instance], label):
                points = results.points(task)
                trace = steps(
                    label, marks[label], 4, x=points[:, 0], y=points[:, 1], legendgroup=label
                )
                figure.add_trace(trace.update(showlegend=label not in named), **place)
                named.add(label)
        drawn = list(figure.select_traces(**place))
        x_axis, y_axis = (
            _scale([value for each in drawn for value in each[axis]]) for axis in "xy"
        )
        title = words_in_minutes(study.instances[instance]).short_axis
        figure.update_xaxes(**x_axis, title=title, **place)
        figure.update_yaxes(**y_axis, title=study.axis if place["col"] == 1 else "", **place)
    figure.update_annotations(font_size=13).update_xaxes(title_font_size=11, title_standoff=2)
    figure.update_yaxes(title_font_size=11)
    return finish(figure, 100 + 250 * rows).update_layout(legend_y=1 + 0.12 / rows)
