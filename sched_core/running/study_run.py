"""A study under way. Each run is stored as it ends, and stored runs are not done again."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import lru_cache
from threading import TIMEOUT_MAX, Timer

from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.run import Budget
from sched_core.algorithms.solve import solve
from sched_core.experiments.memory import expected_bytes
from sched_core.experiments.record import Entry, Plan, new_id
from sched_core.experiments.study import Study, Task
from sched_core.model.instance import Instance
from sched_core.running.background import Background
from sched_core.running.comparison import describe_failure
from sched_core.running.cores import local_cores
from sched_core.running.study_results import StudyResults
from sched_core.running.workers import in_threads, on_cluster
from sched_core.storage.database import StoreError
from sched_core.storage.study_store import Outcome, StudyStore

PROBE_SECONDS, OVERHEAD_SECONDS = 0.1, 0.005


class StudyRun(Background):
    """`fault` says what ended it early; `store_fault`, why runs are only held in memory."""

    def __init__(
        self,
        study: Study,
        store: StudyStore,
        owner: str = "",
        workers: int | None = None,
        dask: str | None = None,
    ) -> None:
        super().__init__()
        self.study, self.owner, self.workers = study, owner, workers or local_cores()
        self.id, self.fault, self.store_fault = new_id(), "", ""
        self._store, self._dask = store, dask
        self._outcomes: dict[str, Outcome] = {}
        self._room = store.most_bytes
        with self._storing():
            self._room -= store.used_bytes(owner)
            self.id = store.register(study, owner)
            self._outcomes = {k: o for k, o in store.outcomes(self.id).items() if not o.failure}
        self.done_before = self.done
        self.most_seconds: float | None = None  # On the clock; then it stops.
        self._began: float | None = None

    @property
    def pending(self) -> list[Task]:
        """A run that failed is tried again."""
        return list({t.key: t for t in self.study.tasks if t.key not in self._outcomes}.values())

    @property
    def expected_bytes(self) -> float:
        """Of its largest run, on every worker at once."""
        study = self.study
        sized = {len(each): each for each in study.instances}.values()
        plans = [
            Plan(instance, study.machine, (entry,), Budget(), study.pricing)
            for instance in sized
            for entry, _, _ in study.variants
            if ALGORITHMS[entry.algorithm].takes(instance)
        ]
        return self.workers * max(map(expected_bytes, plans), default=0)

    @property
    def done(self) -> int:
        return sum(task.key in self._outcomes for task in self.study.tasks)

    @property
    def seconds_left(self) -> float | None:
        """At the pace so far."""
        done = self.done
        if self._began is None or done - self.done_before < self.workers:
            return None
        return (
            (time.monotonic() - self._began) * (self.study.size - done) / (done - self.done_before)
        )

    def results(self) -> StudyResults:
        return StudyResults(self.id, self.owner, self.study, self._outcomes.copy(), self._store)

    @contextmanager
    def _storing(self) -> Iterator[None]:
        try:
            yield
        except StoreError as error:
            self.store_fault = str(error)

    def _work(self) -> None:
        self._began = time.monotonic()
        if not (tasks := self.pending):
            return
        if self._dask:
            ended = on_cluster(self.study, tasks, self._stop, self._dask)
        else:
            ended = in_threads(self.study, tasks, self._stop, self.workers)
        deadline = Timer(self.most_seconds or TIMEOUT_MAX, self.stop)
        deadline.daemon = True
        deadline.start()
        try:
            for task, outcome in ended:
                self._room -= len(outcome.body or b"") + outcome.points.nbytes
                if self._room < 0:
                    self.stop()
                    self.fault = "Your room on this server is full. Delete other runs, then go on."
                    continue
                with self._storing():
                    self._store.add(self.id, task.key, outcome)
                    outcome = outcome._replace(body=None)
                self._outcomes[task.key] = outcome
        except Exception as error:
            self.fault = describe_failure(error)
        finally:
            deadline.cancel()


def expected_seconds(study: Study, tasks: list[Task]) -> float:
    """The processor time of these tasks. For iterations, each algorithm is timed for a moment."""
    typical = sorted(study.instances, key=len)[len(study.instances) // 2]
    each = {}
    for entry in study.entries:
        algorithm = ALGORITHMS[entry.algorithm]
        if algorithm.is_rule or not algorithm.takes(typical):
            each[entry.label] = 0.0
        elif study.iterations and not algorithm.runs_to_end:
            each[entry.label] = study.iterations * _seconds_an_iteration(typical, entry)
        else:
            each[entry.label] = study.seconds or 1.0
    return sum(each[study.variants[task.variant].base] + OVERHEAD_SECONDS for task in tasks)


@lru_cache(maxsize=32)
def _seconds_an_iteration(instance: Instance, entry: Entry) -> float:
    result = solve(instance, entry.algorithm, seconds=PROBE_SECONDS, **asdict(entry.parameters))
    return 0.0 if result.proof.whole_front else result.seconds / max(result.iterations, 1)
