"""Compiling without the work that is thrown away, which is a third of a first start's wait.

numba's own `register_jitable` optimises each function that a kernel calls and makes machine code
for it, again for every caller's options, though only the copy within the kernel ever runs.

This and lean_cache.py are the only modules that build on numba's inner classes.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.types import Any as AnyType
from numba.core.types import Function
from numba.core.types.misc import VarArg, unliteral
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from sched_core.jit.folder import caching_in_our_folder, has_cache
from sched_core.jit.lean_cache import ForgivingCache


class _Whole(JITCodeLibrary):  # type: ignore[misc]
    """Code that is optimised once. numba's earlier passes serve reference counting."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _LeanCompiler(compiler.Compiler):  # type: ignore[misc]
    """For kernels that make no arrays."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _Part(_Whole):
    """Code that is optimised only once it has been linked into a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Flags(compiler.Flags):  # type: ignore[misc]
    """All steps have the same. numba compares them at each operator, option by option."""

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Flags)


def make_kernel(function: Callable[..., Any], *, allocates: bool) -> Any:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    if allocates:
        dispatcher: Any = numba.njit(function, _nrt=True, **options)
    else:
        dispatcher = numba.njit(function, _nrt=False, pipeline_class=_LeanCompiler, **options)
    if has_cache():
        with caching_in_our_folder(), suppress(RuntimeError):  # It has no source file.
            dispatcher._cache = ForgivingCache(function)
    return dispatcher


def register_step(function: Callable[..., Any], *, is_inlined: bool) -> None:
    """Let kernels call `function`, with positional arguments. It cannot make arrays."""

    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        flags, target = _Flags(), cpu_target.target_context
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model = False, "numpy"
        part = _Part(target.codegen(), function.__name__)
        step = compiler.compile_extra(
            cpu_target.typing_context, target, function, arguments, None, flags, {}, part
        )
        if is_inlined:
            part.get_function(step.fndesc.llvm_func_name).add_function_attribute("alwaysinline")
        return step

    def generic(_: Any, arguments: Any, keywords: Any) -> Any:
        return None if keywords else compiled(tuple(map(unliteral, arguments))).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        step = compiled(signature.args)
        context.add_linking_libs([step.library])
        return context.call_internal(builder, step.fndesc, signature, values)

    template = type(function.__name__, (AbstractTemplate,), {"key": function, "generic": generic})
    infer_global(function, Function(template))
    lower_builtin(function, VarArg(AnyType))(call)
