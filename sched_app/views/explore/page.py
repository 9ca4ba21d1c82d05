"""The page's flow: controls, then a run in progress, its results, or an invitation to run."""

from dataclasses import replace

import streamlit as st

import sched_core as sc
from sched_app.parts.algorithm_controls import show_controls
from sched_app.parts.running import (
    controls_area,
    show_live,
    show_notices,
    show_run_buttons,
)
from sched_app.parts.schedule_charts import show_closest, show_schedule_chart
from sched_app.parts.widgets import show_faults
from sched_app.state.controls import takes_free_cores
from sched_app.state.run_state import run_state
from sched_app.state.saved_example import saved_example
from sched_app.state.widget_values import widget_values
from sched_app.views.explore.colony_view import show_colony_sliders
from sched_app.views.explore.results import has_colony, show_results
from sched_core.experiments.record import Plan
from sched_core.metrics.baseline import listed_plan
from sched_core.model.pricing import pricing_for
from sched_core.plurals import counted
from sched_core.wording.descriptions import MADE_UP_POWERS, describe_lateness, has_made_up_powers
from sched_core.wording.lines import energy_at_stake


def show_explore(instance: sc.Instance, machine: sc.Machine) -> None:
    run, plan = run_state(), None
    faults: tuple[str, ...] = ()
    with controls_area():
        entries, budget = show_controls()
        objective = widget_values()["trade_against"]
        try:
            plan = Plan(instance, machine, entries, budget, pricing_for(objective))
        except sc.InputError as error:
            faults = error.faults
        show_run_buttons("Run", plan)
    with st.container():  # Always there, so that a notice does not rebuild what follows it.
        if faults:
            show_faults(faults)
        shown = run.live or run.record
        show_notices(_changes(plan, shown.plan) if plan and shown else {}, "Run")
        if (
            objective == "energy"
            and has_made_up_powers(instance, machine)
            and not run.is_shared_link
        ):
            _offer_changeover_time()
    if not (run.is_shared_link and run.record and not has_colony(run.record)):
        show_colony_sliders(len(instance))
    if run.live:
        show_live(run.live)
    elif run.closest:
        show_closest(run.closest)
    elif run.record:
        show_results(run.record)
    elif objective == "energy" and (saved := saved_example(instance, machine)):
        st.markdown(
            ":violet-badge[:material/history: Saved run] It comes with greensched. Press **Run** "
            "to search on this computer, or upload your own files."
        )
        show_results(saved)
    else:
        _show_invitation(listed_plan(instance, machine))


def _offer_changeover_time() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            f":material/info: {MADE_UP_POWERS} Set yours under Machine, in the sidebar.",
            width="content",
        )
        st.button(
            "Lower changeover time instead",
            type="tertiary",
            on_click=widget_values().update,
            kwargs={"trade_against": "changeovers"},
        )


def _changes(now: Plan, made: Plan) -> dict[str, bool]:
    changes = {
        "the problem": now.export != made.export,
        "the machine": now.machine != made.machine,
    }
    if made.pricing and made.pricing.plans_starts:  # This page's controls did not make it.
        return changes | {
            "the machine": replace(now.machine, idle_kw=made.machine.idle_kw) != made.machine
        }
    if takes_free_cores(made.entries, made.budget):
        now = replace(now, budget=replace(now.budget, threads=made.budget.threads))
    has_same_algorithms = [e.label for e in now.entries] == [e.label for e in made.entries]
    has_limit = made.budget.seconds or made.budget.iterations
    return changes | {
        "the objective": now.pricing != made.pricing
        and "changeovers" in [each.objective for each in (now.pricing, made.pricing) if each],
        "the algorithms": not has_same_algorithms,
        "the parameters": has_same_algorithms and now.entries != made.entries,
        "the budget": bool(has_limit) and now.budget != made.budget,
    }


def _show_invitation(listed: sc.Schedule) -> None:
    broken = f" It breaks {counted(len(listed.breaches), 'rule')}." if listed.breaches else ""
    st.markdown(
        f"##### In the order listed, this plan has {describe_lateness(listed)} and uses "
        f"{energy_at_stake(listed)}.{broken}",
        anchors=False,
    )
    first = listed.time_objective.noun
    st.markdown(f"Press **Run** to find the plans that best trade {first} against energy.")
    show_schedule_chart(listed, "listed_gantt")
