"""Editing a run's chosen schedule on the Plan page, with undo and redo.

The edited plan itself is in `record.view.edit`, so that it is stored and shared with the run.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import streamlit as st

import sched_core as sc
from sched_core.experiments.record import Record
from sched_core.files.cicirello import fits_cicirello
from sched_core.planning.editing import Edit

MOST_UNDO_STEPS = 100


@dataclass
class PlanEditor:
    record: Record
    based_on: int  # The schedule that the edits began from, as an index into `record.options`.
    selected: list[int] = field(default_factory=list)  # Jobs, by their index in the instance.
    message: str = ""  # What the last change did.
    faults: tuple[str, ...] = ()  # Why the last change was refused.
    version: int = 0  # Counts the changes, for widgets that must start afresh after each.
    # In both, None stands for the schedule with no edit.
    undo_stack: list[Edit | None] = field(default_factory=list)
    redo_stack: list[Edit | None] = field(default_factory=list)

    @property
    def edit(self) -> Edit:
        record = self.record
        return record.edit or Edit(record.chosen.schedule, self.based_on, record.situation)

    @property
    def schedule(self) -> sc.Schedule:
        return self.edit.schedule

    def change(
        self,
        make: Callable[[Edit], Edit | sc.Schedule],
        describe: Callable[[sc.Schedule, sc.Schedule], str] | None = None,
    ) -> None:
        """Apply `make` to the plan; `describe` words the change from the plans before and after.

        A change that is refused leaves the plan as it is, and its reason in `faults`.
        """
        before, self.faults, self.message = self.edit, (), ""
        try:
            made = make(before)
        except sc.InputError as error:
            self.faults = error.faults
            return
        edit = made if isinstance(made, Edit) else replace(before, schedule=made)
        if edit.schedule is before.schedule:
            return
        self.undo_stack.append(self.record.view.edit)
        del self.undo_stack[:-MOST_UNDO_STEPS]
        self.redo_stack.clear()
        self._set_edit(edit)
        if describe:
            self.message = describe(before.schedule, edit.schedule)

    def undo(self) -> None:
        if self.undo_stack:
            self.redo_stack.append(self.record.view.edit)
            self._set_edit(self.undo_stack.pop())

    def redo(self) -> None:
        if self.redo_stack:
            self.undo_stack.append(self.record.view.edit)
            self._set_edit(self.redo_stack.pop())

    def discard(self) -> None:
        self.undo_stack.append(self.record.view.edit)
        self._set_edit(None)

    def _set_edit(self, edit: Edit | None) -> None:
        names = {self.schedule.instance.jobs[job].name for job in self.selected}
        self.record.view = replace(self.record.view, edit=edit)
        jobs = self.schedule.instance.jobs  # Events add jobs and take them away.
        self.selected = [at for at, job in enumerate(jobs) if job.name in names]
        self.faults, self.message = (), ""
        self.version += 1


def editor_for(record: Record) -> PlanEditor:
    """The visit's editor, which starts afresh for another run or another chosen schedule."""
    editor: PlanEditor | None = st.session_state.get("plan_editor")
    if editor is None or editor.record is not record or editor.based_on != record.view.chosen:
        editor = st.session_state.plan_editor = PlanEditor(record, record.view.chosen)
    return editor


def plan_editor() -> PlanEditor:
    """The editor that `editor_for` last gave. Callbacks call this and capture no editor, as
    Streamlit keeps the callbacks of widgets that are gone, and old runs would stay in memory."""
    editor: PlanEditor = st.session_state.plan_editor
    return editor


def can_update(record: Record, instance: sc.Instance | None) -> bool:
    """Whether the run's plan can be carried over to `instance`: another order list with some of
    the same job names. A benchmark's jobs are only numbered, so a match there means nothing."""
    if instance is None or instance == record.plan.export or fits_cicirello(instance):
        return False
    return not {job.name for job in instance.jobs}.isdisjoint(record.recommended.sequence)
