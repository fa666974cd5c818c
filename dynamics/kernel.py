"""The decorators for compiled kernels."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.extending import overload_method, register_jitable

from dynamics.compiling.linking import LeanCompiler
from dynamics.compiling.loading import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
Interface = TypeVar("Interface", bound=type)

_COMMON: dict[str, Any] = {"error_model": "numpy", "pipeline_class": LeanCompiler}


def _njit(**options: Any) -> Any:
    settings: dict[str, Any] = {**_COMMON, **options, "no_cfunc_wrapper": True}
    return numba.njit(**settings)


def _ignoring_literals(compiled: Any) -> Any:
    """numba would compile another copy of a kernel for each literal 0, 1 or True that another kernel passes it."""
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        typed = compiled.get_call_template
        compiled.get_call_template = lambda args, kws: typed(tuple(map(types.unliteral, args)), kws)
    return compiled


def kernel(function: Function) -> Function:
    """Compile a function once for all models. It releases the GIL, and divides by zero as IEEE 754 does."""
    return _cached(_njit(nogil=True)(function))


def brief_kernel(function: Function) -> Function:
    """A kernel that keeps the GIL: winning that back from a busy thread would take far longer than the call."""
    return _cached(_njit()(function))


def _cached(compiled: Any) -> Any:
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        compiled._cache = KernelCache(compiled)
    return _ignoring_literals(compiled)


def inner_kernel(function: Function) -> Function:
    """A kernel that only other kernels call. It needs no Python wrapper, and is cached inside its callers."""
    compiled = _njit(no_cpython_wrapper=True, forceinline=True, fastmath={"contract"})(function)
    return cast(Function, _ignoring_literals(compiled))


def called_kernel(function: Function) -> Function:
    """An inner kernel that is too large to copy into each place that calls it."""
    return cast(Function, _ignoring_literals(_njit(no_cpython_wrapper=True, _nrt=True)(function)))


def bare_kernel(function: Function) -> Function:
    """An inner kernel that makes no arrays. It counts no references, which is slow for a tuple of many."""
    compiled = _njit(no_cpython_wrapper=True, _nrt=False, fastmath={"contract"})(function)
    return cast(Function, _ignoring_literals(compiled))


def hot_kernel(function: Function) -> Function:
    """A bare kernel that is copied into its callers."""
    compiled = _njit(no_cpython_wrapper=True, _nrt=False, forceinline=True, fastmath={"contract"})(function)
    return cast(Function, _ignoring_literals(compiled))


def generic_kernel(function: Function) -> Function:
    """A function of some `compiled_interface`. Python runs it as it stands, and a kernel compiles it in."""
    return cast(Function, register_jitable(**_COMMON)(function))


def compiled_interface(*, allocates: bool) -> Callable[[Interface], Interface]:
    """Lets kernels call a protocol's methods on any NamedTuple that has them. Each is compiled with its caller.

    Methods that make no arrays count no references, which takes a quarter off the time of an orbit.
    """
    options = _COMMON | {"fastmath": {"contract"}, "forceinline": not allocates, "_nrt": allocates}

    def register(protocol: Interface) -> Interface:
        for name, declared in vars(protocol).items():
            if inspect.isfunction(declared) and not name.startswith("_"):
                overload: Any = overload_method
                overload(types.BaseNamedTuple, name, strict=False, jit_options=options)(_finder_of(declared))
        return protocol

    return register


def _finder_of(declared: Callable[..., Any]) -> Callable[..., Any]:
    def find(self: Any, *_: Any, **__: Any) -> Any:
        return getattr(self.instance_class, declared.__name__, None)

    find.__signature__ = inspect.signature(declared)  # type: ignore[attr-defined]
    return find
