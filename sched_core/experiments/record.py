"""What is run, and what is kept of it."""

import secrets
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property

from sched_core.algorithms.registry import find_algorithm
from sched_core.algorithms.run import Budget
from sched_core.errors import InputError
from sched_core.metrics.choice import Option, options_of
from sched_core.metrics.what_if import Repricer, Scenario
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.model.settings import Settings
from sched_core.planning.carrying import Start
from sched_core.planning.editing import Edit
from sched_core.planning.events import Situation
from sched_core.version import VERSION


def new_id() -> str:
    """Long enough that a link cannot be guessed."""
    return secrets.token_hex(16)


@dataclass(frozen=True)
class Entry:
    label: str
    algorithm: str
    parameters: Settings


def check_entries(entries: Iterable[Entry]) -> None:
    if not (counts := Counter(entry.label for entry in entries)):
        raise InputError("Choose at least one algorithm.")
    label, count = counts.most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} algorithms have the label {label}. Give each its own.")


def entry_for(
    name: str, pricing: Pricing | None = None, parameters: Mapping[str, object] | None = None
) -> Entry:
    """Its label says if prices only re-time its sequences."""
    algorithm = find_algorithm(name)
    is_retimed = bool(pricing and pricing.plans_starts) and not algorithm.searches_under_prices
    label = f"{algorithm.title}, re-timed" if is_retimed else algorithm.title
    return Entry(label, name, algorithm.parameters.from_mapping(parameters or {}, name))


@dataclass(frozen=True)
class Plan:
    """Everything that a comparison's results depend on."""

    instance: Instance
    machine: Machine
    entries: tuple[Entry, ...]
    budget: Budget
    pricing: Pricing | None = None
    start: Start | None = None
    situation: Situation | None = None  # From which `instance` is derived, if there are events.

    @property
    def export(self) -> Instance:
        """The problem as it was read, without the events."""
        return self.situation.export if self.situation else self.instance

    def __post_init__(self) -> None:
        check_entries(self.entries)
        for entry in self.entries:
            find_algorithm(entry.algorithm).check_size(self.instance)


@dataclass(frozen=True)
class View:
    """How a run was left: the schedule chosen, the what-if, the named scenarios, the edited
    plan."""

    chosen: int = 0
    what_if: Scenario | None = None
    scenarios: tuple[Scenario, ...] = ()
    edit: Edit | None = None


@dataclass(eq=False)
class Record:
    """A finished comparison with at least one result."""

    plan: Plan
    results: Mapping[str, Result]
    failures: Mapping[str, str] = field(default_factory=dict)
    view: View = field(default_factory=View)
    id: str = field(default_factory=new_id)
    name: str = ""
    created: datetime = field(default_factory=lambda: datetime.now(UTC))
    version: str = VERSION
    owner: str = ""

    def __post_init__(self) -> None:
        self.name = self.name or self.plan.instance.name
        if not 0 <= self.view.chosen < sum(len(each.front) for each in self.results.values()):
            self.choose(0)

    @cached_property
    def options(self) -> list[Option]:
        return options_of(self.results)

    @cached_property
    def repricer(self) -> Repricer:
        """Of the best schedules, which come first among the options."""
        return Repricer([each.schedule for each in self.options if each.is_best])

    @property
    def chosen(self) -> Option:
        return self.options[self.view.chosen]

    @property
    def edit(self) -> Edit | None:
        """The edited plan, while the schedule that it began as is the chosen one."""
        edit = self.view.edit
        return edit if edit and edit.based_on == self.view.chosen else None

    @property
    def recommended(self) -> Schedule:
        return self.edit.schedule if self.edit else self.chosen.schedule

    @property
    def situation(self) -> Situation:
        """Of the recommended schedule."""
        if self.edit:
            return self.edit.situation
        return self.plan.situation or Situation(self.plan.instance)

    @property
    def recommended_name(self) -> str:
        number = self.view.chosen + 1
        return f"The edited plan, from no. {number}," if self.edit else f"Schedule no. {number}"

    def choose(self, index: int) -> None:
        self.view = replace(self.view, chosen=index)
