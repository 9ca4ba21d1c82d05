"""A cache for compiled code that outlasts damage and processes that compile at the same time."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile


class _Entries(IndexDataCacheFile):  # type: ignore[misc]
    """A file for each kernel and its types. numba numbers them in an index, so that two processes
    compiling one kernel for different types can each get the other's code."""

    def _name_of(self, key: Any) -> str:
        return str(self._data_name(int(hashlib.sha256(repr(key).encode()).hexdigest()[:15], 16)))

    def save(self, key: Any, data: Any) -> None:
        self._save_data(self._name_of(key), data)

    def load(self, key: Any) -> Any:
        return self._load_data(self._name_of(key))


class ForgivingCache(FunctionCache):  # type: ignore[misc]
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
