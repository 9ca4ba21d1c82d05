"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile
from platformdirs import user_cache_path

from sched_core.jit_lean import LeanCompiler, register_step

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_folder() -> Path:
    """A folder named after all kernel sources: numba misses changes to a callee in another file.

    The name also covers what numba does notice, so a folder once filled stays complete.
    """
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"sched_core.jit import" in source or path.name.startswith("jit"):
            digest.update(source + f"{path} {path.stat().st_mtime}".encode())
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("greensched")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


class _Entries(IndexDataCacheFile):  # type: ignore[misc]
    """A file for each kernel and its types. numba numbers them in an index, so that two processes
    compiling one kernel for different types can each get the other's code."""

    def _name_of(self, key: Any) -> str:
        return str(self._data_name(int(hashlib.sha256(repr(key).encode()).hexdigest()[:15], 16)))

    def save(self, key: Any, data: Any) -> None:
        self._save_data(self._name_of(key), data)

    def load(self, key: Any) -> Any:
        return self._load_data(self._name_of(key))


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A damaged or full cache costs a compilation, and never the run."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Entries(self._cache_path, self._impl.filename_base, None)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):  # Unpickling damage raises all kinds.
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


@cache
def has_cache() -> bool:
    """numba's fallback folders would miss changed kernels, so without ours there is none."""
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=cache_folder()).close()
    except OSError:
        return False
    return True


def _compile(function: Function, **options: Any) -> Function:
    dispatcher: Any = numba.njit(
        function, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options
    )
    # numba reads the folder here, once; the program's own numba code keeps its setting.
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        with suppress(RuntimeError):
            if has_cache():
                dispatcher._cache = _ForgivingCache(function)
    finally:
        config.CACHE_DIR = theirs
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that makes no arrays, which spares it all reference counting."""
    return _compile(function, _nrt=False, pipeline_class=LeanCompiler)


def inline_kernel(function: Function) -> Function:
    """A step that is compiled into the kernels that call it. From Python it runs as Python."""
    register_step(function, is_inlined=True)
    return function


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays."""
    return _compile(function, _nrt=True)


def shared_kernel(function: Function) -> Function:
    """Like `inline_kernel`, but called and not copied, which compiles faster."""
    register_step(function, is_inlined=False)
    return function


@inline_kernel
def unsigned(index: float) -> np.uint64:
    """As an index, it spares compiled code the test for a negative one."""
    return np.uint64(np.int64(index))


@inline_kernel
def signed(number: Any) -> int:
    """A plain 64-bit number: a narrower one, or a literal, would compile its kernel again."""
    return int(np.int64(number))
