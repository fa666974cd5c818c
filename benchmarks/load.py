"""A classroom on loopback: forty users who each change a parameter once a second, or all open one link at once."""

import json
import random
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import numpy as np

from benchmarks.callbacks import callback_request
from benchmarks.measure import Figure, unit
from benchmarks.server import Reply, Server, running_server

USERS, SECONDS = 40, 15
CLASS_VIEW = {"model": "fear-saturating", "view": "0.8,1.3,0.8,1.3", "orbit": "1.05,1.05"}
PANELS = ("portrait", "story", "table")  # whose callbacks run when a parameter of the plane changes
CLASS_LINK = {"model": "predator-yield", "plane": "beta,h", "window": "0.0005,0.04,0.14,0.36"}

# Near the limits on size, orbits and time, with more equilibria than can be listed: it runs until the clock stops it.
_WAVES = " + ".join(f"sin({i}x + a{i % 200}*y)/{i}" for i in range(1, 1500))
SLOWEST = {
    "eq": f"x' = y + {_WAVES}\ny' = -x + sin(40 x y)",
    "view": "-3,3,-3,3",
    "orbit": [f"{i / 50},1" for i in range(100)],
    "time": "1e6",
}


def run() -> Iterator[Figure]:
    with running_server("--workers", "2") as server:
        yield from _class_figures("40 users", _classroom(server))

        finished = threading.Event()
        with ThreadPoolExecutor(1) as pool:
            slow = pool.submit(_until, finished, lambda: server.client().post("api/portrait", SLOWEST, fresh=True))
            replies = _classroom(server)
            finished.set()
        yield from _class_figures("40 users beside the slowest input", replies)
        yield Figure("The slowest input, refused", sum(reply.status != 200 for reply in slow.result()), at_most=0)
        yield Figure("The slowest input, longest", max(reply.seconds for reply in slow.result()), "s", at_most=10)

        one, _ = _cpu_seconds(server, lambda: [server.client().post("api/diagram", CLASS_LINK, fresh=True)])
        room, replies = _cpu_seconds(server, lambda: _at_once(server, [CLASS_LINK] * USERS))
        yield Figure("40 users open one link, errors", sum(reply.status != 200 for reply in replies), at_most=0)
        yield Figure("40 users open one link, CPU time on 2 workers", room / one, "diagrams")

        flood = _at_once(server, [CLASS_LINK | {"p.delta": f"{0.3 + i / 2000}"} for i in range(200)])
        refusals = [reply.seconds for reply in flood if reply.status == 503]
        yield Figure(
            "200 diagrams at once, neither 200 nor 503", sum(r.status not in (200, 503) for r in flood), at_most=0
        )
        yield Figure("200 diagrams at once, median time to a 503", float(np.median(refusals)), "s", at_most=1)
        yield Figure("Largest worker", max(w.memory_info().rss for w in server.workers()) / 1e6, "MB", at_most=500)


def _class_figures(title: str, replies: list[Reply]) -> Iterator[Figure]:
    units = np.array([reply.seconds for reply in replies]) / unit()
    yield Figure(f"{title}, errors in {len(replies)}", sum(reply.status != 200 for reply in replies), at_most=0)
    yield Figure(f"{title}, median", float(np.median(units)), "units")
    yield Figure(f"{title}, 95th percentile", float(np.percentile(units, 95)), "units", at_most=20)


def _classroom(server: Server) -> list[Reply]:
    """Every value is new, so it is computed. A change is timed from when it was due to its last reply."""
    dependencies, start = json.loads(server.client().get("_dash-dependencies").body), time.perf_counter()

    def user(number: int) -> list[Reply]:
        client, chance, replies = server.client(), random.Random(number + start), []
        for due in start + chance.random() + np.arange(SECONDS):
            time.sleep(max(0, due - time.perf_counter()))
            query = CLASS_VIEW | {"p.q": repr(chance.uniform(19.93, 20.01))}
            requests = (callback_request(dependencies, {f"{name}-question.data": urlencode(query)}) for name in PANELS)
            answers = [client.call_back(request) for request in requests]
            status = max(answer.status if _is_sound(answer) else 500 for answer in answers)
            replies.append(Reply(status, answers[0].headers, b"", time.perf_counter() - due))
        return replies

    with ThreadPoolExecutor(USERS) as pool:
        return [reply for replies in pool.map(user, range(USERS)) for reply in replies]


def _is_sound(answer: Reply) -> bool:
    return b'-problem":{"children":""' in answer.body and b'"className":"warning"' not in answer.body


def _until(finished: threading.Event, send: Callable[[], Reply]) -> list[Reply]:
    replies = []
    while not finished.is_set():
        replies.append(send())
    return replies


def _at_once(server: Server, queries: list[Mapping[str, str]]) -> list[Reply]:
    with ThreadPoolExecutor(len(queries)) as pool:
        return list(pool.map(lambda query: server.client().post("api/diagram", query), queries))


def _cpu_seconds(server: Server, action: Callable[[], list[Reply]]) -> tuple[float, list[Reply]]:
    def used() -> float:
        return sum(sum(worker.cpu_times()[:2]) for worker in server.workers())

    before = used()
    replies = action()
    return used() - before, replies
