"""The page's flow: setting a study up, its progress, and its results."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.running import show_state, show_stop
from sched_app.parts.widgets import bound, local_time, show_faults, show_tabs
from sched_app.state.server import server
from sched_app.state.study_state import RESULTS_TAB, SETUP_TAB, TUNING_TAB, study_state
from sched_app.state.visitor import owner
from sched_app.views.studies.results_view import show_results
from sched_app.views.studies.setup_view import show_setup
from sched_app.views.studies.tuning_view import show_tuning
from sched_core.running.study_run import StudyRun
from sched_core.storage.database import StoreError
from sched_core.wording.amounts import duration


def show_studies(machine: sc.Machine) -> None:
    state = study_state()
    state.sync()
    with st.container():
        if state.faults:
            show_faults(state.faults)
    views: dict[str, Callable[[], None]] = {
        SETUP_TAB: lambda: show_setup(machine),
        RESULTS_TAB: _show_outcome,
        TUNING_TAB: lambda: show_tuning(machine),
    }
    show_tabs(views, "studies_tab")


def _show_outcome() -> None:
    state = study_state()
    listed = []
    with suppress(StoreError):  # The study in hand says so itself, and must stay in view.
        listed = server().studies.listed(owner())
    if listed and not (state.live or state.results or state.faults):
        state.open(max(listed, key=lambda each: each.created).id)
        st.rerun()  # So that the URL names it, or the page says why it does not open.
    shown = state.live or state.results
    titles = {
        each.id: f"{each.name} · {each.summary} · {local_time(each.created)}" for each in listed
    }
    if shown and (state.live or shown.id not in titles):
        titles[shown.id] = shown.study.name
    if not titles:
        st.info(f"There is no study yet. Start one under {SETUP_TAB}.")
        return
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    key = f"study_in_hand.{hash(tuple(titles.values()))}"
    controls.selectbox(
        "Study",
        format_func=titles.__getitem__,
        placeholder="Choose a saved study",
        **bound(key, shown.id if shown else None, state.open, list(titles)),
    )
    if state.live:
        with controls:
            show_stop(state.live)
        _show_progress(state.live)
    elif state.results:
        show_results(state.results, controls)


@st.fragment(run_every=1)
def _show_progress(run: StudyRun) -> None:
    if not run.is_running:
        st.rerun()
    show_state(run)
    done, left = run.done, run.seconds_left
    pace = f", about {duration(left)} left" if left is not None else ""
    st.progress(done / run.study.size, f"{done:,} of {run.study.size:,} runs{pace}")
    st.caption(
        plain(f"{run.study.describe()}. Each run is saved as it ends, and you can leave this page.")
    )
