"""Doubts about how much of each order is still to be made."""

from collections.abc import Iterator

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.headers import header_of, same_name
from sched_core.files.cells.table import text_of
from sched_core.files.orders.doubts.evidence import Evidence, as_role
from sched_core.files.orders.doubts.how_long import names_a_time, time_columns
from sched_core.files.orders.recipe.answers import accepting, flags_of
from sched_core.files.orders.recipe.steps import Compute, Replace
from sched_core.files.orders.roles import QUANTITIES
from sched_core.files.orders.vocabulary import says

_KILOGRAMS_IN = {"g": 1e-3, "kg": 1.0, "kgph": 1.0, "lb": 0.45359237, "lbs": 0.45359237}
_KILOGRAMS_IN |= dict.fromkeys(("t", "to", "ton", "tons", "tonnes", "tph"), 1e3)


def doubts_about_quantities(evidence: Evidence) -> Iterator[Doubt]:
    yield from _work_done(evidence)
    yield from _unlike_units(evidence)


def _is_part_of(evidence: Evidence, header: str, whole: str | None, is_named: bool) -> bool:
    """Up to the whole, and for some orders nothing or all of it."""
    if whole is None or header == whole:
        return False
    wholes = evidence.values(whole).figures
    shares = np.nan_to_num(evidence.values(header).figures)[wholes > 0] / wholes[wholes > 0]
    if not len(shares) or (shares > 1.1).mean() > 0.25 or shares.max() > 2:
        return False
    if is_named:
        return len(set(shares)) > 1
    return bool(((shares == 0) | (shares == 1)).any() and ((shares > 0.05) & (shares < 1)).any())


def _is_share(evidence: Evidence, header: str) -> bool:
    """Up to 100 or up to 1, and nothing for an order that has not begun."""
    figures = np.nan_to_num(evidence.values(header).figures)
    is_spread = figures.max() >= 10 or (figures.max() <= 1 and (figures % 1).any())
    is_in_range = figures.min() == 0 and figures.max() <= 100
    has_sign = "%" in header + text_of(evidence.values(header).different[0])
    is_percent = has_sign and figures.min() >= 0 and figures.max() <= 100
    return bool((is_percent or (is_in_range and is_spread)) and not names_a_time(header))


def _work_done(evidence: Evidence) -> Iterator[Doubt]:
    orders, quantity = evidence.orders, evidence.quantity
    duration = orders.roles.get("duration") if orders.recipe.has_own_times else None
    is_rest = says(header_of(duration or ""), "remaining")
    if {"remaining", "done", "progress"} & orders.roles.keys() or is_rest:
        return
    named = orders.fitting("remaining", "done")

    def answers(header: str) -> list[Answer]:
        found = []
        if _is_part_of(evidence, header, quantity, header in named):
            flags = [orders.flags.role("quantity", quantity or "")]
            if duration:  # A rate beside it must not take over.
                flags += [orders.flags.role(r) for r in ("rate", "cycle") if orders.fitting(r)]
            meanings = {"done": "is the quantity done", "remaining": "is the quantity left"}
            found += [
                as_role(orders, role, header, label).with_(*flags_of(flags))
                for role, label in meanings.items()
                if header not in named or header in orders.fitting(role)
            ]
        if _is_share(evidence, header):
            found.append(as_role(orders, "progress", header, "is the share done"))
        is_actual = any(says(header_of(header), word) for word in ("actual", "done"))
        if duration and _is_part_of(evidence, header, duration, is_actual):
            rest = Compute(duration, f"max([{duration}] − [{header}], 0)")
            flags = [orders.flags.step(Replace("", header, "0")), orders.flags.step(rest)]
            found.append(Answer(f"'{header}' is the time worked already", flags_of(flags)))
        return found

    columns = [
        header
        for header in evidence.unexplained(orders)
        if evidence.values(header).holds_amounts and answers(header)
    ]
    columns.sort(key=lambda header: header not in named)
    text = "Such figures could say how much is done already, yet each order is planned whole."
    yield from evidence.about_columns("done", Impact.HOW_LONG, orders, columns, text, answers)


def _mass_in(title: str) -> str | None:
    return next((w for w in header_of(title).words if w in _KILOGRAMS_IN and w != "to"), None)


def _unlike_units(evidence: Evidence) -> Iterator[Doubt]:
    """Of the quantities and the rate, by their headers or by a column of units."""
    orders, source = evidence.orders, time_columns(evidence)
    counted = [orders.roles[role] for role in QUANTITIES if role in orders.roles]
    if not counted or orders.recipe.has_own_times:
        return
    made = _mass_in(source[1][0]) if source else None
    column = next((h for h in orders.free if _holds_masses(evidence, h)), None)
    ordered = evidence.planned.different(column) if column else [_mass_in(counted[0]) or ""]
    kilograms = {unit: _KILOGRAMS_IN[same_name(unit)] for unit in ordered if unit}
    base = _KILOGRAMS_IN[made] if made else min(kilograms.values(), default=1)
    if not any(each != base for each in kilograms.values()):
        return
    name, factors = (
        f"mass:{counted[0]}",
        {unit: f"{each / base:g}" for unit, each in kilograms.items()},
    )
    steps: list[object] = [Replace(unit, column, factors[unit]) for unit in factors if column]
    factor = f"[{column}]" if column else factors[ordered[0]]
    steps += [Compute(header, f"[{header}] × {factor}") for header in counted]
    where = f"By '{column}', '{counted[0]}'" if column else f"'{counted[0]}'"
    rate = f", and the rate is in {made}" if made else ""
    flags = flags_of([*map(orders.flags.step, steps), accepting("", name).args])
    yield from evidence.doubt(
        name,
        Impact.HOW_LONG,
        f"{where} is in {' and '.join(kilograms)}{rate}. All are read as one unit.",
        [
            Answer(
                f"Convert the quantities to {made or min(kilograms, key=kilograms.__getitem__)}",
                flags,
            )
        ],
        "They are the same unit",
    )


def _holds_masses(evidence: Evidence, header: str) -> bool:
    labels = evidence.values(header).labels
    return bool(labels) and labels <= _KILOGRAMS_IN.keys() and labels != {"g"} and len(labels) <= 4
