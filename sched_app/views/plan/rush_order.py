"""A rush order: what can be promised, and taking the promise."""

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import show_faults
from sched_app.state.plan_editor import PlanEditor, plan_editor
from sched_app.views.plan.time_input import time_input
from sched_core.planning.editing import Edit
from sched_core.planning.events import RushOrder
from sched_core.planning.promising import end_of, offer_for, order_like, whole_minutes
from sched_core.planning.times import minutes_at
from sched_core.reports.plan_sentences import describe_outcome, describe_promise, promised_time
from sched_core.wording.lines import minutes_label


def _take(promise: Edit) -> None:
    editor = plan_editor()
    editor.change(lambda _: promise, describe_outcome)
    editor.selected = [len(promise.schedule.instance) - 1]


def _ask_for_order(editor: PlanEditor) -> RushOrder:
    instance, situation = editor.schedule.instance, editor.edit.situation
    jobs = instance.jobs
    taken = {job.name for job in (*jobs, *situation.export.jobs)}
    free_names = (f"Rush {number}" for number in range(1, len(taken) + 2))
    with st.grid(2, min_column_width=150):
        name = st.text_input("Order", next(each for each in free_names if each not in taken), 60)
        like = st.selectbox(
            "Same product as",
            range(len(jobs)),
            (editor.selected or [0])[0],
            lambda at: " · ".join(filter(None, [jobs[at].name, jobs[at].family])),
        )
        usual = round(min(whole_minutes(situation, jobs[like].name).values()), 1)
        minutes = st.number_input(minutes_label(instance), 0.0, 1e6, min(usual, 1e6), 10.0, "%g")
        weight = st.number_input(
            "Weight", 0.0, 1e6, min(float(instance.weights.max()), 1e6), 1.0, "%g"
        )
    if jobs[like].after or instance.network.followers[like]:
        st.caption("Its whole order is copied. The other operations' minutes change in proportion.")
    wanted = time_input("Wanted by", instance, None, "rush_due")
    return order_like(editor.edit, like, name.strip(), minutes, weight, wanted)


def show_rush_order(editor: PlanEditor) -> None:
    order, schedule = _ask_for_order(editor), editor.schedule
    try:
        harmless, rushed = offer_for(editor.edit, order)
    except sc.InputError as error:
        show_faults(error.faults)
        return
    st.markdown(f"**{plain(describe_promise(schedule, harmless.schedule))}**")
    st.button("Add it there", type="primary", on_click=_take, args=(harmless,))
    later, sooner = (
        end_of(each.schedule, len(each.schedule.order) - 1) for each in (harmless, rushed)
    )
    if order.due is not None and later > max(minutes_at(order.due, schedule.instance), sooner):
        outcome = describe_outcome(schedule, rushed.schedule)
        st.markdown(plain(f"Rushed, it ends at {promised_time(rushed.schedule)}. {outcome}"))
        st.button("Rush it", on_click=_take, args=(rushed,))
    st.caption("The time that you take becomes the order's firm due time, which re-plans keep.")
