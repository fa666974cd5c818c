"""One worker's memory over 10,000 requests, each with a model that it has not seen."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from benchmarks.measure import Figure
from benchmarks.server import Server, running_server

REQUESTS, SETTLING, CONNECTIONS = 10_000, 2_000, 2
TERMS = ("x y", "sin(x)", "x^3", "tanh(y)", "x/(1 + y^2)")


def run() -> Iterator[Figure]:
    with running_server("--workers", "1") as server:
        (worker,) = server.workers()
        errors = _send(server, range(SETTLING))
        settled = worker.memory_info().rss / 1e6  # the caches are full by now
        errors += _send(server, range(SETTLING, REQUESTS))
        final = worker.memory_info().rss / 1e6
    yield Figure(f"Errors in {REQUESTS:,} different models", errors, at_most=0)
    yield Figure("Worker at the end", final, "MB", at_most=500)
    yield Figure(f"Growth after the first {SETTLING:,}", final - settled, "MB", at_most=20)


def _send(server: Server, numbers: range) -> int:
    def errors(share: range) -> int:
        client = server.client()
        return sum(client.post("api/portrait", _query(number)).status != 200 for number in share)

    with ThreadPoolExecutor(CONNECTIONS) as pool:
        return sum(pool.map(errors, [numbers[first::CONNECTIONS] for first in range(CONNECTIONS)]))


def _query(number: int) -> dict[str, str]:
    term = TERMS[number % len(TERMS)]
    return {"eq": f"x' = y - k{number} x; y' = {number / 1e5} {term} - x - y", "view": "-2,2,-2,2"}
