"""Getting all kernels ready without holding up the program that needs them."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread

from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.solve import compile_kernels
from sched_core.jit import cache_folder, has_cache

# What a first visit needs comes first. A search that needs more sooner compiles it itself.
STAGES = {
    "plain": {},
    "priced": {"is_priced": True},
    "shop": {"is_shop": True},
}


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
        for stage in STAGES:
            _compile_elsewhere(stage)


def _marker(stage: str) -> Path:
    return cache_folder() / f"complete-{stage}"


def _compile_elsewhere(stage: str) -> None:
    """If this fails, the kernels are compiled where they are needed."""
    if has_cache() and not _marker(stage).exists():
        command = [sys.executable, "-m", __name__, stage]
        subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)


def _compile(stage: str) -> None:
    for algorithm in ALGORITHMS:
        compile_kernels(algorithm, **STAGES[stage])
    with suppress(OSError):
        _marker(stage).touch()


if __name__ == "__main__":
    for name in sys.argv[1:] or STAGES:
        _compile(name)
