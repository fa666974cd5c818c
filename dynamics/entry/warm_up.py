"""Getting every kernel ready, as a server does. A notebook or a command loads only those that it calls."""

import threading

import numpy as np

from dynamics.compiling.files import writable_directory
from dynamics.compiling.helpers import Helpers
from dynamics.compiling.loading import COMPILING, NotCompiled, only_from_cache
from dynamics.compiling.notices import notify
from dynamics.entry import kernel_groups


class WarmUp:
    """Loads the kernels. If any is not in the cache, it returns at once and leaves them to be compiled on every core.

    Until `finish` has returned, a kernel that is not there yet then raises NotCompiled.
    """

    def __init__(self) -> None:
        self.is_compiled, self.is_loaded = threading.Event(), threading.Event()
        self._helpers: Helpers | None = None
        only_from_cache.set()
        try:
            _call_every_kernel()
        except NotCompiled:
            notify(COMPILING)
            if directory := writable_directory():
                self._helpers = Helpers(kernel_groups.__name__, len(kernel_groups.GROUPS), directory)
            else:
                self.finish()  # helpers would have no way to hand their work over
        else:
            self._mark_loaded()

    def finish(self) -> None:
        if self.is_loaded.is_set():
            return
        if self._helpers:
            self._helpers.wait()
        self.is_compiled.set()
        only_from_cache.clear()
        _call_every_kernel()
        self._mark_loaded()

    def progress(self) -> tuple[int, int]:
        """How many groups of kernels are compiled, and how many there are."""
        total = len(kernel_groups.GROUPS)
        return self._helpers.tasks_done() if self._helpers else total, total

    def _mark_loaded(self) -> None:
        only_from_cache.clear()
        self.is_compiled.set()
        self.is_loaded.set()


def warm_up() -> None:
    """Returns when every kernel is compiled and loaded."""
    WarmUp().finish()


def _call_every_kernel() -> None:
    with np.errstate(all="ignore"):
        for group in kernel_groups.GROUPS.values():
            group()
