"""Getting kernels ready without holding up the program that needs them.

Compiling holds Python's lock most of the time, so worker processes do it and fill the cache, from
which the program then loads. They take one task at a time, first those that a search waits for.
"""

import gc
import os
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from threading import Condition, Event, Thread
from typing import NamedTuple

from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.solve import compile_kernels, kinds_of
from sched_core.jit.folder import cache_folder, has_cache
from sched_core.model.instance import Instance
from sched_core.model.pricing import Pricing
from sched_core.running.cores import BACKGROUND_NICENESS, local_cores

MOST_WORKERS = 4  # Each takes about 400 MB.
DONE = "compiled"


class Task(NamedTuple):
    """The arguments of `compile_kernels`."""

    algorithm: str
    jobs: int = 0  # The size of one of the algorithm's toys. A shop needs the same at any size.
    kinds: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " ".join([self.algorithm, str(self.jobs), *sorted(self.kinds)])

    @classmethod
    def parse(cls, text: str) -> "Task":
        algorithm, jobs, *kinds = text.split()
        return cls(algorithm, int(jobs), tuple(kinds))

    @property
    def marker(self) -> Path:
        return cache_folder() / f"{DONE} {self}"

    def overlaps(self, other: "Task") -> bool:
        """The searches on plans share most kernels, so one had better follow the other."""
        return self.kinds == other.kinds and all(
            "is_shop" in each.kinds and ALGORITHMS[each.algorithm].shop_search
            for each in (self, other)
        )

    def compile(self) -> None:
        compile_kernels(self.algorithm, jobs=self.jobs or None, **dict.fromkeys(self.kinds, True))


def _tasks(algorithms: Iterable[str], *kinds: str, jobs: int | None = None) -> list[Task]:
    """For problems of so many jobs, or of any size."""
    kinds = tuple(sorted(kinds))
    if "is_shop" in kinds:
        return [Task(algorithm, 0, kinds) for algorithm in algorithms]
    return [
        Task(algorithm, toy, kinds)
        for algorithm in algorithms
        for toy, sizes in ALGORITHMS[algorithm].toys
        if jobs is None or jobs in sizes
    ]


def tasks_for(algorithm: str, instance: Instance, pricing: Pricing | None) -> list[Task]:
    kinds = [kind for kind, applies in kinds_of(instance, pricing).items() if applies]
    return _tasks([algorithm], *kinds, jobs=len(instance))


# The quickest come first, to show something soon. On a shop the slowest does, to end soon.
FIRST_RUN = _tasks(["iaco", "nsga2", "auto", "iaco-plus"], jobs=100)
FIRST_SHOP_RUN = _tasks(["auto", "iaco", "nsga2", "iaco-plus"], "is_shop")
EVERY_TASK = list(
    dict.fromkeys(
        [
            *FIRST_RUN,
            *FIRST_SHOP_RUN,
            *_tasks(["auto"], "is_shop", "is_tied"),  # The longest, and many plants need it.
            *_tasks(ALGORITHMS),
            *(Task(name, 0) for name in ALGORITHMS),  # With what only threads need.
            *_tasks(ALGORITHMS, "is_shop"),
            *_tasks(ALGORITHMS, "is_priced", jobs=100),
            *_tasks(ALGORITHMS, "is_shop", "is_tied"),
            *_tasks(ALGORITHMS, "is_shop", "is_tied", "is_priced"),
            *_tasks(ALGORITHMS, "is_shop", "is_priced", "is_metered"),
        ]
    )
)


class _Worker:
    """A process that ends once its input does, and so also when the program is killed."""

    def __init__(self, gives_way: bool) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-m", __spec__.name, "worker"], cwd=Path(__file__).parents[2],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
        )  # fmt: skip
        if gives_way and hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._process.pid, BACKGROUND_NICENESS)

    def do(self, task: Task) -> None:
        """Raises OSError if the process has ended."""
        assert self._process.stdin and self._process.stdout
        print(task, file=self._process.stdin, flush=True)
        if f"{DONE}\n" not in self._process.stdout:  # HiGHS now and then prints lines of its own.
            raise ChildProcessError

    def end(self) -> None:
        self._process.kill()
        with suppress(OSError):
            self._process.communicate()


