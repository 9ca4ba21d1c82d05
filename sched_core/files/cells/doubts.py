"""What a reader is unsure of, and the answers that would settle it."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from sched_core.errors import InputError


class Answer(NamedTuple):
    """`args` are flags that give this answer when they are added to the same command."""

    label: str
    args: tuple[str, ...]

    def with_(self, *args: str) -> "Answer":
        return Answer(self.label, (*self.args, *args))


class Impact(IntEnum):
    """How much of the plan a doubt could change. Doubts are listed in this order."""

    NO_PLAN = 0
    WHICH_ORDERS = 1
    HOW_LONG = 2
    WHERE = 3
    WHEN = 4
    CHANGEOVERS = 5
    NAMES = 6
    BILL = 7  # Any doubt about a series of prices or power.


@dataclass(frozen=True)
class Doubt:
    """`typed` names the options whose value would settle it too, but only the planner knows."""

    text: str
    answers: tuple[Answer, ...] = ()
    impact: Impact = Impact.NO_PLAN
    typed: tuple[str, ...] = ()

    @property
    def message(self) -> str:
        """With its answers as flags, for notes and errors."""
        answers = [f"{label} ({shlex.join(args)})" for label, args in self.answers]
        if not answers:
            return self.text
        return f"{self.text} Answers: {'; '.join(answers)}."

    def to_dict(self) -> dict[str, object]:
        answers = [{"label": label, "args": list(args)} for label, args in self.answers]
        return {"text": self.text, "answers": answers}


class QuestionError(InputError):
    """A file cannot be read until one of `doubts` is answered."""

    def __init__(self, *faults: str, doubts: Iterable[Doubt] = ()) -> None:
        super().__init__(*faults)
        self.doubts = tuple(doubts)

    def __str__(self) -> str:
        """A doubt that is no fault itself may still be the cause of one."""
        others = [each.message for each in self.doubts if each.message not in self.faults]
        return "\n".join([*self.faults, *others])


def question(text: str, *answers: Answer, typed: tuple[str, ...] = ()) -> QuestionError:
    doubt = Doubt(text, answers, typed=typed)
    return QuestionError(doubt.message, doubts=[doubt])
