"""Jobs and the setups between them."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sched_core.errors import LARGEST_NUMBER, InputError, check_number
from sched_core.model.arrays import Floats
from sched_core.model.calendar import Calendar

MAX_JOBS = 5000


@dataclass(frozen=True)
class Job:
    """One order. `minutes` is its processing time; `due` counts minutes from the plan's start."""

    name: str
    minutes: float
    due: float
    weight: float = 1.0
    power_kw: float | None = None
    family: str | None = None
    due_at: datetime | None = None  # As it was given, for display; `due` is what counts.

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"A job's name must be a text that is not empty, not {self.name!r}.")
        check_number(f"Job {self.name}: the processing time", self.minutes, 0)
        check_number(f"Job {self.name}: the due time", self.due)
        check_number(f"Job {self.name}: the weight", self.weight, 0)
        if self.power_kw is not None:
            check_number(f"Job {self.name}: the power", self.power_kw, 0)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """A problem. `setups[i, j]` is the minutes needed before job j when it follows job i.

    With a `calendar`, minutes are working minutes. Names and notes do not count for equality.
    """

    jobs: tuple[Job, ...]
    setups: Floats
    first_setups: Floats
    name: str
    notes: tuple[str, ...]
    calendar: Calendar | None

    def __init__(
        self,
        jobs: Iterable[Job],
        setups: ArrayLike | None = None,
        first_setups: ArrayLike | None = None,
        name: str = "instance",
        notes: Iterable[str] = (),
        calendar: Calendar | None = None,
    ) -> None:
        jobs = tuple(jobs)
        check_number("The number of jobs", len(jobs), 1, MAX_JOBS)
        repeated, count = Counter(job.name for job in jobs).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} jobs are named {repeated}. Give each its own name.")
        vars(self).update(
            jobs=jobs,
            setups=_checked_setups(setups, jobs, dimensions=2),
            first_setups=_checked_setups(first_setups, jobs, dimensions=1),
            name=name,
            notes=tuple(notes),
            calendar=calendar,
        )
        if calendar:  # Raises now, not in a chart, if some plan would run off the calendar.
            longest = self.minutes.sum() + self.setups.max(axis=0).sum() + self.first_setups.max()
            calendar.to_clock([longest, self.due.min(), self.due.max()])

    def __len__(self) -> int:
        return len(self.jobs)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r} of {len(self)} jobs>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @property
    def _identity(self) -> tuple[object, ...]:
        return (
            self.jobs,
            self.fingerprint,
            self.calendar,
            self.calendar and str(self.calendar.start.tzinfo),
        )

    @cached_property
    def minutes(self) -> Floats:
        return _read_only([job.minutes for job in self.jobs])

    @cached_property
    def due(self) -> Floats:
        return _read_only([job.due for job in self.jobs])

    @cached_property
    def weights(self) -> Floats:
        return _read_only([job.weight for job in self.jobs])

    @cached_property
    def own_powers(self) -> Floats:
        """Each job's power in kW; NaN where the machine's applies."""
        return _read_only([np.nan if job.power_kw is None else job.power_kw for job in self.jobs])

    @cached_property
    def due_times(self) -> list[datetime]:
        """On the clock; empty without a calendar."""
        if self.calendar is None:
            return []
        mapped = self.calendar.to_clock(self.due, ending=True).to_pydatetime()
        return [job.due_at or moment for job, moment in zip(self.jobs, mapped, strict=True)]

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers that tardiness depends on."""
        digest = hashlib.sha256()
        for values in (self.minutes, self.due, self.weights, self.first_setups, self.setups):
            digest.update((values + 0.0).astype("<f8", copy=False).data)  # + 0.0 turns -0 into 0
        return digest.hexdigest()[:16]


def _read_only(values: ArrayLike) -> Floats:
    array = np.array(values, dtype=np.float64, order="C")
    array.flags.writeable = False
    return array


def _checked_setups(values: ArrayLike | None, jobs: tuple[Job, ...], dimensions: int) -> Floats:
    what = "setups" if dimensions == 2 else "first setups"
    shape = (len(jobs),) * dimensions
    try:
        array = np.zeros(shape) if values is None else np.array(values, np.float64, order="C")
    except (TypeError, ValueError):
        raise InputError(f"The {what} must be numbers in the shape {shape}.") from None
    if array.shape != shape:
        raise InputError(f"{len(jobs)} jobs need {what} of shape {shape}, not {array.shape}.")
    if dimensions == 2:
        np.fill_diagonal(array, 0.0)
    valid = (array >= 0) & (array <= LARGEST_NUMBER)
    if not valid.all():
        cell = np.unravel_index(np.argmin(valid), shape)
        names = " to ".join(jobs[index].name for index in cell)
        where = f"setup from job {names}" if dimensions == 2 else f"first setup of job {names}"
        check_number(f"The {where}", float(array[cell]), 0)
    array.flags.writeable = False
    return array
