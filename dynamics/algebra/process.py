"""The process in which the algebra runs, since neither sympy nor FLINT can be interrupted in a thread."""

import contextlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator

from dynamics import budgets
from dynamics.processes import child_environment


class AlgebraProcess:
    """It is killed after `seconds`, or when its `with` block ends."""

    def __init__(self, seconds: float) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "dynamics.algebra.worker", str(budgets.ALGEBRA_BYTES), str(seconds)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=child_environment() | {"PYTHONHASHSEED": "0"},
        )
        self.was_out_of_time = False
        self._timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._stop_at_limit)
        self._timer.daemon = True
        self._timer.start()

    def _stop_at_limit(self) -> None:
        self.was_out_of_time = True
        self._process.kill()

    def send(self, message: object) -> None:
        """If the process has gone, `messages` simply ends."""
        assert self._process.stdin
        with contextlib.suppress(OSError):
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def messages(self) -> Iterator[object]:
        assert self._process.stdout
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                yield pickle.load(self._process.stdout)

    def __enter__(self) -> "AlgebraProcess":
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        self._process.kill()
        with contextlib.suppress(OSError):
            self._process.__exit__(None, None, None)  # closes the pipes, and waits
        self._process.wait()
