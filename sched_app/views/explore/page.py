"""The page's flow: controls, then a run in progress, its results, or an invitation to run."""

from dataclasses import replace

import streamlit as st

import sched_core as sc
from sched_app.parts.algorithm_controls import show_controls
from sched_app.parts.charts import show_chart
from sched_app.parts.running import show_live, show_notices, show_run_buttons, watch_compiler
from sched_app.parts.widgets import show_faults
from sched_app.state.server import server
from sched_app.state.visit import visit
from sched_app.views.explore.results import show_results
from sched_core.experiments.record import Plan
from sched_core.plots.gantt import gantt_spec
from sched_core.wording.amounts import number
from sched_core.wording.descriptions import describe_lateness


def show_explore(instance: sc.Instance, machine: sc.Machine) -> None:
    held, plan = visit(), None
    faults: tuple[str, ...] = ()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        entries, budget = show_controls()
        try:
            plan = Plan(instance, machine, entries, budget)
        except sc.InputError as error:
            faults = error.faults
        show_run_buttons("Run", plan)
    with st.container():  # Always there, so that a notice does not rebuild what follows it.
        if faults:
            show_faults(faults)
        shown = held.live or held.record
        show_notices(_changes(plan, shown.plan) if plan and shown else {}, "Run")
    if held.live:
        show_live(held.live)
    elif held.record:
        show_results(held.record)
    else:
        _show_invitation(sc.Schedule(instance, range(len(instance)), machine))


def _changes(now: Plan, made: Plan) -> dict[str, bool]:
    changes = {
        "the problem": now.instance != made.instance,
        "the machine": now.machine != made.machine,
    }
    if made.pricing and made.pricing.minimised:  # This page's controls did not make it.
        return changes | {
            "the machine": replace(now.machine, idle_kw=made.machine.idle_kw) != made.machine
        }
    has_limit = made.budget.seconds or made.budget.iterations
    return changes | {
        "the algorithms": now.entries != made.entries,
        "the budget": bool(has_limit) and now.budget != made.budget,
    }


def _show_invitation(listed: sc.Schedule) -> None:
    st.markdown(
        f"##### In the order listed, this plan has {describe_lateness(listed)} and "
        f"uses {number(listed.gap_kwh)} kWh between jobs.",
        anchors=False,
    )
    st.markdown("Press **Run** to find the orders that trade lateness against energy best.")
    if server().compiler.is_compiling:
        watch_compiler()
    show_chart(gantt_spec(listed), "listed_gantt")
