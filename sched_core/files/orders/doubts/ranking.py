"""Saying each doubt once, and the one that could change the plan most first."""

from collections.abc import Iterable
from dataclasses import replace

from sched_core.files.cells.doubts import Doubt, Impact
from sched_core.files.orders.doubts.evidence import ColumnDoubt


def ranked(doubts: Iterable[Doubt]) -> list[Doubt]:
    doubts = sorted(dict.fromkeys(doubts), key=lambda doubt: doubt.impact)
    asked = " ".join(each.text for each in doubts if each.impact is Impact.NO_PLAN)
    found: dict[object, Doubt] = {}
    for doubt in doubts:
        if not isinstance(doubt, ColumnDoubt):
            found[doubt] = doubt
        elif isinstance(earlier := found.get(doubt.subject), ColumnDoubt):
            found[doubt.subject] = _joined(earlier, doubt)
        elif not all(shown in asked for shown in doubt.shown):  # Else it waits for that answer.
            found[doubt.subject] = doubt
    return list(found.values())


def _joined(one: ColumnDoubt, other: ColumnDoubt) -> ColumnDoubt:
    """Two things that the same columns could be."""
    *answers, nothing = one.answers
    *more, also_nothing = other.answers
    both = nothing._replace(args=(*nothing.args, *also_nothing.args))
    answers = list(dict.fromkeys([*answers, *more]))
    return replace(one, text=f"{one.text} {other.reason}", answers=(*answers, both))
