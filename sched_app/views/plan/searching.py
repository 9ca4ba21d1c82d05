"""Searching on from a plan: the rest around its pins, tomorrow's orders, or a planner's own
order."""

from dataclasses import replace
from datetime import datetime

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.uploads import show_uploader
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.widget_values import widget_values
from sched_app.views.plan.events_view import time_input
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, Record, entry_for
from sched_core.files.cells.opening import File
from sched_core.planning.carrying import (
    NamedPlan,
    Start,
    carried_over,
    changed_orders,
    minutes_at,
    unlisted_orders,
)
from sched_core.storage.run_file import parse_plan


def search_from(start: Start, name: str) -> None:
    """As a new run, so that the one that it comes from stays as it is."""
    schedule = start.schedule
    instance, pricing = schedule.instance.changed(name=name), schedule.pricing
    if (
        pricing
        and pricing.minimised
        and (pricing.finish_minutes(instance) or schedule.end) < schedule.end
    ):
        pricing = replace(pricing, finish_by=None)
    start = replace(
        start, schedule=carried_over(schedule, instance, schedule.machine, pricing).schedule
    )
    budget = Budget(float(widget_values().get("seconds", 3.0)))
    problems().choose_or_add(instance)
    run_state().start(
        Plan(instance, schedule.machine, (entry_for("auto", pricing),), budget, pricing, start)
    )


def replan_the_rest() -> None:
    if record := run_state().record:
        name = record.plan.instance.name.removesuffix(", re-planned")
        is_same = record.recommended.instance == record.plan.instance
        search_from(
            Start(record.recommended),
            record.plan.instance.name if is_same else f"{name}, re-planned",
        )


def show_update(record: Record, instance: sc.Instance, machine: sc.Machine) -> None:
    def update(until: float | None) -> None:
        if current := run_state().record:
            pricing = current.plan.pricing
            pricing = pricing and replace(pricing, finish_by=None)
            plan = NamedPlan.with_pins(current.recommended, instance)
            try:
                start = carried_over(plan, instance, machine, pricing, until)
                changes = changed_orders(current.recommended.instance, instance)
                changes += unlisted_orders(current.recommended.instance, problems().listed_names)
                suffix = "" if start.schedule.instance == instance else ", updated"
                search_from(replace(start, notes=(*start.notes, *changes)), instance.name + suffix)
            except sc.InputError as error:
                run_state().faults = list(error.faults)

    frozen = record.edit and record.edit.frozen_until
    calendar = record.recommended.instance.calendar
    if frozen and calendar and instance.calendar:
        moment: datetime = calendar.to_clock([frozen])[0].to_pydatetime()
        frozen = minutes_at(moment, instance)
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        st.markdown(
            f"**{plain(instance.name)} is another order list than this plan's.** Gone orders "
            "leave, "
            "new ones are placed, and pinned ones stay."
        )
        with st.container(width=260):
            until = time_input(
                "Also freeze until",
                instance,
                frozen if frozen and frozen > 0 else None,
                "update_until",
            )
        st.button(
            "Update this plan",
            type="primary",
            icon=":material/update:",
            on_click=update,
            args=(until,),
        )


def show_own_sequence(instance: sc.Instance, machine: sc.Machine) -> None:
    def take(files: list[File]) -> None:
        record = run_state().record
        pricing = record.plan.pricing if record and record.plan.instance == instance else None
        try:
            search_from(
                carried_over(parse_plan(files[0]), instance, machine, pricing), instance.name
            )
        except sc.InputError as error:
            run_state().faults = list(error.faults)

    show_uploader(
        "Or start from your own sequence, and see what the search gains over it",
        "own_sequence",
        "A table of job names in order, with lines and starts if you have them; or a run file.",
        take,
    )
