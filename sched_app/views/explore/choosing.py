"""The front chart, the table of schedules and the shortcuts. All set one choice."""

from dataclasses import dataclass

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.widgets import bound, kept
from sched_app.state.kept import kept_values
from sched_core.experiments.record import Record
from sched_core.metrics.choice import choose
from sched_core.plots.front import beyond_view, close_view, front_figure
from sched_core.reports.run_tables import front_table
from sched_core.wording.amounts import tardiness_unit
from sched_core.wording.descriptions import describe_proof

ROWS_A_PAGE = 10


@dataclass
class Choice:
    """How this page shows the record's chosen schedule."""

    record: Record
    index: int = -1
    page: int = 1  # Of the table.
    weight: int = 0  # The slider's value.

    @property
    def shortcuts(self) -> dict[str, int]:
        return {"Least late": 0, "Balanced": 50, self.record.chosen.schedule.objective.best: 100}

    @property
    def name(self) -> str:
        number, options = self.index + 1, self.record.options
        fitting = [n for n, at in self.shortcuts.items() if choose(options, at / 100) == self.index]
        fitting.sort(key=lambda name: self.shortcuts[name] != self.weight)
        name = f"{fitting[0]} (no. {number})" if fitting else f"No. {number}"
        return f"{name}, found by {self.record.chosen.label},"

    def weigh(self, weight: int) -> None:
        self.weight = weight
        self.record.choose(choose(self.record.options, weight / 100))


def choice_of(record: Record) -> Choice:
    choice: Choice | None = st.session_state.get("choice")
    if choice is None or choice.record is not record:
        choice = st.session_state.choice = Choice(record)
    if choice.index != record.view.chosen:
        choice.index = record.view.chosen
        choice.page = choice.index // ROWS_A_PAGE + 1
    return choice


def _in_hand() -> Choice:
    """For callbacks. Streamlit keeps those of widgets that are gone, so none may hold a record."""
    choice: Choice = st.session_state.choice
    return choice


def _weigh(weight: int) -> None:
    _in_hand().weigh(weight)


def show_chooser(choice: Choice) -> None:
    chart_area, table_area = st.columns([6, 5])
    with chart_area:
        _show_front(choice.record)
    with table_area.container(key="schedules"):
        _show_table(choice)


def show_shortcuts(choice: Choice) -> None:
    noun = choice.record.chosen.schedule.objective.noun
    with st.container(horizontal=True, vertical_alignment="center"):
        for name, weight in choice.shortcuts.items():
            st.button(name, on_click=_weigh, args=(weight,))
        st.space("small")
        label = f"Weight on {noun}"
        st.markdown(
            label, width="content", help=f"Raising it accepts more lateness to lower {noun}."
        )
        st.slider(
            label, 0, 100, format="%d%%", label_visibility="collapsed",
            **bound("weight", choice.weight, _weigh),
        )  # fmt: skip


def _show_front(record: Record) -> None:
    def pick_point(trace: int, point: int) -> None:
        schedule = list(record.results.values())[trace].front[point]
        record.choose([option.schedule for option in record.options].index(schedule))

    view = close_view(record.results)
    beyond = beyond_view(record.results, view)
    shows_all = kept_values().get("show_all", False)
    figure = front_figure(
        record.results, None if shows_all else view, chosen=record.chosen.schedule
    )
    show_chart(figure, "front", pick_point)
    notes = ["Click a point to see its schedule. Lower left is better."]
    if beyond and not shows_all:
        counts = ", ".join(f"{count} of {label}" for label, count in beyond.items())
        notes.append(f"Faint points at the edge lie further out: {counts}.")
    st.caption(plain(" ".join([*notes, describe_proof(record.results)])))
    if beyond:
        st.toggle("Show all points to scale", **kept("show_all", False))


def _show_table(choice: Choice) -> None:
    # In pages, because a table does not scroll to a row that is chosen in the chart.
    record, first = choice.record, (choice.page - 1) * ROWS_A_PAGE
    rows = front_table(record.options[first : first + ROWS_A_PAGE], first)
    number, found_by, late, twt, spent, _, best = rows.columns
    objective, key = (
        record.chosen.schedule.objective,
        f"schedules_{record.id}_{first}_{choice.index}",
    )

    def pick_row() -> None:
        selection = st.session_state[key]["selection"]
        for row in [*(cell[0] for cell in selection["cells"]), *selection["rows"]][:1]:
            _in_hand().record.choose(first + row)

    def turn_page() -> None:
        _in_hand().page = st.session_state[f"{key}_page"]

    column, row = st.column_config, choice.index - first
    st.dataframe(
        rows.round({twt: 2}),
        key=key,
        on_select=pick_row,
        selection_mode=["single-row", "single-cell"],
        selection_default={"selection": {"rows": [row] if row in rows.index else []}},
        hide_index=True,
        row_height=30,
        column_order=[number, found_by, twt, spent, late, best],
        column_config={
            number: column.NumberColumn(width=40),
            twt: column.NumberColumn("Tardiness", format="localized", help=twt),
            spent: column.NumberColumn(
                objective.unit, format=f"%,.{objective.decimals}f", help=objective.title
            ),
            best: column.CheckboxColumn(width=45, help="No schedule found beats it."),
        },
    )
    pages = -(-len(record.options) // ROWS_A_PAGE)
    if pages > 1:
        st.pagination(pages, default=choice.page, key=f"{key}_page", on_change=turn_page)
    st.caption(f"Tardiness is in {tardiness_unit(record.plan.instance).name}.")
