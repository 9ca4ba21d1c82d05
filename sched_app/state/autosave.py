"""Saving a visit's uploads and drafts to the store, and restoring them for the next visit.

Uploads are listed in all of their owner's browsers. What is chosen, and changes to the examples
and presets, are one browser's, so that a first visit sees them as they are shipped.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import msgspec
import streamlit as st

import sched_core as sc
from sched_app.state.navigation import put_in_url
from sched_app.state.price_settings import price_settings
from sched_app.state.problems import problems
from sched_app.state.run_state import run_state
from sched_app.state.series_choice import AnyDraft, SeriesChoice
from sched_app.state.server import server
from sched_app.state.visitor import browser_key, owner
from sched_app.state.widget_values import widget_values
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.profile import parse_plant
from sched_core.storage import format as stored
from sched_core.storage.database import StoreError
from sched_core.storage.drafts import (
    pack_curve,
    pack_files,
    pack_plant,
    pack_power_curve,
    pack_problem,
    unpack_curve,
    unpack_files,
    unpack_power_curve,
    unpack_problem,
)
from sched_core.storage.holdings import Key

# The kinds of row in the store, beside those of `_curves_by_kind`.
PROBLEM = "problem"
PENDING = "pending"  # An order list that still has faults or questions.
PLANT = "plant"
SELECTION = "bench"  # The problem, machine, run, curves and site that one browser had chosen.


class Item(NamedTuple):
    """Something to be stored. Packing is slow, so it waits until the signature has changed."""

    signature: object
    pack: Callable[[], msgspec.Struct]


class Curves(NamedTuple):
    """A choice of series, and how each is stored."""

    choice: SeriesChoice[Any]
    form: type[msgspec.Struct]
    pack: Callable[[Any, Any], msgspec.Struct]
    unpack: Callable[[Any], tuple[Any, AnyDraft | None]]

    def item(self, series: object, draft: AnyDraft | None) -> Item:
        upload = (draft.file, draft.options) if draft else None
        return Item((series, upload), partial(self.pack, series, draft))


def _curves_by_kind() -> dict[str, Curves]:
    settings = price_settings()
    of_prices = stored.Curve, pack_curve, unpack_curve
    of_power = stored.PowerCurve, pack_power_curve, unpack_power_curve
    return {
        "prices": Curves(settings.prices, *of_prices),
        "carbon": Curves(settings.carbon, *of_prices),
        "load": Curves(settings.site.load, *of_power),
        "sun": Curves(settings.site.sun, *of_power),
    }


def _problem_item(problem: sc.Instance | Draft) -> Item:
    signature = (problem.id, problem.version) if isinstance(problem, Draft) else problem.fingerprint
    return Item(signature, partial(pack_problem, problem))


def _selection_item() -> Item:
    problem, early_tables = problems().chosen, dict(problems().early_tables)
    machine = {key: value for key, value in widget_values().items() if key.startswith("machine")}
    run = run_state().live or run_state().record
    run_id = run.id if run else None
    curves = {kind: each.choice.chosen for kind, each in _curves_by_kind().items()}
    site = price_settings().site.to_mapping()
    return Item(
        (problem, machine, run_id, curves, early_tables, site),
        lambda: stored.Selection(problem, machine, run_id, curves, pack_files(early_tables), site),
    )


def _restore_selection(selection: stored.Selection) -> None:
    if selection.problem in problems().names:
        problems().choose(selection.problem)
    problems().early_tables = unpack_files(selection.waiting)
    widget_values().update(selection.machine)
    for kind, curves in _curves_by_kind().items():
        if selection.curves.get(kind) in curves.choice.names:
            curves.choice.chosen = selection.curves[kind]
    if selection.site is not None:
        price_settings().site.take_mapping(selection.site)
    if (record := run_state().record) and record.plan.export != problems().instance:
        price_settings().site.reset_sliders()  # They are that run's, and would hide a newer cap.


def _items_to_store() -> Iterator[tuple[Key, Item]]:
    """All that the store should hold of this visit. A key with no browser is for all of them."""
    available, browser = problems(), browser_key()
    for name in dict.fromkeys([*available.own, *available.drafts]):
        draft, is_own = available.drafts.get(name), name in available.own
        key = Key(PROBLEM, name, "" if is_own else browser)
        if draft and (draft.is_changed or (is_own and draft.files)):
            yield key, _problem_item(draft)
        elif is_own and name not in available.from_saved_runs:
            yield key, _problem_item(available.own[name])
    for name, plant in available.plants.items():
        yield Key(PLANT, name), Item(plant, partial(pack_plant, plant))
    if available.pending:
        yield Key(PENDING, "", browser), _problem_item(available.pending)
    for kind, curves in _curves_by_kind().items():
        choice = curves.choice
        for name in choice.own:
            upload = choice.drafts.get(name)
            key = Key(kind, name, "" if upload else browser)
            yield key, curves.item(choice.offered[name], upload)
        if choice.pending:
            yield Key(kind, "", browser), curves.item(None, choice.pending)
    yield Key(SELECTION, "", browser), _selection_item()


@dataclass
class Autosave:
    fault: str = ""  # Why uploads are not saved.
    _saved: dict[Key, object] = field(default_factory=dict)  # The signatures of what is stored.
    # The signatures when the store last refused, so that it is not asked again at every click.
    _refused: dict[Key, object] = field(default_factory=dict)
    _is_restored: bool = False
    _is_first_save: bool = True

    def sync(self) -> None:
        """Follow the URL, after loading once what earlier visits left. Call it before widgets."""
        if self._is_restored:
            run_state().sync()
            return
        self._is_restored = True
        # They are read first, as opening a run rewrites the URL.
        linked_run, linked_problem = st.query_params.get("run"), st.query_params.get("problem")
        selection, faults = None, []
        try:
            selection = self._load_all()
        except sc.InputError as error:
            faults = list(error.faults)
        run_state().sync()
        if run_state().record and not selection:  # A browser that is new here did not make it.
            run_state().is_shared_link = True
        # A link to another run brings that run's own problem and settings.
        if selection and linked_run in (None, selection.run):
            _restore_selection(selection)
        if linked_problem in problems().names:
            problems().choose(linked_problem)
        problems().last_upload.faults += faults

    def _load_all(self) -> stored.Selection | None:
        """Hand each stored item to the state that it belongs to, and return the selection."""
        store, who = server().holdings, owner() or ""
        selection = None
        for key in store.listed(who, browser_key()):
            if key.kind == PROBLEM:
                problems().unopened[key.name] = partial(self._load_problem, key)
            elif key.kind == PENDING:
                if isinstance(draft := self._load_problem(key), Draft):
                    problems().pending = draft
            elif key.kind == PLANT:
                self._load_plant(key)
            elif key.kind == SELECTION:
                selection = store.load(who, key, stored.Selection)
            elif key.kind in _curves_by_kind():
                self._load_curve(key)
        return selection

    def _load_problem(self, key: Key) -> sc.Instance | Draft:
        if not (data := server().holdings.load(owner() or "", key, stored.Problem)):
            raise sc.InputError(f"{key.name} has been removed in another tab. Upload it again.")
        problem = unpack_problem(data)
        self._saved[key] = _problem_item(problem).signature
        return problem

    def _load_plant(self, key: Key) -> None:
        if data := server().holdings.load(owner() or "", key, stored.File):
            plant = parse_plant(unpack_files({"": data})[""])
            problems().plants[key.name] = self._saved[key] = plant

    def _load_curve(self, key: Key) -> None:
        curves = _curves_by_kind()[key.kind]
        if not (data := server().holdings.load(owner() or "", key, curves.form)):
            return
        choice, (series, upload) = curves.choice, curves.unpack(data)
        self._saved[key] = curves.item(series, upload).signature
        if not series:
            choice.pending = upload
            return
        choice.offered[key.name] = series
        choice.own.add(key.name)
        if upload:
            choice.drafts[key.name] = upload

    def save_changes(self) -> None:
        """Store what has changed. The URL names the problem, as each tab may have its own."""
        available, items = problems(), dict(_items_to_store())
        put_in_url(problem=available.chosen if available.own or available.unopened else None)
        signatures = {key: item.signature for key, item in items.items()}
        if self._is_first_save:  # A visit that only looks writes nothing.
            self._is_first_save = False
            self._saved |= {key: each for key, each in signatures.items() if key.kind == SELECTION}
        if signatures in (self._saved, self._refused):
            return
        # None deletes. Deletions go first and alone, as they make room even if the rest fails.
        changes: dict[Key, msgspec.Struct | None] = dict.fromkeys(self._saved.keys() - items.keys())
        try:
            if changes:
                server().holdings.save(owner() or "", changes)
                self._saved = {key: each for key, each in self._saved.items() if key in items}
            changes = {
                key: item.pack()
                for key, item in items.items()
                if self._saved.get(key) != item.signature
            }
            server().holdings.save(owner() or "", changes)
            self._saved, self._refused, self.fault = signatures, {}, ""
        except StoreError as error:
            self._refused, self.fault = signatures, ""
            if any(key.kind != SELECTION for key in changes):  # A lost selection needs no warning.
                self.fault = (
                    f"Your uploads and corrections are not saved, and end with this visit. {error}"
                )


def autosave() -> Autosave:
    state: Autosave = st.session_state.setdefault("autosave", Autosave())
    return state
