"""The dashboard's frame. This is also the script that `greensched app` gives to Streamlit."""

from pathlib import Path

import streamlit as st

from sched_app.explore.page import show_explore
from sched_app.sidebar import show_sidebar


def show_app() -> None:
    st.set_page_config("greensched", "🌱", layout="wide")
    st.logo(str(Path(__file__).with_name("logo.svg")))
    instance, machine = show_sidebar()
    explore = st.Page(lambda: show_explore(instance, machine), title="Explore", url_path="explore")
    st.navigation([explore], position="top").run()


if __name__ == "__main__":
    show_app()
