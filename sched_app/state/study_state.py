"""A visit's current study and tuning: starting them, and opening a study by its link."""

import hashlib
from dataclasses import dataclass, field, replace
from typing import TypeVar

import streamlit as st

import sched_core as sc
from sched_app.state.controls import fill_controls
from sched_app.state.navigation import go_to, put_in_url
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.server import SHARED_STUDY_IN_BUDGETS, server
from sched_app.state.visitor import owner
from sched_app.state.widget_values import fill_form, open_tab, widget_values
from sched_core.experiments.record import Entry
from sched_core.experiments.study import BLIND_OBJECTIVES, Study, Task
from sched_core.experiments.tuning import Tuning
from sched_core.running.cores import local_cores
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.running.tuning_run import TuningRun
from sched_core.wording.amounts import duration

SETUP_TAB, RESULTS_TAB, TUNING_TAB = "Set up", "Results", "Tune for me"
Run = TypeVar("Run", StudyRun, TuningRun)


def study_workers() -> int:
    """A shared server keeps half of its cores for everyone else."""
    return max(1, local_cores() // 2) if server().hosting.is_shared else local_cores()


def _start_or_join(run: Run) -> Run:
    """The same study of the same owner has the same id, and must not run twice at once."""
    same = server().find(run.id)
    if isinstance(same, type(run)) and same.is_running:
        return same
    server().start(run)
    return run


@dataclass
class StudyState:
    """What the Studies page shows."""

    live: StudyRun | None = None  # The study under way.
    results: StudyResults | None = None  # The finished study, while none is under way.
    tuning: TuningRun | None = None  # Under way or finished.
    faults: list[str] = field(default_factory=list)
    _id_in_url: str | None = None  # As last written. Any other id there is a link to follow.

    def start(self, study: Study) -> None:
        host, self.faults = server(), []
        allowed_seconds = SHARED_STUDY_IN_BUDGETS * host.hosting.most_seconds
        if host.hosting.is_shared and study.size * (study.seconds or 0) > allowed_seconds:
            self.faults = [
                f"This server takes studies of up to {duration(allowed_seconds)} of processor "
                "time. Make it smaller, or download it and run it with greensched study."
            ]
            return
        run = StudyRun(study, host.studies, owner() or "", study_workers())
        if host.hosting.is_shared:  # A budget of iterations says nothing of the time it takes.
            run.most_seconds = allowed_seconds / run.workers
        try:
            run = _start_or_join(run)
        except sc.InputError as error:
            self.faults = list(error.faults)
            return
        self.live, self.results = run, None
        open_tab("studies_tab", RESULTS_TAB)

    def tune(self, tuning: Tuning) -> None:
        host, self.faults = server(), []
        try:
            run = TuningRun(tuning, host.studies, host.holdings, owner() or "", study_workers())
            self.tuning = _start_or_join(run)
        except sc.InputError as error:
            self.faults = list(error.faults)

    def use_settings_on_explore(self, study: Study, entry: Entry) -> None:
        """Set Explore up to run this algorithm on the study's first problem."""
        problems().choose_or_add(study.instances[0])
        fill_form(problems().machine_key, study.machine)
        fill_controls([entry], replace(study.budget_for(study.tasks[0]), seed=1))
        is_blind = study.objective in BLIND_OBJECTIVES
        widget_values()["trade_against"] = study.objective if is_blind else "energy"
        run_state().live = run_state().record = None
        go_to("explore")

    def open(self, study_id: str) -> None:
        work, self.faults = server().find(study_id), []
        self.live, self.results = work if isinstance(work, StudyRun) else None, None
        try:
            self.results = None if self.live else StudyResults.load(server().studies, study_id)
        except sc.InputError as error:
            self.faults = list(error.faults)
        if self.live or self.results:
            open_tab("studies_tab", RESULTS_TAB)
        elif not self.faults:
            self.faults = [
                "This link leads to no study: it was deleted, or made on another computer."
            ]

    def delete(self, study_id: str) -> None:
        try:
            server().studies.delete(study_id, owner())
            self.results = None
            open_tab("studies_tab", SETUP_TAB)
        except sc.InputError as error:
            self.faults = list(error.faults)

    def sync(self) -> None:
        """Follow the URL, and take over a study that has ended. Call it before any widget."""
        if not self.tuning:  # One that was started before a reload.
            self.tuning = next(
                (each for each in server().under_way(owner()) if isinstance(each, TuningRun)), None
            )
        wanted = st.query_params.get("study")
        if wanted and wanted != self._id_in_url:
            self.open(wanted)
        if (live := self.live) and not live.is_running:
            self.live, self.results = None, live.results()
            self.faults = [live.fault] if live.fault else []
            if live.store_fault:
                self.faults.append(f"Some runs are not saved; export them now. {live.store_fault}")
        shown = self.live or self.results
        self._id_in_url = shown.id if shown else None
        put_in_url(study=self._id_in_url)

    def open_run_on_explore(self, task: Task) -> None:
        """The run is also stored by itself, so that it has a link. Its id follows from the study
        and the task, so that a second click finds it and stores no copy."""
        assert self.results
        parts = self.results.id, task, owner()
        run_id = hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
        run_state().open(run_id)
        if run_state().faults:  # It is not stored yet.
            try:
                record = self.results.record(task)
            except sc.InputError as error:
                self.faults = list(error.faults)
                return
            record.id = run_id
            run_state().import_run(record)
        go_to("explore")


def study_state() -> StudyState:
    state: StudyState = st.session_state.setdefault("study_state", StudyState())
    return state
