"""Widgets that several parts of the dashboard use."""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sched_core.files.export import csv_bytes
from sched_core.model.settings import Setting, Settings
from sched_core.plots.style import CONFIG

SettingsType = TypeVar("SettingsType", bound=Settings)
MOST_FAULTS_SHOWN = 10


def plain(text: str) -> str:
    """Users' text as Markdown that shows it unchanged."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
    # Links and emoji are found after escapes are resolved; a word joiner breaks their patterns.
    return re.sub(r"(\\[:@]|www)(?=\S)", "\\1\u2060", escaped)


def show_faults(faults: Sequence[str]) -> None:
    lines = [plain(fault) for fault in faults[:MOST_FAULTS_SHOWN]]
    if len(faults) > MOST_FAULTS_SHOWN:
        lines.append(f"… and {len(faults) - MOST_FAULTS_SHOWN:,} more.")
    st.error("\n\n".join(lines))


def show_chart(figure: go.Figure, key: str, **options: Any) -> None:
    st.plotly_chart(figure, key=key, config=CONFIG, height=figure.layout.height, **options)


def csv_button(label: str, name: str, table: Callable[[], pd.DataFrame]) -> None:
    st.download_button(
        label,
        lambda: csv_bytes(table()),
        re.sub(r"[^\w.-]+", "_", name) + ".csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def settings_form(kind: type[SettingsType], key: str, columns: int = 1) -> SettingsType:
    """A widget for each field of the dataclass; those that few need are folded away."""
    described = kind.described()
    values: dict[str, Any] = {}
    for advanced in (False, True):
        names = [name for name, setting in described.items() if setting.advanced == advanced]
        if names:
            area = st.expander("More parameters") if advanced else st.container()
            grid = area.grid(columns, min_column_width=150)
            values |= {name: _widget(grid, described[name], f"{key}.{name}") for name in names}
    return kind(**values)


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
