"""The buttons, notices and live view of a run, for both pages that start one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.sharing import show_sharing
from sched_app.parts.widgets import show_faults
from sched_app.state.run_state import run_state
from sched_app.state.server import Work, server
from sched_app.state.visitor import may_change
from sched_core.experiments.record import Plan
from sched_core.plots.front import beyond_view, close_view, front_figure
from sched_core.plots.style import literal
from sched_core.plurals import counted
from sched_core.running.comparison import Comparison

POLL_SECONDS = 0.5


@contextmanager
def controls_area(title: str = "Search again, or share") -> Iterator[None]:
    """A row of controls. For someone who follows a link, it is folded away."""
    area = st.expander(title) if run_state().is_shared_link else st.container()
    with area, st.container(horizontal=True, vertical_alignment="bottom"):
        yield


def show_run_buttons(label: str, plan: Plan | None) -> None:
    """Call it inside a horizontal container."""
    run = run_state()
    if st.session_state.get(f"run.{label}") and plan and not run.live:
        run.start(plan)
    st.button(
        label, f"run.{label}", type="primary", icon=":material/play_arrow:",
        disabled=bool(run.live) or not plan,
    )  # fmt: skip
    if run.live:
        show_stop(run.live)
    else:
        show_share()


def show_share() -> None:
    """Drawn when it opens, so that it has the schedule that is chosen by then."""
    run = run_state()
    sharing = st.popover(
        "Share", icon=":material/share:", disabled=not run.record, key="share", on_change="rerun"
    )
    if sharing.open and run.record:
        with sharing:
            show_sharing(run.record, is_stored=not run.store_fault)


def show_stop(work: Work) -> None:
    is_own = may_change(work.owner)
    if st.button("Stop", "stop", icon=":material/stop:", disabled=not is_own) and is_own:
        work.stop()


def show_notices(changes: Mapping[str, bool], button: str) -> None:
    """`changes` names each part of the settings, and says whether it differs from the run's."""
    run = run_state()
    if run.faults:
        show_faults(run.faults)
    if not (shown := run.live or run.record):
        return
    for label, reason in list(shown.failures.items()):
        show_faults([f"{label} failed. {reason}"])
    if run.store_fault and not run.live:
        st.warning(
            f"This run is not saved. {plain(run.store_fault)} To keep it, download its run file "
            "under **Share**."
        )
    if button and (situation := shown.plan.situation) and situation.events:
        count = counted(len(situation.events), "event")
        st.caption(f"This run plans around {count}, which the Plan page lists under Events.")
    if changed := [name for name, differs in changes.items() if differs]:
        advice = "It goes on as it began" if run.live else f"Press {button} to update it"
        st.warning(
            f"You have changed {' and '.join(changed)} since this run of "
            f"{plain(shown.plan.instance.name)}. {advice}.",
            icon=":material/update:",
        )


def show_state(work: Work) -> None:
    if place := work.place:
        st.info(
            f"Waiting for the server: you are number {place} in the queue. You can leave "
            "this page.",
            icon=":material/hourglass_top:",
        )
    elif work.compiling if isinstance(work, Comparison) else server().compiler.is_compiling:
        st.markdown(
            "**First start:** the algorithms are being compiled, once. Each begins as soon as it "
            "is ready."
        )
    else:
        doing = "Stopping" if work.is_stopping else "Searching"
        st.markdown(f"**{doing}…** Stop keeps what has been found.")


@st.fragment(run_every=POLL_SECONDS)
def show_live(comparison: Comparison) -> None:
    if not comparison.is_running:
        st.rerun()
    results = comparison.results
    show_state(comparison)
    with st.grid(4, min_column_width=150):
        for label, share in comparison.progress.items():
            found = "compiling" if label in comparison.compiling else "starting"
            if label in results:
                found = f"{len(results[label].front):,} found"
            st.progress(share, f"{plain(label)}: {found}")
    if results:
        view = close_view(results)
        # A schedule's figures in each hover text would take a tenth of a core from the searches.
        figure = front_figure(results, view, height=440, hover=lambda label, _: literal(label))
        show_chart(figure, "live_front")
        if beyond := beyond_view(results, view):
            st.caption(f"These go on beyond the edge: {plain(', '.join(beyond))}.")
