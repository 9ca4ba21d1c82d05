"""The plan as a board to drag on, and the same moves and pins as plain controls."""

from pathlib import Path

import streamlit as st

import sched_core as sc
from sched_app.parts.charts import CHART_SCRIPT, chart_data
from sched_app.parts.widgets import bound
from sched_app.state.plan_editor import PlanEditor, plan_editor
from sched_app.views.plan.job_events import show_job_events
from sched_core.planning import editing
from sched_core.planning.openings import sequences_of
from sched_core.plots.lanes import lanes_spec
from sched_core.plots.style import spec_of
from sched_core.plots.time_axis import TimeAxis
from sched_core.reports.plan_sentences import describe_newly_late

_SCRIPT = CHART_SCRIPT + Path(__file__).with_name("board.js").read_text("utf-8")
AT_THE_END = -1


def _select(jobs: list[int]) -> None:
    editor = plan_editor()
    editor.selected = [
        job for job in jobs if isinstance(job, int) and 0 <= job < len(editor.schedule.instance)
    ]
    editor.faults, editor.message = (), ""


def _move(jobs: list[int], line: int, before: int | None) -> None:
    _select(jobs)
    editor = plan_editor()
    if 0 <= line < len(editor.schedule.instance.all_lines):
        editor.change(
            lambda edit: editing.moved(edit.schedule, editor.selected, line, before),
            describe_newly_late,
        )


def show_board(editor: PlanEditor, priced: sc.Schedule) -> None:
    def on_move() -> None:
        if move := st.session_state.lanes["move"]:
            _move(move["jobs"], move["line"], move["before"])

    def on_select() -> None:
        if jobs := st.session_state.lanes["select"]:
            _select(jobs)

    spec, axis = spec_of(lanes_spec(priced)), TimeAxis(priced.instance.calendar, priced.end)
    times = axis.places(priced.starts), axis.places(priced.ends, ending=True)
    data = chart_data(spec) | {
        "boxes": list(zip(priced.order.tolist(), priced.line_of.tolist(), *times, strict=True)),
        "lanes": len(priced.instance.all_lines),
        "selected": editor.selected,
    }
    mount = st.components.v2.component("board", js=_SCRIPT, isolate_styles=False)
    mount(
        key="lanes",
        data=data,
        height=spec["layout"]["height"],
        on_move_change=on_move,
        on_select_change=on_select,
    )


def show_selection(editor: PlanEditor) -> None:
    schedule, selected = editor.schedule, editor.selected
    jobs, lines = schedule.instance.jobs, schedule.instance.all_lines
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Job" if len(selected) < 2 else f"{len(selected)} jobs, from",
            format_func=lambda job: jobs[job].name,
            placeholder="Choose one",
            width=220,
            **bound(
                "selected_job",
                selected[0] if selected else None,
                lambda job: _select([job]),
                range(len(jobs)),
            ),
        )
        if not selected:
            return
        with (
            st.popover("Move", icon=":material/swap_horiz:", key="move_by_hand"),
            st.container(width=280),
        ):
            line = int(schedule.line_of[schedule.order == selected[0]][0])
            if schedule.instance.has_lines:
                line = st.selectbox(
                    "To the line", range(len(lines)), line, lambda at: lines[at].name
                )
            places = [job for job in sequences_of(schedule)[line] if job not in selected]
            before = st.selectbox(
                "In front of",
                [*places, AT_THE_END],
                format_func=lambda job: "(at the end)" if job == AT_THE_END else jobs[job].name,
            )
            st.button(
                "Move it",
                on_click=_move,
                args=(selected, line, None if before == AT_THE_END else before),
                type="primary",
            )
        show_job_events(editor)
