"""The plan that a visit is editing, with what can be undone. Its run's view holds the latest
edit."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import streamlit as st

import sched_core as sc
from sched_core.experiments.record import Record
from sched_core.files.cicirello import fits_cicirello
from sched_core.planning.editing import Edit

MOST_UNDONE = 100


@dataclass
class Board:
    record: Record
    based_on: int
    selected: list[int] = field(default_factory=list)
    message: str = ""
    faults: tuple[str, ...] = ()
    version: int = 0
    undone: list[Edit | None] = field(default_factory=list)
    past: list[Edit | None] = field(default_factory=list)

    @property
    def edit(self) -> Edit:
        return self.record.edit or Edit(self.record.chosen.schedule, self.based_on)

    @property
    def schedule(self) -> sc.Schedule:
        return self.edit.schedule

    def change(
        self,
        make: Callable[[Edit], Edit | sc.Schedule],
        say: Callable[[sc.Schedule, sc.Schedule], str] | None = None,
    ) -> None:
        """A change that is refused leaves the plan as it is, and its reason in `faults`."""
        before, self.faults, self.message = self.edit, (), ""
        try:
            made = make(before)
        except sc.InputError as error:
            self.faults = error.faults
            return
        edit = made if isinstance(made, Edit) else replace(before, schedule=made)
        if edit.schedule is not before.schedule:
            self.past, self.undone = [*self.past, self.record.view.edit][-MOST_UNDONE:], []
            self._show(
                replace(
                    edit, has_own_problem=edit.schedule.instance is not self.record.plan.instance
                )
            )
            self.message = say(before.schedule, edit.schedule) if say else ""

    def undo(self) -> None:
        if self.past:
            self.undone.append(self.record.view.edit)
            self._show(self.past.pop())

    def redo(self) -> None:
        if self.undone:
            self.past.append(self.record.view.edit)
            self._show(self.undone.pop())

    def discard(self) -> None:
        self.past.append(self.record.view.edit)
        self._show(None)

    def _show(self, edit: Edit | None) -> None:
        self.record.view = replace(self.record.view, edit=edit)
        self.selected = [job for job in self.selected if job < len(self.schedule.instance)]
        self.faults, self.message, self.version = (), "", self.version + 1


def board_of(record: Record) -> Board:
    held: Board | None = st.session_state.get("board")
    if held is None or held.record is not record or held.based_on != record.view.chosen:
        held = st.session_state.board = Board(record, record.view.chosen)
    return held


def board() -> Board:
    """For callbacks. Streamlit keeps those of widgets that are gone, so none may hold a record."""
    held: Board = st.session_state.board
    return held


def can_update(record: Record, instance: sc.Instance | None) -> bool:
    """Whether it is another order list, with some of the run's jobs. Numbers alone are no names."""
    if instance is None or instance == record.plan.instance or fits_cicirello(instance):
        return False
    return not {job.name for job in instance.jobs}.isdisjoint(record.recommended.sequence)
