"""Several algorithms on one problem, side by side in the background."""

import logging
import os
import secrets
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, dataclass
from threading import Event, Thread, get_native_id

from sched_core.algorithms.registry import find_algorithm
from sched_core.algorithms.run import Budget
from sched_core.algorithms.solve import solve
from sched_core.errors import InputError
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.result import Result
from sched_core.model.settings import Settings

BACKGROUND_NICENESS = 10


@dataclass(frozen=True)
class Entry:
    label: str
    algorithm: str
    parameters: Settings


@dataclass(frozen=True)
class Plan:
    """Everything that a comparison's results depend on."""

    instance: Instance
    machine: Machine
    entries: tuple[Entry, ...]
    budget: Budget

    def __post_init__(self) -> None:
        if not self.entries:
            raise InputError("Choose at least one algorithm.")
        label, count = Counter(entry.label for entry in self.entries).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} algorithms have the label {label}. Give each its own.")
        for entry in self.entries:
            find_algorithm(entry.algorithm).check_size(len(self.instance))


class Comparison:
    """Starts a thread for each entry. Budgets count processor time, so all get the same.

    With `ready`, the threads wait for it, and then give way to the program's other threads.
    """

    def __init__(self, plan: Plan, ready: Event | None = None) -> None:
        self.plan = plan
        self.id = secrets.token_hex(8)
        self.failures: dict[str, str] = {}
        self._latest: dict[str, Result] = {}
        self._stop = Event()
        self._threads = {
            entry.label: Thread(target=self._work, args=(entry, ready), daemon=True)
            for entry in plan.entries
        }
        for thread in self._threads.values():
            thread.start()

    @property
    def results(self) -> dict[str, Result]:
        """What each entry has found so far, in the plan's order."""
        return {label: self._latest[label] for label in self._threads if label in self._latest}

    @property
    def progress(self) -> dict[str, float]:
        found = self.results
        return {label: found[label].progress if label in found else 0 for label in self._threads}

    @property
    def is_running(self) -> bool:
        return any(thread.is_alive() for thread in self._threads.values())

    @property
    def is_stopping(self) -> bool:
        return self._stop.is_set() and self.is_running

    def stop(self) -> None:
        """End all searches soon. What they have found is kept."""
        self._stop.set()

    def _work(self, entry: Entry, ready: Event | None) -> None:
        if ready:
            while not ready.wait(0.1):
                if self._stop.is_set():
                    return
            _give_way()

        def keep(result: Result) -> None:
            self._latest[entry.label] = result

        plan = self.plan
        options = asdict(plan.budget) | asdict(entry.parameters)
        options |= {"machine": plan.machine, "on_progress": keep, "cancel": self._stop}
        try:
            keep(solve(plan.instance, entry.algorithm, **options))
        except MemoryError:
            self.failures[entry.label] = "It ran out of memory. Run fewer algorithms at once."
        except Exception as error:  # One failed search must not take the others' results along.
            logging.getLogger(__name__).exception("%s failed", entry.label)
            self.failures[entry.label] = f"{type(error).__name__}: {error}"


def _give_way() -> None:
    if sys.platform == "linux":  # Elsewhere a priority is the whole process's.
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, get_native_id(), BACKGROUND_NICENESS)
