"""From the command to ready, with the kernel cache warm."""

from collections.abc import Iterator

from benchmarks.measure import Figure
from benchmarks.server import running_server


def run() -> Iterator[Figure]:
    times = []
    for _ in range(4):
        with running_server() as server:
            times.append(server.start_seconds)
    yield Figure("Command to ready, median of 3", sorted(times[1:])[1], "s", at_most=5)  # the first may compile
