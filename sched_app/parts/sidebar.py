"""The problem in hand: an example, a file or a generated one, and the machine."""

from dataclasses import asdict

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.uploads import show_uploader
from sched_app.parts.widgets import bound, settings_form, show_faults
from sched_app.state.navigation import go_to, page_in_view
from sched_app.state.problems import problems
from sched_app.state.widget_values import widget_values
from sched_core.files.cells.findings import listing
from sched_core.metrics.published import published_optima
from sched_core.model.generator import Generation
from sched_core.plurals import counted
from sched_core.wording.amounts import number
from sched_core.wording.descriptions import describe_calendar, describe_instance, describe_machine


def show_sidebar() -> tuple[sc.Instance, sc.Machine]:
    available = problems()
    with st.sidebar:
        st.selectbox(
            "Problem", **bound("problem", available.chosen, available.choose, available.names)
        )
        instance = available.instance
        with st.container(gap="xsmall"):
            _describe(instance)
            if available.chosen in available.own:
                with st.popover(
                    "Remove",
                    type="tertiary",
                    icon=":material/delete:",
                    key=f"remove.{available.chosen}",
                ):
                    st.caption("It leaves this list, with your corrections. Its saved runs stay.")
                    st.button(
                        "Remove this problem", on_click=available.remove, args=(available.chosen,)
                    )
        show_uploader("Upload files", "sidebar")
        with st.container():
            _show_last_upload()
        st.session_state.page_slot = st.container()
        with st.expander("Generate a problem"):
            settings_form(Generation(), "recipe")
            st.button("Generate", on_click=_generate, width="stretch")
        with st.expander("Machine"):
            if instance.has_lines:
                st.caption("For lines with no figures of their own. Those are on the Data page.")
            machine = settings_form(available.usual_machine, available.machine_key)
        if not instance.has_lines:
            st.caption(describe_machine(instance.all_lines[0].machine_from(machine)))
    return instance, machine


def page_slot() -> DeltaGenerator:
    """Where the page in view may put controls of its own."""
    slot: DeltaGenerator = st.session_state.page_slot
    return slot


def _describe(instance: sc.Instance) -> None:
    st.caption(describe_instance(instance) + ".")
    if instance.calendar:
        st.caption(plain(describe_calendar(instance.calendar)))
    if published := published_optima(instance):
        st.caption(
            f"This is Cicirello's {plain(published.name)}. Its published least tardiness is "
            f"{number(published.twt)} weight × min."
        )
    draft = problems().drafts.get(problems().chosen)
    if draft and draft.reading.findings.faults:
        st.warning("Your latest changes have faults and are not in use. See the Data page.")


def _show_last_upload() -> None:
    available = problems()
    found = available.last_upload
    if found.faults:
        show_faults(found.faults)
    if available.pending:
        st.warning(f"{plain(available.pending.name)} is not in use yet. See the Data page.")
    if len(found.instances) > 1:
        st.caption(f"Read {counted(len(found.instances), 'problem')}; choose one above.")
    if found.series_files and page_in_view() == "prices":
        what = "prices" if found.price_files else "power"
        st.button(f"Not {what}? Read it as orders", on_click=_read_as_orders, type="tertiary")
    for plant in found.plants:
        st.caption(f"The plant {plain(plant.name)} is remembered for its next export.")
    if found.ignored:
        st.caption(f"Skipped, as they hold no problem: {plain(listing(found.ignored, 5))}")


def _read_as_orders() -> None:
    try:
        problems().read_as_tables()
        go_to("data")
    except sc.InputError as error:
        problems().last_upload.faults = list(error.faults)


def _generate() -> None:
    recipe = Generation(
        **{name: widget_values()[f"recipe.{name}"] for name in Generation.described()}
    )
    problems().add([sc.generate(**asdict(recipe))])
