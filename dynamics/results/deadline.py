"""A limit on the time that one job may take."""

import threading
import time
from typing import Any

from numba.core import event

from dynamics.compiling.loading import LOADING_EVENT

DEFAULT_SECONDS = 6.0  # leaves room, within 10 seconds, for the stage that is running when time is up


class _Clock(threading.local):
    """Stands still while this thread loads or compiles a kernel, so that a first call gives a whole result."""

    depth = 0
    paused = 0.0

    def now(self) -> float:
        return time.monotonic() - self.paused


class _CompileListener(event.Listener):
    def on_start(self, _: Any) -> None:
        _clock.depth += 1
        if _clock.depth == 1:
            _clock.paused -= time.monotonic()

    def on_end(self, _: Any) -> None:
        _clock.depth -= 1
        if _clock.depth == 0:
            _clock.paused += time.monotonic()


_clock = _Clock()
event.register(LOADING_EVENT, _CompileListener())


class Deadline:
    """Searches ask `passed()` between kernel calls, and return what they have once it is true."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.noticed = False  # some search was told that time is up, and so left work undone
        self._end = _clock.now() + seconds

    def seconds_left(self) -> float:
        return max(self._end - _clock.now(), 0.0)

    def passed(self) -> bool:
        self.noticed = self.noticed or _clock.now() > self._end
        return self.noticed
