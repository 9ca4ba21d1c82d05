"""What happens to a plan: a freeze, a rush order, a line that is down."""

from dataclasses import replace
from datetime import datetime, timedelta

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import show_faults
from sched_app.state.plan_editor import PlanEditor, plan_editor
from sched_app.state.price_settings import price_settings
from sched_core.model.calendar import clock
from sched_core.model.rates import calendar_for
from sched_core.model.rules.pin import pinned_to
from sched_core.planning import editing
from sched_core.planning.carrying import minutes_at
from sched_core.planning.promising import end_of, offer_for
from sched_core.reports.plan_sentences import describe_newly_late, describe_promise
from sched_core.wording.amounts import moments
from sched_core.wording.lines import minutes_label


def time_input(label: str, instance: sc.Instance, minutes: float | None, key: str) -> float | None:
    """In the plan's working minutes. It asks for a time on the clock if the plan has one."""
    if not (calendar := instance.calendar):
        hours = st.number_input(
            f"{label} (hours from the start)",
            0.0,
            1e6,
            minutes and round(minutes / 60, 1),
            1.0,
            "%g",
            key,
        )
        return None if hours is None else 60 * hours
    first = (
        None
        if minutes is None
        else calendar.to_clock([minutes], ending=True)[0].to_pydatetime().replace(tzinfo=None)
    )
    start = calendar.start.replace(tzinfo=None)
    given = st.datetime_input(
        label, first, start - timedelta(days=366), start + timedelta(days=3660), key=key
    )
    return minutes_at(given, instance) if given else None


def show_events(editor: PlanEditor) -> None:
    """Call it inside a horizontal container."""
    for label, icon, show in (
        ("Freeze", "ac_unit", _show_freeze),
        ("Rush order", "bolt", _show_rush_order),
        ("Downtime", "build", _show_downtime),
    ):
        # A new key closes it once its change is made.
        popover = st.popover(
            label, icon=f":material/{icon}:", key=f"{label}.{editor.version}", on_change="rerun"
        )
        if popover.open:
            with popover, st.container(width=400):
                show(editor)


def _show_freeze(editor: PlanEditor) -> None:
    def freeze(until: float) -> None:
        plan_editor().change(
            lambda edit: replace(
                edit, schedule=editing.frozen(_thawed(edit), until), frozen_until=until
            )
        )

    def thaw() -> None:
        plan_editor().change(lambda edit: replace(edit, schedule=_thawed(edit), frozen_until=None))

    st.caption("Every job that starts before then is pinned, and no other may start before then.")
    now = editor.edit.frozen_until
    until = time_input(
        "Freeze until",
        editor.schedule.instance,
        now or min(480.0, editor.schedule.end),
        "freeze_until",
    )
    with st.container(horizontal=True):
        st.button(
            "Freeze these jobs",
            type="primary",
            on_click=freeze,
            args=(until,),
            disabled=not until or until < 0,
        )
        if now is not None:
            st.button("Lift the freeze", on_click=thaw)


def _thawed(edit: editing.Edit) -> sc.Schedule:
    if edit.frozen_until is None:
        return edit.schedule
    return editing.thawed(edit.schedule, edit.frozen_until, plan_editor().record.plan.instance)


def _show_rush_order(editor: PlanEditor) -> None:
    def add(schedule: sc.Schedule) -> None:
        plan_editor().change(lambda _: schedule, describe_newly_late)
        plan_editor().selected = [len(schedule.instance) - 1]

    instance = editor.schedule.instance
    jobs, taken = instance.jobs, {job.name for job in instance.jobs}
    with st.grid(2, min_column_width=150):
        name = st.text_input(
            "Order",
            next(name for at in range(1, len(jobs) + 2) if (name := f"Rush {at}") not in taken),
            60,
        )
        like = st.selectbox(
            "Same product as",
            range(len(jobs)),
            (editor.selected or [0])[0],
            lambda at: " · ".join(filter(None, [jobs[at].name, jobs[at].family])),
        )
        minutes = st.number_input(
            minutes_label(instance),
            0.0,
            1e6,
            float(round(jobs[like].minutes, 1)),
            10.0,
            "%g",
        )
        weight = st.number_input("Weight", 0.0, 1e6, float(instance.weights.max()), 1.0, "%g")
    due = time_input("Wanted by", instance, None, "rush_due")
    try:
        job = sc.Job(name.strip(), minutes, due, weight, release=editor.edit.frozen_until or 0.0)
        offer = offer_for(editor.schedule, job, like)
    except sc.InputError as error:
        show_faults(error.faults)
        return
    st.markdown(f"**{plain(describe_promise(offer.harmless))}**")
    st.button("Add it there", type="primary", on_click=add, args=(offer.harmless,))
    sooner = end_of(offer.rushed, len(jobs))
    if due is not None and end_of(offer.harmless, len(jobs)) > max(due, sooner):
        when = moments(instance.calendar, [sooner], ending=True)[0]
        st.markdown(
            plain(
                f"Rushed, it ends at {when}. {describe_newly_late(editor.schedule, offer.rushed)}"
            )
        )
        st.button("Rush it", on_click=add, args=(offer.rushed,))


def _show_downtime(editor: PlanEditor) -> None:
    instance = editor.schedule.instance
    pricing, lines = editor.schedule.pricing, instance.all_lines
    calendar = calendar_for(
        (pricing and pricing.minimised) or price_settings().prices.current, instance
    )

    def take_down(line: int, begin: datetime, hours: float) -> None:
        begin = begin.replace(tzinfo=calendar.start.tzinfo)
        end = datetime.fromtimestamp(begin.timestamp() + 3600 * hours, begin.tzinfo)
        plan_editor().change(
            lambda edit: editing.with_downtime(edit, line, begin, end, calendar),
            describe_newly_late,
        )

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


def show_job_events(editor: PlanEditor) -> None:
    """The buttons for the selected jobs. Call it inside a horizontal container."""
    instance = editor.schedule.instance
    pins = {"Pin to its line": False} if instance.has_lines else {}
    for label, with_time in (pins | {"Pin to its time": True}).items():
        st.button(label, on_click=_pin, args=(with_time,), icon=":material/keep:")
    if any(pinned_to(instance.jobs[job]) for job in editor.selected):
        st.button("Unpin", on_click=_unpin, icon=":material/keep_off:")


def _pin(with_time: bool) -> None:
    plan_editor().change(
        lambda edit: editing.pinned(edit.schedule, plan_editor().selected, with_time=with_time)
    )


def _unpin() -> None:
    plan_editor().change(lambda edit: editing.unpinned(edit.schedule, plan_editor().selected))
