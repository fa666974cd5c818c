"""A cache of results, bounded in bytes, in which concurrent identical requests compute once."""

import dataclasses
import hashlib
import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

import numpy as np

from dynamics.results.drawable import Request

Result = TypeVar("Result")
OBJECT_BYTES = 128
MODEL_BYTES_A_CHARACTER = 40  # of typed equations, which a result keeps so that it can draw itself
_SIMPLE = {float, int, bool, complex, type(None)}


def weight(value: object) -> int:
    """Roughly the bytes that a result keeps alive."""
    if type(value) in _SIMPLE:
        return OBJECT_BYTES
    if isinstance(value, np.ndarray):
        # A slice keeps its whole buffer.
        return OBJECT_BYTES + (value.base if isinstance(value.base, np.ndarray) else value).nbytes
    if isinstance(value, str | bytes):
        return OBJECT_BYTES + len(value)
    if isinstance(value, tuple | list):
        return OBJECT_BYTES + sum(map(weight, value))
    if isinstance(value, dict):
        # Arrays in one are rows of a few tables, whose buffers count once.
        return OBJECT_BYTES + sum(OBJECT_BYTES + getattr(one, "nbytes", 0) for one in value.values())
    if isinstance(value, Request):
        return OBJECT_BYTES + MODEL_BYTES_A_CHARACTER * len(value.model.source) * (value.model.id is None)
    if dataclasses.is_dataclass(value):
        return OBJECT_BYTES + sum(map(weight, vars(value).values()))
    return OBJECT_BYTES


class ResultCache:
    def __init__(self, max_bytes: int, max_entries: int) -> None:
        self.max_bytes = max_bytes
        self.max_entries = max_entries  # bounds what `weight` cannot see, such as closures
        self.bytes = 0
        self._kept: OrderedDict[bytes, tuple[Any, int, float]] = OrderedDict()
        self._running: dict[bytes, Future[Any]] = {}
        self._lock = threading.Lock()

    def get(
        self, key: object, compute: Callable[[], Result], lifetime: Callable[[], float] = lambda: math.inf
    ) -> Result:
        """`lifetime`, in seconds, is asked after computing. Errors reach everyone who waited, and are never kept."""
        digest = hashlib.sha256(ascii(key).encode()).digest()
        with self._lock:
            if digest in self._kept:
                kept, size, expiry = self._kept.pop(digest)
                if time.monotonic() < expiry:
                    self._kept[digest] = kept, size, expiry
                    return kept
                self.bytes -= size
            running = self._running.get(digest)
            if running is None:
                mine = self._running[digest] = Future()
        if running is not None:
            return running.result()
        try:
            result = compute()
            self._keep(digest, result, time.monotonic() + lifetime())
            mine.set_result(result)
            return result
        except BaseException as error:
            mine.set_exception(error)
            raise
        finally:
            with self._lock:
                del self._running[digest]

    def _keep(self, digest: bytes, result: object, expiry: float) -> None:
        size = weight(result)
        if size > self.max_bytes // 4:
            return
        with self._lock:
            self._kept[digest] = (result, size, expiry)
            self.bytes += size
            while self.bytes > self.max_bytes or len(self._kept) > self.max_entries:
                self.bytes -= self._kept.popitem(last=False)[1][1]
