"""Where an order book comes from, and remembering its plant."""

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.uploads import show_uploader, take
from sched_app.parts.widgets import download_button
from sched_app.state.problems import problems
from sched_app.views.data.form import changing
from sched_core.files.cells.findings import listing
from sched_core.files.cells.opening import File
from sched_core.files.examples import PLANT
from sched_core.files.orders import problem_tables
from sched_core.files.orders.draft import Draft


def show_sources(draft: Draft, machine: sc.Machine) -> None:
    show_uploader("Your order list, with the tables that go with it", "page")
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Paste", icon=":material/content_paste:"), st.form("paste", border=False):
            st.text_area("Jobs, with their headers", key="pasted_jobs", width=480)
            st.text_area("Changeovers (optional)", key="pasted_changeovers", width=480)
            st.form_submit_button("Read", on_click=_take_pasted, type="primary")
        download_button(
            "Template",
            "greensched_template.xlsx",
            lambda: problem_tables.workbook_bytes(sc.read(PLANT.path, PLANT.setups)),
        )
        if draft.opened and draft.is_confirmed and draft.reading.instance:
            _show_plant(draft, machine)


def show_misplaced_files(draft: Draft) -> None:
    """Those of the last upload that did not join this order book, each with a way to overrule."""
    available = problems()
    if waiting := available.early_tables:
        names = plain(listing([file.name for file in waiting.values()]))
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f"No order list is among {names}. Now upload that.")
            st.button("The orders are among them", on_click=changing(available.read_early_tables))
    if draft.opened and available.last_upload.series_files:
        names = plain(listing([file.name for file in available.last_upload.series_files]))
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f"{names} is taken for energy prices, load or solar power.")
            st.button(
                "It is one of the plant's tables", on_click=changing(available.read_as_tables)
            )


def _show_plant(draft: Draft, machine: sc.Machine) -> None:
    available = problems()
    plant = available.plants.get(draft.plant)
    label = "This plant" if plant else "Remember this plant"
    with st.popover(label, icon=":material/factory:", key="plant"), st.container(width=380):
        st.caption(
            "Your answers, the tables beside the orders, the shifts and the powers are kept under "
            "a name. The next export with these headers then needs no answer."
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
                    on_click=available.forget_plant,
                    args=(plant.name,),
                    type="tertiary",
                )


def _take_pasted() -> None:
    texts = {
        f"Pasted {name}": st.session_state[f"pasted_{name}"] for name in ("jobs", "changeovers")
    }
    take([File(name, text.encode()) for name, text in texts.items() if text.strip()])
