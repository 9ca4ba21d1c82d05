"""One run's budget, clock and findings: all that a search is handed besides its parameters."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from threading import Event

import numpy as np

from sched_core.algorithms.archive import make_archive, points_of
from sched_core.errors import InputError, check_number
from sched_core.model.arrays import Floats
from sched_core.model.evaluation import make_problem
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.result import Proof, Snapshot

SLICE_SECONDS = 0.02
REPORT_SECONDS = 0.2
# Snapshots thin out as a run goes on, so a long run's history stays small.
SNAPSHOT_GROWTH = 1.15
UNLIMITED_ITERATIONS = 2**62
MAX_THREADS = 256


@dataclass(frozen=True)
class Budget:
    """When a run ends, and how it starts. With neither limit, the algorithm's own applies."""

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 1
    threads: int = 1

    def __post_init__(self) -> None:
        if self.seconds is not None and self.iterations is not None:
            raise InputError("Give either seconds or iterations, not both.")
        if self.seconds is not None:
            check_number("seconds", self.seconds, 0.001)
        if self.iterations is not None:
            check_number("iterations", self.iterations, 1, whole=True)
        check_number("seed", self.seed, 0, 2**64, whole=True)
        check_number("threads", self.threads, 1, MAX_THREADS, whole=True)


class Run:
    """The clock is the processor time of the calling thread, so runs that share cores get equal
    amounts of search, whatever else the computer does."""

    def __init__(
        self,
        instance: Instance,
        machine: Machine,
        budget: Budget,
        cancel: Event | None = None,
        report: Callable[["Run"], None] | None = None,
    ) -> None:
        self._started = time.thread_time()
        self._cancel = cancel
        self._report = report
        self._next_report = 0.0
        self.budget = budget
        self.iteration_limit = budget.iterations or UNLIMITED_ITERATIONS
        self.problem = make_problem(instance, machine)
        self.archive = make_archive(self.problem)
        self.iterations = 0
        self.evaluations = 0
        self.history: list[Snapshot] = []
        self.proof = Proof()
        self.pheromones: dict[str, Floats] = {}

    @property
    def seconds(self) -> float:
        return time.thread_time() - self._started

    @property
    def seconds_left(self) -> float:
        return (self.budget.seconds or math.inf) - self.seconds

    @property
    def progress(self) -> float:
        if self.budget.seconds:
            return min(1.0, self.seconds / self.budget.seconds)
        return min(1.0, self.iterations / self.iteration_limit)

    @property
    def cancelled(self) -> bool:
        return self._cancel is not None and self._cancel.is_set()

    def goes_on(self) -> bool:
        """Record and report the front, then say whether to search on. Call it between slices."""
        if self.archive.size[0]:
            if not self.history or self.seconds >= SNAPSHOT_GROWTH * self.history[-1].seconds:
                self.record()
            if self._report and time.perf_counter() >= self._next_report:
                paused = time.thread_time()
                self._report(self)
                took = time.thread_time() - paused
                self._started += took
                self._next_report = time.perf_counter() + max(REPORT_SECONDS, 10 * took)
        return self.progress < 1 and not self.cancelled

    @contextmanager
    def part(
        self, instance: Instance, machine: Machine, share: float, show: Callable[["Run"], None]
    ) -> Iterator["Run"]:
        """A run of its own on a share of this one's time, or on the same iterations.

        `show` sees it before each of this run's reports.
        """

        def report(part: Run) -> None:
            assert self._report
            paused = time.thread_time()
            show(part)
            self._report(self)
            self._started += time.thread_time() - paused

        seconds = self.budget.seconds and max(share * self.budget.seconds, 0.001)
        budget = replace(self.budget, seconds=seconds)
        part = Run(instance, machine, budget, self._cancel, self._report and report)
        yield part
        self.iterations = part.iterations
        self.evaluations += part.evaluations
        self.pheromones = part.pheromones

    def record(self) -> None:
        points = points_of(self.archive) / np.array([1.0, 60.0])
        self.history.append(Snapshot(self.seconds, self.iterations, points))

    def slices(self, stretch: float = 1) -> Iterator[int]:
        """Yield amounts of work, in the caller's unit, of about `stretch` × `SLICE_SECONDS`.

        Compiled code has no clock, so time and Stop are checked in between. A kernel's result
        must not depend on where it is cut. There is always a first slice, so always a front.
        """
        work = 1
        while True:
            began = time.perf_counter()
            yield work
            took = max(time.perf_counter() - began, 1e-6)
            if not self.goes_on():
                return
            wanted = min(stretch * SLICE_SECONDS, self.seconds_left, max(self.seconds / 4, 0.001))
            work = max(1, min(4 * work, int(work * wanted / took)))
