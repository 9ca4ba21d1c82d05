"""Compiling with numba's own decorators. The results are those of lean.py, a little slower."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba
from numba.extending import register_jitable

from sched_core.jit.folder import caching_in_our_folder, has_cache


@cache
def _without_reference_counting() -> dict[str, bool]:
    """The option for that, if numba still has it. Counting slows the search of shops twentyfold."""
    try:
        numba.njit(lambda: 0, _nrt=False)()
    except Exception:
        return {}
    return {"_nrt": False}


def make_kernel(function: Callable[..., Any], *, allocates: bool) -> Any:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if not allocates:
        options |= _without_reference_counting()
    if has_cache():
        with caching_in_our_folder(), suppress(RuntimeError):  # It has no source file.
            return numba.njit(function, cache=True, **options)
    return numba.njit(function, **options)


def register_step(function: Callable[..., Any], *, is_inlined: bool) -> None:
    options = _without_reference_counting()
    register_jitable(error_model="numpy", forceinline=is_inlined, **options)(function)
