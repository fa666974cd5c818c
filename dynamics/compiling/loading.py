"""Getting a kernel's machine code when it is first called: from the cache, or else from the compiler."""

import importlib
import pickle
import threading
from typing import Any, NamedTuple

from numba.core import event, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from dynamics.compiling import files
from dynamics.compiling.digests import digest_of, module_digest
from dynamics.compiling.linking import SYMBOL_PREFIX, export, finishing_lazily, stored_form, symbols_called
from dynamics.compiling.notices import notify

COMPILING = "Compiling the numerical kernels. This happens once, and takes up to a minute."
LOADING_EVENT = "separatrix:load"  # of numba's events; it lasts while a kernel is read, waited for or compiled

# While this is set, other processes are filling the cache, and a kernel that is not there yet raises NotCompiled.
only_from_cache = threading.Event()


class NotCompiled(BaseException):
    """It is no Exception, so that no handler takes it for a failure of the computation."""


class _Callee(NamedTuple):
    module: str
    name: str
    arguments: tuple[Any, ...]


_callees: dict[str, _Callee] = {}  # by symbol


class KernelCache(NullCache):
    """numba asks this for each new set of argument types, holding its compiler lock. It always gets an answer."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._module, self._name = dispatcher.py_func.__module__, dispatcher.py_func.__qualname__

    def load_overload(self, signature: Any, context: Any) -> Any:
        arguments = tuple(sigutils.normalize_signature(signature)[0])
        digest, variant = module_digest(self._module), digest_of(str(arguments))
        with event.trigger_event(LOADING_EVENT):
            if not digest:
                return self._compiled(arguments, context)
            name = f"{digest}/{self._name}-{variant}.kernel"
            compiled = _loaded(name, context) or self._compiled_and_kept(name, arguments, context)
        symbol = f"{SYMBOL_PREFIX}{self._module}.{self._name}.{variant}"
        export(compiled, symbol)
        _callees[symbol] = _Callee(self._module, self._name, arguments)
        return compiled

    def _compiled_and_kept(self, name: str, arguments: tuple[Any, ...], context: Any) -> Any:
        if only_from_cache.is_set():
            raise NotCompiled
        notify(COMPILING)
        with files.claimed(name):
            if compiled := _loaded(name, context):
                return compiled
            compiled = self._compiled(arguments, context)
            callees = [_callees[symbol] for symbol in symbols_called(compiled)]
            files.write(name, pickle.dumps((callees, stored_form(compiled))))
        return compiled

    def _compiled(self, arguments: tuple[Any, ...], context: Any) -> Any:
        context.refresh()
        details = {"dispatcher": self._dispatcher, "args": arguments, "return_type": None}
        with event.trigger_event("numba:compile", data=details), finishing_lazily(context):
            return self._dispatcher._compiler.compile(arguments, None)


def _loaded(name: str, context: Any) -> Any:
    """numba would first import all that it can compile, which takes longer than all the loading."""
    content = files.read(name)
    if content is None:
        return None
    with finishing_lazily(context):
        rtsys.initialize(context)
    callees, parts = pickle.loads(content)
    for callee in callees:
        getattr(importlib.import_module(callee.module), callee.name).compile(callee.arguments)
    return CompileResult._rebuild(context, *parts)
