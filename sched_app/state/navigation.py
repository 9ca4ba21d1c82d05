"""The pages' names, links to them, and going to one from a callback."""

from urllib.parse import urlencode

import streamlit as st

PAGES = {
    "explore": "Explore",
    "plan": "Plan",
    "data": "Data",
    "prices": "Energy prices",
    "studies": "Studies",
    "saved": "Saved",
}


def go_to(page: str) -> None:
    """A callback cannot switch pages, so `main.py` does it in the rerun that follows."""
    st.session_state.wanted_page = page


def page_in_view() -> str:
    """Empty at the root URL."""
    last = (st.context.url or "").rstrip("/").rpartition("/")[2]
    return last if last in PAGES else ""


def link(page: str = "", **parameters: object) -> str:
    """A whole URL, under the address by which this browser reached the dashboard."""
    root = (st.context.url or "").rstrip("/")
    parent, _, last = root.rpartition("/")
    is_host_name = parent.count("/") <= 1  # In http://data, "data" is no page.
    if last in PAGES and not is_host_name:
        root = parent
    return f"{root}/{page}?{urlencode(parameters)}"


def put_in_url(**parameters: object) -> None:
    """None takes a parameter out."""
    given = st.query_params.to_dict() | parameters
    wanted = {name: str(value) for name, value in given.items() if value is not None}
    if wanted != st.query_params.to_dict():
        st.query_params.from_dict(wanted)
