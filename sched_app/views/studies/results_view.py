"""A study's answer, tables, tests and charts."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.sharing import show_link
from sched_app.parts.widgets import (
    download_button,
    kept,
    show_faults,
    show_starred,
    show_table,
    show_tabs,
    show_terms,
)
from sched_app.state.navigation import link
from sched_app.state.study_state import study_state
from sched_app.state.visitor import may_change
from sched_core.files.cells.export import csv_bytes
from sched_core.plots.studies.attainment import attainment_figure
from sched_core.plots.studies.convergence_bands import convergence_bands_figure
from sched_core.plots.studies.study_boxes import study_boxes_figure
from sched_core.plots.studies.study_fronts import MOST_PROBLEMS, study_fronts_figure
from sched_core.plots.studies.sweep import sweep_figure
from sched_core.reports import study_tables
from sched_core.reports.sentences import and_list
from sched_core.reports.study_report import leading_labels, study_report_bytes
from sched_core.reports.tables import BEST
from sched_core.running.study_results import StudyResults
from sched_core.running.sweeps import sweep_of, swept_labels
from sched_core.wording.descriptions import name_terms


def show_results(results: StudyResults, controls: DeltaGenerator) -> None:
    study, measures = results.study, results.measures
    with controls:
        measure = st.selectbox(
            "Measure", format_func=lambda name: measures[name].title, width=190,
            help="\n".join(f"- **{each.title}**: {each.meaning}" for each in measures.values()),
            **kept("study_measure", "igd_plus", list(measures)),
        )  # fmt: skip
        with st.popover("Export", icon=":material/download:", disabled=not results.finished):
            _show_exports(results, measure)
        with st.popover(
            "Delete",
            icon=":material/delete:",
            disabled=not may_change(results.owner),
            key=f"delete.{results.id}",
        ):
            st.button(
                "Delete this study for good", on_click=study_state().delete, args=(results.id,)
            )
    if failures := results.describe_failures():
        show_faults(failures)
    if (missing := study.size - len(results.finished)) and may_change(results.owner):
        st.button(
            f"Go on: {missing:,} of {study.size:,} runs are still to do",
            on_click=study_state().start,
            args=(study,),
            icon=":material/play_arrow:",
        )
    if not results.finished:
        return
    st.markdown(f"**{plain(study_tables.headline(results, measure))}**")
    if terms := name_terms(study.pricing):
        st.caption(plain(f"Every run is planned for {and_list(terms)}."))
    views: dict[str, Callable[[], None]] = {
        "Overview": lambda: _show_boxes(results, measure),
        "Tables": lambda: _show_tables(results, measure),
        "Sweep": lambda: _show_sweep(results, measure),
        "Tests": lambda: _show_tests(results, measure),
        "Fronts": lambda: _show_fronts(results, measure),
        "Attainment": lambda: _show_attainment(results, measure),
        "Convergence": lambda: _show_convergence(results, measure),
        "Runs": lambda: _show_runs(results),
    }
    show_tabs(
        {name: view for name, view in views.items() if name != "Sweep" or study.grid}, "study_view"
    )


def _show_exports(results: StudyResults, measure: str) -> None:
    name = results.study.name
    with st.container(width=440):
        show_link(link("studies", study=results.id), "the study")
        with st.container(horizontal=True):
            download_button("Report", f"{name}.html", lambda: study_report_bytes(results, measure))
            download_button(
                "Workbook", f"{name}.xlsx", lambda: study_tables.study_workbook(results)
            )
            download_button("LaTeX", f"{name}.tex", lambda: study_tables.latex(results).encode())
            download_button(
                "Table as CSV",
                f"{name}_{measure}.csv",
                lambda: csv_bytes(study_tables.cell_numbers(results, measure)),
            )
            download_button(
                "Runs as CSV", f"{name}_runs.csv", lambda: csv_bytes(results.named_runs)
            )


def _clicked_cell(key: str) -> tuple[int, str] | None:
    """Its table gets a new key, so that the same cell can be clicked again."""
    state = st.session_state
    cells = state[key]["selection"]["cells"]
    state.study_clicks = state.get("study_clicks", 0) + 1
    return (cells[0][0], cells[0][1]) if cells else None


def _show_tables(results: StudyResults, measure: str) -> None:
    st.caption(f"{BEST} marks each problem's best. Click a cell to open its median run in Explore.")
    for name in dict.fromkeys([measure, "sp", "gd"]):
        _show_cells(results, name)


def _show_cells(results: StudyResults, measure: str) -> None:
    cells = study_tables.cell_texts(results, measure)
    key = f"cells_{measure}_{st.session_state.get('study_clicks', 0)}"

    def open_cell() -> None:
        cell = _clicked_cell(key)
        if cell and (task := results.median_task(cells.index[cell[0]], cell[1], measure)):
            study_state().open_run_on_explore(task)

    st.markdown(plain(study_tables.describe_cells(results, measure)))
    show_starred(cells, key=key, on_select=open_cell, selection_mode="single-cell")


def _show_runs(results: StudyResults) -> None:
    key = f"runs_{st.session_state.get('study_clicks', 0)}"

    def open_row() -> None:
        if cell := _clicked_cell(key):
            study_state().open_run_on_explore(results.finished[cell[0]])

    st.caption("Click a run to open it in Explore.")
    titles = {
        name: results.measures[name].title if name in results.measures else name.capitalize()
        for name in results.runs
    }
    show_table(
        results.runs.round(4).rename(columns=titles),
        key=key,
        on_select=open_row,
        selection_mode="single-cell",
    )
    show_terms(study_tables.study_settings(results))


def _show_tests(results: StudyResults, measure: str) -> None:
    verdicts = results.verdicts(measure)
    words, ranks = st.columns([5, 2], gap="medium")
    words.markdown("\n".join(f"- {plain(text)}" for text in study_tables.findings(verdicts)))
    words.caption(study_tables.describe_method(verdicts))
    with ranks:
        show_table(study_tables.rank_table(verdicts))
    if verdicts.pairs:
        with st.expander("All pairs"):
            show_table(study_tables.pair_table(verdicts))


def _choose_labels(results: StudyResults, measure: str) -> list[str]:
    return st.multiselect(
        "Show",
        wrap=True,
        **kept(
            f"shown.{results.id}",
            leading_labels(results, measure),
            list(results.cells(measure).columns),
        ),
    )


def _choose_problem(results: StudyResults) -> int:
    ran = list(results.references)
    return int(
        st.selectbox(
            "On",
            format_func=results.study.names.__getitem__,
            width=240,
            **kept(f"on.{results.id}", ran[0], ran),
        )
    )


def _show_fronts(results: StudyResults, measure: str) -> None:
    show_chart(study_fronts_figure(results, _choose_labels(results, measure)), "study_fronts")
    more = ""
    if len(results.references) > MOST_PROBLEMS:
        more = f" These are the first {MOST_PROBLEMS} problems."
    st.caption(
        "Each algorithm's median run by IGD+. An axis that spans more than a factor of 30 is "
        f"logarithmic.{more}"
    )


def _show_boxes(results: StudyResults, measure: str) -> None:
    problem = st.selectbox("On", results.study.names, None, placeholder="All problems", width=240)
    show_chart(study_boxes_figure(results, measure, problem), "study_boxes")
    st.caption("A box holds the middle half of the runs, and its line is their median.")


def _show_attainment(results: StudyResults, measure: str) -> None:
    with st.container(horizontal=True):
        instance, labels = _choose_problem(results), _choose_labels(results, measure)
    show_chart(attainment_figure(results, instance, labels), "attainment")
    st.caption(
        "Half of the runs reach the line. The band runs from what one run reached to what all did."
    )


def _show_convergence(results: StudyResults, measure: str) -> None:
    with st.container(horizontal=True):
        instance, labels = _choose_problem(results), _choose_labels(results, measure)
    shown = measure if measure == "hypervolume_ratio" else "igd_plus"
    show_chart(convergence_bands_figure(results, instance, labels, shown), "bands")
    st.caption("The line is the median over the seeds, and the band holds the middle half of them.")


def _show_sweep(results: StudyResults, measure: str) -> None:
    bases = swept_labels(results)
    base = st.selectbox("Algorithm", bases, width=240) if len(bases) > 1 else next(iter(bases), "")
    sweep = sweep_of(results, base, measure) if base else None
    if not sweep:
        st.info("No run of the sweep has a value of this measure yet.")
        return

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"The best median is that of **{plain(sweep.best.entry.label)}**.", width="content"
        )
        st.button(
            "Take it to Explore",
            on_click=study_state().use_settings_on_explore,
            args=(results.study, sweep.best.entry),
            icon=":material/arrow_forward:",
        )
    parameters = sweep.parameters
    if len(parameters) > 2:
        parameters = (
            st.multiselect("Parameters", parameters, parameters[:2], max_selections=2)
            or parameters[:1]
        )
    show_chart(sweep_figure(sweep, parameters, results.measures[measure]), "sweep")
    bars = " The bars hold the middle half of the runs." if len(parameters) == 1 else ""
    st.caption(
        f"Medians over all problems and seeds.{bars} Tests says which differences are clear."
    )
