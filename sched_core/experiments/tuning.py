"""What a tuning consists of: the ranges that it searches, and the problems that it keeps unseen."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from sched_core.errors import InputError, check_number
from sched_core.experiments.record import Entry, entry_for
from sched_core.experiments.study import Study
from sched_core.model.instance import Instance

FEWEST_TO_SPLIT = 4  # Problems. With so many, every third is kept for the test.
SPREAD = 8  # How far from its default a parameter with no natural range is tried, as a factor.
POWERS = ("alpha", "beta")
# A study's runs belong to their version, but trials only propose a setting, which is then tested
# on the present one. So every tuning is stored as if by the first release that had them.
STORED_AS_VERSION = "0.2.0"


class Range(NamedTuple):
    low: float
    high: float
    is_log: bool
    is_whole: bool


@dataclass(frozen=True, eq=False)
class Tuning:
    """`base` has the problems, the machine, the limit of one run, and the algorithm as its one
    entry, whose switches stay as they are. `minutes` are on the clock."""

    base: Study
    minutes: float

    def __post_init__(self) -> None:
        check_number("The tuning's minutes", self.minutes, 0.01, 10_000)
        if not self.space:
            raise InputError(
                f"{self.entry.label} has no parameter to tune. Choose another algorithm."
            )

    @property
    def entry(self) -> Entry:
        return self.base.entries[0]

    @cached_property
    def space(self) -> dict[str, Range | tuple[str, ...]]:
        found: dict[str, Range | tuple[str, ...]] = {}
        for name, setting in self.entry.parameters.described().items():
            usual, is_whole = setting.default, isinstance(setting.default, int)
            if setting.choices:
                found[name] = setting.choices
            elif name in POWERS or setting.most <= 1:
                found[name] = Range(setting.least, min(setting.most, SPREAD), False, False)
            elif name == "r":
                found[name] = Range(
                    1, max(*map(len, self.base.instances), usual + 1) - 1, True, True
                )
            elif not isinstance(usual, bool):
                low = max(usual // SPREAD, 1) if is_whole else usual / SPREAD
                found[name] = Range(
                    max(low, setting.least), min(usual * SPREAD, setting.most), True, is_whole
                )
        return found

    @property
    def unseen(self) -> tuple[Instance, ...]:
        problems = self.base.instances
        return problems[2::3] if len(problems) >= FEWEST_TO_SPLIT else ()

    @property
    def seen(self) -> tuple[Instance, ...]:
        return tuple(each for each in self.base.instances if each not in self.unseen)

    @property
    def defaults(self) -> dict[str, Any]:
        usual = entry_for(self.entry.algorithm).parameters
        return {name: getattr(usual, name) for name in self.space}

    def entry_with(self, values: dict[str, Any], label: str) -> Entry:
        return replace(self.entry, label=label, parameters=replace(self.entry.parameters, **values))

    @cached_property
    def fingerprint(self) -> str:
        """Of all but its minutes, so that more time goes on from the trials that are done."""
        entries = (self.entry_with(self.defaults, ""),)
        base = replace(self.base, entries=entries, seeds=(1,), version=STORED_AS_VERSION)
        return hashlib.sha256(repr([task.key for task in base.tasks]).encode()).hexdigest()[:32]
