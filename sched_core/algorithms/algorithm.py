"""What the registry knows of an algorithm."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sched_core.algorithms.run import Run
from sched_core.errors import InputError
from sched_core.model.instance import MAX_JOBS
from sched_core.model.settings import Settings


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    summary: str
    search: Callable[[Run, Any], None]
    colour: str  # From Okabe and Ito's palette for colour-blind readers, where it has one.
    marker: str
    parameters: type[Settings] = Settings
    is_rule: bool = False
    runs_to_end: bool = False  # It has no use for iterations, and needs no time budget.
    searches_under_prices: bool = False  # The others' sequences are only re-timed.
    most_jobs: int = MAX_JOBS
    # A run on a toy problem of each of these sizes meets all its kernels.
    toy_sizes: tuple[int, ...] = (6,)

    def check_size(self, jobs: int) -> None:
        if jobs > self.most_jobs:
            raise InputError(
                f"{self.name} solves up to {self.most_jobs} jobs, and this problem has {jobs:,}. "
                "Use auto, which takes any size."
            )
