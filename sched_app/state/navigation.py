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
    st.session_state.wanted_page = page


def page_in_view() -> str:
    last = (st.context.url or "").rstrip("/").rpartition("/")[2]
    return last if last in PAGES else ""


def link(page: str = "", **parameters: object) -> str:
    url = (st.context.url or "").rstrip("/")
    base, _, last = url.rpartition("/")
    return (
        f"{base if last in PAGES and base.count('/') > 1 else url}/{page}?{urlencode(parameters)}"
    )


def put_in_url(**parameters: object) -> None:
    """None takes a parameter out."""
    given = st.query_params.to_dict() | parameters
    wanted = {name: str(value) for name, value in given.items() if value is not None}
    if wanted != st.query_params.to_dict():
        st.query_params.from_dict(wanted)
