"""What happens to a plan: a freeze, a line that is down, and the list of all events."""

from dataclasses import replace
from datetime import datetime, timedelta

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.state.plan_editor import PlanEditor, plan_editor
from sched_app.state.price_settings import price_settings
from sched_app.views.plan.rush_order import show_rush_order
from sched_app.views.plan.time_input import time_input
from sched_core.model.calendar import clock
from sched_core.model.rates import calendar_for
from sched_core.planning import editing
from sched_core.planning.deriving import derive
from sched_core.planning.events import Downtime, Event, Freeze
from sched_core.planning.times import Time, minutes_at
from sched_core.reports.plan_sentences import describe_outcome
from sched_core.wording.events import describe_event, describe_setbacks

MOST_ROWS_UNSCROLLED = 6


def show_events(editor: PlanEditor) -> None:
    """Call it inside a horizontal container."""
    count = len(editor.edit.situation.events)
    for label, icon, show in (
        ("Freeze", "ac_unit", _show_freeze),
        ("Rush order", "bolt", show_rush_order),
        ("Downtime", "build", _show_downtime),
        (f"Events ({count})", "list", _show_list),
    ):
        if show is _show_list and not count:
            continue
        # A new key closes it once its change is made.
        popover = st.popover(
            label, icon=f":material/{icon}:", key=f"{icon}.{editor.version}", on_change="rerun"
        )
        if popover.open:
            with popover, st.container(width=400):
                show(editor)


def _take_back(events: list[Event]) -> None:
    plan_editor().change(lambda edit: editing.taken_back(edit, events), describe_outcome)


def _show_list(editor: PlanEditor) -> None:
    situation, instance = editor.edit.situation, editor.schedule.instance
    st.caption("They hold in every re-plan and update, until they are past.")
    is_long = len(situation.events) > MOST_ROWS_UNSCROLLED
    with st.container(height=340 if is_long else "content", border=False):
        for at, event in enumerate(situation.events):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(plain(f"{describe_event(event, instance)}."), width="stretch")
                st.button("Take back", f"take_back.{at}", on_click=_take_back, args=([event],))
    if notes := describe_setbacks(derive(situation)):
        st.caption("  \n".join(map(plain, notes)))


def _show_freeze(editor: PlanEditor) -> None:
    def freeze(until: Time) -> None:
        plan_editor().change(lambda edit: editing.frozen(edit, until), describe_outcome)

    instance = editor.schedule.instance
    st.caption(
        "Every job that begins before then keeps its place, and no other job or changeover may "
        "begin before then."
    )
    first = instance.frozen_until or min(480.0, editor.schedule.end)
    until = time_input("Freeze until", instance, first, "freeze_until")
    with st.container(horizontal=True):
        st.button(
            "Freeze these jobs",
            type="primary",
            on_click=freeze,
            args=(until,),
            disabled=until is None or minutes_at(until, instance) <= 0,
        )
        if freezes := editor.edit.situation.all_of(Freeze):
            st.button("Lift the freeze", on_click=_take_back, args=(freezes,))


def _show_downtime(editor: PlanEditor) -> None:
    instance = editor.schedule.instance
    pricing, lines = editor.schedule.pricing, instance.all_lines
    calendar = calendar_for(price_settings().prices.current, instance)
    if pricing and (pricing.plans_starts or pricing.site != sc.Site()):
        calendar = pricing.calendar_for(instance)

    labels = instance.line_labels

    def take_down(line: int, begin: datetime, hours: float) -> None:
        begin = begin.replace(tzinfo=calendar.start.tzinfo)
        end = datetime.fromtimestamp(begin.timestamp() + 3600 * hours, begin.tzinfo)
        stop = Downtime(labels[line], begin, end)

        def with_stop(edit: editing.Edit) -> editing.Edit:
            situation = replace(edit.situation, assumed_start=calendar.start)
            return editing.in_situation(edit, situation.with_events([stop]))

        plan_editor().change(with_stop, describe_outcome)

    line = (
        st.selectbox("Line", range(len(lines)), format_func=lambda at: lines[at].name)
        if instance.has_lines
        else 0
    )
    start = calendar.start.replace(tzinfo=None)
    if not instance.calendar:
        st.caption(
            f"This problem has no start of its own, and is taken to start on {clock(start)}."
        )
    begin = st.datetime_input(
        "Down from", start + timedelta(hours=2), start, start + timedelta(days=3660)
    )
    hours = st.number_input("For so many hours", 0.25, 8000.0, 4.0, 1.0, "%g")
    st.button(
        "Take it down",
        type="primary",
        on_click=take_down,
        args=(line, begin, hours),
        disabled=not begin,
    )
