"""How the algorithms did: indicators, convergence and pheromone."""

import pandas as pd
import streamlit as st

from sched_app.formats import BEST, summary_text
from sched_app.widgets import plain, show_chart
from sched_core.experiments.comparison import Plan
from sched_core.metrics.tables import COLUMNS
from sched_core.model.result import Result
from sched_core.plots.convergence import MEASURES, convergence_figure
from sched_core.plots.pheromone import pheromone_figure
from sched_core.plots.wording import describe_machine, number

BEST_STYLE = "background-color: rgba(18, 135, 106, 0.18); font-weight: bold"


def show_indicators(results: dict[str, Result], plan: Plan) -> None:
    cells = summary_text(results)
    shown = cells.rename_axis("Algorithm").reset_index()
    marked = shown.style.map(
        lambda text: BEST_STYLE if text[0] == BEST else "", subset=cells.columns
    )
    st.dataframe(marked, hide_index=True)
    meanings = [
        f"- **{c.title}**: {c.meaning}" for c in COLUMNS.values() if c.title in " ".join(cells)
    ]
    st.caption(
        f"{BEST} marks the best of each column. The reference front is the best of all these "
        "fronts together. One run each proves little about a random search.\n\n"
        + "\n".join(meanings)
    )
    st.markdown("**What made these results**")
    machine = plan.machine
    st.caption(
        f"{plain(plan.instance.name)}, seed {plan.budget.seed}. The machine draws "
        f"{number(machine.run_kw)} kW for jobs with no power of their own; a restart "
        f"takes {number(machine.switch_kwh, 3)} kWh and {number(machine.switch_minutes)} min. "
        + describe_machine(machine)
    )
    runs = pd.DataFrame(
        {
            "Algorithm": label,
            "Schedules": len(result.front),
            "Seconds": f"{result.seconds:,.2f}",
            "Iterations": f"{result.iterations:,}",
            "Evaluations": f"{result.evaluations:,}",
            "Parameters": ", ".join(f"{name} {value}" for name, value in result.parameters.items()),
        }
        for label, result in results.items()
    )
    st.dataframe(runs, hide_index=True)


def show_convergence(results: dict[str, Result]) -> None:
    measure = st.radio(
        "Measure", list(MEASURES), format_func=MEASURES.__getitem__, horizontal=True,
        key="measure", label_visibility="collapsed", persist_state="session",
    )  # fmt: skip
    show_chart(convergence_figure(results, measure), "convergence")
    st.caption(COLUMNS[measure].meaning)


def show_pheromones(results: dict[str, Result]) -> None:
    colonies = [label for label, result in results.items() if result.pheromones]
    if not colonies:
        st.info("Only ant colonies lay pheromone. Add IACO or ACO to the algorithms and run again.")
        return
    result = results[st.selectbox("Colony", colonies, width=260)]
    for column, matrix in zip(st.columns(len(result.pheromones)), result.pheromones, strict=True):
        with column:
            st.markdown(f"**Pheromone for {matrix}**")
            show_chart(pheromone_figure(result, matrix), f"pheromone_{matrix}")
    st.caption(
        "A bright cell draws ants to put that job at that position. Jobs stand in the order of "
        "this colony's least-late schedule, which is the diagonal."
    )
