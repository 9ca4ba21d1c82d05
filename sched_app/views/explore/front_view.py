"""The fronts, with this visit's earlier ones where a setting has changed since."""

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept
from sched_app.state.run_state import run_state
from sched_app.state.widget_values import widget_values
from sched_core.experiments.earlier import earlier_fronts
from sched_core.experiments.record import Record
from sched_core.plots.front import beyond_view, close_view, front_figure, is_one_point
from sched_core.plurals import counted
from sched_core.wording.descriptions import describe_proof

CHART_PIXELS = 350


def has_chart(record: Record) -> bool:
    return not is_one_point(record.results) or bool(earlier_fronts(record, run_state().earlier))


def show_front(record: Record) -> None:
    def pick_point(trace: int, point: int) -> None:
        if trace < len(record.results):
            schedule = list(record.results.values())[trace].front[point]
            record.choose([option.schedule for option in record.options].index(schedule))

    results, earlier = record.results, earlier_fronts(record, run_state().earlier)
    changed = [front for each in earlier for front in (each.result, results[each.label])]
    view = close_view(results, record.chosen.schedule, changed)
    beyond, shows_all = beyond_view(results, view), widget_values().get("show_all", False)
    figure = front_figure(
        results,
        None if shows_all else view,
        chosen=record.chosen.schedule,
        height=CHART_PIXELS,
        earlier={each.title: each.result for each in earlier},
    )
    show_chart(figure, "front", pick_point)
    if beyond:
        counts = ", ".join(f"{count} of {label}" for label, count in beyond.items())
        total = counted(sum(beyond.values()), "plan")
        st.toggle(
            f"Also show the {total} further out",
            help=plain(f"Faint points at the edge lead to them: {counts}."),
            **kept("show_all", False),
        )
    notes = ["Click a point to see its plan. Lower left is better."]
    if earlier:
        notes.append("Dotted lines are earlier runs.")
    st.caption(plain(" ".join([*notes, describe_proof(results)])))
