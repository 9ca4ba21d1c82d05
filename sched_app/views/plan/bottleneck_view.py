"""The plan's bottleneck, and what one more of a line or a resource would gain."""

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import show_faults
from sched_app.state.server import server
from sched_app.state.visitor import owner
from sched_app.views.plan.board_state import Drawing, board_state
from sched_app.views.plan.searching import search_seconds
from sched_core.metrics.bottleneck import Load
from sched_core.reports.bottleneck_sentences import describe_bottleneck, describe_gain, one_more
from sched_core.running.comparison import Comparison
from sched_core.running.one_more import plans_to_compare

LONGEST_NAME = 16
POLL_SECONDS = 0.3


def show_bottleneck(drawing: Drawing) -> None:
    """Call it inside a horizontal container."""
    first = drawing.bottlenecks[0]
    label = (
        f"Bottleneck: {plain(first.name[:LONGEST_NAME])}"
        if first.critical_minutes
        else "No bottleneck"
    )
    popover = st.popover(label, key="bottleneck", on_change="rerun")
    if popover.open:
        with popover, st.container(width=440):
            _show_details(drawing)


def _seconds() -> float:
    return min(search_seconds(), server().hosting.most_seconds)


def _show_details(drawing: Drawing) -> None:
    loads = drawing.bottlenecks
    st.markdown(f"**{plain(describe_bottleneck(drawing.plan, loads[0]))}**")
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        load = st.selectbox(
            "What would one more gain?",
            loads,
            format_func=lambda each: f"{each.name} · {100 * each.share:.0f} % in use",
        )
        st.button("Solve again", type="primary", on_click=_start, args=(load,))
    if load not in drawing.trials:
        st.caption(
            f"Searches from this plan for {_seconds():g} s with {plain(one_more(load))}, and as "
            "long without. Your plan stays as it is."
        )
    elif isinstance(trial := drawing.trials[load], sc.InputError):
        show_faults(trial.faults)
    else:
        _show_gain(drawing.plan, load, trial)


def _start(load: Load) -> None:
    drawing, searches = board_state().drawing, list[Comparison]()
    try:
        for plan in plans_to_compare(drawing.plan, load, _seconds()):
            searches.append(Comparison(plan, owner=owner() or ""))
            server().start(searches[-1])
        drawing.trials[load] = searches
    except sc.InputError as error:
        drawing.trials[load] = error
        for search in searches:
            search.stop()


def _show_gain(plan: sc.Schedule, load: Load, searches: list[Comparison]) -> None:
    place = st.empty()
    while not all(search.wait(POLL_SECONDS) for search in searches):
        # Each update lets Streamlit break off for a click, while the searches go on.
        shares = [share for search in searches for share in search.progress.values()]
        place.progress(min(sum(shares) / len(shares), 1.0), "Searching…")
    best = [search.record.options[0].schedule for search in searches if search.record]
    with place.container():
        if len(best) == len(searches):
            st.markdown(plain(describe_gain(load, plan, *best)))
        else:
            failures = [text for search in searches for text in search.failures.values()]
            show_faults(failures[:1] or ["The search was stopped. Solve again."])
