"""How the algorithms did: indicators, convergence and pheromone."""

from collections.abc import Mapping

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import kept, show_starred, show_table, show_terms
from sched_core.experiments.record import Record
from sched_core.metrics.tables import columns_for
from sched_core.model.result import Result
from sched_core.plots.convergence import convergence_figure, measures
from sched_core.plots.pheromone import pheromone_figure
from sched_core.plots.playback import playback_figure
from sched_core.reports.run_tables import runs_table, settings_of
from sched_core.reports.tables import BEST, meanings_of, summary_text
from sched_core.wording.time_objective import time_words


def show_indicators(record: Record) -> None:
    cells = summary_text(record.results)
    show_starred(cells.rename_axis("Algorithm"))
    st.caption(
        f"{BEST} marks the best of each column. The reference front is the best of all these "
        "fronts together, and of the best-known front where there is one. One run each proves "
        "little about a random search: see Studies."
    )
    show_terms(meanings_of(cells, record.plan.instance))
    st.markdown("**What made these results**")
    show_terms(settings_of(record))
    show_table(runs_table(record))


def show_convergence(results: Mapping[str, Result]) -> None:
    first = next(iter(results.values()))
    titles = measures(first)
    measure = st.radio(
        "Measure", format_func=lambda name: plain(titles[name]), horizontal=True,
        label_visibility="collapsed", **kept("measure", "igd_plus", list(titles)),
    )  # fmt: skip
    show_chart(convergence_figure(results, measure), "convergence")
    st.caption(columns_for(first.instance)[measure].meaning)


def show_pheromones(results: Mapping[str, Result]) -> None:
    colonies = [label for label, result in results.items() if result.pheromones]
    result = results[st.selectbox("Colony", colonies, width=260)]
    best = time_words(result.instance).best_as_adjective
    if result.frames:
        show_chart(playback_figure(result), "playback")
        st.caption(
            f"A bright cell draws ants to that choice. Jobs stand in the order of the {best} "
            "schedule at "
            "that moment, so what the colony has learnt forms a diagonal. Convergence is 0 % while "
            "all "
            "choices look alike, and 100 % when each has one favourite and no other."
        )
        return
    for column, matrix in zip(st.columns(len(result.pheromones)), result.pheromones, strict=True):
        with column:
            st.markdown(f"**Pheromone for {plain(matrix)}**")
            show_chart(
                pheromone_figure(result, matrix),
                f"pheromone_{list(result.pheromones).index(matrix)}",
            )
    st.caption(
        "The pheromone at the end; this run has none to play back. Jobs stand in the order of "
        f"this colony's {best} schedule, which is the diagonal."
    )
