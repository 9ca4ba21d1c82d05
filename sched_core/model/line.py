"""One of a plant's lines."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from sched_core.errors import LARGEST_NUMBER, InputError, check_number
from sched_core.model.amounts import Amounts, amounts_of
from sched_core.model.arrays import Flags, Floats, as_bytes, read_only
from sched_core.model.calendar import Calendar, Shift
from sched_core.model.machine import TIME_NOISE, Machine
from sched_core.model.setups import SetupTable, table_between

MACHINE_FIELDS = ("run_kw", "idle_kw", "switch_kwh", "switch_minutes", "switches_off")


@dataclass(frozen=True, eq=False)
class Line:
    """What is None is as for the job, the machine, the instance or its calendar.

    `minutes` has each job's time here, or None where the line cannot run it, and `job_kw` each
    job's power. The line is closed on the plant's closed days and periods, and on its own. In
    its `downtime` it stands still too, but lateness goes on counting. Its changeovers hold the
    resources in `changeover_needs`, such as a setter.
    """

    name: str
    minutes: Sequence[float | None] | Floats | None = None
    run_kw: float | None = None
    idle_kw: float | None = None
    switch_kwh: float | None = None
    switch_minutes: float | None = None
    switches_off: bool | None = None
    setups: ArrayLike | SetupTable | None = None
    first_setups: ArrayLike | None = None
    job_kw: Sequence[float | None] | Floats | None = None
    shifts: Sequence[Shift] | None = None
    closed_days: Sequence[date] = ()
    closed_periods: Sequence[tuple[datetime, datetime]] = ()
    downtime: Sequence[tuple[datetime, datetime]] = ()
    changeover_needs: Amounts = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"A line's name must be a text that is not empty, not {self.name!r}.")
        try:
            self.machine_from(Machine())
        except InputError as error:
            raise InputError(f"Line {self.name}: {error}") from None
        needs = amounts_of(self.changeover_needs, f"Line {self.name}: changeover_needs")
        object.__setattr__(self, "changeover_needs", tuple(each for each in needs if each[1]))

    @cached_property
    def own_settings(self) -> dict[str, Any]:
        return {
            name: value for name in MACHINE_FIELDS if (value := getattr(self, name)) is not None
        }

    def machine_from(self, machine: Machine) -> Machine:
        return _with_settings(machine, *self.own_settings.items())

    @property
    def has_own_hours(self) -> bool:
        stops = self.closed_days, self.closed_periods, self.downtime
        return self.shifts is not None or any(stops)

    def fitted(
        self,
        names: Sequence[str],
        families: Sequence[str | None],
        minutes: Sequence[float],
        usual: SetupTable,
    ) -> Self:
        """As an instance holds it: checked against its jobs, with `times` and `table` filled in."""
        table = self.setups if isinstance(self.setups, SetupTable) else usual
        has_array = not isinstance(self.setups, SetupTable | None)
        if has_array or self.first_setups is not None:
            table = table_between(
                names,
                families,
                self.setups if has_array else table.by_job(table.minutes),  # type: ignore[arg-type]
                table.first_minutes[table.kinds]
                if self.first_setups is None
                else self.first_setups,
                table.by_job(table.kwh),
                table.by_job(table.forbidden),
            )
        if len(table.kinds) != len(names):
            raise InputError(
                f"Line {self.name}: the setups are for {len(table.kinds)} jobs, not {len(names)}."
            )
        times = self._per_job("minutes", minutes if self.minutes is None else self.minutes, names)
        powers = None if self.job_kw is None else self._per_job("job_kw", self.job_kw, names)
        return replace(self, minutes=times, job_kw=powers, setups=table, first_setups=None)

    def _per_job(self, what: str, given: Any, names: Sequence[str]) -> Floats:
        try:
            values = read_only(given)
        except (TypeError, ValueError):
            values = np.empty(0)
        if values.shape != (len(names),):
            raise InputError(
                f"Line {self.name}: {what} needs a number or None for each of the {len(names)} "
                "jobs."
            )
        for at in np.flatnonzero((values < 0) | (values > LARGEST_NUMBER)).tolist():
            check_number(f"Line {self.name}: {what} of job {names[at]}", float(values[at]), 0)
        return values

    @property
    def times(self) -> Floats:
        """NaN where it cannot run the job."""
        return np.asarray(self.minutes, float)

    @property
    def table(self) -> SetupTable:
        assert isinstance(self.setups, SetupTable), "Only an instance's lines have one."
        return self.setups

    @property
    def fingerprint(self) -> str:
        settings = [(name, float(value)) for name, value in self.own_settings.items()]
        powers = np.full(len(self.times), np.nan) if self.job_kw is None else self.job_kw
        numbers = as_bytes(np.nan_to_num(np.array([self.times, powers], float), nan=-1))
        return hashlib.sha256(
            repr((self.name, settings, self.table.fingerprint)).encode() + numbers
        ).hexdigest()


@lru_cache(maxsize=256)
def _with_settings(machine: Machine, *settings: tuple[str, Any]) -> Machine:
    return replace(machine, **dict(settings))


def plant_calendar(calendar: Calendar | None, lines: Sequence[Line]) -> Calendar | None:
    """The plant works whenever one of its lines does."""
    own = [line for line in lines if line.has_own_hours]
    if calendar is None:
        if own:
            raise InputError(
                f"The working hours of {own[0].name} need the plan's start. Give it (--start)."
            )
        return None
    usual = replace(calendar, lines=())
    if not own:
        return usual
    hours = (
        Calendar(
            usual.start,
            usual.shifts if line.shifts is None else tuple(Shift(*each) for each in line.shifts),
            tuple(sorted({*usual.closed_days, *line.closed_days})),
            tuple(sorted({*usual.closed_periods, *line.closed_periods})),
            downtime=tuple(sorted(set(line.downtime))),
        )
        for line in lines
    )
    return replace(usual, lines=tuple(hours))


class LineClock(NamedTuple):
    """The map between the plant's working minutes and one line's own."""

    plant: Calendar | None
    calendar: Calendar | None

    @property
    def is_own(self) -> bool:
        return self.plant is not None and self.plant.has_unlike_lines

    @property
    def without_downtime(self) -> "LineClock":
        return LineClock(self.plant, self.calendar and replace(self.calendar, downtime=()))

    def to_line(self, minutes: Floats) -> Floats:
        """What lies before the start, and what is no finite number, stays."""
        return self._mapped(minutes, self.plant, self.calendar, ending=False)

    def to_plant(self, minutes: Floats, *, ending: bool = False) -> Floats:
        return self._mapped(minutes, self.calendar, self.plant, ending)

    def is_open(self, minutes: Floats) -> Flags:
        return np.asarray(np.abs(self.to_plant(self.to_line(minutes)) - minutes) < 1e-5)

    def _mapped(
        self, minutes: Floats, source: Calendar | None, target: Calendar | None, ending: bool
    ) -> Floats:
        if not (source and target and self.is_own):
            return minutes
        mapped = minutes.copy()
        real = np.isfinite(minutes) & ((minutes > TIME_NOISE) if ending else (minutes >= 0))
        mapped[real] = target.to_working(source.to_elapsed(minutes[real], ending=ending))
        return mapped
