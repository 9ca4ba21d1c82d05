"""The kinds of value that a rule keeps on a job.

A field's check, its stored form and its column in tables and exports all follow from its kind.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from sched_core.errors import LARGEST_NUMBER, InputError, check_number
from sched_core.model.amounts import Amounts, amounts_of, amounts_text
from sched_core.model.rules.protocols import JobLike

Value = TypeVar("Value")


@dataclass(frozen=True)
class JobField(ABC, Generic[Value]):
    name: str  # Of the attribute of `Job`, of the stored job's field and of the key in JSON.
    default: Value  # It leaves the job free of the rule.
    header: str  # Of its column in an order list. The reader must know it.
    title: str = ""  # Of its column on a page, where that differs.

    def of(self, job: JobLike) -> Value:
        value: Value = getattr(job, self.name)
        return value

    def is_set(self, job: JobLike) -> bool:
        return bool(self.of(job) != self.default)

    def check(self, job: JobLike) -> None:
        """Raise InputError for a value that is wrong in any problem. A kind that can be given in
        several forms puts the value into its own."""

    def stored(self, job: JobLike) -> Value:
        """As a built-in type: the store takes no numpy scalar."""
        return self.of(job)

    def as_json(self, job: JobLike) -> object:
        return self.stored(job)

    @abstractmethod
    def cell(self, job: JobLike) -> str | float | None:
        """What a table shows; None for an empty cell."""


@dataclass(frozen=True)
class TimeField(JobField[float | None]):
    """Working minutes from the plan's start. With a calendar, tables show it on the clock."""

    least: float = -LARGEST_NUMBER

    def check(self, job: JobLike) -> None:
        is_left_out = self.default is None and self.of(job) is None
        if not is_left_out:
            check_number(f"Job {job.name}: the {self.header.lower()}", self.of(job), self.least)

    def stored(self, job: JobLike) -> float | None:
        minutes = self.of(job)
        return None if minutes is None else float(minutes)

    def cell(self, job: JobLike) -> float | None:
        return self.of(job) if self.is_set(job) else None


class FlagField(JobField[bool]):
    def check(self, job: JobLike) -> None:
        flag = self.of(job)
        if not isinstance(flag, bool | np.bool_):
            raise InputError(f"Job {job.name}: {self.name} must be true or false, not {flag!r}.")

    def stored(self, job: JobLike) -> bool:
        return bool(self.of(job))

    def cell(self, job: JobLike) -> str | None:
        return "yes" if self.of(job) else None


class NameField(JobField[str | None]):
    """The name of something else in the problem. Its rule checks that this exists."""

    def cell(self, job: JobLike) -> str | None:
        return self.of(job)


class DurationField(JobField[float]):
    """Working minutes."""

    def check(self, job: JobLike) -> None:
        check_number(f"Job {job.name}: the {self.name.replace('_', ' ')}", self.of(job), 0)

    def stored(self, job: JobLike) -> float:
        return float(self.of(job))

    def cell(self, job: JobLike) -> float | None:
        return self.of(job) or None


class NamesField(JobField[tuple[str, ...]]):
    """The names of other jobs. Its rule checks that they exist."""

    def check(self, job: JobLike) -> None:
        given: object = self.of(job)
        if given == ():
            return
        names = list(given) if isinstance(given, list | tuple) else [given]
        if not all(isinstance(name, str) for name in names):
            raise InputError(f"Job {job.name}: {self.name} must be names of jobs, not {given!r}.")
        object.__setattr__(job, self.name, tuple(dict.fromkeys(names)))

    def as_json(self, job: JobLike) -> list[str]:
        return list(self.of(job))

    def cell(self, job: JobLike) -> str | None:
        return "|".join(self.of(job)) or None


class AmountsField(JobField[Amounts]):
    def check(self, job: JobLike) -> None:
        if self.of(job) != ():
            amounts = amounts_of(self.of(job), f"Job {job.name}: {self.name}")
            object.__setattr__(job, self.name, tuple(each for each in amounts if each[1]))

    def as_json(self, job: JobLike) -> dict[str, float]:
        return dict(self.of(job))

    def cell(self, job: JobLike) -> str | None:
        return amounts_text(self.of(job)) or None
