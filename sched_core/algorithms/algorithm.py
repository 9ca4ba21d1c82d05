"""What the registry knows of an algorithm."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sched_core.algorithms.run import Run
from sched_core.errors import InputError
from sched_core.model.instance import MAX_JOBS, Instance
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
    # Without one, `search` works on a shop too: its sequences are dispatched to the lines.
    shop_search: Callable[[Run, Any], None] | None = None
    most_jobs: Callable[[Instance], int] = lambda _: MAX_JOBS
    # Kernels are compiled by solving toy problems. Each pair has a toy's number of jobs, and the
    # sizes of the problems that need the kernels which it meets.
    toys: tuple[tuple[int, range], ...] = ((6, range(MAX_JOBS + 1)),)

    def run(self, run: Run, parameters: Any) -> None:
        if self.shop_search and not run.instance.is_plain:
            self.shop_search(run, parameters)
        else:
            self.search(run, parameters)

    def takes(self, instance: Instance) -> bool:
        return len(instance) <= self.most_jobs(instance)

    def check_size(self, instance: Instance) -> None:
        if self.takes(instance):
            return
        limit = f"{self.most_jobs(instance)} jobs"
        if len(instance.all_lines) > 1:
            limit += f" on {len(instance.all_lines)} lines"
        elif not instance.is_plain:
            limit += " under such rules"
        raise InputError(
            f"{self.name} solves up to {limit}, and this problem has {len(instance):,}. "
            "Use auto, which takes any size."
        )
