"""What a kernel's machine code depends on, as a short name.

numba invalidates a cached function only when its own file changes, although the machine code includes the inner
kernels that it calls and every constant that it reads. So the name here comes from the content of the kernel's module
and of the project's modules that it imports from, directly or not, and from the compiler and the processor.
"""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

import llvmlite
import numba
import numpy as np
from numba.core.registry import cpu_target

DIGEST = re.compile(r"[0-9a-f]{16}")

_PACKAGE = Path(__file__).resolve().parents[1]
_PROJECT_IMPORT = re.compile(r"^from (dynamics[\w.]*) import", re.MULTILINE)
_CACHED_KERNEL = re.compile(r"\n@(?:brief_)?kernel\n")
_DATA_ONLY = ("dynamics.model.", "dynamics.results.")  # kernels take a model as data, and read nothing from these


def digest_of(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


@cache
def toolchain_digest() -> str:
    versions = sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__
    settings = [str(getattr(numba.config, name)) for name in ("OPT", "BOUNDSCHECK")]
    return digest_of(versions, settings, cpu_target.target_context.codegen().magic_tuple())


@cache
def module_digest(module: str) -> str:
    """Empty for a module that is no part of the project."""
    path = _PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
    if not module.startswith("dynamics.") or module.startswith(_DATA_ONLY) or not path.exists():
        return ""
    source = path.read_text(encoding="utf-8")
    imported = list(map(module_digest, _PROJECT_IMPORT.findall(source)))
    return digest_of(toolchain_digest(), module, hashlib.sha256(source.encode()).hexdigest(), imported)


def installation_digest() -> str:
    """It outlasts an edit or an upgrade."""
    return digest_of(str(_PACKAGE), sys.prefix, cpu_target.target_context.codegen().magic_tuple())


def digests_in_use() -> set[str]:
    paths = (path for path in _PACKAGE.rglob("*.py") if _CACHED_KERNEL.search(path.read_text(encoding="utf-8")))
    return {module_digest(".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts)) for path in paths}
