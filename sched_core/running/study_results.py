"""The runs of a study that have ended, and their indicators."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import msgspec
import numpy as np
import pandas as pd

from sched_core.errors import InputError
from sched_core.experiments.record import Record
from sched_core.experiments.study import Study, Task
from sched_core.metrics.indicators import INDICATORS, Indicator, Reference
from sched_core.metrics.published import best_known_front
from sched_core.metrics.significance import (
    FEWEST_FOR_FRIEDMAN,
    Blocks,
    Verdicts,
    compare,
    is_enough,
)
from sched_core.model.arrays import Floats
from sched_core.model.pricing import Objective, objective_of
from sched_core.model.result import Result, Snapshot
from sched_core.storage import format as stored
from sched_core.storage.run_file import reading
from sched_core.storage.study_store import Outcome, StudyStore
from sched_core.storage.unpacking import unpack_history, unpack_result

MEASURES = {
    **{name: INDICATORS[name] for name in ("igd_plus", "hypervolume_ratio", "sp", "gd")},
    "coverage": Indicator(
        "Coverage",
        True,
        "The share of the others' points, at the same seed, that it matches or beats.",
    ),
    "twt": Indicator("Least tardiness", False, "The front's least-late end, in weight × min."),
    "gap_kwh": Indicator(
        "Least energy",
        False,
        "The front's other end: kWh between jobs, all kWh on several lines, or changeover minutes "
        "in a study of those.",
    ),
}
LEAST_MAKESPAN = Indicator("Least makespan", False, "The front's quickest end, in minutes.")
LEAST_OF_EITHER = Indicator(
    "Least tardiness or makespan",
    False,
    "The front's end by each problem's first objective, in weight × min or in minutes.",
)
BATCH = 200  # Whole results that are loaded at a time.


@dataclass(eq=False)
class StudyResults:
    id: str
    owner: str
    study: Study
    outcomes: Mapping[str, Outcome]
    store: StudyStore
    _verdicts: dict[str, Verdicts] = field(default_factory=dict)

    @classmethod
    def load(cls, store: StudyStore, study_id: str) -> Self | None:
        found = store.load(study_id)
        return found and cls(study_id, found[1], found[0], store.outcomes(study_id), store)

    @cached_property
    def measures(self) -> dict[str, Indicator]:
        """`MEASURES`, where "twt" and "gap_kwh" stand for the objectives, whichever they are."""
        first = {"tardiness": MEASURES["twt"], "makespan": LEAST_MAKESPAN, None: LEAST_OF_EITHER}
        measures = MEASURES | {"twt": first[self.study.time_objective]}
        if second := self._timed_objective:
            title = "Lowest bill" if second.figure == "cost" else second.best
            meaning = f"The front's other end, in {second.unit}."
            measures["gap_kwh"] = Indicator(title, False, meaning)
        return measures

    @property
    def _timed_objective(self) -> Objective | None:
        """The second, if it is the bill, CO₂ or the peak."""
        pricing, instance = self.study.pricing, self.study.instances[0]
        return objective_of(pricing, instance) if pricing and pricing.plans_starts else None

    @property
    def named_runs(self) -> pd.DataFrame:
        """`runs` for a file, where no makespan may stand under "twt", nor a bill under kWh."""
        names = {"tardiness": "twt", "makespan": "makespan", None: "twt_or_makespan"}
        second = self._timed_objective.figure if self._timed_objective else "gap_kwh"
        return self.runs.rename(
            columns={"twt": names[self.study.time_objective], "gap_kwh": second}
        )

    @cached_property
    def finished(self) -> list[Task]:
        """By problem, algorithm and seed."""
        ended = (task for task in self.study.tasks if task.key in self.outcomes)
        return sorted((t for t in ended if not self.outcomes[t.key].failure), key=lambda t: t[1:])

    @cached_property
    def failures(self) -> list[tuple[Task, str]]:
        ended = ((task, self.outcomes.get(task.key)) for task in self.study.tasks)
        return [(task, outcome.failure) for task, outcome in ended if outcome and outcome.failure]

    def describe_failures(self) -> list[str]:
        seeds: dict[tuple[int, int, str], list[str]] = {}
        for task, reason in self.failures:
            seeds.setdefault((task.instance, task.variant, reason), []).append(str(task.seed))
        return [
            f"{self.study.labels[variant]} failed on {self.study.names[instance]}, seed "
            f"{', '.join(each)}. {reason}"
            for (instance, variant, reason), each in seeds.items()
        ]

    def points(self, task: Task) -> Floats:
        return self.outcomes[task.key].points

    @cached_property
    def _by_instance(self) -> dict[int, list[Task]]:
        found: dict[int, list[Task]] = {}
        for task in self.finished:
            found.setdefault(task.instance, []).append(task)
        return found

    def tasks_on(self, instance: int) -> dict[str, list[Task]]:
        """By label."""
        found: dict[str, list[Task]] = {}
        for task in self._by_instance.get(instance, []):
            found.setdefault(self.study.labels[task.variant], []).append(task)
        return found

    @cached_property
    def references(self) -> dict[int, Reference]:
        """For each problem with a run, the best of all its runs and of the best-known front."""
        study, references = self.study, {}
        for at, tasks in self._by_instance.items():
            fronts = [self.points(task) for task in tasks]
            if not study.pricing:  # The best-known fronts are of energy.
                fronts.append(best_known_front(study.instances[at], study.machine))
            references[at] = Reference(fronts)
        return references

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each of `finished`."""
        rounds: dict[tuple[int, int], dict[int, Floats]] = {}
        for task in self.finished:
            rounds.setdefault((task.instance, task.seed), {})[task.variant] = self.points(task)
        rows = []
        for task in self.finished:
            points, rivals = self.points(task), rounds[task.instance, task.seed]
            others = [front for variant, front in rivals.items() if variant != task.variant]
            rows.append(
                {
                    "problem": self.study.names[task.instance],
                    "algorithm": self.study.labels[task.variant],
                    "seed": task.seed,
                    "seconds": self.outcomes[task.key].seconds,
                    "schedules": len(points),
                    **self.references[task.instance].measure(points, others),
                    "twt": points[0, 0],
                    "gap_kwh": points[-1, 1],
                }
            )
        return pd.DataFrame(rows)

    def cells(self, measure: str, quantile: float = 0.5) -> pd.DataFrame:
        """Problems × algorithms: a quantile over the seeds."""
        groups = self.runs.groupby(["problem", "algorithm"], sort=False)[measure]
        labels = [label for label in self.study.labels if label in set(self.runs["algorithm"])]
        return groups.quantile(quantile).unstack().reindex(self.runs["problem"].unique())[labels]

    def median_task(self, problem: str, label: str, measure: str = "igd_plus") -> Task | None:
        own = self.runs[(self.runs["problem"] == problem) & (self.runs["algorithm"] == label)]
        ranked = own[measure].sort_values().index
        return self.finished[ranked[(len(ranked) - 1) // 2]] if len(ranked) else None

    def verdicts(self, measure: str) -> Verdicts:
        """Each test takes the problems' medians if they are enough for it, else single runs."""
        if measure not in self._verdicts:
            medians = self.cells(measure)
            single = self.runs.pivot(index=["problem", "seed"], columns="algorithm", values=measure)
            runs = Blocks(single[medians.columns], "run")
            problems, is_repeated = Blocks(medians, "problem"), len(self.study.seeds) > 1
            self._verdicts[measure] = compare(
                runs if is_repeated and len(medians) < FEWEST_FOR_FRIEDMAN else problems,
                runs if is_repeated and not is_enough(*medians.shape) else problems,
                self.measures[measure],
            )
        return self._verdicts[measure]

    def _stored(self, tasks: list[Task]) -> Iterator[tuple[Task, stored.Result]]:
        for first in range(0, len(tasks), BATCH):
            batch = tasks[first : first + BATCH]
            bodies = {task.key: body for task in batch if (body := self.outcomes[task.key].body)}
            if absent := [task.key for task in batch if task.key not in bodies]:
                bodies |= self.store.bodies(self.id, absent)
            for task in batch:
                if task.key not in bodies:
                    raise InputError("This study has been deleted. Run it again.")
                with reading("The saved study"):
                    yield task, msgspec.json.decode(bodies[task.key], type=stored.Result)

    def whole(self, tasks: list[Task]) -> Iterator[Result]:
        for task, data in self._stored(tasks):
            plan = self.study.plan_for(task)
            yield unpack_result(data, plan, plan.entries[0])

    def histories(self, tasks: list[Task]) -> list[tuple[Snapshot, ...]]:
        return [unpack_history(data.history) for _, data in self._stored(tasks)]

    def record(self, task: Task) -> Record:
        """One run, as Explore shows it."""
        label, (result,) = self.study.labels[task.variant], self.whole([task])
        name = f"{self.study.name}: {self.study.names[task.instance]}, {label}, seed {task.seed}"
        return Record(
            self.study.plan_for(task), {label: result}, name=name, version=self.study.version
        )

    def progress_over_time(self, instance: int, measure: str) -> dict[str, pd.DataFrame]:
        """For each label, the quartiles over the seeds of IGD+ or the hypervolume ratio."""
        score, bands = getattr(self.references[instance], measure), {}
        for label, tasks in self.tasks_on(instance).items():
            histories = self.histories(tasks)
            first = max(1e-3, *(each[0].seconds for each in histories))
            times = np.geomspace(first, max(first, *(each[-1].seconds for each in histories)), 30)
            curves = []
            for history in histories:
                latest = np.searchsorted([each.seconds for each in history], times * (1 + 1e-9)) - 1
                scores = {at: score(history[at].points) for at in set(latest)}
                curves.append([scores[at] for at in latest])
            quartiles = np.quantile(curves, [0.25, 0.5, 0.75], axis=0).T
            bands[label] = pd.DataFrame(quartiles, times, ["low", "median", "high"])
        return bands
