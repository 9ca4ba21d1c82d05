"""A tuning under way: Optuna's trials, a race of the best, and a test against the defaults."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from sched_core.errors import InputError
from sched_core.experiments.memory import expected_bytes
from sched_core.experiments.record import Entry, entry_for
from sched_core.experiments.study import Study, Task
from sched_core.experiments.tuning import Range, Tuning
from sched_core.metrics.indicators import Reference, reference_front
from sched_core.metrics.published import best_known_front
from sched_core.model.arrays import Floats
from sched_core.running.background import Background
from sched_core.running.comparison import describe_failure
from sched_core.running.cores import local_cores
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.running.workers import in_threads, on_cluster
from sched_core.storage import format as stored
from sched_core.storage.array_format import Array
from sched_core.storage.database import StoreError
from sched_core.storage.holdings import Holdings, Key
from sched_core.storage.study_store import StudyStore

KIND, TUNED, DEFAULTS = "tuning", "Tuned", "Defaults"
SEARCH_SHARE, RACE_SHARE = 0.65, 0.1  # Of the minutes; the test takes the rest.
FINALISTS, FEWEST_TEST_PAIRS, MOST_TEST_PAIRS = 4, 10, 60
CLUSTER_BATCH = 8
RACE_SEEDS, TEST_SEEDS = 500_000, 1_000_000  # Trials have the seeds below.
LEAST_IGD = 0.002  # Scores are logarithms of IGD+, so that every problem counts alike.


class _StoppedError(Exception):
    pass


class TuningRun(Background):
    """Each batch of trials is stored as it ends. `test` holds the test's study once it is whole."""

    def __init__(
        self,
        tuning: Tuning,
        studies: StudyStore,
        holdings: Holdings,
        owner: str = "",
        workers: int | None = None,
        dask: str | None = None,
    ) -> None:
        super().__init__()
        self.tuning, self.owner, self.workers = tuning, owner, workers or local_cores()
        self.id, self.fault, self.store_fault = f"{tuning.fingerprint}{owner}", "", ""
        self.test: StudyResults | None = None
        self.importances: dict[str, float] = {}
        self._studies, self._holdings, self._dask = studies, holdings, dask
        self._key, self._testing = Key(KIND, tuning.fingerprint), list[StudyRun]()
        self.state = stored.Tuning()
        with suppress(StoreError):
            self.state = holdings.load(owner, self._key, stored.Tuning) or self.state

    @property
    def expected_bytes(self) -> float:
        base = self.tuning.base
        return self.workers * max(expected_bytes(base.plan_for(task)) for task in base.tasks)

    @property
    def progress(self) -> float:
        if self._testing:
            return 0.75 + 0.25 * self._testing[0].done / self._testing[0].study.size
        return min(self.state.seconds / (60 * self.tuning.minutes), SEARCH_SHARE)

    @property
    def stage(self) -> str:
        if self._testing:
            return "Testing the winner"
        return "Racing the best" if self.progress >= SEARCH_SHARE else "Searching"

    @property
    def winner(self) -> Entry | None:
        values = self.state.winner
        return None if values is None else self.tuning.entry_with(values, TUNED)

    def stop(self) -> None:
        super().stop()
        for run in self._testing:
            run.stop()

    def _work(self) -> None:
        try:
            self._search()
            self._race()
            self._test()
        except _StoppedError:
            pass
        except Exception as error:
            self.fault = describe_failure(error)

    def _save(self) -> None:
        try:
            self._holdings.save(self.owner, {self._key: self.state})
        except StoreError as error:
            self.store_fault = str(error)

    def _fronts(
        self, entries: list[Entry], seeds: range, **limits: Any
    ) -> Iterator[tuple[Task, Floats]]:
        study = replace(
            self.tuning.base,
            instances=self.tuning.seen,
            entries=tuple(entries),
            seeds=tuple(seeds),
            **limits,
        )
        ended = (
            on_cluster(study, study.tasks, self._stop, self._dask)
            if self._dask
            else in_threads(study, study.tasks, self._stop, self.workers)
        )
        yield from ((task, outcome.points) for task, outcome in ended if not outcome.failure)
        if self._stop.is_set():
            raise _StoppedError

    def _scores(self, settings: list[dict[str, Any]], seeds: range) -> list[float]:
        """A run that fails counts as a front that is far behind."""
        references = [Reference([each.values()]) for each in self.state.references]
        lags = np.full((len(settings), len(references), len(seeds)), 100.0)
        entries = [self.tuning.entry_with(values, str(at)) for at, values in enumerate(settings)]
        for task, points in self._fronts(entries, seeds):
            lags[task.variant, task.instance, task.seed - seeds[0]] = references[
                task.instance
            ].igd_plus(points)
        return list(np.log(lags + LEAST_IGD).mean(axis=(1, 2)).tolist())

    def _find_references(self) -> None:
        base, seen = self.tuning.base, self.tuning.seen
        fronts = [[] if base.pricing else [best_known_front(each, base.machine)] for each in seen]
        for task, points in self._fronts(
            [entry_for("auto")], range(1, 3), seconds=base.seconds or 1.0, iterations=None
        ):
            fronts[task.instance].append(points)
        for instance, found in zip(seen, fronts, strict=True):
            if not any(map(len, found)):
                raise InputError(
                    f"No plan was found for {instance.name}. Relax its rules, or leave it out."
                )
        self.state.references = [Array.of(reference_front(each)) for each in fronts]

    def _search(self) -> None:
        import optuna  # It takes a second, which only a tuning should pay.

        state, tuning, began = self.state, self.tuning, time.monotonic() - self.state.seconds
        space = {
            name: _distribution(optuna.distributions, each) for name, each in tuning.space.items()
        }
        with _without_optunas_notices():
            search = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=len(state.trials)))
        search.add_trials(
            [
                optuna.trial.create_trial(params=each.values, distributions=space, value=each.score)
                for each in state.trials
            ]
        )
        if not state.trials:
            self._find_references()
            search.enqueue_trial(tuning.defaults)
        batch = (
            CLUSTER_BATCH if self._dask else self.workers // np.gcd(self.workers, len(tuning.seen))
        )
        while not state.trials or state.seconds < SEARCH_SHARE * 60 * tuning.minutes:
            asked, seed = (
                [search.ask(space) for _ in range(min(batch, CLUSTER_BATCH))],
                len(state.trials) + 1,
            )
            for trial, score in zip(
                asked,
                self._scores([each.params for each in asked], range(seed, seed + 1)),
                strict=True,
            ):
                search.tell(trial, score)
                state.trials.append(stored.Trial(trial.params, score))
            if state.winner is not None:  # Its test has used up a set of seeds.
                state.tests += 1
            state.seconds, state.winner = time.monotonic() - began, None
            self._save()
        if len({each.score for each in state.trials}) > 3 and len(space) > 1:
            evaluator = optuna.importance.PedAnovaImportanceEvaluator(target_quantile=0.25)
            self.importances = {
                name: float(share)
                for name, share in optuna.importance.get_param_importances(
                    search, evaluator=evaluator
                ).items()
            }

    def _runs_in(self, share: float) -> float:
        """How many runs that share of the minutes has room for, at the pace of the trials."""
        return share / SEARCH_SHARE * len(self.state.trials) * len(self.tuning.seen)

    def _race(self) -> None:
        """The best trial was partly lucky, so the best few run again on other seeds."""
        if self.state.winner is None:
            best = [each.values for each in sorted(self.state.trials, key=lambda each: each.score)][
                :FINALISTS
            ]
            seeds = max(round(self._runs_in(RACE_SHARE) / len(best) / len(self.tuning.seen)), 1)
            self.state.winner = best[
                int(np.argmin(self._scores(best, range(RACE_SEEDS, RACE_SEEDS + seeds))))
            ]
            self._save()

    def _test(self) -> None:
        tuning, winner = self.tuning, self.winner
        assert winner
        problems = tuning.unseen or tuning.seen
        pairs = min(
            max(self._runs_in(1 - SEARCH_SHARE - RACE_SHARE) / 2, FEWEST_TEST_PAIRS),
            MOST_TEST_PAIRS,
        )
        first = TEST_SEEDS + 1000 * self.state.tests
        study: Study = replace(
            tuning.base,
            name=f"{tuning.entry.label}, tuned against its defaults",
            instances=problems,
            entries=(winner, tuning.entry_with(tuning.defaults, DEFAULTS)),
            seeds=tuple(range(first, first + int(np.ceil(pairs / len(problems))))),
        )
        run = StudyRun(study, self._studies, self.owner, self.workers, self._dask)
        self._testing.append(run)
        if not self._stop.is_set():
            run.start()
            run.wait()
        self.fault, self.store_fault = run.fault, self.store_fault or run.store_fault
        self.test = None if run.pending else run.results()


@contextmanager
def _without_optunas_notices() -> Iterator[None]:
    """In this thread only. Optuna's verbosity is the whole program's, which may use it too."""
    thread, handlers = threading.get_ident(), list(logging.getLogger("optuna").handlers)

    def is_shown(record: logging.LogRecord) -> bool:
        return record.thread != thread or record.levelno >= logging.WARNING

    for handler in handlers:
        handler.addFilter(is_shown)
    try:
        yield
    finally:
        for handler in handlers:
            handler.removeFilter(is_shown)


def _distribution(kinds: Any, values: Range | tuple[str, ...]) -> Any:
    if not isinstance(values, Range):
        return kinds.CategoricalDistribution(values)
    if values.is_whole:
        return kinds.IntDistribution(int(values.low), int(values.high), values.is_log)
    return kinds.FloatDistribution(
        values.low, values.high, values.is_log, None if values.is_log else 0.01
    )
