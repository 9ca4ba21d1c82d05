"""One order, or one operation of an order."""

from dataclasses import dataclass
from datetime import datetime

from sched_core.errors import InputError, check_number
from sched_core.model.amounts import Amounts
from sched_core.model.rules.registry import RULES


@dataclass(frozen=True)
class Job:
    """One order. `minutes` is its processing time; other times count from the plan's start.

    With no `due` it is never late, and if it is `firm` it must not be. It starts no earlier than
    its `release`. `line` and `fixed_start` pin it. One that is `running` goes on at the start, for
    its `minutes`. Unless it is pinned, even its changeover waits for `frozen_until`.

    It starts once the jobs that it comes `after` have ended, and each one's `wait_after` has
    passed. With its setup, it holds the resources that it `needs`, such as {"Mould": 1, "Crew": 2}.
    """

    name: str
    minutes: float
    due: float | None
    weight: float = 1.0
    power_kw: float | None = None
    family: str | None = None
    due_at: datetime | None = None  # As it was given, for display; `due` is what counts.
    # The rules' fields, each described by its module in `rules`.
    release: float = 0.0
    firm: bool = False
    line: str | None = None
    fixed_start: float | None = None
    running: bool = False
    frozen_until: float = 0.0
    after: tuple[str, ...] = ()
    wait_after: float = 0.0
    needs: Amounts = ()

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"A job's name must be a text that is not empty, not {self.name!r}.")
        check_number(f"Job {self.name}: the processing time", self.minutes, 0)
        check_number(f"Job {self.name}: the weight", self.weight, 0)
        if self.due is not None:
            check_number(f"Job {self.name}: the due time", self.due)
        if self.power_kw is not None:
            check_number(f"Job {self.name}: the power", self.power_kw, 0)
        for rule in RULES.values():
            for each in rule.job_fields:
                each.check(self)

    @property
    def has_rules(self) -> bool:
        return any(rule.binds(self) for rule in RULES.values())
