"""How the processes are set up. Importing this loads no numerical library."""

import gc
import os
import sys
from typing import Any

from dynamics.processes import core_count

THREADS = 64  # most of them only wait: admission.py decides how many compute


def default_workers() -> int:
    return int(os.environ.get("WEB_CONCURRENCY") or min(max(core_count(), 2), 4))


def default_prefix() -> str:
    return os.environ.get("SEPARATRIX_PREFIX", "/")


def report(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def prepare_environment() -> None:
    """Call before numpy is imported. The matrices are small, and idle BLAS threads would spin on busy cores."""
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    gc.set_threshold(20_000)  # at the default of 700, start-up keeps scanning freshly imported objects


def gunicorn_settings() -> dict[str, Any]:
    return {
        "workers": default_workers(),
        "worker_class": "gthread",
        "threads": THREADS,
        "preload_app": True,
        "keepalive": 30,
        "graceful_timeout": 10,
        "limit_request_line": 8190,
        "control_socket_disable": True,
    }
