"""The algorithms, their parameters and the budget."""

import os

import streamlit as st

from sched_app.widgets import settings_form
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget
from sched_core.experiments.comparison import Entry

FIRST_CHOICE = ("auto", "iaco", "aco", "nsga2")
MAX_SECONDS = 3600.0


def show_controls() -> tuple[tuple[Entry, ...], Budget]:
    """Call it inside a horizontal container."""
    state = st.session_state
    state.setdefault("offered", {each.title: each.name for each in ALGORITHMS.values()})
    state.setdefault("algorithms", [ALGORITHMS[name].title for name in FIRST_CHOICE])
    titles = st.multiselect(
        "Algorithms",
        list(state.offered),
        key="algorithms",
        persist_state="session",
        select_all=False,
        help="\n".join(f"- **{each.title}**: {each.summary}" for each in ALGORITHMS.values()),
    )
    limit_area = st.container(width=150)
    with st.popover("Parameters", icon=":material/tune:"), st.container(width=620):
        *tabs, budget_tab = st.tabs([*titles, "Budget"])
        entries = []
        for title, tab in zip(titles, tabs, strict=True):
            with tab:
                entries.append(_entry(title))
        with budget_tab:
            by_time, seed, threads = _budget_options()
    with limit_area:
        if by_time:
            seconds = st.number_input(
                "Seconds each", 0.1, MAX_SECONDS, 3.0, 1.0, "%g", "seconds",
                "Processor time for each algorithm. Raising it gives better fronts.",
                persist_state="session",
            )  # fmt: skip
            return tuple(entries), Budget(seconds, None, seed, threads)
        iterations = st.number_input(
            "Iterations each", 1, 10_000_000, 200, 50, "%d", "iterations",
            "With the same seed, a number of iterations always gives the same front.",
            persist_state="session",
        )  # fmt: skip
        return tuple(entries), Budget(None, iterations, seed, threads)


def _entry(title: str) -> Entry:
    algorithm = ALGORITHMS[st.session_state.offered[title]]
    st.caption(algorithm.summary)
    parameters = settings_form(algorithm.parameters(), f"entry.{title}", columns=3)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = st.text_input(
            "Label", title, 30, f"label.{title}", help="Its name in charts and tables.",
            persist_state="session",
        )  # fmt: skip
        if algorithm.parameters.described():
            st.button(
                f"Add another {algorithm.title}", f"copy.{title}",
                "Run it a second time, with other parameters.",
                on_click=_add_copy, args=(algorithm.name,), icon=":material/add:",
            )  # fmt: skip
    return Entry(label.strip() or title, algorithm.name, parameters)


def _add_copy(name: str) -> None:
    state = st.session_state
    title = f"{ALGORITHMS[name].title} {list(state.offered.values()).count(name) + 1}"
    state.offered[title] = name
    state.algorithms = [*state.algorithms, title]


def _budget_options() -> tuple[bool, int, int]:
    limit = st.radio(
        "Stop on", ["Time", "Iterations"], key="limit", horizontal=True, persist_state="session",
        help="Time is the fair comparison; iterations can be repeated exactly.",
    )  # fmt: skip
    left, right = st.columns(2)
    seed = left.number_input(
        "Seed", 0, 2**31 - 1, 1, key="seed", persist_state="session",
        help="Another seed gives the searches other random choices.",
    )  # fmt: skip
    threads = right.number_input(
        "Threads for Auto", 1, max(2, os.cpu_count() or 1), 1, key="threads",
        persist_state="session",
        help="Raising it gives Auto more cores, and so more processor time than the others.",
    )  # fmt: skip
    return limit == "Time", seed, threads
