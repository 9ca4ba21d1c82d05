"""The page's flow: the bill with its re-planning, and the curves and the site that it rests on."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.algorithm_controls import SUMMARIES, besides_label, seconds_input
from sched_app.parts.running import controls_area, show_live, show_notices, show_run_buttons
from sched_app.parts.schedule_charts import show_closest
from sched_app.parts.widgets import asked_flags, bound, bound_to, show_faults, show_tabs
from sched_app.state.price_settings import (
    BILL_TAB,
    CARBON_TAB,
    PRICES_TAB,
    SITE_TAB,
    price_settings,
)
from sched_app.state.run_state import run_state
from sched_app.views.prices.bill_view import show_bill
from sched_app.views.prices.curve_view import show_choice, show_curve, show_repeat
from sched_app.views.prices.file_view import show_filling
from sched_app.views.prices.site_view import show_site
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.experiments.record import Plan
from sched_core.metrics.baseline import listed_plan
from sched_core.model.pricing import OBJECTIVES

REPLAN = "Re-plan"
REMEDIES = {"repeat_prices", "fill_gaps"}


def show_prices(instance: sc.Instance, machine: sc.Machine) -> None:
    settings = price_settings()
    if not settings.is_used:
        settings.is_used = True
        run_state().apply_price_settings(machine)
    views: dict[str, Callable[[], None]] = {
        BILL_TAB: lambda: _show_bill_and_replan(instance, machine),
        PRICES_TAB: lambda: show_curve(settings.prices, instance),
        SITE_TAB: lambda: show_site(instance),
        CARBON_TAB: lambda: show_curve(settings.carbon, instance),
    }
    show_tabs(views, "prices_tab")


def _show_bill_and_replan(instance: sc.Instance, machine: sc.Machine) -> None:
    settings, run, plan = price_settings(), run_state(), None
    faults: tuple[str, ...] = ()
    with controls_area():
        show_choice(settings.prices)
        with st.container(width=130):
            seconds = seconds_input("replan_seconds", 5.0, "Seconds")
        with st.popover("Options", icon=":material/tune:"), st.container(width=380):
            _show_options(instance)
        try:
            plan = settings.plan(instance, machine, seconds)
        except sc.InputError as error:
            faults = error.faults
        show_run_buttons(REPLAN, plan)
    with st.container():
        if faults:
            show_faults(faults)
        _show_pending_uploads()
        shown = run.live or run.record
        show_notices(_changes(plan, shown.plan) if plan and shown else {}, REPLAN)
        _offer_remedies(run.faults)
    if run.live:
        show_live(run.live)
        return
    if run.closest:
        show_closest(run.closest)
        return
    try:
        show_bill(run.record, listed_plan(instance, machine), seconds)
    except sc.InputError as error:
        if REMEDIES.isdisjoint(asked_flags(run.faults)):
            show_faults(error.faults)
            _offer_remedies(error.faults)


def _show_pending_uploads() -> None:
    settings = price_settings()
    for upload, tab in (
        (settings.prices.pending, PRICES_TAB),
        (settings.site.load.pending, SITE_TAB),
        (settings.site.sun.pending, SITE_TAB),
        (settings.carbon.pending, CARBON_TAB),
    ):
        if upload:
            st.warning(f"{plain(upload.name)} is not in use yet. See the {tab} tab.")


def _offer_remedies(faults: Sequence[str]) -> None:
    settings, flags, then = price_settings(), asked_flags(faults), run_state().faults.clear
    if "repeat_prices" in flags:
        for curves in (settings.prices, settings.carbon):
            show_repeat(curves, then)
    if "fill_gaps" in flags:
        for choice in (settings.prices, settings.carbon, settings.site.load, settings.site.sun):
            show_filling(choice, then)


def _changes(now: Plan, made: Plan) -> dict[str, bool]:
    """Prices, the site and idle power are left out: the page follows them without a new search."""
    changes = {
        "the problem": now.export != made.export,
        "the machine": replace(now.machine, idle_kw=made.machine.idle_kw) != made.machine,
    }
    if now.pricing and made.pricing and made.pricing.prices:
        options = [
            (each.objective, each.finish_by, each.waiting) for each in (now.pricing, made.pricing)
        ]
        changes["the options"] = options[0] != options[1]
        changes["the algorithms"] = [e.algorithm for e in now.entries] != [
            e.algorithm for e in made.entries
        ]
    return changes


def _show_options(instance: sc.Instance) -> None:
    settings = price_settings()
    st.radio(
        besides_label([instance]),
        format_func=lambda name: OBJECTIVES[name].noun,
        **bound_to(settings, "objective", list(OBJECTIVES)),
    )
    ignores_clock = settings.ignores_clock
    st.toggle(
        "Jobs may wait for better hours", disabled=ignores_clock, **bound_to(settings, "waiting"),
        help="Without this, each job starts as early as it can, and only the order changes. "
        "Jobs always wait to keep a power cap.",
    )  # fmt: skip
    _show_finish_by(instance, ignores_clock)
    st.multiselect(
        "Algorithms", format_func=lambda name: ALGORITHMS[name].title,
        select_all=False, **bound_to(settings, "algorithms", list(ALGORITHMS)),
        help="Only Auto searches under the prices. The others' orders are "
        f"re-timed.\n\n{SUMMARIES}",
    )  # fmt: skip


def _show_finish_by(instance: sc.Instance, ignores_clock: bool) -> None:
    settings, calendar = price_settings(), instance.calendar
    given, store = settings.finish_by, partial(setattr, settings, "finish_by")
    plan = "least-late plan" if instance.time_objective == "tardiness" else "front's slowest plan"
    text = (
        "All jobs must end by then; a later time leaves more room to wait. Left empty, it is the "
        f"later of the last due time and the end of the {plan}."
    )
    if calendar:
        zone, start = calendar.start.tzinfo, calendar.start.replace(tzinfo=None)
        local = given.astimezone(zone).replace(tzinfo=None) if isinstance(given, datetime) else None
        st.datetime_input(
            "Finish by", min_value=min(start, local or start), help=text, disabled=ignores_clock,
            max_value=max(start, local or start) + timedelta(days=1500),
            **bound("finish_at", local, lambda new: store(new and new.replace(tzinfo=zone))),
        )  # fmt: skip
    else:
        hours = None if given is None or isinstance(given, datetime) else given / 60
        st.number_input(
            "Finish by (hours from the start)", 0.0, step=1.0, format="%g", help=text,
            disabled=ignores_clock,
            **bound("finish_hours", hours, lambda new: store(new and 60 * new)),
        )  # fmt: skip
    if given is not None:
        st.button("Use the usual finish-by time", on_click=store, args=(None,), type="tertiary")
