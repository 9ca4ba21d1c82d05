"""A visit's run in hand: starting it, finding it again by its link, and saving how it is left."""

from copy import copy
from dataclasses import dataclass, field, replace

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.state.controls import fill_controls, most_threads
from sched_app.state.desk import desk
from sched_app.state.kept import fill_form, kept_values
from sched_app.state.navigation import link, page_in_view, put_in_url
from sched_app.state.problems import problems
from sched_app.state.server import MOST_SHARED_ENTRIES, server
from sched_app.state.visitor import may_change, owner
from sched_core.experiments.record import Plan, Record, View
from sched_core.metrics.choice import best_against
from sched_core.running.comparison import Comparison
from sched_core.storage.database import StoreError

MOST_EARLIER_RUNS = 2


@dataclass
class Visit:
    live: Comparison | None = None
    record: Record | None = None  # The one before stays until `live` has found something.
    faults: list[str] = field(default_factory=list)
    store_fault: str = ""
    closest: sc.Schedule | None = None  # Of a run that found no plan which keeps the rules.
    earlier: list[Record] = field(default_factory=list)  # This visit's runs before `record`.
    is_linked: bool = False  # The run was opened from a link, and none has been started since.
    _saved_view: View | None = None
    _linked: str | None = None

    def start(self, plan: Plan) -> None:
        host, self.faults, self.closest, self.is_linked = server(), [], None, False
        if host.hosting.is_shared and len(plan.entries) > MOST_SHARED_ENTRIES:
            self.faults = [f"This server runs up to {MOST_SHARED_ENTRIES} algorithms at a time."]
            return
        # A run file can ask for more than this server's controls offer.
        threads, most = min(plan.budget.threads, most_threads()), host.hosting.most_seconds
        seconds = plan.budget.seconds and min(plan.budget.seconds, most)
        plan = replace(plan, budget=replace(plan.budget, seconds=seconds, threads=threads))
        view = desk().view(plan.machine)
        comparison = Comparison(plan, host.runs, owner() or "", view, most)
        try:
            host.start(comparison)
        except sc.InputError as error:
            self.faults = list(error.faults)
        else:
            self.live = comparison
            self._write_url()

    def open(self, run_id: str, schedule: str = "") -> None:
        """Take a run in hand, with its problem and its settings."""
        self.faults = []
        work = server().find(run_id)
        if isinstance(work, Comparison):
            self.live, self.record = work, None
            adopt(work.plan, work.view)
            return
        try:
            record = server().runs.load(run_id)
        except sc.InputError as error:
            self.faults = list(error.faults)
            return
        if record is None:
            self.faults = [
                "This link leads to no run: it was deleted, never finished, or made on another "
                "computer. Ask for its report or its run file."
            ]
            return
        if schedule.isdecimal() and len(schedule) < 9 and 1 <= int(schedule) <= len(record.options):
            record.choose(int(schedule) - 1)
        self.take(record)

    def take(self, record: Record, store_fault: str = "") -> None:
        self.live, self.record, self._saved_view = None, record, record.view
        self.faults, self.store_fault = [], store_fault
        self.closest, self.earlier, self.is_linked = None, [], False
        adopt(record.plan, record.view)

    def keep(self, record: Record) -> None:
        """Store a run that comes from elsewhere, as the visitor's own, and take it in hand."""
        record.owner = owner() or ""
        try:
            server().runs.save(record)
        except StoreError as error:
            self.take(record, str(error))
        else:
            self.take(record)

    def catch_up(self) -> None:
        """Follow the URL, and take over a run that has ended. Call it before any widget."""
        wanted = st.query_params.get("run")
        if wanted and wanted != self._linked:
            self.open(wanted, st.query_params.get("schedule", ""))
            self.is_linked = "shared" in st.query_params and bool(self.record)
        if (live := self.live) and not live.is_running:
            self.live = None
            if live.record:
                self.earlier = [*filter(None, [self.record]), *self.earlier][:MOST_EARLIER_RUNS]
                self.record, self._saved_view = copy(live.record), live.record.view
                self.store_fault = live.store_fault
                if live.plan.start:
                    self.record.choose(best_against(self.record.options, live.plan.start.schedule))
            else:
                self.faults, self.closest = (
                    list(dict.fromkeys(live.failures.values())),
                    live.closest,
                )

    def follow_prices(self, machine: sc.Machine) -> None:
        record = self.record
        if record and record.plan.instance == problems().instance and desk().is_used:
            record.view = replace(
                desk().view(machine), chosen=record.view.chosen, edit=record.view.edit
            )
        self.remember()

    @property
    def may_save(self) -> bool:
        """A link is for looking, also where everyone is the same user."""
        return bool(self.record and may_change(self.record.owner) and not self.is_linked)

    def remember(self) -> None:
        """Put how the run is left into the URL and into the store."""
        self._write_url()
        if not (record := self.record):
            return
        if record.view != self._saved_view and self.may_save and not self.store_fault:
            try:
                server().runs.save_view(record.id, owner(), record.view)
                self._saved_view = record.view
            except StoreError as error:
                self._saved_view = record.view  # Said once, not at every click.
                st.toast(
                    plain(f"Your latest choice is not saved. {error}"), icon=":material/warning:"
                )

    def _write_url(self) -> None:
        shown = self.live or self.record
        self._linked = shown.id if shown else None
        chosen = self.record.view.chosen + 1 if self.record and not self.live else None
        put_in_url(run=self._linked, schedule=chosen, shared=1 if self.is_linked else None)


def adopt(plan: Plan, view: View) -> None:
    """Set the problem and all controls as they were for this plan."""
    problems().hold(plan.instance)
    fill_form(problems().machine_key, plan.machine)
    if not (plan.pricing and plan.pricing.minimised):
        fill_controls(plan.entries, plan.budget)
        kept_values()["trade_against"] = plan.pricing.objective if plan.pricing else "energy"
    desk().adopt(plan, view)


def link_to(record: Record) -> str:
    """It opens on the page from which it is shared, if that shows the run."""
    page = page_in_view() if page_in_view() in ("plan", "prices") else ""
    return link(
        page or "plan" * bool(record.edit), run=record.id, schedule=record.view.chosen + 1, shared=1
    )


def visit() -> Visit:
    held: Visit = st.session_state.setdefault("visit", Visit())
    return held
