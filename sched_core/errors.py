"""The one error that bad input raises."""

import math
from numbers import Integral, Real

LARGEST_NUMBER = 1e12


class InputError(ValueError):
    """Something the user gave is wrong. Each of `faults` says what, where and what to do."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


def check_number(
    what: str,
    value: object,
    least: float = -LARGEST_NUMBER,
    most: float = LARGEST_NUMBER,
    *,
    whole: bool = False,
) -> None:
    """Raise InputError, naming `what`, unless `value` is a number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral if whole else Real):
        raise InputError(f"{what} must be a {'whole ' if whole else ''}number, not {value!r}.")
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{what} must be a finite number, not {value}.")
    if value < least:
        raise InputError(f"{what} must be at least {least:,.15g}, not {value}.")
    if not value <= most:
        raise InputError(f"{what} must be at most {most:,.15g}, not {value}.")
