"""Starting other processes, and limiting them. Importing this loads no numerical library."""

import contextlib
import os
import sys
from pathlib import Path

_PACKAGE_PARENT = Path(__file__).resolve().parents[1]


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def child_environment() -> dict[str, str]:
    """For a Python that is to import what this one does, but nothing from the working directory."""
    paths = dict.fromkeys([str(_PACKAGE_PARENT), *filter(os.path.isabs, sys.path)])
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


def limit_this_process(most_bytes: int, processor_seconds: int, niceness: int = 0) -> None:
    """Windows has none of these, and macOS refuses the one on memory. There the caller's clock is the only limit."""
    if sys.platform == "win32":
        return
    import resource

    os.nice(niceness)
    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_CPU: processor_seconds, resource.RLIMIT_AS: most_bytes}
    for limit, most in limits.items():
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(limit, (most, most))
