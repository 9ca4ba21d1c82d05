"""A visit's problems: those on disk, its own, and the drafts in which they are corrected."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import streamlit as st

import sched_core as sc
from sched_app.state.widget_values import fill_form
from sched_core.files.cells.dates import find_zone
from sched_core.files.cells.doubts import Answer
from sched_core.files.cells.opening import File, load
from sched_core.files.collection import Collection, benchmarks_in
from sched_core.files.examples import EXAMPLES, Stored
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.order_book import BESIDE, JOBS, Opened, open_file
from sched_core.files.orders.profile import PlantProfile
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
    # Changeovers, lines and the like that were uploaded before their job list.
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
        if draft is None:
            return None
        listed, planned = draft.reading.listed_names, [job.name for job in self.instance.jobs]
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
                paths = {JOBS: path, **stored.sides}
                self.drafts[name] = Draft({at: open_file(load(each)) for at, each in paths.items()})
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
        if found.job_lists or (found.unknown and not self.pending):
            for files in found.order_books:
                self._open_book(files)
        elif found.tables and (self.pending or (self.chosen in self.own and self.draft.opened)):
            self.attach(found.tables)
        else:
            self.early_tables |= {f"{BESIDE} {each.file.name}": each.file for each in found.sides}
        # The tables themselves are not kept twice.
        self.last_upload = replace(found, job_lists=[], sides=[], unknown=[])

    def _open_book(self, files: list[Opened]) -> None:
        files = [*files, *map(open_file, self.early_tables.values())]
        places = {f"{BESIDE} {at}": each for at, each in enumerate(files)}
        self.pending = Draft.from_files(places, browser_zone(), self.plants.values())
        self.early_tables = {}
        plant = self.plants.get(self.pending.plant)
        if plant and plant.machine != sc.Machine():
            fill_form("machine", plant.machine)
        self.accept_pending()

    def read_early_tables(self) -> None:
        """As an order book, though none of them looked like a list of orders."""
        self._open_book([])

    def read_as_tables(self) -> None:
        """The last upload's series are the plant's tables after all."""
        files, self.last_upload = self.last_upload.series_files, Collection()
        if self.pending or (self.chosen in self.own and self.draft.opened):
            self.attach(list(map(open_file, files)))
        else:
            self._open_book(list(map(open_file, files)))

    def attach(self, files: list[Opened]) -> None:
        self.draft.attach(files)
        self.accept_pending()

    @property
    def awaits_confirmation(self) -> bool:
        return self.chosen in self.drafts and not self.drafts[self.chosen].is_confirmed

    def confirm(self, machine: sc.Machine, *, remember: bool) -> None:
        draft = self.draft
        draft.confirm()
        if remember:
            names = (f"My plant {count}" for count in range(2, len(self.plants) + 3))
            free = (name for name in ("My plant", *names) if name not in self.plants)
            self.remember_plant(next(free), machine)

    def answer(self, draft: Draft, answer: Answer) -> None:
        """A remembered plant learns it, so that the doubt does not come back."""
        draft.answer(answer)
        if (plant := self.plants.get(draft.plant)) and draft.reading.instance:
            self.plants[plant.name] = PlantProfile.of(plant.name, draft.reading, plant.machine)

    def forget_plant(self, name: str) -> None:
        del self.plants[name]

    def discard_pending(self) -> None:
        self.pending = None

    def remember_plant(self, name: str, machine: sc.Machine) -> None:
        draft = self.draft
        self.plants.pop(name, None)  # The latest of equally fitting plants is used.
        self.plants[name], draft.plant = PlantProfile.of(name, draft.reading, machine), name
        draft.version += 1

    def accept_pending(self) -> None:
        """An upload whose faults are all mended becomes the chosen problem."""
        if self.pending and self.pending.instance:
            upload = self.last_upload
            self.add([self.pending.instance])
            self.drafts[self.chosen], self.pending = self.pending, None
            self.last_upload = Collection(
                price_files=upload.price_files, power_files=upload.power_files
            )


def problems() -> Problems:
    available: Problems = st.session_state.setdefault("problems", Problems())
    return available
