"""Several algorithms on one problem, side by side in the background."""

import logging
import math
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import partial
from threading import Condition, Event, Thread

from sched_core.algorithms.failure import NoValidPlanError
from sched_core.algorithms.solve import solve
from sched_core.errors import InputError
from sched_core.experiments.memory import expected_bytes
from sched_core.experiments.record import Entry, Plan, Record, View, new_id
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.running.background import Background
from sched_core.running.compiling import Compiler, tasks_for
from sched_core.storage.database import StoreError
from sched_core.storage.store import Store


def solve_entry(
    plan: Plan,
    entry: Entry,
    cancel: Event | None,
    on_progress: Callable[[Result], None] | None,
    agree_on_finish: Callable[[float], float] | None = None,
) -> Result:
    return solve(
        plan.instance,
        entry.algorithm,
        machine=plan.machine,
        pricing=plan.pricing,
        on_progress=on_progress,
        cancel=cancel,
        agree_on_finish=agree_on_finish,
        start_from=plan.start.schedule if plan.start else None,
        **asdict(plan.budget),
        **asdict(entry.parameters),
    )


def describe_failure(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "It ran out of memory. Run fewer algorithms at once."
    logging.getLogger(__name__).error("A search failed", exc_info=error)
    return f"{type(error).__name__}: {error}"


class _CommonFinish:
    """Fronts under prices compare only with one finish-by time: the latest that any search
    needs."""

    def __init__(self, labels: Iterable[str]) -> None:
        self._awaited, self._latest, self._changed = set(labels), 0.0, Condition()

    def give(self, label: str, minutes: float = 0.0) -> None:
        with self._changed:
            self._awaited.discard(label)
            self._latest = max(self._latest, minutes)
            self._changed.notify_all()

    def agree(self, label: str, minutes: float) -> float:
        self.give(label, minutes)
        with self._changed:
            self._changed.wait_for(lambda: not self._awaited)
            return self._latest


class Comparison(Background):
    """Runs a thread for each entry. Budgets count processor time, so all get the same.

    When it has ended, `record` holds what was found, if anything was, and `store_fault` says why
    that could not be saved. No search goes on past `most_seconds`, whatever its budget.
    """

    def __init__(
        self,
        plan: Plan,
        store: Store | None = None,
        owner: str = "",
        view: View | None = None,
        most_seconds: float = math.inf,
    ) -> None:
        super().__init__()
        self.plan, self.owner, self.view, self.id = plan, owner, view or View(), new_id()
        self.failures: dict[str, str] = {}
        self.has_bad_input = False
        self.closest: Schedule | None = None  # Of the searches that found no valid plan.
        self.record: Record | None = None
        self.store_fault = ""
        self._store, self._most_seconds = store, most_seconds
        self._latest: dict[str, Result] = {}
        self._cancels = {entry.label: Event() for entry in plan.entries}
        self._finish = _CommonFinish(self._cancels)
        self._compiler: Compiler | None = None
        self._kernels = {
            entry.label: tasks_for(entry.algorithm, plan.instance, plan.pricing)
            for entry in plan.entries
        }

    @property
    def expected_bytes(self) -> float:
        return expected_bytes(self.plan)

    @property
    def results(self) -> dict[str, Result]:
        """What each entry has found so far, in the plan's order."""
        latest = self._latest.copy()
        return {label: latest[label] for label in self._cancels if label in latest}

    @property
    def progress(self) -> dict[str, float]:
        found = self.results
        return {label: found[label].progress if label in found else 0 for label in self._cancels}

    @property
    def compiling(self) -> list[str]:
        """The entries that still wait for their kernels."""
        compiler = self._compiler
        return [label for label, each in self._kernels.items() if compiler and compiler.lacks(each)]

    def stop(self) -> None:
        super().stop()
        for cancel in self._cancels.values():
            cancel.set()

    def _get_kernels_from(self, compiler: Compiler) -> None:
        """Each search waits for its own, and begins as soon as they are there."""
        compiler.ask_for(task for tasks in self._kernels.values() for task in tasks)
        self._compiler = compiler

    def _work(self) -> None:
        threads = [Thread(target=self._search, args=(e,), daemon=True) for e in self.plan.entries]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        if self.results:
            self.record = Record(
                self.plan, self.results, self.failures, self.view, self.id, owner=self.owner
            )
            try:
                if self._store:
                    self._store.save(self.record)
            except StoreError as error:
                self.store_fault = str(error)

    def _search(self, entry: Entry) -> None:
        cancel = self._cancels[entry.label]

        def keep(result: Result) -> None:
            if result.front:
                self._latest[entry.label] = result
            if result.seconds > self._most_seconds:
                cancel.set()

        try:
            if self._compiler and self._compiler.lacks(kernels := self._kernels[entry.label]):
                self._compiler.wait_for(kernels, cancel)
                if cancel.is_set():
                    return
            keep(
                solve_entry(
                    self.plan, entry, cancel, keep, partial(self._finish.agree, entry.label)
                )
            )
        except Exception as error:  # One failed search must not take the others' results along.
            self._latest.pop(entry.label, None)
            self.has_bad_input |= isinstance(error, InputError)
            self.failures[entry.label] = describe_failure(error)
            if isinstance(error, NoValidPlanError):
                plans = filter(None, (self.closest, error.closest))
                self.closest = min(plans, key=lambda each: len(each.breaches))
        finally:
            self._finish.give(entry.label)
