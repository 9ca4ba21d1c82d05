"""A finished run: the answer, the front, and tabs with the detail."""

from collections.abc import Callable

import streamlit as st

from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.choosing import show_all_schedules, show_highlights
from sched_app.parts.widgets import show_tabs
from sched_app.state.run_state import run_state
from sched_app.views.explore import algorithms_view, schedule_view
from sched_app.views.explore.front_view import CHART_PIXELS, has_chart, show_front
from sched_core.experiments.earlier import describe_change, earlier_fronts
from sched_core.experiments.record import Record
from sched_core.metrics.baseline import baseline_of
from sched_core.plots.lanes import lanes_spec
from sched_core.reports.bill_parts import has_bill_parts, has_meter_reading, has_site
from sched_core.reports.sentences import describe_answer, describe_basis
from sched_core.reports.what_if.trade_off import describe_no_trade_off
from sched_core.wording.descriptions import describe_proof


@st.fragment
def show_results(record: Record) -> None:
    """A click reruns only this, and the plan is sent before all else."""
    name, schedule = record.recommended_name, record.recommended
    answer_area, figures_area = st.container(), st.container()
    buttons = st.container(horizontal=True, vertical_alignment="center")
    front_area, plan_area = st.columns([5, 7]) if has_chart(record) else (None, st.container())
    with plan_area:
        show_chart(lanes_spec(schedule, height=CHART_PIXELS), "gantt", urgent=True)
    baseline = baseline_of(schedule, record.results)
    answer_area.markdown(f"**{plain(describe_answer(name, schedule, record.results))}**")
    with figures_area:
        if notes := _notes(record):
            st.caption(plain(" ".join(notes)))
        if earlier := earlier_fronts(record, run_state().earlier):
            st.markdown(f":material/compare_arrows: {plain(describe_change(record, earlier))}")
        schedule_view.show_tiles(schedule, baseline)
    if front_area:
        with front_area:
            show_front(record)
    else:
        plan_area.caption(plain(describe_proof(record.results)))
    with buttons:
        if sum(option.is_best for option in record.options) == 1:
            st.markdown(plain(describe_no_trade_off(record.results)), width="stretch")
        show_highlights(record)
    views: dict[str, Callable[[], None]] = {
        "Schedule": lambda: schedule_view.show_schedule(schedule, baseline),
        "All schedules": lambda: show_all_schedules(record),
        "Side by side": lambda: schedule_view.show_side_by_side(record, baseline),
        "Algorithms": lambda: algorithms_view.show_indicators(record),
        "Convergence": lambda: algorithms_view.show_convergence(record.results),
    }
    if has_meter_reading(schedule):
        title = "Bill and peak" if has_bill_parts(schedule) else "Peak"
        views[title] = lambda: schedule_view.show_meter(schedule)
    if has_colony(record):
        views["Pheromone"] = lambda: algorithms_view.show_pheromones(record.results)
    show_tabs(views, "view")
    run_state().save_view()


def has_colony(record: Record) -> bool:
    return any(result.pheromones for result in record.results.values())


def _notes(record: Record) -> list[str]:
    notes, pricing = [], record.plan.pricing
    if record.name != record.plan.instance.name:
        notes.append(f"{record.name}.")
    if any(result.cancelled for result in record.results.values()):
        notes.append("Stopped early: this is what had been found by then.")
    if basis := describe_basis(record.recommended, record.view.what_if):
        notes.append(basis)
    if not run_state().is_shared_link and pricing and (pricing.plans_starts or has_site(pricing)):
        ignored = "prices and the site" if has_site(pricing) else "prices"
        notes.append(f"Re-plan on Energy prices; Run on this page ignores {ignored}.")
    if run_state().record and not run_state().may_save:
        notes.append("You are looking at a shared run: nothing that you do here changes it.")
    return notes
