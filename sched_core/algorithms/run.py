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

from sched_core.algorithms.archive import Archive, points_of
from sched_core.algorithms.clock import Stopwatch
from sched_core.algorithms.findings import Findings, SequenceFindings
from sched_core.errors import InputError, check_number
from sched_core.model.arrays import Floats
from sched_core.model.evaluation import Problem, make_problem
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing, objective_of
from sched_core.model.result import Frame, Proof, Snapshot
from sched_core.model.schedule import Schedule

LEAST_SECONDS = 0.001
SLICE_SECONDS = 0.02
REPORT_SECONDS = 0.2
SEARCH_PER_REPORT = 12  # A slow report comes less often: after so many times its processor time.
# Snapshots thin out as a run goes on, so a long run's history stays small.
SNAPSHOT_GROWTH = 1.15
FIRST_PLANS_SHARE = 0.2  # The most of a budget that a search gives to dispatching rules.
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
            check_number("seconds", self.seconds, LEAST_SECONDS)
        if self.iterations is not None:
            check_number("iterations", self.iterations, 1, whole=True)
        check_number("seed", self.seed, 0, 2**64, whole=True)
        check_number("threads", self.threads, 1, MAX_THREADS, whole=True)


def best_of(schedules: list[Schedule]) -> tuple[Schedule, ...]:
    """The non-dominated ones. Of equals it keeps the least changeover time, and then the first."""
    found = sorted(schedules, key=lambda each: (each.time_score, each.spent, each.setup_minutes))
    best = (
        moocore.is_nondominated([(each.time_score, each.spent) for each in found]) if found else []
    )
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
        self._stopwatch = Stopwatch()
        self._seconds_off_the_clock = 0.0
        self._cancel = cancel
        self._report = report
        self._next_report = self._seconds_before_report = 0.0
        self.instance, self.machine, self.pricing, self.budget = instance, machine, pricing, budget
        self.start = start  # The plan to search from.
        self.objective = objective_of(pricing, instance)
        self.iteration_limit = budget.iterations or UNLIMITED_ITERATIONS
        self.findings: Findings | None = None  # Until the search begins; see `keep`.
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
        """Of sequences, beginning with the plan to search from. Asking for it makes it the run's
        findings, so a search on whole plans never does."""
        findings = SequenceFindings(self.problem, self.instance, self.machine, self.pricing)
        if self.start:
            findings.offer_schedule(self.start)
        self.keep(findings)
        return findings.archive

    def keep(self, findings: Findings) -> None:
        """Report and answer from these, for the rest of the run."""
        if self.findings is not None:
            raise RuntimeError("A run has one archive. Give another search a `part` of the run.")
        self.findings = findings

    @property
    def has_front(self) -> bool:
        return self.findings is not None and bool(self.findings.archive.size[0])

    def front(self) -> tuple[Schedule, ...]:
        return self.findings.front() if self.findings else ()

    def points(self) -> Floats:
        """The front so far, in the units of `Result.points`."""
        assert self.findings
        return np.asarray(points_of(self.findings.archive) / (1.0, 60.0))

    @property
    def valid_starts(self) -> list[Schedule]:
        """The plan to search from, if there is one and it keeps the rules."""
        return [self.start] if self.start and not self.start.breaches else []

    def front_with_start(self) -> tuple[Schedule, ...]:
        return best_of([*self.valid_starts, *self.front()]) if self.start else self.front()

    @property
    def seconds(self) -> float:
        return self._stopwatch.seconds - self._seconds_off_the_clock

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
            not self.history or self.seconds > SNAPSHOT_GROWTH * self.history[-1].seconds
        ):
            self.history.append(Snapshot(self.seconds, self.iterations, self.points()))
        is_due = time.perf_counter() >= self._next_report
        if self._report and is_due and self.seconds >= self._seconds_before_report:
            reporting = Stopwatch()
            with self.off_the_clock():
                self._report(self)
            self._next_report = time.perf_counter() + REPORT_SECONDS
            self._seconds_before_report = self.seconds + SEARCH_PER_REPORT * reporting.seconds
        return self.progress < 1 and not self.cancelled

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """For work that only shows the search."""
        began = self._stopwatch.seconds
        yield
        self._seconds_off_the_clock += self._stopwatch.seconds - began

    @contextmanager
    def part(
        self, pricing: Pricing | None, share: float, show: Callable[["Run"], None] | None = None
    ) -> Iterator["Run"]:
        """A price-blind run of its own on a share of this one's time, or on the same iterations.

        `show` sees it before each of this run's reports.
        """

        def report(part: Run) -> None:
            assert self._report
            with self.off_the_clock():
                if show:
                    show(part)
                self._report(self)

        budget, start = self.budget, self.start and self.start.under(self.machine, pricing)
        if budget.seconds:
            budget = replace(budget, seconds=max(share * budget.seconds, LEAST_SECONDS))
        if start and not (pricing and pricing.may_wait):
            start = start.without_holds()
        reporter = report if self._report else None
        part = Run(self.instance, self.machine, budget, self._cancel, reporter, pricing, start)
        yield part
        self.iterations = part.iterations
        self.evaluations += part.evaluations
        self.pheromones, self.frames = part.pheromones, part.frames

    def slices(self, stretch: float = 1) -> Iterator[int]:
        """Yield amounts of work, in the caller's unit, of about `stretch` × `SLICE_SECONDS`.

        Compiled code has no clock, so time and Stop are checked in between. A kernel's result
        must not depend on where it is cut. There is always a first slice, so always a front.
        """
        work = 1
        while True:
            began = time.perf_counter()  # Stop waits for a slice by the wall clock.
            yield work
            took = max(time.perf_counter() - began, 1e-6)
            if not self.goes_on():
                return
            early = max(self.seconds / 4, LEAST_SECONDS)  # The first snapshots lie close together.
            wanted = min(stretch * SLICE_SECONDS, self.seconds_left, early)
            work = max(1, min(4 * work, int(work * wanted / took)))
