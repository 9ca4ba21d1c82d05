"""What the schedules cost, and how that changes with the sliders."""

from collections.abc import Callable

import numpy as np
import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.choosing import show_all_schedules, show_highlights
from sched_app.parts.schedule_charts import (
    show_figures,
    show_job_table,
    show_schedule_chart,
    versus,
)
from sched_app.parts.widgets import kept, show_notes, show_tabs, show_wrapped
from sched_app.state.price_settings import price_settings
from sched_app.state.run_state import run_state
from sched_app.views.prices.curve_view import show_curve_chart
from sched_app.views.prices.questions_view import show_questions
from sched_app.views.prices.sliders import show_sliders
from sched_core.experiments.record import Record
from sched_core.metrics.baseline import baseline_of
from sched_core.metrics.what_if import LEVERS, Repricer, Scenario, is_metered
from sched_core.planning.breaches import passes_cap
from sched_core.plots.bill.bills import bills_figure
from sched_core.plots.bill.site_load import site_load_spec
from sched_core.plots.bill.switches import switches_figure
from sched_core.reports.bill_parts import bill_texts, meter_notes
from sched_core.reports.run_tables import bill_figures
from sched_core.reports.sentences import (
    describe_cheapest,
    describe_gain_from_prices,
    describe_plan,
    describe_saving,
    describe_start,
    describe_switches,
)
from sched_core.reports.what_if.gains import describe_above_cap, describe_gain, describe_peak_gain
from sched_core.reports.what_if.scenarios import scenario_columns
from sched_core.reports.what_if.trade_off import describe_no_trade_off
from sched_core.wording.descriptions import describe_prices
from sched_core.wording.meter import describe_peak

LOAD, BILLS, PEAKS = "Load", "Bills", "Peaks"
CHART_PIXELS = 290


def show_bill(record: Record | None, listed: sc.Schedule, seconds: float) -> None:
    """Without a run, the listed order is all there is to price. `seconds` are for each search that
    a question needs."""
    settings, machine = price_settings(), listed.machine
    now = settings.scenario(machine)
    front = record.repricer if record else Repricer([listed])
    chosen = record.recommended if record else listed
    objective = "co2" if chosen.objective.figure == "co2_kg" else "cost"
    priced = now.applied_to(chosen, objective)
    # Missing prices raise here, before half of the page is drawn.
    _ = front.bills(now), priced.cost, priced.co2_kg
    answer, more = map(plain, _headline(record, priced, now))
    st.markdown(f"**{answer}** {more}")
    if settings.sliders_are_neutral:
        title, before = baseline_of(priced, record.results) if record else ("", None)
        _show_tiles(priced, now, before, versus(title))
    else:
        _show_tiles(priced, now, settings.as_given(machine).applied_to(chosen), "by the sliders")
    if record:
        with st.container(horizontal=True, vertical_alignment="center"):
            cheapest, within_cap = front.cheapest(now), np.flatnonzero(front.keep_cap(now)).tolist()
            overall = {} if cheapest is None else {"Cheapest overall": cheapest}
            show_highlights(record, overall, within_cap)
    chart_area, slider_area = st.columns([3, 2], gap="medium")
    with slider_area:
        show_sliders(front, now, machine)
    with chart_area:
        _show_main_chart(record, priced, now)
    views: dict[str, Callable[[], None]] = {}
    if now.is_metered:
        views["The bill in parts"] = lambda: _show_parts(priced)
    if now.is_metered or len(settings.prices.own) > 1:
        views["Questions"] = lambda: show_questions(record, now, seconds)
    views["Schedule"] = lambda: _show_schedule(priced)
    if record:
        views["All schedules"] = lambda: show_all_schedules(record)
    views["When the choice changes"] = lambda: _show_switches(front, now)
    views["Scenarios"] = lambda: _show_scenarios(front, chosen, machine)
    show_tabs(views, "bill_view")


def _headline(record: Record | None, priced: sc.Schedule, now: Scenario) -> tuple[str, str]:
    """The answer, and what follows it in plain type."""
    if passes_cap(priced):
        name = record.recommended_name if record else "The listed order"
        return describe_above_cap(name, priced, record.repricer if record else None, now), ""
    if record is None:
        plan = describe_plan("In the order listed, this plan", priced)
        return plan, "Press Re-plan to cut the bill."
    if gain := _gain(record, now):
        return f"{describe_plan(record.recommended_name, priced)} {gain}", ""
    from_prices = describe_gain_from_prices(
        priced, record.results, lambda each: each.under(priced.machine, priced.pricing)
    )
    return describe_saving(record.recommended_name, priced, record.results), from_prices


def _is_planned_for(record: Record, now: Scenario) -> bool:
    pricing = record.plan.pricing
    if not (pricing and pricing.plans_starts):
        return False
    current = now.pricing(pricing.objective)
    is_same = (pricing.minimised, pricing.site) == (current.minimised, current.site)
    return is_same and record.plan.machine.idle_kw == now.idle_kw


