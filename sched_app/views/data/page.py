"""The page's flow: the verdict, faults and questions, then tabs with the detail."""

from collections.abc import Callable

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.uploads import show_uploader, take
from sched_app.parts.widgets import asked_flags, download_button, show_faults, show_notes, show_tabs
from sched_app.state.desk import BILL_TAB
from sched_app.state.kept import open_tab
from sched_app.state.navigation import go_to
from sched_app.state.problems import problems
from sched_app.views.data import options_view, tables_view
from sched_core.files.cells.opening import File
from sched_core.files.examples import PLANT
from sched_core.files.orders import problem_tables
from sched_core.files.orders.draft import Draft
from sched_core.wording.amounts import counted
from sched_core.wording.descriptions import describe_instance


def show_data() -> None:
    draft = problems().draft
    verdict, sources = st.columns([3, 2], gap="medium")
    with sources:
        _show_sources()
    with verdict:
        _show_verdict(draft)
    views: dict[str, Callable[[], None]] = {
        "Jobs": lambda: tables_view.show_jobs(draft),
        "Changeovers": lambda: tables_view.show_changeovers(draft),
        "Columns and formats": lambda: options_view.show_columns_and_formats(draft),
        "Working hours": lambda: options_view.show_working_hours(draft),
        "Downloads": lambda: _show_downloads(draft),
    }
    show_tabs(views, "data_view")


def _show_sources() -> None:
    show_uploader("Your order list and its changeovers", "page")
    with st.container(horizontal=True):
        with st.popover("Paste", icon=":material/content_paste:"), st.form("paste", border=False):
            st.text_area("Jobs, with their headers", key="pasted_jobs", width=480)
            st.text_area("Changeovers (optional)", key="pasted_changeovers", width=480)
            st.form_submit_button("Read", on_click=_take_pasted, type="primary")
        download_button(
            "Template workbook",
            "greensched_template.xlsx",
            lambda: problem_tables.workbook_bytes(sc.read(PLANT.path, PLANT.setups)),
        )
    if waiting := problems().waiting_setups:
        st.info(f"{plain(waiting.name)} holds changeovers. Now upload the order list.")


def _take_pasted() -> None:
    texts = {
        f"Pasted {name}": st.session_state[f"pasted_{name}"] for name in ("jobs", "changeovers")
    }
    take([File(name, text.encode()) for name, text in texts.items() if text.strip()])


def _show_verdict(draft: Draft) -> None:
    held, findings, name = problems(), draft.reading.findings, plain(draft.book.name)
    if findings.faults:
        count = len(findings.faults) + findings.unlisted_faults
        st.markdown(f"**{name} has {counted(count, 'thing')} to put right.**")
        st.caption(
            f"Until then, {plain(held.chosen)} stays in use as it was. Cells can be edited below."
        )
        show_faults(findings.all_faults())
        options_view.show_questions(draft, asked_flags(findings.faults))
        if held.pending:
            st.button("Discard this upload", on_click=lambda: setattr(held, "pending", None))
    elif draft.instance:
        st.markdown(f"**{name} is ready: {describe_instance(draft.instance)}.**")
    if draft.is_start_proposed:
        st.warning("The file does not say when the plan starts. Please check this proposal.")
        options_view.show_questions(draft, ["start", "timezone"])
    show_notes(findings.notes)
    if "encoding" in asked_flags(findings.notes):
        options_view.show_questions(draft, ["encoding"])
    if not findings.faults:
        if "jobs" in draft.files and held.chosen in held.own:
            st.caption("Set your machine's idle power and restart under Machine, in the sidebar.")
        with st.container(horizontal=True):
            onward = ":material/arrow_forward:"
            st.button("Find schedules for it", on_click=go_to, args=("explore",), icon=onward)
            st.button("Price it", on_click=_go_to_bill, icon=onward)


def _go_to_bill() -> None:
    open_tab("prices_tab", BILL_TAB)
    go_to("prices")


def _show_downloads(draft: Draft) -> None:
    instance = draft.instance
    if instance is None:
        st.info("Downloads are ready once the file has no faults.")
        return
    changeovers = problem_tables.changeovers_of(instance)
    st.caption("The problem in hand, with its start and working hours. Each reads back the same.")
    with st.container(horizontal=True):
        if not changeovers or len(changeovers.labels) <= problem_tables.MOST_WORKBOOK_LABELS:
            download_button(
                "Workbook", f"{instance.name}.xlsx", lambda: problem_tables.workbook_bytes(instance)
            )
        download_button(
            "Jobs as CSV",
            f"{instance.name}.csv",
            lambda: problem_tables.table_csv(problem_tables.job_table(instance)),
        )
        if changeovers:
            download_button(
                "Changeovers as CSV",
                f"{instance.name}_changeovers.csv",
                lambda: problem_tables.table_csv(problem_tables.square_table(changeovers)),
            )
