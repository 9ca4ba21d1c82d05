"""The decorators that make kernels, and the steps that kernels call."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from sched_core.jit.deferred import Kernel, register_step

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that makes no arrays, which spares it all reference counting."""
    return cast(Function, Kernel(function, allocates=False))


def allocating_kernel(function: Function) -> Function:
    """Compile a function that makes arrays."""
    return cast(Function, Kernel(function, allocates=True))


def inline_kernel(function: Function) -> Function:
    """A step that is compiled into the kernels that call it. From Python it runs as Python."""
    register_step(function, is_inlined=True)
    return function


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
