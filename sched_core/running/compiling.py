"""Getting all kernels ready without holding up the program that needs them."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread

from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.solve import compile_kernels, compile_priced_kernels
from sched_core.jit import cache_folder, has_cache


class Compiler:
    """Compiling holds Python's lock most of the time, so another process does it and fills the
    cache, from which this one then loads."""

    def __init__(self) -> None:
        self.ready = Event()
        self._is_first_start = not _marker().exists()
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
            if self._is_first_start and has_cache():
                # If this fails, the kernels are compiled here, below.
                command = [sys.executable, "-m", __name__]
                subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
            _compile_all()
        finally:
            self.ready.set()


def _marker() -> Path:
    return cache_folder() / "complete"


def _compile_all() -> None:
    for algorithm in ALGORITHMS:
        compile_kernels(algorithm)
    compile_priced_kernels()
    with suppress(OSError):
        _marker().touch()


if __name__ == "__main__":
    _compile_all()