class Compiler:
    """What a worker fails to compile, or cannot cache, is compiled where it is needed."""

    def __init__(self, *, gives_way: bool = True) -> None:
        """If it `gives_way`, its workers have a search's low priority, and leave a core free once
        the first runs are provided for."""
        self.ready = Event()  # This process has loaded the kernels of a first run.
        self._gives_way, self._cores = gives_way, min(max(local_cores(), 2), MOST_WORKERS)
        self._changed = Condition()
        self._is_started = self._is_loading = False
        self._queue: list[Task] = []
        self._running: set[Task] = set()
        self._awaited: set[Task] = set()
        self._ended: set[Task] = set()
        self._idle: list[_Worker] = []

    def start(self) -> None:
        """Begin to compile what the cache lacks. Only the first call counts."""
        with self._changed:
            if not self._is_started:
                self._is_started = True
                if has_cache():
                    self._queue = [task for task in EVERY_TASK if not task.marker.exists()]
                self._hand_out()

    def load(self) -> None:
        """Load a first run's kernels in the background as they come, so that it need not."""

        def work() -> None:
            try:
                for task in FIRST_RUN:
                    self.wait_for([task])
                    task.compile()
            finally:
                self.ready.set()

        self.start()
        with self._changed:
            if not self._is_loading:
                self._is_loading = True
                Thread(target=work, name="greensched-load", daemon=True).start()

    def ask_for(self, tasks: Iterable[Task]) -> None:
        """Put these before all that nobody waits for."""
        self.start()
        with self._changed:
            if not (self._queue or self._running):  # The cache is as full as it will get.
                return
            for task in tasks:
                self._awaited.add(task)
                if not (self.lacks([task]) or task in self._ended or task.marker.exists()):
                    self._queue.append(task)
            self._hand_out()

    def lacks(self, tasks: Iterable[Task]) -> bool:
        """Whether a worker is at one of them, or is still to take it."""
        with self._changed:
            return any(task in self._running or task in self._queue for task in tasks)

    @property
    def is_compiling(self) -> bool:
        """For a first run."""
        self.start()
        return self.lacks(FIRST_RUN)

    def wait_for(self, tasks: list[Task], stop: Event | None = None) -> None:
        with self._changed:
            while self.lacks(tasks) and not (stop and stop.is_set()):
                self._changed.wait(0.1)

    def _has_room_for(self, task: Task) -> bool:
        if any(map(task.overlaps, self._running)):
            return False
        if task in self._awaited:  # It does not wait for the end of a task that could have waited.
            return len(self._running & self._awaited) < self._cores
        is_urgent = task in FIRST_RUN or task in FIRST_SHOP_RUN or not self._gives_way
        return len(self._running) < (self._cores if is_urgent else self._cores // 2)

    def _hand_out(self) -> None:
        for task in sorted(self._queue, key=lambda each: each not in self._awaited):
            if self._has_room_for(task):
                self._queue.remove(task)
                self._running.add(task)
                worker = self._idle.pop() if self._idle else None
                Thread(target=self._have_done, args=(task, worker), daemon=True).start()
        while self._idle and not self._running:
            self._idle.pop().end()

    def _have_done(self, task: Task, worker: _Worker | None) -> None:
        try:
            worker = worker or _Worker(self._gives_way)
            worker.do(task)
        except OSError:
            if worker:
                worker.end()
            worker = None
        with self._changed:
            self._idle += filter(None, [worker])
            self._running.remove(task)
            self._ended.add(task)
            self._hand_out()
            self._changed.notify_all()


COMPILER = Compiler()  # The dashboard's, which `greensched app` starts before its server.


def _work_through(lines: Iterable[str]) -> None:
    gc.disable()  # numba makes millions of objects, and looking through them took a tenth longer.
    for task in map(Task.parse, lines):
        task.compile()
        with suppress(OSError):
            task.marker.touch()
        print(f"\n{DONE}", flush=True)
        gc.collect()
        gc.freeze()


def main(arguments: list[str]) -> None:
    """With no arguments, fill the whole cache for someone who waits for it, as `make test` does."""
    if arguments == ["worker"]:
        _work_through(sys.stdin)
        return
    compiler = Compiler(gives_way=False)
    compiler.start()
    compiler.wait_for(EVERY_TASK)


if __name__ == "__main__":
    main(sys.argv[1:])
