"""How an uploaded series is read: its doubts, and a box for each guess."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.doubts import doubt_card
from sched_app.parts.widgets import asked_flags, bound, show_faults, zone_names
from sched_app.state.curves import CurveChoice
from sched_app.state.problems import browser_zone
from sched_core.files.cells.code_pages import CODE_PAGES
from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.doubts import Impact
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.series.choices import NO_PUBLISHER
from sched_core.files.series.options import STAMPS
from sched_core.files.series.publishers import publishers_of

PRICE_UNITS = ["EUR/MWh", "EUR/kWh", "ct/kWh", "GBP/MWh", "p/kWh", "USD/MWh", "USD/kWh", "AUD/MWh"]
CARBON_UNITS = ["g/kWh", "kg/kWh", "kg/MWh", "t/MWh"]
STEP_MINUTES = [5, 10, 15, 30, 60]
YEARS = range(2040, 1999, -1)
MOST_FILTERS = 3
MOST_BUTTONS = 6  # A market's file has dozens of areas, which the boxes below list better.
UNSET = "(not set)"


def show_doubts(curves: CurveChoice, draft: PriceDraft) -> None:
    reading = draft.reading
    asked = {doubt.message for doubt in reading.doubts}
    faults = [fault for fault in reading.findings.all_faults() if fault not in asked]
    if faults or curves.faults:
        show_faults([*faults, *curves.faults], st.warning)
    for at, doubt in enumerate(reading.doubts):
        shown = replace(doubt, answers=()) if len(doubt.answers) > MOST_BUTTONS else doubt
        key, version = f"series_doubt_{curves.is_carbon}_{at}", hash(repr(draft.options))
        with doubt_card(shown, key, version, lambda answer: curves.answer(draft, answer)):
            if doubt.typed or not shown.answers:
                st.caption("The boxes below have all the choices.")


def show_filling(curves: CurveChoice, then: Callable[[], object] = lambda: None) -> None:
    def fill(fills: bool) -> None:
        if curves.draft:
            curves.read(curves.draft, fill_gaps=fills)
        then()

    if draft := curves.draft:
        st.checkbox(
            f"Carry the last value of {plain(draft.name)} forward over its gaps", wrap=True,
            **bound(f"fill.{curves.noun}", draft.options.fill_gaps, fill),
        )  # fmt: skip


def _needed(draft: PriceDraft) -> set[str]:
    """The options that would answer a question or mend a fault."""
    needed = set(asked_flags(draft.reading.findings.faults))
    for doubt in draft.reading.doubts:
        if doubt.impact is Impact.NO_PLAN:
            needed |= {*doubt.typed, *asked_flags([doubt.message])}
    return needed


def show_options(curves: CurveChoice, draft: PriceDraft, instance: sc.Instance) -> None:
    reading, options, layout = draft.reading, draft.options, draft.reading.layout
    needed = _needed(draft)

    def select(
        label: str,
        name: str,
        choices: Sequence[object],
        value: object,
        blank: str = "From the file",
        change: Callable[[Any], dict[str, Any]] | None = None,
        **more: Any,
    ) -> None:
        def apply(new: object) -> None:
            curves.read(draft, **(change(new) if change else {name: new}))

        listed = list(dict.fromkeys([None, *choices, value] if value else choices))
        st.selectbox(
            f"{label} :orange-badge[needed]" if name in needed and value is None else label,
            format_func=lambda each: str(each or UNSET),
            placeholder="Choose" if name in needed else blank, **more,
            **bound(f"price_option.{curves.noun}.{label}", value, apply, listed),
        )  # fmt: skip

    def where(name: str) -> Callable[[Any], dict[str, Any]]:
        return lambda new: {"where": {k: v for k, v in {**options.where, name: new}.items() if v}}

    own_zone = str(instance.calendar.start.tzinfo) if instance.calendar else None
    likely = [zone for zone in (own_zone, browser_zone()) if zone]
    if layout:  # Markets' headers are long, so it has a row of its own.
        column = None if reading.column is None else layout.names[reading.column]
        select("Column", "column", [layout.names[at] for at in layout.value_columns], column)
    with st.grid(4, min_column_width=190):
        select("Time zone", "timezone", [*likely, *zone_names()], options.timezone)
        select(
            "Unit", "unit", CARBON_UNITS if curves.is_carbon else PRICE_UNITS, options.unit,
            reading.unit or "From the file", accept_new_options=True,
        )  # fmt: skip
        if layout:
            several = [
                (layout.names[at], v) for at, v in layout.labels.items() if 1 < len(v) <= 200
            ]
            for name, values in several[:MOST_FILTERS]:
                label, value = f"Rows where {plain(name)} is", options.where.get(name)
                select(label, "where", values, value, "Any", where(name))
        select("Start or end of a step", "stamps", STAMPS, options.stamps)
        select("Minutes of a step", "step_minutes", STEP_MINUTES, options.step_minutes)
        select("Decimal mark", "decimal", list(DECIMAL_MARKS), options.decimal)
        select("Date order", "dates", DATE_ORDERS, options.dates)
        if layout and len(layout.time_candidates) > 1:
            times = [layout.names[at] for at in layout.time_candidates]
            select("Times from", "time_column", times, options.time_column)
        if options.year or "year" in needed:
            select("Year", "year", YEARS, options.year)
        if options.publisher or (layout and layout.publisher.name):
            names = [NO_PUBLISHER, *sorted(each.name for each in publishers_of("prices"))]
            found = layout.publisher.name if layout else ""
            select("Publisher", "publisher", names, options.publisher, found)
        if options.encoding or any("code page" in note for note in reading.notes):
            select("Code page", "encoding", CODE_PAGES, options.encoding)
        if len(draft.tables) > 1:
            select("Sheet", "sheet", [table.sheet or "" for table in draft.tables], options.sheet)
    if options.fill_gaps or "fill_gaps" in asked_flags(reading.findings.notes):
        show_filling(curves)
    _show_buttons(curves, draft)


def _show_buttons(curves: CurveChoice, draft: PriceDraft) -> None:
    with st.container(horizontal=True):
        if curves.pending:
            st.button("Discard this upload", on_click=curves.choose, args=(curves.chosen,))
        else:
            st.button(
                "Remove this upload",
                on_click=curves.remove_chosen,
                type="tertiary",
                icon=":material/delete:",
            )
        if draft.has_answers:
            st.button(
                "Forget my answers",
                on_click=curves.forget_answers,
                args=(draft,),
                type="tertiary",
                icon=":material/undo:",
            )
