"""Work in a thread of its own, which waits its turn and can be stopped."""

import os
import sys
from abc import ABC, abstractmethod
from contextlib import suppress
from threading import Event, Thread, get_native_id

from sched_core.running.queue import Queue, Ticket

BACKGROUND_NICENESS = 10


class Background(ABC):
    def __init__(self) -> None:
        self._stop, self._done = Event(), Event()
        self._ticket: Ticket | None = None

    def start(self, queue: Queue | None = None, ready: Event | None = None) -> None:
        """With `ready`, it waits for that, and then gives way to the program's other threads."""
        self._ticket = ticket = (queue or Queue()).join()

        def work() -> None:
            try:
                with ticket.turn(self._stop):
                    while ready and not (ready.wait(0.1) or self._stop.is_set()):
                        pass
                    if ready:
                        _give_way()
                    if not self._stop.is_set():
                        self._work()
            finally:
                self._done.set()

        Thread(target=work, daemon=True).start()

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


def _give_way() -> None:
    if sys.platform == "linux":  # Elsewhere a priority is the whole process's.
        with suppress(OSError):  # Threads that this one starts inherit it.
            os.setpriority(os.PRIO_PROCESS, get_native_id(), BACKGROUND_NICENESS)
