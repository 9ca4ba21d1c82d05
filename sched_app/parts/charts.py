"""Charts that are redrawn in place.

Streamlit builds its own Plotly charts anew whenever their figure changes, which loses the zoom and
is too slow to follow clicks. Ours only borrow its copy of Plotly.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from sched_core.plots.style import CONFIG, NARROW_SCRIPT, Spec, spec_of

# The browser shows nothing of a batch until it has drawn all of it.
HEAD_START_SECONDS = 0.15
FIRST_PAGE_SECONDS = 0.5
CHART_SCRIPT = NARROW_SCRIPT + Path(__file__).with_suffix(".js").read_text("utf-8")


@contextmanager
def loading_plotly() -> Iterator[None]:
    """One hidden chart of Streamlit's own makes the browser fetch Plotly. That holds the browser
    up for a second or two, so a visit's first page is sent ahead of it."""
    load = partial(
        st.container(key="plotly_loader").plotly_chart, go.Figure(layout={"template": {}})
    )
    if st.session_state.get("has_plotly"):
        load()
        yield
        return
    yield
    time.sleep(FIRST_PAGE_SECONDS)
    load()
    st.session_state.has_plotly = True


def chart_data(spec: Spec) -> dict[str, object]:
    return {"figure": to_json_plotly(spec), "config": CONFIG}


def show_chart(
    figure: go.Figure | Spec,
    key: str,
    on_click: Callable[[int, int], object] | None = None,
    *,
    urgent: bool = False,
) -> None:
    """`on_click` gets the number of the trace, and of the point in it."""

    def hand_over() -> None:
        if on_click and (point := st.session_state[key]["point"]):
            on_click(*point)

    spec = spec_of(figure)
    mount = st.components.v2.component(
        "chart", js=CHART_SCRIPT + "export default mountChart;", isolate_styles=False
    )
    data = chart_data(spec) | {"isClickable": bool(on_click), "isUrgent": urgent}
    mount(key=key, data=data, height=spec["layout"]["height"], on_point_change=hand_over)
    if urgent:
        time.sleep(HEAD_START_SECONDS)
