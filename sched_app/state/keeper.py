"""Keeping a visit's uploads and drafts in the store, and bringing them back.

Uploads are listed in all of their owner's browsers. What is in hand, and changes to the examples
and presets, are one browser's, so that a first visit sees them as they are shipped.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import msgspec
import streamlit as st

import sched_core as sc
from sched_app.state.desk import Curves, desk
from sched_app.state.kept import kept_values
from sched_app.state.navigation import put_in_url
from sched_app.state.problems import problems
from sched_app.state.server import server
from sched_app.state.visit import visit
from sched_app.state.visitor import browser_key, owner
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.profile import parse_plant
from sched_core.files.prices.draft import PriceDraft
from sched_core.storage import format as stored
from sched_core.storage.database import StoreError
from sched_core.storage.drafts import (
    pack_curve,
    pack_files,
    pack_plant,
    pack_problem,
    unpack_curve,
    unpack_files,
    unpack_problem,
)
from sched_core.storage.holdings import Key

PROBLEM, PENDING, BENCH, PLANT = "problem", "pending", "bench", "plant"
# What tells whether a holding has changed, and how to pack it.
Held = tuple[object, Callable[[], msgspec.Struct]]


def _curves() -> dict[str, Curves]:
    return {"prices": desk().prices, "carbon": desk().carbon}


def _problem(problem: sc.Instance | Draft) -> Held:
    mark = (problem.id, problem.version) if isinstance(problem, Draft) else problem.fingerprint
    return mark, partial(pack_problem, problem)


def _curve(prices: sc.Prices | None, draft: PriceDraft | None) -> Held:
    return (prices, draft and (draft.file, draft.options)), partial(pack_curve, prices, draft)


@dataclass
class Keeper:
    fault: str = ""
    _saved: dict[Key, object] = field(default_factory=dict)
    _refused: dict[Key, object] = field(default_factory=dict)
    _is_back: bool = False
    _is_first_look: bool = True

    def catch_up(self) -> None:
        """Bring back what a new visit had, and follow the URL. Call it before any widget."""
        if self._is_back:
            return visit().catch_up()
        self._is_back, bench, faults = True, None, []
        run, problem = st.query_params.get("run"), st.query_params.get("problem")
        try:
            bench = self._bring_back()
        except sc.InputError as error:
            faults = list(error.faults)
        visit().catch_up()
        visit().is_linked |= not bench and bool(visit().record)  # This browser did not make it.
        if bench and run in (None, bench.run):  # Else it is a link, whose run has its own.
            self._set_up(bench)
        if problem in problems().names:
            problems().choose(problem)
        problems().last_upload.faults += faults
        return None

    def _load(self, key: Key) -> sc.Instance | Draft:
        if not (data := server().holdings.load(owner() or "", key, stored.Problem)):
            raise sc.InputError(f"{key.name} has been removed in another tab. Upload it again.")
        found = unpack_problem(data)
        self._saved[key] = _problem(found)[0]
        return found

    def _bring_back(self) -> stored.Bench | None:
        store, who, held, bench = server().holdings, owner() or "", problems(), None
        waiting = {}
        for key in store.listed(who, browser_key()):
            if key.kind == PROBLEM:
                held.unopened[key.name] = partial(self._load, key)
            elif key.kind == PENDING and isinstance(draft := self._load(key), Draft):
                held.pending = draft
            elif key.kind == PLANT:
                if kept := store.load(who, key, stored.File):
                    held.plants[key.name] = self._saved[key] = parse_plant(
                        unpack_files({"": kept})[""]
                    )
            elif key.kind == BENCH:
                bench = store.load(who, key, stored.Bench)
            elif key.kind in _curves() and (data := store.load(who, key, stored.Curve)):
                prices, file = unpack_curve(data)
                curves, self._saved[key] = _curves()[key.kind], _curve(prices, file)[0]
                if prices:
                    curves.offered[key.name] = prices
                    curves.own.add(key.name)
                    curves.drafts |= {key.name: file} if file else {}
                else:
                    waiting[key.kind] = file
        for kind, file in waiting.items():
            _curves()[kind].pending = file
        return bench

    def _set_up(self, bench: stored.Bench) -> None:
        held = problems()
        if bench.problem in held.names:
            held.choose(bench.problem)
        held.waiting = unpack_files(bench.waiting)
        kept_values().update(bench.machine)
        for kind, curves in _curves().items():
            if bench.curves.get(kind) in curves.offered:
                curves.chosen = bench.curves[kind]

    def _holdings(self) -> Iterator[tuple[Key, Held]]:
        held, browser = problems(), browser_key()
        for name in dict.fromkeys([*held.own, *held.drafts]):
            draft, is_own = held.drafts.get(name), name in held.own
            key = Key(PROBLEM, name, "" if is_own else browser)
            if draft and (draft.is_changed or (is_own and draft.files)):
                yield key, _problem(draft)
            elif is_own and name not in held.borrowed:
                yield key, _problem(held.own[name])
        for name, plant in held.plants.items():
            yield Key(PLANT, name), (plant, partial(pack_plant, plant))
        if held.pending:
            yield Key(PENDING, "", browser), _problem(held.pending)
        for kind, curves in _curves().items():
            for name in curves.own:
                file = curves.drafts.get(name)
                yield Key(kind, name, "" if file else browser), _curve(curves.offered[name], file)
            if curves.pending:
                yield Key(kind, "", browser), _curve(None, curves.pending)
        machine = {key: v for key, v in kept_values().items() if key.startswith("machine")}
        waiting = dict(held.waiting)
        shown = visit().live or visit().record
        bench = (
            held.chosen,
            machine,
            shown.id if shown else None,
            {kind: each.chosen for kind, each in _curves().items()},
        )
        yield (
            Key(BENCH, "", browser),
            ((bench, waiting), lambda: stored.Bench(*bench, pack_files(waiting))),
        )

    def keep(self) -> None:
        """Store what has changed. The URL names the problem, as each tab may have its own."""
        held, now = problems(), dict(self._holdings())
        put_in_url(problem=held.chosen if held.own or held.unopened else None)
        marks = {key: mark for key, (mark, _) in now.items()}
        if self._is_first_look:  # A visit that only looks writes nothing.
            self._is_first_look = False
            self._saved |= {key: mark for key, mark in marks.items() if key.kind == BENCH}
        if marks in (self._saved, self._refused):
            return
        changes: dict[Key, msgspec.Struct | None] = dict.fromkeys(self._saved.keys() - now.keys())
        try:
            if changes:  # By themselves, as they make room whether or not the rest fits.
                server().holdings.save(owner() or "", changes)
                self._saved = {key: mark for key, mark in self._saved.items() if key in now}
            changes = {
                key: pack() for key, (mark, pack) in now.items() if self._saved.get(key) != mark
            }
            server().holdings.save(owner() or "", changes)
            self._saved, self._refused, self.fault = marks, {}, ""
        except StoreError as error:
            self._refused = marks
            is_upload = any(key.kind != BENCH for key in changes)
            self.fault = (
                f"Your uploads and corrections are not saved, and end with this visit. {error}"
                * is_upload
            )


def keeper() -> Keeper:
    held: Keeper = st.session_state.setdefault("keeper", Keeper())
    return held
