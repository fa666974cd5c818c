import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from components.cache import ResultCache, weight


def test_concurrent_identical_requests_compute_once():
    cache, calls = ResultCache(10_000, 10), []
    everyone_is_here = threading.Barrier(8)

    def compute():
        calls.append(1)
        threading.Event().wait(0.1)
        return object()

    def request(_):
        everyone_is_here.wait()
        return cache.get("key", compute)

    with ThreadPoolExecutor(8) as pool:
        results = set(pool.map(request, range(8)))
    assert len(calls) == len(results) == 1


def test_the_least_recently_used_goes_when_the_bytes_run_out():
    cache = ResultCache(max_bytes=5 * weight(np.zeros(1000)), max_entries=100)
    first = cache.get(0, lambda: np.zeros(1000))
    for key in range(1, 50):
        cache.get(key, lambda: np.zeros(1000))
        assert cache.get(0, list) is first
        assert cache.bytes <= cache.max_bytes
    assert cache.get(1, lambda: "computed again") == "computed again"


def test_a_slice_weighs_as_much_as_the_buffer_that_it_keeps_alive():
    assert weight((np.zeros(10_000)[:3],)) > 80_000


def test_errors_and_expired_results_are_not_kept():
    cache = ResultCache(10_000, 10)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: "cut short", lifetime=lambda: 0) == "cut short"
    assert cache.get("key", lambda: "whole") == "whole"
    assert cache.get("key", lambda: "never asked") == "whole"
