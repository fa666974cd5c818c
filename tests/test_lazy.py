import threading
from concurrent.futures import ThreadPoolExecutor

from dynamics.lazy import cached_property


def test_two_objects_compute_at_the_same_time_and_once_each():
    both_inside = threading.Barrier(2, timeout=10)

    class Request:
        @cached_property
        def answer(self):
            return both_inside.wait()

    requests = [Request(), Request()]
    with ThreadPoolExecutor(2) as pool:
        answers = list(pool.map(lambda request: request.answer, requests))
    assert sorted(answers) == [0, 1] and [request.answer for request in requests] == answers
