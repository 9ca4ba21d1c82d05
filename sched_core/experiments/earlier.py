"""Earlier runs' fronts beside a new one's, each named by what was different."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sched_core.experiments.record import Entry, Record
from sched_core.experiments.study import symbol
from sched_core.metrics.indicators import Reference
from sched_core.model.result import Result

MOST_FRONTS = 4


class EarlierFront(NamedTuple):
    label: str  # Of its algorithm in the new run.
    title: str
    result: Result


def _differences(old: Entry, new: Entry) -> Iterator[str]:
    for name, value in vars(old.parameters).items():
        if value != getattr(new.parameters, name):
            text = (
                ("on" if value else "off")
                if isinstance(value, bool)
                else value
                if isinstance(value, str)
                else f"{value:g}"
            )
            yield f"{symbol(old, name)} {text}"


def earlier_fronts(record: Record, earlier: Iterable[Record]) -> list[EarlierFront]:
    """Of runs on the same problem, the latest first."""
    now, found = record.plan, dict[str, EarlierFront]()
    entries = {entry.label: entry for entry in now.entries if entry.label in record.results}
    for before in earlier:
        then, budget = before.plan, before.plan.budget
        if (then.instance, then.machine, then.pricing) != (now.instance, now.machine, now.pricing):
            continue
        limit = (
            f"{budget.iterations:,} iterations"
            if budget.iterations
            else f"{budget.seconds or 5:g} s"
        )
        budgets = [limit] * (
            (budget.seconds, budget.iterations) != (now.budget.seconds, now.budget.iterations)
        )
        budgets += [f"seed {budget.seed}"] * (budget.seed != now.budget.seed)
        for old in then.entries:
            new = entries.get(old.label)
            if (
                new
                and new.algorithm == old.algorithm
                and old.label in before.results
                and (words := [*_differences(old, new), *budgets])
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
