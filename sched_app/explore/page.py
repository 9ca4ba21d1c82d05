"""The page's flow: controls, then a run in progress, its results, or an invitation to run."""

import streamlit as st

import sched_core as sc
from sched_app.explore.controls import show_controls
from sched_app.explore.results import show_results
from sched_app.widgets import plain, show_chart, show_faults
from sched_core.experiments.comparison import Comparison, Plan
from sched_core.experiments.compiling import Compiler
from sched_core.plots.front import beyond_view, close_view, front_figure
from sched_core.plots.gantt import gantt_figure
from sched_core.plots.wording import describe_lateness, number

POLL_SECONDS = 0.5


@st.cache_resource(show_spinner=False)
def _compiler() -> Compiler:
    return Compiler()


def show_explore(instance: sc.Instance, machine: sc.Machine) -> None:
    plan = None
    faults: tuple[str, ...] = ()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        entries, budget = show_controls()
        try:
            plan = Plan(instance, machine, entries, budget)
        except sc.InputError as error:
            faults = error.faults
        comparison, running = _run_and_stop(plan)
    with st.container():  # Always there, so that a notice does not rebuild what follows it.
        if faults:
            show_faults(faults)
        if comparison:
            _show_notices(comparison, plan)
    if comparison and running:
        _show_live(comparison)
    elif comparison and comparison.results:
        show_results(comparison)
    else:
        _show_invitation(sc.Schedule(instance, range(len(instance)), machine))


def _run_and_stop(plan: Plan | None) -> tuple[Comparison | None, bool]:
    """Also says whether it runs: asked twice, the buttons and the page could disagree."""
    state = st.session_state
    comparison: Comparison | None = state.get("comparison")
    running = bool(comparison and comparison.is_running)
    pressed = state.get("run", False)
    if pressed and plan and not running:
        comparison = state.comparison = Comparison(plan, _compiler().ready)
        running = True
    st.button(
        "Run", "run", type="primary", icon=":material/play_arrow:", disabled=running or not plan
    )
    if st.button("Stop", "stop", icon=":material/stop:", disabled=not running) and comparison:
        comparison.stop()
    return comparison, running


def _show_notices(comparison: Comparison, plan: Plan | None) -> None:
    for label, reason in list(comparison.failures.items()):
        show_faults([f"{label} failed. {reason}"])
    made = comparison.plan
    if plan and plan != made:
        parts = {
            "instance": "the problem",
            "machine": "the machine",
            "entries": "the algorithms",
            "budget": "the budget",
        }
        changed = [
            text for name, text in parts.items() if getattr(plan, name) != getattr(made, name)
        ]
        advice = "It goes on as it began" if comparison.is_running else "Press Run to update it"
        st.warning(
            f"You have changed {' and '.join(changed)} since this run of "
            f"{plain(made.instance.name)}. {advice}.",
            icon=":material/update:",
        )


def _show_compiling() -> None:
    st.info(
        "First start: the algorithms are being compiled, which takes up to a minute, once. "
        "You can set everything up and press Run; the search begins when they are ready.",
        icon=":material/hourglass_top:",
    )


@st.fragment(run_every=POLL_SECONDS)
def _show_live(comparison: Comparison) -> None:
    if not comparison.is_running:
        st.rerun()
    results = comparison.results
    if _compiler().is_compiling:
        _show_compiling()
    else:
        doing = "Stopping" if comparison.is_stopping else "Searching"
        st.markdown(f"**{doing}…** Stop keeps what has been found.")
    with st.grid(4, min_column_width=150):
        for label, share in comparison.progress.items():
            found = f"{len(results[label].front):,} found" if label in results else "starting"
            st.progress(share, f"{plain(label)}: {found}")
    if results:
        view = close_view(results)
        show_chart(front_figure(results, view, height=440), "live_front")
        if beyond := beyond_view(results, view):
            st.caption(f"Faint points at the edge lie further out: {plain(', '.join(beyond))}.")


@st.fragment(run_every=2)
def _watch_compiler() -> None:
    if not _compiler().is_compiling:
        st.rerun()
    _show_compiling()


def _show_invitation(listed: sc.Schedule) -> None:
    st.markdown(
        f"##### In the order listed, this plan has {describe_lateness(listed)} and "
        f"uses {number(listed.gap_kwh)} kWh between jobs.",
        anchors=False,
    )
    st.markdown("Press **Run** to find the orders that trade lateness against energy best.")
    if _compiler().is_compiling:
        _watch_compiler()
    show_chart(gantt_figure(listed), "listed_gantt")
