"""One run's budget, clock and findings: all that a search is handed besides its parameters."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from threading import Event

import moocore
import numpy as np

from sched_core.algorithms.archive import Archive, make_archive, offer_order, orders_of, points_of
from sched_core.errors import InputError, check_number
from sched_core.model.arrays import Floats, Order
from sched_core.model.evaluation import Problem, make_problem
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing, objective_of, pricing_for
from sched_core.model.result import Frame, Proof, Snapshot
from sched_core.model.schedule import Schedule
from sched_core.planning.openings import laid_out, sequences_of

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


def best_of(schedules: list[Schedule]) -> tuple[Schedule, ...]:
    """The non-dominated ones. Of equals it keeps the least changeover time, and then the first."""
    found = sorted(schedules, key=lambda each: (each.twt, each.spent, each.setup_minutes))
    best = moocore.is_nondominated([(each.twt, each.spent) for each in found]) if found else []
    return tuple(each for each, is_best in zip(found, best, strict=True) if is_best)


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
        pricing: Pricing | None = None,
        start: Schedule | None = None,
    ) -> None:
        self._started = time.thread_time()
        self._cancel = cancel
        self._report = report
        self._next_report = 0.0
        self.instance, self.machine, self.pricing, self.budget = instance, machine, pricing, budget
        self.start = start  # The plan to search from.
        self.objective = objective_of(pricing, instance)
        self.iteration_limit = budget.iterations or UNLIMITED_ITERATIONS
        # A search on whole plans replaces the archive of sequences, and says how its rows are read.
        self.read: Callable[[Order], Schedule] = self._read_sequence
        self.closest: Order | None = None  # The row that comes nearest to keeping the rules.
        self.iterations = 0
        self.evaluations = 0
        self.history: list[Snapshot] = []
        self.proof = Proof()
        self.pheromones: dict[str, Floats] = {}
        self.frames: list[Frame] = []

    @cached_property
    def problem(self) -> Problem:
        return make_problem(self.instance, self.machine, self.objective)

    @cached_property
    def archive(self) -> Archive:
        if self.problem.dispatcher:
            self.closest = self.problem.dispatcher.closest
        archive = make_archive(self.problem)
        if self.start:
            by_time = self.start.order[np.argsort(self.start.starts, kind="stable")]
            offer_order(archive, self.problem, by_time.astype(np.uint16))
        return archive

    @property
    def has_front(self) -> bool:
        return "archive" in vars(self) and bool(self.archive.size[0])

    def front(self) -> tuple[Schedule, ...]:
        return tuple(map(self.read, orders_of(self.archive))) if self.has_front else ()

    @property
    def valid_starts(self) -> list[Schedule]:
        return [self.start] if self.start and not self.start.breaches else []

    def front_with_start(self) -> tuple[Schedule, ...]:
        return best_of([*self.valid_starts, *self.front()]) if self.start else self.front()

    def _read_sequence(self, order: Order) -> Schedule:
        lines = None
        if dispatcher := self.problem.dispatcher:
            offer_order(self.archive, self.problem, order.copy())  # It leaves the plan behind.
            order, lines = dispatcher.placed, dispatcher.lines
        return Schedule(self.instance, order, self.machine, None, self.pricing, lines)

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
        if self.has_front and (
            not self.history or self.seconds >= SNAPSHOT_GROWTH * self.history[-1].seconds
        ):
            self.record()
        if self._report and time.perf_counter() >= self._next_report:
            paused = time.thread_time()
            self._report(self)
            took = time.thread_time() - paused
            self._started += took
            self._next_report = time.perf_counter() + max(REPORT_SECONDS, 10 * took)
        return self.progress < 1 and not self.cancelled

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """For work that only shows the search."""
        paused = time.thread_time()
        yield
        self._started += time.thread_time() - paused

    @contextmanager
    def part(self, objective: str, share: float, show: Callable[["Run"], None]) -> Iterator["Run"]:
        """A price-blind run of its own on a share of this one's time, or on the same iterations.

        `show` sees it before each of this run's reports.
        """

        def report(part: Run) -> None:
            assert self._report
            with self.off_the_clock():
                show(part)
                self._report(self)

        seconds = self.budget.seconds and max(share * self.budget.seconds, 0.001)
        budget = replace(self.budget, seconds=seconds)
        part = Run(
            self.instance,
            self.machine,
            budget,
            self._cancel,
            self._report and report,
            pricing_for(objective),
            self.start
            and laid_out(
                self.instance, sequences_of(self.start), self.machine, pricing_for(objective)
            ),
        )
        yield part
        self.iterations = part.iterations
        self.evaluations += part.evaluations
        self.pheromones, self.frames = part.pheromones, part.frames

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
