"""Units of resources, by name: what a job needs, or what a plant has."""

from collections.abc import Iterable, Mapping
from typing import Any

from sched_core.errors import InputError, check_number

Amounts = tuple[tuple[str, float], ...]
# A name alone stands for one unit.
GivenAmounts = str | Mapping[str, float] | Iterable[str | tuple[str, float]]


def amounts_of(given: GivenAmounts, what: str) -> Amounts:
    """Checked. A name that is given twice has the sum; `what` begins a fault's message."""
    if isinstance(given, str):
        given = [given]
    summed: dict[str, float] = {}
    try:
        entries = given.items() if isinstance(given, Mapping) else given
        pairs: list[Any] = [
            (each, 1.0) if isinstance(each, str) else tuple(each) for each in entries
        ]
    except TypeError:
        raise InputError(f"{what} must be names with their units, not {given!r}.") from None
    for pair in pairs:
        if len(pair) != 2 or not isinstance(pair[0], str) or not pair[0].strip():
            raise InputError(f"{what} must be names with their units, not {pair!r}.")
        name, units = pair
        check_number(f"{what}: the units of {name}", units, 0)
        summed[name] = summed.get(name, 0.0) + float(units)
    return tuple(summed.items())


def amounts_text(amounts: Amounts) -> str:
    """As a cell holds them: "Mould 7|Crew:2"."""
    return "|".join(name if units == 1 else f"{name}:{units:.10g}" for name, units in amounts)
