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
# Makes so many anneals at that progress, and returns the moves tried. Calling a kernel takes a
# tenth as long as a short anneal.
Step = Callable[[Archive, float, int], int]


class Team:
    """The calling thread is its first worker. An iteration is one step by each."""

    def __init__(self, run: Run, helpers: ThreadPoolExecutor, steps: list[Step]) -> None:
        self._run, self._helpers, self._steps = run, helpers, steps
        self._archives = [deepcopy(run.archive) for _ in steps[1:]]
        if self._archives:
            with run.off_the_clock():  # Only threads need it, so it may be compiled here.
                merge(self._archives[0], run.archive)

    def rounds(self) -> Iterator[int]:
        """The iterations of each round, until the run ends."""
        run = self._run
        if not run.budget.iterations:
            yield from run.slices(stretch=SHARED_ROUND_STRETCH if self._archives else 1)
            return
        yield ITERATIONS_A_ROUND
        while run.goes_on():
            yield ITERATIONS_A_ROUND

    def work(self, iterations: int) -> None:
        run = self._run
        iterations = min(iterations, run.iteration_limit - run.iterations)
        progress = run.progress
        with self.helping(iterations):
            run.evaluations += self._steps[0](run.archive, progress, iterations)
        run.iterations += iterations

    @contextmanager
    def helping(self, iterations: int = 0) -> Iterator[None]:
        """The other threads anneal during the block. On an iteration budget each does exactly
        `iterations`, so that the run can be repeated; on a time budget none stands waiting."""
        run, done = self._run, Event()
        progress, counted = run.progress, run.budget.iterations is not None

        def help_with(step: Step, archive: Archive) -> int:
            tried = step(archive, progress, iterations) if counted else 0
            while not (counted or done.is_set()):
                tried += step(archive, progress, 1)
            return tried

        for archive in self._archives:
            merge(archive, run.archive)
        pairs = zip(self._steps[1:], self._archives, strict=True)
        helpers = [self._helpers.submit(help_with, *pair) for pair in pairs]
        try:
            yield
        finally:
            done.set()
        for helper, archive in zip(helpers, self._archives, strict=True):
            run.evaluations += helper.result()
            merge(run.archive, archive)
