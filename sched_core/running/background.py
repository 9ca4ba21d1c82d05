"""Work in a thread of its own, which waits its turn and can be stopped."""

from abc import ABC, abstractmethod
from threading import Event, Thread

from sched_core.running.compiling import Compiler
from sched_core.running.cores import give_way
from sched_core.running.queue import Queue, Ticket


class Background(ABC):
    def __init__(self) -> None:
        self._stop, self._done = Event(), Event()
        self._ticket: Ticket | None = None

    def start(self, queue: Queue | None = None, compiler: Compiler | None = None) -> None:
        """With a `compiler`, it waits for its kernels, and gives way to other threads."""
        self._ticket = ticket = (queue or Queue()).join()

        def work() -> None:
            try:
                with ticket.turn(self._stop):
                    if compiler:
                        self._get_kernels_from(compiler)
                        give_way()
                    if not self._stop.is_set():
                        self._work()
            finally:
                self._done.set()

        Thread(target=work, daemon=True).start()

    def _get_kernels_from(self, compiler: Compiler) -> None:
        """Those of a first run. The work compiles what else it needs."""
        compiler.load()
        while not (compiler.ready.wait(0.1) or self._stop.is_set()):
            pass

    @abstractmethod
    def _work(self) -> None: ...

    @property
    def place(self) -> int:
        """In the queue; 0 if it is not waiting there."""
        return self._ticket.place if self._ticket else 0

    @property
    def is_running(self) -> bool:
        return not self._done.is_set()

    @property
    def is_stopping(self) -> bool:
        return self._stop.is_set() and self.is_running

    def stop(self) -> None:
        """End soon. What has been found is kept."""
        self._stop.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether it has ended."""
        return self._done.wait(seconds)
