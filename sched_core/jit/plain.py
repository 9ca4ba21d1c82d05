"""Compiling with only what numba documents. The results are those of lean.py, but come slower."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.extending import register_jitable

from sched_core.jit.folder import caching_in_our_folder, has_cache


def make_kernel(function: Callable[..., Any], *, allocates: bool) -> Any:  # noqa: ARG001 (any may)
    if has_cache():
        with caching_in_our_folder(), suppress(RuntimeError):  # It has no source file.
            return numba.njit(function, nogil=True, error_model="numpy", cache=True)
    return numba.njit(function, nogil=True, error_model="numpy")


def register_step(function: Callable[..., Any], *, is_inlined: bool) -> None:
    register_jitable(error_model="numpy", forceinline=is_inlined)(function)
