"""From priorities, where the lowest number is the most urgent, to weights."""

from collections.abc import Mapping

from sched_core.files.cells.headers import key_of, same_name
from sched_core.files.orders.columns.vocabulary import priority_levels


def priority_weights(values: list[str], chosen: Mapping[str, float]) -> dict[str, float | None]:
    """Each priority's weight: the chosen one, else a proposal, else None."""
    given = {same_name(value): weight for value, weight in chosen.items()}
    digits = {value: value.lstrip("Pp").split(" ")[0] for value in values}
    numbers = {v: int(text) for v, text in digits.items() if text.isdecimal() and len(text) < 10}
    ranked = sorted(set(numbers.values()), reverse=True)
    weights: dict[str, float | None] = {}
    for value in values:
        proposal = (
            ranked.index(numbers[value]) + 1
            if value in numbers
            else priority_levels().get(key_of(value))
        )
        weights[value] = given.get(same_name(value), proposal)
    return dict(sorted(weights.items(), key=lambda pair: -(pair[1] or 0)))
