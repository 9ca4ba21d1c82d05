"""Changeovers between kinds of job, so that a table by family stays as small as its families."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sched_core.errors import LARGEST_NUMBER, InputError, check_number
from sched_core.model.arrays import Flags, Floats, Ints, as_bytes, read_only


@dataclass(frozen=True, eq=False)
class SetupTable:
    """From the row's kind to the column's; the `first_` rows are for a line's first job.

    A kind is a family, numbered as they first appear, or else each job is its own.
    """

    kinds: Ints  # Of each job.
    minutes: Floats
    first_minutes: Floats
    kwh: Floats | None = None
    first_kwh: Floats | None = None
    forbidden: Flags | None = None
    first_forbidden: Flags | None = None

    @property
    def parts(self) -> dict[str, NDArray[Any]]:
        """The arrays that it has besides `kinds`, by the names that `make_table` takes."""
        names = [each.name for each in fields(self) if each.name != "kinds"]
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    @property
    def has_minutes(self) -> bool:
        return bool(self.minutes.any() or self.first_minutes.any())

    @property
    def has_energy(self) -> bool:
        return self.kwh is not None or self.first_kwh is not None

    @property
    def forbids(self) -> bool:
        return self.forbidden is not None or self.first_forbidden is not None

    @property
    def forbids_within_a_kind(self) -> bool:
        return self.forbidden is not None and bool(self.forbidden.diagonal().any())

    @property
    def longest(self) -> Floats:
        """The longest setup that each job could need."""
        return np.asarray(np.maximum(self.minutes.max(axis=0), self.first_minutes)[self.kinds])

    @property
    def mean_minutes(self) -> float:
        """Over all pairs of jobs, and the first setups."""
        counts = np.bincount(self.kinds, minlength=len(self.minutes))
        between = counts @ self.minutes @ counts - counts @ self.minutes.diagonal()
        return float(between + counts @ self.first_minutes) / len(self.kinds) ** 2

    def by_job(self, square: NDArray[Any] | None) -> NDArray[Any] | None:
        """One of its squares, with a row and a column for each job."""
        if square is None or len(square) == len(self.kinds):
            return square
        spread = square[np.ix_(self.kinds, self.kinds)]
        np.fill_diagonal(spread, 0)
        spread.flags.writeable = False
        return spread

    def along(self, order: Ints, part: str = "minutes") -> NDArray[Any]:
        """Its "minutes", "kwh" or "forbidden" before each of one line's jobs."""
        kinds = self.kinds[order]
        values: NDArray[Any] = np.zeros(len(order), type_of_part(part))
        if (square := getattr(self, part)) is not None:
            values[1:] = square[kinds[:-1], kinds[1:]]
        if (first := getattr(self, f"first_{part}")) is not None:
            values[:1] = first[kinds[:1]]
        return values

    def setups_after(self, job: int | None) -> Floats:
        """By job, the minutes of setup after that one, or as a line's first."""
        row = self.first_minutes if job is None else self.minutes[self.kinds[job]]
        return np.asarray(row[self.kinds])

    def set_up_for(self, jobs: Flags) -> "SetupTable":
        """With no first setup for these jobs' kinds."""
        parts, kinds = self.parts, self.kinds[jobs]
        firsts = [name for name in parts if name.startswith("first") and parts[name][kinds].any()]
        for name in firsts:
            parts[name] = parts[name].copy()
            parts[name][kinds] = 0
        return make_table(self.kinds, **parts) if firsts else self

    def after(self, job: int) -> "SetupTable":
        """For a line that has that job's product on it."""
        squares = {name: values for name, values in self.parts.items() if values.ndim == 2}
        firsts = {f"first_{name}": each[self.kinds[job]].copy() for name, each in squares.items()}
        return make_table(self.kinds, **squares, **firsts)

    def taking(self, jobs: Sequence[int]) -> "SetupTable":
        """For only these jobs."""
        old = self.kinds[list(jobs)].tolist()
        numbers = {kind: at for at, kind in enumerate(dict.fromkeys(old))}
        kept = list(numbers)
        parts = {
            name: values[np.ix_(kept, kept)] if values.ndim == 2 else values[kept]
            for name, values in self.parts.items()
        }
        return make_table(np.array([numbers[kind] for kind in old]), **parts)

    def with_unknown_product(self) -> "SetupTable":
        """For one more job, to and from which each changeover is the longest that is known."""
        parts: dict[str, Any] = {}
        for name, values in self.parts.items():
            parts[name] = grown = np.pad(values, (0, 1))
            if values.dtype == bool:
                continue
            if values.ndim == 1:
                grown[-1] = values.max()
            else:
                grown[:-1, -1], grown[-1, :-1] = values.max(axis=1), values.max(axis=0)
        return make_table(np.append(self.kinds, len(self.minutes)), **parts)

    def with_copy_of(self, job: int, families: Sequence[str | None]) -> "SetupTable":
        """For one more job, of the same product as that one. `families` include its own."""
        kinds = np.append(self.kinds, self.kinds[job])
        if len(self.minutes) < len(self.kinds):
            return replace(self, kinds=read_only(kinds, np.int64))
        parts = {
            name: values[np.ix_(kinds, kinds)] if values.ndim == 2 else values[kinds]
            for name, values in self.parts.items()
        }
        return by_family(make_table(np.arange(len(kinds)), **parts), families)

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256()
        for part in fields(self):
            values = getattr(self, part.name)
            for row in np.atleast_2d(np.nan if values is None else values):
                digest.update(as_bytes(row))
        return digest.hexdigest()


