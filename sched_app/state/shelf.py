"""A visit's study in hand: starting it, and finding it again by its link."""

import hashlib
from dataclasses import dataclass, field, replace

import streamlit as st

import sched_core as sc
from sched_app.state.controls import fill_controls
from sched_app.state.kept import fill_form, kept_values, open_tab
from sched_app.state.navigation import go_to, put_in_url
from sched_app.state.problems import problems
from sched_app.state.server import SHARED_STUDY_IN_BUDGETS, server
from sched_app.state.visit import visit
from sched_app.state.visitor import owner
from sched_core.experiments.record import Entry
from sched_core.experiments.study import Study, Task
from sched_core.experiments.tuning import Tuning
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.running.tuning_run import TuningRun
from sched_core.running.workers import local_cores
from sched_core.wording.amounts import duration

SETUP_TAB, RESULTS_TAB, TUNING_TAB = "Set up", "Results", "Tune for me"


def workers() -> int:
    """A shared server keeps half of its cores for everyone else."""
    return max(1, local_cores() // 2) if server().hosting.is_shared else local_cores()


@dataclass
class Shelf:
    live: StudyRun | None = None
    results: StudyResults | None = None
    tuning: TuningRun | None = None
    faults: list[str] = field(default_factory=list)
    _linked: str | None = None

    def start(self, study: Study) -> None:
        host, self.faults = server(), []
        most = host.hosting.most_seconds if host.hosting.is_shared else None
        if most and study.size * (study.seconds or 0) > SHARED_STUDY_IN_BUDGETS * most:
            self.faults = [
                f"This server takes studies of up to {duration(SHARED_STUDY_IN_BUDGETS * most)} of "
                "processor time. Make it smaller, or download it and run it with greensched study."
            ]
            return
        run = StudyRun(study, host.studies, owner() or "", workers())
        run.most_seconds = most and SHARED_STUDY_IN_BUDGETS * most / run.workers
        same = host.find(run.id)
        try:
            if isinstance(same, StudyRun) and same.is_running:
                run = same
            else:
                host.start(run)
        except sc.InputError as error:
            self.faults = list(error.faults)
            return
        self.live, self.results = run, None
        open_tab("studies_tab", RESULTS_TAB)

    def tune(self, tuning: Tuning) -> None:
        host, self.faults = server(), []
        try:
            run = TuningRun(tuning, host.studies, host.holdings, owner() or "", workers())
            if isinstance(same := host.find(run.id), TuningRun) and same.is_running:
                run = same
            else:
                host.start(run)
            self.tuning = run
        except sc.InputError as error:
            self.faults = list(error.faults)

    def take_to_explore(self, study: Study, entry: Entry) -> None:
        problems().hold(study.instances[0])
        fill_form(problems().machine_key, study.machine)
        fill_controls([entry], replace(study.budget_for(study.tasks[0]), seed=1))
        kept_values()["trade_against"] = study.objective
        visit().live = visit().record = None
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

    def catch_up(self) -> None:
        if not self.tuning:  # One that was started before a reload.
            self.tuning = next(
                (each for each in server().under_way(owner()) if isinstance(each, TuningRun)), None
            )
        wanted = st.query_params.get("study")
        if wanted and wanted != self._linked:
            self.open(wanted)
        if (live := self.live) and not live.is_running:
            self.live, self.results = None, live.results()
            unsaved = f"Some runs are not saved; export them now. {live.store_fault}"
            self.faults = list(filter(None, [live.fault, live.store_fault and unsaved]))
        shown = self.live or self.results
        self._linked = shown.id if shown else None
        put_in_url(study=self._linked)

    def explore(self, task: Task) -> None:
        """The run is saved by itself too, once, so that it has a link."""
        assert self.results
        parts = self.results.id, task, owner()
        run_id = hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
        visit().open(run_id)
        if visit().faults:
            try:
                record = self.results.record(task)
            except sc.InputError as error:
                self.faults = list(error.faults)
                return
            record.id = run_id
            visit().keep(record)
        go_to("explore")


def shelf() -> Shelf:
    held: Shelf = st.session_state.setdefault("shelf", Shelf())
    return held
