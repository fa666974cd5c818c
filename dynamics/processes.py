"""What those who start other processes need. Importing this loads no numerical library."""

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
