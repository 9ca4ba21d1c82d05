"""Widgets that several parts of the dashboard use."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sched_core.model.settings import Setting, Settings
from sched_core.plots.style import CONFIG

SettingsType = TypeVar("SettingsType", bound=Settings)


def plain(text: str) -> str:
    """Users' text as Markdown that shows it unchanged."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
    # Links and emoji are found after escapes are resolved; a word joiner breaks their patterns.
    return re.sub(r"(\\[:@]|www)(?=\S)", "\\1\u2060", escaped)


def show_faults(faults: Sequence[str]) -> None:
    with st.container(height=260 if len(faults) > 4 else "content", border=False):
        st.error("\n\n".join(map(plain, faults)))


def show_chart(figure: go.Figure, key: str, **options: Any) -> None:
    st.plotly_chart(figure, key=key, config=CONFIG, height=figure.layout.height, **options)


def show_tabs(views: Mapping[str, Callable[[], None]], key: str) -> None:
    """Only the open tab is drawn."""
    tabs = st.tabs(list(views), key=key, on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show()


def download_button(label: str, file_name: str, content: Callable[[], bytes]) -> None:
    safe_name = re.sub(r"[^\w.-]+", "_", file_name)
    st.download_button(label, content, safe_name, on_click="ignore", icon=":material/download:")


def settings_form(defaults: SettingsType, key: str, columns: int = 1) -> SettingsType:
    """A widget for each field of the dataclass; those that few need are folded away."""
    described = {
        name: replace(setting, default=type(setting.default)(getattr(defaults, name)))
        for name, setting in defaults.described().items()
    }
    values: dict[str, Any] = {}
    for advanced in (False, True):
        names = [name for name, setting in described.items() if setting.advanced == advanced]
        if names:
            area = st.expander("More parameters") if advanced else st.container()
            grid = area.grid(columns, min_column_width=150)
            values |= {name: _widget(grid, described[name], f"{key}.{name}") for name in names}
    return replace(defaults, **values)


def _widget(area: DeltaGenerator, setting: Setting, key: str) -> Any:
    common: dict[str, Any] = {"key": key, "help": setting.help, "persist_state": "session"}
    if setting.choices:
        return area.radio(setting.label, setting.choices, format_func=str.capitalize, **common)
    if isinstance(setting.default, bool):
        return area.checkbox(setting.label, setting.default, wrap=True, **common)
    kind = type(setting.default)
    return area.number_input(
        setting.label,
        kind(setting.least),
        kind(setting.most),
        setting.default,
        kind(setting.step),
        format="%g" if kind is float else "%d",
        **common,
    )
