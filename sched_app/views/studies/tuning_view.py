"""Tuning an algorithm's parameters: setting it up, its progress, and its verdict."""

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.algorithm_controls import seconds_input
from sched_app.parts.running import show_state, show_stop
from sched_app.parts.widgets import kept, show_faults, show_table
from sched_app.state.server import SHARED_STUDY_IN_BUDGETS, server
from sched_app.state.study_state import study_state
from sched_app.views.studies.setup_view import show_problems, show_terms
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.experiments.record import entry_for
from sched_core.experiments.study import Study
from sched_core.experiments.tuning import Tuning
from sched_core.plurals import counted
from sched_core.reports.tuning_report import describe_verdict, is_better, parameter_table
from sched_core.running.tuning_run import TuningRun


def show_tuning(machine: sc.Machine) -> None:
    run = study_state().tuning
    if run and run.is_running:
        show_stop(run)
        _show_progress(run)
        return
    with st.container():
        if run:
            _show_outcome(run)
    instances, hosting = show_problems(), server().hosting
    tunable = [name for name, each in ALGORITHMS.items() if each.parameters.described()]
    most = SHARED_STUDY_IN_BUDGETS * hosting.most_seconds / 60 if hosting.is_shared else 600.0
    with st.grid(4, min_column_width=170):
        algorithm = st.selectbox(
            "Algorithm",
            format_func=lambda name: ALGORITHMS[name].title,
            **kept("tuned", "iaco-plus", tunable),
        )
        minutes = st.number_input(
            "Minutes in all",
            0.05,
            max(most, 0.05),
            step=1.0,
            format="%g",
            **kept("tuning_minutes", max(min(3.0, most), 0.05)),
            help="About how long it takes. Raising it later goes on from the trials that are done.",
        )
        seconds = seconds_input("tuning_seconds", 0.5, "Seconds a run")
    objective, terms = show_terms(instances, machine)
    try:
        base = Study(
            "Tuning",
            instances,
            (entry_for(str(algorithm)),),
            (1,),
            seconds,
            None,
            {},
            machine,
            objective=objective,
            terms=terms,
        )
        tuning = Tuning(base, min(minutes, most))
    except sc.InputError as error:
        show_faults(error.faults)
        return
    unseen = (
        f"and on {counted(len(tuning.unseen), 'problem')} that it has not seen"
        if tuning.unseen
        else "With 4 problems or more, some are kept back for that too"
    )
    st.caption(
        f"Optuna searches on {counted(len(tuning.seen), 'problem')}. The winner is then tested "
        "against "
        f"the defaults on new seeds{', ' if tuning.unseen else '. '}{unseen}. If you stop, Tune "
        "carries on from there."
    )
    st.button(
        "Tune",
        "start.tuning",
        type="primary",
        icon=":material/auto_awesome:",
        on_click=study_state().tune,
        args=(tuning,),
    )


@st.fragment(run_every=1)
def _show_progress(run: TuningRun) -> None:
    if not run.is_running:
        st.rerun()
    show_state(run)
    st.progress(run.progress, f"{run.stage}: {counted(len(run.state.trials), 'trial')} so far")
    st.caption("Each trial is saved as it ends, and you can leave this page.")


def _show_outcome(run: TuningRun) -> None:
    if run.fault:
        show_faults([run.fault])
    if not (run.test and run.winner):
        st.info(f"Stopped after {counted(len(run.state.trials), 'trial')}. Press Tune to go on.")
        return
    st.markdown(f"**{plain(describe_verdict(run))}**")
    importance = st.column_config.ProgressColumn(
        "How much it mattered", format="percent", min_value=0, max_value=1
    )
    show_table(parameter_table(run), column_config={"Importance": importance})
    with st.container(horizontal=True):
        st.button(
            "Take it to Explore",
            on_click=study_state().use_settings_on_explore,
            args=(run.test.study, run.winner),
            type="primary" if is_better(run) else "secondary",
            icon=":material/arrow_forward:",
        )
        st.button("Open the test as a study", on_click=study_state().open, args=(run.test.id,))
    st.divider()
