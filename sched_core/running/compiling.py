"""Getting all kernels ready without holding up the program that needs them."""

import os
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread

from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.solve import compile_kernels
from sched_core.jit.folder import cache_folder, has_cache

KINDS = {
    "plain": {},
    "priced": {"is_priced": True},
    "shop": {"is_shop": True},
    "tied": {"is_tied": True, "is_priced": True},
    "metered": {"is_shop": True, "is_priced": True, "is_metered": True},
}
ANNEALING = ["auto", "exact"]  # About half of the work.
OTHERS = [name for name in ALGORITHMS if name not in ANNEALING]
# The kinds and algorithms of each process. A first visit needs only the first stage, and a search
# that needs more sooner compiles it itself.
STAGES = {
    "plain": [["plain", *ANNEALING], ["plain", *OTHERS]],
    "rest": [["priced,shop,tied,metered", *ANNEALING], ["shop,priced,tied,metered", *OTHERS]],
}
USUAL_PRIORITY, LOW_PRIORITY = "usual", "low"


class Compiler:
    """Compiling holds Python's lock most of the time, so another process does it and fills the
    cache, from which this one then loads."""

    def __init__(self) -> None:
        self.ready = Event()
        self._is_first_start = not _marker("plain").exists()
        self._started = Lock()

    def start(self) -> None:
        """Only the first call counts."""
        if self._started.acquire(blocking=False):
            Thread(target=self._work, name="greensched-compile", daemon=True).start()

    @property
    def is_compiling(self) -> bool:
        return self._is_first_start and not self.ready.is_set()

    def _work(self) -> None:
        try:
            _compile_elsewhere("plain")
            _compile("plain")
        finally:
            self.ready.set()
        _compile_elsewhere("rest", gives_way=True)  # Nobody waits for these yet.


def _marker(stage: str) -> Path:
    return cache_folder() / f"complete-{stage}"


def _compile_elsewhere(stage: str, *, gives_way: bool = False) -> None:
    """If this fails, the kernels are compiled where they are needed."""
    if has_cache() and not _marker(stage).exists():
        priority = LOW_PRIORITY if gives_way else USUAL_PRIORITY
        commands = (
            [sys.executable, "-m", __spec__.name, priority, *work] for work in STAGES[stage]
        )
        quiet = subprocess.DEVNULL
        processes = [
            subprocess.Popen(each, cwd=Path(__file__).parents[2], stdout=quiet, stderr=quiet)
            for each in commands
        ]
        if not any([each.wait() for each in processes]):  # noqa: C419 (all must end)
            with suppress(OSError):
                _marker(stage).touch()


def _compile(kind: str, algorithms: Iterable[str] = ALGORITHMS) -> None:
    for algorithm in algorithms:
        compile_kernels(algorithm, **KINDS[kind])


def main(arguments: list[str]) -> None:
    """With no arguments, fill the whole cache for someone who waits for it, as `make test` does.
    With them, be one of the processes of `_compile_elsewhere`."""
    if not arguments:
        for stage in STAGES:
            _compile_elsewhere(stage)
        return
    priority, kinds, *algorithms = arguments
    if priority == LOW_PRIORITY and hasattr(os, "nice"):
        os.nice(19)
    for kind in kinds.split(","):
        _compile(kind, algorithms)


if __name__ == "__main__":
    main(sys.argv[1:])
