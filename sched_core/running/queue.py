"""A bounded queue for the processor, first come first served."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition, Event

from sched_core.errors import InputError


class Ticket:
    def __init__(self, line: list["Ticket"], changed: Condition, slots: int) -> None:
        self._line, self._changed, self._slots = line, changed, slots

    @property
    def place(self) -> int:
        """1 for the next to start; 0 once it is no longer waiting."""
        with self._changed:
            return max(0, self._line.index(self) + 1 - self._slots) if self in self._line else 0

    @contextmanager
    def turn(self, stop: Event) -> Iterator[None]:
        """Wait for a slot, or until `stop` is set, and leave the queue after the block."""
        try:
            with self._changed:
                while self.place and not stop.is_set():
                    self._changed.wait(0.1)
            yield
        finally:
            with self._changed:
                self._line.remove(self)
                self._changed.notify_all()


class Queue:
    def __init__(self, slots: int = 1, most_waiting: int = 0) -> None:
        self._slots, self._most_waiting = slots, most_waiting
        self._line: list[Ticket] = []
        self._changed = Condition()

    def join(self) -> Ticket:
        with self._changed:
            if len(self._line) >= self._slots + self._most_waiting:
                raise InputError(
                    f"The server is busy: {self._most_waiting} searches are already waiting. "
                    "Try again in a minute."
                )
            self._line.append(Ticket(self._line, self._changed, self._slots))
            return self._line[-1]