def _gain(record: Record, now: Scenario) -> str:
    """Of the last Re-plan over the run before it, until a slider moves on."""
    if not _is_planned_for(record, now):
        return ""
    plan, earlier = record.plan, run_state().earlier[:1]
    before = [each.repricer for each in earlier if each.plan.instance == plan.instance]
    try:
        if plan.pricing and plan.pricing.objective == "peak":
            blind = [each for result in record.results.values() for each in result.price_blind]
            old = before[0] if before else Repricer(blind or record.repricer.schedules[:1])
            return describe_peak_gain(old, record.repricer, now)
        if before and now.is_metered and plan.pricing and plan.pricing.objective == "cost":
            return describe_gain(before[0], record.repricer, now)
    except sc.InputError:  # The earlier plans outrun these prices.
        pass
    return ""


def _show_tiles(
    schedule: sc.Schedule, now: Scenario, baseline: sc.Schedule | None, against: str
) -> None:
    before = bill_figures(baseline, now) if baseline and baseline.is_priced else None
    own = bill_figures(schedule, now)
    show_figures(own, None if before == own else before, against)


def _show_main_chart(record: Record | None, priced: sc.Schedule, now: Scenario) -> None:
    shown = LOAD if now.is_metered else BILLS
    if record:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(plain(describe_cheapest(record.repricer, now)), width="stretch")
            if now.is_metered or is_metered(record.plan.pricing):
                shown = _choose_chart()
    if shown == LOAD:
        show_chart(site_load_spec(priced, CHART_PIXELS), "site_load")
        note = plain(describe_peak(priced))
    elif record and len(record.repricer.schedules) > 1:
        figure = bills_figure(record.repricer, now, record.view.chosen, shows_peaks=shown == PEAKS)
        show_chart(figure, "bills", lambda _, point: record.choose(point))
        note = "Click a point to see its schedule."
        if figure.layout.xaxis.range:
            note += " Far later ones are under **All schedules**."
    else:
        show_curve_chart(now.prices, priced.instance, "what_if_prices")
        note = plain(f"{describe_prices(now.prices)} {describe_start(now.prices, priced.instance)}")
        if record:
            note = plain(describe_no_trade_off(record.results))
    if record and not _is_planned_for(record, now):
        pricing = record.plan.pricing
        is_blind = not (pricing and pricing.plans_starts)
        basis = "without regard to prices" if is_blind else "for other settings"
        note += f" These schedules were planned {basis}: **Re-plan** may find better ones."
    st.caption(note)


def _choose_chart() -> str:
    arguments = kept("bill_chart", LOAD)
    shown: str = st.segmented_control(
        "Chart", [LOAD, BILLS, PEAKS], default=arguments.pop("value"), required=True,
        label_visibility="collapsed", **arguments,
    )  # fmt: skip
    return shown


def _show_parts(schedule: sc.Schedule) -> None:
    show_wrapped(bill_texts(schedule))
    show_notes(
        [
            "The bill is what the site pays with this plan, less what it would pay without. So it "
            "has the whole rise of the billing period's peak, and no fixed charges.",
            *meter_notes(schedule),
        ]
    )


def _show_schedule(schedule: sc.Schedule) -> None:
    show_schedule_chart(schedule, "priced_gantt")
    show_job_table(schedule)


def _show_switches(front: Repricer, now: Scenario) -> None:
    if front.cheapest(now) is None:
        st.markdown(plain(describe_cheapest(front, now)))
        return
    lever = st.radio(
        "Price to vary", format_func=LEVERS.__getitem__, horizontal=True,
        label_visibility="collapsed", **kept("lever", "level", now.levers),
    ) or "level"  # fmt: skip
    st.markdown(plain(describe_switches(front, now, lever)))
    show_chart(switches_figure(front, now, lever), "switches")


def _show_scenarios(front: Repricer, chosen: sc.Schedule, machine: sc.Machine) -> None:
    settings, state = price_settings(), st.session_state

    def remove() -> None:
        settings.scenarios = [
            each for each in settings.scenarios if each.name != state.remove_scenario
        ]

    with st.container(horizontal=True, vertical_alignment="bottom"):
        with (
            st.form("scenario", True, border=False, width=520),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            st.text_input(
                "Keep these prices and sliders as",
                key="scenario_name",
                placeholder="A name",
                max_chars=60,
            )
            st.form_submit_button(
                "Add scenario",
                on_click=lambda: settings.save_scenario(machine, state.scenario_name),
            )
        if settings.scenarios:
            names = [each.name for each in settings.scenarios]
            st.menu_button(
                "Remove", names, key="remove_scenario", on_click=remove, format_func=plain
            )
    show_wrapped(scenario_columns(front, chosen, [settings.scenario(machine), *settings.scenarios]))
    st.caption(
        "From “Its bill” down, the figures are those of the schedule that is cheapest overall in "
        "that scenario."
    )
