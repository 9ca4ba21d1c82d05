"""The front chart, the table of schedules and the shortcuts. All set one choice."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from sched_app.widgets import plain, show_chart
from sched_core.experiments.comparison import Comparison
from sched_core.metrics.choice import Option, choose, options_of
from sched_core.model.result import Result
from sched_core.plots.front import beyond_view, close_view, front_figure
from sched_core.plots.wording import describe_proof, tardiness_unit

SHORTCUTS = {"Least late": 0, "Balanced": 50, "Least energy": 100}
ROWS_A_PAGE = 10


@dataclass
class Choice:
    """One finished run's schedules, and the one being looked at."""

    run_id: str
    results: dict[str, Result]
    options: list[Option]
    index: int = 0
    page: int = 1  # Of the table.
    weight: int | None = None  # The slider's value, if that made the choice.

    @property
    def option(self) -> Option:
        return self.options[self.index]

    @property
    def name(self) -> str:
        shortcut = [name for name, weight in SHORTCUTS.items() if weight == self.weight]
        return f"{shortcut[0]} (no. {self.index + 1})" if shortcut else f"No. {self.index + 1}"

    def pick(self, index: int) -> None:
        self.index, self.weight = index, None
        self.page = index // ROWS_A_PAGE + 1

    def weigh(self, weight: int) -> None:
        self.pick(choose(self.options, weight / 100))
        self.weight = st.session_state.weight = weight


def choice_of(comparison: Comparison) -> Choice:
    choice: Choice | None = st.session_state.get("choice")
    if choice is None or choice.run_id != comparison.id:
        results = comparison.results
        choice = st.session_state.choice = Choice(comparison.id, results, options_of(results))
        choice.weigh(SHORTCUTS["Least late"])
    return choice


def show_chooser(choice: Choice) -> None:
    chart_area, table_area = st.columns([6, 5])
    with chart_area:
        _show_front(choice)
    with table_area.container(key="schedules"):
        _show_table(choice)


def show_shortcuts(choice: Choice) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        for name, weight in SHORTCUTS.items():
            st.button(name, on_click=choice.weigh, args=(weight,))
        st.space("small")
        st.markdown(
            "Weight on energy",
            width="content",
            help="Raising it accepts more lateness to save energy.",
        )
        st.slider(
            "Weight on energy", 0, 100, format="%d%%", key="weight", persist_state="session",
            label_visibility="collapsed", on_change=lambda: choice.weigh(st.session_state.weight),
        )  # fmt: skip


def _show_front(choice: Choice) -> None:
    def pick_point() -> None:
        for point in st.session_state.front["selection"]["points"][:1]:
            front = list(choice.results.values())[point["curve_number"]].front
            schedules = [option.schedule for option in choice.options]
            choice.pick(schedules.index(front[point["point_index"]]))

    view = close_view(choice.results)
    beyond = beyond_view(choice.results, view)
    shows_all = st.session_state.get("show_all", False)
    figure = front_figure(choice.results, None if shows_all else view, choice.option.schedule)
    show_chart(figure, "front", on_select=pick_point, selection_mode="points")
    notes = ["Click a point to see its schedule. Lower left is better."]
    if beyond and not shows_all:
        counts = ", ".join(f"{count} of {label}" for label, count in beyond.items())
        notes.append(f"Faint points at the edge lie further out: {counts}.")
    st.caption(plain(" ".join([*notes, describe_proof(choice.results)])))
    if beyond:
        st.toggle("Show all points to scale", key="show_all")


def schedules_table(options: list[Option]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "number": number,
            "algorithm": label,
            "twt": schedule.twt,
            "gap_kwh": schedule.gap_kwh,
            "energy_kwh": schedule.energy_kwh,
            "late_jobs": schedule.late_jobs,
            "best": is_best,
        }
        for number, (label, schedule, is_best) in enumerate(options, start=1)
    )


def _show_table(choice: Choice) -> None:
    # In pages, because a table does not scroll to a row that is chosen in the chart.
    first = (choice.page - 1) * ROWS_A_PAGE
    rows = schedules_table(choice.options)[first : first + ROWS_A_PAGE]
    unit = tardiness_unit(choice.option.schedule.instance)
    rows = rows.assign(twt=(rows["twt"] / unit.minutes).round(2))
    key = f"schedules_{choice.run_id}_{first}_{choice.index}"

    def pick_row() -> None:
        selection = st.session_state[key]["selection"]
        for row in [*(cell[0] for cell in selection["cells"]), *selection["rows"]][:1]:
            choice.pick(first + row)

    def turn_page() -> None:
        choice.page = st.session_state[f"{key}_page"]

    column = st.column_config
    st.dataframe(
        rows,
        key=key,
        on_select=pick_row,
        selection_mode=["single-row", "single-cell"],
        selection_default={
            "selection": {"rows": [choice.index - first] if choice.index in rows.index else []}
        },
        hide_index=True,
        row_height=30,
        column_order=["number", "algorithm", "twt", "gap_kwh", "late_jobs", "best"],
        column_config={
            "number": column.NumberColumn("No.", width=40),
            "algorithm": "Found by",
            "twt": column.NumberColumn("Tardiness", format="localized", help=unit.name),
            "gap_kwh": column.NumberColumn("kWh", format="%.3f", help="Energy between jobs"),
            "late_jobs": column.NumberColumn("Late jobs"),
            "best": column.CheckboxColumn("Best", width=45, help="No schedule found beats it."),
        },
    )
    pages = -(-len(choice.options) // ROWS_A_PAGE)
    if pages > 1:
        st.pagination(pages, default=choice.page, key=f"{key}_page", on_change=turn_page)
