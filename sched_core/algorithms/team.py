"""A search on one or more threads, each with its own archive."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from copy import deepcopy
from threading import Event

from sched_core.algorithms.archive import Archive, merge
from sched_core.algorithms.run import Run

ITERATIONS_A_ROUND = 16
SHARED_ROUND_STRETCH = 8  # Threads wait for each other when a round ends, so theirs are longer.
# One thread's search. Given an archive, the run's progress and a count, it makes so many anneals
# and returns the moves tried. Calling a kernel takes a tenth as long as a short anneal.
Worker = Callable[[Archive, float, int], int]


class Team:
    """The calling thread is its first worker, and works on `archive` itself. The others, its
    helpers, work on copies that are merged after each round. An iteration is one anneal by each.

    Use it in a `with`, which ends the helpers' threads.
    """

    def __init__(self, run: Run, archive: Archive, workers: list[Worker]) -> None:
        self._run, self._archive = run, archive
        self._own, *self._helpers = workers
        self._copies = [deepcopy(archive) for _ in self._helpers]
        self._threads = ThreadPoolExecutor(len(workers), "greensched-anneal")
        if self._helpers:
            with run.off_the_clock():  # Only threads need it, so it may be compiled here.
                merge(self._copies[0], archive)

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown()

    def rounds(self) -> Iterator[int]:
        """The iterations of each round, until the run ends."""
        run = self._run
        if not run.budget.iterations:
            yield from run.slices(stretch=SHARED_ROUND_STRETCH if self._helpers else 1)
            return
        yield ITERATIONS_A_ROUND
        while run.goes_on():
            yield ITERATIONS_A_ROUND

    def work(self, iterations: int) -> None:
        run = self._run
        iterations = min(iterations, run.iteration_limit - run.iterations)
        progress = run.progress
        with self.helping(iterations):
            run.evaluations += self._own(self._archive, progress, iterations)
        run.iterations += iterations

    @contextmanager
    def helping(self, iterations: int = 0) -> Iterator[None]:
        """The helpers anneal during the block. On an iteration budget each does exactly
        `iterations`, so that the run can be repeated; on a time budget none stands waiting."""
        run, done = self._run, Event()
        progress = run.progress

        def help_with(worker: Worker, archive: Archive) -> int:
            if run.budget.iterations:
                return worker(archive, progress, iterations)
            tried = 0
            while not done.is_set():
                tried += worker(archive, progress, 1)
            return tried

        for copy in self._copies:
            merge(copy, self._archive)
        pairs = zip(self._helpers, self._copies, strict=True)
        futures = [self._threads.submit(help_with, *pair) for pair in pairs]
        try:
            yield
        finally:
            done.set()
        for future, copy in zip(futures, self._copies, strict=True):
            run.evaluations += future.result()
            merge(self._archive, copy)
