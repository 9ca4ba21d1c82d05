"""A finished run: the answer, the front, and tabs with the detail."""

from collections.abc import Callable

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.widgets import show_tabs
from sched_app.state.visit import visit
from sched_app.state.visitor import may_change
from sched_app.views.explore import algorithms_view, schedule_view
from sched_app.views.explore.choosing import choice_of, show_chooser, show_shortcuts
from sched_core.experiments.record import Record
from sched_core.reports.sentences import describe_answer, describe_basis, listed_order


@st.fragment
def show_results(record: Record) -> None:
    """A click reruns only this, and the answer and the Gantt chart are sent before all else."""
    choice, schedule = choice_of(record), record.chosen.schedule
    listed = listed_order(schedule)
    st.markdown(f"**{plain(describe_answer(choice.name, schedule, record.results))}**")
    with st.container():
        if notes := _notes(record):
            st.caption(plain(" ".join(notes)))
        schedule_view.show_tiles(schedule, listed)
    chooser = st.container()
    views: dict[str, Callable[[], None]] = {
        "Schedule": lambda: schedule_view.show_schedule(schedule, listed),
        "Side by side": lambda: schedule_view.show_side_by_side(record, listed),
        "Algorithms": lambda: algorithms_view.show_indicators(record),
        "Convergence": lambda: algorithms_view.show_convergence(record.results),
        "Pheromone": lambda: algorithms_view.show_pheromones(record.results),
    }
    show_tabs(views, "view")
    with chooser:
        show_shortcuts(choice)
        show_chooser(choice)
    visit().remember()


def _notes(record: Record) -> list[str]:
    notes, pricing = [], record.plan.pricing
    if record.name != record.plan.instance.name:
        notes.append(f"{record.name}.")
    if any(result.cancelled for result in record.results.values()):
        notes.append("Stopped early: this is what had been found by then.")
    if basis := describe_basis(record.chosen.schedule, record.view.what_if):
        notes.append(basis)
    if pricing and pricing.minimised:
        notes.append("Re-plan on Energy prices; Run on this page ignores prices.")
    if not may_change(record.owner):
        notes.append("This is someone else's run: nothing that you do here changes it.")
    return notes
