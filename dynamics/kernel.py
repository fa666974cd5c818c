"""The decorator for compiled kernels, and their cache on disk.

numba invalidates a cached function only when its own file changes, although the machine code includes
every kernel that it calls. So the cache here is keyed by the content of the kernel's module and of all
the project's modules that it imports from.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE_PARENT = Path(__file__).resolve().parent.parent
_PROJECT_IMPORT = re.compile(r"^from (dynamics[\w.]*) import", re.MULTILINE)
_DEFINES_KERNELS = "from dynamics.kernel import"


@cache
def cache_directory() -> Path:
    """SEPARATRIX_CACHE if set, else the user's cache folder, else a private temporary one."""
    try:
        user_cache = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        directory = Path(os.environ.get("SEPARATRIX_CACHE") or Path(user_cache) / "separatrix")
        directory.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return Path(tempfile.mkdtemp(prefix="separatrix-"))
    return directory


@cache
def _source_digest(module: str) -> str:
    path = _PACKAGE_PARENT.joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_text(encoding="utf-8") if path.exists() else ""
    if _DEFINES_KERNELS not in source and not module.startswith("dynamics.flow."):
        return ""
    imported = [] if module == __name__ else _PROJECT_IMPORT.findall(source)
    return hashlib.sha256("".join([module, source, *map(_source_digest, imported)]).encode()).hexdigest()[:16]


class _ContentLocator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._line = function.__code__.co_firstlineno
        self._digest = _source_digest(function.__module__)

    def get_cache_path(self) -> str:
        return str(cache_directory() / self._digest)

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return str(self._line)

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_ContentLocator":
        return cls(py_func, py_file)


class _ContentCacheImpl(caching.CompileResultCacheImpl):
    _locator_classes = [_ContentLocator]  # noqa: RUF012


class _ContentCache(caching.FunctionCache):
    _impl_class = _ContentCacheImpl


def _njit(**options: Any) -> Any:
    return numba.njit(**{"error_model": "numpy", "no_cfunc_wrapper": True, **options})


def kernel(function: Function) -> Function:
    """Compile a function once for all models. It releases the GIL, and divides by zero as IEEE 754 does."""
    compiled = _njit(nogil=True)(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        compiled._cache = _ContentCache(function)
    return cast(Function, compiled)


def inner_kernel(function: Function) -> Function:
    """A kernel that only other kernels call. It needs no Python wrapper, and is cached inside its callers."""
    return cast(Function, _njit(no_cpython_wrapper=True, fastmath={"contract"})(function))
