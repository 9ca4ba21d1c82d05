"""Widgets that several parts of the dashboard use."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeVar
from zoneinfo import available_timezones

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sched_core.model.settings import Setting, Settings
from sched_core.plots.style import CONFIG
from sched_core.reports.tables import BEST

SettingsType = TypeVar("SettingsType", bound=Settings)
BEST_STYLE = "background-color: rgba(18, 135, 106, 0.18)"
_FLAG = re.compile(r" \(--([a-z-]+)(?:[^()]|\([^()]*\))*\)")


def plain(text: str) -> str:
    """Users' text as Markdown that shows it unchanged."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
    # Links and emoji are found after escapes are resolved; a word joiner breaks their patterns.
    return re.sub(r"(\\[:@]|www)(?=\S)", "\\1\u2060", escaped)


def asked_flags(faults: Sequence[str]) -> list[str]:
    """The options that would answer these faults, which name them for the command line."""
    return [flag.replace("-", "_") for flag in dict.fromkeys(_FLAG.findall(" ".join(faults)))]


def show_faults(faults: Sequence[str], alert: Callable[[str], object] | None = None) -> None:
    with st.container(height=260 if len(faults) > 4 else "content", border=False):
        (alert or st.error)("\n\n".join(plain(_FLAG.sub("", fault)) for fault in faults))


def show_terms(terms: Mapping[str, str]) -> None:
    st.caption("\n".join(f"- **{plain(term)}**: {plain(text)}" for term, text in terms.items()))


def show_table(table: pd.DataFrame, **options: Any) -> None:
    st.dataframe(table, hide_index=True, placeholder="", **options)


def show_wrapped(table: pd.DataFrame) -> None:
    """For a few cells of long text. This kind of table reads Markdown."""
    st.table(
        table.astype(str).map(plain).rename(columns=plain), border="horizontal", hide_index=True
    )


def show_starred(cells: pd.DataFrame, **options: Any) -> None:
    """Texts with their index; those that begin with a star are marked."""
    height: Any = "content" if len(cells) <= 30 else 600
    st.dataframe(
        cells.style.map(lambda text: BEST_STYLE * text.startswith(BEST)), height=height, **options
    )


def kept(key: str, first: object) -> dict[str, Any]:
    """Options for a widget that keeps its value on other pages, and that `fill_form` can set."""
    st.session_state.setdefault(key, first)
    return {"key": key, "persist_state": "session"}


def bound(key: str, value: object, store: Callable[[Any], object]) -> dict[str, Any]:
    """Options for a widget that shows a value held elsewhere, and hands a change to `store`."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: store(st.session_state[key])}


def bound_to(holder: object, name: str) -> dict[str, Any]:
    return bound(f"bound.{name}", getattr(holder, name), partial(setattr, holder, name))


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones())


def show_chart(figure: go.Figure, key: str, **options: Any) -> None:
    st.plotly_chart(figure, key=key, config=CONFIG, height=figure.layout.height, **options)


def show_tabs(views: Mapping[str, Callable[[], None]], key: str) -> None:
    """Only the open tab is drawn. Its name is kept under `key`, also while on another page."""
    state, names = st.session_state, list(views)
    is_open = state[key] if state.get(key) in views else names[0]
    tabs = st.tabs(names, **bound(f"{key}.tabs", is_open, lambda new: state.update({key: new})))
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show()


def download_button(
    label: str, file_name: str, content: Callable[[], bytes], key: str = ""
) -> None:
    safe_name = re.sub(r"[^\w.-]+", "_", file_name)
    st.download_button(
        label, content, safe_name, key=f"{key}.{label}" if key else None, on_click="ignore",
        icon=":material/download:",
    )  # fmt: skip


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


def fill_form(key: str, settings: Settings) -> None:
    """Call it before the form is drawn."""
    for name, setting in settings.described().items():
        st.session_state[f"{key}.{name}"] = type(setting.default)(getattr(settings, name))


def _widget(area: DeltaGenerator, setting: Setting, key: str) -> Any:
    common = {"help": setting.help, **kept(key, setting.default)}
    if setting.choices:
        return area.radio(setting.label, setting.choices, format_func=str.capitalize, **common)
    if isinstance(setting.default, bool):
        return area.checkbox(setting.label, wrap=True, **common)
    kind = type(setting.default)
    return area.number_input(
        setting.label,
        kind(setting.least),
        kind(setting.most),
        step=kind(setting.step),
        format="%g" if kind is float else "%d",
        **common,
    )
