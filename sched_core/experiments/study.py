"""What a study consists of."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

from sched_core.algorithms.run import Budget
from sched_core.errors import InputError
from sched_core.experiments.record import Entry, Plan, check_entries
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.prices import Series
from sched_core.model.pricing import Pricing, objective_of, pricing_for
from sched_core.plurals import counted
from sched_core.version import VERSION

MOST_RUNS = 200_000
BLIND_OBJECTIVES = ("energy", "changeovers")  # They need neither prices nor start times.


class Variant(NamedTuple):
    """An algorithm at one point of the grid."""

    entry: Entry
    base: str  # Its label without the grid.
    point: dict[str, Any]


class Task(NamedTuple):
    key: str  # Of all that the run depends on.
    instance: int
    variant: int
    seed: int


def symbol(entry: Entry, parameter: str) -> str:
    label = entry.parameters.described()[parameter].label
    return label.split(" · ")[0] if " · " in label else parameter


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _numbers(values: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """1 and 1.0 are the same setting."""
    return [(name, v if isinstance(v, str) else float(v)) for name, v in values.items()]


def _has_terms(pricing: Pricing | None) -> bool:
    """Whether it says more than its objective."""
    usual = Pricing(objective="peak")
    return pricing is not None and replace(pricing, objective=usual.objective) != usual


def _identity(value: object) -> object:
    """Plain values that are equal where the values are. A field at its default is left out, so that
    a new one keeps the keys of stored runs."""
    if isinstance(value, Series):
        return value.edges.tolist(), value.values.tolist(), str(value.zone), value.repeats
    if is_dataclass(value):
        given = ((each, getattr(value, each.name)) for each in fields(value) if each.compare)
        return [(each.name, _identity(own)) for each, own in given if own != each.default]
    if isinstance(value, tuple):
        return list(map(_identity, value))
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    return float(value) if isinstance(value, Real) else value


def aimed_at(time_objective: str | None, instances: Iterable[Instance]) -> tuple[Instance, ...]:
    """With that first objective; with None, each keeps its own."""
    return tuple(
        each
        if time_objective in (None, each.time_objective)
        else each.changed(time_objective=time_objective)
        for each in instances
    )


@dataclass(frozen=True, eq=False)
class Study:
    """The `grid` applies to each algorithm in the parameters that it has. `terms` are the prices
    and the site of every run; its objective is the study's."""

    name: str
    instances: tuple[Instance, ...]
    entries: tuple[Entry, ...]
    seeds: tuple[int, ...]
    seconds: float | None = None
    iterations: int | None = None
    grid: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    machine: Machine = field(default_factory=Machine)
    version: str = VERSION
    objective: str = "energy"
    terms: Pricing | None = None

    def __post_init__(self) -> None:
        if not self.instances:
            raise InputError("Choose at least one problem.")
        check_entries(self.entries)
        _ = self.pricing
        if self.seconds is None and self.iterations is None:
            raise InputError("A study needs seconds or iterations for each run.")
        if not self.seeds or len(set(self.seeds)) < len(self.seeds):
            raise InputError("A study needs at least one seed, and each only once.")
        for seed in (min(self.seeds), max(self.seeds)):
            Budget(self.seconds, self.iterations, seed)
        for name, values in self.grid.items():
            if not any(name in entry.parameters.described() for entry in self.entries):
                raise InputError(
                    f"None of the algorithms has the grid's parameter {name!r}. Add one that has, "
                    "or leave it out."
                )
            if not values or len(set(values)) < len(values):
                raise InputError(f"The grid needs values for {name}, and each only once.")
        if self.size > MOST_RUNS:
            raise InputError(f"The study has {self.size:,} runs; the limit is {MOST_RUNS:,}.")
        check_entries(variant.entry for variant in self.variants)

    def _grid_of(self, entry: Entry) -> dict[str, tuple[Any, ...]]:
        return {name: v for name, v in self.grid.items() if name in entry.parameters.described()}

    @property
    def size(self) -> int:
        variants = sum(math.prod(map(len, self._grid_of(e).values())) for e in self.entries)
        return len(self.instances) * variants * len(self.seeds)

    def describe(self) -> str:
        limit = f"{self.iterations:,} iterations" if self.iterations else f"{self.seconds:g} s"
        return (
            f"{counted(len(self.instances), 'problem')} × "
            f"{counted(len(self.variants), 'setting' if self.grid else 'algorithm')} × "
            f"{counted(len(self.seeds), 'seed')} = {counted(self.size, 'run')} of {limit}"
        )

    @cached_property
    def variants(self) -> list[Variant]:
        found = []
        for entry in self.entries:
            grid = self._grid_of(entry)
            for values in product(*grid.values()):
                point = dict(zip(grid, values, strict=True))
                words = [f"{symbol(entry, name)}={value}" for name, value in point.items()]
                parameters = replace(entry.parameters, **point)
                varied = Entry(" ".join([entry.label, *words]), entry.algorithm, parameters)
                found.append(Variant(varied, entry.label, point))
        return found

    @cached_property
    def labels(self) -> list[str]:
        return [variant.entry.label for variant in self.variants]

    @cached_property
    def names(self) -> list[str]:
        """Of the problems, numbered where two are alike."""
        counts = Counter(each.name for each in self.instances)
        return [
            each.name if counts[each.name] == 1 else f"{each.name} ({at})"
            for at, each in enumerate(self.instances, start=1)
        ]

    @cached_property
    def tasks(self) -> list[Task]:
        """Seed by seed, so that a study that is stopped early has whole rounds to compare."""
        problems = [each.fingerprint for each in self.instances]
        common: tuple[object, ...] = (
            _numbers(vars(self.machine)),
            self.seconds and float(self.seconds),
            self.iterations,
        )
        if self.pricing:  # Stored runs on energy keep their keys.
            common += (self.objective,)
        if self.pricing and _has_terms(self.pricing):
            common += (_digest(_identity(self.pricing)),)
        settings = [
            _digest(v.entry.algorithm, _numbers(vars(v.entry.parameters)), common, self.version)
            for v in self.variants
        ]
        return [
            Task(_digest(problem, setting, seed), instance, variant, seed)
            for seed in self.seeds
            for instance, problem in enumerate(problems)
            for variant, setting in enumerate(settings)
        ]

    @cached_property
    def fingerprint(self) -> str:
        return _digest(self.name, self.names, self.labels, [task.key for task in self.tasks])

    @cached_property
    def pricing(self) -> Pricing | None:
        return pricing_for(self.objective, self.terms if _has_terms(self.terms) else None)

    @property
    def time_objective(self) -> str | None:
        """That of all its problems, or None if they differ in it."""
        own = {each.time_objective for each in self.instances}
        return own.pop() if len(own) == 1 else None

    @property
    def axis(self) -> str:
        """Of the second objective, which for energy differs between one line and several."""
        axes = {objective_of(self.pricing, each).axis for each in self.instances}
        return axes.pop() if len(axes) == 1 else "Energy (kWh)"

    def budget_for(self, task: Task) -> Budget:
        return Budget(self.seconds, self.iterations, task.seed)

    def plan_for(self, task: Task) -> Plan:
        entry = self.variants[task.variant].entry
        return Plan(
            self.instances[task.instance],
            self.machine,
            (entry,),
            self.budget_for(task),
            self.pricing,
        )
