"""The controls of a large board: its late jobs, its lanes and its days."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from sched_app.parts.widgets import bound, show_table
from sched_app.state.plan_editor import plan_editor
from sched_app.views.plan.board_state import BoardState, board_state
from sched_app.views.plan.board_view import find
from sched_core.plots.board.days import ALL, Window
from sched_core.plots.board.lane_list import FILTERS, SORTINGS
from sched_core.wording.amounts import due_texts
from sched_core.wording.lateness import late_texts

MOST_ROWS_UNSCROLLED = 10


def has_controls(board: BoardState) -> bool:
    """They stay while one is in use, also if an edit makes the plan short."""
    is_in_use = board.window.span != ALL or board.is_folded
    return board.drawing.is_large or board.drawing.days.opening.span != ALL or is_in_use


def show_controls(board: BoardState) -> None:
    """Call it inside a horizontal container."""
    drawing = board.drawing
    if count := drawing.schedule.late_jobs:
        # A new key closes it once a job is chosen.
        late = st.popover(f"Late ({count:,})", key=f"late.{board.searches}", on_change="rerun")
        if late.open:
            with late, st.container(width=640):
                _show_late_jobs(board)
    if drawing.has_many_lanes:
        shown, every = len(board.rows), len(drawing.lanes)
        label = "Lanes" if shown == every else f"Lanes ({shown} of {every})"
        with st.popover(label, key="lane_choice"), st.container(width=380):
            _show_lane_choice(board)
    st.space("stretch")
    if board.folds:
        st.toggle(
            "Fold closed time", **bound("is_folded", board.is_folded, partial(_set, "is_folded"))
        )
    if len(drawing.days.lengths) > 1:
        _show_days(board)


def _set(name: str, value: object) -> None:
    setattr(board_state(), name, value)


def _show_late_jobs(board: BoardState) -> None:
    schedule, key = board.drawing.schedule, f"late_jobs.{board.searches}"
    worst_first = np.argsort(-schedule.tardiness, kind="stable")[: schedule.late_jobs]
    jobs = schedule.order[worst_first].tolist()

    def go_to_job() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            find(jobs[row])

    columns = {
        "Job": schedule.sequence,
        **({"Line": schedule.lines} if schedule.instance.has_lines else {}),
        "Due": np.array(due_texts(schedule.instance))[schedule.order],
        "How late": late_texts(schedule),
    }
    st.caption("The most overdue come first. Click one to see it on the board.")
    show_table(
        pd.DataFrame(columns).iloc[worst_first],
        height="content" if len(jobs) <= MOST_ROWS_UNSCROLLED else 330,
        row_height=28,
        key=key,
        on_select=go_to_job,
        selection_mode="single-cell",
    )


def _choose_lanes(field: str, value: str | list[str]) -> None:
    board = board_state()
    chosen = tuple(value) if isinstance(value, list) else value
    board.choose_lanes(board.choice._replace(**{field: chosen}))  # type: ignore[arg-type]


def _show_lane_choice(board: BoardState) -> None:
    choice, lanes = board.choice, board.drawing.lanes
    with st.container(horizontal=True, gap="large"):
        st.radio(
            "Show",
            **bound("lane_filter", choice.filter, partial(_choose_lanes, "filter"), [*FILTERS]),
        )
        st.radio(
            "Sort",
            **bound("lane_sorting", choice.sorting, partial(_choose_lanes, "sorting"), [*SORTINGS]),
        )
    names = [lane.name for lane in lanes]
    st.multiselect(
        "Only these",
        placeholder="Type a name",
        **bound("lane_names", list(choice.names), partial(_choose_lanes, "names"), names),
    )
    st.toggle(
        "Power and prices beneath them",
        **bound("with_curves", board.with_curves, partial(_set, "with_curves")),
    )
    if board.rows != choice.rows(lanes):
        st.button(
            "Filter and sort again",
            on_click=lambda: board_state().choose_lanes(board_state().choice),
            help="Lanes keep their places while you edit.",
        )


def _show_days(board: BoardState) -> None:
    days, window = board.drawing.days, board.window

    def step(label: str, icon: str, target: Window | None) -> None:
        st.button(
            label, f"days_{label.lower()}", on_click=_set, args=("window", target),
            icon=f":material/{icon}:", disabled=target is None or window.span == ALL,
        )  # fmt: skip

    def choose(span: str) -> None:
        board_state().choose_span(span, plan_editor().selected)

    spans = bound("span", window.span, choose, list(days.lengths))
    del spans["index"]
    with st.container(
        horizontal=True, gap="xxsmall", width="content", wrap=False, vertical_alignment="center"
    ):
        step("Earlier", "chevron_left", days.earlier(window))
        st.segmented_control(
            "Days in view",
            default=window.span,
            required=True,
            label_visibility="collapsed",
            **spans,
        )
        step("Later", "chevron_right", days.later(window))
