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
from sched_app.state.series_choice import AnyDraft, SeriesChoice
from sched_core.files.cells.code_pages import CODE_PAGES
from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.doubts import Impact
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.power.draft import PowerDraft
from sched_core.files.power.options import VALUES
from sched_core.files.power.units import UNITS
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.series.choices import NO_PUBLISHER
from sched_core.files.series.options import STAMPS
from sched_core.files.series.publishers import publishers_of
from sched_core.model.power import SMALLEST_KWP

PRICE_UNITS = ["EUR/MWh", "EUR/kWh", "ct/kWh", "GBP/MWh", "p/kWh", "USD/MWh", "USD/kWh", "AUD/MWh"]
CARBON_UNITS = ["g/kWh", "kg/kWh", "kg/MWh", "t/MWh"]
STEP_MINUTES = [5, 10, 15, 30, 60]
YEARS = range(2040, 1999, -1)
MOST_FILTERS = 3
MOST_BUTTONS = 6  # A market's file has dozens of areas, which the boxes below list better.
UNSET = "(not set)"
Choice = SeriesChoice[Any]


def show_doubts(curves: Choice, draft: AnyDraft) -> None:
    reading = draft.reading
    asked = {doubt.message for doubt in reading.doubts}
    faults = [fault for fault in reading.findings.all_faults() if fault not in asked]
    if faults or curves.faults:
        show_faults([*faults, *curves.faults], st.warning)
    for at, doubt in enumerate(reading.doubts):
        shown = replace(doubt, answers=()) if len(doubt.answers) > MOST_BUTTONS else doubt
        key, version = f"series_doubt_{curves.key}_{at}", hash(repr(draft.options))
        with doubt_card(shown, key, version, lambda answer: curves.answer(draft, answer)):
            if doubt.typed or not shown.answers:
                st.caption("The boxes below have all the choices.")


def show_pending(curves: Choice, draft: AnyDraft, instance: sc.Instance) -> None:
    st.markdown(f"**{plain(draft.name)} is not in use yet. Please choose below.**")
    if curves.chosen in curves.offered:
        st.caption(f"Until then, {plain(curves.chosen)} stays in use.")
    show_doubts(curves, draft)
    show_options(curves, draft, instance)


def show_filling(curves: Choice, then: Callable[[], object] = lambda: None) -> None:
    def fill(fills: bool) -> None:
        if curves.draft:
            curves.read(curves.draft, fill_gaps=fills)
        then()

    if draft := curves.draft:
        st.checkbox(
            f"Carry the last value of {plain(draft.name)} forward over its gaps", wrap=True,
            **bound(f"fill.{curves.noun}", draft.options.fill_gaps, fill),
        )  # fmt: skip


def _needed(draft: AnyDraft) -> set[str]:
    """The options that would answer a question or mend a fault."""
    needed = set(asked_flags(draft.reading.findings.faults))
    for doubt in draft.reading.doubts:
        if doubt.impact is Impact.NO_PLAN:
            needed |= {*doubt.typed, *asked_flags([doubt.message])}
    return needed


def show_options(curves: Choice, draft: AnyDraft, instance: sc.Instance) -> None:
    if isinstance(draft, PriceDraft) and draft.urdb_titles:
        _show_tariff_options(curves, draft)
    else:
        _show_series_options(curves, draft, instance)
    if isinstance(draft, PowerDraft):
        _show_power_options(curves, draft)
    _show_buttons(curves, draft)


def _option(curves: Choice, draft: AnyDraft, name: str) -> dict[str, Any]:
    """Arguments for the widget of one option."""
    key, value = f"price_option.{curves.noun}.{name}", getattr(draft.options, name)
    return bound(key, value, lambda new: curves.read(draft, **{name: new}))


