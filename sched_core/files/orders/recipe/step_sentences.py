"""Reading a step from the sentence in which a recipe keeps it."""

import re
from collections.abc import Callable

from sched_core.errors import InputError
from sched_core.files.orders.recipe.steps import (
    LONGEST_STEP,
    Compute,
    FillDown,
    FillFrom,
    FirstPart,
    Grid,
    Join,
    LookUp,
    Replace,
    Split,
    Step,
    WithoutZeros,
)

# Each form's words, between which its parts stand.
_FORMS: dict[tuple[str, ...], Callable[..., Step]] = {
    ("compute [", "] = ", ""): Compute,
    ("look up [", "] in [", "] where [", "] is [", "]"): LookUp,
    ("first part of [", "] before [", "]"): FirstPart,
    ("remove the leading zeros of [", "]"): WithoutZeros,
    ("replace [", "] in [", "] with [", "]"): Replace,
    ("fill [", "] down"): FillDown,
    ("fill [", "] from [", "]"): FillFrom,
    ("join [", "] into [", "]"): lambda columns, made: Join(tuple(columns.split("] [")), made),
    ("split [", "] at [", "]"): Split,
    ("turn all but [", "] into [", "] and [", "]"): lambda kept, label, value: Grid(
        tuple(kept.split("] [")), label, value
    ),
}


def parse_step(text: str) -> Step:
    if len(text) > LONGEST_STEP:
        raise InputError(f"The step '{text[:40]}…' is too long. Make several steps of it.")
    sentence = re.sub(r"\] *= *", "] = ", text.strip(), count=1)
    for words, make in _FORMS.items():
        parts = _between(sentence, words)
        if parts and (all(parts) or make is Replace):
            return make(*parts)
    forms = "; ".join("…".join(words) for words in _FORMS)
    raise InputError(f"The step '{text[:80]}' cannot be read. Write it as one of: {forms}")


def _between(text: str, words: tuple[str, ...]) -> list[str] | None:
    if not (text.startswith(words[0]) and text.endswith(words[-1])):
        return None
    rest, parts = text.removeprefix(words[0]).removesuffix(words[-1]), []
    for word in words[1:-1]:
        part, found, rest = rest.partition(word)
        if not found:
            return None
        parts.append(part)
    return [*parts, rest]
