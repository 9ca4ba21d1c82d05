"""Whether the lean compiler fits the numba that is installed."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Protocol

import numba
import numpy as np

from sched_core.jit import plain
from sched_core.jit.folder import cache_folder, has_cache


class Compiler(Protocol):
    """What lean.py and plain.py both offer."""

    def make_kernel(self, function: Callable[..., Any], *, allocates: bool) -> Any: ...

    def register_step(self, function: Callable[..., Any], *, is_inlined: bool) -> None: ...


def choose_compiler() -> Compiler:
    """Inner classes can import well and still fail when they compile, so they are tried. That takes
    a second or two, and a pass is remembered for this numba and these sources."""
    passed = cache_folder() / "lean-compiler-fits"
    try:
        from sched_core.jit import lean

        if not (has_cache() and passed.exists()):
            _try_out(lean)
            with suppress(OSError):
                passed.touch()
    except Exception as error:  # A class that has changed can raise anything.
        reason = f"{type(error).__name__}: {error}".splitlines()[0]
        warnings.warn(
            f"greensched's own compiler does not fit numba {numba.__version__} ({reason}). The "
            "plain one is used, which is slower. Update greensched, or install the numba that its "
            "constraints.txt names.",
            RuntimeWarning,
            stacklevel=1,
        )
        return plain
    return lean


def _try_out(compiler: Compiler) -> None:
    """Raise unless a kernel with both kinds of step compiles, is right, and is found again."""
    compiler.register_step(_half, is_inlined=True)
    compiler.register_step(_sum_of_halves, is_inlined=False)
    values = np.array([2.0, 4.0])
    first, again = (compiler.make_kernel(_trial_kernel, allocates=False) for _ in range(2))
    if first(values) != 3:
        raise RuntimeError("a trial kernel gave a wrong result")
    if has_cache() and not (again(values) == 3 and again.stats.cache_hits):
        raise RuntimeError("a trial kernel did not come back from the cache")


def _half(value: float) -> float:
    return value / 2


def _sum_of_halves(values: Any) -> float:
    total = 0.0
    for at in range(len(values)):
        total += _half(values[at])
    return total


def _trial_kernel(values: Any) -> float:
    return _sum_of_halves(values)