def _show_tariff_options(curves: Choice, draft: PriceDraft) -> None:
    titles, given = draft.urdb_titles, draft.options.tariff
    if len(titles) > 1:
        numbers = [str(at) for at in range(1, len(titles) + 1)]
        names = dict(zip(numbers, titles, strict=True))
        st.selectbox(
            "Tariff", format_func=lambda each: names.get(each, each), placeholder="Choose",
            **bound(
                "urdb_tariff", given, lambda new: curves.read(draft, tariff=new),
                list(dict.fromkeys([*numbers, *filter(None, [given])])),
            ),
        )  # fmt: skip
    with st.grid(3, min_column_width=190, vertical_alignment="bottom"):
        st.number_input(
            "Energy tier", 1, 99, placeholder="The first", **_option(curves, draft, "tier"),
            help="Where the price falls or rises with the month's kWh: the tier that yours reach.",
        )  # fmt: skip
        st.number_input(
            "Power factor", 0.1, 1.0, step=0.01, placeholder="1",
            help="The kW in a kVA, for a tariff that charges by the kVA.",
            **_option(curves, draft, "power_factor"),
        )  # fmt: skip
        st.checkbox("Add its fuel adjustments", **_option(curves, draft, "add_fuel"))


def _show_power_options(curves: Choice, draft: PowerDraft) -> None:
    st.checkbox("There is no power where it has no value", **_option(curves, draft, "zero_gaps"))
    st.checkbox("Turn the sign round", **_option(curves, draft, "flip_sign"))
    if draft.reading.value and draft.reading.value.kwp:
        st.number_input(
            "The plant in the file (kWp)", SMALLEST_KWP, 1e9, step=10.0, format="%g", width=220,
            placeholder="From the file", **_option(curves, draft, "file_kwp"),
        )  # fmt: skip


def _units(curves: Choice) -> list[str]:
    if isinstance(curves, CurveChoice):
        return CARBON_UNITS if curves.is_carbon else PRICE_UNITS
    return [unit.text for unit in UNITS.values()]


def _show_series_options(curves: Choice, draft: AnyDraft, instance: sc.Instance) -> None:
    is_power = isinstance(draft, PowerDraft)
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
            "Unit", "unit", _units(curves), options.unit,
            reading.unit or "From the file", accept_new_options=True,
        )  # fmt: skip
        if layout:
            several = [
                (layout.names[at], v) for at, v in layout.labels.items() if 1 < len(v) <= 200
            ]
            for name, values in several[:MOST_FILTERS]:
                label, value = f"Rows where {plain(name)} is", options.where.get(name)
                select(label, "where", values, value, "Any", where(name))
        if is_power:
            select("Kind of values", "values", VALUES, options.values)
        select("Start or end of a step", "stamps", STAMPS, options.stamps)
        select("Minutes of a step", "step_minutes", STEP_MINUTES, options.step_minutes)
        select("Decimal mark", "decimal", list(DECIMAL_MARKS), options.decimal)
        select("Date order", "dates", DATE_ORDERS, options.dates)
        if layout and len(layout.time_candidates) > 1:
            times = [layout.names[at] for at in layout.time_candidates]
            select("Times from", "time_column", times, options.time_column)
        if options.year or "year" in needed or (layout and layout.lacks_year):
            select("Year", "year", YEARS, options.year)
        if options.publisher or (layout and layout.publisher.name):
            known = publishers_of("power" if is_power else "prices")
            names = [NO_PUBLISHER, *sorted(each.name for each in known)]
            found = layout.publisher.name if layout else ""
            select("Publisher", "publisher", names, options.publisher, found)
        if options.encoding or any("code page" in note for note in reading.notes):
            select("Code page", "encoding", CODE_PAGES, options.encoding)
        if len(draft.tables) > 1:
            select("Sheet", "sheet", [table.sheet or "" for table in draft.tables], options.sheet)
    if options.fill_gaps or "fill_gaps" in asked_flags(reading.findings.notes):
        show_filling(curves)


def _show_buttons(curves: Choice, draft: AnyDraft) -> None:
    with st.container(horizontal=True):
        if curves.pending:
            st.button(
                "Discard this upload", f"discard.{curves.key}", on_click=curves.discard_upload
            )
        else:
            st.button(
                "Remove this upload",
                f"remove_upload.{curves.key}",
                on_click=curves.discard_upload,
                type="tertiary",
                icon=":material/delete:",
            )
        if draft.has_answers:
            st.button(
                "Forget my answers",
                f"forget.{curves.key}",
                on_click=curves.forget_answers,
                args=(draft,),
                type="tertiary",
                icon=":material/undo:",
            )
