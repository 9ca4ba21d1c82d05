"""The algorithms, their parameters and the budget."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.widgets import bound, kept, settings_form
from sched_app.state.controls import (
    LEAST_SECONDS,
    MOST_ITERATIONS,
    MOST_SEED,
    algorithms_key,
    has_own_orders,
    most_threads,
    offer_copy,
    offered_algorithms,
)
from sched_app.state.problems import problems
from sched_app.state.server import server
from sched_app.state.widget_values import widget_values
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Entry
from sched_core.experiments.study import BLIND_OBJECTIVES
from sched_core.model.instance import Instance
from sched_core.model.pricing import OBJECTIVES, time_objective_of

FIRST_CHOICE = ("auto", "iaco-plus", "iaco", "nsga2")
COMPARED = [ALGORITHMS[name].title for name in FIRST_CHOICE]
AUTO_ALONE = COMPARED[:1]
FIRST_SECONDS = 3.0
COLONY_PARAMETERS = ("alpha", "beta", "rho", "q0", "r")
SUMMARIES = "\n".join(f"- **{each.title}**: {each.summary}" for each in ALGORITHMS.values())


def copy_algorithms(place: str) -> None:
    """Another place begins with Explore's algorithms, and then keeps its own."""
    values = widget_values()
    for key in [key for key in values if key.startswith(("algorithms", "entry.", "label."))]:
        values.setdefault(place + key, values[key])


def title_shown(title: str, place: str = "") -> str:
    return str(widget_values().get(f"{place}label.{title}") or "").strip() or title


def _key_of(place: str) -> str:
    return f"{place}algorithms" if place else algorithms_key()


def show_algorithms(place: str = "") -> list[str]:
    key, first = _key_of(place), COMPARED if place or not has_own_orders() else AUTO_ALONE
    labels = {title: title_shown(title, place) for title in offered_algorithms()}
    arguments = kept(key, list(first), list(labels))
    renamed = [label for title, label in labels.items() if label != title]
    if renamed:  # A chip keeps its text for as long as its widget keeps its key.
        store = partial(widget_values().__setitem__, key)
        arguments = bound(f"{key}.{renamed}", widget_values()[key], store, list(labels))
    repeated = {label for label in renamed if list(labels.values()).count(label) > 1}
    return st.multiselect(
        "Algorithms",
        format_func=lambda title: title if labels[title] in repeated else labels[title],
        select_all=False,
        wrap=True,
        help=SUMMARIES,
        **arguments,
    )


def show_parameters(
    titles: list[str], place: str = "", with_budget: bool = False
) -> tuple[Entry, ...]:
    entries = []
    with st.popover("Parameters", icon=":material/tune:"), st.container(width=620):
        newest = widget_values().get(f"{place}newest_copy")
        # Tabs open their default only in a new place, so each copy moves them on by one.
        for _ in range(len(offered_algorithms()) - len(ALGORITHMS)):
            st.empty()
        labels = [plain(title_shown(each, place)) for each in titles]
        if with_budget:
            labels.append("Search")
        tabs = st.tabs(
            labels or ["No algorithm"],
            default=plain(title_shown(newest, place)) if newest in titles else None,
        )
        for title, tab in zip(titles, tabs, strict=False):
            with tab:
                entries.append(_entry(title, place))
        if with_budget:
            with tabs[-1]:
                _show_budget_options()
    return tuple(entries)


def show_controls() -> tuple[tuple[Entry, ...], Budget]:
    """Call it inside a horizontal container."""
    values, titles = widget_values(), show_algorithms()
    if titles == AUTO_ALONE and has_own_orders():
        st.button(
            "Compare algorithms", help="Adds two ant colonies and NSGA-II to the next run.",
            on_click=values.update, args=({algorithms_key(): list(COMPARED)},),
        )  # fmt: skip
    limit_area = st.container(width=130)
    entries = show_parameters(titles, with_budget=True)
    seed, threads = values["seed"], min(values["threads"], most_threads())
    with limit_area:
        if values["limit"] == "Time":
            return entries, Budget(seconds_input("seconds", FIRST_SECONDS), None, seed, threads)
        return entries, Budget(None, iterations_input("iterations"), seed, threads)


def seconds_input(key: str, first: float, label: str = "Seconds each") -> float:
    """The cap is applied here too, as a browser can send any value."""
    most = server().hosting.most_seconds
    seconds = st.number_input(
        label, LEAST_SECONDS, most, step=1.0, format="%g", **kept(key, min(first, most)),
        help=f"Processor time for each search, up to {most:,g}. Raising it gives better fronts.",
    )  # fmt: skip
    return min(float(seconds), most)


def iterations_input(key: str) -> int:
    iterations = st.number_input(
        "Iterations each", 1, MOST_ITERATIONS, step=50, **kept(key, 200),
        help="With the same seed, a number of iterations always gives the same front.",
    )  # fmt: skip
    return int(iterations)


def _entry(title: str, place: str) -> Entry:
    algorithm = ALGORITHMS[offered_algorithms()[title]]
    st.caption(plain(algorithm.summary))
    elsewhere = COLONY_PARAMETERS if "rho" in algorithm.parameters.described() and not place else ()
    if elsewhere:
        st.caption("Its main parameters are the sliders in the sidebar.")
    parameters = settings_form(algorithm.parameters(), f"{place}entry.{title}", 3, elsewhere)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = st.text_input(
            "Label",
            max_chars=60,
            help="Its name in charts and tables.",
            **kept(f"{place}label.{title}", title),
        )
        if algorithm.parameters.described():
            st.button(
                f"Add another {algorithm.title}", f"copy.{title}",
                "Run it a second time, with other parameters.",
                on_click=_add_copy, args=(algorithm.name, place), icon=":material/add:",
            )  # fmt: skip
    return Entry((label or "").strip() or title, algorithm.name, parameters)


def _add_copy(name: str, place: str) -> None:
    title = offer_copy(name, list(offered_algorithms().values()).count(name) + 1)
    values, key = widget_values(), _key_of(place)
    values[key], values[f"{place}newest_copy"] = [*values[key], title], title


def besides_label(instances: Sequence[Instance]) -> str:
    nouns = dict.fromkeys(time_objective_of(each).noun for each in instances)
    return f"Besides {' or '.join(nouns) or 'lateness'}, lower"


def show_objective(
    key: str, instances: Sequence[Instance], choices: Sequence[str] = BLIND_OBJECTIVES
) -> str:
    objective = st.radio(
        besides_label(instances), horizontal=True, format_func=lambda name: OBJECTIVES[name].noun,
        help="Changeover time needs no figures of power.", **kept(key, choices[0], choices),
    )  # fmt: skip
    return str(objective)


def _show_budget_options() -> None:
    show_objective("trade_against", [problems().instance])
    st.radio(
        "Stop on", horizontal=True, **kept("limit", "Time", ["Time", "Iterations"]),
        help="Time is the fair comparison; iterations can be repeated exactly.",
    )  # fmt: skip
    left, right = st.columns(2)
    left.number_input(
        "Seed", 0, MOST_SEED, help="Another seed gives the searches other random choices.",
        **kept("seed", 1),
    )  # fmt: skip
    right.number_input(
        "Threads for Auto", 1, most_threads(), **kept("threads", 1),
        help="Raising it gives Auto more cores, and so more processor time than the others. "
        "When Auto runs alone on a time budget, it also takes the cores that are free.",
    )  # fmt: skip
