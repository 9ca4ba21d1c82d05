"""Earlier runs' fronts beside a new one's, each named by what was different."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sched_core.algorithms.run import Budget
from sched_core.algorithms.solve import DEFAULT_SECONDS
from sched_core.experiments.record import Entry, Record
from sched_core.experiments.study import symbol
from sched_core.metrics.indicators import Reference
from sched_core.model.result import Result

MOST_FRONTS = 4


class EarlierFront(NamedTuple):
    label: str  # Of its algorithm in the new run.
    title: str
    result: Result


def _value_text(value: bool | float | str) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return value if isinstance(value, str) else f"{value:g}"


def _parameter_differences(old: Entry, new: Entry) -> Iterator[str]:
    for name, value in vars(old.parameters).items():
        if value != getattr(new.parameters, name):
            yield f"{symbol(old, name)} {_value_text(value)}"


def _budget_differences(old: Budget, new: Budget) -> Iterator[str]:
    if (old.seconds, old.iterations) != (new.seconds, new.iterations):
        if old.iterations:
            yield f"{old.iterations:,} iterations"
        else:
            yield f"{old.seconds or DEFAULT_SECONDS:g} s"
    if old.seed != new.seed:
        yield f"seed {old.seed}"


def earlier_fronts(record: Record, earlier: Iterable[Record]) -> list[EarlierFront]:
    """Of runs on the same problem, the latest first."""
    now, found = record.plan, dict[str, EarlierFront]()
    entries = {entry.label: entry for entry in now.entries if entry.label in record.results}
    for before in earlier:
        then = before.plan
        if (then.instance, then.machine, then.pricing) != (now.instance, now.machine, now.pricing):
            continue
        budgets = list(_budget_differences(then.budget, now.budget))
        for old in then.entries:
            new = entries.get(old.label)
            if (
                new
                and new.algorithm == old.algorithm
                and old.label in before.results
                and (words := [*_parameter_differences(old, new), *budgets])
            ):
                title = f"{old.label}, {', '.join(words)}"
                found.setdefault(title, EarlierFront(old.label, title, before.results[old.label]))
    return list(found.values())[:MOST_FRONTS]


def describe_change(record: Record, earlier: list[EarlierFront]) -> str:
    """Each algorithm's new front against its latest earlier one."""
    sentences = []
    for label, before in {each.label: each for each in reversed(earlier)}.items():
        fronts = before.result.points, record.results[label].points
        old, new = map(Reference(fronts).hypervolume_ratio, fronts)
        finding = "about the same" if abs(new - old) < 0.005 else "better" if new > old else "worse"
        sentences.append(
            f"{label} did {finding}: a hypervolume ratio of {new:.3f} now, and {old:.3f} with "
            f"{before.title.removeprefix(f'{label}, ')}."
        )
    return " ".join(sentences)
