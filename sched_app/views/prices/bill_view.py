"""What the schedules cost, and how that changes with the sliders."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.choosing import show_all_schedules, show_highlights
from sched_app.parts.schedule_charts import show_job_table, show_schedule_chart
from sched_app.parts.widgets import bound, bound_to, kept, show_tabs, show_wrapped
from sched_app.state.price_settings import price_settings
from sched_core.experiments.record import Record
from sched_core.metrics.what_if import LEVERS, MOST_FACTOR, Repricer, Scenario
from sched_core.plots.bill.bills import bills_figure
from sched_core.plots.bill.switches import switches_figure
from sched_core.plots.price_curve import price_figure
from sched_core.reports.run_tables import figures, scenario_columns
from sched_core.reports.sentences import (
    baseline_of,
    describe_cheapest,
    describe_saving,
    describe_start,
    describe_switches,
)
from sched_core.wording.amounts import number
from sched_core.wording.descriptions import describe_lateness, describe_prices
from sched_core.wording.time_objective import (
    time_words,
)

LATENESS_COSTS = [0.0, *(step * 10.0**power for power in range(-2, 5) for step in (1, 2, 5))]


def show_bill(record: Record | None, listed: sc.Schedule) -> None:
    """Without a run, the listed order is all there is to price."""
    settings, machine = price_settings(), listed.machine
    now = settings.scenario(machine)
    front = record.repricer if record else Repricer([listed])
    chosen = record.recommended if record else listed
    objective = "co2" if chosen.objective.figure == "co2_kg" else "cost"
    priced = now.applied_to(chosen, objective)
    # Missing prices raise here, before half of the page is drawn.
    _ = front.bills(now), priced.cost, priced.co2_kg
    if record:
        name = record.recommended_name
        answer = describe_saving(
            name, priced, record.results, lambda s: now.applied_to(s, objective)
        )
    else:
        answer = (
            f"In the order listed, this plan costs {priced.objective.text(priced.spent)}, with "
            f"{describe_lateness(priced)}. Press Re-plan to cut the bill."
        )
    st.markdown(f"**{plain(answer)}**")
    if settings.sliders_are_neutral:
        title, before = baseline_of(priced, record.results) if record else ("", None)
        _show_tiles(priced, before, f"vs. {title.removeprefix('the ')}")
    else:
        neutral = replace(now.scaled(level=1, peak=1), idle_kw=machine.idle_kw)
        _show_tiles(priced, neutral.applied_to(chosen), "by the sliders")
    if record:
        with st.container(horizontal=True, vertical_alignment="center"):
            show_highlights(record, {"Cheapest overall": front.cheapest(now) or 0})
    chart_area, slider_area = st.columns([3, 2], gap="medium")
    with slider_area:
        _show_sliders(now, machine, listed.instance)
    with chart_area:
        if record:
            _show_front(record, now)
        else:
            show_chart(price_figure(now.prices), "what_if_prices")
            st.caption(
                plain(
                    f"{describe_prices(now.prices)} {describe_start(now.prices, listed.instance)}"
                )
            )
    views: dict[str, Callable[[], None]] = {
        "Schedule": lambda: _show_schedule(priced),
        **({"All schedules": lambda: show_all_schedules(record)} if record else {}),
        "When the choice changes": lambda: _show_switches(front, now),
        "Scenarios": lambda: _show_scenarios(front, chosen, machine),
    }
    show_tabs(views, "bill_view")


def _show_tiles(schedule: sc.Schedule, baseline: sc.Schedule | None, against: str) -> None:
    assert schedule.pricing and schedule.pricing.prices
    place = int(schedule.instance.time_objective == "makespan")  # Or else the late jobs.
    tiles: dict[str, Callable[[sc.Schedule], float]] = {
        f"Energy bill ({schedule.pricing.prices.currency})": lambda each: each.cost or 0.0,
        figures(schedule)[place].title: lambda each: figures(each)[place].value or 0.0,
        "Energy (kWh)": lambda each: round(each.energy_kwh, 1),
        "CO₂ (kg)": lambda each: round(each.co2_kg or 0.0, 1),
        "Peak power (kW)": lambda each: round(each.peak_kw, 1),
    }
    carbon = schedule.pricing.carbon
    carbon_help = plain(" ".join([describe_prices(carbon), *carbon.notes])) if carbon else None
    with st.container(key="tiles"), st.grid(5, min_column_width=105):
        for at, (title, value) in enumerate(tiles.items()):
            change = (
                number(value(schedule) - value(baseline))
                if baseline and baseline.is_priced
                else "0"
            )
            st.metric(
                plain(title),
                f"{value(schedule):,.2f}" if at == 0 else number(value(schedule)),
                None if change == "0" else change,
                "inverse",
                help=carbon_help if title.startswith("CO₂") else None,
                delta_description=None if change == "0" else against,
            )


def _show_sliders(now: Scenario, machine: sc.Machine, instance: sc.Instance) -> None:
    settings, most = price_settings(), 100 * (MOST_FACTOR - 1)

    def set_idle(kw: float) -> None:
        settings.idle_kw = None if kw == machine.idle_kw else kw

    st.slider(
        LEVERS["level"],
        -100,
        max(most, settings.level),
        step=5,
        format="%+d%%",
        **bound_to(settings, "level"),
        help="Raising it scales every price, but not the surcharge.",
    )
    st.slider(
        LEVERS["peak"],
        -100,
        max(most, settings.peak),
        step=5,
        format="%+d%%",
        **bound_to(settings, "peak"),
        help="Raising it scales each day's dearest hours: its highest price, and the next highest "
        "up to six hours in all. A flat price has no peak.",
    )
    highest = max(4.0 * machine.idle_kw, now.idle_kw, 4.0)
    if any(line.idle_kw is None for line in instance.all_lines):  # Else it would change nothing.
        st.slider(
            "Idle power", 0.0, highest, step=0.1 if highest <= 20 else 0.5,
            format="%g kW",
            help="Raising it makes gaps dearer, and switching off pay sooner.",
            **bound("what_if_idle", float(now.idle_kw), set_idle),
        )  # fmt: skip
    words = time_words(instance)
    basis = "For a job of weight 1. " if instance.time_objective == "tardiness" else ""
    st.select_slider(
        f"Cost of {words.hour} ({plain(now.prices.currency)})",
        sorted({*LATENESS_COSTS, settings.lateness_cost}),
        format_func=number,
        **bound_to(settings, "lateness_cost"),
        help=f"{basis}Raising it favours {words.good} schedules.",
    )
    st.button(
        "Reset the sliders",
        on_click=settings.reset_sliders,
        disabled=settings.sliders_are_neutral,
        type="tertiary",
        icon=":material/undo:",
    )


def _show_front(record: Record, now: Scenario) -> None:
    front, chosen = record.repricer, record.view.chosen
    st.markdown(plain(describe_cheapest(front, now)))
    show_chart(bills_figure(front, now, chosen), "bills", lambda _, point: record.choose(point))
    pricing = record.plan.pricing
    note = "Click a point to see its schedule."
    made_for = pricing and pricing.minimised
    current = now.carbon if pricing and pricing.objective == "co2" else now.prices
    if (made_for, record.plan.machine.idle_kw) != (current, now.idle_kw):
        basis = "for other rates or idle power" if made_for else "without regard to prices"
        note += f" These were planned {basis}: **Re-plan** may find better ones."
    st.caption(note)


def _show_schedule(schedule: sc.Schedule) -> None:
    show_schedule_chart(schedule, "priced_gantt")
    show_job_table(schedule)


def _show_switches(front: Repricer, now: Scenario) -> None:
    lever = st.radio(
        "Price to vary", format_func=LEVERS.__getitem__, horizontal=True,
        label_visibility="collapsed", **kept("lever", "level", now.levers),
    )  # fmt: skip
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
