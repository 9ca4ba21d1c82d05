"""The values of a visit's widgets, which outlast the widgets."""

from typing import Any

import streamlit as st

from sched_core.model.settings import Settings


def widget_values() -> dict[str, Any]:
    """By key. Streamlit forgets a widget that is not drawn, or that is drawn on another page."""
    values: dict[str, Any] = st.session_state.setdefault("widget_values", {})
    return values


def open_tab(key: str, name: str) -> None:
    """Open a tab of those that `widgets.show_tabs` draws under this key."""
    widget_values()[key] = name


def fill_form(key: str, settings: Settings) -> None:
    """Set the widgets that `widgets.settings_form` draws under this key."""
    for name, setting in settings.described().items():
        # A number input refuses a whole number where its bounds are floats.
        widget_values()[f"{key}.{name}"] = type(setting.default)(getattr(settings, name))
