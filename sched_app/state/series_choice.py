"""Series that a visit can choose from, with the uploads behind them."""

from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import sched_core as sc
from sched_core.files.cells.doubts import Answer
from sched_core.files.series.draft import SeriesDraft

Value = TypeVar("Value", sc.Prices, sc.Power)
AnyDraft = SeriesDraft[Any, Any]


@dataclass
class SeriesChoice(Generic[Value]):
    """By name, one of them in use."""

    noun: str
    offered: dict[str, Value]
    chosen: str
    # The file behind each uploaded one, with the options by which it is read.
    drafts: dict[str, AnyDraft] = field(default_factory=dict)
    pending: AnyDraft | None = None  # An upload with open questions; `chosen` stays in use.
    faults: tuple[str, ...] = ()
    own: set[str] = field(default_factory=set)  # Those uploaded or edited, which are autosaved.

    @property
    def key(self) -> str:
        """For its widgets."""
        return self.noun.lower().replace(" ", "_")

    @property
    def names(self) -> list[str]:
        return list(self.offered)

    @property
    def draft(self) -> AnyDraft | None:
        return self.pending or self.drafts.get(self.chosen)

    def choose(self, name: str) -> None:
        self.chosen, self.pending, self.faults = name, None, ()

    def remove_chosen(self) -> None:
        del self.offered[self.chosen], self.drafts[self.chosen]
        self.own.discard(self.chosen)
        self.choose(self.names[0])

    def discard_upload(self) -> None:
        """The one in view, whether or not it is in use yet."""
        if self.pending:
            self.choose(self.chosen)
        else:
            self.remove_chosen()

    def use(self, value: Value) -> None:
        self.offered[value.name] = value
        self.choose(value.name)

    def use_saved(self, value: Value) -> None:
        """Choose a saved run's. It replaces no other of the same name."""
        renamed, copy = value, 1
        while renamed.name in self.offered and self.offered[renamed.name] != renamed:
            copy += 1
            renamed = replace(value, name=f"{value.name} ({copy})")
        self.use(renamed)

    def change(self, **values: Any) -> None:
        """Set fields of the chosen one, such as its surcharge."""
        try:
            self.use(replace(self.offered[self.chosen], **values))
            self.own.add(self.chosen)
        except sc.InputError as error:
            self.faults = error.faults

    def answer(self, draft: AnyDraft, answer: Answer) -> None:
        draft.read_by(draft.options.answered(answer))
        self.read(draft)

    def forget_answers(self, draft: AnyDraft) -> None:
        draft.forget_answers()
        self.read(draft)

    def read(self, draft: AnyDraft, **options: Any) -> None:
        """Read an upload, with these options changed. It is pending until it gives a series."""
        if options:
            draft.read_by(replace(draft.options, **options))
        self.pending, self.faults = draft, ()
        if not (found := draft.reading.value):
            return
        try:
            found = self._accepted(found)
        except sc.InputError as error:
            self.faults = error.faults
            return
        self.drafts[found.name] = draft
        self.own.add(found.name)
        self.use(found)

    def _accepted(self, found: Value) -> Value:
        """What an upload reads as, made ready for use. InputError says why it cannot be."""
        return found
