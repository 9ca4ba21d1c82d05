"""Building a study from the visit's problems and algorithms."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.algorithm_controls import (
    copy_algorithms,
    iterations_input,
    seconds_input,
    show_algorithms,
    show_objective,
    show_parameters,
)
from sched_app.parts.widgets import download_button, kept, show_faults
from sched_app.state.price_settings import price_settings
from sched_app.state.problems import problems
from sched_app.state.server import server
from sched_app.state.study_state import study_state, study_workers
from sched_core.experiments.record import Entry
from sched_core.experiments.study import Study, aimed_at
from sched_core.experiments.study_file import (
    PAPER_INSTANCES,
    paper_study,
    parse_values,
    study_toml,
    study_zip,
)
from sched_core.model.pricing import OBJECTIVES
from sched_core.model.settings import Setting
from sched_core.plurals import counted
from sched_core.reports.sentences import and_list
from sched_core.running.study_run import expected_seconds
from sched_core.wording.amounts import duration
from sched_core.wording.descriptions import name_terms

PLACE = "study."
PAPER_ITERATIONS = 200
TIME_OBJECTIVE_TITLES = {
    "own": "Each problem's own",
    "tardiness": "Weighted tardiness",
    "makespan": "Makespan",
}
SUGGESTED = {
    "alpha": "0.5, 1, 2, 4",
    "beta": "0, 0.5, 1, 2",
    "rho": "0.05, 0.1, 0.3",
    "q0": "0.1, 0.3, 0.6, 0.9",
    "r": "2, 4, 16, 59",
}


def show_setup(machine: sc.Machine) -> None:
    instances = show_problems()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        copy_algorithms(PLACE)
        entries = show_parameters(show_algorithms(PLACE), PLACE)
    with st.grid(4, min_column_width=150):
        name = st.text_input("Name", max_chars=80, **kept("study_name", "My study"))
        seeds = st.number_input(
            "Seeds", 1, 1000, **kept("study_seeds", 10),
            help="Runs of each algorithm on each problem. Raising it lets smaller "
            "differences show.",
        )  # fmt: skip
        limit = st.radio(
            "Equal", horizontal=True, **kept("study_limit", "Time", ["Time", "Iterations"])
        )
        seconds = seconds_input("study_seconds", 0.5) if limit == "Time" else None
        iterations = iterations_input("study_iterations") if limit != "Time" else None
    objective, terms = show_terms(instances, machine)
    try:
        grid = _show_grid(entries)
        all_seeds = tuple(range(1, int(seeds) + 1))
        title = (name or "").strip() or "Study"
        _show_start(
            Study(
                title,
                instances,
                entries,
                all_seeds,
                seconds,
                iterations,
                grid,
                machine,
                objective=objective,
                terms=terms,
            ),
            "own",
        )
    except sc.InputError as error:
        show_faults(error.faults)
    _show_paper()


def show_problems() -> tuple[sc.Instance, ...]:
    """It begins with the latest upload's problems, or with the one in hand."""
    available = problems()
    chosen = st.multiselect(
        "Problems",
        wrap=True,
        help="Upload more in the sidebar, singly or as a zip.",
        **kept(
            f"study_problems.{available.batch or available.chosen}",
            list(available.batch or [available.chosen]),
            available.names,
        ),
    )
    first = st.radio(
        "First objective", horizontal=True, format_func=TIME_OBJECTIVE_TITLES.__getitem__,
        help="The makespan is the end of the last job.",
        **kept("study_time_objective", "own", list(TIME_OBJECTIVE_TITLES)),
    )  # fmt: skip
    return aimed_at(None if first == "own" else first, map(available.named, chosen))


def show_terms(
    instances: Sequence[sc.Instance], machine: sc.Machine
) -> tuple[str, sc.Pricing | None]:
    """The second objective; and once the visitor has turned to prices, those and the site."""
    settings = price_settings()
    if not settings.is_used or not st.toggle(
        "Under the prices and the site of Energy prices", **kept("study_is_priced", False)
    ):
        return show_objective("study_objective", instances), None
    terms = settings.scenario(machine).pricing()
    st.caption(plain(f"Every run plans for {and_list(name_terms(terms))}."))
    choices = ["cost", *(each for each in OBJECTIVES if each != "cost")]
    return show_objective("study_priced_objective", instances, choices), terms


def _show_grid(entries: Sequence[Entry]) -> dict[str, tuple[Any, ...]]:
    settings: dict[str, Setting] = {}
    for entry in entries:
        settings |= {
            name: each for name, each in entry.parameters.described().items() if not each.choices
        }
    texts = {}
    with st.grid(3, min_column_width=220):
        swept = st.multiselect(
            "Parameters to sweep",
            format_func=lambda name: settings[name].label,
            max_selections=2,
            wrap=True,
            placeholder="None",
            select_all=False,
            **kept("swept", [], list(settings)),
            help="Each algorithm that has the parameter runs with each value. One gives a curve, "
            "two a heat map.",
        )
        for name in swept:
            default = settings[name].default
            first = SUGGESTED.get(
                name, "true, false" if isinstance(default, bool) else f"{default}"
            )
            texts[name] = st.text_input(
                f"Values of {settings[name].label}",
                help=settings[name].help,
                **kept(f"values.{name}", first),
            )
    return {name: parse_values(settings[name], text or "") for name, text in texts.items()}


def _show_start(study: Study, key: str) -> None:
    summary = f"{study.describe()}."
    if study.seconds or server().compiler.ready.is_set():
        seconds = expected_seconds(study, study.tasks) / study_workers()
        summary += f" About {duration(seconds)} on {counted(study_workers(), 'core')}."
    st.markdown(f"**{plain(summary)}**")
    with st.container(horizontal=True):
        st.button(
            "Start the study" if key == "own" else "Start the experiment",
            f"start.{key}",
            type="primary",
            icon=":material/play_arrow:",
            on_click=study_state().start,
            args=(study,),
            disabled=bool(study_state().live),
        )
        with st.popover("Study file", icon=":material/description:", key=f"study_file.{key}"):
            st.caption("`greensched study study.toml` runs it, also on a cluster.")
            st.code(text := study_toml(study), "toml", height=260)
            with st.container(horizontal=True):
                download_button("study.toml", "study.toml", text.encode, key)
                download_button(
                    "With its problems", f"{study.name}.zip", lambda: study_zip(study), key
                )


def _show_paper() -> None:
    with st.expander("Repeat the paper's experiment"):
        found = problems().published(PAPER_INSTANCES)
        st.markdown(
            "IACO, ACO and NSGA-II on wt_sds_1 to 10, with each part of IACO switched off in turn, "
            "and our own IACO+ and Auto beside them."
        )
        if missing := [name for name in PAPER_INSTANCES if name not in found]:
            st.caption(
                f"First upload {plain(', '.join(missing))} in the sidebar. They are published at "
                "github.com/cicirello/scheduling-benchmarks."
            )
        else:
            study = paper_study([found[name] for name in PAPER_INSTANCES])
            limit = st.radio(
                "Give each",
                horizontal=True,
                **kept("paper_limit", "Equal time", ["Equal time", "Equal iterations"]),
                help="An iteration of IACO tries far more sequences than one of NSGA-II.",
            )
            _show_start(
                study
                if limit == "Equal time"
                else replace(study, seconds=None, iterations=PAPER_ITERATIONS),
                "paper",
            )
