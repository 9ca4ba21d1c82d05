"""Choosing, uploading and editing prices or a carbon intensity."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.uploads import show_uploader
from sched_app.parts.widgets import bound, show_faults, show_notes
from sched_app.state.curves import CurveChoice
from sched_app.state.price_settings import BILL_TAB, price_settings
from sched_app.state.series_choice import SeriesChoice
from sched_app.state.widget_values import open_tab
from sched_app.views.prices.file_view import show_doubts, show_options, show_pending
from sched_core.files.cells.opening import File
from sched_core.files.prices.tariffs import TariffRow, rows_of, tariff_from_rows
from sched_core.model.prices import Series
from sched_core.model.rates import calendar_for
from sched_core.plots.price_curve import price_figure
from sched_core.reports.sentences import describe_start
from sched_core.wording.descriptions import describe_prices
from sched_core.wording.tariffs import describe_terms


def show_choice(curves: SeriesChoice[Any]) -> None:
    label = curves.noun
    st.selectbox(label, **bound(f"curve.{label}", curves.chosen, curves.choose, curves.names))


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
            **bound(f"repeat.{curves.noun}", source.repeats, repeat),
        )


def show_curve(curves: CurveChoice, instance: sc.Instance) -> None:
    def receive(files: list[File]) -> None:
        for file in files:
            price_settings().add_upload(file, curves)

    if curves.pending:
        if not curves.is_carbon:
            _show_move_to_site(curves.pending.file)
        show_pending(curves, curves.pending, instance)
        return
    main, side = st.columns([3, 2], gap="medium")
    with side:
        show_choice(curves)
        show_uploader(
            "Or upload a series",
            curves.noun,
            "CSV, a workbook, JSON or XML, as a market or a supplier exports it.",
            receive,
        )
        _show_extras(curves)
    with main:
        _show_current(curves, instance)
    if curves.draft:
        st.markdown("**How the file is read**")
        show_options(curves, curves.draft, instance)
    elif isinstance(tariff := curves.current.source, sc.Tariff) and not tariff.seasons:
        _show_tariff(curves, tariff)


def _show_move_to_site(file: File) -> None:
    """A meter's export may have only times and figures, just as a price file."""
    st.button(
        "Not prices? It is load or solar power", on_click=price_settings().move_to_site,
        args=(file,), type="tertiary", icon=":material/swap_horiz:",
    )  # fmt: skip


def show_curve_chart(prices: sc.Prices, instance: sc.Instance, key: str) -> None:
    """Of a tariff with seasons, a week of the month in which the plan starts."""
    if isinstance(tariff := prices.source, sc.Tariff) and tariff.seasons:
        start = calendar_for(prices, instance).start
        show_chart(price_figure(replace(prices, source=tariff.in_month(start.month))), key)
        st.caption(f"These are the prices of {start:%B}, in which the plan starts.")
    else:
        show_chart(price_figure(prices), key)


def show_way_to_bill(key: str) -> None:
    st.button(
        "See the bill",
        f"to_bill.{key}",
        type="primary",
        icon=":material/arrow_forward:",
        on_click=lambda: open_tab("prices_tab", BILL_TAB),
    )


def _show_current(curves: CurveChoice, instance: sc.Instance) -> None:
    prices = curves.current
    st.markdown(f"**{plain(describe_prices(prices))}**")
    if draft := curves.draft:
        show_doubts(curves, draft)
    show_curve_chart(prices, instance, f"curve_{curves.is_carbon}")
    notes = draft.reading.findings.notes if draft else prices.notes
    show_notes([*describe_terms(prices), *notes, *filter(None, [describe_start(prices, instance)])])
    if curves.faults and not draft:
        show_faults(curves.faults)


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
    show_way_to_bill(curves.key)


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
