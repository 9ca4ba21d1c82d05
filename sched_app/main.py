"""The dashboard's frame. This is also the script that `greensched app` gives to Streamlit."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import loading_plotly
from sched_app.parts.sidebar import show_sidebar
from sched_app.parts.sign_in import admit
from sched_app.parts.widgets import show_faults
from sched_app.state.autosave import autosave
from sched_app.state.navigation import PAGES, go_to
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.server import server
from sched_app.views.data.page import show_data
from sched_app.views.explore.page import show_explore
from sched_app.views.plan.page import show_plan
from sched_app.views.prices.page import show_prices
from sched_app.views.saved.page import show_saved
from sched_app.views.studies.page import show_studies

PLANNING_PAGES = ("explore", "plan", "prices")


def show_app() -> None:
    st.set_page_config("greensched", "🌱", layout="wide")
    st.logo(str(Path(__file__).with_name("logo.svg")))
    st.html(Path(__file__).with_name("style.css"))
    try:
        _show_frame()
    except sc.InputError as error:
        show_faults(error.faults)


def _show_frame() -> None:
    def show(name: str) -> None:
        show_page(name, instance, machine)

    pages = {
        name: st.Page(partial(show, name), title=title, url_path=name)
        for name, title in PAGES.items()
    }
    is_admitted = admit()
    page = st.navigation(list(pages.values()), position="top" if is_admitted else "hidden")
    if not is_admitted:
        return
    autosave().sync()
    wanted = pages.get(st.session_state.pop("wanted_page", ""), page)
    if wanted is not page:
        st.switch_page(wanted)
    instance, machine = show_sidebar()
    run_state().apply_price_settings(machine)
    autosave().save_changes()
    if autosave().fault:
        st.sidebar.warning(plain(autosave().fault))
    with loading_plotly():
        page.run()
    server().compiler.load()  # Not sooner, as it would slow the first page.


def show_page(name: str, instance: sc.Instance, machine: sc.Machine) -> None:
    views: dict[str, Callable[[], None]] = {
        "explore": lambda: show_explore(instance, machine),
        "plan": lambda: show_plan(instance, machine),
        "data": lambda: show_data(machine),
        "prices": lambda: show_prices(instance, machine),
        "studies": lambda: show_studies(machine),
        "saved": show_saved,
    }
    with st.container(key="to_top"):
        # It runs when its text changes. Streamlit would keep the last page's scroll position.
        st.html(
            f'<script>document.querySelector(".stMain")?.scrollTo(0, 0) /* {name} */</script>',
            unsafe_allow_javascript=True,
        )
    if name in PLANNING_PAGES and problems().awaits_confirmation:
        st.info(
            f"{plain(problems().chosen)} is a new plant's order book. Its first plan waits until "
            "you have checked how it is read."
        )
        st.button("Check it on the Data page", on_click=go_to, args=("data",), type="primary")
    else:
        views[name]()


if __name__ == "__main__":
    show_app()
