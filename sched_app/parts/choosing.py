"""Choosing a run's schedule: from a handful that really differ, by a weight, or from all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.widgets import bound
from sched_app.state.navigation import go_to
from sched_app.state.run_state import run_state
from sched_core.experiments.record import Record, new_id
from sched_core.metrics.choice import choose, highlights
from sched_core.reports.run_tables import front_table
from sched_core.wording.amounts import amount
from sched_core.wording.descriptions import describe_lateness

ROWS_A_PAGE = 10


@dataclass
class Choice:
    """How the pages show the record's chosen schedule."""

    record: Record
    index: int = -1
    page: int = 1  # Of the table.
    weight: int = 0  # The slider's value.


def choice_of(record: Record) -> Choice:
    choice: Choice | None = st.session_state.get("choice")
    if choice is None or choice.record is not record:
        choice = st.session_state.choice = Choice(record)
    if choice.index != record.view.chosen:
        choice.index = record.view.chosen
        choice.page = choice.index // ROWS_A_PAGE + 1
    return choice


def _current_choice() -> Choice:
    """For callbacks. Streamlit keeps those of widgets that are gone, so none may hold a record."""
    choice: Choice = st.session_state.choice
    return choice


def _choose(index: int) -> None:
    _current_choice().record.choose(index)


def _weigh(weight: int) -> None:
    _current_choice().weight = weight
    _choose(choose(_current_choice().record.options, weight / 100))


def _highlights_among(record: Record, indices: Sequence[int] | None) -> dict[str, int]:
    if indices is None:
        return highlights(record.options)
    found = highlights([record.options[at] for at in indices]) if indices else {}
    return {name: indices[at] for name, at in found.items()}


def show_highlights(
    record: Record, more: Mapping[str, int] | None = None, among: Sequence[int] | None = None
) -> None:
    """With the way on to the board. Call it inside a horizontal container."""
    chosen = choice_of(record).index
    offered = _highlights_among(record, among) | dict(more or {})
    for name, index in offered.items() if len(record.options) > 1 else ():
        schedule = record.options[index].schedule
        st.button(
            name,
            on_click=_choose,
            args=(index,),
            icon=":material/check:" if index == chosen else None,
            help=plain(
                f"No. {index + 1}: {describe_lateness(schedule)}, "
                f"{amount(schedule.spent, schedule.objective)}"
            ),
        )
    if len(record.results) > 1:
        st.caption(plain(f"No. {chosen + 1} was found by {record.chosen.label}."), width="content")
    st.space("stretch")
    is_example = run_state().record is None  # The saved one, which is in nobody's store.
    if st.button("Edit a copy" if is_example else "Edit this plan", icon=":material/edit:"):
        if is_example:
            run_state().import_run(replace(record, id=new_id()))
        go_to("plan")
        st.rerun()


def show_all_schedules(record: Record) -> None:
    choice, noun = choice_of(record), record.chosen.schedule.objective.noun
    worse = "more lateness" if record.plan.instance.time_objective == "tardiness" else "a later end"
    st.slider(
        f"Weight on {noun}", 0, 100, format="%d%%", width=420,
        help=f"Raising it accepts {worse} to lower {noun}.",
        **bound("weight", choice.weight, _weigh),
    )  # fmt: skip
    with st.container(key="schedules"):
        _show_table(choice)


def _show_table(choice: Choice) -> None:
    # In pages, because a table does not scroll to a row that is chosen in the chart.
    record, first = choice.record, (choice.page - 1) * ROWS_A_PAGE
    rows = front_table(record.options[first : first + ROWS_A_PAGE], first)
    number, _, _, twt, spent, *others, best = rows.columns
    objective = record.chosen.schedule.objective
    key = f"schedules_{record.id}_{first}_{choice.index}"

    def pick_row() -> None:
        selection = st.session_state[key]["selection"]
        if picked := [cell[0] for cell in selection["cells"]] or selection["rows"]:
            _choose(first + picked[0])

    def turn_page() -> None:
        _current_choice().page = st.session_state[f"{key}_page"]

    column, row = st.column_config, choice.index - first
    st.dataframe(
        rows.round({twt: 2}),
        key=key,
        on_select=pick_row,
        selection_mode=["single-row", "single-cell"],
        selection_default={"selection": {"rows": [row] if row in rows.index else []}},
        hide_index=True,
        row_height=30,
        column_config={
            number: column.NumberColumn(width=40),
            twt: column.NumberColumn(format="localized"),
            spent: column.NumberColumn(objective.axis, format=f"%,.{objective.decimals}f"),
            **{other: column.NumberColumn(format="%,.1f") for other in others},
            best: column.CheckboxColumn(width=45, help="No schedule found beats it."),
        },
    )
    pages = -(-len(record.options) // ROWS_A_PAGE)
    if pages > 1:
        st.pagination(pages, default=choice.page, key=f"{key}_page", on_change=turn_page)
