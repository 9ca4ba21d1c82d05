"""The page's flow: the verdict, the tables, the doubts and the reading; then tabs of detail."""

from collections.abc import Callable
from functools import partial

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.uploads import add_tables, show_uploader
from sched_app.parts.widgets import download_button, kept, show_notes, show_tabs
from sched_app.state.navigation import go_to
from sched_app.state.plan_editor import can_update
from sched_app.state.price_settings import BILL_TAB
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.widget_values import open_tab
from sched_app.views.data import cells_view
from sched_app.views.data.columns_view import show_columns
from sched_app.views.data.doubts_view import faults_of, show_doubts
from sched_app.views.data.form import Form, changing
from sched_app.views.data.kinds_view import show_kinds
from sched_app.views.data.needs_view import show_needs
from sched_app.views.data.sources_view import show_misplaced_files, show_sources
from sched_core.files.cells.doubts import Impact
from sched_core.files.orders import problem_tables
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.roles import KINDS
from sched_core.plurals import counted
from sched_core.wording.descriptions import describe_load


def show_data(machine: sc.Machine) -> None:
    draft = problems().draft
    verdict, sources = st.columns([3, 2], gap="medium")
    with sources:
        show_sources(draft, machine)
    with verdict:
        _show_verdict(draft, machine)
    with st.container():
        show_misplaced_files(draft)
    with st.container():
        if draft.opened:
            show_kinds(draft)
    with st.container(gap="xsmall"):
        if draft.opened or draft.is_changed:
            show_doubts(draft)
        if draft.is_start_proposed or (draft.answers.start and _is_update(draft.instance)):
            _show_proposed_start(draft)
    with st.container():
        show_needs(draft)
    views: dict[str, Callable[[], None]] = {
        "Jobs": lambda: cells_view.show_jobs(draft),
        "Columns and steps": lambda: show_columns(draft),
        "Changeovers": lambda: cells_view.show_changeovers(draft),
        "Other tables": lambda: cells_view.show_other_tables(draft),
        "Assumptions": lambda: show_notes(draft.reading.findings.notes or ["There are none."]),
        "Downloads": lambda: _show_downloads(draft),
    }
    show_tabs(views, "data_view")


def _show_verdict(draft: Draft, machine: sc.Machine) -> None:
    available, reading, name = problems(), draft.reading, plain(draft.name)
    if reading.instance is None:
        questions = sum(doubt.impact is Impact.NO_PLAN for doubt in reading.doubts)
        faults = len(faults_of(draft))
        what = (
            f"{counted(faults, 'thing')} to put right" if faults else counted(questions, "question")
        )
        st.markdown(f"**{name} has {what}.**")
        st.caption(f"Until then, {plain(available.chosen)} stays in use as it was.")
    else:
        load = describe_load(reading.instance, reading.planned_orders, reading.order_count)
        state = "ready:" if draft.is_confirmed else "read as"
        st.markdown(f"**{name} is {state} {load}.**")
        st.caption(_what_comes_next(draft))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if reading.instance and draft.is_confirmed:
            _show_ways_on(reading.instance)
        elif reading.instance:
            _show_confirmation(machine)
        if draft.opened and (available.pending or available.chosen in available.own):
            with st.popover("Add a table", type="tertiary", icon=":material/add:"):
                show_uploader("A file that goes with these orders", "beside", receive=add_tables)
        if draft.can_undo:
            undo = changing(draft.undo_answer)
            st.button("Undo", on_click=undo, type="tertiary", icon=":material/undo:")
        if available.pending:
            st.button("Discard this upload", on_click=available.discard_pending, type="tertiary")


def _what_comes_next(draft: Draft) -> str:
    doubts = len(draft.reading.doubts) if draft.opened else 0
    parts = (
        [f"It is read with the answers remembered for {plain(draft.plant)}."] if draft.plant else []
    )
    if not draft.is_confirmed:
        parts.append("Check the reading below. It is planned once you say that it is right.")
    elif draft.opened and not (draft.instance and draft.instance.lines):
        parts.append("The machine's idle power and restart are under Machine, in the sidebar.")
    if doubts:
        parts.append(f"{counted(doubts, 'doubt')} could change the plan.")
    return " ".join(parts)


def _show_confirmation(machine: sc.Machine) -> None:
    button = st.container(width="content")
    remembers = st.checkbox(
        "Remember this plant",
        help="The next export with these headers is then read the same way, with no question.",
        **kept("remember_plant", True),
    )
    button.button(
        "This is right",
        on_click=changing(partial(problems().confirm, machine, remember=remembers)),
        icon=":material/check:",
        type="primary",
    )


def _is_update(instance: sc.Instance | None) -> bool:
    """Whether these are the next orders of the plan in hand. Their start then decides what runs."""
    record = run_state().record
    return bool(instance and record and can_update(record, instance))


def _show_ways_on(instance: sc.Instance) -> None:
    onward, is_update = ":material/arrow_forward:", _is_update(instance)
    if is_update:
        label = "Go to Plan, to update it"
        st.button(label, on_click=go_to, args=("plan",), icon=onward, type="primary")
    st.button(
        "Find schedules for it",
        on_click=go_to,
        args=("explore",),
        icon=onward,
        type="secondary" if is_update else "primary",
    )
    st.button("Price it", on_click=_go_to_bill, icon=onward)


def _show_proposed_start(draft: Draft) -> None:
    form = Form(draft, "start")
    with st.container(border=True, gap="xsmall"):
        st.markdown(
            ":orange-badge[Check] The files do not say when the plan starts. Check this "
            "proposal, and the working hours."
        )
        with st.grid(3, min_column_width=190):
            form.start()
            form.zone()
            form.shift_pattern()


def _go_to_bill() -> None:
    open_tab("prices_tab", BILL_TAB)
    go_to("prices")


def _show_downloads(draft: Draft) -> None:
    instance = draft.instance
    if instance is None:
        st.info("Downloads are ready once the file has no faults.")
        return
    sides = problem_tables.sides_of(instance)
    st.caption("The problem in hand, with its start and working hours. Each reads back the same.")
    with st.container(horizontal=True):
        if all(map(problem_tables.fits_workbook, sides.values())):
            download_button(
                "Workbook", f"{instance.name}.xlsx", lambda: problem_tables.workbook_bytes(instance)
            )
        download_button(
            "Jobs as CSV",
            f"{instance.name}.csv",
            lambda: problem_tables.table_csv(problem_tables.job_table(instance)),
        )
        for side, table in sides.items():
            download_button(
                f"{table.name} as CSV",
                f"{instance.name}_{KINDS[side]}.csv",
                partial(problem_tables.table_csv, table),
            )
