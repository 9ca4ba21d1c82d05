"""A visit's problems: those on disk, its own, and the drafts in which they are corrected."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

import sched_core as sc
from sched_app.state.widget_values import fill_form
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
    """The examples, and the benchmarks in the folder that GREENSCHED_DATA names."""
    found = dict(EXAMPLES)
    if folder := os.environ.get("GREENSCHED_DATA"):
        for path, number in benchmarks_in(Path(folder)):
            name = str(path.relative_to(folder))
            if number:  # The file holds several.
                name += f", no. {number}"
            found[name] = Stored(path, None, number)
    return found


@st.cache_resource(max_entries=8, show_spinner="Reading…")
def _read(path: Path, number: int | None, changed_at: float) -> sc.Instance:  # noqa: ARG001 (a key)
    return sc.read(path, number=number)


def browser_zone() -> str | None:
    with suppress(sc.InputError):
        return str(find_zone(st.context.timezone or "UTC"))
    return None


@dataclass
class Problems:
    """The sidebar's list of problems, each under the name that it has there."""

    # Uploaded, generated or taken from a saved run, and as they were before any correction.
    own: dict[str, sc.Instance] = field(default_factory=dict)
    # Earlier visits' uploads, each read from the store when it is first needed.
    unopened: dict[str, Callable[[], sc.Instance | Draft]] = field(default_factory=dict)
    # Those of `own` that came with a saved run. The run stores them, so they are not autosaved.
    from_saved_runs: set[str] = field(default_factory=set)
    # A problem's files with the user's answers and edits. Where there is one, it counts.
    drafts: dict[str, Draft] = field(default_factory=dict)
    chosen: str = next(iter(EXAMPLES))
    # An upload with faults waits here, so that the chosen problem stays as it is.
    pending: Draft | None = None
    # Changeovers, lines and the like that were uploaded before their job list, by their kind.
    early_tables: dict[str, File] = field(default_factory=dict)
    plants: dict[str, PlantProfile] = field(default_factory=dict)  # Remembered, oldest first.
    last_upload: Collection = field(default_factory=Collection)  # What the sidebar reports.
    batch: tuple[str, ...] = ()  # The latest upload of several, which a study begins with.
    # The chosen problem as it was read, so that it stays if its file changes or goes.
    _chosen_instance: sc.Instance | None = None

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
        return (
            self._chosen_instance
            if self._chosen_instance and name == self.chosen
            else self._load(name)
        )

    @property
    def listed_names(self) -> list[str] | None:
        """Every order in the file of the chosen problem, if some of them are not planned."""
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
        """The key of the sidebar's Machine form. An example with a machine of its own has its own
        form, so that its powers do not stay behind for the next benchmark."""
        if self.usual_machine == sc.Machine():
            return "machine"
        return f"machine{self.chosen}"

    def choose_or_add(self, instance: sc.Instance) -> None:
        """Choose a run's problem, under the name that it already has here if it has one."""
        alike = [name for name in self.unopened if name.startswith(instance.name)]
        for name in [self.chosen, *self.own, *alike, *EXAMPLES]:
            if (known := self.named(name)) == instance and known.name == instance.name:
                self.choose(name)
                return
        self.add([instance])
        self.from_saved_runs.add(self.chosen)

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
            self._chosen_instance, self.chosen = self._load(name), name
            self.last_upload = Collection()
        except sc.InputError as error:
            self.last_upload = Collection(faults=list(error.faults))

    def remove(self, name: str) -> None:
        self.own.pop(name, None)
        self.drafts.pop(name, None)
        self.batch = tuple(each for each in self.batch if each != name)
        self.choose(next(iter(EXAMPLES)))

    def _open(self, name: str) -> None:
        """Read an earlier visit's upload from the store, unless that has been done."""
        if name not in self.unopened:
            return
        found = self.unopened.pop(name)()
        if isinstance(found, Draft):
            if not found.instance:
                self.pending = found  # A newer reader has a question; the next line raises it.
            instance = found.require_instance()
            self.drafts[name] = found
        else:
            instance = found
        if name not in stored_problems():  # Else it is a corrected example.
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
            self.from_saved_runs.discard(name)
            names.append(name)
        if names:
            self.choose(names[0])
            self.batch = tuple(names) if len(names) > 1 else ()

    def _is_taken(self, name: str, instance: sc.Instance) -> bool:
        self._open(name)
        if name in stored_problems():
            return True
        if name in self.drafts:
            return self.drafts[name].instance != instance
        return name in self.own and self.own[name] != instance

    def add_uploads(self, found: Collection) -> None:
        """A side table, such as changeovers, joins the job list that came with it, or else the
        uploaded one that is open on the Data page, or else waits for the next."""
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
                file, self.early_tables | sides, browser_zone(), self.plants.values()
            )
            if plant := self.plants.get(self.pending.plant):
                fill_form("machine", plant.machine)
            self.accept_pending()
        if found.job_lists:
            self.early_tables = {}
        elif sides and (self.pending or (self.chosen in self.own and "jobs" in self.draft.files)):
            self.draft.attach(sides)
            self.accept_pending()
        else:
            self.early_tables |= sides
        # The files themselves are not kept twice.
        self.last_upload = Collection(
            found.instances, plants=found.plants, faults=found.faults, ignored=found.ignored
        )

    def remember_plant(self, name: str, machine: sc.Machine) -> None:
        draft = self.draft
        self.plants.pop(name, None)  # The latest of equally fitting plants is used.
        self.plants[name], draft.plant = PlantProfile.of(name, draft.reading, machine), name
        draft.version += 1

    def accept_pending(self) -> None:
        """An upload whose faults are all mended becomes the chosen problem."""
        if self.pending and self.pending.instance:
            self.add([self.pending.instance])
            self.drafts[self.chosen], self.pending = self.pending, None


def problems() -> Problems:
    available: Problems = st.session_state.setdefault("problems", Problems())
    return available
