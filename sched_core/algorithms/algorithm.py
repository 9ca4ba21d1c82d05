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
    # The jobs of toy problems that meet all its kernels, and the sizes that need each one's.
    toys: tuple[tuple[int, range], ...] = ((6, range(MAX_JOBS + 1)),)

    def run(self, run: Run, parameters: Any) -> None:
        (self.search if run.instance.is_plain else self.shop_search or self.search)(run, parameters)

    def takes(self, instance: Instance) -> bool:
        return len(instance) <= self.most_jobs(instance)

    def check_size(self, instance: Instance) -> None:
        if not self.takes(instance):
            lines = len(instance.all_lines)
            kind = (
                ""
                if instance.is_plain
                else f" on {lines} lines"
                if lines > 1
                else " under such rules"
            )
            raise InputError(
                f"{self.name} solves up to {self.most_jobs(instance)} jobs{kind}, and this problem "
                "has "
                f"{len(instance):,}. Use auto, which takes any size."
            )