def type_of_part(name: str) -> type:
    return bool if name.endswith("forbidden") else float


def kinds_of(families: Sequence[str | None]) -> Ints:
    """By family if every job has one, else by job."""
    if not all(families):
        return np.arange(len(families))
    numbers: dict[str | None, int] = {}
    return np.array([numbers.setdefault(family, len(numbers)) for family in families])


def make_table(kinds: Ints, **parts: NDArray[Any] | None) -> SetupTable:
    """It takes the arrays over. Equal changeovers give equal tables: what no plan can meet is 0,
    and a part that holds nothing else is None."""
    lone = np.flatnonzero(np.bincount(kinds) == 1)
    for name, values in parts.items():
        if values is not None:
            if values.ndim == 2 and values.flags.writeable:
                values[lone, lone] = 0
            values.flags.writeable = False
            parts[name] = values if name.endswith("minutes") or values.any() else None
    return SetupTable(read_only(kinds, np.int64), **parts)  # type: ignore[arg-type]


def by_family(table: SetupTable, families: Sequence[str | None]) -> SetupTable:
    """The same changeovers by family, if that loses nothing."""
    kinds = kinds_of(families)
    if kinds.max() + 1 >= len(table.minutes):
        return table
    firsts = np.unique(kinds, return_index=True)[1]
    lasts = len(kinds) - 1 - np.unique(kinds[::-1], return_index=True)[1]
    parts = {}
    for name, values in table.parts.items():
        if values.ndim == 2:
            # From a family's first job to its last, so that the diagonal is a real changeover.
            parts[name] = values[np.ix_(firsts, lasts)]
            spread_again = replace(table, kinds=kinds).by_job(parts[name])
        else:
            parts[name] = values[firsts]
            spread_again = parts[name][kinds]
        if not np.array_equal(np.asarray(spread_again), values):
            return table
    return make_table(kinds, **parts)


def table_between(
    names: Sequence[str],
    families: Sequence[str | None],
    setups: ArrayLike | None,
    first_setups: ArrayLike | None,
    kwh: ArrayLike | None = None,
    forbidden: ArrayLike | None = None,
) -> SetupTable:
    """From arrays with a row and a column for each job, which are checked and copied."""
    table = make_table(
        np.arange(len(names)),
        minutes=_checked(setups, names, 2, "setup"),
        first_minutes=_checked(first_setups, names, 1, "first setup"),
        kwh=None if kwh is None else _checked(kwh, names, 2, "changeover's kWh"),
        forbidden=None
        if forbidden is None
        else _checked(forbidden, names, 2, "forbidden change") > 0,
    )
    return by_family(table, families)


def _checked(values: ArrayLike | None, names: Sequence[str], dimensions: int, what: str) -> Floats:
    shape = (len(names),) * dimensions
    if values is None:
        return np.zeros(shape)
    try:
        array = np.array(values, np.float64, order="C")
    except (TypeError, ValueError):
        raise InputError(f"The {what}s must be numbers in the shape {shape}.") from None
    if array.shape != shape:
        raise InputError(f"{len(names)} jobs need {what}s of shape {shape}, not {array.shape}.")
    if dimensions == 2:
        np.fill_diagonal(array, 0.0)
    valid = (array >= 0) & (array <= LARGEST_NUMBER)
    if not valid.all():
        cell = np.unravel_index(np.argmin(valid), shape)
        jobs = " to ".join(names[int(index)] for index in cell)
        check_number(
            f"The {what} {'from' if dimensions == 2 else 'of'} job {jobs}", float(array[cell]), 0
        )
    return array
