"""What can be said about the selected jobs: they are pinned, running or done."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from sched_app.state.plan_editor import PlanEditor, plan_editor
from sched_core.model.rules.pin import pinned_to
from sched_core.planning import editing
from sched_core.planning.editing import Edit
from sched_core.reports.plan_sentences import describe_outcome


def _change(make: Callable[[Edit, list[int]], Edit]) -> None:
    editor = plan_editor()
    editor.change(lambda edit: make(edit, editor.selected), describe_outcome)


def _pin(with_time: bool) -> None:
    _change(lambda edit, jobs: editing.pinned(edit, jobs, with_time=with_time))


def _mark_running(line: int, minutes_left: float) -> None:
    _change(lambda edit, jobs: editing.marked_running(edit, jobs[0], line, minutes_left))


def show_job_events(editor: PlanEditor) -> None:
    """Call it inside a horizontal container."""
    instance = editor.schedule.instance
    pins = {"Pin to its line": False} if instance.has_lines else {}
    for label, with_time in (pins | {"Pin to its time": True}).items():
        st.button(label, on_click=_pin, args=(with_time,), icon=":material/keep:")
    if any(pinned_to(instance.jobs[job]) for job in editor.selected):
        st.button("Unpin", on_click=_change, args=(editing.unpinned,), icon=":material/keep_off:")
    popover = st.popover(
        "Progress", icon=":material/timelapse:", key=f"progress.{editor.version}", on_change="rerun"
    )
    if popover.open:
        with popover, st.container(width=280):
            _show_progress(editor)


def _show_progress(editor: PlanEditor) -> None:
    schedule, instance = editor.schedule, editor.schedule.instance
    if len(editor.selected) == 1:
        (job,) = editor.selected
        line = int(schedule.line_of[schedule.order == job][0])
        if instance.has_lines:
            lines: list[int] = np.flatnonzero(~np.isnan(instance.line_minutes[:, job])).tolist()
            names = [each.name for each in instance.lines]
            line = st.selectbox("Running on", lines, lines.index(line), lambda at: names[at])
        whole = float(instance.line_minutes[line, job])
        left = st.number_input("Minutes left", 0.0, None, round(whole, 1), 10.0, "%g")
        st.button("It is running", type="primary", on_click=_mark_running, args=(line, left))
    if any(instance.network.predecessors[job] for job in editor.selected):
        st.caption("The operations before it then count as done.")
    st.button(
        "It is done" if len(editor.selected) == 1 else "They are done",
        on_click=_change,
        args=(editing.marked_done,),
        icon=":material/check:",
    )
