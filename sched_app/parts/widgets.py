"""Widgets that several parts of the dashboard use."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache, partial
from typing import Any, TypeVar
from zoneinfo import available_timezones

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sched_app.markdown import plain
from sched_app.state.problems import browser_zone
from sched_app.state.widget_values import widget_values
from sched_core.files.cells.dates import find_zone
from sched_core.model.calendar import clock
from sched_core.model.settings import Setting, Settings
from sched_core.reports.tables import BEST

SettingsType = TypeVar("SettingsType", bound=Settings)
BEST_STYLE = "background-color: rgba(18, 135, 106, 0.18)"
_FLAG = re.compile(r" \(--([a-z-]+)(?:[^()]|\([^()]*\))*\)")


def asked_flags(faults: Sequence[str]) -> list[str]:
    """The options that would answer these faults, which name them for the command line."""
    return [flag.replace("-", "_") for flag in dict.fromkeys(_FLAG.findall(" ".join(faults)))]


def without_flags(message: str) -> str:
    return _FLAG.sub("", message)


def show_faults(faults: Sequence[str], alert: Callable[[str], object] | None = None) -> None:
    with st.container(height=260 if len(faults) > 4 else "content", border=False):
        (alert or st.error)("\n\n".join(plain(without_flags(fault)) for fault in faults))


def show_notes(notes: Sequence[str]) -> None:
    """What a reader assumed. A note that names an option is a doubt, and stands out."""
    if doubts := [note for note in notes if _FLAG.search(note)]:
        show_faults(doubts, st.warning)
    if others := [note for note in notes if note not in doubts]:
        st.caption("\n".join(f"- {plain(note)}" for note in others))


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
        cells.style.map(lambda text: BEST_STYLE if text.startswith(BEST) else ""),
        height=height,
        **options,
    )


def kept(key: str, first: object, options: Sequence[Any] | None = None) -> dict[str, Any]:
    """Arguments for a widget whose value is in `widget_values`."""
    values = widget_values()
    return bound(key, values.setdefault(key, first), partial(values.__setitem__, key), options)


def bound_to(holder: object, name: str, options: Sequence[Any] | None = None) -> dict[str, Any]:
    return bound(name, getattr(holder, name), partial(setattr, holder, name), options)


def bound(
    key: str, value: object, store: Callable[[Any], object], options: Sequence[Any] | None = None
) -> dict[str, Any]:
    """Arguments for a widget that shows a value held elsewhere, and hands a change to `store`.

    The value is its default, so it is right wherever the browser builds it anew. When the value
    changes behind its back, it gets a new key.
    """
    state = st.session_state
    shown: dict[str, tuple[int, object]] = state.setdefault("shown", {})
    count, last = shown.get(key, (0, value))
    count += last != value
    shown[key], own_key = (count, value), f"{key}.{count}"

    def hand_over() -> None:
        shown[key] = count, state[own_key]
        store(state[own_key])

    common = {"key": own_key, "on_change": hand_over}
    if options is None:
        return common | {"value": value}
    if isinstance(value, list):
        return common | {"options": options, "default": [v for v in value if v in options]}
    return common | {
        "options": options,
        "index": options.index(value) if value in options else None,
    }


def clearable(arguments: dict[str, Any]) -> dict[str, Any]:
    """The same for a number input that can be emptied, as only one with no default can."""
    st.session_state.setdefault(arguments["key"], arguments["value"])
    return arguments | {"value": None}


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones())


def show_tabs(views: Mapping[str, Callable[[], None]], key: str) -> None:
    """Only the open tab is drawn. `open_tab` changes which that is."""
    arguments, state = kept(key, None), st.session_state
    opened = arguments.pop("value")
    if arguments["key"] not in state:  # A new default would build the tabs anew at every click.
        state[f"{key}.first"] = opened
    first = state[f"{key}.first"]
    tabs = st.tabs(list(views), default=first if first in views else None, **arguments)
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


def settings_form(
    defaults: SettingsType, key: str, columns: int = 1, elsewhere: Collection[str] = ()
) -> SettingsType:
    """A widget for each field of the dataclass but those that have one `elsewhere`. Those that few
    need are folded away."""
    described = {
        name: replace(setting, default=type(setting.default)(getattr(defaults, name)))
        for name, setting in defaults.described().items()
    }
    values = {
        name: widget_values().setdefault(f"{key}.{name}", described.pop(name).default)
        for name in elsewhere
        if name in described
    }
    for advanced in (False, True):
        names = [name for name, setting in described.items() if setting.advanced == advanced]
        if names:
            area = st.expander("More parameters") if advanced and not elsewhere else st.container()
            grid = area.grid(columns, min_column_width=150)
            values |= {name: _widget(grid, described[name], f"{key}.{name}") for name in names}
    return replace(defaults, **values)


def _widget(area: DeltaGenerator, setting: Setting, key: str) -> Any:
    common = {"help": setting.help, **kept(key, setting.default, setting.choices or None)}
    if setting.choices:
        return area.radio(setting.label, format_func=str.capitalize, **common)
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


def local_time(moment: datetime) -> str:
    zone = browser_zone()
    return clock(moment.astimezone(find_zone(zone) if zone else UTC), with_year=True)
