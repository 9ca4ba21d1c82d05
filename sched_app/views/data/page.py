"""The page's flow: the verdict, faults and questions, then tabs with the detail."""

from collections.abc import Callable
from functools import partial

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.uploads import show_uploader, take
from sched_app.parts.widgets import asked_flags, download_button, show_faults, show_notes, show_tabs
from sched_app.state.navigation import go_to
from sched_app.state.plan_editor import can_update
from sched_app.state.price_settings import BILL_TAB
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.widget_values import open_tab, widget_values
from sched_app.views.data import options_view, tables_view
from sched_app.views.data.mapping_view import show_mapping
from sched_core.files.cells.opening import File
from sched_core.files.examples import PLANT
from sched_core.files.orders import problem_tables
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.sides.sorting import SIDES
from sched_core.plurals import counted
from sched_core.wording.descriptions import describe_load


def show_data(machine: sc.Machine) -> None:
    draft = problems().draft
    verdict, sources = st.columns([3, 2], gap="medium")
    with sources:
        _show_sources(draft, machine)
    with verdict:
        _show_verdict(draft)
    has_plant = {"lines", "products"} & draft.reading.sides.keys() or len(
        draft.reading.machines
    ) > 1
    views: dict[str, Callable[[], None]] = {
        "Jobs": lambda: tables_view.show_jobs(draft),
        "Columns": lambda: show_mapping(draft),
        "Changeovers": lambda: tables_view.show_changeovers(draft),
        "Lines and products" if has_plant else "More tables": lambda: tables_view.show_plant_tables(
            draft
        ),
        "Working hours": lambda: options_view.show_working_hours(draft),
        "Downloads": lambda: _show_downloads(draft),
    }
    if widget_values().get("data_view") in ("More tables", "Lines and products"):
        open_tab("data_view", list(views)[3])
    show_tabs(views, "data_view")


def _show_sources(draft: Draft, machine: sc.Machine) -> None:
    show_uploader("Your order list, with its changeovers, lines and rates", "page")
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
        if "jobs" in draft.files and draft.reading.instance:
            _show_plant(draft, machine)
    if waiting := problems().early_tables:
        contents = "; ".join(f"{file.name} holds {SIDES[side]}" for side, file in waiting.items())
        st.info(f"{plain(contents)}. Now upload the order list.")


def _show_plant(draft: Draft, machine: sc.Machine) -> None:
    available = problems()
    plant = available.plants.get(draft.plant)
    with (
        st.popover(
            "This plant" if plant else "Remember this plant", icon=":material/factory:", key="plant"
        ),
        st.container(width=380),
    ):
        st.caption(
            "Your answers, lines, products, changeovers, shifts and powers are kept under a name. "
            "The next export with these headers then needs no answer."
        )
        with st.form("plant_name", border=False):
            st.text_input(
                "The plant's name", draft.plant or "My plant", 60, key=f"plant.{draft.id}"
            )
            st.form_submit_button(
                "Remember it as it is now",
                type="primary",
                on_click=lambda: available.remember_plant(
                    st.session_state[f"plant.{draft.id}"].strip() or "My plant", machine
                ),
            )
        if plant:
            st.caption(
                f"{plain(plant.name)} is remembered. `greensched solve --plant` takes its file."
            )
            with st.container(horizontal=True):
                download_button(
                    "Plant file", f"{plant.name}.toml", lambda: plant.to_toml().encode()
                )
                st.button(
                    "Forget it",
                    on_click=available.plants.__delitem__,
                    args=(plant.name,),
                    type="tertiary",
                )


def _take_pasted() -> None:
    texts = {
        f"Pasted {name}": st.session_state[f"pasted_{name}"] for name in ("jobs", "changeovers")
    }
    take([File(name, text.encode()) for name, text in texts.items() if text.strip()])


def _show_verdict(draft: Draft) -> None:
    available, findings, name = problems(), draft.reading.findings, plain(draft.book.name)
    if findings.faults:
        count = len(findings.faults) + findings.unlisted_faults
        questions = [fault for fault in findings.faults if asked_flags([fault])]
        what = (
            counted(count, "question")
            if len(questions) == count
            else f"{counted(count, 'thing')} to put right"
        )
        reading = draft.reading
        verdict = f"**{name} has {what}.**"
        if reading.planned_orders:
            orders = counted(reading.all_orders, "order")
            verdict += f" So far, {reading.planned_orders:,} of {orders} would be planned."
        st.markdown(verdict)
        st.caption(
            f"Until then, {plain(available.chosen)} stays in use as it was. "
            "Cells can be edited below."
        )
        show_faults(findings.all_faults(), st.warning if len(questions) == count else st.error)
        options_view.show_questions(draft, asked_flags(findings.faults))
        if available.pending:
            st.button("Discard this upload", on_click=lambda: setattr(available, "pending", None))
    elif draft.instance:
        st.markdown(
            f"**{name} is ready: {describe_load(draft.instance, draft.reading.all_orders)}.**"
        )
    if draft.is_start_proposed:
        st.warning("The file does not say when the plan starts. Please check this proposal.")
        options_view.show_questions(draft, ["start", "timezone"])
    show_notes(findings.notes)
    if "encoding" in asked_flags(findings.notes):
        options_view.show_questions(draft, ["encoding"])
    if not findings.faults:
        if (
            "jobs" in draft.files
            and available.chosen in available.own
            and "lines" not in draft.reading.sides
        ):
            st.caption("Set your machine's idle power and restart under Machine, in the sidebar.")
        with st.container(horizontal=True):
            onward = ":material/arrow_forward:"
            record = run_state().record
            if record and can_update(record, draft.instance):
                st.button(
                    "Go to Plan, to update it",
                    on_click=go_to,
                    args=("plan",),
                    icon=onward,
                    type="primary",
                )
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
                f"{instance.name}_{SIDES[side]}.csv",
                partial(problem_tables.table_csv, table),
            )
