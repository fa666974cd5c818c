"""Processes that fill the cache, one for each core. Each takes the next task from a list that they all know."""

import atexit
import gc
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from dynamics.compiling.notices import stay_quiet
from dynamics.processes import child_environment, core_count

_MOST_HELPERS = 6  # more would only wait for each other, and each needs some 400 MB
_NICENESS = 5  # the page comes first


class Helpers:
    """They share three streams and nothing else, so a process that is forked later can watch them too.

    Their input has one byte for each task. Their output is a file, which gains a byte for each task that is done.
    Their error stream closes when the last of them has ended.
    """

    def __init__(self, module: str, tasks: int, directory: Path) -> None:
        """`module` calls `work_through` when it is run. The kernels go into `directory`."""
        self.tasks, self._owner = tasks, os.getpid()
        self._tally = tempfile.TemporaryFile("ab", dir=directory)  # noqa: SIM115
        (queue, queue_end), (self._errors, errors_end) = os.pipe(), os.pipe()
        os.write(queue_end, bytes(range(tasks)))
        os.close(queue_end)
        command = [sys.executable, "-P", "-m", module]
        self._processes = [
            subprocess.Popen(command, stdin=queue, stdout=self._tally, stderr=errors_end, env=child_environment())
            for _ in range(min(core_count(), _MOST_HELPERS))
        ]
        os.close(queue)
        os.close(errors_end)
        atexit.register(self._stop)

    def tasks_done(self) -> int:
        return os.fstat(self._tally.fileno()).st_size

    def wait(self) -> None:
        """What they failed to compile is compiled by whoever needs it, who then sees the error."""
        while os.read(self._errors, 4096):
            pass
        self._stop()

    def _stop(self) -> None:
        for process in self._processes if os.getpid() == self._owner else ():
            process.kill()
            process.wait()


def work_through(tasks: Sequence[Callable[[], object]]) -> None:
    """A helper's whole life. It also ends when its parent has gone."""
    parent = os.getppid()
    stay_quiet()
    gc.disable()  # the compiler keeps nearly all that it makes
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    while os.getppid() == parent and (number := os.read(sys.stdin.fileno(), 1)):
        tasks[number[0]]()
        os.write(sys.stdout.fileno(), b".")
    os._exit(0)  # tidying up would take a second
