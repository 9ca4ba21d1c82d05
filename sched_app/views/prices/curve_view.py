"""Choosing, uploading and editing prices or a carbon intensity."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.uploads import show_uploader
from sched_app.parts.widgets import asked_flags, bound, show_faults, show_notes, zone_names
from sched_app.state.curves import CurveChoice
from sched_app.state.price_settings import BILL_TAB, price_settings
from sched_app.state.problems import browser_zone
from sched_app.state.widget_values import open_tab
from sched_core.files.cells.code_pages import CODE_PAGES
from sched_core.files.cells.dates import DATE_ORDERS
from sched_core.files.cells.numbers import DECIMAL_MARKS
from sched_core.files.cells.opening import File
from sched_core.files.prices.draft import PriceDraft
from sched_core.files.prices.options import STAMPS
from sched_core.files.prices.tariffs import TariffRow, rows_of, tariff_from_rows
from sched_core.model.prices import Series
from sched_core.plots.price_curve import price_figure
from sched_core.reports.sentences import describe_start
from sched_core.wording.descriptions import describe_prices

PRICE_UNITS = ["EUR/MWh", "EUR/kWh", "ct/kWh", "GBP/MWh", "p/kWh", "USD/MWh", "USD/kWh", "AUD/MWh"]
CARBON_UNITS = ["g/kWh", "kg/kWh", "kg/MWh", "t/MWh"]
MOST_FILTERS = 3
UNSET = "(not set)"


def _noun(curves: CurveChoice) -> str:
    return "Carbon intensity" if curves.is_carbon else "Prices"


def show_choice(curves: CurveChoice) -> None:
    label = _noun(curves)
    st.selectbox(
        label, **bound(f"curve.{label}", curves.chosen, curves.choose, list(curves.offered))
    )


def show_repeat(curves: CurveChoice, then: Callable[[], object] = lambda: None) -> None:
    def repeat(repeats: bool) -> None:
        curves.use(curves.current.repeating(repeats))
        then()

    if isinstance(source := curves.current.source, Series):
        st.checkbox(
            f"Repeat {plain(curves.chosen)} before its start and after its end",
            wrap=True,
            help="Other days take the values of whole weeks earlier or later, or of whole days if "
            "the series is shorter than a week.",
            **bound(f"repeat.{_noun(curves)}", source.repeats, repeat),
        )


def show_filling(curves: CurveChoice, then: Callable[[], object] = lambda: None) -> None:
    def fill(fills: bool) -> None:
        if curves.draft:
            curves.read(curves.draft, fill_gaps=fills)
        then()

    if draft := curves.draft:
        st.checkbox(
            f"Carry the last value of {plain(draft.name)} forward over its gaps", wrap=True,
            **bound(f"fill.{_noun(curves)}", draft.options.fill_gaps, fill),
        )  # fmt: skip


def show_curve(curves: CurveChoice, instance: sc.Instance) -> None:
    def receive(files: list[File]) -> None:
        for file in files:
            price_settings().add_upload(file, curves)

    if curves.pending:
        _show_questions(curves, curves.pending)
        _show_options(curves, curves.pending, instance)
        return
    main, side = st.columns([3, 2], gap="medium")
    with side:
        show_choice(curves)
        show_uploader(
            "Or upload a series",
            _noun(curves),
            "CSV, a workbook, JSON or ENTSO-E's XML, as a market or a supplier exports it.",
            receive,
        )
        _show_extras(curves)
    with main:
        _show_current(curves, instance)
    if curves.draft:
        st.markdown("**How the file is read**")
        _show_options(curves, curves.draft, instance)
    elif isinstance(tariff := curves.current.source, sc.Tariff):
        _show_tariff(curves, tariff)


def _show_current(curves: CurveChoice, instance: sc.Instance) -> None:
    prices = curves.current
    st.markdown(f"**{plain(describe_prices(prices))}**")
    show_chart(price_figure(prices), f"curve_{curves.is_carbon}")
    show_notes([*prices.notes, *filter(None, [describe_start(prices, instance)])])
    if curves.faults:
        show_faults(curves.faults)


def _show_questions(curves: CurveChoice, draft: PriceDraft) -> None:
    st.markdown(f"**{plain(draft.name)} is not in use yet. Please choose below.**")
    st.caption(f"Until then, {plain(curves.chosen)} stays in use.")
    # The box below lists the columns, of which a market's file has dozens.
    faults = [
        "Choose the column with the values."
        if draft.reading.layout and not draft.options.column and asked_flags([each]) == ["column"]
        else each
        for each in draft.reading.findings.all_faults()
    ]
    show_faults([*faults, *curves.faults], st.warning)


def _show_extras(curves: CurveChoice) -> None:
    prices = curves.current
    if not curves.is_carbon:
        left, right = st.columns(2)
        left.number_input(
            "Surcharge per kWh", -1e6, 1e6, step=0.01, format="%g",
            help="Grid fees and taxes. Raising it adds the same to every kWh.",
            **bound("surcharge", float(prices.surcharge), lambda new: curves.change(surcharge=new)),
        )  # fmt: skip
        right.text_input(
            "Currency", max_chars=12, help="A name only: nothing is converted.",
            **bound("currency", prices.currency, lambda new: curves.change(currency=new.strip())),
        )  # fmt: skip
    show_repeat(curves)
    st.button(
        "See the bill",
        f"to_bill.{curves.is_carbon}",
        type="primary",
        icon=":material/arrow_forward:",
        on_click=lambda: open_tab("prices_tab", BILL_TAB),
    )


def _show_options(curves: CurveChoice, draft: PriceDraft, instance: sc.Instance) -> None:
    reading, options, layout = draft.reading, draft.options, draft.reading.layout
    asked = asked_flags(reading.findings.faults)

    def select(
        label: str,
        flag: str,
        choices: Sequence[str],
        value: str | None,
        blank: str = "From the file",
        change: Callable[[Any], dict[str, Any]] | None = None,
        **more: Any,
    ) -> None:
        def apply(new: str | None) -> None:
            curves.read(draft, **(change(new) if change else {flag: new}))

        listed = list(dict.fromkeys([None, *choices, value] if value else choices))
        st.selectbox(
            f"{label} :orange-badge[needed]" if flag in asked and value is None else label,
            format_func=lambda each: each or UNSET,
            placeholder="Choose" if flag in asked else blank, **more,
            **bound(f"price_option.{_noun(curves)}.{label}", value, apply, listed),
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
            reading.unit.text if reading.unit else "From the file", accept_new_options=True,
        )  # fmt: skip
        if layout:
            several = [
                (layout.names[at], v) for at, v in layout.labels.items() if 1 < len(v) <= 200
            ]
            for name, values in several[:MOST_FILTERS]:
                select(
                    f"Rows where {plain(name)} is",
                    "where",
                    values,
                    options.where.get(name),
                    "Any",
                    where(name),
                )
        select("Times mark the start or end", "stamps", STAMPS, options.stamps)
        select("Decimal mark", "decimal", list(DECIMAL_MARKS), options.decimal)
        select("Date order", "dates", DATE_ORDERS, options.dates)
        if layout and len(layout.time_candidates) > 1:
            times = [layout.names[at] for at in layout.time_candidates]
            select("Times from", "time_column", times, options.time_column)
        if options.encoding or any("code page" in note for note in reading.findings.notes):
            select("Code page", "encoding", CODE_PAGES, options.encoding)
        if len(draft.tables) > 1:
            select("Sheet", "sheet", [table.sheet or "" for table in draft.tables], options.sheet)
    if options.fill_gaps or "fill_gaps" in asked_flags(reading.findings.notes):
        show_filling(curves)
    if curves.pending:
        st.button("Discard this upload", on_click=curves.choose, args=(curves.chosen,))
    else:
        st.button(
            "Remove this upload",
            on_click=curves.remove_chosen,
            type="tertiary",
            icon=":material/delete:",
        )


def _show_tariff(curves: CurveChoice, tariff: sc.Tariff) -> None:
    unit, key = f"{curves.current.currency}/kWh", f"tariff.{curves.is_carbon}.{hash(tariff)}"
    column = st.column_config
    st.markdown("**Edit the tariff**")
    with st.form(key, border=False):
        label = "Outside the periods" if tariff.periods else "At all times, unless you add periods"
        base = st.number_input(
            f"{label} ({plain(unit)})", -1e6, 1e6, float(tariff.base), 0.01, "%g", width=340
        )
        table = st.data_editor(
            pd.DataFrame(rows_of(tariff), columns=TariffRow._fields).astype(
                {"days": str, "begin": str, "end": str, "price": float}
            ),
            num_rows="dynamic",
            hide_index=True,
            width=640,
            placeholder="",
            column_config={
                "days": column.TextColumn("Days", default="Mon-Fri"),
                "begin": column.TextColumn("From", default="08:00"),
                "end": column.TextColumn("To", default="20:00"),
                "price": column.NumberColumn(unit, format="plain", step=1e-6),
            },
        )
        st.caption(
            "Write days like Mon-Fri or Sat, Sun. A period from 22:00 to 06:00 ends on the "
            "next day."
        )
        if st.form_submit_button("Apply"):
            rows = table.astype(object).where(table.notna(), None).itertuples(index=False)
            try:
                curves.use_tariff(tariff_from_rows(base, (TariffRow(*row) for row in rows)))
            except sc.InputError as error:
                show_faults(error.faults)
            else:
                st.rerun()
