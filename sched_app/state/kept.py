"""The values of a visit's widgets, which outlast the widgets."""

from typing import Any

import streamlit as st

from sched_core.model.settings import Settings


def kept_values() -> dict[str, Any]:
    """By key. Streamlit forgets a widget that is not drawn, or that is drawn on another page."""
    values: dict[str, Any] = st.session_state.setdefault("kept", {})
    return values


def open_tab(key: str, name: str) -> None:
    kept_values()[key] = name


def fill_form(key: str, settings: Settings) -> None:
    for name, setting in settings.described().items():
        kept_values()[f"{key}.{name}"] = type(setting.default)(getattr(settings, name))
