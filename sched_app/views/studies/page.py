"""The page's flow: setting a study up, its progress, and its results."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.running import show_state, show_stop
from sched_app.parts.widgets import bound, local_time, show_faults, show_tabs
from sched_app.state.server import server
from sched_app.state.shelf import RESULTS_TAB, SETUP_TAB, TUNING_TAB, shelf
from sched_app.state.visitor import owner
from sched_app.views.studies.results_view import show_results
from sched_app.views.studies.setup_view import show_setup
from sched_app.views.studies.tuning_view import show_tuning
from sched_core.running.study_run import StudyRun
from sched_core.storage.database import StoreError
from sched_core.wording.amounts import duration


def show_studies(machine: sc.Machine) -> None:
    held = shelf()
    held.catch_up()
    with st.container():
        if held.faults:
            show_faults(held.faults)
    views: dict[str, Callable[[], None]] = {
        SETUP_TAB: lambda: show_setup(machine),
        RESULTS_TAB: _show_outcome,
        TUNING_TAB: lambda: show_tuning(machine),
    }
    show_tabs(views, "studies_tab")


def _show_outcome() -> None:
    held = shelf()
    shown = held.live or held.results
    listed = []
    with suppress(StoreError):  # The study in hand says so itself, and must stay in view.
        listed = server().studies.listed(owner())
    titles = {
        each.id: f"{each.name} · {each.summary} · {local_time(each.created)}" for each in listed
    }
    if shown and (held.live or shown.id not in titles):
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
        **bound(key, shown.id if shown else None, held.open, list(titles)),
    )
    if held.live:
        with controls:
            show_stop(held.live)
        _show_progress(held.live)
    elif held.results:
        show_results(held.results, controls)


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
