"""Giving the site: the terms of its connection, its other load and its solar roof."""

from functools import partial
from typing import Any

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.uploads import show_uploader
from sched_app.parts.widgets import bound, clearable, show_faults, show_notes
from sched_app.state.price_settings import price_settings
from sched_app.state.site_settings import PowerChoice
from sched_app.views.prices.curve_view import show_choice, show_way_to_bill
from sched_app.views.prices.file_view import show_doubts, show_options, show_pending
from sched_core.files.cells.opening import File
from sched_core.model.bill.demand import BILLING_PERIODS, METER_MINUTES, USUAL_METER_MINUTES
from sched_core.model.power import SMALLEST_KWP
from sched_core.model.prices import Series
from sched_core.plots.bill.power_curve import power_spec
from sched_core.wording.descriptions import describe_power

MOST_KW = 1e9


def show_site(instance: sc.Instance) -> None:
    site = price_settings().site
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**The rest of the bill. Each part is optional.**", width="stretch")
        st.button(
            "Try made-up load and sun", on_click=site.use_example, type="tertiary",
            icon=":material/wb_sunny:",
            help="They go with the example of three bottling lines, in May 2025.",
        )  # fmt: skip
        st.button(
            "Clear the site", on_click=site.use, args=(sc.Site(),), type="tertiary",
            icon=":material/undo:", disabled=site.given == sc.Site(),
            help="Uploaded files stay in their lists.",
        )  # fmt: skip
        show_way_to_bill("site")
    _show_terms()
    for column, choice in zip(st.columns(2, gap="medium"), (site.load, site.sun), strict=True):
        with column:
            _show_power(choice, instance)


def _show_terms() -> None:
    site, prices = price_settings().site, price_settings().prices.current
    terms, currency = site.terms, plain(prices.currency)

    def amount(label: str, name: str, blank: str, text: str, least: float = 0.0) -> None:
        value = None if getattr(terms, name) == getattr(sc.Site(), name) else getattr(terms, name)
        arguments = bound(f"site.{name}", value and float(value), partial(site.set_term, name))
        st.number_input(
            label, min(least, value or 0.0), max(MOST_KW, value or 0.0), format="%g",
            step=0.01 if least else 1.0, placeholder=blank, help=text, **clearable(arguments),
        )  # fmt: skip

    def select(label: str, name: str, options: list[Any], **more: Any) -> None:
        value = getattr(terms, name)
        st.selectbox(
            label, **more, **bound(f"site.{name}", value, partial(site.set_term, name), options)
        )

    with st.grid(3, min_column_width=200):
        amount(
            f"Demand charge ({currency} a kW)", "demand_charge", "None",
            "The price of each kW of the billing period's highest demand.",
        )  # fmt: skip
        select(
            "Billing period", "billing_period", list(BILLING_PERIODS), format_func=str.capitalize,
            help="After it, the peak counts anew.",
        )  # fmt: skip
        amount(
            "Peak so far (kW)", "peak_so_far", "The other load's own",
            "What this billing period pays for anyway. A plan pays only for what it adds.",
        )  # fmt: skip
        amount(
            "Power cap (kW)", "power_cap", "None",
            "The contracted power. No plan may pass it, and jobs wait to keep it.",
        )  # fmt: skip
        usual = f"{prices.meter_minutes or USUAL_METER_MINUTES} min"
        select(
            "Metering interval", "meter_minutes", [None, *METER_MINUTES], placeholder=usual,
            format_func=lambda minutes: f"{minutes} min" if minutes else f"The tariff's: {usual}",
            help="Demand is the mean power over it, so a longer one evens out short peaks.",
        )  # fmt: skip
        amount(
            f"Feed-in price ({currency} a kWh)", "feed_in",
            "The tariff's" if prices.feed_in else "None",
            "What is paid for sun that the site does not use.", -MOST_KW,
        )  # fmt: skip
    if prices.demand_charges:
        st.caption(
            f"A demand charge that you give here comes on top of those of {plain(prices.name)}, "
            "which the Prices tab lists."
        )


def _show_power(choice: PowerChoice, instance: sc.Instance) -> None:
    def receive(files: list[File]) -> None:
        for file in files:
            price_settings().add_power(file, choice)

    if choice.pending:
        st.markdown(f"##### {choice.noun}", anchors=False)
        show_pending(choice, choice.pending, instance)
        _show_move(choice)
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        show_choice(choice)
        _show_size(choice)
    with st.container(key=f"slim_upload_{choice.key}"):
        text = "As a meter, an inverter, PVGIS, PVWatts or a forecast exports it."
        show_uploader(f"Or upload a file of {choice.noun.lower()}", choice.key, text, receive)
    if choice.draft:
        show_doubts(choice, choice.draft)
    elif choice.faults:
        show_faults(choice.faults)
    if (power := choice.current) and isinstance(power.source, Series):
        st.caption(plain(describe_power(power)))
        show_chart(power_spec(power.source), f"power_{choice.key}")
        show_notes(choice.draft.reading.findings.notes if choice.draft else power.notes)
    if choice.draft:
        with st.expander("How the file is read"):
            show_options(choice, choice.draft, instance)
        _show_move(choice)


def _show_size(choice: PowerChoice) -> None:
    if not (power := choice.current):
        return
    size = partial(st.number_input, step=10.0, format="%g", width=170)
    if not isinstance(power.source, Series):
        store = partial(_set_constant, choice)
        size("At all times (kW)", 0.0, MOST_KW, **bound(f"kw.{choice.key}", power.source, store))
    elif choice is price_settings().site.load:
        return
    elif power.kwp:
        size(
            "Your roof (kWp)", 0.0, MOST_KW,
            help=f"The file is of {power.kwp:,g} kWp, and is scaled to this size.",
            **bound("roof_kwp", float(choice.size_kwp or 0.0), choice.resize),
        )  # fmt: skip
    elif draft := choice.draft:
        size(
            "Its size (kWp)", SMALLEST_KWP, MOST_KW, placeholder="Not stated",
            help="The size of the plant that the file is of. With it, a slider tries other sizes.",
            **bound("file_kwp", None, lambda kwp: choice.read(draft, file_kwp=kwp)),
        )  # fmt: skip


def _set_constant(choice: PowerChoice, power_kw: float) -> None:
    choice.change(source=power_kw or 0.0)


def _show_move(choice: PowerChoice) -> None:
    site, draft = price_settings().site, choice.draft
    other = site.sun if choice is site.load else site.load

    def move() -> None:
        if draft and draft is choice.draft:
            choice.discard_upload()
            other.read(draft)

    st.button(
        f"This file is {other.noun.lower()}", f"move.{choice.key}", on_click=move, type="tertiary",
        icon=":material/swap_horiz:",
    )  # fmt: skip
