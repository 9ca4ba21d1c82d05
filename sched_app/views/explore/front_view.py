"""The fronts, with this visit's earlier ones where a setting has changed since."""

import numpy as np
import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept
from sched_app.state.run_state import run_state
from sched_app.state.widget_values import widget_values
from sched_core.experiments.earlier import describe_change, earlier_fronts
from sched_core.experiments.record import Record
from sched_core.plots.front import beyond_view, close_view, front_figure
from sched_core.wording.descriptions import describe_proof

CHART_PIXELS = 350


def show_front(record: Record) -> None:
    def pick_point(trace: int, point: int) -> None:
        if trace < len(record.results):
            schedule = list(record.results.values())[trace].front[point]
            record.choose([option.schedule for option in record.options].index(schedule))

    earlier, view = earlier_fronts(record, run_state().earlier), close_view(record.results)
    for before in earlier:  # What a change did must be in view, however far out that is.
        view = np.vstack([view, before.result.points, record.results[before.label].points]).max(
            axis=0
        )
    beyond, shows_all = beyond_view(record.results, view), widget_values().get("show_all", False)
    figure = front_figure(
        record.results,
        None if shows_all else view,
        chosen=record.chosen.schedule,
        height=CHART_PIXELS,
        earlier={each.title: each.result for each in earlier},
    )
    show_chart(figure, "front", pick_point)
    notes = ["Click a point to see its plan. Lower left is better."]
    if earlier:
        notes += ["Dotted lines are earlier runs.", describe_change(record, earlier)]
    if beyond and not shows_all:
        counts = ", ".join(f"{count} of {label}" for label, count in beyond.items())
        notes.append(f"Faint points at the edge lie further out: {counts}.")
    st.caption(plain(" ".join([*notes, describe_proof(record.results)])))
    if beyond:
        st.toggle("Show all points to scale", **kept("show_all", False))
