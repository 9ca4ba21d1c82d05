"""The plan as a board to drag on, and the same moves and pins as plain controls."""

import time
from pathlib import Path

import streamlit as st

import sched_core as sc
from sched_app.parts.charts import CHART_SCRIPT, HEAD_START_SECONDS
from sched_app.parts.widgets import bound
from sched_app.state.plan_editor import PlanEditor, plan_editor
from sched_app.views.plan.board_state import BoardState, board_state
from sched_app.views.plan.job_events import show_job_events
from sched_core.planning import editing
from sched_core.planning.openings import sequences_of
from sched_core.plots.board.lane_list import Lane
from sched_core.plots.style import CONFIG
from sched_core.reports.move_sentences import describe_move
from sched_core.wording.amounts import number

_SCRIPT = CHART_SCRIPT + "".join(
    Path(__file__).with_name(name).read_text("utf-8")
    for name in ("legend.js", "viewport.js", "dragging.js", "links.js", "board.js")
)
AT_THE_END = -1


def _select(jobs: list[int]) -> None:
    editor = plan_editor()
    editor.selected = [
        job for job in jobs if isinstance(job, int) and 0 <= job < len(editor.schedule.instance)
    ]
    editor.faults, editor.message = (), ""
    board_state().is_just_dropped = False


def find(job: int) -> None:
    _select([job])
    board_state().bring_into_view(plan_editor().selected)


def _move(jobs: list[int], line: int, before: int | None) -> None:
    _select(jobs)
    editor, board = plan_editor(), board_state()
    old, board.last_move = editor.schedule, None
    if editor.selected and 0 <= line < len(old.instance.all_lines):
        editor.change(lambda edit: editing.moved(edit.schedule, editor.selected, line, before))
    if (new := editor.schedule) is not old:
        board.last_move = new, describe_move(old, new, editor.selected)
        board.is_just_dropped = True


def _on_move() -> None:
    if move := st.session_state.lanes["move"]:
        _move(move["jobs"], move["line"], move["before"])


def _on_select() -> None:
    if jobs := st.session_state.lanes["select"]:
        _select(jobs)
        board = board_state()
        for job in plan_editor().selected[-1:]:  # The arrow keys can leave the days in view.
            board.window = board.drawing.days.showing(board.window, job)


def _load(lane: Lane) -> str:
    hours = f"{number(lane.busy_minutes / 60, 0 if lane.busy_minutes >= 600 else 1)} h"
    return f"{hours}, {lane.late_jobs:,} late" if lane.late_jobs else hours


def show_board(editor: PlanEditor, board: BoardState) -> None:
    drawing = board.drawing
    if not board.rows:
        st.info("No lane fits your choice. Change it under **Lanes**.")
        return
    bounds = drawing.days.bounds(board.window)
    lanes = [(at, drawing.lanes[at]) for at in board.rows]
    data = {
        "figure": drawing.figure(board.folds if board.is_folded else [], board.with_curves),
        "config": CONFIG,
        "boxes": drawing.boxes,
        "links": drawing.links,
        "holds": drawing.holds,
        "rows": [
            {
                "lane": at,
                "line": lane.line,
                "label": lane.label,
                "note": _load(lane) if drawing.has_many_lanes else "",
            }
            for at, lane in lanes
        ],
        "range": bounds and drawing.axis.places_of_days(bounds),
        "selected": editor.selected,
        "searches": board.searches,
    }
    mount = st.components.v2.component("board", js=_SCRIPT, isolate_styles=False)
    mount(key="lanes", data=data, on_move_change=_on_move, on_select_change=_on_select)
    if not drawing.is_sent:  # The browser draws a new plan before the controls around it come.
        drawing.is_sent = True
        time.sleep(HEAD_START_SECONDS)


def show_search(editor: PlanEditor, with_families: bool) -> None:
    jobs, selected = editor.schedule.instance.jobs, editor.selected

    def title(job: sc.Job) -> str:
        return f"{job.name} · {job.family}" if with_families and job.family else job.name

    st.selectbox(
        "Job",
        format_func=lambda job: title(jobs[job]),
        placeholder="Find a job",
        label_visibility="collapsed",
        filter_mode="contains",
        width=200,
        **bound("selected_job", selected[0] if selected else None, find, range(len(jobs))),
    )


def show_selection(editor: PlanEditor) -> None:
    """Call it inside a horizontal container."""
    schedule, selected = editor.schedule, editor.selected
    jobs, lines = schedule.instance.jobs, schedule.instance.all_lines
    with (
        st.popover("Move", icon=":material/swap_horiz:", key="move_by_hand"),
        st.container(width=280),
    ):
        line = int(schedule.line_of[schedule.order == selected[0]][0])
        if schedule.instance.has_lines:
            line = st.selectbox("To the line", range(len(lines)), line, lambda at: lines[at].name)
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
    if len(selected) > 1:
        st.caption(f"{len(selected):,} jobs are selected.", width="content")
