"""A visit's problems: those on disk, its own, and the drafts in which they are corrected."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

import sched_core as sc
from sched_app.state.kept import fill_form
from sched_core.files.cells.dates import find_zone
from sched_core.files.cells.opening import File, load
from sched_core.files.collection import Collection, benchmarks_in
from sched_core.files.examples import EXAMPLES, Stored
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.profile import PlantProfile
from sched_core.files.orders.sides.sorting import SIDES
from sched_core.metrics.published import published_optima


@st.cache_resource(ttl=60, show_spinner=False)
def stored_problems() -> dict[str, Stored]:
    folder = os.environ.get("GREENSCHED_DATA")
    found = {
        f"{path.relative_to(folder or '.')}{f', no. {number}' if number else ''}": Stored(
            path, None, number
        )
        for path, number in (benchmarks_in(Path(folder)) if folder else [])
    }
    return EXAMPLES | found


@st.cache_resource(max_entries=8, show_spinner="Reading…")
def _read(path: Path, number: int | None, changed_at: float) -> sc.Instance:  # noqa: ARG001 (a key)
    return sc.read(path, number=number)


def browser_zone() -> str | None:
    with suppress(sc.InputError):
        return str(find_zone(st.context.timezone or "UTC"))
    return None


@dataclass
class Problems:
    own: dict[str, sc.Instance] = field(default_factory=dict)
    # Earlier visits' uploads, each read from the store when it is first needed.
    unopened: dict[str, Callable[[], sc.Instance | Draft]] = field(default_factory=dict)
    borrowed: set[str] = field(default_factory=set)  # From saved runs, which already keep them.
    drafts: dict[str, Draft] = field(default_factory=dict)
    chosen: str = next(iter(EXAMPLES))
    # An upload with faults waits here, so that the problem in hand stays as it is.
    pending: Draft | None = None
    waiting: dict[str, File] = field(default_factory=dict)  # Uploaded before their job list.
    plants: dict[str, PlantProfile] = field(default_factory=dict)
    last_upload: Collection = field(default_factory=Collection)
    batch: tuple[str, ...] = ()  # The names of the latest upload of several.
    _current: sc.Instance | None = None

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.own, *self.unopened, *stored_problems(), self.chosen]))

    @property
    def instance(self) -> sc.Instance:
        return self.named(self.chosen)

    def named(self, name: str) -> sc.Instance:
        """With the corrections made to it."""
        self._open(name)
        if name in self.drafts:
            return self.drafts[name].require_instance()
        return self._current if self._current and name == self.chosen else self._load(name)

    @property
    def listed_names(self) -> list[str] | None:
        """Every order in the file of the problem in hand, if some of them are not planned."""
        draft = self.drafts.get(self.chosen)
        if not (draft and (layout := draft.reading.layout)):
            return None
        listed, planned = layout.values("name"), [job.name for job in self.instance.jobs]
        return [*listed, *planned] if len(listed) > len(planned) else None

    @property
    def usual_machine(self) -> sc.Machine:
        stored = stored_problems().get(self.chosen)
        return stored.machine if stored else sc.Machine()

    @property
    def machine_key(self) -> str:
        """An example's own machine must not stay behind for the next benchmark."""
        return "machine" + self.chosen * (self.usual_machine != sc.Machine())

    def hold(self, instance: sc.Instance) -> None:
        """Make it the problem in hand, under the name that it already has here if it has one."""
        alike = [name for name in self.unopened if name.startswith(instance.name)]
        for name in [self.chosen, *self.own, *alike, *EXAMPLES]:
            if (known := self.named(name)) == instance and known.name == instance.name:
                return self.choose(name)
        self.add([instance])
        return self.borrowed.add(self.chosen)

    def published(self, wanted: list[str]) -> dict[str, sc.Instance]:
        """Those of Cicirello's instances that are here: uploads by content, stored ones by name."""
        stored = [
            name for name in [*stored_problems(), *self.unopened] if Path(name).stem in wanted
        ]
        found = ((each, published_optima(each)) for each in map(self.named, [*stored, *self.own]))
        return {known.name: each for each, known in found if known and known.name in wanted}

    @property
    def draft(self) -> Draft:
        """What the Data page works on."""
        if self.pending:
            return self.pending
        instance = self.instance
        if self.chosen not in self.drafts:
            self.drafts[self.chosen] = Draft.from_instance(instance)
        return self.drafts[self.chosen]

    def choose(self, name: str) -> None:
        try:
            self._current, self.chosen = self._load(name), name
            self.last_upload = Collection()
        except sc.InputError as error:
            self.last_upload = Collection(faults=list(error.faults))

    def forget(self, name: str) -> None:
        self.own.pop(name, None)
        self.drafts.pop(name, None)
        self.batch = tuple(each for each in self.batch if each != name)
        self.choose(next(iter(EXAMPLES)))

    def _open(self, name: str) -> None:
        if name in self.unopened:
            found = self.unopened.pop(name)()
            if isinstance(found, Draft) and not found.instance:
                self.pending = found  # A newer reader has a question; the next line raises it.
            instance = found.require_instance() if isinstance(found, Draft) else found
            if isinstance(found, Draft):
                self.drafts[name] = found
            if name not in stored_problems():
                self.own[name] = instance

    def _load(self, name: str) -> sc.Instance:
        self._open(name)
        if name in self.own:
            return self.own[name]
        stored = stored_problems()[name]
        path, number = stored.path, stored.number
        if stored.sides:
            if name not in self.drafts:
                self.drafts[name] = Draft.from_files(
                    load(path), {side: load(each) for side, each in stored.sides.items()}
                )
            return self.drafts[name].require_instance()
        return _read(path, number, path.stat().st_mtime if path.exists() else 0)

    def add(self, instances: list[sc.Instance]) -> None:
        """List them and choose the first. One that shares another's name does not replace it."""
        names = []
        for instance in instances:
            name, copy = instance.name, 1
            while self._is_taken(name, instance):
                copy += 1
                name = f"{instance.name} ({copy})"
            self.own[name] = instance
            self.borrowed.discard(name)
            names.append(name)
        if names:
            self.choose(names[0])
            self.batch = tuple(names) if len(names) > 1 else ()

    def _is_taken(self, name: str, instance: sc.Instance) -> bool:
        self._open(name)
        held = self.drafts[name].instance if name in self.drafts else self.own.get(name, instance)
        return held != instance or name in stored_problems()

    def take(self, found: Collection) -> None:
        self.add(found.instances)
        self.plants |= {plant.name: plant for plant in found.plants}
        for side, files in found.sides.items():
            if len(files) > 1:
                names = ", ".join(file.name for file in files)
                found.faults.append(
                    f"{names} all hold {SIDES[side]}. Upload the one to use by itself."
                )
        sides = {side: files[0] for side, files in found.sides.items() if len(files) == 1}
        for file in found.job_lists:
            self.pending = Draft.from_files(
                file, self.waiting | sides, browser_zone(), self.plants.values()
            )
            if plant := self.plants.get(self.pending.plant):
                fill_form("machine", plant.machine)
            self.settle()
        if found.job_lists:
            self.waiting = {}
        elif sides and (self.pending or (self.chosen in self.own and "jobs" in self.draft.files)):
            self.draft.attach(sides)
            self.settle()
        else:
            self.waiting |= sides
        # The files themselves are not kept twice.
        self.last_upload = Collection(
            found.instances, plants=found.plants, faults=found.faults, ignored=found.ignored
        )

    def remember_plant(self, name: str, machine: sc.Machine) -> None:
        draft = self.draft
        self.plants.pop(name, None)  # The latest of equally fitting plants is used.
        self.plants[name], draft.plant = PlantProfile.of(name, draft.reading, machine), name
        draft.version += 1

    def settle(self) -> None:
        """An upload whose faults are all mended becomes the problem in hand."""
        if self.pending and self.pending.instance:
            self.add([self.pending.instance])
            self.drafts[self.chosen], self.pending = self.pending, None


def problems() -> Problems:
    held: Problems = st.session_state.setdefault("problems", Problems())
    return held
