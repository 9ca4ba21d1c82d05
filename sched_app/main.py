"""The dashboard's frame. This is also the script that `greensched app` gives to Streamlit."""

from pathlib import Path

import streamlit as st

from sched_app.data_page.page import show_data
from sched_app.explore.page import show_explore
from sched_app.problems import problems
from sched_app.sidebar import show_sidebar


def show_app() -> None:
    st.set_page_config("greensched", "🌱", layout="wide")
    st.logo(str(Path(__file__).with_name("logo.svg")))
    instance, machine = show_sidebar()
    explore = st.Page(lambda: show_explore(instance, machine), title="Explore", url_path="explore")
    data = st.Page(lambda: show_data(explore), title="Data", url_path="data")
    page = st.navigation([explore, data], position="top")
    wants_data_page, problems().wants_data_page = problems().wants_data_page, False
    if wants_data_page and page is not data:
        st.switch_page(data)
    page.run()


if __name__ == "__main__":
    show_app()
