"""Which line runs each job, and in what order: the part of a schedule that has no times."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sched_core.errors import LARGEST_NUMBER, InputError
from sched_core.model.arrays import Flags, Floats, Ints
from sched_core.model.instance import Instance
from sched_core.model.line import LineClock


@dataclass(frozen=True, eq=False, repr=False)
class Sequencing:
    """The jobs stand line by line. A position is an index into `order`; all arrays follow it."""

    instance: Instance
    order: Ints  # The job at each position, by its index in the instance.
    line_of: Ints  # The line at each position, by its index.

    @cached_property
    def _parts(self) -> list[tuple[int, slice]]:
        edges = np.searchsorted(self.line_of, range(len(self.instance.all_lines) + 1)).tolist()
        return [
            (line, slice(*span)) for line, span in enumerate(pairwise(edges)) if span[0] < span[1]
        ]

    def parts(self) -> list[tuple[int, slice]]:
        """Each line that is used, and its positions."""
        return self._parts

    def joined(self, values: Callable[[int, slice], NDArray[Any]]) -> NDArray[Any]:
        return np.concatenate([values(*part) for part in self._parts])

    @cached_property
    def _by_clock(self) -> list[tuple[LineClock, Ints]]:
        """The positions on each clock. Many lines share a few, and each mapping takes its time."""
        clocks, firsts = self.instance.clocks, self.instance.first_with_clock[self.line_of]
        return [(clocks[line], np.flatnonzero(firsts == line)) for line in set(firsts.tolist())]

    def in_line_minutes(self, minutes: Floats) -> Floats:
        mapped = np.empty(len(self.order))
        for clock, positions in self._by_clock:
            mapped[positions] = clock.to_line(minutes[positions])
        return mapped

    def in_plant_minutes(self, minutes: Floats, *, ending: bool = False) -> Floats:
        """From a time for each position in its line's own minutes."""
        mapped = np.empty(len(self.order))
        for clock, positions in self._by_clock:
            mapped[positions] = clock.to_plant(minutes[positions], ending=ending)
        return mapped

    def by_job(self, values: NDArray[Any]) -> NDArray[Any]:
        """From a value for each position."""
        return values[np.argsort(self.order)]

    @property
    def sequence(self) -> list[str]:
        """The jobs' names."""
        return [self.instance.jobs[index].name for index in self.order]

    @property
    def lines(self) -> list[str]:
        """The name of each job's line."""
        names = [line.name for line in self.instance.all_lines]
        return [names[index] for index in self.line_of]

    @property
    def line_labels(self) -> list[str | None]:
        """The same, but None where there is only one line."""
        labels = self.instance.line_labels
        return [labels[index] for index in self.line_of]

    def on_line(self, position: int) -> str:
        """To add to a sentence about that job: " on L2", or nothing where there is one line."""
        label = self.instance.line_labels[self.line_of[position]]
        return f" on {label}" if label else ""

    @property
    def is_first(self) -> Flags:
        """On its line."""
        return np.asarray(np.diff(self.line_of, prepend=-1) > 0)

    @property
    def minutes(self) -> Floats:
        return self.instance.line_minutes[self.line_of, self.order]

    def changeovers(self, what: str) -> NDArray[Any]:
        """The "minutes", "kwh" or "forbidden" before each job."""
        lines = self.instance.all_lines
        return self.joined(lambda line, part: lines[line].table.along(self.order[part], what))

    @cached_property
    def _setups(self) -> Floats:
        """Kept where it takes a look-up for each line."""
        return self.changeovers("minutes")

    @property
    def setups(self) -> Floats:
        """The minutes of setup before each job."""
        return self._setups.copy() if self.instance.has_lines else self.changeovers("minutes")

    @property
    def setup_kwh(self) -> Floats:
        """The changeover's own energy before each job."""
        return self.changeovers("kwh")


def checked_order(instance: Instance, order: ArrayLike) -> NDArray[Any]:
    given = np.asarray(order)
    if given.ndim != 1 or not np.array_equal(np.sort(given), np.arange(len(instance))):
        raise InputError(f"The order must hold each of 0 to {len(instance) - 1} once.")
    return given


def checked_starts(instance: Instance, starts: ArrayLike) -> Floats:
    times = np.asarray(starts, float)
    if not (times.shape == (len(instance),) and (np.abs(times) <= LARGEST_NUMBER).all()):
        raise InputError(f"The starts must be {len(instance)} numbers of minutes.")
    return times


def line_numbers(instance: Instance, order: Ints, given: ArrayLike) -> Ints:
    """From the name or index of each job's line, which must be able to run it."""
    lines = np.asarray(given)
    names = [line.name for line in instance.lines]
    if lines.dtype.kind == "U":
        lines = np.array([names.index(name) if name in names else -1 for name in lines.flat])
    if (
        lines.shape != order.shape
        or lines.dtype.kind not in "iu"
        or not ((lines >= 0) & (lines < len(names))).all()
    ):
        raise InputError(f"Each job needs one of the lines {', '.join(names)}.")
    for at in np.flatnonzero(np.isnan(instance.line_minutes[lines, order])):
        raise InputError(f"{names[lines[at]]} cannot run job {instance.jobs[order[at]].name}.")
    return lines.astype(np.int64)
