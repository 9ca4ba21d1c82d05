"""What each algorithm reaches on one problem in its best, median and worst runs."""

import moocore
import numpy as np
import plotly.graph_objects as go

from sched_core.plots.style import band, finish, marks_for, steps
from sched_core.running.study_results import StudyResults
from sched_core.wording.time_objective import (
    words_in_minutes,
)


def attainment_figure(results: StudyResults, instance: int, labels: list[str]) -> go.Figure:
    """The line is reached by half of the runs; the band runs from one run to all of them."""
    marks, figure = marks_for(v.entry for v in results.study.variants), go.Figure()
    tasks = {label: each for label, each in results.tasks_on(instance).items() if label in labels}
    fronts = {label: list(map(results.points, each)) for label, each in tasks.items()}
    every = np.vstack(
        [results.references[instance].front, *(f for e in fronts.values() for f in e)]
    )
    right, top = every.max(axis=0) + 0.03 * np.ptp(every, axis=0)
    for label, each in fronts.items():
        runs = np.repeat(np.arange(len(each)), list(map(len, each))) + 1
        best, median, worst = (
            moocore.eaf(np.vstack(each), sets=runs, percentiles=[share])[:, :2]
            for share in (100 / len(each), 50, 100)
        )
        edges = [
            (np.r_[surface[0, 0], surface[:, 0], right], np.r_[top, surface[:, 1], surface[-1, 1]])
            for surface in (best, worst)
        ]
        figure.add_traces(band(label, marks[label], *edges))
        figure.add_trace(
            steps(
                label,
                marks[label],
                4,
                x=median[:, 0],
                y=median[:, 1],
                legendgroup=label,
                showlegend=True,
            )
        )
    figure.update_xaxes(title=words_in_minutes(results.study.instances[instance]).axis)
    figure.update_yaxes(title=results.study.axis)
    return finish(figure, 420)
