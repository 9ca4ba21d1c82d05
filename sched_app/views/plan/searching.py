"""Searching on from a plan: the rest around its pins, tomorrow's orders, or a planner's own
order."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.uploads import show_uploader
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.widget_values import widget_values
from sched_app.views.plan.time_input import time_input
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, Record, entry_for
from sched_core.files.cells.findings import listing
from sched_core.files.cells.opening import File
from sched_core.model.calendar import clock
from sched_core.planning.carrying import Start, carried_over
from sched_core.planning.events import Done, Event
from sched_core.planning.named_plan import NamedPlan
from sched_core.planning.times import Time
from sched_core.planning.updating import updated
from sched_core.plurals import counted
from sched_core.storage.run_file import parse_plan
from sched_core.wording.carrying import changed_orders, noted_start, unlisted_orders


def search_seconds() -> float:
    """As set on Explore."""
    return float(widget_values().get("seconds", 3.0))


def search_from(start: Start) -> None:
    """As a new run, so that the one that it comes from stays as it is."""
    schedule = start.schedule
    instance, pricing = schedule.instance, schedule.pricing
    if (
        pricing
        and pricing.plans_starts
        and (pricing.finish_minutes(instance) or schedule.end) < schedule.end
    ):
        pricing = replace(pricing, finish_by=None)
    start = replace(
        start, schedule=carried_over(schedule, instance, schedule.machine, pricing).schedule
    )
    budget = Budget(search_seconds())
    entries = (entry_for("auto", pricing),)
    plan = Plan(instance, schedule.machine, entries, budget, pricing, start, start.situation)
    problems().choose_or_add(plan.export)
    run_state().start(plan)


def replan_the_rest() -> None:
    if record := run_state().record:
        search_from(Start(record.recommended, situation=record.situation))


def show_update(record: Record, export: sc.Instance, machine: sc.Machine) -> None:
    def update(until: Time | None, added: Sequence[Event]) -> None:
        if current := run_state().record:
            pricing = current.plan.pricing
            pricing = pricing and replace(pricing, finish_by=None)
            plan = NamedPlan.of(current.recommended, current.situation)
            try:
                carried = carried_over(plan, export, machine, pricing, until, added)
                changes = changed_orders(current.plan.export, export)
                changes += unlisted_orders(current.plan.export, problems().listed_names)
                search_from(noted_start(carried, changes))
            except sc.InputError as error:
                run_state().faults = list(error.faults)

    begins = plain(f" starts on {clock(export.calendar.start)},") if export.calendar else ""
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            st.markdown(
                f"**{plain(export.name)} is not the order list of this plan.** An update{begins} "
                "drops the orders that are gone, places the new ones, and keeps your events.",
                width="stretch",
            )
            with st.container(width=230):
                until = time_input("Also freeze until", export, None, "update_until")
            button_area = st.container(width="content")
        done = _ask_what_is_done(record, export)
        button_area.button(
            "Update this plan",
            type="primary",
            icon=":material/update:",
            on_click=update,
            args=(until, done),
        )


def _ask_what_is_done(record: Record, export: sc.Instance) -> list[Done]:
    overdue = updated(NamedPlan.of(record.recommended, record.situation), export).overdue
    if not overdue:
        return []
    names = plain(listing([each.job for each in overdue], 5))
    label = (
        "Take as done what this plan had finished by the new start, though the list has it open "
        f"({counted(len(overdue), 'order')}): {names}."
    )
    return overdue if st.checkbox(label, key="update_takes_done") else []


def show_own_sequence(instance: sc.Instance, machine: sc.Machine) -> None:
    def take(files: list[File]) -> None:
        record = run_state().record
        pricing = record.plan.pricing if record and record.plan.export == instance else None
        try:
            events = record.situation.events if record and record.plan.export == instance else ()
            plan = parse_plan(files[0])
            added = () if plan.situation else events  # A run file brings its own.
            search_from(noted_start(carried_over(plan, instance, machine, pricing, added=added)))
        except sc.InputError as error:
            run_state().faults = list(error.faults)

    show_uploader(
        "Or start from your own sequence, and see what the search gains over it",
        "own_sequence",
        "A table of job names in order, with lines and starts if you have them; or a run file.",
        take,
    )
