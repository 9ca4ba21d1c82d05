"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_folder() -> Path:
    """A folder named after all kernel sources: numba misses changes to a callee in another file."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"sched_core.jit import" in source:
            digest.update(source)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("greensched")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


def _compile(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    # numba reads the folder here, once; the program's own numba code keeps its setting.
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        with suppress(RuntimeError):  # No folder can be written: compile at every start.
            dispatcher.enable_caching()
    finally:
        config.CACHE_DIR = theirs
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that makes no arrays, which spares it all reference counting."""
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """A `kernel` that is merged into its callers, for the steps of a hot loop."""
    return _compile(function, _nrt=False, forceinline=True)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays."""
    return _compile(function, _nrt=True)
