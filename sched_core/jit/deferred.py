"""Kernels and steps that wait for the first call, so that only a search loads numba."""

from collections.abc import Callable
from functools import cache, update_wrapper
from threading import RLock
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sched_core.jit.choosing import Compiler

_LOCK = RLock()
_waiting_steps: list[tuple[Callable[..., Any], bool]] = []


class Kernel:
    """Stands for numba's dispatcher, for Python and for the kernels that call it."""

    def __init__(self, function: Callable[..., Any], *, allocates: bool) -> None:
        update_wrapper(self, function)
        self._function, self._allocates = function, allocates
        self._dispatcher: Any = None

    @property
    def dispatcher(self) -> Any:
        if self._dispatcher is None:
            with _LOCK:
                self._dispatcher = self._dispatcher or compiler().make_kernel(
                    self._function, allocates=self._allocates
                )
        return self._dispatcher

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.dispatcher(*arguments, **keywords)


def register_step(function: Callable[..., Any], *, is_inlined: bool) -> None:
    with _LOCK:
        _waiting_steps.append((function, is_inlined))


def compiler() -> "Compiler":
    """It knows all steps so far, and so those of any kernel that has been defined."""
    with _LOCK:
        chosen = _load_compiler()
        while _waiting_steps:
            function, is_inlined = _waiting_steps.pop()
            chosen.register_step(function, is_inlined=is_inlined)
        return chosen


@cache
def _load_compiler() -> "Compiler":
    import numba
    from numba.extending import typeof_impl

    from sched_core.jit.choosing import choose_compiler

    typeof_impl.register(Kernel, lambda kernel, _: numba.typeof(kernel.dispatcher))
    return choose_compiler()
