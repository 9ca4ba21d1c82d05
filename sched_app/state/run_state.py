"""A visit's current run: starting it, opening it by its link, and saving what is chosen in it."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.state.controls import fill_controls, most_threads, takes_free_cores
from sched_app.state.navigation import link, page_in_view, put_in_url
from sched_app.state.price_settings import price_settings
from sched_app.state.problems import problems
from sched_app.state.server import MOST_SHARED_ENTRIES, server
from sched_app.state.visitor import may_change, owner
from sched_app.state.widget_values import fill_form, widget_values
from sched_core.experiments.record import Plan, Record, View
from sched_core.metrics.choice import best_against
from sched_core.running.comparison import Comparison
from sched_core.storage.database import StoreError

MOST_EARLIER_RUNS = 2


@dataclass
class RunState:
    """The run that Explore, Plan and Energy prices all show."""

    live: Comparison | None = None  # The search under way.
    record: Record | None = None  # The finished run. It stays until `live` has found something.
    faults: list[str] = field(default_factory=list)
    store_fault: str = ""  # Why `record` could not be stored.
    closest: sc.Schedule | None = None  # Of a run that found no plan which keeps the rules.
    earlier: list[Record] = field(default_factory=list)  # This visit's runs before `record`.
    is_shared_link: bool = False  # The run came from a link, and none has been started since.
    _saved_view: View | None = None  # `record.view` as the store has it.
    _id_in_url: str | None = None  # As last written. Any other id there is a link to follow.

    def start(self, plan: Plan) -> None:
        host = server()
        self.faults, self.closest, self.is_shared_link = [], None, False
        if host.hosting.is_shared and len(plan.entries) > MOST_SHARED_ENTRIES:
            self.faults = [f"This server runs up to {MOST_SHARED_ENTRIES} algorithms at a time."]
            return
        # A run file can ask for more than this server's controls offer.
        threads, most = min(plan.budget.threads, most_threads()), host.hosting.most_seconds
        seconds = plan.budget.seconds and min(plan.budget.seconds, most)
        plan = replace(plan, budget=replace(plan.budget, seconds=seconds, threads=threads))
        plan = self._with_events(plan)
        if takes_free_cores(plan.entries, plan.budget):
            plan = host.with_free_cores(plan)
        view = price_settings().view(plan.machine)
        comparison = Comparison(plan, host.runs, owner() or "", view, most)
        try:
            host.start(comparison)
        except sc.InputError as error:
            self.faults = list(error.faults)
        else:
            self.live = comparison
            self._write_url()

    def _with_events(self, plan: Plan) -> Plan:
        """A line that is down stays down, whichever page searches the same export again."""
        situation = self.record.situation if self.record and not plan.situation else None
        if not (
            self.record and situation and situation.events and situation.export == plan.instance
        ):
            return plan
        return replace(plan, instance=self.record.recommended.instance, situation=situation)

    def open(self, run_id: str, schedule: str = "") -> None:
        """Show a run, with its problem and its settings. `schedule` is a link's number, from 1."""
        self.faults = []
        work = server().find(run_id)
        if isinstance(work, Comparison):
            self.live, self.record = work, None
            _restore_controls(work.plan, work.view)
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
        is_number = schedule.isdecimal() and len(schedule) < 9  # int() refuses very long text.
        if is_number and 1 <= int(schedule) <= len(record.options):
            record.choose(int(schedule) - 1)
        self._show(record)

    def _show(self, record: Record, store_fault: str = "") -> None:
        self.live, self.record, self._saved_view = None, record, record.view
        self.faults, self.store_fault = [], store_fault
        self.closest, self.earlier, self.is_shared_link = None, [], False
        _restore_controls(record.plan, record.view)

    def import_run(self, record: Record) -> None:
        """Store a run that comes from elsewhere, as the visitor's own, and show it."""
        record.owner = owner() or ""
        try:
            server().runs.save(record)
        except StoreError as error:
            self._show(record, str(error))
        else:
            self._show(record)

    def sync(self) -> None:
        """Follow the URL, and take over a search that has ended. Call it before any widget."""
        wanted = st.query_params.get("run")
        if wanted and wanted != self._id_in_url:
            self.open(wanted, st.query_params.get("schedule", ""))
            self.is_shared_link = "shared" in st.query_params and bool(self.record)
        if self.live and not self.live.is_running:
            self._finish(self.live)

    def _finish(self, search: Comparison) -> None:
        self.live = None
        if not search.record:
            self.faults = list(dict.fromkeys(search.failures.values()))
            self.closest = search.closest
            return
        if self.record:
            self.earlier = [self.record, *self.earlier][:MOST_EARLIER_RUNS]
        # Other visits may watch the same search, and each chooses its own schedule.
        self.record = copy(search.record)
        self._saved_view, self.store_fault = search.record.view, search.store_fault
        if start := search.plan.start:
            self.record.choose(best_against(self.record.options, start.schedule))
        else:
            _choose_by_the_whole_bill(self.record)

    def apply_price_settings(self, machine: sc.Machine) -> None:
        """Keep the what-if that is stored with the run as the Energy prices page has it."""
        record = self.record
        if record and record.plan.export == problems().instance and price_settings().is_used:
            record.view = replace(
                price_settings().view(machine), chosen=record.view.chosen, edit=record.view.edit
            )
        self.save_view()

    @property
    def may_save(self) -> bool:
        """A link is for looking, also where everyone is the same user."""
        return bool(self.record and may_change(self.record.owner) and not self.is_shared_link)

    def save_view(self) -> None:
        """Write the chosen schedule to the URL, and with the what-if and edits to the store."""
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
        self._id_in_url = shown.id if shown else None
        chosen = self.record.view.chosen + 1 if self.record and not self.live else None
        put_in_url(run=self._id_in_url, schedule=chosen, shared=1 if self.is_shared_link else None)


def _choose_by_the_whole_bill(record: Record) -> None:
    """Under a demand charge, the least late plan can cost far more than one hardly later."""
    pricing, what_if = record.plan.pricing, record.view.what_if
    if pricing and pricing.objective == "cost" and what_if and what_if.has_demand_charge:
        with suppress(sc.InputError):  # The page says which series does not cover the plans.
            record.choose(record.repricer.cheapest(what_if) or 0)


def _restore_controls(plan: Plan, view: View) -> None:
    """Set the problem and all controls as they were for this plan."""
    problems().choose_or_add(plan.export)
    fill_form(problems().machine_key, plan.machine)
    if not (plan.pricing and plan.pricing.plans_starts):  # Else Explore's controls did not make it.
        fill_controls(plan.entries, plan.budget)
        widget_values()["trade_against"] = plan.pricing.objective if plan.pricing else "energy"
    price_settings().restore(plan, view)


def link_to(record: Record) -> str:
    """It opens on the page from which it is shared, if that shows the run."""
    page = page_in_view()
    if page not in ("plan", "prices"):
        page = "plan" if record.edit else ""
    return link(page, run=record.id, schedule=record.view.chosen + 1, shared=1)


def run_state() -> RunState:
    state: RunState = st.session_state.setdefault("run_state", RunState())
    return state
