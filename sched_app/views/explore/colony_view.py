"""The colonies' five parameters, as sliders in the sidebar."""

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.algorithm_controls import COLONY_PARAMETERS, title_shown
from sched_app.parts.sidebar import page_slot
from sched_app.parts.widgets import bound, kept
from sched_app.state.controls import algorithms_key, offered_algorithms
from sched_app.state.widget_values import widget_values
from sched_core.algorithms.registry import ALGORITHMS

USUAL_HIGHEST = {"alpha": 8.0, "beta": 8.0}


def show_colony_sliders(jobs: int) -> None:
    values, offered = widget_values(), offered_algorithms()
    described = {
        title: ALGORITHMS[offered[title]].parameters.described()
        for title in values[algorithms_key()]
        if title in offered
    }
    colonies = [title for title, settings in described.items() if "rho" in settings]
    if not colonies:
        return
    with page_slot(), st.container(key="colony", gap="xsmall"):
        title = values["colony"] if values.get("colony") in colonies else colonies[0]
        if len(colonies) > 1:
            arguments = bound("colony", title, lambda new: values.update(colony=new), colonies)
            st.radio(
                "Colony",
                horizontal=True,
                format_func=lambda each: plain(title_shown(each)),
                label_visibility="collapsed",
                **arguments,
            )
        else:
            st.markdown(f"**{plain(title_shown(title))}**")
        for name in filter(described[title].__contains__, COLONY_PARAMETERS):
            setting, key = described[title][name], f"entry.{title}.{name}"
            kind, arguments = type(setting.default), kept(key, setting.default)
            highest = max(jobs - 1, 2) if name == "r" else USUAL_HIGHEST.get(name, setting.most)
            float_step = 0.01 if setting.most == 1 else 0.1
            st.slider(
                setting.label, kind(setting.least), kind(max(highest, values[key])),
                step=1 if kind is int else float_step,
                format="%g" if kind is float else "%d", help=setting.help, **arguments,
            )  # fmt: skip
